"""The region that an optimizer searches."""

from functools import cached_property

import numpy as np

from contsat.errors import ContsatError
from contsat.runtime.arrays import Doubles

# Leaves room for a step of many widths before a float overflows.
LARGEST_BOUND = 1e300


class Box:
    """The points between `lower` and `upper`, both included. Equal bounds fix a coordinate."""

    def __init__(self, lower: Doubles, upper: Doubles) -> None:
        self.lower = np.array(lower, dtype=np.float64)
        self.upper = np.array(upper, dtype=np.float64)
        if self.lower.ndim != 1 or self.lower.shape != self.upper.shape:
            raise ContsatError("bounds need one lower and one upper value for each dimension")
        valid = (self.lower >= -LARGEST_BOUND) & (self.upper <= LARGEST_BOUND)
        valid &= self.lower <= self.upper
        if not valid.all():
            first = valid.argmin()
            raise ContsatError(
                f"bounds must run from low to high within +-{LARGEST_BOUND:g},"
                f" but coordinate {first} has ({self.lower[first]}, {self.upper[first]})"
            )
        self.dimensions = len(self.lower)
        self.width = self.upper - self.lower
        self.is_cube = self.dimensions > 0 and np.ptp(self.lower) == np.ptp(self.upper) == 0

    @classmethod
    def cube(cls, reach: float, dimensions: int) -> "Box":
        """From `-reach` to `reach` in every coordinate."""
        return cls(np.full(dimensions, -reach), np.full(dimensions, reach))

    @cached_property
    def freedom(self) -> int:
        """How many coordinates are not fixed."""
        return int(np.count_nonzero(self.width))

    @cached_property
    def units(self) -> Doubles:
        """The widths, and 1 for a fixed coordinate."""
        return np.where(self.width > 0, self.width, 1)

    def sample(self, rng: np.random.Generator, count: int) -> Doubles:
        """`count` uniformly random points, one a row."""
        points = rng.random((count, self.dimensions))
        points *= self.width
        points += self.lower
        return points

    def clip(self, points: Doubles) -> Doubles:
        """The nearest points of the box, in a new array."""
        if self.is_cube:  # Three times as fast.
            return np.asarray(points, np.float64).clip(self.lower[0], self.upper[0])
        inside = np.maximum(points, self.lower)
        return np.minimum(inside, self.upper, out=inside)
