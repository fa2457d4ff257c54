"""The cases of a site as publications, and what MkDocs' log says of them."""

from __future__ import annotations

import logging
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

from safetycase.findings import Finding, Refusal, fails
from safetycase.history.editions.edition import Edition
from safetycase.history.editions.shelves import Shelves
from safetycase.project import Project
from safetycase.reading.folders import Layout, cases_in, find_layout
from safetycase.reading.include_settings import SNIPPETS
from safetycase.render.html.publication import Publication
from safetycase.render.html.publisher import Publisher
from safetycase.render.html.stored_publication import StoredPublication
from safetycase.render.reports.grouping import grouped_texts
from safetycase.render.storing.prose import Prose, is_self_contained
from safetycase.render.storing.publishing import Press

log = logging.getLogger("mkdocs.plugins.safetycase")


def site_layout(root: Path, folder: Path, on_its_own: bool) -> Layout:
    """A folder `on_its_own` belongs to no site, and finds its own root."""
    if on_its_own:
        layout = find_layout(folder)
    else:
        found = cases_in(folder)
        layout = Layout(root, found, found)
    if not layout.chosen:
        log.warning(f"there is no case.yaml under {folder}")
    return layout


def prose_of(config: MkDocsConfig) -> Prose:
    """The site's Markdown."""
    names = [name for name in config.markdown_extensions if isinstance(name, str)]
    handlers = (getattr(each, "__module__", "") for each in config.plugins.events["page_markdown"])
    has_plugins = any(name.partition(".")[0] not in ("safetycase", "material") for name in handlers)
    has_plugins |= any(not is_self_contained(name) and name != SNIPPETS for name in names)
    extensions = {name: config.mdx_configs.get(name, {}) for name in names}
    return Prose(extensions, config.use_directory_urls, has_plugins)


def reworks_pages(config: MkDocsConfig) -> bool:
    """Whether a plugin or template of the site's own gets to see a generated page."""
    handlers = (getattr(each, "__module__", "") for each in config.plugins.events["post_page"])
    is_foreign = any(name.partition(".")[0] != "safetycase" for name in handlers)
    return is_foreign or bool(config.theme.custom_dir)


def publish(
    project: Project, prose: Prose
) -> tuple[list[Finding], list[Publication | StoredPublication]]:
    """Logs every finding. A project with errors has no publications."""
    findings, publications = project.findings, list[Publication | StoredPublication]()
    if not fails(findings):
        try:
            editions = Shelves(project.reached_from).whole_site(project.evaluated_cases)
            publications = list(map(Press(prose).publication, editions))
            for publication in publications:
                publication.frame.shelve(publication.leaves)
                _tell_of_doubts(publication.frame.edition)
        except Refusal as refusal:
            findings.append(refusal.finding)
    for finding, text in grouped_texts(findings):
        {"error": log.error, "warning": log.warning, "note": log.debug}[finding.severity](text)
    return findings, publications


def working_copies(project: Project, directory_urls: bool) -> list[Publication]:
    shelves, publisher = Shelves(project.reached_from), Publisher(directory_urls)
    return [publisher.publication(shelves.working(each)) for each in project.evaluated_cases]


def _tell_of_doubts(edition: Edition) -> None:
    """No warning, since a release cannot be mended. Its pages say so, and `verify` fails."""
    name = f"{edition.control.case} {edition.control.version}"
    if edition.drift:
        log.info(f"{name} computes otherwise: {', '.join(each.label for each in edition.drift)}")
    if edition.objections:
        log.info(f"{name} fails today's checks: {edition.objections[0].message}")
