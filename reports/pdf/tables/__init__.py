"""The report's tables, written as lines of text that are padded into columns.

WeasyPrint takes longer the more boxes it lays out, so a row is one box instead of one per cell.
Real cells are used only for text whose width cannot be measured, or which runs right to left and
would swap the columns.
"""

from collections.abc import Sequence

from reports.pdf.fonts import is_measurable
from reports.pdf.tables.cells import Cell, Cells, Group, Row
from reports.pdf.tables.columns import need_of, place_columns, split_to_fit
from reports.pdf.tables.markup import as_cells, as_lines

__all__ = ["Cell", "Group", "Row", "table"]


def table(headings: Sequence[str], rows: Sequence[Row], align: str, *, fill: bool = False) -> str:
    """`align` has "l" or "r" for each column; its last letter serves for the rest.

    A table too wide for the page continues below, repeating its first column.
    """
    count = max((len(row) for row in (headings, *rows) if not isinstance(row, Group)), default=0)
    if not rows or not count:
        return ""

    head = _cells([Cell(each, "strong") for each in headings], count)
    body = [row if isinstance(row, Group) else _cells(row, count) for row in rows]
    filled = [row for row in body if not isinstance(row, Group)]
    needs = [need_of(head[n], [row[n] for row in filled]) for n in range(count)]
    align = align.ljust(count, align[-1])
    draw = as_lines if _all_measurable([head, *filled]) else as_cells
    return "".join(
        draw(
            [head[n] for n in part] if headings else [],
            _only_columns(body, part),
            place_columns([needs[n] for n in part], [align[n] for n in part], fill),
        )
        for part in split_to_fit(needs)
    )


def _cells(row: Sequence[str | Cell], count: int) -> Cells:
    """The row as `count` cells, with empty ones at its end if it is short."""
    given = [each if isinstance(each, Cell) else Cell(each) for each in row]
    return given + [Cell("")] * (count - len(given))


def _all_measurable(rows: Sequence[Cells]) -> bool:
    return is_measurable("".join(cell.text + cell.note for row in rows for cell in row))


def _only_columns(body: Sequence[Cells | Group], indexes: list[int]) -> list[Cells | Group]:
    return [row if isinstance(row, Group) else [row[n] for n in indexes] for row in body]
