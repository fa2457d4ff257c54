from safetycase.words import counted, listed, say, speaking, translated
from safetycase.words.translations import language_of

POLISH = r"""
msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\n"

msgid "{count} gap"
msgid_plural "{count} gaps"
msgstr[0] "{count} luka"
msgstr[1] "{count} luki"
msgstr[2] "{count} luk"

msgid "Open"
msgstr "Otwarte"

msgid "Closed"
msgstr ""
"""  # noqa: E501


def polish(tmp_path):
    (tmp_path / "pl.po").write_text(POLISH, encoding="utf-8")
    return speaking(language_of("pl", (tmp_path / "pl.po").read_text(encoding="utf-8")))


def test_a_language_has_its_own_plural_forms(tmp_path):
    gaps = [counted("{count} gap", "{count} gaps", count) for count in (1, 2, 5, 22)]
    with polish(tmp_path):
        assert list(map(translated, gaps)) == ["1 luka", "2 luki", "5 luk", "22 luki"]


def test_as_a_string_a_message_stays_english(tmp_path):
    with polish(tmp_path):
        message = listed([say("Open"), say("Closed"), "Open"])
        assert (message, translated(message)) == ("Open, Closed, Open", "Otwarte, Closed, Open")


def test_braces_in_a_value_are_text():
    assert translated(say("Row {label}", label="{label} {0}")) == "Row {label} {0}"
