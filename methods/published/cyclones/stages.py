"""The stage table: how the catch divides among the cyclones and the filter."""

from typing import Any

from methods.equations.expression import Expr, mean, positive
from methods.equations.worksheet import names_in
from methods.framework.declaration import Summary
from methods.published.cyclones.inputs import CycloneWork
from methods.quantities import kinds

RESULTS = ["stage_share_*", "cumulative_below_*"]
_CYCLONES = {"pm10": "PM10 cyclone", "pm25": "PM2.5 cyclone"}


def work_stages(work: CycloneWork) -> None:
    """Shares are of all the filterable mass, so there are none unless that is reported."""
    if not work.test.options.reports_pm:
        return
    whole = positive(work["pm_mass"], "A catch above zero")

    def share(name: str, label: str, symbol: str, mass: Expr) -> None:
        work.worksheet.step(name, label, symbol, kinds.PERCENT, mass / whole)

    entering = work["pm_mass"]
    for fraction in reversed([*work.test.options.arrangement.sized]):
        passing, cyclone = work[f"{fraction}_mass"], _CYCLONES[fraction]
        share(
            f"stage_share_{fraction}_cyclone",
            f"Share caught by the {cyclone}",
            "fs",
            entering - passing,
        )
        share(f"cumulative_below_{fraction}", f"Share below the {cyclone}'s cut", "Fc", passing)
        entering = passing
    share("stage_share_filter", "Share on the filter and in its rinse", "fs", entering)


def average_stages(summary: Summary[Any, Any]) -> None:
    """A share rests on the total and on the cuts, so only a run good for them all counts."""
    needed = [used for fraction, used in summary.used.items() if fraction in ("pm", *_CYCLONES)]
    counted = [work for work in summary.series if all(work in used for used in needed)]
    for name in names_in((work.worksheet for work in summary.series), RESULTS):
        sample, shares = summary.series[0][name], summary.method.observations(counted, name)
        average = mean(shares, sample.symbol, needs="A run that counts towards every size fraction")
        label = f"{sample.label}, average of the runs that count for every size"
        summary.worksheet.step(name, label, sample.symbol, sample.kind, average)
