"""`set` runs a related case again, once or for each site, as `check --set` would."""

import math
import textwrap

import pytest
from support import Report, Site, approx, explain, run, write, write_case

PRODUCT_YAML = """\
parameters:
  D: {value: 10 h, source: s}
  N: {value: 1000/year, source: s}
  lam: {value: 1e-5/h, source: s}
  total: {value: 2 * lam, source: s}
  spare: {value: 3, source: s}
tables:
  accidents: [{name: Train, C: 0.007}, {name: Car, C: 0.003}]
hazards:
  H-1: {title: h, status: controlled, principle: explicit-risk, thr: THR, rate: HR}
rules:
  R-1: {title: r, receiver: M, hazards: H-1, requires: D <= 12 h}
"""
PRODUCT_CALC = """\
unknown x in 1/h
THR = solve(N * x * D * sum(accidents.C) / 10 <= 1e-6/year, x) in 1/h
HR = two_channel_rate(lam, D, lam, D) in 1/h
"""
SITES = """\
tables:
  sites: {file: sites.csv}
"""


def head(case, version="1"):
    return f"format: 2\nid: {case}\ntitle: T\nversion: '{version}'\n"


def pair(folder, settings, yaml="", calc="", their_yaml=PRODUCT_YAML, theirs=PRODUCT_CALC, **more):
    """Gives the folder of the site's case, whose `set` stands on line 8."""
    write_case(folder / "p", theirs, their_yaml, head=head("p"))
    answers = more.pop("answers", "{}")
    related = f"related:\n  p:\n    version: '1'\n    set: {settings}\n    rules: {answers}\n"
    files = {"sites.csv": more.pop("sites")} if "sites" in more else {}
    yaml = related + textwrap.dedent(yaml) + SITES * bool(files)
    return write_case(folder / "site", calc, yaml, files=files, head=head("site"), **more)


def messages(report, severity="error"):
    return [finding["message"] for finding in report.of(severity)]


def thr(hours, uses=1000):
    return 1e-6 / (uses * hours * 0.001)


def test_a_borrowed_value_is_their_formula_on_our_values(tmp_path):
    yaml = "parameters: {repair: {value: 300 min, source: s}}"
    site = pair(tmp_path, "{D: repair}", yaml, "limit = p:THR\nrate = p:HR\nuses = p:N")
    report = Report(site, "--strict")
    assert report.status == 0
    assert [report.value(n) for n in ("limit", "rate", "uses")] == approx([thr(5), 1e-9, 1000])
    # Their rule ends the margin, and the name that they do not set is not ours.
    assert report.case["margins"] == {"repair": {"min": None, "max": 720, "unit": "min"}}
    lines = explain(site, "p:HR")
    assert "Formula p:HR = two_channel_rate(p:lam, p:D, p:lam, p:D)" in lines
    assert any(line.startswith("Formula p:THR = solve(") for line in explain(site, "site:p:THR"))


def test_a_broken_rule_or_check_is_an_error_that_names_both_places(tmp_path):
    answer = "{R-1: {fulfilled: EV-1}}"
    yaml = "evidence: {EV-1: {title: e, reference: r}}"
    report = Report(pair(tmp_path, "{D: 100 h}", yaml, answers=answer))
    assert [(f["code"], f["file"], f["line"]) for f in report.of("error")] == [
        ("related-check-failed", "case.yaml", 8),
        ("related-rule-not-met", "case.yaml", 8),
    ]
    assert messages(report) == [
        "H-1 of 'p' fails here: HR <= THR (p/case.yaml:14) is false: 2e-8/h is above 1e-8/h",
        "R-1 of 'p' fails here: D <= 12 h (p/case.yaml:16) is false: 100 h is above 12 h",
    ]


@pytest.mark.parametrize(
    ("settings", "sites", "code", "words"),
    [
        ("{DD: 1 h}", "", "undefined-name", "'p' has no input 'DD'"),
        ("{x: 1/h}", "", "undefined-name", "'p' has no input 'x'"),
        ("{THR: 1e-7/h}", "", "related-set", "'THR' is computed in 'p' (at risk.md:5)"),
        ("{total: 1e-7/h}", "", "related-set", "'total' is computed"),
        ("{accidents.C: 0.1}", "", "related-set", "is a column"),
        ("{D: 3 km}", "", "unit-mismatch", "'D' is a time in 'p' (10 h), but is set to a length"),
        ("{D: ''}", "", "bad-value", "'D'"),
        ("{'': 1 h}", "", "undefined-name", "has no input ''"),
        ("{D: repair}", "", "undefined-name", "'repair' is not defined"),
        ("{D: 1 / p:THR}", "", "cycle", "'set' rests on 'p:THR'"),
        ("{D: sites.D}", "name,D\nA,1 h\nB,\n", "empty-cell", "empty"),
        ("{D: sites.D}", "name,D\nA,1 h\nB,2 km\n", "unit-mismatch", "a length"),
        ("{D: sites.D}", "name,D\nA,1 h\nB,-2 h\n", "related-rerun", "on the row 'B'"),
    ],
)
def test_a_mistake_in_set_is_an_error_and_gives_no_value(tmp_path, settings, sites, code, words):
    more = {"sites": sites} if sites else {}
    report = Report(pair(tmp_path, settings, calc="limit = p:THR", **more))
    assert set(report.codes()) == {code}
    assert words in messages(report)[0]
    assert "limit" not in {**report.case["values"], **report.case["columns"]}


def test_columns_of_two_tables_are_refused(tmp_path):
    yaml = "tables: {a: [{D: 1 h}], b: [{N: 1/year}]}"
    assert Report(pair(tmp_path, "{D: a.D, N: b.N}", yaml)).codes() == ["column-mismatch"]


RICH_YAML = (
    PRODUCT_YAML
    + """\
functions: {F-1: {title: f, hazards: H-1}}
allocations:
  budgets:
    thr: THR_rules
    hazards: H-1
    or:
      own: {function: F-1, share: 60 %, achieved: tree.rate}
      others: {share: 40 %}
fault_trees:
  tree:
    top: both
    gates: {both: {and: [a, b]}}
    events: {a: {rate: lam, down_time: D}, b: {rate: lam, down_time: D}}
"""
).replace("thr: THR,", "thr: THR_rules,")
RICH_CALC = (
    PRODUCT_CALC
    + """\
THR_rules = lowest(THR)
level = sil(THR)
unknown t in h
longest = solve(t * lam + exp(t / D) <= 3, t)
risks = accidents.C * HR
check risks <= 1e-9/h
"""
)
LANGUAGE_CALC = (
    PRODUCT_CALC
    + """\
step = if(D > 6 h, 1 h / (D - 6 h), 2)
likely = sum(accidents.C where accidents.C > D / 2000 h)
series = sum(k * D for k in 1..spare)
twice(a) = 2 * a
check twice(D) + series <= 100 h
"""
)


@pytest.mark.parametrize(
    ("yaml", "calc", "names", "rows"),
    [
        (PRODUCT_YAML, PRODUCT_CALC, ["D", "N"], ["2 h,10/year", "11 h,1e5/year"]),
        (PRODUCT_YAML, PRODUCT_CALC, ["lam"], ["2e-5/h", "6.2e-5/h", "1e-3/h"]),
        (PRODUCT_YAML, PRODUCT_CALC, ["D", "accidents.C[1]"], ["3 h,0.5", "12 h,0.9"]),
        (RICH_YAML, RICH_CALC, ["D"], ["30 min", "12 h", "13 h"]),
        (RICH_YAML, RICH_CALC, ["D", "N", "lam"], ["4 h,9/year,1e-6/h", "9 h,1e3/year,0.1/h"]),
        (PRODUCT_YAML, LANGUAGE_CALC, ["D", "spare"], ["6 h,2", "2 h,5", "9 h,4"]),
    ],
)
def test_each_site_gets_what_check_set_gives(tmp_path, yaml, calc, names, rows):
    settings = ", ".join(f"'{name}': sites.c{i}" for i, name in enumerate(names))
    header = ",".join(f"c{i}" for i in range(len(names)))
    sites = f"name,{header}\n" + "".join(f"S{i},{row}\n" for i, row in enumerate(rows))
    more = {"their_yaml": yaml, "theirs": calc, "answers": "{R-1: {not_applicable: r}}"}
    report = Report(pair(tmp_path, f"{{{settings}}}", sites=sites, **more), "--audit")
    ours = report.case
    assert not any(code.startswith("audit") for code in report.codes())
    product = Report(tmp_path / "p")
    original = product.case["values"]
    assert product.of("error") == []
    for index, row in enumerate(rows):
        given = dict(zip(names, row.split(","), strict=True))
        peer = Report(tmp_path / "p", "--strict", *(f"--set={n}={v}" for n, v in given.items()))
        once = Report(pair(tmp_path / str(index), given, **more)).case
        verdicts = [ours["reruns"]["p"][index]["holds"], once["reruns"]["p"][0]["holds"]]
        # What a rule allows of a name that is set is no longer a question.
        objections = [f["code"] for f in (*peer.of("error"), *peer.of("warning"))]
        objections = [c for c in objections if "D" not in names or c != "rule-too-weak"]
        objections = [c for c in objections if c not in product.codes("warning")]
        assert verdicts == [not objections] * 2
        for name, expected in peer.case["values"].items():
            if name not in names and name.count(".") < 2 and expected != original.get(name):
                assert ours["columns"][f"p:{name}"][index] == {"row": f"S{index}", **expected}
                assert once["values"][f"p:{name}"] == expected


def test_the_second_channel_catches_a_wrong_run(tmp_path, monkeypatch):
    from safetycase.assurance.rerunning.runs import Run

    site = pair(tmp_path, "{D: sites.D}", calc="limit = p:THR", sites="name,D\nA,8 h\nB,9 h\n")
    assert Report(site, "--audit").case["audit"]["not_covered"] == []
    of = Run.of
    monkeypatch.setattr(Run, "of", lambda run, x: x if run.label == "A" else of(run, x))
    [message] = messages(Report(site, "--audit"))
    assert "p:THR: it finds 1.25e-7, not 1.0e-7 in row 1" in message


def test_their_rule_must_still_protect_their_checks(tmp_path):
    """At 10 h the rate is 7.7e-8/h against 1e-7/h, and at the rule's 12 h 9.2e-8 against 8.3e-8."""
    report = Report(pair(tmp_path, "{lam: 6.2e-5/h}", answers="{R-1: {not_applicable: r}}"))
    assert report.codes() == ["related-rerun"]
    assert "R-1 allows D up to 12 h" in messages(report)[0]


def test_sites_share_one_evaluation_where_that_is_sound(tmp_path, monkeypatch):
    from safetycase.assurance import stages

    again, calls = stages._evaluate_again, []
    monkeypatch.setattr(stages, "_evaluate_again", lambda *a: calls.append(a) or again(*a))
    sites = "name,D\n" + "".join(f"S{n},{n} h\n" for n in range(2, 10))
    assert run("check", pair(tmp_path, "{D: sites.D}", sites=sites)).exit_code == 0
    assert len(calls) <= 1  # for the other SIL


TREE = """\
parameters: {m: {value: 1 h, source: s}}
fault_trees:
  t:
    top: g
    gates: {g: {and: [a, b]}}
    events: {a: {rate: 1e-3/h, mission_time: m}, b: {rate: 1e-6/h, down_time: 1 h}}
"""


def test_a_rate_that_only_we_use_is_held_to_its_range_at_each_site(tmp_path):
    tree = TREE.replace("1e-6/h, down_time: 1 h", "1e-3/h, mission_time: m")
    sites = "name,m\nA,2 h\nB,5000 h\n"
    report = Report(pair(tmp_path, "{m: sites.m}", "", "w = p:t.rate", tree, "", sites=sites))
    [message] = messages(report, "warning")
    assert f"in the row 'B', {(1 - math.exp(-5)) ** 2:.5f}" in message
    assert [each["holds"] for each in report.case["reruns"]["p"]] == [True, False]


def test_our_check_may_not_hold_only_by_what_their_rate_leaves_out(tmp_path):
    """At 500 h the rate is (0.393 + 0.607 * 1e-3) * 1e-6/h; with a never used up, 0.3945e-6/h."""
    sites, calc = "name,m\nA,2 h\nB,500 h\n", "check p:t.rate <= LIMIT"
    for limit, codes in (("3.942e-7/h", ["rate-saturated"]), ("3.95e-7/h", [])):
        ours = calc.replace("LIMIT", limit)
        report = Report(pair(tmp_path, "{m: sites.m}", "", ours, TREE, "", sites=sites))
        assert (report.codes(), report.codes("warning")) == ([], codes)


SUPPLIER = """\
parameters: {D: {value: 10 h, source: s}}
hazards: {H-1: {title: h, thr: "p:THR", rate: 6e-8/h, status: controlled, principle: explicit-risk}}
rules: {R-1: {title: r, receiver: M, hazards: H-1, requires: D <= LIMIT}}
"""


def test_their_thr_moves_within_our_rules(tmp_path):
    def supplier(limit):
        yaml, theirs = SUPPLIER.replace("LIMIT", limit), PRODUCT_YAML.replace("12 h", "24 h")
        return pair(tmp_path, "{D: D}", yaml, "worst = lowest(p:THR)", theirs)

    report = Report(supplier("24 h"))
    [finding] = report.of("error")
    assert (finding["code"], finding["witness"]) == ("rule-too-weak", {"D": "24 h"})
    assert report.case["margins"]["D"]["max"] == approx(1e-6 / 6e-8)
    report = Report(supplier("16 h"), "--audit")
    assert report.case["items"]["R-1"]["protection"] == "proved"
    assert report.value("worst") == approx(thr(16))
    assert report.case["audit"]["not_covered"] == []
    assert report.case["audit"]["proofs"] > 0


UNCERTAIN = """\
parameters:
  l: {value: 1e-8/h, source: s, distribution: {type: lognormal, median: 1e-8/h, error_factor: 10}}
  k: {value: 1, source: s}
"""


@pytest.mark.parametrize(("settings", "factor"), [("{}", 1), ("{k: 3}", 3)])
def test_a_percentile_sees_their_distribution_apart_from_ours(tmp_path, settings, factor):
    calc = "alone = percentile(p:HR, 95 %)\nboth = percentile(p:HR / l, 95 %)"
    report = Report(pair(tmp_path, settings, UNCERTAIN, calc, UNCERTAIN, "HR = k * l"))
    assert report.value("alone") == approx(factor * 1e-7, rel=0.03)
    assert report.value("both") == approx(factor * 10 ** math.sqrt(2), rel=0.04)


def test_a_case_that_samples_nothing_is_told_of_their_distribution(tmp_path):
    report = Report(pair(tmp_path, "{}", "", "rate = p:HR\nfactor = p:k", UNCERTAIN, "HR = k * l"))
    notes = [each for each in messages(report, "note") if "uncertain" in each]
    assert notes == ["'HR' is uncertain in 'p', and counts as fixed here"]


def test_our_distribution_goes_through_their_formula_or_is_refused(tmp_path):
    calc = "high = percentile(p:HR, 95 %)"
    report = Report(pair(tmp_path, "{l: 2 * l}", UNCERTAIN, calc, UNCERTAIN, "HR = k * l"))
    assert report.value("high") == approx(2e-7, rel=0.03)
    theirs = "HR = percentile(k * l, 95 %)"
    assert Report(pair(tmp_path, "{l: l}", UNCERTAIN, "", UNCERTAIN, theirs)).codes() == [
        "related-set"
    ]
    report = Report(pair(tmp_path, "{l: 1e-8/h}", "", "fixed = p:HR", UNCERTAIN, theirs))
    assert report.value("fixed") == approx(1e-8)
    assert "distribution-set-aside" in report.codes("note")


def test_a_rerun_reaches_through_a_case_that_has_one(tmp_path):
    pair(tmp_path, "{D: 2 * wait}", "parameters: {wait: {value: 1 h, source: s}}", "limit = p:THR")
    yaml = "related: {site: {version: '1', set: {wait: WAIT}}}"
    write_case(tmp_path / "top", "own = site:limit", yaml.replace("WAIT", "4 h"), head=head("top"))
    assert Report(tmp_path / "top").value("own") == approx(thr(8))
    write_case(tmp_path / "top", "own = site:limit", yaml.replace("WAIT", "7 h"), head=head("top"))
    [message] = messages(Report(tmp_path / "top"))
    assert "14 h is above 12 h" in message


TABLE = "name,D\nNorth,2 h\nSouth,<HOURS> h\n"


def test_findings_name_the_row_and_its_cell(tmp_path):
    report = Report(pair(tmp_path, "{D: sites.D}", sites=TABLE.replace("<HOURS>", "13")))
    [finding] = report.of("error")
    assert (finding["file"], finding["line"]) == ("sites.csv", 3)
    assert finding["message"].endswith("in the row 'South', 13 h is above 12 h")


def test_a_page_places_the_verdicts_of_the_sites(tmp_path):
    sites, text = TABLE.replace("<HOURS>", "12"), "```safetycase\nshow: rerun-p\n```"
    pair(tmp_path / "c", "{D: sites.D}", sites=sites, text=text)
    built = Site(tmp_path / "c")
    rows = [[cell.replace("\xa0", " ") for cell in row] for row in built.rows("risk", "site")]
    assert [(row[0], row[1], row[4]) for row in rows[1:]] == [
        ("North", "✓ Holds", "4 × 10⁻¹⁰/h"),  # 2 · lam² · D
        ("South", "✓ Holds", "2.4 × 10⁻⁹/h"),
    ]
    assert "p at each site" in built.text("risk", "site")


@pytest.mark.parametrize(
    ("settings", "placed", "codes"),
    [
        ("{D: 5 h}", "rerun-p", []),
        ("{}", "rerun-p", ["bad-value"]),
        ("{D: 5 m}", "rerun-p", ["unit-mismatch"]),
        ("{D: 5 h}", "rerun-p\ncolumns: [room]", ["unknown-column"]),
    ],
)
def test_what_can_be_placed(tmp_path, settings, placed, codes):
    text, answers = f"```safetycase\nshow: {placed}\n```", "{R-1: {not_applicable: No repairs}}"
    report = Report(pair(tmp_path, settings, text=text, answers=answers))
    assert [each["code"] for each in report.of("error")] == codes


def test_the_page_shows_each_site_against_each_condition(tmp_path):
    sites, text = TABLE.replace("<HOURS>", "12"), "It is [[p:HR]]."
    pair(tmp_path / "c", "{D: sites.D}", sites=sites, text=text)
    built = Site(tmp_path / "c")
    rows = [" | ".join(row).replace("\xa0", " ") for row in built.rows("registers/rerun-p", "site")]
    assert rows[0] == "Site | Verdict | Least room | H-1 THR | H-1 Rate | H-1 SIL"
    assert rows[1] == "North | ✓ Holds | factor 6R-1 D ≤ 12 h | 5 × 10⁻⁷/h | 4 × 10⁻¹⁰/h | SIL 2"
    assert rows[2].endswith("| 2.4 × 10⁻⁹/h | SIL 3")
    assert "North | 2 h ≤ 12 h✓ Holds factor 6" in rows
    assert "It is 4 × 10⁻¹⁰/h; 2.4 × 10⁻⁹/h." in built.text("risk", "site").replace("\xa0", " ")
    sheet = next(built.folder.rglob("site-rerun-p.csv")).read_text(encoding="utf-8-sig")
    assert "North,R-1,D <= 12 h,2 h,12 h,Holds,6" in sheet


HAZARD = """\
parameters: {D: {value: 5 h, source: s}, other: {value: 1, source: s}}
hazards: {G-1: {title: h, thr: 1e-7/h, rate: "p:HR", status: controlled, principle: explicit-risk}}
"""


@pytest.mark.parametrize(
    ("file", "old", "new", "is_suspect"),
    [
        ("site/case.yaml", "5 h", "6 h", True),
        ("site/case.yaml", "{D: D}", "{D: 2 * D}", True),
        ("p/case.yaml", "1e-5/h", "2e-5/h", True),
        ("site/case.yaml", "value: 1,", "value: 2,", False),
    ],
)
def test_a_review_follows_through_the_boundary(tmp_path, file, old, new, is_suspect):
    site = pair(tmp_path, "{D: D}", HAZARD)
    assert run("review", site, "G-1", "--by", "Assessor").exit_code == 0
    write(tmp_path, {file: (tmp_path / file).read_text().replace(old, new)})
    report = Report(site)
    assert ("suspect" in " ".join(f["code"] for f in report.findings)) == is_suspect


def test_a_pinned_release_is_what_is_run_again(tmp_path):
    site = pair(tmp_path, "{D: D}", HAZARD, "rate = p:HR", PRODUCT_YAML.replace("12 h", "10 h"))
    assert run("release", tmp_path / "p").exit_code == 0
    write_case(
        tmp_path / "p", PRODUCT_CALC, PRODUCT_YAML.replace("1e-5", "2e-5"), head=head("p", 2)
    )
    assert Report(site).value("rate") == approx(2 * 1e-5**2 * 5)
    assert run("release", site).exit_code == 0
    assert run("verify", site).exit_code == 0


def bounded_tree(folder, gate, count, limit, most):
    """Their rule lets q reach 0.002, and ours limits their r."""
    events = {f"e{n}": f"{{probability: {'qr'[n % 2]}}}" for n in range(count)}
    listed = ", ".join(f"{name}: {event}" for name, event in events.items())
    theirs = (
        "parameters: {q: {value: 0.001, source: s}, r: {value: 0.001, source: s}}\n"
        "rules: {R: {title: r, receiver: M, requires: q <= 0.002}}\n"
        f"fault_trees: {{t: {{top: g, gates: {{g: {{{gate}: [{', '.join(events)}]}}}}, "
        f"events: {{{listed}}}}}}}\n"
    )
    ours = (
        "parameters: {L: {value: 0.001, source: s}}\nevidence: {E: {title: e, reference: r}}\n"
        f"rules: {{S: {{title: r, receiver: M, requires: L <= {most}}}}}\n"
    )
    calc = f"W = highest(t.probability)\ncheck W <= {limit}"
    return Report(pair(folder, "{r: L}", ours, "", theirs, calc, answers="{R: {fulfilled: E}}"))


def test_a_large_tree_is_proved_at_the_corner_of_its_bound(tmp_path, monkeypatch):
    monkeypatch.setattr("safetycase.methods.fault_tree.tops.MOST_EXACT_NODES", 0)
    # With q as it stands, and not at its limit, the check would hold.
    assert 0.001 * 0.002 < 3e-6 < 0.002 * 0.002
    report = bounded_tree(tmp_path, "and", 2, 3e-6, 0.002)
    assert report.case["items"]["S"]["protection"] == "fails"


def test_a_bound_that_cannot_follow_leaves_our_rule_unproved(tmp_path):
    report = bounded_tree(tmp_path, "at_least: 5, of", 20, 1, 0.002)
    assert report.of("error") == []
    assert any("only for the case's own values" in each for each in messages(report, "warning"))


def test_the_checks_of_a_rerun_fall_in_the_order_in_which_they_are_written(tmp_path):
    """They all have the place of `set`, which left their order to chance."""
    conditions = [f"D ≤ {hours} h" for hours in range(20, 28)]
    theirs = PRODUCT_CALC + "".join(f"check {each}\n" for each in conditions)
    yaml = "parameters: {repair: {value: 5 h, assumption: A-1}}\nassumptions: {A-1: a}"
    text = Site(pair(tmp_path, "{D: repair}", yaml, theirs=theirs).parent).text("items/A-1", "site")
    places = [text.index(each) for each in conditions]
    assert places == sorted(places)
