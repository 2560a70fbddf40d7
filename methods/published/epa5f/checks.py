"""Method 5F's checks that hold for either analysis."""

from dataclasses import replace

from methods.equations.branches import as_number
from methods.equations.expression import fixed, greatest
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.published.epa5b import checks as method5b
from methods.published.epa5f.catch import BLANK_CAP, NOTHING
from methods.published.epa5f.inputs import DISSOLVED, INSOLUBLE, RESIDUE, TITRATION, Method5FWork
from methods.published.epa5f.weighing import HOT_OVEN, WARM_OVEN
from methods.quantities import kinds
from methods.schema.containers import Container
from methods.schema.roles import Role
from methods.shared.train import lab_checks

_OVENS = {RESIDUE: HOT_OVEN, INSOLUBLE: HOT_OVEN, DISSOLVED: WARM_OVEN}


@rule(
    "Order of weighing",
    "Method 5F §11.3 and §16.1.3.3",
    "fail",
    "The sample filter is tared before the run, and final weighings follow it. "
    "Judged when times are given.",
    cause="weighing",
)
def weighing_order(work: Method5FWork) -> Finding | None:
    """Method 5's rule would fail the analytical filter, which is rightly tared after the run."""
    end = work.run.end
    if end is None:
        return None

    def judge(container: Container, role: Role) -> Finding:
        if role.tare_only:
            return lab_checks.judge_order(work, container, role)
        times = [each.at for each in container.final if each.at]
        if times and not role.blank and times[0] < end:
            return Finding(False, detail="A final weighing is dated before the run ended.")
        return Finding(True) if times else lacking("Times of final weighings")

    return lab_checks.each_container(work, judge)


@rule(
    "Constant weight without the filter",
    "Method 5F §11.3.2 and Method 5 §11.2.1",
    "fail",
    "Where a residue holds the sample filter, the 1 % that its last two weighings may differ by "
    "is of the gain less that filter.",
    cause="weighing",
)
def constant_weight_residue(work: Method5FWork) -> Finding | None:
    role = INSOLUBLE if TITRATION.holds(work.test.choices) else RESIDUE
    container, caught = work.run.containers.get(role.key), work[f"{role.key}_mass"]
    if container is None or len(container.final) < 2:
        return None
    change = abs(container.final[-1].mass - container.final[-2].mass)
    allowed = greatest(fixed("0.5 mg", kinds.CATCH), 0.01 * caught)
    if change.value is None or allowed.value is None:
        return lacking(*caught.needs)
    return within(as_number(change, kinds.CATCH), high=as_number(allowed, kinds.CATCH))


@rule(
    "Drying temperature",
    "Method 5F §11.3.2 and §16.1.3.3",
    "warn",
    "105 ± 5 °C (221 ± 9 °F), but 75 ± 5 °C (167 ± 9 °F) for dissolved matter.",
    cause="weighing",
)
def drying_temperature(work: Method5FWork) -> Finding:
    def judge(role: Role) -> Finding:
        container = work.run.containers.get(role.key)
        if container is None:
            return lacking("The container")
        return within(container.final_drying.oven_temperature, *_OVENS[role])

    return all_of([(role.label, judge(role)) for role in work.roles if role in _OVENS])


@rule(
    "Extraction",
    "Method 5F §11.1.2",
    "warn",
    "Refluxed for 6 to 8 h, where it is recorded.",
    cause="weighing",
)
def reflux_time(work: Method5FWork) -> Finding | None:
    time = work.run.sulfate.reflux_time
    return (
        within(time, fixed("6 h", kinds.HOURS), fixed("8 h", kinds.HOURS)) if time.known else None
    )


@rule(
    "Residue and sulfate",
    "Method 5F §12.4 and §16.1.5",
    "fail",
    "Every reading that the nonsulfate mass needs is recorded. Until then the check is missing.",
    cause="weighing",
)
def sulfate_data(work: Method5FWork) -> Finding:
    mass = work["pm_mass"]
    return Finding(True, ("complete",)) if mass.known else lacking(*mass.needs)


@rule(
    "Sulfate blank",
    "Method 5F §11.2.2 and §16.1.3.4",
    "warn",
    "The filter blank or titration blank is analysed, and reads no higher than the sample.",
    required=True,
    cause="weighing",
)
def sulfate_blank(work: Method5FWork) -> Finding:
    finding = within(work["sulfate_blank_reading"], high=work["sulfate_reading"])
    return finding.if_unmet("The sulfate mass is negative, and is used as it is.")


@rule(
    "Water blank",
    "Method 5F §12.2 and §16.1.3.5",
    "warn",
    "From 0 to 5 mg for the whole extract. A negative blank corrects nothing. One over 5 mg is "
    "subtracted at that cap, or with titration not at all.",
    cause="weighing",
)
def water_blank(work: Method5FWork) -> Finding:
    blank = work["water_blank_mass"]
    finding = within(blank, NOTHING, BLANK_CAP)
    if not blank.known:
        return replace(finding, detail=f"{finding.detail} Until then, nothing is subtracted.")
    if not blank.exceeds(0):
        return finding.if_unmet("A negative blank corrects nothing.")
    extent = "not subtracted" if TITRATION.holds(work.test.choices) else "subtracted at the cap"
    return finding.if_unmet(f"It is {extent}. Find its cause.")


RULES = (
    method5b.filter_temperature.under("Method 5F §8.1"),
    method5b.probe_temperature.under("Method 5F §8.1"),
    lab_checks.container_leakage.under("Method 5F §11.1.1"),
    weighing_order,
    constant_weight_residue,
    drying_temperature,
    reflux_time,
    sulfate_data,
    sulfate_blank,
    water_blank,
)
