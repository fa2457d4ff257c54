"""The traceability matrix: a row for each chain, so that it grows downwards only."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from safetycase.assurance.margins.margins import Margin
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.registers import REGISTERS
from safetycase.render.html.context import Context
from safetycase.render.html.pages.in_words import InWords
from safetycase.render.html.parts import margins
from safetycase.render.html.parts.cells import BREAK, Cell, gap_cell, item_list, name_list
from safetycase.render.html.parts.elements import link, small
from safetycase.render.html.parts.prose import prose
from safetycase.render.html.parts.tables import Selection, heading, selected
from safetycase.words import counted, numeral, say

_MOST_RESULTS = 12
_MOST_VALUES = 4
_MOST_TITLED = 5
_TITLES = {
    "assumption": say("Assumption"),
    "values": say("Its value and margin"),
    "carries": say("Hazards that rest on it"),
    "kept_by": say("Kept true by"),
}


class Chain(NamedTuple):
    parameters: list[str]
    assumptions: list[str]
    results: list[str]
    hazards: list[str]
    rules: list[str]
    evidence: list[str]
    subjects: list[str]  # whose gaps the row shows


def chains(context: Context) -> list[Chain]:
    """Every assumption, rule and hazard stands in one at least, as does a parameter with a gap."""
    case, traces = context.evaluated.case, context.evaluated.traces

    def evidence_of(ids: list[str]) -> list[str]:
        return traces.in_order({found for each in ids for found in traces.linked(each, "evidence")})

    def results_of(inputs: list[str]) -> list[str]:
        return [name for name in traces.above(inputs) if name.partition(".")[0] not in case.items]

    found = []
    for assumption in case.sections["assumptions"]:
        inputs, rules = traces.inputs_of.get(assumption, []), traces.linked(assumption, "rules")
        hazards, own = traces.linked(assumption, "hazards"), [assumption, *rules]
        found.append(
            Chain(
                inputs,
                [assumption],
                results_of(inputs),
                hazards,
                rules,
                evidence_of(own),
                own + hazards,
            )
        )
    for rule in case.sections["rules"]:
        if not traces.linked(rule, "assumptions"):
            limited = list(dict.fromkeys(n for v in traces.checks_of.get(rule, ()) for n in v.uses))
            hazards = traces.linked(rule, "hazards")
            found.append(
                Chain(
                    limited,
                    [],
                    results_of(limited),
                    hazards,
                    [rule],
                    evidence_of([rule]),
                    [rule, *hazards],
                )
            )
    for hazard in case.sections["hazards"]:
        if not (traces.linked(hazard, "assumptions") or traces.linked(hazard, "rules")):
            found.append(Chain([], [], [], [hazard], [], evidence_of([hazard]), [hazard]))
    for name in case.sections["parameters"]:
        if name in context.evaluated.gaps_of:
            found.append(Chain([name], [], results_of([name]), [], [], [], [name]))
    return found


def stated_values(names: Iterable[str], context: Context) -> list[str]:
    """Without the results of a method, whose names are the tool's own."""
    return [name for name in names if name.partition(".")[0] not in context.evaluated.studies]


def matrix(context: Context, selection: Selection) -> Html:
    columns, cell = REGISTERS["matrix"].columns, _Cells(context).cell
    shown = selected(chains(context), columns, cell, selection, _title)
    return shown if selection.columns else tag("div", shown, class_="sc-traces")


def _title(column: str) -> str:
    return _TITLES.get(column) or heading(column)


def _entries(entries: Iterable[object]) -> Html:
    return fragment([tag("p", entry) for entry in entries])


class _Cells:
    def __init__(self, context: Context) -> None:
        self._context, self._words = context, context.shared(InWords)
        self._items = context.evaluated.case.items
        self._value, self._rule = cache(self._value_of), cache(self._rule_in_words)

    def cell(self, chain: Chain, column: str) -> Cell:
        match column:
            case "gaps":
                return gap_cell(chain.subjects, self._context)
            case "assumption":
                shown = _entries(map(self._words.titled, chain.assumptions))
                return Cell(shown or small(say("None")), chain.assumptions)
            case "values":
                return Cell(self._values(chain.parameters), chain.parameters)
            case "carries":
                return Cell(self._hazards(chain.hazards), chain.hazards)
            case "kept_by":
                return Cell(_entries(self._supports(chain)), [*chain.rules, *chain.evidence])
            case "parameters" | "results":
                return name_list(getattr(chain, column), self._context, _MOST_RESULTS)
            case "evidence" if not chain.evidence and self._is_justified(chain):
                return Cell(small(say("Justified in words")))
        return item_list(getattr(chain, column), self._context)

    def _is_justified(self, chain: Chain) -> bool:
        return any(self._items[key].written("justification") for key in chain.assumptions)

    def _values(self, names: list[str]) -> Html:
        context, studies = self._context, self._context.evaluated.studies
        stated = stated_values(names, context)
        entries: list[str] = [self._value(name) for name in stated[:_MOST_VALUES]]
        if rest := stated[_MOST_VALUES:]:
            entries.append(say("Also: {names}", names=context.names(rest)))
        for key in dict.fromkeys(name.partition(".")[0] for name in names):
            if study := studies.get(key):
                named = link(context.addresses.page(study.home), study.title)
                entries.append(say("Used in: {analysis}", analysis=named))
        return _entries(entries)

    def _value_of(self, name: str) -> Html:
        context = self._context
        definition = context.results.program.definitions.get(name)
        meaning = prose(definition.remark, context, inline=True) if definition else None
        lines: list[object] = [meaning] if meaning else []
        sign = " = " if context.has_figures(name) else ": "
        lines.append((context.name(name), sign, tag("strong", context.value(name))))
        if name in context.results.named and (margin := context.evaluated.margins.of(name)):
            lines.append(self._margin(margin))
        return joined(lines, BREAK)

    def _margin(self, margin: Margin) -> str:
        if not margin.range.ends:
            return say("No limit was found")
        text = say("Checks hold for {range}", range=margin.statement)
        if room := numeral(margins.room_text(margin).replace(" ", "\xa0")):
            text = say("Checks hold for {range} (room {room})", range=margin.statement, room=room)
        return text

    def _hazards(self, keys: list[str]) -> Html:
        """Many go by their IDs, but for those that need attention."""
        if len(keys) <= _MOST_TITLED:
            return _entries(map(self._words.titled, keys))
        total = counted("{count} hazard:", "{count} hazards:", len(keys))
        marked = (
            joined(filter(None, (self._context.item(key), self._words.mark(key))), " ")
            for key in keys
        )
        return _entries([(total, " ", joined(marked))])

    def _supports(self, chain: Chain) -> Iterator[str]:
        yield from map(self._rule, chain.rules)
        for key in chain.evidence:
            yield say("Evidence: {evidence}", evidence=self._words.titled(key))
        if self._is_justified(chain):
            yield small(say("Justified in words"))

    def _rule_in_words(self, key: str) -> Html:
        return joined([self._words.titled(key), *self._words.terms(key)], BREAK)
