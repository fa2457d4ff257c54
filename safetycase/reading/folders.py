"""Finds the cases under a path, and the files of a case."""

from __future__ import annotations

import os
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from safetycase.findings import Findings, Place, Refusal, Source

CASES = "cases"
RELEASES = "releases"
REVIEWS = "reviews.json"
DEEPEST_FOLDER = 30
SITE_MARKER = "assets/safetycase/safetycase.css"
# File managers leave these in any folder that they show. No case reads them.
LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")
YAML_ENDINGS = (".yaml", ".yml")
MARKDOWN_ENDINGS = (".md", ".markdown")
_CONFIG_NAMES = ("mkdocs.yml", "mkdocs.yaml", "properdocs.yml", "properdocs.yaml")


@dataclass(frozen=True)
class Layout:
    root: Path  # no file outside it is read
    chosen: tuple[Path, ...]  # the cases under the path
    siblings: tuple[Path, ...]  # those, and the others that they may refer to


def case_file(folder: Path) -> Path | None:
    return next((p for n in ("case.yaml", "case.yml") if (p := folder / n).is_file()), None)


def site_config(folder: Path) -> Path | None:
    return next((p for name in _CONFIG_NAMES if (p := folder / name).is_file()), None)


def find_layout(path: Path) -> Layout:
    """`path` is a case, a folder of cases, or a project."""
    path = path.resolve()
    path = path.parent if path.is_file() else path
    if case_file(path):
        home = next((parent for parent in path.parents[:2] if parent.name == CASES), path.parent)
        siblings = cases_in(home, depth=2 if home.name == CASES else 1)
        return Layout(_root(path), (path,), tuple(dict.fromkeys([path, *siblings])))
    found = cases_in(cases_folder(path))
    return Layout(_root(path), found, found)


def cases_folder(project: Path) -> Path:
    """Raises `Refusal`."""
    if config := site_config(project):
        from safetycase.reading.site_settings import configured_cases_dir

        option = configured_cases_dir(config)
        return project / (CASES if option is None else option)
    return project / CASES if (project / CASES).is_dir() else project


def cases_in(folder: Path, depth: int = 3) -> tuple[Path, ...]:
    if os.access(folder, os.X_OK) and case_file(folder):
        return (folder,)
    try:
        inner = sorted(p for p in folder.iterdir() if not _is_hidden(p.name) and p.is_dir())
    except OSError:
        return ()
    return tuple(case for child in inner if depth for case in cases_in(child, depth - 1))


def _root(path: Path) -> Path:
    for folder in (path, *path.parents[:3]):
        if site_config(folder) and (folder == path or _holds(folder, path)):
            return folder
    return next(
        (folder.parent for folder in (path, *path.parents[:2]) if folder.name == CASES), path
    )


def _holds(project: Path, path: Path) -> bool:
    try:
        return path.is_relative_to(cases_folder(project))
    except Refusal:  # the cases were named, so nothing is checked in their place
        return path.is_relative_to(project / CASES)


def files_of(folder: Path, root: Path, findings: Findings) -> dict[str, Path]:
    """By their path in the case. Releases, hidden files and built sites are no part of it."""
    found: dict[str, Path] = {}
    waiting, seen = [folder], {folder.resolve()}
    while waiting:
        for path in _listed(waiting.pop(), findings):
            if _is_hidden(path.name) or path == folder / RELEASES:
                continue
            real = Path(os.path.realpath(path))
            if not real.is_relative_to(root):
                message, hint = (
                    f"'{path.name}' links outside the project",
                    "Put a copy here instead.",
                )
                findings.error("path-outside-project", message, Place(Source(path)), hint)
            elif not os.path.exists(path):  # noqa: PTH110 - pathlib's raises on a long path
                message = f"'{path.name}' links to nothing, or cannot be reached"
                hint = "Put the file itself here, or remove the link."
                findings.error("unreadable-file", message, Place(Source(path)), hint)
            elif not path.is_dir():
                # The same letters in every locale.
                name = os.fsencode(path.relative_to(folder).as_posix())
                found[unicodedata.normalize("NFC", name.decode(errors="surrogateescape"))] = path
            elif len(path.parts) - len(folder.parts) > DEEPEST_FOLDER:
                message = f"folders are nested more than {DEEPEST_FOLDER} deep"
                findings.error("too-complex", message, Place(Source(path)), "Move its files up.")
            elif real not in seen and not case_file(path) and not is_built_site(path):
                seen.add(real)
                waiting.append(path)
    return dict(sorted(found.items()))


def is_built_site(folder: Path) -> bool:
    return (folder / SITE_MARKER).is_file()


def _listed(folder: Path, findings: Findings) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        message = f"cannot read the folder '{folder.name}': {error.strerror}"
        findings.error("unreadable-file", message, Place(Source(folder)), "Check its permissions.")
        return []


def _is_hidden(name: str) -> bool:
    """Also the lock and backup files of office programs and editors."""
    return name.startswith((".", "~$")) or name.endswith("~") or name in LITTER
