"""The sections that any YAML file of a case may hold."""

from __future__ import annotations

from safetycase.model import items
from safetycase.model.header import RelatedCase
from safetycase.model.inputs import Parameter, TableSource
from safetycase.model.records import Entry

SECTIONS: dict[str, type[Entry]] = {
    "parameters": Parameter,
    "tables": TableSource,
    "related": RelatedCase,
    **items.SECTIONS,
}
