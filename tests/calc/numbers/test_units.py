"""Expected values are from the SI brochure's definitions, or worked by hand."""

import math

import pytest
from support import HEAD, Report, Site, approx, check, explain, write_case

from safetycase.audit.numbers.units import Units
from safetycase.calc.numbers.units import Unit, Vocabulary
from safetycase.calc.syntax.unit_hints import unit_meant
from safetycase.findings import did_you_mean

VALUES = {
    "24 V * 500 mA": (12, "W"),
    "5 V / 2 kΩ in mA": (2.5, "mA"),
    "(2 A)^2 * 3 ohm": (12, "W"),
    "sqrt(4 W * 9 Ω)": (6, "V"),
    "30 kN / 2 m^2 in kPa": (15, "kPa"),
    "100 kN / 50 t": (2, "m/s^2"),
    "2 kW * 30 min in MJ": (3.6, "MJ"),
    "5 bar in kPa": (500, "kPa"),
    "1 eV / 1 J": (1.602176634e-19, ""),
    "1 / 50 Hz in ms": (20, "ms"),
    "50 Hz * 1 min": (3000, ""),
    "125 mph in km/h": (201.168, "km/h"),
    "100 mph * 10 s": (447.04, "m"),
    "25 ‰ * 2 km in m": (50, "m"),
    "16 byte / 9600 bit/s in ms": (40 / 3, "ms"),
    "2 Mbit * 100 FIT/Mbit in FIT": (200, "FIT"),
    "€1500 + 2 kEUR": (3500, "€"),
    "£2e6/year * 6 months in GBP": (1e6, "GBP"),
    "55 °C * 1": (328.15, "K"),
    "1 / 55°C": (1 / 328.15, "1/K"),
    "125 °C - 55 °C": (70, "K"),
    "-25 °C - -40 °C": (15, "K"),
    "398.15 K - 55 °C": (70, "K"),
    "10 K + -40 °C": (-30, "°C"),
    "5 °C - 15 K": (-10, "°C"),
    "-40 °C in K": (233.15, "K"),
    "300 K in °C": (26.85, "°C"),
    "40 °C + 2 W * 15 °C/W": (70, "°C"),
    "max(-5 °C, 263.15 K)": (-5, "°C"),
    "20 °C + (40 °C - 20 °C) / 2": (30, "°C"),
    "2^((85 °C - 25 °C) / 10 K)": (64, ""),
    "8000 K * (125 °C - 55 °C) / 55 °C / 125 °C": (8000 * 70 / 328.15 / 398.15, ""),
    "2 eV/K * 25 °C": (596.3, "eV"),
    "8000 K / 55 °C": (8000 / 328.15, ""),
    "0.004/°C * (70 °C - 20 °C)": (0.2, ""),
    "exp(0.7 eV / 8.617333262e-5 eV/K * (1 / 55 °C - 1 / 125 °C))": (77.645382, ""),
}


def audited(folder, calc="", yaml="", files=None):
    report = Report(write_case(folder, calc, yaml, files=files), "--audit")
    assert report.codes() == []
    assert report.case["audit"]["not_covered"] == []
    return report


def test_both_channels_give_the_values(tmp_path):
    report = audited(tmp_path, "\n".join(f"x{n} = {text}" for n, text in enumerate(VALUES)))
    found = {text: (report.value(f"x{n}"), report.unit(f"x{n}")) for n, text in enumerate(VALUES)}
    assert found == {text: (approx(value, 1e-8), unit) for text, (value, unit) in VALUES.items()}


def test_the_two_tables_agree_on_every_unit():
    second = Units(None, ())
    for symbol, atom in Vocabulary().atoms.items():
        unit, theirs = Unit.of([(atom, 1)]), second.one(((symbol, 1),))
        assert unit.size == theirs.expression, symbol
        assert sorted(n for _, n in unit.dimension) == sorted(n for _, n in theirs.dimension)
        assert unit.zero == second.zero(((symbol, 1),)), symbol


def test_what_confuses_temperatures_or_currencies_is_refused(tmp_path):
    lines = [
        "x1 = 20 °C + 30 °C",
        "x2 = 20 °C + 300 K",
        "x3 = 10 K - 20 °C",
        "x4 = -T",
        "x5 = -(40 °C)",
        "x6 = abs(T)",
        "x7 = 400 °C - T in °C",
        "x8 = sum(T, T)",
        "x9 = T + in_kelvin",
        "x10 = max(T, 15 K)",
        "check 400 °C - T <= 500 °C",
        "check 15 K <= 20 °C",
        "check 10 W * 30 K/W <= 40 °C",
        "stated rise = 35 °C",
        "x15 = 2^(rise / 10 °C)",
        "x16 = 60 K / 10 °C",
        "x17 = 1 + 0.004/°C * T",
        "x18 = T * 10 mV/°C",
        "x19 = T / 15 K/W",
        "check T >= 0.8 * 85 °C",
        "x20 = if(T / 2 > 15 °C, 1, 0)",
        "x11 = 1 EUR + 1 GBP",
        "x12 = 1 $ + 1 USD",
        "x13 = 1 CHF in EUR",
        "x14 = sil(1e-7/h/K)",
    ]
    given = ["T = 20 °C", "in_kelvin = T in K", "rise = 55 °C - T", "y = -274 °C", "z = £2m"]
    errors = check(tmp_path, "\n".join(lines + given)).of("error")
    assert [(e["line"] - 4, e["code"]) for e in errors] == [
        *((n, "unit-mismatch") for n in range(len(lines))),
        (len(lines) + 3, "out-of-domain"),
        (len(lines) + 4, "ambiguous-number"),
    ]


def test_own_names_and_units_win(tmp_path):
    calc = """
        V = 4
        A = 2
        a1 = 1/N + 2/V + 3 * A + 3*A + 8/(A*V)
        a2 = 10 h*A/V
        a3 = 6 K / 2 K + 1 bit / 1 bits
        a4 = 2 kN in N
        a5 = 3/W * 2 W
    """
    report = audited(tmp_path, calc, "units: [K, bit]\nparameters: {N: {value: 2, source: S}}")
    assert [report.value(f"a{n}") for n in range(1, 6)] == [14, 5, 4, 2000, 6]
    assert report.findings == []


def test_a_unit_that_is_also_a_name_is_spelt_out(tmp_path):
    (error,) = check(tmp_path, "N = 2\nF = 5 N").of("error")
    assert error["code"] == "ambiguous-unit"
    assert "'5 newton'" in error["hint"]


HEATED = """
parameters:
  T: {value: -10 °C, source: S}
  rise: {value: 30 K, source: S}
rules:
  R-1: {title: Climate, receiver: Operator, requires: [T <= %s °C, T >= -25 °C]}
"""
LIMITS = "T_in = T + rise\ncheck T_in <= 70 °C\ncheck T_in >= 0 °C\nstated T = -10 °C"


def test_rules_margins_and_settings_in_celsius(tmp_path):
    report = audited(tmp_path, LIMITS, HEATED % 40)
    assert report.case["margins"]["T"] == {"min": -30, "max": 40, "unit": "°C"}
    assert report.case["margins"]["rise"] == {"min": 10, "max": 80, "unit": "K"}
    assert report.case["items"]["R-1"]["protection"] == "proved"
    assert "Limit T <= 40 °C" in explain(tmp_path, "T")
    colder = Report(tmp_path, "--set", "T=-31 °C")
    assert "-1 °C is below 0 °C" in " ".join(e["message"] for e in colder.of("error"))
    assert Report(tmp_path, "--set", "T=263.15 K").value("T") == -10
    assert Report(tmp_path, "--set", "rise=30 °C").codes() == ["unit-mismatch"]


def test_a_related_case_is_run_again_at_our_temperature(tmp_path):
    theirs = "parameters: {T: {value: 20 °C, source: S}, rise: {value: 30 K, source: S}}"
    write_case(tmp_path / "p", "T_in = T + rise", theirs, head=HEAD.replace("demo", "p"))
    ours = "related: {p: {version: '1.10', set: {%s}}}"
    write_case(tmp_path / "demo", "x = p:T_in", ours % "T: -40 °C")
    assert Report(tmp_path, "--audit").data["cases"]["demo"]["values"]["x"]["value"] == -10
    assert Report(tmp_path, "--audit").codes() == []
    write_case(tmp_path / "demo", "x = p:T_in", ours % "rise: 30 °C")
    assert Report(tmp_path).codes() == ["unit-mismatch"]


def test_a_weak_rule_in_celsius_has_a_witness_that_fails(tmp_path):
    (weak,) = [f for f in check(tmp_path, LIMITS, HEATED % 41).findings if f.get("witness")]
    assert "allows T up to 41 °C" in weak["message"]
    assert 40 < float(weak["witness"]["T"].removesuffix(" °C")) <= 41


def test_solving_for_a_temperature_below_zero(tmp_path):
    calc = """
        unknown T in °C
        low = solve(20 °C - T <= 45 K, T)
        hot = solve(exp(8000 K * (1 / 55 °C - 1 / T)) <= 2, T)
    """
    report = audited(tmp_path, calc)
    assert (report.value("low"), report.unit("low")) == (-25, "°C")
    assert report.value("hot") == approx(1 / (1 / 328.15 - math.log(2) / 8000) - 273.15)
    assert any("≥ -25 °C" in line or ">= -25 °C" in line for line in explain(tmp_path, "low"))


def test_distributions_in_celsius(tmp_path):
    yaml = "parameters: {T: {value: -5 °C, source: S, distribution: {type: normal, %s}}}"
    report = check(tmp_path, "check T <= 0 °C", yaml % "mean: -5 °C, sd: 5 K")
    assert report.case["uncertainty"]["values"]["T"]["p95"] == approx(-5 + 1.645 * 5, 0.03)
    assert report.case["uncertainty"]["checks"][0]["probability"] == approx(0.8413, 0.01)
    assert check(tmp_path, "", yaml % "mean: -5 °C, sd: 5 °C").codes() == ["unit-mismatch"]


def test_sheets_with_temperatures_and_money(tmp_path):
    sheet = "name;T [°C];cost;fee [€]\na;-40;€ 1.500,50;2\nb;−2,5;2.000.000 €;3,5\n"
    calc = "low = min(t.T) in K\nhigh = max(t.T)\ncost = sum(t.cost + t.fee)"
    report = audited(tmp_path, calc, "tables: {t: {file: t.csv, source: S}}", {"t.csv": sheet})
    assert [report.value(n) for n in ("low", "high", "cost")] == [233.15, -2.5, 2001506]


def test_money_is_written_as_money(tmp_path):
    calc = "big = 2.5e7 EUR / 3\nsmall = 100 EUR / 8\nthird = 100 EUR / 3\nT = -40 °C + 0.5 K"
    write_case(tmp_path / "c", calc, text="Then [[big]], [[small]], [[third]] at [[T]].")
    told = "Then 8 333 333 EUR, 12.50 EUR, 33.33 EUR at −39.5 °C."
    assert told in Site(tmp_path / "c").text("risk")


def test_conversions_that_are_shown(tmp_path):
    calc = """
        p = 4 %
        r = p * 1e-6/h
        share = 0.5 * p in %
        mixed = p * 2/year * 876 h
        v = 100 mph in km/h
        inverse = 1 / 55 °C
    """
    write_case(tmp_path, calc)

    def conversions(name):
        return [line for line in explain(tmp_path, name) if line.startswith("Conversion")]

    assert conversions("r") == conversions("share") == []
    assert conversions("mixed") == ["Conversion 70.08 h/year * (1 year / 8760 h) = 0.008"]
    assert "(0.44704 m/s / 1 mph)" in conversions("v")[0]
    assert conversions("inverse") == ["Conversion 55 °C = 328.15 K"]


@pytest.mark.parametrize(
    ("written", "known", "offered"),
    [
        ("pfd_1oo2", ["pfh_1oo2"], None),
        ("pfd_1oo4", ["pfd_1oo2"], None),
        ("pfd_1o2", ["pfh_1oo2", "pfd_1oo2"], "pfd_1oo2"),
        ("nand", ["and"], None),
        ("sin", ["sil", "min"], None),
        ("median", ["mean"], None),
        ("D_max", ["D_min"], None),
        ("D_max", ["D_maximum"], "D_maximum"),
        ("MTTF", ["MTTR"], None),
        ("TRH", ["THR"], "THR"),
    ],
)
def test_a_hint_offers_no_other_meaning(written, known, offered):
    assert did_you_mean(written, known) == (f"Did you mean '{offered}'?" if offered else "")


def test_a_hint_offers_no_other_unit():
    meant = {"huors": "hours", "hrs": "h", "kw": "kW", "fit": "FIT", "kilometr": "kilometre"}
    others = dict.fromkeys(("bt", "Bt", "yard", "mw", "Ms", "S", "nm", "ton", "decisecond"), "")
    assert {word: unit_meant(word, Vocabulary()) for word in meant | others} == meant | others


def test_a_dynamic_gate_is_named_as_such(tmp_path):
    tree = "fault_trees: {t: {top: g, gates: {g: {pand: [a, b]}}, events: {}}}"
    (error,) = check(tmp_path, yaml=tree).of("error")
    assert "dynamic gates are not supported" in error["message"]
    assert "Did you mean" not in error["hint"]
