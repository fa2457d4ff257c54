"""Hands the pages and files of the cases to MkDocs."""

from __future__ import annotations

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files, InclusionLevel

from safetycase.site.contents import Contents, SitePage


class _CopiedFile(File):
    """Evidence is published as it is, even where it is Markdown."""

    def is_documentation_page(self) -> bool:
        return False


class _LatePage(File):
    """Other pages may link to it, but this build does not write it."""

    def is_documentation_page(self) -> bool:
        return False

    def copy_file(self, dirty: bool = False) -> None:
        pass


def add_files(files: Files, contents: Contents, config: MkDocsConfig) -> None:
    """A page of no case gives way to one in docs/, and is taken out of `contents`."""
    taken = {file.dest_uri for file in files}

    def generated(path: str, markdown: str = "") -> File:
        inclusion = InclusionLevel.NOT_IN_NAV
        return File.generated(config, f"{path}.md", content=markdown, inclusion=inclusion)

    for path, page in list(contents.pages.items()):
        file = generated(path, page.in_its_language(_markdown, page))
        if page.leaf.written:  # plugins look for included files from there
            file.abs_src_path = str(page.leaf.written.page.source.path.absolute())
        if file.dest_uri not in taken:
            files.append(file)
        elif page.publication:
            raise _taken(file.dest_uri)
        else:
            del contents.pages[path]
    for address in taken.intersection(map(contents.file_of, contents.late_pages)):
        raise _taken(address)
    for path in (path for path, (_, shape) in contents.late_pages.items() if shape):
        files.append(_target(f"{path}.md", contents.file_of(path), config))
    for path in contents.shapes:
        files.append(generated(path))
    for path, source in contents.files.items():
        files.append(
            _CopiedFile.generated(
                config, path, abs_src_path=str(source), inclusion=InclusionLevel.NOT_IN_NAV
            )
        )


def add_link_targets(files: Files, contents: Contents, config: MkDocsConfig) -> None:
    """For a build that may link to the cases, which another build writes."""
    themed = (path for path, (_, shape) in contents.late_pages.items() if shape)
    targets = {f"{path}.md": contents.file_of(path) for path in (*contents.pages, *themed)}
    for source, address in (targets | {path: path for path in contents.files}).items():
        if source not in files.src_uris:
            files.append(_target(source, address, config))


def _target(source: str, address: str, config: MkDocsConfig) -> File:
    file = _LatePage.generated(config, source, content="")
    file.dest_uri, file.inclusion = address, InclusionLevel.NOT_IN_NAV
    return file


def _markdown(page: SitePage) -> str:
    return page.leaf.written.markdown if page.leaf.written else ""


def _taken(address: str) -> PluginError:
    return PluginError(f"docs/ has a page at {address}, which is the address of a case's page")
