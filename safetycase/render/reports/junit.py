"""Findings as JUnit XML, which most CI servers show as test results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement

from safetycase.findings import Finding, fails
from safetycase.render.reports.text import finding_text, shown_path
from safetycase.render.xml_text import xml_document


def junit_report(by_case: Mapping[str, Sequence[Finding]], strict: bool) -> bytes:
    """A suite for each case, and a test for each finding. It fails as the exit status does."""
    root = Element("testsuites", name="safetycase")
    for case, findings in by_case.items():
        suite = SubElement(root, "testsuite", name=case)
        names: Counter[str] = Counter()
        for finding in findings:
            file = shown_path(finding.place.source.path)
            name = f"{finding.code} at {file}:{finding.place.cell or finding.place.line}"
            names[name] += 1
            # GitLab shows only the first of the tests that share a name.
            name += f" ({names[name]})" * (names[name] > 1)
            test = SubElement(suite, "testcase", classname=case, name=name, file=file)
            if fails([finding], strict):
                report = SubElement(test, "failure", type=finding.code, message=finding.message)
            else:
                report = SubElement(test, "system-out")
            report.text = finding_text(finding)
        if not fails(findings, strict):
            SubElement(suite, "testcase", classname=case, name="check")
    for group in (root, *root):
        for attribute, tag in (("tests", "testcase"), ("failures", "failure")):
            group.set(attribute, str(len(list(group.iter(tag)))))
        group.set("errors", "0")
    return xml_document(root)
