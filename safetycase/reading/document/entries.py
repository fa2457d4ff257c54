"""What a case's logo and references must be, beyond their shape."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from safetycase.findings import Findings, Refusal
from safetycase.model.document import GLOSSARY, REFERENCES, CitedDocument, Term
from safetycase.model.records import Entry
from safetycase.model.text import Text
from safetycase.reading.files import read_bytes

# What the site, the PDF and Word can all show, and how each starts.
_PICTURES = {
    ".png": rb"\x89PNG",
    ".jpg": rb"\xff\xd8",
    ".jpeg": rb"\xff\xd8",
    ".svg": rb"(?s).*?<(?:\w+:)?svg\b",
}
_CITABLE = re.compile(r"[^\s\[\]:#`\\][^\[\]:`\\\n\t]{0,79}")

Sections = Mapping[str, Mapping[str, Entry]]


def logo_file(written: Text, locate: Callable[[Text], Path]) -> Path:
    """Raises `Refusal`."""
    path = locate(written)
    if not path.is_file():
        hint = "The path is relative to the folder of case.yaml."
        raise Refusal("missing-file", f"there is no logo '{written}'", written.place, hint)
    start = _PICTURES.get(path.suffix.lower())
    if not (start and re.match(start, read_bytes(path, written.place))):
        message = f"the logo '{written}' is no SVG, PNG or JPEG picture"
        raise Refusal("bad-value", message, written.place, "Save it as one, with that ending.")
    return path


def cited_documents(sections: Sections, findings: Findings) -> Iterator[CitedDocument]:
    """Those whose ID can be cited, and is no item's or entry's."""
    cited = [each for each in sections[REFERENCES].values() if isinstance(each, CitedDocument)]
    others = {
        name.casefold(): entry
        for section, entries in (sections.items() if cited else ())
        for name, entry in entries.items()
        if not isinstance(entry, CitedDocument | Term) or section not in (REFERENCES, GLOSSARY)
    }
    for each in cited:
        first = others.setdefault(each.id.casefold(), each)
        if not _CITABLE.fullmatch(each.id):
            hint = "It has up to 80 characters, does not start with #, and has none of: [ ] : \\ `"
            findings.error("bad-id", f"'{each.id}' cannot be cited", each.id.place, hint)
        elif first is not each:
            message = f"the ID '{each.id}' is taken by '{first.id}' at {first.id.place.brief}"
            findings.error("duplicate-id", message, each.id.place, "Give each its own ID.")
        else:
            yield each
