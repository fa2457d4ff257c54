"""Makes the workbooks beside this file: `python make.py`, with LibreOffice's `soffice` on the path.

XlsxWriter gives the content. LibreOffice calculates it, and saves it as XLSX, XLS and ODS.
"""

import subprocess
import tempfile
from pathlib import Path

import xlsxwriter

ACCOUNTING = '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-'
# By the name of its row: a stored value and its number format.
FORMATS = {
    "rounded": (0.12345, "0.00"),
    "grouped": (1234567, "#,##0"),
    "grouped decimals": (0.125, "0.000 000"),
    "scientific": (1.8e-8, '0.0E+00"/h"'),
    "general": (3, 'General" min"'),
    "no-break space": (2, '0"\u00a0min"'),
    "fraction": (1.5, '# ?/?" d"'),
    "percent": (0.07, '0.0%"/h"'),
    "typed percent": (7, '0"%"'),
    "scaled": (2500, '0.0," km"'),
    "scaled and named": (2500, '0.0,"k"'),
    "scaled only": (2500, "0.0,"),
    "millions or metres": (2500000, '0.0,,"m"'),
    "condition met": (2500, '[>=1000]0.0," km";0" m"'),
    "condition not met": (500, '[>=1000]0.0," km";0" m"'),
    "second condition": (30, '[<1]0.0" s";[<60]0" min";0" d"'),
    "exponent": (3, '0"E-09"'),
    "power": (4, '0.0" ×10⁻⁶/h"'),
    "word": (2, '0" Tage"'),
    "abbreviation": (30, '0" Min."'),
    "bound": (1e-9, '"<"0E+00'),
    "word in front": (5, '"min "0'),
    "zeros": (5, '0"000"'),
    "split": (12345, "00-000"),
    "currency in front": (5, "[$€-407] #,##0.00"),
    "thousands of euros": (2500, '#,##0.0," T€"'),
    "accounting": (-5, ACCOUNTING),
    "accounting zero": (0, ACCOUNTING),
    "brackets": (-5, '0" min";[Red](0" min")'),
    "lost sign": (-5, '0" min";0" min"'),
    "dash for zero": (0, '0" min";-0" min";"-"'),
    "words only": (1, '"yes";"yes";"no"'),
    "hidden": (5, ";;;"),
    "text": ("5", '@" min"'),
    "identifier": (7, '"H-"000'),
}
PARTS = [["Part", "x"], ["Relay", 0.1], ["Lamp", 0.2]]
LOG = [["ID", "Hazard", "Owner"], ["H-1", "Gate opens", "Operator"], ["H-2", "No light", "Maker"]]


def add(book, name, rows):
    """A cell is a value, a formula, or a pair of one and its formatting."""
    sheet = book.add_worksheet(name)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            value, style = cell if isinstance(cell, tuple) else (cell, {})
            if isinstance(value, str) and value.startswith("="):
                sheet.write_formula(row, column, value, book.add_format(style), "")
            else:
                sheet.write(row, column, value, book.add_format(style))
    return sheet


def cells(book):
    rows = [[name, (value, {"num_format": code})] for name, (value, code) in FORMATS.items()]
    add(book, "formats", [["Name", "x"], *rows])

    line = {"font_strikeout": True}
    struck, plain = book.add_format(line), book.add_format()
    rows = [["Name", "x [h]"], ["a"], ["b"], [("c", line), (7, line)], ["d", (9, line)], ["e"]]
    sheet = add(book, "struck", rows)
    sheet.write_rich_string("B2", struck, "12", plain, "8")
    sheet.write_rich_string("B3", struck, "100", plain, " 200")
    sheet.write_rich_string("B6", plain, "3", struck, "0", struck)

    for name, style in (("maybe struck", line), ("maybe minutes", {"num_format": '0" min"'})):
        rule = {"type": "cell", "criteria": ">", "value": 0.15, "format": book.add_format(style)}
        add(book, name, PARTS).conditional_format("B2:B3", rule)
    rule = {"type": "cell", "criteria": ">", "value": 0, "format": book.add_format({"bold": True})}
    add(book, "maybe bold", PARTS).conditional_format("B2:B3", rule)


def layouts(book):
    bold = {"bold": True}
    for name, formula in {
        "sum": "=SUM(B2:B3)",
        "subtotal": "=SUBTOTAL(9,B2:B3)",
        "plus": "=B2+B3",
        "rounded": "=ROUND(SUM($B$2:B3),1)",
        "mean": "=AVERAGE(B2:B3)",
        "bold value": (0.3, bold),
        "remainder": "=1-SUM(B2:B3)",
        "as above": "=B3",
        "chance": 0.3,
    }.items():
        add(book, name, [*PARTS, ["Kaikki", formula]])
    columns = [{"header": "Part", "total_string": "Kaikki"}, {"header": "x"}]
    sheet = add(book, "table", [])
    sheet.add_table("A1:B4", {"data": PARTS[1:], "columns": columns, "total_row": True})
    sheet.write_formula("B4", "=SUBTOTAL(109,B2:B3)", None, "")
    rows = [["Part", "n", "x"], ["Relay", 2, 0.1], ["Lamp", 3, 0.2]]
    add(book, "weighted", [*rows, ["Kaikki", "", "=SUMPRODUCT(B2:B3,C2:C3)"]])
    rows = [[f"=MAX(A$1:A{n})+1", f"Part {n}", n, f"=SUM(C$2:C{n + 1})"] for n in range(1, 5)]
    add(book, "running", [["No", "Part", "x", "So far"], *rows])

    sheet = add(book, "repeated name", [["ID", "Hazard"], ["ID", "", "L", "H"], *LOG[1:]])
    sheet.merge_range("C1:D1", "Likelihood")
    sheet = add(book, "figures in header", [[], ["", "", 1, 2], *LOG[1:]])
    for cells_, text in (("A1:A2", "ID"), ("B1:B2", "Hazard"), ("C1:D1", "Likelihood")):
        sheet.merge_range(cells_, text)
    add(book, "translated", [LOG[0], [(w, bold) for w in ("Tunnus", "Vaara", "Kuka")], *LOG[1:]])

    add(book, "heading as ID", [LOG[0], ["Barriers"], LOG[1], ["2 Signals"], LOG[2]])
    add(book, "bold heading", [LOG[0], ["", ("Barriers", bold)], LOG[1], LOG[2]])
    add(book, "numbered heading", [LOG[0], LOG[1], [(2, bold), ("Signals", bold)], LOG[2]])
    add(book, "merged heading", [LOG[0], LOG[1], [], LOG[2]]).merge_range("B3:C3", "Signals")


def main(fills=(cells, layouts)):
    with tempfile.TemporaryDirectory() as scratch:
        for fill in fills:
            source = Path(scratch, f"{fill.__name__}.xlsx")
            with xlsxwriter.Workbook(source) as book:
                fill(book)
            for form in ("xlsx", "xls", "ods"):
                profile = f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}"
                options = ["--headless", "--convert-to", form, "--outdir", Path(__file__).parent]
                subprocess.run(["soffice", profile, *options, source], check=True)


if __name__ == "__main__":
    main()
