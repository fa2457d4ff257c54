import json
import random
from fractions import Fraction

import pytest
from support import HEAD, Report, Site, explain, run, text_of, write_case, write_crossing

THREE = HEAD + "digits: 3\n"


def quoted(site, case="demo"):
    return [text_of(each) for each in site.page("risk", case).find_class("sc-value")]


def test_quotations_round_to_the_safe_side_and_keep_verdicts_and_bands(tmp_path):
    calc = """
        THR = 1e-7/h * 2 / 3
        third = 1 / 3
        load = 1.2341 / 3 * 3.0001
        check load <= 2
        close = 1.23 + 1 / 3000
        check close <= 1.2304
        over = 1.23 + 1 / 7000
        check over > 1.23
        tied = 2 * 0.61725
        check tied <= 1.2345
        edge = 1e-7/h - 1e-11/h / 3
        given = 1.2345678
        long = 5000 year / 3
    """
    names = ["THR", "third", "load", "close", "over", "tied", "edge", "given", "long"]
    text = " ".join(f"[[{name}]]" for name in names) + " [[THR, 2 digits]] [[THR, 5 digits]]"
    site = Site(write_case(tmp_path / "a", calc, text=text, head=HEAD + "quoted_digits: 3\n"))
    assert quoted(site) == [
        "6.66 × 10⁻⁸/h",
        "0.333",
        "1.24",
        "1.23034",
        "1.2301",
        "1.2345",
        "9.9997 × 10⁻⁸/h",
        "1.2345678",
        "1667 years",
        "6.6 × 10⁻⁸/h",
        "6.6666 × 10⁻⁸/h",
    ]
    assert "6.6666" in text_of(site.page("risk").get_element_by_id("v-THR"))


def test_a_related_value_is_not_rounded_past_what_this_case_compares_it_with(tmp_path):
    write_case(tmp_path / "p/a", "THR = 1e-7/h * 2 / 3", head=THREE.replace("demo", "base"))
    calc = "HR = 6.665e-8/h\ncheck HR <= base:THR"
    write_case(tmp_path / "p/b", calc, "related: {base: 1.10}", "[[base:THR]]", head=THREE)
    assert quoted(Site(tmp_path / "p")) == ["6.6666 × 10⁻⁸/h"]


def test_no_two_figures_contradict_their_check(tmp_path):
    chance, lines, pairs = random.Random(1), [], []
    for n in range(60):
        low = Fraction(chance.randrange(10**5, 10**6), 7)
        high = low + Fraction(chance.choice([0, 1, 10, 100, 1000]), 7)
        pairs.append((low, high))
        lines += [f"a{n} = {low * 7} / 7e4", f"b{n} = {high * 7} / 7e4", f"check a{n} <= b{n}"]
    text = " ".join(f"[[a{n}, {2 + n % 4} digits]] [[b{n}]]" for n in range(60))
    shown = quoted(Site(write_case(tmp_path / "a", "\n".join(lines), text=text, head=THREE)))
    for n, ((low, high), a, b) in enumerate(zip(pairs, shown[::2], shown[1::2], strict=True)):
        assert (Fraction(a) < Fraction(b)) if low < high else a == b
        if low < high and n % 4 < 3:  # five digits round to nearest
            assert Fraction(a) >= low / 10**4 and Fraction(b) <= high / 10**4


def test_the_setting_changes_steps_and_no_verdict_review_or_audit(tmp_path):
    said = "title: A dangerous failure is negated within 10 h"
    folder = write_crossing(tmp_path / "a", said, said + ", description: 'See [[THR]].'")
    assert run("review", folder, "--all", "--by", "Assessor").exit_code == 0
    before, reviews = Report(folder), (folder / "reviews.json").read_text()
    source = (folder / "case.yaml").read_text().replace("[[THR]]", "[[THR, 2 digits]]")
    (folder / "case.yaml").write_text(source + "digits: 3\nquoted_digits: 2\n")
    after = Report(folder)
    assert [f["code"] for f in after.findings] == [f["code"] for f in before.findings]
    assert after.value("THR") == before.value("THR")
    # 1e-6 / (1000 × 10 × 0.00155) = 6.4516e-8, and 1e-6 / (1000 × 4e-8 × 0.00155) = 16.129.
    assert "Result THR ≈ 6.45e-8/h (rounded down)" in explain(folder, "THR")
    assert any(line.startswith("Limit D <= 16.1 h") for line in explain(folder, "D"))
    assert run("check", folder, "--audit").exit_code == 0
    (folder / "reviews.json").unlink()
    assert run("review", folder, "--all", "--by", "Assessor").exit_code == 0
    first, second = map(json.loads, (reviews, (folder / "reviews.json").read_text()))
    for each in (first, second):
        del each["reviews"][0]["under"]["sources"]  # the digest of the files as typed
    assert first == second


@pytest.mark.parametrize(
    ("head", "text"),
    [
        ("digits: 2\n", ""),
        ("quoted_digits: many\n", ""),
        ("", "[[x, 0 digits]] "),
        ("", "[[H-1, 3 digits]]"),
    ],
)
def test_digits_that_cannot_be_are_refused(tmp_path, head, text):
    report = Report(write_case(tmp_path, "x = 1 / 3", "hazards: {H-1: A}", text, head=HEAD + head))
    assert len(report.of("error")) == 1
    assert "digits" in report.of("error")[0]["message"] + report.of("error")[0]["hint"]
