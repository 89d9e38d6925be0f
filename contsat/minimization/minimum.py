"""What `minimize` returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contsat.optimizers.driver import Improvement
from contsat.runtime.arrays import Doubles


@dataclass(frozen=True, kw_only=True, eq=False)
class Minimum(Mapping[str, Any]):
    """The best point of a search, under SciPy's names. It is a mapping of its fields too."""

    x: Doubles
    """The best point."""
    fun: float
    """The objective at `x`, with no penalty. Infinite if every value was NaN."""
    nfev: int
    """Evaluations."""
    nit: int
    """Generations."""
    success: bool
    """Whether `x` is feasible and `fun` below infinity. It does not say that `x` is optimal."""
    message: str
    """Why the search ended."""
    feasible: bool
    """Whether `x` keeps the constraints."""
    maxcv: float
    """The most by which `x` breaks a constraint, beyond any tolerance. 0 if feasible."""
    algorithm: str
    seed: int
    seconds: float
    history: tuple[Improvement, ...] = field(repr=False)
    """`(evaluations, seconds, cost, violation)` after each generation that improved on the best."""

    # A mapping would compare its arrays, and have no hash.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def keys(self) -> list[str]:  # type: ignore[override]
        return [each.name for each in fields(self)]

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __len__(self) -> int:
        return len(self.keys())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """One object. NumPy would take anything with a length for a sequence, of keys here."""
        holder = np.empty(1, object)
        holder[0] = self
        return holder.reshape(())
