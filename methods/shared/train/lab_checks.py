"""How the sample was weighed: Method 5 §8.1.3, §10.8 and §11."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from methods.equations.branches import as_number
from methods.equations.expression import count, fixed
from methods.framework.checks import Finding, Rule, all_of, each_within, lacking, rule, within
from methods.framework.declaration import AnyWorkedRun
from methods.quantities import kinds
from methods.quantities.units import si
from methods.schema.containers import Container, Stage, Weighing
from methods.schema.roles import Role
from methods.schema.weighing import WeighingRule, span
from methods.shared import balance


def each_container(
    work: AnyWorkedRun,
    judge: Callable[[Container, Role], Finding],
    roles: Iterable[Role] | None = None,
) -> Finding:
    findings = []
    for role in work.roles if roles is None else roles:
        held = work.run.holding(role)
        if not held and not role.blank and not role.optional:
            findings.append((role.label, lacking("The container")))
        findings += [(label, lacking("The container")) for label in role.skipped(held)]
        for key, container in held.items():
            findings.append((role.label_for(key), judge(container, role)))
    if whole := work.run.whole:
        parts = {
            role.label_for(key)
            for role in whole.parts
            for key in (role.key, *work.run.holding(role))
        }
        behind = lacking("The record behind the whole catch")
        findings = [
            (name, behind if name in parts and each.met is None else each)
            for name, each in findings
        ]
    return all_of(findings) if findings else lacking("The containers")


def _worst(findings: Iterable[Finding]) -> Finding:
    return min(findings, key=lambda finding: (False, None, True).index(finding.met))


def each_weighing(
    work: AnyWorkedRun, judge: Callable[[Weighing], Finding], roles: Iterable[Role] | None = None
) -> Finding:
    def judge_container(container: Container, role: Role) -> Finding:
        findings = [judge(weighing) for weighing in (*container.tare, *container.final)]
        if not all(map(container.series, role.stages)):
            findings.append(lacking("Weighings"))
        return _worst(findings)

    return each_container(work, judge_container, roles)


def _filters(work: AnyWorkedRun) -> list[Container]:
    roles = (role for role in work.roles if role.medium == "filter")
    return [container for role in roles for container in work.run.holding(role).values()]


def _each_filter_tare(work: AnyWorkedRun, judge: Callable[[list[Weighing]], Finding]) -> Finding:
    filters = _filters(work)
    finding = judge([weighing for each in filters for weighing in each.tare])
    if finding.met is not False and not (filters and all(each.tare for each in filters)):
        return lacking("Each filter's tare weighings")
    return finding


def _constant_weight(work: AnyWorkedRun, stage: Stage) -> Finding:
    def judge(container: Container, role: Role) -> Finding:
        if container.net.known and not container.series(stage):
            return lacking("The weighings behind the net mass")
        settling = work.method.weighing_of(role)[stage].judge(container, stage, role.medium)
        return Finding(settling.constant, detail=settling.reason)

    return each_container(work, judge, [role for role in work.roles if stage in role.stages])


def constant_weight_rules(weighing: Mapping[Stage, WeighingRule]) -> tuple[Rule[AnyWorkedRun], ...]:
    """The constant-weight checks, worded from `rules`. A role with rules of its own keeps them."""

    @rule(
        "Constant tare weight",
        weighing["tare"].clause,
        "fail",
        weighing["tare"].summary,
        cause="weighing",
    )
    def constant_weight_tare(work: AnyWorkedRun) -> Finding:
        return _constant_weight(work, "tare")

    @rule(
        "Constant final weight",
        weighing["final"].clause,
        "fail",
        weighing["final"].summary,
        cause="weighing",
    )
    def constant_weight_final(work: AnyWorkedRun) -> Finding:
        return _constant_weight(work, "final")

    return constant_weight_tare, constant_weight_final


@rule(
    "Desiccation",
    "Method 5 §8.1.3 and §11.2",
    "warn",
    "24 h before a filter's first tare and before each first final weighing. After the oven, "
    "2 h before a tare.",
    cause="weighing",
)
def desiccation(work: AnyWorkedRun) -> Finding:
    def judge_stage(container: Container, role: Role, stage: Stage) -> Finding:
        series = container.series(stage)
        ready = work.method.weighing_of(role)[stage].ready_at(container.drying(stage), role.medium)
        if ready is None or not series or series[0].at is None:
            return lacking(f"Times of desiccation and of the first {stage} weighing")
        if series[0].at < ready:
            early = span(ready - series[0].at)
            return Finding(False, detail=f"The first {stage} weighing was {early} early.")
        return Finding(True)

    def judge(container: Container, role: Role) -> Finding:
        stages: tuple[Stage, ...] = role.stages if role.medium == "filter" else ("final",)
        return _worst(judge_stage(container, role, stage) for stage in stages)

    return each_container(work, judge)


@rule(
    "Tare conditions",
    "Method 5 §8.1.3",
    "warn",
    "Filters are tared at 20 ± 5.6 °C (68 ± 10 °F).",
    cause="weighing",
)
def tare_conditions(work: AnyWorkedRun) -> Finding:
    low, high = fixed("14.4 degC", kinds.TEMPERATURE), fixed("25.6 degC", kinds.TEMPERATURE)
    return _each_filter_tare(
        work, lambda tares: each_within([each.room_temperature for each in tares], low, high)
    )


@rule(
    "Exposure while taring",
    "Method 5 §8.1.3",
    "fail",
    "Filters are out of the desiccator for under 2 minutes, where that is recorded.",
    cause="weighing",
)
def tare_exposure(work: AnyWorkedRun) -> Finding | None:
    if not any(weighing.exposure.known for each in _filters(work) for weighing in each.tare):
        return None
    high = fixed("2 min", kinds.TIME)
    return _each_filter_tare(
        work, lambda tares: each_within([each.exposure for each in tares], high=high, strict=True)
    )


@rule(
    "Order of weighing",
    "Method 5 §8.3.2 and §11.2",
    "fail",
    "Filters are tared before the run, and final weighings follow it. Judged when times are given.",
    cause="weighing",
)
def weighing_order(work: AnyWorkedRun) -> Finding | None:
    if work.run.start is None or work.run.end is None:
        return None
    return each_container(work, partial(judge_order, work))


def judge_order(work: AnyWorkedRun, container: Container, role: Role) -> Finding:
    start, end = work.run.start, work.run.end
    if start is None or end is None:
        return lacking("The start and end of the run")
    # A replacement filter goes in at some time before the end.
    in_use = start if container is work.run.containers.get(role.key) else end
    if role.medium == "filter" and any(w.at and w.at > in_use for w in container.tare):
        return Finding(False, detail="Tared after it was put to use.")
    if not role.blank and any(w.at and w.at < end for w in container.final):
        return Finding(False, detail="A final weighing is dated before the run ended.")
    timed = all(series and series[-1].at for series in map(container.series, role.stages))
    return Finding(True) if timed else lacking("Times of weighings")


@rule(
    "Weighing resolution",
    "Method 5 §11.2",
    "warn",
    "Masses are recorded to 0.1 mg.",
    cause="weighing",
)
def weighing_resolution(work: AnyWorkedRun) -> Finding | None:
    def judge(weighing: Weighing) -> Finding:
        typed = weighing.mass.typed
        if typed and typed.resolution > si("0.1 mg"):
            return Finding(False, (typed.pretty,), ("to 0.1 mg",))
        return Finding(True)

    weighed = any(container.tare or container.final for container in work.run.containers.values())
    return each_weighing(work, judge) if weighed else None


@rule(
    "Analytical balance",
    "Method 5 §10.8",
    "fail",
    "On each day of use, within 0.5 mg of a certified weight of 1 to 5 g or 50 to 150 % of a "
    "filter; and a multipoint calibration in the last six months.",
    cause="weighing",
)
def analytical_balance(work: AnyWorkedRun) -> Finding:
    filters = [container.weight("tare") for container in _filters(work)]

    def judge(weighing: Weighing) -> Finding:
        weight, calibrated = weighing.check_weight, weighing.balance_calibrated
        error = abs(weighing.check_reading - weight)
        if error.value is not None and error.exceeds(limit := fixed("0.5 mg", kinds.CATCH)):
            return within(as_number(error, kinds.CATCH), high=limit).if_unmet(
                "Check weight misread."
            )
        too_old = "The multipoint calibration was over six months old."
        calibration = balance.judge_calibration(weighing, work.method.calibration_life, too_old)
        if calibration.met is False:
            return calibration
        if not error.known or calibrated is None or weighing.at is None:
            return lacking("The day's check weight and the balance's calibration date")
        if calibration.met is None:
            return lacking("A multipoint calibration dated before the weighing")
        usual = within(weight, *balance.USUAL_CHECK_WEIGHTS)
        if balance.near_a_filter(weight, filters):
            return Finding(True)
        if not usual.met and not (filters and all(each.known for each in filters)):
            return lacking("The filter's tare, to compare with a check weight outside 1 to 5 g")
        return usual.if_unmet("The check weight is of the wrong size.")

    return each_weighing(work, judge)


@rule(
    "Leakage in transport",
    "Method 5 §11.2.2",
    "fail",
    "Each liquid sample arrives at its marked level.",
    cause="weighing",
)
def container_leakage(work: AnyWorkedRun) -> Finding:
    liquids = (role for role in work.roles if "transport" in role.inputs)
    states = [each.transport for role in liquids for each in work.run.holding(role).values()]
    if "leaked" in states:
        return Finding(False, ("leaked",), ("no leakage",))
    if not states or None in states:
        return lacking("Each liquid's level on arrival")
    return Finding(True, ("no leakage",), ("no leakage",))


@rule(
    "Negative catch",
    "Method 5 §12.8",
    "warn",
    "No container, nor the total, loses mass. A loss is reported as weighed.",
    cause="weighing",
)
def negative_catch(work: AnyWorkedRun) -> Finding:
    masses = [
        work[f"{each}_mass"] for each in work.method.fractions if f"{each}_mass" in work.worksheet
    ]
    finding = each_within(masses, low=fixed("0 mg", kinds.CATCH)).if_unmet(
        "It is reported as weighed."
    )
    gains = (
        work.method.gain(role, container)
        for role in work.roles
        if not role.blank and not role.tare_only
        for container in work.run.holding(role).values()
    )
    if finding.met is not False and any(count(0).exceeds(gain) for gain in gains):
        return Finding(False, ("a container lost mass",), detail=how_losses_count(work))
    return finding


def how_losses_count(work: AnyWorkedRun) -> str:
    if work.test.permit.zeroes_negatives:
        return "A negative container or fraction is counted as zero."
    return "It is counted as weighed."


RULES = (
    desiccation,
    tare_conditions,
    tare_exposure,
    weighing_order,
    weighing_resolution,
    analytical_balance,
    container_leakage,
    negative_catch,
)
