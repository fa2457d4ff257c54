"""The chain through a hazard, an assumption or a rule, as a diagram on its page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from safetycase.assurance.assembly.item_values import item_page
from safetycase.calc.graph.values import Quantity
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.columns import KEYWORDS, column_title
from safetycase.model.items import Assumption, Hazard, Item, Rule
from safetycase.render.html.context import Context, condition_text
from safetycase.render.html.diagrams import chain
from safetycase.render.html.pages.in_words import InWords
from safetycase.render.html.pages.matrix import stated_values
from safetycase.render.html.parts.elements import remark, warning
from safetycase.words import counted, listed, say

_MOST_DRAWN = 8  # in a column
_MOST_DETAILS = 3
# In a case of more items, a chain that holds no value is left to the list of links.
_LARGE = 2_000
_VERDICTS = {
    "proved": ("✓", say("Proved"), chain.GOOD),
    "unproved": ("⚠", say("Unproved"), chain.WARN),
    "fails": ("✗", say("Fails"), chain.BAD),
}


class Chains:
    def __init__(self, context: Context, words: InWords) -> None:
        self._context, self._words, self._evaluated = context, words, context.evaluated
        self._items, self._traces = context.evaluated.case.items, context.evaluated.traces
        self._box = cache(self._box_of)
        self._near = cache(lambda key, section: frozenset(self._traces.linked(key, section)))

    def html(self, item: Item) -> Html:
        """Nothing where there is no chain."""
        if not isinstance(item, Hazard | Assumption | Rule) or not self._is_worth_it(item):
            return Html()
        whole = self._columns(item)
        if sum(map(bool, whole)) < 2:
            return Html()
        hazards, assumptions = self._first(whole[0]), self._first(whole[1])
        supports = self._supports(whole[2], assumptions)
        drawn = {*hazards, *assumptions, *supports}
        rest = [key for column in whole for key in column if key not in drawn]
        picture = self._drawing(item.id, hazards, assumptions, supports)
        return fragment(
            tag("div", picture, class_="sc-scroll sc-chain", tabindex=0), self._undrawn(rest)
        )

    def _is_worth_it(self, item: Item) -> bool:
        key, traces = item.id, self._traces
        if len(self._items) <= _LARGE:
            return True
        return bool(
            traces.inputs_of.get(key) or traces.checks_of.get(key) or traces.own_values(key)
        )

    def _columns(self, item: Item) -> list[list[str]]:
        hazards, assumptions, rules = (
            [str(item.id)] if section == item.section else self._traces.linked(item.id, section)
            for section in (Hazard.section, Assumption.section, Rule.section)
        )
        backed = () if isinstance(item, Rule) else assumptions
        evidence = {each for key in backed for each in self._near(key, "evidence")}
        return [hazards, assumptions, rules + self._traces.in_order(evidence)]

    def _first(self, keys: Sequence[str]) -> list[str]:
        """In their own order. What is troubled is left out last."""
        kept = set(sorted(keys, key=self._words.is_troubled, reverse=True)[:_MOST_DRAWN])
        return [key for key in keys if key in kept]

    def _are_linked(self, first: str, second: str) -> bool:
        return second in self._near(first, self._items[second].section)

    def _supports(self, keys: Sequence[str], assumptions: Sequence[str]) -> list[str]:
        """Each beside the first assumption that it supports, so that few lines cross."""
        last = len(assumptions)
        beside = {
            key: next((i for i, a in enumerate(assumptions) if self._are_linked(a, key)), last)
            for key in keys
        }
        joinable = (key for key in keys if beside[key] < last or key in self._evaluated.proofs)
        return self._first(sorted(joinable, key=beside.__getitem__))

    def _drawing(
        self, subject: str, hazards: list[str], assumptions: list[str], supports: list[str]
    ) -> Html:
        middle = {key: self._box(key) for key in assumptions}
        lines: list[tuple[str, str]] = []
        told: list[str] = []
        passed: set[tuple[str, str]] = set()
        for key in assumptions:
            above = [each for each in hazards if self._are_linked(key, each)]
            below = [each for each in supports if self._are_linked(key, each)]
            lines += [*((each, key) for each in above), *((key, each) for each in below)]
            passed.update((hazard, support) for hazard in above for support in below)
            if above:
                told.append(_resting(above, key))
            if below:
                told.append(say("{item} is backed by {items}", item=key, items=listed(below)))
        for rule in (each for each in supports if each in self._evaluated.proofs):
            direct = [h for h in hazards if (h, rule) not in passed and self._are_linked(rule, h)]
            if not direct:
                continue
            told.append(_resting(direct, rule))
            end = f"\0{rule}" if assumptions else rule
            lines += [(hazard, end) for hazard in direct]
            if assumptions:
                middle[end] = chain.PASSAGE
                lines.append((end, rule))
        last = say("kept true by") if assumptions else say("kept in check by")
        columns = [
            (say("Hazard"), {key: self._box(key, key == subject) for key in hazards}),
            (say("rests on") if hazards else say("Assumption"), middle),
            (last, {key: self._box(key) for key in supports}),
        ]
        text = say("The chain of {item}: {links}.", item=subject, links=listed(told, "; "))
        return chain.drawing([each for each in columns if each[1]], lines, subject, text)

    def _box_of(self, key: str, has_figures: bool = True) -> chain.Box:
        """A column of hazards goes without their figures, to stay short."""
        item, marks = self._items[key], []
        if (proof := self._evaluated.proofs.get(key)) and proof.protection in _VERDICTS:
            sign, word, colour = _VERDICTS[proof.protection]
            marks.append((listed([sign, word], " "), colour))
        if trouble := self._words.trouble(key):
            marks.append((listed(["⚠", trouble], " "), chain.WARN))
        details = list(self._details(item, has_figures))
        if len(details) > _MOST_DETAILS:
            more = len(details) - _MOST_DETAILS + 1
            details[_MOST_DETAILS - 1 :] = [counted("and {count} more", "and {count} more", more)]
        href = self._context.addresses.page(item_page(key))
        return chain.box(key, href, item.title or "", details, marks)

    def _details(self, item: Item, has_figures: bool) -> Iterator[str]:
        context = self._context
        if isinstance(item, Hazard):
            if item.status != "open":
                yield KEYWORDS[item.status]
            for field in ("rate", "thr") if has_figures else ():
                if context.has_figures(name := f"{item.id}.{field}"):
                    yield listed([column_title(field), context.value(name)], ": ")
        elif isinstance(item, Rule):
            if item.receiver:
                yield say("For: {receiver}", receiver=item.receiver)
            yield from (condition_text(v.check) for v in self._traces.checks_of.get(item.id, ()))
        elif isinstance(item, Assumption):
            for name in stated_values(self._traces.inputs_of.get(item.id, ()), context):
                if isinstance(context.results.get(name), Quantity) and context.has_figures(name):
                    yield listed([name, context.value(name)], " = ")
        else:
            yield self._evaluated.case.kinds[item.section].label

    def _undrawn(self, keys: Sequence[str]) -> Html | None:
        if not keys:
            return None
        kinds = self._evaluated.case.kinds
        counts = Counter(self._items[key].section for key in keys)
        numbers = listed(listed([kinds[s].plural, f"({n})"], " ") for s, n in counts.items())
        said: list[str] = [say("Not drawn, but listed under “Links”: {numbers}.", numbers=numbers)]
        if troubled := sum(map(self._words.is_troubled, keys)):
            text = counted(
                "{count} of them has a warning.", "{count} of them have a warning.", troubled
            )
            said.append(warning(text))
        return remark(joined(said, " "))


def _resting(hazards: Sequence[str], key: str) -> str:
    return counted(
        "{hazards} rests on {item}",
        "{hazards} rest on {item}",
        len(hazards),
        hazards=listed(hazards),
        item=key,
    )
