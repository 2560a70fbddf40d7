"""A critical orifice as a calibration standard: Method 5 §16.2.2."""

from collections.abc import Sequence
from typing import Annotated

from methods.calibration.inputs import (
    FACTOR,
    STANDARD,
    AtPressure,
    BoxRun,
    needed,
    of_run,
    room_temperature,
    suction,
)
from methods.calibration.procedure import Bench, Procedure, as_typed, percent
from methods.equations.expression import Expr, Measured, NumberIn, Reading, Term, fixed, mean, sqrt
from methods.framework.checks import each_within, lacking
from methods.quantities import kinds
from methods.schema.inputs import Measure, Table
from methods.schema.section import ABSENT, Section

# The bounds refuse a coefficient in metric units, which is about 1200 times smaller.
COEFFICIENT = Measure(
    "K′ in US units", "K′", kinds.NUMBER, ("0.01", "5"), help="ft³·√°R / (inHg·min)"
)
CRITICAL_VACUUM = suction("Critical vacuum", "Pcr")


class OrificeRun(BoxRun):
    ambient_temperature: Annotated[Reading, needed(room_temperature("Ambient", "Tamb"))] = ABSENT
    vacuum: Annotated[Reading, needed(suction("Pump vacuum", "Pv"))] = ABSENT


class CriticalOrificeReadings(AtPressure):
    meter_factor: Annotated[Reading, needed(of_run("meter_factor"))] = ABSENT
    critical_vacuum: Annotated[Reading, needed(CRITICAL_VACUUM)] = ABSENT
    runs: Annotated[list[OrificeRun], Table("Runs through a calibrated meter box", spare=2)] = []


class Certified(Section):
    coefficient: Annotated[Reading, needed(COEFFICIENT)] = ABSENT
    critical_vacuum: Annotated[Reading, needed(CRITICAL_VACUUM)] = ABSENT


def _drive(run: OrificeRun, barometric_pressure: Term) -> Expr:
    pressure, minutes = NumberIn(barometric_pressure, "inHg"), NumberIn(run.time, "min")
    return pressure * minutes / sqrt(NumberIn(run.ambient_temperature, "degR"))


def standard_volume(coefficient: Expr, run: OrificeRun, barometric_pressure: Term) -> Expr:
    """Method 5 Eq. 5-13."""
    return Measured(coefficient * _drive(run, barometric_pressure), "ft3")


def judge_runs(
    runs: Sequence[tuple[OrificeRun, Reading]], bench: Bench, most: Term | None = None
) -> None:
    """Judges calibration runs. Each is given with the critical vacuum of its orifice."""
    clause = "Method 5 §16.2.2.2.5"
    times = [run.time for run, _ in runs]
    bench.judge("Run times", clause, each_within(times, low=fixed("5 min", kinds.TIME)))
    margins = [
        bench.step(f"margin.{n}", f"Vacuum margin, run {n}", "ΔPv", kinds.PRESSURE, run.vacuum - at)
        for n, (run, at) in enumerate(runs, 1)
    ]
    enough = each_within(margins, fixed("25 mmHg", kinds.PRESSURE), most)
    bench.judge("Vacuum above the critical vacuum", clause, enough)


def _calibrate(readings: CriticalOrificeReadings, bench: Bench) -> None:
    pressure, found = readings.barometric_pressure, []
    if len(readings.runs) < 2:
        bench.judge("Runs", "Method 5 §16.2.2.2.5", lacking("Two runs"))
    for n, run in enumerate(readings.runs, 1):
        passed = run.conditions(pressure).restate(run.volume * readings.meter_factor, at=STANDARD)
        metered = bench.step(f"volume.{n}", f"Volume, run {n}", "Vstd", kinds.GAS_VOLUME, passed)
        k = NumberIn(metered, "ft3") / _drive(run, pressure)
        found.append(bench.step(f"k.{n}", f"K′, run {n}", "K′", FACTOR, k, "Method 5 Eq. 5-11"))
    average = bench.step("k", "Mean K′ in US units", "K′avg", FACTOR, mean(found, "K′", "Runs"))
    offsets = [
        bench.step(f"offset.{n}", f"Offset, run {n}", "δK′", kinds.PERCENT, abs(k / average - 1))
        for n, k in enumerate(found, 1)
    ]
    bench.judge("Agreement of K′", "Method 5 §16.2.2.2.6", each_within(offsets, high=percent(0.5)))
    runs = [(run, readings.critical_vacuum) for run in readings.runs]
    judge_runs(runs, bench, most=fixed("2 inHg", kinds.PRESSURE))
    bench.give("coefficient", average)
    bench.give("critical_vacuum", readings.critical_vacuum)


_SORT = "critical_orifice"
PROCEDURES = (
    Procedure(
        "critical-orifice",
        "By meter box",
        "Method 5 §16.2.2",
        _SORT,
        CriticalOrificeReadings,
        _calibrate,
    ),
    Procedure("critical-orifice-certificate", "From a certificate", "", _SORT, Certified, as_typed),
)
