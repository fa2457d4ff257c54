import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from safetycase.findings import Findings, Place, Refusal, Source
from safetycase.model.text import Text
from safetycase.reading.spreadsheets import read_sheet

PLACE = Place(Source(Path("case.yaml")))
ODF = "urn:oasis:names:tc:opendocument:xmlns"


class Bench:
    """Writes files as programs save them, and reads them as a case would."""

    def __init__(self, folder):
        self.folder = folder
        self.findings = Findings()

    def text(self, text):
        return Text(text, PLACE)

    def csv(self, text, name="log.csv", encoding="utf-8"):
        (self.folder / name).write_bytes(text.encode(encoding))
        return self.folder / name

    def xlsx(self, rows, finish=None):
        """A cell is a value, or a pair of a value and its number format."""
        with xlsxwriter.Workbook(self.folder / "log.xlsx") as book:
            sheet = book.add_worksheet("Log")
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, code = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(row, column, value, book.add_format({"num_format": code}))
            if finish:
                finish(book, sheet)
        return self.folder / "log.xlsx"

    def ods(self, rows):
        spaces = " ".join(
            f'xmlns:{name}="{ODF}:{name}:1.0"' for name in ("office", "table", "text")
        )
        content = (
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Log">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>"
        )
        return self.zip("log.ods", {"content.xml": content})

    def zip(self, name, parts):
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for part, content in parts.items():
                archive.writestr(part, content)
        return self.folder / name

    def unzip(self, path):
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    def read(self, path, **options):
        for name in {"sheet", "header"} & options.keys():
            options[name] = self.text(options[name])
        return read_sheet(path, PLACE, self.findings, **options)

    def refusal(self, path, **options):
        with pytest.raises(Refusal) as refusal:
            self.read(path, **options)
        return refusal.value.finding

    def values(self, sheet, name):
        """The values of a column, with the finding's code in place of each that is refused."""
        values = []
        for row in sheet.rows:
            try:
                values.append(sheet.value(row, sheet.column(self.text(name))))
            except Refusal as refusal:
                values.append(refusal.finding.code)
        return values

    @property
    def codes(self):
        return [finding.code for finding in self.findings]


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)
