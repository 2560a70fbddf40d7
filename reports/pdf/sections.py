"""The report's outline, and the small pieces of HTML that fill it. Each escapes its text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import groupby, zip_longest

from methods.framework.wording import runs_named as runs_named
from methods.output.result import Block, Column, Fact
from reports.pdf.fonts import width
from reports.pdf.tables import Cell, Row, table

_WIDEST_PAIRED_FACT = 30
_FIGURE = re.compile(r"[-−+<]?[\d.,]+( \S{1,12})?")


@dataclass
class Section:
    """`body` is HTML. A section with nothing in it is false, and is left out."""

    title: str
    body: Iterable[str] = ()
    parts: Sequence["Section"] = ()
    new_page: bool = False
    number: str = ""
    anchor: str = field(init=False, default="")

    def __post_init__(self) -> None:
        self.body = [piece for piece in self.body if piece]
        self.parts = [part for part in self.parts if part]

    def __bool__(self) -> bool:
        return bool(self.body or self.parts)

    def numbered(self, number: str) -> "Section":
        self.number = number
        for n, part in enumerate(self.parts, 1):
            part.numbered(f"{number.split()[-1]}.{n}")
        return self

    @property
    def heading(self) -> str:
        stop = "." if self.number and " " in self.number else ""
        return f"{self.number}{stop} {self.title}".strip()


def outline(sections: Sequence[Section], level: int = 1) -> Iterator[tuple[int, Section]]:
    for section in sections:
        yield level, section
        yield from outline(section.parts, level + 1)


def as_html(sections: Sequence[Section]) -> str:
    pieces: list[str] = []
    for level, section in outline(sections):
        page = ' class="new-page"' if section.new_page else ""
        pieces.append(f'<h{level} id="{section.anchor}"{page}>{escape(section.heading)}</h{level}>')
        pieces += section.body
    return "".join(pieces)


def prose(text: str | None, style: str = "") -> str:
    """Plain text. An empty line starts a paragraph."""
    paragraphs = (each.strip() for each in (text or "").split("\n\n"))
    return "".join(f'<p class="prose {style}">{escape(each)}</p>' for each in paragraphs if each)


def lead(text: str) -> str:
    """An opening paragraph, kept on the same page as what follows it."""
    return prose(text, "lead")


def note(text: str) -> str:
    return prose(text, "note")


def titled(title: str, *pieces: str) -> str:
    """The pieces under a heading. If they are all empty, the heading is left out too."""
    body = "".join(pieces)
    return f"<h4>{escape(title)}</h4>{body}" if title and body else body


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def facts(items: Sequence[Fact] | None) -> str:
    rows: list[Row] = [
        [Cell(item["label"], "quiet"), item["text"]] for item in items or () if item["text"]
    ]
    return table([], rows, "l")


def _paired_facts(items: Sequence[Fact]) -> str:
    """A list of facts, with the short ones set in two columns."""

    def is_short(item: Fact) -> bool:
        return width(f"{item['label']}  {item['text']}") < _WIDEST_PAIRED_FACT

    pieces = []
    for short, group in groupby(sorted(items, key=is_short, reverse=True), is_short):
        pairs = [[f"{item['label']}:", item["text"]] for item in group]
        if short and len(pairs) > 1:
            half = -(-len(pairs) // 2)
            halves = zip_longest(pairs[:half], pairs[half:], fillvalue=["", ""])
            pairs = [[*left, *right] for left, right in halves]
        pieces.append(table([], pairs, "l"))
    return "".join(pieces)


def heading_of(column: Column) -> str:
    return f"{column['label']}\n{column.get('unit') or ''}".strip()


def listing(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A table whose columns of numbers are aligned right, except for the first column."""

    def holds_figures(column: Sequence[str]) -> bool:
        given = [text for text in column if text.strip("–")]
        return all(map(_FIGURE.fullmatch, given))

    columns = list(zip_longest(*rows, fillvalue=""))[1:]
    return table(headings, rows, "l" + "".join("lr"[holds_figures(each)] for each in columns))


def blocks(given: Iterable[Block] | None) -> list[str]:
    """The HTML of each block, under its title."""
    return [
        titled(
            block.get("title", ""),
            listing([heading_of(each) for each in block["columns"]], block["rows"])
            if block.get("columns")
            else _paired_facts(block.get("items", [])),
        )
        for block in given or ()
    ]
