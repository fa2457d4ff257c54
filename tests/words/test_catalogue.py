"""Every word that a reader sees is in the catalogue. A language that marks its words shows it."""

import re
import shutil

import pytest
from reqif_files import reqif
from support import CASES, HEAD, REPOSITORY, write, write_case
from words.pseudo import unmarked

from safetycase.render.document import cover
from safetycase.render.html.pages import overview
from safetycase.words import gathering

DOCS = REPOSITORY / "docs"
EXAMPLES = [
    *sorted(DOCS.glob("methods/*.md")),
    DOCS / "rules.md",
    DOCS / "language.md",
    DOCS / "tables.md",
]
GAPS = """\
parameters:
  p: {value: 2, assumption: A-1}
  q: 2
  TIR: 1e-6/year
  D: {value: 10 h, assumption: A-2}
hazards:
  H-1: {status: controlled, thr: 1e-6 / D, rate: 1e-9/h}
  H-2: {status: open, thr: TIR / 100}
  H-3: {status: closed}
  H-4: {status: controlled, thr: TIR / 100, principle: code-of-practice}
  H-5: {status: cancelled, justification: x, origin: x, causes: [x, "[[D]]"], consequences: x}
  H-6: {parent: H-5, journal: [{date: 2026-03-02, by: x, entry: x}], extra: {x: "[[D]] [[zz]]"}}
  H-7: {status: closed, principle: broadly-acceptable, justification: x}
actions: {AC-1: {hazards: H-7, owner: x, due: 2027-01-31}}
functions:
  F-1: {hazards: [H-1], tffr: 1e-5/h}
measures: {M-1: {hazards: [H-1]}, M-2: x}
assumptions: {A-1: x, A-2: x, A-3: x}
rules:
  R-1: {requires: p <= 3, assumptions: [A-1]}
  R-2: {requires: q >= 1}
  R-3: {requires: D <= 200 h, assumptions: [A-2]}
  R-4: {phase: x, accepted_by: x}
evidence: {E-1: x}
comments:
  C-1: {title: x, about: [H-1, y, p, risk.md], by: x, category: major}
  C-2: {text: x, about: A-1, status: closed}
  C-3: {about: index.md, category: question, status: closed, response: x}
"""
ARGUMENT = """\
arguments:
  main:
    elements:
      G1: {supportedBy: [S1, G2, Sn1], inContextOf: [C1, A1, J1], defeatedRelation: G2}
      S1: {for_each: hazards, supportedBy: Sn1}
      G2: {defeated: true}
      Sn1: {shows: [F-1, M-1, A-1, R-1, R-4, E-1], holds: q <= 8}
      CG1: {challenges: [S1, G1 -> Sn1], supportedBy: CSn1}
      CSn1: x
      C1: x
      C2: x
      A1: x
      J1: x
"""
UNPROVED = "unknown x\ny = solve(x^2 + x <= p + 1, x)\ncheck y <= 9\ncheck q <= 9"


def test_the_catalogue_is_that_of_the_source():
    """To mend it: python -m safetycase.words.gathering"""
    assert gathering.CATALOGUE.read_bytes() == gathering.catalogue()


def write_examples(cases):
    for page in EXAMPLES:
        text = page.read_text(encoding="utf-8")
        calc, sections, model = (
            "".join(re.findall(rf"```{kind}\n(.*?)```", text, re.DOTALL))
            for kind in ("calc", "yaml", "xml")
        )
        head, files = HEAD.replace("demo", page.stem), {"model.xml": model} if model else {}
        sections += "# Slight, Severe: the example's own classes, as headings show them\n"
        sections += "# pk: p^k, as the text of a PDF has it\n"
        write_case(cases / page.stem, calc, sections, files=files, head=head)


def write_gaps(cases):
    plot = "```safetycase\n{show: plot, y: [H-1.thr, H-1.rate], x: D, range: [0 h, 1 d]}\n```\n"
    write_case(cases / "demo", UNPROVED, GAPS, plot)
    content = reqif({"M-9": {"ReqIF.ChapterName": "x"}}, [("q", "x", "q")], {"x": ["M-9", "q"]})
    write(cases / "demo", {"x.reqif": content, "x.yaml": "measures: {file: x.reqif}"})
    log = "ID,zz,THR 2\nH-8,x zz,1e-9\nzz x,,\nH-x,,\nH-9,x,1e-8\n"
    write(cases / "demo", {"zz.csv": log, "zz.yaml": "hazards: {file: zz.csv}"})
    log = "ID,Hazard,Status,zz\nH-18,zz,zz,#N/A\n,,closed,x\n,,,#N/A\n"
    mapping = "hazards: {file: z.csv, continued: join, values: {status: {zz: undecided}}}"
    write(cases / "demo", {"z.csv": log, "z.yaml": mapping})


def write_requirements(cases):
    yaml = """\
    hazards: {H-1: {status: closed}, H-2: x}
    requirements: {Q-1: {hazards: H-1, evidence: E-1}, Q-2: {parent: Q-1}, Q-3: x, Q-4: x}
    tests: {T-1: {requirements: Q-2}, T-2: {requirements: Q-3, result: failed}}
    test_runs: {U-1: {file: u.xml, match: {Q-2: "*"}}}
    evidence: {E-1: x}
    """
    xml = '<testsuite name="x" errors="1"><testcase name="x" verifies="Q-9"/></testsuite>'
    write_case(cases / "demo", yaml=yaml, files={"u.xml": xml})


def write_low_demand(cases):
    yaml = """\
    parameters: {T: 8766 h}
    hazards: {H-1: {thr: 1e-6/h}}
    functions: {F-1: {hazards: H-1, pfd: 0.02}}
    fault_trees:
      p:
        top: g
        gates: {g: {and: [a, b]}}
        events: {a: {rate: 1e-6/h, test_interval: T}, b: {rate: 1e-6/h, test_interval: 8760 h}}
      q:
        top: g
        gates: {g: {or: [a, f]}}
        events: {a: {rate: 1e-6/h, test_interval: 9 h}, f: {frequency: 2/h}}
    """
    calc = "check p.probability <= 0.01\nx = q.rate\ny = pfd_1oo1(1e-6/h, 0, T, 0 h, 0 h)"
    write_case(cases / "demo", calc + "\nz = pfd_1oo1(1e-4/h, 0, T, 0 h, 0 h)", yaml)


def write_argument(cases):
    write_case(cases / "demo", UNPROVED, GAPS + ARGUMENT)


def write_related(cases):
    rules = (
        "{R-1: {requires: p <= 3}, R-2: {requires: [q <= 2, p + q <= 9]}, R-3: {requires: p <= 4}}"
    )
    theirs = f"hazards: {{H-1: x}}\ncomments: {{C-1: {{about: H-1}}}}\nrules: {rules}"
    write_case(cases / "x", "p = 1\nq = 1\ny = p * q", theirs, head=HEAD.replace("demo", "x"))
    ours = """\
    related:
      x:
        version: "1.10"
        set: {p: p}
        rules: {R-1: {carried_forward: R-1}, R-2: {not_applicable: zz}, R-3: {fulfilled: E-1}}
      zz: {version: x, document: E-1, rules: {X-1: {title: x, carried_forward: R-1}}}
    rules: {R-1: x}
    evidence: {E-1: x}
    """
    write_case(cases / "demo", "p = 2\nq = 3\ny = x:y", ours)
    sites = """\
    related: {x: {version: "1.10", set: {p: zz.p, q: 0}}}
    tables: {zz: [{name: x, p: 1}, {name: y, p: 2}]}
    """
    write_case(cases / "zz", "y = max(x:y)", sites, head=HEAD.replace("demo", "zz"))


def write_document(cases):
    yaml = """
    document: {number: x, organisation: x, classification: x, logo: x.svg}
    references: {R-1: {title: x, author: x, number: x, version: x, date: x, file: x.svg}}
    glossary: {y: x}
    """
    text = "## x {#sec-x}\n\n![x](x.svg){#fig-x}\n\n[[#sec-x]] [[#fig-x]] [[R-1]] [[#eq-x]] y"
    files = {"x.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'}
    write_case(cases / "demo", "x = 1", yaml, f"Equation: {{#eq-x}}\n\n{text}", files)


def write_draft(cases):
    """A case with reviews and releases, changed since."""
    header = shutil.copytree(CASES / "ssc-train-protection", cases / "ssc") / "case.yaml"
    text = header.read_text(encoding="utf-8")
    assert "value: 50 km/h" in text
    write(header.parent, {"case.yaml": text.replace("value: 50 km/h", "value: 45 km/h")})


@pytest.mark.parametrize(
    "write_cases",
    [
        write_examples,
        write_gaps,
        write_requirements,
        write_low_demand,
        write_argument,
        write_related,
        write_document,
        write_draft,
    ],
)
def test_no_word_is_outside_the_catalogue(tmp_path, write_cases):
    write_cases(tmp_path / "cases")
    # Word is set from the PDF's pages, so these cases are enough for what it adds.
    word = ["docx"] * (write_cases in (write_low_demand, write_document))
    assert unmarked(tmp_path / "cases", tmp_path / "out", ("xlsx", "pdf", *word)) == {}


def test_a_word_that_only_word_shows_is_found(tmp_path, monkeypatch):
    monkeypatch.setattr(cover, "CONTENTS", "Unlisted words")
    write_document(tmp_path / "cases")
    found = unmarked(tmp_path / "cases", tmp_path / "out", ["docx"])
    assert found == {"Unlisted words": {"docx/demo.docx"}}


def test_a_word_outside_the_catalogue_is_found(tmp_path, monkeypatch):
    monkeypatch.setattr(overview, "say", lambda sentence, **values: sentence.format(**values))
    write_gaps(tmp_path / "cases")
    assert "Gaps and other warnings" in unmarked(tmp_path / "cases", tmp_path / "out")
