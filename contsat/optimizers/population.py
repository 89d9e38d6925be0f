"""What optimizers compute on a population: selection, repair at the bounds, and distances.

Selection holds for any costs: equal, huge or infinite. Distances are in box widths.
"""

from collections.abc import Iterator

import numpy as np

from contsat.optimizers.box import Box
from contsat.runtime.arrays import Doubles, Longs

PAIRS_AT_ONCE = 2**16
# Below this share of two points' squared lengths, their squared distance may be rounding error.
_RESOLUTION = 1e-12


def shortfall(costs: Doubles) -> Doubles:
    """(cost - best) / (worst - best): 0 for the best, and for all if they are equal.

    Infinite costs go to the ends, so that they do not flatten the differences between the rest.
    """
    halves = costs / 2  # The difference of two halves cannot overflow.
    best, worst = halves[halves.argmin()], halves[halves.argmax()]
    if -np.inf < best < worst < np.inf:  # The usual case, in a third of the time.
        halves -= best
        halves /= worst - best
        return halves
    finite = halves[np.isfinite(halves)]
    best, worst = finite.min(initial=np.inf), finite.max(initial=-np.inf)
    if best >= worst:
        return np.where(costs > costs.min(), 1.0, 0.0)
    scaled: Doubles = (np.fmax(np.fmin(halves, worst), best) - best) / (worst - best)
    return scaled


def roulette(rng: np.random.Generator, weights: Doubles, count: int) -> Longs:
    """`count` indices, drawn in proportion to `weights`, or evenly if those are all zero."""
    edges = weights.cumsum()
    if edges[-1] == 0:
        edges = np.arange(1.0, len(weights) + 1)
    drawn: Longs = (edges / edges[-1]).searchsorted(rng.random(count), side="right")
    return drawn


def by_chance(
    rng: np.random.Generator, shape: tuple[int, ...], chance: float
) -> tuple[Longs, Longs]:
    """The rows and columns of entries, each of which is chosen with that chance."""
    return np.divmod((rng.random(shape) < chance).ravel().nonzero()[0], shape[1])


def ranking(costs: Doubles | Longs) -> Longs:
    """The indices of the costs, lowest first. Equal ones keep their order."""
    return costs.argsort(kind="stable")


def kbest(costs: Doubles, progress: float) -> Longs:
    """The indices of the K lowest costs, best first. K falls linearly from all of them to one."""
    count = round(len(costs) - (len(costs) - 1) * progress)
    return ranking(costs)[:count]


def keep_better(kept: Doubles, kept_costs: Doubles, points: Doubles, costs: Doubles) -> None:
    """Overwrite each kept row whose rival is no worse. Ties move, so that plateaus are crossed."""
    (better,) = (costs <= kept_costs).nonzero()
    kept[better] = points[better]
    np.fmin(kept_costs, costs, kept_costs)


def half_way(box: Box, origins: Doubles, points: Doubles) -> Doubles:
    """Each coordinate that reaches or passes a bound is put midway between its origin and there."""
    beyond = (points <= box.lower) | (points >= box.upper)
    return np.where(beyond, (box.clip(points) + origins) / 2, points)


def in_widths(box: Box, points: Doubles, origin: Doubles) -> Doubles:
    """The offsets of `points` from `origin`, each coordinate as a share of the box's width."""
    offsets = points - origin
    offsets /= box.units
    return offsets


def dots(left: Doubles, right: Doubles) -> Doubles:
    """Row by row. Not `vecdot`, whose BLAS starts threads of its own on long rows."""
    products: Doubles = np.einsum("ij,ij->i", left, right)
    return products


def squared_lengths(rows: Doubles) -> Doubles:
    return dots(rows, rows)


class Pairs:
    """Each of `points` with each of those that `targets` picks.

    Distances come from a matrix product, whose error grows with the lengths of the rows. So the
    points are taken relative to the first target and scaled to fill [-1, 1], which keeps them
    accurate however far the population has contracted, and wherever in the box.

    Products go through `einsum`: `@` starts BLAS threads, which crawl when the cores are busy.
    """

    def __init__(self, box: Box, points: Doubles, targets: Longs) -> None:
        self._points = in_widths(box, points, points[targets[0]])
        self.unit = float(np.abs(self._points).max(initial=0)) or 1.0
        """The length, in box widths, that counts as 1 in `distances` and `pull`."""
        self._points /= self.unit
        self._targets = self._points[targets]

    def distances(self) -> Iterator[tuple[slice, Doubles]]:
        """Some rows at a time, with their distances to the targets: 0 if too small to resolve."""
        squares, target_squares = squared_lengths(self._points), squared_lengths(self._targets)
        size = max(1, PAIRS_AT_ONCE // len(self._targets))
        for first in range(0, len(squares), size):
            rows = slice(first, first + size)
            sums = squares[rows, None] + target_squares
            gaps = sums - 2 * np.einsum("ik,jk->ij", self._points[rows], self._targets)
            yield rows, np.sqrt(np.where(gaps > _RESOLUTION * sums, gaps, 0))

    def pull(self, rows: slice, weights: Doubles) -> Doubles:
        """For each of `rows`, the weighted sum of the vectors that lead to the targets."""
        sums: Doubles = np.einsum("ij,jk->ik", weights, self._targets)
        sums -= weights.sum(axis=1, keepdims=True) * self._points[rows]
        return sums


def inverses(distances: Doubles) -> Doubles:
    """1 / distance, but 0 between points that coincide: neither has a direction to the other."""
    return 1 / np.where(distances > 0, distances, np.inf)
