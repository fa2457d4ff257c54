"""Items as tables. What an item lacks is never taken as zero."""

import pytest
from support import Report, Site, approx, check, explain, write_case
from test_manual import fences

LOG = """
parameters:
  target: 1e-7/h
  lam: {value: 1e-8/h, source: Supplier}
hazards:
  H-1: {rate: 2 * lam, owner: Signalling, extra: {weight: 3}}
  H-2: {rate: 5 FIT, owner: Track, parent: H-1, extra: {weight: 2}}
  H-3: {status: cancelled, justification: No harm}
  H-4: {rate: 1e-9/h, owner: Track, extra: {weight: 1}}
kinds:
  channels: {label: Link, fields: [loss, medium]}
channels:
  L-1: {loss: 2e-9/h, medium: radio}
  L-2: {loss: 3e-9/h, medium: cable}
tables:
  media: [{name: radio, factor: 10}, {name: cable, factor: 2}]
"""
LIVE = 'hazards.status != "cancelled"'


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"sum(hazards.rate where {LIVE}) in FIT", 26),
        (f"sum(hazards.rate * hazards.weight where {LIVE}) in FIT", 71),
        (f'max(hazards.rate where {LIVE} and hazards.owner == "Track") in FIT', 5),
        (f"sum(hazards.rate where {LIVE} and hazards.rate > 2 FIT) in FIT", 25),
        (f'sum(hazards.rate where {LIVE} and hazards.parent == "") in FIT', 21),
        (f"sum(if({LIVE}, hazards.rate, 0/h)) in FIT", 26),
        ('hazards.rate["H-2"] in FIT', 5),
        (f"count(hazards where {LIVE}) + count(hazards)", 7),
        ("sum(channels.loss * lookup(media.factor, media.name, channels.medium)) in FIT", 26),
    ],
)
def test_formulas_over_items(folder, formula, expected):
    report = Report(write_case(folder, f"x = {formula}", LOG), "--audit")
    assert report.value("x") == approx(expected)
    assert report.case["audit"]["not_covered"] == []
    assert any(line.startswith("Result x") for line in explain(folder, "x"))


@pytest.mark.parametrize(
    ("calc", "message"),
    [
        ("x = sum(hazards.rate)", "H-3 has no 'rate'"),
        ("check hazards.rate <= target", "H-3 has no 'rate'"),
        ('x = sum(hazards.rate where hazards.id != "H-1")', "H-3 has no 'rate'"),
        ("x = sum(hazards.rate where hazards.rate > 2 FIT)", "H-3 has no 'rate'"),
        ('x = hazards.rate["H-3"]', "H-3 has no 'rate'"),
        (f"x = sum(hazards.thr where {LIVE})", "H-1 has no 'thr'"),
        ('x = sum(hazards.rate where hazards.owner == "Track")', "H-3 has no 'owner'"),
        ('x = sum(hazards.rate where hazards.status != "canceled")', '"canceled"'),
    ],
)
def test_an_item_that_counts_needs_the_field(folder, calc, message):
    (error,) = check(folder, calc, LOG).of("error")
    assert message in error["message"]
    assert (error["file"].endswith("risk.md"), error["line"]) == (True, 4)


def test_the_hint_leads_to_the_sum_of_a_hazards_children(folder):
    calc = 'x = sum(hazards.rate where %s hazards.parent == "H-1") in FIT'
    (error,) = check(folder, calc % "", LOG).of("error")
    guard = 'hazards.parent != "" and'
    assert guard in error["hint"]
    assert check(folder, calc % guard, LOG).value("x") == 5


def test_the_sum_has_margins_proofs_and_pages(folder):
    yaml = LOG + "rules: {R-1: {requires: lam <= 4e-8/h}}"
    listing = "```safetycase\nshow: channels\ncolumns: [id, twice]\n```"
    calc = f"check sum(hazards.rate where {LIVE}) <= target\ntwice = 2 * channels.loss in FIT"
    site = Site(write_case(folder, calc, yaml, listing))
    assert site.rows("risk")[-2:] == [["L-1", "4 FIT"], ["L-2", "6 FIT"]]
    assert site.page("registers/hazards").get_element_by_id("v-hazards.rate") is not None
    assert "lam <= 4.7e-8/h" in " ".join(explain(folder, "lam"))  # (100 - 5 - 1) / 2 FIT
    report = Report(folder, "--audit")
    assert (report.codes(), report.case["items"]["R-1"]["protection"]) == ([], "proved")
    assert "rule-too-weak" in check(folder, calc, yaml.replace("4e-8", "5e-8")).codes()


def test_the_cases_own_names_win(folder):
    yaml = "hazards: {H-1: x}\nparameters: {rules: 3}\ntables: {measures: [{rate: 5}]}"
    calc = "hazards = 2\nx = hazards * rules * sum(measures.rate)"
    assert check(folder, calc, yaml).value("x") == 30


def test_the_manual(folder):
    calc, yaml, listing = (fences("tables.md", each)[0] for each in ("calc", "yaml", "safetycase"))
    report = check(folder, calc, yaml, f"```safetycase\n{listing}```")
    assert report.value("undetected") == approx(4 + 16 + 0.15)
