"""Holds the THR of a method against the limits that its items were given."""

from __future__ import annotations

from typing import Any

from safetycase.calc import reals, terms
from safetycase.calc.display import side_by_side
from safetycase.calc.results import Results
from safetycase.calc.values import Quantity
from safetycase.methods.worksheet import Worksheet

_LIMITS = {"hazards": "thr", "functions": "tffr"}


def number_of(name: str, results: Results) -> Quantity | None:
    value = results.get(name)
    return value if isinstance(value, Quantity) and value.value is not None else None


def is_same(first: Quantity, second: Quantity) -> bool:
    """Two names for one value, which no input can part."""
    return terms.unnamed(first.term) is terms.unnamed(second.term)


def warn_of_laxer_limits(sheet: Worksheet[Any], results: Results) -> None:
    """No error, since a case may weigh several methods and follow another."""
    own = number_of(sheet.name("thr"), results)
    for section, target in sheet.links:
        field, item = _LIMITS.get(section), sheet.builder.case.sections[section].get(target)
        typed = field and getattr(item, field, None)
        limit = number_of(f"{target}.{field}", results)
        if not (own and typed and limit and limit.unit.dimension == own.unit.dimension):
            continue
        if reals.compare(limit.to(own.unit).value, own.value) > 0:
            given, found = side_by_side(limit.to(own.unit), own)
            message = f"{target} allows {given.typed}, but '{sheet.id}' allows only {found.typed}"
            hint = f"Write '{field}: {sheet.name('thr')}', or the stricter of the two with min()."
            sheet.findings.warning("assessment-stricter", message, typed.place, hint)
