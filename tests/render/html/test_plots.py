"""Points are read back from the SVG through its own tick labels, as a reader would."""

import math
import re

import pytest
from support import Report, Site, approx, check, poppler, run, text_of, write_case, write_crossing

RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def fence(*plots):
    return "".join(f"```safetycase\n{{show: plot, {each}}}\n```\n\n" for each in plots)


def tick(label):
    return float(re.sub(r"^10(?=[⁻⁰¹²³⁴-⁹])", "1e", label).replace("×10", "e").translate(RAISED))


def points(path):
    strokes = path.get("d").split("M")[1:]
    return [[tuple(map(float, point.split())) for point in each.split("L")] for each in strokes]


class Read:
    def __init__(self, figure):
        self.svg, self.caption = figure.find(".//svg"), text_of(figure.find("p"))
        texts, paths = self.svg.findall("text"), self.svg.findall("path")
        across = [t for t in texts if t.get("text-anchor") == "middle"]
        up = [t for t in texts if t.get("text-anchor") == "end"]
        self.x = self._scale([(float(t.get("x")), t.text) for t in across[:-1]], across[-1].text)
        self.y = self._scale([(float(t.get("y")) - 4, t.text) for t in up], texts[0].text)
        self.curves = [
            [[(self.x(x), self.y(y)) for x, y in stroke] for stroke in points(path)]
            for path in paths
            if path.get("stroke-width") == "2"
        ]
        self.limits = [self._sides(p)[0] for p in paths if p.get("stroke-dasharray") == "3 3"]
        self.shade = next((self._sides(p) for p in paths if p.get("fill-opacity")), None)

    def _sides(self, path):
        left, _, width = map(float, re.findall(r"[-\d.]+", path.get("d"))[:3])
        return self.x(left), self.x(left + width)

    @staticmethod
    def _scale(ticks, title):
        there, back = (math.log, math.exp) if "logarithmic" in title else (float, float)
        (a, low), (b, high) = ((at, there(tick(text))) for at, text in (ticks[0], ticks[-1]))
        return lambda at: back(low + (high - low) * (at - a) / (b - a))


def plots(site, page):
    return [Read(figure) for figure in site.page(page).find_class("sc-curves")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    calc = """
        pole = 1 h / (D - 5.1 h) + sqrt(20 - D / 1 h)
        tiny = 1 - (1 - HR * 1e-12 h)^2
    """
    text = fence(
        "y: [THR, HR_design], x: D, range: [1 h, 2 d]",
        "y: SIL, x: D, range: [0.1 h, 1000 h]",
        "y: pole, x: D, range: [0 h, 25 h]",
        "y: tiny, x: HR, range: [1e-9/h, 1e-5/h]",
    )
    return write_crossing(tmp_path_factory.mktemp("plots") / "demo", calc=calc, text=text)


@pytest.fixture(scope="module")
def site(folder):
    return Site(folder)


def thr(hours):
    return 1e-6 / (1000 * hours * 0.00155)


def test_the_curves_and_marks_lie_where_the_formula_puts_them(site):
    for plot, at in ((plots(site, "risk")[0], 0), (plots(site, "items/SAR-1")[0], 1)):
        (falling,), (level,) = plot.curves[at], plot.curves[1 - at]
        assert len(falling) > 30
        assert [y for _, y in falling] == [approx(thr(x), 0.01) for x, _ in falling]
        assert [y for _, y in level] == [approx(4e-8, 0.01)] * 2
        assert plot.limits == [approx(12, 0.01)]
        assert plot.shade[1] == approx(16.129, 0.01)
        assert "⚠" not in plot.caption


def test_the_alternative_text_gives_the_course_and_the_marks(site):
    told = plots(site, "risk")[0].svg.get("aria-label").replace("\xa0", " ")
    assert "THR goes from about 6.45 × 10⁻⁷/h at 1 h to about 1.34 × 10⁻⁸/h at 48 h" in told
    assert "D = 10 h. Limit of SAR-1: D ≤ 12 h. Margin: all checks hold for D ≤ 16.129 h" in told


def test_a_line_breaks_at_a_jump_a_pole_and_the_end_of_a_domain(site):
    _, levels, pole, _ = plots(site, "risk")
    assert [{round(y, 1) for _, y in stroke} for stroke in levels.curves[0]] == [{1}, {2}, {3}, {4}]
    ends = [stroke[-1][0] for stroke in levels.curves[0][:3]]
    assert ends == [approx(0.64516 * 10**n, 0.01) for n in range(3)]
    assert [stroke[-1][0] for stroke in pole.curves[0]] == [approx(5.1, 0.01), approx(20, 0.01)]
    assert "A line breaks" in pole.caption


def test_digits_that_floats_lose_are_not_drawn_as_zero(site):
    (stroke,) = plots(site, "risk")[3].curves[0]
    assert [y for _, y in stroke] == [approx(2e-12 * x, 0.02) for x, _ in stroke]


def test_the_pdf_has_the_plots(folder, tmp_path):
    assert run("export", folder, "--format", "pdf", "--out", tmp_path / "a.pdf").exit_code == 0
    assert "Limit of SAR-1" in poppler("pdftotext", tmp_path / "a.pdf", "-").decode()


def test_rules_in_celsius_without_a_check_and_without_a_proof(tmp_path):
    yaml = """
        parameters:
          T: {value: -10 °C, source: S}
          rise: {value: 30 K, source: S}
          n: {value: 2, source: S}
          p: {value: 2, source: S}
        rules:
          R-1: {title: A, receiver: O, requires: [T <= 35 °C, rise <= 35 K]}
          R-2: {title: B, receiver: O, requires: n <= 3}
          R-3: {title: C, receiver: O, requires: p <= 3}
    """
    calc = "check T + rise <= 70 °C\nunknown x\ny = solve(x^2 + x <= p + 1, x)\ncheck y <= 9"
    site = Site(write_case(tmp_path / "demo", calc, yaml))
    (warmth, _), (unused,) = plots(site, "items/R-1"), plots(site, "items/R-2")
    assert (warmth.limits, warmth.shade[1]) == ([approx(35, 0.01)], approx(40, 0.01))
    assert all(abs(y - x - 30) < 0.3 for x, y in warmth.curves[0][0])
    assert "R-3 is not shown to protect the checks" in plots(site, "items/R-3")[0].caption
    assert (unused.limits, unused.shade) == ([approx(3, 0.01)], None)


def test_faults_are_found_by_check(tmp_path):
    faults = {
        "y: THR": "missing-field",
        "y: THRR, x: D": "undefined-name",
        "y: [THR, D], x: D": "unit-mismatch",
        "y: THR, x: HR_design": "bad-value",
        "y: accidents.C, x: D": "bad-value",
        "y: IRF, x: D": "unknown-has-no-value",
        "y: IRF, x: HR": "missing-field",
        "y: THR, x: D, range: [1, 2]": "unit-mismatch",
        "y: THR, x: D, range: [2 h, 1 h]": "bad-value",
        "y: THR, x: D, range: 2 h": "bad-value",
        "y: THR, x: D, columns: [a]": "unknown-field",
    }
    text = fence(*faults) + "```safetycase\n{show: hazards, x: D}\n```\n"
    assert Report(write_crossing(tmp_path, text=text)).codes() == [
        *faults.values(),
        "unknown-field",
    ]


def test_a_table_named_plot_wins(tmp_path):
    yaml = "tables: {plot: [{name: a, b: 1}]}"
    assert check(tmp_path, yaml=yaml, text="```safetycase\nshow: plot\n```\n").codes() == []


def test_a_whole_number_has_dots_and_a_branch_a_break(tmp_path):
    calc = "n = 6\npairs = binomial(n, 2)\nv = 9 km/h\nwarning = if(v > 120 km/h, 30 s, 20 s)"
    text = fence("y: pairs, x: n, range: [4, 8]", "y: warning, x: v, range: [0 km/h, 200 km/h]")
    counted, stepped = plots(Site(write_case(tmp_path / "demo", calc, text=text)), "risk")
    dots = [(float(c.get("cx")), float(c.get("cy"))) for c in counted.svg.findall("circle")]
    found = {(round(counted.x(x)), round(counted.y(y))) for x, y in dots}
    assert (found, counted.curves) == ({(n, math.comb(n, 2)) for n in range(4, 9)}, [])
    assert [stroke[-1][0] for stroke in stepped.curves[0]] == [approx(120, 0.01), approx(200, 0.01)]
