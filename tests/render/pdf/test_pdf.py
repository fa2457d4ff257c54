import re
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest
from lxml import etree, html
from render.pdf.stress_case import HOSTILE, LONG_WORD, TERMS, png, write_stress_case
from support import CASES, HEAD, Site, poppler, run, write_case

from safetycase.words import Language, speaking

MILLIMETRE = 72 / 25.4
PICTURE = {"a.png": png(9, 9)}


def pages_of(pdf):
    return poppler("pdftotext", "-raw", "-enc", "UTF-8", pdf, "-").decode().split("\f")[:-1]


def export(case, *options):
    out = case.parent / "out.pdf"
    return run("export", case, "--format", "pdf", "--out", out, *options), out


def printed(case):
    result, out = export(case)
    assert result.exit_code == 0, result.output
    return "".join(pages_of(out))


def assert_within_margins(pdf):
    """Typst lets what does not fit run over the edge, so the places of the words tell."""
    document = html.fromstring(poppler("pdftotext", "-bbox", pdf, "-"))
    for page in document.iter("page"):
        right, bottom = float(page.get("width")) - 14 * MILLIMETRE + 2, float(page.get("height"))
        assert [w.text for w in page if float(w.get("xmax")) > right] == []
        assert [w.text for w in page if float(w.get("ymax")) > bottom - 10 * MILLIMETRE] == []


@pytest.fixture(scope="module")
def stress(tmp_path_factory):
    case = write_stress_case(tmp_path_factory.mktemp("stress") / "demo")
    result, out = export(case)
    assert result.exit_code == 0, result.output
    return out


def test_every_page_says_what_it_belongs_to(stress):
    pages = pages_of(stress)
    digest = re.search(r"[0-9a-f]{64}", pages[0])[0]
    for number, page in enumerate(pages, 1):
        assert "Version 1.10 · Draft" in page
        assert digest in page
        assert f"page {number} of {len(pages)}" in page
    assert "Assessor Dr. #Rossi 2026-03-01" in pages[0]
    assert re.search(r"1\.2 Tables\W*\d+", pages[1])


def test_nothing_is_lost_or_cut_off(stress):
    text = "".join(pages_of(stress))
    words = Counter(re.findall(r"\w+(?:\.\d+)?", text))
    expected = [f"wide{r}x{c}" for r in range(3) for c in range(30)]
    expected += [f"tall{n}" for n in range(1200)] + [f"long{n}" for n in range(90)]
    expected += ["Unfolded", "Second", "footnote", "unheard", "diagram", "picture", "c2", "nested"]
    assert [word for word in expected if not words[word]] == []
    assert [term for term in TERMS if words[term] < 4] == []
    without_margins = re.sub(r"demo · Version 1.10 · Draft|Digest \w{64} page \d+ of \d+", "", text)
    assert "".join(without_margins.split()).count(LONG_WORD) == 4
    assert_within_margins(stress)


def test_a_long_table_repeats_its_header(stress):
    holding = [page for page in pages_of(stress) if re.search(r"long\d+ text", page)]
    assert len(holding) > 1
    assert all("Serial Remark" in page for page in holding)


def test_text_stays_text(stress):
    text = "".join(pages_of(stress))
    assert f"M-1: {HOSTILE}" in text
    assert "<script>alert(1)</script>" in text
    assert poppler("pdfinfo", "-url", stress).decode().split()[5:] == ["https://example.org/a"]


def test_links_lead_to_their_pages(stress):
    document = etree.fromstring(poppler("pdftohtml", "-xml", "-stdout", "-i", "-q", stress))
    pages = pages_of(stress)
    for text, heading in (("the tables", "1.2 Tables"), ("diagram text", "1.2 Tables")):
        [link] = [a for a in document.iter("a") if text in "".join(a.itertext())]
        assert heading in pages[int(link.get("href").rpartition("#")[2]) - 1]
    [target] = {a.get("href") for a in document.iter("a") if a.text == "EV-1"}
    assert "EV-1: Traffic count\n" in pages[int(target.rpartition("#")[2]) - 1]


def test_it_is_tagged_with_alternative_text(stress):
    content = stress.read_bytes()
    assert b"<pdfuaid:part>1</pdfuaid:part>" in content
    kinds = set(re.findall(r"^ *(\w+)", poppler("pdfinfo", "-struct", stress).decode(), re.M))
    assert {"H1", "H2", "Table", "TH", "L", "Formula", "Figure", "Link", "TOC"} <= kinds
    assert re.search(rb"/Alt ?\(Broad\)", content)
    assert re.search(rb"/Alt ?\(diagram text\)", content)


def test_what_pdf_ua_forbids_is_printed_without_that_claim(folder):
    result, out = export(
        write_case(folder, text="## A\n\n### B\n\n<h4></h4>\n\n![](a.png)", files=PICTURE),
        "--strict",
    )
    assert result.exit_code == 0, result.output
    assert "[not-pdf-ua]" in result.stderr and "[no-alternative-text]" in result.stderr
    assert b"pdfuaid:part>" not in out.read_bytes()


def test_the_cover_and_the_margins_name_the_document(folder):
    facts = "{number: SC-7, organisation: Operator, classification: Internal, logo: a.png}"
    head = f"{HEAD}description: What it is about.\ndocument: {facts}\n"
    text = "![Plan](a.png){#fig-plan}\n\nSee [[#fig-plan]]."
    result, out = export(write_case(folder, head=head, text=text, files=PICTURE), "--strict")
    assert result.exit_code == 0, result.output
    pages = pages_of(out)
    assert all("Operator · SC-7 · demo · Version 1.10 · Draft · Internal" in each for each in pages)
    assert "Demo\nWhat it is about.\n" in pages[0]
    assert "Figure 1 Plan\nSee Figure 1." in pages[2]
    assert len(poppler("pdfimages", "-list", "-l", 1, out).splitlines()) == 3  # with its head


def test_a_wide_register_keeps_legible_type(folder):
    columns = ["title", "description", "causes", "consequences", "justification", "origin", "owner"]
    fields = ", ".join(f"{name}: {f'{name} of this hazard ' * 4}end" for name in columns)
    text = f"```safetycase\nshow: hazards\ncolumns: [id, status, {', '.join(columns)}]\n```"
    case = write_case(folder, yaml=f"hazards:\n  H-1: {{status: open, {fields}}}", text=text)
    result, out = export(case, "--annexes", "none")
    assert result.exit_code == 0, result.output
    page = etree.fromstring(
        poppler("pdftohtml", "-xml", "-stdout", "-q", "-zoom", 1, "-f", 3, "-l", 3, out)
    )
    assert (
        min(int(f.get("size")) for f in page.iter("fontspec") if f.get("color") == "#000000") >= 8
    )
    assert "Justification: justification of this" in " ".join(pages_of(out)[2].split())
    assert "lacks these annexes: Hazard log" in pages_of(out)[0]


def test_only_a_document_has_annexes(folder):
    result = run("export", write_case(folder), "--format", "csv", "--annexes", "none")
    assert (result.exit_code, "--annexes is for a document" in result.stderr) == (2, True)


def test_a_release_without_stored_pages_says_that_they_are_written_afresh(tmp_path):
    fixture = Path(__file__).parents[2] / "history/fixtures/format-1"
    shutil.copytree(fixture / "release/sources", case := tmp_path / "demo")
    shutil.copytree(fixture / "release", case / "releases/1.10")
    result, out = export(case, "--version", "1.10", "--annexes", "none")
    assert result.exit_code == 0, result.output
    assert "These pages are written afresh" in " ".join(pages_of(out)[0].split())


def test_the_worked_cases(tmp_path):
    assert run("export", CASES, "--format", "pdf", "--out", tmp_path).exit_code == 0
    for pdf in tmp_path.iterdir():
        assert_within_margins(pdf)
    assert "6.4516" in "".join(pages_of(tmp_path / "level-crossing.pdf"))
    assert len(pages_of(tmp_path / "level-crossing-allocation.pdf")) <= 30


def test_a_reference_to_a_row_names_the_page_of_that_row(folder):
    filler = "\n\n".join(f"Filler {n}." for n in range(90))
    text = f"```calc\ny = 2 * p\n```\n\n{filler}\n\n```calc\nz = 3 * p\n```\n"
    yaml = "parameters: {p: {value: 2, description: Wheels counted, source: x}}"
    result, out = export(write_case(folder, yaml=yaml, text=text), "--annexes", "none")
    assert result.exit_code == 0, result.output
    pages = [" ".join(page.split()) for page in pages_of(out)]
    assert ["Wheels counted" in page for page in pages].index(True) == 2
    assert "Explained earlier" not in pages[2]
    assert re.findall(r"Explained earlier: p \(.*?page (\d+)\)", " ".join(pages)) == ["3"]


def test_a_link_may_be_its_own_target(folder):
    assert "itself" in printed(write_case(folder, text='<a id="x" href="#x">itself</a>'))


def test_sections_have_no_numbers_that_the_site_lacks(folder):
    assert "\nRisk\nScope\n" in printed(write_case(folder, text="## Scope\n"))


def test_numbers_that_authors_typed_are_kept(folder):
    text = printed(write_case(folder, text="## 1 Scope\n\n## 2 Method\n"))
    assert "\n1 Scope\n2 Method\n" in text


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        ("a \U0010fff0", "missing-glyph", "risk.md:4:3"),
        ("<svg><text y='9'>\U0010fff0</text></svg>", "missing-glyph", "U+10FFF0"),
        ("<math><menclose><mn>1</mn></menclose></math>", "unprintable", "<menclose>"),
        ("<math><mfrac><mn>1</mn></mfrac></math>", "unprintable", "<mfrac>"),
        ("<svg><foreignObject>x</foreignObject></svg>", "unprintable", "foreignObject"),
        ("<b>" * 400, "unprintable", "nested"),
        ("![](cut.png)", "unprintable", "cut.png"),
    ],
)
def test_what_cannot_be_set_is_refused(folder, text, code, said):
    result, out = export(write_case(folder, text=text, files={"cut.png": png(9, 9)[:30]}))
    assert (result.exit_code, out.exists()) == (1, False)
    assert f"[{code}]" in result.stderr
    assert said in result.stderr


def test_a_picture_outside_the_case_is_only_named(folder):
    (folder.parent / "beside.png").write_bytes(png(9, 9))
    write_case(folder, text="![Plan](../beside.png)")
    assert "[Not shown: Plan (../beside.png)]" in printed(folder)
    result, _ = export(folder, "--strict")
    assert (result.exit_code, "not-in-pdf" in result.stderr) == (1, True)


def test_long_control_fields_fit(folder):
    head = HEAD.replace("Demo", LONG_WORD) + f"authors: [{LONG_WORD}]\n"
    assert "".join(printed(write_case(folder, head=head)).split()).count(LONG_WORD) >= 2
    assert_within_margins(folder.parent / "out.pdf")


def test_without_typst(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    result, _ = export(write_case(folder))
    assert (result.exit_code, "pip install typst" in result.stderr) == (1, True)


def test_a_browser_prints_nothing_beyond_the_paper(stress, page):
    site = Site(stress.parent / "demo").folder / "cases" / "demo"
    page.set_viewport_size({"width": 605, "height": 900})  # A4 within the theme's margins
    page.emulate_media(media="print")
    for key in ("risk", "registers/hazards", "registers/evidence", "items/M-1"):
        page.goto((site / f"{key}.html").as_uri())
        overflowing = """[...document.querySelectorAll(".sc-page :is(table, math, pre, p, img)")]
            .filter((e) => e.getBoundingClientRect().left + e.scrollWidth > innerWidth + 1)
            .map((e) => e.textContent.slice(0, 40))"""
        assert page.evaluate(overflowing) == []


def test_a_short_table_stays_on_one_page(tmp_path):
    """Enough of them that some would meet the end of a page."""
    tables = (
        "| A | B |\n|---|---|\n" + "".join(f"| t{n}r{row} | x |\n" for row in range(12))
        for n in range(9)
    )
    result, out = export(write_case(tmp_path / "demo", text="\nBetween.\n\n".join(tables)))
    assert result.exit_code == 0, result.output
    pages = pages_of(out)
    assert [sum(f"t{n}r" in page for page in pages) for n in range(9)] == [1] * 9


def test_the_frame_is_in_the_language_spoken(tmp_path):
    forms = {
        "page {number} of {total}": ['von {total} Seiten "#" die {number}.'],
        "Contents": ["Inhalt"],
    }
    with speaking(Language("de_CH", forms)):
        result, out = export(write_case(tmp_path / "demo"))
    assert result.exit_code == 0, result.output
    pages = pages_of(out)
    assert "Inhalt" in pages[1] and f'von {len(pages)} Seiten "#" die 2.' in pages[1]
    assert re.search(rb"/Lang ?\(de\)", out.read_bytes())
