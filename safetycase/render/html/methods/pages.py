"""The pages of the methods that a case uses."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from safetycase.markup import Html
from safetycase.methods.allocation.study import AllocationStudy
from safetycase.methods.argument.study import ArgumentStudy
from safetycase.methods.base.study import Study
from safetycase.methods.event_tree.study import EventTreeStudy
from safetycase.methods.fault_tree.study import FaultTreeStudy
from safetycase.methods.markov.study import MarkovStudy
from safetycase.methods.risk_matrix import RiskMatrixStudy
from safetycase.methods.scored.bp_risk import BpRiskStudy
from safetycase.methods.scored.fmea import FmeaStudy
from safetycase.methods.scored.irpn import IrpnStudy
from safetycase.methods.scored.rsm import RsmStudy
from safetycase.methods.track_conversion import ConversionStudy
from safetycase.render.html.context import Context
from safetycase.render.html.methods import (
    allocation,
    argument,
    bp_risk,
    event_tree,
    fault_tree,
    fmea,
    irpn,
    markov,
    risk_matrix,
    rsm,
    track_conversion,
)
from safetycase.render.html.methods.parts import summary, without_anchors
from safetycase.render.html.parts.elements import remark
from safetycase.render.html.parts.prose import prose

BODIES: dict[type[Study[Any]], Callable[[Any, Context], Html]] = {
    BpRiskStudy: bp_risk.body,
    IrpnStudy: irpn.body,
    RsmStudy: rsm.body,
    ConversionStudy: track_conversion.body,
    RiskMatrixStudy: risk_matrix.body,
    FmeaStudy: fmea.body,
    EventTreeStudy: event_tree.body,
    FaultTreeStudy: fault_tree.body,
    MarkovStudy: markov.body,
    AllocationStudy: allocation.body,
    ArgumentStudy: argument.body,
}


def method_pages(context: Context) -> list[tuple[str, str, Callable[[], Html]]]:
    """The key, the title and the body of each page."""
    studies = context.evaluated.studies.values()
    return [(study.home, study.title, partial(_own_page, study, context)) for study in studies]


def _own_page(study: Study[Any], context: Context) -> Html:
    with context.symbols.on_page_of(study):
        return _body(study, context)


def _body(study: Study[Any], context: Context, is_placed: bool = False) -> Html:
    description = prose(study.entry.description, context)
    return description + summary(study, context, is_placed) + BODIES[type(study)](study, context)


def placed(study: Study[Any], context: Context) -> Html:
    """Within another page, below its headings."""
    html = without_anchors(_body(study, context, is_placed=True))
    caption = remark((study.method, ": ") if study.entry.title else None, context.study(study))
    return caption + Html(re.sub(r"<(/?)h([23])\b", lambda h: f"<{h[1]}h{int(h[2]) + 1}", html))
