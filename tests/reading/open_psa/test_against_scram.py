"""Links, tests of state, substitutions and lasting tests. SCRAM prints six digits."""

import subprocess

import pytest
from lxml import etree
from methods.fault_tree.support import refused
from reading.open_psa.test_reading import TIME, A, B, C, collect, event_tree, floats, xml

from safetycase.methods.fault_tree.analysis import Analysis
from safetycase.methods.fault_tree.sequences import Sequences
from safetycase.reading.open_psa import read_open_psa
from tests.support import Site, approx, needs, write_case

START = '<define-initiating-event name="I" event-tree="E"/><define-initiating-event name="J"/>'
ON = '<set-house-event name="h"><constant value="true"/></set-house-event>'
WAS_NO = '<test-functional-event name="F" state="no"/>'


@pytest.fixture
def file(tmp_path):
    return tmp_path / "model.xml"


def ours(file, content):
    file.write_text(content, encoding="utf-8")
    model = read_open_psa([file])
    if tree := model.event_trees.get("E"):
        return {name: Sequences(tree).probability(name, model.numbers) for name in tree.sequences}
    return {"top": Analysis(model.fault_tree()).probability(model.numbers)}


def scrams(file):
    needs("scram")
    report = etree.fromstring(subprocess.check_output(["scram", "--probability", "true", file]))
    found = report.findall(".//sequence") or report.findall(".//sum-of-products")
    return {
        e.get("name"): approx(float(e.get("value") or e.get("probability")), 1e-5) for e in found
    }


def either(formula):
    return collect("formula", f"<not>{formula}</not>"), collect("formula", formula)


def linked(before="", start=""):
    second = event_tree(*either(f'<or>{B}<and>{A}{C}<event name="h"/></and></or>'), start=start)
    second = second.replace('"E"', '"L"').replace("Good", "Mild").replace("Bad", "Grave")
    link = f'<define-sequence name="Bad">{before}<event-tree name="L"/></define-sequence>'
    return START + event_tree(*either(A)).replace('<define-sequence name="Bad"/>', link) + second


def substitution(hypothesis, target='<constant value="false"/>', source="", name="s"):
    parts = f"<hypothesis>{hypothesis}</hypothesis>{source}<target>{target}</target>"
    return f'<define-substitution name="{name}">{parts}</define-substitution>'


def basic(*names):
    return "".join(f'<basic-event name="{name}"/>' for name in names)


def depending(condition):
    tree = event_tree(*either(A), last="Good")
    choice = f"<if>{condition}{collect('formula', B)}</if>"
    end = f'<define-sequence name="Good">{choice}</define-sequence>'
    return START + tree.replace('<define-sequence name="Good"/><define-sequence name="Bad"/>', end)


BOTH = f"<and>{basic('a', 'b')}</and>"
BY_I = '<test-initiating-event name="I"/>'


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (linked(), {"Good": 0.9, "Mild": 0.08, "Grave": 0.02}),
        (linked(ON), {"Good": 0.9, "Mild": 0.056, "Grave": 0.044}),
        (linked(start=f"<if>{BY_I}{ON}</if>"), {"Good": 0.9, "Mild": 0.056, "Grave": 0.044}),
        (depending(WAS_NO), {"Good": 0.9 + 0.1 * 0.2}),
        (depending(BY_I), {"Good": 0.2}),
        (depending(BY_I.replace('"I"', '"J"')), {"Good": 1}),
        (substitution(BOTH), {"top": 0.496 - 0.02}),
        (substitution(BOTH, basic("c")), {"top": 0.496 - 0.02 * 0.7}),
        (substitution(BOTH) + START + event_tree(*either(A)), {"Good": 0.9, "Bad": 0.08}),
    ],
    ids=range(9),
)
def test_by_calculation_and_by_scram(file, more, expected):
    found = ours(file, xml(more=more))
    assert found == {name: approx(value) for name, value in expected.items()}
    assert found == scrams(file)


def lasting(first=100, available=1, restart=0, coverage=0.8):
    numbers = floats(1e-4, 3e-3, 0.004, 500, first, 0.02, 24, available, coverage, restart)
    return xml(A, f"<periodic-test>{numbers}{TIME}</periodic-test>")


@pytest.mark.parametrize("available", [0, 1])
@pytest.mark.parametrize("first", [100, 250, 260, 9000], ids=["after", "in", "at", "before"])
def test_a_test_that_takes_time(file, first, available):
    assert ours(file, lasting(first, available)) == scrams(file)
    assert read_open_psa([file]).numbers.laws["a"].rate is None


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (lasting(restart=0.1), "unsupported", "bad restart"),
        (lasting(coverage=2), "invalid", "no value"),
        (xml(more=substitution(BOTH, source=f"<source>{A}</source>")), "unsupported", "<source>"),
        (xml(more='<define-alignment name="m"/>'), "unsupported", "alignment"),
        (xml(law=WAS_NO), "unsupported", "in a parameter or an event"),
        (xml(more=depending(WAS_NO.replace('"F"', '"G"'))), "undefined", "'G'"),
        (
            xml(more=depending(BY_I).replace('"J"', '"J" event-tree="E"')),
            "unsupported",
            "2 initiat",
        ),
        (
            xml(more=linked().replace('<event-tree name="L"', '<event-tree name="E"')),
            "too-large",
            "",
        ),
    ],
    ids=range(8),
)
def test_what_stays_refused(file, content, code, words):
    with refused(f"open-psa-{code}", words):
        ours(file, content)


def test_their_pages(folder):
    files = {"e.xml": xml(more=linked()), "f.xml": xml(more=substitution(BOTH))}
    trees = "event_trees: {e: {file: e.xml, top: E}}\nfault_trees: {f: {file: f.xml}}"
    site = Site(write_case(folder, yaml=trees, files=files))
    assert ["Grave", "0.02", "e.Grave"] in site.rows("event_trees/e")
    assert "0.476" in site.text("fault_trees/f")
