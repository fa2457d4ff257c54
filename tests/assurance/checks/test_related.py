"""Answers to a related case's rules, held against the numbers."""

import pytest
from support import Report, Site, run, write_case

from safetycase.assurance.proofs.holding import Holding

# The THR is 1e-6 / (1000 · 10.1 · 0.00155) = 6.39e-8/h. The rate of 4e-8/h meets it up to 16.1 h.
AUTHORITY = """\
parameters:
  N: {value: 1000/year, source: s}
  D: {value: 10 h, source: s}
  E: {value: 0.1 h, source: s}
  T: {value: 20, source: s}
hazards:
  H-1: {title: h, thr: THR, rate: 4e-8/h, status: controlled, principle: explicit-risk}
rules:
  SAR-1: {title: Repair, receiver: M, hazards: H-1, requires: [REQUIRES]}
"""
FORMULAS = "THR = 1e-6/year / (N * (D + E) * 0.00155) in 1/h\nD_max = 12 h\ndown = D + E"
OURS = ("carried-rule-laxer", "carried-rule-unproved", "name-not-set", "unset-name-fails")
CARRIED, FULFILLED = "{carried_forward: R-1}", "{fulfilled: EV-1}"
EVIDENCE = "evidence: {EV-1: {title: Survey, reference: S-1}}\n"


def head(case, format_=1):
    return f"format: {format_}\nid: {case}\ntitle: The {case}\nversion: '1'\n"


def pair(root, original, answer, calc="", rules="", given="", format_=1, yaml=""):
    """`rules` has the conditions of R-1, and after a semicolon those of R-2."""
    write_case(root / "auth", FORMULAS, AUTHORITY.replace("REQUIRES", original), head=head("auth"))
    answers = f"{{SAR-1: {answer}}}" if answer else "{}"
    related = f"related: {{auth: {{version: '1', set: {{{given}}}, rules: {answers}}}}}\n"
    own = ", ".join(
        f"R-{n}: {{receiver: M, requires: [{each}]}}" for n, each in enumerate(rules.split(";"), 1)
    )
    own = f"rules: {{{own}}}\n" if "R-1" in answer or rules else ""
    sections = related + own + EVIDENCE + yaml
    return write_case(root / "sup", calc, sections, head=head("sup", format_))


def found(case, *codes):
    findings = Report(case).findings
    return [f for f in findings if f["code"] in (codes or OURS) or f["severity"] == "error"]


def kinds(case, *codes):
    return [(f["severity"], f["code"]) for f in found(case, *codes)]


LAXER, UNPROVED = [("warning", "carried-rule-laxer")], [("note", "carried-rule-unproved")]
BOTH = "D = 10 h\nE = 0.1 h"


@pytest.mark.parametrize(
    ("original", "calc", "rules", "expected"),
    [
        ("D <= 12 h", BOTH, "D <= 720 min", []),
        ("D <= 12 h", BOTH, "D <= 48 h", LAXER),
        ("D < 12 h", BOTH, "D <= 12 h", LAXER),
        ("D <= 12 h, E <= 0.5 h", BOTH, "D <= 12 h", LAXER),
        ("D <= 12 h, E <= 0.5 h", "D = 10 h", "D <= 12 h", UNPROVED),
        ("D <= 12 h, E <= 0.5 h", BOTH, "D <= 12 h; E <= 0.5 h", UNPROVED),
        ("D <= 12 h", "", "'auth:D <= 48 h'", LAXER),
        ("D <= 12 h", "", "'auth:D <= 11 h'", []),
        ("D <= 12 h", "repair = auth:D", "repair <= 11 h", []),
        ("D <= 12 h", BOTH, "", UNPROVED),
        ("D <= 12 h", "MTTR = 10 h", "MTTR <= 48 h", LAXER),
        ("D <= 12 h", "MTTR = 10 h", "MTTR <= 11 h", UNPROVED),
        ("D <= 12 h", "D = 3", "D <= 4", UNPROVED),
        ("D + E <= 12 h", BOTH, "D + E <= 48 h", LAXER),
        ("D + E <= 12 h", BOTH, "E + D <= 12 h", []),
        ("D + E <= 12 h", BOTH, "D <= 11 h, E <= 1 h", []),
        ("D + E <= 12 h", BOTH, "D <= 11.5 h, E <= 1 h", LAXER),
        ("down <= 12 h", BOTH, "D <= 11 h, E <= 1 h", []),
        ("D <= 12 h", BOTH + "\nall = D + E", "all <= 12 h", []),
        ("D <= 12 h", BOTH + "\nall = D + E", "all <= 13 h", LAXER),
        ("D <= D_max", "D = 10 h\nD_max = 48 h", "D <= D_max", LAXER),
        ("D <= 12 h, T >= -40", "D = 10 h\nT = 20", "D <= 12 h, T <= 70", LAXER),
    ],
)
def test_a_carried_rule_implies_its_original(tmp_path, original, calc, rules, expected):
    assert kinds(pair(tmp_path, original, CARRIED, calc, rules), *OURS[:2]) == expected


def test_the_witness_keeps_the_carried_rule_and_breaks_the_original(tmp_path):
    case = pair(tmp_path, "D + E <= 12 h", CARRIED, BOTH, "D <= 11.5 h, E <= 1 h")
    witness = {"E": "0.1 h", "D": "10 h"} | found(case, OURS[0])[0]["witness"]
    down, exposed = (float(witness[name].removesuffix(" h")) for name in "DE")
    assert down <= 11.5 and exposed <= 1 and down + exposed > 12


@pytest.mark.parametrize(
    ("answer", "rules", "expected"),
    [
        ("{carried_forward: [R-1, R-2]}", "D <= 12 h; E <= 0.5 h", []),
        ("{carried_forward: R-1, fulfilled: EV-1}", "D <= 12 h", []),
        ("{carried_forward: R-1, fulfilled: EV-1}", "D <= 13 h", LAXER),
    ],
)
def test_an_answer_in_several_parts(tmp_path, answer, rules, expected):
    case = pair(tmp_path, "D <= 12 h, E <= 0.5 h", answer, BOTH, rules)
    assert kinds(case, *OURS[:2]) == expected


SITES = "tables: {sites: [{name: North, D: 3 h}, {name: South, D: 9 h}]}"
TOO_WEAK = [("error", "rule-too-weak")]


@pytest.mark.parametrize(
    ("given", "rules", "expected"),
    [
        ("D: MTTR + 1 h", "MTTR <= 11 h", []),
        ("D: MTTR + 1 h", "MTTR <= 11.5 h", TOO_WEAK),
        ("D: sites.D", "sites.D <= 12 h", []),
        ("D: sites.D", "MTTR <= 12 h", LAXER),
    ],
)
def test_set_says_what_a_name_is_called_here(tmp_path, given, rules, expected):
    case = pair(tmp_path, "D <= 12 h", CARRIED, "MTTR = 9 h", rules, given, yaml=SITES)
    assert kinds(case) == expected


FAILS, NOT_SET = [("warning", "unset-name-fails")], [("note", "name-not-set")]
DESIGN = "check 6e-8/h <= auth:THR\n"  # holds up to D + E = 10.75 h


@pytest.mark.parametrize(
    ("calc", "rules", "expected", "said"),
    [
        ("D = 13 h", "", FAILS, "D <= 12 h (SAR-1, auth/case.yaml:13) would fail with D = 13 h"),
        ("D = 11 h", "", NOT_SET, "SAR-1 limits it"),
        ("D = 11 h", "D <= 24 h", FAILS, "at D = 24 h"),
        ("D = 11 h", "D <= 12 h", NOT_SET, ""),
        ("D = 11 km", "", NOT_SET, ""),
        (DESIGN + "D = 11 h", "", FAILS, "sup/risk.md:4"),
        (DESIGN + "D = 10 h", "D <= 12 h", FAILS, "at D = 12 h"),
        ("x = auth:THR\nN = 1600/year", "", FAILS, "H-1, auth/case.yaml"),
        ("x = auth:THR\nN = 1500/year", "", NOT_SET, "auth:THR rests on it"),
        ("x = auth:THR\nN = 0/year", "", FAILS, ""),
        ("x = auth:THR\nN = 1600/year\nD = 5 h", "", NOT_SET * 2, ""),
        ("D = 2 * sites.D", "", FAILS, "row 'South'"),
        ("N = 1600/year", "", [], ""),
        ("D = auth:D\nTHR = auth:THR", "", [], ""),
    ],
)
def test_a_name_of_both_cases_that_is_not_set(tmp_path, calc, rules, expected, said):
    findings = found(pair(tmp_path, "D <= 12 h", FULFILLED, calc, rules, yaml=SITES))
    assert [(f["severity"], f["code"]) for f in findings] == expected
    assert all(said in f["message"] for f in findings)


def test_in_format_2_the_gaps_are_warnings(tmp_path):
    case = pair(tmp_path, "D <= 12 h", CARRIED, "D = 10 h", format_=2)
    assert kinds(case) == [("warning", "carried-rule-unproved"), ("warning", "name-not-set")]


NO_TUNNEL = "{not_applicable: There is no tunnel}"
NOT_MET = [("error", "related-rule-not-met")]


@pytest.mark.parametrize(
    ("answer", "calc", "given", "expected"),
    [
        ("", "", "D: 5 h, E: 1 h", []),
        ("", "", "D: 12 h, E: 1 h", NOT_MET),
        ("", "", "D: 5 h", [("error", "related-rule-open")]),
        ("", "E = 1 h", "D: 5 h, F: E", [("error", "undefined-name")]),
        (NO_TUNNEL, "", "", []),
        (NO_TUNNEL, "", "D: 12 h", NOT_MET),
        (NO_TUNNEL, "D = 12 h", "", FAILS),
        ("{not_applicable: true}", "", "", [("error", "bad-value")]),
        ("{not_applicable: TBD}", "", "", [("error", "bad-value")]),
        ("{not_applicable: No tunnel, fulfilled: EV-1}", "", "", [("error", "bad-value")]),
        ("{not_applicable: 'See [[X]]'}", "", "", [("error", "dead-reference")]),
        ("{fulfilled: EV-1, title: Mine}", "", "", [("error", "unknown-field")]),
    ],
)
def test_which_rules_need_an_answer(tmp_path, answer, calc, given, expected):
    assert kinds(pair(tmp_path, "D + E <= 12 h", answer, calc, given=given)) == expected


ANSWERS = [
    (FULFILLED, "", "", "Fulfilled by EV-1.", "Only asserted."),
    (FULFILLED, "D: 5 h", "", "Fulfilled by EV-1.", "Computed in part: 5.1 h ≤ 12 h."),
    ("", "D: 5 h, E: 1 h", "", "Judged on this case's values.", "✓ Computed: 6 h ≤ 12 h."),
    (NO_TUNNEL, "", "", "Not applicable.", "Only asserted."),
    (CARRIED, "", "'auth:D + auth:E <= 11 h'", "Carried forward as R-1.", "✓ Proved"),
    (
        "{carried_forward: R-1, fulfilled: EV-1}",
        "",
        "'auth:D <= 11 h'",
        "Fulfilled by EV-1. Carried forward as R-1.",
        "Proved in part",
    ),
    (CARRIED, "", "", "Carried forward as R-1.", "⚠ Not shown"),
]


def test_the_table_gives_conditions_and_basis(tmp_path):
    for number, (answer, given, rules, *_) in enumerate(ANSWERS):
        case = pair(tmp_path / "cases", "D + E <= 12 h", answer, rules=rules, given=given)
        header = case.rename(case.with_name(f"sup{number}")) / "case.yaml"
        header.write_text(header.read_text().replace("id: sup", f"id: sup{number}"))
    site = Site(tmp_path / "cases", out=tmp_path / "site")
    for number, (answer, _, _, here, basis) in enumerate(ANSWERS):
        row = site.rows("registers/related", f"sup{number}")[1]
        assert row[:4] == ["SAR-1", "Repair", "D+E≤12h", here]
        assert row[4].startswith(basis)
        assert row[5] == "There is no tunnel" * (answer == NO_TUNNEL)


IN_PART = "{carried_forward: R-1, fulfilled: EV-1}"


@pytest.mark.parametrize(
    ("original", "answer", "calc", "given", "rules", "strict", "lax"),
    [
        ("D <= 12 h", CARRIED, BOTH, "", "D <= {} min", 720, 721),
        ("D <= 12 h", CARRIED, "", "", "'auth:D <= {} h'", 12, 13),
        ("D <= 12 h", CARRIED, "repair = auth:D", "", "repair <= {} h", 12, 13),
        ("down <= D_max", CARRIED, BOTH, "", "D <= {} h, E <= 1 h", 11, 11.5),
        ("D <= 12 h", CARRIED, BOTH + "\nall = D + E", "", "all <= {} h", 12, 13),
        ("D + E <= 12 h, T >= 0", IN_PART, BOTH, "", "D <= {} h", 11.9, 12),
        ("D <= 12 h", CARRIED, "MTTR = 9 h", "D: MTTR + 1 h", "MTTR <= {} h", 11, 11.5),
        ("D <= 12 h", CARRIED, "", "D: sites.D", "sites.D <= {} h", 12, 13),
    ],
)
def test_the_second_channel_attacks_an_implication(
    tmp_path, monkeypatch, original, answer, calc, given, rules, strict, lax
):
    def audited(limit):
        case = pair(tmp_path, original, answer, calc, rules.format(limit), given, yaml=SITES)
        report = Report(case, "--audit")
        said = [*report.case["audit"]["not_covered"], *(f["message"] for f in report.of("error"))]
        return [each for each in said if "implies SAR-1 of 'auth'" in each]

    assert audited(strict) == []
    monkeypatch.setattr("safetycase.assurance.checks.implication.holding", lambda *_: Holding(""))
    [refutation] = audited(lax)
    assert "does not confirm" in refutation and refutation.endswith("fails")


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("{auth:", "{auht:", "dead-link"),
        ("version: '1', ", "version: '2', ", "related-version"),
        ("version: '1', ", "", "missing-field"),
        ("alias:", "alais:", "unknown-field"),
        ("SAR-1:", "SAR-11:", "dead-link"),
        ("carried_forward:", "carried:", "unknown-field"),
        ("carried_forward: R-1", "carried_forward: R-9", "dead-link"),
        ("{carried_forward: R-1}", "R-1", "wrong-type"),
        ("D: D}", "DD: D}", "undefined-name"),
        ("D: D}", "D: DD}", "undefined-name"),
        ("D: D}", "D: 3 km}", "unit-mismatch"),
    ],
)
def test_one_mistake_gives_one_finding(tmp_path, old, new, code):
    calc = "D = 10 h\nx = auth:THR\ny = it:THR"
    case = pair(tmp_path, "D <= 12 h", CARRIED, calc, "D <= 11 h", "D: D", format_=2)
    source = (case / "case.yaml").read_text().replace("set:", "alias: it, set:")
    assert old in source
    (case / "case.yaml").write_text(source.replace(old, new) + "description: '[[it:THR]]'\n")
    assert [f["code"] for f in Report(case).findings if f["severity"] != "note"] == [code]


DOCUMENT = """\
related:
  maker:
    version: B
    document: EV-1
    rules:
      X-1: {title: Keep below 70 °C, fulfilled: M-1}
      X-2: {title: Test yearly, carried_forward: R-1}
measures: {M-1: {title: Fan, status: implemented}}
rules: {R-1: {title: Test, receiver: Maintainer}}
"""


def test_a_case_that_is_only_a_document(tmp_path):
    case = write_case(tmp_path / "sup", yaml=DOCUMENT + EVIDENCE, head=head("sup", 2))
    assert run("review", case, "M-1", "--by", "Assessor").exit_code == 0
    assert run("release", case).exit_code == 0
    site = Site(case, "--strict")
    assert "maker, version B, exists only as the document EV-1" in site.text(
        "registers/related", "sup"
    )
    assert site.rows("registers/related", "sup")[1][:3] == [
        "X-1",
        "Keep below 70 °C",
        "Fulfilled by M-1.",
    ]
    assert "Carries X-2 of maker" in site.text("registers/rules", "sup")
    write_case(case, yaml=DOCUMENT.replace("70", "60") + EVIDENCE, head=head("sup", 2))
    assert any("M-1" in f["message"] for f in Report(case).findings if "suspect" in f["code"])


@pytest.mark.parametrize(
    ("old", "new", "calc", "code"),
    [
        ("document: EV-1", "document: M-1", "", "dead-link"),
        ("title: Test yearly, ", "", "", "missing-field"),
        (", fulfilled: M-1", "", "", "related-rule-open"),
        ("version: B", "version: B\n    set: {D: 1 h}", "", "bad-value"),
        ("", "", "x = maker:HR", "undefined-name"),
    ],
)
def test_a_faulty_document(tmp_path, old, new, calc, code):
    case = write_case(tmp_path / "sup", calc, DOCUMENT.replace(old, new) + EVIDENCE)
    assert Report(case).codes() == [code]


PLATFORM = """\
parameters: {rate: {value: 1e-9/h}, k: {value: 2, source: s}}
hazards: {H-2: Cross-talk}
comments: {C-1: {title: Why, about: H-2, category: minor}}
arguments: {main: {elements: {G1: {text: Safe}}}}
"""


def chain(root):
    """The site reaches the platform both through the product and through its twin."""
    write_case(root / "platform", "HR = k * rate", PLATFORM, head=head("platform"))
    for each in ("product", "twin"):
        related = "related: {platform: '1'}"
        write_case(root / each, "HR = platform:HR", related, head=head(each))
    related = "related: {product: '1', twin: '1'}"
    return write_case(root / "site", "x = product:HR\nk = 3", related, head=head("site"))


def test_what_is_open_further_down_shows_once(tmp_path):
    case = chain(tmp_path / "cases")
    hazard, name = found(case, "related-hazard-open", "name-not-set")
    assert hazard["message"] == "this builds on 'platform', where the hazard H-2 is open"
    assert "rests on the k of 'platform'" in name["message"]
    (inherited,) = Report(case).case["inherited"]
    assert (inherited["via"], inherited["hazards"]) == (["product", "platform"], ["H-2"])
    site = Site(case, out=tmp_path / "site")
    rows = site.rows("registers/overview", "site")
    assert [row[0] for row in rows[-4:]] == ["Open hazard", "Gap", "Gap", "Open comment"]
    text = site.text("registers/overview", "site")
    assert "The platform, version 1, through product" in text
    assert "4 open points in related cases" in text
    assert "the top goal G1 of 'main' is open" in text


def test_what_is_inherited_is_that_of_the_release(tmp_path):
    product = write_case(tmp_path / "product", yaml="hazards: {H-2: Open}", head=head("product"))
    site = write_case(tmp_path / "site", yaml="related: {product: '1'}", head=head("site"))
    assert run("release", product).exit_code == run("release", site).exit_code == 0
    write_case(product, head=head("product").replace("'1'", "'2'"))
    assert kinds(site, "related-hazard-open") == [("note", "related-hazard-open")]
    assert run("verify", site).exit_code == 0
    built = Site(site, out=tmp_path / "out")
    assert "H-2 Open" in built.text("releases/1/registers/overview", "site")


def test_no_goal_is_supported_by_a_value_borrowed_past_a_gap(tmp_path):
    argument = """\
arguments:
  main:
    elements:
      G1: {text: Safe, supportedBy: Sn1}
      Sn1: {text: Met, holds: '1e-8/h <= auth:THR'}
"""

    def state(calc):
        case = pair(tmp_path, "D <= 12 h", FULFILLED, calc, yaml=argument)
        return Report(case).case["arguments"]["main"]["G1"]["state"]

    assert (state(""), state("D = 13 h")) == ("supported", "open")


SPREAD = "{value: 1, source: s, distribution: {type: lognormal, median: 1, error_factor: 10}}"
SET_ASIDE = [("note", "distribution-set-aside")]


@pytest.mark.parametrize(
    ("middle", "calc", "expected"),
    [
        ("'1'", "p = percentile(k * b:y, 95 %)", [("warning", "distribution-dropped")]),
        ("'1'", "p = k * b:y", SET_ASIDE),
        ("{version: '1', set: {x: 1}}", "p = percentile(k * b:y, 95 %)", SET_ASIDE),
        ("{version: '1', set: {m: 2}}", "p = percentile(k * b:y, 95 %)", []),
    ],
)
def test_no_distribution_is_lost_on_the_way_in_silence(tmp_path, middle, calc, expected):
    write_case(tmp_path / "a", "m = 1\nz = m * x", f"parameters: {{x: {SPREAD}}}", head=head("a"))
    write_case(tmp_path / "b", "y = a:z", f"related: {{a: {middle}}}", head=head("b"))
    top = write_case(tmp_path / "c", calc, f"related: {{b: '1'}}\nparameters: {{k: {SPREAD}}}")
    assert kinds(top, "distribution-dropped", "distribution-set-aside") == expected


def test_a_distribution_that_ours_replaces_is_noted(tmp_path):
    write_case(tmp_path / "a", yaml=f"parameters: {{x: {SPREAD}}}", head=head("a"))
    yaml = f"related: {{a: {{version: '1', set: {{x: k}}}}}}\nparameters: {{k: {SPREAD}}}"
    assert kinds(write_case(tmp_path / "b", yaml=yaml), "distribution-set-aside") == SET_ASIDE
