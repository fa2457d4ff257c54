"""What the files of a model define, and which definition a name refers to."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from safetycase.findings import Refusal, did_you_mean
from safetycase.reading.open_psa.elements import Element

_DATA = ("define-basic-event", "define-house-event", "define-parameter")
_LOGIC = (*_DATA, "define-gate", "define-CCF-group", "define-component")
_CONTENTS = {
    "opsa-mef": (
        "define-fault-tree",
        "model-data",
        "define-CCF-group",
        "define-event-tree",
        "define-initiating-event",
        "define-rule",
        "define-substitution",
    ),
    "model-data": _DATA,
    "define-fault-tree": _LOGIC,
    "define-component": _LOGIC,
}
_EVENTS = ("gate", "basic-event", "house-event")


class Definition(NamedTuple):
    name: str  # as written if it is public, with its path in front if it is private
    kind: str  # the tag without "define-"; a member of a common-cause group is a "member"
    element: Element
    scope: tuple[str, ...]


class Definitions:
    def __init__(self, roots: Iterable[Element]) -> None:
        self.all: list[Definition] = []
        self._by_name: dict[tuple[str, str], Definition] = {}
        self._by_path: dict[tuple[str, str], Definition] = {}
        for root in roots:
            self._collect(root, (), "public")

    def of_kind(self, kind: str) -> list[Definition]:
        return [each for each in self.all if each.kind == kind]

    def find(self, reference: Element, scope: tuple[str, ...]) -> Definition:
        """The name's own container comes first; then public names, and full paths."""
        name = reference.name
        kind = reference.attributes.get("type", reference.tag)
        space = _namespace(kind)
        found = (
            self._by_path.get((space, ".".join((*scope, name))))
            or self._by_name.get((space, name))
            or self._by_path.get((space, name))
        )
        if found is None:
            known = [each for its_space, each in self._by_name if its_space == space]
            hint = did_you_mean(name, known, "Define it, or add the file that does.")
            message = f"{kind.replace('-', ' ')} '{name}' is not defined"
            raise Refusal("open-psa-undefined", message, reference.place, hint)
        actual = "basic-event" if found.kind == "member" else found.kind
        if kind not in ("event", actual):
            raise reference.invalid(f"'{name}' is a {actual}, not a {kind}", f"Write <{actual}>.")
        return found

    def _collect(self, container: Element, scope: tuple[str, ...], inherited: str) -> None:
        for element in container.children:
            if element.tag not in _CONTENTS[container.tag]:
                raise element.unsupported(_CONTENTS[container.tag])
            role = element.attributes.get("role", inherited)
            if role not in ("public", "private"):
                raise element.invalid(f"'{role}' is not a role", "Write public or private.")
            if element.tag == "model-data":
                self._collect(element, scope, role)
                continue
            self._define(element.tag.removeprefix("define-"), element, scope, role)
            if element.tag in _CONTENTS:
                self._collect(element, (*scope, element.name), role)
            elif element.tag == "define-CCF-group":
                for member in members_of(element):
                    self._define("member", member, scope, role)

    def _define(self, kind: str, element: Element, scope: tuple[str, ...], role: str) -> None:
        path = ".".join((*scope, element.name))
        name = path if role == "private" or kind == "component" else element.name
        definition = Definition(name, kind, element, scope)
        for table, key in ((self._by_name, name), (self._by_path, path)):
            first = table.setdefault((_namespace(kind), key), definition)
            if first is not definition:
                message = f"'{key}' is already defined at {first.element.place.brief}"
                hint = "Rename or remove one of the two."
                raise Refusal("tree-duplicate-name", message, element.place, hint)
        self.all.append(definition)


def members_of(group: Element) -> list[Element]:
    members = [each for part in group.children if part.tag == "members" for each in part.children]
    for member in members:
        if member.tag != "basic-event":
            raise member.unsupported(["basic-event"])
        member.exactly(0)
    return members


def _namespace(kind: str) -> str:
    return "event" if kind in (*_EVENTS, "member") else kind
