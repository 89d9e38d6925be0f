"""A NumPy generator that fills large arrays several times as fast, for the optimizers on SAT."""

import math
from typing import Any

import numpy as np

from contsat.runtime.arrays import Doubles, unsigned
from contsat.runtime.jit import kernel, subroutine

GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
"""What SplitMix64 adds to its counter for each draw."""

# Below this many numbers, NumPy's own call costs less than a kernel's.
_FEW = 400


class BulkGenerator(np.random.Generator):
    """Uniform and normal arrays come from SplitMix64, which vectorises; all else is NumPy's."""

    def __init__(self, seed: int) -> None:
        super().__init__(np.random.PCG64(seed))

    def random(self, size: Any = None, *others: Any, **options: Any) -> Any:
        if others or options or not _is_many(size):
            return super().random(size, *others, **options)
        numbers = np.empty(size)
        _fill(numbers.reshape(-1), self.bit_generator.random_raw() >> 1)
        return numbers

    def standard_normal(self, size: Any = None, *others: Any, **options: Any) -> Any:
        """Box and Muller's method in single precision, whose functions NumPy vectorises."""
        if others or options or not _is_many(size):
            return super().standard_normal(size, *others, **options)
        count = math.prod(size)
        radii, angles = pairs = self.random((2, (count + 1) // 2)).astype(np.float32)
        lengths = np.sqrt(-2 * np.log(np.maximum(radii, 2.0**-53)))
        angles *= 2 * np.pi
        np.cos(angles, out=radii)
        np.sin(angles, out=angles)
        pairs *= lengths
        return pairs.reshape(-1)[:count].reshape(size).astype(np.float64)

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        if not (_is_many(size) and np.min(scale) >= 0):
            return super().normal(loc, scale, size)
        return _stretched(self.standard_normal(size), scale, loc)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        if not (_is_many(size) and np.min(width := np.subtract(high, low)) >= 0):
            return super().uniform(low, high, size)
        return _stretched(self.random(size), width, low)


def _stretched(numbers: Doubles, factor: Any, offset: Any) -> Doubles:
    numbers *= factor
    numbers += offset
    return numbers


def _is_many(size: Any) -> bool:
    return isinstance(size, tuple) and math.prod(size) >= _FEW


@kernel
def _fill(numbers: Doubles, counter: int) -> None:
    for index in range(len(numbers)):
        word = scramble(unsigned(counter) + unsigned(index) * GOLDEN_GAMMA)
        numbers[index] = np.int64(word >> np.uint64(11)) * 2.0**-53


@subroutine
def scramble(word: np.uint64) -> np.uint64:
    """The output function of SplitMix64."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))
