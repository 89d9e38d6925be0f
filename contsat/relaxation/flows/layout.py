"""How a flow's points and clauses lie in vectors, and what all its kernels do with them.

A vector holds one clause of sixteen points, or in the tiled layout sixteen clauses of one point.
The first is quicker for each point, and the second for each step. The subroutines hide which it is.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.formulas.clauses import Clauses
from contsat.relaxation.blocks import FEWEST, POINTS, STALE, SWEEPS, TRAIL, note_sweep
from contsat.relaxation.tiles import tile, tiling_order
from contsat.runtime.arrays import Bools, Indices, Longs, Singles, unsigned
from contsat.runtime.draws import GOLDEN_GAMMA, scramble
from contsat.runtime.jit import subroutine
from contsat.simd.floats import (
    LANES,
    Floats,
    gather,
    load,
    maximum,
    maximum_across,
    minimum,
    scatter_add,
    select,
    splat,
    store,
    sum_across,
)
from contsat.simd.lowering import aligned_rows

# A step is so short that its tables had better stay in the very nearest cache.
_CACHED_VARIABLES = 3000


class FlowLayout(NamedTuple):
    members: Indices
    """The literals' variables: one in each row, or sixteen if the layout is tiled."""
    signs: Singles
    bounds: Longs
    """Clause or tile `c` has the rows from `bounds[c]` to `bounds[c + 1]`."""
    variables: int
    is_tiled: bool


class FlowBlock(NamedTuple):
    """Sixteen points, or one if the layout is tiled. `Recorded` describes the last four fields."""

    points: Singles
    push: Singles
    """The force on each coordinate, toward true."""
    weights: Singles
    scratch: Singles
    draws: NDArray[np.uint64]
    """The state of the random numbers."""
    violated: Longs
    best: Bools
    trail: Longs
    record: Longs


def arrange(clauses: Clauses, is_tiled: bool) -> FlowLayout:
    if is_tiled:
        literals, bounds = tile(clauses, np.arange(clauses.size), _CACHED_VARIABLES)
    else:
        literals, bounds = clauses.literals[:, np.newaxis], clauses.offsets.astype(np.int64)
    signs = np.where(literals.astype(np.uint8) & 1, np.float32(-1), np.float32(1))
    return FlowLayout(literals >> np.uint32(1), signs, bounds, clauses.variables, is_tiled)


def places_in_tiles(clauses: Clauses) -> Longs:
    return np.argsort(tiling_order(clauses, np.arange(clauses.size), _CACHED_VARIABLES))


def rows_of(clauses: Clauses, is_tiled: bool) -> tuple[int, int]:
    """Of a table for the variables, with the one that pads tiles, and of one for the clauses."""
    if is_tiled:
        return clauses.variables // LANES + 1, -(-clauses.size // LANES)
    return clauses.variables, clauses.size


def filled(rows: int, value: float) -> Singles:
    table = aligned_rows(rows, np.float32)
    table[:] = value
    return table


def new_flow_block(clauses: Clauses, is_tiled: bool, count: int, seed: int) -> FlowBlock:
    """With `count` points drawn uniformly from the box, and weights of 1."""
    rng, (variable_rows, clause_rows) = np.random.default_rng(seed), rows_of(clauses, is_tiled)
    points = aligned_rows(variable_rows, np.float32)
    points[:] = 2 * rng.random(points.shape, np.float32) - 1
    return FlowBlock(
        points,
        filled(variable_rows, 0),
        filled(clause_rows, 1),
        filled(2 * int(clauses.lengths.max()), 0),
        rng.bit_generator.random_raw(1),
        np.zeros(LANES, np.int64),
        np.zeros(clauses.variables, np.bool_),
        np.empty(TRAIL, np.int64),
        np.array([0, 0, 0, count, True], np.int64),
    )


def by_point(layout: FlowLayout, table: Singles) -> Singles:
    """A view of a table with a row for each point. Tiles add columns at the end."""
    return table.reshape(1, -1) if layout.is_tiled else table.T


@subroutine
def falsity(layout: FlowLayout, points: Singles, row: int) -> Floats:
    """A literal's: 0 where it is true, and 1 where it is false."""
    if layout.is_tiled:
        return 0.5 - 0.5 * load(layout.signs, row) * gather(points, layout.members, row)
    variable, sign = layout.members[unsigned(row), 0], layout.signs[unsigned(row), 0]
    return 0.5 - np.float32(0.5) * sign * load(points, variable)


@subroutine
def add_push(layout: FlowLayout, push: Singles, row: int, force: Floats) -> None:
    """Push a literal toward true."""
    if layout.is_tiled:
        scatter_add(push, layout.members, row, load(layout.signs, row) * force)
    else:
        variable, sign = layout.members[unsigned(row), 0], layout.signs[unsigned(row), 0]
        store(push, variable, load(push, variable) + sign * force)


@subroutine
def begin_pass(layout: FlowLayout, points: Singles, push: Singles) -> None:
    for row in range(len(push)):
        store(push, row, 0)
    pad(layout, points, 1)


@subroutine
def pad(layout: FlowLayout, table: Singles, value: float) -> None:
    """Set the entries after the last variable. The first of them pads tiles, and must be true."""
    for lane in range(layout.variables % LANES if layout.is_tiled else LANES, LANES):
        table[len(table) - 1, lane] = value


@subroutine
def multiply_out(
    layout: FlowLayout, points: Singles, scratch: Singles, clause: int
) -> tuple[Floats, Floats]:
    """The product of a clause's falsities and the least of them."""
    first, product, least = layout.bounds[clause], splat(1), splat(1)
    for place in range(layout.bounds[clause + 1] - first):
        own = falsity(layout, points, first + place)
        store(scratch, 2 * place, own)
        store(scratch, 2 * place + 1, product)
        product, least = product * own, minimum(least, own)
    return product, least


@subroutine
def push_by_the_others(
    layout: FlowLayout, push: Singles, scratch: Singles, clause: int, force: Floats
) -> None:
    """After `multiply_out`: push each literal by `force` times the product of the others."""
    first = layout.bounds[clause]
    for place in range(layout.bounds[clause + 1] - first - 1, -1, -1):
        add_push(layout, push, first + place, force * load(scratch, 2 * place + 1))
        force *= load(scratch, 2 * place)


@subroutine
def is_violated(least: Floats) -> Floats:
    """1 or 0, from a clause's least falsity."""
    return select(least < 0.5, 0, 1)


@subroutine
def sum_for_point(layout: FlowLayout, sums: Floats) -> Floats:
    """From sums over the rows of a table, each point's own in its lanes."""
    return sum_across(sums) if layout.is_tiled else sums


@subroutine
def maximum_for_point(layout: FlowLayout, maxima: Floats) -> Floats:
    return maximum_across(maxima) if layout.is_tiled else maxima


@subroutine
def largest_for_point(layout: FlowLayout, table: Singles) -> Floats:
    """The largest magnitude in a table. It is never 0, so that it can divide."""
    largest = splat(1e-30)
    for row in range(len(table)):
        largest = maximum(largest, magnitude(load(table, row)))
    return maximum_for_point(layout, largest)


@subroutine
def magnitude(vector: Floats) -> Floats:
    return maximum(vector, 0 - vector)


@subroutine
def clipped(vector: Floats, low: float, high: float) -> Floats:
    """NaN becomes `low`."""
    return minimum(maximum(vector, low), high)


@subroutine
def drawn(block: FlowBlock) -> Floats:
    """Coordinates drawn uniformly from [-1, 1]."""
    for lane in range(LANES):
        block.draws[0] += GOLDEN_GAMMA
        block.scratch[0, lane] = np.int64(scramble(block.draws[0])) * 2.0**-63
    return load(block.scratch, 0)


@subroutine
def goes_on(block: FlowBlock, goal: Longs, halt: Bools) -> bool:
    return bool(block.record[SWEEPS] < goal[0] and block.record[FEWEST] > 0 and not halt[0])


@subroutine
def note_step(layout: FlowLayout, block: FlowBlock, violated: Floats, goal: Longs) -> None:
    """Count a step and keep the best rounding. A stale block has only been brought up to date."""
    record, leader = block.record, 0
    store(block.scratch, 0, sum_for_point(layout, violated))
    for lane in range(record[POINTS]):
        block.violated[lane] = int(block.scratch[0, lane])
        leader = lane if block.violated[lane] < block.violated[leader] else leader
    if record[STALE]:
        record[STALE] = False
        return
    fewest = block.violated[leader]
    if note_sweep(record, block.trail, fewest):
        for variable in range(unsigned(0), unsigned(len(block.best))):
            row, lane = divmod(variable, unsigned(LANES))
            if not layout.is_tiled:
                row, lane = variable, unsigned(leader)
            block.best[variable] = block.points[row, lane] > 0
    if fewest == 0:
        goal[0] = min(goal[0], record[SWEEPS])
