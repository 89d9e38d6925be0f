"""The descent's kernel. A sweep moves each simplex and coordinate, and then the weights."""

from contsat.relaxation.blocks import FEWEST, POINTS, STALE, SWEEPS, note_sweep
from contsat.relaxation.descent import block as at
from contsat.relaxation.descent.block import HEAVIEST, SHIFT, TOP, WHOLE, Block
from contsat.relaxation.descent.native import (
    NativeTerms,
    row_term,
    shift_loads,
    shift_parities,
    with_row_force,
    with_xor_forces,
    xor_term,
)
from contsat.relaxation.descent.terms import GROUP, KINDS, LONG, PAIR, TRIPLE, Terms, origins
from contsat.runtime.arrays import Bools, Longs, signed, unsigned
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.fixed import (
    LANES,
    ONE,
    ROW,
    Fixed,
    advance,
    below,
    differ,
    load,
    maximum,
    minimum,
    prefetch,
    splat,
    store,
    times,
)
from contsat.simd.lowering import keep_rolled


@kernel
def sweep_until(terms: Terms, block: Block, pause: int, goal: Longs, halt: Bools) -> None:
    """Sweep up to number `pause` or `goal[0]`. A model lowers the goal for the other blocks."""
    record = block.record
    while record[SWEEPS] < min(pause, goal[0]):
        # Points that were placed from outside first need their sums, which reweighing gives.
        _, bounds, loose, _ = terms.simplices
        for simplex in range(0 if record[STALE] else len(bounds) - 1):
            if halt[0]:
                return
            move_simplex(terms, block, simplex)
        for index in range(0 if record[STALE] else len(loose)):
            if halt[0]:
                return
            variable = signed(loose[unsigned(index)])
            move(terms, block, variable, pushes(block, variable))
        flip_with_pivots(terms, terms.native, block, halt)
        for lane in range(LANES):
            block.violated[lane] = 0
        for first in range(0, terms.first[KINDS], BATCH):
            if halt[0]:
                return
            reweigh(terms, block, first, first + BATCH)
        reweigh_native(terms.native, block)
        if record[STALE]:
            record[STALE] = False
            continue
        _note_best(block)
        if record[FEWEST] == 0:
            goal[0] = min(goal[0], record[SWEEPS])
            return


@subroutine
def _note_best(block: Block) -> None:
    record, violated = block.record, block.violated
    fewest = record[FEWEST]
    for lane in range(record[POINTS]):
        block.violated_sum[lane] += violated[lane]
        fewest = min(fewest, violated[lane])
    if note_sweep(record, block.trail, fewest):
        leader = 0
        while violated[leader] > fewest:
            leader += 1
        for variable in range(len(block.best)):
            block.best[variable] = block.falsity[2 * variable, leader] <= ONE // 2


_1, _2, _3 = unsigned(1), unsigned(2), unsigned(3)


@subroutine
def pushes(block: Block, variable: int) -> tuple[Fixed, Fixed]:
    """The forces toward true and toward false that come from no term."""
    lanes = block.lanes
    old, past = load(block.falsity, 2 * variable * ROW), load(block.past, variable * ROW)
    random = advance(load(lanes, at.RANDOM))
    store(lanes, at.RANDOM, random)
    # These three are never negative, so BALANCE sets their mean against them.
    to_true = old * load(lanes, at.CENTERING) + past * load(lanes, at.MOMENTUM)
    return to_true + random * load(lanes, at.NOISE), load(lanes, at.BALANCE)


@subroutine
def move(terms: Terms, block: Block, variable: int, pushed: tuple[Fixed, Fixed]) -> None:
    """One step along the variable's own axis, on which the objective is linear."""
    lanes, positive, negative = block.lanes, 2 * variable, 2 * variable + 1
    if len(block.weight) > _CACHED_TERMS and variable + _VARIABLES_AHEAD < terms.variables:
        _ask_for_rows(terms, block, variable + _VARIABLES_AHEAD)
    old = load(block.falsity, positive * ROW)
    pushed = with_xor_forces(terms.native, block.weight, block.total, variable, old, pushed)
    to_true = _force(terms, block, positive, old) + pushed[0]
    to_false = _force(terms, block, negative, ~old) + pushed[1]

    step, strongest = load(lanes, at.STEP), load(lanes, at.STRONGEST)
    new = old - times(step, minimum(to_true - to_false, strongest))
    new += times(step, minimum(to_false - to_true, strongest))
    margin = load(lanes, at.MARGIN)
    new = minimum(maximum(new, margin), ~margin)

    store(block.past, variable * ROW, old)
    _set(terms, block, positive, new)
    shift_parities(terms.native, block.total, variable, old ^ new)


# The rows of more terms are mostly in main memory, so they are asked for ahead of time.
_CACHED_TERMS, _VARIABLES_AHEAD, _MEMBERS_AHEAD = 150_000, 2, 40


@subroutine
def _ask_for_rows(terms: Terms, block: Block, variable: int) -> None:
    uses, ends = terms.uses, terms.use_bounds
    for lists in range(2 * variable * KINDS, 2 * (variable + 1) * KINDS, KINDS):
        for use in range(ends[lists + PAIR], ends[lists + PAIR + 1], 2):
            prefetch(block.weight, uses[unsigned(use)])
            prefetch(block.falsity, uses[unsigned(use) + _1])
        for use in range(ends[lists + TRIPLE], ends[lists + TRIPLE + 1], 3):
            prefetch(block.weight, uses[unsigned(use)])
            prefetch(block.falsity, uses[unsigned(use) + _1])
            prefetch(block.falsity, uses[unsigned(use) + _2])


@subroutine
def flip_with_pivots(terms: Terms, native: NativeTerms | None, block: Block, halt: Bools) -> None:
    """Try flips that keep all parities, and take each back where the other terms lose by it."""
    if native is not None:
        flipped, ends, lanes = native.xors.flipped, native.xors.flipped_bounds, block.lanes
        stride, count = native.xors.stride, 0 if block.record[STALE] else len(ends) - 1
        for index in range(block.record[SWEEPS] % stride, count, stride):
            if halt[0]:
                return
            random, jitter = advance(load(lanes, at.RANDOM)), load(lanes, at.JITTER)
            store(lanes, at.RANDOM, random)
            gain, loss = (load(lanes, at.UNREST) + random * jitter) >> 2, jitter >> 3
            flipping = splat(ONE)
            for sides in (2, 0):
                for place in range(ends[index], ends[index + 1]):
                    positive = 2 * signed(flipped[place])
                    for literal in range(positive, positive + sides):
                        own = load(block.falsity, literal * ROW)
                        force = _force(terms, block, literal, own) >> 2
                        gain, loss = gain + force * own, loss + force * ~own
                    _set(terms, block, positive, load(block.falsity, positive * ROW) ^ flipping)
                flipping = ~below(loss, gain)


@subroutine
def move_simplex(terms: Terms, block: Block, simplex: int) -> None:
    """To the cheapest corner. The slopes at the origin give each corner's cost exactly."""
    (corners, bounds, _, has_none), lanes = terms.simplices, block.lanes
    start, end, was_on_none = signed(bounds[simplex]), signed(bounds[simplex + 1]), splat(ONE)
    for place in range(start, end):
        literal = signed(corners[place])
        old = load(block.falsity, literal * ROW)
        store(block.past, (literal >> 1) * ROW, old)
        was_on_none &= old
        _set(terms, block, literal, splat(ONE))
    random, cheapest, chosen = load(lanes, at.RANDOM), splat(ONE), splat(0)
    if has_none[simplex]:
        random = advance(random)
        cost = was_on_none * load(lanes, at.UNREST) + random * load(lanes, at.JITTER)
        cheapest = (cost >> 1) + ONE // 2
    for place in range(start, end):
        literal, random = signed(corners[place]), advance(random)
        was_here = ~load(block.past, (literal >> 1) * ROW)
        cost = _force(terms, block, literal ^ 1, splat(0)) + was_here * load(lanes, at.UNREST)
        cost = (cost + random * load(lanes, at.JITTER)) >> 1
        cost += ~_force(terms, block, literal, splat(ONE)) >> 1
        chosen = maximum(chosen, below(cost, cheapest) & (place - start + has_none[simplex]))
        cheapest = minimum(cheapest, cost)
    store(lanes, at.RANDOM, random)
    for place in range(start, end):
        is_elsewhere = differ(chosen, place - start + has_none[simplex])
        _set(terms, block, signed(corners[place]), is_elsewhere)


@subroutine
def _set(terms: Terms, block: Block, literal: int, new: Fixed) -> None:
    old = load(block.falsity, literal * ROW)
    store(block.falsity, literal * ROW, new)
    store(block.falsity, (literal ^ 1) * ROW, ~new)
    if len(block.total):
        rise, fall = (new >> SHIFT) - (old >> SHIFT), (old >> SHIFT) - (new >> SHIFT)
        _shift_totals(terms, block, literal, rise, fall)
        _shift_totals(terms, block, literal ^ 1, fall, rise)
    shift_loads(terms.native, block.total, literal, old, new)


@subroutine
def _force(terms: Terms, block: Block, literal: int, own_falsity: Fixed) -> Fixed:
    """The slope of the weighted terms in the literal's falsity."""
    uses, ends, lists = terms.uses, terms.use_bounds, literal * KINDS
    falsity, weight, total = block.falsity, block.weight, block.total
    force = splat(0)
    use = unsigned(ends[lists])
    if len(total):
        own = own_falsity >> SHIFT
        while use < ends[lists + GROUP + 1]:
            keep_rolled()
            force += load(weight, uses[use]) * (load(total, uses[use]) - own)
            use += _1
        while use < ends[lists + LONG + 1]:
            keep_rolled()
            force += load(weight, uses[use]) * (2 * WHOLE - own - load(total, uses[use]))
            use += _1
        force = minimum(force, WHOLE) << SHIFT
    while use < ends[lists + PAIR + 1]:
        keep_rolled()
        force += load(weight, uses[use]) * load(falsity, uses[use + _1])
        use += _2
    while use < ends[lists + TRIPLE + 1]:
        keep_rolled()
        others = load(falsity, uses[use + _1]) * load(falsity, uses[use + _2])
        force += load(weight, uses[use]) * others
        use += _3
    return with_row_force(terms.native, weight, total, literal, own_falsity, force)


@subroutine
def _shift_totals(terms: Terms, block: Block, literal: int, rise: Fixed, fall: Fixed) -> None:
    uses, ends, lists, total = terms.uses, terms.use_bounds, literal * KINDS, block.total
    for use in range(ends[lists + GROUP], ends[lists + GROUP + 1]):
        keep_rolled()
        store(total, uses[use], load(total, uses[use]) - fall + rise)
    for use in range(ends[lists + LONG], ends[lists + LONG + 1]):
        keep_rolled()
        store(total, uses[use], load(total, uses[use]) - rise + fall)


BATCH = 2**14
"""Counts leave their 16 bits after this many terms."""


@subroutine
def reweigh(terms: Terms, block: Block, start: int, stop: int) -> None:
    """Move the weights of a batch of terms, and add up the clauses that rounded points violate."""
    first, violated = terms.first, splat(0)
    for term in range(max(start, first[GROUP]), min(stop, first[GROUP + 1])):
        value, pairs = _group_term(terms, block, term)
        violated += pairs
        _adapt(block, term, value, _rates(block, GROUP))
    for term in range(max(start, first[LONG]), min(stop, first[LONG + 1])):
        value, all_false = long_term(terms, block, term)
        violated += all_false >> TOP
        _adapt(block, term, value, _rates(block, LONG))
    (pairs_at, triples_at), rates = origins(terms), _rates(block, PAIR)
    for term in range(max(start, first[PAIR]), min(stop, first[PAIR + 1])):
        value, all_false = pair_term(terms, block, pairs_at + 2 * term)
        violated += all_false >> TOP
        _adapt(block, term, value, rates)
    rates = _rates(block, TRIPLE)
    for term in range(max(start, first[TRIPLE]), min(stop, first[TRIPLE + 1])):
        value, all_false = triple_term(terms, block, triples_at + 3 * term)
        violated += all_false >> TOP
        _adapt(block, term, value, rates)
    _count(block, violated)


@subroutine
def reweigh_native(native: NativeTerms | None, block: Block) -> None:
    if native is not None:
        (rows, xors), falsity, total = native, block.falsity, block.total
        size = len(rows.bounds) + len(xors.bounds) - 2
        for first in range(rows.first, rows.first + size, BATCH):
            violated, stop = splat(0), min(first + BATCH, rows.first + size)
            for term in range(first, min(stop, xors.first)):
                value = row_term(rows, falsity, total, block.loads, term - rows.first)
                violated += value >> TOP
                _adapt(block, term, value, _rates(block, GROUP))
            for term in range(max(first, xors.first), stop):
                value = xor_term(xors, falsity, total, term - xors.first)
                violated += value >> TOP
                _adapt(block, term, value, _rates(block, TRIPLE))
            _count(block, violated)


@subroutine
def _count(block: Block, violated: Fixed) -> None:
    store(block.lanes, at.SCRATCH, violated)
    for lane in range(LANES):
        block.violated[lane] += block.lanes[at.SCRATCH // ROW, lane]


@subroutine
def _group_term(terms: Terms, block: Block, term: int) -> tuple[Fixed, Fixed]:
    """The group's excess, and the pairs in it that are violated."""
    total, false = splat(0), splat(0)
    for member in range(terms.bounds[term], terms.bounds[term + 1]):
        keep_rolled()
        value = load(block.falsity, terms.members[member])
        total += value >> SHIFT
        false += value >> TOP
    false = minimum(false, 255)
    store(block.total, term * ROW, total)
    return minimum(total - WHOLE, WHOLE) << SHIFT, times(false, false - 1) >> 1


@subroutine
def long_term(terms: Terms, block: Block, term: int) -> tuple[Fixed, Fixed]:
    """A clause's value, and a vector whose top bits say where it is violated."""
    total, all_false = splat(0), splat(ONE)
    for member in range(terms.bounds[term], terms.bounds[term + 1]):
        keep_rolled()
        value = load(block.falsity, terms.members[member])
        total += ~value >> SHIFT
        all_false &= value
    store(block.total, term * ROW, total)
    return (WHOLE - total) << SHIFT, all_false


@subroutine
def pair_term(terms: Terms, block: Block, member: int) -> tuple[Fixed, Fixed]:
    members, falsity, first = terms.members, block.falsity, unsigned(member)
    if len(block.weight) > _CACHED_TERMS and member + _MEMBERS_AHEAD < len(members):
        for ahead in range(_MEMBERS_AHEAD - 3, _MEMBERS_AHEAD):
            prefetch(falsity, members[unsigned(member + ahead)])
    a, b = load(falsity, members[first]), load(falsity, members[first + _1])
    return a * b, a & b


@subroutine
def triple_term(terms: Terms, block: Block, member: int) -> tuple[Fixed, Fixed]:
    value, all_false = pair_term(terms, block, member)
    last = load(block.falsity, terms.members[unsigned(member) + _2])
    return value * last, all_false & last


@subroutine
def _rates(block: Block, kind: int) -> tuple[Fixed, Fixed, Fixed, Fixed]:
    lanes = block.lanes
    base, gain = load(lanes, at.BASE_WEIGHT + kind * ROW), load(lanes, at.GAIN + kind * ROW)
    return base, gain, load(lanes, at.GROWTH), load(lanes, at.DECAY)


@subroutine
def _adapt(block: Block, term: int, value: Fixed, rates: tuple[Fixed, Fixed, Fixed, Fixed]) -> None:
    base, gain, growth, decay = rates
    weight = load(block.weight, term * ROW)
    weight = weight - decay * (weight - base) + (gain + growth * weight) * value
    store(block.weight, term * ROW, minimum(weight, HEAVIEST))
