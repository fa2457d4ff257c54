"""Open-PSA's numerical expressions, and the laws of events that they describe."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from safetycase.findings import Findings
from safetycase.model.logic import Computed, Constant, Exponential, Law, Tested
from safetycase.reading.open_psa.definitions import Definition, Definitions
from safetycase.reading.open_psa.elements import MOST_DEPTH, Element
from safetycase.reading.open_psa.lasting_tests import lasting_test
from safetycase.words import say

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands")  # those that need no conversion


def _exponential(rate: float, time: float) -> float:
    return -math.expm1(-rate * time)


def _repaired(initial: float, rate: float, repair: float, time: float) -> float:
    if initial > 1:
        raise ValueError
    both = rate + repair
    if both == 0:
        return initial
    return rate / both * _exponential(both, time) + initial * math.exp(-both * time)


def _tested_and_repaired(
    rate: float, repair: float, interval: float, first: float, time: float
) -> float:
    """It works, has failed unseen, or is in repair. A test leads from the second to the third."""
    import numpy as np
    from scipy.linalg import expm

    if time <= first:
        return _exponential(rate, time)
    flows = np.array([[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]])
    test = np.array([[1, 0, 0], [0, 0, 1], [0, 0, 1]])
    periods, rest = divmod(time - first, interval)
    with np.errstate(all="ignore"):
        cycles = np.linalg.matrix_power(test @ expm(flows * interval), int(periods))
        return float((expm(flows * first)[0] @ cycles @ test @ expm(flows * rest))[1:].sum())


def _tested(*numbers: float) -> float:
    if len(numbers) == 11:
        return lasting_test(*numbers)
    if len(numbers) == 5:
        return _tested_and_repaired(*numbers)
    rate, interval, first, time = numbers
    since_test = time if time <= first else math.fmod(time - first, interval) or interval
    return _exponential(rate, since_test)


def _weibull(scale: float, shape: float, start: float, time: float) -> float:
    return -math.expm1(-math.pow(max(time - start, 0) / scale, shape))


def _lognormal(*values: float) -> float:
    return values[0] if len(values) == 3 else math.exp(values[0] + values[1] ** 2 / 2)


def _histogram(*values: float) -> float:
    """The lower end, then the upper end and the weight of each bin."""
    ends, weights = [values[0], *values[1::2]], values[2::2]
    if min(weights) < 0 or any(low >= high for low, high in pairwise(ends)):
        raise ValueError
    middles = ((low + high) / 2 for low, high in pairwise(ends))
    return math.fsum(map(operator.mul, middles, weights)) / math.fsum(weights)


def _remainder(dividend: float, divisor: float) -> float:
    if not (dividend.is_integer() and divisor.is_integer()):
        raise ValueError
    return math.fmod(dividend, divisor)


# Each with the numbers of arguments it takes; none listed means one or more.
_Operations = dict[str, tuple[tuple[int, ...], Callable[..., float]]]
_LAWS: _Operations = {
    "exponential": ((2,), _exponential),
    "GLM": ((4,), _repaired),
    "periodic-test": ((4, 5, 11), _tested),
    "Weibull": ((4,), _weibull),
}
_DEVIATES: _Operations = {
    "uniform-deviate": ((2,), lambda low, high: (low + high) / 2),
    "normal-deviate": ((2,), lambda mean, _: mean),
    "lognormal-deviate": ((2, 3), _lognormal),
    "gamma-deviate": ((2,), lambda shape, scale: shape * scale),
    "histogram": ((), _histogram),
    "beta-deviate": ((2,), lambda alpha, beta: alpha / (alpha + beta)),
}
_OF_ONE = "exp log log10 sqrt ceil floor sin cos tan asin acos atan sinh cosh tanh"
_OPERATIONS: _Operations = {
    **_LAWS,
    **_DEVIATES,
    "neg": ((1,), lambda value: -value),
    "add": ((), lambda *values: math.fsum(values)),
    "sub": ((), lambda first, *others: math.fsum([first, *(-each for each in others)])),
    "mul": ((), lambda *values: math.prod(values)),
    "div": ((), lambda first, *others: first / math.prod(others)),
    "pi": ((0,), lambda: math.pi),
    "abs": ((1,), abs),
    **{name: ((1,), getattr(math, name)) for name in _OF_ONE.split()},
    "mod": ((2,), _remainder),
    "not": ((1,), operator.not_),
    "and": ((), lambda *values: all(values)),
    "or": ((), lambda *values: any(values)),
    "eq": ((2,), operator.eq),
    "df": ((2,), operator.ne),
    "lt": ((2,), operator.lt),
    "gt": ((2,), operator.gt),
    "leq": ((2,), operator.le),
    "geq": ((2,), operator.ge),
    "pow": ((2,), math.pow),
    "min": ((), lambda *values: min(values)),
    "max": ((), lambda *values: max(values)),
    "mean": ((), lambda *values: math.fsum(values) / len(values)),
}


class Value(NamedTuple):
    number: float
    law: Law  # what an event with this expression follows


def _constant(number: float) -> Value:
    return Value(number, Constant(number))


def scaled(law: Tested, factor: float) -> Tested:
    return replace(law, share=factor * (1 if law.share is None else law.share))


class Expressions:
    def __init__(
        self, definitions: Definitions, mission_time: float, found: Findings, means: bool = False
    ) -> None:
        self._means = means
        self._definitions = definitions
        self._mission_time = mission_time
        self._found = found
        self._parameters: dict[str, Value | None] = {}  # None while one is being worked out
        self._noted: set[str] = set()
        self._on_path: Callable[[Element], bool] | None = None

    def parameter(self, definition: Definition, depth: int = 0) -> Value:
        name, _, element, scope = definition
        _check_unit(element)
        if name not in self._parameters:
            self._parameters[name] = None
            self._parameters[name] = self.on_path(element.exactly(1)[0], None, scope, depth + 1)
        value = self._parameters[name]
        if value is None:
            raise element.invalid(f"parameter '{name}' depends on itself", "Break the cycle.")
        return value

    def value(self, element: Element, scope: tuple[str, ...], depth: int = 0) -> Value:
        if depth > MOST_DEPTH:
            raise element.too_large(f"expressions are nested more than {MOST_DEPTH} deep")
        if element.tag in ("ite", "switch"):
            return self._choice(element, scope, depth)
        if element.tag in _OPERATIONS:
            arguments = [self.value(child, scope, depth + 1) for child in _operands(element)]
            return self._apply(element, arguments)
        if element.tag in ("test-initiating-event", "test-functional-event"):
            element.exactly(0)
            if self._on_path is None:
                raise element.refused(
                    f"<{element.tag}> in a parameter or an event",
                    "Each has one value for all paths. Test in the event tree's <if>.",
                )
            return _constant(float(self._on_path(element)))
        leaves = ("float", "int", "bool", "parameter", "system-mission-time")
        if element.tag not in leaves:
            raise element.unsupported([*leaves, *_OPERATIONS, "ite", "switch"])
        element.exactly(0)
        _check_unit(element)
        if element.tag == "parameter":
            return self.parameter(self._definitions.find(element, scope), depth)
        if element.tag == "system-mission-time":
            return Value(self._mission_time, Computed(self._mission_time, None))
        if element.tag == "bool":
            return _constant(float(element.truth()))
        text = element["value"]
        if len(text) > 400 or not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            raise element.invalid(f"'{text[:40]}' is not a number", "Write it like 1.5e-6.")
        return _constant(float(text))

    def on_path(
        self,
        element: Element,
        holds: Callable[[Element], bool] | None,
        scope: tuple[str, ...] = (),
        depth: int = 0,
    ) -> Value:
        """`holds` answers the tests of an event tree's state."""
        outer, self._on_path = self._on_path, holds
        try:
            return self.value(element, scope, depth)
        finally:
            self._on_path = outer

    def _choice(self, element: Element, scope: tuple[str, ...], depth: int) -> Value:
        """The value after the first condition that holds, or else the last."""
        parts, is_timed = _operands(element), False
        for condition, part in zip(parts[::2], parts[1::2], strict=False):
            holds = self.value(condition, scope, depth + 1)
            is_timed |= not isinstance(holds.law, Constant)
            if holds.number:
                chosen = self.value(part, scope, depth + 1)
                break
        else:
            chosen = self.value(parts[-1], scope, depth + 1)
        if is_timed and self._means:
            raise element.unsupported(what=f"a mean over time of this <{element.tag}>")
        return Value(chosen.number, Computed(chosen.number, None)) if is_timed else chosen

    def _apply(self, element: Element, arguments: list[Value]) -> Value:
        tag = element.tag
        counts, operation = _OPERATIONS[tag]
        is_lasting = tag == "periodic-test" and len(arguments) == 11
        if is_lasting and arguments[9].number:
            raise element.refused(
                "<periodic-test> with a probability of a bad restart",
                "The format applies it after each test, and SCRAM only after a repair. "
                "Use a Markov model.",
            )
        element.exactly(*counts or (len(element.children) or 1,))
        numbers = [argument.number for argument in arguments]
        try:
            number = math.nan if tag in _LAWS and min(numbers) < 0 else float(operation(*numbers))
        except (ArithmeticError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            shown = ", ".join(f"{each:g}" for each in numbers)
            raise element.invalid(f"<{tag}> has no value for {shown}", "Check its arguments.")
        timed = [not isinstance(argument.law, Constant) for argument in arguments]
        if self._means and (law := self._averaged(element, arguments, timed)):
            return Value(number, law)
        self._note(element)
        if tag in _LAWS and not any(timed[:-1]):
            if tag == "exponential":
                return Value(number, Exponential(*numbers))
            rates = {"GLM": numbers[1], "periodic-test": numbers[0]}
            return Value(number, Computed(number, None if is_lasting else rates.get(tag)))
        return Value(number, Computed(number, None)) if any(timed) else _constant(number)

    def _averaged(self, element: Element, arguments: list[Value], timed: list[bool]) -> Law | None:
        """A periodic test at the mission time, or a share of one."""
        tests = [each.law for each in arguments if isinstance(each.law, Tested)]
        if tests and element.tag == "mul" and sum(timed) == 1:
            factors = [each.number for each in arguments if isinstance(each.law, Constant)]
            return scaled(tests[0], math.prod(factors))
        if not (tests or (element.tag == "periodic-test" and any(timed))):
            return None
        *numbers, time = (each.number for each in arguments)
        if tests or timed != [False, False, False, True] or time != self._mission_time:
            raise element.unsupported(
                ["<periodic-test> with 4 arguments at the mission time, and <mul> of one"],
                f"a mean over time of this <{element.tag}>",
            )
        if not numbers[1]:
            raise element.invalid("the interval of <periodic-test> is 0", "Check its arguments.")
        return Tested(*numbers)

    def _note(self, element: Element) -> None:
        """Says once, for each construct, which of its possible readings is taken."""
        if element.tag in self._noted:
            return
        self._noted.add(element.tag)
        if element.tag in _DEVIATES:
            message = say("each <{element}> is taken at its mean", element=element.tag)
            self._found.note("open-psa-mean", message, element.place, "Its spread is not used.")
        elif element.tag == "periodic-test":
            message = say(
                "each <{element}> is taken at one instant, not averaged over its interval",
                element=element.tag,
            )
            hint = (
                "Just after a test the probability is near 0. Give the tree 'periodic_tests: mean'."
            )
            self._found.note("open-psa-instant", message, element.place, hint)


def _operands(element: Element) -> list[Element]:
    """With the two parts of each <case> or <bin> in its place."""
    if element.tag == "ite":
        return element.exactly(3)
    wrapper = {"switch": "case", "histogram": "bin"}.get(element.tag)
    if not wrapper:
        return element.children
    wrapped = element.children[:-1] if wrapper == "case" else element.children[1:]
    if not element.children or any(each.tag != wrapper for each in wrapped):
        raise element.invalid(f"<{element.tag}> takes one expression, and otherwise <{wrapper}>s")
    parts = [part for each in wrapped for part in each.exactly(2)]
    return [*parts, element.children[-1]] if wrapper == "case" else [element.children[0], *parts]


def _check_unit(element: Element) -> None:
    unit = element.attributes.get("unit", "float")
    if unit not in _UNITS:
        hint = "Tools differ on whether to convert it. Write the value in hours, or in hours-1."
        raise element.refused(f"the unit '{unit}'", hint)
