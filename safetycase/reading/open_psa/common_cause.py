"""Common-cause groups. Beta-factor groups stay groups; other models become gates and events."""

from __future__ import annotations

import math
from itertools import combinations

from safetycase.model.logic import BasicEvent, BetaGroup, Computed, Constant, Gate, Tested
from safetycase.reading.open_psa.definitions import Definition, members_of
from safetycase.reading.open_psa.elements import Element
from safetycase.reading.open_psa.expressions import scaled
from safetycase.reading.open_psa.logic import Logic
from safetycase.words import numeral, say

_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
_PARTS = ("members", "distribution", "factor", "factors")
_MOST_MEMBERS = 8  # each subset of them becomes an event
_ROUNDED = 0.01  # by how much printed alpha factors may miss their sum


def add_group(logic: Logic, definition: Definition) -> None:
    name, _, element, scope = definition
    model = element["model"]
    if model not in _MODELS:
        raise element.unsupported(_MODELS, f"the common-cause model '{model}'")
    for part in element.children:
        if part.tag not in _PARTS:
            raise part.unsupported(_PARTS)
    members = {logic.definitions.find(each, scope).name: each for each in members_of(element)}
    distributions = [part for part in element.children if part.tag == "distribution"]
    if len(distributions) != 1 or len(members) < 2:
        raise element.invalid(f"group '{name}' needs one <distribution> and two members or more")
    total = logic.expressions.value(distributions[0].exactly(1)[0], scope)
    if not 0 <= total.number <= 1:
        raise distributions[0].invalid(f"{total.number:g} is not a probability")
    size = len(members)
    first_level = {"beta-factor": 2, "MGL": 2}.get(model, 1)
    factors = _factors(logic, definition, range(first_level, size + 1))

    if model == "beta-factor":
        name = logic.fresh_name(name, numbered=False)
        logic.groups[name] = BetaGroup(tuple(members), element.place, "probability", element.label)
        logic.betas[name] = factors[0]
        for member, written in members.items():
            logic.events[member] = BasicEvent(written.place)
            logic.laws[member] = total.law
        return
    if size > _MOST_MEMBERS:
        raise element.too_large(f"a group of model {model} has at most {_MOST_MEMBERS} members")
    causes: dict[str, list[str]] = {member: [] for member in members}
    for count, share in enumerate(_shares(logic, element, factors, size), start=1):
        for failing in combinations(members, count):
            cause = logic.fresh_name(f"{name}[{','.join(failing)}]", numbered=False)
            logic.events[cause] = BasicEvent(element.place, element.label)
            probability = share * total.number
            timed = not isinstance(total.law, Constant)
            logic.laws[cause] = Computed(probability, None) if timed else Constant(probability)
            if isinstance(total.law, Tested):
                logic.laws[cause] = scaled(total.law, share)
            for member in failing:
                causes[member].append(cause)
    for member, written in members.items():
        logic.gates[member] = Gate("or", tuple(causes[member]), written.place)


def _factors(logic: Logic, group: Definition, levels: range) -> list[float]:
    """Levels above the last one given are 0. The one beta factor may name any level."""
    written = [part for part in group.element.children if part.tag == "factor"]
    written += [each for p in group.element.children if p.tag == "factors" for each in p.children]
    by_level: dict[int, float] = {}
    level = levels.start - 1
    for factor in written:
        if factor.tag != "factor":
            raise factor.unsupported(["factor"])
        level = factor.whole_number("level") if "level" in factor.attributes else level + 1
        by_level[level] = logic.expressions.value(factor.exactly(1)[0], group.scope).number
        if not 0 <= by_level[level] <= 1:
            raise factor.invalid(f"the factor {by_level[level]:g} is not from 0 to 1")
    if group.element["model"] == "beta-factor":
        if len(written) != 1 or level not in levels:
            wanted = f"one factor, for a level from 2 to {levels[-1]}"
            raise group.element.invalid(f"group '{group.name}' needs {wanted}")
        return [by_level[level]]
    given = levels[: max(len(written), 1)]
    if len(written) != len(given) or sorted(by_level) != list(given):
        wanted = ", ".join(map(str, given))
        raise group.element.invalid(f"group '{group.name}' needs one factor for level {wanted}")
    return [by_level.get(each, 0.0) for each in levels]


def _shares(logic: Logic, group: Element, factors: list[float], size: int) -> list[float]:
    """For 1, 2, … members: the share of the distribution in which just those given fail."""
    ways = [math.comb(size - 1, others) for others in range(size)]
    if group["model"] == "MGL":
        onward = [*factors, 0.0]
        return [math.prod(factors[:k]) * (1 - onward[k]) / ways[k] for k in range(size)]
    total, is_phi = sum(factors), group["model"] == "phi-factor"
    if not total or (is_phi and abs(total - 1) > 1e-4):
        raise group.invalid(f"the factors add up to {total:g}, not 1", "Correct them.")
    if is_phi:
        return factors
    if abs(total - 1) > _ROUNDED:
        message = say(
            "the alpha factors add up to {total}, and are scaled to 1", total=numeral(f"{total:g}")
        )
        logic.found.warning("open-psa-factors", message, group.place, "Check them.")
    weighted = [count * alpha for count, alpha in enumerate(factors, start=1)]
    return [weighted[k] / sum(weighted) / ways[k] for k in range(size)]
