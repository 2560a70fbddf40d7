"""Trial values of each error, for a tolerance of one.

Trials are a Latin hypercube on an orthogonal array. Each error takes one value from each of many
equally likely slices, and each two errors meet equally often in every cell of a coarser grid. Plain
random trials would need to be far more numerous to hold the second figure of an uncertainty.
"""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from methods.framework.instruments import Shape
from methods.uncertainty.instruments import INSTRUMENTS
from methods.uncertainty.sources import Error

Trials = NDArray[np.float64]

_NORMAL = NormalDist(0, 1 / NormalDist().inv_cdf(0.975))


@cache
def _slices(shape: Shape, trials: int) -> Trials:
    middles = (np.arange(trials, dtype=np.float64) + 0.5) / trials
    if shape == "normal":
        return np.array([_NORMAL.inv_cdf(each) for each in middles.tolist()])
    return -middles if shape == "below" else 2 * middles - 1


class Draws:
    """Stratified random draws for `side`² trials. `side` must be a prime."""

    _MOST_KEPT = 16

    def __init__(self, errors: Iterable[Error], seed: int, side: int) -> None:
        distinct = {(each.instrument, each.which) for each in errors}
        counts = Counter(instrument for instrument, _ in distinct)
        # An array has only `side` columns. Calibrations are few and weigh most, so they go first.
        ordered = sorted(distinct, key=lambda key: (counts[key[0]], key))
        self._positions = {key: position for position, key in enumerate(ordered)}
        self._seed, self._side = seed, side
        self._kept: dict[int, Trials] = {}
        self._shuffles: dict[int, NDArray[np.int64]] = {}

    def of(self, error: Error) -> Trials:
        position = self._positions[error.instrument, error.which]
        drawn = self._kept.pop(position, None)
        if drawn is None:
            drawn = self._draw(position, INSTRUMENTS[error.instrument].shape)
        self._kept[position] = drawn
        if len(self._kept) > self._MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return drawn

    def _draw(self, position: int, shape: Shape) -> Trials:
        """Trial (i, j) takes the coarse slice (j + column × i) mod side, and a fine one by i."""
        side, generator = self._side, np.random.default_rng([self._seed, 0, position])
        array, column = divmod(position, side)
        coarse, fine = generator.permutation(side), generator.permutation(side)
        rotations = np.lib.stride_tricks.sliding_window_view(np.tile(coarse * side, 2), side)
        chosen = rotations[np.arange(side) * column % side] + fine[:, np.newaxis]
        drawn: Trials = _slices(shape, side**2)[chosen.ravel()]
        return drawn[self._shuffle(array)] if array else drawn

    def _shuffle(self, array: int) -> NDArray[np.int64]:
        """Makes a further array's columns independent of the first's."""
        if array not in self._shuffles:
            generator = np.random.default_rng([self._seed, 1, array])
            self._shuffles[array] = generator.permutation(self._side**2)
        return self._shuffles[array]
