"""Field sheets: one row for each reading at a traverse point."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from core.spreadsheets.cells import Cells, abridged
from core.spreadsheets.delimited import encoding_question
from core.spreadsheets.errors import Answers, Question, TableError, Unanswered
from core.spreadsheets.grid import Row
from core.spreadsheets.point_columns import PORT, RUN, PointInputs, vocabulary_of
from core.spreadsheets.table import Table, as_ranges, read_table
from methods.quantities.units import Quantity
from methods.schema.inputs import Measure
from methods.schema.size_limits import MOST_ROWS

# A row of the test file's `points`.
Point = dict[str, str]

NO_READINGS = "No readings"
OTHER_RUN = "Another run"
OPENING = "Before sampling; type the initial meter reading on the field sheet"
CLOSING = "After sampling; type the final meter reading on the field sheet"

_CLOSING_ID = re.compile(r"(?i)(end|final|stop)( (meter|reading))*\W*")
_OPENING_ID = re.compile(r"(?i)(start|initial|begin)( (meter|reading))*\W*")
_DATE = re.compile(r"(?i)[0-9]{4}-[0-9]{2}-[0-9]{2}.*|[0-9]{1,2}-(jan|feb|mar|apr|may|jun)")
_TIMES = Question(
    "times",
    "The times mostly rise from row to row. What are they?",
    {"each": "The time spent at each point", "elapsed": "Time so far, as each point ended"},
)


@dataclass(frozen=True)
class FieldSheet:
    """`points` are by row number. Every other row of the file has its number in `set_aside`."""

    points: dict[int, Point]
    set_aside: dict[str, list[int]]
    remarks: list[str]


def open_sheet(data: bytes, inputs: PointInputs, answers: Answers) -> Table:
    return read_table(data, vocabulary_of(inputs), answers)


def read_sheet(table: Table, inputs: PointInputs) -> FieldSheet:
    reader = _RowReader(Cells(table), inputs)
    set_aside, points = dict(table.set_aside), {}
    for row, found in reader.cells.each_row(reader.point_in):
        if isinstance(found, str):
            set_aside.setdefault(found, []).append(row.number)
        else:
            points[row.number] = found
    if not points:
        raise TableError("The file holds no points: no row under its header has a reading.")
    _settle_times(list(points.values()), table.answers)
    for key in inputs:
        _settle_shares([point for point in points.values() if key in point], key, reader.cells)
    if problems := _impossible(points, inputs):
        raise TableError(*abridged(problems))
    return FieldSheet(
        points, set_aside, table.remarks + _unread_columns(table) + _gaps(points, inputs)
    )


class _RowReader:
    def __init__(self, cells: Cells, inputs: PointInputs) -> None:
        self.cells = cells
        self._inputs = {key: spec for key, spec in inputs.items() if key in cells and key != "id"}
        header = f"Row {cells.table.header.number} was taken as the header, but"
        if "id" not in cells:
            raise TableError(f"{header} no column is known to name the points.")
        if not self._inputs:
            raise TableError(f"{header} no column is known to hold readings.")
        self._ports, self._runs = self._filled_down(PORT), self._filled_down(RUN)
        self._run, self._count = self._chosen_run(), 0

    def point_in(self, row: Row) -> Point | str:
        """The row's point, or the reason why it holds none."""
        if self._runs[row.number] != self._run:
            return OTHER_RUN
        given = [key for key in self._inputs if not self.cells.is_blank(row, key)]
        if not given:
            return NO_READINGS
        if _OPENING_ID.fullmatch(self.cells.text(row, "id")):
            return OPENING
        closes = _CLOSING_ID.fullmatch(self.cells.text(row, "id"))
        if closes and set(given) <= {"meter_reading", "duration"}:
            return CLOSING
        self._count += 1
        if self._count > MOST_ROWS:
            raise TableError(f"A run can have at most {MOST_ROWS:,} points, and this has more.")
        return {"id": self._id(row)} | {key: self._reading(row, key) for key in given}

    def _filled_down(self, key: str) -> dict[int, str]:
        """A port or a run is often written only where it changes."""
        last, texts = "", {}
        for row in self.cells.table.rows:
            texts[row.number] = last = self.cells.text(row, key) or last
        return texts

    def _chosen_run(self) -> str:
        runs = {run: run for run in self._runs.values()}
        if len(runs) < 2:
            return next(iter(runs), "")
        question = Question("run", "The file holds several runs. Which is this one?", runs)
        return question.answer_in(self.cells.table.answers)

    def _id(self, row: Row) -> str:
        name, port = self._text(row, "id"), self._ports[row.number]
        if not name:
            raise ValueError("It has readings, but does not name its point.")
        if _DATE.fullmatch(name):
            raise ValueError(f"A spreadsheet has made the point a date, “{name}”. Keep it as text.")
        if port[-1:].isdecimal():
            return f"{port}-{name}"
        return name if name.startswith(port) else port + name

    def _reading(self, row: Row, key: str) -> str:
        if isinstance(self._inputs[key], Measure):
            return str(self.cells.quantity(row, key))
        return self._text(row, key)

    def _text(self, row: Row, key: str) -> str:
        text = self.cells.text(row, key)
        if self.cells.table.grid.guessed_encoding and not text.isascii():
            raise Unanswered(encoding_question(f"“{text}” may be misread."))
        return text


def _settle_times(points: list[Point], answers: Answers) -> None:
    """Many sheets log 5, 10, 15… which, taken as times at each point, would add up far too high."""
    timed = [point for point in points if "duration" in point]
    times = [Quantity.parse(point["duration"]) for point in timed]
    steps = [later.si - earlier.si for earlier, later in pairwise(times)]
    rising = sum(step > 0 for step in steps)
    # A clock may be set back to zero at each port, so it need not rise on every row.
    if rising <= len(steps) / 2 and "times" not in answers:
        return
    if _TIMES.answer_in(answers) == "each":
        return
    if len(timed) < len(points) or rising < len(steps) or len({t.unit_text for t in times}) > 1:
        raise TableError(
            "Time so far must be given on every row, in one unit, and must always rise. "
            "Give the time spent at each point instead."
        )
    before = Decimal(0)
    for point, time in zip(timed, times, strict=True):
        point["duration"] = str(Quantity(time.number - before, time.unit_text))
        before = time.number


def _settle_shares(points: list[Point], key: str, cells: Cells) -> None:
    """Asks whether small percentages are fractions, since a cell that shows 8% holds 0.08."""
    if "%" not in cells.table.vocabulary.columns[key].units:
        return
    shares = [Quantity.parse(point[key]) for point in points]
    signed = any("%" in cells.text(row, key) for row in cells.table.rows)
    if signed or not any(share.number for share in shares):
        return
    if any(share.unit_text != "%" or share.number > 1 for share in shares):
        return
    question = Question(
        f"share:{key}",
        f"No value under {cells.headings[key]} is above 1. What are they?",
        {"fraction": "Fractions of 1", "percent": "Percentages"},
    )
    if question.answer_in(cells.table.answers) == "fraction":
        for point, share in zip(points, shares, strict=True):
            point[key] = str(Quantity(share.number.scaleb(2), "%"))


def _impossible(points: dict[int, Point], inputs: PointInputs) -> list[str]:
    problems = []
    for number, point in points.items():
        for key, text in point.items():
            try:
                inputs[key].read(text)
            except ValueError as error:
                problems.append(f"Row {number}: {error}")
    return problems


def _gaps(points: dict[int, Point], inputs: PointInputs) -> list[str]:
    lacking = {key: [n for n, point in points.items() if key not in point] for key in inputs}
    return [
        f"{inputs[key].label} has no reading in {as_ranges(rows)}."
        for key, rows in lacking.items()
        if 0 < len(rows) < len(points)
    ]


def _unread_columns(table: Table) -> list[str]:
    unread = [
        str(each)
        for each in table.headings
        if each.column is None and any(row.cell(each.position) for row in table.rows)
    ]
    return [f"Columns not read: {', '.join(unread)}."] if unread else []
