"""Chooses the annexes. A document says which it lacks, and keeps what they have to warn of."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from safetycase.findings import Place, Refusal
from safetycase.model.registers import REGISTERS
from safetycase.render.document.alarms import only_alarms
from safetycase.render.document.chapters import HEADINGS, Chapter
from safetycase.render.document.dom import Element, from_words
from safetycase.words import Message, listed, say, translated

GROUPS = ("all", "none", "registers", "methods", "history", "items")
# What is still open, and what the text cites.
_ALWAYS = ("registers/overview", "registers/references", "registers/glossary")


def chosen(
    chapters: Sequence[Chapter], wanted: Collection[str], place: Place
) -> tuple[list[Chapter], Message | None]:
    """The annexes in their order, and the sentence that names those left out."""
    known = {*GROUPS, *REGISTERS, *(name for each in chapters for name in _names(each))}
    for name in (name for name in wanted if name not in known):
        own = (_names(each)[1] for each in chapters if each.role != "item")
        hint = f"Choose from {', '.join(dict.fromkeys([*GROUPS, *own]))}, or an item's ID."
        raise Refusal("unknown-annex", f"there is no annex '{name}'", Place(place.source), hint)
    kept = [each for each in chapters if _is_wanted(each, wanted)]
    lacking = [each for each in chapters if not _is_wanted(each, wanted)]
    annexes = [each for each in kept if each.role != "item"]
    if items := [each for each in kept if each.role == "item"]:
        annexes += [_titled("items/", say("Items"), [], place), *items]
    if not lacking:
        return annexes, None
    titles = [each.title for each in lacking if each.role != "item"]
    if ids := [_names(each)[1] for each in lacking if each.role == "item"]:
        titles.append(say("the pages of the other items") if items else say("Items"))
    sentence = say("This document lacks these annexes: {titles}.", titles=listed(titles, "; "))
    said = [from_words("p", sentence)]
    if ids and items:
        said.append(from_words("p", say("Items without their page: {ids}.", ids=listed(ids))))
    title = say("What this document leaves out")
    return [*annexes, _titled("left-out/", title, [*said, *_alarms(lacking)], place)], sentence


def _names(chapter: Chapter) -> tuple[str, str]:
    """Its group, and its own."""
    folder, _, name = chapter.key.partition("/")
    return folder if folder in GROUPS else "methods", name.rpartition("/")[2] or folder


def _is_wanted(chapter: Chapter, wanted: Collection[str]) -> bool:
    is_always = chapter.key.removesuffix("-list") in _ALWAYS
    return is_always or any(name in wanted for name in ("all", *_names(chapter)))


def _alarms(lacking: Sequence[Chapter]) -> list[Element]:
    parts = []
    for chapter in lacking:
        if found := only_alarms(chapter.tree):
            for heading in (each for each in found.walk() if each.tag in HEADINGS):
                heading.tag = "p"
            parts += [from_words("h2", chapter.title), found]
    if not parts:
        return [from_words("p", say("They show no gap, warning or failing verdict."))]
    lead = say("Every gap, warning and failing verdict that they show follows here.")
    return [from_words("p", lead), *parts]


def _titled(key: str, title: Message, content: Sequence[Element], place: Place) -> Chapter:
    tree = Element("div", {}, [from_words("h1", title), *content])
    return Chapter(key, translated(title), place, tree, "listing")
