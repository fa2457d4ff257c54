import csv
import io
import json

import pytest
from lxml import etree
from support import HEAD, Report, Site, explain, poppler, run, write, write_case

import safetycase
from safetycase.model.measure_status import says_given_up, says_implemented

FORMAT_2 = HEAD.replace("format: 1", "format: 2")
CLOSED = "status: closed, principle: code-of-practice, reference: EN 50159"
CANCELLED = "status: cancelled, justification: There is no tunnel"
SLIGHT = "status: closed, principle: broadly-acceptable, justification: Nobody is harmed"
RECORD = """\
parameters: {D: {value: 10 h, source: Contract}}
hazards:
  H-0: Not protected
  H-1:
    title: No warning
    parent: H-0
    origin: HAZOP, see [[EV-1]]
    causes: [Train not detected, "Lamps dark for [[D]]"]
    consequences: Collision; injury
    journal:
      - {date: 2 March 2026, by: Safety manager (deputy), entry: "Opened: see [[AC-1]]"}
      - {date: 2026-04-14, entry: "Due on\\n2027-01-31 (firm): no later\\n\\n- a\\n  - b"}
    extra: {Remark: "Within *[[D]]*", Tags: [a, "[[H-0]]"]}
actions:
  AC-1: {title: Survey, hazards: H-1, owner: Installer, due: 31.01.2027}
rules:
  R-1: {hazards: H-1, receiver: Maintainer, phase: Operation, accepted_by: Head of maintenance}
evidence: {EV-1: {reference: HZ-7}}
"""


def report(folder, yaml, files=None, head=FORMAT_2):
    return Report(write_case(folder, yaml=yaml, files=files, head=head), "--strict")


def hazards(*fields):
    return "hazards:\n" + "".join(f"  H-{n}: {{{each}}}\n" for n, each in enumerate(fields, 1))


def measures(*statuses):
    rows = (f"  M-{n}: {{hazards: H-1, status: '{s}'}}\n" for n, s in enumerate(statuses, 1))
    return "measures:\n" + "".join(rows)


def rated(frequency, severity):
    rating = f"before: {{frequency: {frequency}, severity: {severity}}}, because: x"
    return f"risk_matrices: {{risks: {{ratings: {{H-1: {{{rating}}}}}}}}}\n"


def exported(folder, form, name):
    out = folder.with_name("out")
    result = run("export", folder, "--format", form, "--out", out)
    assert result.exit_code == 0, result.output
    return next(out.rglob(f"*{name}.{form}"))


ACTION = "actions: {AC-1: {hazards: H-1}}\n"
FAILED = "requirements: {SR-1: {hazards: H-1}}\ntests: {T-1: {requirements: SR-1, result: failed}}"


@pytest.mark.parametrize(
    ("yaml", "codes"),
    [
        (hazards(CLOSED) + ACTION, ["action-open"]),
        (hazards(CLOSED.replace("closed", "controlled")) + ACTION, ["action-open"]),
        (hazards(CANCELLED) + ACTION, ["action-open"]),
        (hazards(SLIGHT) + ACTION, ["action-open"]),
        (hazards(CLOSED) + measures("not implemented", "verified"), ["measure-not-implemented"]),
        (hazards(CLOSED) + measures("geplant"), ["measure-not-implemented"]),
        (hazards(CLOSED) + measures(""), ["measure-not-implemented"]),
        (hazards(CLOSED, "parent: H-1"), ["child-open"]),
        (hazards(CANCELLED, "parent: H-1"), ["child-open"]),
        (hazards(CLOSED, f"{CLOSED}, parent: H-1", "parent: H-2"), ["child-open"] * 2),
        (hazards(f"{CLOSED}, parent: H-2", CLOSED) + ACTION, ["action-open", "child-open"]),
        (hazards(SLIGHT) + rated("rare", "marginal"), ["not-broadly-acceptable"]),
        (hazards(f"{SLIGHT}, thr: 1e-9/h"), ["hazard-without-rate"]),
    ],
)
def test_what_keeps_a_hazard_open_is_a_gap(folder, yaml, codes):
    newer = report(folder, yaml)
    assert (newer.status, newer.codes(), newer.codes("warning")) == (1, [], codes)
    older = report(folder, yaml, head=HEAD)
    assert (older.status, older.codes("note")) == (0, codes)


@pytest.mark.parametrize(
    "yaml",
    [
        hazards(CANCELLED) + measures("planned"),
        hazards(SLIGHT) + rated("rare", "insignificant"),
        hazards("") + ACTION + measures("planned"),
        hazards(CLOSED) + "actions: {AC-1: {hazards: H-1, status: Closed, due: 1999-01-01}}",
        hazards(CLOSED) + measures("Umgesetzt", "rejected"),
        hazards(CLOSED, f"{CANCELLED}, parent: H-1", f"{CLOSED}, parent: H-1"),
        hazards("", f"{CLOSED}, parent: H-1"),
    ],
)
def test_what_does_not(folder, yaml):
    assert report(folder, yaml).findings == []


@pytest.mark.parametrize(
    ("yaml", "code"),
    [
        (hazards("status: cancelled"), "hazard-unjustified"),
        (hazards("status: cancelled, justification: TBD"), "hazard-unjustified"),
        (hazards("status: closed, principle: broadly acceptable"), "hazard-unjustified"),
        (hazards(f"{CANCELLED}, thr: 1e-9/h, rate: 1e-6/h"), "rate-exceeds-thr"),
        (hazards(f"{SLIGHT}, thr: 1e-9/h, rate: 1e-6/h"), "rate-exceeds-thr"),
        (hazards(CANCELLED) + rated("frequent", "critical"), "risk-intolerable"),
        (hazards("parent: H-2", f"{CLOSED}, parent: H-1"), "parent-cycle"),
        (hazards("parent: H-1"), "parent-cycle"),
        (hazards("parent: AC-1") + ACTION, "dead-link"),
        (hazards("origin: '[[X]]'"), "dead-reference"),
        (hazards("causes: [a, '[[X]]']"), "dead-reference"),
        (hazards("consequences: '[[X]]'"), "dead-reference"),
        (hazards("journal: [{date: 2026-03-02, entry: '[[X]]'}]"), "dead-reference"),
        (hazards("journal: [{date: 2026-02-30, entry: x}]"), "invalid-date"),
        (hazards("journal: [{date: 2026-02-03, entry: ''}]"), "missing-field"),
        (hazards("journal: [{entry: x}]"), "missing-field"),
        (hazards("journal: Opened"), "wrong-type"),
        ("actions: {AC-1: {due: 03/04/2027}}", "ambiguous-date"),
        ("actions: {AC-1: {status: nearly}}", "bad-value"),
    ],
)
def test_errors_in_both_formats(folder, yaml, code):
    assert report(folder, yaml).codes() == report(folder, yaml, head=HEAD).codes() == [code]


def test_cancelling_does_not_silence_a_failed_requirement(folder):
    assert "cancelled-while-failing" in report(folder, hazards(CANCELLED) + FAILED).codes("warning")


@pytest.mark.parametrize(
    ("status", "reading"),
    [
        *((s, "implemented") for s in ("Implemented.", "in-place", "Attuata", "ERLEDIGT")),
        ("fully implemented and verified", "implemented"),
        ("umgesetzt am 02.03.2026", "implemented"),
        ("Verified (2026-03-02)", "implemented"),
        *((s, "given up") for s in ("Rejected, so not implemented", "entfällt", "annullata")),
        *((s, "") for s in ("to be implemented", "partly implemented", "implemented?", "closed")),
        *((s, "given up") for s in ("Superseded by M-2", "withdrawn (too costly)", "won't do")),
        *((s, "") for s in ("open until the old relay is removed", "will not be ready by 2028")),
        *((s, "") for s in ("planned (replaces withdrawn M-3)", "not yet rejected", "rejected?")),
        ("not accepted yet", ""),
        *((s, "") for s in ("wird umgesetzt", "nicht verifiziert", "umgesetzt bis 31.01.2027")),
        *((s, "") for s in ("non ancora attuata", "not implemented", "done 50 %", "incomplete")),
        *((s, "") for s in ("implemented, not verified", "not rejected", "unverified", None)),
    ],
)
def test_the_status_of_a_measure(status, reading):
    found = says_implemented(status), says_given_up(status)
    assert found == (reading == "implemented", reading == "given up")


def test_a_planned_measure_fulfils_no_rule_of_a_related_case(tmp_path):
    rule = hazards("") + "rules: {R-1: {receiver: m, hazards: H-1}}"
    write_case(tmp_path / "product", yaml=rule, head=HEAD.replace("demo", "product"))
    yaml = "related: {product: {version: '1.10', rules: {R-1: {fulfilled: M-1}}}}\n"
    write_case(tmp_path / "site", yaml=yaml + "measures: {M-1: {status: planned}}", head=FORMAT_2)
    assert Report(tmp_path).codes("warning") == ["related-hazard-open", "measure-not-implemented"]


def test_spreadsheets_follow_the_same_rules(folder):
    files = {
        "h.csv": "ID,Status,Principle,Reference,Parent\nH-1,Closed,Code of practice,EN 1,\n"
        "H-2,,,,H-1\n",
        "a.csv": "ID;Aufgabe;Gefährdung;Status;Termin\nAC-1;Prüfen;H-1;;31.01.2027\n",
        "m.csv": "ID,Misura,Pericolo,Stato\nM-1,Barriera,H-1,da attuare\n",
    }
    yaml = "hazards: {file: h.csv}\nactions: {file: a.csv}\nmeasures: {file: m.csv}"
    found = report(folder, yaml, files)
    assert found.codes("warning") == ["action-open", "measure-not-implemented", "child-open"]
    assert found.case["items"]["AC-1"]["due"] == "2027-01-31"


def test_no_hazard_drops_from_view(folder):
    report(folder, hazards(CANCELLED, SLIGHT, "") + "actions: {AC-1: {hazards: H-3, title: Ask}}")
    text = Site(folder).text("registers/overview")
    assert "1 of 3 hazards open, 1 hazard cancelled, 1 hazard broadly acceptable, 1 action" in text
    assert all(each in text for each in ("There is no tunnel", "Nobody is harmed", "Ask"))


def test_a_misspelt_status_of_actions_lists_nothing_and_is_refused(folder):
    page = {"a.md": "```safetycase\nshow: actions\nwhere: {status: opne}\n```\n"}
    assert report(folder, hazards("") + ACTION, page).codes() == ["bad-value"]


def test_the_record_on_the_site_and_in_the_terminal(folder):
    assert report(folder, RECORD).findings == []
    site = Site(folder)
    rows = site.rows("items/H-1")
    for row in (["Parent", "H-0"], ["Origin", "HAZOP, see EV-1"], ["Remark", "Within *10 h*"]):
        assert row in rows
    assert ["2026-03-02", "Safety manager (deputy)", "Opened: see AC-1"] in rows
    assert "Lamps dark for 10 h" in site.text("items/H-1")
    assert ["Children", "H-1"] in site.rows("items/H-0")
    assert all("Mentioned inH-1" in site.text(f"items/{each}") for each in ("H-0", "AC-1", "EV-1"))
    assert {"Operation", "Head of maintenance"} < set(site.rows("registers/rules")[1])
    assert "2026-03-02 (Safety manager (deputy)): Opened: see [[AC-1]]" in explain(folder, "H-1")
    hazard = safetycase.load(folder).items["H-1"]
    assert hazard.links["actions"] == ["AC-1"]
    assert hazard.fields["consequences"] == ["Collision; injury"]
    assert hazard.fields["journal"][0]["date"] == "2026-03-02"


@pytest.mark.parametrize("head", [HEAD, FORMAT_2])
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_reads_back(folder, head, form):
    before = report(folder, RECORD, head=head).case["items"]
    sections = ("hazards", "actions", "rules")
    files = {f"{name}.{form}": exported(folder, form, name).read_bytes() for name in sections}
    yaml = [RECORD.splitlines()[0], *(f"{name}: {{file: {name}.{form}}}" for name in sections)]
    again = report(folder, "\n".join([*yaml, RECORD.splitlines()[-1]]), files, head)
    assert (again.status, again.case["items"]) == (0, before)


def test_exports_have_the_values(folder):
    report(folder, RECORD)
    text = exported(folder, "csv", "hazards").read_text(encoding="utf-8-sig")
    row = list(csv.DictReader(io.StringIO(text.replace("\xa0", " "))))[1]
    assert row["Causes (computed)"] == "Train not detected\nLamps dark for 10 h"
    assert row["Extra (computed): Remark"] == "Within *10 h*"
    twins = "//*[contains(@LONG-NAME, '(as written)')]/@IDENTIFIER"
    shown = f"//*[not(*/* = {twins})]/@THE-VALUE"
    values = " ".join(etree.parse(exported(folder, "reqif", "")).xpath(shown))
    assert "[[" not in values
    assert "Within *10 h*" in values.replace("\xa0", " ")
    printed = poppler("pdftotext", exported(folder, "pdf", ""), "-").decode()
    assert all(each in printed for each in ("Opened: see AC-1", "Lamps dark for 10", "Within *10"))


def test_an_unused_field_has_no_column_and_takes_none(folder):
    before = report(folder, hazards("extra: {Cause: Wear, Journal: Opened}")).case["items"]
    data = exported(folder, "csv", "hazards").read_bytes()
    assert b"Parent" not in data
    assert report(folder, "hazards: {file: h.csv}", {"h.csv": data}).case["items"] == before


def test_format_1_keeps_the_new_headers_under_extra(folder):
    files = {"h.csv": "ID,Parent,Causes,Journal\nH-1,System,Wear,Opened\n"}
    found = report(folder, "hazards: {file: h.csv}", files, HEAD)
    assert found.findings == []
    assert found.case["items"]["H-1"]["extra"].keys() == {"Parent", "Causes", "Journal"}
    assert report(folder, "hazards: {file: h.csv}", files).codes() == ["invalid-date"]


def test_a_journal_as_people_type_it(folder):
    cell = "- 02.03.2026 (SM): Opened\n4.2.10 applies\n3 May 2026 - Sent\nJune 4, 2026 Back"
    found = report(folder, "hazards: {file: h.csv}", {"h.csv": f'ID,Journal\nH-1,"{cell}"\n'})
    assert found.case["items"]["H-1"]["journal"] == [
        {"date": "2026-03-02", "by": "SM", "entry": "Opened\n4.2.10 applies"},
        {"date": "2026-05-03", "entry": "Sent"},
        {"date": "2026-06-04", "entry": "Back"},
    ]


DEAD = (
    hazards("extra: {journal: 'by [[SR-99]], [[a:b]], `[[c]]` and [[H-2]]'}", "")
    + "tables: {actions: [{id: AC-1, action: 'Close [[H-77]] or [[H-2]]'}], t: {file: t.csv}}"
)
DEAD_FILES = {"t.csv": "name,x\nk,[[t.x]] <b>\n", "a.md": "```safetycase\nshow: actions\n```\n"}


def test_a_dead_reference_in_extra_or_a_cell_is_an_error(folder):
    found = report(folder, DEAD, {**DEAD_FILES, "t.csv": "name,x\nk,[[y]]\n"})
    places = [(f["code"], f["file"].rpartition("/")[2], f["line"]) for f in found.findings]
    lines = [("case.yaml", 6), ("case.yaml", 6), ("case.yaml", 8), ("t.csv", 2)]
    assert places == [("dead-reference", *each) for each in lines]


def test_in_format_1_it_stays_text(folder):
    found = report(folder, DEAD, DEAD_FILES, HEAD)
    assert (found.status, found.codes("note")) == (0, ["reference-kept-as-text"] * 4)
    site = Site(folder)
    assert ["journal", "by [[SR-99]], [[a:b]], `[[c]]` and H-2"] in site.rows("items/H-1")
    assert ["AC-1", "Close [[H-77]] or H-2"] in site.rows("a")
    assert ["k", "[[t.x]] <b>"] in site.rows("registers/parameters")
    assert site.page("a").xpath(".//td/a/@href") == ["./items/H-2.html"]
    assert "Mentioned inH-1, actions" in site.text("items/H-2")


def test_an_own_kind_may_bear_the_name_of_a_new_field(folder):
    kinds = "".join(f"  {n}: {{label: {n}, links: hazards}}\n" for n in ("causes", "journal"))
    yaml = f"kinds:\n{kinds}  actions: {{label: Act, fields: status, links: hazards}}\n"
    yaml += hazards(CLOSED) + ACTION + "causes: {C-1: {hazards: H-1}}\njournal: {J-1: x}"
    found = report(folder, yaml)
    assert (found.findings, found.case["items"]["H-1"]["causes"]) == ([], ["C-1"])
    assert "C-1" in Site(folder).text("registers/hazards")


REVIEWED = """\
parameters: {D: {value: 10 h, source: x}, E: {value: 1 h, source: x}, F: {value: 2 h, source: x}}
tables: {t: {file: t.csv, source: x}}
hazards:
  H-1: {extra: {Remark: "[[D]]"}}
  H-2: {journal: [{date: 2026-03-02, entry: "Takes [[E]]"}]}
  H-3: {thr: sum(t.x) / 1 h}
  H-4: Top
  H-5: {parent: H-4, causes: Wear}
  H-6: Acted on
actions: {AC-1: {hazards: H-6, status: closed}}
"""


@pytest.mark.parametrize(
    ("old", "new", "suspect"),
    [
        ("10 h", "11 h", {"H-1"}),
        ("value: 1 h", "value: 3 h", {"H-2"}),
        ("2026-03-02", "2026-03-03", {"H-2"}),
        ("2026-03-02", "2 March 2026", set()),
        ("2 h", "4 h", {"H-3"}),
        ("Wear", "Rust", {"H-4", "H-5"}),
        ("closed", "open", {"H-6", "AC-1"}),
    ],
)
def test_reviews_rest_on_the_record(folder, old, new, suspect):
    report(folder, REVIEWED, {"t.csv": "name,x,remark\nk,1e-6,For [[F]]\n"})
    assert run("review", folder, "--all", "--by", "Assessor").exit_code == 0
    found = report(folder, REVIEWED.replace(old, new))
    assert {each["message"].split()[0] for each in found.findings} == suspect


def test_a_review_from_before_such_references_holds(folder, monkeypatch):
    report(folder, REVIEWED, {"t.csv": "name,x,remark\nk,1e-6,For [[F]]\n"}, HEAD)
    with monkeypatch.context() as earlier:
        earlier.setattr("safetycase.history.reviews.reviews.tool_version", lambda: "0")
        earlier.setattr("safetycase.assurance.stages.with_plain_texts", lambda found, *_: found)
        assert run("review", folder, "--all", "--by", "Assessor").exit_code == 0
    assert report(folder, REVIEWED, {"a.md": "An unrelated page"}, HEAD).status == 0
    retyped = report(folder, REVIEWED.replace("[[D]]", "[[E]]"), head=HEAD)
    assert retyped.codes("warning") == ["suspect"]


def test_a_closed_action_is_a_verdict(folder):
    report(folder, hazards("") + ACTION)
    assert run("release", folder).exit_code == 0
    yaml = hazards("") + ACTION.replace("H-1", "H-1, status: closed")
    write(folder, {"case.yaml": FORMAT_2.replace("1.10", "2") + yaml})
    changes = json.loads(run("diff", folder, "1.10", "--format", "json").stdout)["changes"]
    assert [(c["old"], c["new"]) for c in changes if c["group"] == "verdicts"] == [
        ("open", "closed")
    ]


@pytest.mark.parametrize(
    "text", ["to be defined", "<!-- fill in -->", "&nbsp;", "Pending", "not yet accepted"]
)
def test_a_placeholder_cancels_no_hazard(folder, text):
    found = report(folder, f"hazards: {{H-1: {{status: cancelled, justification: '{text}'}}}}")
    assert found.status == 1


@pytest.mark.parametrize(
    ("field", "is_gap"),
    [("H-1", True), ("'H-1; H-2'", True), ("'[[H-1]]'", False), ("H-2", False), ("see H-1", False)],
)
def test_an_id_under_extra_is_no_link(folder, field, is_gap):
    action = f"actions: {{AC-1: {{hazards: H-2, extra: {{Related hazard: {field}}}}}}}"
    found = report(folder, f"hazards: {{H-1: x, H-2: x}}\n{action}")
    assert found.codes() == []
    assert ("link-in-extra" in found.codes("warning")) == is_gap
