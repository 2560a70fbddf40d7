from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from fluebook.methods.checks import Finding, Rule, each_within
from fluebook.methods.declaration import Work
from fluebook.methods.expression import Term
from fluebook.methods.train.run import TrainRun

RunRule = Rule[Work[Any, Any]]


def amended(
    rules: Iterable[RunRule], *, own: Iterable[RunRule], without: Iterable[RunRule] = ()
) -> tuple[RunRule, ...]:
    """One of `own` takes the place of the rule with its id, or else comes last."""
    by_id = {each.id: each for each in (*rules, *own)}
    for each in without:
        del by_id[each.id]
    return tuple(by_id.values())


def only_when(applies: Callable[[Work[Any, Any]], bool], *rules: RunRule) -> tuple[RunRule, ...]:
    def limited(each: RunRule) -> RunRule:
        return replace(each, examine=lambda work: each.examine(work) if applies(work) else None)

    return tuple(map(limited, rules))


def unless_averaged(run: TrainRun, finding: Finding) -> Finding:
    """A run's average cannot show that each of its points met a rule."""
    if finding.met and run.known_by_averages:
        return replace(finding, met=None, detail="Needs: Readings at each point.")
    return finding


def at_every_point(run: TrainRun, readings: Sequence[Term], low: Term, high: Term) -> Finding:
    return unless_averaged(run, each_within(readings, low, high))


def where_recorded(
    run: TrainRun, readings: Sequence[Term], low: Term, high: Term
) -> Finding | None:
    recorded = any(reading.known for reading in readings)
    return at_every_point(run, readings, low, high) if recorded else None
