"""Method 5D §12.5: over several sites, each run counts by the volume that it sampled."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from methods.equations.expression import Expr, total
from methods.equations.worksheet import names_in
from methods.framework.declaration import each_run
from methods.published.epa5d.inputs import Method5DSummary, Method5DWork
from methods.schema.results import LIMITABLE

_RATE_NOTE = (
    "Method 5D weights only the concentration by sample volume. Results per heat input are "
    "weighted alike; the average mass rate is the plain mean of the runs."
)


_WEIGHTED = ("pm_concentration*", "pm_per_heat_input")


def mean_by_volume(used: Sequence[Method5DWork], name: str) -> Expr | None:
    """None for a result that is not weighted, and for a test of one site."""
    if not used or used[0].test.options.site_count.equals(1):
        return None
    if not any(fnmatchcase(name, pattern) for pattern in _WEIGHTED):
        return None
    volumes = each_run(used, "sample_volume")
    if name == "pm_concentration":
        masses = total(each_run(used, "pm_mass"), "mn")
    else:
        pairs = zip(each_run(used, name), volumes, strict=True)
        masses = total([value * volume for value, volume in pairs], "C × Vm(std)")
    return masses / total(volumes, "Vm(std)")


def work_weighted_averages(summary: Method5DSummary) -> None:
    used = summary.used["pm"]
    for name in names_in((work.worksheet for work in used), _WEIGHTED):
        if (average := mean_by_volume(used, name)) is None:
            return
        summary.worksheet.departs(_RATE_NOTE)
        if not summary.test.permit.soot_blowing.known:  # else it is weighted by time as well
            label, kind = LIMITABLE[name]
            label = f"{label}, average by volume"
            summary.worksheet.step(name, label, "Cavg", kind, average, "Method 5D Eq. 5D-4")
