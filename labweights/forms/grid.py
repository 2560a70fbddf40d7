"""Many containers on one form, a row for each."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms

from core.cells import Cell, UnitPicker
from core.history import Refused, fingerprint
from core.spelling import spelled
from labweights.forms.stock import fit_medium
from labweights.models import Container
from labweights.proposing import Stock
from methods.schema.containers import Sample
from methods.schema.errors import InputError
from methods.schema.inputs import Measure, Scalar, Text
from methods.schema.section import declared
from projects.models import Programme

COLUMNS: dict[str, Scalar] = {
    "label": Text("Label", longest=60, required=True),
    "medium": Text("Filter or beaker ID", longest=40),
    **{name: spec for name, spec in declared(Sample).items() if isinstance(spec, Scalar)},
}


@dataclass
class Row:
    """`name` begins the names of its boxes. `title` tells it from every other row on the page."""

    name: str
    container: Container
    heading: str
    title: str
    cells: dict[str, Cell] = field(default_factory=dict)
    proposed: bool = False
    note: str = ""
    # Boxes that this save changes.
    changed: set[str] = field(default_factory=set)

    @property
    def flagged(self) -> list[Cell]:
        return [cell for cell in self.cells.values() if cell.error or cell.warning]

    def has(self, column: str) -> bool:
        return column in self.cells and bool(self.cells[column].text.strip())

    def refuse(self, column: str, reason: str) -> None:
        self.cells[column].error = self.cells[column].error or reason


class ContainerGrid:
    """A box that a POST leaves out keeps what is stored, and a proposal is then not taken."""

    def __init__(self, programme: Programme, data: Mapping[str, Any] | None) -> None:
        self.programme, self.data = programme, data
        self.units = {
            name: UnitPicker.of(f"unit.{name}", spec, "metric", (data or {}).get(f"unit.{name}"))
            for name, spec in COLUMNS.items()
            if isinstance(spec, Measure)
        }
        self._stored = list(programme.containers.values_list("pk", "version", "label"))
        self.seen = fingerprint(self._stored)
        self.stock = Stock(programme)

    @property
    def rows(self) -> Sequence[Row]:
        raise NotImplementedError

    @property
    def columns(self) -> list[tuple[str, Scalar, UnitPicker | None]]:
        used = {name for row in self.rows for name in row.cells}
        return [(key, spec, self.units.get(key)) for key, spec in COLUMNS.items() if key in used]

    @property
    def has_proposals(self) -> bool:
        return any(row.proposed for row in self.rows)

    @property
    def is_sound(self) -> bool:
        return not any(cell.error for row in self.rows for cell in row.cells.values())

    def open_boxes(self, row: Row, columns: Iterable[str], propose: bool = False) -> None:
        container = row.container
        stored = {"label": container.label, "medium": container.medium_code, **container.sample}
        for name in columns:
            cell = Cell(
                f"{row.name}.{name}", COLUMNS[name], container.lab.zone, unit=self.units.get(name)
            )
            cell.show(stored.get(name) or None)
            if self.data is not None:
                cell.text = self.data.get(cell.name, cell.text)
            elif name == "medium" and propose and not cell.text:
                cell.text = self.stock.take(container)
                row.proposed = bool(cell.text)
            row.cells[name] = cell
        if self.data is None:
            self._mark_doubts(row)

    def read(self, rows: Sequence[Row]) -> None:
        """Puts what was typed on each row's container, which is not yet saved."""
        for row in rows:
            self._read(row)
        self._refuse_repeats(rows)

    def _read(self, row: Row) -> None:
        container = row.container
        before = {"label": container.label, "medium": container.medium_code, **container.sample}
        for name, cell in row.cells.items():
            if name not in COLUMNS:
                continue
            value = cell.read()
            if cell.error or value == (before.get(name) or None):
                continue
            row.changed.add(name)
            if name == "label":
                container.label = value or ""
            elif name == "medium":
                try:
                    fit_medium(container, value or "")
                except forms.ValidationError as error:
                    cell.error = error.messages[0]
            else:
                others = {key: each for key, each in container.sample.items() if key != name}
                container.sample = others | ({name: value} if value else {})
        self._mark_doubts(row)

    def _mark_doubts(self, row: Row) -> None:
        try:
            doubts = Sample.load(row.container.sample).doubts()
        except InputError:
            return
        for doubt in doubts:
            if cell := row.cells.get(str(doubt.path[0])):
                cell.warning = doubt.message

    def _refuse_repeats(self, rows: Sequence[Row]) -> None:
        labels: dict[str, object] = {label: pk for pk, _, label in self._stored}
        media: dict[str, Row] = {}
        for row in rows:
            container, itself = row.container, row.container.pk or row.name
            if "label" in row.cells and labels.setdefault(container.label, itself) != itself:
                row.refuse("label", spelled("Another container of this programme has this label."))
            code = container.medium_code.upper()
            if code and (first := media.setdefault(code, row)) is not row:
                for each, other in ((row, first), (first, row)):
                    if "medium" in each.changed:
                        each.refuse("medium", f"{code} is also given for {other.title}.")

    def hold_to_what_was_seen(self) -> None:
        """Call this first when saving."""
        Programme.lock_open([self.programme.pk])
        now = fingerprint(list(self.programme.containers.values_list("pk", "version", "label")))
        if now != self.seen or (self.data or {}).get("seen") != now:
            raise Refused(
                "Someone changed these containers after you opened this page, so nothing was "
                "saved. Check the rows, and save again to keep what they now show."
            )

    def laid_out(self, rows: Iterable[Row]) -> Iterator[tuple[Row, list[Cell | None]]]:
        names = [name for name, _, _ in self.columns]
        return ((row, [row.cells.get(name) for name in names]) for row in rows)

    @property
    def groups(self) -> list[tuple[str, str, list[tuple[Row, list[Cell | None]]]]]:
        """Each has a heading, a remark and its rows."""
        return [("", "", list(self.laid_out(self.rows)))]


class GridForm(forms.Form):
    """A grid, with any fields of the page that are not in it."""

    def __init__(self, grid: ContainerGrid, *args: Any, **kwargs: Any) -> None:
        super().__init__(grid.data, *args, **kwargs)
        self.grid = grid

    def is_valid(self) -> bool:
        return super().is_valid() and self.grid.is_sound


class MediaGrid(ContainerGrid):
    """The lab's: the containers of a job that have no filter, beaker or jar yet."""

    def __init__(
        self, programme: Programme, waiting: Iterable[Container], data: Mapping[str, Any] | None
    ) -> None:
        super().__init__(programme, data)
        self._rows = [Row(f"c{each.pk}", each, str(each), str(each)) for each in waiting]
        for row in self._rows:
            volume = [name for name in row.container.role.inputs if name == "volume"]
            # Only the field crew knows which filter a run used.
            self.open_boxes(row, ["medium", *volume], row.container.role.medium != "filter")
        if data is not None:
            self.read(self._rows)

    @property
    def rows(self) -> Sequence[Row]:
        return self._rows

    def save(self) -> int:
        """Returns how many were given a medium."""
        self.hold_to_what_was_seen()
        for row in self._rows:
            row.container.save()
        return sum("medium" in row.changed for row in self._rows)
