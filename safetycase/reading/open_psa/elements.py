"""XML as elements that know their place. No entity is ever expanded or fetched."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from safetycase.findings import Place, Refusal, Source, did_you_mean
from safetycase.model.text import one_line
from safetycase.reading.xml_source import decoded_xml

MOST_BYTES = 20_000_000
MOST_ELEMENTS = 500_000
MOST_DEPTH = 120  # the readers recurse over elements

# Any other attribute might change the meaning, and is refused.
_ATTRIBUTES = {
    "atleast": {"min"},
    "attribute": {"name", "value", "type"},
    "cardinality": {"min", "max"},
    "define-CCF-group": {"name", "model", "role"},
    "define-initiating-event": {"name", "event-tree"},
    "define-parameter": {"name", "role", "unit"},
    "define-substitution": {"name", "type"},
    "event": {"name", "type"},
    "factor": {"level"},
    "fork": {"functional-event"},
    "parameter": {"name", "unit"},
    "path": {"state"},
    "set-house-event": {"name", "direction"},
    "system-mission-time": {"unit"},
    "test-functional-event": {"name", "state"},
    **{tag: {"value"} for tag in ("bool", "constant", "float", "int")},
    **{
        f"define-{kind}": {"name", "role"}
        for kind in ("basic-event", "component", "gate", "house-event")
    },
}
_REFUSED = {
    "define-alignment": "It gives a result for each phase. Write a tree for each, and weigh them.",
    **dict.fromkeys(
        ("define-extern-library", "define-extern-function", "extern-function"),
        "It would run foreign code. Write its value, or its formula.",
    ),
}


@dataclass(eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    place: Place
    children: list[Element] = field(default_factory=list)  # all but <label> and <attributes>
    label: str = ""
    remarks: dict[str, str] = field(default_factory=dict)  # its <attribute>s, by name

    def __getitem__(self, attribute: str) -> str:
        value = self.attributes.get(attribute, "").strip()
        if not value:
            raise self.invalid(f"<{self.tag}> has no '{attribute}'", f'Add {attribute}="…".')
        return value

    @property
    def name(self) -> str:
        if re.search(r"\s", self["name"]):
            raise self.invalid(f"the name '{self['name']}' holds a space", "Use - or _ instead.")
        return self["name"]

    def exactly(self, *counts: int) -> list[Element]:
        if len(self.children) not in counts:
            wanted = " or ".join(map(str, counts))
            held = ", ".join(f"<{child.tag}>" for child in self.children[:8]) or "none"
            raise self.invalid(f"<{self.tag}> takes {wanted} elements, and holds {held}")
        return self.children

    def whole_number(self, attribute: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", self[attribute]):
            raise self.invalid(f'{attribute}="{self[attribute]}" is not a whole number')
        return int(self[attribute])

    def truth(self) -> bool:
        self.exactly(0)
        if self["value"] not in ("true", "false", "1", "0"):
            raise self.invalid(f"'{self['value']}' is not a truth value", "Write true or false.")
        return self["value"] in ("true", "1")

    def invalid(self, message: str, hint: str = "") -> Refusal:
        hint = hint or "Compare it with the Open-PSA Model Exchange Format."
        return Refusal("open-psa-invalid", message, self.place, hint)

    def unsupported(self, known: Collection[str] = (), what: str = "") -> Refusal:
        message = f"{what or f'<{self.tag}>'} is not supported here"
        hint = f"Supported here: {', '.join(sorted(known))}." if known else "Remove it."
        return Refusal("open-psa-unsupported", message, self.place, hint)

    def refused(self, what: str, why: str) -> Refusal:
        return Refusal("open-psa-unsupported", f"{what} is not supported", self.place, why)

    def too_large(self, message: str) -> Refusal:
        return Refusal("open-psa-too-large", message, self.place, "Split or flatten the model.")


def read_elements(path: Path, named_at: Place) -> Element:
    source = _read_source(path, named_at)
    parser = expat.ParserCreate()
    document = Element("", {}, Place(source))
    stack = [document]
    count = 0

    def here(length: int = 1) -> Place:
        return Place(source, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1, length)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        element = Element(tag, attributes, here(len(tag) + 1))
        if len(stack) > MOST_DEPTH:
            raise element.too_large(f"elements are nested more than {MOST_DEPTH} deep")
        if count > MOST_ELEMENTS:
            raise element.too_large(f"the file has more than {MOST_ELEMENTS:,} elements")
        if tag in _REFUSED:
            raise element.refused(f"<{tag}>", _REFUSED[tag])
        stack.append(element)

    def end(tag: str) -> None:
        element = stack.pop()
        _check_attributes(element)
        if tag == "label":
            element.exactly(0)
            stack[-1].label = one_line(element.label)
        elif tag == "attributes":  # remarks for tools; only those of our own export have a bearing
            for child in element.children:
                if child.tag != "attribute" or child.children:
                    raise child.unsupported(["attribute"])
                given = child.attributes
                stack[-1].remarks[given.get("name", "")] = given.get("value", "")
        else:
            stack[-1].children.append(element)

    def text(data: str) -> None:
        if stack[-1].tag == "label":
            stack[-1].label += data
        elif data.strip():
            message = f"<{stack[-1].tag}> holds the text '{data.strip()[:40]}'"
            raise Refusal("open-psa-invalid", message, here(), "Only a <label> holds text.")

    def doctype(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        if system or public or has_subset:
            message = "a DOCTYPE with definitions is not read, since entities are switched off"
            raise Refusal("xml-entities", message, here(), "Remove it, and write entities out.")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(source.text, True)
    except expat.ExpatError as error:
        message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        place = Place(source, error.lineno, error.offset + 1)
        raise Refusal("xml-syntax", message, place, "Correct it, or export it again.") from None
    if [child.tag for child in document.children] != ["opsa-mef"]:
        raise document.invalid("this is not an Open-PSA model", "Its root must be <opsa-mef>.")
    return document.children[0]


def _check_attributes(element: Element) -> None:
    known = _ATTRIBUTES.get(element.tag, {"name"})
    for attribute in element.attributes:
        if attribute not in known and not attribute.startswith(("xmlns", "xsi:", "xml:")):
            message = f"the attribute '{attribute}' of <{element.tag}> is not supported"
            hint = did_you_mean(attribute, known, "Remove it.")
            raise Refusal("open-psa-unsupported", message, element.place, hint)


def _read_source(path: Path, named_at: Place) -> Source:
    try:
        if not path.is_file():
            raise FileNotFoundError(0, "there is no such file")
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        message = f"cannot read '{path.name}': {error.strerror}"
        raise Refusal("open-psa-unreadable", message, named_at, "Check the path.") from None
    if len(data) > MOST_BYTES:
        message = f"'{path.name}' is larger than {MOST_BYTES // 1_000_000} MB"
        raise Refusal("open-psa-too-large", message, named_at, "Split it into several files.")
    return decoded_xml(path, data)
