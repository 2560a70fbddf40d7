"""Tables as lines of text, padded into columns with spaces of measured width.

WeasyPrint's time follows the number of boxes, and this makes one for a row, not one for each cell.
Text that cannot be measured, or that runs right to left and would swap columns, gets real cells.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from itertools import combinations_with_replacement

from reports.pdf.fonts import is_measurable, width

# Lengths are in ems of the tables' font. The stylesheet makes a page at least this wide.
_PAGE = 69.0
_GAP, _EASY_GAP, _WIDEST_GAP = 0.9, 1.8, 4.5
_LONGEST_FIGURE, _LONGEST_WORD, _LONGEST_LABEL = 10.5, 15.0, 17.0
_MOST_LINES_KEPT_TOGETHER = 16
_BOLD = ("strong", "warn", "incomplete", "accepted", "fail", "invalid", "exceeds", "within")
_EM_SPACE, _NARROW_SPACES = "\u2003", "\u2002 \u2005\u2006\u2009\u200a"


@dataclass(frozen=True)
class Cell:
    """`tone` is a class of the stylesheet. `note` goes on lines of its own, in `note_tone`."""

    text: str
    tone: str = ""
    note: str = ""
    note_tone: str = ""

    def paragraphs(self) -> Iterator[tuple[str, str]]:
        for text, tone in ((self.text, self.tone), (self.note, self.note_tone)):
            yield from ((line, tone) for line in text.split("\n") if text)


@dataclass(frozen=True)
class Group:
    """A heading across the table."""

    title: str


Row = Sequence[str | Cell] | Group
_Cells = list[Cell]


def table(headings: Sequence[str], rows: Sequence[Row], align: str, *, fill: bool = False) -> str:
    """`align` has "l" or "r" for each column; its last letter serves for the rest.

    A table too wide for the page continues below, repeating its first column.
    """
    count = max((len(row) for row in (headings, *rows) if not isinstance(row, Group)), default=0)
    if not rows or not count:
        return ""

    def cells(row: Sequence[str | Cell]) -> _Cells:
        given = [each if isinstance(each, Cell) else Cell(each) for each in row]
        return given + [Cell("")] * (count - len(given))

    head = cells([Cell(each, "strong") for each in headings])
    body = [row if isinstance(row, Group) else cells(row) for row in rows]
    filled = [row for row in body if not isinstance(row, Group)]
    needs = [_needs(head[n], [row[n] for row in filled]) for n in range(count)]
    align = align.ljust(count, align[-1])
    text = "".join(cell.text + cell.note for row in (head, *filled) for cell in row)
    draw = _as_lines if is_measurable(text) else _as_cells
    return "".join(
        draw(
            [head[n] for n in part] if headings else [],
            [row if isinstance(row, Group) else [row[n] for n in part] for row in body],
            _columns([needs[n] for n in part], [align[n] for n in part], fill),
        )
        for part in _parts([need.least for need in needs])
    )


@dataclass(frozen=True)
class _Column:
    start: float
    width: float
    right: bool


@dataclass(frozen=True)
class _Need:
    """Widths that suit a column. At the least, no figure is parted from its unit."""

    least: float
    usual: float
    most: float
    heading: float


def _needs(heading: Cell, cells: _Cells) -> _Need:
    def lengths(cells: _Cells) -> list[float]:
        return sorted([0, *(width(t, tone in _BOLD) for c in cells for t, tone in c.paragraphs())])

    least = 0.0
    for cell in (heading, *cells):
        for text, tone in cell.paragraphs():
            whole = width(text, tone in _BOLD)
            if whole > least and (cell is heading or whole > _LONGEST_FIGURE):
                whole = max(width(word, tone in _BOLD) for word in text.split(" "))
            least = max(least, whole)
    body = lengths(cells)
    usual = body[len(body) * 9 // 10]
    return _Need(min(least, _LONGEST_WORD), usual, body[-1], lengths([heading])[-1])


def _parts(least: list[float]) -> Iterator[list[int]]:
    part = [0]
    for n in range(1, len(least)):
        if sum(least[each] + _GAP for each in part) + least[n] > _PAGE:
            yield part
            part = [0]
        part.append(n)
    yield part


def _columns(needs: list[_Need], align: list[str], fill: bool) -> list[_Column]:
    gaps = max(len(needs) - 1, 1)
    widths = [need.least for need in needs]

    def widen(wanted: Iterable[float], gap: float = _GAP) -> None:
        """Columns that want little get it all, and the rest share what is left."""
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
        _Column(sum(widths[:n]) + gap * n, each, align[n] == "r") for n, each in enumerate(widths)
    ]


def _wrapped(text: str, room: float, bold: bool) -> Iterator[str]:
    room += 1e-6
    if width(text, bold) <= room:
        yield text
        return
    line = ""
    for word in text.split(" "):
        if line and width(line, bold) + width(f" {word}", bold) <= room:
            line += f" {word}"
            continue
        if line:
            yield line
        line, used = "", 0.0
        for character in word:
            if line and used + width(character, bold) > room:
                yield line
                line, used = "", 0.0
            line += character
            used += width(character, bold)
    yield line


@cache
def _fraction_of_em(hundredths: int, bold: bool) -> str:
    choices = (
        "".join(each) for n in range(4) for each in combinations_with_replacement(_NARROW_SPACES, n)
    )
    return min(choices, key=lambda each: abs(width(each, bold) * 100 - hundredths) + len(each))


def _spaces(length: float, bold: bool) -> str:
    ems, hundredths = divmod(max(round(length * 100), 0), 100)
    return _EM_SPACE * ems + _fraction_of_em(hundredths, bold)


def _lines(row: _Cells, columns: list[_Column], *, heading: bool = False) -> list[str]:
    stacks = [
        [
            (line, tone)
            for text, tone in cell.paragraphs()
            for line in _wrapped(text, column.width, tone in _BOLD)
        ]
        for cell, column in zip(row, columns, strict=True)
    ]
    height = max(1, *map(len, stacks))
    lines = []
    for n in range(height):
        line, at = "", 0.0
        for stack, column in zip(stacks, columns, strict=True):
            index = n - (height - len(stack)) if heading else n
            if not 0 <= index < len(stack):
                continue
            text, tone = stack[index]
            length = width(text, tone in _BOLD)
            start = column.start + (column.width - length if column.right else 0)
            padding = _spaces(start - at, heading)
            at += width(padding, heading) + length
            line += padding + _toned(text, "" if heading else tone)
        lines.append(line or " ")
    return lines


def _toned(text: str, tone: str) -> str:
    return f'<span class="{tone}">{escape(text)}</span>' if tone else escape(text)


def _as_lines(head: _Cells, body: list[_Cells | Group], columns: list[_Column]) -> str:
    drawn, height, shaded = [], 0, False
    for row in body:
        if isinstance(row, Group):
            drawn.append(f"<h6>{escape(row.title)}</h6>")
            shaded = False
            continue
        lines = _lines(row, columns)
        drawn.append(("<p class=shaded>" if shaded else "<p>") + "\n".join(lines) + "</p>")
        height, shaded = height + len(lines), not shaded
    top = "<h5>" + "\n".join(_lines(head, columns, heading=True)) + "</h5>" if head else ""
    size = f'style="width: {columns[-1].start + columns[-1].width + 0.8:.2f}em"'
    if height <= _MOST_LINES_KEPT_TOGETHER or not head:
        kept = " keep" if height <= _MOST_LINES_KEPT_TOGETHER else ""
        return f'<div class="lines{kept}" {size}>{top}{"".join(drawn)}</div>'
    # One column of a real table, for its heading to repeat on each page.
    return (
        f'<table class="lines" {size}><thead><tr><td>{top}</td></tr></thead>'
        f"<tbody><tr><td>{''.join(drawn)}</td></tr></tbody></table>"
    )


def _as_cells(head: _Cells, body: list[_Cells | Group], columns: list[_Column]) -> str:
    def drawn(row: _Cells | Group) -> str:
        if isinstance(row, Group):
            title = f"<h6>{escape(row.title)}</h6>"
            return f'<tr class="group"><td colspan="{len(columns)}">{title}</td></tr>'
        cells = (
            ('<td class="right">' if column.right else "<td>")
            + "<br>".join(_toned(*each) for each in cell.paragraphs())
            + "</td>"
            for cell, column in zip(row, columns, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    widths = [column.width + _GAP for column in columns]
    shares = "".join(f'<col style="width: {each / sum(widths):.2%}">' for each in widths)
    top = f"<thead>{drawn(head)}</thead>" if head else ""
    return f'<table class="cells">{shares}{top}<tbody>{"".join(map(drawn, body))}</tbody></table>'
