"""Pandoc reads the equations back, and the site's MathML says what they must be."""

import math
import re
import shutil

import docx
import pytest
from docx.shared import Mm
from render.word.word_files import exported, read_back
from support import CASES, Site, approx, write_case, write_crossing

KINDS = """\
root = sqrt(abs(-4) / 2^(1/2)) - exp(-1)
steps = ceil(D / 3 h) + floor(D / 4 h)
nested = (1 / 3) / (2 / 7) * (1 + 2)^2
picked = if(D > 8 h and not N < 500/year or D != 1 h, 30 s, 20 s)
some = sum(accidents.C where accidents.F >= 0.1)
row = accidents.C["Train and car"]
found = lookup(accidents.C, accidents.name, "Train and car")
series = sum(binomial(3, k) * 0.1^k for k in 1..3)
all_of = product(1 - accidents.F)
λ_left = max(2 %, 0.01) * -1
over = min(λ_left, 1)
broken = 1000.25 + 1001.25 + 1002.25 + 1003.25 + 1004.25 + 1005.25 + 1006.25 + 1007.25
"""
TERMS = [n + 0.25 for n in range(1000, 1016)]
SUM = " + ".join(map(str, TERMS))
LONG = {
    f"({SUM}) / ({' * '.join(['(1.5 - 0.25)'] * 12)}) * 3": sum(TERMS) / 1.25**12 * 3,
    f"7 - sqrt({SUM}) / 2": 7 - math.sqrt(sum(TERMS)) / 2,
    f"1 / (1 / ({SUM}))^2": sum(TERMS) ** 2,
    f"2^(({SUM}) / 8000) * 5": 2 ** (sum(TERMS) / 8000) * 5,
}
FORMS = {
    "mfrac": "(({})/({}))",
    "msup": "({})^({})",
    **dict.fromkeys(("msub", "munder"), "{}_({})"),
    **dict.fromkeys(("munderover", "msubsup"), "{}_({})^({})"),
}


def typed(node):
    """With brackets around every operand, so that its place counts too."""
    if node.tag in FORMS:
        return FORMS[node.tag].format(*map(typed, node)).removesuffix("_()^()")  # a bare ∑
    inner = (node.text or "") + "".join(typed(each) + (each.tail or "") for each in node)
    inner = re.sub(r"\s", "", inner).replace("∣", "|")
    return {"msqrt": f"√({inner})", "sub": f"_({inner})"}.get(node.tag, inner)


def operands(node):
    return re.sub(r"[^\w.,%°−+×=<>≤≥≠]|_", "", typed(node))


@pytest.fixture(scope="module")
def kinds(tmp_path_factory):
    case = write_crossing(tmp_path_factory.mktemp("kinds") / "demo", calc=KINDS)
    return Site(case).page("risk"), read_back(exported(case, "--annexes", "none"))


@pytest.fixture(scope="module")
def narrow(tmp_path_factory):
    """On a page with 100 mm between its margins."""
    folder, template = tmp_path_factory.mktemp("narrow"), docx.Document()
    [page] = template.sections
    page.page_width, page.left_margin, page.right_margin = Mm(148), Mm(24), Mm(24)
    template.save(folder / "a5.docx")
    case = write_case(folder / "demo", "".join(f"long{n} = {t}\n" for n, t in enumerate(LONG)))
    return read_back(exported(case, "--template", folder / "a5.docx"))


def steps_of(document):
    """The lines of one step stand in one cell."""
    cells = (list(cell.iter("math")) for cell in document.iter("td"))
    return ["".join(map(typed, lines)) for lines in cells if lines]


def test_every_kind_of_formula_reads_back_as_on_the_site(kinds):
    page, document = kinds
    formulas = list(page.iter("math"))
    tags = {part.tag for each in formulas for part in each.iter()}
    assert tags >= {"mfrac", "msqrt", "msup", "msub", "munderover", "mtable", "mtext", "sub", "a"}
    read = {*steps_of(document), *map(typed, document.iter("math"))}
    assert [text for text in map(typed, formulas) if text not in read] == []


@pytest.mark.parametrize(("number", "value"), list(enumerate(LONG.values())))
def test_a_formula_that_is_broken_into_lines_keeps_its_value(narrow, number, value):
    text = next(step for step in steps_of(narrow) if step.startswith(f"long{number}="))
    python = text.partition("=")[2].translate({0xD7: "*", 0x2212: "-", 0x221A: "sqrt", 0x5E: "**"})
    assert eval(python, {"sqrt": math.sqrt}) == approx(value)


def test_no_line_of_a_formula_is_wider_than_the_page(narrow):
    # A term with its sign is 50 pt wide in 12 pt Times, and a step has 207 pt.
    counts = [len(re.findall(r"10\d\d\.25", typed(line))) for line in narrow.iter("math")]
    assert sum(counts) >= len(LONG) * len(TERMS)
    assert max(counts) <= 4


def lost_operands(case, site):
    read = "".join(map(operands, read_back(exported(case)).iter("math")))
    pages = (site.folder / "cases" / case.name).rglob("*.html")
    keys = (page.relative_to(site.folder / "cases" / case.name).with_suffix("") for page in pages)
    shown = {operands(each) for key in keys for each in site.page(key, case.name).iter("math")}
    assert len(shown) > 30
    return sorted(text for text in shown if text not in read)


def test_no_operand_of_a_worked_case_is_lost(tmp_path):
    case = shutil.copytree(CASES / "derailment-detector", tmp_path / "derailment-detector")
    assert lost_operands(case, Site(case)) == []
