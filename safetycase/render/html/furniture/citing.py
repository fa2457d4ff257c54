"""What `[[#label]]` and the citation of a reference read, and where they lead."""

from __future__ import annotations

import re
from typing import NamedTuple

from safetycase.markup import Html, tag
from safetycase.model.case import Case
from safetycase.model.document import CitedDocument
from safetycase.render.addresses import Addresses, slug
from safetycase.render.html.furniture.numbers import called
from safetycase.words import dated, listed, say

_MARKUP = re.compile(r"\[\[|\]\]|\]\([^()]*\)|[*`\[\\]")


class Citation(NamedTuple):
    text: str
    href: str
    about: str

    @property
    def html(self) -> Html:
        return tag("a", self.text, href=self.href, title=self.about or None, class_="sc-cited")


def page_of(section: str, case: Case) -> str:
    """Of the references or the glossary. It gives way to an author's page."""
    key, taken = f"registers/{section}", case.page_keys.values()
    while key in taken:
        key += "-list"
    return key


def reference_anchor(name: str) -> str:
    return f"ref-{slug(name)}"


def citation(target: str, case: Case, addresses: Addresses, is_foreign: bool) -> Citation:
    if cited := case.references.get(target):
        href = addresses.page(page_of("references", case), reference_anchor(target))
        found = Citation(f"[{target}]", href, _described(cited))
    else:
        key, label = case.numbering.named[target[1:]][0]
        number, title = case.numbering.given.get(label) or label.typed, _MARKUP.sub("", label.title)
        kind = "sec" if label.kind == "annex" and "." in number else label.kind
        text = called(kind, number) if number else say("“{title}”", title=title or label.name)
        found = Citation(text, addresses.page(key, label.name), title if number else "")
    if is_foreign:  # or it would pass for one of this case's own
        text = say("{part} of “{case}”", part=found.text, case=case.header.title)
        return found._replace(text=text)
    return found


def _described(cited: CitedDocument) -> str:
    version = cited.version and say("Version {version}", version=cited.version)
    return listed(
        filter(None, (cited.author, cited.title, cited.number, version, dated(cited.date or "")))
    )
