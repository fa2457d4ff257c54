"""Links to items, studies, names and checks, and the live value of `[[X]]`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from safetycase.assurance.assembly.item_values import item_page
from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.traces.references import is_cited, row_of
from safetycase.calc.graph.values import Column, Quantity, is_known, rows_of
from safetycase.calc.numbers.figures import DIGITS
from safetycase.calc.syntax.plain import plain
from safetycase.calc.syntax.statements import Check, Definition, Unknown
from safetycase.history.facts.facts import Drift
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.base.study import Study
from safetycase.methods.fault_tree.report import Report
from safetycase.model.columns import STATUS_IN_A_SENTENCE, column_title
from safetycase.model.items import Hazard
from safetycase.model.pages import Reference
from safetycase.render.addresses import Addresses, name_anchor
from safetycase.render.html.furniture.citing import Citation, citation
from safetycase.render.html.mathml import MathML, symbol
from safetycase.render.html.symbols import Symbols
from safetycase.words import counted, listed, numeral, say, translated
from safetycase.words.languages import ENGLISH, spoken
from safetycase.words.notation import recalled, reworded

T = TypeVar("T")

ROWS_IN_PROSE = 12


def _line(text: str) -> str:
    """Of a `title` attribute."""
    return translated(text).replace("\n", " ").strip()


class Context:
    def __init__(
        self,
        evaluated: EvaluatedCase,
        addresses: Addresses,
        reach: Callable[[str], Context],
        drift: Mapping[str, Drift] | None = None,
        suspect: Collection[str] = (),
        is_doubted: bool = False,
    ) -> None:
        """`drift` has the names of a release that come to another value today, and `suspect` the
        items that changed since their review. A release `is_doubted` if the tool objects to it.
        """
        self.drift, self.suspect, self.is_doubted = drift or {}, suspect, is_doubted
        self.evaluated, self.addresses, self.reach = evaluated, addresses, reach
        self.results = evaluated.results
        self._check_numbers: dict[Check, int] = {}
        on_page: dict[str, int] = {}
        for check in self.results.program.checks:
            on_page[check.home] = self._check_numbers[check] = on_page.get(check.home, 0) + 1
        self.item, self._about = cache(self._item), cache(self._about_item)
        self.name, self.value = cache(self._name), cache(self._value_of)
        self._shared: dict[object, Any] = {}
        self._target = cache(self._target_of)
        # One for all the pages that show a tree.
        self.tree_report = cache(lambda study: Report(study, self.results, evaluated.display))
        self.symbols = Symbols(evaluated)
        self.maths = MathML(self.symbol, self.symbols.of)

    def shared(self, make: Callable[[Context], T]) -> T:
        """What `make` gives, made once for all pages."""
        if make not in self._shared:
            self._shared[make] = make(self)
        found: T = self._shared[make]
        return found

    def _item(self, item_id: str) -> Html:
        href, about = self._about(item_id)
        return tag("a", item_id, href=href, title="\n".join(about))

    def item_before_title(self, item_id: str) -> Html:
        """Its tooltip does not repeat the title. Even an empty one marks the link as an item's."""
        if not self.evaluated.case.items[item_id].title:
            return self.item(item_id)
        href, about = self._about(item_id)
        return tag("a", item_id, href=href, title="\n".join(about[1:]))

    def _about_item(self, item_id: str) -> tuple[str, list[str]]:
        """Its address, and the lines of its tooltip."""
        item = self.evaluated.case.items[item_id]
        about = [item.title or self.evaluated.case.kinds[item.section].label]
        if isinstance(item, Hazard):
            about.append(say("Status: {status}", status=STATUS_IN_A_SENTENCE[item.status]))
        for name in self.evaluated.traces.own_values(item_id):
            field = name.rpartition(".")[2]
            about.append(listed([column_title(field), self.value(name)], ": "))
        conditions = vars(item).get("requires", ())
        if conditions and spoken() is not ENGLISH:
            verdicts = self.evaluated.traces.checks_of.get(item_id, ())
            conditions = [condition_text(each.check) for each in verdicts] or conditions
        about += [say("Requires {condition}", condition=each) for each in conditions]
        return self.addresses.page(item_page(item_id)), [_line(each) for each in about]

    def items(self, ids: Iterable[str]) -> Html:
        return joined(map(self.item, ids))

    def study(self, study: Study[Any]) -> Html:
        return tag("a", study.title, href=self.addresses.page(study.home))

    def owner_of(self, name: str) -> tuple[Context, str]:
        """The case that defines a name, and what it is called there."""
        case, _, own = name.partition(":")
        is_ours = not own or name in self.results.program.definitions  # as a rerun gives it
        return (self, name) if is_ours else self.reach(case).owner_of(own)

    def _target_in(self, reference: Reference) -> tuple[Context, str]:
        rerun = f"{reference.case}:{reference.target}"
        if rerun in self.results.named:
            return self, rerun
        return self.reach(reference.case), reference.target

    def href(self, name: str) -> str:
        owner, own = self.owner_of(name)
        home = owner.results.program.declared(own).home
        return owner.addresses.page(home, name_anchor(own))

    def _target_of(self, name: str) -> dict[str, str]:
        """The attributes of a link to a name."""
        owner, own = self.owner_of(name)
        definition, value = owner.results.program.definitions.get(own), owner.value(own)
        about: list[str] = [listed([own, value], " = " if owner.has_figures(own) else ": ")]
        if definition and definition.remark:
            about.append(owner.as_text(definition.remark))
        if isinstance(definition, Definition) and (definition.source or definition.assumptions):
            sources = filter(None, [owner.as_text(definition.source), *definition.assumptions])
            about.append(say("Source: {source}", source=listed(sources)))
        return {"href": self.href(name), "title": "\n".join(map(_line, about))}

    def _name(self, name: str) -> Html:
        return tag("a", symbol(name), **self._target(name))

    def symbol(self, name: str) -> Html:
        short = self.symbols.of(name)
        return self.name(name) if short == name else self.name_as(name, symbol(short))

    def name_as(self, name: str, text: str) -> Html:
        return tag("a", text, **self._target(name))

    def names(self, names: Iterable[str]) -> Html:
        """Those of a method stand together, behind its title."""
        studies, groups = self.evaluated.studies, dict[str, list[str]]()
        for name in names:
            first, _, part = name.partition(".")
            groups.setdefault(first if part and first in studies else name, []).append(name)
        return joined(
            self._names_of(studies[key], group) if key in studies else self.name(key)
            for key, group in groups.items()
        )

    def _names_of(self, study: Study[Any], names: Iterable[str]) -> Html:
        parts = (self.name_as(name, name.removeprefix(study.name(""))) for name in names)
        return fragment(self.study(study), " (", joined(parts), ")")

    def has_figures(self, name: str) -> bool:
        value = self.results.get(name)
        return value is not None and bool(rows_of(value)) and is_known(value)

    def _value_of(self, name: str) -> str:
        """The figure or figures of a name, or words for why it has none."""
        return self._value(*self.owner_of(name))

    def _figure(self, owner: Context, quantity: Quantity, digits: int | None) -> str:
        """Another case does not know what this one compares the value with."""
        shown = owner.evaluated.display.figure(quantity, digits)
        if owner is not self and not self.evaluated.display.admits(quantity, shown):
            shown = owner.evaluated.display.figure(quantity, DIGITS)
        return str(shown)

    def _value(self, owner: Context, own: str, digits: int | None = None) -> str:
        if drift := owner.drift.get(own):
            return say(
                "{released} (⚠ as released; today {now})",
                released=recalled(drift.released),
                now=recalled(drift.now),
            )
        value = owner.results.get(own)
        if function := owner.results.program.own_functions.get(own):
            return function.written
        if value is None:
            return counted(
                "table of {count} row", "table of {count} rows", owner.results.rows_in(own) or 0
            )
        if not owner.has_figures(own):
            table = owner.results.program.tables.get(own.partition(".")[0])
            if table and table.holds_items:
                return say("not given for every item")
            is_unknown = isinstance(owner.results.named[own].definition, Unknown)
            return say("unknown") if is_unknown else say("depends on an unknown")
        if not isinstance(value, Column):
            return self._figure(owner, value, digits)
        rows = value.rows[:ROWS_IN_PROSE]
        shown = numeral("; ".join(self._figure(owner, row, digits) for row in rows))
        if len(value.rows) <= ROWS_IN_PROSE:
            return shown
        return say("{first}; … ({rows} rows)", first=shown, rows=len(value.rows))

    def live(self, name: str, text: str | None = None) -> Html:
        """A value that links to its derivation."""
        text = None if name in self.drift else text
        return tag("a", text or self.value(name), **self._target(name), class_="sc-value")

    def reference(self, reference: Reference) -> Html:
        owner, target = self._target_in(reference)
        if cited := self._cited(owner, target):
            return cited.html
        if study := owner.evaluated.studies.get(target):
            return owner.study(study)
        if target in owner.evaluated.case.items:
            return owner.item(target)
        if reference.row is not None or owner.has_figures(target):
            return owner.live(target, self.reference_text(reference))
        return owner.name(target)

    def reference_text(self, reference: Reference) -> str:
        owner, target = self._target_in(reference)
        if cited := self._cited(owner, target):
            return cited.text
        if study := owner.evaluated.studies.get(target):
            return study.title
        digits = reference.digits or int(self.evaluated.case.header.quoted_digits or 0) or None
        if reference.row is not None and target not in owner.drift:
            quantity = row_of(reference, owner.results)
            if quantity.value is None:
                return f'{reference.target}["{reference.row}"]'
            return self._figure(owner, quantity, digits)
        return self._value(*owner.owner_of(target), digits) if owner.has_figures(target) else target

    def _cited(self, owner: Context, target: str) -> Citation | None:
        case = owner.evaluated.case
        if not is_cited(target, case, owner.evaluated.runner):
            return None
        return citation(target, case, owner.addresses, is_foreign=owner is not self)

    def as_text(self, text: str) -> str:
        """A description with its values put in, and no markup."""
        parts = self.evaluated.mentions.parts_of(text)
        return "".join(
            translated(self.reference_text(p) if isinstance(p, Reference) else p) for p in parts
        )

    def check_anchor(self, check: Check) -> str:
        return f"check-{self._check_numbers[check]}"

    def check(self, check: Check) -> Html:
        href = self.addresses.page(check.home, self.check_anchor(check))
        owner = f" ({check.item})" if check.item else ""
        return tag("a", condition_text(check), owner, href=href)


def condition_text(check: Check) -> str:
    return reworded(plain(check.relation), _with_signs)


def _with_signs(text: str) -> str:
    return text.replace("<=", "≤").replace(">=", "≥").replace("==", "=").replace(" * ", " × ")
