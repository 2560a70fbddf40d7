"""XLSX workbooks."""

import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.spreadsheets import limits
from core.spreadsheets.archive import within_limits
from core.spreadsheets.errors import TableError
from core.spreadsheets.grid import Grid, Row, StoredNumber, tidy
from methods.schema.errors import excerpt

_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error),
    *(EOFError, OverflowError, RuntimeError, ValueError),
)


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TableError("This is an old XLS workbook, or has a password. Save it as XLSX or CSV.")
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes) -> list[Grid]:
    """The visible sheets that hold anything."""
    try:
        return list(_sheets_of(CalamineWorkbook.from_filelike(within_limits(data))))
    except BaseException as error:
        # A panic in Calamine has a class that cannot be imported, and is not an Exception.
        if isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException":
            cause = excerpt(error)
            raise TableError(f"This workbook is damaged, or is not XLSX ({cause}).") from None
        raise


def _sheets_of(book: CalamineWorkbook) -> Iterator[Grid]:
    """Counts again, since a workbook can list one part as many sheets."""
    cells = characters = 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        cells += height * width
        if limits.too_large(height, width, cells):
            raise TableError(limits.TOO_MANY_CELLS)
        rows = [Row(n, tuple(map(_as_text, row))) for n, row in enumerate(sheet.iter_rows(), 1)]
        characters += sum(sum(map(len, row.cells)) for row in rows)
        if characters > limits.MOST_CHARACTERS:
            raise TableError(limits.TOO_MUCH_TEXT)
        yield Grid(rows, about.name)


def _as_text(value: object) -> str:
    if value == "":
        return ""
    if isinstance(value, float | int) and not isinstance(value, bool):
        # A spreadsheet shows 15 figures; the rest is binary noise.
        return StoredNumber(f"{Decimal(f'{value:.15g}'):f}")
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, time):
        return value.isoformat("seconds")
    return tidy(str(value))
