"""A language that marks all it translates, and what is left unmarked in a case's outputs."""

import json
import re
import zipfile
from collections import defaultdict

import openpyxl
from lxml import etree, html
from support import poppler, run

from safetycase.calc.numbers.units import Vocabulary
from safetycase.methods import registry
from safetycase.model.columns import KEYWORDS
from safetycase.words import Language, speaking

PLAIN = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
MARKED = str.maketrans(PLAIN, "абцдефгхийклмнопщрстувшжызАБЦДЕФГХИЙКЛМНОПЩРСТУВШЖЫЗ")
BLANK = re.compile(r"(\{[^{}]*\})")
# Words of letters alone. What holds a digit, `_` or an inner `.` is a name, an ID or a figure.
WORD = r"(?<![\w.:/-])[A-Za-z][A-Za-z']+(?![\w/(]|[.:-]\w)"
PHRASE = re.compile(rf"{WORD}(?: {WORD})*")
LANGUAGE_OF_FORMULAS = {*Vocabulary().atoms, *registry.functions(), "lowest", "highest"}
PARTS_OF_WORD = re.compile(r"word/(document|header\d*|footer\d*)\.xml")
READ_ALOUD = ("title", "alt", "aria-label", "placeholder")


class Marked(Language):
    def form_of(self, english, plural, count):
        parts = BLANK.split(super().form_of(english, plural, count))
        return "".join(p if n % 2 else p.translate(MARKED) for n, p in enumerate(parts))


def texts_of_page(path):
    root = html.fromstring(path.read_text(encoding="utf-8"))
    for page in root.find_class("sc-page"):
        for element in page.iter("*"):
            yield element.tail
            if element.tag not in ("code", "script", "mi", "mn"):
                yield None if is_short_symbol(element) else element.text
                yield from map(element.get, READ_ALOUD)


def is_short_symbol(element):
    """`mttf` as a link to `pair.mttf`."""
    name = element.get("title", "").split(" ")[0].rstrip(":")
    return element.tag == "a" and name.endswith(f".{element.text}")


def symbols_of(page):
    """In the text of a PDF, nothing tells these from words."""
    root = html.fromstring(page.read_text(encoding="utf-8"))
    found = [*root.xpath("//mi|//msub|//code|//a[sub]"), *filter(is_short_symbol, root.iter("a"))]
    return re.findall(WORD, " ".join(each.text_content() for each in found))


def texts_of_word(path):
    """Of the text, the header and the footer, with the descriptions of pictures and tables."""
    with zipfile.ZipFile(path) as archive:
        for name in filter(PARTS_OF_WORD.fullmatch, archive.namelist()):
            root = etree.fromstring(archive.read(name))
            yield from (each.text for each in root.iter("{*}t"))
            yield from root.xpath("//@descr | //*[local-name()='tblCaption']/@*")


def texts_of(path):
    if path.suffix == ".html":
        return texts_of_page(path)
    if path.suffix == ".pdf":
        return poppler("pdftotext", "-raw", path, "-").decode().split()  # its lines cross cells
    if path.suffix == ".docx":
        return texts_of_word(path)
    sheet = openpyxl.load_workbook(path).active
    cells = (cell for row in sheet.values for cell in row if cell not in KEYWORDS)
    return [sheet.title, *cells]  # a keyword is data, which is read back


def own_words(cases):
    """All that the authors wrote, as running text."""
    files = [p for p in cases.rglob("*") if p.suffix in (".yaml", ".md", ".csv", ".xml")]
    text = " ".join(f"{p.name} {p.read_text(encoding='utf-8')}" for p in files)
    text = re.sub(rf"\b(status|principle): ({'|'.join(KEYWORDS)})", "", text)  # our words
    for reviews in cases.rglob("reviews.json"):
        given = json.loads(reviews.read_text(encoding="utf-8"))["reviews"]
        text += " ".join(f" {each['by']} {each.get('comment', '')}" for each in given)
    return f" {' '.join(re.findall(r'[A-Za-z]+', text))} "


def unmarked(cases, out, formats=("xlsx",)):
    """Each phrase that is neither marked nor the authors', with the files that show it."""
    with speaking(Marked()):
        commands = [["build", cases, "--out", out / "site"]]
        commands += [["export", cases, "--format", form, "--out", out / form] for form in formats]
        for command in commands:
            result = run(*command)
            assert result.exit_code == 0, result.output
    own, found = own_words(cases), defaultdict(set)
    pages = list((out / "site" / "cases").rglob("*.html"))
    symbols = LANGUAGE_OF_FORMULAS | {word for page in pages for word in symbols_of(page)}
    for path in (*pages, *(file for form in formats for file in (out / form).iterdir())):
        for phrase in {p for text in texts_of(path) for p in PHRASE.findall(str(text or ""))}:
            words = phrase.replace("'", " ").split()
            formulas = symbols if path.suffix in (".pdf", ".docx") else LANGUAGE_OF_FORMULAS
            if f" {' '.join(words)} " not in own and not formulas.issuperset(words):
                found[phrase].add(path.relative_to(out).as_posix())
    return dict(found)
