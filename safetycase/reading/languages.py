"""The language that a case names, with the project's own words."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from safetycase.findings import Findings, Place, Refusal, Source, did_you_mean
from safetycase.model.header import Header
from safetycase.model.text import Text
from safetycase.reading.files import decode_source, read_bytes
from safetycase.words import Language, counted, say
from safetycase.words.po import CONTEXT, BadWords, entries
from safetycase.words.translations import BUILT_IN, CODE, known_messages, language_of


def read_language(
    header: Header, locate: Callable[[Text], Path], findings: Findings
) -> Language | None:
    """None if the case names neither a language nor words, or if they cannot be read."""
    with findings.catching():
        code = _code(header)
        if header.words:
            path = locate(header.words)
            source = decode_source(path, read_bytes(path, header.words.place), findings)
            return _with_own_words(code, source, header.words.place, findings)
        return language_of(code) if header.language else None
    return None


def _is_built_in(code: str) -> bool:
    return code.partition("-")[0] in BUILT_IN


def _code(header: Header) -> str:
    if not (code := header.language):
        return "en"
    if not CODE.fullmatch(code):
        hint = "Write a code such as 'de', 'en' or 'de-CH'."
        raise Refusal("unknown-language", f"'{code}' is no code of a language", code.place, hint)
    if not (header.words or _is_built_in(code)):
        hint = f"Built in are {' and '.join(BUILT_IN)}. For another, name its file under 'words'."
        raise Refusal("unknown-language", f"there are no words in '{code}'", code.place, hint)
    return str(code)


def _with_own_words(code: str, source: Source, named: Place, findings: Findings) -> Language:
    try:
        language = language_of(code, source.text)
    except BadWords as fault:
        raise Refusal("bad-words", fault.message, Place(source, fault.line), fault.hint) from None
    # Notes, since a later version of the tool has other messages, and must not fail the case.
    known = known_messages().keys()
    unused = [each for each in entries(source.text) if each.key and each.key not in known]
    for entry in unused[:20]:
        message = say("no page says '{english}'", english=entry.english)
        english = (key for key in known if CONTEXT not in key)
        hint = did_you_mean(entry.english, english, "Copy the entry from the catalogue.")
        findings.note("words-unused", message, Place(source, entry.line), hint)
    if not _is_built_in(code) and (missing := sorted(known - language.forms.keys())):
        message = counted(
            "{count} message has no translation, and is shown in English",
            "{count} messages have no translation, and are shown in English",
            len(missing),
        )
        first = missing[0].rpartition(CONTEXT)[2]
        hint = f'Translate them in {source.path.name}. The first is "{first}".'
        findings.note("words-missing", message, named, hint)
    return language
