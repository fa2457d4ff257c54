"""The file that a case names under `words`."""

import pytest
from support import HEAD, Report, run, write, write_case

LOG = 'msgid "Hazard log"\nmsgstr "Gefahrenprotokoll"\n'
GAPS = 'msgid "{count} gap"\nmsgid_plural "{count} gaps"\n'
RULE = 'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=%s;"\n'


def case_with(folder, words, language="de", yaml=""):
    head = f"{HEAD}language: {language}\nwords: own.po\n"
    return write_case(folder, "x = 1.5", yaml, "Wert [[x]]", {"own.po": words}, head)


@pytest.mark.parametrize(
    ("words", "line", "message"),
    [
        ('msgid "Version {version}"\nmsgstr "Stand {stand}"', 2, "has no blank {stand}"),
        ('msgid "Version {version}"\nmsgstr "{version.upper}"', 2, "no blank {version.upper}"),
        ('msgid "Version {version}"\nmsgstr "{version:,}"', 2, "no blank {version:,}"),
        ('msgid "Version {version}"\nmsgstr "Stand"', 2, "lacks the blank {version}"),
        ('msgid "Open"\nmsgstr "Offen {"', 2, "a brace has no partner"),
        ('msgid "Open"\nmsgstr " "', 2, "is blank"),
        ('msgid "Open"\nmsgstr "Offen', 2, "not in the .po format"),
        ('msgid "Open"\nmsgstr "\\q"', 2, "means nothing"),
        ('msgid "Open"\n\nmsgid "Closed"\nmsgstr "Zu"', 3, "cannot stand here"),
        (LOG + 'msgid "Open"', 3, "has no 'msgstr'"),
        (LOG + LOG, 3, "stands in line 1 too"),
        (GAPS + 'msgstr[0] "eine Lücke"', 1, "needs 2 forms"),
        (GAPS + 'msgstr[0] "eine Lücke"\nmsgstr[1] "Lücken"', 4, "lacks the blank {count}"),
        ('msgid "{count} gap"\nmsgstr "{count} Lücke"', 1, "needs its 'msgid_plural'"),
        (RULE % "n", 1, "does not give a form"),
        (RULE % "1/n", 1, "does not give a form"),
        ('msgctxt "between thousands"\nmsgid ","\nmsgstr "."', 3, "could be misread"),
    ],
)
def test_a_fault_is_an_error_with_its_line(tmp_path, words, line, message):
    [error] = Report(case_with(tmp_path, words)).of("error")
    assert (error["code"], error["line"]) == ("bad-words", line)
    assert error["file"].endswith("own.po") and message in error["message"]


@pytest.mark.parametrize("language", ["fr", "Deutsch", "../de"])
def test_a_language_without_words_is_refused(tmp_path, language):
    [error] = Report(write_case(tmp_path, head=f"{HEAD}language: {language}\n")).of("error")
    assert (error["code"], error["line"]) == ("unknown-language", 5)


def test_what_is_missing_or_unused_is_noted(tmp_path):
    words = LOG + '\nmsgid "Hazard logs"\nmsgstr "Registri"\n'
    notes = {each["code"]: each for each in Report(case_with(tmp_path, words, "it")).of("note")}
    assert notes.keys() == {"words-missing", "words-unused"}
    assert notes["words-unused"]["line"] == 4


def test_a_release_keeps_its_words(tmp_path):
    words = LOG + 'msgid "Released"\nmsgstr "<b>Gültig</b>"\n'
    case = case_with(tmp_path / "demo", words, yaml="evidence: {}\nhazards: {H-1: {status: open}}")
    released = run("release", case)
    assert released.exit_code == 0, released.output
    write(case, {"own.po": LOG.replace("Gefahrenprotokoll", "Logbuch")})
    assert run("build", case, "--out", tmp_path / "site").exit_code == 0
    [kept] = (tmp_path / "site").glob("cases/demo/releases/*/registers/hazards.html")
    kept = kept.read_text(encoding="utf-8")
    assert "Gefahrenprotokoll" in kept and "&lt;b&gt;Gültig" in kept and "<b>Gültig" not in kept
    draft = (tmp_path / "site/cases/demo/registers/hazards.html").read_text(encoding="utf-8")
    assert "Logbuch" in draft and "Entwurf" in draft
    assert '<html lang="de"' in draft and "Verzeichnisse" in draft
    assert run("verify", case).exit_code == 0
