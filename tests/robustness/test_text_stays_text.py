"""Whatever is typed into a field is shown as text, on every page and in the search index."""

import json
import re
import typing
from html import escape as html_text
from xml.sax.saxutils import quoteattr

import pytest
from lxml import html
from pydantic import BaseModel
from reqif_files import reqif
from support import Site, text_of, write, write_case

from safetycase.model.header import Header
from safetycase.model.sections import BY_METHOD, SECTIONS
from safetycase.model.text import Text

TAGS = "\"'><zz-tag zz-attr=1></title></script></svg></math>"
TAGS += "<script>zz()</script>\" zz-attr=\"' zz-attr='"
NASTY = (
    f"{TAGS} &lt;zz-tag&gt; {{{{ 6007*7 }}}} {{% zz %}} [x](javascript:zz()) <javascript:zz()>"
    ' ![x](javascript:zz()) {: zz-attr=1} #read("zz") $zz$ \\1 \\g<0> {0} %s href="site:'
)
ID = "\"'><zz-tag zz-attr=1>{{6007*7}}"
H, F, M, A, R, E = (f"{letter}{ID}" for letter in "HFMARE")
CHOICE = {"because": NASTY, "assumption": A}
ABOUT = {"title": NASTY, "description": NASTY}
ITEM = {**ABOUT, "extra": {NASTY: NASTY, "list": [NASTY, f"[[{R}]] {NASTY}"]}}
JOURNAL = [{"date": "2026-03-02", "by": NASTY, "entry": NASTY}]
HEADER = {
    "format": 1,
    "id": "demo",
    "version": "1",
    **ABOUT,
    **dict.fromkeys(["conclusion", "status", "authors", "changes"], NASTY),
    "approvals": [{"role": NASTY, "name": NASTY}],
    "units": ["train", "detector"],
}
CITED = {"title": NASTY, "source": NASTY, "assumption": A}
SOURCED = {"description": NASTY, "source": NASTY, "assumption": A}
HEADER["document"] = dict.fromkeys(["number", "organisation", "classification"], NASTY)
CONTENT = {
    "references": {
        f"D{ID}": dict.fromkeys(["title", "author", "number", "version", "date", "url"], NASTY)
    },
    "glossary": {NASTY: NASTY, "Text": {"meaning": NASTY}},
    "parameters": {
        "D": {
            "value": "10 h",
            **SOURCED,
            "distribution": {"type": "uniform", "min": "8 h", "max": "11 h", "source": NASTY},
        }
    },
    "tables": {
        "inline": {"rows": [{"name": NASTY, "C": "1e-8/h", NASTY: NASTY}], **SOURCED},
        "saved": {"file": "<zz-tag zz-attr=1>.csv"},
        "with_row_choices": {
            "file": "rows.csv",
            "read_rows": [NASTY],
            "skip_rows": [f"left {NASTY}"],
        },
    },
    "related": {
        "other": {
            "version": "1",
            "set": {"t": "D"},
            "rules": {R: {"fulfilled": M, "justification": NASTY}},
        },
        f"paper{ID}": {
            "version": NASTY,
            "document": E,
            "rules": {
                R: {"title": NASTY, "not_applicable": NASTY},
                NASTY: {"title": NASTY, "carried_forward": R},
            },
        },
    },
    "hazards": {
        H: {
            **ITEM,
            **dict.fromkeys(["owner", "reference", "accepted_by", "justification"], NASTY),
            **dict.fromkeys(["origin", "consequences"], NASTY),
            "causes": [NASTY, NASTY],
            "journal": JOURNAL,
            "thr": "THR",
            "rate": "1e-9/h",
            "assumptions": A,
            "evidence": E,
        }
    },
    "functions": {
        "F-9": {"title": NASTY, "pfd": "0.02"},
        F: {**ITEM, "hazards": H, "subsystem": NASTY, "justification": NASTY},
    },
    "measures": {M: {**ITEM, "hazards": H, "evidence": E, "status": NASTY}},
    "actions": {f"AC{ID}": {**ITEM, "hazards": H, "owner": NASTY, "journal": JOURNAL}},
    "assumptions": {A: {**ITEM, "justification": NASTY, "evidence": E}},
    "rules": {
        R: {
            **ITEM,
            **dict.fromkeys(["receiver", "phase", "accepted_by"], NASTY),
            "verification": NASTY,
            "justification": NASTY,
            "assumptions": A,
            "requires": f"D <= 12 h # {NASTY}",
        }
    },
    "evidence": {
        E: {**ITEM, "file": "<zz-tag zz-attr=1>.csv", "reference": NASTY},
        "EV-2": {"url": "https://example.invalid/\"'><zz-tag/zz-attr=1>"},
    },
    "requirements": {f"Q{ID}": {**ITEM, "hazards": H, "evidence": E}, "Q-2": {"parent": f"Q{ID}"}},
    "tests": {f"T{ID}": {**ITEM, "requirements": f"Q{ID}", "result": "passed"}},
    "test_runs": {f"U{ID}": {**ITEM, "file": "run.xml", "property": NASTY, "match": {"Q-2": "*"}}},
    "comments": {
        f"C{ID}": {
            **ITEM,
            **dict.fromkeys(["text", "by", "response"], NASTY),
            "about": [H, "THR", "D", "bp", "front.md"],
        }
    },
    "kinds": {"ports": {"label": NASTY, "title": NASTY, "fields": "plug", "links": "hazards"}},
    "ports": {f"P{ID}": {**ITEM, "plug": NASTY, "hazards": H}, "P-2": {}},
    "calibrations": {"rsm.human": {"by": NASTY, "rows": [{"value": 2, "label": NASTY}]}},
    "assessments": {
        "bp": {
            "method": "bp-risk",
            **ABOUT,
            "hazards": H,
            "scores": {letter: {"value": 3, **CHOICE} for letter in "BMTVA"},
        },
        "ranked": {
            "method": "irpn",
            **ABOUT,
            "scores": {letter: {"value": 3, **CHOICE} for letter in "EVTOD"},
            "reference": {"value": 30, **CHOICE},
        },
        "scored": {
            "method": "rsm",
            **ABOUT,
            "severity": {"value": "D", **CHOICE},
            "barriers": {"lookout": {"type": "human", "value": 2, "title": NASTY, **CHOICE}},
        },
    },
    "conversions": {
        "wayside": {
            **ABOUT,
            "thr": "1e-4/h/train",
            "track": {"value": "short distance 90", **CHOICE},
            "spacing": {"value": "2.5 km/detector", **CHOICE},
        }
    },
    "risk_matrices": {
        "risks": {
            **ABOUT,
            "ratings": {
                H: {"before": {"frequency": "improbable", "severity": "marginal"}, "because": NASTY}
            },
        }
    },
    "fault_trees": {
        "trip": {
            "top": "g",
            "gates": {"g": {"and": [f"f{ID}", f"t{ID}"]}},
            "events": {
                f"f{ID}": {"title": NASTY, "source": NASTY, "frequency": "1/year"},
                f"t{ID}": {"source": NASTY, "rate": "1e-6/h", "test_interval": "1 year"},
            },
        },
        "controller": {
            **ABOUT,
            **SOURCED,
            "top": f"G{ID}",
            "gates": {f"G{ID}": {"title": NASTY, "and": [f"a{ID}", "b"]}},
            "events": {
                name: {"title": NASTY, "source": NASTY, "rate": "1e-4/h", "down_time": "1 h"}
                for name in (f"a{ID}", "b")
            },
            "common_causes": {
                f"c{ID}": {"title": NASTY, "members": [f"a{ID}", "b"], "beta": "2 %"}
            },
        },
    },
    "event_trees": {
        "sequences": {
            **ABOUT,
            **SOURCED,
            "initiating_event": NASTY,
            "barriers": {"seen": {"title": NASTY, "branches": {ID: "0.1", "no": "0.9"}}},
            "outcomes": {f"o{ID}": {"seen": ID, NASTY: NASTY}, "none": {"seen": "no"}},
        }
    },
    "markov_models": {
        "chain": {
            **ABOUT,
            **SOURCED,
            "states": {ID: NASTY, "bad": {"title": NASTY, "down": True}},
            "start": ID,
            "transitions": [
                {"from": ID, "to": "bad", "rate": "1e-6/h", **CITED},
                {"from": "bad", "to": ID, "rate": "1/h"},
            ],
            "time": "1 h",
            "proof_test": {"interval": "1 h", "restores": {"bad": ID}, **CITED},
        }
    },
    "allocations": {
        "shares": {
            **ABOUT,
            "thr": "THR",
            "or": {"one": {"title": NASTY, "function": F, "weight": 1, **CHOICE}},
        }
    },
    "arguments": {
        "why": {
            **ABOUT,
            "elements": {
                f"G{ID}": {"text": NASTY, "for_each": "hazards", "supportedBy": f"Sn{ID}"},
                "G2": {"inContextOf": f"C{ID}", "defeatedRelation": f"C{ID}"},
                f"C{ID}": NASTY,
                f"Sn{ID}": {"text": NASTY, "shows": H, "holds": f"D <= 13 h # {NASTY}"},
                "CG1": {"challenges": f"G{ID}", "url": "javascript:zz()", "extra": ITEM["extra"]},
                "CG2": {"challenges": "CG1", "url": f"https://example.invalid/{TAGS}"},
            },
        }
    },
    "fmeas": {
        "lamps": {
            **ABOUT,
            "ranking": "rpn",
            "modes": {
                f"FM{ID}": {
                    **dict.fromkeys(["title", "cause", "effect", "because"], NASTY),
                    **dict.fromkeys("SOD", 2),
                    "hazards": H,
                }
            },
        }
    },
}
# Fields that hold a value, a link or a fixed word, and so refuse free text.
NOT_FREE = """
    format id version year units decimal pages date value assumption assumptions hazards functions
    measures evidence thr rate tffr min mode max mean sd median error_factor shape scale alpha beta
    sheet header columns alias carried_forward method per S O D table limit frequency severity
    due parent
    file top nodes time mission_time at_least probability down_time share budget factor achieved
    sha256 parent requirements logo language words
    """
QUOTED = '"' + NASTY.replace("\\", "\\\\").replace('"', '\\"') + '"'
CALC = f"""
THR = 1e-6 / D   # {NASTY}
levels = sil(inline.C)
rates = saved.C * 1/h
own(x) = if(inline.name == {json.dumps(NASTY)}, x[{json.dumps(NASTY)}], 0/h)   # {NASTY}
picked = sum(own(inline.C) where inline.name == {json.dumps(NASTY)})
chosen = sum(2 * inline.C where inline.name == {QUOTED}) + inline.C[{QUOTED}]
check inline.C <= THR   # {NASTY}
stated THR = 2e-7/h because {json.dumps(NASTY)}
"""
PAGES = {
    "front.md": f"---\ntitle: {json.dumps(NASTY)}\ndescription: {json.dumps(NASTY)}\n---\nText\n",
    "heading.md": f"# {TAGS} [x](javascript:zz())\n\nText\n",
    "spelt.md": "#&lt;/title&gt;&lt;zz-tag&gt;\n",
    "underlined.md": f"{TAGS}\n===\n\nText\n",
    "linked.md": f"# About [[{H}]]\n\n## Of [[{A}]]\n\n![ [[{H}]] ](a.png) [[{H}]] [[bp]]\n",
    '<zz-tag zz-attr=1>/"><zz-tag zz-attr=1>.md': "No heading\n",
    "labelled.md": f"# {TAGS} {{#sec-a}}\n\n![x](a.png){{#fig-a}}\n\n[[#sec-a]] [[D{ID}]]\n",
    "a.png": b"",
    "run.xml": f"""<testsuite name={quoteattr(NASTY)} errors="2"><testcase name={quoteattr(NASTY)}>
        <property name={quoteattr(NASTY)} value={quoteattr(NASTY)}/></testcase></testsuite>""",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    cases = tmp_path_factory.mktemp("project") / "cases"
    other = {**HEADER, "id": "other", "rules": {R: {**ITEM, "receiver": NASTY}}}
    other["hazards"] = {H: ITEM}
    other["parameters"] = {"t": {"value": "1 h", "description": NASTY, "source": NASTY}}
    write(cases / "other", {"case.yaml": json.dumps(other, indent=1)})
    quoted = '"' + NASTY.replace('"', '""') + '"'
    files = {"<zz-tag zz-attr=1>.csv": f"name,C,{quoted}\n{quoted},1e-9,{quoted}\n", **PAGES}
    files["rows.csv"] = f'name,C\n{quoted},1e-9\n"left {quoted[1:]},2e-9\n'
    texts = {"ReqIF.Name": NASTY, "ReqIF.Text": ("XHTML", html_text(NASTY)), NASTY: NASTY}
    files["x.reqif"] = reqif({"from-reqif": texts}, [("from-reqif", html_text(NASTY), "far")])
    files["more.yaml"] = "ports: {file: x.reqif}"
    head = json.dumps(HEADER | CONTENT, indent=1)
    return Site(write_case(cases / "demo", CALC, head=head, files=files), out=cases.parent / "out")


def made_by_user(source):
    for element in html.fromstring(source).iter("*"):
        if "zz-" in element.tag or (element.tag == "script" and "zz(" in (element.text or "")):
            yield element.tag
        for name, value in element.items():
            is_address = name.endswith(("href", "src"))
            if "zz-" in name or (is_address and re.match(r"\s*javascript:", value, re.IGNORECASE)):
                yield f"{element.tag} {name}"


def test_no_page_has_markup_of_the_users_making(site):
    pages = {p: p.read_text(encoding="utf-8") for p in site.folder.rglob("*.html")}
    assert len(pages) > 30
    found = {path.name: made for path, text in pages.items() if (made := set(made_by_user(text)))}
    assert found == {}
    assert [path.name for path, text in pages.items() if str(6007 * 7) + " {%" in text] == []


def test_nor_has_the_search_index(site):
    index = json.loads((site.folder / "search/search_index.json").read_text(encoding="utf-8"))
    entries = {doc["location"]: f"<div>{doc['title']} {doc['text']}</div>" for doc in index["docs"]}
    assert any("zz-tag" in entry for entry in entries.values())
    assert [location for location, entry in entries.items() if any(made_by_user(entry))] == []


def test_the_text_is_shown_as_typed(site):
    assert NASTY in site.text("registers/hazards")
    assert NASTY in site.text("risk")
    for key, title in (("front", NASTY), ("underlined", TAGS), ("labelled", TAGS)):
        number, _, shown = text_of(site.page(key).find(".//h1")).partition(" ")
        assert (number.isdecimal(), shown) == (True, title)


def test_front_matter_names_no_template(folder):
    front = "---\ntemplate: ../../secret.html\n---\n# Odd\n\nText\n"
    assert "Text" in Site(write_case(folder, files={"odd.md": front})).text("odd")


def text_fields(annotation, within=()):
    if annotation in within:
        return
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            if Text in (field.annotation, *typing.get_args(field.annotation)):
                yield field.alias or name
            yield from text_fields(field.annotation, (*within, annotation))
    for argument in typing.get_args(annotation):
        yield from text_fields(argument, within)


@pytest.mark.parametrize("section", ["header", *SECTIONS])
def test_the_case_fills_every_text_field(section):
    """A new section or field fails here until the case above holds it."""
    kinds = [SECTIONS.get(section, Header), *BY_METHOD.get(section, {}).values()]
    given = json.dumps(HEADER if section == "header" else CONTENT[section])
    fields = {name for kind in kinds for name in text_fields(kind)} - set(NOT_FREE.split())
    assert {name for name in fields if f'"{name}":' not in given} == set()
