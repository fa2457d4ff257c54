from math import exp

from tests.support import HEAD, Report, approx, check, write_case

TESTED = "{rate: 2.5e-6/h, test_interval: 8760 h}"
SOURCES = f"""
markov_models:
  m:
    states: {{ok: Works, bad: {{title: Failed, down: true}}}}
    transitions: [{{from: ok, to: bad, rate: 2.5e-6/h}}]
    proof_test: {{interval: 8760 h, restores: {{bad: ok}}}}
fault_trees:
  one: {{top: g, gates: {{g: {{or: [a, b]}}}}, events: {{a: {TESTED}, b: {{probability: 0}}}}}}
  asked: {{top: g, gates: {{g: {{and: [a, b]}}}}, events: {{a: {TESTED}, b: {{frequency: 1/h}}}}}}
"""
PFD = "pfd_1oo1(2.5e-6/h, 0, 8760 h, 0 h, 0 h)"


def warned(report):
    assert report.of("error") == []
    found = (f["message"] for f in report.of("warning") if f["code"] == "means-multiplied")
    return sorted(message.split("'")[1] for message in found)


def test_formulas_that_multiply_means(tmp_path):
    low = [
        "p * m.pfd",
        "one.probability * 0.5 * q",
        "p^2",
        "1e-4 / p / q",
        "1 - p * q",
        "(1 - (1 - p) * (1 - q)) * p",
        "sil_pfd(p * q)",
        "asked.rate * p",
        "both(p, q)",
        f"if(p > 0, {PFD} * {PFD}, 0)",
        "solve(x * p * q <= 1e-4, x)",
    ]
    sound = [
        "p + q - p * q",
        "1 - (1 - p) * (1 - q)",
        "p * (1 - q)",
        "p / q",
        "0.1 * max(p, q)",
        "sil_pfd(p) * q",
        "one.rate * p",
        "2 * low0",
        "pfd_1oo2(2.5e-6/h, 0, 0, 0, 8760 h, 0 h, 0 h)",
    ]
    lines = [f"p = {PFD}", "q = m.pfd", "unknown x", "both(a, b) = a * b"]
    lines += [f"low{n} = {each}" for n, each in enumerate(low)]
    lines += [f"sound{n} = {each}" for n, each in enumerate(sound)]
    lines += ["check p <= 1.3e-4/q", "check p <= 0.1 - q"]
    report = check(tmp_path, "\n".join(lines), SOURCES)
    names = warned(report)
    assert names[:-1] == sorted(f"low{n}" for n in range(len(low)))
    assert "0.1" not in names[-1]
    assert names[-1].startswith("p ")


def test_gates_that_multiply_means(tmp_path):
    events = {
        "a": "{probability: m.pfd}",
        "b": "{probability: one.probability}",
        "t": TESTED,
        "u": TESTED,
        "c": "{probability: 0.1}",
        "w": "{probability: 1 - m.pfd}",
        "h": "{house: false}",
    }
    trees = {
        "low_and": ("g: {and: [a, b]}", "ab"),
        "low_vote": ("g: {at_least: 2, of: [a, t, c]}", "atc"),
        "low_deep": ("g: {and: [k, t]}, k: {or: [a, c]}", "atc"),
        "low_not": ("g: {not: k}, k: {or: [w, n]}, n: {not: t}", "wt"),
        "either": ("g: {or: [a, b, t]}", "abt"),
        "fixed": ("g: {and: [k, c]}, k: {or: [a, t]}", "atc"),
        "negated": ("g: {and: [a, n]}, n: {not: t}", "at"),
        "off": ("g: {or: [k, c]}, k: {and: [a, t, h]}", "athc"),
        "whole": ("g: {and: [t, u]}", "tu"),
    }
    yaml = SOURCES
    for name, (gates, used) in trees.items():
        given = ", ".join(f"{each}: {events[each]}" for each in used)
        yaml += f"  {name}: {{top: g, gates: {{{gates}}}, events: {{{given}}}}}\n"
    yaml += """event_trees:
  low_path:
    barriers:
      x: {branches: {fails: m.pfd, works: 1 - m.pfd}}
      y: {branches: {fails: one.probability, works: 1 - one.probability}}
    outcomes: {A: {x: fails, y: fails}, B: {x: fails, y: works}, D: {x: works}}
"""
    report = check(tmp_path, "", yaml)
    assert warned(report) == ["low_and", "low_deep", "low_not", "low_path.C", "low_vote"]
    x = 2.5e-6 * 8760
    once, twice = (1 - exp(-x)) / x, (1 - exp(-2 * x)) / (2 * x)
    assert report.value("low_and.probability") == approx((1 - once) ** 2, 1e-8)
    assert report.value("whole.probability") == approx(1 - 2 * once + twice, 1e-8)


def test_a_mean_of_a_related_case(tmp_path):
    for name, more in (("fixed", ""), ("moved", ", set: {k: 2}")):
        write_case(
            tmp_path / name,
            f"low = {PFD} * product:P\nsound = {PFD} * product:Q",
            f"related:\n  product: {{version: '1.10'{more}}}\n",
            head=HEAD.replace("demo", name),
        )
    write_case(
        tmp_path / "product",
        "P = k * m.pfd\nQ = k / 10",
        SOURCES + "parameters:\n  k: {value: 1, source: Count}\n",
        head=HEAD.replace("demo", "product"),
    )
    assert warned(Report(tmp_path)) == ["low", "low"]
