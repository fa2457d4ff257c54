"""A reviewer notes comments in the browser, and the case reads what was downloaded."""

import csv
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support import HEAD, Report, Site, run, write, write_case, write_crossing

from safetycase.site import contents

TREE = """
fault_trees:
  lamps:
    top: dark
    source: Supplier
    gates: {dark: {and: [left, right]}}
    events: {left: {probability: 1e-3}, right: {probability: 1e-3}}
measures: {"M 1/ä": {title: "Remote: diagnosis", hazards: H-1}}
"""
TYPED = [
    '=1+1; -2, "quoted"\n\n@second line\t+tab',
    "'=already marked",
    "*Not* [[markup]] <b>nor</b> [a](link.md) 漢字 " + "long " * 30 + "end",
    "#REF!",
    "Total",
]


def write_demo(folder):
    write_crossing(folder, "H-1:", "H-0: x\n  H-1:", yaml=TREE)
    return write(folder, {"notes, old/a;b.md": "# Notes\n"})


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """Item pages come without the theme. `other` has a release."""
    folder = tmp_path_factory.mktemp("noting") / "cases"
    write_demo(folder / "demo")
    other = write_case(folder / "other", "x = 2 * 3", head=HEAD.replace("demo", "other"))
    assert run("release", other).exit_code == 0
    write_case(other, "x = 2 * 4", head=HEAD.replace("demo", "other").replace("1.10", "2"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(contents, "MOST_THEMED_ITEMS", 1)
        return Site(folder).folder / "cases"


def visit(page, cases, key):
    page.goto((cases / f"{key}.html").as_uri())
    expect(page.locator(".sc-notes")).to_be_visible()


def note(page, text, button=None, category="Minor"):
    (button or page.get_by_role("button", name="Comment on this page")).click()
    page.get_by_role("textbox", name="Comment").fill(text)
    page.get_by_label("Category").select_option(label=category)
    page.get_by_label("Your name").fill("=Assessor, ISA")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Close").click()


def download(page, target):
    page.get_by_role("button", name="My comments").click()
    with page.expect_download() as started:
        page.get_by_role("button", name="Download all").click()
    started.value.save_as(target)
    with target.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_by_the_case(folder):
    write(write_demo(folder), {"comments.yaml": "comments: {file: noted.csv}"})
    report = Report(folder)
    assert [each for each in report.findings if "noted.csv" in each["file"]] == []
    assert report.status == 0
    return [item for item in report.case["items"].values() if item["kind"] == "comment"]


def test_what_was_typed_reaches_the_case(page, cases, folder):
    visit(page, cases, "demo/items/A-2")
    for text in TYPED:
        note(page, text, category="Major")
    visit(page, cases, "demo/risk")
    rows = download(page, folder / "noted.csv")
    assert (folder / "noted.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    cells = [cell for row in rows for cell in row.values()]
    assert [cell for cell in cells if re.search(r'(^|[;\t\n])[ "]*[=+@-]', cell)] == []
    read = read_by_the_case(folder)
    assert [each.get("text", each["title"]).strip("\u2060") for each in read] == TYPED
    assert {(c["by"], c["category"], c["status"], *c["about"]) for c in read} == {
        ("=Assessor, ISA", "major", "open", "A-2")
    }
    shown = Site(folder).text("items/A-2")
    assert all(" ".join(text.split()) in shown for text in TYPED)


def test_pasted_control_characters_leave_the_sheet_readable(page, cases, folder):
    visit(page, cases, "demo/items/A-2")
    note(page, "one\x01two\vthree")
    download(page, folder / "noted.csv")
    assert [each["text"] for each in read_by_the_case(folder)] == ["one two\nthree"]


def test_every_button_names_something_that_the_case_has(page, cases, folder):
    keys = ["risk", "notes, old/a;b", "fault_trees/lamps", "registers/hazards", "items/A-2"]
    for key in [*keys, "items/H-1", "items/M_20_1_2f_ä"]:
        visit(page, cases, f"demo/{key}")
        page.evaluate("""() => {
            const form = document.querySelector('.sc-noting form');
            for (const each of document.querySelectorAll('.sc-note:not(.sc-notes :last-child)')) {
                each.click();
                for (const field of form.querySelectorAll('input, textarea, select')) {
                    field.value = 'minor';
                }
                form.requestSubmit();
            }
            form.parentElement.close();
        }""")
    places = {row["Noted at"]: row["About"] for row in download(page, folder / "noted.csv")}
    assert places.items() >= {
        ("THR", "THR"),
        ("Risk › Check 1", "risk.md"),
        ("Notes", "notes%2C old/a%3Bb.md"),
        ("Hazard log", "index.md"),
        ("Limit of D", "D"),
        ("H-1.thr", "H-1.thr"),
        ("M 1/ä", "M 1/ä"),
    }
    assert "fault_trees/lamps.md" in places.values()
    assert len(read_by_the_case(folder)) >= len(places)


def test_by_keyboard_with_editing_and_deleting(page, cases):
    visit(page, cases, "demo/risk")
    page.get_by_role("button", name="Comment on THR").press("Enter")
    page.keyboard.type("spin")  # each is a shortcut of the theme
    page.keyboard.press("Escape")
    page.keyboard.press("Enter")
    for key in ("End", "?", "Tab", "q", "Tab", "I", "Enter"):
        page.keyboard.press(key)
    page.reload()
    expect(page.get_by_role("button", name="Comment on THR")).to_have_text("Comment (1)")
    page.get_by_role("button", name="My comments (1)").press("Enter")
    expect(page.locator(".sc-noting li")).to_contain_text("Question, by I, on version 1.10spin?")
    page.get_by_role("button", name="Edit").press("Enter")
    assert Axe().run(page, ".sc-noting").response["violations"] == []
    page.get_by_role("textbox", name="Comment").fill("Why?")
    page.get_by_role("button", name="Save").press("Enter")
    expect(page.locator(".sc-noting .sc-typed")).to_have_text(["Why?"])
    page.once("dialog", lambda asked: asked.accept())
    page.get_by_role("button", name="Delete the comment").press("Enter")
    page.reload()
    expect(page.get_by_role("button", name="My comments (0)")).to_be_visible()


def test_cases_are_kept_apart_and_each_comment_keeps_its_version(page, cases, tmp_path):
    digests = []
    for key in ("demo/risk", "other/releases/1.10/risk", "other/risk"):
        visit(page, cases, key)
        note(page, key)
        digests.append(page.locator(".sc-stamp-digest").text_content().split()[-1])
    rows = download(page, tmp_path / "noted.csv")
    assert [(row["Title"], row["Noted in"]) for row in rows] == [
        ("other/releases/1.10/risk", f"other 1.10, SHA-256 {digests[1]}"),
        ("other/risk", f"other 2, SHA-256 {digests[2]}"),
    ]


def test_it_warns_until_two_files_have_shared_the_store(page, cases):
    for key, warnings in (("risk", 1), ("risk", 1), ("items/H-1", 0), ("risk", 0)):
        visit(page, cases, f"demo/{key}")
        page.get_by_role("button", name="My comments").click()
        expect(page.locator(".sc-noting").get_by_role("alert")).to_have_count(warnings)


@pytest.mark.parametrize(
    "refusal",
    [
        # Only to our script, since the theme's own does not survive it.
        """{ const own = localStorage; Object.defineProperty(window, 'localStorage', {get() {
            if (new Error().stack.includes('comments.js')) throw new Error('denied');
            return own;
        }}) }""",
        "Storage.prototype.setItem = () => { throw new Error('full') }",
    ],
)
def test_without_storage_it_says_so_and_still_downloads(page, cases, tmp_path, refusal):
    page.add_init_script(refusal)
    visit(page, cases, "demo/items/H-1")
    note(page, "Why?")
    assert [row["Title"] for row in download(page, tmp_path / "noted.csv")] == ["Why?"]
    expect(page.get_by_role("alert")).to_contain_text("does not store your comments")


@pytest.mark.parametrize("key", ["demo/risk", "demo/items/H-1"])
def test_no_button_is_printed_or_in_the_html(page, cases, key):
    visit(page, cases, key)
    page.emulate_media(media="print")
    expect(page.locator(".sc-note:visible")).to_have_count(0)
    assert "sc-note" not in (cases / f"{key}.html").read_text(encoding="utf-8")
