"""The pages of the methods that a case uses."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from markupsafe import Markup

from safetycase.methods.allocation.sheet import AllocationSheet
from safetycase.methods.bp_risk import BpRiskSheet
from safetycase.methods.event_tree.sheet import EventTreeSheet
from safetycase.methods.fault_tree.sheet import FaultTreeSheet
from safetycase.methods.fmea import FmeaSheet
from safetycase.methods.irpn import IrpnSheet
from safetycase.methods.risk_matrix import RiskMatrixSheet
from safetycase.methods.rsm import RsmSheet
from safetycase.methods.track_conversion import ConversionSheet
from safetycase.methods.worksheet import Worksheet
from safetycase.render.links import Links
from safetycase.render.methods import (
    allocation,
    bp_risk,
    event_tree,
    fault_tree,
    fmea,
    irpn,
    risk_matrix,
    rsm,
    track_conversion,
)
from safetycase.render.methods.parts import summary, without_anchors
from safetycase.render.prose import prose

BODIES: dict[type[Worksheet[Any]], Callable[[Any, Links], Markup]] = {
    BpRiskSheet: bp_risk.body,
    IrpnSheet: irpn.body,
    RsmSheet: rsm.body,
    ConversionSheet: track_conversion.body,
    RiskMatrixSheet: risk_matrix.body,
    FmeaSheet: fmea.body,
    EventTreeSheet: event_tree.body,
    FaultTreeSheet: fault_tree.body,
    AllocationSheet: allocation.body,
}


def method_pages(links: Links) -> list[tuple[str, str, Callable[[], str]]]:
    """The key, the title and the body of each page."""
    sheets = links.assessment.worksheets.values()
    return [(sheet.home, sheet.title, partial(_body, sheet, links)) for sheet in sheets]


def _body(sheet: Worksheet[Any], links: Links) -> Markup:
    description = prose(sheet.entry.description, links)
    return description + summary(sheet, links) + BODIES[type(sheet)](sheet, links)


def placed(sheet: Worksheet[Any], links: Links) -> Markup:
    """Within another page, below its headings."""
    html = without_anchors(_body(sheet, links))
    caption = Markup('<p class="sc-caption">From {}: {}.</p>').format(
        links.sheet(sheet), sheet.title
    )
    return caption + Markup(re.sub(r"<(/?)h([23])\b", lambda h: f"<{h[1]}h{int(h[2]) + 1}", html))
