"""Y and ΔH@ of a meter box: Method 5 §9.2.1, §10.3.1 and §16.2.3."""

from collections.abc import Sequence
from typing import Annotated

from methods.calibration.inputs import FACTOR, needed, of_run
from methods.calibration.meter_standards import (
    ByOrifices,
    ByReferenceMeter,
    ByWetMeter,
    Standard,
    by_setting,
)
from methods.calibration.procedure import Bench, Procedure, as_typed, percent, unit_of
from methods.equations.expression import Reading, Step, fixed, mean
from methods.framework.checks import each_within, lacking
from methods.physics.constants import ORIFICE
from methods.quantities import kinds
from methods.schema.inputs import Measure
from methods.schema.section import ABSENT, Section

# These two are recalled from Figure 5-5 and not confirmed, so a worksheet may set its own.
_Y_TOLERANCE = fixed("0.02", FACTOR)
_DH_AT_TOLERANCE = fixed("0.20 inH2O", kinds.GAUGE)
_TOLERANCES = "Method 5 §10.3.1, tolerance unconfirmed"


class OrificeTolerance(Section):
    dh_at_tolerance: Annotated[
        Reading,
        Measure(
            "Tolerance of ΔH@",
            "δΔH@",
            kinds.GAUGE,
            ("0 Pa", "1 inH2O"),
            help="0.20 inH₂O from the mean if left empty.",
            last=True,
        ),
    ] = ABSENT


class Tolerances(OrificeTolerance):
    y_tolerance: Annotated[
        Reading,
        Measure(
            "Tolerance of Y",
            "δY",
            kinds.NUMBER,
            ("0", "0.1"),
            help="0.02 from the mean if left empty.",
            last=True,
        ),
    ] = ABSENT


class WetMeterCalibration(Tolerances, ByWetMeter):
    pass


class ReferenceMeterCalibration(Tolerances, ByReferenceMeter):
    pass


class OrificeCalibration(OrificeTolerance, ByOrifices):
    pass


class Certified(Section):
    meter_factor: Annotated[Reading, needed(of_run("meter_factor"))] = ABSENT
    orifice_dh_at: Annotated[Reading, needed(of_run("orifice_dh_at"))] = ABSENT


def _offsets(name: str, values: Sequence[Step], centre: Step, bench: Bench) -> list[Step]:
    return [
        bench.step(f"{name}.{n}", f"Offset of {v.label}", f"δ{v.symbol}", v.kind, abs(v - centre))
        for n, v in enumerate(values, 1)
    ]


def _work_dh_at(
    readings: Standard, factors: Sequence[Step], tolerance: Reading, bench: Bench
) -> None:
    found = []
    for n, (run, y) in enumerate(zip(readings.runs, factors, strict=True), 1):
        pace = run.time / (y * run.volume)
        dh_at = ORIFICE * run.dh * run.temperature / readings.barometric_pressure * pace**2
        found.append(
            bench.step(f"dh_at.{n}", f"ΔH@, run {n}", "ΔH@", kinds.GAUGE, dh_at, "Method 5 §9.2.1")
        )
    average = bench.step("dh_at", "Mean ΔH@", "ΔH@avg", kinds.GAUGE, mean(found, "ΔH@", "Runs"))
    offsets = _offsets("dh_at_offset", found, average, bench)
    agreement = each_within(offsets, high=tolerance.otherwise(_DH_AT_TOLERANCE))
    bench.judge("Agreement of ΔH@", _TOLERANCES, agreement)
    if readings.runs:
        bench.give("orifice_dh_at", average, unit_of(readings.runs[0].dh))


def _by_meter(readings: WetMeterCalibration | ReferenceMeterCalibration, bench: Bench) -> None:
    if len(set(readings.settings())) < 3:
        bench.judge("Runs", "Method 5 §10.3.1", lacking("Runs at three or more settings of ΔH"))
    factors = readings.meter_factors(bench)
    average = bench.step("y", "Meter factor", "Yavg", FACTOR, mean(factors, "Y", "Runs"))
    offsets = _offsets("y_offset", factors, average, bench)
    agreement = each_within(offsets, high=readings.y_tolerance.otherwise(_Y_TOLERANCE))
    bench.judge("Agreement of Y", _TOLERANCES, agreement)
    bench.give("meter_factor", average)
    _work_dh_at(readings, factors, readings.dh_at_tolerance, bench)


def _by_orifices(readings: OrificeCalibration, bench: Bench) -> None:
    factors = readings.meter_factors(bench)
    groups = by_setting(readings, factors)
    if len(groups) < 3 or any(len(runs) < 2 for runs in groups.values()):
        needs = lacking("Two runs with each of three or more orifices")
        bench.judge("Runs", "Method 5 §16.2.1.1", needs)
        return
    means = [
        bench.step(f"orifice.{n}", f"Y with orifice {orifice}", "Y", FACTOR, mean(runs, "Y"))
        for n, (orifice, runs) in enumerate(groups.items(), 1)
    ]
    average = bench.step("y", "Meter factor", "Yavg", FACTOR, mean(means, "Y"))
    from_all, from_others = [], []
    for n, y in enumerate(means, 1):
        others = mean([other for other in means if other is not y], "Y")
        from_all.append(
            bench.step(
                f"y_offset.{n}",
                f"{y.label}, from the mean",
                "δY",
                kinds.PERCENT,
                abs(y / average - 1),
            )
        )
        from_others.append(
            bench.step(
                f"y_apart.{n}",
                f"{y.label}, from the others",
                "δY",
                kinds.PERCENT,
                abs(y / others - 1),
            )
        )
    bench.judge("Agreement of Y", "Method 5 §16.2.3.4", each_within(from_all, high=percent(2)))
    alike = each_within(from_others, high=percent(2)).if_unmet("Recalibrate that orifice.")
    bench.judge("Orifices against each other", "Method 5 §16.2.3.5", alike, advisory=True)
    bench.give("meter_factor", average)
    _work_dh_at(readings, factors, readings.dh_at_tolerance, bench)


_SORT = "meter_box"
PROCEDURES = (
    Procedure(
        "meter-wet", "By wet test meter", "Method 5 §10.3.1", _SORT, WetMeterCalibration, _by_meter
    ),
    Procedure(
        "meter-reference",
        "By reference meter",
        "Method 5 §16.1",
        _SORT,
        ReferenceMeterCalibration,
        _by_meter,
    ),
    Procedure(
        "meter-orifices",
        "By critical orifices",
        "Method 5 §16.2.3",
        _SORT,
        OrificeCalibration,
        _by_orifices,
    ),
    Procedure("meter-certificate", "From a certificate", "", _SORT, Certified, as_typed),
)
