"""The descent with full steps and small whole weights, which fits 256 points into a vector.

Every coordinate is then on a face, so a product of falsities is an AND, and the slopes are summed
by adders made of logic operations.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.core.run import Run
from contsat.relaxation.blocks import FEWEST, FEWEST_AT, SWEEPS, TRAIL, Blocks
from contsat.relaxation.descent.sweep import origins
from contsat.relaxation.descent.terms import KINDS, LONG, PAIR, TRIPLE, Terms
from contsat.runtime.arrays import Bools, Longs, Singles, signed, unsigned
from contsat.runtime.jit import kernel, subroutine
from contsat.runtime.threads import ThreadPool
from contsat.simd.bits import (
    LANES,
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
from contsat.simd.fixed import ROW
from contsat.simd.lowering import keep_rolled

# A weight has three planes. It starts from 2, gains 1 in each sweep that leaves its clause
# violated, and loses 1 of what it has gained once in so many sweeps.
_PLANES, _BASE, _DECAY_PERIOD = 3, 2, 9
# Rows of `Slices.lanes`.
_RANDOM, _IN_USE, _LEADERS = range(3)

Sum = tuple[Bits, Bits, Bits, Bits, Bits, Bits]
"""From the lowest plane up. The last stays set once the sum has reached it."""
_EXACT = 32


class Slices(NamedTuple):
    """A block. `Recorded` says what the fields without a description hold."""

    falsity: Planes
    weight: Planes
    """The planes of a term follow each other."""
    counts: Planes
    """`violated`, from the lowest plane up."""
    lanes: Planes
    best: Bools
    trail: Longs
    record: Longs

    @property
    def violated(self) -> Longs:
        return _numbers(unpacked(self.counts, LANES))


def slices_bytes(terms: Terms) -> int:
    return LANES // 8 * (2 * terms.variables + _PLANES * terms.size) + 2000


def new_slices(terms: Terms, points: int, source: np.random.PCG64) -> Slices:
    """With each point on a random corner."""
    sizes = 2 * terms.variables, _PLANES * terms.size, terms.size.bit_length(), 3
    falsity, weight, counts, lanes = map(new_planes, sizes)
    falsity[0::2] = source.random_raw((terms.variables, WORDS))
    falsity[1::2], weight[:], counts[:] = ~falsity[0::2], 0, 0
    weight[_BASE.bit_length() - 1 :: _PLANES] = 2**64 - 1
    lanes[_RANDOM] = source.random_raw(WORDS) | 1
    lanes[_IN_USE] = np.packbits(np.arange(LANES) < points, bitorder="little").view("<u8")
    best, trail = np.zeros(terms.variables, np.bool_), np.empty(TRAIL, np.int64)
    record = np.array([0, 0, 0, points], np.int64)
    return Slices(falsity, weight, counts, lanes, best, trail, record)


def fits_in_slices(terms: Terms) -> bool:
    """Whether no clause is a unit, and of a variable's two forces one will mostly be exact."""
    lengths = np.diff(terms.bounds)
    if len(lengths) and lengths.min() < 4:
        return False
    # A pair takes two entries of `uses`, and a triple three.
    shares = np.zeros(KINDS)
    shares[[LONG, PAIR, TRIPLE]] = 2 * (0.5**lengths).sum() / max(len(lengths), 1), 1 / 4, 1 / 12
    at_random = _BASE * np.diff(terms.use_bounds).reshape(-1, KINDS) @ shares
    return bool(np.minimum(at_random[0::2], at_random[1::2]).mean() < _EXACT / 2)


class BitSlicedDescent(Blocks):
    """For terms that are all clauses."""

    def __init__(self, terms: Terms, population: int, run: Run, pool: ThreadPool) -> None:
        super().__init__(run, pool)
        self._terms, source = terms, np.random.PCG64([run.seed, 1])
        self.work = terms.work + int((np.diff(terms.bounds).astype(np.int64) ** 2).sum())
        self.blocks: list[Slices] = [
            new_slices(terms, min(LANES, population - first), source)
            for first in range(0, population, LANES)
            if run.budget.seconds_left > 0
        ]

    def _advance(self, index: int, goal: Longs, end: int) -> None:
        _sweep_until(self._terms, self.blocks[index], goal, self._pool.halt)

    def _state(self, index: int, count: int) -> tuple[Singles, Singles]:
        block = self.blocks[index]
        points = 1 - 2 * unpacked(block.falsity[0::2], count).T.astype(np.float32)
        planes = unpacked(block.weight, count).reshape(-1, _PLANES, count)
        return points, (_numbers(planes).T / _BASE).astype(np.float32)


def _numbers(planes: NDArray[np.uint8]) -> Longs:
    numbers: Longs = (1 << np.arange(planes.shape[-2])) @ planes
    return numbers


@kernel
def _sweep_until(terms: Terms, block: Slices, goal: Longs, halt: Bools) -> None:
    """Sweep up to number `goal[0]`. A model lowers the goal for the other blocks."""
    record = block.record
    while record[SWEEPS] < goal[0]:
        for variable in range(terms.variables):
            if halt[0]:
                return
            _move(terms, block, variable)
        if record[SWEEPS] % _DECAY_PERIOD == 0:
            _decay(block.weight)
        _reweigh(terms, block)
        _note_best(block)
        if record[FEWEST] == 0:
            goal[0] = min(goal[0], record[SWEEPS])
            return


@subroutine
def _move(terms: Terms, block: Slices, variable: int) -> None:
    """To the opposite face if that costs nothing, and one time in four if it costs 1."""
    falsity, positive, negative = block.falsity, 2 * variable, 2 * variable + 1
    was_false, random = load(falsity, positive * ROW), advance(load(block.lanes, _RANDOM * ROW))
    store(block.lanes, _RANDOM * ROW, advance(random))
    pushed = random & advance(random)
    # With both literals false, the product of a long clause is its slope.
    store(falsity, positive * ROW, ~zeros())
    store(falsity, negative * ROW, ~zeros())
    to_true = _force(terms, block, positive, pushed & was_false)
    to_false = _force(terms, block, negative, pushed & ~was_false)
    is_false = ~was_false
    for plane in range(len(to_true)):
        is_false = _majority(is_false, to_false[plane], ~to_true[plane])
    store(falsity, positive * ROW, is_false)
    store(falsity, negative * ROW, ~is_false)


_1, _2, _3, _4 = unsigned(1), unsigned(2), unsigned(3), unsigned(4)
_ROW = unsigned(ROW)


@subroutine
def _force(terms: Terms, block: Slices, literal: int, push: Bits) -> Sum:
    """The slope of the weighted terms in the literal's falsity, and 1 more where it is pushed."""
    uses, ends, lists, falsity = terms.uses, terms.use_bounds, literal * KINDS, block.falsity
    force, use = (push, zeros(), zeros(), zeros(), zeros(), zeros()), unsigned(ends[lists])
    longs, pairs, triples = ends[lists + LONG + 1], ends[lists + PAIR + 1], ends[lists + TRIPLE + 1]
    while use < longs:
        term = uses[use]
        force = _with_weight(force, block.weight, term, _long_term(terms, falsity, term // _ROW))
        use += _1
    while use < pairs:
        force = _with_weight(force, block.weight, uses[use], load(falsity, uses[use + _1]))
        use += _2
    while use < triples:
        others = load(falsity, uses[use + _1]) & load(falsity, uses[use + _2])
        force = _with_weight(force, block.weight, uses[use], others)
        use += _3
    return force


@subroutine
def _long_term(terms: Terms, falsity: Planes, term: int) -> Bits:
    members, member, end = terms.members, unsigned(terms.bounds[term]), terms.bounds[term + _1]
    product = load(falsity, members[member]) & load(falsity, members[member + _1])
    product &= load(falsity, members[member + _2]) & load(falsity, members[member + _3])
    member += _4
    while member < end:
        keep_rolled()
        product &= load(falsity, members[member])
        member += _1
    return product


@subroutine
def _reweigh(terms: Terms, block: Slices) -> None:
    """Raise the weights of the violated clauses, and count those."""
    counts, size = block.counts, terms.first[KINDS]
    for plane in range(len(counts)):
        store(counts, plane * ROW, zeros())
    for start in range(0, size, _EXACT):
        count = zeros(), zeros(), zeros(), zeros(), zeros(), zeros()
        for term in range(start, min(start + _EXACT, size)):
            violated = _term(terms, block.falsity, term)
            count = _plus(count, violated, zeros(), zeros())
            ones, twos, fours = _weight_at(block.weight, term * ROW)
            rising = violated & ~(ones & twos & fours)
            _toggle(block.weight, term * ROW, rising, rising & ones, rising & ones & twos)
        carry = zeros()
        for plane in range(len(counts)):
            old, more = load(counts, plane * ROW), count[plane] if plane < len(count) else zeros()
            store(counts, plane * ROW, old ^ more ^ carry)
            carry = _majority(old, more, carry)


@subroutine
def _term(terms: Terms, falsity: Planes, term: int) -> Bits:
    if term < terms.first[PAIR]:
        return _long_term(terms, falsity, unsigned(term))
    members, (pairs, triples), is_pair = terms.members, origins(terms), term < terms.first[TRIPLE]
    member = unsigned(pairs + 2 * term if is_pair else triples + 3 * term)
    product = load(falsity, members[member]) & load(falsity, members[member + _1])
    return product if is_pair else product & load(falsity, members[member + _2])


@subroutine
def _decay(weight: Planes) -> None:
    for term in range(len(weight) // _PLANES):
        ones, twos, fours = _weight_at(weight, term * ROW)
        falling = ones | fours  # All but 2.
        _toggle(weight, term * ROW, falling, falling & ~ones, falling & ~ones & ~twos)


@subroutine
def _note_best(block: Slices) -> None:
    record, leaders, fewest = block.record, load(block.lanes, _IN_USE * ROW), 0
    for plane in range(len(block.counts) - 1, -1, -1):
        lower = leaders & ~load(block.counts, plane * ROW)
        if any_set(lower):
            leaders = lower
        else:
            fewest += 1 << plane
    if record[SWEEPS] < len(block.trail):
        block.trail[record[SWEEPS]] = min(fewest, record[FEWEST])
    record[SWEEPS] += 1
    if fewest < record[FEWEST]:
        record[FEWEST], record[FEWEST_AT] = fewest, record[SWEEPS]
        store(block.lanes, _LEADERS * ROW, leaders)
        word = 0
        while not block.lanes[_LEADERS, word]:
            word += 1
        leader = block.lanes[_LEADERS, word] & (~block.lanes[_LEADERS, word] + _1)
        for variable in range(len(block.best)):
            block.best[variable] = not block.falsity[2 * variable, word] & leader


@subroutine
def _weight_at(weight: Planes, term_address: int) -> tuple[Bits, Bits, Bits]:
    first = _PLANES * signed(term_address)
    return load(weight, first), load(weight, first + ROW), load(weight, first + 2 * ROW)


@subroutine
def _toggle(weight: Planes, term_address: int, ones: Bits, twos: Bits, fours: Bits) -> None:
    first, old = _PLANES * term_address, _weight_at(weight, term_address)
    store(weight, first, old[0] ^ ones)
    store(weight, first + ROW, old[1] ^ twos)
    store(weight, first + 2 * ROW, old[2] ^ fours)


@subroutine
def _with_weight(force: Sum, weight: Planes, term_address: int, where: Bits) -> Sum:
    ones, twos, fours = _weight_at(weight, term_address)
    return _plus(force, ones & where, twos & where, fours & where)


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
