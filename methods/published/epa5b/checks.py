"""The heat that keeps sulfuric acid out of the catch: Method 5B §8 and §11."""

from collections.abc import Callable
from dataclasses import replace

from methods.equations.expression import fixed
from methods.framework.checks import Finding, rule, within
from methods.framework.variants import RunRule
from methods.published.epa5.inputs import BLANK, FILTER, RINSE
from methods.published.epa5b import weighing
from methods.published.epa5b.inputs import Method5BWork
from methods.quantities import kinds
from methods.schema.containers import Container
from methods.schema.roles import Role
from methods.shared.train import lab_checks
from methods.shared.train.every_point import at_every_point

_HEATED = (fixed("146 degC", kinds.TEMPERATURE), fixed("174 degC", kinds.TEMPERATURE))
_HEATED_TEXT = "160 ± 14 °C (320 ± 25 °F) at every point."
_TARE_OVEN = (fixed("310 degF", kinds.TEMPERATURE), fixed("330 degF", kinds.TEMPERATURE))
_FINAL_OVEN = (fixed("155 degC", kinds.TEMPERATURE), fixed("165 degC", kinds.TEMPERATURE))
_ACETONE_BOILS = fixed("56 degC", kinds.TEMPERATURE)


def _each_of(work: Method5BWork, *roles: Role, judge: Callable[[Container], Finding]) -> Finding:
    return lab_checks.each_container(work, lambda container, _: judge(container), roles)


@rule("Filter temperature", "Method 5B §8.2", "fail", _HEATED_TEXT)
def filter_temperature(work: Method5BWork) -> Finding:
    readings = [point.filter_temperature for point in work.run.points]
    return at_every_point(work.run, readings, *_HEATED)


@rule("Probe temperature", "Method 5B §8.2", "fail", _HEATED_TEXT)
def probe_temperature(work: Method5BWork) -> Finding:
    readings = [point.probe_temperature for point in work.run.points]
    return at_every_point(work.run, readings, *_HEATED)


@rule(
    "Oven temperature before the tare",
    "Method 5B §8.1",
    "fail",
    "Each filter is dried at 160 ± 5 °C (320 ± 10 °F).",
    cause="weighing",
)
def oven_temperature_tare(work: Method5BWork) -> Finding:
    return _each_of(
        work, FILTER, judge=lambda each: within(each.tare_drying.oven_temperature, *_TARE_OVEN)
    )


@rule(
    "Oven time before the tare",
    "Method 5B §8.1",
    "fail",
    "Each filter is dried for 2 to 3 h.",
    cause="weighing",
)
def oven_time_tare(work: Method5BWork) -> Finding:
    low, high = fixed("2 h", kinds.HOURS), fixed("3 h", kinds.HOURS)
    return _each_of(work, FILTER, judge=lambda each: within(each.tare_drying.oven_time, low, high))


@rule(
    "Oven temperature for the sample",
    "Method 5B §11.2.1 and §11.2.2",
    "fail",
    "Filter and rinse are dried at 160 ± 5 °C (320 ± 9 °F).",
    cause="weighing",
)
def oven_temperature_final(work: Method5BWork) -> Finding:
    def judge(container: Container) -> Finding:
        return within(container.final_drying.oven_temperature, *_FINAL_OVEN)

    return _each_of(work, FILTER, RINSE, judge=judge)


@rule(
    "Oven time for the sample",
    "Method 5B §11.2.1 and §11.2.2",
    "fail",
    "Filter and rinse are dried for 6 h. Less fails; over 7 h, which is Fluebook's figure, warns.",
    cause="weighing",
)
def oven_time_final(work: Method5BWork) -> Finding:
    low, high = fixed("6 h", kinds.HOURS), fixed("7 h", kinds.HOURS)
    enough = _each_of(
        work, FILTER, RINSE, judge=lambda each: within(each.final_drying.oven_time, low)
    )
    if not enough.met:
        return enough
    finding = _each_of(
        work, FILTER, RINSE, judge=lambda each: within(each.final_drying.oven_time, low, high)
    )
    return replace(finding, only_warn=True)


@rule(
    "Drying of the blank",
    "Method 5B §11.2.4",
    "warn",
    "The blank is not baked. If it is warmed, it stays under acetone's boiling point of 56 °C.",
    cause="weighing",
)
def blank_drying(work: Method5BWork) -> Finding | None:
    blank = work.run.containers.get(BLANK.key)
    if blank is None or not blank.final_drying.oven_temperature.known:
        return None
    return within(blank.final_drying.oven_temperature, high=_ACETONE_BOILS, strict=True)


RULES: tuple[RunRule, ...] = (
    filter_temperature,
    probe_temperature,
    *lab_checks.constant_weight_rules(weighing.RULES),
    lab_checks.desiccation.under(
        "Method 5B §8.1 and §11.2",
        requirement="2 h between the oven and the first weighing; 24 h for the blank.",
    ),
    lab_checks.container_leakage.under("Method 5B §11.2.2"),
    oven_temperature_tare,
    oven_time_tare,
    oven_temperature_final,
    oven_time_final,
    blank_drying,
)
