"""Clauses side by side, sixteen to a tile, so that one vector holds a literal of each."""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Indices, Longs, signed
from contsat.runtime.jit import kernel
from contsat.simd.floats import LANES
from contsat.simd.lowering import aligned_rows

# The tables of more variables leave the processor's near caches. Clauses are then ordered by the
# regions in which their variables lie, so that neighbours share cache lines and pages.
CACHED_VARIABLES, _REGIONS, _STEPS = 50_000, 40, 2**20


class Tiles(NamedTuple):
    """One more variable, which is always true, pads what is too short."""

    members: Indices
    """A clause runs down a column."""
    bounds: Longs
    """Tile `t` has the rows from `bounds[t]` to `bounds[t + 1]`."""


def tile(clauses: Clauses, chosen: Longs, cached: int = CACHED_VARIABLES) -> Tiles:
    """The chosen clauses, by regions if there are over `cached` variables."""
    order = tiling_order(clauses, chosen, cached)
    widest = order[::LANES]
    lengths = clauses.offsets[widest + 1] - clauses.offsets[widest]
    bounds = np.concatenate(([0], lengths.cumsum(dtype=np.int64)))
    tiles = Tiles(aligned_rows(int(bounds[-1]), np.uint32), bounds)
    _fill(clauses, order, tiles)
    return tiles


def tiling_order(clauses: Clauses, chosen: Longs, cached: int) -> Longs:
    """Longest first, so that little needs padding."""
    order = chosen.copy()
    if clauses.variables > cached:
        _locate(clauses, order)
        order.sort()
        order &= 2**32 - 1
    lengths = clauses.offsets[order + 1] - clauses.offsets[order]
    return order[np.argsort(~lengths, kind="stable")]


@kernel
def _locate(clauses: Clauses, places: Longs) -> None:
    """Sorting keys: the regions of a clause's two lowest variables, the third, and its number."""
    variables, literals, offsets = clauses
    for index, clause in enumerate(places):
        a = b = c = variables - 1
        for position in range(offsets[clause], offsets[clause + 1]):
            variable = signed(literals[position] >> 1)
            a, b, c = min(a, variable), min(b, max(a, variable)), min(c, max(b, variable))
        scale = _REGIONS / variables
        pair = int(a * scale) * _REGIONS + int(b * scale)
        places[index] = (pair * _STEPS + int(c * (_STEPS / variables))) << 32 | clause


@kernel
def _fill(clauses: Clauses, order: Longs, tiles: Tiles) -> None:
    (variables, literals, offsets), (members, bounds) = clauses, tiles
    true, false = 2 * variables, 2 * variables + 1
    for place in range((len(bounds) - 1) * LANES):
        tile, lane = divmod(place, LANES)
        start = end = 0
        if place < len(order):
            start, end = offsets[order[place]], offsets[order[place] + 1]
        for row in range(bounds[tile], bounds[tile + 1]):
            padding = false if place < len(order) else true
            members[row, lane] = literals[start] if start < end else padding
            start += 1
