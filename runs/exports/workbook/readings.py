"""The Readings sheet: the test file as it was typed, with one input cell for each reading."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from methods.equations.expression import Reading
from methods.framework.declaration import Method
from methods.output.listing import as_typed
from methods.quantities.units import Quantity, pretty_unit
from methods.schema.containers import Container
from methods.schema.inputs import Input, Measure, Scalar
from methods.schema.section import Section, declared
from methods.schema.testfile import Run, TestFile
from runs.exports.workbook import page as styles
from runs.exports.workbook.formulas import Cell, Part, arguments, literal
from runs.exports.workbook.page import Page, number_format

_NOT_LISTED = ("format", "method", "about", "runs", "equipment", "containers", "dispositions")
_CELLS_AT_ONCE = 100
_HUGE = 1e30

Rows = list[tuple[str, Section]]
Bounds = tuple[float | None, float | None]


@dataclass(frozen=True)
class Entry:
    cell: Cell
    typed: Quantity
    possible: Bounds


def shared_containers(
    method: Method, test: TestFile[Any]
) -> dict[tuple[int, str], tuple[int, str]]:
    """Maps each repeated listing of a container to the run and role where it first appears.

    Two listings are one container if they have the same label and readings. Unlabelled blanks are
    one only if they are the same in every run, since two of several may well agree by chance.
    """
    listings: dict[tuple[str, str], dict[object, list[tuple[int, str]]]] = {}
    for index, run in enumerate(test.runs):
        for key, container in run.containers.items():
            role = method.role(key)
            if role.blank or (role.pooled and container.id):
                typed = tuple((path, each.typed) for path, each in _typed_in(container))
                identity = (role.key if container.id else key, container.id)
                listings.setdefault(identity, {}).setdefault(typed, []).append((index, key))
    return {
        later: first
        for (_, label), alike in listings.items()
        if label or len(alike) == 1
        for first, *others in alike.values()
        for later in others
        if later[0] != first[0]
    }


def _typed_in(container: Container) -> Iterator[tuple[object, Reading]]:
    for path, section in container.walk():
        yield from (((*path, name), each) for name, each in section.readings() if each.typed)


def _possible(spec: Measure, typed: Quantity) -> Bounds:
    low, high = (
        float(typed.unit.from_si(Quantity.parse(bound).si))
        if bound and Quantity.parse(bound).unit.dimension == typed.unit.dimension
        else None
        for bound in spec.possible
    )
    return low, high


def _fields(
    section: Section, group: str = "", within: Section | None = None
) -> Iterator[tuple[str, Input, Any]]:
    """Each input with its label, and those of nested groups as if they were the section's own."""
    for name, spec in declared(type(section)).items():
        value = getattr(section, name)
        if isinstance(value, Section):
            yield from _fields(value, f"{group}{spec.label}: ")
        else:
            yield group + (spec.heading(vars(within)) if within else spec.label), spec, value


class Readings:
    def __init__(self, page: Page) -> None:
        self.page = page
        self.entries: dict[str, Entry] = {}
        self._used: set[Cell] = set()
        page.paragraph(
            "Change a number in a boxed cell, in the unit shown, and the results follow. Yellow "
            "cells enter the equations; white ones are limits, or for checks and the record. "
            "A changed cell turns orange. Text, times and choices are a record, and change nothing."
        )

    def add(self, method: Method, test: TestFile[Any], prefix: str = "") -> None:
        self._zone = test.about.zone
        self.page.band(f"{prefix}Test")
        self._section(test)
        shared = shared_containers(method, test)
        for index, run in enumerate(test.runs):
            self.page.band(f"{prefix}Run {run.id}")
            self._section(run)
            own = {key: c for key, c in run.containers.items() if (index, key) not in shared}
            self._grid("Containers", [(method.role(k).label_for(k), c) for k, c in own.items()])
            for key in (key for key in run.containers if key not in own):
                origin, origin_key = shared[index, key]
                self._share(
                    method.role(key).label_for(key), run, key, test.runs[origin], origin_key
                )

    def part(self, reading: Reading, *, in_equation: bool) -> Part:
        entry = self.entries[reading.key]
        if in_equation:
            self._used.add(entry.cell)
        return Part.at(entry.cell, entry.typed.unit)

    def all_possible(self) -> Iterator[str]:
        """Conditions that fail if an input is emptied, made text, or put outside what can be."""
        for (low, high), entries in self._by("possible").items():
            for start in range(0, len(entries), _CELLS_AT_ONCE):
                some = entries[start : start + _CELLS_AT_ONCE]
                cells = ",".join(arguments([Part.at(e.cell, e.typed.unit) for e in some]))
                yield f"COUNT({cells})={len(some)}"
                if low is not None:
                    yield f"MIN({cells})>={literal(low)}"
                if high is not None:
                    yield f"MAX({cells})<={literal(high)}"

    def write_inputs(self) -> None:
        """Writes the input cells.

        Call it last, when it is known which of them the equations use.
        """
        sheet, book = self.page.sheet, self.page.book
        for typed, entries in self._by("typed").items():
            for entry in entries:
                style = styles.INPUT if entry.cell in self._used else styles.SIDE_INPUT
                style = style | {"num_format": _as_typed_or_longer(entry.typed)}
                number = float(typed.number)
                sheet.write_number(entry.cell.row, entry.cell.column, number, book.format(style))
            edited = {"criteria": "!=", "value": number, "format": book.format(styles.EDITED)}
            sheet.conditional_format(entries[0].cell.local, _over(entries, "cell") | edited)
        for (low, high), entries in self._by("possible").items():
            rule = {
                "validate": "decimal",
                "criteria": "between",
                "minimum": -_HUGE if low is None else low,
                "maximum": _HUGE if high is None else high,
                "error_message": "Type a number that this reading can have, in the unit shown.",
            }
            sheet.data_validation(entries[0].cell.local, rule | _over(entries))

    def _by(self, attribute: str) -> dict[Any, list[Entry]]:
        groups: dict[Any, list[Entry]] = {}
        for entry in sorted(set(self.entries.values()), key=lambda e: (e.cell.column, e.cell.row)):
            groups.setdefault(getattr(entry, attribute), []).append(entry)
        return groups

    def _share(self, label: str, run: Run, key: str, origin: Run, origin_key: str) -> None:
        pairs = zip(
            _typed_in(run.containers[key]), _typed_in(origin.containers[origin_key]), strict=True
        )
        self.entries |= {own.key: self.entries[first.key] for (_, own), (_, first) in pairs}
        self.page.line([f"{label}: shared with run {origin.id}, and entered there."], styles.QUIET)

    def _section(self, section: Section) -> None:
        tables = []
        for name, spec in declared(type(section)).items():
            value = getattr(section, name)
            if name in _NOT_LISTED:
                continue
            own = [(spec.label, spec, value)]
            for label, inner, each in (
                _fields(value, f"{spec.label}: ") if isinstance(value, Section) else own
            ):
                if not isinstance(inner, Scalar):
                    tables.append((label, _rows_of(each)))
                elif as_typed(inner, each, self._zone):
                    self.page.text(0, label, styles.WRAPPED)
                    self._put(1, inner, each, styles.PLAIN)
                    self.page.text(2, _unit_of(each), styles.UNIT)
                    self.page.row += 1
        for label, rows in tables:
            self._grid(label, rows, section)

    def _grid(self, title: str, rows: Rows, within: Section | None = None) -> None:
        """A quantity typed in two units gets two columns, so each column has one unit."""
        columns: dict[tuple[str, str], int] = {}
        inner_tables: dict[str, Rows] = {}
        lines = []
        for name, row in rows:
            cells = []
            for place, (label, spec, value) in enumerate(_fields(row, within=within)):
                if not isinstance(spec, Scalar):
                    inner = ((f"{name}, {label.lower()} {n}", e) for n, e in _rows_of(value))
                    table = "Weighings" if isinstance(row, Container) else label
                    inner_tables.setdefault(table, []).extend(inner)
                elif as_typed(spec, value, self._zone):
                    columns.setdefault((label, _unit_of(value)), place)
                    cells.append(((label, _unit_of(value)), spec, value))
            if cells:
                lines.append((name, cells))
        order, page = sorted(columns, key=columns.__getitem__), self.page
        if lines:
            page.row += 1
            numbers = range(1, len(order) + 1)
            page.headings([title, *(label for label, _ in order)], numbers)
            page.line(["", *(unit for _, unit in order)], styles.QUIET | styles.RIGHT)
        for name, cells in lines:
            page.text(0, name, styles.WRAPPED | {"align": "left"})
            for heading, spec, value in cells:
                self._put(order.index(heading) + 1, spec, value, styles.RIGHT | styles.WRAPPED)
            page.row += 1
        for label, inner_rows in inner_tables.items():
            self._grid(label, inner_rows)

    def _put(self, column: int, spec: Input, value: object, style: styles.Style) -> None:
        if isinstance(value, Reading) and isinstance(spec, Measure) and value.typed:
            possible = _possible(spec, value.typed)
            self.entries[value.key] = Entry(self.page.cell(column), value.typed, possible)
        else:
            self.page.text(column, as_typed(spec, value, self._zone), style)


def _rows_of(table: list[Section] | Mapping[str, Section]) -> Rows:
    if isinstance(table, list):
        return [(str(number), row) for number, row in enumerate(table, 1)]
    return list(table.items())


def _unit_of(value: object) -> str:
    if not isinstance(value, Reading) or value.typed is None:
        return ""
    return pretty_unit(value.typed.unit_text) + ", less than" * value.less_than


def _as_typed_or_longer(typed: Quantity) -> str:
    """A number format with spare decimals, so that a reviewer's longer number is not rounded."""
    digits = number_format(f"{typed.number:f}")
    return f"{digits}####" if "." in digits else "General"


def _over(entries: list[Entry], sort: str = "") -> dict[str, Any]:
    cells = {"multi_range": " ".join(entry.cell.local for entry in entries)}
    return cells | {"type": sort} if sort else cells
