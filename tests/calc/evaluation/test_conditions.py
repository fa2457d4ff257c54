"""`if`, filters, indices and own functions: their values, and what follows or refuses a jump."""

import math
from fractions import Fraction

from support import Report, Site, approx, check, explain, run, text_of, write_case

TABLES = """
tables:
  parts:
    - {name: K1, lam: 10 FIT, effect: dangerous, place: trackside, n: 3, q: 0}
    - {name: K2, lam: 0.5 FIT, effect: dangerous, place: indoor, n: 5, q: 2}
    - {name: K3, lam: 2e-8/h, effect: safe, place: indoor, n: 4, q: 4}
    - {name: K4, lam: 7 FIT, effect: dangerous, place: indoor, n: 6, q: 4}
  factors:
    - {name: F, place: trackside, pi: 4, k: 1}
    - {name: F, place: indoor, pi: 1.5, k: 4}
"""
FUNCTIONS = """
tail(n, d, p) = sum(binomial(n, k) * p^k * (1 - p)^(n - k) for k in d..n)
inverse(x) = if(x != 0, 1 / x, 0)
first(column) = column["K1"] * two
t(k) = sum(k * j for j in 1..k) + sum(k for k in 1..2)
zero = 0
two = 2
k = 100
"""


def tail(n, d, p):
    return float(1 - sum(math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(d)))


VALUES = {
    "if(130 km/h > 120 km/h, 30 s, 1 min)": 30,
    "if(two * 60 km/h > 120 km/h, 30 s, 1 min)": 60,
    "if(zero > 0, 1 / zero + ln(zero) + sqrt(zero - 1) + sil((zero - 1) * 1/h), 7)": 7,
    "if(zero > 0, pfh_1oo1(1/h, zero - 1) * 1 h + factorial(zero - 1), 7)": 7,
    "if(zero > 0, sum(1 / k for k in 1..zero), 7)": 7,
    "if(zero > 0 and 1 / zero > 1, 1, if(zero == 0 or 1 / zero > 1, 2, 3))": 2,
    "if(two > 1 or two > 3 and two > 4, 1, 0)": 1,
    "if((two > 1 or two > 3) and two > 4, 1, 0)": 0,
    "if(not two > 3 and not (two ≠ 2), 1, 0)": 1,
    'sum(parts.lam where parts.effect == "dangerous" and parts.lam > 1 FIT)': 17,
    "sum(1 / parts.q where parts.q > 0)": 1,
    "max(parts.lam where “safe” != parts.effect)": 10,
    "min(parts.q where parts.n > 3)": 2,
    "product(parts.n where parts.q == 4)": 24,
    'count(parts where parts.place == "indoor") + count(parts.q where parts.q > 2)': 5,
    "if(count(parts where parts.q > 9) > 0, sum(parts.n where parts.q > 9), 0)": 0,
    'if(parts.effect["K3"] == "safe", parts.n["K2"]^2, 0)': 25,
    'lookup(factors.pi, factors.place, "trackside")': 4,
    "lookup(factors.pi, factors.k, two^2)": 1.5,
    "sum(parts.n * lookup(factors.pi, factors.place, parts.place))": 34.5,
    "sum(inverse(parts.q)) + inverse(zero)": 1,
    "first(2 * parts.n)": 12,
    "t(3) + k": 121,
    "tail(30, 4, 0.001)": tail(30, 4, Fraction(1, 1000)),
    "sum(tail(parts.n, 2, 0.5))": sum(tail(n, 2, Fraction(1, 2)) for n in (3, 5, 4, 6)),
    "sum(sum(1 / (parts.n - k) for k in 0..parts.n - 1))": 11 / 6 + 137 / 60 + 25 / 12 + 49 / 20,
    "product(k for k in 1..5) + max(-(k^2) for k in -3..-2)": 116,
    "ceil(2.1) + 10 * floor(-2.1) + 100 * ceil(150 %)": 173,
    "floor(log2(8)) + ceil(sqrt(2)^2) + floor(0.3 / 0.1)": 8,
    "factorial(0) + factorial(5) + binomial(52, 5) + binomial(2, 3)": 2_599_081,
    "log2(10)": math.log2(10),
}


def test_values_are_right_confirmed_and_shown(folder):
    lines = "".join(f"x{index} = {formula}\n" for index, formula in enumerate(VALUES))
    write_case(folder, FUNCTIONS + lines + 'stated parts.n["K2"] = 5', TABLES)
    report = Report(folder, "--audit")
    for index, (formula, expected) in enumerate(VALUES.items()):
        assert report.value(f"x{index}") == approx(expected), formula
    assert report.case["audit"]["not_covered"] == []
    assert report.codes("note") == ["no-row-matches"]  # the count of 0
    assert "First term" in text_of(Site(folder).page("risk"))


REFUSED = {
    "if(two > 1, 1 / zero, 0)": "division-by-zero",
    "if(parts.n > 2, 1 / parts.q, 0)": "division-by-zero",
    "if(parts.n > 3, pfh_1oo1(1/h, parts.q), 0/h)": "out-of-domain",
    "if(two > 1, 1 h, 1 km)": "unit-mismatch",
    "if(two, 1, 0)": "bad-argument",
    "if(two > 1, 1, misspelt)": "undefined-name",
    "sum(parts.lam where parts.q > 9)": "no-row-matches",
    'sum(parts.lam where parts.effect == "safe" and parts.place == "trackside")': "no-row-matches",
    'sum(parts.lam where parts.effect != "save")': "no-row-matches",
    'count(parts where parts.q > 0 or parts.effect == "Safe")': "no-row-matches",
    'sum(parts.lam where parts.efect == "safe")': "undefined-name",
    "sum(parts.lam where factors.k > 1)": "column-mismatch",
    "sum(two where two > 1)": "bad-argument",
    'sum(parts.lam where parts.effect < "safe")': "syntax-error",
    "abs(parts.lam where parts.q > 0)": "syntax-error",
    'parts.lam["K9"]': "no-row-matches",
    'factors.pi["F"]': "several-rows-match",
    'two["K1"]': "bad-argument",
    'lookup(parts.n, parts.place, "indoor")': "several-rows-match",
    "lookup(parts.n, parts.q, 4)": "several-rows-match",
    "lookup(parts.n, parts.q, 3)": "no-row-matches",
    "lookup(parts.n, factors.k, 1)": "column-mismatch",
    "sum(k for k in two..1)": "bad-range",
    "sum(k for k in 1..2.5)": "bad-range",
    "sum(k for k in 1..2 h)": "unit-mismatch",
    "sum(k for k in 0..10000)": "too-complex",
    "sum(1/d for d in 1..2)": "ambiguous-unit",
    "sum(highest(k) for k in 1..2)": "bad-argument",
    "ceil(2.5 h)": "unit-mismatch",
    "factorial(2.5)": "out-of-domain",
    "binomial(3, -1)": "out-of-domain",
    "factorial(1e9)": "out-of-range",
    "binomial(1e9, 5e8)": "out-of-range",
    "tail(1, 2)": "bad-argument",
    "inverse(" * 14 + "1" + ")" * 14: "too-complex",
}


def test_what_has_no_value_is_refused_at_its_line(folder):
    lines = "".join(f"x{index} = {formula}\n" for index, formula in enumerate(REFUSED))
    errors = check(folder, lines + FUNCTIONS, TABLES).of("error")
    found = sorted((each["line"], each["code"]) for each in errors)
    assert found == list(enumerate(REFUSED.values(), 4))


def test_faulty_functions_are_refused_once(folder):
    calc = """
        f(x) = g(x)
        g(x) = f(x - 1)
        exp(x) = x
        twice(x, x) = x
        unused(x) = x * misspelt
        other(x) = missing(x)
        y = f(1) + twice(1, 1) + unused(1) + exp(1)
    """
    codes = ["cycle", "duplicate-name", "duplicate-name", "undefined-name", "unknown-function"]
    assert sorted(check(folder, calc).codes()) == codes


def test_a_misspelt_cell_is_not_left_out_in_silence(folder):
    calc = 'x = sum(t.n where t.kind == "dangerous")'
    table = "tables: {{t: [{{n: 1, kind: dangerous}}, {{n: 2, kind: {}}}]}}"
    assert check(folder, calc, table.format("Dangerous")).codes() == ["similar-text"]
    assert check(folder, calc, table.format("dangreous")).codes("warning") == ["similar-text"]
    assert check(folder, calc, table.format("''")).codes() == ["empty-cell"]


def test_the_new_words_stay_names(folder):
    words = ["where", "and", "or", "not", "for", "if", "lookup", "ceil"]
    calc = "".join(f"{word} = {number} h\n" for number, word in enumerate(words, 1))
    calc += "x = for in min\ny = if(not > and and or > not or where < for, if, lookup) + not - ceil"
    report = check(folder, calc)
    assert (report.value("x"), report.value("y")) == (300, 2)


def test_a_derivation_shows_the_condition_and_the_branch(folder):
    write_case(folder, "v = 120.0001 km/h\nT = 2 s\nwarning = if(v > 120 km/h, 15 * T, 20 s)")
    lines = explain(folder, "warning")
    assert "Condition v > 120 km/h (true)" in lines
    assert "Values 120.0001 km/h > 120 km/h" in lines
    assert "Values 15 * T = 15 * 2 s" in lines


MARGINS = {
    "if(X > 120, 30, 20) <= 25": (100, None, 120),
    "if(X > 2, 1 / (X - 2), 0) <= 4": (3, 2.25, None),
    "if(X > 100 and X < 100.1, 9, exp(X / 1000) * X / 1000) <= 5": (50, None, 100),
    "if(X == 7, 9, exp(X / 100) * X / 100) <= 5": (1, None, 7),
    "ceil(X / 300) <= 4": (1000, None, 1200),
    "ceil(X / 2) + ceil(X / 3) <= 5": (1, None, 6),
    "sum(parts.lam where parts.lam > X * 1 FIT) <= 30 FIT": (8, 7, 20),
    "lookup(factors.pi, factors.k, X) <= 5": (4, 4, 4),
    "sum(k * two for k in 1..2) / X <= 3": (4, 2, None),
    "tail(3, 3, X) <= 0.125": (0.1, None, 0.5),
    "if(X > 1, pfh_1oo1(1/h, X / 4), 0/h) <= 9/h": (0.5, None, 4),
    "sum(k for k in 1..X) <= 100": (3,),
    "binomial(X, 2) <= 100": (3,),
    "ceil(1000 / X) * X <= 1300": (300,),
}


def test_margins_follow_each_jump_or_are_left_out(folder):
    calc = "".join(f"check {text.replace('X', f'p{i}')}\n" for i, text in enumerate(MARGINS))
    given = {f"p{index}": value for index, (value, *_) in enumerate(MARGINS.values())}
    report = Report(write_case(folder, calc + FUNCTIONS, f"{TABLES}parameters: {given}"), "--audit")
    assert report.codes() == []
    for name, (_, *ends) in zip(given, MARGINS.values(), strict=True):
        found = report.case["margins"].get(name)
        assert ([found["min"], found["max"]] if found else []) == list(map(approx, ends)), name
    assert report.codes("note").count("margin-not-found") == 3


def test_solve_follows_a_branch_and_refuses_a_range(folder):
    calc = "unknown u\nx = solve(if(u > 2, 3 * u, u) <= 9, u)\ny = solve(ceil(u / 2) <= 3, u)\n"
    report = check(folder, calc)
    assert (report.value("x"), report.value("y")) == (3, 6)
    calc = "unknown u\nx = solve(sum(k for k in 1..u) <= 9, u)\ny = solve(factorial(u) <= 9, u)"
    assert check(folder, calc).codes() == ["unknown-has-no-value", "unsolvable"]


RULES = [
    ("X <= 120 km/h", "100 km/h", "if(X > 120 km/h, 30, 20) <= 25", "proved"),
    ("X <= 120 km/h", "100 km/h", "if(X >= 120 km/h, 30, 20) <= 25", "fails"),
    ("X < 120 km/h", "100 km/h", "if(X >= 120 km/h, 30, 20) <= 25", "proved"),
    ("X <= 5", "0", "if(X > 0.5, 1 / X, 0) <= 2", "proved"),
    ("X <= 5", "0", "if(X > 0, 1 / X, 0) <= 2", "fails"),
    ("X <= 5", "1", "if(X == 3.7, 9, X) <= 5", "fails"),
    ("X <= 1200", "1000", "ceil(X / 300) <= 4", "proved"),
    ("X <= 1200.1", "1000", "ceil(X / 300) <= 4", "fails"),
    ("X <= 0.5", "0.1", "tail(3, 3, X) <= 0.125", "proved"),
    ("X <= 20", "3", "sum(k for k in 1..X) <= 100", "unproved"),
    ("X <= 25", "8", "sum(parts.lam where parts.lam > X * 1 FIT) <= 40 FIT", "fails"),
    ("X <= 19", "8", "sum(parts.lam where parts.lam > X * 1 FIT) <= 40 FIT", "proved"),
    ("inverse(X) >= 0.25", "2", "X <= 3", "fails"),
    ('parts.n["K1"] <= 4', "0", "sum(parts.n) <= 19", "proved"),
    ('parts.q["K1"] <= 4', "0", "sum(parts.q) <= 13", "fails"),
]


def test_rules_are_held_against_every_branch(folder):
    calc, yaml = FUNCTIONS, TABLES + "hazards: {H-1: h}\nrules:\n"
    for index, (rule, value, claim, _) in enumerate(RULES):
        calc += f"p{index} = {value}\ncheck {claim.replace('X', f'p{index}')}\n"
        condition = rule.replace("X", f"p{index}")
        yaml += f"  R-{index}: {{receiver: m, hazards: H-1, requires: '{condition}'}}\n"
    report = Report(write_case(folder, calc, yaml), "--audit")
    found = [report.case["items"][f"R-{index}"]["protection"] for index in range(len(RULES))]
    assert found == [expected for *_, expected in RULES]
    assert not [each for each in report.findings if each["code"].startswith("audit")]


def test_samples_take_their_own_branch_and_never_another_range(folder):
    yaml = "parameters: {x: {value: 1, distribution: {type: uniform, min: 0, max: 4}}}"
    calc = """
        chosen = mean(if(x > 3, sqrt(x - 3), 0))
        rounded = mean(ceil(x))
        ranged = sum(k for k in 1..ceil(x))
    """
    report = check(folder, calc, yaml)
    assert report.value("chosen") == approx(1 / 6, 0.03)
    assert report.value("rounded") == approx(2.5, 0.01)
    assert "samples-undefined" in report.codes("warning")


def test_a_function_is_traced_and_compared(folder):
    yaml = "parameters: {c: {value: 2, assumption: A-1}}\nassumptions: {A-1: {justification: j}}\n"
    yaml += "hazards: {H-1: {title: h, rate: f(1/h)}}"
    write_case(folder, "f(x) = c * x", yaml)
    assert {"f(x) = c * x", "c = 2 [A-1]"} <= set(explain(folder, "H-1"))
    assert "H-1.rate = 2/h" in explain(folder, "f")
    assert run("release", folder).exit_code == 0
    assert run("review", folder, "H-1", "--by", "Assessor").exit_code == 0
    write_case(folder, "f(x) = c^2 * x / 2", yaml)
    assert "f(x) = c^2 * x / 2" in run("diff", folder, "1.10").output
    assert "suspect" in Report(folder).codes("warning")
