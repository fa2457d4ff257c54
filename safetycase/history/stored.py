"""Reads the JSON files of a release, trusting nothing in them."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.reading.files import decode_source

FORMAT = 1
RESTORE = "Restore the release from version control or a backup."
NEWER_FORMAT = f"This version of safetycase reads format {FORMAT}; a later one may read yours."


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


S = TypeVar("S", bound=Stored)


def json_bytes(data: Any) -> bytes:
    return (json.dumps(data, indent=1, ensure_ascii=False) + "\n").encode()


def damaged(message: str, place: Place, hint: str = RESTORE) -> Refusal:
    return Refusal("release-damaged", message, place, hint)


def read_stored(kind: type[S], path: Path) -> tuple[S, dict[str, Any], Source]:
    """The record, the data as written, and the file. Raises `Refusal`."""
    source = Source(path)
    if path.is_symlink() or not path.is_file():
        raise damaged(f"release {path.parent.name} has no {path.name}", Place(source))
    try:
        source = decode_source(path, path.read_bytes(), Findings())
        data = json.loads(source.text)
        if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
            message = f"format '{data['format']}' of a release is not known"
            raise Refusal("unknown-format", message, place_of("format", source), NEWER_FORMAT)
        return kind.model_validate(data), data, source
    except json.JSONDecodeError as error:
        place = Place(source, error.lineno, error.colno)
        raise damaged(f"{path.name} is not JSON: {error.msg}", place) from None
    except ValidationError as error:
        problem = error.errors()[0]
        steps = [str(step) for step in problem["loc"]] or [path.name]
        message = f"{path.name} is faulty at '{' → '.join(steps)}': {problem['msg']}"
        raise damaged(message, place_of(steps[-1], source)) from None
    except (OSError, ValueError, RecursionError):
        raise damaged(f"{path.name} cannot be read", Place(source)) from None


def place_of(key: str, source: Source) -> Place:
    quoted = json.dumps(key, ensure_ascii=False)
    for number, line in enumerate(source.lines, 1):
        if (column := line.find(quoted)) >= 0:
            return Place(source, number, column + 1, len(quoted))
    return Place(source)
