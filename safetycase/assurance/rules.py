"""Does the case still hold with its parameters at the limits that the rules allow?"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from safetycase.assurance.corners import Corner, failing_corner
from safetycase.assurance.margins import Margin, Margins
from safetycase.assurance.ranges import LOWER, UPPER, Claim, End, intersection, range_of
from safetycase.assurance.rule_limits import Limit, LimitFinder
from safetycase.assurance.traces import Traces
from safetycase.calc import reals
from safetycase.calc.figures import figure
from safetycase.calc.plain import plain
from safetycase.calc.regions import TooHard
from safetycase.calc.results import Results
from safetycase.calc.terms import Term
from safetycase.findings import Place

_WORDS = {UPPER: ("up to", "above", "upper"), LOWER: ("down to", "below", "lower")}


@dataclass
class RuleProof:
    written: list[Limit] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)  # those of them that bear on a check
    holds: bool = True
    whole_range: bool = True  # false where the case was only tried at the limits
    together_with: set[str] = field(default_factory=set)


def prove_rules(
    rules: Sequence[str], results: Results, traces: Traces, margins: Margins
) -> dict[str, RuleProof]:
    proofs = {rule: RuleProof() for rule in rules}
    met = [v for rule in rules for v in traces.checks_of.get(rule, ()) if v.holds]
    finder = LimitFinder(met, results, traces, margins)
    for verdict in met:
        rule = verdict.check.item
        try:
            proofs[rule].written += finder.limits_of(verdict)
        except TooHard:
            _unverified(rule, proofs[rule], verdict.check.place, results)
    _Prover(proofs, results, margins).prove()
    return proofs


def _unverified(rule: str, proof: RuleProof, place: Place, results: Results) -> None:
    proof.holds = False
    message = f"it takes too many steps to find whether {rule} protects the checks"
    results.program.findings.warning("rule-unverified", message, place, "Limit a simpler quantity.")


class _Prover:
    def __init__(self, proofs: Mapping[str, RuleProof], results: Results, margins: Margins) -> None:
        self.proofs, self.results, self.margins = proofs, results, margins
        self.findings = results.program.findings
        self.on: dict[Term, list[Limit]] = defaultdict(list)
        self.tied: dict[Claim, list[Term]] = defaultdict(list)
        for proof in proofs.values():
            for limit in proof.written:
                self.on[limit.term].append(limit)
                self.tied[limit.claim].append(limit.term)

    def prove(self) -> None:
        shared: dict[Claim, list[Term]] = defaultdict(list)
        for term, limits in self.on.items():
            claims = self.margins.claims_on.get(term)
            if any(c.verdict.check.caution and not c.verdict.holds for c in claims or ()):
                # A method is out of its range and has said so; its figures prove nothing.
                for limit in limits:
                    self.proofs[limit.rule].holds = False
            elif claims and all(claim.verdict.holds for claim in claims) and self._alone(limits):
                for claim in claims:
                    shared[claim].append(term)
        for claim, variables in shared.items():
            if len(involved := self._with_tied(variables)) > 1:
                self._together(claim, involved)
        bearing = set(self._with_tied([t for t in self.on if t in self.margins.claims_on]))
        for proof in self.proofs.values():
            proof.limits = [limit for limit in proof.written if limit.term in bearing]

    def _with_tied(self, variables: list[Term]) -> list[Term]:
        """Also the names that conditions tie to these, since they move the limits."""
        found, seen = list(variables), set(variables)
        for term in found:
            for other in (tied for limit in self.on[term] for tied in self.tied[limit.claim]):
                if other not in seen:
                    seen.add(other)
                    found.append(other)
        return found

    def _alone(self, limits: list[Limit]) -> bool:
        """Each rule at its own limit, all else as the case has it."""
        margin, sound = self.margins.of_quantity(limits[0].name, limits[0].quantity), True
        for rule, group in itertools.groupby(limits, lambda limit: limit.rule):
            own, proof = list(group), self.proofs[rule]
            if margin is None:
                _unverified(rule, proof, own[0].place, self.results)
                return False
            allowed = intersection(limit.allowed for limit in own)
            proof.whole_range &= margin.range.symbolic and not any(limit.coupled for limit in own)
            for needed in margin.range.ends:
                given = allowed.end(needed.direction)
                if given and not given.is_within(needed):
                    self._too_weak(rule, margin, given, needed)
                    proof.holds = sound = False
                elif not any(limit.allowed.end(needed.direction) for limit in limits):
                    self._one_sided(own[0], margin, needed)
        return sound

    def _too_weak(self, rule: str, margin: Margin, given: End, needed: End) -> None:
        reach, beyond, _ = _WORDS[needed.direction]
        allowed = figure(given.value, margin.quantity.unit, thresholds=[needed.value]).typed
        limit = margin.limit(needed).typed
        where = f"{beyond} {limit}" if needed.included else f"at {limit}"
        failure = f"{_named(needed.claim)} fails {where}"
        message = f"{rule} allows {margin.name} {reach} {allowed}, but {failure}"
        hint = f"'{margin.name} {needed.sign} {limit}' would do."
        self.findings.error("rule-too-weak", message, given.claim.verdict.check.place, hint)

    def _one_sided(self, limit: Limit, margin: Margin, needed: End) -> None:
        _, beyond, which = _WORDS[needed.direction]
        self.proofs[limit.rule].whole_range = False
        shown = margin.limit(needed).typed
        failure = f"{_named(needed.claim)} fails {beyond} {shown}"
        message = f"no rule sets the {which} limit of {limit.name}, and {failure}"
        hint = f"Add '{limit.name} {needed.sign} {shown}', or something stricter."
        self.findings.warning("rule-one-sided", message, limit.place, hint)

    def _together(self, claim: Claim, variables: list[Term]) -> None:
        limits = [limit for term in variables for limit in self.on[term]]
        rules = list(dict.fromkeys(limit.rule for limit in limits))
        failing, proved = failing_corner(claim, limits)
        for rule in rules:
            proof = self.proofs[rule]
            proof.together_with.update(other for other in rules if other != rule)
            proof.whole_range &= proved
            proof.holds &= failing is None
        if failing is not None:
            self._too_weak_together(claim, failing)

    def _too_weak_together(self, claim: Claim, corner: Corner) -> None:
        moved = [self.on[term][0] for term, value in corner.items() if value != term.value]
        rules = ", ".join(
            dict.fromkeys(limit.rule for each in moved for limit in self.on[each.term])
        )
        at = ", ".join(f"{m.name} = {figure(corner[m.term], m.quantity.unit).typed}" for m in moved)
        ways = []
        for limit in [each for each in moved if each.term in claim.condition.order][:4]:
            try:
                room = range_of(claim, limit.term, corner, limit.allowed.signed)
            except TooHard:
                continue
            end = room and room.end(reals.compare(corner[limit.term], limit.term.value))
            if room and end:
                shown = Margin(limit.name, limit.quantity, room).limit(end)
                ways.append(f"'{limit.name} {end.sign} {shown.typed}'")
        message = f"with all limits of {rules} reached at once ({at}), {_named(claim)} fails"
        hint = (
            f"With the others at their limits, {' or '.join(ways)} would do."
            if ways
            else "Tighten them."
        )
        self.findings.error("rule-too-weak", message, moved[0].place, hint)


def _named(claim: Claim) -> str:
    check, row = claim.verdict.check, claim.verdict.rows[claim.row].row
    where = ", ".join(filter(None, [check.item, row and f"row '{row}'", check.place.brief]))
    kind = "the method's condition" if check.caution else "the check"
    return f"{kind} {plain(check.relation, 80)} ({where})"
