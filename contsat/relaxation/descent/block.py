"""The state of thirty-two points that descend together, in the form that the kernel takes."""

import functools
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.relaxation.blocks import POINTS, STALE, TRAIL
from contsat.relaxation.descent.constants import Constants
from contsat.relaxation.descent.terms import GROUP, KINDS, PAIR, TRIPLE, Terms
from contsat.runtime.arrays import Bools, Costs, Doubles, Longs
from contsat.simd.fixed import LANES, ONE, ROW, FixedTable
from contsat.simd.lowering import ROW_BYTES, aligned_rows

HEAVIEST = 30_000
"""No weight grows past this, which leaves room to add a few before a force saturates."""

# Sums of literals give up four bits, so that they can reach 16.
SHIFT = 4
WHOLE = ONE >> SHIFT
TOP = 15
"""The bit of a literal's falsity that says whether it rounds to false."""

# Addresses in `Block.lanes`. The last two are followed by a row for each further kind of term.
RANDOM, SCRATCH, STEP, STRONGEST, CENTERING, MOMENTUM, NOISE, BALANCE = range(0, 8 * ROW, ROW)
JITTER, UNREST, MARGIN, GROWTH, DECAY, BASE_WEIGHT = range(8 * ROW, 14 * ROW, ROW)
GAIN = BASE_WEIGHT + KINDS * ROW


class Block(NamedTuple):
    """`Recorded` says what the fields without a description hold."""

    falsity: FixedTable
    """How false each literal is: 0 where it is true, `ONE` where it is false."""
    past: FixedTable
    """Each variable's falsity before its last move."""
    weight: FixedTable
    total: FixedTable
    """For a group the sum of its literals' falsity, and for a long clause of their truth."""
    loads: Costs
    """Room for those of one row."""
    lanes: FixedTable
    """Each point's constants and random state."""
    violated: Longs
    violated_sum: Longs
    """`violated`, summed over the sweeps since it was last cleared."""
    best: Bools
    trail: Longs
    record: Longs


def block_bytes(terms: Terms) -> int:
    tables = 3 * terms.variables + terms.size + _totals(terms)
    return ROW_BYTES * tables + 2000


def new_block(terms: Terms, mix: tuple[Constants, ...], seeds: NDArray[np.uint64]) -> Block:
    variables, constants = terms.variables, _lanes(mix)
    ends = [*accumulate([0, 2 * variables, variables, terms.size, _totals(terms), len(constants)])]
    table = aligned_rows(ends[-1], np.uint16)
    falsity, past, weight, total, lanes = (table[a:b] for a, b in pairwise(ends))
    lanes[:] = constants
    lanes[RANDOM] = seeds | 1
    violated, violated_sum = np.zeros((2, LANES), np.int64)
    best, trail = np.zeros(variables, np.bool_), np.empty(TRAIL, np.int64)
    record = np.array([0, 0, 0, LANES, True], np.int64)
    loads = np.empty(LANES, np.uint64)
    block = Block(
        falsity, past, weight, total, loads, lanes, violated, violated_sum, best, trail, record
    )
    recentre(block, terms)
    return block


def recentre(block: Block, terms: Terms) -> None:
    """Put every point at the centre of the box, where noise will part them, and reset weights."""
    block.falsity[0::2] = block.past[:] = ONE // 2
    block.falsity[1::2] = ONE - ONE // 2
    corners = terms.simplices.corners
    block.falsity[corners], block.falsity[corners ^ 1] = ONE, 0
    for kind, (first, end) in enumerate(pairwise(terms.first.tolist())):
        block.weight[first:end] = block.lanes[BASE_WEIGHT // ROW + kind]
    if terms.native:
        block.weight[terms.native.rows.first :] = block.lanes[BASE_WEIGHT // ROW + GROUP]
        block.weight[terms.native.xors.first :] = block.lanes[BASE_WEIGHT // ROW + TRIPLE]


def _totals(terms: Terms) -> int:
    """A total has its term's address, so pairs and triples leave a gap that is never used."""
    return terms.size if terms.native else int(terms.first[PAIR])


def place(block: Block, points: Doubles) -> None:
    """Put the first points of a block on the rows of `points`, which lie in the box [-1, 1]."""
    falsity = np.rint((1 - points.T) * (ONE / 2)).astype(np.uint16)
    end, block.record[POINTS], block.record[STALE] = 2 * len(falsity), len(points), True
    block.falsity[0:end:2, : len(points)], block.falsity[1:end:2, : len(points)] = falsity, ~falsity


@functools.lru_cache(maxsize=32)
def _lanes(mix: tuple[Constants, ...]) -> FixedTable:
    columns = [in_fixed_point(constants) for constants in mix]
    return np.array([columns[lane % len(mix)] for lane in range(LANES)]).T.astype(np.uint16)


def in_fixed_point(constants: Constants) -> list[float]:
    """One column of `Block.lanes`."""
    unit = constants.unit
    step = min(max(1, round(constants.step * ONE / unit)), ONE // 8)
    pushes = [unit * constants.centering, unit * constants.momentum, 2 * unit * constants.noise]
    shares = [constants.margin, constants.growth, constants.decay]
    column = [0, 0, step, ONE // step, *pushes, sum(pushes) / 2]
    column += [
        unit * constants.jitter,
        unit * constants.stay_cost,
        *(ONE * share for share in shares),
    ]
    column += [min(unit * weight, HEAVIEST) for weight in constants.weights]
    column += [unit * constants.gain * factor for factor in constants.gains]
    return [min(value, ONE) for value in column]
