"""Proportional sampling: what each interval drew, and whether it kept in step with the flow."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from methods.equations.expression import Expr, Step, Term, Unknown, fixed
from methods.framework.checks import Finding, each_within, lacking, listed, rule
from methods.published.wood_heaters.inputs import SAMPLING_RATE, HeaterWork
from methods.quantities import kinds

_NEAR = (fixed("90 %", kinds.PERCENT), fixed("110 %", kinds.PERCENT))
_EVERY_INTERVAL = "Readings for each interval"
# Method 5G's rate holds square roots, whose float error must not carry it across a limit.
_FLOAT_ERROR = 1e-12


def interval_steps(work: HeaterWork, name: str) -> list[Step]:
    return [work[f"points.{index}.{name}"] for index in range(len(work.run.points))]


def work_interval_volumes(work: HeaterWork) -> None:
    run = work.run
    for index, (point, metered) in enumerate(zip(run.points, run.metered_by_point(), strict=True)):
        label = f"Metered volume, interval {point.id}"
        work.worksheet.step(f"points.{index}.meter_volume", label, "Vmi", kinds.GAS_VOLUME, metered)
    first: Expr = Unknown(_EVERY_INTERVAL)
    if len(run.points) > 1:
        first = work["points.0.meter_volume"] / run.points[0].duration
    work.worksheet.step(
        "initial_sampling_rate", "Initial sampling rate", "q1", SAMPLING_RATE, first
    )


def state_rates(work: HeaterWork, rates: Sequence[Expr], clause: str) -> None:
    """Each interval's proportional rate, and that rate as a share of the first interval's."""
    for index, (point, rate) in enumerate(zip(work.run.points, rates, strict=True)):
        name, where, step = f"points.{index}", f"interval {point.id}", work.worksheet.step
        label = f"Proportional rate, {where}"
        stated = step(f"{name}.proportional_rate", label, "PR", kinds.PERCENT, rate, clause)
        share = stated / work["points.0.proportional_rate"]
        label = f"Share of the initial ratio, {where}"
        step(f"{name}.initial_share", label, "PR/PR1", kinds.PERCENT, share)


def _outside(work: HeaterWork, rates: Sequence[Step], band: tuple[Term, Term]) -> list[str]:
    low, high = band
    return [
        f"interval {point.id}"
        for point, rate in zip(work.run.points, rates, strict=True)
        if low.exceeds(rate + _FLOAT_ERROR) or (rate - _FLOAT_ERROR).exceeds(high)
    ]


def _known(rates: Sequence[Step]) -> Finding:
    """Met if every rate is known. One interval alone cannot show proportional sampling."""
    return each_within(rates) if len(rates) > 1 else lacking(_EVERY_INTERVAL)


@dataclass(frozen=True)
class Acceptance:
    """No more than `percent` of the intervals are over 10 % out, and none leaves `band`."""

    percent: int
    band: tuple[Term, Term]

    def judge(self, work: HeaterWork) -> Finding:
        rates = interval_steps(work, "proportional_rate")
        low, high = self.band
        finding = _known(rates).against(
            f"{100 - self.percent} % within 90 to 110 %, and all within ", low, " to ", high
        )
        if beyond := _outside(work, rates, self.band):
            return replace(finding, met=False, detail=f"Beyond the outer limits: {listed(beyond)}.")
        if strays := _outside(work, rates, _NEAR):
            tally = f"{len(strays)} of {len(rates)} outside 90 to 110 %: {listed(strays)}."
            too_many = 100 * len(strays) > self.percent * len(rates)
            detail = f"{tally} {finding.detail}".strip()
            return replace(finding, met=False if too_many else finding.met, detail=detail)
        return finding


@rule(
    "Initial proportion kept",
    "Method 5G §8.10.1",
    "warn",
    "In each interval, the ratio of sample to flow is within 10 % of the first interval's.",
)
def initial_proportion(work: HeaterWork) -> Finding:
    shares = interval_steps(work, "initial_share")
    finding = _known(shares).against(_NEAR[0], " to ", _NEAR[1])
    if strays := _outside(work, shares, _NEAR):
        return replace(finding, met=False, detail=f"Outside: {listed(strays)}.")
    return finding


@rule("Length of intervals", "Method 5G §8.10.2 and §12.7", "fail", "At most 10 minutes.")
def interval_length(work: HeaterWork) -> Finding:
    if work.run.known_by_averages:
        return lacking(_EVERY_INTERVAL)
    durations = [point.duration for point in work.run.points]
    return each_within(durations, high=fixed("10 min", kinds.TIME))
