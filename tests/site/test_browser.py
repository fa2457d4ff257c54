def test_derivation_font_and_search(page, site_url):
    page.goto(site_url + "cases/level-crossing/index.html")
    page.get_by_role("link", name="6.4516 × 10⁻⁸/h").first.click()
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
