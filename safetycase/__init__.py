"""Railway safety cases whose figures are computed, checked and published."""

from safetycase.api import Case, CaseError, Finding, Item, Margin, Value, check, load

__all__ = ["Case", "CaseError", "Finding", "Item", "Margin", "Value", "check", "load"]
