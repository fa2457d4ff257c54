"""An author's page: Markdown with marks in place of what is computed, and what fills them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import partial

from safetycase.assurance.plots.subjects import is_plot
from safetycase.calc.syntax.parser import split_statements
from safetycase.calc.syntax.statements import Definition, Unknown
from safetycase.findings import Place, Refusal
from safetycase.markup import Html, fragment, joined, tag
from safetycase.model.pages import UNFROZEN, CalcBlock, Page, PlacedBlock, Reference
from safetycase.reading.document.labels import typed_number
from safetycase.render.html.context import Context
from safetycase.render.html.furniture.numbers import NumberedPage
from safetycase.render.html.history.stand_ins import not_computed, or_else
from safetycase.render.html.pages.page_titles import with_inert_title
from safetycase.render.html.pages.registers import listing
from safetycase.render.html.parts import derivations, plots
from safetycase.render.html.parts.prose import with_references
from safetycase.render.html.parts.tables import Selection
from safetycase.words import say, translated

# Letters and digits only, so that no Markdown extension touches them.
_REFERENCE = re.compile(r"zqscvalue(\d{1,9})qz")
_BLOCK = re.compile(r"<p>\s*zqscblock(\d{1,9})qz\s*</p>|zqscblock(\d{1,9})qz")
_FILLED_LATER = re.compile(r'<div data-sc-block="(\d{1,9})">.*?</div>', re.DOTALL)
_MARKDOWN_SIGN = re.compile(r"[\\`*_{}\[\]<>&#|~^=]")
_UNFROZEN = re.compile(f"{UNFROZEN}((?:[0-9a-f]{{2}})+){UNFROZEN}")
# What the usual plugins and extensions replace with text from elsewhere.
PLACEHOLDER = re.compile(r"(?<![\w}^])\{\{.{1,500}?\}\}|\{%.{1,500}?%\}|\{!.{1,500}?!\}", re.DOTALL)
_METADATA = re.compile(r"---[ \t]*\n(.*?\n)(?:---|\.\.\.)[ \t]*\n", re.DOTALL)


def without_metadata(markdown: str) -> str:
    """As MkDocs hands it to plugins and to Markdown."""
    found = _METADATA.match(markdown)
    return (markdown[found.end() :] if found else markdown).lstrip("\n")


def without_marks(prose: str) -> str:
    return _BLOCK.sub("", _REFERENCE.sub("", prose))


def _inert(text: str) -> str:
    return _MARKDOWN_SIGN.sub(lambda found: f"&#{ord(found[0])};", text)


def _statement(found: re.Match[str]) -> str:
    statement = say(
        "⚠ Text was included here from '{path}'. It was never frozen with this release, "
        "so it is not shown.",
        path=bytes.fromhex(found[1]).decode(errors="replace"),
    )
    # A path has few signs, and within a code block the others would show as numbers.
    return re.sub(r"[<\[&]", lambda sign: f"&#{ord(sign[0])};", translated(statement))


def _as_typed(block: CalcBlock | PlacedBlock) -> Html:
    return not_computed(
        "\n".join([block.text, *block.continued]) if isinstance(block, CalcBlock) else None
    )


@dataclass
class _Lenient:
    """Gives the released figure, or else the name, of what has no value today."""

    context: Context

    def reference(self, reference: Reference) -> Html:
        make = partial(self.context.reference, reference)
        released = self._released(reference)
        return fragment(released) if released else or_else(make, lambda: fragment(reference.target))

    def reference_text(self, reference: Reference) -> str:
        make = partial(self.context.reference_text, reference)
        return self._released(reference) or or_else(make, lambda: reference.target)

    def _released(self, reference: Reference) -> str:
        owner = self.context.reach(reference.case)
        return owner.value(reference.target) if reference.target in owner.drift else ""


@dataclass
class WrittenPage:
    page: Page
    context: Context
    is_faulty: bool = False  # of a release that this version of the tool finds errors in

    def __post_init__(self) -> None:
        parts = self.page.parts
        self._references_in = _Lenient(self.context) if self.is_faulty else self.context
        self._references = [p for p in parts if isinstance(p, Reference) and not p.in_heading]
        self._numbered = NumberedPage(self.page, self.context.evaluated.case.numbering)
        self._blocks = [p for p in parts if isinstance(p, CalcBlock | PlacedBlock)]

    @property
    def number(self) -> str:
        """Of the page as a chapter. It may be empty."""
        return self.context.evaluated.case.numbering.pages.get(self.page.key, "")

    @property
    def title(self) -> str:
        return self.with_number(self.page.title)

    def with_number(self, title: str) -> str:
        """Metadata or the site's navigation may give a title that has one already."""
        return f"{self.number} {title}" if self.number and not typed_number(title) else title

    @property
    def markdown(self) -> str:
        text, references, blocks = [], 0, 0
        for part in self._numbered.parts():
            if isinstance(part, str):
                text.append(_UNFROZEN.sub(_statement, part.replace("zqsc", "zq&#115;c")))
            elif isinstance(part, Reference) and part.in_heading:
                # Headings are copied into the table of contents, which cannot hold links.
                text.append(_inert(translated(self._references_in.reference_text(part))))
            elif isinstance(part, Reference):
                text.append(f"zqscvalue{references}qz")
                references += 1
            else:
                gap = re.sub(r"[^>]", " ", part.margin).rstrip()
                text.append(f"{gap}\n{part.margin}zqscblock{blocks}qz\n{gap}\n")
                blocks += 1
        return self._numbered.marked(with_inert_title(self.page, "".join(text)))

    def with_values(self, html: str) -> str:
        """Blocks stand as their names and values for now: that is what search should find."""
        found = {int(match[1] or match[2]) for match in _BLOCK.finditer(html)}
        values = {int(number) for number in _REFERENCE.findall(html)}
        if not (found <= {*range(len(self._blocks))} and values <= {*range(len(self._references))}):
            message = "something has put a mark of safetycase into this page"
            hint = "Remove the text that starts with 'zqsc' from the plugin or hook."
            raise Refusal("text-unseen", message, Place(self.page.source), hint)
        for index, block in enumerate(self._blocks):
            if index not in found and not self.is_faulty:
                place = (
                    block.text.place if isinstance(block, CalcBlock) else Place(self.page.source)
                )
                hint = "Move it out of the comment, HTML or extension syntax around it."
                raise Refusal(
                    "block-not-shown", "this block is evaluated but would not be shown", place, hint
                )
        html = with_references(html, _REFERENCE, self._references, self._references_in)
        html = _BLOCK.sub(lambda match: self._summary(int(match[1] or match[2])), html)
        return self._numbered.with_numbers(html)

    def with_blocks(self, html: str) -> Html:
        def filled(match: re.Match[str]) -> str:
            if not (known := self._blocks[int(match[1]) :]):
                return match[0]  # the author's own
            make = partial(self._html, known[0])
            return or_else(make, partial(_as_typed, known[0])) if self.is_faulty else make()

        return Html(_FILLED_LATER.sub(filled, html))

    def _summary(self, index: int) -> str:
        block = self._blocks[index]
        statements = self.context.evaluated.blocks[block] if isinstance(block, CalcBlock) else []
        lines = (
            (each.name, ": ", self.context.value(each.name), " ", each.remark)
            for each in statements
            if isinstance(each, Definition | Unknown) and not self.is_faulty
        )
        return tag("div", joined(lines, "; "), data_sc_block=index)

    def _html(self, block: CalcBlock | PlacedBlock) -> str:
        if isinstance(block, CalcBlock):
            if self.is_faulty and self._has_lost_a_line(block):
                return _as_typed(block)
            return derivations.block(self.context.evaluated.blocks[block], self.context)
        if is_plot(block.placement, self.context.evaluated):
            return plots.placed(block.placement, self.context) or _as_typed(block)
        return listing(block.placement.show, self.context, Selection.of(block.placement))

    def _has_lost_a_line(self, block: CalcBlock) -> bool:
        typed = sum(1 for text in (block.text, *block.continued) for _ in split_statements(text))
        return len(self.context.evaluated.blocks[block]) < typed

    @property
    def shows_overview(self) -> bool:
        return any(
            isinstance(b, PlacedBlock) and b.placement.show == "overview" for b in self._blocks
        )
