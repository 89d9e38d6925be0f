"""Hard and soft clauses as the terms that the descent sums."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.formulas.clauses import Clauses, Native
from contsat.relaxation.descent.terms import KINDS, LONG, PAIR, TRIPLE, Terms, lay_out
from contsat.runtime.arrays import Bools, Costs, Indices
from contsat.simd.fixed import ONE


class SoftWeights(NamedTuple):
    """The weights of the soft terms, in the order of the terms."""

    first: Indices
    """The first soft term of each kind."""
    exact: Costs
    mantissas: NDArray[np.uint16]
    exponents: NDArray[np.uint16]


def lay_out_soft(
    hard: Clauses,
    soft: Clauses,
    weights: Costs,
    halt: Bools,
    native: Native | None,
    plain: bool = False,
) -> tuple[Terms, SoftWeights]:
    """One more variable, which is always false, makes pairs of the soft units."""
    is_unit = soft.lengths == 1
    literals = np.insert(soft.literals, soft.offsets[1:][is_unit].astype(int), 2 * soft.variables)
    offsets = soft.offsets.copy()
    offsets[1:] += is_unit.cumsum(dtype=np.uint32)
    padded = Clauses(soft.variables + 1, literals, offsets)
    terms = lay_out(hard, halt, simplices=not plain, groups=not plain, soft=padded, native=native)
    kinds = np.where(padded.lengths > 3, LONG, np.where(padded.lengths == 3, TRIPLE, PAIR))
    first = terms.first[1:] - np.bincount(kinds, minlength=KINDS).astype(np.uint32)
    exact = weights[kinds.astype(np.uint8).argsort(kind="stable")]
    mantissas, exponents = np.frexp(exact.astype(np.float64))
    return terms, SoftWeights(
        first, exact, (mantissas * ONE).astype(np.uint16), exponents.astype(np.uint16)
    )


# Soft weights over 2 to this power times a point's usual one weigh no more for it.
_SPAN = 4
# Longer clauses pull too rarely to count.
_LONGEST = 60


class SoftLayout:
    def __init__(
        self,
        hard: Clauses,
        soft: Clauses,
        weights: Costs,
        halt: Bools,
        native: Native | None = None,
    ) -> None:
        """If `halt` is set meanwhile, the result is unfinished and must not be used."""
        self.variables, self._soft = hard.variables, soft
        self.terms, self.soft_weights = terms, _ = lay_out_soft(hard, soft, weights, halt, native)
        self._weights = weights.astype(np.float64)
        self.work = terms.work + 400
        """Of a sweep, in rows read."""
        self._forces = functools.cache(self._measure_forces)

    def forces(self, soft_weight: float) -> tuple[float, float]:
        """The largest mean force of the soft clauses on random points, and the usual spread."""
        return self._forces(2 * round(math.log2(soft_weight) / 2))

    def _measure_forces(self, exponent: int) -> tuple[float, float]:
        literals, lengths = self._soft.literals, self._soft.lengths
        if not len(literals):
            return 1.0, 1.0
        soft_weights = self._weights.clip(max=2.0 ** (exponent + _SPAN))
        means = soft_weights * (0.5 ** np.arange(-1, _LONGEST)).take(lengths, mode="clip")
        squares = np.bincount(literals >> 1, (means * soft_weights).repeat(lengths))
        spread = math.sqrt(np.median(squares[squares > 0]))
        return float(np.bincount(literals, means.repeat(lengths)).max()), spread
