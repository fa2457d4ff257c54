"""A case that says `language: de`."""

import re

import pytest
from lxml import html
from support import HEAD, Report, run, text_of, write, write_case

from safetycase.words import dated, gathering, listed, numeral, say, speaking, translated
from safetycase.words.po import CONTEXT
from safetycase.words.translations import CATALOGUE, language_of, read_words

GERMAN = HEAD + "language: de\n"
YAML = """\
parameters:
  p: {value: 1.25, assumption: A-1}
  N: {value: 2.5/year, source: Zählung}
hazards:
  H-1: {title: Frei, status: closed, principle: explicit-risk, thr: 1.5e-6/h, rate: p * 1e-7/h}
  H-2: {title: Zwei, owner: Betrieb, extra: {Herkunft: x, Orte: [a, b], Wert: "[[p]]"}}
functions: {F-1: {title: Melden, hazards: H-1, subsystem: Stellwerk}}
assumptions: {A-1: Annahme}
rules:
  R-1: {title: Regel, requires: p <= 1.75, assumptions: A-1, receiver: Betrieb, accepted_by: Amt}
actions: {T-1: {title: Tun, due: 2027-01-31, hazards: H-2}}
fault_trees:
  t: {top: g, gates: {g: {or: [a, b]}}, events: {a: {probability: 0.125}, b: {probability: 0.5}}}
"""
CALC = "x = max(p, 2.5) * N\ncheck x <= 9.5/year"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("german")
    write_case(folder / "cases" / "demo", CALC, YAML, "Es ist [[x]].", head=GERMAN)
    english = HEAD.replace("demo", "other")
    write_case(folder / "cases" / "other", text="It is [[demo:x]], [[demo:H-1]].", head=english)
    result = run("build", folder / "cases", "--out", folder / "site")
    assert result.exit_code == 0, result.output
    return folder / "site" / "cases"


def content(path):
    return html.fromstring(path.read_text(encoding="utf-8")).find_class("sc-page")[0]


def test_every_message_has_a_translation_with_its_blanks():
    """To mend it, add the entries to words/de.po, or remove them."""
    forms, _ = read_words(CATALOGUE.with_name("de.po").read_text(encoding="utf-8"))
    wanted = {}
    for context, english, _ in gathering.sentences():
        key = f"{context}{CONTEXT}{english[0]}" if context else english[0]
        wanted[key] = max(len(english), wanted.get(key, 0))
    assert {key: len(own) for key, own in forms.items()} == wanted


@pytest.mark.parametrize(
    ("text", "german"),
    [
        (numeral("1.5e-6/year"), "1,5e-6/Jahr"),
        (numeral("2.5 year"), "2,5 Jahre"),
        (numeral("1 year"), "1 Jahr"),
        (numeral('H-1.2.rate = 0.5, t["1.5"]'), 'H-1.2.rate = 0,5, t["1.5"]'),
        (listed([numeral("1.5"), numeral("2")]), "1,5; 2"),
        (listed(["H-1", "1.5"]), "H-1, 1.5"),
        (say("Mean, estimated from {samples:,} samples", samples=10000), "10\xa0000 Stichproben"),
        (dated("2027-01-31"), "31.01.2027"),
        (dated("Spring 2027"), "Spring 2027"),
    ],
)
def test_notation(text, german):
    with speaking(language_of("de")):
        assert translated(text).endswith(german)
    assert translated(text) == str(text)


def test_no_figure_unit_or_date_stays_english(site):
    english = re.compile(r"(?<![\w.])\d+\.\d+(?![.\d])|\byear|\d{4}-\d\d-\d\d")
    texts = {
        text
        for path in (site / "demo").rglob("*.html")
        for each in content(path).iter("*")
        for text in (each.text, each.tail, each.get("title"), each.get("aria-label"))
    }
    assert {t for t in texts if t and english.search(t.replace("1.10", ""))} == set()
    assert {"6,25/Jahr", "31.01.2027", "Gefährdungslogbuch", "Q\xa0=\xa00,125"} <= texts


def test_a_semicolon_parts_arguments(site):
    formulas = [each.text_content() for each in content(site / "demo" / "risk.html").iter("math")]
    assert any("max(1,25;2,5)" in each for each in formulas)


def test_each_case_of_a_site_has_its_own_language(site):
    german, english = content(site / "demo" / "risk.html"), content(site / "other" / "risk.html")
    assert (german.get("lang"), english.get("lang")) == ("de", None)
    assert "It is 6.25/year" in text_of(english)
    assert "Status: closed" in english.xpath(".//a[text()='H-1']/@title")[0]
    log = content(site / "demo" / "registers" / "hazards.html")
    assert "Status: geschlossen" in log.xpath(".//a[text()='H-1']/@title")[0]


def test_what_an_address_sorts_and_filters_by_is_english(site):
    log = content(site / "demo" / "registers" / "hazards.html")
    keyed = {text_of(each): each.get("data-key") for each in log.xpath(".//*[@data-key]")}
    assert (keyed["Titel"], keyed["Geschlossen"]) == ("Title", "closed")


def exported(case, form):
    result = run("export", case, "--format", form, "--out", case.parent / form)
    assert result.exit_code == 0, result.output
    return {path.name: path.read_bytes() for path in (case.parent / form).iterdir()}


def test_the_terminal_and_json_stay_english(tmp_path):
    german, english = (
        write_case(tmp_path / name / "demo", CALC, YAML, head=head)
        for name, head in (("de", GERMAN), ("en", HEAD + "\n"))
    )
    assert Report(german).data["cases"] == Report(english).data["cases"]
    assert "6.25/year" in run("explain", german, "x").output
    assert b"Jahr" not in exported(german, "json")["demo.json"]


def test_downloads_read_back(tmp_path):
    case = write_case(tmp_path / "a" / "demo", CALC, YAML, head=GERMAN)
    files = exported(case, "csv")
    hazards = files["demo-hazards.csv"].decode()
    assert "Akzeptanzgrundsatz" in hazards and "THR (berechnet)" in hazards
    sections = ("hazards", "rules", "actions")
    yaml = re.sub(rf"(?m)^({'|'.join(sections)}):.*\n(  .*\n)*", "", YAML)
    yaml += "".join(f"{name}: {{file: demo-{name}.csv}}\n" for name in sections)
    again = write_case(tmp_path / "b" / "demo", CALC, yaml, head=GERMAN)
    write(again, {f"demo-{name}.csv": files[f"demo-{name}.csv"] for name in sections})
    assert exported(again, "csv") == files


def test_a_list_sorts_german_figures_and_dates(page, tmp_path):
    yaml = """\
    parameters:
      a: {value: 1.5 h, source: x}
      b: {value: 1.25 h, source: x}
      c: {value: 2e-7 h, source: x}
    hazards: {H-1: {status: closed}, H-2: x}
    actions:
      T-1: {due: 2027-02-01, hazards: H-2}
      T-2: {due: 2027-01-31, hazards: H-2}
    """
    case = write_case(tmp_path / "demo", yaml=yaml, head=GERMAN)
    assert run("build", case, "--out", tmp_path / "site").exit_code == 0

    def first_cells(register, query):
        page.goto(f"{(tmp_path / 'site/cases/demo/registers' / register).as_uri()}.html?{query}")
        return page.locator(".sc-register tbody td:first-child").all_inner_texts()

    assert first_cells("parameters", "sort=Value") == ["c", "b", "a"]
    assert first_cells("actions", "sort=Due") == ["T-2", "T-1"]
    assert first_cells("hazards", "status=closed") == ["H-1"]
    assert page.locator(".sc-tools option:checked").inner_text() == "geschlossen"
    assert "1 von 2 Zeilen" in page.locator(".sc-tools").inner_text()
