"""A table's HTML: as lines of text padded with spaces, or as real cells."""

from collections.abc import Iterator
from functools import cache
from html import escape
from itertools import combinations_with_replacement

from reports.pdf.fonts import width
from reports.pdf.tables.cells import BOLD_TONES, Cells, Group
from reports.pdf.tables.columns import GAP, Column

_MOST_LINES_KEPT_TOGETHER = 16
_EM_SPACE, _NARROW_SPACES = "\u2003", "\u2002 \u2005\u2006\u2009\u200a"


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


def _lines(row: Cells, columns: list[Column], *, heading: bool = False) -> list[str]:
    stacks = [
        [
            (line, tone)
            for text, tone in cell.paragraphs()
            for line in _wrapped(text, column.width, tone in BOLD_TONES)
        ]
        for cell, column in zip(row, columns, strict=True)
    ]
    height = max(1, *map(len, stacks))
    lines: list[list[tuple[Column, str, str]]] = [[] for _ in range(height)]
    for stack, column in zip(stacks, columns, strict=True):
        first = height - len(stack) if heading else 0  # a heading sits on the bottom line
        for n, (text, tone) in enumerate(stack, first):
            lines[n].append((column, text, tone))
    return [_padded(line, heading) for line in lines]


def _padded(pieces: list[tuple[Column, str, str]], heading: bool) -> str:
    """One line of HTML, with spaces that bring each text to its column."""
    line, at = "", 0.0
    for column, text, tone in pieces:
        length = width(text, tone in BOLD_TONES)
        start = column.start + (column.width - length if column.right else 0)
        padding = _spaces(start - at, heading)
        at += width(padding, heading) + length
        line += padding + _toned(text, "" if heading else tone)
    return line or " "


def _toned(text: str, tone: str) -> str:
    return f'<span class="{tone}">{escape(text)}</span>' if tone else escape(text)


def as_lines(head: Cells, body: list[Cells | Group], columns: list[Column]) -> str:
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
    # A long table goes inside a real one-column table, so that its heading repeats on each page.
    return (
        f'<table class="lines" {size}><thead><tr><td>{top}</td></tr></thead>'
        f"<tbody><tr><td>{''.join(drawn)}</td></tr></tbody></table>"
    )


def as_cells(head: Cells, body: list[Cells | Group], columns: list[Column]) -> str:
    def drawn(row: Cells | Group) -> str:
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

    widths = [column.width + GAP for column in columns]
    shares = "".join(f'<col style="width: {each / sum(widths):.2%}">' for each in widths)
    top = f"<thead>{drawn(head)}</thead>" if head else ""
    return f'<table class="cells">{shares}{top}<tbody>{"".join(map(drawn, body))}</tbody></table>'
