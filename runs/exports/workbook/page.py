"""One sheet, written from the top down, in the workbook's few styles."""

import textwrap
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from runs.exports.workbook.formulas import Cell

Style = dict[str, Any]

_INK, _RULE = "#1F3A4D", "#C9D1D6"
PLAIN: Style = {"valign": "top"}
WRAPPED: Style = PLAIN | {"text_wrap": True}
QUIET: Style = PLAIN | {"font_color": "#5A6872"}
UNIT: Style = QUIET | {"align": "left", "indent": 1}
RIGHT: Style = PLAIN | {"align": "right"}
TITLE: Style = {"bold": True, "font_size": 15, "font_color": _INK}
BAND: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": _INK}
SUBHEADING: Style = {"bold": True, "font_color": _INK}
HEADING: Style = {"bold": True, "bg_color": "#E8EDF0", "text_wrap": True, "valign": "bottom"}
INPUT: Style = PLAIN | {
    "font_color": "#0000C0",
    "bg_color": "#FFF8D6",
    "border": 1,
    "border_color": _RULE,
}
SIDE_INPUT: Style = INPUT | {"bg_color": "#FFFFFF"}
EDITED: Style = {"bg_color": "#FFC470", "bold": True}
ALARM: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#B3261E"}
CAUTION: Style = {"bold": True, "font_color": "#7A4B00", "bg_color": "#FFE6B3"}
VOID: Style = {"font_strikeout": True, "font_color": "#B3261E"}

_LINE_HEIGHT = 13.5
_MOST_LINES = 30


def number_format(figure: str) -> str:
    decimals = len(figure.partition(".")[2])
    return f"0.{'0' * decimals}" if decimals else "0"


class Book:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def format(self, style: Style) -> Any:
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]


class Page:
    """The first row is the title, and the second is kept for the live warning."""

    def __init__(self, book: Book, name: str, title: str, widths: Sequence[float]) -> None:
        self.book, self.name, self.widths = book, name, widths
        self.sheet = book.workbook.add_worksheet(name)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&L&A&RPage &P of &N")
        self.sheet.freeze_panes(2, 0)
        self.sheet.repeat_rows(0, 1)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self._lines: dict[int, int] = {}
        self.row = 0
        self.line([title], TITLE)
        self.row = 2

    def cell(self, column: int) -> Cell:
        return Cell(self.name, self.row, column)

    def text(self, column: int, text: str, style: Style = PLAIN, *, across: bool = False) -> None:
        if text.startswith(("=", "+", "-", "@")):
            style = style | {"quote_prefix": True}
        # XlsxWriter would take this for the XML of rich text, and write it unescaped.
        text += " " * (text.startswith("<r>") and text.endswith("</r>"))
        if style.get("text_wrap"):
            own = self.widths[min(column, len(self.widths) - 1)]
            self._make_room(text, sum(self.widths) if across else own)
        if text:
            self.sheet.write_string(self.row, column, text, self.book.format(style))
        else:
            self.sheet.write_blank(self.row, column, None, self.book.format(style))

    def line(self, texts: Sequence[str], style: Style = PLAIN) -> None:
        for column, text in enumerate(texts):
            self.text(column, text, style)
        self.row += 1

    def band(self, title: str) -> None:
        self.row += 1
        self.line([title, *[""] * (len(self.widths) - 1)], BAND)

    def headings(self, texts: Sequence[str], right: Sequence[int] = ()) -> None:
        for column, text in enumerate(texts):
            after_numbers = {"align": "left", "indent": 1} if column - 1 in right else {}
            placing = {"align": "right"} if column in right else after_numbers
            self.text(column, text, HEADING | placing)
        self.row += 1

    def paragraph(self, text: str, style: Style = QUIET) -> None:
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "")
        self.text(0, text, style | WRAPPED, across=True)
        self.row += 1

    def _make_room(self, text: str, width: float) -> None:
        """Sets the row's height for wrapped text, which some viewers do not do by themselves."""
        lines = min(len(textwrap.wrap(text, int(width))), _MOST_LINES) if len(text) > width else 1
        if lines > self._lines.get(self.row, 1):
            self._lines[self.row] = lines
            self.sheet.set_row(self.row, _LINE_HEIGHT * lines)

    def formula(self, cell: Cell, text: str, value: object, style: Style = PLAIN) -> None:
        text = text.replace(f"{self.name}!", "")
        cached = "#N/A" if value is None else value
        self.sheet.write_formula(cell.row, cell.column, f"={text}", self.book.format(style), cached)

    def figure(self, cell: Cell, text: str, value: float, shown: str, style: Style = RIGHT) -> None:
        """A formula whose value is displayed as `shown`."""
        digits = number_format(shown) if value or "." in shown else "General"
        self.formula(cell, text, value, style | {"num_format": digits})
        # The page rounds a half to even, and a spreadsheet rounds it up.
        if Decimal(f"{value:.15g}").quantize(Decimal(shown), ROUND_HALF_UP) != Decimal(shown):
            here = xl_rowcol_to_cell(cell.row, cell.column)
            as_on_page = {"num_format": f'"{shown.removeprefix("-")}"'}
            self.when(cell, cell, f"ABS({here}/({value:.15G})-1)<1E-12", as_on_page)

    def when(self, first: Cell, last: Cell, condition: str, style: Style) -> None:
        options = {
            "type": "formula",
            "criteria": f"={condition}",
            "format": self.book.format(style),
        }
        self.sheet.conditional_format(first.row, first.column, last.row, last.column, options)
