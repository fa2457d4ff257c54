"""A rule that is carried forward implies its original."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from safetycase.assurance.checks.counterparts import values_set
from safetycase.assurance.checks.implication import Implication, Shortfall
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.proofs.holding import values_of
from safetycase.assurance.proofs.witnesses import Witness
from safetycase.calc.evaluation.sides import is_rule
from safetycase.calc.graph.values import Value
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check
from safetycase.findings import Finding
from safetycase.model.case import Case
from safetycase.model.header import RelatedCase, RuleAnswer
from safetycase.model.items import Rule
from safetycase.words import first_few, listed, say

_MOST_NAMED = 6


def carried_by(case: Case, rule: str) -> list[tuple[str, str]]:
    """The related cases and their rules that this rule carries forward."""
    return [
        (relation.id, inherited)
        for relation in case.all(RelatedCase)
        for inherited, answer in relation.rules.items()
        if rule in answer.carried_forward
    ]


def check_carried_limits(evaluated: EvaluatedCase) -> None:
    own = evaluated.case.sections[Rule.section]
    for relation, other in evaluated.relations():
        if (given := values_set(relation, evaluated)) is None:
            continue
        for rule, answer in relation.rules.items():
            originals, carrying = _conditions([rule], other), answer.carried_forward
            if originals and carrying and all(each in own for each in carrying):
                _Carried(evaluated, relation, rule, answer).judge(originals, given)


def _conditions(rules: Sequence[str], evaluated: EvaluatedCase) -> list[Check]:
    return [check for check in evaluated.results.verdicts if is_rule(check) and check.item in rules]


@dataclass
class _Carried:
    evaluated: EvaluatedCase
    relation: RelatedCase
    rule: str
    answer: RuleAnswer

    def judge(self, originals: Sequence[Check], given: Mapping[str, Value]) -> None:
        evaluated, other = self.evaluated, self.evaluated.related[self.relation.id]
        carrying = _conditions(self.answer.carried_forward, evaluated)
        evaluated.answered.implied[self.relation.id, self.rule] = False
        if not carrying:
            hint = f"Give it the condition: 'requires: {plain(originals[0].relation)}'."
            self._doubt(originals[0], say("it has no condition"), hint)
            return
        if not all(evaluated.results.verdicts[check].holds for check in carrying):
            return  # that is an error of its own
        implication = Implication(evaluated, other, originals, carrying, given)
        in_part = bool(self.answer.fulfilled)
        if (short := implication.shortfall(in_part=in_part)) is None:
            evaluated.answered.implied[self.relation.id, self.rule] = True
            if implication.attempted:
                evaluated.answered.proofs[self.relation.id, self.rule] = implication.attempted
        elif implication.unmatched and not _is_ours(short.holding.witness, implication):
            self._unmatched(short, implication, carrying[0])
        elif not short.holding.witness:
            hint = "Add that condition to the rule as it stands."
            self._doubt(short.check, short.holding.doubt, hint)
        elif not self._fails_in_the_run(short) and not self._needs_others(
            short, implication, carrying
        ):
            self._laxer(short, short.holding.witness, carrying[0])

    def _fails_in_the_run(self, short: Shortfall) -> bool:
        """Which is an error of its own."""
        rerun = self.evaluated.reruns.get(self.relation.id)
        place = short.check.place
        return (
            any(e.check.place == place and not e.holds for e in rerun.outcomes) if rerun else False
        )

    def _unmatched(self, short: Shortfall, implication: Implication, first: Check) -> None:
        """A rule in other names is laxer only if the one reading that there is makes it so."""
        names, pairs = first_few(implication.unmatched, _MOST_NAMED), implication.guess()
        guessed = implication.shortfall() if pairs else None
        if guessed and guessed.holding.witness:
            self._laxer(guessed, guessed.holding.witness, first, pairs)
            return
        example = _as_set(pairs or [(implication.unmatched[0], "…")])
        hint = f"Say which value of this case is meant, as in {example}, and limit that."
        self._doubt(short.check, say("nothing here stands for {names}", names=names), hint)

    def _needs_others(
        self, short: Shortfall, implication: Implication, carrying: Sequence[Check]
    ) -> bool:
        evaluated = self.evaluated
        others = [c for c in _conditions(list(evaluated.proofs), evaluated) if c not in carrying]
        if not others or implication.shortfall(others, bool(self.answer.fulfilled)):
            return False
        hint = "List under 'carried_forward' every rule that it takes."
        self._doubt(short.check, say("that takes other rules of this case too"), hint)
        return True

    @property
    def _about(self) -> dict[str, str]:
        rules = listed(self.answer.carried_forward)
        return {"rule": rules, "inherited": self.rule, "case": self.relation.id}

    def _doubt(self, original: Check, reason: str, hint: str) -> None:
        message = say(
            "{rule} carries {inherited} of '{case}' forward, but is not shown to imply its "
            "{check}, since {reason}",
            check=plain(original.relation),
            reason=reason,
            **self._about,
        )
        first = self.answer.carried_forward[0]
        self.evaluated.gap("carried-rule-unproved", first, message, first.place, hint)

    def _laxer(
        self,
        short: Shortfall,
        witness: Witness,
        first: Check,
        pairs: Sequence[tuple[str, str]] = (),
    ) -> None:
        evaluated = self.evaluated
        evaluated.answered.too_lax.add(short.check)
        proofs = [evaluated.proofs[rule] for rule in self.answer.carried_forward]
        moved = {each.name for each in witness.moved}
        if self.relation.set and any(name in moved for p in proofs for name, _ in p.witness):
            return  # the proof of the rerun has said so, as an error
        values = values_of(witness)
        if short.row:
            values = say("{values} in row '{row}'", values=values, row=short.row)
        message = say(
            "{rule} carries {inherited} of '{case}' forward, but is laxer than its {check}: it "
            "allows {values}",
            check=plain(short.check.relation),
            values=values,
            **self._about,
        )
        hint = "Make it at least as strict, since that case's result rests on it."
        if pairs:
            hint += f" It is read as with {_as_set(pairs)}; write that, or what is meant."
        elif not witness.is_ruled:
            hint += " If something here keeps a part of it, name that under 'fulfilled'."
        is_settable = all(":" not in name for name, _ in witness.settings)
        settings = witness.settings if is_settable else ()
        evaluated.findings.add(
            Finding(
                "warning", "carried-rule-laxer", message, first.place, hint, first.item, settings
            )
        )


def _is_ours(witness: Witness | None, implication: Implication) -> bool:
    """Whether it moves nothing but what has a counterpart here."""
    return bool(witness and not any(map(implication.is_unmatched, witness.moved)))


def _as_set(pairs: Sequence[tuple[str, str]]) -> str:
    return "'set: {" + ", ".join(f"{theirs}: {ours}" for theirs, ours in pairs) + "}'"
