"""The page of each item: its fields, its figures, and its traces."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property, partial

from safetycase.assurance.assembly.item_values import item_page
from safetycase.assurance.rules.judging import RuleProof, taken_for_granted
from safetycase.calc.syntax.statements import Statement, Unknown
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.argument.study import arguments_in
from safetycase.model import items
from safetycase.model.items import Item
from safetycase.model.kinds import CHILDREN
from safetycase.model.pages import Page
from safetycase.render.html.context import Context
from safetycase.render.html.methods.argument import solutions_showing
from safetycase.render.html.pages.answer import Answers
from safetycase.render.html.pages.chains import Chains
from safetycase.render.html.pages.in_words import InWords
from safetycase.render.html.pages.verification import verification_of
from safetycase.render.html.parts import derivations, margins, plots
from safetycase.render.html.parts.cells import (
    blank_columns,
    extra_cell,
    is_only_extra,
    item_cell,
    name_list,
)
from safetycase.render.html.parts.closed_formulas import closed_formulas
from safetycase.render.html.parts.elements import badge, bullets, heading, link, small
from safetycase.render.html.parts.journal import journal_table
from safetycase.render.html.parts.prose import prose
from safetycase.render.html.parts.worst_case import worst_case
from safetycase.words import listed, say

_DERIVED, _LINKS_HERE = say("derived"), say("links here")
_BASES = {
    "thr": say("What the THR rests on"),
    "tffr": say("What the TFFR rests on"),
    "pfd": say("What the PFD rests on"),
    "rate": say("What the rate rests on"),
}
_JUSTIFICATION, _MENTIONS = say("Justification"), say("Mentioned in")
_SHOWN = say("Shown by")
_JOURNAL, _CHAIN = say("Journal"), say("Chain")
_MOST_RESULTS = 100
_MOST_MARGINS = 12


def title_of(item: Item) -> str:
    return f"{item.id}: {item.title}" if item.title else str(item.id)


def _alert(verdict: str, *explanation: str) -> Html:
    return tag("p", tag("strong", verdict), " ", joined(explanation, " "), class_="sc-gap")


class ItemPages:
    def __init__(self, context: Context) -> None:
        self.context, self.evaluated = context, context.evaluated
        self.case, self.traces = self.evaluated.case, self.evaluated.traces
        # What thousands of pages repeat is written once.
        self._line, self._fact_title = cache(self._line_for), cache(self._fact_title_for)
        self._heading, self._fact_columns = cache(heading), cache(self._fact_columns_of)
        words = context.shared(InWords)
        self._answers, self._chains = Answers(context, words), Chains(context, words)
        self._arguments = arguments_in(self.evaluated.studies)
        self._sections_in_use = [each for each in self.case.kinds if self.case.sections[each]]
        # The assumption and the rule both show it.
        self._margin = cache(partial(margins.explained, context=context))

    def html(self, item: Item) -> Html:
        gaps = self.evaluated.gaps_of.get(item.id, ())
        answer = self._answers.html(item) if isinstance(item, items.Hazard) else None
        fields = vars(item)  # pydantic is slow to say that an attribute is missing
        given = None if answer else fields.get("justification")  # an answer holds it
        justification = prose(given, self.context)
        journal = fields.get("journal", ())
        return fragment(
            answer,
            [_alert(say("⚠ Gap:"), say("{gap}.", gap=gap.message)) for gap in gaps],
            prose(item.description, self.context),
            self._facts(item),
            self._section(_JUSTIFICATION, "justification", justification),
            self._section(_CHAIN, "chain", self._chains.html(item)),
            self._calculations(item),
            verification_of(item, self.context),
            self._analyses_of(item),
            self._shown_by(item) if self._arguments else None,
            self._links_of(item),
            self._section(_JOURNAL, "journal", journal_table(journal, self.context)),
            self._section(_MENTIONS, "mentions", self._mentions_of(item)),
        )

    def _section(self, title: str, anchor: str, content: Html) -> Html | None:
        return self._heading(title, anchor) + content if content else None

    def _facts(self, item: Item) -> Html | None:
        facts = [
            (self._fact_title(item.section, column), shown)
            for column in self._fact_columns(item.section)
            if (shown := item_cell(item, column, self.context).html)
            and not (is_only_extra(item, column) or self._is_childless(item, column))
        ]
        facts += [
            (tag("th", own, scope="row"), extra_cell(item, own, self.context).html)
            for own in item.extra
        ]
        rows = [tag("tr", title, tag("td", shown)) for title, shown in facts if shown]
        return tag("table", tag("tbody", *rows), class_="sc-table sc-facts") if rows else None

    def _fact_columns_of(self, section: str) -> list[str]:
        blank = blank_columns(section, self.context)
        return [column for column in self.case.kinds[section].facts if column not in blank]

    def _is_childless(self, item: Item, column: str) -> bool:
        return column == CHILDREN and column not in item.roles and not self.traces.children(item.id)

    def _fact_title_for(self, section: str, column: str) -> Html:
        return tag("th", self.case.kinds[section].heading(column, self.case.kinds), scope="row")

    def _calculations(self, item: Item) -> Html | None:
        if inputs := self.traces.inputs_of.get(item.id):
            return self._assumption(inputs)
        shown, context = self._statements.get(item_page(item.id)), self.context
        if not shown:
            return None
        if isinstance(item, items.Rule):
            return self._rule(item, derivations.block(shown, context))
        named, parameters = context.results.named, self.case.sections["parameters"]
        varied = (n for n in self.traces.rests_on(item.id) if n in parameters and n in named)
        chart = margins.chart(filter(None, map(self.evaluated.margins.of, varied)), context)
        return fragment(
            self._heading(say("Figures")),
            derivations.block(shown, context, with_legend=False),
            closed_formulas(item, context),
            worst_case(item, context),
            [self._basis(item, field) for field in _BASES],
            self._section(say("Least room first"), "room", chart),
        )

    def _basis(self, item: Item, field: str) -> Html | None:
        """The inputs beneath a figure, and the results between."""
        name, named = f"{item.id}.{field}", self.context.results.named
        below = self.traces.below(named[name].uses) if name in named else ()
        if not below:
            return None
        between = [
            n
            for n in below
            if n in named and named[n].uses and not self.traces.assumptions_cited_by(n)
        ]
        skipped = {
            *between,
            *(n for n in below if n in named and isinstance(named[n].definition, Unknown)),
        }
        return fragment(
            self._heading(_BASES[field], f"{field}-basis"),
            derivations.legend([n for n in below if n not in skipped], self.context),
            tag("p", say("By way of {results}.", results=self._some(between))) if between else None,
        )

    def _some(self, names: list[str]) -> str:
        return name_list(names, self.context, _MOST_RESULTS).html

    def _assumption(self, inputs: list[str]) -> Html:
        falling = self.traces.above(inputs)
        found = filter(None, map(self.evaluated.margins.of, inputs))
        verdicts = self.traces.checks_using([*inputs, *falling])
        checks = joined((self.context.check(verdict.check) for verdict in verdicts), "; ")
        return fragment(
            self._heading(say("Values that rest on it"), "values"),
            derivations.legend(inputs, self.context),
            self._heading(say("What falls if it is wrong"), "falls"),
            tag("p", say("Results: {results}.", results=self._some(falling) or say("none"))),
            tag("p", say("Checks: {checks}.", checks=checks or say("none"))),
            self._section(say("Margins"), "margins", fragment(map(self._margin, found))),
        )

    def _rule(self, rule: items.Rule, figures: Html) -> Html:
        proof = self.evaluated.proofs[rule.id]
        limited = proof.own[:_MOST_MARGINS] if proof.bearing else []
        found = (self.evaluated.margins.of_quantity(v.name, v.quantity) for v in limited)
        return fragment(
            self._heading(say("The case's own values"), "conditions"),
            figures,
            self._heading(say("Does it protect the result?"), "protection"),
            self._protection(rule, proof),
            None if proof.protection == "none" else self._premises(proof),
            plots.of_limits(rule.id, self.context),
            [self._margin(margin) for margin in found if margin],
        )

    def _protection(self, rule: items.Rule, proof: RuleProof) -> Html:
        if proof.protection == "none":
            text = say("No check depends on what this rule limits, so there was nothing to prove.")
            return tag("p", text)
        if proof.protection == "fails":
            text = say(
                "The rules allow {values}, and there {check} fails.",
                values=listed(listed(pair, " = ") for pair in proof.witness),
                check=proof.failure,
            )
            return _alert(say("✗ It does not."), text)
        if proof.protection == "unproved":
            why = say("No proof was found, and no failing value either: {why}.", why=proof.reason)
            accepted = say("The authors accept this, for the reason that they give above.")
            return _alert(say("⚠ Unproved."), why, *[accepted] * bool(rule.justification))
        text = say("All checks hold for every value that this rule allows.")
        if others := self.traces.in_order(proof.together_with):
            text = say(
                "All checks hold for every value that this rule allows, "
                "also with {rules} at their limits.",
                rules=self.context.items(others),
            )
        return tag("p", badge(True, say("Proved for the whole range.")), " ", text)

    def _premises(self, proof: RuleProof) -> Html:
        sentences = taken_for_granted(proof.varied)
        if fixed := self.context.names(dict.fromkeys(proof.fixed)):
            sentences.append(
                say(
                    "Taken as its limit, which moves only as far as other rules let it: {names}.",
                    names=fixed,
                )
            )
        sentences.append(say("Values that no rule limits stay as the case has them."))
        return tag("p", small(joined(sentences, " ")))

    def _analyses_of(self, item: Item) -> Html | None:
        rows = [
            ((study.method, ": ") if study.entry.title else None, self.context.study(study))
            for study in self.evaluated.studies.values()
            if item.id in study.bases
        ]
        return self._heading(say("Analysed in"), "analyses") + bullets(rows) if rows else None

    def _shown_by(self, item: Item) -> Html | None:
        solutions = solutions_showing(item.id, self._arguments, self.context)
        return self._section(_SHOWN, "shown-by", solutions)

    def _links_of(self, item: Item) -> Html | None:
        rows = [
            self._line(target, self._origin(item, target))
            for section in self._sections_in_use
            for target in self.traces.linked(item.id, section)
        ]
        return self._heading(say("Links")) + tag("ul", *rows) if rows else None

    def _origin(self, item: Item, target: str) -> str:
        """Between items of one kind, nothing else shows which way a link runs."""
        if target in self.case.sections[item.section]:
            return "" if any(target == each for _, each in item.links()) else _LINKS_HERE
        return _DERIVED if self.traces.is_derived(item.id, target) else ""

    def _line_for(self, target: str, origin: str) -> Html:
        item = self.case.items[target]
        label, title = self.case.kinds[item.section].label, item.title and f": {item.title}"
        marked = (" ", small(origin)) if origin else ()
        return tag("li", label, " ", self.context.item_before_title(target), title, *marked)

    def _mentions_of(self, item: Item) -> Html:
        found = self._mentions.get(item.id)
        return tag("p", joined(found)) if found else Html()

    @cached_property
    def _statements(self) -> dict[str, list[Statement]]:
        results, by_page = self.context.results, defaultdict(list)
        statements: Iterable[Statement] = (
            *(r.definition for r in results.named.values()),
            *results.verdicts,
        )
        for statement in statements:
            by_page[statement.home].append(statement)
        return by_page

    @cached_property
    def _mentions(self) -> dict[str, dict[str, None]]:
        found: dict[str, dict[str, None]] = defaultdict(dict)
        for reference, holder in self.evaluated.mentions.references:
            if reference.case in ("", self.case.id) and holder:
                if isinstance(holder, Page):
                    shown = link(self.context.addresses.page(holder.key), holder.title)
                elif holder in self.case.items:
                    shown = self.context.item(holder)
                else:
                    shown = self.context.name(holder)
                found[reference.target][shown] = None
        return found
