"""The built-in kinds of item. A new one is a class and a `Kind` here."""

from __future__ import annotations

from typing import Annotated, Literal

from safetycase.model.actions import ACTIONS
from safetycase.model.comments import COMMENTS
from safetycase.model.journal import Journal
from safetycase.model.kinds import Conditions, Formula, Kind, Links, Parents, Points, Prose, split
from safetycase.model.kinds import Item as Item
from safetycase.model.measure_status import says_given_up, says_implemented, says_rejected
from safetycase.model.records import ANY_CASE
from safetycase.model.requirements import REQUIREMENTS, TEST_RUNS, TESTS
from safetycase.model.text import Text
from safetycase.words import meant, say

_Status = Literal["open", "controlled", "transferred", "closed", "cancelled"]
_Principle = Literal["explicit-risk", "code-of-practice", "reference-system", "broadly-acceptable"]


class Hazard(Item):
    kind, section = "hazard", "hazards"

    status: Annotated[_Status, ANY_CASE] = "open"
    owner: Text | None = None
    principle: Annotated[_Principle, ANY_CASE] | None = None
    reference: Text | None = None
    accepted_by: Text | None = None
    thr: Formula = None
    rate: Formula = None
    justification: Prose = None
    assumptions: Links = ()
    evidence: Links = ()
    parent: Parents = ()
    origin: Prose = None
    causes: Points = ()
    consequences: Points = ()
    journal: Journal = ()


_HAZARDS = Kind(
    model=Hazard,
    label=say("Hazard"),
    plural=say("Hazards"),
    every=say("All hazards"),
    title=say("Hazard log"),
    columns=split("id title parent status causes principle measures thr rate sil rules gaps"),
    further=split(
        "description owner reference accepted_by justification "
        "assumptions functions evidence children origin consequences journal"
    ),
    facts=split(
        "status parent children origin causes consequences "
        "owner principle reference accepted_by thr rate sil"
    ),
    linked=split("assumptions rules functions measures evidence"),
    rests_on=split("assumptions rules measures functions evidence"),
    exported=split("thr rate sil children rules assumptions functions measures evidence gaps"),
    nouns=(
        "Hazard",
        "Gefährdung",
        "Gefährdungs",
        "Pericolo",
        "Hazardous event",
        "Failure mode",
        "Failure modes",
    ),
    link_headers=("Gefährdungen", "Gefährdung", "Pericoli", "Pericolo"),
)


class Function(Item):
    kind, section = "function", "functions"

    hazards: Links = ()
    tffr: Formula = None
    pfd: Formula = None
    subsystem: Text | None = None
    justification: Prose = None


_FUNCTIONS = Kind(
    model=Function,
    label=say("Function"),
    plural=say("Functions"),
    every=say("All functions"),
    title=say("Functions"),
    columns=split("id title subsystem hazards tffr pfd sil justification gaps"),
    further=split("description assumptions rules"),
    facts=split("subsystem tffr pfd sil"),
    linked=split("hazards assumptions rules"),
    rests_on=split("assumptions rules"),
    nouns=("Function", "Funktion", "Funktions", "Funzione"),
    link_headers=("Funktionen", "Funktion", "Funzioni", "Funzione"),
)


class Measure(Item):
    kind, section = "measure", "measures"

    hazards: Links = ()
    evidence: Links = ()
    status: Text | None = None

    @property
    def is_rejected(self) -> bool:
        return says_rejected(self.status)

    @property
    def is_awaited(self) -> bool:
        return not (says_implemented(self.status) or says_given_up(self.status))


_MEASURES = Kind(
    model=Measure,
    label=say("Measure"),
    plural=say("Measures"),
    every=say("All measures"),
    title=say("Measures"),
    columns=split("id title status hazards evidence gaps"),
    further=split("description"),
    facts=split("status"),
    linked=split("hazards evidence"),
    nouns=("Measure", "Maßnahme", "Maßnahmen", "Misura"),
    link_headers=("Maßnahmen", "Maßnahme", "Misure", "Misura"),
)


class Assumption(Item):
    kind, section = "assumption", "assumptions"

    justification: Prose = None
    evidence: Links = ()


_ASSUMPTIONS = Kind(
    model=Assumption,
    label=say("Assumption"),
    plural=say("Assumptions"),
    every=say("All assumptions"),
    title=say("Assumptions"),
    columns=split("id title parameters margins hazards rules evidence gaps"),
    further=split("description justification functions"),
    linked=split("hazards rules functions evidence"),
    nouns=("Assumption", "Annahme", "Ipotesi"),
    link_headers=("Annahmen", "Ipotesi", "Assunzioni"),
)


class Rule(Item):
    kind, section = "rule", "rules"

    receiver: Text | None = None
    requires: Conditions = ()
    verification: Prose = None
    justification: Prose = None
    assumptions: Links = ()
    hazards: Links = ()
    evidence: Links = ()
    phase: Text | None = None  # free, since projects divide the life cycle in their own ways
    accepted_by: Text | None = None


_RULES = Kind(
    model=Rule,
    label=say("Rule"),
    plural=say("Rules"),
    every=say("All rules"),
    title=say("Application rules"),
    columns=split(
        "id title description phase requires verification justification accepted_by hazards gaps"
    ),
    further=split("receiver protects assumptions evidence functions"),
    facts=split("receiver accepted_by phase requires verification protects"),
    linked=split("hazards assumptions functions evidence"),
    exported=split("requires protects hazards assumptions functions evidence gaps"),
    nouns=("Rule", "SAR", "SRAC", "Regel", "Regola"),
    link_headers=("Regeln", "Regel", "Regole", "Regola"),
)


class Evidence(Item):
    kind, section = "evidence", "evidence"

    file: Text | None = None
    url: Text | None = None
    reference: Text | None = None
    sha256: Text | None = None


_EVIDENCE = Kind(
    model=Evidence,
    label=meant("one item", "Evidence"),
    plural=say("Evidence"),
    every=say("All evidence"),
    title=say("Evidence"),
    columns=split("id title file reference sha256 assumptions measures gaps"),
    further=split("description hazards rules"),
    facts=split("file reference sha256"),
    linked=split("hazards assumptions rules measures"),
    nouns=("Evidence", "Nachweis", "Evidenza"),
    link_headers=("Nachweise", "Nachweis", "Evidenze"),
)

# A case has the first six, those that it uses of the others, and its own in `Case.kinds`.
KINDS = {
    kind.model.section: kind
    for kind in (
        _HAZARDS,
        _FUNCTIONS,
        _MEASURES,
        _ASSUMPTIONS,
        _RULES,
        _EVIDENCE,
        REQUIREMENTS,
        TESTS,
        TEST_RUNS,
        ACTIONS,
        COMMENTS,
    )
}
