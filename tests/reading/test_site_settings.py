"""`check` reads the folder that MkDocs builds."""

import pytest
from mkdocs.config import load_config
from support import Report, run, write, write_case

from safetycase.reading.folders import cases_folder, find_layout

BASE = "plugins: {safetycase: {cases_dir: safety}}\n"


@pytest.mark.parametrize(
    ("config", "folder"),
    [
        ("plugins: [{safetycase: {cases_dir: safety}}]", "safety"),
        ("plugins:\n- safetycase:\n    'cases_dir': >-\n      a#b", "a#b"),
        ("extra:\n  cases_dir: other\nplugins: [safetycase]", "cases"),
        ("extra: &o {cases_dir: safety}\nplugins: {safetycase: {<<: *o}}", "safety"),
        ("plugins: [{safetycase: {cases_dir: !ENV CHOSEN}}]", "chosen"),
        ("plugins: [{safetycase: {cases_dir: !ENV [UNSET, CHOSEN, x]}}]", "chosen"),
        ("plugins: [{safetycase: {cases_dir: !ENV [UNSET, safety]}}]", "safety"),
        ("plugins: [{safetycase: {cases_dir: !ENV UNSET}}]", "cases"),
        ("plugins: [{safetycase: {cases_dir: ''}}]", "."),
        ("INHERIT: ../base.yml", "safety"),
        ("INHERIT: !ENV [UNSET, sub/middle.yml]", "safety"),
        ("INHERIT: ../base.yml\nplugins: {safetycase: {title: Ours}}", "safety"),
        ("INHERIT: ../base.yml\nplugins: {safetycase: {cases_dir: own}}", "own"),
        ("INHERIT: ../base.yml\nplugins: {safetycase: }", "cases"),
        ("INHERIT: ../base.yml\nplugins: [safetycase]", "cases"),
        ("extra: {f: !!python/name:os.getcwd , p: !relative $docs_dir}\n" + BASE, "safety"),
    ],
)
def test_the_folder_is_the_one_of_mkdocs(tmp_path, monkeypatch, config, folder):
    monkeypatch.setenv("CHOSEN", "chosen")
    monkeypatch.delenv("UNSET", raising=False)
    own = {"mkdocs.yml": f"site_name: S\n{config}\n", "sub/middle.yml": "INHERIT: ../../base.yml"}
    project = write(write(tmp_path, {"base.yml": BASE}) / "project", own | {"docs/index.md": ""})
    theirs = load_config(str(project / "mkdocs.yml")).plugins["safetycase"].config.cases_dir
    assert cases_folder(project) == project / folder == project / theirs


def test_a_failing_case_is_not_passed_over(tmp_path):
    write_case(tmp_path / "cases/demo", "check 1 < 5")
    failing = write_case(tmp_path / "safety/demo", "check 1 > 5")
    assert Report(write(tmp_path, {"mkdocs.yml": BASE})).status == 1
    assert find_layout(failing).root == tmp_path


@pytest.mark.parametrize(
    "config",
    [
        "plugins: [",
        "INHERIT: missing.yml",
        "INHERIT: mkdocs.yml",
        "plugins: [{safetycase: {cases_dir: [a]}}]",
        "plugins: [{safetycase: {cases_dir: !!python/object/apply:os.getcwd []}}]",
        "plugins: [safetycase, {safetycase: {cases_dir: a}}]",
    ],
)
def test_an_unknown_folder_is_not_guessed(tmp_path, config):
    case = write_case(write(tmp_path, {"mkdocs.yml": config}) / "cases/demo")
    result = run("check", tmp_path)
    assert (result.exit_code, "error[site-config]" in result.output) == (1, True)
    assert Report(case).status == 0
