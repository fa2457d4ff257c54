"""A hazard's THR and rate, each as one formula in the parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from safetycase.audit.closed_forms import closed_form, combined_form
from safetycase.audit.numbers.precise import is_close
from safetycase.calc.evaluation.evaluator import Evaluator
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.values import Column, Quantity
from safetycase.calc.numbers.figures import Figure
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Definition
from safetycase.calc.syntax.tree import Cells, Name, Node, Number
from safetycase.findings import Refusal
from safetycase.markup import Html, tag
from safetycase.model.items import Hazard, Item
from safetycase.model.trees import FaultTreeEntry
from safetycase.render.html.context import Context
from safetycase.render.html.parts.elements import heading, scrolling
from safetycase.words import say


def closed_formulas(item: Item, context: Context) -> Html:
    """Empty where there is no short formula that says more than the item's own."""
    shown = Html()
    for name in (f"{item.id}.thr", f"{item.id}.rate") if isinstance(item, Hazard) else ():
        if formula := formula_of(name, context):
            line = context.maths.line(Name(name, formula.place), "==", formula)
            shown += scrolling(tag("p", line), tabindex=0)
    return heading(say("In the parameters"), "closed-formulas") + shown if shown else shown


def formula_of(name: str, context: Context) -> Node | None:
    """Sympy derives it, and it is kept only if the evaluator gets the name's value from it."""
    results = context.results
    own, _ = _definition(results, name)
    if own is None or not any(_definition(results, used.name)[0] for used in tree.names(own)):
        return None

    def fault_tree(tree_id: str) -> FaultTreeEntry | None:
        study = context.evaluated.studies.get(tree_id)
        return study.entry if study and isinstance(study.entry, FaultTreeEntry) else None

    found = closed_form(
        name, partial(_definition, results), fault_tree, lambda n: Number(Figure(n), own.place)
    )
    if found is None or isinstance(found, Name | Number):
        return None
    return found if _gives(found, name, results) else None


def combined_formula(
    name: str, formulas: Sequence[Node], combine: Callable[[list[Any]], Any], context: Context
) -> Node | None:
    """The same for what a method makes of some formulas, as sympy expressions."""
    found = combined_form(formulas, combine, lambda n: Number(Figure(n), formulas[0].place))
    return found if found and _gives(found, name, context.results) else None


def _definition(results: Results, name: str) -> tuple[Node | None, bool]:
    """A table's column, a figure as given and a related case's value stay as names."""
    result, is_column = results.named.get(name), isinstance(results.get(name), Column)
    if not (result and result.uses and isinstance(result.definition, Definition)):
        return None, is_column
    formula = result.definition.expression
    return None if isinstance(formula, Cells) else formula, is_column


def _gives(formula: Node, name: str, results: Results) -> bool:
    try:
        found, value = Evaluator(results).evaluate(formula), results.get(name)
    except Refusal:
        return False
    return (
        isinstance(found, Quantity)
        and isinstance(value, Quantity)
        and found.value is not None
        and value.value is not None
        and found.unit.dimension == value.unit.dimension
        and is_close(found.to(value.unit).value, value.value, 12)
    )
