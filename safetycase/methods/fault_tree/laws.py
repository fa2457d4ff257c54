"""From the laws of events to their probabilities and intensities."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from safetycase.findings import Place, Refusal
from safetycase.model.logic import (
    Computed,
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

MOST_EXPOSURE = 1000  # λT of a tested event, which the work of a mean grows with


class State(NamedTuple):
    probability: Number
    complement: Number  # kept apart, since 1 − q loses its digits where q is nearly 1
    intensity: Number  # λ(1 − q); 0 for an event that only enables


class Renewed(NamedTuple):
    """An event whose state follows the time since its last test."""

    exposure: Number  # λT
    interval: Number
    intensity: Number  # λ, as it is just after a test
    lead: Number = 0.0  # the time of its first test, as a share of the interval
    share: Number = 1.0  # of its probability, which is all that counts


Course: TypeAlias = State | Renewed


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


def course_of(law: Law) -> Course:
    if not isinstance(law, Tested):
        return state_of(law)
    interval, share = law.test_interval, 1.0 if law.share is None else law.share
    lead = law.first_test % interval / interval if law.first_test else 0.0
    return Renewed(law.rate * interval, interval, law.rate, lead, share)


def state_of(law: Law) -> State:
    """Of a tested event its own means, which must not be multiplied with those of others."""
    match law:
        case Momentary(frequency):
            return State(0, 1, frequency)
        case Tested(rate, interval, _, given):
            x, share = rate * interval, 1 if given is None else given
            working = -math.expm1(-x) / x if x else 1
            series = -math.fsum((-x) ** n / math.factorial(n + 1) for n in range(1, 12))
            failed = series if x < 0.1 else 1 - working
            return State(share * failed, 1 - share + share * working, share * rate * working)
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
        case Momentary():
            return state_of(law)
        case Repairable(rate, time) | Exponential(rate, time) | Tested(rate, time):
            return State(rate * time, 1, rate)
        case Computed(probability, rate) if rate is not None:
            return State(probability, 1, rate)
    return State(law.probability, 1, 0)


def _part(law: Law, share: Number, splits_rate: bool) -> Law:
    if splits_rate and isinstance(law, Repairable | Exponential | Tested):
        return replace(law, rate=law.rate * share)
    if isinstance(law, Tested):
        return replace(law, share=share * (1 if law.share is None else law.share))
    if isinstance(law, Momentary):
        return Momentary(law.frequency * share)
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
            is_share=field in ("probability", "share"),
        )
        for field, value in vars(law).items()
        if value is not None
    }
    law = replace(law, **values)
    if isinstance(law, Repairable):
        what = f"the rate times the down time of event '{name}'"
        checked(law.rate * law.down_time, what, tree.events[name].place, is_share=False)
    if isinstance(law, Tested) and law.rate * law.test_interval > MOST_EXPOSURE:
        message = f"the rate times the test interval of event '{name}' is above {MOST_EXPOSURE}"
        hint = "It is then as good as always there. Check the units, or give it 'probability: 1'."
        raise Refusal("event-out-of-range", message, tree.events[name].place, hint)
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
