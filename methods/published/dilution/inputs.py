"""The parts of a dilution train's field sheet."""

from collections.abc import Iterator
from datetime import datetime
from typing import Annotated

from methods.equations.expression import Expr, Reading
from methods.physics.gas import Conditions
from methods.published.dilution import measures
from methods.quantities import kinds
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Choice, Group, Measure, Moment, Text
from methods.schema.section import ABSENT, EMPTY_GROUP, Section, declared
from methods.shared.train.inputs import Gas, Point, temperature

_TRAIN_POINT = declared(Point)
_ANY = (None, None)
_METER_TEMPERATURE = temperature("Temperature at the meter", "Tm", _ANY)


def _absolute_pressure(label: str, symbol: str, help: str = "") -> Measure:
    possible, likely = ("10 kPa", "400 kPa"), ("50 kPa", "120 kPa")
    return Measure(label, symbol, kinds.PRESSURE, possible, likely, help=help)


def _velocity_head(label: str) -> Measure:
    return Measure(label, "Δp", kinds.GAUGE, ("0 Pa", "25 kPa"), (None, "6 inH2O"))


def _tracer(label: str, symbol: str) -> Measure:
    return Measure(label, symbol, kinds.TRACE, ("0 %", "100 %"))


def _filter_size(label: str, symbol: str, help: str = "") -> Measure:
    possible, likely = ("5 mm", "500 mm"), ("20 mm", "150 mm")
    return Measure(label, symbol, kinds.NOZZLE, possible, likely, help=help, carried=True)


def _error(label: str) -> Measure:
    return Measure(label, "δ", kinds.PERCENT, ("-100 %", "100 %"), help="Of reading.", carried=True)


class StackGas(Gas):
    moisture: Annotated[
        Reading,
        Measure(
            "Moisture",
            "Bws",
            kinds.PERCENT,
            ("0 %", "99.9 %"),
            ("0.3 %", "70 %"),
            help="Measured apart from this train.",
        ),
    ] = ABSENT


class Interval(Section):
    """A traverse point, or a span of time at the single sampling point."""

    id: Annotated[str, _TRAIN_POINT["id"]] = ABSENT
    duration: Annotated[Reading, _TRAIN_POINT["duration"]] = ABSENT
    dp: Annotated[Reading, _TRAIN_POINT["dp"]] = ABSENT
    stack_temperature: Annotated[Reading, _TRAIN_POINT["stack_temperature"]] = ABSENT
    probe_temperature: Annotated[Reading, _TRAIN_POINT["probe_temperature"]] = ABSENT
    filter_temperature: Annotated[Reading, _TRAIN_POINT["filter_temperature"]] = ABSENT
    diluted_humidity: Annotated[
        Reading, Measure("Diluted humidity", "RH", kinds.PERCENT, ("0 %", "100 %"))
    ] = ABSENT
    filter_dp: Annotated[
        Reading, Measure("Filter pressure drop", "Δpf", measures.FILTER_DROP, ("0 Pa", "110 kPa"))
    ] = ABSENT
    vacuum: Annotated[Reading, _TRAIN_POINT["vacuum"]] = ABSENT

    def place(self, path: Path) -> str:
        return f"point {self.id}"


class TraversePoint(Section):
    id: Annotated[str, _TRAIN_POINT["id"]] = ABSENT
    dp_before: Annotated[Reading, _velocity_head("Δp before the run")] = ABSENT
    dp_after: Annotated[Reading, _velocity_head("Δp after the run")] = ABSENT

    def place(self, path: Path) -> str:
        return f"traverse point {self.id}"


class SamplingPoint(Section):
    dp_before: Annotated[Reading, _velocity_head("Δp at the sampling point, before")] = ABSENT
    dp_after: Annotated[Reading, _velocity_head("Δp at the sampling point, after")] = ABSENT


class Meter(Section):
    temperature: Annotated[Reading, _METER_TEMPERATURE] = ABSENT
    pressure: Annotated[Reading, _absolute_pressure("Absolute pressure at the meter", "Pm")] = (
        ABSENT
    )

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.temperature, self.pressure)

    def place(self, path: Path) -> str:
        return f"{path[-1]} meter" if path else ""


class FlowMeter(Meter):
    flow: Annotated[
        Reading, Measure("Mean actual flow", "qm", measures.FLOW, ("0.001 L/min", "1000 m3/min"))
    ] = ABSENT

    def flow_at(self, reference: Conditions) -> Expr:
        return self.conditions.restate(self.flow, at=reference)


class VolumeMeter(Meter):
    volume: Annotated[
        Reading, Measure("Actual volume", "Vm", kinds.GAS_VOLUME, ("0 m3", "1000000 m3"))
    ] = ABSENT

    def volume_at(self, reference: Conditions) -> Expr:
        return self.conditions.restate(self.volume, at=reference)


class FilterMeter(VolumeMeter):
    diameter: Annotated[Reading, _filter_size("Filter diameter", "Df")] = ABSENT
    exposed_diameter: Annotated[
        Reading, _filter_size("Exposed diameter", "De", "Of the stain, for the face velocity.")
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if self.volume.value == 0:
            yield Problem(("volume",), "No gas passed through the filter.")
        if self.exposed_diameter.exceeds(self.diameter):
            yield Problem(("exposed_diameter",), "This is wider than the filter.")


class Tracer(Section):
    stack: Annotated[Reading, _tracer("Tracer in the stack gas", "cs")] = ABSENT
    stack_basis: Annotated[
        str | None,
        Choice("Basis of the stack reading", {"wet": "Wet", "dry": "Dry"}, carried=True),
    ] = ABSENT
    air: Annotated[Reading, _tracer("Tracer in the dilution air, wet", "ca")] = ABSENT
    diluted: Annotated[Reading, _tracer("Tracer in the diluted gas, wet", "cd")] = ABSENT

    @property
    def used(self) -> bool:
        return any(reading.known for _, reading in self.readings())

    def contradictions(self) -> Iterator[Problem]:
        for lower, higher in ((self.air, self.diluted), (self.diluted, self.stack)):
            if lower.known and higher.known and not higher.exceeds(lower):
                message = "Diluted gas must hold more tracer than the air, and less than the stack."
                yield Problem(("diluted",), message)
                return


class AgingZone(Section):
    volume: Annotated[
        Reading,
        Measure(
            "Aging zone volume",
            "Va",
            measures.CHAMBER,
            ("0.01 L", "100 m3"),
            help="After mixing is complete.",
            carried=True,
        ),
    ] = ABSENT
    inlet_temperature: Annotated[Reading, temperature("Aging zone inlet", "Tin", _ANY)] = ABSENT
    outlet_temperature: Annotated[Reading, temperature("Aging zone outlet", "Tout", _ANY)] = ABSENT
    pressure: Annotated[
        Reading, _absolute_pressure("Aging zone pressure", "Pa", "Barometric if left empty.")
    ] = ABSENT


class Dilution(Section):
    sample: Annotated[FlowMeter, Group("Undiluted sample")] = EMPTY_GROUP
    air: Annotated[FlowMeter, Group("Dilution air")] = EMPTY_GROUP
    diluted: Annotated[
        FlowMeter, Group("All diluted gas", help="Only in place of one of the two flows above.")
    ] = EMPTY_GROUP
    filter: Annotated[FilterMeter, Group("Gas through the filter")] = EMPTY_GROUP
    bypass: Annotated[
        VolumeMeter, Group("Bypass", help="All diluted gas that does not pass the weighed filter.")
    ] = EMPTY_GROUP
    tracer: Annotated[Tracer, Group("Tracer", help="CO₂, NOx or another gas.")] = EMPTY_GROUP
    aging: Annotated[AgingZone, Group("Aging zone")] = EMPTY_GROUP

    @property
    def flows_given(self) -> int:
        return sum(meter.flow.known for meter in (self.sample, self.air, self.diluted))

    def contradictions(self) -> Iterator[Problem]:
        common = self.diluted.conditions
        for name, part in (("sample", self.sample), ("dilution air", self.air)):
            flow = part.flow_at(common)
            if flow.known and self.diluted.flow.known and not self.diluted.flow.exceeds(flow):
                message = f"The diluted gas must be more than the {name} that is part of it."
                yield Problem(("diluted", "flow"), message)


class MixingPoint(Section):
    concentration: Annotated[
        Reading,
        Measure("Tracer across the diluter", "c", kinds.TRACE, ("0.001 ppm", "100 %")),
    ] = ABSENT

    def place(self, path: Path) -> str:
        return f"mixing point {int(path[-1]) + 1}" if path else ""


class LeakCheck(Section):
    when: Annotated[
        str, Choice("When", {"pre": "Pre-test", "post": "Post-test"}, required=True)
    ] = ABSENT
    part: Annotated[
        str | None,
        Choice(
            "Part",
            {"probe": "Probe", "system": "Whole system"},
            help="The probe, with all that touches undiluted gas, if left empty.",
        ),
    ] = ABSENT
    rate: Annotated[Reading, Measure("Leak rate", "L", measures.FLOW, ("0 L/min", "1 m3/min"))] = (
        ABSENT
    )
    vacuum: Annotated[
        Reading, Measure("Leak-check vacuum", "Pv", kinds.PRESSURE, ("0 kPa", "110 kPa"))
    ] = ABSENT

    def place(self, path: Path) -> str:
        return f"{self.when}-test leak check of the {self.part or 'probe'}"


class DiluterCalibration(Section):
    flow_meters_at: Annotated[
        datetime | None, Moment("Sample and air meters calibrated", carried=True)
    ] = ABSENT
    sample_meter_error: Annotated[Reading, _error("Sample meter error")] = ABSENT
    filter_meter_at: Annotated[datetime | None, Moment("Filter meter calibrated", carried=True)] = (
        ABSENT
    )
    filter_meter_error: Annotated[Reading, _error("Filter meter error")] = ABSENT
    sensors_at: Annotated[
        datetime | None, Moment("Temperature sensors calibrated", carried=True)
    ] = ABSENT
    sensor_reading: Annotated[Reading, temperature("Sensor check, as read", "Tt", _ANY)] = ABSENT
    sensor_reference: Annotated[Reading, temperature("Sensor check, reference", "Tr", _ANY)] = (
        ABSENT
    )
    hygrometer_at: Annotated[datetime | None, Moment("Humidity meter calibrated", carried=True)] = (
        ABSENT
    )
    hygrometer_error: Annotated[Reading, _error("Humidity meter error")] = ABSENT


class IsoCalibration(DiluterCalibration):
    pressure_sensors_at: Annotated[
        datetime | None, Moment("Pressure sensors calibrated", carried=True)
    ] = ABSENT
    pressure_sensor_error: Annotated[Reading, _error("Pressure sensor error")] = ABSENT


class Species(Section):
    name: Annotated[str, Text("Species", longest=60, required=True, carried=True)] = ABSENT
    mass: Annotated[
        Reading,
        Measure(
            "Mass found",
            "m",
            measures.MICROGRAMS,
            ("-1 mg", "10 g"),
            (None, "20 mg"),
            reported=True,
        ),
    ] = ABSENT
    detected: Annotated[
        str | None,
        Choice("Detected", {"yes": "Yes", "no": "No"}, help="No, if the lab gives no mass."),
    ] = ABSENT
    detection_limit: Annotated[
        Reading, Measure("Detection limit", "DL", measures.MICROGRAMS, ("0 mg", "1 g"))
    ] = ABSENT
    volume: Annotated[
        Reading,
        Measure(
            "Diluted volume",
            "V",
            measures.WET_VOLUME,
            ("0.001 L", "1000000 m3"),
            help="Through its own medium, at reference conditions. The weighed filter's if empty.",
        ),
    ] = ABSENT

    @property
    def below_detection(self) -> bool:
        stated = self.detected == "no" or self.mass.less_than
        return stated or self.detection_limit.exceeds(self.mass)

    def place(self, path: Path) -> str:
        return self.name

    def contradictions(self) -> Iterator[Problem]:
        found = not self.mass.less_than and self.mass.exceeds(self.detection_limit)
        if self.detected == "no" and found:
            yield Problem(("detected",), "The mass found is above the detection limit.")
        if self.detected == "yes" and self.below_detection:
            yield Problem(("detected",), "The mass found is below the detection limit.")
