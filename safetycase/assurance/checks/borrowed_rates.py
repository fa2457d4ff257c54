"""The rate of a related case's fault tree or Markov model is held to its range here too."""

from __future__ import annotations

from collections.abc import Callable

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.calc.evaluation.run import Runner
from safetycase.methods.base.sources import Source, sources_of
from safetycase.methods.fault_tree.saturation import warn_of_borrowed
from safetycase.methods.fault_tree.study import FaultTreeStudy, tree_with_rate
from safetycase.methods.markov.study import is_markov_rate, warn_of_saturation


def check_borrowed_rates(evaluated: EvaluatedCase) -> None:
    """For each tree beneath what is taken from there, be it in that case or in one further on."""
    runner, results = evaluated.runner, evaluated.results
    for relation, _ in evaluated.relations():
        taken = [*results.imported, *(_used_from_reruns(evaluated) if relation.set else ())]
        names = [n for n in taken if n.partition(":")[0] in (relation.id, relation.alias)]
        for source in _not_rerun(names, runner, lambda each: bool(_tree(each))):
            if study := _tree(source):
                with evaluated.findings.catching():
                    warn_of_borrowed(study, source, relation.id.place, runner)
        for source in _not_rerun(names, runner, is_markov_rate):
            with evaluated.findings.catching():
                warn_of_saturation(source, relation.id.place, runner)


def _not_rerun(names: list[str], runner: Runner, is_rate: Callable[[Source], bool]) -> list[Source]:
    """A rate that moves with `set` is held to its range in each run."""
    sources = sources_of(names, runner, is_rate, stop=False)
    return [each for each in sources if each.label not in runner.results.named]


def _used_from_reruns(evaluated: EvaluatedCase) -> list[str]:
    """By this case's own formulas."""
    results, pages = evaluated.results, {rerun.page for rerun in evaluated.reruns.values()}
    uses = [each.uses for each in results.named.values() if each.definition.home not in pages]
    uses += [each.uses for check, each in results.verdicts.items() if check.home not in pages]
    return list(dict.fromkeys(name for names in uses for name in names if name in results.named))


def _tree(rate: Source) -> FaultTreeStudy | None:
    return tree_with_rate(rate.name, rate.runner.program)
