"""Substitutions without a source. The format reads each as "the hypothesis implies the target"."""

from __future__ import annotations

from safetycase.model.logic import Gate
from safetycase.reading.open_psa.elements import Element
from safetycase.reading.open_psa.logic import Logic


def add_constraint(logic: Logic) -> str | None:
    """The gate that every top event and sequence must also meet, if there is one."""
    given = [each.element for each in logic.definitions.of_kind("substitution")]
    if not given:
        return None
    inputs = tuple(_implication(logic, each) for each in given)
    name = logic.fresh_name("substitutions", numbered=False)
    logic.gates[name] = Gate("and", inputs, given[0].place)
    return name


def _implication(logic: Logic, element: Element) -> str:
    parts = [part.tag for part in element.children]
    if "source" in parts:
        raise element.refused(
            "a substitution with a <source>",
            "It edits cut sets, and has no meaning for an exact probability. Write it as gates.",
        )
    if parts != ["hypothesis", "target"]:
        raise element.invalid("<define-substitution> takes a <hypothesis> and a <target>")
    hypothesis, target = (part.exactly(1)[0] for part in element.children)
    if target.tag not in ("basic-event", "constant"):
        raise target.unsupported(["basic-event", "constant"])
    formula = Element("imply", {}, element.place, [hypothesis, target])
    return logic.formula(formula, (), element.name)
