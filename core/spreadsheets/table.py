"""A CSV or XLSX file as rows under matched headings, with every row accounted for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from core.spreadsheets import limits
from core.spreadsheets.columns import Heading, Vocabulary
from core.spreadsheets.delimited import CODE_PAGES, read_delimited
from core.spreadsheets.errors import Answers, Question, TableError
from core.spreadsheets.grid import Grid, Row
from core.spreadsheets.header import find_header, match_headings, merit
from core.spreadsheets.workbook import is_workbook, read_sheets

EMPTY = "Empty"
HEADER = "Header"
ABOVE_HEADER = "Above the header"
COMMENT = "Comment"
SUMMARY = "Total or average"

_SUMMARY = re.compile(r"(?i)(grand |sub)?(totals?|sum|average|avg|mean|count|min|max)\W*")


@dataclass
class Table:
    """Each row of the file is in `rows`, or has its number in `set_aside` under a reason."""

    grid: Grid
    vocabulary: Vocabulary
    answers: Answers
    header: Row
    headings: list[Heading]
    rows: list[Row] = field(default_factory=list)
    set_aside: dict[str, list[int]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def overflow(self, row: Row) -> str:
        """Why the row's cells may be under the wrong headings; empty if they fit."""
        beyond = row.cells[len(self.headings) :]
        if not self.grid.delimiter or not beyond:
            return ""
        split_number = self.grid.delimiter == "," and any(
            left.isdecimal() and right[:1].isdecimal() for left, right in pairwise(row.cells)
        )
        if not any(beyond) and not split_number:
            return ""
        return (
            f"It has {len(row.cells)} cells under {len(self.headings)} headings. "
            f"A cell that holds “{self.grid.delimiter}” needs quotation marks."
        )


def read_table(data: bytes, vocabulary: Vocabulary, answers: Answers) -> Table:
    if len(data) > limits.MOST_BYTES:
        raise TableError(limits.TOO_MANY_BYTES)
    if is_workbook(data):
        grid, remarks = _choose_sheet(data, vocabulary, answers)
    else:
        grid = read_delimited(data, answers, lambda rows: merit(rows, vocabulary))
        page = grid.guessed_encoding
        remarks = [f"The text was taken to be {page} ({CODE_PAGES[page]})."] if page else []
    header = find_header(grid.rows, vocabulary, answers)
    headings = match_headings(list(header.cells), vocabulary, answers)
    table = Table(grid, vocabulary, answers, header, headings, remarks=remarks)
    for row, reason in _sorted_rows(table):
        if reason:
            table.set_aside.setdefault(reason, []).append(row.number)
        else:
            table.rows.append(row)
    if table.rows and _holds_units(table.rows[0], headings):
        units = table.rows.pop(0)
        table.set_aside[HEADER].append(units.number)
        table.headings = [
            replace(each, unit=_unit_under(each, units) or each.unit) for each in headings
        ]
    return table


def _choose_sheet(data: bytes, vocabulary: Vocabulary, answers: Answers) -> tuple[Grid, list[str]]:
    sheets = {grid.sheet: grid for grid in read_sheets(data)}
    if not sheets:
        raise TableError("The workbook is empty.")
    likely = [name for name, grid in sheets.items() if merit(grid.rows, vocabulary) > 1]
    likely = likely or list(sheets)
    if len(likely) == 1 and "sheet" not in answers:
        chosen = likely[0]
    else:
        options = {name: name for name in sheets}
        chosen = Question("sheet", "Which sheet should be read?", options).answer_in(answers)
    return sheets[chosen], [f"Sheet “{name}” was not read." for name in sheets if name != chosen]


def _sorted_rows(table: Table) -> Iterator[tuple[Row, str]]:
    header = [cell.casefold() for cell in table.header.cells if cell]
    for row in table.grid.rows:
        filled = [cell.casefold() for cell in row.cells if cell]
        if not filled:
            yield row, EMPTY
        elif row.number < table.header.number:
            yield row, ABOVE_HEADER
        elif filled == header:
            yield row, HEADER
        elif len(filled) == 1 and filled[0].startswith("#"):
            yield row, COMMENT
        else:
            yield row, SUMMARY if _is_summary(row, table.headings) else ""


def _is_summary(row: Row, headings: list[Heading]) -> bool:
    """Whether the row is a total or the like, judged only by a matched column.

    Under “Analyst”, Max is a name, and in a row of units, min is a unit.
    """
    position, first = next((n, cell) for n, cell in enumerate(row.cells) if cell)
    column = headings[position].column if position < len(headings) else None
    return bool(column and _SUMMARY.fullmatch(first) and not column.unit_for(first))


def _unit_under(heading: Heading, row: Row) -> str:
    return row.cell(heading.position).strip("()[]-–")


def _holds_units(row: Row, headings: list[Heading]) -> bool:
    cells = [(each.column, _unit_under(each, row)) for each in headings if each.column]
    return any(column.unit_for(cell) for column, cell in cells) and not any(
        not column.unit_for(cell) and re.search("[0-9]", cell) for column, cell in cells
    )


def as_ranges(numbers: list[int], most: int = 20) -> str:
    """Ascending row numbers, as “rows 2–5, 9”."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = [str(first) if first == last else f"{first}–{last}" for first, last in runs[:most]]
    more = " and others" if len(runs) > most else ""
    return f"{'row' if len(numbers) == 1 else 'rows'} {', '.join(shown)}{more}"
