"""Whether an item or a condition can support a solution. It cannot unless a rule here says so."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cache, cached_property
from typing import Any

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check
from safetycase.findings import Place
from safetycase.methods.argument.nodes import Reason, State
from safetycase.methods.argument.study import SOLUTION_FAILS
from safetycase.model.actions import Action
from safetycase.model.columns import STATUS_IN_A_SENTENCE
from safetycase.model.comments import Comment
from safetycase.model.items import Assumption, Evidence, Hazard, Measure, Rule
from safetycase.model.kinds import Item
from safetycase.model.measure_status import says_implemented
from safetycase.model.requirements import Requirement, Test, TestRun
from safetycase.model.text import Text, is_said
from safetycase.words import listed, say

_OF_ARGUMENTS = ("goal-fails", "goal-open", SOLUTION_FAILS)


def _sound(words: str) -> Reason:
    return Reason(State.SUPPORTED, words)


def _open(words: str) -> Reason:
    return Reason(State.OPEN, words)


def _beneath(item: Item, reason: Reason) -> Reason:
    return Reason(reason.state, say("beneath {item}, {fault}", item=item.id, fault=reason.words))


def _is_ours(item: Item) -> bool:
    """Nobody here need verify the requirements of a hazard that has left the case."""
    return not (isinstance(item, Hazard) and item.status in ("transferred", "cancelled"))


class Soundness:
    def __init__(self, evaluated: EvaluatedCase, suspect: Collection[str]) -> None:
        self._evaluated, self._suspect = evaluated, suspect
        self._case, self._traces = evaluated.case, evaluated.traces
        self._is_checked = evaluated.is_well_linked  # or nothing has looked for gaps
        self._judged = cache(self._judge)
        self._rules: dict[type[Item], Callable[[Any], Reason]] = {
            Hazard: self._hazard,
            Requirement: self._requirement,
            Test: self._test,
            TestRun: self._run,
            Rule: self._rule,
            Evidence: self._evidence,
            Assumption: self._assumption,
            Measure: self._measure,
            Action: self._closed,
            Comment: self._closed,
        }
        self._faults: dict[str, Reason] = {}  # the first of each item, name and study
        self._has_stray_error = False
        self.contested = dict(self._read_comments())
        self._read_checks()
        self._read_findings()

    def of(self, key: str, may_be_void: bool = False) -> Reason:
        """What is void needs no argument under `for_each`, but it shows nothing."""
        reason = self._judged(key)
        is_void = reason.state is State.SUPPORTED and self.is_void(key)
        return _open(reason.words) if is_void and not may_be_void else reason

    def of_condition(self, check: Check) -> Reason:
        verdict, condition = self._evaluated.results.verdicts.get(check), plain(check.relation, 120)
        if verdict is None:
            return _open(say("{condition} has no value", condition=condition))
        if not verdict.rows:
            return _open(say("{condition} compares nothing", condition=condition))
        if not verdict.holds:
            state = State.OPEN if check.caution else State.FAILS
            return Reason(state, say("{condition} is false", condition=condition))
        if check in self._unprotected:
            return _open(say("the rules do not protect {condition}", condition=condition))
        for key in self._inputs(verdict.uses):
            if fault := self._fault(key):
                return _open(fault.words)
        if not self._is_checked or self._has_stray_error:
            return _open(say("the case has errors that may concern {item}", item=condition))
        return _sound(say("{condition} holds", condition=condition))

    @cached_property
    def _unprotected(self) -> set[Check]:
        failing = (proof for proof in self._evaluated.proofs.values() if proof.failure)
        return {claim.verdict.check for proof in failing for claim in proof.bearing - proof.shown}

    def is_void(self, key: str) -> bool:
        item = self._case.items[key]
        return isinstance(item, Hazard) and item.status == "cancelled"

    def _judge(self, key: str) -> Reason:
        item = self._case.items[key]
        rule = next((rule for kind, rule in self._rules.items() if isinstance(item, kind)), None)
        if rule is None:
            return _open(say("nothing tells when an item like {item} is sound", item=key))
        return min((rule(item), *self._objections(item)), key=lambda reason: reason.state)

    def _objections(self, item: Item) -> Iterator[Reason]:
        if fault := self._fault(item.id):
            yield fault
        if not self._is_checked or (self._has_stray_error and isinstance(item, Hazard)):
            yield _open(say("the case has errors that may concern {item}", item=item.id))
        for key in dict.fromkeys(self._grounds(item)):
            other = self._case.items.get(key)
            if fault := self._fault(key):
                yield _beneath(item, _open(fault.words))
            if isinstance(other, Requirement) and _is_ours(item):
                yield _beneath(item, self._requirement(other))
            elif isinstance(other, Hazard) and isinstance(item, Hazard):
                yield _beneath(item, self._hazard(other))

    def _grounds(self, item: Item) -> Iterator[str]:
        """The items, names and studies that it rests on."""
        traces, below = self._traces, self._traces.descendants(item.id)
        yield from below
        for key in (item.id, *(each for each in below if _is_ours(self._case.items[each]))):
            yield from (each for each in self._evaluated.verification.beneath(key) if each != key)
            for section in (*self._case.kinds[item.section].rests_on, Evidence.section):
                yield from traces.linked(key, section)
            yield from self._with_owners([*traces.own_values(key), *traces.rests_on(key)])

    def _inputs(self, uses: Iterable[str]) -> list[str]:
        """What a condition rests on: as a hazard would whose rate used these names."""
        traces = self._traces
        keys = list(self._with_owners(traces.below(uses)))
        for name in tuple(keys):
            keys += (*traces.assumptions_cited_by(name), *traces.rules_on.get(name, ()))
        for section in (Assumption.section, Rule.section, Evidence.section):
            keys += [other for key in dict.fromkeys(keys) for other in traces.linked(key, section)]
        return list(dict.fromkeys(keys))

    def _with_owners(self, names: Iterable[str]) -> Iterator[str]:
        """Each name, and the study or table that it is of, or the case that it is borrowed from."""
        for name in names:
            yield from (name, name.partition(".")[0])
            if other := self._evaluated.related.get(name.rpartition(":")[0]):
                yield other.case.id

    def _read_comments(self) -> Iterator[tuple[str, Reason]]:
        """By item, name and study. A comment on a page contests no claim."""
        comments = self._evaluated.comments
        for comment in (each for each in comments.open if each.blocks_a_release):
            for subject in (each for each in comments.subjects_of(comment) if each.sort != "page"):
                words = say(
                    "the comment {comment} on {subject} is open",
                    comment=comment.id,
                    subject=subject.key,
                )
                yield subject.key, _open(words)

    def _fault(self, key: str) -> Reason | None:
        if key not in self._faults and key in self._suspect:
            return _open(say("{item} has changed since its review", item=key))
        return self._faults.get(key) or self.contested.get(key)

    def _read_checks(self) -> None:
        results = self._evaluated.results
        for check in (each for each in results.program.checks if each.code != SOLUTION_FAILS):
            verdict = results.verdicts.get(check)
            if verdict and verdict.holds:
                continue
            for subject in [check.item] if check.item else verdict.uses if verdict else ():
                self._blame(subject, self.of_condition(check))

    def _read_findings(self) -> None:
        of_checks = {check.place: check.item for check in self._evaluated.results.program.checks}
        for finding in self._evaluated.findings:
            if not finding.counts_as_gap or finding.code in _OF_ARGUMENTS:
                continue
            place = finding.place
            if subject := finding.gap_in or of_checks.get(place) or self._written_at.get(place):
                words = say("{item} has a gap", item=subject)
                if finding.severity == "error":
                    words = say("{item} has an error", item=subject)
                self._blame(subject, _open(words))
            elif finding.severity == "error" and place not in of_checks:
                self._has_stray_error = True

    def _blame(self, subject: str, reason: Reason) -> None:
        if subject not in self._faults or reason.state < self._faults[subject].state:
            self._faults[subject] = reason

    @cached_property
    def _written_at(self) -> Mapping[Place, str]:
        found: dict[Place, str] = {}
        for item in self._case.items.values():
            for value in item.__dict__.values():
                texts = value if isinstance(value, tuple) else (value,)
                found.update((text.place, item.id) for text in texts if isinstance(text, Text))
        return found

    def _hazard(self, hazard: Hazard) -> Reason:
        """All that its status calls for is demanded by the checks, whose gaps count against it."""
        status, figures = STATUS_IN_A_SENTENCE[hazard.status], ("thr", "rate")
        words = say("{hazard} is {status}", hazard=hazard.id, status=status)
        for name in (f"{hazard.id}.{field}" for field in figures if getattr(hazard, field)):
            if self._evaluated.results.get(name) is None:
                return _open(say("{name} has no value", name=name))
        if hazard.status == "transferred":
            if not is_said(party := hazard.accepted_by):
                return _open(say("nobody has accepted {item}", item=hazard.id))
            return _sound(say("{hazard} is transferred to {party}", hazard=hazard.id, party=party))
        is_settled = hazard.status in ("controlled", "closed") or self.is_void(hazard.id)
        return _sound(words) if is_settled else _open(words)

    def _requirement(self, requirement: Requirement) -> Reason:
        state = self._evaluated.verification.state(requirement.id)
        if state == "verified":
            return _sound(say("{requirement} is verified", requirement=requirement.id))
        if state == "failed":
            return Reason(State.FAILS, say("{item} failed", item=requirement.id))
        return _open(say("{requirement} is not verified", requirement=requirement.id))

    def _test(self, test: Test) -> Reason:
        if (
            not all(map(self._evaluated.verification.is_present, test.evidence))
            and test.result == "passed"
        ):
            return _open(say("evidence of {test} is not there", test=test.id))
        if test.result == "passed":
            return _sound(say("{test} passed", test=test.id))
        if test.result == "failed":
            return Reason(State.FAILS, say("{item} failed", item=test.id))
        return _open(say("{test} has no result", test=test.id))

    def _run(self, run: TestRun) -> Reason:
        report = self._case.run_reports.get(run.id)
        outcomes = set(report.outcomes.values()) if report else set()
        if "failed" in outcomes:
            return Reason(State.FAILS, say("a test case of {run} failed", run=run.id))
        if outcomes == {"passed"}:
            return _sound(say("every test case of {run} passed", run=run.id))
        return _open(say("not every test case of {run} has a result", run=run.id))

    def _rule(self, rule: Rule) -> Reason:
        protection = self._evaluated.proofs[rule.id].protection
        if protection == "proved":
            return _sound(say("{rule} is proved to protect the checks", rule=rule.id))
        if protection == "fails":
            return Reason(State.FAILS, say("{rule} does not protect the checks", rule=rule.id))
        if protection == "unproved":
            return _open(say("{rule} is not proved", rule=rule.id))
        if is_said(party := rule.accepted_by):
            return _sound(say("{rule} is accepted by {party}", rule=rule.id, party=party))
        return _open(say("{rule} limits no check, and nobody has accepted it", rule=rule.id))

    def _evidence(self, evidence: Evidence) -> Reason:
        if not self._evaluated.verification.is_present(evidence.id):
            return _open(say("{evidence} is not there", evidence=evidence.id))
        if evidence.file:
            return _sound(say("{evidence} is on file", evidence=evidence.id))
        return _sound(say("{evidence} is kept outside the case", evidence=evidence.id))

    def _assumption(self, assumption: Assumption) -> Reason:
        return self._backed(assumption, Evidence.section, Rule.section)

    def _measure(self, measure: Measure) -> Reason:
        if not says_implemented(measure.status):
            return _open(say("{measure} is not known to be implemented", measure=measure.id))
        return self._backed(measure, Evidence.section)

    def _closed(self, item: Action | Comment) -> Reason:
        if item.status == "closed":
            return _sound(say("{item} is closed", item=item.id))
        return _open(say("{item} is still open", item=item.id))

    def _backed(self, item: Item, *sections: str) -> Reason:
        backing = [key for section in sections for key in self._traces.linked(item.id, section)]
        if not backing:
            return _open(say("{item} has no evidence", item=item.id))
        worst = min(map(self._judged, backing), key=lambda reason: reason.state)
        if worst.state is State.SUPPORTED:
            return _sound(say("{item} is backed by {items}", item=item.id, items=listed(backing)))
        return _beneath(item, worst)
