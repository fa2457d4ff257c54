import codecs
import unicodedata
from pathlib import Path

import pytest

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.text import Text
from safetycase.reading import files
from safetycase.reading.files import read_source, resolve_inside

WESTERN = "title: „Größe“ – 5 µs, 20 °C, 3 m²\nnote: perché è così, l’unità, ÜBERGANG, créée\n"
KOREAN = "열차가 접근할 때 건널목 경보 장치가 동작하지 않으면 도로 차량과 충돌 위험이 발생한다\n"


def read(folder, data, findings=None):
    (folder / "a.yaml").write_bytes(data)
    return read_source(folder / "a.yaml", Findings() if findings is None else findings).text


def written(path):
    return Text(path, Place(Source(Path("case.yaml"))))


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode(tmp_path, mark, encoding, line_end):
    saved = unicodedata.normalize("NFD", mark + WESTERN + KOREAN).replace("\n", line_end)
    assert read(tmp_path, saved.encode(encoding)) == WESTERN + KOREAN


@pytest.mark.parametrize(("text", "encoding"), [(WESTERN, "cp1252"), (KOREAN, "cp949")])
def test_a_code_page_is_read_with_a_note(tmp_path, text, encoding):
    findings = Findings()
    assert read(tmp_path, text.encode(encoding), findings) == text
    assert [(f.severity, f.code) for f in findings] == [("note", "legacy-encoding")]


@pytest.mark.parametrize(
    "data",
    [
        "title: 위험".encode("cp949"),
        "title: A현".encode("cp949"),
        "title: Отказ переезда".encode("cp1251"),
        "title: Błąd urządzenia".encode("cp1250"),
        "title: Selhání přejezdového zařízení".encode("cp1250"),
        "title: 踏切の故障".encode("shift_jis"),
        "title: 列车接近道口时报警装置没有动作就会发生与道路车辆相撞的危险事故".encode("gbk"),
        "title: Gefährdung".encode("mac_roman"),
        "title: Gefährdung".encode("cp850"),
        "Größe ".encode() + "Größe".encode("cp1252"),
        codecs.BOM_UTF8 + b"Gr\xf6sse",
    ],
)
def test_other_code_pages_are_refused(tmp_path, data):
    with pytest.raises(Refusal) as refusal:
        read(tmp_path, data)
    assert refusal.value.finding.code == "unknown-encoding"


@pytest.mark.parametrize("data", [b"PK\x03\x04\x14\0\0\0", b"title: some text\0 here", b"\0" * 8])
def test_binary(tmp_path, data):
    with pytest.raises(Refusal) as refusal:
        read(tmp_path, data)
    assert refusal.value.finding.code == "binary-file"


def test_missing_folder_and_oversized(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
    (tmp_path / "big").write_text("x" * 11)
    findings = Findings()
    for name in ("big", "none", "."):
        with findings.catching():
            read_source(tmp_path / name, findings)
    assert {f.code for f in findings} == {"file-too-large", "missing-file", "unreadable-file"}


def test_paths_as_written(tmp_path):
    stored = tmp_path / "data" / unicodedata.normalize("NFD", "Prüfung.csv")
    stored.parent.mkdir()
    stored.touch()
    assert resolve_inside(tmp_path, tmp_path, written("data\\Prüfung.csv")).samefile(stored)
    assert resolve_inside(tmp_path, stored.parent, written("../new.csv")) == tmp_path / "new.csv"


@pytest.mark.parametrize(
    "path", ["../a", "..\\a", "/a", "C:\\a", "C:a", "\\\\host\\a", "link/a", "loop/../link/a"]
)
def test_paths_outside(tmp_path, path):
    root = tmp_path / "project"
    root.mkdir()
    (root / "link").symlink_to(tmp_path)
    (root / "loop").symlink_to(root / "loop")
    with pytest.raises(Refusal) as refusal:
        resolve_inside(root, root, written(path))
    assert refusal.value.finding.code == "path-outside-project"
