"""A plant's log as a table of text. It is printed as given, and nothing is calculated from it."""

import re
from collections.abc import Iterable, Sequence

from core.spreadsheets.delimited import read_delimited
from core.spreadsheets.errors import TableError, Unanswered
from core.spreadsheets.grid import Row, tidy
from core.spreadsheets.workbook import is_workbook, read_sheets

Rows = list[list[str]]

MOST_ROWS = 1000
MOST_COLUMNS = 12
LONGEST_CELL = 200

_UNSPLIT = re.compile(r"[;|]|[0-9] [0-9]+$")


def as_text(rows: Rows) -> str:
    return "\n".join("\t".join(row) for row in rows)


def from_text(text: str) -> Rows:
    """A block pasted from a spreadsheet, or lines of CSV."""
    if "\t" not in text:
        return from_file(text.encode())
    return _table([tidy(cell) for cell in line.split("\t")] for line in text.splitlines())


def from_file(data: bytes) -> Rows:
    if is_workbook(data):
        sheets = read_sheets(data)
        if len(sheets) != 1:
            raise TableError("The workbook must have just one filled sheet. Or paste the cells.")
        return _table(row.cells for row in sheets[0].rows)
    try:
        rows = read_delimited(data, {}, _evenness).rows
    except Unanswered:
        raise TableError("The file's encoding is unclear. Save it as UTF-8 or XLSX.") from None
    return _table(row.cells for row in rows if not row.cell(0).lower().startswith("sep="))


def _evenness(rows: list[Row]) -> int:
    """The right delimiter gives rows of one width, and leaves no other delimiter in their cells."""
    split = [row.cells for row in rows if len(row.cells) > 1]
    return sum(len(c) == len(split[0]) and not any(map(_UNSPLIT.search, c)) for c in split)


def _table(lines: Iterable[Sequence[str]]) -> Rows:
    filled = [cells for cells in lines if any(cells)]
    if len(filled) < 2:
        raise TableError("Process data needs a row of headings, and at least one row under it.")
    used = sorted({n for cells in filled for n, cell in enumerate(cells) if cell})
    if len(filled) > MOST_ROWS + 1 or len(used) > MOST_COLUMNS:
        raise TableError(
            f"A table can have at most {MOST_ROWS:,} rows and {MOST_COLUMNS} columns; this has "
            f"{len(filled) - 1:,} and {len(used)}. Split it."
        )
    rows = [[str(cells[n]) if n < len(cells) else "" for n in used] for cells in filled]
    if not all(rows[0][1:]):
        raise TableError(
            "The first row must hold a heading for each column. Remove any title above it, and "
            "check that no number was split at its comma."
        )
    for number, row in enumerate(rows, 1):
        if any(len(cell) > LONGEST_CELL or not cell.isprintable() for cell in row):
            raise TableError(
                f"Row {number} has a control character, or a cell over {LONGEST_CELL} characters."
            )
    return rows
