"""The lab checks of ISO 25597's dilution train, beyond those that both its trains have."""

from methods.equations.expression import fixed
from methods.framework.checks import Finding, all_of, rule, within
from methods.published.dilution.roles import FILTER
from methods.published.dilution.run import IsoWork
from methods.quantities import kinds
from methods.shared.iso_25597 import lab_checks
from methods.shared.iso_25597.weighing import MICROBALANCE


@rule(
    "Replicate weighing",
    "ISO 25597 §10.2.9",
    "warn",
    "Where a loaded filter is weighed again, the last two weighings agree within 15 µg.",
    cause="weighing",
)
def replicate_weighing(work: IsoWork) -> Finding | None:
    findings = [
        (
            FILTER.label_for(key),
            lab_checks.judge_gap(each.final[-1].mass, each.final[-2].mass, MICROBALANCE.repeat),
        )
        for key, each in work.run.holding(FILTER).items()
        if len(each.final) > 1
    ]
    return all_of(findings) if findings else None


@rule(
    "Filter storage",
    "ISO 25597 §6.2.4.5",
    "warn",
    "Under 25 °C, where it is recorded.",
    cause="weighing",
)
def storage_temperature(work: IsoWork) -> Finding | None:
    stored = work.run.storage_temperature
    high = fixed("25 degC", kinds.TEMPERATURE)
    return within(stored, high=high, strict=True) if stored.known else None


RULES = (*lab_checks.RULES, replicate_weighing, storage_temperature)
