"""The one place that opens a case's files and decodes their text."""

from __future__ import annotations

import codecs
import re
import stat
import unicodedata
from pathlib import Path, PureWindowsPath

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.text import Text
from safetycase.reading.code_pages import SAVE_AS_UTF8, decode_legacy, place_of_offset

MAX_FILE_BYTES = 50_000_000
MAX_LINES = 500_000

# UTF-32 comes first, since its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def read_bytes(path: Path, place: Place) -> bytes:
    """The content of a file. `place` is where the file was named."""
    try:
        # A pipe or a device would block for ever.
        if not stat.S_ISREG(path.stat().st_mode):
            raise Refusal("unreadable-file", f"'{path.name}' is not a file", place, "Name a file.")
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError):
        hint = "Check the spelling and the letter case of the path."
        raise Refusal("missing-file", f"there is no file '{path.name}'", place, hint) from None
    except (OSError, ValueError) as error:
        message = f"cannot read '{path.name}': {getattr(error, 'strerror', None) or error}"
        hint = "Check its permissions, and close any program that locks it."
        raise Refusal("unreadable-file", message, place, hint) from None
    if len(data) > MAX_FILE_BYTES:
        message = f"'{path.name}' is larger than {MAX_FILE_BYTES // 1_000_000} MB"
        raise Refusal("file-too-large", message, place, "Split it, or remove what is not needed.")
    return data


def read_source(path: Path, findings: Findings) -> Source:
    """The text of a file, in NFC and with `\\n` for every line end."""
    place = Place(Source(path))
    source = decode_source(path, read_bytes(path, place), findings)
    if source.text.count("\n") > MAX_LINES:
        message = f"'{path.name}' has more than {MAX_LINES} lines"
        raise Refusal("file-too-large", message, place, "Split it, or remove what is not needed.")
    return source


def decode_source(path: Path, data: bytes, findings: Findings) -> Source:
    """As `read_source`, for bytes that are already read."""
    # DOS programs end a file with Ctrl-Z, and some exporters write a second byte-order mark.
    text = _decode(path, data, findings).lstrip("\ufeff").removesuffix("\x1a")
    if control := _CONTROL.search(text):
        raise _not_text(path, text.count("\n", 0, control.start()) + 1)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return Source(path, unicodedata.normalize("NFC", text))


def _decode(path: Path, data: bytes, findings: Findings) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError as error:
                message = f"'{path.name}' is marked as {encoding.upper()}, but is not that"
                place = place_of_offset(path, data, error.start)
                raise Refusal("unknown-encoding", message, place, SAVE_AS_UTF8) from None
    if b"\0" in data:
        return _decode_wide(path, data)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return decode_legacy(path, data, findings)


def _decode_wide(path: Path, data: bytes) -> str:
    """UTF-16 or UTF-32 without a mark: only the right one shows a fair share of ASCII."""
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if 5 * len(text.encode("ascii", "ignore")) >= len(text):
            return text
    raise _not_text(path, data.count(b"\n", 0, data.index(0)) + 1)


def _not_text(path: Path, line: int) -> Refusal:
    message = f"'{path.name}' is not a text file: it holds control characters"
    return Refusal("binary-file", message, Place(Source(path), line), SAVE_AS_UTF8)


def resolve_inside(root: Path, folder: Path, written: Text) -> Path:
    """The real path of what a user wrote, relative to `folder`. It need not exist."""
    spelled = written.strip().replace("\\", "/")
    hint = "Put the file inside the project, and name it by a relative path."
    if PureWindowsPath(spelled).anchor:
        message = f"'{written}' is an absolute path"
        raise Refusal("path-outside-project", message, written.place, hint)
    try:
        path = folder
        for part in spelled.split("/"):
            path = _as_stored(path, part)
        path = path.resolve()
    except (OSError, ValueError, RuntimeError):
        message = f"{str(written)[:200]!r} is not a usable path"
        hint = "Check it for stray characters, and for symbolic links that form a loop."
        raise Refusal("unreadable-file", message, written.place, hint) from None
    # After a loop of links, `resolve` gives up and leaves later links unfollowed.
    if not path.is_relative_to(root.resolve()) or path != path.resolve():
        message = f"'{written}' leads outside the project"
        raise Refusal("path-outside-project", message, written.place, hint)
    return path


def _as_stored(folder: Path, name: str) -> Path:
    """macOS stores accents and Hangul decomposed, other systems as they were typed."""
    if not name.isascii():
        for spelling in (name, *(unicodedata.normalize(form, name) for form in ("NFC", "NFD"))):
            if (folder / spelling).exists():
                return folder / spelling
    return folder / name
