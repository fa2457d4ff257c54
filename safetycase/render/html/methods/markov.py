"""The page of a Markov model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial

from safetycase.calc.derivation.steps import Derivation, Step
from safetycase.calc.evaluation.formulas import template
from safetycase.calc.graph.terms import Term, unnamed
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers import reals
from safetycase.calc.numbers.reals import Real
from safetycase.calc.numbers.units import HOURS, PER_HOUR
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition, Statement
from safetycase.calc.syntax.tree import Name, Negation, Node, Number, Product, Sum
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.base.sources import names_beneath
from safetycase.methods.markov import closed_forms
from safetycase.methods.markov.chain import reached
from safetycase.methods.markov.lowering import MOST_EXACT_STATES, OVER_TIME, is_exact
from safetycase.methods.markov.study import MarkovStudy
from safetycase.render.html.context import Context
from safetycase.render.html.diagrams.markov import Arrow, State, draw_states, fits
from safetycase.render.html.mathml import MathML
from safetycase.render.html.methods.parts import caution
from safetycase.render.html.methods.tree_parts import basis, drawing, given_values
from safetycase.render.html.parts import derivations, spreads
from safetycase.render.html.parts.closed_formulas import combined_formula
from safetycase.render.html.parts.elements import anchors, heading, plain_table, remark
from safetycase.words import listed, say

MOST_DRAWN = 12
_MOST_WORKED_OUT = 40  # transitions
_CLOSE = reals.real(1.1)

_RESULTS = {
    "unavailability": say("Unavailability U, in the long run"),
    "rate": say("Frequency w of going down, in the long run"),
    "mttf": say("MTTF, from the start until it first goes down"),
    "unreliability": say("Unreliability F(t): it has been down by the mission time t"),
    "pfd": say("PFD: the mean probability of being down between proof tests"),
}
_SHORT = {
    "unavailability": "U",
    "rate": "w",
    "mttf": say("MTTF"),
    "unreliability": "F(t)",
    "pfd": say("PFD"),
}
_EQUATIONS = {
    "unavailability": say(
        "U is the sum of P over the down states, where every P′ is 0 and all P add up to 1."
    ),
    "rate": say(
        "w is the sum of P × rate over the transitions from an up state to a down state, where "
        "every P′ is 0."
    ),
    "mttf": say(
        "The MTTF is the integral over all time of P of the up states, without the transitions "
        "that leave down states."
    ),
    "unreliability": say(
        "F(t) is the sum of P over the down states at t, without the transitions that leave them."
    ),
    "pfd": say(
        "The PFD is the mean of P of the down states over one test interval, once the intervals "
        "have become alike. A test takes no time."
    ),
}


def body(study: MarkovStudy, context: Context) -> Html:
    drawn = _drawn_states(study)
    checks: list[Statement] = [c for c in context.results.verdicts if c.home == study.home]
    return fragment(
        _results(study, context),
        _rates(study, context),
        _diagram(study, drawn, context),
        _transitions(study, context),
        _equations(study, drawn, context),
        _closed_formulas(study, context),
        heading(say("Range of the rate")) + derivations.block(checks, context) if checks else None,
        _inputs(study, context),
    )


def _results(study: MarkovStudy, context: Context) -> Html:
    titles = {study.name(part): title for part, title in _RESULTS.items()}
    titles[study.name("rate.down_time")] = say("Mean down time U / w")
    names = [name for name in titles if name in context.results.named]
    rows = [(titles[name], context.value(name), name) for name in names]
    html = heading(say("Results")) + anchors(names)
    html += plain_table((say("Result"), say("Value"), say("Name")), rows) if rows else Html()
    for name in names:
        if spread := spreads.below_result(name, context):
            html += remark(name) + spread
    for part, reason in study.left_out.items():
        words = say("Left out: {parts}. Reason: {reason}.", parts=study.name(part), reason=reason)
        html += remark(words)
    if inexact := [_SHORT[p] for p, chain in study.chains.items() if not is_exact(p, chain)]:
        html += remark(say("In floating point, to ten digits: {parts}.", parts=listed(inexact)))
    if study.entry.proof_test and len(study.chains) > 1:
        html += remark(say("Only the PFD takes the proof tests into account."))
    if given := basis(study.entry.source, study.entry.assumption, context):
        html += remark(say("Source: {source}", source=given))
    return html


def _number(name: str, context: Context) -> Quantity | None:
    value = context.results.get(name)
    return value if isinstance(value, Quantity) and value.value is not None else None


def _term(name: str, context: Context) -> Term | None:
    value = _number(name, context)
    return unnamed(value.term) if value else None


def _measures(study: MarkovStudy, context: Context) -> Iterator[tuple[str, str, str, Real]]:
    """The rates that a model gives: the result behind each, its symbol, meaning and value."""
    rate, mttf, unreliability, time = (
        _number(study.name(part), context) for part in ("rate", "mttf", "unreliability", "time")
    )
    if rate:
        yield "rate", "w", say("How often it goes down, repairs included"), rate.value
    if mttf:
        yield (
            "mttf",
            say("1/MTTF"),
            say("One over the mean time to its first failure"),
            1 / mttf.value,
        )
    if unreliability and time and reals.sign(time.value):
        mean = unreliability.value / time.to(HOURS).value
        yield "unreliability", "F(t)/t", say("Its first failure, averaged over the mission"), mean
        if (hazard := study.hazard_rate(context.results)) is not None:
            yield "", "h(t)", say("The hazard rate at the end of the mission"), hazard


def _rates(study: MarkovStudy, context: Context) -> Html:
    measures, display = list(_measures(study, context)), context.evaluated.display
    held: dict[str, list[Html]] = {symbol: [] for _, symbol, _, _ in measures}
    uses, notes = [], Html()
    for check, verdict in context.results.verdicts.items():
        if check.home == study.home:
            continue
        beneath = names_beneath(verdict.uses, context.results.program)
        parts = [part for part in _RESULTS if study.name(part) in beneath]
        sides = [side for row in verdict.rows for side in (row.left, row.right)]
        compared = [unnamed(side.term) for side in sides]
        rates = [s.to(PER_HOUR).value for s in sides if s.unit.dimension == PER_HOUR.dimension]
        same = [
            symbol
            for part, symbol, _, value in measures
            if part in parts and any(reals.compare(value, rate) == 0 for rate in rates)
        ]
        if len(same) == 1:
            held[same[0]].append(context.check(check))
        elif direct := [p for p in parts if _term(study.name(p), context) in compared]:
            words = say(
                "{check} holds {result} against its limit.",
                check=context.check(check),
                result=listed(_SHORT[part] for part in direct),
            )
            uses.append(tag("p", words))
        elif parts:
            words = say(
                "{check} compares a value that is computed from {parts}.",
                check=context.check(check),
                parts=listed(_SHORT[part] for part in parts),
            )
            uses.append(tag("p", words))
    rows = [
        (symbol, meaning, display.figure(Quantity(Term(value), PER_HOUR)), joined(held[symbol]))
        for _, symbol, meaning, value in measures
    ]
    values = {symbol: value for _, symbol, _, value in measures}
    for symbol in (each for each in held if held[each]):
        if higher := [s for s, value in values.items() if value > values[symbol] * _CLOSE]:
            words = say(
                "A check holds {rate} against its limit. More than 10 % higher: {others}.",
                rate=symbol,
                others=listed(higher),
            )
            notes += caution(say("The rates differ."), words)
    if not (uses or any(held.values())):
        notes += remark(say("No check in this case uses a result of this model."))
    head = say("Rate"), say("Meaning"), say("Value"), say("Held against a limit in")
    marked = [index for index, checks in enumerate(held.values()) if checks]
    table = plain_table(head, rows, marked=marked) if rows else None
    return fragment(heading(say("What the checks use")), table, uses, notes)


def _drawn_states(study: MarkovStudy) -> list[int]:
    """All, or a shortest way down and the states nearest to the start."""
    graph = study.graph
    if len(graph.states) <= MOST_DRAWN:
        return list(range(len(graph.states)))
    near = reached([0], graph.edges)
    rank = {state: index for index, state in enumerate(near)}
    way = [next((state for state in near if graph.down[state]), 0)]
    while way[-1] and len(way) <= MOST_DRAWN:
        sources = (a for a, b in graph.edges if b == way[-1] and a in rank)
        way.append(min(sources, key=rank.__getitem__))
    chosen = dict.fromkeys([*(way if len(way) <= MOST_DRAWN else ()), *near])
    return sorted(list(chosen)[:MOST_DRAWN])


def _written(name: Name, context: Context) -> Node:
    definition = context.results.named[name.name].definition
    return definition.expression if isinstance(definition, Definition) else name


def _diagram(study: MarkovStudy, drawn: Sequence[int], context: Context) -> Html:
    graph, states, arrows = study.graph, [], []
    for index in drawn:
        name, is_down = graph.states[index], graph.down[index]
        shown = say("{state} (down)", state=name) if is_down else str(name)
        shown = shown if index else say("{state} (start)", state=name)
        states.append(State(shown, study.entry.states[name].title or "", is_down))
    for (source, target), rate in zip(graph.edges, study.rates, strict=True):
        if source in drawn and target in drawn:
            formula, value = plain(_written(rate, context)), context.value(rate.name)
            label = formula.replace(" * ", " × ")
            ends, tip = map(drawn.index, (source, target)), listed([rate.name, value], " = ")
            href = context.href(rate.name)
            arrows.append(Arrow(next(ends), next(ends), label if fits(label) else value, tip, href))
    caption = say("A down state has a double frame. Lines join only at a dot.")
    html = heading(say("Diagram"))
    if len(drawn) < len(graph.states):
        words = say(
            "It shows {drawn} of {states:,} states, those near the start. It leaves out the other "
            "states and {undrawn:,} of {transitions:,} transitions, which the table lists.",
            drawn=len(drawn),
            states=len(graph.states),
            undrawn=len(graph.edges) - len(arrows),
            transitions=len(graph.edges),
        )
        html += caution(say("The diagram is not complete."), words)
    html += drawing(draw_states(states, arrows, study.title), caption)
    if test := study.entry.proof_test:
        words = say(
            "Not drawn: every {interval} a proof test restores {moves}.",
            interval=context.live(study.name("interval")),
            moves=listed(f"{source} → {target}" for source, target in test.restores.items()) or "–",
        )
        html += tag("p", words, " ", basis(test.source, test.assumption, context))
    return html


def _transitions(study: MarkovStudy, context: Context) -> Html:
    entry = study.entry
    formulas = [_written(rate, context) for rate in study.rates]
    rows = [
        (
            each.from_,
            each.to,
            context.maths.inline(formula),
            context.value(rate.name),
            joined(filter(None, [each.title, basis(each.source, each.assumption, context)]), "; "),
        )
        for each, rate, formula in zip(entry.transitions, study.rates, formulas, strict=True)
    ]
    head = say("From state"), say("To state"), say("Rate"), say("Value"), say("Source")
    width = len(head) - (not any(row[-1] for row in rows))
    html = heading(say("Transitions")) + plain_table(head[:width], (r[:width] for r in rows))
    if time := study.times.get("unreliability"):
        html += tag("p", say("The mission time t is {time}.", time=context.live(time.name)))
    if len(entry.states) > MOST_DRAWN:
        listing = (
            (name, state.title, say("down") if state.is_down else say("up"))
            for name, state in entry.states.items()
        )
        html += heading(say("States"))
        html += plain_table((say("State"), say("Meaning"), say("Up or down")), listing)
    return html


def _inputs(study: MarkovStudy, context: Context) -> Html:
    names, times = [rate.name for rate in study.rates], [t.name for t in study.times.values()]
    if len(names) <= _MOST_WORKED_OUT:
        html = given_values([*names, *times], context)
    else:
        used = (name.name for rate in study.rates for name in tree.names(_written(rate, context)))
        legend = derivations.legend(dict.fromkeys(used), context)
        html = fragment(anchors(names), legend, given_values(times, context))
    is_figures = all(isinstance(_written(rate, context), Number) for rate in study.rates)
    return html if is_figures else heading(say("Derivation")) + html


def _equations(study: MarkovStudy, drawn: Sequence[int], context: Context) -> Html:
    graph, place, unlinked = study.graph, study.place, copy(context)
    unlinked.maths = MathML()  # P is no name of the case

    def probability(state: int, letter: str = "P") -> Name:
        return Name(letter, place, graph.states[state])

    lines = []
    for state in drawn:
        moves = list(zip(graph.edges, study.rates, strict=True))
        parts: list[Node] = [
            Product((_written(rate, context), probability(source)), ("*", "*"), place)
            for (source, target), rate in moves
            if target == state
        ]
        signs = ["+"] * len(parts)
        if out := tuple(_written(rate, context) for (source, _), rate in moves if source == state):
            leaving = Sum(out, ("+",) * len(out), place) if out[1:] else out[0]
            loss = Product((leaving, probability(state)), ("*", "*"), place)
            signs.append("-" if parts else "+")
            parts.append(loss if parts else Negation(loss, place))
        change = Sum(tuple(parts), tuple(signs), place) if parts else template("0", place)
        lines.append(Step(graph.states[state], probability(state, "P′"), "==", change))
    key = say(
        "P is the probability of a state, and P′ its change over time. At first, P of '{state}' "
        "is 1.",
        state=graph.states[0],
    )
    is_part = len(drawn) < len(graph.states)
    return fragment(
        heading(say("Equations")),
        remark(key),
        remark(say("Only the equations of the drawn states are shown.")) if is_part else None,
        _steps(lines, say("Kolmogorov's forward equations"), unlinked),
        (remark(words) for part, words in _EQUATIONS.items() if part in study.chains),
    )


def _steps(steps: Sequence[Step], title: str, context: Context) -> Html:
    return tag(
        "div", derivations.section(Derivation(tuple(steps)), context, title), class_="sc-calc"
    )


def _closed_formulas(study: MarkovStudy, context: Context) -> Html:
    html, too_long = Html(), []
    for part in (each for each in _RESULTS if each in study.chains):
        name, chain = study.name(part), study.chains[part]
        if not (len(chain) <= MOST_EXACT_STATES and _number(name, context)):
            continue
        rates = [_written(study.rates[index], context) for index in chain.transitions]
        rates += [_written(study.times[part], context)] if part in OVER_TIME else []
        combine = partial(closed_forms.formula, part, chain)
        if formula := combined_formula(name, rates, combine, context):
            html += _steps(
                [Step(say("Formula"), Name(name, study.place), "==", formula)],
                _RESULTS[part],
                context,
            )
        else:
            too_long.append(_SHORT[part])
    if too_long:
        html += remark(say("There is no short formula for {parts}.", parts=listed(too_long)))
    return heading(say("Closed formulas")) + html if html else html
