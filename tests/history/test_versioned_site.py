import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import html
from support import Report, Site, run_module, text_of, write

CONTROL = """version: 1.10
status: approved
authors: [Safety <engineer>, System engineer]
approvals:
  - {role: Assessor, name: Lead assessor, date: 31.12.2026}
"""
CONFIG = "site_name: Ours\nsite_url: https://example.org/\ntheme: {name: material, font: false}\n"


@pytest.fixture
def two_releases(demo):
    demo.release()
    demo.next_version()
    write(demo.folder, {"new.md": "# New"})
    demo.release()
    return demo


@pytest.fixture
def project(two_releases, tmp_path):
    config = CONFIG + "plugins: [search, safetycase]\n"
    return write(tmp_path, {"mkdocs.yml": config, "docs/index.md": "# Home"})


def test_document_control_and_the_draft_mark(demo):
    demo.edit("case.yaml", "version: 1.10\n", CONTROL)
    draft = Site(demo.folder).text("items/H-1")
    digest = demo.release()
    assert "Version 1.10 · Draft" in draft
    assert digest in draft
    site = Site(demo.folder)
    for page in (site.folder / "cases/demo").rglob("*.html"):
        stamp = text_of(html.fromstring(page.read_text(encoding="utf-8")).find_class("sc-stamp")[0])
        assert "Version 1.10 · Released (approved)" in stamp
        assert digest in stamp
    assert ["Authors", "Safety <engineer>; System engineer"] in site.rows("index")
    assert ["Assessor", "Lead assessor", "2026-12-31"] in site.rows("index")
    demo.edit("evidence/count.csv", "2025", "2026")
    front = Site(demo.folder).text("index")
    assert "Version 1.10 · Draft" in front
    assert "approvals below may be of other content" in front
    assert digest not in front


def test_an_ambiguous_approval_date_and_a_taken_address(demo):
    demo.edit("case.yaml", "version: 1.10\n", CONTROL.replace("31.12.2026", "01/02/2026"))
    write(demo.folder, {"history/changes.md": "# Ours"})
    assert Report(demo.folder).codes() == ["ambiguous-date", "address-taken"]


def test_releases_keep_their_figures_and_stay_out_of_search_and_navigation(two_releases):
    site = Site(two_releases.folder, "--strict")
    old, latest = site.text("releases/1.10/risk"), site.text("releases/1.11/risk")
    assert ("THR: 6.4516" in old, "⚠ Superseded" in old) == (True, True)
    assert ("THR: 1.2903" in latest, "⚠ Superseded" in latest) == (True, False)
    index = json.loads((site.folder / "search/search_index.json").read_bytes())
    places = [each["location"] for each in index["docs"]]
    assert "cases/demo/risk.html" in places
    assert not any("releases/" in place for place in places)
    current = html.parse(site.folder / "cases/demo/risk.html")
    assert not current.xpath("//nav//a[contains(@href, 'releases/')]")


def test_the_switcher_keeps_the_page_without_scripts_or_server(two_releases, browser):
    folder = Site(two_releases.folder).folder / "cases/demo"
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        for start, end in (("items/H-1", "items/H-1"), ("new", "index")):
            tab.goto((folder / f"{start}.html").as_uri())
            tab.locator(".sc-switcher summary").click()
            tab.locator(".sc-switcher").get_by_role("link", name="1.10").click()
            assert tab.url == (folder / f"releases/1.10/{end}.html").as_uri()
            assert tab.locator(".sc-banner").is_visible()


def test_a_link_out_of_a_released_case_holds_or_fails_no_build(demo, tmp_path):
    docs = {"docs/index.md": "# Home", "docs/gone.md": "# Gone"}
    write(tmp_path, {"mkdocs.yml": CONFIG + "plugins: [safetycase]\n", **docs})
    write(demo.folder, {"out.md": "[home](../../index.md) [gone](../../gone.md) [in](risk.md)"})
    demo.release()
    for path in (demo.folder / "out.md", tmp_path / "docs/gone.md"):
        path.unlink()
    site = Site(tmp_path, "--strict", out=tmp_path / "site")
    page = site.page("releases/1.10/out/index")
    assert page.xpath(".//a[.='home' or .='in']/@href") == ["../../../../../", "../risk/"]


def test_the_site_is_the_same_anywhere(project, tmp_path_factory):
    elsewhere = shutil.copytree(project, tmp_path_factory.mktemp("other") / "deep" / "er")
    surroundings = (
        (project, {"TZ": "Pacific/Kiritimati", "PYTHONHASHSEED": "1"}),
        (elsewhere, {"TZ": "US/Hawaii", "PYTHONHASHSEED": "2", "LC_ALL": "C", "PYTHONUTF8": "0"}),
    )
    sites = []
    for folder, env in surroundings:
        result = run_module("safetycase", "build", cwd=folder, env=env | {"SOURCE_DATE_EPOCH": "9"})
        assert result.returncode == 0, result.stderr
        files = (path for path in (folder / "site").rglob("*") if path.is_file())
        sites.append({path.relative_to(folder): path.read_bytes() for path in files})
    assert Path("site/cases/demo/releases/1.10/risk/index.html") in sites[0]
    assert [path for path in sites[0] | sites[1] if sites[0].get(path) != sites[1].get(path)] == []


def test_mike_deploys_it(project):
    tools = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def call(*command):
        program = shutil.which(command[0], path=tools)
        env = os.environ | {"PATH": tools, "GIT_CONFIG_GLOBAL": os.devnull}
        done = subprocess.run([program, *command[1:]], cwd=project, env=env, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.decode()

    call("git", "init", "-q")
    call("git", "config", "user.name", "Test")
    call("git", "config", "user.email", "test@example.org")
    call("git", "commit", "-q", "--allow-empty", "-m", "Start")
    call("mike", "deploy", "2026")
    page = html.fromstring(call("git", "show", "gh-pages:2026/cases/demo/risk/index.html"))
    assert "../releases/1.10/risk/" in page.find_class("sc-switcher")[0].xpath(".//a/@href")
    old = call("git", "show", "gh-pages:2026/cases/demo/releases/1.10/risk/index.html")
    assert "THR: 6.4516" in text_of(html.fromstring(old))
