"""Weighted UniSAT multiplied out, where all clauses are soft and short.

Like terms then merge: an edge of a cut is one product in place of two clauses, and what would
cancel is gone before it is rounded. Each variable's slope has a scale of its own.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Costs, Doubles, Indices, Longs
from contsat.simd.fixed import ONE, ROW

HOTTEST = 8.0
"""The temperature `ONE`, as a multiple of the usual spread of a variable's slope."""

WHOLE_SLOPE = 30_000
"""In fixed point, the sum of a variable's coefficients. It leaves room for the temperature."""

# A clause of four literals gives fifteen terms, so only this share may be so long.
_LONGEST_CLAUSE, _FEW = 4, 0.1


class Products(NamedTuple):
    """For each variable, the products of one degree that hold it."""

    bounds: Indices
    others: Indices
    """The addresses of the other factors."""
    sizes: NDArray[np.uint16]
    signs: NDArray[np.uint16]
    """`ONE` for a positive coefficient, and 0 for a negative one."""


class Polynomial(NamedTuple):
    pairs: Products
    triples: Products
    quadruples: Products
    balances: NDArray[np.uint16]
    """The sum over a variable's products at which its slope is 0."""
    temperatures: NDArray[np.uint16]
    """The hottest push on its scale."""


def can_expand(soft: Clauses) -> bool:
    longest = int(soft.lengths.max(initial=0))
    is_short = 0 < longest <= _LONGEST_CLAUSE and (soft.lengths == _LONGEST_CLAUSE).mean() <= _FEW
    # A product's variables must fit in one sorting key.
    return bool(is_short and soft.variables**longest < 2**63)


def expand(soft: Clauses, weights: Costs) -> Polynomial:
    variables = soft.variables
    terms = [_merged(soft, weights, degree) for degree in range(1, _LONGEST_CLAUSE + 1)]
    sizes, squares = np.zeros((2, variables))
    for factors, coefficients in terms:
        for owners in factors:
            sizes += np.bincount(owners, abs(coefficients), variables)
            squares += np.bincount(owners, coefficients**2, variables)
    # A flip changes the cost by twice the slope, which is twice the sum's excess over its balance.
    hottest = HOTTEST * np.sqrt(np.median(squares[squares > 0] if squares.any() else 1)) / 2
    scales = 1 / np.maximum(sizes / WHOLE_SLOPE, hottest / ONE)
    # Both the sum and its balance start from half a whole slope, which keeps them above 0.
    balances = WHOLE_SLOPE - np.bincount(terms[0][0][0], terms[0][1], variables) * scales
    products = [_listed(*each, scales, balances) for each in terms[1:]]
    temperatures = (hottest * scales).astype(np.uint16)
    return Polynomial(
        products[0], products[1], products[2], np.rint(balances / 2).astype(np.uint16), temperatures
    )


def _merged(soft: Clauses, weights: Costs, degree: int) -> tuple[Longs, Doubles]:
    """The variables, a column for each product, and the coefficients that do not vanish."""
    keys, coefficients, shape = [], [], [soft.variables] * degree
    for length in range(degree, _LONGEST_CLAUSE + 1):
        if (chosen := soft.lengths == length).any():
            rows = np.sort(soft.select(chosen).literals.reshape(-1, length)).astype(np.int64).T
            for factors in combinations(rows, degree):
                keys.append(np.ravel_multi_index([each >> 1 for each in factors], shape))
                is_negative = sum(factors, degree) & 1
                coefficients.append(weights[chosen] * (1 - 2.0 * is_negative) / 2**length)
    if not keys:
        return np.empty((degree, 0), np.int64), np.empty(0)
    distinct, places = np.unique(np.concatenate(keys), return_inverse=True)
    sums = np.bincount(places, np.concatenate(coefficients)).astype(np.float64)
    return np.array(np.unravel_index(distinct[sums != 0], shape)), sums[sums != 0]


def _listed(factors: Longs, coefficients: Doubles, scales: Doubles, totals: Doubles) -> Products:
    """Adds each variable's rounded coefficients to `totals`."""
    degree, owners = len(factors), factors.ravel()
    # Sorting keys is several times as fast as sorting by them.
    order = np.sort(owners << 32 | np.arange(len(owners))) & 2**32 - 1
    others = np.column_stack([np.roll(factors, -shift, 0).ravel() for shift in range(1, degree)])
    scaled = (np.tile(coefficients, degree) * scales[owners])[order]
    sizes = np.rint(abs(scaled))
    totals += np.bincount(owners[order], sizes, len(scales))
    return Products(
        np.append(0, np.bincount(owners, minlength=len(scales)).cumsum()).astype(np.uint32),
        (others.take(order, axis=0).ravel() * ROW).astype(np.uint32),
        # A product in fixed point is rounded down.
        (sizes + 1).astype(np.uint16),
        np.where(scaled > 0, ONE, 0).astype(np.uint16),
    )
