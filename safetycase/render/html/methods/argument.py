"""The page of an argument: its top goals, its drawings, and the same as an outline."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from safetycase.assurance.assembly.item_values import item_page
from safetycase.markup import Html, fragment, joined, tag
from safetycase.methods.argument.nodes import KIND_NAMES, STATE_SIGNS, STATE_WORDS, Node, State
from safetycase.methods.argument.study import ArgumentStudy
from safetycase.render.addresses import slug
from safetycase.render.html.context import Context
from safetycase.render.html.diagrams.gsn import draw_argument
from safetycase.render.html.diagrams.gsn_plates import Link
from safetycase.render.html.diagrams.gsn_symbols import Symbol
from safetycase.render.html.methods.tree_parts import captioned
from safetycase.render.html.parts import derivations
from safetycase.render.html.parts.elements import bullets, heading, link, remark, small
from safetycase.render.html.parts.prose import prose
from safetycase.words import listed, say

_LOOKS = {State.SUPPORTED: "sc-good", State.OPEN: "sc-warn", State.FAILS: "sc-bad"}
_KEY = say(
    "Rectangle: goal. Parallelogram: strategy. Circle: solution. Rounded box: context. Oval: "
    "assumption (A) or justification (J). Diamond: undeveloped. Cross: defeated. A solid arrowhead "
    "leads to support, a hollow one to context, and a dashed arrow is a challenge."
)
_DEEPEST = 8  # further down, a page has no width left


def body(study: ArgumentStudy, context: Context) -> Html:
    checks = [c for n in study.nodes.values() for c in n.checks if c in context.results.verdicts]
    return fragment(
        [_top(top, study, context) for top in study.structure.tops],
        heading(say("Diagram")),
        _drawings(study, context),
        remark(_KEY),
        heading(say("Outline")),
        _Outline(study, context).html(),
        [heading(say("Conditions")), derivations.block(checks, context)] if checks else None,
    )


def state_mark(state: State) -> Html:
    """Sign and word, so that no state rests on colour."""
    return tag("strong", STATE_SIGNS[state], "\xa0", STATE_WORDS[state], class_=_LOOKS[state])


def element_anchor(study: ArgumentStudy, key: str) -> str:
    return f"gsn-{slug(study.id)}-{slug(key)}"


def element_link(study: ArgumentStudy, key: str, context: Context) -> Html:
    return link(context.addresses.page(study.home, element_anchor(study, key)), key)


def solutions_showing(item: str, studies: Iterable[ArgumentStudy], context: Context) -> Html:
    """For the item's page."""
    lines = [
        say(
            "Solution {solution} of {argument}: {state}",
            solution=element_link(study, node.id, context),
            argument=context.study(study),
            state=state_mark(node.state),
        )
        for study in studies
        for node in study.showing.get(item, ())
    ]
    return bullets(lines) if lines else Html()


def _text(node: Node, context: Context) -> Html:
    """What `for_each` makes holds an item's title, which is no Markdown."""
    return fragment(node.text) if node.made_for else prose(node.text, context, inline=True)


def _top(top: Node, study: ArgumentStudy, context: Context) -> Html:
    goal = element_link(study, top.id, context)
    lead = say("Top goal {goal}: {state}.", goal=goal, state=state_mark(top.state))
    look = "sc-standing" if top.state is State.SUPPORTED else "sc-standing sc-gap"
    return tag("div", lead, " ", _text(top, context), class_=look)


def _starts(study: ArgumentStudy) -> Iterator[Node]:
    """The top goals, and then all others from above, since no top goal may lead to some."""
    yield from study.structure.tops
    yield from reversed(study.structure.order)


def _drawings(study: ArgumentStudy, context: Context) -> Html:
    plates = draw_argument(
        {key: _symbol(node, study, context) for key, node in study.nodes.items()},
        {key: list(_links(node, study)) for key, node in study.nodes.items()},
        (node.id for node in _starts(study)),
        study.title,
        f"sheet-{slug(study.id)}",
        context.addresses.page(study.home),  # a copy that a page places has no anchors
    )
    return captioned(plates, study.title)


def _symbol(node: Node, study: ArgumentStudy, context: Context) -> Symbol:
    text = node.text if node.made_for else context.as_text(node.text)
    text = text or ", ".join(node.shows)
    state = (
        listed([STATE_SIGNS[node.state], STATE_WORDS[node.state]], "\xa0") if node.has_state else ""
    )
    href = context.addresses.page(study.home, element_anchor(study, node.id))
    return Symbol(
        shape=node.kind.removeprefix("counter-"),
        name=node.id,
        text=text,
        state=state,
        look=_LOOKS[node.state],
        label=listed(
            filter(None, [listed([KIND_NAMES[node.kind], node.id], " "), state, text]), ": "
        ),
        href=context.addresses.page(item_page(node.made_for))
        if node.made_for and node.shows
        else href,
        is_undeveloped=node.is_undeveloped,
        is_defeated=node.is_defeated,
    )


def _links(node: Node, study: ArgumentStudy) -> Iterator[Link]:
    defeated = node.element.defeated_relation
    yield from (Link("context", key, key in defeated) for key in node.context)
    yield from (Link("support", key, key in defeated) for key in node.support)
    for by, link_to in node.challenges:
        is_cut = not link_to and node.id in study.nodes[by].element.defeated_relation
        yield Link("challenge", by, is_cut, link_to and say("link to {element}", element=link_to))


class _Outline:
    """Each element is written out once. Its other uses link to that."""

    def __init__(self, study: ArgumentStudy, context: Context) -> None:
        self._study, self._context, self._nodes = study, context, study.nodes
        self._written: set[str] = set()
        self._continued: list[Node] = []

    def html(self) -> Html:
        parts = self._from(self._study.structure.tops)
        if stray := [node for node in _starts(self._study) if node.id not in self._written]:
            parts += [remark(say("No top goal leads to these:")), *self._from(stray)]
        return tag("div", parts, class_="sc-outline")

    def _from(self, starts: list[Node]) -> list[Html]:
        parts = [bullets(self._entry(n, 1) for n in starts if n.id not in self._written)]
        while self._continued:
            node = self._continued.pop(0)
            lead = say("Beneath {element}:", element=self._link(node.id))
            parts += [remark(lead), self._beneath(node, 0)]
        return parts

    def _link(self, key: str) -> Html:
        return element_link(self._study, key, self._context)

    def _entry(self, node: Node, depth: int) -> Html:
        kind, state = KIND_NAMES[node.kind], state_mark(node.state) if node.has_state else None
        if node.id in self._written:
            again = [fragment(kind, " ", self._link(node.id)), state, small(say("see above"))]
            return joined(filter(None, again), " · ")
        self._written.add(node.id)
        name = tag("strong", kind, " ", node.id, id=element_anchor(self._study, node.id))
        line = joined(filter(None, [name, state, _text(node, self._context)]), " · ")
        if node.beneath and depth >= _DEEPEST:
            self._continued.append(node)
            return fragment(line, self._notes(node), " ", small(say("continued below")))
        return fragment(line, self._notes(node), self._beneath(node, depth))

    def _beneath(self, node: Node, depth: int) -> Html:
        entries = [self._entry(self._nodes[k], depth + 1) for k in (*node.context, *node.support)]
        for each in node.challenges:
            lead = say("Challenged by:")
            if each.link_to:
                lead = say("Its link to {element} is challenged by:", element=each.link_to)
            entries.append(fragment(lead, " ", self._entry(self._nodes[each.by], depth + 1)))
        return bullets(entries) if entries else Html()

    def _notes(self, node: Node) -> Html:
        element, notes = node.element, list[object]()
        for reason in node.reasons:
            about = [" (", self._context.item(reason.item), ")"] if reason.item else None
            notes.append(fragment(STATE_SIGNS[reason.state], "\xa0", reason.words, about))
        for key, value in element.extra.items():
            notes.append(listed([key, value if isinstance(value, str) else ", ".join(value)], ": "))
        if url := element.url:
            notes.append(link(url, url) if url.lower().startswith(("http://", "https://")) else url)
        return fragment((tag("br"), small(note)) for note in notes)
