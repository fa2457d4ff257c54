"""Finishes every page and download of an edition, in the form that a release keeps."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from safetycase.history.editions.edition import EvaluatedEdition
from safetycase.history.storage.pages import (
    Cover,
    Download,
    StoredApproval,
    StoredCase,
    StoredDocument,
    StoredPage,
    StoredPages,
)
from safetycase.history.storage.stamps import tool_build
from safetycase.render.addresses import base_of, moved
from safetycase.render.html.frame import Leaf
from safetycase.render.html.history.switcher import VERSIONS
from safetycase.render.html.pages.written_pages import WrittenPage
from safetycase.render.html.publication import Publication
from safetycase.render.html.publisher import Publisher
from safetycase.render.spreadsheets.downloads import made_downloads
from safetycase.render.storing.freezing import Freezer
from safetycase.render.storing.prose import Prose
from safetycase.words import translated


def stored_pages(
    editions: Mapping[str, EvaluatedEdition],
    prose: Prose,
    as_shown: Mapping[str, Mapping[str, str]],
    freezer_of: Callable[[str, Publication], Freezer],
) -> StoredPages:
    """`as_shown` has what the site's Markdown and plugins made of each page, by part and key."""
    publisher, plain = Publisher(None), Prose.of(prose.recipe)

    def stored(part: str) -> StoredCase:
        def prose_of(written: WrittenPage) -> tuple[str, bool]:
            shown = as_shown.get(part, {}).get(written.page.key)
            shown = prose.html(written) if shown is None else shown
            return shown, shown != plain.html(written)

        publication = publisher.publication(editions[part])
        return stored_case(publication, prose_of, freezer_of(part, publication))

    parts = {part: stored(part) for part in editions}
    return StoredPages(build=tool_build(), markdown=prose.recipe, parts=parts)


def stored_case(
    publication: Publication, prose_of: Callable[[WrittenPage], tuple[str, bool]], freezer: Freezer
) -> StoredCase:
    """`prose_of` also tells whether a page has more than its source gives."""
    own, release = base_of(publication.case.id), publication.addresses.base
    # An author may link to an earlier release, which lies below the working copy too.
    bases = {f"{own}/releases": f"{own}/releases", own: release}

    def page(leaf: Leaf) -> StoredPage:
        prose, by_plugins = prose_of(leaf.written) if leaf.written else (None, False)
        if leaf.written:
            filled = leaf.written.with_values(moved(prose or "", bases))
            html = publication.finished(leaf.written, filled)
        else:
            assert leaf.html
            html = leaf.html()
        # Descriptions have no raw HTML, so only their pictures can be in a generated page.
        may_embed = leaf.written or "<img" in html
        return StoredPage(
            title=translated(leaf.title),
            role=leaf.role,
            html=freezer.page(leaf.key, html) if may_embed else html,
            prose=prose,
            by_plugins=by_plugins,
            summary=translated(leaf.summary),
            listed_in=leaf.listed_in and (leaf.listed_in[0], translated(leaf.listed_in[1])),
        )

    def whole() -> StoredCase:
        stored_as = publication.edition.stored_as
        files = publication.files.items() if publication.edition.origin else ()
        return StoredCase(
            cover=_cover(publication),
            pages={leaf.key: page(leaf) for leaf in publication.leaves if leaf.key != VERSIONS},
            files={path: stored_as[file.resolve()] for path, file in files},
            pictures={path: each for path, each in freezer.wanted.items() if each},
            downloads={
                name: Download.of(listing, content)
                for listing, files in made_downloads(publication).items()
                for name, content in files.items()
            },
        )

    return publication.frame.in_its_language(whole)


def _cover(publication: Publication) -> Cover:
    control, language = publication.control, publication.case.language
    document = StoredDocument(
        number=control.number,
        organisation=control.organisation,
        classification=control.classification,
        logo=control.logo,
    )
    return Cover(
        id=control.case,
        title=control.title,
        version=control.version,
        digest=control.digest,
        status=str(publication.case.header.status or ""),
        changes=control.changes,
        authors=control.authors,
        approvals=tuple(
            StoredApproval(role=each.role, name=each.name, date=each.date)
            for each in control.approvals
        ),
        related=tuple(publication.frame.related),
        language=language.code if language else "",
        words=language.own_words if language else "",
        description=publication.description,
        document=document if document.as_data() else None,
    )
