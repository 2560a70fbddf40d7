"""A dry gas meter as a calibration standard: Method 5 §16.1."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

from methods.calibration.inputs import (
    FACTOR,
    STANDARD,
    AtPressure,
    MeterRun,
    gas_volume,
    needed,
    room_temperature,
)
from methods.calibration.procedure import Bench, Procedure, percent
from methods.equations.expression import Expr, Reading, Step, Unknown, fixed, greatest, least, mean
from methods.framework.checks import each_within, lacking
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.schema.inputs import Measure, Table
from methods.schema.section import ABSENT, Section
from methods.shared.train.inputs import y_factor

FLOW = kinds.LEAK_RATE


def _flow(label: str) -> Measure:
    return Measure(label, "Q", FLOW, ("0.1 L/min", "1 m3/min"), required=True)


class CurvePoint(Section):
    flow: Annotated[Reading, _flow("Flow")] = ABSENT
    factor: Annotated[Reading, needed(y_factor("Coefficient Yds", "Yds"))] = ABSENT


Curve = Annotated[list[CurvePoint], Table("Curve of the reference meter", spare=5)]


def on_curve(curve: Sequence[CurvePoint], flow: Expr) -> Expr:
    """Interpolates in straight lines between the points, and stays level beyond the ends."""
    points = sorted(curve, key=lambda point: point.flow.value or 0)
    if not points:
        return Unknown("The reference meter's curve")
    if not flow.exceeds(points[0].flow):
        return points[0].factor
    for low, high in pairwise(points):
        if not flow.exceeds(high.flow):
            share = (flow - low.flow) / (high.flow - low.flow)
            return low.factor + (high.factor - low.factor) * share
    return points[-1].factor


class StandardRun(MeterRun):
    setting: Annotated[Reading, _flow("Nominal flow")] = ABSENT
    wet_volume: Annotated[Reading, gas_volume("Wet meter volume", "Vw")] = ABSENT
    wet_temperature: Annotated[Reading, needed(room_temperature("Wet meter", "Tw"))] = ABSENT
    inlet_pressure: Annotated[
        Reading,
        Measure(
            "Inlet Δp",
            "Δp",
            kinds.GAUGE,
            ("-5 kPa", "5 kPa"),
            ("-4 inH2O", "4 inH2O"),
            required=True,
            help="Negative for suction.",
        ),
    ] = ABSENT


class ReferenceMeterReadings(AtPressure):
    runs: Annotated[list[StandardRun], Table("Runs against the wet test meter", spare=15)] = []


class TwoPoints(AtPressure):
    runs: Annotated[list[StandardRun], Table("Runs against the wet test meter", spare=6)] = []
    curve: Curve = []


class Certified(Section):
    curve: Curve = []


def _by_setting(
    readings: ReferenceMeterReadings | TwoPoints, bench: Bench
) -> list[tuple[Step, list[Step]]]:
    """The mean flow and the coefficients at each nominal flow."""
    groups: dict[object, list[tuple[Step, Step]]] = {}
    for n, run in enumerate(readings.runs, 1):
        wet = Conditions(run.wet_temperature, readings.barometric_pressure)
        dry = Conditions(run.temperature, readings.barometric_pressure + run.inlet_pressure)
        q = wet.restate(run.wet_volume, at=STANDARD) / run.time
        y = wet.restate(run.wet_volume, at=dry) / run.volume
        flow = bench.step(f"q.{n}", f"Flow, run {n}", "Q", FLOW, q, "Method 5 Eq. 5-9")
        factor = bench.step(f"y.{n}", f"Yds, run {n}", "Yds", FACTOR, y, "Method 5 Eq. 5-10")
        groups.setdefault(run.setting.value, []).append((flow, factor))
    return [
        (
            bench.step(f"flow.{n}", f"Mean flow {n}", "Q", FLOW, mean([q for q, _ in runs], "Q")),
            [y for _, y in runs],
        )
        for n, runs in enumerate(groups.values(), 1)
    ]


def _judge_coefficients(factors: Sequence[Step | Reading], bench: Bench) -> None:
    finding = each_within(factors, fixed("0.95", FACTOR), fixed("1.05", FACTOR))
    bench.judge("Meter coefficients", "Method 5 §16.1.1.5", finding)


def _give_curve(curve: Sequence[CurvePoint], bench: Bench) -> None:
    for n, point in enumerate(curve, 1):
        bench.give(f"curve.{n}.flow", point.flow)
        bench.give(f"curve.{n}.factor", point.factor)


def _calibrate(readings: ReferenceMeterReadings, bench: Bench) -> None:
    settings = _by_setting(readings, bench)
    if len(settings) < 5 or any(len(factors) != 3 for _, factors in settings):
        needs = lacking("Three runs at each of at least five nominal flows")
        bench.judge("Runs", "Method 5 §16.1.1.3", needs)
    spreads = []
    for n, (flow, factors) in enumerate(settings, 1):
        spread = greatest(*factors) - least(*factors)
        spreads.append(bench.step(f"spread.{n}", f"Spread at flow {n}", "ΔYds", FACTOR, spread))
        factor = bench.step(f"factor.{n}", f"Mean Yds {n}", "Yds", FACTOR, mean(factors, "Yds"))
        bench.give(f"curve.{n}.flow", flow, "L/min")
        bench.give(f"curve.{n}.factor", factor)
    agreement = each_within(spreads, high=fixed("0.030", FACTOR))
    bench.judge("Agreement at each flow", "Method 5 §16.1.1.5", agreement)
    _judge_coefficients([each for _, factors in settings for each in factors], bench)


def _check_two_points(readings: TwoPoints, bench: Bench) -> None:
    settings, shifts = _by_setting(readings, bench), []
    if len(settings) != 2 or any(len(factors) != 3 for _, factors in settings):
        bench.judge("Runs", "Method 5 §16.1.2.2", lacking("Three runs at each of two flows"))
    for n, (flow, factors) in enumerate(settings, 1):
        curve = on_curve(readings.curve, flow)
        expected = bench.step(f"curve.{n}", f"Curve at flow {n}", "Ycurve", FACTOR, curve)
        shift = abs(mean(factors, "Yds") - expected) / expected
        shifts.append(bench.step(f"shift.{n}", f"Shift at flow {n}", "δY", kinds.PERCENT, shift))
    agreement = each_within(shifts, high=percent(1.5))
    bench.judge("Agreement with the curve", "Method 5 §16.1.2.2", agreement)
    _give_curve(readings.curve, bench)


def _certify(readings: Certified, bench: Bench) -> None:
    if len({point.flow.value for point in readings.curve}) < 5:
        bench.judge("Curve", "Method 5 §16.1.1.5", lacking("At least five flows"))
    _judge_coefficients([point.factor for point in readings.curve], bench)
    _give_curve(readings.curve, bench)


_SORT = "reference_meter"
PROCEDURES = (
    Procedure(
        "reference-meter",
        "By wet test meter",
        "Method 5 §16.1.1",
        _SORT,
        ReferenceMeterReadings,
        _calibrate,
        months=12,
    ),
    Procedure(
        "reference-meter-two-point",
        "Two-point check",
        "Method 5 §16.1.2.2",
        _SORT,
        TwoPoints,
        _check_two_points,
        months=12,
        inherited=("curve",),
    ),
    Procedure(
        "reference-meter-certificate",
        "From a certificate",
        "Method 5 §16.1.1",
        _SORT,
        Certified,
        _certify,
        months=12,
    ),
)
