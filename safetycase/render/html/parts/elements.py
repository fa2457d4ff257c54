"""The small pieces that all pages share."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from datetime import date

from safetycase.markup import Html, tag
from safetycase.render.addresses import name_anchor
from safetycase.words import dated, translated


def heading(text: str, anchor: str = "") -> Html:
    """Its anchor comes from the English, so that an address is the same in every language."""
    return tag("h2", text, id=anchor or "-".join(text.lower().split()))


def link(href: str, *children: object, **attributes: object) -> Html:
    return tag("a", *children, href=href, **attributes)


def anchors(names: Iterable[str]) -> list[Html]:
    """Where the links to these names arrive."""
    return [tag("span", id=name_anchor(name)) for name in names]


def day(when: date | str) -> Html:
    """Where it is written otherwise, it keeps the form by which a list is sorted."""
    shown = dated(when)
    return tag("time", shown, datetime=None if translated(shown) == shown else str(when))


def small(*children: object) -> Html:
    return tag("small", *children)


def remark(*children: object) -> Html:
    return tag("p", *children, class_="sc-caption")


def warning(*children: object) -> Html:
    return tag("strong", "⚠ ", *children, class_="sc-warn")


def badge(good: bool, text: str) -> Html:
    """Sign and word, so that no verdict rests on colour."""
    return tag("strong", "✓ " if good else "✗ ", text, class_="sc-good" if good else "sc-bad")


def bullets(entries: Iterable[object]) -> Html:
    return tag("ul", [tag("li", entry) for entry in entries])


def scrolling(*children: object, **attributes: object) -> Html:
    return tag("div", *children, class_="sc-scroll", **attributes)


def row(*cells: object, marked: bool = False) -> Html:
    return tag("tr", [tag("td", cell) for cell in cells], class_="sc-marked" if marked else None)


def grid(head: Iterable[object], rows: Iterable[Html], look: str = "", caption: str = "") -> Html:
    """A table of finished rows. `look` is a further class."""
    return tag(
        "table",
        tag("caption", caption) if caption else None,
        tag("thead", tag("tr", [tag("th", title) for title in head])),
        tag("tbody", rows),
        class_=f"sc-table {look}".strip(),
    )


def without_empty_columns(
    head: Iterable[object], rows: Iterable[Iterable[object]]
) -> tuple[list[object], list[list[object]]]:
    titles, body = list(head), [list(cells) for cells in rows]
    empty = {
        index
        for index in range(len(titles) if body else 0)
        if all(cell in (None, "") for cells in body for cell in cells[index : index + 1])
    }
    lines = ([cell for i, cell in enumerate(line) if i not in empty] for line in (titles, *body))
    return next(lines), list(lines)


def plain_table(
    head: Iterable[object],
    rows: Iterable[Iterable[object]],
    caption: str = "",
    marked: Collection[int] = (),
) -> Html:
    """A table that may be wide, and that the keyboard can scroll."""
    head, rows = without_empty_columns(head, rows)
    table = tag(
        "table",
        tag("caption", caption) if caption else None,
        tag("thead", tag("tr", [tag("th", title, scope="col") for title in head])),
        tag("tbody", [row(*cells, marked=i in marked) for i, cells in enumerate(rows)]),
        class_="sc-table",
    )
    return tag("div", table, class_="sc-scroll sc-sheet", tabindex=0)
