"""Weighing logs: one row per weighing, or one per filter with its stages side by side."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from typing import cast

from core.spreadsheets.cells import Cells
from core.spreadsheets.columns import squashed
from core.spreadsheets.delimited import encoding_question
from core.spreadsheets.errors import Answers, Question, TableError, Unanswered
from core.spreadsheets.grid import Row
from core.spreadsheets.table import Table, as_ranges, read_table
from core.spreadsheets.weighing_columns import (
    MTL_NAMES,
    REPEATS,
    ROOM_KEYS,
    STAGE_WORDS,
    VOCABULARY,
    key_of,
)
from methods.quantities.units import Quantity
from methods.schema import containers
from methods.schema.containers import STAGES, Stage
from methods.schema.inputs import Text
from methods.schema.section import measure_of

NOT_WEIGHED = "Not weighed yet"

_ID = Text("The ID", required=True, longest=40)
_BALANCE = Text("Balance")
_CONTROL_CODES = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f]")
_MASS = measure_of(containers.Weighing, "mass")
_ROUNDED_ID = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+", re.IGNORECASE)
_STAGE = Question(
    "stage",
    "No column says whether these are tares or final weighings. Which are they?",
    {"tare": "All are tares", "final": "All are final weighings"},
)

# The test file's `balance`, `humidity` and the like, as pairs of name and text.
Conditions = tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class LoggedWeighing:
    """`at` says no more than the log does: it may lack a zone or a time of day, or be absent."""

    row: int
    item: str
    stage: Stage
    at: datetime | date | None
    mass: Quantity
    conditions: Conditions
    note: str


@dataclass(frozen=True)
class WeighingLog:
    """Each row of the file gives weighings, or has its number in `set_aside`."""

    weighings: list[LoggedWeighing]
    set_aside: dict[str, list[int]]
    remarks: list[str]


@dataclass(frozen=True)
class _Slot:
    """The keys of the columns that hold one weighing. With no `stage`, each row names its own."""

    stage: Stage | None
    mass: str
    at: str
    clock: str
    room: dict[str, str]
    usual_unit: str = ""


def open_log(data: bytes, answers: Answers) -> Table:
    return read_table(data, VOCABULARY, answers)


def read_log(table: Table) -> WeighingLog:
    cells = Cells(table)
    reader = _RowReader(cells, _slots(cells))
    rows = cells.each_row(reader.weighings_in)
    weighings = [weighing for _, found in rows for weighing in found]
    if not weighings:
        cause = "no row has a mass" if rows else "there are no rows under its header"
        raise TableError(f"The file holds no weighings: {cause}.")
    set_aside = dict(table.set_aside)
    if unweighed := [row.number for row, found in rows if not found]:
        set_aside[NOT_WEIGHED] = unweighed
    return WeighingLog(weighings, set_aside, table.remarks + reader.remarks())


def _slots(cells: Cells) -> list[_Slot]:
    side_by_side = [(s, key_of(s, n)) for s in STAGES for n in REPEATS if key_of(s, n) in cells]
    header = f"Row {cells.table.header.number} was taken as the header, but"
    if "item" not in cells:
        raise TableError(f"{header} no column is known to hold the filter or beaker ID.")
    if "mass" in cells and side_by_side:
        raise TableError(
            f"{header} it has {cells.headings['mass']} as well as "
            f"{cells.headings[side_by_side[0][1]]}. Ignore one of those columns."
        )
    if side_by_side:
        return [_slot(cells, stage, key, len(side_by_side) == 1) for stage, key in side_by_side]
    if "mass" not in cells:
        raise TableError(f"{header} no column is known to hold masses.")
    stage = None if "stage" in cells else cast(Stage, _STAGE.answer_in(cells.table.answers))
    return [_Slot(stage, "mass", "at", "time", {key: key for key in ROOM_KEYS})]


def _slot(cells: Cells, stage: Stage, key: str, alone: bool) -> _Slot:
    def own(name: str) -> str:
        """This weighing's column. A plain “Date” or “RH” serves only a row with one weighing."""
        return name if alone and f"{key}_{name}" not in cells else f"{key}_{name}"

    is_mtl = squashed(cells.headings[key].text) == squashed(MTL_NAMES[stage])
    room = {name: own(name) for name in ROOM_KEYS}
    return _Slot(stage, key, own("at"), own("time"), room, "mg" if is_mtl else "")


class _RowReader:
    def __init__(self, cells: Cells, slots: list[_Slot]) -> None:
        self.cells, self.slots = cells, slots
        self._checked: dict[Conditions, Conditions] = {}
        self._part_weighed: list[int] = []

    def weighings_in(self, row: Row) -> list[LoggedWeighing]:
        weighings = [found for slot in self.slots if (found := self._weighing(row, slot))]
        if 0 < len(weighings) < len(self.slots):
            self._part_weighed.append(row.number)
        return weighings

    def remarks(self) -> list[str]:
        used = {"item", "unit", "balance", "note"}
        for slot in self.slots:
            used |= {slot.mass, slot.at, slot.clock, *slot.room.values()}
            used |= set() if slot.stage else {"stage"}
        table = self.cells.table
        unused = [
            str(each)
            for each in table.headings
            if not (each.column and each.column.key in used)
            and any(row.cell(each.position) for row in table.rows)
        ]
        remarks = [f"Columns not read: {', '.join(unused)}."] if unused else []
        if rows := self._part_weighed:
            remarks.append(f"An empty or zero mass is not a weighing: {as_ranges(rows)}.")
        return remarks

    def _weighing(self, row: Row, slot: _Slot) -> LoggedWeighing | None:
        cells = self.cells
        mass = cells.quantity(row, slot.mass, cells.text(row, "unit"), slot.usual_unit)
        if mass is None or not mass.number:
            return None
        _MASS.read(str(mass))
        return LoggedWeighing(
            row.number,
            self._item(row),
            slot.stage or self._stage(row),
            cells.moment(row, slot.at, slot.clock),
            mass,
            self._conditions(row, slot),
            _CONTROL_CODES.sub("", cells.joined(row, "note")),
        )

    def _item(self, row: Row) -> str:
        item = _ID.read(self.cells.text(row, "item"))
        if _ROUNDED_ID.fullmatch(item):
            raise ValueError(f"A spreadsheet has rounded the ID to “{item}”. Format it as text.")
        if self.cells.table.grid.guessed_encoding and not item.isascii():
            raise Unanswered(encoding_question(f"The ID “{item}” may be misread."))
        return item

    def _stage(self, row: Row) -> Stage:
        text = self.cells.text(row, "stage")
        if stage := STAGE_WORDS.get(squashed(text).rstrip("0123456789")):
            return stage
        raise ValueError(f"The stage is “{text}”, and should be tare or final.")

    def _conditions(self, row: Row, slot: _Slot) -> Conditions:
        found = {"balance": _BALANCE.read(self.cells.text(row, "balance"))}
        for name, key in slot.room.items():
            is_humidity = name == "humidity"
            if reading := self.cells.quantity(row, key, usual="%" if is_humidity else ""):
                found[name] = str(self._percent(reading) if is_humidity else reading)
        conditions = tuple((name, text) for name, text in found.items() if text)
        if conditions not in self._checked:
            for name in found.keys() & slot.room:
                measure_of(containers.Weighing, name).read(found[name])
            self._checked[conditions] = conditions
        return self._checked[conditions]

    def _percent(self, humidity: Quantity) -> Quantity:
        """A cell that shows 41% holds 0.41, which would pass any limit on humidity."""
        if not 0 < humidity.number <= 1:
            return humidity
        scaled = Quantity(humidity.number.scaleb(2), "%")
        question = Question(
            "humidity",
            f"A humidity of {humidity.number} could be {scaled} or {humidity}. Which is it?",
            {"fraction": "A fraction of 1", "percent": "A percentage"},
        )
        return scaled if question.answer_in(self.cells.table.answers) == "fraction" else humidity
