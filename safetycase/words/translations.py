"""A language from the words that come with the tool, and from a project's own above them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter

from safetycase.words.languages import DECIMAL_MARK, ENGLISH, GROUP_MARK, Language
from safetycase.words.po import BadWords, Entry, entries

CATALOGUE = Path(__file__).with_name("catalogue.pot")
BUILT_IN = ("en", "de")
CODE = re.compile(r"[a-z]{2,3}(?:-[A-Za-z0-9]{2,8}){0,2}")

_PLURALS = re.compile(r"nplurals\s*=\s*([1-9])\s*;\s*plural\s*=([^;\n]+)")
_MARKS = {DECIMAL_MARK: (".", ","), GROUP_MARK: (",", "'", "’", " ", "\xa0", "\u202f")}


@lru_cache(maxsize=32)
def language_of(code: str, own_words: str = "") -> Language:
    """`de-CH` has the words of `de`. Raises `BadWords` for a fault in `own_words`."""
    base = _built_in(code.partition("-")[0])
    if base.code == code and not own_words:
        return base
    forms, plural_index = read_words(own_words)
    return Language(code, {**base.forms, **forms}, plural_index or base.plural_index, own_words)


@cache
def _built_in(code: str) -> Language:
    if code == ENGLISH.code or code not in BUILT_IN:
        return ENGLISH
    text = CATALOGUE.with_name(f"{code}.po").read_text(encoding="utf-8")
    # Tests check this file, so that no command has to.
    return Language(code, {each.key: list(each.forms.values()) for each in entries(text)})


@cache
def known_messages() -> Mapping[str, str]:
    """With the English plural of each that has one."""
    return {each.key: each.plural for each in entries(CATALOGUE.read_text(encoding="utf-8"))}


def read_words(text: str) -> tuple[dict[str, Sequence[str]], Callable[[int], int] | None]:
    """What is translated, and the rule for plurals if one is given. Raises `BadWords`."""
    found: dict[str, Sequence[str]] = {}
    lines: dict[str, int] = {}
    count, plural_index = 2, None
    for entry in entries(text):
        if lines.setdefault(entry.key, entry.line) != entry.line:
            message = f"this entry stands in line {lines[entry.key]} too"
            raise BadWords(entry.line, message, "Keep one of the two.")
        if not entry.key:
            count, plural_index = _plural_rule(entry) or (count, None)
        elif not entry.is_fuzzy and any(entry.forms.values()):
            _check(entry, count if entry.plural else 1)
            found[entry.key] = list(entry.forms.values())
    return found, plural_index


def _plural_rule(header: Entry) -> tuple[int, Callable[[int], int]] | None:
    from gettext import c2py

    text = "".join(header.forms.values())
    if "Plural-Forms" not in text:
        return None
    try:
        if found := _PLURALS.search(text):
            count, rule = int(found[1]), c2py(found[2])
            # No language tells larger numbers apart but by their last digits.
            forms = [int(rule(n)) for n in range(2000)]
            if set(forms) <= set(range(count)):
                return count, lambda n: forms[abs(n) if abs(n) < 1000 else 1000 + n % 1000]
    except (ValueError, ArithmeticError, SyntaxError):
        pass
    hint = "For English it is 'Plural-Forms: nplurals=2; plural=(n != 1);'."
    raise BadWords(header.line, "'Plural-Forms' does not give a form for every number", hint)


def _check(entry: Entry, count: int) -> None:
    # The file's own plural could name blanks that the message does not fill.
    plural = known_messages().get(entry.key, entry.plural)
    if bool(plural) != bool(entry.plural):
        fault = "needs its 'msgid_plural'" if plural else "has no plural"
        raise BadWords(entry.line, f"this entry {fault}", "Copy it from the catalogue.")
    if len(entry.forms) != count:
        hint = "'Plural-Forms' in the header, which is the first entry, says how many there are."
        raise BadWords(entry.line, f"this entry needs {count} forms", hint)
    one = _blanks(entry.english, entry.line)
    several = _blanks(plural, entry.line) if plural else one
    allowed = one | several | ({"{count}"} if entry.plural else set())
    for keyword, form in entry.forms.items():
        line = entry.lines[keyword]
        if not form.strip() and entry.key not in _MARKS:
            raise BadWords(line, "this translation is blank", "Fill it in, or remove the entry.")
        own = _blanks(form, line)
        hint = f"Its blanks are: {', '.join(sorted(allowed)) or 'none'}. They are not translated."
        if wrong := own - allowed:
            raise BadWords(line, f"the English has no blank {min(wrong)}", hint)
        # A form for a single number may say it in a word.
        is_first = entry.plural and count > 1 and keyword == "msgstr[0]"
        needed = one & several - {"{count}", "{count:,}"} if is_first else several
        if lost := needed - own:
            raise BadWords(line, f"the translation lacks the blank {min(lost)}", hint)
        if form not in _MARKS.get(entry.key, (form,)):
            hint = f"Choose one of {', '.join(map(repr, _MARKS[entry.key]))}."
            raise BadWords(line, f"figures with {form!r} could be misread", hint)


def _blanks(text: str, line: int) -> set[str]:
    try:
        return {
            "{" + name + f"!{conversion}" * bool(conversion) + f":{spec}" * bool(spec) + "}"
            for _, name, spec, conversion in Formatter().parse(text)
            if name is not None
        }
    except ValueError:
        hint = "Write a blank as {name}, and a brace itself twice."
        raise BadWords(line, "a brace has no partner", hint) from None
