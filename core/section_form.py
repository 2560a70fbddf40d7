"""A form generated from a section of the test file, so that no page knows any method's inputs."""

import copy
import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from core.cells import Cell, UnitPicker
from methods.quantities.kinds import System
from methods.quantities.units import Quantity
from methods.schema import size_limits
from methods.schema.errors import InputError, Path, Problem
from methods.schema.inputs import Choice, Choices, Group, Input, Measure, Moment, Scalar, Table
from methods.schema.section import Section, declared, nested

Document = dict[str, Any]

MOST_ROWS = size_limits.MOST_ROWS


@dataclass
class Fields:
    """Boxes under one heading. `path` leads to the object that holds their values."""

    title: str
    help: str
    path: Path
    cells: dict[str, Cell] = field(default_factory=dict)


@dataclass
class Column:
    spec: Scalar
    unit: UnitPicker | None
    heading: str = ""

    @property
    def headings_as_json(self) -> str:
        return json.dumps(dict(self.spec.headings.texts)) if self.spec.headings else ""


@dataclass
class Grid:
    path: Path
    spec: Table
    columns: dict[str, Column]
    rows: list[dict[str, Cell]]

    @property
    def name(self) -> str:
        return _dotted(self.path)


class SectionForm:
    """Inputs that are not shown keep the values that they have in `document`.

    `only` names the inputs to show, `choices` are the test's options, which some inputs depend on,
    and `narrowed` gives the options to offer for a choice, by its name.
    """

    def __init__(
        self,
        section: type[Section],
        document: Document,
        data: Mapping[str, Any] | None,
        *,
        system: System,
        zone: ZoneInfo,
        only: Collection[str] | None = None,
        choices: Choices | None = None,
        narrowed: Mapping[str, Collection[str]] | None = None,
    ) -> None:
        self.section, self.stored, self.data = section, document, data
        self.system, self.zone = system, zone
        self._only, self._choices, self._narrowed = only, choices, narrowed or {}
        self.document: Document = {}
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self.blocks = list(self._lay_out(section, document, (), Group("")))
        self._cell_at: dict[Path, Cell] = {}
        if data is not None or document:
            self._examine()

    def is_valid(self) -> bool:
        return self.data is not None and not self.errors and not self.error_count

    @property
    def error_count(self) -> int:
        return sum(bool(cell.error) for cell in self.cells())

    @property
    def warning_count(self) -> int:
        return len(self.warnings) + sum(bool(cell.warning) for cell in self.cells())

    def add_error(self, name: str, message: str) -> None:
        self._cell_at[(name,)].error = message

    def cells(self) -> Iterator[Cell]:
        for block in self.blocks:
            for row in block.rows if isinstance(block, Grid) else [block.cells]:
                yield from row.values()

    def _offered(self, section: type[Section], in_use: Collection[str]) -> dict[str, Input]:
        """An input that no longer applies stays on the form until it is emptied."""
        offered = {}
        for name, spec in declared(section).items():
            applies = spec.when is None or self._choices is None or spec.when.holds(self._choices)
            if isinstance(spec, Choice) and name in self._narrowed:
                kept = {key: spec.options[key] for key in self._narrowed[name]}
                spec = replace(spec, options=kept)
            if not spec.managed and (applies or name in in_use):
                offered[name] = spec
        return offered

    def _lay_out(
        self, section: type[Section], stored: Document, path: Path, heading: Input
    ) -> Iterator[Fields | Grid]:
        loose: Fields | None = None
        for name, spec in self._offered(section, stored).items():
            if not path and self._only is not None and name not in self._only:
                continue
            inner = (*path, name)
            if isinstance(spec, Scalar):
                if loose is None:
                    yield (loose := Fields(heading.label, heading.help, path))
                loose.cells[name] = self._cell(_dotted(inner), spec, stored.get(name))
                continue
            loose = None
            if isinstance(spec, Table):
                yield self._grid(inner, spec, nested(section, name), stored.get(name, []))
            else:
                yield from self._lay_out(nested(section, name), stored.get(name, {}), inner, spec)

    def _picker(self, name: str, spec: Input, stored: object) -> UnitPicker | None:
        if not isinstance(spec, Measure):
            return None
        chosen = None if stored is None else Quantity.parse_reported(str(stored)).unit_text
        name = f"{name}.unit"
        return UnitPicker.of(name, spec, self.system, (self.data or {}).get(name, chosen))

    def _cell(
        self, name: str, spec: Scalar, stored: object, unit: UnitPicker | None = None
    ) -> Cell:
        cell = Cell(name, spec, self.zone, unit=unit or self._picker(name, spec, stored))
        if self.data is None:
            cell.show(stored)
        else:
            cell.text = self.data.get(name, "")
        return cell

    def _grid(
        self, path: Path, table: Table, section: type[Section], given: list[Document]
    ) -> Grid:
        name = _dotted(path)
        stored = self._rows_to_show(name, table, given)
        offered = self._offered(section, {key for row in given for key in row})
        inner = {key: spec for key, spec in offered.items() if isinstance(spec, Scalar)}
        columns, beside = {}, self.stored if self.data is None else self.data
        for key, spec in inner.items():
            first = next((row[key] for row in stored if key in row), None)
            unit_per_cell = isinstance(spec, Measure) and bool(spec.other_kinds)
            picker = None if unit_per_cell else self._picker(f"{name}.{key}", spec, first)
            columns[key] = Column(spec, picker, spec.heading(beside))
        rows = [
            {
                key: self._cell(f"{name}.{index}.{key}", column.spec, row.get(key), column.unit)
                for key, column in columns.items()
            }
            for index, row in enumerate(stored)
        ]
        return Grid(path, table, columns, rows)

    def _rows_to_show(
        self, name: str, table: Table, given: list[Document]
    ) -> list[Mapping[str, Any]]:
        rows: list[Mapping[str, Any]] = list(given)
        if self.data is not None:
            own = (key.removeprefix(f"{name}.") for key in self.data if key.startswith(f"{name}."))
            indexes = (key.partition(".")[0] for key in own)
            posted = max((int(n) + 1 for n in indexes if n.isdecimal() and len(n) < 9), default=0)
            if posted > MOST_ROWS:
                self.errors.append(f"{table.label} can have at most {MOST_ROWS} rows.")
            return [{}] * min(posted, MOST_ROWS)
        if all(any(s.items() <= row.items() for s in table.starter) for row in rows):
            rows += [s for s in table.starter if not any(s.items() <= r.items() for r in rows)]
        return rows + [{}] * (min(table.spare, 2) if rows else table.spare)

    def _examine(self) -> None:
        """Read the boxes, then have the section judge them together."""
        self.document = copy.deepcopy(self.stored)
        for block in self.blocks:
            if isinstance(block, Grid):
                _put(self.document, block.path, self._read_grid(block) or None)
            else:
                values = self._read(block.cells, block.path)
                for name in block.cells:
                    _put(self.document, (*block.path, name), values.get(name))
        boxes_are_sound = not self.error_count
        try:
            doubts = self.section.load(self.document).doubts()
        except InputError as error:
            doubts = []
            for problem in error.problems:
                self._report(problem, boxes_are_sound)
        for doubt in doubts:
            if cell := self._cell_at.get(doubt.path):
                cell.warning = doubt.message
            else:
                self.warnings.append(doubt.message)
        if self.data is None:
            self.errors.clear()
            for cell in self.cells():
                cell.error = ""

    def _report(self, problem: Problem, boxes_are_sound: bool) -> None:
        if cell := self._cell_at.get(problem.path):
            cell.error = cell.error or problem.message
        elif boxes_are_sound:
            self.errors.append(str(problem))

    def _read(self, cells: dict[str, Cell], path: Path) -> Document:
        values: Document = {}
        moment: datetime | None = None
        for key, cell in cells.items():
            self._cell_at[(*path, key)] = cell
            if (value := cell.read(after=moment)) is not None:
                values[key] = value
                moment = datetime.fromisoformat(value) if isinstance(cell.spec, Moment) else moment
        return values

    def _read_grid(self, grid: Grid) -> list[Document]:
        rows: list[Document] = []
        for cells in grid.rows:
            typed = {key: cell.text.strip() for key, cell in cells.items() if cell.text.strip()}
            if typed and typed not in grid.spec.starter:
                rows.append(self._read(cells, (*grid.path, len(rows))))
        return rows


def _dotted(path: Path) -> str:
    return ".".join(map(str, path))


def _put(document: Document, path: Path, value: object) -> None:
    """Sets a nested key. None removes the key, and any object that this leaves empty."""
    name, rest = str(path[0]), path[1:]
    if rest:
        inner = document.get(name, {})
        _put(inner, rest, value)
        value = inner or None
    if value is None:
        document.pop(name, None)
    else:
        document[name] = value


def carried_over(section: type[Section], document: Document) -> Document:
    """The part of a document that a new one should start from."""
    kept: Document = {}
    for name, spec in declared(section).items():
        value = document.get(name)
        if value and isinstance(spec, Group):
            value = carried_over(nested(section, name), value)
        elif value and isinstance(spec, Table) and not spec.managed:
            value = list(filter(None, (carried_over(nested(section, name), row) for row in value)))
        elif not spec.carried:
            continue
        if value:
            kept[name] = value
    return kept
