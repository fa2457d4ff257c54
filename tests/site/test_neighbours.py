"""Beside the real plugins that sites commonly have. None of them calls another host."""

import json
import logging
import re
import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from lxml import html
from playwright.sync_api import expect
from support import HEAD, REPOSITORY, Site, run, text_of, write, write_case

from safetycase.site.shells import CONTENT, TITLE, Shell

CASE = """\
parameters: {a: {value: 21, source: Test}}
hazards: {H-1: "Gate {#1} opens {{ 6 * 7 }}", H-2: Lamp dark}
fault_trees:
  t:
    top: g
    gates: {g: {and: [x, y]}}
    events: {x: {probability: 0.1, source: Test}, y: {probability: 0.2, source: Test}}
"""
TEXT = 'Twice is [[b]], {{ 2 + 3 }} in all. {% include-markdown "./part.txt" %}'
LANGUAGES = [{"locale": "en", "name": "E", "default": True}, {"locale": "de", "name": "D"}]
OTHERS = [{"i18n": {"languages": LANGUAGES}}, "include-markdown", "macros"]
OTHERS += [{"minify": {"minify_html": True}}]


def project(folder, plugins, text="", features=(), **more):
    write_case(folder / "cases/demo", "b = 2 * a", CASE, text, {"part.txt": "Included words."})
    config = {"site_name": "S", "use_directory_urls": False, "plugins": plugins, **more}
    config |= {"theme": {"name": "material", "features": features}}
    link = "[b](cases/demo/risk.md#v-b)"
    pages = {"docs/index.md": f"# Home\n\n{link}", "docs/index.de.md": f"# Start\n\n{link}"}
    return write(folder, {"mkdocs.yml": json.dumps(config), **pages})


def parsed(site, path):
    return html.fromstring((site.folder / path).read_text(encoding="utf-8"))


def foreign_warnings(caplog):
    said = (each for each in caplog.records if each.levelno >= logging.WARNING)
    return [each.getMessage() for each in said if each.name != "mkdocs.plugins.safetycase"]


@pytest.mark.parametrize("is_first", [True, False])
def test_all_of_them_in_either_order(tmp_path, caplog, is_first):
    listed = ["safetycase", *OTHERS] if is_first else [*OTHERS, "safetycase"]
    folder = tmp_path / "project"
    project(folder, ["search", *listed, "print-site"], TEXT, validation={"anchors": "warn"})
    site = Site(folder)
    assert foreign_warnings(caplog) == []
    assert "Twice is 42, 5 in all. Included words." in site.text("risk")
    item = parsed(site, "cases/demo/items/H-1.html")
    assert "Gate {#1} opens {{ 6 * 7 }}" in item.findtext(".//title")
    assert (item.get("lang"), item.xpath("//link[contains(@href, '//fonts.')]")) == ("en", [])

    german = parsed(site, "de/index.html")
    assert german.xpath("//article//p/a/@href") == ["../cases/demo/risk.html#v-b"]
    assert "../cases/index.html" in german.xpath("//nav//a/@href")
    index = json.loads((site.folder / "search/search_index.json").read_bytes())
    assert {"cases/demo/items/H-2.html", "de/index.html"} <= {e["location"] for e in index["docs"]}


def test_the_print_page_has_values_and_registers(tmp_path, caplog, page):
    site = Site(project(tmp_path / "project", ["safetycase", "print-site"], "Twice is [[b]]."))
    assert foreign_warnings(caplog) == []
    printed = parsed(site, "print_page.html")
    assert "Twice is 42." in text_of(printed)
    for key in ("risk", "registers/hazards", "fault_trees/t"):
        assert site.text(key) in text_of(printed)
    page.route("**/fonts.g*/**", lambda route: route.abort())  # the theme's, on a page not ours
    page.goto((site.folder / "print_page.html").as_uri())
    expect(page.locator(".sc-register", has_text="Lamp dark").first).to_be_visible()


def test_a_release_keeps_what_the_plugins_made(tmp_path):
    folder = project(tmp_path / "project", [*OTHERS, "safetycase"], TEXT)
    write(folder, {"cases/demo/case.yaml": HEAD + CASE.partition("hazards")[0]})
    result = run("release", folder / "cases/demo")
    assert result.exit_code == 0, result.output
    assert "Twice is 42, 5 in all. Included words." in Site(folder).text("releases/1.10/risk")


def test_an_anchor_that_is_not_there_is_still_reported(tmp_path, caplog):
    Site(project(tmp_path / "p", ["safetycase"], "[c](#v-c)", validation={"anchors": "warn"}))
    (warning,) = foreign_warnings(caplog)
    assert "#v-c" in warning


def test_a_title_stays_within_a_minified_attribute():
    shell = Shell(f"<p title={TITLE}>{CONTENT}</p>", "x.html")
    filled = shell.filled("a hidden", CONTENT, "y.html", [])
    assert '<p title="a hidden">' in filled


@pytest.mark.parametrize("generator", ["zensical", "any other"])
def test_the_way_to_publish_beside_zensical(tmp_path, monkeypatch, generator):
    manual = (REPOSITORY / "docs/publishing.md").read_text(encoding="utf-8")
    theirs, ours = re.search(r"^(zensical .*)\nsafetycase (.*)$", manual, re.MULTILINE).groups()
    write_case(tmp_path / "cases/demo", "b = 2 * 21", text="Twice is [[b]].")
    config = "site_name: S\ntheme: {font: false}\nplugins: [safetycase]"
    monkeypatch.chdir(write(tmp_path, {"mkdocs.yml": config, "docs/index.md": "# Theirs"}))
    if generator != "zensical":
        write(tmp_path, {"site/index.html": "Theirs"})
    elif shutil.which("zensical"):
        subprocess.run(theirs.split(), check=True, capture_output=True)
        assert not (tmp_path / "site/cases").exists()
    else:
        pytest.skip("no zensical on PATH; at 90 MB it is no part of the test extra")
    assert run(*ours.split()).exit_code == 0
    assert "Theirs" in (tmp_path / "site/index.html").read_text(encoding="utf-8")
    assert "Twice is 42." in text_of(html.parse("site/safety/cases/demo/risk.html").getroot())


def test_instant_navigation_to_and_from_a_diagram(tmp_path, page):
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "project-site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        url, features = f"http://127.0.0.1:{server.server_port}/", ["navigation.instant"]
        Site(project(tmp_path / "project", ["safetycase"], "", features, site_url=url))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            with page.expect_response("**/sitemap.xml"):
                page.goto(url + "cases/demo/risk.html")
            page.wait_for_load_state("networkidle")
            page.evaluate("window.stayed = true")
            for key, shown in (("fault_trees/t", "svg a"), ("registers/hazards", "th button")):
                page.locator(f"nav a[href$='{key}.html']").first.dispatch_event("click")
                expect(page.locator(f".sc-page {shown}").first).to_be_visible()
            assert page.evaluate("window.stayed")
            page.go_back()
            page.locator(".sc-page svg a").last.click()
            page.wait_for_url("**/fault_trees/t.html#*")
        finally:
            server.shutdown()


def test_numbers_in_extra_columns_sort_as_numbers(folder, page):
    ascending = {
        "Point": ["-2", "1E-9", "2e-3", "0.25", ".5", "1e+2", "1,000.5", "n/a"],
        "Comma": ["−0,5", "2,5e-3", "0,125", "0,25", "0,5", "2", "10", "1.000,5"],
        "Unit": ["3×10^-9/h", "2 × 10⁻⁸/h", "1e-7/h", "0.25 m2", "0.5 m2", "9 h", "10 h", "?"],
        "Clause": ["1", "1.2", "1.2.1", "1.9", "1.10", "2", "H-2", "H-10"],
    }
    rows = {
        f"H-{n}": {"extra": {name: cells[n] for name, cells in ascending.items()}}
        for n in (3, 7, 0, 5, 2, 6, 1, 4)
    }
    listing = f"```safetycase\nshow: hazards\ncolumns: [id, {', '.join(ascending)}]\n```"
    site = Site(write_case(folder, "", f"hazards: {json.dumps(rows)}", listing))
    page.goto((site.folder / "cases/demo/risk.html").as_uri())
    for name in ascending:
        page.get_by_role("button", name=name).click()
        shown = page.locator(".sc-register tbody td:first-child").all_text_contents()
        assert (name, shown) == (name, sorted(rows))
