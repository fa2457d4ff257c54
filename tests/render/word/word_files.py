"""Exports to Word, and reads the file back with pandoc and as XML."""

import subprocess
import zipfile

from lxml import etree, html
from support import needs, run

PREFIXES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": "http://schemas.openxmlformats.org/officeDocument/2006/math",
    "wp": "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing",
}


def export(case, *options):
    out = case.parent / "out.docx"
    return run("export", case, "--format", "docx", "--out", out, *options), out


def exported(case, *options):
    result, out = export(case, *options)
    assert result.exit_code == 0, result.output
    return out


def read_back(docx):
    needs("pandoc")
    command = ["pandoc", "--fail-if-warnings", "--mathml", "--wrap=none", "-t", "html", docx]
    root = html.fromstring(f"<div>{subprocess.check_output(command).decode()}</div>")
    etree.strip_elements(root, "annotation")
    return root


def part(docx, name="word/document.xml"):
    with zipfile.ZipFile(docx) as archive:
        return etree.fromstring(archive.read(name))


def find(root, path):
    return root.xpath(path, namespaces=PREFIXES)


def words(root):
    return "".join(find(root, ".//w:t/text()"))


def styled(root, style):
    return [words(each) for each in find(root, f"//w:p[w:pPr/w:pStyle/@w:val='{style}']")]
