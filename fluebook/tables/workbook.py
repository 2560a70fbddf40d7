"""XLSX workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fluebook.tables import limits
from fluebook.tables.errors import TableError
from fluebook.tables.grid import Grid, Row, StoredNumber, tidy

_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})([0-9]{1,12})["'][^<>]*(?<!/)>"""
)
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TableError("This is an old XLS workbook, or has a password. Save it as XLSX or CSV.")
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes) -> Iterator[Grid]:
    """The visible sheets that hold anything."""
    try:
        _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
                continue
            sheet = book.get_sheet_by_name(about.name)
            if sheet.start is not None:
                rows = enumerate(sheet.iter_rows(), 1)
                yield Grid([Row(n, tuple(map(_as_text, cells))) for n, cells in rows], about.name)
    except _DAMAGE as error:
        raise TableError(f"This workbook is damaged, or is not XLSX ({error}).") from None


def _check_size(data: bytes) -> None:
    """Calamine sets memory aside for the whole rectangle that a sheet's cells span."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise TableError("This is not an XLSX workbook. Save it as XLSX or CSV.")
        if sum(part.file_size for part in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
            most = limits.MOST_UNPACKED_BYTES // limits.MEGABYTE
            raise TableError(f"Unpacked, this workbook is over {most} MB. Split it.")
        cells = 0
        for part in archive.infolist():
            with archive.open(part) as content:
                rows, columns = _extent(content.read(part.file_size + 1))
            cells += rows * columns
            if limits.too_large(rows, columns, cells):
                raise TableError(limits.TOO_MANY_CELLS)


def _extent(xml: bytes) -> tuple[int, int]:
    rows, names = 0, set()
    for cell in _FILLED_CELL.finditer(xml):
        rows = max(rows, int(cell[2]))
        names.add(cell[1].upper())
    columns = (
        sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(name)))
        for name in names
    )
    return rows, max(columns, default=0)


def _as_text(value: object) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool):
        # A spreadsheet shows 15 figures; the rest is binary noise.
        return StoredNumber(f"{Decimal(f'{value:.15g}'):f}")
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, time):
        return value.isoformat("seconds")
    return tidy(str(value))
