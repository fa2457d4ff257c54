"""Written fault trees, gate by gate and with no decision diagram.

Gates combine their inputs as independent. That is exact once each event that is reached on
several paths is fixed, so the tree is worked out for every state of those events.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
from graphlib import TopologicalSorter
from itertools import combinations, product
from math import comb, prod
from typing import Any, NamedTuple

from mpmath import MPContext
from sympy import Integer, exp

from safetycase.audit.expressions.algebra import symbols_in
from safetycase.audit.expressions.time_means import mean_of_floats, precise_mean
from safetycase.audit.numbers import precise
from safetycase.audit.numbers.amounts import PER_HOUR, Amount, Expression
from safetycase.audit.numbers.specials import Largest, special
from safetycase.audit.report import NotCovered, Work
from safetycase.model.text import Text
from safetycase.model.trees import EventEntry, FaultTreeEntry

_RATES = ("rate", "undepleted rate")
PARTS = ("probability", "standing probability", "lasting probability", "cut sets", *_RATES)
_MOST_STEPS = 100_000
_KNOWN_FIELDS = {
    *("title", "source", "assumption", "house", "probability", "frequency"),
    *("rate", "down_time", "mission_time", "test_interval"),
}

_mp = MPContext()
_mp.dps = 100


class State(NamedTuple):
    """Of any kind of number, or of expressions."""

    failed: Any
    working: Any
    rate: Any


class Tested(NamedTuple):
    rate: Expression
    interval: Expression


class Gate(NamedTuple):
    kind: str  # "at least", "not" or "xor"
    inputs: tuple[Any, ...]
    needed: int = 0


_NEVER, _ALWAYS = State(0, 1, 0), State(1, 0, 0)


def _either(event: State, given: State, without: State) -> State:
    if given is without:
        return given
    decisive = without.working if given is _ALWAYS else given.failed - without.failed
    failed, working, rate = (
        event.failed * a + event.working * b for a, b in zip(given, without, strict=True)
    )
    return State(failed, working, rate + event.rate * decisive)


def _negated(state: State) -> State:
    return State(state.working, state.failed, -state.rate)


def _output(gate: Gate, inputs: list[State]) -> State:
    if gate.kind == "not":
        return _negated(inputs[0])
    if gate.kind == "xor":
        return _either(inputs[0], _negated(inputs[1]), inputs[1])
    at_least = [_ALWAYS] + [_NEVER] * gate.needed  # of the inputs so far
    for seen, state in enumerate(inputs, 1):
        fewest = max(1, gate.needed - len(inputs) + seen)
        for count in range(min(seen, gate.needed), fewest - 1, -1):
            at_least[count] = _either(state, at_least[count - 1], at_least[count])
    return at_least[-1]


class Tree:
    """A member of a common cause is the OR of its own part, `(name, "own")`, and that cause."""

    def __init__(self, entry: FaultTreeEntry) -> None:
        if entry.file:
            raise NotCovered("the tree stands in an Open-PSA file")
        self.entry, self.top = entry, str(entry.top)
        gates: dict[Any, Gate] = {}
        for name, gate in entry.gates.items():
            inputs = gate.and_ or gate.or_ or gate.of or gate.xor or gate.not_ or ()
            inputs = tuple(dict.fromkeys(inputs))
            needed = len(inputs) if gate.and_ else int(gate.at_least or 1)
            kind = "xor" if gate.xor else "not" if gate.not_ else "at least"
            gates[name] = Gate(kind, inputs, needed)
        self._cause_of = {m: name for name, c in entry.common_causes.items() for m in c.members}
        for member, cause in self._cause_of.items():
            gates[member] = Gate("at least", ((member, "own"), cause), 1)
        paths = Counter({self.top: 1})
        order = list(TopologicalSorter({n: g.inputs for n, g in gates.items()}).static_order())
        for name in reversed(order):
            for each in gates[name].inputs if name in gates else ():
                paths[each] = min(2, paths[each] + paths[name])
        self.gates = {name: gates[name] for name in order if paths[name] and name in gates}
        self.houses = {n: e.house == "true" for n, e in entry.events.items() if e.house}
        self.events = [n for n in order if paths[n] and n not in gates and n not in self.houses]
        self._repeated = [name for name in self.events if paths[name] > 1]
        self.steps = 2 ** len(self._repeated) * sum(
            len(g.inputs) * min(g.needed or 1, len(g.inputs) - g.needed + 1)
            for g in self.gates.values()
        )

    def result(
        self,
        part: str,
        datum: Callable[[str], Expression],
        written_out: bool,
        known: Container[Expression] = (),
    ) -> Amount:
        """`datum` gives a name such as `tree.event.rate`. A symbol that is `known` has a value."""
        if part == "cut sets":
            return Amount(Integer(len(self._cut_sets())))
        if self.steps > _MOST_STEPS:
            raise NotCovered("the tree is too large, or repeats too many events")
        laws = {name: self._state(name, datum, part) for name in self.events}
        states = [law for law in laws.values() if isinstance(law, State)]
        numbers = [Integer(0) + number for state in states for number in state]
        if len(states) < len(laws):
            if written_out:
                raise NotCovered("a mean over time has no short formula")
            mean = self._mean(laws, numbers, part in _RATES, known)
            return Amount(mean, PER_HOUR) if part in _RATES else Amount(mean)

        def top(*given: Any) -> Any:
            events = {name: State(*given[3 * n : 3 * n + 3]) for n, name in enumerate(self.events)}
            state = self._top(events, len(self._repeated))
            return state.rate if part in _RATES else state.failed

        def exact(*given: Any) -> Any:
            return precise.from_mp(_mp.mpf(top(*(precise.to_mp(each, _mp) for each in given))))

        if written_out or not numbers:
            expression = Integer(0) + top(*numbers)
        else:
            expression = special("tree", exact, top, 5 * self.steps, is_approximate=True)(*numbers)
        return Amount(expression, PER_HOUR) if part in _RATES else Amount(expression)

    def _mean(
        self,
        laws: Mapping[Any, State | Tested],
        numbers: Sequence[Expression],
        is_rate: bool,
        known: Container[Expression],
    ) -> Expression:
        tested = {name: law for name, law in laws.items() if isinstance(law, Tested)}
        steady = [name for name in laws if name not in tested]
        rates, intervals = zip(*tested.values(), strict=True)
        if any(s not in known for each in intervals for s in symbols_in(each / intervals[0])):
            raise NotCovered("the ratio of its test intervals rests on an unknown")

        def top(working: Sequence[Any], given: Sequence[Any]) -> Any:
            events = {name: State(*given[3 * n : 3 * n + 3]) for n, name in enumerate(steady)}
            for name, up, rate in zip(tested, working, given[len(numbers) :], strict=True):
                events[name] = State(1 - up, up, rate * up)
            state = self._top(events, len(self._repeated))
            return state.rate if is_rate else state.failed

        exact = partial(precise_mean, top, len(tested), self.steps)
        floats = partial(mean_of_floats, top, len(tested))
        mean = special("mean_over_time", exact, floats, 100 * self.steps, is_approximate=True)
        return mean(*(prod(law) for law in tested.values()), *intervals, *numbers, *rates)

    def _top(self, events: Mapping[Any, State], unfixed: int) -> State:
        if unfixed:
            name = self._repeated[unfixed - 1]
            given, without = (
                self._top({**events, name: s}, unfixed - 1) for s in (_ALWAYS, _NEVER)
            )
            return _either(events[name], given, without)
        states = {**events, **{n: _ALWAYS if on else _NEVER for n, on in self.houses.items()}}
        for name, gate in self.gates.items():
            states[name] = _output(gate, [states[each] for each in gate.inputs])
        return states[self.top]

    def _state(self, name: Any, datum: Callable[[str], Expression], part: str) -> State | Tested:
        entry = self.entry
        members: tuple[Text, ...] = (name,)
        share = Integer(1)
        if name in entry.common_causes:
            members, share = entry.common_causes[name].members, datum(f"{entry.id}.{name}.beta")
        elif isinstance(name, tuple):
            members, share = name[:1], 1 - datum(f"{entry.id}.{self._cause_of[name[0]]}.beta")

        def largest(field: str) -> Expression:
            values = dict.fromkeys(datum(f"{entry.id}.{member}.{field}") for member in members)
            return Largest(*values) if len(values) > 1 else next(iter(values))

        event = _understood(entry.events[members[0]])
        if event.probability:
            probability = share * largest("probability")
            return State(probability, 1 - probability, 0)
        if part == "standing probability":
            return _NEVER
        if event.frequency:
            return State(0, 1, share * largest("frequency"))
        rate = share * largest("rate")
        if event.test_interval:
            return Tested(rate, largest("test_interval"))
        if event.down_time:
            exposure = rate * largest("down_time")
            return State(exposure / (1 + exposure), 1 / (1 + exposure), rate / (1 + exposure))
        working = exp(-rate * largest("mission_time"))
        return State(1 - working, working, rate if part == "undepleted rate" else rate * working)

    def _cut_sets(self) -> list[frozenset[Any]]:
        work = Work(20 * _MOST_STEPS)
        sets = {name: [frozenset([name])] for name in self.events}
        sets |= {name: [frozenset()] * on for name, on in self.houses.items()}
        for name, gate in self.gates.items():
            if gate.kind != "at least":
                raise NotCovered("the tree has a NOT or XOR gate")
            work.spend(comb(len(gate.inputs), gate.needed) * gate.needed)
            found: set[frozenset[Any]] = set()
            for chosen in combinations([sets[each] for each in gate.inputs], gate.needed):
                work.spend(prod(map(len, chosen)) * gate.needed)
                found.update(frozenset().union(*parts) for parts in product(*chosen))
            work.spend(len(found) ** 2 // 10)
            sets[name] = [each for each in found if not any(other < each for other in found)]
        return sets[self.top]


def _understood(event: EventEntry) -> EventEntry:
    if other := {field for field, given in event if given} - _KNOWN_FIELDS:
        raise NotCovered(f"it has no law for an event with '{min(other)}'")
    return event
