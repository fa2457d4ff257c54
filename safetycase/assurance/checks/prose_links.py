"""Checks the Markdown links in descriptions. MkDocs checks those on pages."""

from __future__ import annotations

import posixpath
import re
from urllib.parse import unquote

from safetycase.assurance.evaluated import EvaluatedCase
from safetycase.assurance.traces.references import descriptions
from safetycase.findings import did_you_mean
from safetycase.words import say

_CODE_OR_LINK = re.compile(r"`[^`]*`|(?<!\])\]\((?:<([^<>\n]+)>|([^\s()<>]+))(?: +\"[^\"\n]*\")?\)")
_ELSEWHERE = re.compile(r"[A-Za-z][\w+.-]*:|[/#]|\.\./")


def check_prose_links(evaluated: EvaluatedCase) -> None:
    case, findings = evaluated.case, evaluated.findings
    linking = [text for _, text in descriptions(case) if "](" in text]
    if not linking or case.incomplete:
        return
    pages = ["index", *(page.key for page in case.pages), *(f"items/{item}" for item in case.items)]
    pages += [study.home for study in evaluated.studies.values()]
    pages += [f"registers/{name}" for name in case.registers]
    pages += ["registers/references"] * bool(case.references)
    pages += ["registers/glossary"] * bool(case.glossary)
    pages += [rerun.page for rerun in evaluated.reruns.values()]
    known = {*case.published_files, *case.page_keys, *(f"{key}.md" for key in pages)}
    for text in linking:
        for found in _CODE_OR_LINK.finditer(text):
            target = found[1] or found[2]
            if target and not _ELSEWHERE.match(target):
                path = posixpath.normpath(unquote(re.split("[#?]", target)[0]))
                if path not in known:
                    hint = did_you_mean(path, known, "The path starts from the case's folder.")
                    message = say("the case has no page or file '{path}'", path=path)
                    findings.warning("broken-link", message, text.place_of(*found.span()), hint)
