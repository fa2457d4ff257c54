"""The document as PDF and Word get it."""

import re

import pytest
from support import HEAD, write, write_case, write_crossing

from safetycase.findings import Findings, Refusal
from safetycase.history.editions.shelves import Shelves
from safetycase.project import Project
from safetycase.reading.folders import find_layout
from safetycase.render.document.alternatives import in_line
from safetycase.render.document.assembly import assemble
from safetycase.render.document.chapters import chapters_of
from safetycase.render.document.dom import parse
from safetycase.render.document.outline import headings
from safetycase.render.document.wishes import SiteMarkdown
from safetycase.render.formats import wishes_for
from safetycase.render.html.publisher import Publisher

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20"/>'
PLACED = "## Open\n\n```safetycase\nshow: overview\n```\n"
SECOND = """\
hazards:
  H-2: {title: Barrier stays up, status: controlled, principle: explicit-risk, thr: THR / 100}
  H-3: {title: Nobody looked, status: controlled}
"""


class Assembled:
    def __init__(self, folder, annexes=("all",)):
        project, findings = Project(find_layout(folder)), Findings()
        edition = Shelves(project.reached_from).working(*project.chosen)
        self.publication = Publisher(directory_urls=False).publication(edition)
        wishes = wishes_for(project.layout.root, annexes)
        self.document = assemble(self.publication, findings, wishes)
        self.findings = [(each.severity, each.code) for each in findings]
        self.trees = {each.key: each.tree for each in self.document.chapters}
        self.text = " ".join(tree.text for tree in self.trees.values())

    def site(self):
        return {each.key: each.tree for each in chapters_of(self.publication, SiteMarkdown())}

    def all(self, tag):
        return [each for tree in self.trees.values() for each in tree.walk() if each.tag == tag]


def texts(trees, *tags):
    return [e.text for tree in trees.values() for e in tree.walk() if e.tag in tags]


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    numbered = "parameters:", "document: {sections: numbered}\nparameters:"
    folder = tmp_path_factory.mktemp("once") / "demo"
    return write_crossing(folder, *numbered, yaml=SECOND, text=PLACED)


@pytest.fixture(scope="module")
def whole(case):
    return Assembled(case)


def test_a_placed_annex_is_referred_to_with_its_warning(whole):
    assert sum(tree.text.count("What the case shows") for tree in whole.site().values()) == 2
    assert whole.text.count("What the case shows") == 1
    assert "⚠ This stands in Section 1.1, with" in whole.trees["registers/overview"].text


def test_a_symbol_and_a_scale_are_explained_once(whole):
    def legend_rows(trees):
        tables = (e for tree in trees.values() for e in tree.walk() if "sc-legend" in e.classes)
        return sum(table.text.count("Time on the crossing") for table in tables)

    assert legend_rows(whole.site()) > 1 == legend_rows(whole.trees)
    assert re.search(
        r"Explained earlier: [\w., ]*\bE\b[\w., ]*\(1\)", whole.trees["items/H-1"].text
    )
    assert texts(whole.site(), "td").count("SIL 1") > 1 == texts(whole.trees, "td").count("SIL 1")
    # 6.45e-10/h lies in another band than the 6.45e-8/h of the first table.
    marked = [e.text for e in whole.trees["items/H-2"].walk() if "sc-marked" in e.classes]
    assert ["SIL 4, and further measures" in row for row in marked] == [True]


def test_nothing_is_lost(whole):
    site = whole.site()
    assert set(texts(site, "math", "p", "li", "svg")) <= {
        *texts(whole.trees, "math", "p", "li", "svg")
    }
    for tree in site.values():  # a legend's row for a result may give way to its derivation
        for table in (e for e in tree.walk() if "sc-legend" in e.classes):
            table.children = [r for r in table.walk() if r.tag == "tr" and "Derived" not in r.text]
            table.children = [r for r in table.children if not r.text.startswith(("HR", "Symbol"))]
    cells = {e.text for tree in site.values() for e in tree.walk() if e.tag == "td"}
    assert cells <= set(texts(whole.trees, "td"))


def test_each_reference_leads_to_what_it_stands_for(whole):
    targets, chapters = whole.document.targets, whole.document.chapters
    references = [
        (chapter, each)
        for chapter in chapters
        for each in chapter.tree.walk()
        if each.get("href").startswith("document:")
    ]
    assert len(references) > 3
    section_of = {}
    for chapter in chapters:
        number = ""
        for each in chapter.tree.walk():
            number = each.text if "sc-number" in each.classes else number
            for label in targets.anchors(chapter, filter(None, [each.get("id")])):
                section_of[label] = number
    for chapter, link in references:
        label = targets.destination(chapter, link.get("href")).name
        assert section_of[label] == link.text.split()[-1]


def test_a_gap_stays_on_the_page_of_its_item(whole):
    assert "⚠ Gap:" in whole.trees["items/H-3"].text


def test_a_document_without_annexes_names_them_and_keeps_their_gaps(case):
    short = Assembled(case, ["none"])
    assert [each.key for each in short.document.annexes] == ["registers/overview", "left-out/"]
    assert re.search("lacks these annexes: .*Hazard log.*Items", short.document.cover.notices.text)
    gaps = [e.text for t in short.site().values() for e in t.walk() if "sc-gap" in e.classes]
    assert gaps and [gap for gap in gaps if gap not in short.text] == []
    assert "⚠ Gap:" in short.trees["left-out/"].text.rpartition("H-3: Nobody looked")[2]
    assert "Legacy ID" not in short.trees["left-out/"].text


def test_annexes_by_group_and_by_name(case):
    some = Assembled(case, ["hazards", "H-1"])
    keys = ["registers/overview", "registers/hazards", "items/", "items/H-1", "left-out/"]
    assert [each.key for each in some.document.annexes] == keys
    assert "Items without their page: H-2, H-3" in some.text
    with pytest.raises(Refusal, match="no annex 'hazard'"):
        Assembled(case, ["hazard"])


def test_generated_annexes_follow_the_authors_own(folder):
    head = f"{HEAD}description: The *whole* of it.\ndocument: {{number: SC-1}}\n"
    files = {"z.md": "# Tests {#annex-tests}\n\n## Bench {#sec-bench}\n\nSee [[#sec-bench]]."}
    made = Assembled(write_case(folder, head=head, files=files))
    titles = [each.text for each in headings(made.document.chapters)]
    assert titles == ["Demo", "1 Risk", "A Tests", "A.1 Bench", "B Overview"]
    cover = made.document.cover
    assert ("Document number", "SC-1") in [(fact.title, fact.text) for fact in cover.facts]
    assert (cover.description.text, "whole" in made.text) == ("The whole of it.", False)


@pytest.mark.parametrize(
    ("mathml", "read"),
    [
        ("<mfrac><mrow><mi>a</mi><mo>+</mo><mn>1</mn></mrow><mi>b</mi></mfrac>", "((a + 1) / b)"),
        ("<msup><mn>10</mn><mrow><mo>−</mo><mn>9</mn></mrow></msup>", "10^(− 9)"),
        ("<msqrt><mi>T<sub>test</sub></mi></msqrt>", "√(T_test)"),
        ("<mroot><mi>x</mi><mn>3</mn></mroot>", "x^(1 / 3)"),
    ],
)
def test_a_formula_reads_as_one_would_type_it(mathml, read):
    assert in_line(parse(f"<math>{mathml}</math>").elements[0]) == read


@pytest.mark.parametrize(("form", "severity"), [("1", "note"), ("2", "warning")])
def test_a_picture_needs_alternative_text(folder, form, severity):
    text = "![](a.svg)\n\n<svg><title>Track</title><text>km 4</text></svg>"
    head = HEAD.replace("format: 1", f"format: {form}")
    made = Assembled(write_case(folder, text=text, head=head, files={"a.svg": SVG}))
    assert made.findings == [(severity, "no-alternative-text")]
    assert made.all("svg")[0].get("aria-label") == "Track; km 4"


def test_a_figure_and_an_abbreviation(folder):
    text = "<figure markdown>\n![](a.svg)\n<figcaption>Layout</figcaption>\n</figure>\n\n"
    text += "A THR, a THR.\n\n*[THR]: Tolerable hazard rate\n"
    made = Assembled(write_case(folder, text=text, files={"a.svg": SVG}))
    assert [(each.get("src"), each.get("alt")) for each in made.all("img")] == [("a.svg", "Layout")]
    assert ("A THR (Tolerable hazard rate), a THR." in made.text, made.findings) == (True, [])


CONFIG = """\
site_name: !ENV [NO_SUCH_VARIABLE, Site]
markdown_extensions:
  - pymdownx.mark
  - pymdownx.caret
  - pymdownx.tilde
  - pymdownx.keys
  - pymdownx.blocks.caption
  - pymdownx.tasklist: {custom_checkbox: true}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.emoji:
      emoji_generator: !!python/name:no.such.module
  - pymdownx.superfences:
      custom_fences:
        - {name: mermaid, class: mermaid, format: !!python/name:no.such.module ''}
"""


def in_a_site(root, text, config=CONFIG):
    write(root, {"mkdocs.yml": config})
    return Assembled(write_case(root / "cases/demo", text=text, files={"a.svg": SVG}))


def test_the_extensions_of_the_site(tmp_path):
    text = "==hot== m^2^ H~2~O ~~gone~~ ++ctrl+c++ $\\frac{a}{b^2}$\n\n- [x] done\n\n"
    made = in_a_site(tmp_path, f"{text}![Plan](a.svg)\n/// caption\nSeen from above\n///\n")
    shown = {tag: [e.text for e in made.all(tag)] for tag in ("mark", "sup", "sub", "del", "kbd")}
    assert [*shown.values()] == [["hot"], ["2"], ["2"], ["gone"], ["Ctrl", "C"]]
    assert made.all("math")[0].get("aria-label") == "(a / (b^2))"
    assert "checked" in made.all("input")[0].attributes
    assert (made.all("figcaption")[0].text.strip(), made.findings) == ("Seen from above", [])


def test_tex_in_a_script_and_a_fence_with_a_title(tmp_path):
    text = '$a < b$\n\n```python title="x.py"\nprint(1)\n```'
    made = in_a_site(tmp_path, text, "markdown_extensions: [pymdownx.arithmatex]")
    assert made.all("math")[0].get("aria-label") == "a < b"
    assert [each.text.strip() for each in made.all("pre")] == ["print(1)"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("```mermaid\ngraph TD; A-->B\n```", "from its mermaid text:graph TD; A-->B"),
        ("$\\nosuch{x}$", "\\nosuch{x}"),
        ("$$\n\\binom{n}{k}\n$$", "from its TeX text:"),
        ("$\\widehat{a + b}$", "\\widehat{a + b}"),
        ("Good :smile:", "Good :smile:"),
    ],
)
def test_what_only_a_browser_draws_is_a_finding(tmp_path, text, shown):
    made = in_a_site(tmp_path, text)
    assert (shown in made.text, made.findings) == (True, [("note", "not-in-pdf")])


@pytest.mark.parametrize(
    "config",
    ["markdown_extensions: [no.such]", "markdown_extensions: [toc: {no: 1}]", "a: [", "- 1"],
)
def test_markdown_that_cannot_be_repeated_is_a_finding(tmp_path, config):
    assert in_a_site(tmp_path, "Text", config).findings == [("note", "not-in-pdf")]


def test_only_the_extensions_that_the_site_has_change_the_text(tmp_path):
    write(tmp_path, {"base.yml": "markdown_extensions: {pymdownx.mark: {}}"})
    made = in_a_site(tmp_path, "==a== 2^3^", "INHERIT: base.yml")
    assert ("a 2^3^" in made.text, len(made.all("mark"))) == (True, 1)


def test_a_long_list_of_items_gives_their_sections(folder):
    more = "measures:\n" + "".join(f"  M-{n}: {{title: Fit {n}, hazards: H-1}}\n" for n in range(5))
    made = Assembled(write_crossing(folder, yaml=more))
    number = made.trees["items/M-3"].elements[0].text.split()[0]
    assert f"M-3\xa0({number})" in made.trees["items/H-1"].text
    number = made.trees["items/A-2"].elements[0].text.split()[0]
    assert f"A-2\xa0({number}) derived" in made.trees["items/H-1"].text


def test_a_chain_within_an_earlier_one_is_not_drawn_again(folder, whole):
    one_hazard = Assembled(write_crossing(folder)).trees
    assert "kept true by" in one_hazard["items/H-1"].text
    assert "Its chain is drawn in" in one_hazard["items/A-1"].text
    # There it leads to two hazards, which no earlier drawing has together.
    assert "Its chain is drawn in" not in whole.trees["items/A-1"].text


def test_attributes_that_change_what_a_page_says(tmp_path):
    text = """\
<ol type="a"><li>first</li><li value="5">fifth</li><li>sixth</li></ol>
<ol reversed><li>two</li><li>one</li></ol>

Shown <span hidden>secret</span> <b style="color: red; display: none">secret</b>
<span style="text-decoration: underline line-through">no <i>longer</i></span> valid.
"""
    found = Assembled(write_case(tmp_path / "demo", text=text), ["none"])
    lists = [(e.get("type"), e.get("start"), e.text) for e in found.all("ol")]
    assert lists == [
        ("a", "1", "first"),
        ("a", "5", "fifthsixth"),
        ("", "2", "two"),
        ("", "1", "one"),
    ]
    assert "secret" not in found.text
    assert [each.text for each in found.all("s")] == ["no ", "longer"]


def test_only_the_source_of_the_row_above_is_not_repeated(tmp_path):
    one, other = (f"The survey of all crossings, table {n}" for n in (1, 2))
    sources = {"a": one, "b": one, "c": other, "e": one}
    yaml = "".join(f'  {name}: {{value: 2, source: "{text}"}}\n' for name, text in sources.items())
    case = write_case(tmp_path / "demo", "y = a + b + c + e", f"parameters:\n{yaml}")
    [legend] = [e for e in Assembled(case, ["none"]).all("table") if "sc-legend" in e.classes]
    rows = [row.elements[-1].text for row in legend.walk() if row.tag == "tr"]
    assert rows[1:] == [one, "As above", other, one]
