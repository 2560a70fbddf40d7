"""The test as a whole: runs at different burn rates, which Method 28 weights and we do not."""

from typing import Any

from methods.equations.expression import count
from methods.framework.checks import Finding, rule, within
from methods.framework.declaration import Summary, own_run_count


@rule(
    "Number of runs",
    "Method 5G §10.2.2",
    "warn",
    "A certification test has four or more runs, at Method 28's four burn rates. Dual trains "
    "count as one run.",
)
def certification_runs(summary: Summary[Any, Any]) -> Finding:
    (used,) = summary.used.values()
    results = summary.method.observations(used, "sample_volume")
    return within(count(sum(result.known for result in results)), low=count(4)).if_unmet(
        "Too few runs count for a certification test."
    )


@rule(
    "Average against a limit",
    "Method 5G §12.7 and Method 5H §12.14",
    "warn",
    "A wood heater's limit applies to Method 28's weighted average, which Fluebook does not "
    "calculate. Judged when the test has a limit.",
)
def weighted_average(summary: Summary[Any, Any]) -> Finding | None:
    if not summary.test.limits:
        return None
    return Finding(
        False,
        ("plain mean of runs",),
        ("weighted average",),
        "The comparison with the limit does not decide certification.",
    )


RULES = (certification_runs, weighted_average, own_run_count)
NO_VERDICT = "The limit applies to an average weighted by burn rate, which is not calculated."
