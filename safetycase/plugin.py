"""The MkDocs hooks."""

from __future__ import annotations

import gc
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mkdocs.config import config_options
from mkdocs.config.base import Config
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.plugins import BasePlugin, CombinedEvent, event_priority
from mkdocs.structure.files import Files
from mkdocs.structure.nav import Navigation
from mkdocs.structure.pages import Page

from safetycase.findings import Refusal, fails
from safetycase.long_work import leave_memory_to_the_system, long_work
from safetycase.markup import fragment
from safetycase.project import Project
from safetycase.reading.folders import CASES
from safetycase.render.html.pages.page_titles import as_theme_text
from safetycase.render.html.stored_publication import StoredPublication
from safetycase.render.reports.text import finding_text, summary
from safetycase.render.storing.links import StoredLinks
from safetycase.site import assets, navigation, neighbours, search, shells
from safetycase.site.authors_pages import Captured, Draft, Released
from safetycase.site.capture import capture
from safetycase.site.contents import Contents, SitePage
from safetycase.site.files import add_files, add_link_targets
from safetycase.site.guarding import Guard, check_themed
from safetycase.site.languages import common_language, translate_theme
from safetycase.site.lean_html import lean
from safetycase.site.publishing import prose_of, publish, reworks_pages, site_layout, working_copies
from safetycase.site.watching import Watcher
from safetycase.site.writing import Writer
from safetycase.words import say, speaking

if TYPE_CHECKING:
    from mkdocs.livereload import LiveReloadServer

_LAST = -1000  # of all plugins


class SafetyCaseConfig(Config):  # type: ignore[no-untyped-call]
    cases_dir = config_options.Type(str, default=CASES)
    title = config_options.Type(str, default=say("Safety cases"))
    # Set by the commands, for cases that belong to no site of their own.
    path = config_options.Optional(config_options.Type(str))


class SafetyCasePlugin(BasePlugin[SafetyCaseConfig]):  # type: ignore[no-untyped-call]
    def __init__(self) -> None:
        self._serving = False
        self._contents = Contents(directory_urls=False)
        self._guard = Guard()
        self._passing: dict[str, Draft] = {}  # by the path of each author's page
        self._held = ""  # the stored or generated content of the page that is with the theme
        self._watcher = Watcher()

    def on_startup(self, *, command: str, dirty: bool) -> None:
        self._serving = command == "serve"
        leave_memory_to_the_system()

    @event_priority(-50)  # after Material's offline plugin, which changes the addresses
    @long_work("Preparing pages")
    def on_config(self, config: MkDocsConfig) -> MkDocsConfig:
        """Evaluates before MkDocs empties the site, so that a broken case leaves it as it was."""
        if neighbours.is_further_language(config):
            return config
        if self._serving:
            gc.collect()  # the cases of earlier builds
        assets.register(config)
        prose = prose_of(config)
        extensions: list[Any] = config.markdown_extensions
        extensions.append(self._guard)
        before, self._contents = self._contents, Contents(config.use_directory_urls)
        self._passing, self._guard.is_on = {}, False
        if captured := capture.get():
            captured.prose = prose
            for publication in working_copies(captured.project, config.use_directory_urls):
                self._contents.add_for_release(publication, reworks_pages(config))
            return config
        root = Path(config.config_file_path or "mkdocs.yml").resolve().parent
        folder = root / (self.config.path or self.config.cases_dir)
        layout = site_layout(root, folder, on_its_own=bool(self.config.path))
        self._watcher.watch({folder, *layout.siblings})
        project = Project(layout)
        findings, publications = publish(project, prose)
        if not fails(findings, strict=config.strict and not self._serving):
            working = (e.working if isinstance(e, StoredPublication) else e for e in publications)
            current = list(filter(None, working))
            self._contents.language = common_language(current)
            if self.config.path and self._contents.language:
                translate_theme(config, self._contents.language)
            for path in ("index", "cases/index"):
                self._contents.add_list(path, self.config.title, current)
            for each in publications:
                each.frame.in_its_language(self._contents.add, each)
        elif self._serving:
            themed = (path for path, (_, shape) in before.late_pages.items() if shape)
            report = "\n\n".join(finding_text(f) for f in findings if f.severity == "error")
            self._contents.add_failure(["index", *before.pages, *themed], report)
        else:
            raise PluginError(
                f"{summary(findings, len(layout.chosen))}. The site is left as it was."
            )
        self._watcher.watch(
            {file for each in project.evaluated_cases for file in each.case.named_files.values()}
        )
        return config

    def on_serve(
        self, server: LiveReloadServer, /, *, config: MkDocsConfig, builder: Any
    ) -> LiveReloadServer:
        self._watcher.attach(server)
        return server

    def _add_in_turn(self, files: Files, /, *, config: MkDocsConfig) -> Files:
        return files if neighbours.has_languages(config) else self._add(files, config)

    @event_priority(neighbours.AFTER_I18N)
    def _add_late(self, files: Files, /, *, config: MkDocsConfig) -> Files:
        if neighbours.is_further_language(config):
            add_link_targets(files, self._contents, config)
            return files
        return self._add(files, config) if neighbours.has_languages(config) else files

    on_files = CombinedEvent(_add_in_turn, _add_late)

    def _add(self, files: Files, config: MkDocsConfig) -> Files:
        # `--dirty` keeps old files, and with them the values of removed pages.
        if self._serving:
            shutil.rmtree(Path(config.site_dir) / "cases", ignore_errors=True)
        add_files(files, self._contents, config)
        return files

    def on_nav(self, nav: Navigation, /, *, config: MkDocsConfig, files: Files) -> Navigation:
        if neighbours.is_further_language(config):
            navigation.add_link(nav, self.config.title, self._contents.url("cases/index"))
            return nav
        if captured := capture.get():
            captured.files = files
        entries, listed = [], {id(page) for page in nav.pages}
        for path, own in self._contents.pages.items():
            file = files.get_file_from_path(f"{path}.md")
            if file and file.page and own.sections is not None and id(file.page) not in listed:
                entries.append(
                    navigation.NavEntry(own.sections, file.page, own.leaf.role != "item")
                )
        if entries:
            with speaking(self._contents.language):
                navigation.add_section(nav, self.config.title, entries)
        return nav

    def _own(self, page: Page) -> SitePage | None:
        return self._contents.pages.get(page.file.src_uri.removesuffix(".md"))

    def _shape(self, page: Page) -> shells.Shape | None:
        return self._contents.shapes.get(page.file.src_uri.removesuffix(".md"))

    def _describe(self, markdown: str, /, *, page: Page, config: MkDocsConfig, files: Files) -> str:
        own, hidden = self._own(page), {"search": {"exclude": True}, "render_macros": False}
        if own and not own.leaf.written:
            title = own.in_its_language(as_theme_text, own.leaf.title)
            page.meta = {"title": title, "hide": ["toc"] * own.wide, **hidden}
        elif shape := self._shape(page):
            # The site's navigation would lead to another version without saying so.
            hide = ["navigation", *["toc"] * shape.wide]
            page.meta = {"title": shells.TITLE, "hide": hide, **hidden}
            page.abs_url = page.canonical_url = None  # which keeps it out of the sitemap
        return markdown

    @event_priority(_LAST)
    def _arm(self, markdown: str, /, *, page: Page, config: MkDocsConfig, files: Files) -> str:
        if (own := self._own(page)) and (written := own.leaf.written):
            case = written.context.evaluated.case
            links = StoredLinks(case, own.leaf.key, config.use_directory_urls)
            if captured := capture.get():
                passing: Draft = Captured(written, links, capture=captured)
            elif own.is_stored:
                passing = Released(written, links, prose=own.leaf.prose or "")
            else:
                passing = Draft(written, links)
            passing.before_markdown(self._guard)
            self._passing[page.file.src_uri] = passing
        return markdown

    on_page_markdown = CombinedEvent(_describe, _arm)

    @event_priority(-_LAST)
    def _disarm(self, html: str, /, *, page: Page, config: MkDocsConfig, files: Files) -> str:
        self._guard.is_on = False
        if passing := self._passing.get(page.file.src_uri):
            with _refusing():
                passing.after_markdown(html, self._guard.seen)
        return html

    @event_priority(_LAST)  # so that no plugin changes a value
    def _fill(self, html: str, /, *, page: Page, config: MkDocsConfig, files: Files) -> str:
        own, passing = self._own(page), self._passing.get(page.file.src_uri)
        if passing and passing.written.number:
            page.title = passing.written.with_number(page.title or "")
        with _refusing():
            return own.in_its_language(passing.content, html) if own and passing else html

    on_page_content = CombinedEvent(_disarm, _fill)

    @event_priority(_LAST)  # after search has read the page: MathML and long tables only slow it
    @long_work("Rendering a page")
    def on_page_context(
        self, context: Any, /, *, page: Page, config: MkDocsConfig, nav: Navigation
    ) -> Any:
        if shape := self._shape(page):
            page.content, page.toc = shells.CONTENT, shape.toc
        elif own := self._own(page):
            with _refusing():
                own.in_its_language(self._finish, own, page, config)
        return context

    def _finish(self, own: SitePage, page: Page, config: MkDocsConfig) -> None:
        passing, html = self._passing.get(page.file.src_uri), page.content or ""
        if isinstance(passing, Captured):
            page.content = passing.handed = passing.framed(html)
            return
        if passing and not own.is_stored:
            passing.before_theme(html)
        remark = passing.remark if isinstance(passing, Released) else None
        body = own.body(html)
        if remark or not passing:
            page.toc = navigation.contents_of(body)
        else:
            navigation.with_numbers(page.toc, body)
        if remark:
            page.title = as_theme_text(own.leaf.title)
        page.content = own.framed(fragment(remark, body) if remark else body, page.url)
        if neighbours.navigates_instantly(config):
            page.content = neighbours.with_xlinks(page.content)
        neighbours.tell_of_content(page, page.content)
        if own.is_stored:
            self._held, page.content = page.content, shells.CONTENT
        elif passing:
            passing.handed = page.content
        else:
            self._held = page.content

    @event_priority(_LAST)
    def on_post_page(self, output: str, /, *, page: Page, config: MkDocsConfig) -> str:
        if shape := self._shape(page):
            self._contents.shells[shape] = shells.Shell(output, page.url)
            return ""  # so MkDocs does not write it
        if not (own := self._own(page)):
            return output
        passing = self._passing.pop(page.file.src_uri, None)
        if own.is_stored:
            shells.require_content(output)
            output = output.replace(shells.CONTENT, self._held)
        elif passing:
            with _refusing():
                passing.after_theme(output)
        elif own.publication:
            place, name = own.publication.frame.edition.place, f"the page '{own.leaf.key}'"
            with _refusing():
                check_themed(place, self._held, output, bool(capture.get()), name)
        if own.is_lean:  # only now, since other plugins may need every end tag
            output = output.replace(self._held, lean(self._held))
        return own.in_its_language(assets.with_own_head, output)

    @event_priority(neighbours.AFTER_I18N)  # and after search has written its index
    @long_work("Writing pages")
    def on_post_build(self, *, config: MkDocsConfig) -> None:
        if neighbours.is_further_language(config):
            return
        site_dir = Path(config.site_dir)
        writer = Writer(site_dir)
        is_instant = neighbours.navigates_instantly(config)
        for path, content in self._contents.late_files():
            if is_instant and path.endswith(".html"):
                content = neighbours.with_xlinks(content.decode()).encode()
            try:
                writer.write(path, content)
            except OSError as error:
                raise PluginError(f"cannot write '{path}': {error.strerror}") from None
        entries, for_files = self._contents.search_entries, not config.use_directory_urls
        search.extend_index(site_dir, entries, for_files, left_out=shells.FOLDER)


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        if capture.get():  # `release` reports it
            raise
        raise PluginError(finding_text(refusal.finding)) from None
