"""A function is never laxer than a hazard that it guards, unless something says why."""

import pytest
from support import HEAD, Report, Site, approx, check, write_case

STRICT = HEAD.replace("format: 1", "format: 2")
HAZARDS = """\
units: [train]
assumptions: {A-1: {title: Independent, justification: Diverse}}
hazards:
  H-1: {thr: 2e-6/h}
  H-2: {thr: 2e-9/h}
  H-3: {thr: 2e-9/h/train}
  H-4: {thr: 2e-9/h/km}
  H-5: No number yet
  H-6: {principle: code-of-practice}
"""
SHARED = HAZARDS + "functions: {F-1: {hazards: [H-1, H-2], subsystem: CPU}}\n"
OF_H1 = "b: {thr: 2e-6/h, hazards: H-1, or: {f: {function: F-1}}}"


def strictly(folder, yaml):
    return Report(write_case(folder, yaml=yaml, head=STRICT))


def test_a_budget_gives_way_to_a_hazard_that_is_not_allocated(folder):
    report = check(folder, yaml=SHARED + f"allocations: {{{OF_H1}}}")
    function = report.case["items"]["F-1"]
    assert report.codes("warning") == ["tffr-above-thr"]
    assert (function["tffr"]["value"], function["sil"], report.value("b.f.sil")) == (2e-9, 4, 4)
    assert report.case["subsystems"]["CPU"]["sil"] == 4
    rows = Site(folder).rows("allocations/b")
    head = next(row for row in rows if row[0] == "Part")
    assert rows[rows.index(head) + 1][head.index("SIL")].startswith("SIL 4")


@pytest.mark.parametrize(("rate", "codes"), [("1e-6/h", ["tffr-exceeded"]), ("2e-9/h", [])])
def test_the_achieved_rate_meets_that_hazard_too(folder, rate, codes):
    allocation = OF_H1.replace("F-1", f"F-1, achieved: {rate}")
    assert check(folder, yaml=SHARED + f"allocations: {{{allocation}}}").codes() == codes


def test_each_hazard_may_have_its_own_allocation(folder):
    pair = "g: {function: F-1, down_time: 1 h, budget: 1e-5/h}, h: {down_time: 1 h}"
    other = f"c: {{thr: 2e-9/h, hazards: H-2, assumption: A-1, and: {{{pair}}}}}"
    report = strictly(folder, SHARED + f"allocations: {{{OF_H1}, {other}}}")
    assert (report.codes("warning"), report.case["items"]["F-1"]["sil"]) == ([], 1)


def test_a_hazard_that_does_not_bind_is_no_ground_of_the_function(folder):
    yaml = f"""
    parameters: {{limit: {{value: 5e-6/h, assumption: A-1}}}}
    assumptions: {{A-1: {{justification: Known}}}}
    hazards: {{H-1: {{thr: 2e-6/h}}, H-2: {{thr: limit}}}}
    functions: {{F-1: {{hazards: [H-1, H-2]}}}}
    allocations: {{{OF_H1}}}
    """
    report = strictly(folder, yaml)
    assert (report.codes("warning"), report.case["items"]["F-1"]["assumptions"]) == ([], [])
    assert report.case["margins"]["limit"]["min"] == approx(2e-6)


@pytest.mark.parametrize(
    ("fields", "warnings", "level"),
    [
        ("hazards: H-2, tffr: 1e-5/h", ["tffr-above-thr"], 4),
        ("hazards: H-2, tffr: 3e-9/h", ["tffr-above-thr"], 4),
        ("hazards: [H-1, H-2], tffr: 1e-6/h", ["tffr-above-thr"], 4),
        ("hazards: H-2, tffr: 1e-5/h, justification: One demand a year", [], 0),
        ("hazards: H-2, tffr: 1.7e-5/year", [], 4),
        ("hazards: H-3, tffr: 1e-5/h", ["thr-not-compared"], 4),
        ("hazards: H-4, tffr: 1e-5/h", ["thr-not-compared"], 0),
        ("hazards: [H-1, H-5]", ["sil-incomplete"], 1),
        ("hazards: [H-1, H-5], justification: H-5 does no harm", [], 1),
        ("hazards: [H-1, H-6]", [], 1),
    ],
)
def test_a_function_against_its_hazards(folder, fields, warnings, level):
    report = strictly(folder, HAZARDS + f"functions: {{F-1: {{{fields}}}}}")
    assert (report.codes("warning"), report.case["items"]["F-1"]["sil"]) == (warnings, level)


def test_a_tffr_that_is_converted_from_the_thr_needs_no_comparison(folder):
    yaml = """
    units: [train]
    parameters: {THR: {value: 2e-9/h/train, source: S}}
    hazards: {H-1: {thr: THR}}
    functions: {F-1: {hazards: H-1, tffr: THR * 100 train}}
    """
    report = strictly(folder, yaml)
    assert (report.codes("warning"), report.case["items"]["F-1"]["sil"]) == ([], 2)


def test_the_part_of_a_typed_tffr_shows_the_level_of_the_function(folder):
    yaml = SHARED.replace("subsystem", "tffr: 1e-6/h, subsystem") + f"allocations: {{{OF_H1}}}"
    report = check(folder, yaml=yaml)
    assert (report.codes("warning"), report.value("b.f.sil")) == (["tffr-above-thr"], 4)


@pytest.mark.parametrize(
    ("other", "warnings", "level"),
    [
        ("hazards: H-5", ["sil-incomplete"], 1),
        ("hazards: H-6", [], 1),
        ("justification: Not safety-related", [], 1),
        ("hazards: H-4", ["sil-not-derived"], None),
    ],
)
def test_a_subsystem_with_a_function_without_a_level(folder, other, warnings, level):
    functions = f"F-1: {{hazards: H-1, subsystem: S}}, F-2: {{{other}, subsystem: S}}"
    report = strictly(folder, HAZARDS + f"functions: {{{functions}}}")
    assert (report.codes("warning"), report.case["subsystems"]["S"]["sil"]) == (warnings, level)
    assert ("No level for F-2" in Site(folder).text("registers/functions")) == bool(warnings)
