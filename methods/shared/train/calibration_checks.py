"""Method 5 §9, §10 and §16.3."""

from dataclasses import replace

from methods.equations.expression import fixed
from methods.framework import criteria
from methods.framework.checks import Finding, lacking, rule, within
from methods.quantities import kinds
from methods.shared.train.instruments import yqa_series
from methods.shared.train.run import TrainWork
from methods.shared.train.volume import METER_DRIFT_LIMIT

_RUNS_FOR_YQA = 3


@rule(
    "Field meter check",
    "Method 5 §9.2.1.2",
    "warn",
    "0.97 Y < Yc < 1.03 Y, if it was made.",
    cause="calibration",
)
def meter_field_check(work: TrainWork) -> Finding | None:
    if "yc_ratio" not in work.worksheet:
        return None
    low, high = fixed("97 %", kinds.PERCENT), fixed("103 %", kinds.PERCENT)
    return within(work["yc_ratio"], low, high, strict=True)


@rule(
    "Nozzle calibration",
    "Method 5 §10.1",
    "fail",
    "Three measurements within 0.1 mm (0.004 in) of each other.",
    cause="calibration",
)
def nozzle_calibration(work: TrainWork) -> Finding:
    return within(work["nozzle_spread"], high=criteria.NOZZLE_ROUNDNESS)


@rule(
    "Nozzle diameter used",
    "Method 5 §10.1",
    "warn",
    "The mean of the three measurements, to 0.025 mm (0.001 in).",
)
def nozzle_diameter(work: TrainWork) -> Finding | None:
    if not work["nozzle_spread"].known:
        return None
    return within(work["nozzle_offset"], high=fixed("0.001 in", kinds.NOZZLE))


def judge_yqa(work: TrainWork) -> Finding:
    if not work["yqa"].known:
        return lacking(*work["yqa"].needs)
    finding = within(
        work["yqa_mean_ratio"], fixed("95 %", kinds.PERCENT), fixed("105 %", kinds.PERCENT)
    )
    if len(yqa_series(work)) < _RUNS_FOR_YQA:
        return replace(finding, met=None, detail="Needs: Yqa from three runs with this meter box.")
    return finding.if_unmet("Recalibrate the meter, and enter its post-test factor.")


@rule(
    "Post-test meter calibration",
    "Method 5 §10.3.2",
    "warn",
    "The post-test factor is within 5 % of Y; if not, the lower of the two is used (§10.3.3). "
    "A passing Yqa stands in for it (§16.3).",
    required=True,
    cause="calibration",
)
def meter_calibration(work: TrainWork) -> Finding:
    if "meter_drift" in work.worksheet:
        return within(work["meter_drift"], high=METER_DRIFT_LIMIT).if_unmet(
            "The lower factor is used, which gives the lower sample volume."
        )
    if not judge_yqa(work).met:
        return lacking("A post-test meter factor, or a passing Yqa")
    leaks = work.run.leaks("post")
    tight = bool(leaks) and within(leaks[0].rate, high=work["leak_limit"]).met
    if not tight or work.run.calibration.meter_box_leak_check != "pass":
        return lacking(
            "A post-test meter factor, or passed post-test and meter box leak checks to support Yqa"
        )
    return Finding(True, ("by Yqa",))


@rule(
    "Thermocouple check",
    "Method 5 §10.5",
    "fail",
    "Within 2 °F of a reference thermometer.",
    cause="calibration",
)
def thermocouple(work: TrainWork) -> Finding:
    return within(work["sensor_error"], high=fixed("2 degR", kinds.TEMPERATURE_DIFFERENCE))


@rule(
    "Field balance check",
    "Method 5 §10.7",
    "fail",
    "Within 0.5 g of a certified weight that is at least 500 g, or within 50 g of a loaded trap.",
    cause="calibration",
)
def field_balance(work: TrainWork) -> Finding | None:
    loads = [trap.loaded for trap in work.run.moisture if not trap.by_volume]
    if work.run.moisture and not loads:
        return None
    weight = work.run.calibration.field_balance_weight
    accuracy = within(work["field_balance_error"], high=criteria.FIELD_BALANCE_ERROR)
    near = fixed("50 g", kinds.WATER_MASS)
    if (
        accuracy.met is False
        or not fixed("500 g", kinds.WATER_MASS).exceeds(weight)
        or any(load.known and not abs(weight - load).exceeds(near) for load in loads)
    ):
        return accuracy
    if not loads or not all(load.known for load in loads):
        return lacking("Final weights of the traps, to compare with a check weight under 500 g")
    return Finding(False, (weight, " weight"), ("at least 500 g, or within 50 g of a loaded trap",))


RULES = (
    meter_field_check,
    nozzle_calibration,
    nozzle_diameter,
    meter_calibration,
    thermocouple,
    field_balance,
)
