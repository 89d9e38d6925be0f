"""A function to minimise over a box, and how a test problem is declared for any dimension."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contsat.errors import ContsatError
from contsat.runtime.arrays import Doubles

Function = Callable[[Doubles], Doubles]
ANY_SIZE = range(1, 100_001)
# One value for every coordinate, a value for each, or a function of the dimension that gives them.
PerCoordinate = ArrayLike | Callable[[int], ArrayLike | None]


# Arrays have no single truth value, so problems compare by identity.
@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise `objective` within `bounds`, where `inequalities` <= 0 and `equalities` = 0.

    All three take a [points, dimensions] array. The objective gives a value a point, and the
    constraints a row a point. `bounds` has a (low, high) row a dimension. `minimum` and
    `minimizer`, one of the points that reach it, are None where unknown.
    """

    name: str
    objective: Function
    bounds: Doubles
    minimum: float | None = None
    minimizer: Doubles | None = None
    inequalities: Function | None = None
    equalities: Function | None = None

    @property
    def dimensions(self) -> int:
        return len(self.bounds)

    def __call__(self, x: ArrayLike) -> float | Doubles:
        """The objective at one point, or at each row of `x`."""
        expected = f"{self.name} takes a point of {self.dimensions} numbers, or rows of them"
        try:
            points = np.asarray(x, dtype=np.float64)
        except (TypeError, ValueError):
            raise ContsatError(f"{expected}, not this {type(x).__name__}") from None
        if points.ndim not in (1, 2) or points.shape[-1] != self.dimensions:
            raise ContsatError(f"{expected}, not an array of shape {points.shape}")
        if points.ndim == 1:
            value = self.objective(points[np.newaxis])[0]
            return np.nan if value is np.ma.masked else float(value)
        return self.objective(points)


@dataclass(frozen=True)
class Definition:
    name: str
    summary: str
    objective: Function
    box: PerCoordinate
    minimizer: PerCoordinate
    aliases: tuple[str, ...] = ()
    dimensions: int = 30
    sizes: range | None = ANY_SIZE  # None allows only `dimensions`.
    minima: Mapping[int, float] = field(default_factory=dict)  # Where no minimizer is given.
    inequalities: Function | None = None
    equalities: Function | None = None
    noisy: bool = False
    lower_outside: bool = False  # The formula falls below its minimum beyond the box.
    unshiftable: str = ""  # Why a shift has no meaning.

    @property
    def allowed(self) -> str:
        """The valid dimensions, in words."""
        if self.sizes is None:
            return str(self.dimensions)
        steps = f" in steps of {self.sizes.step}" if self.sizes.step > 1 else ""
        return f"{self.sizes[0]} to {self.sizes[-1]}{steps}"

    def build(self, dimensions: int) -> Problem:
        """The problem with neither shift nor noise."""
        bounds = _spread(self.box, (dimensions, 2))
        assert bounds is not None
        minimizer = _spread(self.minimizer, (dimensions,))
        minimum = self.minima.get(dimensions)
        if minimizer is not None:
            # Rounding clears residues such as sin(pi)^2 from a minimum of 0.
            minimum = round(float(self.objective(minimizer[np.newaxis])[0]), 18)
        constraints = self.inequalities, self.equalities
        return Problem(self.name, self.objective, bounds, minimum, minimizer, *constraints)


def fixed(
    name: str,
    summary: str,
    objective: Function,
    box: ArrayLike,
    minimizer: list[float],
    **rest: Any,
) -> Definition:
    """A problem that has only the dimension of its minimizer."""
    return Definition(
        name, summary, objective, box, minimizer, dimensions=len(minimizer), sizes=None, **rest
    )


def _spread(given: PerCoordinate, shape: tuple[int, ...]) -> Doubles | None:
    values = given(shape[0]) if callable(given) else given
    return None if values is None else np.full(shape, values, dtype=np.float64)
