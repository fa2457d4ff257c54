import pytest
from support import HEAD, Report, Site, check, write


def page_case(folder, page):
    return write(folder, {"case.yaml": HEAD, "risk.md": page})


@pytest.mark.parametrize(
    "page",
    [
        "```calc\nx = 6 * 7\n```\n",
        "Text directly above\n```calc\nx = 6 * 7\n```\nand below",
        "~~~ calc\nx = 6 * 7\n~~~",
        "!!! note\n\n    ```calc\n    x = 6 * 7\n    ```\n",
        '??? note "Folded"\n    Text\n\n    ```calc\n    x = 6 * 7\n    ```\n',
        "- point\n\n    ```calc\n    x = 6 * 7\n    ```\n- next",
        "1. point\n\n   ```calc\n   x = 6 * 7\n   ```\n",
        "> ```calc\n> x = 6 * 7\n> ```\n",
        "---\ntitle: Front\n---\n```calc\nx = 6 * 7\n```",
        "```calc\r\nx = 6 * 7\r\n```\r\n",
        "---\nA rule above\n\n```calc\nx = 6 * 7\n```\n\n---\n",
        "A stray <!-- here\n\n```calc\nx = 6 * 7\n```\n\nand an arrow --> there",
        "Note: this is no metadata\n\n```calc\nx = 6 * 7\n```",
        "A `<!--` in code\n\n```calc\nx = 6 * 7\n```\n\n`-->`",
    ],
)
def test_a_block_that_is_evaluated_is_shown(folder, page):
    assert Report(page_case(folder, page)).value("x") == 42
    assert len(Site(folder).page("risk").find_class("sc-derivation")) == 1


@pytest.mark.parametrize(
    "page",
    [
        "````markdown\n```calc\ncheck 1 > 2\n```\n[[gone]]\n````",
        "<!--\n```calc\ncheck 1 > 2\n```\n[[gone]]\n-->",
        "Code `[[gone]]` and ``[[gone]]``, <!-- [[gone]] --> and \\[[gone]]",
        "Text\n\n    indented [[gone]]\n",
        "```python\nx[[0]]\n```",
    ],
)
def test_examples_stay_as_typed(folder, page):
    assert Report(page_case(folder, page)).findings == []
    assert "gone" in page or "x[[0]]" in Site(folder).text("risk")


@pytest.mark.parametrize(
    ("page", "code", "line"),
    [
        ("\n```calc\nx = 1\n", "unclosed-fence", 2),
        ("```calc\nx = 1\n\n```calc\ny = x\n```", "unclosed-fence", 1),
        ("```python\n\n```calc\nx = 1\n```", "unclosed-fence", 1),
        ("```Calc\nx = 1\n```", "bad-fence", 1),
        ("```calcs\nx = 1\n```", "bad-fence", 1),
        ("```clac\nx = 1\n```", "bad-fence", 1),
        ("```{calc}\nx = 1\n```", "bad-fence", 1),
        ("```\ncalc\nx = 1\n```", "bad-fence", 1),
        ("\u200b```calc\nx = 1\n```", "bad-fence", 1),
        ("The check: ```calc\nx = 1\n```", "bad-fence", 1),
        ("```calc check 2 <= 1```\n\n```calc\nx = 1\n```", "bad-fence", 1),
        ("``calc\nx = 1\n``", "bad-fence", 1),
        ("Text\n\n    ```calc\n    x = 1\n    ```", "bad-fence", 3),
    ],
)
def test_a_faulty_fence_is_one_error(folder, page, code, line):
    write(page_case(folder, page), {"other.md": "[[x]]\n```calc\nz = x\n```"})
    assert [(f["code"], f["line"]) for f in Report(folder).findings] == [(code, line)]


def test_dead_references_have_their_place(folder):
    yaml = "hazards:\n  H-1:\n    description: >\n      Folded text\n      with [[H-2]].\n"
    report = check(folder, yaml=yaml, text="See [[H-1]] and [[nope:X]].")
    places = [(f["code"], f["file"], f["line"], f["column"]) for f in report.findings]
    assert places == [("dead-reference", "case.yaml", 9, 12), ("dead-reference", "risk.md", 4, 17)]


@pytest.mark.parametrize("text", ["[[gone]](rounded)", "| ` | a |\n| [[gone]] | ` |"])
def test_references_that_markdown_does_not_hide(folder, text):
    assert check(folder, text=text).codes() == ["dead-reference"]


def test_links_in_descriptions_are_checked_and_reach_evidence(folder):
    yaml = """
        hazards: {H-1: {description: "[a](risk.md) [b](ev/report.md) `[c](x)` [d](https://a.test)"}}
        evidence: {EV-1: {file: ev/report.md}}
    """
    report = check(folder, yaml=yaml, text="[Report](ev/report.md)", files={"ev/report.md": "Text"})
    assert report.findings == []
    site = Site(folder, "--strict")
    assert site.page("items/H-1").xpath(".//a[text()='b']/@href") == ["../ev/report.md"]
    assert (site.folder / "cases/demo/ev/report.md").read_text() == "Text"
    write(folder, {"more.yaml": "measures: {M-1: {description: '![plan](plan.png)'}}"})
    assert Report(folder).codes("warning") == ["broken-link"]


def test_a_description_links_to_a_page_by_any_of_its_file_names(folder):
    yaml = "hazards: {H-1: {description: '[a](README.md) [b](./more.markdown)'}}"
    files = {"README.md": "# Front", "more.markdown": "# More"}
    assert check(folder, yaml=yaml, files=files).findings == []
    links = Site(folder).page("items/H-1").xpath(".//a[text()='a' or text()='b']/@href")
    assert links == ["../index.html", "../more.html"]
