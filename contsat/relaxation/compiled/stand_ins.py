"""What compiled optimizers find in place of the box, the generator and the population's helpers.

These know less than the originals: the box is a cube, and every cost is finite.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import overload, register_jitable

from contsat.optimizers import population
from contsat.optimizers.box import Box
from contsat.relaxation.compiled.mirror import Constant
from contsat.relaxation.compiled.rows import Rows, declare, pack
from contsat.runtime.arrays import Doubles, Longs, signed
from contsat.runtime.draws import GOLDEN_GAMMA, scramble
from contsat.runtime.jit import ALLOCATING

for _helper in (population.keep_better, population.half_way, population.squared_lengths):
    register_jitable(**ALLOCATING)(_helper)


class Cube:
    def __init__(self, box: Box) -> None:
        self.lower, self.upper, self.width, self.units = (
            Constant(float(row[0])) for row in (box.lower, box.upper, box.width, box.width)
        )
        self.dimensions = self.freedom = box.dimensions

    def sample(self, rng: Any, count: int) -> Any:
        return rng.random((count, self.dimensions)) * self.width + self.lower

    def clip(self, points: Any) -> Any:
        return np.clip(points, self.lower, self.upper)


class Draws:
    """Each call takes a key from SplitMix64, and a number is a hash of that and of its place.

    So rows of random numbers need no memory, and read the same however often they are read.
    """

    def __init__(self, rng: np.random.Generator) -> None:
        self.counter = int(rng.integers(2**63))

    def random(self, size: Any) -> Any:
        return _shaped(_uniform(self._key(), size), size)

    def standard_normal(self, size: Any) -> Any:
        return _shaped(_normal(self._key(), size), size)

    def uniform(self, low: float, high: float, size: Any) -> Any:
        return low + (high - low) * self.random(size)

    def _key(self) -> Any:
        self.counter = signed(np.uint64(self.counter) + GOLDEN_GAMMA)
        return scramble(np.uint64(self.counter))


def _drawn(distribution: str) -> Any:
    def rows(key: Any, size: Any) -> Any: ...

    @declare(rows, lambda key, _: Rows(distribution, [key]))
    def emit(_: Any, builder: Any, signature: Any, values: Any) -> Any:
        key, size = values
        is_one_row = isinstance(signature.args[1], types.Integer)
        shape = (cgutils.intp_t(1), size) if is_one_row else cgutils.unpack_tuple(builder, size)
        return pack(builder, *shape, key)

    return rows


_uniform, _normal = _drawn("uniform"), _drawn("normal")


def _shaped(rows: Any, size: Any) -> Any:
    """A plain array, if `size` is one number."""


@overload(_shaped, jit_options=ALLOCATING)
def _by_size(rows: Any, size: Any) -> Any:
    def plain(rows: Any, size: Any) -> Any:
        drawn, numbers = np.asarray(rows).padded, np.empty(size)  # type: ignore[attr-defined]
        for index in range(size):
            numbers[index] = drawn[0, index]
        return numbers

    def as_they_are(rows: Any, size: Any) -> Any:
        return rows

    return plain if isinstance(size, types.Integer) else as_they_are


def _shortfall(costs: Doubles) -> Doubles:
    best = worst = costs[0]
    for index in range(len(costs)):
        best, worst = min(best, costs[index]), max(worst, costs[index])
    scaled: Doubles = (costs - best) / (worst - best if worst > best else 1.0)
    return scaled


def _roulette(rng: Any, weights: Doubles, count: int) -> Longs:
    """It counts the edges below each draw, which takes no branch that could be mispredicted."""
    draws, total = rng.random(count), weights.sum()
    drawn, edge = np.zeros(count, np.int64), 0.0
    for index in range(len(weights) - 1):
        edge += weights[index] / total if total else 1 / len(weights)
        for each in range(count):
            drawn[each] += edge <= draws[each]
    return drawn


def _ranking(costs: Doubles) -> Longs:
    """It counts the costs that come before each, for the same reason."""
    places, order = np.zeros(len(costs), np.int64), np.empty(len(costs), np.int64)
    for rival in range(len(costs)):
        cost = costs[rival]
        for each in range(len(costs)):
            places[each] += (cost < costs[each]) | ((cost == costs[each]) & (rival < each))
    for each in range(len(costs)):
        order[places[each]] = each
    return order


def _by_chance(rng: Any, shape: tuple[int, int], chance: float) -> tuple[Longs, Longs]:
    """It draws the geometric gaps between the entries, not a number for every entry."""
    entries = shape[0] * shape[1]
    most = min(entries, int(entries * chance + 8 * math.sqrt(entries * chance)) + 16)
    draws, rows, columns = rng.random(most), np.empty(most, np.int64), np.empty(most, np.int64)
    entry, scale = -1.0, 1 / math.log1p(-chance)
    for count in range(most):
        entry += 1 + np.floor(math.log(draws[count]) * scale)
        if not 0 <= entry < entries:
            return rows[:count], columns[:count]
        rows[count] = int(entry / shape[1])
        columns[count] = int(entry) - rows[count] * shape[1]
    return rows, columns


def _inverses(distances: Doubles) -> Doubles:
    """Without `np.where`, which takes seconds to compile."""
    return (distances > 0) / (distances + (distances == 0))  # type: ignore[no-any-return]


_in_place_of = partial(overload, jit_options=ALLOCATING, strict=False)
_in_place_of(population.shortfall)(lambda costs: _shortfall)
_in_place_of(population.roulette)(lambda rng, weights, count: _roulette)
_in_place_of(population.ranking)(lambda costs: _ranking)
_in_place_of(population.by_chance)(lambda rng, shape, chance: _by_chance)
_in_place_of(population.inverses)(lambda distances: _inverses)
