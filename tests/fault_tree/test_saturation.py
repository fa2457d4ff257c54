"""A rate that falls because the system has failed already."""

import math

import pytest
from support import HEAD, Report, Site, approx, check, write_case

HOURS = 20 * 8760
BOTH = "a: {rate: lam}, b: {rate: lam}"
ENABLED = "a: {rate: lam}, b: {probability: 1e-3}"


def tree(lam, events=BOTH, gate="and"):
    return (
        f"parameters: {{lam: {{value: {lam}, source: S}}}}\n"
        f"fault_trees: {{t: {{top: g, mission_time: 20 year, gates: {{g: {{{gate}: [a, b]}}}},"
        f" events: {{{events}}}}}}}\n"
    )


@pytest.mark.parametrize(
    ("yaml", "warned"),
    [
        (tree("1e-4/h"), True),
        (tree("1e-4/h", ENABLED), True),
        (tree("5e-8/h", "a: {probability: 0.9}, b: {rate: lam, down_time: 1 h}", "or"), True),
        (tree("1e-6/h"), False),
        (tree("1e-6/h", ENABLED), False),
        (
            tree("1e-4/h", "a: {rate: lam, down_time: 1 h}, b: {rate: lam, down_time: 1000 h}"),
            False,
        ),
        (tree("1e-4/h", "a: {rate: lam, down_time: 1 h}, b: {rate: lam}"), False),
    ],
)
def test_a_collapsed_rate_is_warned_of_where_it_is_used(folder, yaml, warned):
    assert check(folder, "r = t.rate", yaml).codes("warning") == ["rate-saturated"] * warned
    assert check(folder, "q = t.probability", yaml).codes("warning") == []


def test_the_value_stays_and_the_page_shows_the_condition(folder):
    up = math.exp(-1e-4 * HOURS)
    report = check(folder, "check t.rate <= 1e-9/h", tree("1e-4/h"))
    assert report.value("t.rate") == approx(2e-4 * up * (1 - up))
    assert "lam" not in report.case["margins"]
    assert "Range of the rate" in Site(folder).text("fault_trees/t")


@pytest.mark.parametrize(
    ("events", "exposure"), [(BOTH, -math.log(1 - math.sqrt(0.1))), (ENABLED, math.log(2))]
)
def test_margins_and_rules_end_before_the_collapse(folder, events, exposure):
    """The rate never reaches this limit, however large lam is."""
    calc, yaml = "check t.rate <= 1e-4/h", tree("1e-7/h", events)
    assert check(folder, calc, yaml).case["margins"]["lam"]["max"] == approx(exposure / HOURS, 1e-6)
    rule = "rules: {SAR-1: {receiver: Operator, requires: lam <= 1e-4/h}}"
    assert check(folder, calc, yaml + rule).codes() == ["rule-too-weak"]


def test_no_rule_is_proved_on_a_collapsed_rate(folder):
    rule = "rules: {SAR-1: {receiver: Operator, requires: lam >= 9e-5/h}}"
    write_case(folder, "check t.rate <= 1e-9/h", tree("1e-4/h") + rule)
    assert "Not shown" in Site(folder).text("items/SAR-1")


def test_a_related_case_that_uses_the_rate_is_warned(tmp_path):
    write_case(tmp_path / "a", yaml=tree("1e-4/h"))
    head = HEAD.replace("id: demo", "id: user")
    user = write_case(tmp_path / "b", "r = demo:t.rate", "related: {demo: 1.10}", head=head)
    assert Report(user).codes("warning") == ["rate-saturated"]


@pytest.mark.parametrize(("hours", "codes"), [(900, []), (1200, ["rule-too-weak"])])
def test_limits_that_reach_the_collapse_only_together(folder, hours, codes):
    """Q = λT / (1 + λT) is 0.083 at 900 h, and 0.107 at 1200 h."""
    yaml = f"""
    parameters: {{lam: {{value: 1e-6/h, source: S}}, T: {{value: 1 h, source: S}}}}
    fault_trees: {{t: {{top: g, gates: {{g: {{or: [a, b]}}}},
                      events: {{a: {{rate: lam, down_time: T}}, b: {{house: false}}}}}}}}
    rules: {{SAR-1: {{receiver: Operator, requires: [lam <= 1e-4/h, T <= {hours} h]}}}}
    """
    assert check(folder, "check t.rate <= 1e-3/h", yaml).codes() == codes
