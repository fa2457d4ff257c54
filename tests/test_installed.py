"""The package as users get it: in a clean environment, outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest
from support import REPOSITORY

pytestmark = pytest.mark.skipif(
    not os.environ.get("CI"), reason="installs from the package index; set CI=true to run it"
)

NO_UTF8 = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def call(*command, cwd=None, env=None):
    result = subprocess.run(
        [str(part) for part in command], cwd=cwd, env=os.environ | (env or {}), capture_output=True
    )
    assert result.returncode == 0, (result.stdout + result.stderr).decode(errors="replace")


def test_from_a_wheel_and_from_a_git_address(tmp_path):
    call(sys.executable, "-m", "venv", tmp_path / "venv")
    scripts = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pip, tool = scripts / "pip", scripts / "safetycase"
    call(pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, REPOSITORY)
    (wheel,) = tmp_path.glob("*.whl")
    for source in (f"{wheel}[pdf]", f"git+{REPOSITORY.as_uri()}"):
        call(pip, "uninstall", "--yes", "safetycase")
        call(pip, "install", "--no-compile", source)
        project = tmp_path / "my project"
        call(tool, "init", project, env=NO_UTF8)
        for command in ("check --strict", "build --strict", "export --format pdf --out case.pdf"):
            call(tool, *command.split(), cwd=project, env=NO_UTF8)
        assert "6.4516" in (project / "site/cases/my-case/4-technical-safety.html").read_text(
            "utf-8"
        )
        assert (project / "case.pdf").read_bytes().startswith(b"%PDF")
        assert (project / ".gitlab-ci.yml").is_file()
        shutil.rmtree(project)
