"""Readings that the worksheets of gas meters and their standards share."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from methods.equations.expression import Expr, Reading, fixed, mean
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Measure
from methods.schema.section import ABSENT, Section, measure_of
from methods.shared.train.inputs import dial, temperature
from methods.shared.train.run import TrainRun

STANDARD = Conditions(
    fixed("20 degC", kinds.TEMPERATURE, "Tstd", "Standard temperature"),
    fixed("101.325 kPa", kinds.PRESSURE, "Pstd", "Standard pressure"),
)
FACTOR = kinds.Kind("plain number", "", "", decimals=4)


def needed(measure: Measure) -> Measure:
    return replace(measure, required=True)


def of_run(name: str) -> Measure:
    """An input with the bounds that a field sheet gives it."""
    return measure_of(TrainRun, name)


def room_temperature(label: str, symbol: str) -> Measure:
    return temperature(label, symbol, ("0 degC", "50 degC"))


def gas_volume(label: str, symbol: str) -> Measure:
    return Measure(label, symbol, kinds.GAS_VOLUME, ("1 L", "100 m3"), required=True)


def suction(label: str, symbol: str) -> Measure:
    return Measure(label, symbol, kinds.PRESSURE, ("0 kPa", "110 kPa"))


class AtPressure(Section):
    barometric_pressure: Annotated[Reading, needed(of_run("barometric_pressure"))] = ABSENT


class MeterRun(Section):
    """One timed run of a dry gas meter."""

    time: Annotated[Reading, Measure("Time", "θ", kinds.TIME, ("10 s", "24 h"), required=True)] = (
        ABSENT
    )
    meter_start: Annotated[Reading, needed(dial("Meter at start", "Vi"))] = ABSENT
    meter_end: Annotated[Reading, needed(dial("Meter at end", "Vf"))] = ABSENT
    inlet_temperature: Annotated[Reading, room_temperature("Meter inlet", "Tin")] = ABSENT
    outlet_temperature: Annotated[Reading, needed(room_temperature("Meter outlet", "Tout"))] = (
        ABSENT
    )

    @property
    def volume(self) -> Expr:
        return self.meter_end - self.meter_start

    @property
    def temperature(self) -> Expr:
        return mean([t for t in (self.inlet_temperature, self.outlet_temperature) if t.known])

    def place(self, path: Path) -> str:
        return f"run {int(path[-1]) + 1}"

    def contradictions(self) -> Iterator[Problem]:
        if not self.volume.exceeds(0):
            yield Problem(("meter_end",), "This must be above the meter's reading at the start.")


class BoxRun(MeterRun):
    dh: Annotated[Reading, Measure("ΔH", "ΔH", kinds.GAUGE, ("1 Pa", "25 kPa"), required=True)] = (
        ABSENT
    )

    def conditions(self, barometric_pressure: Expr) -> Conditions:
        return Conditions(self.temperature, barometric_pressure + self.dh)
