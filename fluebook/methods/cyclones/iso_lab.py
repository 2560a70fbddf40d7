"""Weighing for ISO 25597's cyclone train: §9.5, and the parts of §8.2 that it calls on."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta

from fluebook.methods import kinds
from fluebook.methods.checks import Finding, all_of, lacking, rule, within
from fluebook.methods.containers import STAGES, Container, MediumKind, Stage, Weighing
from fluebook.methods.cyclones.catch import rinses_used
from fluebook.methods.cyclones.inputs import CycloneWork, IsoWork
from fluebook.methods.declaration import AnyWork
from fluebook.methods.epa5.inputs import FILTER
from fluebook.methods.expression import Constant, Expr, fixed, needs_of, total
from fluebook.methods.kinds import Kind
from fluebook.methods.roles import Role
from fluebook.methods.train.lab_checks import each_container, each_weighing
from fluebook.methods.weighing import Settling, WeighingRule, span

_MICROGRAMS = Kind("mass", "µg", "µg", decimals=0)
_YEAR = timedelta(days=366)


@dataclass(frozen=True)
class ConstantMass(WeighingRule):
    """The interval is only a "should": the lab is told to wait, but an early weighing counts."""

    def judge(self, container: Container, stage: Stage, medium: MediumKind) -> Settling:
        at_any_time = replace(self, interval=timedelta(0))
        settling = WeighingRule.judge(at_any_time, container, stage, medium)
        return replace(settling, weigh_from=super().judge(container, stage, medium).weigh_from)


_TARE = ConstantMass(
    clause="ISO 25597 §9.5",
    summary="Two weighings in a row differ by at most 0.5 mg.",
    tolerance=fixed("0.5 mg", kinds.CATCH),
    interval=timedelta(hours=6),
    desiccation=timedelta(hours=24),
)
WEIGHING: dict[Stage, WeighingRule] = {
    "tare": _TARE,
    "final": replace(
        _TARE,
        summary="Two weighings in a row differ by at most 0.5 mg or 1 % of the gain, whichever is "
        "greater.",
        share_of_gain=fixed("1 %", kinds.PERCENT),
    ),
}


def _each_filter(work: AnyWork, judge: Callable[[Container], Finding]) -> Finding:
    held = work.run.holding(FILTER).items()
    findings = [(FILTER.label_for(key), judge(container)) for key, container in held]
    return all_of(findings) if findings else lacking("The filter")


def _each_filter_weighing(work: CycloneWork, judge: Callable[[Weighing], Finding]) -> Finding:
    def judge_filter(container: Container) -> Finding:
        findings = [
            (f"{stage} weighing {number}", judge(weighing))
            for stage in STAGES
            for number, weighing in enumerate(container.series(stage), 1)
        ]
        absent = [(stage, lacking("Weighings")) for stage in STAGES if not container.series(stage)]
        return all_of([*findings, *absent])

    return _each_filter(work, judge_filter)


def _apart(one: Expr, other: Expr, most: str, *, strict: bool = False) -> Finding:
    gap = abs(one - other)
    if gap.value is None:
        return lacking(*gap.needs)
    return within(Constant(gap.value, _MICROGRAMS), high=fixed(most, _MICROGRAMS), strict=strict)


@rule("Time between weighings", "ISO 25597 §9.5", "warn", "The last two are at least 6 h apart.")
def weighing_interval(work: CycloneWork) -> Finding:
    def judge(container: Container, role: Role) -> Finding:
        times = [weighing.at for weighing in container.final[-2:] if weighing.at]
        if len(times) < 2:
            return lacking("Times of two final weighings")
        gap = times[1] - times[0]
        return Finding(gap >= _TARE.interval, (span(gap),), ("at least 6 h",))

    return each_container(work, judge)


@rule(
    "Filter conditioning",
    "ISO 25597 §8.2.1",
    "warn",
    "A filter's last two tare weighings differ by under 6 µg.",
)
def filter_conditioning(work: CycloneWork) -> Finding:
    def judge(container: Container) -> Finding:
        if len(container.tare) < 2:
            return lacking("Two tare weighings")
        earlier, later = (weighing.mass for weighing in container.tare[-2:])
        finding, step = _apart(earlier, later, "6 µg", strict=True), fixed("1 µg", _MICROGRAMS)
        digits = (each.typed.resolution for each in (earlier, later) if each.typed)
        if finding.met and Constant(max(digits), _MICROGRAMS).exceeds(step):
            return lacking("Tare weighings to 1 µg")
        return finding

    return _each_filter(work, judge)


@rule(
    "Weighing room",
    "ISO 25597 §8.2.1",
    "warn",
    "20 to 25 °C and 45 to 55 % humidity at every weighing.",
)
def weighing_room(work: CycloneWork) -> Finding:
    warmth = fixed("20 degC", kinds.TEMPERATURE), fixed("25 degC", kinds.TEMPERATURE)
    damp = fixed("45 %", kinds.PERCENT), fixed("55 %", kinds.PERCENT)
    return each_weighing(
        work,
        lambda weighing: all_of(
            [
                ("Temperature", within(weighing.room_temperature, *warmth)),
                ("Humidity", within(weighing.humidity, *damp)),
            ]
        ),
    )


@rule(
    "Analytical balance",
    "ISO 25597 §6.3.5 and §10.2.8",
    "warn",
    "When a filter is weighed, a working standard reads within 3 µg, and the calibration is at "
    "most a year old.",
)
def analytical_balance(work: CycloneWork) -> Finding:
    def judge(weighing: Weighing) -> Finding:
        standard = _apart(weighing.check_reading, weighing.check_weight, "3 µg")
        at, calibrated = weighing.at, weighing.balance_calibrated
        if standard.met is False:
            return standard.if_unmet("The working standard was misread.")
        if at is None or calibrated is None or calibrated > at:
            return lacking("A calibration dated before the weighing")
        if at - calibrated > _YEAR:
            return Finding(False, detail="The calibration was over a year old.")
        return standard

    return _each_filter_weighing(work, judge)


@rule("Same balance", "ISO 25597 §8.2.3.1", "warn", "One balance weighs a filter before and after.")
def same_balance(work: CycloneWork) -> Finding:
    def judge(container: Container) -> Finding:
        names = [series[-1].balance for series in (container.tare, container.final) if series]
        if len(names) < 2 or not all(names):
            return lacking("The balance of each weighing")
        return Finding(names[0] == names[1], (" and ".join(dict.fromkeys(names)),))

    return _each_filter(work, judge)


@rule(
    "Time to weighing",
    "ISO 25597 §8.2.2",
    "fail",
    "A filter's weighing ends within 30 days of the run. Over 240 h warns, unless it was kept at "
    "4 °C or below.",
)
def hold_time(work: IsoWork) -> Finding:
    ended = work.run.end

    def held_at_most(longest: timedelta) -> Finding:
        def judge(container: Container) -> Finding:
            weighed = container.final[-1].at if container.final else None
            if weighed is None or ended is None:
                return lacking("The times of the run's end and of the last weighing")
            held = max(weighed - ended, timedelta(0))
            return Finding(held <= longest, (span(held),), (f"at most {span(longest)}",))

        return _each_filter(work, judge)

    month = held_at_most(timedelta(days=30))
    chilled = within(work.run.storage_temperature, high=fixed("4 degC", kinds.TEMPERATURE))
    if month.met is False or chilled.met:
        return month
    return replace(held_at_most(timedelta(hours=240)), only_warn=True)


@rule(
    "Solvent residue",
    "ISO 25597 §11.2.3",
    "warn",
    "Flagged when the rinse behind the last cyclone is over 25 % of the mass caught there, and its "
    "blank correction is over half of it.",
)
def solvent_residue(work: CycloneWork) -> Finding:
    arrangement = work.test.options.arrangement
    rinses = rinses_used(work, arrangement.sized[arrangement.finest])
    if "blank_residue" not in work.sheet:
        return lacking("Acetone blank")
    deposit = total([work[f"{rinse.key}_gain"] for rinse in rinses])
    correction = total([work[f"{rinse.key}_correction"] for rinse in rinses])
    caught = work["filter_gain"] + deposit
    if needs := needs_of([caught, correction]):
        return lacking(*needs)
    if deposit.exceeds(0.25 * caught) and correction.exceeds(deposit / 2):
        return Finding(False, ("flagged",), detail="The solvent's residue adds to the uncertainty.")
    return Finding(True, ("not flagged",))


RULES = (
    weighing_interval,
    filter_conditioning,
    weighing_room,
    analytical_balance,
    same_balance,
    hold_time,
    solvent_residue,
)
