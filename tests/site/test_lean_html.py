from urllib.parse import urljoin

import pytest
from lxml import html
from support import Site, write_crossing

from safetycase.markup import tag
from safetycase.site import contents, light_pages
from safetycase.site.lean_html import lean

# A link is compared by where it leads.
AS_READ = """() => {
  const page = document.querySelector(".sc-page");
  for (const link of page.querySelectorAll("a[href]")) {
    const to = new URL(link.getAttribute("href"), location.href).href;
    link.setAttribute("href", to.replace(/.*-site/, ""));
  }
  return page.outerHTML;
}"""


def test_a_browser_reads_the_same_pages_in_a_large_case(browser, tmp_path, monkeypatch):
    case = write_crossing(tmp_path / "demo")
    small = Site(case).folder / "cases/demo"
    monkeypatch.setattr(contents, "MOST_THEMED_ITEMS", 1)
    large = Site(case, out=tmp_path / "large-site").folder / "cases/demo"
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()

        def read(file):
            page.goto(file.as_uri())
            return page.evaluate(AS_READ)

        for key in ("items/H-1.html", "items/SAR-1.html", "registers/hazards.html"):
            assert (large / key).read_text("utf-8").count("</td>") == 0
            assert read(large / key) == read(small / key)


@pytest.mark.parametrize("text", ['a="b" c', "a=", "</td></tr>", "&#10;", "one\ntwo", "word"])
def test_text_stays_as_it_is(text):
    read = html.fromstring(lean(tag("a", text, title=text, id="x")))
    assert (read.text, dict(read.attrib)) == (text, {"title": text, "id": "x"})


@pytest.mark.parametrize(
    ("url", "link", "target"),
    [
        ("cases/c/items/H-1/", "../../items/A-1/", "cases/c/items/A-1"),
        ("cases/c/items/H-1.html", "../items/A-1.html", "cases/c/items/A-1.html"),
        ("cases/c/items/H-1/", "../../../../items/own/", "items/own"),
    ],
)
def test_a_shortened_link_leads_to_the_same_page(url, link, target):
    page = html.fromstring(light_pages.page("H-1", tag("a", href=link), url))
    href = page.find(".//a").get("href")
    assert urljoin(f"/{url}", href).strip("/") == target
