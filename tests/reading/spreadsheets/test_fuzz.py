"""Any input gives a result or a finding. SAFETYCASE_FUZZ_ROUNDS makes the run longer."""

import math
import os
import random

import xlwt

from safetycase.model.items import KINDS
from safetycase.reading.dates import read_date
from safetycase.reading.numbers import plain_value
from safetycase.reading.spreadsheets.field_names import FieldNames
from safetycase.reading.spreadsheets.formats import number_cell
from safetycase.reading.spreadsheets.items import item_records

ROUNDS = int(os.environ.get("SAFETYCASE_FUZZ_ROUNDS", "300"))
FIELDS = FieldNames("hazards", KINDS)
ROWS = [["ID", "Title", "THR [1/h]"], ["H-1", "Größe", 1e-9], ["H-2", "b", 0.5]]
PIECES = [
    *"0123456789,,,;;\t\n\n\n\"'.-/ ()[]%eE×^⁻²٣−\u00a0ä위:",
    *("ID", "Title", "THR", "[h]", "10", "000", " per ", "Total", "#N/A", "May", "2026", "sep="),
]


def scribble(chance, most):
    return "".join(chance.choices(PIECES, k=chance.randrange(most)))


def damaged(chance, data):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data))
        data[at] = chance.choice([chance.randrange(256), chance.choice(data), *b"019"])
    return bytes(data)


def read_everything(bench, path, chance):
    options = chance.choice([{}, {}, {"header": "1"}, {"header": "1-2"}, {"header": "A1:C3"}])
    with bench.findings.catching():
        sheet = bench.read(path, expected=chance.choice([(), ("ID", "Title")]), **options)
        for column in sheet.columns:
            bench.values(sheet, column.name)
        item_records(sheet, FIELDS, {}, bench.findings, id_prefix="H-")


def test_numbers_and_dates(bench):
    chance = random.Random(1)
    for _ in range(20 * ROUNDS):
        text = bench.text(scribble(chance, 8))
        with bench.findings.catching():
            plain_value(text, chance.choice([None, ",", "."]))
        with bench.findings.catching():
            read_date(text)


def test_text_files(bench):
    chance = random.Random(2)
    for _ in range(3 * ROUNDS):
        text = chance.choice(["", "ID,Title,THR\n", "ID;a;\n;b;c\n"]) + scribble(chance, 60) + "\n"
        path = bench.csv(text, encoding=chance.choice(["utf-8", "utf-8", "utf-16-le"]))
        if chance.random() < 0.2:
            path.write_bytes(damaged(chance, path.read_bytes()))
        read_everything(bench, path, chance)


def test_number_formats():
    chance = random.Random(6)
    pieces = [*'00##?..,,;;%/ @"\\_*[]()-€hE', "E+", '"km"', "[>1]", "[<0]", "General", '"E99"']
    for _ in range(10 * ROUNDS):
        code = "".join(chance.choices(pieces, k=chance.randrange(9)))
        cell = number_cell(chance.choice([0, -2.5, 1500, 1e300]), code)
        assert cell.kind != "number" or math.isfinite(float(cell.number)), code


def test_xlsx(bench):
    chance = random.Random(3)
    parts = bench.unzip(bench.xlsx(ROWS, lambda _, sheet: sheet.merge_range("A4:B5", "H-3")))
    for _ in range(ROUNDS):
        name = chance.choice([*parts, *5 * ["xl/worksheets/sheet1.xml"]])
        path = bench.zip("damaged.xlsx", parts | {name: damaged(chance, parts[name])})
        if chance.random() < 0.2:
            path.write_bytes(damaged(chance, path.read_bytes()))
        read_everything(bench, path, chance)


def test_ods(bench):
    chance = random.Random(4)
    attributes = [
        *('table:number-rows-spanned="2"', 'table:number-columns-repeated="2"', "", "", ""),
        *('table:number-columns-spanned="3"', 'office:value-type="float" office:value="1e400"'),
        *('office:value-type="percentage" office:value="0.5"', 'table:formula="of:=1"'),
    ]

    def cell():
        text = f"<text:p>{scribble(chance, 3)}</text:p>"
        return f"<table:table-cell {chance.choice(attributes)}>{text}</table:table-cell>"

    for _ in range(ROUNDS):
        rows = (f"<table:table-row>{cell()}{cell()}{cell()}</table:table-row>" for _ in range(4))
        read_everything(bench, bench.ods("".join(rows)), chance)


def test_xls(bench):
    chance = random.Random(5)
    book, path = xlwt.Workbook(), bench.folder / "log.xls"
    sheet = book.add_sheet("Log")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)
    sound = path.read_bytes()
    for _ in range(ROUNDS):
        path.write_bytes(damaged(chance, sound))
        read_everything(bench, path, chance)
