import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support import Site, write_case


def test_derivation_font_and_search(page, site_url):
    page.goto(site_url + "cases/level-crossing/index.html")
    page.get_by_role("link", name="6.45 × 10⁻⁸/h").first.click()
    derivation = page.locator("#v-THR")
    assert "6.4516" in derivation.locator("math").last.text_content()
    above, below = (
        derivation.locator(f"mfrac >> nth=0 >> xpath=*[{n}]").bounding_box() for n in (1, 2)
    )
    assert above["y"] < below["y"]
    fonts = "document.fonts.ready.then(all => [...all].map(font => [font.family, font.status]))"
    assert ["Safetycase Math", "loaded"] in page.evaluate(fonts)

    page.get_by_role("textbox", name="Search").press_sequentially("motorist", delay=30)
    page.locator(".md-search-result__link[href*='level-crossing/']").first.wait_for()


def test_from_a_figure_to_its_derivation_and_on_to_a_source(page, site_url):
    page.goto(site_url + "cases/level-crossing/registers/hazards.html")
    page.get_by_role("link", name="4.4802").click()
    assert page.url.endswith("risk.html#v-THR_rules")
    page.locator("#v-THR_rules math a", has_text=re.compile("^THR$")).first.click()
    assert page.url.endswith("risk.html#v-THR")
    page.locator("#v-THR math a", has_text=re.compile("^D$")).first.click()
    expect(page.locator("tr", has=page.locator(":target"))).to_contain_text("A-2")


@pytest.mark.parametrize("gesture", ["hover", "focus"])
def test_symbols_and_ids_explain_themselves(page, site_url, gesture):
    page.goto(site_url + "cases/level-crossing/risk.html")
    getattr(page.locator("#v-IRF math a", has_text=re.compile("^D$")).first, gesture)()
    expect(page.get_by_role("tooltip")).to_have_text(re.compile(r"D = 10\sh.*negated.*A-2", re.S))
    getattr(page.get_by_role("link", name="H-1", exact=True).first, gesture)()
    expect(page.get_by_role("tooltip")).to_contain_text("does not protect the public")
    page.keyboard.press("Escape")
    expect(page.get_by_role("tooltip")).to_be_hidden()


def test_searching_an_id_puts_its_item_first(page, site_url):
    page.goto(site_url + "cases/level-crossing/risk.html")
    page.get_by_role("textbox", name="Search").press_sequentially("a-2", delay=30)
    page.locator(".md-search-result__item:not(.sc-exact)").first.wait_for()
    page.keyboard.press("Enter")
    page.wait_for_url("**/cases/level-crossing/items/A-2.html*")


@pytest.fixture(scope="module")
def long_log(tmp_path_factory):
    lines = (
        f"  H-{n}: {{title: Hazard {n}, status: {'open' if n % 100 else 'closed'}}}"
        for n in range(4, 5001)
    )
    rates = "  H-1: {rate: 2e-8/h}\n  H-2: {rate: 1e-5/year}\n  H-3: {rate: 10 FIT}\n"
    folder = tmp_path_factory.mktemp("long") / "demo"
    site = Site(write_case(folder, yaml="hazards:\n" + rates + "\n".join(lines)))
    return (site.folder / "cases/demo/registers/hazards.html").as_uri()


def test_an_item_of_a_large_case_has_the_theme_search_and_a_way_back(page, long_log):
    page.goto(long_log.replace("registers/hazards", "items/H-4"))
    assert page.title().startswith("H-4: Hazard 4")
    expect(page.locator(".md-content .sc-page h1 .sc-id")).to_have_text("H-4")
    expect(page.locator(".md-header")).to_be_visible()
    page.get_by_role("textbox", name="Search").press_sequentially("h-77", delay=30)
    page.locator(".sc-exact a[href*='H-77.html']").click()
    page.wait_for_url("**/items/H-77.html*")
    page.locator(".sc-stamp a[href*='registers/hazards']").click()
    page.wait_for_url("**/registers/hazards.html")


def ids_on(page):
    return page.locator(".sc-register tbody td:first-child").all_text_contents()


def test_a_long_log_filters_and_keeps_the_filter_in_the_address(page, long_log):
    page.goto(long_log)
    expect(page.locator(".sc-tools")).to_contain_text("5000 of 5000 rows; the first 300 are shown")
    page.get_by_label("Status").select_option("closed")
    page.get_by_label("Filter").fill("hazard 47")
    assert ids_on(page) == ["H-4700"]
    page.goto(page.url)
    assert ids_on(page) == ["H-4700"]
    page.get_by_role("link", name="H-4700").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("H-4700: Hazard 4700")


def test_rates_sort_by_size_with_the_keyboard_and_the_header_stays(page, long_log):
    page.goto(long_log)
    header = page.get_by_role("button", name="Rate")
    header.press("Enter")
    assert ids_on(page)[:3] == ["H-2", "H-3", "H-1"]
    header.press("Enter")
    assert ids_on(page)[:3] == ["H-1", "H-3", "H-2"]
    page.locator(".sc-register tbody tr").nth(200).scroll_into_view_if_needed()
    expect(header).to_be_in_viewport()


def test_all_reads_without_javascript(browser, own_site, long_log):
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto((own_site / "cases/level-crossing/risk.html").as_uri())
        expect(tab.locator("#v-THR math").last).to_be_visible()
        expect(tab.get_by_text("✓ Holds").first).to_be_visible()
        tab.goto(long_log)
        assert tab.locator(".sc-register tbody tr").count() == 5000


@pytest.mark.parametrize("key", ["registers/hazards", "items/SAR-1"])
def test_the_keyboard_reaches_everything(page, own_site, key):
    page.goto((own_site / f"cases/ssc-train-protection/{key}.html").as_uri())
    controls = page.evaluate("""() => {
        const all = [...document.querySelectorAll(
            '.sc-page :is(a[href], button, input, select, summary, .sc-steps)')];
        window.missed = new Set(all.filter(each => each.checkVisibility()));
        addEventListener('focusin', event => missed.delete(event.target));
        all[0].focus();
        return missed.size;
    }""")
    assert controls > 10
    for _ in range(controls + 10):
        page.keyboard.press("Tab")
    assert page.evaluate("[...missed].map(each => each.outerHTML)") == []


def one_page_of_each_kind(site):
    kinds = {}
    for path in sorted((site / "cases").rglob("*.html")):
        markup = path.read_text(encoding="utf-8")
        for look in re.findall(r'class="(sc-[^"]*)"|(<svg[^>]*role)', markup):
            kinds.setdefault(look, path)
    return sorted(set(kinds.values()))


@pytest.mark.parametrize(("scheme", "width"), [("light", 1300), ("dark", 390)])
def test_axe_finds_nothing_serious_and_nothing_spills_over(page, own_site, long_log, scheme, width):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 900})
    problems = []
    without_theme = long_log.replace("registers/hazards", "items/H-1")
    for url in [*(path.as_uri() for path in one_page_of_each_kind(own_site)), without_theme]:
        page.goto(url)
        violations = (
            Axe().run(page, ".sc-page", {"resultTypes": ["violations"]}).response["violations"]
        )
        serious = (each for each in violations if each["impact"] in ("serious", "critical"))
        problems += [(url, each["id"], each["nodes"][0]["html"][:150]) for each in serious]
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            problems.append((url, "wider than the page"))
    assert problems == []
