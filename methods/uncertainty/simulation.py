"""The Monte Carlo: all errors at once for the uncertainty, then each instrument for the budget."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import numpy as np

from methods.equations.expression import Step
from methods.uncertainty.draws import Draws, Trials
from methods.uncertainty.graph import Graph
from methods.uncertainty.sources import Error, Sources
from methods.uncertainty.tolerances import Tolerance

SEED = 25597
_SIDE, _BUDGET_SIDE = 149, 47
TRIALS = _SIDE**2
COVERAGE = 0.95
COVERAGE_FACTOR = 2
# No well-behaved result has a trial this many standard uncertainties out; one near a pole does.
_WILDEST = 12

OUT_OF_RANGE = (
    "within the tolerances, a divisor comes near zero or a reading leaves its equation's range"
)


@dataclass
class Estimate:
    """In SI. `withheld` says why there is no figure, and `variances` is by instrument."""

    standard: float = 0.0
    expanded: float = 0.0
    withheld: str = ""
    variances: dict[str, float] = field(default_factory=dict)


def _mean_square(deviations: Trials) -> float:
    return float(np.square(deviations).mean())


def _estimate(deviations: Trials) -> Estimate:
    """The spread about the reported value, not the mean, so a one-sided error counts in full."""
    standard, distances = math.sqrt(_mean_square(deviations)), np.abs(deviations)
    if not math.isfinite(standard) or distances.max() > _WILDEST * standard:
        return Estimate(withheld=OUT_OF_RANGE)
    expanded = COVERAGE_FACTOR * standard
    if np.count_nonzero(distances <= expanded) < COVERAGE * len(distances):
        expanded = float(np.quantile(distances, COVERAGE))
    return Estimate(standard, expanded)


class Simulation:
    def __init__(
        self, results: Sequence[Step], sources: Sources, tolerances: Mapping[str, Tolerance]
    ) -> None:
        self.graph, self._tolerances = Graph(results), tolerances
        found = {number: sources.errors_of(leaf) for number, leaf in self.graph.leaves.items()}
        self.unassigned = [number for number, errors in found.items() if errors is None]
        self.errors = {number: errors for number, errors in found.items() if errors}
        self.instruments = {each.instrument for errors in self.errors.values() for each in errors}

    def _reach(self, number: int, error: Error) -> float:
        """How much a reading changes when an error is as large as its tolerance."""
        tolerance = self._tolerances[error.instrument]
        scale = self.graph.value(number) if tolerance.instrument.kind is None else 1
        return error.sign * tolerance.size * scale

    def run(self, seed: int = SEED) -> dict[Step, Estimate]:
        estimates = {step: Estimate() for step in self.graph.results.values()}
        with np.errstate(all="ignore"):
            for step, deviations in self._vary(seed, _SIDE):
                estimates[step] = _estimate(deviations)
            for instrument in sorted(self.instruments):
                for step, deviations in self._vary(seed, _BUDGET_SIDE, instrument):
                    estimates[step].variances[instrument] = _mean_square(deviations)
        for step, estimate in estimates.items():
            if estimate.withheld or not all(map(math.isfinite, estimate.variances.values())):
                estimates[step] = Estimate(withheld=OUT_OF_RANGE)
        for leaf in self.unassigned:
            reason = f"no tolerance is known for “{self.graph.leaves[leaf].label}”"
            for number in self.graph.downstream([leaf]):
                if number in self.graph.results:
                    estimates[self.graph.results[number]] = Estimate(withheld=reason)
        return estimates

    def _vary(self, seed: int, side: int, only: str = "") -> Iterator[tuple[Step, Trials]]:
        chosen = {
            number: some
            for number, errors in self.errors.items()
            if (some := [each for each in errors if only in ("", each.instrument)])
        }
        draws = Draws(chain.from_iterable(chosen.values()), seed, side)
        return self.graph.deviations(
            {number: partial(self._trials, draws, number, some) for number, some in chosen.items()}
        )

    def _trials(self, draws: Draws, number: int, errors: Sequence[Error]) -> Trials:
        first, *others = errors
        trials = draws.of(first) * self._reach(number, first)
        for error in others:
            trials += draws.of(error) * self._reach(number, error)
        trials += self.graph.value(number)
        return trials
