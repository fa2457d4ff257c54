"""The one scanner that finds calc blocks, placed listings and `[[X]]` in Markdown.

It errs towards finding a fence, or refusing: a block that is silently taken as plain
code would drop its checks.
"""

from __future__ import annotations

import difflib
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.formats import Format
from safetycase.model.pages import CalcBlock, Page, Part, PlacedBlock, Placement, Reference
from safetycase.model.text import Text
from safetycase.reading.document.labels import find_labels
from safetycase.reading.ids import plain_id
from safetycase.reading.includes import SCISSORS, Includes, Line, is_include, lines_of
from safetycase.reading.validation import read_record
from safetycase.reading.yaml_text import Fields, read_yaml
from safetycase.words import say

_OURS = ("calc", "safetycase")
_MOST_FAULTS = 100  # of one page; each may search all the rest of it
LONGEST_GAP = 5_000
_LONG_GAP = re.compile(rf"(?<![ \t>])[ \t>]{{{LONGEST_GAP + 1}}}")
_FENCE = re.compile(
    r"(?P<margin>[\s>]*+(?:(?:[-*+]|\d++[.)])\s++)?)(?P<fence>`{3,}+|~{3,}+)(?P<info>[^`]*+)"
)
# Too few backticks, other marks, or something before or behind them on the line.
_BROKEN_FENCE = re.compile(
    r"(?:[\s>]*(?:``|['´‘’]{3,})\s*calc\s*|[^`]*?(?:`{3,}+|~~~)\s*(?:calc|safetycase)\b.*)",
    re.IGNORECASE,
)
_CONTAINER = re.compile(r"[\s>]*(?:[-*+:]\s|\d+[.)]\s|!!!|\?\?\?|===|///|\[\^|<)")
_FRONT_MATTER = re.compile(r"---[ \t]*\n(?:.*\n)*?(?:---|\.\.\.)[ \t]*\n")
HEADING = re.compile(r"#(?!#)[ \t]*+(.*+)|(.++)\n=++[ \t]*+$", re.MULTILINE)
_UNDERLINE = re.compile(r"(?:=+|-+)\s*")
_SAME_PARAGRAPH = r"(?!\n\s*(?:[\n|#]|[-*+] |\d+[.)] ))."
_DIGITS = r", ?(?P<digits>[0-9]{1,3}) digits?"
_LAST_DIGITS = re.compile(rf"{_DIGITS}(?=\]\])")
_INLINE = re.compile(
    rf"\\.|(?<!`)(`++)(?:{_SAME_PARAGRAPH}){{1,2000}}?(?<!`)\1(?!`)"
    rf"|^ *<!--(?:(?!<!--).)*?-->|<!--(?:(?!<!--){_SAME_PARAGRAPH}){{0,2000}}?-->"
    r"|\[\[(?P<target>[^\[\]\n]{1,200}?)"
    r"""(?:\[ ?["“„«](?P<row>(?:[^"\\\n]|\\["\\]){0,500}?)["”“»] ?\])?"""
    rf"(?:{_DIGITS})?\]\]",
    re.DOTALL | re.MULTILINE,
)
_LETTER = re.compile(r"[^\W\d_]")
# Before a path, or the opening of a list of them. Code and comments are matched to be passed over.
_STRAY_INCLUDE = re.compile(
    rf"{_INLINE.pattern}|(?<![;-])(?P<mark>-++8<-++)"
    r"""(?=[ \t]*+(?:["'“„‘]|(?P<bare>$)|[^\s.]{1,2000}+\.\w))""",
    re.DOTALL | re.MULTILINE,
)


def read_page(
    key: str, source: Source, findings: Findings, includes: Includes, expectations: Format
) -> Page:
    front = front_matter(source)
    first, text, origins = front.count("\n"), source.text, []
    if SCISSORS in text:
        own = lines_of(source)
        origins = [*own[:first], *includes.expand(own[first:])]
        text = "\n".join(line.text for line in origins)
    if gap := _LONG_GAP.search(text):  # MkDocs' Markdown would take minutes over it
        index = text.count("\n", 0, gap.start())
        place = origins[index].place() if origins else Place(source, index + 1)
        message = f"this line has more than {LONGEST_GAP} spaces or '>' in a row"
        raise Refusal("too-complex", message, place, "Remove them.")
    scanner = _Scanner(Text(text, Place(source)), findings, origins)
    parts = scanner.scan(first)
    hint = "Give it a line of its own, with nothing but spaces around it, or put it in backticks."
    _report_stray(scanner, expectations, hint)
    labels = tuple(find_labels(scanner.lines, scanner.prose, scanner.locate))
    return Page(key, _title(key, front, parts), source, parts, text, labels)


def _report_stray(scanner: _Scanner, expectations: Format, hint: str) -> None:
    for place in scanner.stray_includes:
        message = say("this includes nothing, and is shown as typed")
        scanner.findings.add(expectations.gap("include-not-followed", "", message, place, hint))


def unevaluated(markdown: str) -> list[str]:
    """The blocks and `[[X]]` in a text that should hold none any more."""
    findings = Findings()
    parts = _Scanner(Text(markdown, Place(Source(Path(), markdown))), findings).scan(0)
    places = [part.place for part in parts if isinstance(part, Reference)]
    found = [at.source_line[at.column - 1 :][: at.length] for at in places]
    found += ["```calc" for part in parts if isinstance(part, CalcBlock)]
    found += ["```safetycase" for part in parts if isinstance(part, PlacedBlock)]
    faulty = (each.place.source_line.strip() for each in findings if each.code != "unclosed-fence")
    return [*found, *faulty]


def front_matter(source: Source) -> str:
    """Only a YAML mapping is that; otherwise the dashes are rules, and the text is shown."""
    found = _FRONT_MATTER.match(source.text)
    if found and "```" not in found[0] and "~~~" not in found[0]:
        with Findings().catching():
            if isinstance(read_yaml(Source(source.path, found[0]), Findings()), Fields):
                return found[0]
    return ""


def read_prose(text: Text, findings: Findings, expectations: Format) -> tuple[Part, ...]:
    """A description: it may hold `[[X]]`, but no blocks of ours."""
    if "[[" not in text and "calc" not in text.lower() and SCISSORS not in text:
        return (text,)
    scanner = _Scanner(text, findings)
    parts = scanner.scan(0)
    _report_stray(scanner, expectations, "Only a page can include text. Move it to one.")
    if any(isinstance(part, CalcBlock | PlacedBlock) for part in parts):
        message, hint = "a block in a description is not evaluated", "Move it to a page."
        findings.error("bad-fence", message, text.place, hint)
    return tuple(part for part in parts if isinstance(part, str | Reference))


def read_plain(text: Text) -> Iterator[tuple[str, Reference | None]]:
    """Text that is no Markdown, piece by piece as typed, with the reference that a piece is."""
    position = 0
    for found in _INLINE.finditer(text):
        if found["target"]:
            yield text[position : found.start()], None
            yield found[0], _reference(found, text.place_of(*found.span()))
            position = found.end()
    yield text[position:], None


def _reference(found: re.Match[str], place: Place, in_heading: bool = False) -> Reference:
    case, _, target = plain_id(found["target"]).rpartition(":")
    row = found["row"] and re.sub(r"\\(.)", r"\1", found["row"]).strip()
    digits = int(found["digits"]) if found["digits"] else None
    return Reference(case.strip(), target.strip(), place, in_heading, row, digits)


def without_digits(text: str) -> str:
    """`[[X, 3 digits]]` says what `[[X]]` says."""
    return _LAST_DIGITS.sub("", text) if "]]" in text else text


def _title(key: str, front: str, parts: tuple[Part, ...]) -> str:
    fields = read_yaml(Source(Path(), front), Findings()) if front else None
    named = fields.items() if isinstance(fields, Fields) else ()
    given = next((text for name, text in named if name == "title"), None)
    if given and isinstance(given, Text):
        return given.strip()
    prose = "".join(p if isinstance(p, str) else getattr(p, "target", "") for p in parts)
    heading = HEADING.match(prose[len(front) :].lstrip())
    shown = (heading[1] or heading[2] or "").rstrip() if heading else ""
    if shown.endswith("}"):  # attributes, such as {#anchor}
        shown = shown.rpartition("{")[0] or shown
    from_name = key.rpartition("/")[2].replace("-", " ").replace("_", " ").capitalize()
    return shown.rstrip(" \t#") or from_name


class _Scanner:
    def __init__(self, text: Text, findings: Findings, origins: Sequence[Line] = ()) -> None:
        """`origins` tells where each line was typed, if the text is not that of one file."""
        self.text, self.findings, self.origins = text, findings, origins
        self.lines = text.split("\n")
        self.starts = [0]
        for line in self.lines:
            self.starts.append(self.starts[-1] + len(line) + 1)
        self.parts: list[Part] = []
        self.prose: list[range] = []  # the lines that are neither code nor a block
        self._texts: list[tuple[int, int]] = []  # where each part of those starts, and its index
        self.stray_includes: list[Place] = []
        self.faults = 0
        self.last_comment_end = text.rfind("-->")
        self.done = 0  # lines before this are in `parts`
        self.outer: list[
            tuple[int, bool]
        ] = []  # indentation, and whether that line opens a container

    def scan(self, first: int) -> tuple[Part, ...]:
        self._keep(first, as_typed=True)
        index, after_blank = first, True
        while index < len(self.lines) and self.faults < _MOST_FAULTS:
            line = self.lines[index]
            is_code = bool(line.strip()) and self._is_indented_code(line, after_blank)
            fence = _FENCE.fullmatch(line)
            if fence and (not is_code or _language(fence["info"]) in _OURS):
                self._keep(index)
                index = self._fenced(index, fence, is_code)
            elif is_code:
                self._keep(index)
                index += 1
                self._keep(index, as_typed=True)
            elif _BROKEN_FENCE.fullmatch(line):
                index = self._broken_fence(index)
            else:
                index = self._past_comment(index)
            after_blank = is_code or bool(fence) or not line.strip("> \t")
        self._keep(len(self.lines))
        return tuple(self.parts)

    def _broken_fence(self, index: int) -> int:
        hint = "Write ```calc alone on its line, and the statements below it."
        self._refuse("bad-fence", "this is no fence, so it would not be evaluated", index, hint)
        if self.lines[index].count("```") > 1:
            return index + 1
        self._salvage(index + 1)
        closing = self._closing(index, "```")
        return index + 1 if closing is None else closing + 1

    def _is_indented_code(self, line: str, after_blank: bool) -> bool:
        spaced = line.expandtabs(4)
        indent = len(spaced) - len(spaced.lstrip())
        while self.outer and self.outer[-1][0] >= indent:
            self.outer.pop()
        within, is_container = self.outer[-1] if self.outer else (0, False)
        if after_blank and indent - within >= (8 if is_container else 4):
            return True
        self.outer.append((indent, bool(_CONTAINER.match(line))))
        return False

    def _past_comment(self, index: int) -> int:
        line = self.lines[index]
        is_open = line.lstrip().startswith("<!--") and "-->" not in line
        if is_open and self.last_comment_end >= self.starts[index + 1]:
            end = self.text.find("-->", self.starts[index + 1])
            return index + self.text.count("\n", self.starts[index], end) + 1
        return index + 1

    def _keep(self, end: int, as_typed: bool = False) -> None:
        position, stop = self.starts[self.done], min(self.starts[end], len(self.text))
        self.done, line = end, self.done
        if not as_typed:
            self.prose.append(range(line, end))
            self._texts.append((position, len(self.parts)))
        if not as_typed and self.text.find(SCISSORS, position, stop) >= 0:
            self._note_stray_includes(position, stop)
        if not as_typed and self.text.find("[[", position, stop) >= 0:
            for found in _INLINE.finditer(self.text, position, stop):
                if found["target"]:
                    while self.starts[line + 1] <= found.start():
                        line += 1
                    self.parts += [
                        self.text[position : found.start()],
                        self._reference(found, line),
                    ]
                    position = found.end()
                    self._texts.append((position, len(self.parts)))
        if position < stop:
            self.parts.append(self.text[position:stop])

    def locate(self, line: int, start: int, end: int) -> tuple[Place, tuple[int, int]]:
        first = self.starts[line]
        begins, part = self._texts[bisect_right(self._texts, first, key=lambda each: each[0]) - 1]
        return self._place(line, first + start, first + end), (part, first - begins)

    def _note_stray_includes(self, start: int, stop: int) -> None:
        for found in _STRAY_INCLUDE.finditer(self.text, start, stop):
            if found["mark"] and len(self.stray_includes) < _MOST_FAULTS:
                line = bisect_right(self.starts, found.start()) - 1
                if found["bare"] is not None and _LETTER.search(self.lines[line]):
                    continue  # an ornament
                # What is left of this form on a page was escaped, or has been refused.
                if not (self.origins and is_include(self.lines[line])):
                    self.stray_includes.append(self._place(line, *found.span()))

    def _reference(self, found: re.Match[str], line: int) -> Reference:
        below = self.lines[line + 1] if line + 1 < len(self.lines) else ""
        heading = self.lines[line].lstrip("> ").startswith("#") or bool(_UNDERLINE.fullmatch(below))
        return _reference(found, self._place(line, *found.span()), heading)

    def _place(self, line: int, start: int, end: int) -> Place:
        if self.origins:
            return self.origins[line].place(start - self.starts[line], end - self.starts[line])
        if len(self.text) == len(self.text.place.source.text):
            return Place(
                self.text.place.source, line + 1, start - self.starts[line] + 1, end - start
            )
        return self.text.place_of(start, end)

    def _refuse(self, code: str, message: str, index: int, hint: str) -> None:
        self.faults += 1
        line = self.lines[index].rstrip()
        start = self.starts[index] + len(line) - len(line.lstrip("> \t"))
        self.findings.error(
            code, message, self._place(index, start, self.starts[index] + len(line)), hint
        )

    def _fenced(self, index: int, fence: re.Match[str], indented: bool) -> int:
        info, end = fence["info"].strip(), self._closing(index, fence["fence"])
        language = _language(info)
        meant = next((word for word in _OURS if _resembles(language, word)), None)
        if end is None:
            hint = f"Close it with {fence['fence']} on a line of its own."
            self._refuse("unclosed-fence", "this fence is never closed", index, hint)
            if meant == "calc":
                self._salvage(index + 1)
            return index + 1
        if not info and self.lines[index + 1].strip("> \t").lower() in _OURS:
            return self._broken_fence(index)
        if meant is None:
            self._keep(end + 1, as_typed=True)
            return end + 1
        if info != meant:
            message = f"the fence '{info}' would be shown as plain code, and not be evaluated"
            self._refuse("bad-fence", message, index, f"Write exactly {fence['fence']}{meant}.")
        elif indented:
            message = "this fence is indented as plain code, and would not be evaluated"
            hint = "Remove the indentation. To show it as an example, put it in a longer fence."
            self._refuse("bad-fence", message, index, hint)
        margin = fence["margin"]
        if meant == "calc":
            self._add_calc(index + 1, end, margin, sound=info == meant and not indented)
        else:
            with self.findings.catching():
                self._add_placement(self._body(index + 1, end, margin), margin)
        self.done = end + 1
        return end + 1

    def _closing(self, index: int, opening: str) -> int | None:
        for number in range(index + 1, len(self.lines)):
            found = opening in self.lines[number] and _FENCE.fullmatch(self.lines[number])
            if found and found["fence"].startswith(opening):
                return None if found["info"].strip() else number
        return None

    def _body(self, first: int, end: int, margin: str) -> Text:
        lines = self.lines[first:end]
        if ">" in margin:
            lines = [line.lstrip("> \t") for line in lines]
        place = Place(self.text.place.source, first + 1)
        if self.origins:
            origin = self.origins[min(first, len(self.origins) - 1)]
            place = Place(origin.source, origin.number)
        return Text("\n".join(lines), place)

    def _add_calc(self, first: int, end: int, margin: str, sound: bool) -> None:
        pairs = enumerate(pairwise(self.origins[first:end]), first + 1)
        cuts = [n for n, (a, b) in pairs if (a.source, a.number + 1) != (b.source, b.number)]
        body, *continued = (self._body(*run, margin) for run in pairwise([first, *cuts, end]))
        self.parts.append(CalcBlock(body, margin, sound, tuple(continued)))

    def _salvage(self, first: int) -> None:
        """Keeps the names of a faulty block known, so that their users raise no errors."""
        ends = (
            number
            for number in range(first, len(self.lines))
            if _FENCE.fullmatch(self.lines[number]) or _BROKEN_FENCE.fullmatch(self.lines[number])
        )
        self._add_calc(first, next(ends, len(self.lines)), ">", sound=False)

    def _add_placement(self, body: Text, margin: str) -> None:
        raw = read_yaml(body.place.source, self.findings, body)
        if not isinstance(raw, Fields):
            raise Refusal("wrong-type", "say what to show", body.place, "Write 'show: hazards'.")
        if placement := read_record(Placement, raw, body.place, self.findings):
            self.parts.append(PlacedBlock(placement, margin))


def _language(info: str) -> str:
    word = re.search(r"[\w-]+", info)
    return word[0].lower() if word else ""


def _resembles(language: str, word: str) -> bool:
    if language.startswith(word) or sorted(language) == sorted(word):
        return True
    return len(language) < 20 and difflib.SequenceMatcher(None, language, word).ratio() >= 0.75
