"""A crew's day on a steady stack: Δp 0.64 inH₂O, 300 °F, 8 % O₂, 10 % CO₂ and 10 % water."""

import math
from dataclasses import dataclass
from datetime import date

from benchmarks.steps.office import typed
from benchmarks.steps.person import Person

POINTS = range(12)


@dataclass(frozen=True)
class Train:
    """How the planner sets it for this stack, and what only this train reads."""

    dh: float
    at_points: dict[str, str]
    once: dict[str, str]


METHOD_5 = Train(1.64, {"filter_temperature": "250"}, {})
CYCLONES = Train(
    0.44,
    {"cpm_filter_temperature": "75"},
    {"head.start_temperature": "300", "purge.flow": "14 L/min", "purge.duration": "60"},
)


def plan(person: Person, figures: dict[str, str]) -> None:
    with person.uncounted():
        for row in POINTS:
            readings = {"dp": "0.64", "stack_temperature": "300", "null_angle": "5"}
            person.fill({f"traverse.{row}.{name}": text for name, text in readings.items()})
    gas = {"gas.o2": "8", "gas.co2": "10", "gas.moisture": "10"}
    pressures = {"preliminary.barometric_pressure": "29.92", "preliminary.static_pressure": "0"}
    person.send(figures | gas | pressures | {"meter.temperature": "80"}, "Save and see the plan")


def sample(person: Person, train: Train, day: date, hour: int, *, first: bool) -> None:
    """Fills in an open field sheet."""
    # ΔH@ is 1.84 inH₂O at 0.75 cfm of air at 68 °F. The meter is at 80 °F, and the gas 29.92 g/mol.
    cfm = 0.75 * math.sqrt(train.dh / 1.84 * 539.67 / 527.67 * 29 / 29.92)
    start = dial = 100.0 * hour
    minutes = 0.0
    with person.uncounted():
        for row in POINTS:
            dwell = float(person.box(f"points.{row}.duration").input_value())
            minutes, dial = minutes + dwell, dial + cfm * dwell
            readings = train.at_points | {
                "meter_reading": f"{dial:.3f}",
                "dp": "0.64",
                "dh": f"{train.dh}",
                "stack_temperature": "300",
                "impinger_exit_temperature": "55",
                "meter_outlet_temperature": "80",
                "vacuum": "4",
            }
            person.fill({f"points.{row}.{name}": text for name, text in readings.items()})
    # One part of water to nine of dry gas, at 0.04715 scf a gram.
    grams = (dial - start) * 527.67 / 539.67 / 9 / 0.04715
    end = hour * 60 + round(minutes)
    sheet = train.once | {
        "start": f"{typed(day)} {hour:02}00",
        "end": f"{end // 60:02}{end % 60:02}",
        "barometric_pressure": "29.92",
        "static_pressure": "0",
        "meter_start": f"{start:.3f}",
        "pitot_leak_check": "pass",
        "gas.o2": "8",
        "gas.co2": "10",
        "leak_checks.0.rate": "0.002",
        "leak_checks.0.vacuum": "15",
        "leak_checks.1.rate": "0.002",
        "leak_checks.1.vacuum": "8",
        "calibration.meter_box_leak_check": "pass",
    }
    for row, share in enumerate((0.7, 0.15, 0.05, 0.1)):
        sheet[f"moisture.{row}.gain"] = f"{share * grams:.1f}"
    if first:
        sheet["calibration.field_balance_reading"] = "500.1"
    with person.uncounted(forms_alone=True):
        person.send(sheet, "Save and see results")


def three_runs(person: Person, train: Train, day: date) -> None:
    for number, hour in enumerate((8, 11, 14), 1):
        person.next_step(f"Start run {number}")
        sample(person, train, day, hour, first=number == 1)
