"""What the checks of the meter box, nozzle, thermocouple and field balance compare."""

from methods.equations.expression import Term, fixed, greatest, least, mean, sqrt
from methods.physics import sampling
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.shared.train.averages import meter_conditions
from methods.shared.train.run import TrainWork

_YC_TIME = fixed("10 min", kinds.TIME)
YQA_DEPARTURE = (
    "Method 5 Eq. 5-15 prints 29/Md outside the square root. Yqa is calculated with it inside, "
    "as the orifice equation requires."
)


def work_meter_checks(work: TrainWork) -> None:
    run, step = work.run, work.worksheet.step
    root_dh = mean([sqrt(point.dh) for point in run.points], "√ΔH")
    yqa = sampling.yqa(
        time=work["sampling_time"],
        volume=work["meter_volume"],
        meter=meter_conditions(work),
        dh_at=run.orifice_dh_at,
        molar_mass=work["dry_molar_mass"],
        root_dh=step(
            "mean_root_dh", "Mean root of orifice pressure", "(√ΔH)avg", kinds.ROOT_GAUGE, root_dh
        ),
    )
    yqa = step("yqa", "Meter check value Yqa", "Yqa", kinds.NUMBER, yqa, "Method 5 Eq. 5-15")
    step("yqa_ratio", f"Yqa over Y, run {run.id}", "Yqa/Y", kinds.PERCENT, yqa / run.meter_factor)
    if yqa.known:
        work.worksheet.departs(YQA_DEPARTURE)
    if run.calibration.field_check_volume.known:
        own = run.calibration.field_check_pressure
        pressure = own if own.known else run.barometric_pressure
        meter = Conditions(run.calibration.field_check_temperature, pressure)
        yc = sampling.yc(time=_YC_TIME, volume=run.calibration.field_check_volume, meter=meter)
        yc = step("yc", "Field check value Yc", "Yc", kinds.NUMBER, yc, "Method 5 §9.2.1.1")
        step("yc_ratio", "Yc over Y", "Yc/Y", kinds.PERCENT, yc / run.meter_factor)


def yqa_series(work: TrainWork) -> list[Term]:
    """Yqa/Y of each run made with this run's meter box."""
    same_meter = (each for each in work.series if each.run.meter_id == work.run.meter_id)
    return [
        each["yqa_ratio"]
        for each in same_meter
        if each["yqa_ratio"].known and not each.run.excluded
    ]


def work_yqa_series(work: TrainWork) -> None:
    ratio = mean(yqa_series(work), "Yqa/Y", needs="Yqa")
    label = "Mean Yqa over Y for this meter"
    work.worksheet.step(
        "yqa_mean_ratio", label, "(Yqa/Y)avg", kinds.PERCENT, ratio, "Method 5 §16.3.2.1"
    )


def work_instrument_checks(work: TrainWork) -> None:
    step, checks = work.worksheet.step, work.run.calibration
    sizes = (checks.nozzle_1, checks.nozzle_2, checks.nozzle_3)
    step(
        "nozzle_spread",
        "Spread of nozzle measurements",
        "ΔDn",
        kinds.NOZZLE,
        greatest(*sizes) - least(*sizes),
    )
    offset = abs(work.run.nozzle_diameter - mean(sizes))
    step(
        "nozzle_offset", "Nozzle diameter from its measurements' mean", "δDn", kinds.NOZZLE, offset
    )
    error = abs(checks.sensor_reading - checks.sensor_reference)
    step("sensor_error", "Thermocouple error", "δT", kinds.TEMPERATURE_DIFFERENCE, error)
    work_field_balance(work)


def work_field_balance(work: TrainWork) -> None:
    checks = work.run.calibration
    error = abs(checks.field_balance_reading - checks.field_balance_weight)
    work.worksheet.step("field_balance_error", "Field balance error", "δm", kinds.WATER_MASS, error)
