"""A form generated from a section of the test file, so that no page knows any method's inputs."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from fluebook.core.cells import Cell, UnitPicker
from fluebook.methods.errors import InputError, Path, Problem
from fluebook.methods.inputs import Group, Input, Measure, Moment, Scalar, Table
from fluebook.methods.kinds import System
from fluebook.methods.section import Section, declared, nested
from fluebook.methods.units import Quantity

Document = dict[str, Any]

MOST_ROWS = 1000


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


@dataclass
class Grid:
    name: str
    spec: Table
    columns: dict[str, Column]
    rows: list[dict[str, Cell]]


class SectionForm:
    """Inputs outside `only` are not shown, and keep the values that they have in `document`."""

    def __init__(
        self,
        section: type[Section],
        document: Document,
        data: Mapping[str, Any] | None,
        *,
        system: System,
        zone: ZoneInfo,
        only: Collection[str] | None = None,
    ) -> None:
        self.section, self.stored, self.data = section, document, data
        self.system, self.zone = system, zone
        self.document: Document = {}
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self._inputs = {
            name: spec
            for name, spec in declared(section).items()
            if not spec.managed and (only is None or name in only)
        }
        self.blocks = list(self._lay_out())
        self._cell_at: dict[Path, Cell] = {}
        if data is not None or document:
            self._examine()

    def is_valid(self) -> bool:
        return self.data is not None and not self.errors and not self.error_count

    @property
    def error_count(self) -> int:
        return sum(bool(cell.error) for cell in self._cells())

    @property
    def warning_count(self) -> int:
        return len(self.warnings) + sum(bool(cell.warning) for cell in self._cells())

    def add_error(self, name: str, message: str) -> None:
        self._cell_at[(name,)].error = message

    def _cells(self) -> Iterator[Cell]:
        for block in self.blocks:
            for row in block.rows if isinstance(block, Grid) else [block.cells]:
                yield from row.values()

    def _lay_out(self) -> Iterator[Fields | Grid]:
        loose: Fields | None = None
        for name, spec in self._inputs.items():
            if isinstance(spec, Scalar):
                if loose is None:
                    yield (loose := Fields("", "", ()))
                loose.cells[name] = self._cell(name, spec, self.stored.get(name))
                continue
            loose = None
            inner = _scalars(nested(self.section, name))
            if isinstance(spec, Group):
                values = self.stored.get(name, {})
                cells = {k: self._cell(f"{name}.{k}", s, values.get(k)) for k, s in inner.items()}
                yield Fields(spec.label, spec.help, (name,), cells)
            elif isinstance(spec, Table):
                yield self._grid(name, spec, inner)

    def _picker(self, name: str, spec: Input, stored: object) -> UnitPicker | None:
        if not isinstance(spec, Measure):
            return None
        chosen = None if stored is None else Quantity.parse(str(stored)).unit_text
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

    def _grid(self, name: str, table: Table, inner: dict[str, Scalar]) -> Grid:
        stored = self._rows_to_show(name, table)
        columns = {}
        for key, spec in inner.items():
            first = next((row[key] for row in stored if key in row), None)
            unit_per_cell = isinstance(spec, Measure) and bool(spec.other_kinds)
            picker = None if unit_per_cell else self._picker(f"{name}.{key}", spec, first)
            columns[key] = Column(spec, picker)
        rows = [
            {
                key: self._cell(f"{name}.{index}.{key}", column.spec, row.get(key), column.unit)
                for key, column in columns.items()
            }
            for index, row in enumerate(stored)
        ]
        return Grid(name, table, columns, rows)

    def _rows_to_show(self, name: str, table: Table) -> list[Mapping[str, Any]]:
        rows: list[Mapping[str, Any]] = list(self.stored.get(name, []))
        if self.data is not None:
            indexes = (key.split(".")[1] for key in self.data if key.startswith(f"{name}."))
            posted = max((int(n) + 1 for n in indexes if n.isdecimal() and len(n) < 9), default=0)
            if posted > MOST_ROWS:
                self.errors.append(f"{table.label} can have at most {MOST_ROWS} rows.")
            return [{}] * min(posted, MOST_ROWS)
        if all(any(s.items() <= row.items() for s in table.starter) for row in rows):
            rows += [s for s in table.starter if not any(s.items() <= r.items() for r in rows)]
        return rows + [{}] * (min(table.spare, 2) if rows else table.spare)

    def _examine(self) -> None:
        """Read the boxes, then have the section judge them together."""
        self.document = {k: v for k, v in self.stored.items() if k not in self._inputs}
        for block in self.blocks:
            if isinstance(block, Grid):
                self._read_grid(block)
            elif values := self._read(block.cells, block.path):
                self.document |= {str(block.path[0]): values} if block.path else values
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
            for cell in self._cells():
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

    def _read_grid(self, grid: Grid) -> None:
        rows: list[Document] = []
        for cells in grid.rows:
            typed = {key: cell.text.strip() for key, cell in cells.items() if cell.text.strip()}
            if typed and typed not in grid.spec.starter:
                rows.append(self._read(cells, (grid.name, len(rows))))
        if rows:
            self.document[grid.name] = rows


def _scalars(section: type[Section]) -> dict[str, Scalar]:
    inputs = declared(section).items()
    return {name: spec for name, spec in inputs if isinstance(spec, Scalar) and not spec.managed}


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
