"""Says each thing once. Only what is equal to something earlier goes, and a reference stays.

Most of it goes by the shape of a block, and so serves any that a page may hold:

- an annex that an author has placed in a page,
- in an annex, a table, derivation, drawing, list or long paragraph,
- a row that names its subject by a link, in a legend or on an item's page,
- the row of a legend for a result that is derived in the same section,
- a source in a legend that is that of the row above,
- a chain of traces that is a part of an earlier one,
- the unmarked rows of a scale,
- the titles in a long list of items.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from urllib.parse import unquote

from safetycase.markup import Html, fragment, joined, tag
from safetycase.render.document.alarms import has_alarm
from safetycase.render.document.chapters import HEADINGS, Chapter
from safetycase.render.document.dom import Element, from_words
from safetycase.render.document.outline import number_of
from safetycase.render.document.targets import Moved, within_document
from safetycase.render.html.furniture.numbers import called
from safetycase.words import say, translated

SEE = "sc-see"
# The characters from which a reference is worth its reader's trouble.
_LEAST = {"table": 150, "ul": 200, "ol": 200, "dl": 200, "pre": 200, "p": 300, "svg": 30}
_SHORT_LIST = 4
_LONG_CELL = 30
_NO_CONTENT = ("id", "tabindex")
_LEAVES = ("math", "svg", "p", *HEADINGS)


@dataclass(frozen=True)
class _Spot:
    chapter: Chapter
    element: Element
    heading: Element | None  # the nearest above it with a number, or else the nearest

    @property
    def number(self) -> str:
        return number_of(self.heading) if self.heading else ""

    @property
    def section(self) -> str:
        if not (number := self.number):
            title = self.heading.text.strip() if self.heading else self.chapter.title
            return say("“{title}”", title=title)
        return number if " " in number else called("annex" if number.isalpha() else "sec", number)


class Once:
    def __init__(self, page: Callable[[str], str]) -> None:
        """`page` gives the address of a chapter's key."""
        self._page = page
        self._derivations: dict[tuple[Chapter, str], _Spot] = {}
        self.moved: Moved = {}
        self._prints: dict[Element, str] = {}
        self._blocks: dict[str, _Spot] = {}
        self._rows: dict[str, _Spot] = {}
        self._chains: dict[str, list[tuple[set[str], _Spot]]] = defaultdict(list)  # by box
        self._anchors = 0

    def without_placed(self, body: Sequence[Chapter], annexes: Sequence[Chapter]) -> None:
        """It takes headings away, so it comes before the annexes are numbered."""
        starts: dict[str, list[tuple[_Spot, list[Element]]]] = defaultdict(list)
        for chapter in body:
            for spot, parent in _spots(chapter):
                starts[self._print(spot.element)].append((spot, parent.elements))
        for annex in (each for each in annexes if each.role != "item"):
            title, *parts = _content(annex.tree) or [annex.tree]
            own = list(map(self._print, parts))
            for spot, siblings in starts.get(own[0], ()) if own else ():
                twins = _content(Element("div", {}, [*siblings[siblings.index(spot.element) :]]))
                if own != list(map(self._print, twins[: len(own)])):
                    continue
                for anchor in (each for each in annex.tree.elements if each not in (title, *parts)):
                    self._move(annex, anchor, spot)
                for part, twin in zip(parts, twins, strict=False):
                    self._move(annex, part, _Spot(spot.chapter, twin, spot.heading))
                annex.tree.children = [title, self._for_annex(annex, spot)]
                break

    def _for_annex(self, annex: Chapter, spot: _Spot) -> Element:
        if not has_alarm(annex.tree):
            return from_words("p", say("This stands in {section}.", section=self._see(spot)))
        words = say("⚠ This stands in {section}, with its warnings.", section=self._see(spot))
        return from_words("p", words, "sc-gap")

    def without_repeats(self, chapters: Sequence[Chapter]) -> None:
        items = {self._page(each.key): each for each in chapters if each.role == "item"}
        for chapter in chapters:
            for spot, parent in _spots(chapter):
                self._block(spot, parent)
        for chapter in chapters:
            for spot, parent in _spots(chapter):
                if "sc-derivation" in spot.element.classes and (anchor := spot.element.get("id")):
                    self._derivations[chapter, anchor] = spot
                if "sc-table" in spot.element.classes:
                    self._table(spot, parent)
                elif spot.element.tag == "ul" and chapter.role == "item":
                    _without_titles(spot.element, items)
        for chapter in chapters:
            for spot, _ in _spots(chapter):
                if "sc-legend" in spot.element.classes:
                    self._sources(spot)

    def _sources(self, spot: _Spot) -> None:
        """In a legend, a long last cell that equals the one above it."""
        rows = (each.elements for each in spot.element.walk() if each.tag == "tr")
        above = None
        for cells in [each for each in rows if each]:
            last, own = cells[-1], (len(cells), self._print(cells[-1]))
            if own == above and len(last.text) >= _LONG_CELL and not has_alarm(last):
                last.children = [from_words("small", say("As above"))]
            above = own

    def _block(self, spot: _Spot, parent: Element) -> None:
        block = spot.element
        is_derivation = "sc-derivation" in block.classes
        if not is_derivation and (block.tag not in _LEAST or len(block.text) < _LEAST[block.tag]):
            return
        first = self._blocks.setdefault(self._print(block), spot)
        if "sc-chain" in parent.classes:
            first = self._chain_around(spot)
        # What authors wrote or placed stays where they put it, and an item keeps its own facts.
        if first is spot or spot.chapter.role == "text" or "sc-facts" in block.classes:
            return
        if has_alarm(block) or any(each.tag in HEADINGS for each in block.walk()):
            return
        see, name = self._see(first), _name_of(block)
        if "sc-chain" in parent.classes:
            words = say("Its chain is drawn in {section}.", section=see)
        elif name:
            words = say("{name}: see {section}.", name=name, section=see)
        else:
            words = say("The same as in {section}.", section=see)
        self._move(spot.chapter, block, first)
        parent.children[parent.children.index(block)] = from_words("p", words, "sc-caption")
        block.children = []

    def _chain_around(self, spot: _Spot) -> _Spot:
        """The first that has all its boxes, with all their words. Each draws the same traces."""
        links = (each for each in spot.element.walk() if each.tag == "a")
        boxes = {f"{link.get('href')} {line.text}" for link in links for line in link.elements}
        for drawn, earlier in self._chains.get(min(boxes, default=""), ()):
            if boxes <= drawn:
                return earlier
        for box in boxes:
            self._chains[box].append((boxes, spot))
        return spot

    def _table(self, spot: _Spot, parent: Element) -> None:
        table = spot.element
        bodies = [each for each in table.elements if each.tag == "tbody"]
        heads = [each for each in table.elements if each.tag != "tbody"]
        if len(bodies) != 1 or not heads or any(each.get("rowspan") for each in table.walk()):
            return
        head, body = "".join(map(self._print, heads)), bodies[0]
        if any("sc-marked" in row.classes for row in body.elements):
            self._scale(spot, head, body)
        elif "sc-legend" in table.classes or spot.chapter.role == "item":
            self._named_rows(spot, parent, head, body)

    def _scale(self, spot: _Spot, head: str, body: Element) -> None:
        """Its last column says which row applies."""
        marked = [row for row in body.elements if "sc-marked" in row.classes]
        others = [row for row in body.elements if row not in marked]
        if any(has_alarm(row) or _content(row)[-1:] == row.elements[-1:] for row in others):
            return
        rows = ("".join(map(self._print, row.elements[:-1])) for row in body.elements)
        first = self._rows.setdefault("\n".join([head, *rows]), spot)
        if first is spot or len(others) < 2:
            return
        for row in others:
            self._move(spot.chapter, row, first)
        words = say("From the table in {section}:", section=self._see(first))
        thead = [each for each in spot.element.elements if each.tag == "thead"]
        body.children = [*marked]
        spot.element.children = [from_words("caption", words), *thead, body]

    def _named_rows(self, spot: _Spot, parent: Element, head: str, body: Element) -> None:
        is_legend = "sc-legend" in spot.element.classes
        kept: list[Element] = []
        has_derived = False
        earlier: dict[Element | None, list[tuple[Element, _Spot]]] = defaultdict(list)
        for row in body.elements:
            own = _Spot(spot.chapter, row, spot.heading)
            if is_legend and (derivation := self._derivation_of(row, spot)):
                has_derived = True
                cells = "".join(map(self._print, _content(row)))
                self._rows.setdefault(cells, derivation)
                self._move(spot.chapter, row, derivation)
                continue
            # A legend's columns depend on its rows, and its cells explain themselves.
            cells = "".join(map(self._print, _content(row)))
            first = self._rows.setdefault(cells if is_legend else head + self._print(row), own)
            is_named = is_legend or any(e.tag == "a" for c in row.elements[:1] for e in c.walk())
            is_top = not (kept or is_legend)  # other tables may be ranked
            if first is own or is_top or not is_named or not row.elements or has_alarm(row):
                kept.append(row)
            else:
                earlier[first.heading].append((row.elements[0], first))
                self._move(spot.chapter, row, first)
        if not (earlier or has_derived):
            return
        names: dict[str, Element] = {}
        groups = joined((self._group(each, names) for each in earlier.values()), "; ")
        sentences = [
            say("Results are explained at their derivations in this section.")
        ] * has_derived
        if earlier and is_legend:
            sentences.append(say("Explained earlier: {names}.", names=groups))
        elif earlier:
            sentences.append(say("Further rows, as printed earlier: {names}.", names=groups))
        words = joined(sentences, " ")
        line = from_words("p", words, "sc-caption")
        for slot in [each for each in line.walk() if each.get("data-name")]:
            slot.children = [_without_ids(names[slot.get("data-name")])]
        body.children = [*kept]
        at = parent.children.index(spot.element)
        parent.children[at + bool(kept) : at + 1] = [line]
        if not kept:
            self._move(spot.chapter, spot.element, _Spot(spot.chapter, line, spot.heading))

    def _derivation_of(self, row: Element, spot: _Spot) -> _Spot | None:
        """One in the same section, if it says all that this row of a legend does."""
        if len(row.elements) < 2 or has_alarm(row):
            return None
        symbol, _value, *others = row.elements
        href = next((each.get("href") for each in symbol.walk() if each.tag == "a"), "")
        page, _, anchor = href.partition("#")
        found = self._derivations.get((spot.chapter, unquote(anchor)))
        if (
            not found
            or found.heading is not spot.heading
            or page not in ("", self._page(spot.chapter.key))
        ):
            return None
        told = [*(each.text for each in found.element.elements[:1]), translated(say("Derived"))]
        return found if all(any(c.text.strip() in text for text in told) for c in others) else None

    def _group(self, rows: Sequence[tuple[Element, _Spot]], names: dict[str, Element]) -> Html:
        slots = []
        for cell, _ in rows:
            links = (each for each in cell.walk() if each.tag == "a")
            names[key := str(len(names) + 1)] = next(links, Element("span", {}, cell.children))
            slots.append(tag("span", data_name=key))
        first = rows[0][1]
        where = (
            tag("a", first.number, href=self._address(first)) if first.number else self._see(first)
        )
        return fragment(joined(slots), " (", where, ")")

    def _see(self, spot: _Spot) -> Html:
        return tag("a", spot.section, href=self._address(spot), class_=SEE)

    def _address(self, spot: _Spot) -> str:
        return within_document(spot.chapter.key, self._anchor(spot.element))

    def _anchor(self, element: Element) -> str:
        if not element.get("id"):
            self._anchors += 1
            element.attributes["id"] = f"sc-once-{self._anchors}"
        return element.get("id")

    def _move(self, chapter: Chapter, gone: Element, to: _Spot) -> None:
        """Links to what goes arrive at its twin."""
        own, twins = ([e for e in each.walk() if not _is_term(e)] for each in (gone, to.element))
        if len(own) != len(twins):
            twins = [to.element] * len(own)
        for element, twin in zip(own, twins, strict=True):
            if anchor := element.get("id"):
                self.moved[chapter.key, anchor] = to.chapter.key, self._anchor(twin)

    def _print(self, element: Element) -> str:
        """Equal for what reads the same and leads to the same places, at any level of heading."""
        if element not in self._prints:
            inner = "".join(
                child if isinstance(child, str) else self._print(child)
                for child in element.children
            )
            if not _is_term(element):
                look = [(k, v) for k, v in element.attributes.items() if k not in _NO_CONTENT]
                name = "h" if element.tag in HEADINGS else element.tag
                whole = f"{name}{'' if name == 'h' else look}{inner}".encode(errors="replace")
                inner = f"\0{blake2b(whole, digest_size=16).hexdigest()}"
            self._prints[element] = inner
        return self._prints[element]


def _without_titles(entries: Element, items: Mapping[str, Chapter]) -> None:
    """In a long list of items, the number of each one's section stands for its title."""
    for entry in entries.elements if len(entries.elements) > _SHORT_LIST else ():
        link = next((each for each in entry.elements if each.get("href") in items), None)
        if link is None or has_alarm(entry):
            continue
        item, at = items[link.get("href")], entry.children.index(link) + 1
        title, number = item.title.removeprefix(link.text), number_of(item.tree)
        for end in range(at + 1, len(entry.children) + 1):
            text = Element("span", {}, entry.children[at:end]).text
            if title and text.rstrip() == title:
                entry.children[at:end] = [f"\xa0({number}){text.removeprefix(title)}"]
                break


def _is_term(element: Element) -> bool:
    """The glossary's terms are linked only where they first stand in a section."""
    return "sc-term" in element.classes


def _content(parent: Element) -> list[Element]:
    """Without bare anchors and empty cells."""
    return [each for each in parent.elements if each.children or each.tag not in ("span", "td")]


def _spots(chapter: Chapter) -> Iterator[tuple[_Spot, Element]]:
    """Each block with its parent, outside of tables and paragraphs. The tree may change between."""
    heading: Element | None = None

    def within(parent: Element) -> Iterator[tuple[_Spot, Element]]:
        nonlocal heading
        for child in parent.elements:
            if child.tag in HEADINGS and (number_of(child) or not (heading and number_of(heading))):
                heading = child
            yield _Spot(chapter, child, heading), parent
            if child.tag not in (*_LEAVES, "table"):
                yield from within(child)

    return within(chapter.tree)


def _name_of(block: Element) -> str:
    if block.tag == "svg":
        return block.get("aria-label")[:100]
    for each in block.elements:
        if each.tag == "caption":
            return each.text.strip(" .")
        if "sc-title" in each.classes and each.elements:
            return each.elements[0].text
    return ""


def _without_ids(element: Element) -> Element:
    attributes = {name: value for name, value in element.attributes.items() if name != "id"}
    children = [each if isinstance(each, str) else _without_ids(each) for each in element.children]
    return Element(element.tag, attributes, children)
