"""One box on a generated form: from what is stored, to what is typed, and back."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

from core.days import day_pattern, parse_day, show_day
from core.times import as_typed, parse_local
from methods.quantities.kinds import System
from methods.quantities.units import Quantity, pretty_unit
from methods.schema.equipment import Day
from methods.schema.inputs import Choice, Measure, Moment, Scalar, Text

_LONG_TEXT = 500


@dataclass
class UnitPicker:
    name: str
    chosen: str
    offered: list[str]

    @classmethod
    def of(cls, name: str, spec: Measure, system: System, chosen: str | None) -> "UnitPicker":
        offered = spec.unit_choices(system)
        if chosen is not None and chosen not in offered:
            offered.append(chosen)
        return cls(name, offered[0] if chosen is None else chosen, offered)

    @property
    def options(self) -> list[tuple[str, str]]:
        return [(unit, pretty_unit(unit)) for unit in self.offered]


@dataclass
class Cell:
    name: str
    spec: Scalar
    zone: ZoneInfo
    text: str = ""
    unit: UnitPicker | None = None
    error: str = ""
    warning: str = ""
    stored_as: str | None = None

    @property
    def value(self) -> str:
        """The box's value in one spelling, so that boxes compare however they were typed."""
        return self.stored_as or self.text.strip()

    def text_for(self, value: str) -> str:
        """What to type in this box, under its present unit, for it to say `value`."""
        twin = replace(self, text="")
        twin.show(value or None)
        return twin.text

    @property
    def widget(self) -> str:
        match self.spec:
            case Measure():
                return "number"
            case Choice():
                return "choice"
            case Moment():
                return "moment"
            case Text(longest=longest) if longest > _LONG_TEXT:
                return "paragraph"
        return "text"

    @property
    def placeholder(self) -> str:
        if isinstance(self.spec, Moment):
            return f"{day_pattern()} HH:MM"
        return day_pattern() if isinstance(self.spec, Day) else ""

    def show(self, stored: object) -> None:
        if stored is None:
            return
        self.text = self.stored_as = str(stored)
        if isinstance(self.spec, Moment):
            self.text = as_typed(datetime.fromisoformat(self.text), self.zone)
        elif isinstance(self.spec, Day):
            self.text = show_day(date.fromisoformat(self.text))
        elif (
            self.unit
            and (typed := Quantity.parse_reported(self.text)).unit_text == self.unit.chosen
        ):
            self.text = typed.figure

    def read(self, after: datetime | None = None) -> str | None:
        """The value to store. None if the box is empty, or if it is wrong and `error` says why."""
        try:
            value = self._canonical(after) if self.text.strip() else None
            self.spec.parse(value)
        except ValueError as error:
            self.error = str(error)
            return None
        self.stored_as = value
        return value

    def _canonical(self, after: datetime | None) -> str:
        if self.unit and isinstance(self.spec, Measure):
            return str(self.spec.quantity(self.text, self.unit.chosen))
        if isinstance(self.spec, Moment):
            return parse_local(self.text, self.zone, after=after).isoformat()
        if isinstance(self.spec, Day):
            return parse_day(self.text).isoformat()
        return self.text.strip().replace("\r\n", "\n")
