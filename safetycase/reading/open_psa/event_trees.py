"""Event trees. Named branches, rules and linked trees are written out where they are used."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from safetycase.findings import Refusal, did_you_mean
from safetycase.model.logic import Branch, Condition, Factor, Fork, SetHouse, Step
from safetycase.reading.open_psa.elements import MOST_DEPTH, Element
from safetycase.reading.open_psa.logic import Logic, constant_of

_PARTS = ("define-functional-event", "define-sequence", "define-branch", "initial-state")
_INSTRUCTIONS = ("collect-expression", "collect-formula", "set-house-event", "rule", "block", "if")
_MOST_STEPS = 100_000  # branches that use branches can multiply without bound


class _Tree:
    def __init__(self, element: Element) -> None:
        self.name = element.name
        self.parts: dict[str, dict[str, Element]] = {tag: {} for tag in _PARTS}
        self.shown: dict[Element, str] = {}  # the names of its barriers and sequences in the whole
        for part in element.children:
            if part.tag not in _PARTS:
                raise part.unsupported(_PARTS)
            name = part.tag if part.tag == "initial-state" else part.name
            if self.parts[part.tag].setdefault(name, part) is not part:
                raise part.invalid(f"'{name}' is given twice", "Remove or rename one of the two.")
            if part.tag == "define-functional-event":
                part.exactly(0)
        if not self.parts["initial-state"]:
            raise element.invalid(f"event tree '{self.name}' has no <initial-state>")
        self.start = self.parts["initial-state"]["initial-state"]
        self.columns = {name: n for n, name in enumerate(self.parts["define-functional-event"])}

    def part(self, tag: str, name: str, reference: Element) -> Element:
        if name not in self.parts[tag]:
            message = f"'{name}' has no <{tag}> in event tree '{self.name}'"
            hint = did_you_mean(name, self.parts[tag], "Define it there.")
            raise Refusal("open-psa-undefined", message, reference.place, hint)
        return self.parts[tag][name]


class _Path(NamedTuple):
    tree: _Tree
    states: tuple[tuple[str, str], ...] = ()  # each of that tree's barriers met, with its state


class EventTreeReader:
    def __init__(self, logic: Logic, element: Element, initiators: Sequence[str] = ()) -> None:
        self._logic = logic
        self._element = element
        self._initiators = initiators
        self._steps_taken = 0
        self._read: dict[tuple[Element, float | None], Step] = {}
        self._leading_on: set[str] = set()
        self._reached: set[str] = set()
        self.trees: dict[str, _Tree] = {}
        self.barriers: dict[str, str] = {}
        self.sequences: dict[str, str] = {}

    def root(self) -> Branch:
        """Also fills `barriers` and `sequences`."""
        tree = self._tree(self._element, 0)
        root = self._branch(tree.start, "", _Path(tree), 0)
        # A link is no outcome, and would otherwise be given a probability of 0.
        for name in self._leading_on - self._reached:
            del self.sequences[name]
        return root

    def _tree(self, element: Element, depth: int) -> _Tree:
        if element.name in self.trees:
            return self.trees[element.name]
        tree = self.trees[element.name] = _Tree(element)
        for tag, titles in zip(_PARTS, (self.barriers, self.sequences), strict=False):
            for name, part in tree.parts[tag].items():
                # No imported name holds a space.
                tree.shown[part] = f"{tree.name} {name}" if name in titles else name
                titles[tree.shown[part]] = part.label
        # What no path uses is read too, so that nothing unsupported goes unnoticed.
        reached = set(self._reached)
        for sequence in tree.parts["define-sequence"].values():
            self._end(sequence, _Path(tree), depth)
        for branch in tree.parts["define-branch"].values():
            self._branch(branch, "", _Path(tree), depth)
        self._reached = reached
        return tree

    def _count(self, element: Element, depth: int) -> None:
        self._steps_taken += 1
        if depth > MOST_DEPTH:
            message = f"branches, rules or links refer to themselves, or are over {MOST_DEPTH} deep"
            raise element.too_large(message)
        if self._steps_taken > _MOST_STEPS:
            raise element.too_large(f"the event tree has more than {_MOST_STEPS:,} steps")

    def _branch(self, element: Element, state: str, path: _Path, depth: int) -> Branch:
        self._count(element, depth)
        ends = ("fork", "sequence", "branch")
        if not element.children or element.children[-1].tag not in ends:
            tuple(map(partial(self._step, path), self._taken(element.children, path, depth)))
            raise element.invalid(f"<{element.tag}> must end in <fork>, <sequence> or <branch>")
        *instructions, end = element.children
        steps = tuple(self._step(path, each) for each in self._taken(instructions, path, depth))
        if end.tag == "fork":
            return Branch(state, steps, self._fork(end, path, depth), element.place)
        end.exactly(0)
        target = path.tree.part(f"define-{end.tag}", end.name, end)
        if end.tag == "sequence":
            rest = self._end(target, path, depth)
            return Branch(state, steps + rest.steps, rest.end, end.place)
        rest = self._branch(target, state, path, depth + 1)
        return Branch(state, steps + rest.steps, rest.end, element.place)

    def _end(self, sequence: Element, path: _Path, depth: int) -> Branch:
        taken, name = list(self._taken(sequence.children, path, depth)), path.tree.shown[sequence]
        link = taken.pop() if taken and taken[-1].tag == "event-tree" else None
        steps = tuple(self._step(path, each) for each in taken)
        if link is None:
            self._reached.add(name)
            return Branch("", steps, name, sequence.place)
        link.exactly(0)
        self._count(link, depth)
        self._leading_on.add(name)
        tree = self._tree(self._logic.definitions.find(link, ()).element, depth + 1)
        rest = self._branch(tree.start, "", _Path(tree), depth + 1)
        return Branch("", steps + rest.steps, rest.end, sequence.place)

    def _fork(self, element: Element, path: _Path, depth: int) -> Fork:
        barrier, tree = element["functional-event"], path.tree
        shown = tree.shown[tree.part("define-functional-event", barrier, element)]
        if path.states and tree.columns[barrier] <= tree.columns[path.states[-1][0]]:
            hint = "Fork on each functional event at most once, in the order of their definitions."
            raise element.invalid(f"the fork on '{barrier}' is out of order", hint)
        branches: dict[str, Branch] = {}
        for each in element.children:
            if each.tag != "path":
                raise each.unsupported(["path"])
            if (state := each["state"]) in branches:
                raise each.invalid(f"the state '{state}' is given twice")
            further = _Path(tree, (*path.states, (barrier, state)))
            branches[state] = self._branch(each, state, further, depth + 1)
        if not branches:
            raise element.invalid(f"the fork on '{barrier}' has no <path>")
        return Fork(shown, tuple(branches.values()))

    def _taken(self, instructions: list[Element], path: _Path, depth: int) -> Iterator[Element]:
        """Those that apply on this path, out of their blocks, rules and conditions."""
        for element in instructions:
            self._count(element, depth)
            if element.tag == "block":
                yield from self._taken(element.children, path, depth + 1)
            elif element.tag == "if":
                condition, *choices = element.exactly(2, 3)
                either = [list(self._taken([each], path, depth + 1)) for each in choices]
                holds = self._number(condition, path)
                then, otherwise, *_ = *either, []
                for each in otherwise if holds else then:
                    if each.tag != "event-tree":
                        self._step(path, each)  # read, though not taken
                yield from then if holds else otherwise
            elif element.tag == "rule":
                element.exactly(0)
                rule = self._logic.definitions.find(element, ()).element
                yield from self._taken(rule.children, path, depth + 1)
            else:
                yield element

    def _number(self, expression: Element, path: _Path) -> float:
        return self._logic.expressions.on_path(expression, partial(self._holds, path)).number

    def _holds(self, path: _Path, test: Element) -> bool:
        if test.tag == "test-functional-event":
            path.tree.part("define-functional-event", test.name, test)
            return (test.name, test["state"]) in path.states
        self._logic.definitions.find(Element("initiating-event", test.attributes, test.place), ())
        if len(self._initiators) != 1:
            raise test.refused(
                f"<{test.tag}> in a tree with {len(self._initiators)} initiating events",
                "A sequence has one probability here. Give the tree one initiating event.",
            )
        return test.name in self._initiators

    def _step(self, path: _Path, element: Element) -> Step:
        if element.tag == "event-tree":
            raise element.invalid("<event-tree> must be the last instruction of a sequence")
        if element.tag not in _INSTRUCTIONS:
            raise element.unsupported(_INSTRUCTIONS)
        (content,) = element.exactly(1)
        factor = self._number(content, path) if element.tag == "collect-expression" else None
        if (element, factor) not in self._read:
            self._read[element, factor] = self._new_step(element, content, factor)
        return self._read[element, factor]

    def _new_step(self, element: Element, content: Element, factor: float | None) -> Step:
        logic, owner = self._logic, self._element.name
        if factor is not None:
            name = logic.fresh_name(owner)
            logic.factors[name] = factor
            return Factor(name, element.place)
        if element.tag == "collect-formula":
            return Condition(logic.collected(content, owner))
        if (direction := element.attributes.get("direction", "forward")) != "forward":
            raise element.refused(
                f"the direction '{direction}'",
                "Set the house event before the formulas that need it.",
            )
        house = logic.definitions.find(
            Element("house-event", element.attributes, element.place), ()
        )
        return SetHouse(house.name, constant_of(content))
