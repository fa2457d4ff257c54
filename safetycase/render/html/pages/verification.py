"""The verification matrix, and what the pages of requirements and test runs show of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import groupby
from typing import NamedTuple

from safetycase.assurance.traces.verification import STATES, Ground
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.columns import column_title
from safetycase.model.items import Function, Hazard, Item
from safetycase.model.registers import REGISTERS
from safetycase.model.requirements import RESULTS, Requirement, TestRun
from safetycase.model.run_reports import OUTCOMES
from safetycase.render.html.context import Context
from safetycase.render.html.parts.cells import BREAK, EMPTY, Cell, result_cell
from safetycase.render.html.parts.elements import heading, remark, small, warning
from safetycase.render.html.parts.tables import Selection, selected, table
from safetycase.words import counted, listed, say

TITLES = {
    "hazard": say("Hazard"),
    "requirement": say("Requirement"),
    "state": column_title("state"),
    "test": say("Test or evidence"),
    "result": column_title("result"),
}
_MOST_ROWS = 1_000  # beyond these, the test cases of one requirement, run and result share a row
_MOST_NAMED = 5  # in a shared row
_MOST_PASSED = 20  # named on an item's page, or in one cell of the download
_MOST_ON_AN_ITEM = 100  # of those that did not pass


class Row(NamedTuple):
    hazard: str = ""
    requirement: str = ""
    grounds: tuple[Ground, ...] = ()  # of one item, and with one result
    # In place of the rows that stand under the hazards beneath it: those, and their worst state.
    beneath: tuple[str, ...] = ()
    state: str = ""


def rows(context: Context, shared: bool = False) -> Iterator[Row]:
    """Every hazard and every requirement stands in one at least."""
    case, verification = context.evaluated.case, context.evaluated.verification
    traces = context.evaluated.traces
    reaching = {str(hazard.id): verification.of(hazard.id) for hazard in case.all(Hazard)}
    traced = {each for found in reaching.values() for each in found}
    loose = [str(each.id) for each in case.all(Requirement) if each.id not in traced]
    groups = cache(lambda key: _groups(verification.grounds(key), shared))
    for hazard, requirements in (*reaching.items(), ("", loose)):
        if hazard and not requirements:
            yield Row(hazard)
        below = _beneath(hazard, context) if hazard and requirements else []
        theirs = {each for child in below for each in reaching[child]}
        for requirement in requirements:
            if requirement not in theirs or not traces.is_derived(hazard, requirement):
                yield from (Row(hazard, requirement, group) for group in groups(requirement))
        if theirs:
            worst = min(map(verification.state, theirs), key=STATES.index)
            children = (each for each in traces.children(hazard) if reaching[each])
            yield Row(hazard, beneath=tuple(children), state=worst)


def _beneath(hazard: str, context: Context) -> list[str]:
    """The hazards whose requirements reach this one."""
    items, below = context.evaluated.case.items, context.evaluated.traces.descendants(hazard)
    return [each for each in below if items[each].written("status") != "cancelled"]


def _groups(grounds: Iterable[Ground], shared: bool) -> list[tuple[Ground, ...]]:
    alike = groupby(grounds, lambda ground: (ground.item, ground.result) if shared else ground)
    return [tuple(group) for _, group in alike] or [()]


def _is_long(shared: list[Row]) -> bool:
    return sum(len(row.grounds) or 1 for row in shared) > _MOST_ROWS


def rows_to_download(context: Context) -> Iterator[Row]:
    """They name every test case. In a long list, a few that passed share a row."""
    found = list(rows(context, shared=True))
    most = _MOST_PASSED if _is_long(found) else 1
    for row in found:
        step = most if row.grounds and row.grounds[0].result == "passed" else 1
        for start in range(0, len(row.grounds) or 1, step):
            yield row._replace(grounds=row.grounds[start : start + step])


def verification_matrix(context: Context, selection: Selection) -> Html:
    found = list(rows(context, shared=True))
    is_long = _is_long(found)
    columns, cell = REGISTERS["verification"].columns, _Cells(context).cell
    shown = selected(found if is_long else list(rows(context)), columns, cell, selection, _title)
    if is_long and any(len(row.grounds) > 1 for row in found):
        text = say("Test cases with the same result share a row. The download lists each one.")
        return remark(text) + shown
    return shown


def _title(column: str) -> str:
    return TITLES[column]


class _Cells:
    def __init__(self, context: Context) -> None:
        self._context, self._titled = context, cache(partial(_titled, context))
        self._result, self._hazard = cache(result_cell), cache(self._hazard_cell)

    def _hazard_cell(self, key: str) -> Cell:
        """A filter for a hazard keeps the rows of those beneath it."""
        above = self._context.evaluated.traces.ancestors(key)
        return self._titled(key)._replace(values=[key, *above])

    def cell(self, row: Row, column: str) -> Cell:
        if column == "hazard":
            return self._hazard(row.hazard) if row.hazard else EMPTY
        if row.beneath and column == "requirement":
            hazards = self._context.items(row.beneath)
            return Cell(fragment(say("Those of {hazards}", hazards=hazards)))
        if row.beneath:
            return self._result(row.state) if column == "state" else EMPTY
        if not row.requirement:
            return Cell(small(say("None"))) if column == "requirement" else EMPTY
        if column == "requirement":
            return self._titled(row.requirement)
        if column == "state":
            return self._result(self._context.evaluated.verification.state(row.requirement))
        if not row.grounds:
            return Cell(warning(say("None"))) if column == "test" else EMPTY
        first = row.grounds[0]
        if column == "result":
            return self._result(first.result)
        if not first.test_case:
            return self._titled(first.item)
        run, names = self._context.item(first.item), [each.test_case for each in row.grounds]
        return Cell(fragment(run, " ", _test_cases(names, first.result)), [first.item, *names])


def _titled(context: Context, key: str) -> Cell:
    item = context.evaluated.case.items.get(key)
    if item is None:
        return Cell(key, [key])
    return Cell(fragment(context.item(key), item.title and f" {item.title}"), [key])


def _test_cases(names: list[str], result: str) -> Html:
    if len(names) == 1:
        return fragment(names[0])
    named = names[:_MOST_NAMED] if result != "passed" else []
    lines = [small(name) for name in (*named, *["…"] * (0 < len(named) < len(names)))]
    return joined([counted("{count} test case", "{count} test cases", len(names)), *lines], BREAK)


def verification_of(item: Item, context: Context) -> Html | None:
    """For the page of an item."""
    if isinstance(item, Requirement):
        grounds = list(context.evaluated.verification.grounds(item.id))
    elif isinstance(item, TestRun) and (run := context.evaluated.case.run_reports.get(item.id)):
        grounds = [Ground(item.id, result, name) for name, result in run.outcomes.items()]
        grounds.sort(key=lambda ground: OUTCOMES.index(ground.result))
    elif isinstance(item, Hazard | Function):
        reaching = [Row("", each) for each in context.evaluated.verification.of(item.id)]
        if not reaching:
            return None
        columns = ("requirement", "state")
        return heading(say("Verification")) + table(reaching, columns, _Cells(context).cell, _title)
    else:
        return None
    if not grounds:
        return None
    is_long = len(grounds) > _MOST_PASSED
    # However long the list, the first that did not pass are named.
    wanting = [each for each in grounds if each.result != "passed"] if is_long else grounds
    named = set(wanting[:_MOST_ON_AN_ITEM])
    groups: list[tuple[Ground, ...]] = [(each,) for each in grounds if each in named]
    if rest := [each for each in grounds if each not in named]:
        groups += _groups(rest, shared=True)
    found = [Row("", item.id, group) for group in groups]
    title = say("Verification") if isinstance(item, Requirement) else say("Test cases")
    return heading(title) + table(found, ("test", "result"), _Cells(context).cell, _title)


def requirements_line(context: Context) -> Html | None:
    """For the overview."""
    evaluated = context.evaluated
    states = Counter(evaluated.verification.state(r.id) for r in evaluated.case.all(Requirement))
    numbers = listed(listed([RESULTS[s], str(states[s])], " ") for s in STATES if states[s])
    return tag("p", say("Requirements: {numbers}.", numbers=numbers)) if states else None
