"""Does every check hold for all values that the rules allow?"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from safetycase.assurance.margins.margins import Margins
from safetycase.assurance.margins.ranges import Claim
from safetycase.assurance.proofs.allowed import AllowedSet, Varied
from safetycase.assurance.proofs.bound_terms import BoundNotFollowed
from safetycase.assurance.proofs.claims import Doubt, Prover, Question
from safetycase.assurance.proofs.subjects import Subjects, moving_names
from safetycase.assurance.proofs.witnesses import Hunt
from safetycase.assurance.rules.weak_rules import WeakRules, named
from safetycase.calc.evaluation.results import Results
from safetycase.calc.graph.rewriting import grounds_of
from safetycase.calc.graph.terms import Term
from safetycase.calc.graph.values import Quantity
from safetycase.calc.numbers.figures import figure
from safetycase.calc.numbers.reals import Undefined
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.statements import Check
from safetycase.model.case import Case
from safetycase.model.items import Rule
from safetycase.words import counted, listed, say

Protection = Literal["proved", "unproved", "fails", "none"]

_AS_IT_IS = say("it fails with the case's own values")


@dataclass
class RuleProof:
    varied: list[Varied] = field(default_factory=list)  # by it, and by the rules beside it
    own: list[Varied] = field(default_factory=list)
    fixed: list[str] = field(default_factory=list)  # the names that only stand for its limit
    together_with: set[str] = field(default_factory=set)
    bearing: set[Claim] = field(default_factory=set)
    shown: set[Claim] = field(default_factory=set)
    doubts: list[str] = field(default_factory=list)
    failure: str = ""  # the check that fails, at the `witness`
    witness: tuple[tuple[str, str], ...] = ()

    @property
    def protection(self) -> Protection:
        if self.failure:
            return "fails"
        if self.doubts or self.shown != self.bearing:
            return "unproved"
        return "proved" if self.shown else "none"

    @property
    def checks(self) -> set[Check]:
        return {claim.verdict.check for claim in self.bearing}

    @property
    def reason(self) -> str:
        reasons, more = listed(self.doubts[:2], "; "), len(self.doubts) - 2
        if more <= 0:
            return reasons
        return counted(
            "{reasons}; and {count} more", "{reasons}; and {count} more", more, reasons=reasons
        )


def taken_for_granted(varied: Iterable[Varied]) -> list[str]:
    """What a proof assumes beyond the rules, in sentences."""
    by_end: dict[tuple[bool, str], list[str]] = defaultdict(list)
    for each in varied:
        for is_least, end in ((True, each.least), (False, each.most)):
            if end is not None:
                unit = each.quantity.unit
                shown = "" if is_least and end == unit.zero else figure(end, unit).typed
                by_end[is_least, shown].append(each.name)
    return [_granted(*end, ", ".join(names)) for end, names in by_end.items()]


def _granted(is_least: bool, limit: str, names: str) -> str:
    if not limit:
        return say("Taken as not negative: {names}.", names=names)
    if is_least:
        return say("Taken as at least {limit}: {names}.", limit=limit, names=names)
    return say("Taken as at most {limit}: {names}.", limit=limit, names=names)


def allowed_by_rules(results: Results, subjects: Subjects, margins: Margins) -> AllowedSet:
    conditions = [check for check in subjects.conditions if check in results.verdicts]
    observed = [side for c in margins.claims for side in (c.condition.left, c.condition.right)]
    observed += [
        result.value.term
        for name, result in results.named.items()
        if name.endswith((".thr", ".rate", ".tffr", ".pfd")) and isinstance(result.value, Quantity)
    ]
    allowed = AllowedSet(
        results, subjects, conditions, results.program.ties, observed, margins.signed
    )
    margins.signed.update(
        each.quantity.term
        for v, each in allowed.by_variable.items()
        if allowed.box[v].interval.low < 0
    )
    return allowed


class RuleJudge:
    def __init__(self, case: Case, results: Results, prover: Prover, margins: Margins) -> None:
        self._case, self._results, self._prover, self._margins = case, results, prover, margins
        self._allowed, self._weak = (
            prover.allowed,
            WeakRules(results, margins, list(case.sections["rules"])),
        )
        self.proofs = {str(rule.id): RuleProof() for rule in case.all(Rule)}
        self._follows_from_errors: set[str] = set()

    def judge(self, subjects: Subjects, rules_behind: Mapping[Term, list[str]]) -> None:
        """`rules_behind` has the rules that each `lowest` and `highest` rests on."""
        self._read_conditions(subjects)
        varied = self._allowed.expressions.variables
        # A witness is best given for what fails outright.
        claims = sorted(self._margins.claims, key=lambda claim: bool(claim.verdict.check.caution))
        for claim in claims if self._allowed.limits else ():
            grounds = grounds_of(claim.condition.order)
            # A bound has a proof of its own, so what rests on it alone holds throughout.
            behind = [rule for term in grounds for rule in rules_behind.get(term, ())]
            if not varied.keys().isdisjoint(grounds):
                self._judge(claim, behind)
            elif behind:
                self._settle(claim, behind, None if _holds(claim) else Doubt(_AS_IT_IS))
        self._report_unproved()

    def _read_conditions(self, subjects: Subjects) -> None:
        results, allowed = self._results, self._allowed
        for limit in (limit for limit in allowed.limits if limit.check):
            own = self.proofs[limit.rule].own
            own += [
                v for x in limit.variables if (v := allowed.by_variable.get(x)) and v not in own
            ]
        for rule in self._case.all(Rule) if not results.is_whole else ():
            if rule.requires:
                self._doubt(
                    [rule.id], say("the case cannot be evaluated as a whole"), is_reported=True
                )
        written = Counter(check.item for check in subjects.conditions)
        for rule in self._case.all(Rule):
            if written[rule.id] < len(rule.requires):
                self._doubt([rule.id], say("a condition of it cannot be read"), is_reported=True)
        for check in subjects.conditions:
            proof, sides = self.proofs[check.item], subjects.of(check)
            limits = (side for side in tree.children(check.relation) if side not in sides)
            proof.fixed += [name for side in limits for name in subjects.own_names(side)]
            names = [name for side in sides for name in moving_names(side)]
            if check in allowed.unreadable:
                self._doubt([check.item], say("its percentile or mean cannot be estimated again"))
            elif names and all(":" in name and not subjects.definition(name) for name in names):
                self._doubt(
                    [check.item],
                    say("{name} is a related case's, and is not varied here", name=names[0]),
                )

    def _judge(self, claim: Claim, behind: list[str]) -> None:
        condition, allowed = claim.condition, self._allowed
        variables = allowed.expressions.variables
        subset = allowed.around(variables[t] for t in grounds_of(condition.order) if t in variables)
        rules = list(dict.fromkeys([*subset.rules, *behind]))
        varied = [allowed.by_variable[v] for v in subset.box if v in allowed.by_variable]
        for proof in (self.proofs[rule] for rule in subset.rules):
            proof.varied = list(dict.fromkeys([*proof.varied, *varied]))
        doubt: Doubt | None
        if not subset.is_met:
            doubt = Doubt("")
            self._doubt(rules, say("the case's own values break a rule"), is_reported=True)
        elif not _holds(claim):
            doubt = Doubt(_AS_IT_IS)
        else:
            try:
                provers = self._prover.variants(condition.order)
                doubts = [self._answer(prover, claim, rules) for prover in provers]
                doubt = next(filter(None, doubts), None)
            except Undefined as problem:
                doubt = Doubt(problem.message)
            except BoundNotFollowed as refusal:  # one of a related case, on values that are set
                doubt = Doubt(refusal.finding.message)
        self._settle(claim, rules, doubt)

    def _answer(self, prover: Prover, claim: Claim, rules: list[str]) -> Doubt | None:
        """The cheap steps first: most checks are monotone, and most failures lie at a limit."""
        condition = claim.condition
        question = Question(prover.allowed, condition.left, condition.sign, condition.right)
        if not (doubt := prover.doubt_of(question, thorough=False)):
            return None
        hunt = Hunt(prover.allowed, question)
        if not (witnesses := hunt.witnesses(doubt)):
            if not (doubt := prover.doubt_of(question, thorough=True)):
                return None
            witnesses = hunt.at(doubt.suspects)
        for witness in witnesses:
            self._weak.report(claim, question, witness)
            for proof in (self.proofs[rule] for rule in rules if not self.proofs[rule].failure):
                proof.failure, proof.witness = named(claim), witness.settings
        return Doubt("") if witnesses else doubt

    def _settle(self, claim: Claim, rules: list[str], doubt: Doubt | None) -> None:
        for rule in rules:
            proof = self.proofs[rule]
            proof.bearing.add(claim)
            proof.together_with.update(other for other in rules if other != rule)
            if doubt is None:
                proof.shown.add(claim)
        if doubt and doubt.reason:
            reason = say(
                "{check} is not shown to hold, since {reason}",
                check=named(claim),
                reason=doubt.reason,
            )
            self._doubt(rules, reason, is_reported=not _holds(claim))

    def _doubt(self, rules: Iterable[str], reason: str, is_reported: bool = False) -> None:
        for rule in rules:
            if reason not in (doubts := self.proofs[rule].doubts):
                doubts.append(reason)
            if is_reported:
                self._follows_from_errors.add(rule)

    def _report_unproved(self) -> None:
        for rule in self._case.all(Rule):
            proof = self.proofs[rule.id]
            if proof.protection != "unproved" or rule.id in self._follows_from_errors:
                continue
            message = say(
                "{rule} is not proved to protect the checks: {reason}",
                rule=rule.id,
                reason=proof.reason,
            )
            place, findings = rule.requires[0].place, self._results.program.findings
            if rule.justification:
                findings.note("rule-accepted-unproved", message, place)
            else:
                hint = "Limit simpler quantities, or accept it with a 'justification' on the rule."
                expected = self._case.header.expectations
                findings.add(expected.gap("rule-unproved", rule.id, message, place, hint))


def _holds(claim: Claim) -> bool:
    return claim.verdict.rows[claim.row].holds
