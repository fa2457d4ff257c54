"""The whole case as JSON: what was written, and what follows from it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition
from safetycase.render.html.publication import Publication
from safetycase.render.reports import data


def as_json(publication: Publication) -> bytes:
    evaluated, case, control = publication.evaluated, publication.case, publication.control
    document = {
        "format": data.FORMAT,
        "id": case.id,
        "title": case.header.title,
        "status": control.status,
        "draft": control.is_draft,
        "digest": control.digest,
        **({"signatures": data.signers_data(control.signers)} if control.signers else {}),
        **data.case_data(evaluated),
        **_calculations(evaluated),
        "tables": {
            name: {"units": table.units, "rows": table.rows} for name, table in case.tables.items()
        },
        "written": {**_plain(case.header), **_plain(case.sections)},
        "pages": {page.key: {"title": page.title, "text": page.text} for page in case.pages},
        "findings": [data.finding_data(finding, case.folder) for finding in evaluated.findings],
    }
    return json.dumps(document, indent=1).encode() + b"\n"


def _calculations(evaluated: EvaluatedCase) -> dict[str, Any]:
    results = evaluated.results
    functions = {name: own.written for name, own in results.program.own_functions.items()}
    return {
        **({"functions": functions} if functions else {}),
        "figures": {
            name: figure.typed
            for name in results.named
            if (figure := evaluated.display.named(name))
        },
        "formulas": {
            name: {"formula": plain(result.definition.expression), "uses": result.uses}
            for name, result in results.named.items()
            if isinstance(result.definition, Definition)
        },
        "checks": [
            {"condition": plain(check.relation), "holds": verdict.holds, "item": check.item or None}
            for check, verdict in results.verdicts.items()
        ],
        "stated": [
            {
                "name": plain(stated.subject),
                "printed": stated.printed.figure.typed,
                "agrees": deviation.agrees,
                "unsafe": deviation.unsafe,
                "because": stated.because,
            }
            for stated, deviation in results.deviations.items()
        ],
    }


def _plain(value: Any) -> Any:
    """Records under the keys that YAML gives them, without the fields that were left out."""
    if isinstance(value, BaseModel):
        return {
            field.alias or name: _plain(getattr(value, name))
            for name, field in type(value).model_fields.items()
            if name in value.model_fields_set
        }
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return value if isinstance(value, bool | int | None) else str(value)
