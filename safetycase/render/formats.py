"""The formats of `export`. Each gives the files of one case, by name."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from operator import call
from pathlib import Path
from typing import TYPE_CHECKING, Any

from safetycase.findings import Findings, Place, Refusal
from safetycase.render.addresses import slug
from safetycase.render.document.wishes import Wishes

if TYPE_CHECKING:
    from safetycase.history.editions.edition import Edition
    from safetycase.render.html.publication import Publication
    from safetycase.render.html.stored_publication import StoredPublication

Files = dict[str, Callable[[], bytes]]


def _spreadsheets(ending: str, publication: Publication | StoredPublication, _: Findings) -> Files:
    from safetycase.render.html.publication import Publication
    from safetycase.render.spreadsheets.downloads import downloads

    if isinstance(publication, Publication):
        offered = downloads(publication.context, publication.control).values()
        files = {name: make for files in offered for name, make in files.items()}
    else:
        kept, place = publication.stored.downloads.items(), publication.frame.edition.place
        files = {name: partial(_as_stored, download.content, place) for name, download in kept}
    return {name: make for name, make in files.items() if name.endswith(ending)}


def _as_stored(content: bytes | str, place: Place) -> bytes:
    if isinstance(content, str):
        raise Refusal("too-large-for-xlsx", content, place, "Export CSV, which has no such limit.")
    return content


def _json(publication: Publication, _: Findings) -> Files:
    from safetycase.render.exchange.whole_case import as_json

    return {f"{slug(publication.case.id)}.json": partial(as_json, publication)}


def _reqif(publication: Publication, _: Findings) -> Files:
    from safetycase.render.exchange.reqif import as_reqif

    control = publication.control
    edition = f"version {control.version} ({control.status}), digest {control.digest}"
    return {f"{slug(publication.case.id)}.reqif": partial(as_reqif, publication.context, edition)}


def _pdf(publication: Publication | StoredPublication, findings: Findings, wishes: Wishes) -> Files:
    from safetycase.render.pdf.document import as_pdf

    name = f"{slug(publication.frame.control.case)}.pdf"
    return {name: partial(as_pdf, publication, findings, wishes)}


def _docx(
    publication: Publication | StoredPublication, findings: Findings, wishes: Wishes
) -> Files:
    for module, package in (("docx", "python-docx"), ("typst", "typst")):
        if find_spec(module) is None:
            message, hint = (
                f"Word needs the package '{package}'",
                "Run: pip install python-docx typst",
            )
            raise Refusal(
                "missing-extra", message, Place(publication.frame.edition.place.source), hint
            )
    from safetycase.render.word.document import as_docx

    name = f"{slug(publication.frame.control.case)}.docx"
    return {name: partial(as_docx, publication, findings, wishes)}


def _open_psa(publication: Publication, _: Findings) -> Files:
    from safetycase.methods.fault_tree.study import FaultTreeStudy
    from safetycase.render.exchange.open_psa import export_open_psa

    def write(study: FaultTreeStudy) -> bytes:
        return export_open_psa(study.tree, study.numbers(publication.evaluated.results)).encode()

    return {
        f"{slug(publication.case.id)}.{slug(study.id)}.xml": partial(write, study)
        for study in publication.evaluated.studies.values()
        if isinstance(study, FaultTreeStudy)
    }


# A release keeps these, or the pages that they are made of. The others are computed again.
_KEPT: dict[str, Callable[[Publication | StoredPublication, Findings], Files]] = {
    "xlsx": partial(_spreadsheets, ".xlsx"),
    "csv": partial(_spreadsheets, ".csv"),
}
DOCUMENTS: dict[str, Callable[[Publication | StoredPublication, Findings, Wishes], Files]] = {
    "pdf": _pdf,
    "docx": _docx,
}
_COMPUTED: dict[str, Callable[[Publication, Findings], Files]] = {
    "json": _json,
    "reqif": _reqif,
    "open-psa": _open_psa,
}
FORMATS = ("xlsx", "csv", "json", "reqif", "pdf", "docx", "open-psa")


def is_kept(form: str) -> bool:
    return form in _KEPT or form in DOCUMENTS


def wishes_for(root: Path, annexes: Sequence[str], template: Path | None = None) -> Wishes:
    """For the documents of the project at `root`."""
    from safetycase.reading.folders import site_config
    from safetycase.render.document.site_markdown import site_markdown
    from safetycase.render.storing.prose import is_self_contained

    return Wishes(tuple(annexes), site_markdown(site_config(root), is_self_contained), template)


def files_of(edition: Edition, form: str, findings: Findings, wishes: Wishes) -> Files:
    from safetycase.history.editions.edition import EvaluatedEdition
    from safetycase.render.html.publisher import Publisher
    from safetycase.render.storing.prose import Prose
    from safetycase.render.storing.publishing import Press

    if is_kept(form):
        publication = Press(Prose(wishes.markdown.extensions, directory_urls=False)).publication(
            edition
        )
    else:
        assert isinstance(edition, EvaluatedEdition)
        publication = Publisher(directory_urls=False).publication(edition)
    # What other programs read is the same in every language.
    speak: Callable[..., Any] = publication.frame.in_its_language if is_kept(form) else call
    if form in DOCUMENTS:
        files = speak(DOCUMENTS[form], publication, findings, wishes)
    else:
        files = speak((_KEPT | _COMPUTED)[form], publication, findings)
    return {name: partial(speak, make) for name, make in files.items()}
