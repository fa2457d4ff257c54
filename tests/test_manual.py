"""The manual's examples run, and it knows every command and finding code."""

import ast
import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml
from support import CASES, HEAD, REPOSITORY, Report, Site, run, write, write_case

from safetycase.cli import COMMANDS
from safetycase.model.registers import REGISTERS
from safetycase.model.sections import SECTIONS

DOCS = REPOSITORY / "docs"
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in sorted(DOCS.rglob("*.md")))
STEP = re.compile(
    r"```console\n(?P<console>.*?)```"
    r"|Save this as `(?P<new>[^`]+)`:\s*```yaml\n(?P<content>.*?)```"
    r"|In `(?P<file>[^`]+)`, change\s+`(?P<old>[^`]+)` to `(?P<changed>[^`]+)`",
    re.DOTALL,
)


def fences(page, language):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)


def test_the_tutorial_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for step in STEP.finditer((DOCS / "tutorial.md").read_text(encoding="utf-8")):
        if step["new"]:
            write(Path(), {step["new"]: step["content"]})
        elif step["file"]:
            text = Path(step["file"]).read_text(encoding="utf-8")
            assert step["old"] in text
            write(Path(), {step["file"]: text.replace(step["old"], step["changed"])})
        for command, *shown in map(str.splitlines, (step["console"] or "").split("$ ")[1:]):
            program, *arguments = shlex.split(command)
            if program == "cd":
                monkeypatch.chdir(arguments[0])
                continue
            result = run(*arguments)
            assert result.exit_code == any("error[" in line for line in shown), result.output
            for line in shown:
                assert " ".join(line.split()) in " ".join(result.output.split())
    assert Path("site/cases/my-case/releases/0.1/index.html").is_file()


def test_the_format(tmp_path):
    whole, (related, document) = fences("format.md", "yaml")[0], fences("related.md", "yaml")
    (listing,) = fences("format.md", "safetycase")
    case = write(tmp_path / "a", {"case.yaml": whole, "p.md": f"```safetycase\n{listing}```"})
    assert Site(case, "--strict").rows("p", "crossing")[1][0] == "H-1"

    shutil.copytree(CASES / "level-crossing", tmp_path / "level-crossing")
    answers = "rules: {SAR-7: {receiver: Maintainer}}\nmeasures: {M-2: Survey}"
    report = Report(write_case(tmp_path / "b", "x = authority:THR", related + answers), "--strict")
    assert (report.status, report.unit("x")) == (0, "1/h")
    answers = "measures: {M-4: Fan}\nevidence: {EV-9: Report}"
    assert Report(write_case(tmp_path / "c", yaml=document + answers), "--strict").status == 0


def test_the_language(folder):
    calc, sections = ("".join(fences("language.md", kind)) for kind in ("calc", "yaml"))
    assert Report(write_case(folder, calc, sections), "--strict").value("SIL") == 3


def test_the_rules(folder):
    calc, sections = ("".join(fences("rules.md", kind)) for kind in ("calc", "yaml"))
    report = Report(write_case(folder, calc, sections), "--strict")
    assert (report.findings, report.case["items"]["SAR-1"]["protection"]) == ([], "proved")


def test_the_arguments(folder):
    head = HEAD.replace("format: 1", "format: 2")
    report = Report(
        write_case(folder, "", fences("arguments.md", "yaml")[0], head=head), "--strict"
    )
    assert (report.findings, report.case["arguments"]["main"]["G1"]["state"]) == ([], "supported")


def test_every_test_that_the_manual_names_exists():
    files = list((REPOSITORY / "tests").rglob("test_*.py"))
    sources = "".join(file.read_text(encoding="utf-8") for file in files)
    known = {*(file.name for file in files), *re.findall(r"def (test_\w+)", sources)}
    named = set(re.findall(r"`(test_\w+(?:\.py)?)`", MANUAL))
    assert len(named) > 10
    assert named - known - {"test_runs", "test_cases", "test_interval"} == set()  # no tests


def test_document_control(folder):
    write(folder, {"case.yaml": HEAD + fences("versions.md", "yaml")[0]})
    assert "Safety manager" in Site(folder, "--strict").text("index")


@pytest.mark.parametrize("recipe", fences("publishing.md", "yaml"), ids=["github", "gitlab"])
def test_the_ci_recipes(tmp_path, monkeypatch, recipe):
    monkeypatch.chdir(tmp_path)
    run("init")
    jobs = (Path(".gitlab-ci.yml"), Path(".github/workflows/safetycase.yml"))
    assert yaml.safe_load(recipe) in [yaml.safe_load(job.read_bytes()) for job in jobs]
    commands = re.findall(r"(?:run:|-) safetycase ([^>\n]+)", recipe)
    assert [run(*command.split()).exit_code for command in commands] == [0, 0, 0]


def test_commands_sections_and_listings_are_all_described():
    wanted = [f"`safetycase {name}" for name in COMMANDS] + [f"| `{name}` |" for name in REGISTERS]
    assert [each for each in wanted if each not in MANUAL] == []
    assert [
        name for name in SECTIONS if f"{name}:" not in MANUAL and f"`{name}`" not in MANUAL
    ] == []


def test_every_finding_code_has_an_entry():
    makers = re.compile(
        r"Refusal|Undefined|Finding|Unprintable|error|warning|note|_?(gap|lose|refuse\w*)"
    )
    codes = set()
    for path in (REPOSITORY / "safetycase").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call):
                name = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
                given = [each.value for each in call.keywords if each.arg == "code"]
                given += call.args[:2] if makers.fullmatch(name) else []
                codes |= {each.value for each in given if isinstance(each, ast.Constant)}
    codes = {code for code in map(str, codes) if re.fullmatch(r"[a-z]+(-[a-z]+)*", code)}
    entries = {
        code
        for row in re.findall(r"^\| (`.*?)\|", MANUAL, re.M)
        for code in re.findall("`(.*?)`", row)
    }
    assert len(codes) > 100
    assert codes - entries - {"error", "warning", "note"} == set()
