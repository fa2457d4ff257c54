"""Follows every link of a built site. Relative links hold under any sub-path and from file://."""

import re
from urllib.parse import unquote, urlsplit

import pytest
from lxml import html
from support import run_module, write, write_crossing


def faults_in(site):
    # MkDocs makes the links of its error page absolute, since it can appear at any address.
    pages = {p: html.parse(p) for p in site.resolve().rglob("*.html") if p.name != "404.html"}
    anchors = {path: tree.xpath("//@id") for path, tree in pages.items()}
    assert len(pages) > 10
    for path, tree in pages.items():
        own = tree.xpath("//*[@class='sc-page']//@id")
        if len(own) != len(set(own)):
            yield path, "an anchor is given twice"
        for element in tree.xpath("//*[@href or @src]"):
            link = element.get("href") or element.get("src") or ""
            address = urlsplit(link)
            if address.scheme in ("http", "https") and element.tag == "a":
                continue
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            target = target / "index.html" if target.is_dir() else target
            if address.scheme or address.netloc or address.path.startswith("/"):
                yield path, f"not relative: {link}"
            elif not (target.is_file() and target.is_relative_to(site.resolve())):
                yield path, f"dead: {link}"
            elif address.fragment and unquote(address.fragment) not in anchors[target]:
                yield path, f"no such anchor: {link}"
    for study in site.rglob("*.css"):
        if re.search(
            r"url\([\"']?(?:https?:)?//|@import(?! \"[\w-]+\.css\";)",
            study.read_text(encoding="utf-8"),
        ):
            yield study, "asks another host"


def test_the_manual_and_the_worked_cases(own_site):
    assert list(faults_in(own_site)) == []


ODD_IDS = ["index", "README", "CON", "a/b", "a b", "a_20_b", "..", "50%", "위험-1", "Ü#1?", "<b>&"]


@pytest.mark.parametrize("directory_urls", [True, False])
@pytest.mark.parametrize("more_items", [0, 400])
def test_odd_ids_and_paths(tmp_path, directory_urls, more_items):
    config = f"site_name: X\nuse_directory_urls: {directory_urls}\nplugins: [search, safetycase]\n"
    write(
        tmp_path,
        {"mkdocs.yml": config + "theme: {name: material, font: false}", "docs/index.md": "# X"},
    )
    ids = [*ODD_IDS, *(f"M-{n}" for n in range(more_items))]
    about = "See [[THR]], [the risk](risk.md#risk) and [the count](evidence/count.csv)."
    yaml = "measures:\n" + "".join(
        f"  '{i}': {{hazards: H-1, description: '{about}'}}\n" for i in ids
    )
    case = write_crossing(tmp_path / "cases" / "demo", yaml=yaml)
    mentions = " ".join(f"[[{each}]]" for each in (*ODD_IDS, "accidents", "accidents.C", "λ"))
    write(
        case,
        {"Teil 2/위험 평가.md": f"# Ü\n\n{mentions}\n```calc\nλ = D\n```"},
    )
    result = run_module("mkdocs", "build", "--strict", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert list(faults_in(tmp_path / "site")) == []
    assert len(list((tmp_path / "site/cases/demo/items").rglob("*.html"))) == len(ids) + 5
