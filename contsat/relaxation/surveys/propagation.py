"""The kernels of survey propagation. `docs/methods/descent.md` has the equations.

A survey is the chance that a clause does not force one of its literals, and `products` holds for
each literal the product of its surveys. A literal that is fixed as true has a minus sign there,
which multiplying keeps: so its surveys stay current, and tell whether to free it again.
"""

import numpy as np

from contsat.relaxation.tiles import CACHED_VARIABLES, Tiles
from contsat.runtime.arrays import Bools, Signs, Singles, unsigned
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.floats import (
    LANES,
    gather_pairs,
    has_sign,
    load,
    maximum,
    minimum,
    prefetch,
    select,
    splat,
    store,
)

# No clause is ever certain, so that its survey can be divided out of a product.
_LEAST = 1e-4
_TINY = np.float32(1e-30)
# Rows ahead whose products are asked for, where those are too many to stay in the cache.
_AHEAD = unsigned(12)


@kernel
def propagate(
    tiles: Tiles,
    surveys: Singles,
    products: Singles,
    rho: float,
    damping: float,
    scratch: Singles,
    halt: Bools,
) -> float:
    """Update every clause's surveys in turn. Returns the sum of their changes."""
    members, bounds = tiles
    change = splat(0)
    for tile in range(len(bounds) - 1):
        if halt[0]:
            break
        first, last = unsigned(bounds[tile]), unsigned(bounds[tile + 1])
        before = splat(1)
        for row in range(first, last):
            same, other = gather_pairs(products, members, row)
            against = same * (1 - minimum(other, 1) * rho) + _TINY
            falsity = against / (against + other * load(surveys, row))
            falsity = select(has_sign(same), 0, select(has_sign(other), 1, falsity))
            store(scratch, 2 * (row - first), falsity)
            store(scratch, 2 * (row - first) + 1, before)
            before *= falsity
        after = splat(1)
        for place in range(last - first):
            row, slot = last - unsigned(place + 1), 2 * (last - first - unsigned(place + 1))
            old = load(surveys, row)
            new = maximum(1 - load(scratch, slot + 1) * after, _LEAST)
            if damping:
                new += damping * (old - new)
            after *= load(scratch, slot)
            change += maximum(new - old, old - new)
            store(surveys, row, new)
            store(scratch, slot, new / old)
            for lane in range(LANES):
                products[members[row, lane]] *= scratch[unsigned(slot), lane]
            if len(products) > 2 * CACHED_VARIABLES and row + _AHEAD < unsigned(len(members)):
                for lane in range(LANES):
                    prefetch(products, members[row + _AHEAD, lane])
    store(scratch, 0, change)
    total = 0.0
    for lane in range(LANES):
        total += scratch[0, lane]
    return total


@kernel
def multiply(tiles: Tiles, surveys: Singles, products: Singles) -> None:
    for row in range(len(surveys)):
        for lane in range(LANES):
            products[tiles.members[row, lane]] *= surveys[row, lane]


FIXED = np.float32(-2)
"""Added to a fixed variable's score, which puts it below that of any free one."""


@kernel
def score(products: Singles, fixings: Signs, rho: np.float32, scores: Singles) -> None:
    """A free variable's bias, from 0 to 1. For a fixed one, its bias toward the value it has."""
    for variable in range(unsigned(0), unsigned(len(scores))):
        to_false, to_true = _chances(products, variable)
        bias = (to_true - to_false) / (to_true + to_false - rho * to_true * to_false + _TINY)
        fixing = np.float32(fixings[variable])
        scores[variable] = bias * fixing + FIXED if fixing else abs(bias)


@kernel
def fix_and_free(
    products: Singles, fixings: Signs, scores: Singles, low: float, high: float
) -> None:
    """Fix the variables that score `high` or more, and free those that score below `low`."""
    for variable in range(unsigned(0), unsigned(len(scores))):
        if scores[variable] >= high or scores[variable] < low:
            to_false, to_true = _chances(products, variable)
            fixing = 0 if fixings[variable] else 1 if to_true > to_false else -1
            positive = unsigned(2) * variable
            products[positive] = -to_false if fixing > 0 else to_false
            products[positive + unsigned(1)] = -to_true if fixing < 0 else to_true
            fixings[variable] = fixing


@subroutine
def _chances(products: Singles, variable: int) -> tuple[float, float]:
    """That no clause forces the variable to be true, and that none forces it to be false."""
    positive = unsigned(2) * unsigned(variable)
    return abs(products[positive]), abs(products[positive + unsigned(1)])


@kernel
def count_violated(tiles: Tiles, values: Bools) -> int:
    """`values` has one for the variable that pads."""
    (members, bounds), count = tiles, 0
    for tile in range(len(bounds) - 1):
        for lane in range(LANES):
            violated = True
            for row in range(unsigned(bounds[tile]), unsigned(bounds[tile + 1])):
                violated &= values[members[row, lane] >> 1] == (members[row, lane] & 1)
            count += violated
    return count
