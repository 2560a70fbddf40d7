"""The calibration of field instruments: ISO 25597 §10.1, and the protocol's like list."""

from datetime import datetime, timedelta

from methods.equations.expression import Term, fixed
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.published.dilution.run import DilutionWork
from methods.quantities import kinds

# The longest that so many calendar months can be.
_MONTH, QUARTER, _HALF_YEAR = (timedelta(days=days) for days in (31, 92, 184))


def work_sensor_error(work: DilutionWork) -> None:
    checks = work.run.calibration
    error = abs(checks.sensor_reading - checks.sensor_reference)
    label = "Temperature sensor error"
    work.worksheet.step("sensor_error", label, "δT", kinds.TEMPERATURE_DIFFERENCE, error)


def judge_error(error: Term, percent: int) -> Finding:
    return within(
        error, fixed(f"-{percent} %", kinds.PERCENT), fixed(f"{percent} %", kinds.PERCENT)
    )


def judge_age(calibrated: datetime | None, used: datetime | None, longest: timedelta) -> Finding:
    if calibrated is None or used is None or calibrated > used:
        return lacking("The time of use, and a calibration dated before it")
    age = used - calibrated
    return Finding(age <= longest, (f"{age.days} days old",), (f"at most {longest.days} days",))


@rule(
    "Calibration dates",
    "ISO 25597 §10.1",
    "warn",
    "Sample and air meters within six months of the run, the filter meter and temperature sensors "
    "within three, and the humidity meter within one.",
    cause="calibration",
)
def calibration_dates(work: DilutionWork) -> Finding:
    dates = work.run.calibration
    instruments = (
        ("Sample and air meters", dates.flow_meters_at, _HALF_YEAR),
        ("Filter meter", dates.filter_meter_at, QUARTER),
        ("Temperature sensors", dates.sensors_at, QUARTER),
        ("Humidity meter", dates.hygrometer_at, _MONTH),
    )
    return all_of([(name, judge_age(at, work.run.start, most)) for name, at, most in instruments])


@rule(
    "Flow meters",
    "ISO 25597 §10.1.2",
    "fail",
    "Sample and filter meters are within 4 %.",
    cause="calibration",
)
def flow_meters(work: DilutionWork) -> Finding:
    errors = (work.run.calibration.sample_meter_error, work.run.calibration.filter_meter_error)
    return all_of([(error.label, judge_error(error, 4)) for error in errors])


@rule(
    "Temperature sensors",
    "ISO 25597 §10.1.4",
    "warn",
    "Within 2 °C of a standard.",
    cause="calibration",
)
def thermocouple(work: DilutionWork) -> Finding:
    return within(work["sensor_error"], high=fixed("2 K", kinds.TEMPERATURE_DIFFERENCE))


@rule("Humidity meter", "ISO 25597 §10.1.5", "warn", "Within 3 % of reading.", cause="calibration")
def hygrometer(work: DilutionWork) -> Finding:
    return judge_error(work.run.calibration.hygrometer_error, 3)
