"""How one solver compares with the best of some others, and how far luck could move that."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

_RESAMPLES = 2000


class Interval(NamedTuple):
    """An estimate, and its 95% interval."""

    value: float
    low: float
    high: float


def penalised(seconds: np.ndarray, limit: float) -> np.ndarray:
    """PAR-2 is the mean of these. A miss is infinite in `seconds`."""
    return np.where(seconds > limit, 2 * limit, seconds)


def par2_ratio(seconds: np.ndarray, limit: float) -> Interval:
    """The least PAR-2 of the others over the first solver's."""
    return _bootstrap(penalised(seconds, limit), lambda own, best: best / own)


def geometric_ratio(seconds: np.ndarray, limit: float) -> Interval:
    """The same for the geometric mean, in which a miss counts as the limit."""
    return _bootstrap(np.log(seconds.clip(max=limit)), lambda own, best: np.exp(best - own))


def lead(scores: np.ndarray) -> Interval:
    """The first solver's mean score, less the highest of the others'."""
    return _bootstrap(-scores, lambda own, best: best - own)


def _bootstrap(losses: np.ndarray, compare: Callable[[float, float], float]) -> Interval:
    """`losses` is `[solvers, files, seeds]`. Files are drawn, and then each solver's runs on them.

    The best of the others is chosen anew each time, since that choice is luck too.
    """

    def statistic(sample: np.ndarray) -> float:
        own, *others = sample.mean(axis=(1, 2))
        return float(compare(own, min(others)))

    rng, (_, files, seeds) = np.random.default_rng(0), losses.shape
    drawn = []
    for _ in range(_RESAMPLES):
        sample = losses[:, rng.integers(files, size=files)]
        runs = rng.integers(seeds, size=sample.shape)
        drawn.append(statistic(np.take_along_axis(sample, runs, axis=2)))
    return Interval(statistic(losses), *np.quantile(drawn, (0.025, 0.975)).tolist())
