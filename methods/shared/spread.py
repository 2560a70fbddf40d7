"""A permit's cap on the standard deviation of the runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from methods.equations.expression import Reading, Step, mean, positive, standard_deviation
from methods.equations.worksheet import Worksheet
from methods.framework.checks import Finding, all_of, rule, within
from methods.framework.declaration import AnyWorkedRun, Summary
from methods.quantities import kinds
from methods.schema.permit import Limit
from methods.schema.results import LIMITABLE, fraction_named
from methods.shared.limit_terms import kind_of, over_period


def _work_deviation(
    summary: Summary[Any, Any], works: Sequence[AnyWorkedRun], limit: Limit, name: str
) -> Step:
    """The runs' standard deviation, as the limit's cap states it: a quantity, or a percentage."""
    step, cap = summary.worksheet.step, limit.greatest_deviation
    label, kind = summary.method.label_of(limit.result), LIMITABLE[limit.result][1]
    values = summary.method.observations(works, limit.result)
    centre = mean(values, "x", needs="A run that counts towards the average")
    centre = step(f"{name}.mean", f"{label}, mean of the runs", "x̄", kind, centre)
    deviation = standard_deviation(values, centre, "(x − x̄)²")
    deviation = step(f"{name}.sd", f"{label}, standard deviation", "s", kind, deviation)
    if limit.caps_share_of_mean:
        share = deviation / positive(centre, "A mean above zero")
        return step(name, f"{label}, relative standard deviation", "RSD", kinds.PERCENT, share)
    deviation_over = over_period(deviation, cap, summary.test.permit)
    label = f"{label}, standard deviation in the unit of its cap"
    return step(name, label, "s", kind_of(cap), deviation_over)


def work_deviations(summary: Summary[Any, Any]) -> None:
    for index, limit in enumerate(summary.test.limits):
        if limit.greatest_deviation.known:
            used = summary.used.get(fraction_named(limit.result), ())
            _work_deviation(summary, used, limit, f"limits.{index}.deviation")


def is_within_cap(summary: Summary[Any, Any], works: Sequence[AnyWorkedRun], limit: Limit) -> bool:
    if not limit.greatest_deviation.known:
        return True
    deviation = _work_deviation(
        replace(summary, worksheet=Worksheet("supposed")), works, limit, "s"
    )
    return deviation.known and not deviation.exceeds(limit.greatest_deviation)


@rule(
    "Spread of the runs",
    "The permit",
    "fail",
    "The standard deviation of the runs that count is at most the cap, where a limit has one.",
)
def run_spread(summary: Summary[Any, Any]) -> Finding | None:
    def judge(index: int, cap: Reading) -> Finding:
        assert cap.typed is not None
        finding = within(summary.worksheet[f"limits.{index}.deviation"], high=cap)
        return finding.against(f"at most {cap.typed.pretty}")

    findings = [
        (summary.method.label_of(limit.result), judge(index, limit.greatest_deviation))
        for index, limit in enumerate(summary.test.limits)
        if limit.greatest_deviation.known
    ]
    return all_of(findings) if findings else None
