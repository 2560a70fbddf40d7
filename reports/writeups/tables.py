"""Builds the facts and tables of a report's content."""

from collections.abc import Iterable, Sequence
from datetime import date

from methods.output.result import Block, Column, Fact
from methods.quantities.units import Quantity


def facts(*pairs: tuple[str, object]) -> list[Fact]:
    """A fact for each label and text. Those with no text are left out."""
    return [{"label": label, "text": str(text)} for label, text in pairs if text]


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[Block]:
    """One table, or none if it has no rows. A heading may end in its unit, after `|`."""
    texts = [[str(cell or "–") for cell in row] for row in rows]
    parts = (heading.partition("|") for heading in headings)
    columns: list[Column] = [{"label": label, "unit": unit} for label, _, unit in parts]
    return [{"title": title, "columns": columns, "rows": texts}] if texts else []


def as_typed(quantity: object) -> str:
    return "" if quantity is None else Quantity.parse_reported(str(quantity)).pretty


def span_of(days: Iterable[date]) -> str:
    ordered = sorted(set(days))
    return " to ".join(map(str, dict.fromkeys(ordered[:1] + ordered[-1:])))


def joined(words: Iterable[str]) -> str:
    *first, last = list(dict.fromkeys(words)) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def runs_named(labels: Sequence[str]) -> str:
    return f"run{'s' if len(set(labels)) > 1 else ''} {joined(labels)}"
