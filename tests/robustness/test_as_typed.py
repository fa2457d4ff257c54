"""Text as saved and numbers as typed, in each place of a case where they can stand."""

import unicodedata

import pytest
from support import HEAD, Report, Site, approx, check, write, write_case, write_crossing

RATES = [
    "7 × 10⁻⁸ h⁻¹",
    "7,0E-08/h",
    "0,7*10^-7/h",
    "7e−8 per hour",
    "7e-8\u00a0/h",
    "7·10^−8/h",
    "0,000 000 07 /h",
    "70 FIT",
    "7e\u20118/h",
]
# Each place passes only if the rate is read as 7e-8/h.
PLACES = {
    "parameter": ("check x == 7e-8/h", "parameters:\n  x: {0}"),
    "cell": ("check t1.x == 7e-8/h", "tables:\n  t1:\n  - x: {0}"),
    "thr": ("check H1.thr == 7e-8/h", "hazards:\n  H1:\n    thr: {0}"),
    "rate": ("check H1.rate == 7e-8/h", "hazards:\n  H1:\n    rate: {0}"),
    "requires": ("x = 7e-8/h", "rules:\n  R-1:\n    requires:\n    - x <= {0}\n    - {0} <= x"),
    "requires in a sheet": ("x = 7e-8/h", "rules: {{file: rules.tsv}}"),
    "distribution": (
        "check mean(x) <= 6.1e-8/h\ncheck mean(x) >= 5.9e-8/h",
        "parameters:\n  x:\n    value: 6e-8/h\n    distribution:\n"
        "      type: Uniform\n      min: 5e-8/h\n      max: {0}",
    ),
}


def rules(typed):
    return {"rules.tsv": f"ID\tTitle\tRequires\nR-1\tA\tx == {typed}\n"}


@pytest.mark.parametrize("typed", RATES)
@pytest.mark.parametrize("place", PLACES)
def test_a_rate_as_typed(folder, place, typed):
    calc, yaml = PLACES[place]
    assert check(folder, calc, yaml.format(typed), files=rules(typed)).of("error") == []


@pytest.mark.parametrize("typed", RATES)
def test_a_rate_as_set(folder, typed):
    write_case(folder, yaml="parameters: {x: 1/h}")
    assert Report(folder, "--set", f"x={typed}").value("x") == approx(7e-8)


@pytest.mark.parametrize("typed", ["1,000/h", "10-9/h", "3 × 10-6/h", "max(0,5, 1) * 1/h"])
@pytest.mark.parametrize("place", PLACES)
def test_two_readings_are_refused(folder, place, typed):
    calc, yaml = PLACES[place]
    report = check(folder, calc, yaml.format(typed), files=rules(typed))
    assert set(report.codes()) == {"ambiguous-number"}


@pytest.mark.parametrize(
    "line",
    [
        "x = 0,007",
        "x = 10-9",
        "x = 3 × 10-6",
        "x = 2 * (3*10−6)",
        "check 1e-3 <= 10-9",
        "x = 1 000",
        "x = 2 * 1'000",
    ],
)
def test_two_readings_in_a_calculation(folder, line):
    assert check(folder, line).codes() == ["ambiguous-number"]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("10 - 9", 1),
        ("110-9", 101),
        ("10-0.5", 9.5),
        ("2^10-1", 1023),
        ("5\u00a0−\u202f2", 3),
        ("5 \u2011 2", 3),
        ("10h / 30min", 20),
        ("1 µs / 1 μs", 1),
    ],
)
def test_a_calculation_as_typed(folder, formula, value):
    assert check(folder, f"x = {formula}").value("x") == value


def test_a_condition_follows_the_decimal_convention(folder):
    yaml = "decimal: comma\nrules:\n  R-1:\n    requires: x >= {}"
    assert check(folder, "x = 5", yaml.format("1.000")).codes() == ["ambiguous-number"]
    assert check(folder, "x = 5", yaml.format("1,000")).codes() == []


def test_a_name_that_only_looks_alike_is_explained(folder):
    report = check(folder, "x = \u03bc_1 * 2", "parameters: {\u00b5_1: 4}", "[[\u03bc_1]]")
    assert report.codes() == ["undefined-name", "dead-reference"]
    assert all("\u00b5_1'? It looks alike" in error["hint"] for error in report.of("error"))


def test_yaml_splits_a_decimal_comma(folder):
    assert check(folder, yaml="parameters: {x: {value: 0,007}}").codes() == ["ambiguous-number"]


def test_scores_as_typed(folder):
    scores = {"B": "Regular", "M": "3,0", "T": "1", "V": "HIGH", "A": "２"}
    yaml = "assessments:\n  typed:\n    method: BP\u2011Risk\n    scores:\n"
    yaml += "".join(f"      {letter}: {score}\n" for letter, score in scores.items())
    yaml += "  clean: {method: bp-risk, scores: {B: regular, M: 3, T: 1, V: high, A: 2}}"
    assert check(folder, "x = typed.thr / clean.thr", yaml).value("x") == 1


def test_yamls_own_types_stay_text(folder):
    yaml = "hazards: {010: NO, 1.10: 1e-9, null: ~}"
    items = check(folder, yaml=yaml).case["items"]
    assert {key: item["title"] for key, item in items.items()} == {
        "010": "NO",
        "1.10": "1e-9",
        "null": "~",
    }


@pytest.mark.parametrize("typed", ["A\u20111", "A\u20101", "A–1", "A−1", "A-\u200b1", "A-1\u00a0"])
def test_an_id_as_typed(folder, typed):
    yaml = f"""
        parameters: {{D: {{value: 1 h, assumption: {typed}}}}}
        hazards: {{H-1: {{assumptions: [{typed}]}}}}
        """
    linking = check(folder, yaml=yaml + "assumptions: {A-1: a}", text=f"[[{typed}]]")
    assert (linking.codes(), linking.case["items"]["H-1"]["assumptions"]) == ([], ["A-1"])
    twins = check(folder, yaml=f"assumptions:\n  A-1: a\n  {typed}: b")
    assert twins.codes() in (["duplicate-id"], ["duplicate-key"])


def test_an_id_with_a_no_break_space(folder):
    yaml = "assumptions: {A\u00a01: a}\nhazards: {H-1: {assumptions: A 1}}"
    report = check(folder, yaml=yaml, text="[[A\u202f1]]")
    assert (report.codes(), report.case["items"]["H-1"]["assumptions"]) == ([], ["A 1"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_case_as_windows_saves_it(folder, encoding):
    write_crossing(folder, "The crossing does not warn of a train", "Übergang – keine Warnung")
    for name, saved in (("case.yaml", "case.yml"), ("risk.md", "Risk.MD")):
        text = (folder / name).read_text(encoding="utf-8").replace("\n", "\r\n")
        (folder / name).unlink()
        write(folder, {saved: text.encode(encoding)})
    report = Report(folder)
    assert report.value("THR") == approx(1e-6 / (1000 * 10 * 0.00155))
    assert report.case["items"]["H-1"]["title"] == "Übergang – keine Warnung"


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_korean_names_and_paths(tmp_path, form):
    files = {
        "자료/측정.csv": "name,시간 [h]\n가,2\n나,3\n",
        "보고서/위험.MD": "# 위험\n\n[[합계]] [[위험-1]]",
    }
    yaml = "tables: {표: {file: 자료/측정.csv}}\nhazards: {위험-1: 경보 없음}"
    folder = write_case(
        tmp_path / "건널목",
        "합계 = sum(표.시간)",
        yaml,
        files={unicodedata.normalize(form, name): text for name, text in files.items()},
        head=HEAD.replace("demo", "건널목"),
    )
    assert "5 h 위험-1" in Site(folder).text("보고서/위험", "건널목")


def test_two_case_files_are_refused(folder):
    assert check(folder, files={"case.yml": HEAD}).status == 1
