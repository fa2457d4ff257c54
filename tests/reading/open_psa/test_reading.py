import contextlib
import itertools
import math
import random
import re
import subprocess

import pytest
from methods.fault_tree.support import refused

from safetycase.findings import Refusal
from safetycase.methods.fault_tree.analysis import Analysis
from safetycase.methods.fault_tree.sequences import Sequences, check_forks
from safetycase.model.logic import Constant, Exponential
from safetycase.reading.open_psa import read_open_psa
from tests.support import approx, needs

A, B, C = (f'<event name="{name}"/>' for name in "abc")
TIME = "<system-mission-time/>"


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def xml(formula=f"<or>{A}{B}{C}</or>", law='<float value="0.1"/>', more=""):
    return f"""<opsa-mef>
<define-fault-tree name="T">
<define-gate name="top"><label>Übergang</label>{formula}</define-gate>
<define-basic-event name="a">{law}</define-basic-event>
<define-basic-event name="b">{floats(0.2)}</define-basic-event>
<define-basic-event name="c">{floats(0.3)}</define-basic-event>
<define-house-event name="h"><constant value="false"/></define-house-event>
</define-fault-tree>
{more}
</opsa-mef>"""


def event_tree(yes, no, last="Bad", start=""):
    return f"""<define-event-tree name="E"><define-functional-event name="F"/>
<define-sequence name="Good"/><define-sequence name="Bad"/><initial-state>{start}
<fork functional-event="F"><path state="yes">{yes}<sequence name="Good"/></path>
<path state="no">{no}<sequence name="{last}"/></path></fork></initial-state></define-event-tree>"""


def collect(kind, content):
    return f"<collect-{kind}>{content}</collect-{kind}>"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "tree.xml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_open_psa([path], **options)

    return read


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"<nand>{A}{B}</nand>", 0.98),
        (f"<nor>{A}{B}</nor>", 0.72),
        (f"<iff>{A}{B}</iff>", 0.74),
        (f"<iff>{A}{B}{C}</iff>", 0.398 + 0.006),
        (f"<iff>{A}</iff>", 0.1),
        (f"<xor>{A}</xor>", 0.1),
        (f'<and>{A}<atleast min="0">{B}</atleast></and>', 0.1),
        (f'<or>{A}<atleast min="3">{B}{C}</atleast></or>', 0.1),
        (f'<and>{A}<cardinality min="0" max="5">{B}{C}</cardinality></and>', 0.1),
        (f"<imply>{A}{B}</imply>", 0.92),
        (f"<xor>{A}{B}{C}</xor>", 0.398 + 0.006),
        (f'<cardinality min="1" max="1">{A}{B}{C}</cardinality>', 0.398),
        (f'<and><constant value="true"/><or>{A}{B}</or></and>', 0.28),
    ],
)
def test_formulas(read, formula, expected):
    model = read(xml(formula))
    assert Analysis(model.fault_tree()).probability(model.numbers) == pytest.approx(expected)


def group(model, *factors, first=1):
    members = "".join(f'<basic-event name="{name}"/>' for name in "klmn")
    levels = (f'<factor level="{n}">{floats(f)}</factor>' for n, f in enumerate(factors, first))
    return xml(
        f'<atleast min="2">{members}</atleast>',
        more=f"""<define-CCF-group name="g" model="{model}"><members>{members}</members>
<distribution>{floats(0.1)}</distribution><factors>{"".join(levels)}</factors></define-CCF-group>""",
    )


@pytest.mark.parametrize(
    "content",
    [
        group("alpha-factor", 0.95, 0.0213, 0.0101, 0.0183),
        group("alpha-factor", 0.9, 0.1),
        group("phi-factor", 0.9, 0.1),
        group("MGL", 0.1, 0.2, first=2),
        xml(law=f"<periodic-test>{floats(1e-4, 0.02, 700, 100)}{TIME}</periodic-test>"),
        xml(law=f"<ite><lt>{TIME}{floats(10)}</lt>{floats(0.5)}<tanh>{floats(0.2)}</tanh></ite>"),
        xml(law=f"<switch><case><df>{floats(1, 1)}</df>{floats(0.5)}</case>{floats(0.4)}</switch>"),
        xml(law=f"<div><mod>{floats(7, 4)}</mod><ceil>{floats(9.5)}</ceil></div>"),
        xml(
            law=f"<histogram>{floats(0)}<bin>{floats(0.2, 1)}</bin>"
            f"<bin>{floats(0.6, 3)}</bin></histogram>"
        ),
    ],
    ids=itertools.count(),
)
def test_what_scram_accepts_has_its_probability(read, tmp_path, content):
    needs("scram")
    model = read(content)
    command = ["scram", tmp_path / "tree.xml", "--probability", "1", "--ccf", "1"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    expected = float(re.search(r'<sum-of-products[^>]* probability="([^"]*)', report)[1])
    assert Analysis(model.fault_tree()).probability(model.numbers) == approx(expected, 1e-5)
    assert "warning" not in [finding.severity for finding in model.findings]


def test_alpha_factors_far_from_their_sum_get_a_warning(read):
    assert [each.code for each in read(group("alpha-factor", 0.5, 0.1)).findings] == [
        "open-psa-factors"
    ]


def test_events_keep_their_law(read):
    model = read(xml(A, f"<exponential>{floats(1e-3)}{TIME}</exponential>"), mission_time=100)
    assert model.numbers.laws["a"] == Exponential(1e-3, 100)
    assert model.numbers.laws["b"] == Constant(0.2)
    assert Analysis(model.fault_tree()).rate(model.numbers) == pytest.approx(1e-3 * math.exp(-0.1))


def test_an_unknown_law_of_time_is_not_taken_for_an_enabler(read):
    model = read(xml(law=f"<mul>{floats(1e-6)}{TIME}</mul>"))
    with refused("tree-no-rate", "depends on time"):
        Analysis(model.fault_tree()).rate(model.numbers)


def test_a_deviate_is_taken_at_its_mean_with_a_note(read):
    model = read(xml(law=f"<beta-deviate>{floats(1, 3)}</beta-deviate>"))
    assert model.numbers.laws["a"] == Constant(0.25)
    assert [finding.code for finding in model.findings] == ["open-psa-mean"]


@pytest.mark.parametrize(
    ("content", "code", "words", "line"),
    [
        (xml(more="<define-alignment/>"), "open-psa-unsupported", "define-alignment", 9),
        (xml(more='<include file="x"/>'), "open-psa-unsupported", "'file' of <include>", 9),
        (xml(law="<histogram/>"), "open-psa-invalid", "histogram", 4),
        (xml(law="<extern-function/>"), "open-psa-unsupported", "extern-function", 4),
        (xml(law='<system-mission-time unit="years"/>'), "open-psa-unsupported", "years", 4),
        (xml(law=floats("0,1")), "open-psa-invalid", "0,1", 4),
        (xml(law=floats("nan")), "open-psa-invalid", "nan", 4),
        (xml(law=floats(0.1, 0.2)), "open-psa-invalid", "<float>, <float>", 4),
        (xml(law="0.1"), "open-psa-invalid", "text", 4),
        (xml(law=f"<div>{floats(1, 0)}</div>"), "open-psa-invalid", "no value", 4),
        (xml('<event name="x"/>'), "open-psa-undefined", "'x'", 3),
        (xml('<gate name="a"/>'), "open-psa-invalid", "not a gate", 3),
        (xml().replace('"c">', '"b">'), "tree-duplicate-name", "tree.xml:5", 6),
        (xml("<not>" * 200 + A + "</not>" * 200), "open-psa-too-large", "nested", 3),
        (xml("<or>"), "xml-syntax", "mismatched", 3),
        (xml().encode("latin-1"), "xml-encoding", "utf-8", 3),
        ('<!DOCTYPE x [<!ENTITY e "0.1">]>' + xml(law=floats("&e;")), "xml-entities", "", 1),
        ('<!DOCTYPE x SYSTEM "other.dtd">' + xml(), "xml-entities", "", 1),
        ("<html/>", "open-psa-invalid", "not an Open-PSA", 1),
        (
            xml(more=event_tree('<event-tree name="E"/>', "")),
            "open-psa-invalid",
            "<event-tree> must be the last",
            11,
        ),
    ],
    ids=lambda value: str(value)[:24],
)
def test_refusals_name_the_construct_and_the_line(read, content, code, words, line):
    with refused(code, words) as caught:
        read(content)
    assert caught.value.finding.place.line == line


def test_cycles_of_parameters_and_rules(read):
    loop = '<define-parameter name="p"><parameter name="p"/></define-parameter>'
    with refused("open-psa-invalid", "itself"):
        read(xml(more=f"<model-data>{loop}</model-data>"))
    loop = '<rule name="r"/>'
    with refused("open-psa-too-large", "themselves"):
        read(xml(more=f'<define-rule name="r">{loop}</define-rule>{event_tree(loop, "")}'))


def test_missing_file(tmp_path):
    with refused("open-psa-unreadable"):
        read_open_psa([tmp_path / "none.xml"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(read, encoding):
    content = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>{xml()}'
    assert read(content.encode(encoding)).fault_tree().title == "Übergang"


def test_several_tops_need_a_choice(read):
    other = (
        f'<define-fault-tree name="U"><define-gate name="G">{B}</define-gate></define-fault-tree>'
    )
    model = read(xml(more=other))
    with refused("tree-top", "top, G"):
        model.fault_tree()
    assert list(model.fault_tree(top="G").events) == ["b"]


def test_paths_to_one_sequence_are_joined_as_a_union(read):
    model = read(xml(more=event_tree(collect("formula", A), collect("formula", B), "Good")))
    sequences = Sequences(model.event_trees["E"])
    assert sequences.probability("Good", model.numbers) == pytest.approx(0.28)
    assert sequences.probability("Bad", model.numbers) == 0


def test_a_house_is_set_for_the_conditions_after_it(read):
    switch = '<set-house-event name="h"><constant value="true"/></set-house-event>'
    condition = collect("formula", f'<or>{A}<event name="h"/></or>')
    model = read(xml(more=event_tree(switch + condition, condition + switch)))
    sequences = Sequences(model.event_trees["E"])
    assert [sequences.probability(name, model.numbers) for name in ("Good", "Bad")] == [1, 0.1]


def test_a_house_is_set_forward_only_and_may_be_set_under_a_condition(read):
    switch = (
        '<set-house-event name="h" direction="forward"><constant value="true"/></set-house-event>'
    )
    condition = collect("formula", f'<or>{A}<event name="h"/></or>')
    paths = (f'<if><bool value="{on}"/>{switch}</if>{condition}' for on in ("true", "false"))
    model = read(content := xml(more=event_tree(*paths)))
    sequences = Sequences(model.event_trees["E"])
    assert [sequences.probability(name, model.numbers) for name in ("Good", "Bad")] == [1, 0.1]
    with refused("open-psa-unsupported", "backward"):
        read(content.replace("forward", "backward"))


def test_branches_must_add_up(read):
    model = read(xml(more=event_tree(*(collect("expression", floats(p)) for p in (0.5, 0.4)))))
    assert [each.code for each in check_forks(model.event_trees["E"], model.numbers)] == [
        "branch-sum"
    ]


def test_damaged_files_give_a_probability_or_a_refusal(read):
    group = f"""<define-CCF-group name="cc" model="MGL"><members><basic-event name="m"/>
<basic-event name="n"/></members><distribution>{floats(0.1)}</distribution>
<factor level="2">{floats(0.2)}</factor></define-CCF-group>"""
    sound = xml(
        f'<atleast min="2">{A}{B}<not>{C}</not><event name="m"/></atleast>',
        f"<GLM>{floats(0, 1e-5, 0.1)}{TIME}</GLM>",
        group + event_tree(collect("formula", A), collect("expression", floats(0.5))),
    )
    tags = [*sorted(set(re.findall(r"<([\w-]+)", sound))), "xor", "pow", "Weibull", "cardinality"]
    values = ["", "-1", "0", "9", "1e308", "a", "top", "h", "beta-factor", "alpha-factor", "²"]
    chance = random.Random(1)
    for _ in range(1000):
        text = sound
        for _ in range(chance.randint(1, 2)):
            pattern, new = chance.choice(
                [
                    (r'(?<==")[^"]*', chance.choice(values)),
                    (r"<[^<>]*/>", chance.choice(["", A, TIME, f"<{chance.choice(tags)}/>"])),
                    (r"(?s).", chance.choice('<>&\0"é')),
                    (None, chance.choice(tags)),
                ]
            )
            if pattern is None:
                text = re.sub(rf"(</?){chance.choice(tags)}(?=[ />])", rf"\1{new}", text)
            else:
                start, end = chance.choice(list(re.finditer(pattern, text))).span()
                text = text[:start] + new + text[end:]
        with contextlib.suppress(Refusal):
            model = read(text)
            for tree in model.event_trees.values():
                for name in tree.sequences:
                    Sequences(tree).probability(name, model.numbers)
            assert 0 <= Analysis(model.fault_tree()).probability(model.numbers) <= 1
