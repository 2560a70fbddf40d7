"""How wide a table's columns are, and where they start. Lengths are in ems of the table's font."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from reports.pdf.fonts import width
from reports.pdf.tables.cells import BOLD_TONES, Cell, Cells

_PAGE = 69.0  # the stylesheet makes a page at least this wide
GAP, _EASY_GAP, _WIDEST_GAP = 0.9, 1.8, 4.5
_LONGEST_FIGURE, _LONGEST_WORD, _LONGEST_LABEL = 10.5, 15.0, 17.0


@dataclass(frozen=True)
class Column:
    start: float
    width: float
    right: bool


@dataclass(frozen=True)
class Need:
    """The widths that a column could use."""

    least: float  # fits each word, and keeps each figure on one line with its unit
    usual: float  # fits nine lines in ten without wrapping
    most: float  # fits every line
    heading: float


def need_of(heading: Cell, cells: Cells) -> Need:
    body = _line_widths(cells)
    usual = body[len(body) * 9 // 10]
    return Need(_least_width(heading, cells), usual, body[-1], _line_widths([heading])[-1])


def _line_widths(cells: Cells) -> list[float]:
    lines = (each for cell in cells for each in cell.paragraphs())
    return sorted([0, *(width(text, tone in BOLD_TONES) for text, tone in lines)])


def _least_width(heading: Cell, cells: Cells) -> float:
    least = 0.0
    for cell in (heading, *cells):
        for text, tone in cell.paragraphs():
            whole = width(text, tone in BOLD_TONES)
            if whole > least and (cell is heading or whole > _LONGEST_FIGURE):
                whole = max(width(word, tone in BOLD_TONES) for word in text.split(" "))
            least = max(least, whole)
    return min(least, _LONGEST_WORD)


def split_to_fit(needs: Sequence[Need]) -> Iterator[list[int]]:
    """The indexes of the columns in each part of the table. Every part repeats the first column."""
    part = [0]
    for n in range(1, len(needs)):
        if sum(needs[each].least + GAP for each in part) + needs[n].least > _PAGE:
            yield part
            part = [0]
        part.append(n)
    yield part


def place_columns(needs: list[Need], align: list[str], fill: bool) -> list[Column]:
    gaps = max(len(needs) - 1, 1)
    widths = [need.least for need in needs]

    def widen(wanted: Iterable[float], gap: float = GAP) -> None:
        """Shares out the spare width. The columns that ask for least are served first."""
        spare = max(_PAGE - gap * gaps - sum(widths), 0)
        wants = sorted((max(each - widths[n], 0), n) for n, each in enumerate(wanted))
        for served, (want, n) in enumerate(wants):
            extra = min(want, spare / (len(needs) - served))
            widths[n] += extra
            spare -= extra

    widen(min(need.usual, _LONGEST_LABEL) for need in needs)
    widen(min(need.most, _LONGEST_LABEL) for need in needs)
    widen(need.usual for need in needs)
    widen(need.most for need in needs)
    widen((need.heading for need in needs), _EASY_GAP)
    gap = (_PAGE - sum(widths)) / gaps
    gap = gap if fill else min(gap, _WIDEST_GAP)
    return [
        Column(sum(widths[:n]) + gap * n, each, align[n] == "r") for n, each in enumerate(widths)
    ]
