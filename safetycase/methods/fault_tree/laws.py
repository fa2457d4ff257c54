"""From the laws of events to their probabilities and intensities."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from safetycase.findings import Place, Refusal
from safetycase.model.logic import (
    Computed,
    Constant,
    Exponential,
    FaultTree,
    Law,
    Number,
    Numbers,
    Repairable,
)


class State(NamedTuple):
    probability: Number
    complement: Number  # kept apart, since 1 − q loses its digits where q is nearly 1
    intensity: Number  # λ(1 − q); 0 for an event that only enables


def law_of(tree: FaultTree, numbers: Numbers, name: str) -> Law:
    """The law of a basic event as given or, for a group, the law that its members share."""
    if name in tree.groups:
        return law_of(tree, numbers, tree.groups[name].members[0])
    if name not in numbers.laws:
        hint = "Give it a probability, or a rate with a down time or a mission time."
        raise Refusal("event-no-data", f"event '{name}' has no data", tree.events[name].place, hint)
    return numbers.laws[name]


def split_laws(tree: FaultTree, numbers: Numbers, names: Iterable[str]) -> dict[str, Law]:
    """Checked laws for the names: of a group's member its own part, of a group the common part."""
    group_of = {**tree.group_of, **{name: name for name in tree.groups}}
    laws = {}
    for name in names:
        if name in group_of:
            group = group_of[name]
            beta = _checked_beta(tree, numbers, group)
            share = beta if name == group else 1 - beta
            law = _checked_law(tree, numbers, tree.groups[group].members[0])
            laws[name] = _part(law, share, tree.groups[group].splits == "rate")
        else:
            laws[name] = _checked_law(tree, numbers, name)
    return laws


def state_of(law: Law) -> State:
    match law:
        case Constant(probability) | Computed(probability, None):
            return State(probability, 1 - probability, 0)
        case Repairable(rate, down_time):
            complement = 1 / (1 + rate * down_time)
            return State(rate * down_time * complement, complement, rate * complement)
        case Exponential(rate, mission_time):
            complement = math.exp(-rate * mission_time)
            return State(-math.expm1(-rate * mission_time), complement, rate * complement)
    return State(law.probability, 1 - law.probability, law.rate * (1 - law.probability))


def cautious_state_of(law: Law) -> State:
    """The first-order figures that assessors know: λT for the probability, λ for the intensity."""
    match law:
        case Repairable(rate, time) | Exponential(rate, time):
            return State(rate * time, 1, rate)
        case Computed(probability, rate) if rate is not None:
            return State(probability, 1, rate)
    return State(law.probability, 1, 0)


def _part(law: Law, share: Number, splits_rate: bool) -> Law:
    if splits_rate and isinstance(law, Repairable | Exponential):
        return replace(law, rate=law.rate * share)
    whole = state_of(law)
    probability = share * whole.probability
    if isinstance(law, Constant):
        return Constant(probability)
    if law.rate is None:
        return Computed(probability, None)
    # The rate that gives the part its share of the intensity. A certain part has no intensity.
    complement = 1 - probability
    return Computed(probability, share * whole.intensity / (complement or 1))


def _checked_law(tree: FaultTree, numbers: Numbers, name: str) -> Law:
    law = law_of(tree, numbers, name)
    values: dict[str, Number] = {
        field: checked(
            value,
            f"the {field.replace('_', ' ')} of event '{name}'",
            tree.events[name].place,
            is_share=field == "probability",
        )
        for field, value in vars(law).items()
        if value is not None
    }
    law = replace(law, **values)
    if isinstance(law, Repairable):
        what = f"the rate times the down time of event '{name}'"
        checked(law.rate * law.down_time, what, tree.events[name].place, is_share=False)
    return law


def _checked_beta(tree: FaultTree, numbers: Numbers, name: str) -> Number:
    group = tree.groups[name]
    if name not in numbers.betas:
        message = f"common-cause group '{name}' has no beta factor"
        raise Refusal("event-no-data", message, group.place, "Give it one, from 0 to 1.")
    first, *others = (_checked_law(tree, numbers, member) for member in group.members)
    for member, law in zip(group.members[1:], others, strict=True):
        if law != first:
            raise _unlike(tree, name, member)
    return checked(numbers.betas[name], f"the beta factor of '{name}'", group.place, is_share=True)


def require_like_kinds(tree: FaultTree, numbers: Numbers, names: Iterable[str]) -> None:
    """What can be checked of the named events and groups while their values are not known."""
    for name in names:
        kind = type(law_of(tree, numbers, name))
        for member in tree.groups[name].members if name in tree.groups else ():
            if type(law_of(tree, numbers, member)) is not kind:
                raise _unlike(tree, name, member)


def _unlike(tree: FaultTree, name: str, member: str) -> Refusal:
    return Refusal(
        "common-cause-unlike",
        f"'{tree.groups[name].members[0]}' and '{member}' of common-cause group '{name}' have "
        "different data, so it is not clear what the beta factor is a share of",
        tree.groups[name].place,
        "Give the members the same data, or write the common cause as an event of its own.",
    )


def checked(given: Number, what: str, place: Place, is_share: bool) -> float:
    """The number, if it is finite, not negative and, for a share, at most 1."""
    number = float(given)
    if 0 <= number <= 1 or (not is_share and 0 <= number < math.inf):
        return number
    hint = "It must be from 0 to 1." if is_share else "It must be finite and not negative."
    shown = f"{number:.12g}" if math.isfinite(number) else "out of range"
    raise Refusal("event-out-of-range", f"{what} is {shown}", place, hint)
