"""Gathers the catalogue from the source: `python -m safetycase.words.gathering`."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from safetycase.words.translations import CATALOGUE

_PACKAGE = Path(__file__).parent.parent
_FORMS = {"say": 1, "counted": 2, "meant": 2}


def sentences() -> Iterator[tuple[str | None, tuple[str, ...], str]]:
    """The context, forms and file of each. Raises `ValueError` for one that is built."""
    for path in sorted(_PACKAGE.rglob("*.py")):
        where = path.relative_to(_PACKAGE).as_posix()
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and (count := _FORMS.get(getattr(call.func, "id", ""))):
                written = [each for each in call.args[:count] if isinstance(each, ast.Constant)]
                if len(written) < count:
                    raise ValueError(f"{where}:{call.lineno}: write the sentence out")
                forms = tuple(str(each.value) for each in written)
                has_context = getattr(call.func, "id", "") == "meant"
                yield forms[0] if has_context else None, forms[has_context:], where


def catalogue() -> bytes:
    """Without line numbers, so that it changes only when the words do."""
    gathered, file = Catalog(), BytesIO()
    for context, forms, where in sentences():
        gathered.add(forms if forms[1:] else forms[0], locations=[(where, 0)], context=context)
    write_po(file, gathered, width=100, omit_header=True, sort_output=True, include_lineno=False)
    return file.getvalue()


if __name__ == "__main__":
    CATALOGUE.write_bytes(catalogue())
