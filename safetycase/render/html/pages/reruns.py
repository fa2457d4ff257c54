"""A related case on this case's values: each site against each of its rules and checks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from safetycase.assurance.rerun_outcomes import Outcome, Rerun
from safetycase.calc.derivation.statements import margin_of
from safetycase.calc.evaluation.results import Comparison
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.graph.values import in_row
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.figures import Side, figure
from safetycase.calc.syntax.statements import Statement
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.functions.sil import level_name
from safetycase.model.columns import column_title
from safetycase.model.items import Function, Hazard
from safetycase.render.html.context import Context, condition_text
from safetycase.render.html.parts.cells import BREAK, Cell
from safetycase.render.html.parts.derivations import block
from safetycase.render.html.parts.elements import (
    badge,
    heading,
    link,
    plain_table,
    remark,
    small,
    warning,
)
from safetycase.render.html.parts.tables import table
from safetycase.words import counted, listed, numeral, say

_CONDITIONS_IN_A_TABLE = 4
_SIGNS = {"<=": "≤", ">=": "≥", "==": "="}


def rerun_pages(context: Context) -> list[tuple[str, str, Callable[[], Html]]]:
    """The key, the title and the body of each page."""
    return [
        (rerun.page, _title(case, rerun), partial(_body, case, rerun, context))
        for case, rerun in context.evaluated.reruns.items()
    ]


def placed_rerun(case: str, context: Context) -> Html:
    """The verdicts and figures, with a link to the conditions and derivations."""
    rerun = context.evaluated.reruns[case]
    summary = _Page(rerun, context, context.reach(case)).summary()
    return fragment(
        summary, tag("p", link(context.addresses.page(rerun.page), _title(case, rerun)))
    )


def _title(case: str, rerun: Rerun) -> str:
    if rerun.table:
        return say("{case} at each site", case=case)
    return say("{case} on this case's values", case=case)


def _body(case: str, rerun: Rerun, context: Context) -> Html:
    page, results = _Page(rerun, context, context.reach(case)), context.results
    shown: list[Statement] = [
        each.definition for each in results.named.values() if each.definition.home == rerun.page
    ]
    if rerun.table:  # the tables above hold every row of each check
        return page.sites() + heading(say("Calculation")) + block(shown, context)
    shown += [outcome.ours for outcome in rerun.outcomes if outcome.rows]
    return page.one_run() + heading(say("Calculation")) + block(shown, context)


class _Page:
    def __init__(self, rerun: Rerun, context: Context, other: Context) -> None:
        self._rerun, self._context, self._other = rerun, context, other
        self._display, theirs = context.evaluated.display, other.evaluated.case
        self._case = link(other.addresses.page("index"), theirs.header.title)
        self._version = theirs.version

    def summary(self) -> Html:
        return self._of_sites() if self._rerun.table else self._of_one_run()

    def one_run(self) -> Html:
        conditions = self._in_rows(self._rerun.outcomes)
        title = heading(say("Rules and checks"))
        return fragment(self._of_one_run(), title, conditions, _how_to_read())

    def _of_one_run(self) -> Html:
        rerun = self._rerun
        about = say(
            "{case}, version {version}, is run again with other values for {names}.",
            case=self._case,
            version=self._version,
            names=", ".join(rerun.names),
        )
        figures = [(title, self._figure(name, 0).html) for title, name in self._figures()]
        return fragment(
            tag("p", about, " ", self._verdict(0).html if rerun.labels else None),
            plain_table((say("Figure"), say("Here")), figures) if figures else None,
        )

    def _of_sites(self) -> Html:
        rerun, runs = self._rerun, range(len(self._rerun.labels))
        about = counted(
            "{case}, version {version}, is run again for the {count} row of {table}, and holds in "
            "{holding}.",
            "{case}, version {version}, is run again for each of the {count} rows of {table}, and "
            "holds in {holding}.",
            len(runs),
            case=self._case,
            version=self._version,
            table=rerun.table,
            holding=sum(map(rerun.holds_in, runs)),
        )
        columns: dict[str, Callable[[int], Cell]] = {say("Verdict"): self._verdict}
        columns[say("Least room")] = self._tightest
        columns |= {title: partial(self._figure, name) for title, name in self._figures()}
        return fragment(tag("p", about), self._by_site(list(columns.items())))

    def sites(self) -> Html:
        rerun, runs, parts = self._rerun, range(len(self._rerun.labels)), [self._of_sites()]
        whole = [each for each in rerun.outcomes if each.runs == tuple(runs)]
        for title, of_rules in ((say("Rules"), True), (say("Checks"), False)):
            own = [each for each in whole if is_rule(each.check) == of_rules]
            parts += [heading(title)] if own else []
            for start in range(0, len(own), _CONDITIONS_IN_A_TABLE):
                some = own[start : start + _CONDITIONS_IN_A_TABLE]
                cells = [(self._condition(o, True), partial(self._judged, o)) for o in some]
                parts.append(self._by_site(cells))
        if others := [each for each in rerun.outcomes if each not in whole]:
            parts += [heading(say("Further checks")), self._in_rows(others, anchored=True)]
        return fragment(parts, _how_to_read())

    def _by_site(self, columns: Sequence[tuple[str, Callable[[int], Cell]]]) -> Html:
        labels = self._rerun.labels
        every: list[tuple[str, Callable[[int], Cell]]] = [
            (say("Site"), lambda run: Cell(labels[run])),
            *columns,
        ]
        keys = {str(index): column for index, column in enumerate(every)}
        return table(
            range(len(labels)), list(keys), lambda run, k: keys[k][1](run), lambda k: keys[k][0]
        )

    def _in_rows(self, outcomes: Sequence[Outcome], anchored: bool = False) -> Html:
        rows = [
            (
                fragment(self._condition(outcome, anchored and not index), " ", row.row),
                *self._sides(outcome, row),
                _badge(row.holds),
                self._room(outcome, row),
            )
            for outcome in outcomes
            for index, row in enumerate(outcome.rows)
        ]
        head = say("Condition"), say("Value"), say("Limit"), say("Verdict"), say("Room")
        return plain_table(head, rows) if rows else tag("p", say("None rests on what is set."))

    def _figures(self) -> Iterator[tuple[str, str]]:
        """The title and our name of each figure, for the items whose figures follow the runs."""
        theirs, ours = self._other.evaluated, self._context.results
        moving = {
            str(item.id): names
            for item in (*theirs.case.all(Hazard), *theirs.case.all(Function))
            for names in [[f"{self._rerun.prefix}:{n}" for n in theirs.traces.own_values(item.id)]]
            if names[1:] or isinstance(item, Hazard)  # a level alone is that of a hazard
            if any(name in ours.named for name in names)
        }
        for item, names in moving.items():
            # The hazards beneath another stand among the checks.
            for name in names if moving.keys().isdisjoint(theirs.traces.ancestors(item)) else ():
                yield listed([item, column_title(name.rpartition(".")[2])], " "), name

    def _figure(self, name: str, run: int) -> Cell:
        owner, own = self._context.owner_of(name)
        if (value := owner.results.get(own)) is None:
            return Cell("")
        quantity = in_row(value, run)
        shown = str(owner.evaluated.display.figure(quantity))
        shown = level_name(int(quantity.value)) if name.endswith(".sil") else shown
        address = self._context.href(name)
        return Cell(link(address, shown), [shown], float(quantity.value * quantity.unit.size))

    def _verdict(self, run: int) -> Cell:
        holds, objections = self._rerun.holds_in(run), self._rerun.objections.get(run, ())
        if objections and all(row.holds for _, row in self._rerun.rows_by_run[run]):
            return Cell(joined((warning(each.message) for each in objections), BREAK))
        return Cell(_badge(holds))

    def _condition(self, outcome: Outcome, anchored: bool = False) -> Html:
        check, other = outcome.check, self._other
        anchor = self._context.check_anchor(outcome.ours) if anchored else None
        address = other.addresses.page(check.home)
        owner = fragment(other.item(check.item), " ") if check.item else None
        return fragment(owner, link(address, condition_text(check), id=anchor))

    def _sides(self, outcome: Outcome, row: Comparison) -> tuple[str, str]:
        """The value, and the limit with its sign."""
        value, limit = outcome.value_and_limit(self._display.compared(row))
        return str(value), numeral(f"{_SIGNS.get(outcome.sign, outcome.sign)}\xa0{limit}")

    def _judged(self, outcome: Outcome, run: int) -> Cell:
        row = outcome.rows[run]
        value, limit = self._sides(outcome, row)
        verdict = fragment(_badge(row.holds), " ", small(self._room(outcome, row)))
        factor = outcome.room(row)
        return Cell(fragment(value, " ", limit, BREAK, verdict), (), factor and float(factor))

    def _room(self, outcome: Outcome, row: Comparison) -> str:
        """Never shown larger than it is."""
        if (factor := outcome.room(row)) is not None:
            shown = figure(factor, side=Side.DOWN, thresholds=[reals.ONE], digits=3)
            return say("factor {factor}", factor=shown)
        return margin_of(row, with_factor=False)

    def _tightest(self, run: int) -> Cell:
        rows = self._rerun.rows_by_run[run]
        failing = [each for each in rows if not each[1].holds]
        with_factor = [each for each in failing or rows if Outcome.room(*each) is not None]
        if not (with_factor or failing):
            return Cell("")
        outcome, row = (
            min(with_factor, key=lambda each: Outcome.room(*each) or 0, default=None) or failing[0]
        )
        shown = fragment(self._room(outcome, row), BREAK, small(self._condition(outcome)))
        return Cell(shown, (), float(outcome.room(row) or 0))


def _badge(holds: bool) -> Html:
    return badge(holds, say("Holds") if holds else say("Fails"))


def _how_to_read() -> Html:
    return remark(
        say(
            "The room is the factor between a value and its limit, below 1 where it fails. "
            "What rests on nothing that is set stays as it is in that case, and is not listed."
        )
    )
