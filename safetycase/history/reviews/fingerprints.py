"""All that an item rests on, and the hash of what its authors wrote of that."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

from safetycase.history.facts.facts import (
    CHECKS,
    LIMITS,
    MARGINS,
    NAMES,
    PROOFS,
    PROSE,
    WORST,
    Fact,
    Key,
    Said,
    about,
    beneath,
)
from safetycase.history.facts.fields import STEP
from safetycase.history.facts.graph import GROUNDS
from safetycase.history.reviews.bearings import Bearings
from safetycase.history.storage.hashes import hash_data
from safetycase.model.comments import Comment
from safetycase.model.header import RelatedCase
from safetycase.model.items import Item

LONGEST_QUOTE = 60
_DERIVED = (NAMES, CHECKS, LIMITS, PROOFS, MARGINS, WORST)


def item_key(item: Item) -> str:
    return f"{item.section}/{item.id}"


class Grounds:
    def __init__(self, graph: Bearings) -> None:
        self.graph, self._traces = graph, graph.evaluated.traces

    def of(self, item: Item) -> dict[str, Fact]:
        return own_grounds(self.starts(item), self.graph.fact)

    def checks(self, item: Item, grounds: Mapping[str, Fact]) -> tuple[str, ...]:
        limits = (key for fact in grounds.values() for key in fact.rests_on if _is_limit(key))
        return tuple(sorted({*self.graph.checks_on(item), *limits}))

    def figures(self, item: Item) -> tuple[str, ...]:
        return tuple(sorted(set(self.graph.figures_of(item))))

    def starts(self, item: Item) -> list[str]:
        """These count for the item itself, and not for another that only links to it."""
        traces, kind = self._traces, self.graph.case.kinds[item.section]
        names = [
            *self._figures.get(item.id, ()),
            *traces.rests_on(item.id),
            *traces.inputs_of.get(item.id, ()),
        ]
        named, items = self.graph.results.named, self.graph.case.items
        reached = {used for name in names if name in named for used in named[name].uses}
        return [
            item_key(item),
            *(self.graph.key_of(name) for name in names if name not in reached),
            *(f"{s}/{to}" for s in kind.rests_on for to in traces.linked(item.id, s)),
            *(item_key(items[to]) for f, to in item.links() if f != "hazards" and to in items),
            *(item_key(items[below]) for below in traces.descendants(item.id)),
            *(item_key(items[each]) for each in self.graph.evaluated.verification.beneath(item.id)),
            *self._answered.get(item.id, ()),
            *self._named_by.get(item.id, ()),
            *(self._commented(item) if isinstance(item, Comment) else ()),
        ]

    def _commented(self, comment: Comment) -> Iterator[str]:
        """A response holds only for what it was given on. Reviews do not follow pages."""
        for subject in self.graph.evaluated.comments.subjects_of(comment):
            if subject.sort == "item":
                item = self.graph.case.items[subject.key]
                yield from [item_key(item)] if isinstance(item, Comment) else self.starts(item)
            elif subject.sort != "page":
                yield self.graph.key_of(subject.key) if subject.sort == "name" else subject.home

    @cached_property
    def _figures(self) -> Mapping[str, list[str]]:
        found = defaultdict(list)
        for name in self.graph.results.named:
            found[name.rpartition(".")[0]].append(name)
        return found

    @cached_property
    def _named_by(self) -> Mapping[str, list[str]]:
        """What studies say of each item: its rows, or else the whole entry."""
        found: dict[str, list[str]] = defaultdict(list)
        for study in self.graph.evaluated.studies.values():
            for section, item in study.links:
                if item in study.rows_on:
                    found[item].append(about(study.id, item))
                elif section != "assumptions":  # one rests on the names that cite it
                    found[item].append(study.home)
        return found

    @cached_property
    def _answered(self) -> Mapping[str, list[str]]:
        """The rules of related cases that each item fulfils or carries forward."""
        found = defaultdict(list)
        for relation in self.graph.case.all(RelatedCase):
            for rule, answer in relation.rules.items():
                # All that is known of a document's rule stands in the relation.
                key = f"related/{relation.id}" if relation.document else ""
                for item in (*answer.fulfilled, *answer.carried_forward):
                    found[str(item)].append(key or f"@{relation.id}/rules/{rule}")
        return found


def fingerprint(own: str, grounds: Mapping[str, Fact]) -> str:
    """What the tool derives stays out, so that a later version gives the same."""
    return hash_data(
        {
            key: {field: said.mark for field, said in counted_fields(own, key, fact).items()}
            for key, fact in grounds.items()
            if is_written(key, fact)
        }
    )


def marks(fact: Fact) -> dict[str, str]:
    return {field: said.mark for field, said in fact.fields.items()}


def is_written(key: str, fact: Fact) -> bool:
    return bool(fact.fields) or Key.of(key).section not in _DERIVED


def counted_fields(own: str, key: str, fact: Fact) -> Mapping[str, Said]:
    """Which other hazards an item serves is nothing to this one."""
    if key == own or "hazards" not in fact.fields:
        return fact.fields
    return {field: said for field, said in fact.fields.items() if field != "hazards"}


def own_grounds(starts: Iterable[str], fact_at: Callable[[str], Fact | None]) -> dict[str, Fact]:
    """Those that count with every word. What the rules allow counts as an input."""
    return beneath(starts, lambda key: None if _is_limit(key) else fact_at(key))


def _is_limit(key: str) -> bool:
    return Key.of(key).section == LIMITS


def as_input(key: str, fact: Fact | None) -> Fact | None:
    """What counts of it beneath a check: what can move a result, and not why it is believed."""
    section = Key.of(key).section
    if fact is None or section in GROUNDS:
        return None
    if section in ("hazards", "functions"):  # of a related case
        return Fact(fields=fact.fields)
    if section == "rules":
        return Fact(fields={f: said for f, said in fact.fields.items() if f == "requires"})
    fields = {f: said for f, said in fact.fields.items() if not _is_reason(f)}
    return fact.model_copy(update={"fields": fields})


def _is_reason(field: str) -> bool:
    steps = field.split(STEP)
    return any(step in PROSE or step == "assumption" for step in (steps[0], steps[-1]))


def for_storing(fact: Fact) -> Fact:
    """Without the texts that no message would quote."""
    fields = {
        field: Said(
            said.mark, said.shown * (len(said.shown) <= LONGEST_QUOTE and field not in PROSE)
        )
        for field, said in fact.fields.items()
    }
    amount = None if fact.role == "column" else fact.amount
    return Fact(fields=fields, rests_on=fact.rests_on, amount=amount, label=fact.label)
