"""The record of the equipment that a run used, as it stood on the run's date."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated

from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Scalar, Table, Text
from methods.schema.section import ABSENT, Section

SORTS = {
    "meter_box": "Meter box",
    "nozzle": "Nozzle",
    "pitot": "Pitot",
    "temperature_sensor": "Temperature sensor",
    "humidity_sensor": "Humidity sensor",
    "pressure_sensor": "Pressure sensor",
    "flow_sensor": "Flow sensor",
    "barometer": "Barometer",
    "cyclone": "Cyclone",
    "field_balance": "Field balance",
    "weight": "Weight",
    "reference_meter": "Reference meter",
    "critical_orifice": "Critical orifice",
}
RESULTS = {"pass": "Passed", "fail": "Failed", "none": "None on record"}


@dataclass(frozen=True)
class Day(Scalar):
    """An ISO 8601 date."""

    def read(self, raw: object) -> date:
        try:
            return date.fromisoformat(raw if isinstance(raw, str) else "")
        except ValueError:
            raise ValueError(f"“{raw}” is not a date such as 2026-03-16.") from None


class Copied(Section):
    """A value that was put on the field sheet. `input` is its dotted key there."""

    input: Annotated[str, Text("Input", required=True)] = ABSENT
    value: Annotated[str, Text("Value", required=True)] = ABSENT


class UsedItem(Section):
    type: Annotated[str, Choice("Type", SORTS, required=True)] = ABSENT
    id: Annotated[str, Text("ID", longest=60, required=True)] = ABSENT
    chosen_for: Annotated[date, Day("Chosen for", required=True)] = ABSENT
    result: Annotated[str, Choice("Calibration", RESULTS, required=True)] = ABSENT
    procedure: Annotated[str, Text("Procedure")] = ABSENT
    calibrated: Annotated[date | None, Day("Calibrated")] = ABSENT
    due: Annotated[date | None, Day("Good until")] = ABSENT
    field_checked: Annotated[date | None, Day("Field check")] = ABSENT
    post_checked: Annotated[date | None, Day("Post-test check")] = ABSENT
    copied: Annotated[list[Copied], Table("Copied to the sheet")] = []

    @property
    def name(self) -> str:
        return f"{SORTS[self.type]} {self.id}"

    def contradictions(self) -> Iterator[Problem]:
        if self.result != "none" and self.calibrated is None:
            yield Problem(("calibrated",), "A calibration needs its date.")
        elif self.calibrated and self.due and self.due < self.calibrated:
            yield Problem(("due",), "A calibration cannot fall due before it is made.")
