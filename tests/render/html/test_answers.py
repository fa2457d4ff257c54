"""The verdict on a hazard's page, the chain, the matrix and the chart of rates."""

import re

import pytest
from support import HEAD, Site, run, text_of, write_case

YAML = """\
parameters:
  D: {value: 10 h, description: Repair time, assumption: A-1}
  T: {value: 1 h, source: Design}
hazards:
  H-1: {title: No warning, status: controlled, principle: explicit-risk, rate: HR,
        thr: 2.99999999e-8/h, causes: A stuck relay, extra: {Note: "One <b>\\nTwo [[H-2]]\\n"}}
  H-2: {title: Shock, status: closed, principle: code-of-practice, reference: EN 50124-1,
        justification: It is insulated.}
  H-3: {title: Open, thr: 1e-8/h, rate: 1e-9/h}
  H-4: {title: Awaited, status: controlled, principle: explicit-risk, thr: 1e-8/h, rate: 5e-9/h}
  H-5: {title: Parent, status: controlled, principle: explicit-risk, thr: 1e-8/h, rate: 2e-9/h}
  H-6: {title: Child, parent: H-5, status: controlled, principle: explicit-risk,
        thr: 1e-8/h, rate: 1e-9/h, assumptions: A-2}
  H-7: {title: Tie, status: closed, principle: explicit-risk, thr: 1e-8/h, rate: 1e-8/h}
  H-8: {title: Zero, thr: 1e-8/h, rate: 0/h}
  H-9: {title: No rate, thr: 1e-8/h}
  H-10: {title: Gone, status: transferred, accepted_by: Operator, thr: 1e-8/h, rate: 1e-9/h}
  H-11: {title: Yearly, thr: 8.76e-5/year, rate: 1e-9/h}
  H-12: {title: Line, thr: 1e-8/h/km, rate: 1e-9/h/km}
measures:
  M-1: {title: Second relay, hazards: H-1, status: implemented}
  M-2: {title: Shield, hazards: H-4, status: planned}
assumptions:
  A-1: Repairs are quick
  A-2: Nothing backs this
rules:
  R-1: {title: Repair in time, receiver: Maintainer, assumptions: A-1, requires: D <= 20 h}
  R-2: {title: Earth it, receiver: Installer, hazards: [H-1, H-2]}
"""
CALC = "HR = 1e-9/h * D / T in 1/h"
PLACED = """```safetycase
show: matrix
columns: [parameters, assumptions, results, hazards, rules]
where: {assumptions: A-1}
```
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return Site(write_case(tmp_path_factory.mktemp("answers") / "demo", CALC, YAML, PLACED))


def answer(site, hazard):
    """Whether it is green, and its words."""
    [box] = site.page(f"items/{hazard}").find_class("sc-answer")
    is_green = "sc-shown" in box.classes
    assert is_green == bool(box[0].find_class("sc-good"))
    return is_green, text_of(box)


def boxes(site, key):
    [chain] = site.page(f"items/{key}").find_class("sc-chain")
    return [[each.text for each in link.iter("text")] for link in chain.iter("a")]


def test_a_hazard_opens_with_its_verdict_and_rounds_the_room_down(site):
    assert site.page("items/H-1").find("h1").getnext().get("id") == "verdict"
    is_green, text = answer(site, "H-1")
    assert is_green
    # Just under 3e-8 / 1e-8, and with D = 20 h just under 3e-8 / 2e-8
    assert "a factor of 2.99. At the worst that the rules allow, it is at least 1.49." in text
    assert re.search("Computed:.*limits of R-1.*Asserted.*In place: M-1 Second relay", text)
    assert "THR is a given figure" in text and "rate is a given figure" not in text
    assert re.search("stay true.*R-1 Repair in time · For: Maintainer.*20.*✓ Proved", text)
    assert "R-2 Earth it · For: Installer · Not checked by calculation" in text


def test_a_typed_rate_is_called_so_and_a_tie_has_no_room(site):
    is_green, text = answer(site, "H-7")
    assert is_green and "No room is left." in text and "rate is a given figure" in text


@pytest.mark.parametrize(
    ("hazard", "words"),
    [
        ("H-2", "closed by the authors' judgement, not by calculation"),
        ("H-3", "⚠ The hazard is open."),
        ("H-4", "M-2 is not known to be implemented"),
        ("H-5", "beneath H-5, A-2 has a gap"),
        ("H-6", "does not show that"),
        ("H-9", "No rate is held against the THR"),
        ("H-10", "transferred by the authors' judgement"),
    ],
)
def test_nothing_else_is_green(site, hazard, words):
    is_green, text = answer(site, hazard)
    assert not is_green and words in text
    assert ("Why it is acceptable" in text) == (hazard == "H-2")


def test_a_change_since_the_review_takes_the_green_away(folder):
    write_case(folder, CALC, YAML)
    assert run("review", folder, "A-1", "--by", "Assessor").exit_code == 0
    write_case(folder, CALC, YAML.replace("Repairs are quick", "Repairs are slow"))
    site = Site(folder)
    is_green, text = answer(site, "H-1")
    assert not is_green and "beneath H-1, A-1 has" in text
    assert answer(site, "H-7")[0]
    assert "⚠ Suspect" in boxes(site, "A-1")[1]


def test_an_unproved_rule_is_not_green_though_its_authors_accept_it(folder):
    implicit = "\nunknown x\ny = solve(x^2 + x <= D / T + 1, x)\ncheck y <= 9"
    yaml = YAML.replace("requires: D", "justification: Tried., requires: D")
    site = Site(write_case(folder, CALC + implicit, yaml))
    is_green, text = answer(site, "H-1")
    assert not is_green and "R-1 is not proved" in text


def test_open_points_in_a_case_that_lends_a_value_take_the_green_away(tmp_path):
    lender = "parameters:\n  L: {value: 1e-8/h, source: Law}\nassumptions:\n  A-9: Unbacked\n"
    write_case(tmp_path / "cases/other", yaml=lender, head=HEAD.replace("demo", "other"))
    settled = "status: closed, principle: explicit-risk, rate: 1e-9/h"
    yaml = f"""\
    related:
      other: {{version: "1.10"}}
    hazards:
      H-1: {{title: Borrows, {settled}, thr: "other:L"}}
      H-2: {{title: Own, {settled}, thr: 1e-8/h}}
    """
    write_case(tmp_path / "cases/demo", yaml=yaml)
    site = Site(tmp_path / "cases")
    is_green, text = answer(site, "H-1")
    assert not is_green and "it takes values from other, where points are open" in text
    assert answer(site, "H-2")[0]


def test_the_chain_is_linked_and_told_in_words(site):
    assert [box[0] for box in boxes(site, "H-1")] == ["H-1", "A-1", "R-1", "R-2"]
    assert boxes(site, "R-1")[1:] == [
        ["A-1", "Repairs are quick", "D = 10\xa0h"],
        ["R-1", "Repair in time", "For: Maintainer", "D ≤ 20 h", "✓ Proved"],
    ]
    drawing = site.page("items/H-1").find_class("sc-chain")[0][0]
    told = "The chain of H-1: H-1 rests on A-1; A-1 is backed by R-1; H-1 rests on R-2."
    assert drawing.get("aria-label") == told
    for link in drawing.iter("a"):
        assert (site.folder / "cases/demo/items" / link.get("href")).is_file()
    assert not site.page("items/H-3").find_class("sc-chain")


def test_many_hazards_are_counted_and_the_open_one_is_drawn(folder):
    settled = "status: closed, principle: explicit-risk, thr: 1e-7/h, assumptions: A-1"
    hazards = "".join(f"  H-{n}: {{{settled}, rate: {n}e-9/h}}\n" for n in range(1, 43))
    yaml = f"hazards:\n{hazards}  H-last: {{assumptions: A-1}}\n"
    site = Site(write_case(folder, yaml=yaml + "assumptions:\n  A-1: {justification: Known}\n"))
    assert [box[0] for box in boxes(site, "A-1")][-3:] == ["H-7", "H-last", "A-1"]
    assert "Not drawn, but listed under “Links”: Hazards (35)." in site.text("items/A-1")
    assert "With no less room than these: H-2, H-1." in site.text("registers/overview")
    assert "H-last ⚠ Open" in site.text("registers/matrix")


def test_a_row_of_the_matrix_reads_as_a_sentence(site):
    assumption, value, hazards, rule, _ = site.rows("registers/matrix")[1]
    assert (assumption, hazards) == ("A-1 Repairs are quick", "H-1 No warning")
    assert re.fullmatch(r"Repair timeD = 10 hChecks hold for D ≤ 29\.9+ h \(room × 2.99\)", value)
    assert re.fullmatch("R-1 Repair in timeFor: Maintainer.*20.*✓ Proved for the whole range", rule)
    assert site.rows("risk")[-1] == ["D", "A-1", "HR", "H-1", "R-1"]


def test_the_hazard_log_tells_how_a_hazard_is_settled(site):
    head, *rows = site.rows("registers/hazards")
    log = {row[0]: dict(zip(head, row, strict=True)) for row in rows}
    assert (log["H-1"]["Causes"], log["H-1"]["Measures"]) == ("A stuck relay", "M-1 Second relay")
    assert log["H-2"]["Principle"] == "Code of practiceEN 50124-1"
    assert log["H-4"]["Measures"] == "M-2 Shield ⚠ (planned)"
    assert log["H-4"]["Title"] == "Awaited ⚠ Gap"


def test_the_chart_ranks_by_room_and_names_what_it_cannot_show(site):
    [chart] = site.page("registers/overview").find_class("sc-rates")
    names = [link.find("text").text for link in chart.iter("a")]
    assert names[:4] == ["H-7 Tie", "⚠ H-4 Awaited", "H-1 No warning", "⚠ H-5 Parent"]
    dots = dict(zip(names, [float(e.get("cx")) for e in chart.iter("circle")][1:], strict=True))
    decade = dots["H-7 Tie"] - dots["⚠ H-3 Open"]
    assert dots["⚠ H-4 Awaited"] - dots["⚠ H-3 Open"] == pytest.approx(0.699 * decade, abs=0.2)
    assert dots["⚠ H-11 Yearly"] == dots["⚠ H-3 Open"]
    assert text_of(chart.getnext()).endswith(
        "Not in the chart: With neither a rate nor a THR: H-2. With a rate of zero: H-8. "
        "Without a rate: H-9. In another unit than per hour: H-12."
    )


def test_line_breaks_in_extra_are_kept(site):
    [cell] = site.page("items/H-1").xpath(".//tr[th='Note']/td")
    assert (cell.text, [each.tag for each in cell]) == ("One <b>", ["br", "a"])


def test_a_parent_does_not_repeat_its_children_but_shows_their_failure(folder):
    yaml = """\
    hazards:
      H-1: Parent
      H-2: {title: Child, parent: H-1}
    requirements:
      SR-1: {title: Own, hazards: H-1}
      SR-2: {title: Theirs, hazards: H-2}
    tests:
      T-1: {title: Bench, requirements: SR-2, result: failed}
    """
    text = "```safetycase\nshow: verification\nwhere: {hazard: H-1, result: failed}\n```\n"
    site = Site(write_case(folder, yaml=yaml, text=text, head=HEAD.replace("1\n", "2\n", 1)))
    assert [row[:3] for row in site.rows("registers/verification")[1:]] == [
        ["H-1 Parent", "SR-1 Own", "⚠ Unverified"],
        ["H-1 Parent", "Those of H-2", "✗ Failed"],
        ["H-2 Child", "SR-2 Theirs", "✗ Failed"],
    ]
    assert site.rows("risk")[1][:2] == ["H-2 Child", "SR-2 Theirs"]
    assert "✗ The case fails for this hazard.Against it: SR-2 failed." in answer(site, "H-1")[1]


def test_a_large_case_draws_only_the_chains_that_hold_a_value(folder, monkeypatch):
    monkeypatch.setattr("safetycase.render.html.pages.chains._LARGE", 5)
    site = Site(write_case(folder, CALC, YAML))
    assert site.page("items/A-1").find_class("sc-chain")
    assert not site.page("items/A-2").find_class("sc-chain")
