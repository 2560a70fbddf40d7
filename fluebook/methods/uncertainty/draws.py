"""Trial values of each error, for a tolerance of one."""

import hashlib
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from fluebook.methods.uncertainty.instruments import INSTRUMENTS, Shape
from fluebook.methods.uncertainty.sources import Error

Trials = NDArray[np.float64]

_NORMAL = NormalDist(0, 1 / NormalDist().inv_cdf(0.975))


@cache
def _strata(shape: Shape, trials: int) -> Trials:
    """One value from each of many equally likely slices, so a lone error has its exact variance."""
    middles = (np.arange(trials, dtype=np.float64) + 0.5) / trials
    if shape == "normal":
        return np.array([_NORMAL.inv_cdf(each) for each in middles.tolist()])
    return -middles if shape == "below" else 2 * middles - 1


class Draws:
    """Each error has a stream of its own, so no figure depends on the order of a file's keys."""

    # These are many and small, and shuffling strata for each would take most of the time.
    _UNSTRATIFIED = ("dp_reading", "timer", "dial")
    _MOST_KEPT = 48

    def __init__(self, seed: int, trials: int) -> None:
        self.seed, self.trials = seed, trials
        self._kept: dict[tuple[str, str], Trials] = {}

    def of(self, error: Error) -> Trials:
        if error.instrument in self._UNSTRATIFIED:
            return self._generator(error).uniform(-1, 1, self.trials)
        key = (error.instrument, error.which)
        drawn = self._kept.pop(key, None)
        if drawn is None:
            strata = _strata(INSTRUMENTS[error.instrument].shape, self.trials)
            drawn = self._generator(error).permutation(strata)
        self._kept[key] = drawn
        if len(self._kept) > self._MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return drawn

    def _generator(self, error: Error) -> np.random.Generator:
        digest = hashlib.sha256(f"{self.seed} {error.instrument} {error.which}".encode()).digest()
        return np.random.Generator(np.random.PCG64(int.from_bytes(digest[:16])))
