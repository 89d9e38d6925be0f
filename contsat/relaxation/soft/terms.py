"""Hard and soft clauses as the terms that the descent sums."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.formulas.clauses import Clauses
from contsat.relaxation.terms import KINDS, LONG, PAIR, TRIPLE, Terms, lay_out
from contsat.runtime.arrays import Bools, Costs, Indices
from contsat.simd.fixed import ONE


class Prices(NamedTuple):
    """The weights of the soft terms, in the order of the terms."""

    first: Indices
    """The first soft term of each kind."""
    exact: Costs
    mantissas: NDArray[np.uint16]
    exponents: NDArray[np.uint16]


def lay_out_soft(hard: Clauses, soft: Clauses, weights: Costs, halt: Bools) -> tuple[Terms, Prices]:
    """One more variable, which is always false, makes pairs of the soft units."""
    is_unit = soft.lengths == 1
    literals = np.insert(soft.literals, soft.offsets[1:][is_unit].astype(int), 2 * soft.variables)
    offsets = soft.offsets.copy()
    offsets[1:] += is_unit.cumsum(dtype=np.uint32)
    padded = Clauses(soft.variables + 1, literals, offsets)
    terms = lay_out(hard, halt, soft=padded)
    kinds = np.where(padded.lengths > 3, LONG, np.where(padded.lengths == 3, TRIPLE, PAIR))
    first = terms.first[1:] - np.bincount(kinds, minlength=KINDS).astype(np.uint32)
    exact = weights[kinds.astype(np.uint8).argsort(kind="stable")]
    mantissas, exponents = np.frexp(exact.astype(np.float64))
    return terms, Prices(
        first, exact, (mantissas * ONE).astype(np.uint16), exponents.astype(np.uint16)
    )
