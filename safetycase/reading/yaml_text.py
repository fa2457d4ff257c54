"""YAML to mappings, lists and `Text`. Scalars stay as typed, and keep their place."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import yaml

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.text import Text

DEEPEST_NESTING = 50
MOST_VALUES = 500_000
MOST_ALIASED_VALUES = 200_000

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_ODD_SPACE = "[\u00a0\u2007\u202f]"
_STRUCTURAL_SPACE = re.compile(rf"^(?:[ -]|{_ODD_SPACE})+|(?<=[:,]){_ODD_SPACE}+", re.MULTILINE)
_QUOTED = re.compile("[“„‘‚]([^“”„‘’‚]*)[”“’‘]")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class Fields(dict[Text, "Raw"]):
    place: Place


class Listing(list["Raw"]):
    place: Place


Raw: TypeAlias = Text | Fields | Listing


def read_yaml(source: Source, findings: Findings, part: Text | None = None) -> Raw | None:
    """The whole file, or a `part` of it. None if it is empty. Raises `Refusal`."""
    text, offset = (source.text, 0) if part is None else (str(part), part.place.line - 1)
    if not text.isascii():
        text = _STRUCTURAL_SPACE.sub(lambda found: re.sub(_ODD_SPACE, " ", found[0]), text)
        # YAML would count these as line ends, and editors do not.
        text = re.sub("[\x85\u2028\u2029]", " ", text)
    try:
        return _Composer(source, offset, findings).compose(text)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, source, offset) from None
    except yaml.YAMLError:
        strange = re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = offset + 1 + text.count("\n", 0, strange.start() if strange else 0)
        message, hint = "YAML does not allow a control character", "Remove it from this line."
        raise Refusal("yaml-syntax", message, Place(source, line), hint) from None


@dataclass
class _Open:
    content: Fields | Listing
    anchor: str | None
    flow: bool
    values_before: int
    key: Text | None = None
    last: Raw | None = None
    keys: dict[str, Text] = field(default_factory=dict)


class _Composer:
    """Works on events, so that neither depth nor aliases can exhaust the machine."""

    def __init__(self, source: Source, offset: int, findings: Findings) -> None:
        self.source, self.offset, self.findings = source, offset, findings
        self.open: list[_Open] = []
        self.anchors: dict[str, tuple[Raw, int]] = {}
        self.values = self.aliased = 0
        self.root: Raw | None = None

    def compose(self, text: str) -> Raw | None:
        events: Any = yaml.parse(text, _LOADER)
        for count, event in enumerate(events):
            kind = type(event)
            if count > MOST_VALUES:
                message = f"this file holds more than {MOST_VALUES} keys and values"
                hint = "Split it, or move its tables to CSV files."
                raise Refusal("too-complex", message, self._place(event), hint)
            if kind is yaml.ScalarEvent:
                self._add(self._scalar(event), event.anchor, 1)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                self._begin(event, Fields() if kind is yaml.MappingStartEvent else Listing())
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                done = self.open.pop()
                if isinstance(done.content, Fields) and "<<" in done.content:
                    _merge(done.content)
                size, self.values = self.values - done.values_before + 1, done.values_before
                self._add(done.content, done.anchor, size)
            elif kind is yaml.AliasEvent:
                self._alias(event)
        return self.root or None

    def _place(self, event: Any) -> Place:
        start, end = event.start_mark, event.end_mark
        length = end.column - start.column if end.line == start.line else 1
        return Place(self.source, start.line + 1 + self.offset, start.column + 1, length or 1)

    def _scalar(self, event: Any) -> Text:
        value, place = event.value, self._place(event)
        if event.tag:
            self._refuse_tag(event)
        if event.style in ("|", ">"):
            place = Place(self.source, place.line + 1)
        elif event.style == '"':
            value = unicodedata.normalize("NFC", _CONTROL.sub(" ", value))
        elif not value.isascii():
            value = value.strip()
            value = quoted[1] if (quoted := _QUOTED.fullmatch(value)) else value
        return Text(value.strip() if event.style in ("'", '"') else value, place)

    def _refuse_tag(self, event: Any) -> None:
        if not re.fullmatch(r"tag:yaml\.org,2002:(str|int|float|bool|map|seq)", event.tag):
            message, hint = (
                "a YAML tag has no meaning here",
                "Put text that starts with '!' in quotes.",
            )
            raise Refusal("yaml-syntax", message, self._place(event), hint)

    def _begin(self, event: Any, content: Fields | Listing) -> None:
        content.place = self._place(event)
        if event.tag:
            self._refuse_tag(event)
        if len(self.open) >= DEEPEST_NESTING:
            raise _too_deep(content.place)
        self.open.append(_Open(content, event.anchor, bool(event.flow_style), self.values))

    def _alias(self, event: Any) -> None:
        if event.anchor not in self.anchors:
            message = f"no anchor '&{event.anchor}' is complete before this alias"
            hint = "Put text that starts with '*' in quotes."
            raise Refusal("yaml-syntax", message, self._place(event), hint)
        value, size = self.anchors[event.anchor]
        self.aliased += size
        if self.aliased > MOST_ALIASED_VALUES:
            message = f"aliases expand to more than {MOST_ALIASED_VALUES} values"
            raise Refusal("too-complex", message, self._place(event), "Use fewer aliases.")
        self._add(value, None, size)

    def _add(self, value: Raw, anchor: str | None, size: int) -> None:
        size += len(value) // 100 if isinstance(value, str) else 0
        self.values += size
        if anchor:
            self.anchors[anchor] = value, size
        if not self.open:
            if self.root and value:
                hint = "Remove the line '---', or move what follows to a file of its own."
                raise Refusal("yaml-syntax", "a file holds one YAML document", value.place, hint)
            self.root = self.root or value
            return
        parent = self.open[-1]
        if isinstance(parent.content, Listing):
            parent.content.append(value)
        elif parent.key is not None:
            self._set(parent, parent.content, parent.key, value)
            parent.key = None
        elif isinstance(value, Text):
            parent.key = value
        else:
            hint = "Put text that starts with '[' or '{' in quotes."
            raise Refusal("yaml-syntax", "a key must be plain text", value.place, hint)

    def _set(self, parent: _Open, fields: Fields, key: Text, value: Raw) -> None:
        if parent.flow and value == "" and self._cut_by_comma(key, parent.last):
            return
        first = parent.keys.setdefault(key, key)
        if key in fields:
            message = f"'{key}' is given twice; it is also at {first.place.brief}"
            self.findings.error(
                "duplicate-key", message, key.place, "Remove or rename one of them."
            )
        else:
            fields[key] = parent.last = value

    def _cut_by_comma(self, key: Text, before: Raw | None) -> bool:
        place = key.place
        if place.source_line[place.column - 1 + place.length :].lstrip().startswith(":"):
            return False
        if isinstance(before, Text) and before[-1:].isdigit() and key[:1].isdigit():
            message = f"inside {{ }} YAML splits '{before},{key}' at the comma"
            hint = f'Write a decimal point, or put the number in quotes: "{before},{key}".'
            raise Refusal("ambiguous-number", message, before.place, hint)
        message = f"inside {{ }} a comma ends the value, so '{key}' is cut off"
        self.findings.error("yaml-syntax", message, place, "Put the whole text in quotes.")
        return True


def _merge(fields: Fields) -> None:
    key = next(key for key in fields if key == "<<")
    merged = fields.pop(key)
    for defaults in merged if isinstance(merged, Listing) else [merged]:
        if not isinstance(defaults, Fields):
            raise Refusal(
                "yaml-syntax", "'<<' merges mappings only", key.place, "Write '<<: *name'."
            )
        for name, value in defaults.items():
            fields.setdefault(name, value)


def _too_deep(place: Place) -> Refusal:
    message = f"this is nested more than {DEEPEST_NESTING} deep"
    return Refusal("too-complex", message, place, "No section needs that depth.")


def _syntax_error(error: yaml.MarkedYAMLError, source: Source, offset: int) -> Refusal:
    unfinished = re.search("flow|quoted|simple key", error.context or "") and error.context_mark
    mark = error.context_mark if unfinished else error.problem_mark
    line, column = (mark.line + 1 + offset, mark.column + 1) if mark else (1 + offset, 1)
    place = Place(source, min(line, len(source.lines)), column)
    if "nesting" in (error.problem or ""):  # libyaml reads ahead, and has a limit of its own
        return _too_deep(place)
    hint = "Check the indentation. Put text that holds ': ', or starts with a sign, in quotes."
    if "\t" in place.source_line:
        hint = "YAML allows no tabs for indentation. Use spaces."
    elif "[[" in place.source_line:
        hint = "Put text with [[X]] in quotes, if it starts with it or stands inside { }."
    elif "flow" in (error.context or ""):
        hint = "Close the bracket. Inside { } and [ ], put text with ':' or brackets in quotes."
    message = " ".join(filter(None, [error.problem, error.context]))
    return Refusal("yaml-syntax", f"this is not valid YAML: {message}", place, hint)
