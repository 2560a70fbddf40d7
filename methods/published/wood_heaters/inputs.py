"""What the field sheets of Methods 5G and 5H share. A point is an interval of time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

from methods.equations.expression import Reading, fixed
from methods.framework.declaration import WorkedRun
from methods.framework.instruments import Instruments
from methods.framework.variants import hidden
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Choice, Group, Input, Measure, Table, Text
from methods.schema.section import ABSENT, EMPTY_GROUP, Section, declared
from methods.schema.testfile import TestFile
from methods.shared.train.inputs import Point, TrainCalibration, temperature
from methods.shared.train.run import TrainRun

INSTRUMENTS = Instruments(analyzers={"co": "heater_co", "co2": "heater_co2"})
BURN_RATE = Kind("mass rate", "kg/h", "lb/h")
SAMPLING_RATE = kinds.LEAK_RATE
# The methods state their flows at these conditions, whatever a test's own reference.
STANDARD = Conditions(
    fixed("20 degC", kinds.TEMPERATURE, "T20", "Temperature of the method's flows"),
    fixed("101.325 kPa", kinds.PRESSURE, "P20", "Pressure of the method's flows"),
)

_LIKELY_SLOW_RATE = (fixed("1 L/min", SAMPLING_RATE), fixed("3 L/min", SAMPLING_RATE))


def inherited(section: type[Section], name: str, **changes: Any) -> Input:
    return replace(declared(section)[name], **changes)


class Interval(Point):
    id: Annotated[str, Text("Interval", longest=20, required=True, carried=True)] = ABSENT
    duration: Annotated[Reading, inherited(Point, "duration", symbol="θi")] = ABSENT
    dh: Annotated[
        Reading,
        inherited(Point, "dh", likely=(None, "10 inH2O"), help="0 if there is no orifice meter."),
    ] = ABSENT
    probe_temperature: Annotated[Reading, hidden(Point, "probe_temperature")] = ABSENT
    backup_filter_temperature: Annotated[
        Reading, temperature("Backup filter exit", "Tb", ("-10 degC", "45 degC"))
    ] = ABSENT

    def place(self, path: Path) -> str:
        return f"interval {self.id}"


class HeaterCalibration(TrainCalibration):
    nozzle_1: Annotated[Reading, hidden(TrainCalibration, "nozzle_1")] = ABSENT
    nozzle_2: Annotated[Reading, hidden(TrainCalibration, "nozzle_2")] = ABSENT
    nozzle_3: Annotated[Reading, hidden(TrainCalibration, "nozzle_3")] = ABSENT
    sensor_reading: Annotated[Reading, hidden(TrainCalibration, "sensor_reading")] = ABSENT
    sensor_reference: Annotated[Reading, hidden(TrainCalibration, "sensor_reference")] = ABSENT


class HeaterRun(TrainRun):
    nozzle_diameter: Annotated[Reading, hidden(TrainRun, "nozzle_diameter")] = ABSENT
    meter_read_at: Annotated[
        str | None,
        inherited(
            TrainRun,
            "meter_read_at",
            options={"start": "As each interval begins", "end": "As each interval ends"},
            help="As each interval ends, if left empty.",
        ),
    ] = ABSENT
    points: Annotated[list[Interval], Table("Interval readings", spare=12)] = []  # type: ignore[assignment]
    calibration: Annotated[HeaterCalibration, Group("Calibration checks")] = EMPTY_GROUP
    burn_rate: Annotated[
        Reading,
        Measure(
            "Dry burn rate",
            "BR",
            BURN_RATE,
            ("0.01 kg/h", "1000 kg/h"),
            ("0.3 kg/h", "15 kg/h"),
            help="Of dry wood, by Method 28.",
        ),
    ] = ABSENT

    def oddities(self) -> Iterator[Problem]:
        """These trains may draw more slowly than is likely of Method 5's."""
        rate, (low, high) = self.metered_volume / self.sampling_time, _LIKELY_SLOW_RATE
        slow = rate.exceeds(low) and high.exceeds(rate)
        return (odd for odd in super().oddities() if not (slow and odd.path == ("meter_end",)))


class HeaterOptions(Section):
    filters: Annotated[
        str | None,
        Choice(
            "Front and backup filters",
            {"apart": "Weighed apart", "together": "Weighed together, as one filter"},
            help="Apart if left empty.",
        ),
    ] = ABSENT


HeaterWork = WorkedRun[TestFile[Any], HeaterRun]
