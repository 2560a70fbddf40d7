"""The rules for storing and weighing that only ISO 25597 has."""

from dataclasses import replace
from datetime import timedelta

from fluebook.methods import kinds
from fluebook.methods.checks import Finding, all_of, lacking, rule, within
from fluebook.methods.containers import Container, Weighing
from fluebook.methods.dilution import measures
from fluebook.methods.dilution.calibration_checks import judge_age
from fluebook.methods.dilution.lab_checks import each_filter, each_filter_weighing, judge_room
from fluebook.methods.dilution.roles import ACETONE_BLANK, FILTER, RINSES
from fluebook.methods.dilution.run import IsoWork
from fluebook.methods.dilution.weighing import ISO_RINSE
from fluebook.methods.expression import Constant, Expr, fixed
from fluebook.methods.weighing import span

_UNCHILLED_HOLD, _CHILLED_HOLD = timedelta(hours=240), timedelta(days=30)
_CHILLED = fixed("4 degC", kinds.TEMPERATURE)
_YEAR = timedelta(days=366)


def _agree(one: Expr, other: Expr, tolerance: str, needs: str) -> Finding:
    apart = abs(one - other).value
    if apart is None:
        return lacking(needs)
    return within(Constant(apart, measures.MICROGRAMS), high=fixed(tolerance, measures.MICROGRAMS))


@rule(
    "Weighing room",
    "ISO 25597 §8.2.1",
    "warn",
    "20 to 25 °C and 45 to 55 % humidity when filters are weighed.",
)
def weighing_room(work: IsoWork) -> Finding:
    return judge_room(work, ("20 degC", "25 degC"), ("45 %", "55 %"))


@rule(
    "Microbalance",
    "ISO 25597 §6.3.5 and §10.2.8",
    "warn",
    "A working standard reads within 3 µg when filters are weighed, and the balance was "
    "calibrated in the last year.",
)
def analytical_balance(work: IsoWork) -> Finding:
    def judge(weighing: Weighing) -> Finding:
        standard = _agree(weighing.check_reading, weighing.check_weight, "3 µg", "A check weight")
        age = judge_age(weighing.balance_calibrated, weighing.at, _YEAR)
        return all_of([("Working standard", standard), ("Calibration", age)])

    return each_filter_weighing(work, judge)


@rule(
    "Replicate weighing",
    "ISO 25597 §10.2.9",
    "warn",
    "Where a loaded filter is weighed again, the last two weighings agree within 15 µg.",
)
def replicate_weighing(work: IsoWork) -> Finding | None:
    findings = [
        (FILTER.label_for(key), _agree(each.final[-1].mass, each.final[-2].mass, "15 µg", "Masses"))
        for key, each in work.run.holding(FILTER).items()
        if len(each.final) > 1
    ]
    return all_of(findings) if findings else None


@rule(
    "Time between weighings",
    "ISO 25597 §9.9",
    "warn",
    "Where a rinse is weighed again, the last two weighings are at least 6 h apart.",
)
def weighing_interval(work: IsoWork) -> Finding | None:
    def judge(earlier: Weighing, later: Weighing) -> Finding:
        if earlier.at is None or later.at is None:
            return lacking("Times of weighings")
        gap, least = later.at - earlier.at, ISO_RINSE["final"].interval
        return Finding(gap >= least, (span(gap),), (f"at least {span(least)}",))

    findings = [
        (role.label, judge(*container.final[-2:]))
        for role in (*RINSES, ACETONE_BLANK)
        for container in work.run.holding(role).values()
        if len(container.final) > 1
    ]
    return all_of(findings) if findings else None


@rule(
    "Time to weighing",
    "ISO 25597 §8.2.2",
    "fail",
    "A filter is weighed within 30 days of the run. Over 240 h warns, unless it was kept at 4 °C "
    "or below.",
)
def hold_time(work: IsoWork) -> Finding:
    stored = work.run.storage_temperature
    advised = _CHILLED_HOLD if stored.known and not stored.exceeds(_CHILLED) else _UNCHILLED_HOLD

    def held(container: Container) -> timedelta | None:
        weighed = container.final[-1].at if container.final else None
        return weighed - work.run.end if weighed and work.run.end else None

    def against(longest: timedelta) -> Finding:
        def judge(container: Container) -> Finding:
            if (time := held(container)) is None:
                return lacking("The end of the run, and the time of the final weighing")
            return Finding(time <= longest, (span(time),), (f"at most {span(longest)}",))

        return each_filter(work, judge)

    binding, usual = against(_CHILLED_HOLD), against(advised)
    if binding.met is False:
        return binding
    return replace(usual, only_warn=True)


@rule("Filter storage", "ISO 25597 §6.2.4.5", "warn", "Under 25 °C, where it is recorded.")
def storage_temperature(work: IsoWork) -> Finding | None:
    stored = work.run.storage_temperature
    high = fixed("25 degC", kinds.TEMPERATURE)
    return within(stored, high=high, strict=True) if stored.known else None


RULES = (
    weighing_room,
    analytical_balance,
    replicate_weighing,
    weighing_interval,
    hold_time,
    storage_temperature,
)
