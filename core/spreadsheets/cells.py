"""Reading a table's cells as text, quantities and times, by the key of their column."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from core.spreadsheets.columns import Column, Heading
from core.spreadsheets.dates import Dates, is_clock, read_clock
from core.spreadsheets.errors import Question, TableError, Unanswered
from core.spreadsheets.grid import Row, StoredNumber
from core.spreadsheets.numbers import Numbers, split_unit
from core.spreadsheets.table import Table
from methods.quantities.numbers import parse_number
from methods.quantities.units import ONLY_RESULTS_ARE_BOUNDS, Quantity, is_bound, pretty_unit

Result = TypeVar("Result")

_NOTHING = frozenset(
    {"", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none"}
    | {"tbd", "pending", "not weighed"}
)
_MOST_PROBLEMS = 50
_MOST_REMEMBERED = 10_000


class Cells:
    """A cell that cannot be read raises ValueError, which `each_row` gives its row number."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.headings: dict[str, Heading] = {}
        for heading in table.headings:
            if heading.column is None:
                continue
            rival = self.headings.get(heading.column.key)
            if rival and not heading.column.repeatable:
                raise TableError(
                    f"Columns {rival.position + 1} and {heading.position + 1}, {rival} and "
                    f"{heading}, both look like “{heading.column.label}”. Map one to something "
                    "else, or ignore it."
                )
            self.headings[heading.column.key] = heading
        self._decimals: dict[str, int] = {}
        self._quantities: dict[tuple[object, ...], Quantity] = {}

    def __contains__(self, key: str) -> bool:
        return key in self.headings

    def each_row(self, read: Callable[[Row], Result]) -> list[tuple[Row, Result]]:
        """Reads every row, or raises with all open questions, or else with all faulty rows."""
        results, problems = [], []
        questions: dict[str, Question] = {}
        for row in self.table.rows:
            try:
                if overflow := self.table.overflow(row):
                    raise ValueError(overflow)
                results.append((row, read(row)))
            except Unanswered as unanswered:
                for each in unanswered.questions:
                    asked = Question(each.key, f"Row {row.number}: {each.text}", each.options)
                    questions.setdefault(each.key, asked)
            except ValueError as error:
                problems.append(f"Row {row.number}: {error}")
        if questions:
            raise Unanswered(*questions.values())
        if problems:
            raise TableError(*abridged(problems))
        return results

    def text(self, row: Row, key: str) -> str:
        heading = self.headings.get(key)
        return row.cell(heading.position) if heading else ""

    def joined(self, row: Row, key: str) -> str:
        headings = (each for each in self.table.headings if each.column and each.column.key == key)
        return "; ".join(filter(None, (row.cell(each.position) for each in headings)))

    def is_blank(self, row: Row, key: str) -> bool:
        return self.text(row, key).casefold() in _NOTHING

    def quantity(self, row: Row, key: str, row_unit: str = "", usual: str = "") -> Quantity | None:
        """The unit is the cell's, or else the row's, the heading's, the answer or the `usual`."""
        cell = self.text(row, key)
        if cell.casefold() in _NOTHING:
            return None
        # The key includes the type, since a stored number equals its text but is read differently.
        asked = (key, cell, type(cell), row_unit, usual)
        if (found := self._quantities.get(asked)) is None:
            found = self._quantity(cell, key, row_unit, usual)
            if len(self._quantities) < _MOST_REMEMBERED:
                self._quantities[asked] = found
        return found

    def _quantity(self, cell: str, key: str, row_unit: str, usual: str) -> Quantity:
        heading = self.headings[key]
        digits, cell_unit = split_unit(cell)
        if not digits:
            hint = f" {ONLY_RESULTS_ARE_BOUNDS}" if is_bound(cell) else ""
            raise ValueError(f"“{cell}” under {heading} is not a number.{hint}")
        if isinstance(cell, StoredNumber):
            number = self._with_zeros(parse_number(cell), key)
        else:
            number = self._numbers.read(digits)
        column = self.table.vocabulary.columns[key]
        if written := cell_unit or row_unit:
            if not (unit := column.unit_for(written)):
                units = ", ".join(map(pretty_unit, column.units))
                raise ValueError(f"“{digits} {written}” under {heading} is not in {units}.")
            return Quantity(number, unit)
        return Quantity(number, self._unit_of(heading, column, usual))

    def moment(self, row: Row, key: str, clock_key: str) -> date | datetime | None:
        """Reads a date and time from one column, or from a date column and a time column."""
        day, clock = ("" if self.is_blank(row, k) else self.text(row, k) for k in (key, clock_key))
        if clock and not is_clock(clock):
            if day:
                raise ValueError(f"“{clock}” is not a time of day such as 08:05.")
            day, clock = clock, ""
        if not day:
            if clock:
                raise ValueError(f"The time {clock} has no date.")
            return None
        moment = self._dates.read(day)
        if clock:
            moment = datetime.combine(moment, read_clock(clock))
        hints = {self.headings[k].unit.upper() for k in (key, clock_key) if k in self}
        if hints & {"UTC", "GMT"} and isinstance(moment, datetime) and not moment.tzinfo:
            return moment.replace(tzinfo=UTC)
        return moment

    def _unit_of(self, heading: Heading, column: Column, usual: str) -> str:
        if unit := column.unit_for(heading.unit):
            return unit
        key, answers = f"unit:{column.key}", self.table.answers
        if unit := column.unit_for(answers.get(key) or answers.get("unit", "")):
            return unit
        if usual and not heading.unit:
            return usual
        cause = "a unit that is not known" if heading.unit else "no unit"
        options = {unit: pretty_unit(unit) for unit in column.units}
        raise Unanswered(Question(key, f"{heading} has {cause}. Which is it in?", options))

    def _with_zeros(self, number: Decimal, key: str) -> Decimal:
        """Pads a number to its column's usual decimals, since a workbook stores 0.3710 as 0.371."""
        if key not in self._decimals:
            stored = (c for c in self._cells_of([key]) if isinstance(c, StoredNumber) and c != "0")
            lengths = Counter(len(cell.partition(".")[2]) for cell in stored)
            self._decimals[key] = max(lengths, key=lambda n: (lengths[n], n), default=0)
        whole, _, decimals = f"{number:f}".partition(".")
        return parse_number(f"{whole}.{decimals.ljust(self._decimals[key], '0')}")

    def _cells_of(self, keys: list[str]) -> Iterator[str]:
        return (self.text(row, key) for key in keys for row in self.table.rows)

    @cached_property
    def _numbers(self) -> Numbers:
        keys = [key for key in self.headings if self.table.vocabulary.columns[key].units]
        usual_mark = "" if self.table.grid.delimiter == ";" else "."
        return Numbers(self._cells_of(keys), usual_mark, self.table.answers)

    @cached_property
    def _dates(self) -> Dates:
        keys = [key for key in self.headings if self.table.vocabulary.columns[key].dated]
        return Dates(self._cells_of(keys), self.table.answers)


def abridged(sentences: list[str]) -> list[str]:
    more = len(sentences) - _MOST_PROBLEMS
    return sentences[:_MOST_PROBLEMS] + ([f"And {more:,} more."] if more > 0 else [])
