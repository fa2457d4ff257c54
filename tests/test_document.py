"""The cover, numbers, cross-references, references and glossary."""

import hashlib
import re

import pytest
from lxml import html
from support import HEAD, REPOSITORY, Report, Site, run, text_of, write, write_case

HEAD_2 = HEAD.replace("format: 1", "format: 2")
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
TABLE = "| a | b |\n|---|---|\n| 1 | 2 |\n"
YAML = """\
pages: [zeta.md, risk.md]
document: {number: SC-0815, organisation: Operator, logo: ../logo.svg, classification: Internal}
references:
  R1: {title: Risk analysis, number: RA-12, version: B, file: ../analysis.txt}
glossary: {THR: "Tolerable *hazard* rate, as in [[R1]]", file: A record, R&D: Development}
parameters: {THR: {value: 1e-7/h, source: Target}}
hazards:
  THR-1: {title: Missed train, description: "The THR is in [[#fig-second]] and [[R1]]."}
  THR 2: Late train
"""
FILES = {
    "../logo.svg": SVG,
    "../analysis.txt": "first",
    "a.svg": SVG,
    "index.md": "# Front\n\n## Scope {#sec-scope}\n\n[[#sec-scope]]; [[#sec-deep]]; "
    "[[#annex-log]]; [[#fig-second]]; [[#tab-listed]]; [[#eq-twice]]; [[R1]]\n",
    "zeta.md": f"# Zeta\n\nText\n![The *first* at [[THR]]](a.svg){{#fig-first}}\nText\n\n{TABLE}"
    "Table: Parts {#tab-parts}\n\n```\n# Code {#sec-code}\n```\n\n<!--\n# Unseen\n-->\n\n"
    "<style>\n#x { color: red }\n</style>\n\n!!! note\n    ## In a box\n\nSetext\n------\n",
    "untitled.md": "## Loose\n\n`THR` THR-1 THRs THR 2 [[THR]] a.THR, THR and THR, R&D."
    "\n\n## More\n\nTHR\n",
    "z-log.md": "# Log {#annex-log}\n\n## Days\n",
}
TEXT = """\
Equation: Twice {#eq-twice}

## Faults

### Deep {#sec-deep}

#### Too deep

![Second](a.svg){#fig-second}

```safetycase
show: glossary
```

Tabelle: Terms {#tab-listed}
"""


def write_document(root):
    write(root, {"mkdocs.yml": "site_name: S\nplugins: [safetycase]\n", "docs/index.md": "# S"})
    return write_case(root / "cases/demo", "x = 2 * THR", YAML, TEXT, FILES)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("document")
    write_document(root)
    config = "site_name: S\ntheme: material\nuse_directory_urls: false\nplugins: [safetycase]\n"
    write(root, {"mkdocs.yml": config + "markdown_extensions: [admonition]\n"})
    return Site(root, out=root / "site")


def headings(page):
    found = page.xpath(".//*[self::h1 or self::h2 or self::h3 or self::h4]")
    return [(each.get("id"), text_of(each).rstrip("¶")) for each in found]


def captions(page):
    return [text_of(each) for each in page.xpath(".//figcaption | .//caption")]


def cited(page):
    return [text_of(each) for each in page.find_class("sc-cited")]


def test_sections_are_numbered_in_the_order_of_the_pages(site):
    assert headings(site.page("index"))[:2] == [("front", "Front"), ("sec-scope", "Scope")]
    assert headings(site.page("zeta")) == [
        ("zeta", "1 Zeta"),
        ("in-a-box", "In a box"),
        ("setext", "1.1 Setext"),
    ]
    assert headings(site.page("risk")) == [
        ("risk", "2 Risk"),
        ("faults", "2.1 Faults"),
        ("sec-deep", "2.1.1 Deep"),
        ("too-deep", "Too deep"),
    ]
    assert [t for _, t in headings(site.page("untitled"))] == [
        "3 Untitled",
        "3.1 Loose",
        "3.2 More",
    ]
    assert [t for _, t in headings(site.page("z-log"))] == ["A Log", "A.1 Days"]
    whole = html.fromstring((site.folder / "cases/demo/risk.html").read_bytes())
    assert {"1 Zeta", "2.1.1 Deep"} <= {text_of(a) for a in whole.find_class("md-nav__link")}


def test_captions_stand_with_what_they_label(site):
    zeta, risk = site.page("zeta"), site.page("risk")
    assert captions(zeta) == ["Figure 1 The first at 1 × 10⁻⁷/h", "Table 1 Parts"]
    assert captions(risk) == ["Equation 1 Twice", "Figure 2 Second", "Table 2 Terms"]
    assert zeta.xpath("//*[@id='fig-first']/img")
    assert len(zeta.xpath("//*[@id='tab-parts']//tr")) == 2
    assert risk.xpath("//*[@id='eq-twice']//*[@id='v-x']")
    assert "Development" in text_of(risk.get_element_by_id("tab-listed"))


def test_cross_references_read_the_numbers_and_arrive(site):
    index = site.page("index")
    expected = ["“Scope”", "Section 2.1.1", "Annex A", "Figure 2", "Table 2", "Equation 1", "[R1]"]
    assert cited(index) == expected
    for link in index.find_class("sc-cited"):
        page, anchor = link.get("href").split(".html#")
        assert site.page(page).get_element_by_id(anchor, None) is not None
    assert cited(site.page("items/THR-1")) == ["Figure 2", "[R1]"]


def test_every_page_has_the_number_and_the_classification(site):
    pages = list((site.folder / "cases/demo").rglob("*.html"))
    assert len(pages) > 8
    for path in pages:
        (head,) = html.fromstring(path.read_bytes()).find_class("sc-masthead")
        assert [text_of(each) for each in head] == ["", "Operator", "Document SC-0815", "Internal"]
        assert (path.parent / head[0].get("src")).read_text() == SVG


def test_the_list_of_references(site):
    head, row = site.rows("registers/references")
    assert (head, row[2:]) == (["ID", "Title", "Document number", "Version"], ["RA-12", "B"])
    assert hashlib.sha256(b"first").hexdigest() in row[1]


def test_terms_are_explained_once_a_section_and_only_in_prose(site):
    terms = site.page("untitled").find_class("sc-term")
    assert [(each.text, each.tail) for each in terms] == [
        ("THR", " and THR, "),
        ("R&D", "."),
        ("THR", None),
    ]
    assert terms[0].get("title") == "Tolerable hazard rate, as in [R1]"
    assert not site.page("risk").find_class("sc-term")
    assert [row[0] for row in site.rows("registers/glossary")] == ["Term", "file", "R&D", "THR"]


def test_a_term_by_keyboard_and_by_touch(site, browser):
    context = browser.new_context(has_touch=True, viewport={"width": 390, "height": 800})
    tab = context.new_page()
    tab.goto((site.folder / "cases/demo/untitled.html").as_uri())
    tab.locator(".sc-term").nth(1).focus()
    assert tab.get_by_role("tooltip").text_content() == "Development"
    tab.locator(".sc-term").first.tap()
    assert tab.get_by_role("tooltip").text_content().startswith("Tolerable")
    assert tab.url.endswith("untitled.html")
    tab.locator(".sc-term").first.tap()
    tab.wait_for_url("**/glossary.html#term-THR")
    context.close()


def test_a_release_freezes_the_logo_and_the_references(tmp_path):
    case = write_document(tmp_path)
    assert run("review", case, "--all", "--by", "Assessor").exit_code == 0
    assert run("release", case).exit_code == 0
    write(tmp_path, {"cases/analysis.txt": "second", "cases/logo.svg": SVG + "\n<!-- new -->"})
    suspect = [each for each in Report(case).findings if "suspect" in each["code"]]
    assert ["THR-1" in each["message"] for each in suspect] == [True]
    changes = run("diff", case, "1.10").output
    assert "R1" in changes and "document" in changes
    assert run("verify", case).exit_code == 0
    write(case, {"case.yaml": HEAD.replace("1.10", "2") + YAML.replace("Internal", "Public")})
    assert run("build", tmp_path, "--out", tmp_path / "site").exit_code == 0
    stored = tmp_path / "site/cases/demo/releases/1.10"
    assert (stored / "files/logo.svg").read_text() == SVG
    assert (stored / "files/R1/analysis.txt").read_text() == "first"
    page = html.fromstring((stored / "risk/index.html").read_bytes())
    assert text_of(page.find_class("sc-classification")[0]) == "Internal"
    assert ("sec-deep", "2.1.1 Deep") in headings(page)


def test_typed_numbers_are_never_doubled(folder):
    text = (
        "## 1 Scope\n\n## 2.1 Faults {#sec-faults}\n\n## Other {#sec-other}\n\n"
        "![Figure 1: Old](a.svg){#fig-old}\n\n![x](a.svg){#fig-below}\n\n*Figure 2: Below*\n\n"
        "![New](a.svg){#fig-new}\n\n[[#sec-faults]] [[#sec-other]] [[#fig-old]] [[#fig-below]]"
    )
    page = Site(write_case(folder, "", "document: {number: X}", text, {"a.svg": SVG})).page("risk")
    assert headings(page)[:2] == [("risk", "Risk"), ("1-scope", "1 Scope")]
    assert [text_of(each) for each in page.find_class("sc-number")] == ["Figure 3"]
    assert cited(page) == ["Section 2.1", "“Other”", "Figure 1", "Figure 2"]


def numbers(folder, yaml, files):
    from safetycase.findings import Findings
    from safetycase.reading.case import read_case

    findings = Findings()
    case = read_case(write(folder, {"case.yaml": HEAD + yaml, **files}), folder, findings)
    return list(case.numbering.given.values()), [each.code for each in findings]


@pytest.mark.parametrize(
    ("yaml", "files", "expected", "codes"),
    [
        ("", {"a.md": "# A\n## B"}, [], []),
        ("", {"a.md": "# A\n### B {#sec-b}\n## C"}, ["1", "1.1", "1.2"], []),
        ("document: {number: X}", {"index.md": "# A\n## B\n### C\n## D"}, ["1", "1.1", "2"], []),
        ("document: {sections: as-typed}", {"a.md": "# A {#sec-a}"}, [], []),
        ("document: {number: X}", {"a.md": "# A\n## 2 out of 3"}, [], ["typed-number"]),
        ("document: {sections: numbered}", {"a.md": "# A\n## 2 out of 3"}, ["1", "1.1"], []),
        ("document: {number: X}", {"1-a.md": "## A", "2-b.md": "## B"}, [], []),
        ("document: {number: X}", {"a.md": "# Part 1: A", "b.md": "# Teil 2"}, [], []),
        (
            "",
            {"a.md": "# A", "b.md": "# Annex A: B\n## C", "c.md": "# D {#annex-d}"},
            ["1", "A.1", "B"],
            [],
        ),
    ],
)
def test_when_sections_are_numbered(folder, yaml, files, expected, codes):
    assert numbers(folder, yaml, files) == (expected, codes)


def places(report, severity):
    return [(f["code"], f["file"].rpartition("/")[2], f["line"]) for f in report.of(severity)]


def test_dead_and_doubled_cross_references_have_their_file_and_line(folder):
    yaml = "measures:\n  M-1:\n    description: See [[#fig-lost]], `[[#fig-code]]`\n"
    text = '## A {#sec-a}\n--8<-- "more.txt"\n\nA ![b](a.svg){#fig-b} c [[#fig-b]]\n'
    files = {"more.txt": "\n## B {#sec-a}\n\n[[#sec-a]]\n[[#tab-lost]]\n", "a.svg": SVG}
    report = Report(write_case(folder, "", yaml, text, files, HEAD_2))
    assert set(places(report, "error")) == {
        ("dead-reference", "case.yaml", 7),
        ("duplicate-label", "more.txt", 4),
        ("dead-reference", "more.txt", 5),
        ("dead-reference", "risk.md", 7),
    }
    assert {("duplicate-label", "more.txt", 2), ("stray-label", "risk.md", 7)} <= {
        *places(report, "warning")
    }


def test_anchors_of_format_1_fail_nothing(folder):
    text = f"## A {{#sec-a}}\n\n## B {{#sec-a}}\n\nText\n\nTable: Above {{#tab-a}}\n\n{TABLE}"
    report = Report(write_case(folder, text=text), "--strict")
    assert (report.status, report.codes("note")) == (0, ["duplicate-label", "stray-label"])


@pytest.mark.parametrize(
    ("yaml", "code"),
    [
        ("document: {logo: lost.svg}", "missing-file"),
        ("document: {logo: text.png}", "bad-value"),
        ("document: {numbr: 1}", "unknown-field"),
        ("references: {R1: {title: A, file: lost.pdf}}", "missing-evidence"),
        (
            f"references: {{R1: {{title: A, file: text.png, sha256: a{'0' * 63}}}}}",
            "evidence-changed",
        ),
        ("references: {M-1: A}\nmeasures: {M-1: B}", "duplicate-id"),
        ("references: {x: A}", "duplicate-id"),
        ("references: {'ISO 9001:2015': A}", "bad-id"),
        ("glossary: {THR: }", "missing-field"),
    ],
)
def test_bad_input(folder, yaml, code):
    assert Report(write_case(folder, "x = 1", yaml, files={"text.png": "no"})).codes() == [code]


def test_a_cases_own_names_win(folder):
    yaml = """
    document: {D-1: Plan}
    references: {R-1: Old report}
    measures: {"#fig-1": Fence}
    tables: {glossary: [{name: Own row}]}
    glossary: {THR: Rate}
    """
    kinds = "kinds: {document: {label: Paper}, references: {label: Source}}"
    text = "[[D-1]] [[R-1]] [[#fig-1]]\n\n```safetycase\nshow: glossary\n```\n"
    page = Site(write_case(folder, "", yaml, text, {"kinds.yaml": kinds}), "--strict").page("risk")
    assert "D-1 R-1 #fig-1" in text_of(page) and "Own row" in text_of(page)
    assert not page.find_class("sc-masthead") + page.find_class("sc-number")


def test_the_manuals_example_and_a_reference_from_another_case(tmp_path):
    manual = (REPOSITORY / "docs/document.md").read_text(encoding="utf-8")
    yaml, text = (
        re.search(p, manual, re.S)[1] for p in ("```yaml\n(.*?)```", "````markdown\n(.*?)````")
    )
    write_case(
        tmp_path / "cases/demo", "", yaml, text, {"logo.svg": SVG, "layout.svg": SVG}, HEAD_2
    )
    write_case(tmp_path / "cases/b", text="[[demo:#fig-layout]]", head=HEAD.replace("demo", "b"))
    site = Site(tmp_path / "cases", "--strict")
    assert cited(site.page("risk")) == ["Section 1.1", "Figure 1", "Table 1", "Equation 1", "[R1]"]
    assert cited(site.page("risk", "b")) == ["Figure 1 of “Demo”"]
