"""A fault tree as terms, so that margins, proofs and sampling can rerun it with other inputs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from safetycase.calc.graph import terms
from safetycase.calc.graph.terms import Term
from safetycase.calc.numbers.reals import ONE, ZERO
from safetycase.methods.fault_tree.laws import Course, Renewed, State
from safetycase.model.logic import (
    Constant,
    Exponential,
    FaultTree,
    Law,
    Momentary,
    Number,
    Numbers,
    Repairable,
    Tested,
)

if TYPE_CHECKING:
    from safetycase.methods.fault_tree.diagram import Diagram

_NEVER, _ALWAYS = Term(ZERO), Term(ONE)


def converted(numbers: Numbers, convert: Callable[[Number], Number]) -> Numbers:
    laws = {
        name: replace(law, **{f: convert(v) for f, v in vars(law).items() if v is not None})
        for name, law in numbers.laws.items()
    }
    return Numbers(laws, {name: convert(beta) for name, beta in numbers.betas.items()})


def states_of(tree: FaultTree, numbers: Numbers, names: Mapping[int, str]) -> dict[int, Course]:
    """`numbers` holds terms. Of a group's member it gives its own part, of a group the common."""
    group_of = tree.group_of
    states = {}
    for variable, name in names.items():
        if name in tree.groups:
            group = tree.groups[name]
            law = _largest([numbers.laws[member] for member in group.members])
            states[variable] = _part(law, numbers.betas[name], group.splits == "rate")
        elif name in group_of:
            share, group = _rest(numbers.betas[group_of[name]]), tree.groups[group_of[name]]
            states[variable] = _part(numbers.laws[name], share, group.splits == "rate")
        else:
            states[variable] = _state(numbers.laws[name])
    return states


def undepleted(tree: FaultTree, numbers: Numbers, names: Mapping[int, str]) -> dict[int, Course]:
    """The same, but an event without repair has the intensity that it starts its mission with."""
    new = {
        name: replace(law, mission_time=_NEVER) if isinstance(law, Exponential) else law
        for name, law in numbers.laws.items()
    }
    at_start = states_of(tree, replace(numbers, laws=new), names)
    return {
        variable: state._replace(intensity=at_start[variable].intensity)
        for variable, state in states_of(tree, numbers, names).items()
    }


def top_of(diagrams: Mapping[int, Diagram], states: Mapping[int, State], rate: bool) -> Term:
    """Node by node, in sums and products alone. The rate follows by the product rule."""
    known = dict(states)
    for module, diagram in diagrams.items():
        nodes = [State(_NEVER, _ALWAYS, _NEVER), State(_ALWAYS, _NEVER, _NEVER)]
        for variable, _, highs, lows in diagram.edges():
            nodes += [
                _node(known[variable], nodes[high], nodes[low], rate)
                for high, low in zip(highs, lows, strict=True)
            ]
        known[module] = top = nodes[diagram.root]
    result: Term = top.intensity if rate else top.probability
    return result


def _node(event: State, high: State, low: State, rate: bool) -> State:
    def either(given: Term, without: Term) -> Term:
        return _plus(_times(event.probability, given), _times(event.complement, without))

    intensity = None
    if rate:
        if high.probability is _ALWAYS:
            decisive = low.complement
        else:
            decisive = _plus(high.probability, _times(Term(-ONE), low.probability))
        intensity = _plus(_times(event.intensity, decisive), either(high.intensity, low.intensity))
    return State(
        either(high.probability, low.probability),
        either(high.complement, low.complement),
        intensity,
    )


def _plus(first: Term, second: Term) -> Term:
    if _NEVER in (first, second):
        return second if first is _NEVER else first
    return terms.total([first, second])


def _times(first: Term, second: Term) -> Term:
    """A `_rest` stays even beside a zero, since it guards the range of a probability."""
    if _ALWAYS in (first, second):
        return second if first is _ALWAYS else first
    if _NEVER in (first, second) and not (first.guards or second.guards):
        return _NEVER
    return terms.apply(terms.MULTIPLY, first, second)


def _rest(share: Term) -> Term:
    """1 − share, which has no value once a margin or a sample takes the share past 1."""
    rest = terms.total([Term(ONE), terms.negated(share)])
    rest.guard(share, terms.Bounds(0, 1), ONE)
    return rest


def _state(law: Law) -> Course:
    match law:
        case Momentary(frequency):
            return State(_NEVER, _ALWAYS, frequency)
        case Tested(rate, interval, first, share):
            lead = float(first.value % interval.value / interval.value) if first else 0.0
            part = float(share.value) if share else 1.0
            return Renewed(_times(rate, interval), interval, rate, lead, part)
        case Repairable(rate, down_time):
            exposure = _times(rate, down_time)
            up = terms.apply(terms.RECIPROCAL, terms.total([Term(ONE), exposure]))
            return State(_times(exposure, up), up, _times(rate, up))
        case Exponential(rate, mission_time):
            up = terms.apply(terms.EXP, terms.negated(_times(rate, mission_time)))
            return State(terms.total([Term(ONE), terms.negated(up)]), up, _times(rate, up))
    up = _rest(law.probability)
    only_enables = isinstance(law, Constant) or law.rate is None
    return State(law.probability, up, _NEVER if only_enables else _times(vars(law)["rate"], up))


def _part(law: Law, share: Term, splits_rate: bool) -> Course:
    if isinstance(law, Momentary):
        return _state(Momentary(_times(share, law.frequency)))
    if splits_rate and isinstance(law, Repairable | Exponential | Tested):
        return _state(replace(law, rate=_times(share, law.rate)))
    whole = _state(law)
    if isinstance(whole, Renewed):  # from a file, whose numbers never move
        return whole._replace(share=whole.share * float(share.value))
    probability = _times(share, whole.probability)
    return State(probability, _rest(probability), _times(share, whole.intensity))


def _largest(laws: list[Law]) -> Law:
    """Members have equal data. Where a margin or a sample parts them, the worst counts."""
    fields: dict[str, Any] = {
        field: terms.apply(terms.MAX, *(vars(law)[field] for law in laws))
        for field, value in vars(laws[0]).items()
        if value is not None
    }
    return replace(laws[0], **fields)
