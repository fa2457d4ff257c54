"""Event trees. Named branches and rules are written out where they are used."""

from __future__ import annotations

from safetycase.findings import Refusal, did_you_mean
from safetycase.model.logic import Branch, Condition, Factor, Fork, SetHouse, Step
from safetycase.reading.open_psa.elements import MOST_DEPTH, Element
from safetycase.reading.open_psa.logic import Logic, constant_of

_PARTS = ("define-functional-event", "define-sequence", "define-branch", "initial-state")
_INSTRUCTIONS = ("collect-expression", "collect-formula", "set-house-event", "rule", "block", "if")
_MOST_STEPS = 100_000  # branches that use branches can multiply without bound


class EventTreeReader:
    def __init__(self, logic: Logic, element: Element) -> None:
        self._logic = logic
        self._element = element
        self._steps_taken = 0
        self._read: dict[Element, Step] = {}
        self._parts: dict[str, dict[str, Element]] = {tag: {} for tag in _PARTS}
        for part in element.children:
            if part.tag not in _PARTS:
                raise part.unsupported(_PARTS)
            name = part.tag if part.tag == "initial-state" else part.name
            if self._parts[part.tag].setdefault(name, part) is not part:
                raise part.invalid(f"'{name}' is given twice", "Remove or rename one of the two.")
            if part.tag == "define-functional-event":
                part.exactly(0)
        self.barriers = {n: p.label for n, p in self._parts["define-functional-event"].items()}
        self.sequences = {n: p.label for n, p in self._parts["define-sequence"].items()}

    def root(self) -> Branch:
        if not self._parts["initial-state"]:
            raise self._element.invalid(f"event tree '{self._element.name}' has no <initial-state>")
        # What no path uses is read too, so that nothing unsupported goes unnoticed.
        for sequence in self._parts["define-sequence"].values():
            self._steps(sequence.children, 0)
        for branch in self._parts["define-branch"].values():
            self._branch(branch, "", -1, 0)
        return self._branch(self._parts["initial-state"]["initial-state"], "", -1, 0)

    def _part(self, tag: str, name: str, reference: Element) -> Element:
        if name not in self._parts[tag]:
            message = f"'{name}' has no <{tag}> in event tree '{self._element.name}'"
            hint = did_you_mean(name, self._parts[tag], "Define it there.")
            raise Refusal("open-psa-undefined", message, reference.place, hint)
        return self._parts[tag][name]

    def _count(self, element: Element, depth: int) -> None:
        self._steps_taken += 1
        if depth > MOST_DEPTH:
            message = f"branches or rules refer to themselves, or are over {MOST_DEPTH} deep"
            raise element.too_large(message)
        if self._steps_taken > _MOST_STEPS:
            raise element.too_large(f"the event tree has more than {_MOST_STEPS:,} steps")

    def _branch(self, element: Element, state: str, column: int, depth: int) -> Branch:
        self._count(element, depth)
        ends = ("fork", "sequence", "branch")
        if not element.children or element.children[-1].tag not in ends:
            self._steps(element.children, depth)
            raise element.invalid(f"<{element.tag}> must end in <fork>, <sequence> or <branch>")
        *instructions, end = element.children
        steps = self._steps(instructions, depth)
        if end.tag == "fork":
            return Branch(state, steps, self._fork(end, column, depth), element.place)
        end.exactly(0)
        target = self._part(f"define-{end.tag}", end.name, end)
        if end.tag == "sequence":
            return Branch(state, steps + self._steps(target.children, depth), end.name, end.place)
        rest = self._branch(target, state, column, depth + 1)
        return Branch(state, steps + rest.steps, rest.end, element.place)

    def _fork(self, element: Element, last_column: int, depth: int) -> Fork:
        barrier = element["functional-event"]
        self._part("define-functional-event", barrier, element)
        column = list(self.barriers).index(barrier)
        if column <= last_column:
            hint = "Fork on each functional event at most once, in the order of their definitions."
            raise element.invalid(f"the fork on '{barrier}' is out of order", hint)
        branches: dict[str, Branch] = {}
        for path in element.children:
            if path.tag != "path":
                raise path.unsupported(["path"])
            if path["state"] in branches:
                raise path.invalid(f"the state '{path['state']}' is given twice")
            branches[path["state"]] = self._branch(path, path["state"], column, depth + 1)
        if not branches:
            raise element.invalid(f"the fork on '{barrier}' has no <path>")
        return Fork(barrier, tuple(branches.values()))

    def _steps(self, instructions: list[Element], depth: int) -> tuple[Step, ...]:
        steps: list[Step] = []
        for element in instructions:
            self._count(element, depth)
            if element.tag == "block":
                steps += self._steps(element.children, depth + 1)
            elif element.tag == "if":
                condition, *choices = element.exactly(2, 3)
                taken = [self._steps([each], depth + 1) for each in choices]
                steps += (*taken, ())[not self._logic.expressions.condition(condition)]
            elif element.tag == "rule":
                element.exactly(0)
                rule = self._logic.definitions.find(element, ()).element
                steps += self._steps(rule.children, depth + 1)
            else:
                if element not in self._read:
                    self._read[element] = self._step(element)
                steps.append(self._read[element])
        return tuple(steps)

    def _step(self, element: Element) -> Step:
        logic, owner = self._logic, self._element.name
        if element.tag not in _INSTRUCTIONS:
            raise element.unsupported(_INSTRUCTIONS)
        (content,) = element.exactly(1)
        if element.tag == "collect-formula":
            return Condition(logic.formula(content, (), owner))
        if element.tag == "collect-expression":
            name = logic.fresh_name(owner)
            logic.factors[name] = logic.expressions.value(content, ()).number
            return Factor(name, element.place)
        if (direction := element.attributes.get("direction", "forward")) != "forward":
            raise element.unsupported(["forward"], f"the direction '{direction}'")
        house = logic.definitions.find(
            Element("house-event", element.attributes, element.place), ()
        )
        return SetHouse(house.name, constant_of(content))
