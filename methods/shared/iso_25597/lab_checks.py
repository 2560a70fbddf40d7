"""How either train's samples were stored and weighed: §8.2, §9.5, §9.9 and §10.2.8."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from typing import Any

from methods.equations.branches import as_number
from methods.equations.expression import Expr, fixed
from methods.framework.checks import Finding, lacking, rule, within
from methods.framework.declaration import AnyWorkedRun, WorkedRun
from methods.quantities.kinds import Kind
from methods.schema.containers import Container, Weighing
from methods.schema.roles import Role
from methods.schema.weighing import span
from methods.shared import balance
from methods.shared.iso_25597.weighing import HOLD_TIME, MICROBALANCE, ConstantMass
from methods.shared.train.lab_checks import each_container, each_weighing
from methods.shared.train.weighed_filters import each_filter, each_filter_weighing, judge_room

MICROGRAMS = Kind("mass", "µg", "µg", decimals=0)
CALIBRATION_LIFE = timedelta(days=366)


def judge_gap(one: Expr, other: Expr, most: str, *, strict: bool = False) -> Finding:
    gap = abs(one - other)
    if gap.value is None:
        return lacking(*gap.needs)
    return within(as_number(gap, MICROGRAMS), high=fixed(most, MICROGRAMS), strict=strict)


def _to_constant_mass(work: AnyWorkedRun, role: Role) -> bool:
    return isinstance(work.method.weighing_of(role)["final"], ConstantMass)


@rule(
    "Time between weighings",
    "ISO 25597 §9.5",
    "warn",
    "Of what is weighed to constant mass, the last two weighings are at least 6 h apart.",
    cause="weighing",
)
def weighing_interval(work: AnyWorkedRun) -> Finding:
    def judge(container: Container, role: Role) -> Finding:
        times = [weighing.at for weighing in container.final[-2:] if weighing.at]
        if len(times) < 2:
            return lacking("Times of two final weighings")
        gap, least = times[1] - times[0], work.method.weighing_of(role)["final"].interval
        return Finding(gap >= least, (span(gap),), (f"at least {span(least)}",))

    return each_container(
        work, judge, [role for role in work.roles if _to_constant_mass(work, role)]
    )


@rule(
    "Weighing room",
    "ISO 25597 §8.2.1",
    "warn",
    "20 to 25 °C and 45 to 55 % humidity at every weighing of a sample or of the acetone blank.",
    cause="weighing",
)
def weighing_room(work: AnyWorkedRun) -> Finding:
    """§9.5 and §9.9 have the rinses conditioned as filters are."""
    roles = [role for role in work.roles if not role.blank or _to_constant_mass(work, role)]
    return each_weighing(
        work, lambda each: judge_room(each, ("20 degC", "25 degC"), ("45 %", "55 %")), roles
    )


@rule(
    "Analytical balance",
    "ISO 25597 §6.3.5 and §10.2.8",
    "warn",
    "When a filter is weighed, a working standard reads within 3 µg, and the calibration is at "
    "most a year old.",
    cause="weighing",
)
def analytical_balance(work: AnyWorkedRun) -> Finding:
    def judge(weighing: Weighing) -> Finding:
        standard = judge_gap(weighing.check_reading, weighing.check_weight, MICROBALANCE.standard)
        if standard.met is False:
            return standard.if_unmet("The working standard was misread.")
        calibration = balance.judge_calibration(
            weighing if balance.age_of(weighing) is not None else balance.as_once_judged(weighing),
            work.method.calibration_life,
            "The calibration was over a year old.",
        )
        if calibration.met is None:
            return lacking("A calibration dated before the weighing")
        return standard if calibration.met else calibration

    return each_filter_weighing(work, judge)


@rule(
    "Same balance",
    "ISO 25597 §8.2.3.1",
    "warn",
    "One balance weighs a filter before and after.",
    cause="weighing",
)
def same_balance(work: AnyWorkedRun) -> Finding:
    def judge(container: Container) -> Finding:
        names = [series[-1].balance for series in (container.tare, container.final) if series]
        if len(names) < 2 or not all(names):
            return lacking("The balance of each weighing")
        return Finding(names[0] == names[1], (" and ".join(dict.fromkeys(names)),))

    return each_filter(work, judge)


@rule(
    "Time to weighing",
    HOLD_TIME.clause,
    "fail",
    "A filter's weighing ends within 30 days of the run. Over 240 h warns, unless it was kept at "
    "4 °C or below.",
    cause="weighing",
)
def hold_time(work: WorkedRun[Any, Any]) -> Finding:
    ended = work.run.end

    def held_at_most(allowed: Callable[[Container], timedelta]) -> Finding:
        def judge(container: Container) -> Finding:
            weighed = container.final[-1].at if container.final else None
            if weighed is None or ended is None:
                return lacking("The times of the run's end and of the last weighing")
            held, longest = max(weighed - ended, timedelta(0)), allowed(container)
            return Finding(held <= longest, (span(held),), (f"at most {span(longest)}",))

        return each_filter(work, judge)

    at_best = held_at_most(lambda _: HOLD_TIME.if_cold or HOLD_TIME.usual)
    if at_best.met is False:
        return at_best

    def as_stored(container: Container) -> timedelta:
        noted = (work.run.storage_temperature, container.transit_temperature)
        return HOLD_TIME.allowed([each for each in noted if each.known])

    return replace(held_at_most(as_stored), only_warn=True)


RULES = (weighing_interval, weighing_room, analytical_balance, same_balance, hold_time)
