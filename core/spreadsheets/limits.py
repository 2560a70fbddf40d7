"""How large a table may be. These keep one file from taking a server's memory."""

MEGABYTE = 1_000_000

MOST_BYTES = 20 * MEGABYTE
MOST_UNPACKED_BYTES = 60 * MEGABYTE
MOST_ROWS = 100_000
MOST_COLUMNS = 200
MOST_CELLS = 1_500_000
LONGEST_CELL = 32_767  # as in Excel
MOST_CHARACTERS = 20_000_000
MOST_SHEETS = 200
MOST_PARTS = 5000
DEEPEST_XML = 50

TOO_MANY_BYTES = f"The file is over {MOST_BYTES // MEGABYTE} MB. Split it."
TOO_MANY_CELLS = (
    f"A table can have at most {MOST_ROWS:,} rows, {MOST_COLUMNS} columns and {MOST_CELLS:,} "
    "cells. Split it, or clear stray cells far from the table."
)
TOO_LONG_A_CELL = f"A cell can hold at most {LONGEST_CELL:,} characters."
TOO_MUCH_TEXT = f"A workbook's cells can hold at most {MOST_CHARACTERS:,} characters. Split it."


def too_large(rows: int, columns: int, cells: int) -> bool:
    return rows > MOST_ROWS or columns > MOST_COLUMNS or cells > MOST_CELLS
