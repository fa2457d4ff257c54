"""The schema accepts what the reader accepts, given the YAML as an editor reads it."""

import re

import pytest
import yaml
from jsonschema import Draft202012Validator
from support import CASES, HEAD, REPOSITORY, Report, write

from safetycase.findings import Findings, Source
from safetycase.model.schema import case_schema
from safetycase.model.sections import BY_METHOD, SECTIONS
from safetycase.reading.validation import read_entry
from safetycase.reading.yaml_text import read_yaml


class Editor(yaml.CSafeLoader):
    """The core schema of YAML 1.2, with keys as text."""

    yaml_implicit_resolvers = {}  # noqa: RUF012

    def construct_mapping(self, node, deep=False):
        return {str(key): each for key, each in super().construct_mapping(node, deep).items()}


for kind, spelling in {
    "null": "~|null|Null|NULL|",
    "bool": "true|True|TRUE|false|False|FALSE",
    "float": r"[-+]?(\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?",
    "merge": "<<",
}.items():
    Editor.add_implicit_resolver(f"tag:yaml.org,2002:{kind}", re.compile(f"({spelling})$"), None)

SCHEMA = Draft202012Validator(case_schema(own=()))


def complaints(text, schema=SCHEMA):
    return [error.json_path for error in schema.iter_errors(yaml.load(text, Editor))]


@pytest.mark.parametrize(
    "text",
    [
        "authors:\nhazards: {H-1: {title: a, status: Open, assumptions: }}",
        "hazards: {H-1: {title: true, principle: Code of Practice, extra: {a: , b: 1}}, H-2: }",
        "hazards: {H-1: {title: null, status: “OPEN”, note: }}\nrules: []\nmeasures: ''",
        "decimal: Comma\nauthors: [1, true]\nassumptions: {1: 2}",
        "arguments: {a: {elements: {G1: {text: 1, undeveloped: 'TRUE', charWrap: 9}, C1: 5}}}",
    ],
)
def test_what_check_accepts(folder, text):
    assert Report(write(folder, {"case.yaml": HEAD + text})).codes() == []
    assert complaints(HEAD + text) == []


@pytest.mark.parametrize(
    "text",
    [
        "hazard:",
        "format: 9",
        "hazards: {H-1: {titel: a}}",
        "hazards: {H-1: {status: opened}}",
        "hazards: {H-1: {title: [a]}}",
        "hazards: a",
        "fault_trees: {t: {events: {a: {house: maybe}}}}",
        "assessments: {a: {method: guess}}",
    ],
)
def test_mistakes_are_still_marked(text):
    assert complaints(text)


def test_the_manual_and_the_worked_cases():
    pages = "".join(p.read_text(encoding="utf-8") for p in (REPOSITORY / "docs").rglob("*.md"))
    texts = re.findall(r"^```yaml\n(.*?)^```$", pages, re.DOTALL | re.MULTILINE)
    texts = [text for text in texts if SECTIONS.keys() & set(yaml.load(text, Editor))]
    texts += [path.read_text(encoding="utf-8") for path in CASES.glob("*/case.yaml")]
    general = Draft202012Validator(case_schema())
    assert len(texts) > 25
    assert [each for text in texts for each in complaints(text, general)] == []


@pytest.mark.parametrize("section", sorted(SECTIONS.keys() - BY_METHOD.keys()))
def test_every_field_with_every_shape(section, tmp_path):
    """So a field that gets a new short form cannot be forgotten in the schema."""
    model = SECTIONS[section]
    fields = {each.alias or name: each for name, each in model.model_fields.items() if name != "id"}
    shapes = ("", "1", "True", "Open", "[]", "[1, ~]", "{a: }", "{a: 1}", "{a: [true]}", "[{a: 1}]")
    needed = {name: "a" for name, each in fields.items() if each.is_required()}
    entries = [
        "{" + ", ".join(f"{k}: {v}" for k, v in (needed | {name: shape}).items()) + "}"
        for name in fields
        for shape in shapes
    ]
    lines = [f"  e{n}: {entry}\n" for n, entry in enumerate([*shapes, *entries])]
    raw = read_yaml(Source(tmp_path, "".join(lines)), Findings())
    accepted = [
        line
        for line, (key, entry) in zip(lines, raw.items(), strict=True)
        if read_entry(model, key, entry, Findings())
    ]
    if complaints(f"{section}:\n{''.join(accepted)}"):
        assert [line for line in accepted if complaints(f"{section}:\n{line}")] == []
