import pytest
from support import Site, run, text_of, write_case, write_crossing

TREES = """
event_trees:
  first:
    title: From the hazard to harm
    barriers: {guard: {branches: {holds: 0.9, fails: 0.1}}}
    outcomes: {Safe: {guard: holds, F: 0, G: 1}, Harm: {guard: fails, F: 0.5, G: 2}}
tables:
  other: [{name: a, F: 0.25}]
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    calc = "risk = sum(first.G * first.F) * other.F"
    folder = tmp_path_factory.mktemp("noise") / "demo"
    return Site(write_crossing(folder, calc=calc, yaml=TREES, text="See [[first]]."))


def symbols(element):
    return [text_of(each) for each in element.iterfind(".//math//a")]


def test_what_has_nothing_to_work_out_has_no_steps(site):
    alias = site.page("items/H-1").get_element_by_id("v-H-1.thr")
    assert not alias.find_class("sc-step")
    assert "THR≈6.4516×10−8/h rounded down" in text_of(alias)
    limit = site.page("items/SAR-1").get_element_by_id("check-1")
    assert not limit.find_class("sc-step")
    assert "D≤12h, with 10h≤12h. ✓ Holds: margin 2 h" in text_of(limit)


def test_a_unit_is_written_as_in_prose_and_bracketed_in_a_product(site):
    assert "(1000/year)×HR" in text_of(site.page("risk").get_element_by_id("v-IRF"))
    assert "1769.5years" in text_of(site.page("risk").get_element_by_id("v-interval"))


def test_a_symbol_is_short_only_where_it_cannot_be_mistaken(site):
    page = site.page("risk")
    assert symbols(page.get_element_by_id("v-risk"))[:4] == ["risk", "G", "first.F", "other.F"]
    short = next(each for each in page.iterfind(".//math//a") if text_of(each) == "G")
    assert short.get("href").endswith("#v-first.G") and short.get("title").startswith("first.G")
    assert any(row[0] == "Gfirst.G" for row in site.rows("risk"))
    assert "guard.holds" in symbols(site.page("event_trees/first"))


def test_a_method_has_its_title_and_no_empty_table_or_column(site):
    assert "See From the hazard to harm." in site.text("risk")
    assert "Method: Event tree." in site.text("event_trees/first")
    assert ["Barrier", "Branches"] in site.rows("event_trees/first")


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("{name: a, x: 1}", "Holds: in its only row"),
        ("{name: a, x: 1}, {name: b, x: 2}", "Holds: in all 2 rows"),
        ("{name: a, x: 1}, {name: b, x: 2}, {name: c, x: 9}", "FAILS: in 1 of 3 rows"),
    ],
)
def test_a_check_over_rows_counts_those_that_decide_it(tmp_path, rows, told):
    yaml = f"tables: {{t: [{rows}]}}\nrules: {{R-1: {{requires: t.x <= 5}}}}"
    assert told in run("explain", "R-1", write_case(tmp_path, yaml=yaml)).stdout
