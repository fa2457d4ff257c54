"""Nothing outside the project is read, and nothing outside the site is written."""

import pytest
from support import HEAD, Report, Site, check, run, write, write_case

SECRET = "id,title,C\nH-9,Top secret,1\n"
NAMING = [
    "evidence: {{EV-1: {{file: '{}'}}}}",
    "tables: {{data: {{file: '{}'}}}}",
    "hazards: {{file: '{}'}}",
]


@pytest.fixture
def outside(tmp_path):
    files = {"secret.csv": SECRET, "secret.md": "# Top secret\n"}
    return write_case(tmp_path / "private" / "deep", files=files, head=HEAD.replace("Demo", "Top"))


@pytest.mark.parametrize("naming", NAMING)
@pytest.mark.parametrize(
    "path", ["../private/deep/secret.csv", r"..\private\deep\secret.csv", "{}/secret.csv", r"C:\a"]
)
def test_a_named_file_lies_inside(folder, outside, naming, path):
    report = check(folder, yaml=naming.format(path.format(outside)))
    assert report.codes() == ["path-outside-project"]
    assert "Top secret" not in str(report.data)


@pytest.mark.parametrize(
    ("link", "target"),
    [
        ("picture.png", "secret.csv"),
        ("page.md", "secret.md"),
        ("more.yaml", "case.yaml"),
        ("case.yaml", "case.yaml"),
        ("folder", "."),
    ],
)
def test_a_link_leads_nowhere_outside(folder, outside, link, target):
    (write_case(folder) / link).unlink(missing_ok=True)
    (folder / link).symlink_to(outside / target)
    assert Report(folder).codes() == ["path-outside-project"]


def test_a_case_folder_is_no_link_to_the_outside(tmp_path, outside):
    project = tmp_path / "project"
    write_case(project / "cases" / "own", head=HEAD.replace("demo", "own"))
    (project / "cases" / "linked").symlink_to(outside)
    report = Report(project)
    assert (report.codes(), list(report.data["cases"])) == (["path-outside-project"], ["own"])


def test_cases_dir_does_not_climb_out(tmp_path, outside):
    config = "site_name: A\nplugins:\n- safetycase:\n    cases_dir: ../private\n"
    report = Report(write(tmp_path / "project", {"mkdocs.yml": config}))
    assert (report.codes(), report.data["cases"]) == (["path-outside-project"], {})


@pytest.mark.parametrize("target", ["loop.md", "nothing.md"])
@pytest.mark.parametrize("name", ["loop.md", "loop.yaml", "loop.png"])
def test_a_link_to_nothing_is_reported(folder, name, target):
    (write_case(folder) / name).symlink_to(target.replace(".md", name[4:]))
    assert Report(folder).codes() == ["unreadable-file"]


def test_a_path_too_long_for_the_system(folder):
    for naming in NAMING:
        assert check(folder, yaml=naming.format("a" * 5000)).status == 1


def test_a_picture_outside_is_not_published(folder, outside):
    picture = "![a](../private/deep/secret.csv)"
    site = Site(write_case(folder, yaml=f"description: '{picture}'", text=picture))
    published = (path.read_bytes() for path in site.folder.rglob("*") if path.is_file())
    assert not any(b"Top secret" in content for content in published)


@pytest.mark.parametrize("field", ["id: demo", "version: 1.10"])
@pytest.mark.parametrize("value", ["..", "../../x", "/x", r"a\b", "C:x"])
def test_a_cases_id_and_version_name_one_folder(folder, field, value):
    head = HEAD.replace(field, f"{field.split()[0]} '{value}'")
    assert Report(write_case(folder, head=head)).codes() == ["bad-id"]


def test_an_items_id_names_one_file(folder):
    ids = ["..", "../../../../../x", "/x", "index", "가" * 80]
    yaml = "evidence:\n" + "".join(f"  '{each}': {{file: a.txt}}\n" for each in ids)
    site = Site(write_case(folder, yaml=yaml, files={"a.txt": "a"}))
    assert sorted(path.name for path in folder.parent.iterdir()) == ["demo", "demo-site"]
    assert len(list((site.folder / "cases/demo/items").iterdir())) == 5
    assert len(list((site.folder / "cases/demo/files").glob("*/a.txt"))) == 5
    assert check(folder, yaml=f"hazards: {{'{'?' * 80}': Too long}}").codes() == ["bad-id"]


@pytest.mark.parametrize("theirs", ["notes.txt", "cases/notes.txt", "assets/logo.png"])
def test_build_empties_no_folder_of_others(folder, tmp_path, theirs):
    out = write(tmp_path / "out", {theirs: "mine"})
    assert run("build", write_case(folder), "--out", out).exit_code == 2
    assert (out / theirs).read_text() == "mine"


def test_nor_one_that_a_site_was_copied_into(folder, tmp_path):
    out = Site(write_case(folder)).folder
    write(out, {"thesis.docx": "mine"})
    result = run("build", folder, "--out", out)
    assert (result.exit_code, "thesis.docx" in result.output) == (2, True)
    (out / "thesis.docx").unlink()
    assert run("build", folder, "--out", out).exit_code == 0


def test_out_below_a_file_is_wrong_usage(folder, tmp_path):
    write(tmp_path, {"file": ""})
    assert run("build", write_case(folder), "--out", tmp_path / "file" / "site").exit_code == 2
