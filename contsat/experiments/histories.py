"""The improvements of a run that its line keeps, and the evaluations at which they are exact."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Step = tuple[int, float, float]
"""Evaluations, seconds and the best so far."""

_POINTS_A_DECADE = 16
_MOMENTS = 32
_KEPT_WHOLE = 32
_DECIMALS = 6


def evaluation_grid(last: int) -> NDArray[np.float64]:
    """From 1 to `last`, an equal factor apart. All runs share it, so their medians are exact."""
    exponents = np.arange(_POINTS_A_DECADE * math.log10(max(last, 1))) / _POINTS_A_DECADE
    return np.unique(np.append(np.round(10**exponents), last))


def thinned(history: Sequence[Step], is_timed: bool = False) -> list[Step]:
    """The first step, and the best at each point of the grid. A short history stays whole.

    If `is_timed`, also the best at moments an equal factor apart.
    """
    if len(history) > _KEPT_WHOLE:
        evaluations, times, _ = np.array(history, float).T
        kept = {0, len(history) - 1, *_latest(evaluations, evaluation_grid(history[-1][0]))}
        if is_timed:
            times = np.maximum(times, 10.0**-_DECIMALS)
            kept.update(_latest(times, np.geomspace(times[0], times[-1], _MOMENTS)))
        history = [history[at] for at in sorted(kept)]
    return [(spent, round(seconds, _DECIMALS), value) for spent, seconds, value in history]


def _latest(spent: NDArray[np.float64], grid: NDArray[np.float64]) -> NDArray[np.intp]:
    return np.maximum(spent.searchsorted(grid, "right") - 1, 0)
