"""What all points share while they search one MaxSAT formula."""

import functools
import math

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.relaxation.soft.terms import lay_out_soft
from contsat.runtime.arrays import Bools, Costs

# Prices over 2 to this power times a point's usual one weigh no more for it.
_SPAN = 4
# Longer clauses pull too rarely to count.
_LONGEST = 60


class Landscape:
    def __init__(self, hard: Clauses, soft: Clauses, weights: Costs, halt: Bools) -> None:
        """If `halt` is set meanwhile, the result is unfinished and must not be used."""
        self.variables, self._soft = hard.variables, soft
        self.terms, self.prices = terms, _ = lay_out_soft(hard, soft, weights, halt)
        self._prices = weights.astype(np.float64)
        self.work = len(terms.uses) + 2 * len(terms.members) + 30 * terms.variables + 500
        """Of a sweep, in rows read."""
        self._forces = functools.cache(self._measure_forces)

    def forces(self, price: float) -> tuple[float, float]:
        """The largest mean force of the soft clauses on random points, and the usual spread."""
        return self._forces(2 * round(math.log2(price) / 2))

    def _measure_forces(self, exponent: int) -> tuple[float, float]:
        literals, lengths = self._soft.literals, self._soft.lengths
        if not len(literals):
            return 1.0, 1.0
        prices = self._prices.clip(max=2.0 ** (exponent + _SPAN))
        means = prices * (0.5 ** np.arange(-1, _LONGEST)).take(lengths, mode="clip")
        squares = np.bincount(literals >> 1, (means * prices).repeat(lengths))
        spread = math.sqrt(np.median(squares[squares > 0]))
        return float(np.bincount(literals, means.repeat(lengths)).max()), spread
