"""For rules that each point must meet, which a run known only by its averages cannot show."""

from collections.abc import Sequence
from dataclasses import replace

from methods.equations.expression import Term
from methods.framework.checks import Finding, each_within, lacking
from methods.shared.train.run import TrainRun


def unless_averaged(
    run: TrainRun, finding: Finding, needs: str = "Readings at each point"
) -> Finding:
    if finding.met and run.known_by_averages:
        return replace(finding, met=None, detail=lacking(needs).detail)
    return finding


def at_every_point(run: TrainRun, readings: Sequence[Term], low: Term, high: Term) -> Finding:
    return unless_averaged(run, each_within(readings, low, high))


def where_recorded(
    run: TrainRun, readings: Sequence[Term], low: Term, high: Term
) -> Finding | None:
    recorded = any(reading.known for reading in readings)
    return at_every_point(run, readings, low, high) if recorded else None
