"""Comments in a case: where they stand, and what they do to verdicts, reviews and releases."""

import re

import pytest
from support import REPOSITORY, Report, Site, explain, poppler, run, text_of, write, write_case

import safetycase

TREE = """
fault_trees:
  lamps:
    top: dark
    source: Supplier
    gates: {dark: {and: [left, right]}}
    events: {left: {probability: 1e-3}, right: {probability: 1e-3}}
"""


def comment(case, fields, more=""):
    text = f"comments:\n  C-1: {{title: Why so long, {fields}}}\n{more}"
    return write(case.folder, {"comments.yaml": text})


def suspects(case):
    found = Report(case.folder).findings
    return {each["message"].split()[0] for each in found if each["code"] == "suspect"}


def test_the_manual(folder):
    manual = (REPOSITORY / "docs/comments.md").read_text(encoding="utf-8")
    write_case(folder, yaml=re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)[0])
    assert "The contract guarantees 10" in Site(folder, "--strict").text("items/A-2")
    assert run("release", folder).exit_code == 0


def test_it_stands_with_its_response_on_all_that_it_is_about(demo, tmp_path):
    about = "[A-2, THR, D, accidents.C, H-1.thr, lamps, lamps.rate, index.md]"
    comment(demo, f"about: {about}, response: 'It takes [[D]].'", TREE)
    site = Site(demo.folder)
    homes = ["items/A-2", "risk", "registers/parameters", "items/H-1", "fault_trees/lamps", "index"]
    for key in homes:
        [shown] = site.page(key).find_class("sc-comment")
        assert text_of(shown).endswith("Why so longResponse: It takes 10 h.")
    assert site.page("risk").get_element_by_id("v-THR").find_class("sc-comment")
    assert site.page("items/A-1").find_class("sc-comment") == []
    demo.succeed("export", "--format", "pdf", "--out", tmp_path / "pdf")
    text = poppler("pdftotext", next((tmp_path / "pdf").glob("*.pdf")), "-").decode()
    assert text.count("Response: It takes") == len([*homes, "registers/comments", "items/C-1"])


@pytest.mark.parametrize(
    ("fields", "line"),
    [
        ("category: question", "⚠ Not complete: 0 of 2 hazards open, 0 gaps, 1 open comment,"),
        ("status: Closed, response: See", "Standing: 0 of 2 hazards open, 0 gaps, 0 open comments"),
        ("status: closed, response: TBD", "⚠ Not complete: 0 of 2 hazards open, 1 gap, 0 open"),
    ],
)
def test_the_standing_line(demo, fields, line):
    assert line in Site(comment(demo, fields)).text("index")


@pytest.mark.parametrize(("version", "severity"), [("1", "note"), ("2", "warning")])
def test_closed_without_a_response_is_a_gap(demo, version, severity):
    demo.edit("case.yaml", "format: 1", f"format: {version}")
    assert Report(comment(demo, "status: closed")).codes(severity) == ["comment-without-response"]


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ("status: done", "bad-value"),
        ("category: low", "bad-value"),
        ("about: A-3", "dead-link"),
        ("about: accidents.X", "dead-link"),
        ("about: gone.md", "dead-link"),
        ("response: '[[A-3]]'", "dead-reference"),
    ],
)
def test_what_is_unknown_is_an_error(demo, fields, code):
    found = Report(comment(demo, fields)).of("error")
    assert [(each["code"], each["line"]) for each in found] == [(code, 2)]


@pytest.mark.parametrize("where", ["category: mayor", "status: opne"])
def test_a_misspelt_filter_is_no_good_news(demo, where):
    page = f"```safetycase\nshow: comments\nwhere: {{{where}}}\n```"
    assert Report(write(comment(demo, "category: major"), {"p.md": page})).codes() == ["bad-value"]


@pytest.mark.parametrize("version", ["1", "2"])
@pytest.mark.parametrize("fields", ["category: major, response: See", "about: H-1"])
def test_an_open_major_comment_blocks_a_release(demo, version, fields):
    demo.edit("case.yaml", "format: 1", f"format: {version}")
    result = run("release", comment(demo, fields))
    assert result.exit_code == 1
    assert re.search(r"comments.yaml:2:3: error\[open-major-comment\].*C-1", result.output)
    assert not (demo.folder / "releases").exists()


def test_also_that_of_a_working_copy_which_would_be_frozen_with_it(demo, supplier):
    comment(demo, "category: major")
    assert "comments of 'demo' block" in run("release", supplier.folder).output
    comment(demo, "category: major, status: closed, response: See")
    demo.release()
    demo.next_version()
    comment(demo, "category: major")
    supplier.release()


def test_a_sheet_is_frozen_and_an_empty_cell_closes_nothing(demo):
    sheet = 'No,Comment,Concerns,Category,Status,Answer\n1,Why,"A-2; THR",Minor,,\n'
    source = "comments: {file: log.csv, id_prefix: C-}"
    write(demo.folder, {"log.csv": sheet, "comments.yaml": source})
    demo.release()
    write(demo.folder, {"log.csv": sheet.replace("Minor,,", "Minor,Closed,See")})
    assert "1 open comment" in Site(demo.folder).text("releases/1.10/index")
    assert re.search(r"Verdicts\n.*C-1.*open.*closed", demo.succeed("diff", "1.10"))


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_reads_back(demo, tmp_path, form):
    comment(demo, 'about: [A-2, THR], text: "=a\\nb", by: ISA, category: minor, response: See')
    before = Report(demo.folder).case["items"]
    demo.succeed("export", "--format", form, "--out", tmp_path / "out")
    [sheet] = (tmp_path / "out").glob("*comments*")
    files = {sheet.name: sheet.read_bytes(), "comments.yaml": f"comments: {{file: {sheet.name}}}"}
    assert Report(write(demo.folder, files)).case["items"] == before


def test_a_comment_makes_nothing_suspect(demo):
    demo.review()
    comment(demo, "about: [H-1, H-1.sil, A-2, SAR-1, EV-1, D, THR], response: '[[H-1]] [[THR]]'")
    assert suspects(demo) == set()


@pytest.mark.parametrize(
    ("about", "is_suspect"), [("H-1", True), ("THR", True), ("D", True), ("H-2", False)]
)
def test_a_reviewed_response_is_suspect_when_its_subject_changes(demo, about, is_suspect):
    comment(demo, f"about: [{about}, C-1], status: closed, response: See")
    demo.review("C-1")
    assert suspects(demo) == set()
    demo.edit("case.yaml", "value: 10 h", "value: 11 h")
    assert suspects(demo) == ({"C-1"} if is_suspect else set())


def test_explain_and_the_api(demo):
    comment(demo, "about: [A-2, THR], category: minor, response: See")
    for subject in ("A-2", "THR"):
        lines = explain(demo.folder, subject)[-2:]
        assert lines == ["C-1 (open, minor): Why so long", "Response: See"]
    items = safetycase.load(demo.folder).items
    assert items["C-1"].fields["about"] == ["A-2", "THR"]
    assert items["A-2"].fields["comments"] == ["C-1"]


def test_an_own_kind_of_that_name_blocks_nothing(demo):
    kind = "kinds: {comments: {label: Comment, fields: [category, about]}}"
    site = Site(comment(demo, "category: major, about: nothing", kind), "--strict")
    assert "open comment" not in site.text("index")
    demo.release()
