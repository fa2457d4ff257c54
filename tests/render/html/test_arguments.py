"""An argument's drawings and outline."""

import itertools
import random
import re
from collections import Counter

import pytest
from arguing import SOUND, write_argument
from support import Site, poppler, run, text_of

from safetycase.render.html.diagrams.gsn import draw_argument
from safetycase.render.html.diagrams.gsn_plates import Link, Splitter
from safetycase.render.html.diagrams.gsn_symbols import Symbol

ELEMENTS = """
    G1: {text: "Safe at [[THR]]", supportedBy: [S1, G2, G3], inContextOf: C1}
    C1: Single track
    S1: {text: Over hazards, for_each: hazards}
    G2: {supportedBy: Sn1}
    G3: {supportedBy: Sn1}
    Sn1: {text: Analysis, shows: H-1, holds: HR <= THR}
    CG1: {text: Outdated, challenges: G3}
"""


def large_argument(seed):
    """300 elements, with shared ones, a wide strategy and a long chain."""
    chance = random.Random(seed)
    shapes, links = {"0": "goal"}, {"0": []}
    for number in range(1, 300):
        arguing = [key for key, shape in shapes.items() if shape in ("goal", "strategy")]
        shape = chance.choice(["goal", "goal", "strategy", "solution", "context", "assumption"])
        kind = "context" if shape in ("context", "assumption") else "support"
        kind = "challenge" if shape == "goal" and number % 9 == 0 else kind
        first = "0" if number < 60 else arguing[-1] if number > 250 else chance.choice(arguing)
        for parent in {first, *chance.sample(arguing, number % 10 == 0)}:
            links[parent].append(Link(kind, str(number)))
        shapes[str(number)], links[str(number)] = shape, []
    words = {key: "Words " * chance.randint(0, 30) for key in shapes}
    return {key: Symbol(shape, key, words[key], "? open") for key, shape in shapes.items()}, links


def box(spot):
    half = spot.symbol.size[0] / 2
    return spot.x - half, spot.x + half, spot.top, spot.top + spot.height


@pytest.mark.parametrize("seed", range(5))
def test_a_large_argument_fits_its_sheets_and_loses_nothing(seed):
    symbols, links = large_argument(seed)
    splitter = Splitter(symbols, links, 700, 816)
    plans = splitter.split(symbols)
    spots = [spot for plan in plans for spot in plan.spots]
    drawn = {(spot.parent.key, spot.link.kind, spot.key) for spot in spots if spot.parent}
    assert drawn == {(key, each.kind, each.to) for key in links for each in links[key]}
    assert splitter.plate_of.keys() == symbols.keys()
    below = Counter(s.key for s in spots if s.parent and not (s.refers or s.is_beside))
    assert max(below.values()) == 1
    for plan in plans:
        boxes = [box(spot) for spot in plan.spots]
        assert all(0 <= a <= b <= plan.width and 0 <= c <= d <= plan.height for a, b, c, d in boxes)
        for one, other in itertools.combinations(boxes, 2):
            assert min(one[1], other[1]) < max(one[0], other[0]) or min(one[3], other[3]) < max(
                one[2], other[2]
            )
    plates = draw_argument(symbols, links, ["0"], "Large", "sheet")
    assert all(plate.width <= 701 and plate.height <= 845 for plate in plates)
    targets = {found for plate in plates for found in re.findall('href="#(.*?)"', plate.svg)}
    assert {plate.anchor for plate in plates[1:]} <= targets <= {plate.anchor for plate in plates}


def test_the_page_the_outline_and_the_pdf(folder):
    site = Site(write_argument(folder, ELEMENTS, text="```safetycase\nshow: main\n```"))
    page = site.page("arguments/main")
    labels = page.xpath("//svg//a/@aria-label")
    assert "Solution Sn1: ✓ supported: Analysis" in [each.replace("\xa0", " ") for each in labels]
    (outline,) = page.find_class("sc-outline")
    (goal,) = outline.xpath("ul/li/ul/li[strong = 'Goal G3']")
    assert text_of(goal).startswith("Goal G3 · ? open? the challenge by CG1 to G3 is not answered")
    assert [text_of(each) for each in goal.xpath("ul/li")] == [
        "Solution Sn1 · ✓ supported · see above",
        "Challenged by: Counter goal CG1 · ? open · Outdated? CG1 is undeveloped",
    ]
    inward = {href.partition("#")[2] for href in page.xpath("//a/@href") if "#gsn-" in href}
    assert len(inward) == 8
    assert inward <= set(page.xpath("//@id"))
    assert "Top goal G1: ? open. Safe at 1 × 10⁻⁷/h" in site.text("risk")
    assert "Solution Sn1 of Argument: main: ✓ supported" in site.text("items/H-1")
    assert "Shown by" not in site.text("items/EV-1")

    assert run("export", folder, "--format", "pdf", "--out", folder.parent / "out").exit_code == 0
    (pdf,) = (folder.parent / "out").glob("*.pdf")
    assert "Counter goal CG1" in poppler("pdftotext", pdf, "-").decode()


def test_a_long_chain_and_what_no_goal_leads_to_are_all_shown(folder):
    chain = "".join(f"G{n}: {{supportedBy: G{n + 1}}}\n" for n in range(1100))
    elements = chain + "G1100: {undeveloped: true}\nSn1: {}\nS1: {supportedBy: Sn1}"
    page = Site(write_argument(folder, elements, SOUND)).page("arguments/main")
    assert len(page.xpath("//strong[starts-with(@id, 'gsn-')]")) == 1103
