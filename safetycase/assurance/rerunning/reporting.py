"""What goes wrong in a rerun, said here and with the place there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.rerunning.reach import Reach
from safetycase.assurance.rerunning.runs import Run
from safetycase.assurance.rerunning.settings import Setting, rerun_page
from safetycase.calc.evaluation.results import Verdict
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.evaluation.verdicts import why_not
from safetycase.calc.syntax import tree
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check, Definition
from safetycase.calc.syntax.tree import Cells
from safetycase.findings import Finding, Place
from safetycase.methods.base.builder import Builder
from safetycase.model.header import RelatedCase
from safetycase.words import counted, first_few, listed, say

_MOST_NAMED = 10
_OF_PROOFS = frozenset(("rule-too-weak", "rule-one-sided", "rule-unproved"))
_OF_RANGES = frozenset(("sil-changes-within-rules", "rating-changes-within-rules"))
_HINTS = {
    "related-rule-not-met": "That case does not hold here. Change the value, or take a measure.",
    "related-check-failed": "That case does not hold for these values. Change them, or the design.",
}


def check_key(check: Check) -> Hashable:
    """The same in each evaluation of a case."""
    return check.place, check.code, check.item, plain(check.relation)


class Reporter:
    def __init__(
        self,
        builder: Builder,
        relation: RelatedCase,
        other: EvaluatedCase,
        settings: Sequence[Setting],
    ) -> None:
        self._builder, self._findings = builder, builder.findings
        self._relation, self._other, self._settings = relation, other, settings
        self._runs: Sequence[Run] = ()
        self._table = ""
        self.objections: dict[int, list[Finding]] = defaultdict(list)

    def begin(self, runs: Sequence[Run], table: str) -> None:
        self._runs, self._table = runs, table

    def _there(self, place: Place) -> str:
        return (
            f"{self._other.case.folder.name}/{place.brief}"
            if not self._other.case.origin
            else (f"{self._relation.id} {self._relation.version}, {place.brief}")
        )

    def _settings_under(self, theirs: Check) -> list[Setting]:
        beneath = self._other.traces.below(name.name for name in tree.names(theirs.relation))
        return [each for each in self._settings if each.holder in beneath] or [*self._settings]

    def _place(self, settings: Sequence[Setting], row: int | None = None) -> Place:
        """The row's cell, where the first of these that has one is set to a table's column."""
        definitions = self._builder.program.definitions
        for each in settings:
            own = definitions[each.ours]
            for name in tree.names(own.expression) if isinstance(own, Definition) else ():
                cells = getattr(definitions.get(name.name), "expression", None)
                if isinstance(cells, Cells) and cells.table == self._table and row is not None:
                    return cells.operands[row].place
        return settings[0].name.place

    def as_ours(self, theirs: Check) -> Check:
        """But for its relation."""
        case, code = self._relation.id, "related-check-failed"
        remark = say("A check of {case}", case=case)
        if is_rule(theirs):
            code, remark = (
                "related-rule-not-met",
                say("{item} of {case}", item=theirs.item, case=case),
            )
        elif theirs.item:
            remark = say("{item} of {case}", item=theirs.item, case=case)
        return replace(
            theirs,
            place=self._place(self._settings_under(theirs)),
            home=rerun_page(self._relation),
            remark=remark,
            item="",
            code=code,
            hint=theirs.hint if theirs.caution else _HINTS[code],
        )

    def failures(self, theirs: Check, ours: Verdict, runs: Sequence[int | None]) -> None:
        check, settings = ours.check, self._settings_under(theirs)
        condition, there = plain(theirs.relation, 120), self._there(theirs.place)
        for run, row in (each for each in zip(runs, ours.rows, strict=True) if not each[1].holds):
            reason, place = why_not(row, check.relation.sign), self._place(settings, run)
            if theirs.caution:
                message = listed([theirs.caution, reason], ": ")
                self._pass_on(Finding("warning", theirs.code, message, theirs.place), place, ())
            else:
                owner = f"{theirs.item} of" if theirs.item else "a check of"
                text = f"{owner} '{self._relation.id}' fails here: {condition} ({there}) is false: "
                case = str(self._relation.id)
                self._findings.add(
                    Finding("error", check.code, text + reason, place, check.hint, case)
                )

    def what_else_was_found(self, judged: Collection[Check], reach: Reach) -> None:
        """All that the related case has only on these values, beyond the checks that are ours."""
        known = {(each.code, each.place) for each in self._other.findings if each.counts_as_gap}
        ours = set(map(check_key, judged))
        sharing: dict[EvaluatedCase, list[int]] = defaultdict(list)
        for index, run in enumerate(self._runs):
            sharing[run.evaluated].append(index)
        for evaluated, runs in sharing.items():
            place, has_values = self._place(self._settings, runs[0]), self._runs[runs[0]].basis
            failing = (c for c, verdict in evaluated.results.verdicts.items() if not verdict.holds)
            told = known | {(c.code, c.place) for c in failing if check_key(c) in ours}
            for each in evaluated.findings:
                is_new = each.counts_as_gap and (each.code, each.place) not in told
                is_wanted = is_new if has_values else each.severity == "error"
                if is_wanted and self._matters(each, evaluated, reach):
                    self._pass_on(each, place, runs)

    def _matters(self, finding: Finding, evaluated: EvaluatedCase, reach: Reach) -> bool:
        """Not a figure printed for other values, nor the range or spread of a name that is set."""
        if finding.code.startswith("stated-") or finding.code == "nothing-uncertain":
            return False
        if finding.code in _OF_RANGES:
            return reach.leaves_limited
        if finding.code not in _OF_PROOFS:
            return True
        conditions = (check for check in evaluated.results.verdicts if is_rule(check))
        rules = {finding.gap_in, *(c.item for c in conditions if c.place == finding.place)}
        varied = {
            v.name for rule in rules & set(evaluated.proofs) for v in evaluated.proofs[rule].varied
        }
        return not varied or not varied <= {each.name for each in self._settings}

    def _pass_on(self, finding: Finding, place: Place, runs: Sequence[int]) -> None:
        labels = [self._runs[run].label for run in runs if self._table]
        case, there = self._relation.id, self._there(finding.place)
        message = say(
            "'{case}' on these values: {finding} ({place})",
            case=case,
            finding=finding.message,
            place=there,
        )
        if labels:
            message = counted(
                "'{case}' on the row {rows}: {finding} ({place})",
                "'{case}' on the rows {rows}: {finding} ({place})",
                len(labels),
                case=case,
                rows=first_few([f"'{label}'" for label in labels], _MOST_NAMED),
                finding=finding.message,
                place=there,
            )
        for run in runs:
            self.objections[run].append(finding)
        hint = f"That case reports '{finding.code}' when it is checked with these values set."
        if finding.severity == "note":
            self._builder.gap("related-rerun", case, message, place, hint)
        else:
            self._findings.add(
                Finding(finding.severity, "related-rerun", message, place, hint, str(case))
            )
