import io
import re
import shutil
import sys
import time
import zipfile

import docx
import pytest
from docx.shared import Mm, Pt
from lxml import etree
from render.pdf.stress_case import HOSTILE, png, table
from render.word.word_files import PREFIXES, export, exported, find, part, read_back, styled, words
from support import CASES, HEAD, Site, run, text_of, write_case

HEAD_2 = HEAD.replace("format: 1", "format: 2")
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="40"><text y="20">{}</text></svg>'
YAML = f"""\
document: {{number: SC-0815, organisation: Operator, logo: a.svg, classification: Internal}}
approvals: [{{role: Assessor, name: The assessor, date: 2026-03-01}}]
measures:
  M-1: {{title: '{HOSTILE}'}}
"""
TEXT = f"""\
## Layout {{#sec-layout}}

See [[#fig-track]], [[#tab-parts]], [[M-1]] and [outside](<https://example.org/a b>).[^1]

[^1]: A footnote.

![The track](a.svg){{#fig-track}}

![Broad](broad.png)

{table(["Part", "Count"], [["Relay", "2"], ["Lamp", "4"]])}
Table: Parts {{#tab-parts}}

{table([f"H{c}" for c in range(70)], [[f"w{c}" for c in range(70)]])}

<table><tr><th>Left<th colspan=2>Across<tr><td rowspan=2>Down<td>b1<td>c1<tr><td>b2</table>

!!! warning "Admonished"
    1. First
        - nested

<ol start="7"><li>Seventh</li></ol>

```python
if a:
    b = '{HOSTILE}'
```

It is <del>struck</del> and <blink>unheard-of</blink>.
"""
FILES = {"a.svg": SVG.format("Track"), "broad.png": png(3000, 200)}


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("word") / "demo"
    return write_case(folder, "x = 2 * 3", YAML, TEXT, FILES, HEAD_2)


@pytest.fixture(scope="module")
def file(case):
    return exported(case, "--strict").rename(case.parent / "first.docx")


def test_headings_and_captions_have_styles_and_the_numbers_of_the_site(case, file):
    page, read = Site(case).page("risk"), read_back(file)
    for level in ("h1", "h2"):
        assert text_of(next(page.iter(level))).rstrip("¶") in map(text_of, read.iter(level))
    captions = [text_of(each) for each in page.iter("figcaption", "caption")]
    assert captions == styled(part(file), "Caption")[:2] == ["Figure 1 The track", "Table 1 Parts"]


def test_no_text_is_lost_or_taken_for_markup(file):
    read = read_back(file)
    expected = {"Admonished", "footnote", "struck", "unheard", *(f"w{c}" for c in range(70))}
    assert expected <= set(re.findall(r"\w+", " ".join(read.itertext())))
    assert f"M-1: {HOSTILE}" in text_of(read)
    assert f"    b = '{HOSTILE}'" in words(part(file))
    assert read.xpath("//ol/li//ul/li[contains(., 'nested')]")
    assert [text_of(each) for each in read.xpath("//ol[@start=7]")] == ["Seventh"]


def test_tables_repeat_their_header_and_fit_the_page(file):
    root = part(file)
    assert "PartCount" in map(words, find(root, "//w:tr[w:trPr/w:tblHeader]"))
    for each in find(root, "//w:tbl"):
        widths = [int(width) for width in find(each, "w:tblGrid/w:gridCol/@w:w")]
        assert len(widths) <= 63
        assert sum(widths) <= Mm(170).twips + len(widths)
        for row in find(each, "w:tr"):
            spans = (find(cell, "w:tcPr/w:gridSpan/@w:val") or [1] for cell in find(row, "w:tc"))
            assert sum(int(span) for [span] in spans) == len(widths)
    read = read_back(file)
    assert read.xpath("//*[@colspan=2]/strong/text()") == ["Across"]
    assert "Down" in read.xpath("//td[@rowspan=2]/text()")


def test_links_and_contents_lead_to_their_bookmarks(file):
    root = part(file)

    def target(link):
        [anchor] = find(link, "@w:anchor")
        [holder] = find(root, f"//w:p[.//w:bookmarkStart/@w:name='{anchor}']")
        return words(holder)

    targets = {words(link): target(link) for link in find(root, "//w:hyperlink[@w:anchor]")}
    assert targets["Table 1"] == "Table 1 Parts"
    assert targets["M-1"].endswith(HOSTILE)
    assert targets["1.1 Layout–"] == "1.1 Layout"
    assert find(root, "//w:instrText[starts-with(., ' TOC ')]")
    assert "https://example.org/a%20b" in read_back(file).xpath("//a/@href")
    names = set(find(part(file, "word/styles.xml"), "//w:style/@w:styleId"))
    assert set(find(root, "(//w:pStyle|//w:rStyle|//w:tblStyle)/@w:val")) <= names


def test_pictures_are_described_and_fit(file):
    root = part(file)
    assert find(root, "//wp:docPr/@descr")[:3] == ["Logo", "The track", "Broad"]
    _, track, broad = (int(each) for each in find(root, "//wp:extent/@cx")[:3])
    assert broad == pytest.approx(Mm(170), rel=0.002)
    assert Pt(149) < track < Pt(201)
    with zipfile.ZipFile(file) as archive:
        media = [archive.read(name) for name in archive.namelist() if "/media/" in name]
    assert FILES["broad.png"] in media
    assert {each[:4] for each in media} == {b"\x89PNG"}


def test_every_page_says_what_it_belongs_to(file):
    [section] = docx.Document(file).sections
    header = "Operator · SC-0815 · demo · Version 1.10 · Draft · Internal"
    assert [each.text for each in section.header.paragraphs] == [header]
    digest = re.search(r"Digest([0-9a-f]{64})", words(part(file)))[1]
    assert digest in section.footer.paragraphs[0].text
    assert find(part(file, "word/footer1.xml"), "//w:instrText/text()") == [" PAGE ", " NUMPAGES "]
    assert "This is a draft." in styled(part(file), "CaseWarning")[0]
    assert find(part(file, "word/settings.xml"), "w:updateFields")


def test_the_same_sources_give_the_same_bytes(case, file, monkeypatch):
    later = time.time() + 100_000
    monkeypatch.setattr(time, "time", lambda: later)
    moved = shutil.copytree(case, case.parent / "elsewhere" / "demo")
    assert exported(moved).read_bytes() == file.read_bytes()
    assert docx.Document(file).core_properties.modified.year == 1980


def test_the_language_is_that_of_the_case(tmp_path, file):
    german = exported(write_case(tmp_path / "demo", "x = 2.5 * 3", "language: de\n", "<q>so</q>"))
    assert "„so“" in words(part(german))
    for each, code in ((file, "en-GB"), (german, "de-DE")):
        assert find(part(each, "word/styles.xml"), "//w:lang/@w:val") == [code]
    assert "Entwurf" in words(part(german, "word/header1.xml"))
    assert "Seite" in words(part(german, "word/footer1.xml"))
    assert "7,5" in find(part(german), "//m:t/text()")


def test_a_stored_release(tmp_path):
    case = shutil.copytree(CASES / "ssc-train-protection", tmp_path / "ssc")
    for page in case.glob("*.md"):
        page.write_text("# Rewritten [[nothing]]\n")
    out = exported(case, "--version", "1.0", "--annexes", "none")
    assert "Version 1.0 · Superseded" in words(part(out, "word/header1.xml"))
    assert "Rewritten" not in words(part(out))
    assert find(part(out), "//m:f")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("<math><menclose><mn>1</mn></menclose></math>", "<menclose>"),
        ("<math><mfrac><mn>1</mn></mfrac></math>", "unusual form"),
        ("<math><mrow>1</mrow></math>", "bare text"),
        ("![Cut](cut.png)", "cut.png"),
        ("![Strange](strange.svg)", "U+10FFFD"),
    ],
)
def test_what_cannot_be_set_is_refused(tmp_path, text, said):
    files = {"cut.png": png(50, 50)[:45], "strange.svg": SVG.format("\U0010fffd")}
    result, out = export(write_case(tmp_path / "demo", text=text, files=files))
    assert (result.exit_code, out.exists()) == (1, False)
    assert "risk.md" in result.output
    assert "error[unprintable]" in result.output
    assert said in result.output


def test_a_film_is_named_with_a_warning(tmp_path):
    case = write_case(tmp_path / "demo", text='<video src="https://example.org/a.mp4"></video>')
    result, out = export(case)
    assert "warning[not-in-pdf]" in result.output
    assert "[Not shown: (https://example.org/a.mp4)]" in words(part(out))


def test_without_the_extra(case, monkeypatch):
    monkeypatch.setitem(sys.modules, "docx", None)
    assert "pip install python-docx" in export(case)[0].output


def company(old=b"", new=b"", margin=30):
    """As a German Word saves it, with headings that it numbers and a title page of its own."""
    template = docx.Document()
    template.add_paragraph("Sample text").add_run().add_picture(io.BytesIO(png(7, 7)))
    first = template.sections[0]
    first.header.paragraphs[0].text = "Letterhead"
    first.left_margin = first.right_margin = Mm(margin)
    first.page_width, first.different_first_page_header_footer = Mm(210), True
    template.add_section()
    heading = template.styles["Heading 1"]
    heading.font.size, heading.style_id = Pt(31), "berschrift1"
    heading.element.pPr.get_or_add_numPr().get_or_add_numId().val = 1
    template.core_properties.author = "The template's author"
    template.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return copy.getvalue()


def test_a_template_gives_styles_page_and_header(case, tmp_path):
    (template := tmp_path / "company.dotx").write_bytes(company(b"document.main", b"template.main"))
    result, out = export(case, "--template", template, "--strict")
    assert "note[template-text]" in result.output
    made = docx.Document(out)
    [section] = made.sections
    assert section.header.paragraphs[0].text == "Letterhead"
    for header in (section.header, section.first_page_header):
        assert "Version 1.10 · Draft" in header.paragraphs[-1].text
    *_, heading = (each for each in made.paragraphs if each.text == "1 Risk")
    assert (heading.style.style_id, heading.style.font.size) == ("berschrift1", Pt(31))
    assert set(find(part(out), "//w:pPr[w:pStyle/@w:val='berschrift1']//w:numId/@w:val")) == {"0"}
    assert max(map(int, find(part(out), "//wp:extent/@cx"))) == pytest.approx(Mm(150), rel=0.002)
    with zipfile.ZipFile(out) as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert [
        old for old in (b"Sample text", b"template's author", png(7, 7)) if old in content
    ] == []
    numbering = [etree.QName(each).localname for each in part(out, "word/numbering.xml")]
    assert numbering == sorted(numbering)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: b"", "no Word file"),
        (lambda: company()[:9000], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (lambda: company(b"</w:styles>", b""), "damaged"),
        (lambda: company(b"w:hdr", b"w:other"), "damaged"),
        (lambda: company(PREFIXES["w"].encode(), b"urn:other"), "damaged"),
        (
            lambda: company(b"wordprocessingml.document.main", b"spreadsheetml.sheet.main"),
            "no Word",
        ),
        (lambda: company(b"document.main", b"macroEnabled.main"), "macros"),
        (lambda: company(margin=90), "too little room"),
    ],
)
def test_a_broken_template_is_an_error(tmp_path, content, said):
    (template := tmp_path / "company.docx").write_bytes(content())
    result, out = export(write_case(tmp_path / "demo"), "--template", template)
    assert (result.exit_code, out.exists()) == (1, False)
    assert "error[bad-template]: 'company.docx'" in result.output
    assert said in result.output


def test_an_export_as_template_leaves_no_old_version_behind(file, tmp_path):
    out = exported(
        write_case(tmp_path / "demo", head=HEAD.replace("1.10", "2")), "--template", file
    )
    assert words(part(out, "word/header1.xml")) == "demo · Version 2 · Draft"
    assert words(part(out, "word/footer1.xml")).count("Digest") == 1


def test_a_template_is_only_for_word_and_is_not_overwritten(case, file, tmp_path):
    assert "missing-file" in export(case, "--template", tmp_path / "none.docx")[0].output
    options = ("--template", file, "--out", file)
    assert "is for docx" in run("export", case, "--format", "pdf", *options).output
    assert "overwritten" in run("export", case, "--format", "docx", *options).output
