"""Checks of a meter box against its calibration, before and after a test: §9.2.1.1 and §10.3.2."""

from typing import Annotated

from methods.calibration.inputs import FACTOR, AtPressure, gas_volume, needed, of_run
from methods.calibration.meter_standards import ByOrifices, ByReferenceMeter, ByWetMeter
from methods.calibration.procedure import Bench, Procedure, percent
from methods.equations.expression import Reading, fixed, least, mean
from methods.framework.checks import lacking, within
from methods.physics import sampling
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.schema.section import ABSENT, Section, measure_of
from methods.shared.train.inputs import TrainCalibration
from methods.shared.train.volume import METER_DRIFT_LIMIT


class AgainstFactor(Section):
    meter_factor: Annotated[Reading, of_run("meter_factor")] = ABSENT


class FieldCheck(AgainstFactor, AtPressure):
    volume: Annotated[Reading, gas_volume("Volume in 10 minutes at ΔH@", "Vc")] = ABSENT
    temperature: Annotated[
        Reading, needed(measure_of(TrainCalibration, "field_check_temperature"))
    ] = ABSENT


class AfterByWetMeter(AgainstFactor, ByWetMeter):
    pass


class AfterByReferenceMeter(AgainstFactor, ByReferenceMeter):
    pass


class AfterByOrifice(AgainstFactor, ByOrifices):
    pass


def _check_in_field(readings: FieldCheck, bench: Bench) -> None:
    meter = Conditions(readings.temperature, readings.barometric_pressure)
    yc = sampling.yc(time=fixed("10 min", kinds.TIME), volume=readings.volume, meter=meter)
    yc = bench.step("yc", "Field check value", "Yc", FACTOR, yc, "Method 5 §9.2.1.1")
    ratio = bench.step("ratio", "Yc over Y", "Yc/Y", kinds.PERCENT, yc / readings.meter_factor)
    finding = within(ratio, percent(97), percent(103), strict=True)
    bench.judge(
        "Field meter check", "Method 5 §9.2.1.2", finding.if_unmet("Find the cause before testing.")
    )
    bench.give("calibration.field_check_volume", readings.volume)
    bench.give("calibration.field_check_temperature", readings.temperature)
    bench.give("calibration.field_check_pressure", readings.barometric_pressure)


def _check_after(
    readings: AfterByWetMeter | AfterByReferenceMeter | AfterByOrifice, bench: Bench
) -> None:
    clause, before = "Method 5 §10.3.2", readings.meter_factor
    if len(readings.runs) < 3 or len(set(readings.settings())) > 1:
        bench.judge("Runs", clause, lacking("Three runs at a single setting"))
    if not all(run.vacuum.known for run in readings.runs):
        bench.judge("Vacuum", clause, lacking("The pump vacuum, set to the test's highest"))
    factors = readings.meter_factors(bench)
    soundly_made = bench.passed
    after = bench.step("y", "Post-test factor", "Ypost", FACTOR, mean(factors, "Y", "Runs"), clause)
    drift = bench.step("drift", "Change in Y", "ΔY", kinds.PERCENT, abs(after - before) / before)
    finding = within(drift, high=METER_DRIFT_LIMIT).if_unmet(
        "Recalibrate over the full range. The test is void, or takes the lower factor."
    )
    bench.judge("Post-test meter factor", clause, finding)
    used = least(before, after) if drift.exceeds(METER_DRIFT_LIMIT) else before
    bench.step("y_used", "Factor for the test", "Y′", FACTOR, used, "Method 5 §10.3.3")
    limits = [before * (1 - METER_DRIFT_LIMIT), before * (1 + METER_DRIFT_LIMIT)]
    if soundly_made:
        bench.give("calibration.meter_factor_post", after, apart_from=limits)


_SORT, _INHERITED = "meter_box", ("meter_factor",)
PROCEDURES = (
    Procedure(
        "meter-field",
        "Field check Yc",
        "Method 5 §9.2.1.1",
        _SORT,
        FieldCheck,
        _check_in_field,
        "field",
        inherited=_INHERITED,
    ),
    *(
        Procedure(
            f"meter-post-{key}",
            f"Post-test check by {standard}",
            "Method 5 §10.3.2",
            _SORT,
            readings,
            _check_after,
            "post",
            inherited=_INHERITED,
        )
        for key, standard, readings in (
            ("wet", "wet test meter", AfterByWetMeter),
            ("reference", "reference meter", AfterByReferenceMeter),
            ("orifice", "critical orifice", AfterByOrifice),
        )
    ),
)
