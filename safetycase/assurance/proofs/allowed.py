"""The set of input values that the rules allow together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from safetycase.assurance.proofs import signs
from safetycase.assurance.proofs.algebra import is_identically
from safetycase.assurance.proofs.expressions import Expressions, goals_of, variables_in
from safetycase.assurance.proofs.narrowing import narrow, span_of
from safetycase.assurance.proofs.obligations import guards_in, of_guard
from safetycase.assurance.proofs.spans import LOWER, UPPER, Box, Span, verdict_at
from safetycase.assurance.proofs.subjects import Subjects
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph import terms
from safetycase.calc.graph.rewriting import grounds_of
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Column, Quantity, in_row, is_known, rows_of
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import ONE, ZERO, Real, Undefined
from safetycase.calc.numbers.units import PLAIN
from safetycase.calc.solving.regions import Condition
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Check
from safetycase.calc.syntax.tree import Cells, Name, Row, Texts


@dataclass(eq=False)
class Varied:
    """An input that the rules set free."""

    name: str  # as `check --set` takes it
    quantity: Quantity
    is_settable: bool = True
    is_whole: bool = False
    # What is taken for granted where no rule says it: no negative value, no probability above 1.
    least: Real = None
    most: Real = None
    ruled: set[int] = field(default_factory=set)  # the directions in which a rule limits it


@dataclass(eq=False)
class Limit:
    """One row of a rule's condition or, without a check, branches that add up to 1."""

    check: Check | None
    written: tuple[Term, Term]  # its sides in the case's own terms
    condition: Condition
    variables: list[Term]
    constraints: list[Condition]  # what the box does not say of it

    @property
    def rule(self) -> str:
        return self.check.item if self.check else ""


@dataclass(frozen=True)
class Subset:
    """The part of the allowed set that bears on some terms."""

    box: Box
    limits: list[Limit]

    @property
    def constraints(self) -> list[Condition]:
        return [each for limit in self.limits for each in limit.constraints]

    @property
    def rules(self) -> list[str]:
        return list(dict.fromkeys(limit.rule for limit in self.limits if limit.check))

    @property
    def is_met(self) -> bool:
        """Whether the case's own values lie in it."""
        return all(verdict_at(limit.condition, {}) for limit in self.limits)


def tied_total(tie: Sequence[str], results: Results) -> Term | None:
    values = [results.get(name) for name in tie]
    known = [in_row(value, None).to(PLAIN).term for value in values if value and is_known(value)]
    return terms.total(known) if len(known) == len(tie) else None


def is_loose(total: Term, moving: Collection[Term]) -> bool:
    """Whether these terms can take branches away from a sum of 1."""
    beneath = [term for term in grounds_of(terms.in_order([total])) if term in moving]
    try:
        return bool(beneath) and not is_identically(Expressions(beneath).of(total), ONE)
    except Undefined:
        return True


def _lone_factors(rate: Term) -> Iterator[Term]:
    """The differences of one variable that it is multiplied by, as `1 - DC` in a rate."""
    waiting = [rate]
    for term in waiting:
        if term.operation in (terms.ADD, terms.MULTIPLY):
            for operand in (each for each in term.operands if each.operands and each.value >= 0):
                is_factor = (term.operation, operand.operation) == (terms.MULTIPLY, terms.ADD)
                if is_factor and _is_difference(operand):
                    yield operand
                elif operand not in waiting:
                    waiting.append(operand)


def _is_difference(total: Term) -> bool:
    falling = (each for each in total.operands if each.operands and each.value < 0)
    return any(falling) and len(variables_in(terms.in_order([total]))) == 1


class AllowedSet:
    def __init__(
        self,
        results: Results,
        subjects: Subjects,
        conditions: Sequence[Check],
        ties: Sequence[Sequence[str]],
        observed: Sequence[Term],
        signed: Collection[Term] = (),
        kept: Collection[str] = (),
        loose: Sequence[Varied] = (),
    ) -> None:
        """The formulas of `observed` tell which inputs are probabilities. Raises `Refusal`.

        The names in `kept` are not set free, and so keep their distributions. What is
        `loose` is free although no condition sets it free.
        """
        self.keeping = partial(
            AllowedSet, results, subjects, conditions, ties, observed, signed, loose=loose
        )
        self.sampled = results.program.sampled
        self._results, self._subjects = results, subjects
        self._by_term: dict[Term, Varied] = {}
        self._seen = set(kept)
        for side in (side for check in conditions for side in subjects.of(check)):
            self._free(subjects.own_names(side))
        self._keep_other_rows(conditions)
        for each in (each for each in loose if each.name not in kept):
            self._by_term.setdefault(each.quantity.term, replace(each, ruled=set()))
        totals = self._loose_totals(ties)
        self.expressions = Expressions(self._by_term)
        self.box = self.expressions.box
        self.by_variable = {self.expressions.variables[t]: v for t, v in self._by_term.items()}
        self.limits: list[Limit] = []
        self.unreadable: list[Check] = []  # their subjects are free, and they limit nothing
        rows = [(check, row) for check in conditions for row in self._rows(check)]
        for variable in self.by_variable:
            self.box[variable] = Span()
        for check, (left, right) in (*rows, *((None, (total, Term(ONE))) for total in totals)):
            self._add(check, left, right)
        self._set_floors({*signed, *signs.compared_with_negative(row for _, row in rows)})
        self._narrow([*observed, *totals, *(side for _, row in rows for side in row)])
        self._limits_on: dict[Term, list[Limit]] = defaultdict(list)
        for limit in self.limits:
            for variable in limit.variables:
                self._limits_on[variable].append(limit)

    @property
    def varied(self) -> list[Varied]:
        return list(self._by_term.values())

    def limits_on(self, variable: Term) -> Sequence[Limit]:
        return self._limits_on.get(variable, ())

    def around(self, order: Iterable[Term]) -> Subset:
        """The variables among these terms, and all that conditions tie to them."""
        waiting = list(dict.fromkeys(variables_in(order)))
        box = {variable: self.box[variable] for variable in waiting}
        limits: dict[Limit, None] = {}
        for variable in waiting:
            for limit in self._limits_on.get(variable, ()):
                more = [] if limit in limits else [v for v in limit.variables if v not in box]
                limits[limit] = None
                box |= {each: self.box[each] for each in more}
                waiting += more
        return Subset(box, list(limits))

    def _free(self, names: Iterable[str]) -> None:
        waiting = list(names)
        for name in waiting:
            definition, value = self._subjects.definition(name), self._results.get(name)
            if name in self._seen or not (definition and value):
                continue
            self._seen.add(name)
            formula, uses = definition.expression, self._subjects.uses(name)
            if isinstance(value, Column):
                is_typed = isinstance(formula, Cells)
                cells = tree.children(formula) if is_typed else [formula] * len(value.rows)
                for index, (cell, row) in enumerate(zip(cells, value.rows, strict=True), 1):
                    if self._subjects.is_input(cell):
                        self._by_term[row.term] = Varied(f"{name}[{index}]", row, is_typed)
            elif value.value is not None and (
                not isinstance(formula, Name) and self._subjects.stands_for_its_inputs(name)
                if uses
                else self._subjects.is_input(formula)
            ):
                self._by_term[value.term] = Varied(name, value)
                continue
            waiting += uses

    def _keep_other_rows(self, conditions: Sequence[Check]) -> None:
        """A rule on one row of a column, or on those with some text, sets no other row free."""
        definitions = filter(None, map(self._subjects.definition, self._seen))
        formulas = [*(each.relation for each in conditions), *(d.expression for d in definitions)]
        if any(isinstance(node, Row | Texts) for each in formulas for node in tree.walk(each)):
            sides = (side for check in conditions for row in self._rows(check) for side in row)
            reached = set(grounds_of(terms.in_order(sides)))
            self._by_term = {term: v for term, v in self._by_term.items() if term in reached}

    def _loose_totals(self, ties: Sequence[Sequence[str]]) -> list[Term]:
        """Where one branch moves, the others must follow."""
        totals = {total: tie for tie in ties if (total := tied_total(tie, self._results))}
        found: list[Term] = []
        while more := [t for t in totals if t not in found and is_loose(t, self._by_term)]:
            found += more
            self._free(name for total in more for name in totals[total])
        return found

    def _rows(self, check: Check) -> Iterator[tuple[Term, Term]]:
        if verdict := self._results.verdicts.get(check):
            return ((row.left.term, row.right.term) for row in verdict.rows)
        left, right = map(rows_of, Evaluator(self._results).sides(check.relation))
        pairs = zip(left, right, strict=True)
        return ((a.term, b.term) for a, b in pairs if a.value is not None and b.value is not None)

    def _add(self, check: Check | None, *written: Term) -> None:
        sign = check.relation.sign if check else "=="
        try:
            left, right = map(self.expressions.of, written)
        except Undefined:
            self.unreadable += [check] if check else []
            return
        condition = Condition(left, sign, right)
        variables, goals = variables_in(condition.order), goals_of(left, sign, right)
        self.limits.append(Limit(check, (written[0], written[1]), condition, variables, goals))

    def _set_floors(self, signed: set[Term]) -> None:
        ruling = [limit for limit in self.limits if limit.check]
        signed.update(signs.under_even_power(side for limit in ruling for side in limit.written))
        both_ways = {variable for limit in ruling for variable in signs.signed_by(limit.condition)}
        for variable, varied in self.by_variable.items():
            term, is_computed = varied.quantity.term, bool(self._subjects.uses(varied.name))
            is_signed = reals.sign(term.value) < 0 or term in signed or variable in both_ways
            if not (is_signed or (is_computed and signs.may_be_negative(term))):
                self.box[variable], varied.least = Span(ZERO), ZERO

    def _narrow(self, observed: Sequence[Term]) -> None:
        """A formula's own range counts only where no rule gives a limit, so that it hides none."""
        for limit in self.limits:
            if len(limit.variables) == 1 and limit.variables[0] in self.by_variable:
                limit.constraints = [
                    goal for goal in limit.constraints if not self._bound(goal, limit.variables[0])
                ]
        ranges = list(self._own_ranges(observed))
        self._take_for_granted(g for g in ranges if not (g.left.operands or g.right.operands))
        ruling = [each for limit in self.limits if limit.check for each in limit.constraints]
        self._mark(narrow(self.box, ruling))
        self._take_for_granted(ranges)
        if any(limit.check is None for limit in self.limits):
            self._mark(narrow(self.box, [c for limit in self.limits for c in limit.constraints]))
        for variable, varied in self.by_variable.items():
            span = self.box[variable]
            varied.least = varied.least if span.low == varied.least else None
            varied.most = varied.most if span.high == varied.most else None

    def _bound(self, goal: Condition, variable: Term) -> bool:
        before = self.box[variable]
        self.box[variable], is_exact = span_of(goal, variable, before)
        ends = (d for d in (LOWER, UPPER) if self.box[variable].end(d) != before.end(d))
        self._mark((variable, direction) for direction in ends)
        return is_exact

    def _mark(self, limited: Iterable[tuple[Term, int]]) -> None:
        for variable, direction in limited:
            if varied := self.by_variable.get(variable):
                varied.ruled.add(direction)

    def _own_ranges(self, observed: Sequence[Term]) -> Iterator[Condition]:
        """What the formulas ask of their arguments, where that concerns one variable."""
        order = grounds_of(terms.in_order(observed))
        moving = {*self._by_term, *terms.affected(terms.in_order(order), self._by_term)}
        seen = set()
        for guard in (guard for guard in guards_in(order) if guard.inner in moving):
            with suppress(Undefined):
                inner = self.expressions.of(guard.inner)
                if guard.bounds.whole and inner in self.by_variable:
                    self.by_variable[inner].is_whole = True
                for _, sign, number in of_guard(guard):
                    if (inner, sign, number) not in seen:
                        seen.add((inner, sign, number))
                        yield from goals_of(inner, sign, self.expressions.constant(number))
                        if number == 0:
                            yield from map(self._not_negative, _lone_factors(inner))

    def _not_negative(self, term: Term) -> Condition:
        return Condition(self.expressions.constant(ZERO), "<=", term)

    def _take_for_granted(self, goals: Iterable[Condition]) -> None:
        for goal in goals:
            variables = variables_in(goal.order)
            if len(variables) == 1 and (varied := self.by_variable.get(variables[0])):
                span = self.box[variables[0]]
                within, _ = span_of(goal, variables[0], span)
                if LOWER not in varied.ruled and within.low != span.low:
                    varied.least, span = within.low, span.up_to(LOWER, within.low)
                if UPPER not in varied.ruled and within.high != span.high:
                    varied.most, span = within.high, span.up_to(UPPER, within.high)
                self.box[variables[0]] = span
