"""Linear rows and XORs as terms of the descent: their layout, and their part in a sweep.

A row's load is the sum of its coefficients times its literals' falsity, and its term is the load's
excess over what the row can spare, plus a step at 0. A XOR's term is 1 where the rounded point
violates it.
"""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses, LinearRows, Native
from contsat.runtime.arrays import Costs, Doubles, Indices, Longs, row_sums, signed, unsigned
from contsat.runtime.jit import subroutine
from contsat.simd.fixed import (
    LANES,
    ONE,
    ROW,
    Fixed,
    FixedTable,
    add_to,
    add_where,
    below,
    load,
    minimum,
    no_sums,
    splat,
    store,
    times,
)
from contsat.simd.lowering import keep_rolled

TIGHT = 2**15
"""A row's total where it has nothing more to spare. The total saturates far from there."""
# Where rows are scaled, their greatest coefficient comes to this at most.
_GREATEST = 2**12
# What any excess costs at once. Without it, a row that misses by little would hardly pull.
_STEP = ONE // 4
_WORK_OF_A_MOVE = 30
_1, _2, _3 = unsigned(1), unsigned(2), unsigned(3)


class RowTerms(NamedTuple):
    """Literals and terms appear as the addresses of their rows, as in `Terms`."""

    first: int
    """The number of the first among all terms."""
    members: Indices
    scaled: Indices
    """Each member's coefficient on its row's scale, plus 1, as a product is rounded down."""
    bounds: Indices
    exact: Longs
    spare: Longs
    """The load that each row can bear."""
    scales: Doubles
    empty: Indices
    """The total at no load, or 0 where only 64 bits can hold the load."""
    uses: Indices
    """For each literal: a term, the scaled coefficient, and the factor from excess to slope."""
    use_bounds: Indices


class XorTerms(NamedTuple):
    first: int
    members: Indices
    bounds: Indices
    uses: Indices
    """For each variable, the terms that hold it."""
    use_bounds: Indices
    flipped: Indices
    """Variables, each with the pivots of its XORs. Flipping them together changes no parity."""
    flipped_bounds: Indices
    stride: int
    """A sweep tries one in so many of those flips, so that they cost about as much as the rest."""


class NativeTerms(NamedTuple):
    rows: RowTerms
    xors: XorTerms

    @property
    def size(self) -> int:
        return len(self.rows.bounds) + len(self.xors.bounds) - 2

    @property
    def work(self) -> int:
        """Of a sweep, in rows read."""
        flips = 3 * _WORK_OF_A_MOVE * len(self.xors.flipped) // self.xors.stride
        return 8 * len(self.rows.members) + 3 * len(self.xors.members) + flips


def lay_out_native(native: Native, first: int, other_uses: Longs) -> NativeTerms:
    """Their terms are numbered from `first`. `other_uses` has a count for each variable."""
    rows = _lay_out_rows(native.rows, first, len(other_uses))
    uses = other_uses + np.diff(rows.use_bounds[::2])
    return NativeTerms(rows, _lay_out_xors(native.xors, first + native.rows.terms.size, uses))


def _lay_out_rows(rows: LinearRows, first: int, variables: int) -> RowTerms:
    (terms, exact, degrees), lengths = rows, rows.terms.lengths
    spare = row_sums(exact, terms.offsets) - degrees
    greatest = np.maximum.reduceat(exact, terms.offsets[:-1]) if terms.size else spare
    fits = np.maximum(spare, 2 * greatest) < TIGHT
    whole = np.minimum((TIGHT - 1) // np.maximum(spare, degrees), _GREATEST // greatest)
    scales = np.where(fits, np.maximum(whole, 1), np.minimum(_GREATEST / greatest, 1))
    scaled = np.maximum(np.rint(exact * scales.repeat(lengths)), 1).astype(np.uint32)
    empty = np.where(fits, TIGHT - scales * spare, 0).astype(np.uint32)
    order, use_bounds = _by_owner(terms.literals, 2 * variables)
    owners, uses = terms.owners.take(order), np.empty((len(order), 3), np.uint32)
    uses[:, 0], uses[:, 1] = (first + owners) * ROW, scaled.take(order)
    uses[:, 2] = ((ONE - _STEP) // np.rint(greatest * scales)).astype(np.uint32).take(owners)
    members, facts = terms.literals * ROW, (terms.offsets, exact, spare, scales, empty)
    return RowTerms(first, members, scaled + 1, *facts, uses.ravel(), 3 * use_bounds)


def _lay_out_xors(xors: Clauses, first: int, other_uses: Longs) -> XorTerms:
    if not xors.size:
        none, bounds = xors.literals, xors.offsets
        return XorTerms(
            first, none, bounds, none, np.zeros(len(other_uses) + 1, np.uint32), none, bounds, 1
        )
    members = xors.literals >> np.uint32(1)
    order, use_bounds = _by_owner(members, len(other_uses))
    owners, counts = xors.owners.take(order), np.diff(use_bounds)
    # Of the variables that a XOR shares with no other, the least used is its pivot.
    ranks = np.where(counts == 1, other_uses, 2**30) << 32 | np.arange(len(counts))
    pivots = np.minimum.reduceat(ranks.take(members), xors.offsets[:-1]) % 2**32
    # Single flips serve a variable that is in one XOR.
    moves = (counts > 1) & (row_sums(counts[pivots[owners]] > 1, use_bounds) == 0)
    chosen = Clauses(0, pivots[owners].astype(np.uint32), use_bounds).select(moves)
    flipped = np.insert(chosen.literals, chosen.offsets[:-1].astype(int), np.flatnonzero(moves))
    ends = np.add(chosen.offsets, np.arange(chosen.size + 1, dtype=np.uint32))
    uses, work = ((first + owners) * ROW).astype(np.uint32), other_uses + _WORK_OF_A_MOVE
    stride = 1 + int(2 * work[flipped].sum() // (work.sum() + 3 * len(members)))
    return XorTerms(
        first, xors.literals * ROW, xors.offsets, uses, use_bounds, flipped, ends, stride
    )


def _by_owner(owners: Indices, count: int) -> tuple[Longs, Indices]:
    """The order that sorts them, and where each starts in it."""
    # Sorting keys is several times as fast as sorting by them.
    order = np.sort(owners.astype(np.int64) << 32 | np.arange(len(owners))) & 2**32 - 1
    starts = np.zeros(count + 1, np.uint32)
    np.bincount(owners, minlength=count).cumsum(dtype=np.uint32, out=starts[1:])
    return order, starts


# numba drops the branch on None, so that plain CNF neither runs nor compiles what follows it.


@subroutine
def with_row_force(
    native: NativeTerms | None,
    weight: FixedTable,
    total: FixedTable,
    literal: int,
    own: Fixed,
    force: Fixed,
) -> Fixed:
    """`force`, and what the literal's rows would gain by its going from false to true."""
    if native is not None:
        uses, ends = native.rows.uses, native.rows.use_bounds
        use, truth = unsigned(ends[literal]), ~own
        while use < ends[literal + 1]:
            keep_rolled()
            coefficient = splat(uses[use + _1])
            excess = load(total, uses[use]) + (coefficient + 1) * truth - TIGHT
            slope = times(minimum(excess, coefficient), uses[use + _2])
            decides = below(0, excess) & below(excess, coefficient + 1)
            force += load(weight, uses[use]) * (slope + (decides & _STEP))
            use += _3
    return force


@subroutine
def shift_loads(
    native: NativeTerms | None, total: FixedTable, literal: int, old: Fixed, new: Fixed
) -> None:
    if native is not None:
        uses, ends = native.rows.uses, native.rows.use_bounds
        for side in range(2):
            use, rise, fall = unsigned(ends[literal ^ side]), new - old, old - new
            while use < ends[(literal ^ side) + 1]:
                keep_rolled()
                coefficient = splat(uses[use + _1] + 1)
                store(
                    total,
                    uses[use],
                    load(total, uses[use]) - coefficient * fall + coefficient * rise,
                )
                use += _3
            old, new = new, old


@subroutine
def with_xor_forces(
    native: NativeTerms | None,
    weight: FixedTable,
    total: FixedTable,
    variable: int,
    falsity: Fixed,
    forces: tuple[Fixed, Fixed],
) -> tuple[Fixed, Fixed]:
    """The forces toward true and toward false, with those of the variable's XORs."""
    to_true, to_false = forces
    if native is not None:
        uses, ends = native.xors.uses, native.xors.use_bounds
        for use in range(ends[variable], ends[variable + 1]):
            keep_rolled()
            holds_if_true = below(load(total, uses[use]) ^ falsity, TIGHT)
            to_true += load(weight, uses[use]) & holds_if_true
            to_false += load(weight, uses[use]) & ~holds_if_true
    return to_true, to_false


@subroutine
def shift_parities(
    native: NativeTerms | None, total: FixedTable, variable: int, change: Fixed
) -> None:
    if native is not None:
        uses, ends = native.xors.uses, native.xors.use_bounds
        for use in range(ends[variable], ends[variable + 1]):
            keep_rolled()
            store(total, uses[use], load(total, uses[use]) ^ change)


@subroutine
def row_term(
    rows: RowTerms, falsity: FixedTable, total: FixedTable, loads: Costs, row: int
) -> Fixed:
    """Work out the row's total afresh. Returns `ONE` where the rounded point violates it."""
    term, members = rows.first + row, range(rows.bounds[row], rows.bounds[row + 1])
    if rows.empty[row]:
        real = rounded = splat(rows.empty[row])
        for member in members:
            keep_rolled()
            value, coefficient = load(falsity, rows.members[member]), splat(rows.scaled[member])
            real += coefficient * value
            rounded += below(ONE // 2, value) & (coefficient - 1)
        store(total, term * ROW, real)
        return below(TIGHT, rounded)
    sums = no_sums()
    for member in members:
        keep_rolled()
        sums = add_where(sums, load(falsity, rows.members[member]), rows.exact[member])
    for lane in range(LANES):
        loads[lane] = 0
    add_to(loads, sums)
    for lane in range(LANES):
        excess = np.ceil((signed(loads[lane]) - rows.spare[row]) * rows.scales[row])
        total[term, lane] = min(max(TIGHT + excess, 0), ONE)
    return below(TIGHT, load(total, term * ROW))


@subroutine
def xor_term(xors: XorTerms, falsity: FixedTable, total: FixedTable, xor: int) -> Fixed:
    """As `row_term`. The top bit of a XOR's total is set where it is violated."""
    parity = splat(ONE)
    for member in range(xors.bounds[xor], xors.bounds[xor + 1]):
        keep_rolled()
        parity ^= ~load(falsity, xors.members[member])
    store(total, (xors.first + xor) * ROW, parity)
    return below(ONE // 2, parity)
