"""Edits workbooks and has LibreOffice Calc recalculate them, many in one start."""

import io
import re
import subprocess
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_cell_to_rowcol

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_CACHED = re.compile(r'(<c r="\w+"(?: s="\d+")?)(?: t="\w+")?(><f>[^<]*</f>)<v>[^<]*</v>')


def part_of(content, name):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.read(name).decode()


def _index(content):
    return ElementTree.fromstring(part_of(content, "xl/workbook.xml"))


def _sheet_parts(content):
    names = [sheet.get("name") for sheet in _index(content).iter(f"{_MAIN}sheet")]
    return {name: f"xl/worksheets/sheet{number}.xml" for number, name in enumerate(names, 1)}


def rewritten(content, change):
    """With `change(sheet name, XML)` applied to each sheet."""
    sheets, result = {part: name for name, part in _sheet_parts(content).items()}, io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for part in old.namelist():
            data = old.read(part)
            new.writestr(part, change(sheets[part], data.decode()) if part in sheets else data)
    return result.getvalue()


def with_numbers(content, sheet, numbers):
    """As if these were typed into cells such as "B7". None empties a cell."""

    def change(name, xml):
        for cell, number in numbers.items() if name == sheet else ():
            value = "" if number is None else f"<v>{number}</v>"
            xml, found = re.subn(rf'(<c r="{cell}" s="\d+">)<v>[^<]*</v>', rf"\g<1>{value}", xml)
            assert found == 1, f"{cell} holds no number"
        return xml

    return rewritten(content, change)


def without_cached_values(content):
    def change(_, xml):
        xml, found = _CACHED.subn(r"\1\2", xml)
        assert found == xml.count("<f>")
        return xml

    return rewritten(content, change)


def formulas_in(content):
    return [
        formula.text
        for part in _sheet_parts(content).values()
        for formula in ElementTree.fromstring(part_of(content, part)).iter(f"{_MAIN}f")
    ]


class Values:
    """What a viewer that does not calculate shows: `sheets` as rows, and `named` cells."""

    def __init__(self, content):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
        self.named = {}
        for defined in _index(content).iter(f"{_MAIN}definedName"):
            if not defined.get("name").startswith("_xlnm"):
                sheet, cell = defined.text.split("!")
                row, column = xl_cell_to_rowcol(cell)
                self.named[defined.get("name")] = self.sheets[sheet][row][column]

    def row(self, sheet, label):
        return next(row for row in self.sheets[sheet] if row[0] == label)


def convert(soffice, books, extension):
    """Each workbook, by any key, as LibreOffice saves it once no cached value is left to it."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = {key: folder / f"{number}.xlsx" for number, key in enumerate(books)}
        for key, path in paths.items():
            path.write_bytes(without_cached_values(books[key]))
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        options = ["--headless", "--convert-to", extension, "--outdir", folder / "out"]
        command = [soffice, profile, *options, *paths.values()]
        subprocess.run(command, check=True, capture_output=True, timeout=1200)
        return {
            key: (folder / "out" / f"{path.stem}.{extension}").read_bytes()
            for key, path in paths.items()
        }


def recalculated(soffice, books):
    return {key: Values(content) for key, content in convert(soffice, books, "xlsx").items()}
