"""Each kind of item as a table: a row for each item, and a column for each field."""

from __future__ import annotations

from dataclasses import dataclass
from typing import get_args

from safetycase.calc.evaluation.program import Table
from safetycase.calc.syntax.tree import Name, Node, blank
from safetycase.findings import Refusal
from safetycase.methods.base.builder import Builder, is_name
from safetycase.model.kinds import Item, Kind, Role
from safetycase.model.own_kinds import OWN_KINDS
from safetycase.model.text import Text

_ONE_VALUE = (Role.TEXT, Role.FORMULA, Role.OWN, Role.LINKS)


def add_item_tables(builder: Builder) -> None:
    """Before any formula is read, since `lookup` asks whether a column holds words."""
    case = builder.case
    for section, kind in case.kinds.items():
        items = case.items_in(section)
        extra = (str(key) for item in items for key in item.extra if is_name(key))
        columns = _Columns(builder, kind, items)
        table = Table(
            name=section,
            place=items[0].id.place if items else case.header.id.place,
            labels=tuple(str(item.id) for item in items),
            columns=tuple(dict.fromkeys([*kind.having(*_ONE_VALUE), *extra])),
            cells=columns.cells,
            home=f"registers/{section}" if items else "registers/overview",
            description=kind.title,
            texts=columns.texts,
            choices=_choices(kind),
            holds_items=True,
        )
        builder.program.tables.setdefault(section, table)


def give_way(builder: Builder) -> None:
    """To whatever the case has named alike."""
    program, case = builder.program, builder.case
    named = [entries for section, entries in case.sections.items() if section != OWN_KINDS]
    for name in [name for name, table in program.tables.items() if table.holds_items]:
        if name in program.owners or any(name in entries for entries in named):
            del program.tables[name]


def _choices(kind: Kind) -> dict[str, tuple[str, ...]]:
    """Of the fields that hold one of a few keywords."""

    def words(annotation: object) -> tuple[str, ...]:
        parts = get_args(annotation)
        return tuple(w for part in parts for w in ((part,) if type(part) is str else words(part)))

    model = kind.model
    found = {f: words(model.model_fields[name].annotation) for f, name in model.attributes.items()}
    return {field: allowed for field, allowed in found.items() if allowed}


@dataclass
class _Columns:
    builder: Builder
    kind: Kind
    items: list[Item]

    def texts(self, column: str) -> list[Text]:
        """Empty where an item has none."""
        return [self._text(item, column) for item in self.items]

    def _text(self, item: Item, column: str) -> Text:
        role = item.roles.get(column)
        given = item.written(column) if role in _ONE_VALUE else None
        if not given and role is not Role.FORMULA:
            given = item.extra.get(Text(column, item.id.place))
        if isinstance(given, tuple):
            if given[1:]:
                message = f"{item.id} has several values for '{column}', and a cell holds one"
                raise Refusal("bad-argument", message, given[1].place, "Filter by another field.")
            given = given[0] if given else None
        return given.usable() if isinstance(given, Text) else Text(str(given or ""), item.id.place)

    def cells(self, column: str) -> list[Node] | None:
        if self.kind.model.roles.get(column) is Role.FORMULA:
            return [self._figure(item, column) for item in self.items]
        cells = []
        for item in self.items:
            with self.builder.findings.catching():
                text = self._text(item, column)
                cells.append(self.builder.parse(text)[0] if text.strip() else blank(text.place))
        return cells if len(cells) == len(self.items) else None

    def _figure(self, item: Item, field: str) -> Node:
        """A function may take its TFFR from a budget, without the field."""
        name, place = f"{item.id}.{field}", item.id.place
        is_given = item.written(field) or name in self.builder.program.definitions
        return Name(name, place) if is_given else blank(place)
