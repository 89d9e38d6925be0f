"""The descent with full steps and small whole weights, which fits 256 points into a vector.

Every coordinate is then on a face, so a product of falsities is an AND, and the slopes are summed
by adders made of logic operations.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.relaxation.blocks import FEWEST, SWEEPS, TRAIL, Blocks, note_sweep
from contsat.relaxation.descent.constants import SlicedConstants
from contsat.runtime.arrays import Bools, Indices, Longs, Singles, signed, unsigned
from contsat.runtime.jit import kernel, subroutine
from contsat.runtime.threads import ThreadPool
from contsat.simd.bits import (
    LANES,
    ROW,
    WORDS,
    Bits,
    Planes,
    advance,
    any_set,
    load,
    new_planes,
    store,
    unpacked,
    zeros,
)
from contsat.simd.lowering import keep_rolled

_PLANES = 3
# Rows of `Slices.lanes`. A row for each coin marks the points that do without it, and the last is
# followed by the other planes of the base weight.
_RANDOM, _IN_USE, _LEADERS, _WITHOUT_COIN, _BASE = 0, 1, 2, 3, 5

Sum = tuple[Bits, Bits, Bits, Bits, Bits, Bits]
"""From the lowest plane up. The last stays set once the sum has reached it."""
_EXACT = 32

# A clause is listed for each of its literals. Beyond this, sweeps would keep the clock waiting.
_MOST_ENTRIES = 20_000_000


class Monomials(NamedTuple):
    """Products, each as an even number of literals and then a weight, by their addresses."""

    entries: Indices
    bounds: Indices
    """Where each literal's slope starts, and then the clauses' own terms, and where those end."""


class Slices(NamedTuple):
    """A block. `Recorded` says what the fields without a description hold."""

    rows: Planes
    """The falsity of each literal, and then the planes of each clause's weight."""
    counts: Planes
    """`violated`, from the lowest plane up."""
    lanes: Planes
    best: Bools
    trail: Longs
    record: Longs

    @property
    def violated(self) -> Longs:
        return _numbers(unpacked(self.counts, LANES))


def _entries(clauses: Clauses) -> int:
    lengths = clauses.lengths.astype(np.int64)
    return int(lengths @ (lengths | 1) + (lengths + 1 | 1).sum())


def fits_in_slices(clauses: Clauses, constants: SlicedConstants) -> bool:
    """Whether no clause is a unit, and the weaker force on a variable will mostly be exact."""
    lengths = clauses.lengths
    if not clauses.size or lengths.min() < 2 or _entries(clauses) > _MOST_ENTRIES:
        return False
    slopes = np.ldexp(2.0 * min(constants.bases), -lengths.astype(np.int32)).repeat(lengths)
    at_random = np.bincount(clauses.literals, slopes, 2 * clauses.variables)
    return bool(np.minimum(at_random[0::2], at_random[1::2]).mean() < _EXACT)


def slices_bytes(clauses: Clauses) -> int:
    """Of a block, and of the monomials, which blocks share."""
    return LANES // 8 * (2 * clauses.variables + _PLANES * clauses.size) + 4 * _entries(clauses)


def _new_slices(
    clauses: Clauses, constants: SlicedConstants, points: int, source: np.random.PCG64
) -> Slices:
    """With each point on a random corner."""
    literals = 2 * clauses.variables
    sizes = literals + _PLANES * clauses.size, clauses.size.bit_length(), _BASE + _PLANES
    rows, counts, lanes = map(new_planes, sizes)
    rows[0:literals:2] = source.random_raw((clauses.variables, WORDS))
    rows[1:literals:2], counts[:] = ~rows[0:literals:2], 0
    bases, coins = (np.resize(each, WORDS) for each in constants[1:])
    flags = coins < 1, coins < 2, *(bases >> plane & 1 for plane in range(_PLANES))
    lanes[_WITHOUT_COIN:] = -np.array(flags, np.uint64)
    rows[literals:].reshape(-1, _PLANES * WORDS)[:] = lanes[_BASE:].ravel()
    lanes[_RANDOM] = source.random_raw(WORDS) | 1
    lanes[_IN_USE] = np.packbits(np.arange(LANES) < points, bitorder="little").view("<u8")
    best, trail = np.zeros(clauses.variables, np.bool_), np.empty(TRAIL, np.int64)
    return Slices(rows, counts, lanes, best, trail, np.array([0, 0, 0, points], np.int64))


class BitSlicedDescent(Blocks):
    def __init__(
        self, constants: SlicedConstants, population: int, run: Run, pool: ThreadPool
    ) -> None:
        super().__init__(run, pool)
        self._constants, clauses = constants, run.clauses
        self.work, source = _entries(clauses), np.random.PCG64([run.seed, 1])
        bounds = np.zeros(2 * clauses.variables + 2, np.uint32)
        self._monomials = Monomials(np.empty(self.work, np.uint32), bounds)
        _list_monomials(clauses, np.argsort(clauses.lengths, kind="stable"), self._monomials)
        self.blocks: list[Slices] = [
            _new_slices(clauses, constants, min(LANES, population - first), source)
            for first in self._in_time(range(0, population, LANES))
        ]

    def _advance(self, index: int, goal: Longs, end: int) -> None:
        _sweep_until(
            self._monomials, self._constants.period, self.blocks[index], goal, self._pool.halt
        )

    def _state(self, index: int, count: int) -> tuple[Singles, Singles]:
        block = self.blocks[index]
        falsity, planes = np.split(unpacked(block.rows, count), [2 * len(block.best)])
        weights = _numbers(planes.reshape(-1, _PLANES, count)) / self._constants.bases[0]
        return 1 - 2 * falsity[0::2].T.astype(np.float32), weights.T.astype(np.float32)


def _numbers(planes: NDArray[np.uint8]) -> Longs:
    numbers: Longs = (1 << np.arange(planes.shape[-2])) @ planes
    return numbers


@kernel
def _list_monomials(clauses: Clauses, order: Longs, monomials: Monomials) -> None:
    """A counting sort. Equal lengths stay together, so that the sweep's branches are foreseen."""
    (variables, literals, offsets), (entries, bounds) = clauses, monomials
    for filling in range(2):
        for clause in order:
            start, end = signed(offsets[clause]), signed(offsets[clause + 1])
            for skipped in range(start, end + 1):
                slot = signed(literals[skipped]) if skipped < end else 2 * variables
                size = (end - start + (skipped == end)) | 1
                if not filling:
                    bounds[slot] += size
                    continue
                bounds[slot] = first = bounds[slot] - size
                for place in range(size - 1):
                    position = start + place + (start + place >= skipped)
                    # An odd number of literals is made up by repeating the first.
                    position = position if position < end else start + (skipped == start)
                    entries[unsigned(first + place)] = literals[unsigned(position)] * ROW
                entries[first + size - 1] = (2 * variables + _PLANES * clause) * ROW
        for slot in range(1, 0 if filling else len(bounds)):
            bounds[slot] += bounds[slot - 1]


@kernel
def _sweep_until(
    monomials: Monomials, period: int, block: Slices, goal: Longs, halt: Bools
) -> None:
    """Sweep up to number `goal[0]`. A model lowers the goal for the other blocks."""
    record = block.record
    while record[SWEEPS] < goal[0] and not halt[0]:
        for variable in range(len(block.best)):
            _move(monomials, block, variable)
        if record[SWEEPS] % period == 0:
            _decay(block)
        _reweigh(monomials, block)
        _note_best(block)
        if record[FEWEST] == 0:
            goal[0] = min(goal[0], record[SWEEPS])
            return


@subroutine
def _move(monomials: Monomials, block: Slices, variable: int) -> None:
    """To the opposite face if that costs nothing, and now and then if it costs 1."""
    rows, positive, negative = block.rows, 2 * variable, 2 * variable + 1
    was_false, pushed = load(rows, positive * ROW), ~zeros()
    for coin in range(_WITHOUT_COIN, _BASE):
        random = advance(load(block.lanes, _RANDOM * ROW))
        store(block.lanes, _RANDOM * ROW, random)
        pushed &= random | load(block.lanes, coin * ROW)
    to_true = _force(monomials, block, positive, pushed & was_false)
    to_false = _force(monomials, block, negative, pushed & ~was_false)
    is_false = ~was_false
    for plane in range(len(to_true)):
        is_false = _majority(is_false, to_false[plane], ~to_true[plane])
    store(rows, positive * ROW, is_false)
    store(rows, negative * ROW, ~is_false)


_1, _2, _ROW = unsigned(1), unsigned(2), unsigned(ROW)


@subroutine
def _force(monomials: Monomials, block: Slices, literal: int, push: Bits) -> Sum:
    """The slope of the weighted terms in the literal's falsity, and 1 more where it is pushed."""
    entries, bounds = monomials
    force = push, zeros(), zeros(), zeros(), zeros(), zeros()
    entry, end = unsigned(bounds[literal]), bounds[literal + 1]
    while entry < end:
        others, entry = _product(entries, block, entry)
        ones, twos, fours = _weight_at(block.rows, unsigned(entries[entry]))
        force = _plus(force, ones & others, twos & others, fours & others)
        entry += _1
    return force


@subroutine
def _product(entries: Indices, block: Slices, entry: int) -> tuple[Bits, int]:
    """Of a monomial's literals, with the entry of its weight."""
    product, first_weight = ~zeros(), np.uint32(2 * ROW * len(block.best))
    while True:
        keep_rolled()
        product &= load(block.rows, entries[entry]) & load(block.rows, entries[entry + _1])
        entry += _2
        if entries[entry] >= first_weight:
            return product, entry


@subroutine
def _reweigh(monomials: Monomials, block: Slices) -> None:
    """Raise the weights of the violated clauses, and count those."""
    (entries, bounds), counts = monomials, block.counts
    entry, end = unsigned(bounds[-2]), bounds[-1]
    for plane in range(len(counts)):
        store(counts, plane * ROW, zeros())
    while entry < end:
        count, room = (zeros(), zeros(), zeros(), zeros(), zeros(), zeros()), _EXACT
        while room and entry < end:
            violated, entry = _product(entries, block, entry)
            count, address = _plus(count, violated, zeros(), zeros()), unsigned(entries[entry])
            ones, twos, fours = _weight_at(block.rows, address)
            rising = violated & ~(ones & twos & fours)
            _toggle(block.rows, address, rising, rising & ones, rising & ones & twos)
            entry, room = entry + _1, room - 1
        carry = zeros()
        for plane in range(len(counts)):
            old, more = load(counts, plane * ROW), count[plane] if plane < len(count) else zeros()
            store(counts, plane * ROW, old ^ more ^ carry)
            carry = _majority(old, more, carry)


@subroutine
def _decay(block: Slices) -> None:
    base = _weight_at(block.lanes, unsigned(_BASE * ROW))
    for row in range(2 * len(block.best), len(block.rows), _PLANES):
        ones, twos, fours = _weight_at(block.rows, unsigned(row * ROW))
        falling = (ones ^ base[0]) | (twos ^ base[1]) | (fours ^ base[2])
        _toggle(block.rows, unsigned(row * ROW), falling, falling & ~ones, falling & ~ones & ~twos)


@subroutine
def _note_best(block: Slices) -> None:
    leaders, fewest = load(block.lanes, _IN_USE * ROW), 0
    for plane in range(len(block.counts) - 1, -1, -1):
        lower = leaders & ~load(block.counts, plane * ROW)
        if any_set(lower):
            leaders = lower
        else:
            fewest += 1 << plane
    if note_sweep(block.record, block.trail, fewest):
        store(block.lanes, _LEADERS * ROW, leaders)
        word = 0
        while not block.lanes[_LEADERS, word]:
            word += 1
        leader = block.lanes[_LEADERS, word] & (~block.lanes[_LEADERS, word] + _1)
        for variable in range(len(block.best)):
            block.best[variable] = not block.rows[2 * variable, word] & leader


@subroutine
def _weight_at(rows: Planes, address: int) -> tuple[Bits, Bits, Bits]:
    return load(rows, address), load(rows, address + _ROW), load(rows, address + _2 * _ROW)


@subroutine
def _toggle(rows: Planes, address: int, ones: Bits, twos: Bits, fours: Bits) -> None:
    old = _weight_at(rows, address)
    store(rows, address, old[0] ^ ones)
    store(rows, address + _ROW, old[1] ^ twos)
    store(rows, address + _2 * _ROW, old[2] ^ fours)


@subroutine
def _plus(old: Sum, ones: Bits, twos: Bits, fours: Bits) -> Sum:
    """A ripple-carry adder."""
    to_2 = old[0] & ones
    to_4 = _majority(old[1], twos, to_2)
    to_8 = _majority(old[2], fours, to_4)
    to_16 = old[3] & to_8
    low = old[0] ^ ones, old[1] ^ twos ^ to_2, old[2] ^ fours ^ to_4
    return low[0], low[1], low[2], old[3] ^ to_8, old[4] ^ to_16, old[5] | (old[4] & to_16)


@subroutine
def _majority(a: Bits, b: Bits, c: Bits) -> Bits:
    return (a & b) | ((a ^ b) & c)
