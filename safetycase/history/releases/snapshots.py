"""All that one version of a case says and computes, as a release stores it."""

from __future__ import annotations

from collections.abc import Iterator

from safetycase.assurance.evaluated import EvaluatedCase, Reach
from safetycase.assurance.traces.verification import STATES
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Definition
from safetycase.history.facts.canonical import canonical, mark
from safetycase.history.facts.facts import (
    CHECKS,
    HEADER,
    MARGINS,
    PROOFS,
    Amount,
    Fact,
    Said,
    about,
    beneath,
)
from safetycase.history.facts.graph import Graph, margin_amount
from safetycase.history.releases.manifest import RESULTS
from safetycase.history.releases.releases import Release
from safetycase.history.storage.stored import FORMAT, Stored, read_stored
from safetycase.methods.argument.nodes import STATE_WORDS
from safetycase.methods.argument.study import arguments_in
from safetycase.model.requirements import Requirement
from safetycase.words import say

_PROTECTION = {
    "proved": say("protects the checks"),
    "unproved": say("is not proved to protect the checks"),
    "fails": say("does not protect the checks"),
}


class Snapshot(Stored):
    format: int
    facts: dict[str, Fact]


def stored_snapshot(release: Release) -> Snapshot:
    """Raises `Refusal`."""
    return read_stored(Snapshot, release.files[RESULTS])[0]


def take_snapshot(evaluated: EvaluatedCase, reach: Reach) -> Snapshot:
    graph, results = Graph(evaluated, reach), evaluated.results
    judged = dict([*_verdicts(graph), *_grades(graph), *_states(graph), *_margins(graph)])
    # What is computed on demand counts only where this case asks for it, not another.
    names = [
        name
        for name, result in results.named.items()
        if not (isinstance(result.definition, Definition) and result.definition.on_demand)
    ]
    names += [stated.subject.name for stated in results.deviations]
    starts = [
        f"{HEADER}/{evaluated.case.id}",
        *(f"{s}/{name}" for s, entries in evaluated.case.sections.items() for name in entries),
        *map(graph.key_of, [*names, *results.program.own_functions]),
        *(key for each, _ in evaluated.mentions.references for key in graph.mentioned(each)),
        *(key for fact in judged.values() for key in fact.rests_on),
    ]
    return Snapshot(format=FORMAT, facts=beneath(starts, graph.fact) | judged)


def _verdicts(graph: Graph) -> Iterator[tuple[str, Fact]]:
    for check, verdict in graph.results.verdicts.items():
        key = f"{CHECKS}/{check.item}/{mark(canonical(check.relation))}"
        amount = Amount(numbers=(verdict.holds,), shown="holds" if verdict.holds else "fails")
        label = f"{check.item}: " * bool(check.item) + plain(check.relation)
        below = tuple(sorted(map(graph.key_of, verdict.uses)))
        yield key, Fact(amount=amount, label=label, rests_on=below)
    for rule, proof in graph.evaluated.proofs.items():
        if proof.protection != "none":
            # Releases of 0.1.0 hold 1 for every rule that was not seen to fail.
            holds = proof.protection != "fails"
            shown = _PROTECTION[proof.protection]
            said = {"protection": Said(mark(proof.protection), shown)}
            yield (
                f"{PROOFS}/{rule}",
                Fact(fields=said, amount=Amount(numbers=(holds,), shown=shown)),
            )


def _grades(graph: Graph) -> Iterator[tuple[str, Fact]]:
    for study in graph.evaluated.studies.values():
        for item, grade in study.grades.items():
            amount = Amount(numbers=(grade.rank,), shown=grade.word)
            label, below = f"{item}: {grade.subject} in {study.id}", (about(study.id, item),)
            yield f"{CHECKS}//{label}", Fact(amount=amount, label=label, rests_on=below)


def _states(graph: Graph) -> Iterator[tuple[str, Fact]]:
    for study in arguments_in(graph.evaluated.studies):
        for node in study.nodes.values():
            if node.has_state and not (node.made_for and node.shows):  # its goal says the same
                amount = Amount(numbers=(int(node.state),), shown=STATE_WORDS[node.state])
                label = f"{study.id}: {node.id}"
                yield f"{CHECKS}//{label}", Fact(amount=amount, label=label)
    for requirement in graph.case.all(Requirement):
        state = graph.evaluated.verification.state(requirement.id)
        # As of a check, 0 is a failure.
        amount = Amount(numbers=(STATES.index(state),), shown=state)
        yield f"{CHECKS}//state of {requirement.id}", Fact(amount=amount, label=str(requirement.id))


def _margins(graph: Graph) -> Iterator[tuple[str, Fact]]:
    for margin in graph.evaluated.margins.of_parameters():
        yield f"{MARGINS}/{margin.name}", Fact(amount=margin_amount(margin))
