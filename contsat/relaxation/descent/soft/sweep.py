"""The descent's kernel for MaxSAT. Hard terms move as in SAT, and soft ones around a base."""

from typing import NamedTuple

import numpy as np

from contsat.relaxation.blocks import POINTS, STALE, SWEEPS
from contsat.relaxation.descent import block as hard
from contsat.relaxation.descent.block import HEAVIEST, Block
from contsat.relaxation.descent.native import NativeTerms
from contsat.relaxation.descent.soft.layout import SoftWeights
from contsat.relaxation.descent.sweep import (
    BATCH,
    flip_with_pivots,
    long_term,
    move,
    move_simplex,
    pair_term,
    pushes,
    reweigh,
    reweigh_native,
    triple_term,
)
from contsat.relaxation.descent.terms import GROUP, KINDS, LONG, PAIR, TRIPLE, Terms, origins
from contsat.runtime.arrays import Bools, Costs, Doubles, Indices, Longs, signed, unsigned
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.fixed import (
    LANES,
    ONE,
    ROW,
    Fixed,
    FixedTable,
    add_to,
    add_where,
    advance,
    below,
    load,
    maximum,
    minimum,
    no_sums,
    select,
    splat,
    store,
    times,
    top_bits,
)
from contsat.simd.lowering import aligned_rows

# Addresses in `SoftState.lanes`.
TEMPERATURE, PULL, CEILING, SOFT_GAIN, SOFT_GROWTH, SOFT_DECAY = range(0, 6 * ROW, ROW)

# Rows of `SoftState.plan`. A point is under pressure while it is feasible or, if it is greedy,
# while it is no cheaper than the best solution.
COLD, COOLING, END, JITTER, GREEDY = range(5)
PRESSED_SOFT_GAIN, PRESSED_GROWTH, FEASIBLE_HARD_DECAY, USUAL_HARD_DECAY, USUAL_SOFT_DECAY = range(
    5, 10
)


class SoftState(NamedTuple):
    """What thirty-two points hold for MaxSAT, beyond their `Block`."""

    lanes: FixedTable
    plan: Doubles
    """From which each sweep sets the constants that change."""
    costs: Costs
    """Of the rounded points."""
    latest: Indices
    """For each variable, a bit for each point in which it is false."""
    kept: Indices
    """The same for the best that each point has been since `kept_violated` was last cleared."""
    kept_violated: Longs
    kept_costs: Costs


def new_state(variables: int) -> SoftState:
    lanes, (costs, kept_costs) = aligned_rows(6, np.uint16), np.zeros((2, LANES), np.uint64)
    lanes[:] = 0
    latest, kept = np.zeros((2, variables), np.uint32)
    plan, violated = np.zeros((10, LANES)), np.zeros(LANES, np.int64)
    return SoftState(lanes, plan, costs, latest, kept, violated, kept_costs)


PUSH_OF_A_DEGREE = 7.2
"""A product of three uniform numbers exceeds `x` with a chance of about `exp(-7.2 x)`."""

# Multiplying by an odd number makes a new random number of an old one.
_SCRAMBLE = 40_503


@kernel
def sweep_until(
    terms: Terms,
    soft_weights: SoftWeights,
    block: Block,
    state: SoftState,
    end: int,
    best: np.uint64,
    adapting: bool,
    halt: Bools,
) -> None:
    """Sweep up to number `end`. `best` is the best cost; soft weights move only if `adapting`."""
    record, (_, bounds, loose, _) = block.record, terms.simplices
    has_hard = len(soft_weights.exact) < len(block.weight)
    while record[SWEEPS] < end:
        _follow_plan(block, state, best, has_hard)
        for simplex in range(0 if record[STALE] else len(bounds) - 1):
            if halt[0]:
                return
            move_simplex(terms, block, simplex)
        for index in range(0 if record[STALE] else len(loose)):
            if halt[0]:
                return
            variable = signed(loose[unsigned(index)])
            move(terms, block, variable, _thermal_pushes(block, state, variable))
        flip_with_pivots(terms, terms.native, block, halt)
        for lane in range(LANES):
            block.violated[lane] = state.costs[lane] = 0
        for kind in range(KINDS):
            for first in range(terms.first[kind], soft_weights.first[kind], BATCH):
                if halt[0]:
                    return
                reweigh(terms, block, first, min(first + BATCH, signed(soft_weights.first[kind])))
        reweigh_native(terms.native, block)
        _weigh_soft(terms, soft_weights, block, state, adapting)
        if not record[STALE]:
            record[SWEEPS] += 1
            _keep_bests(block, state, best, record[SWEEPS] == end)
        record[STALE] = False


@subroutine
def _follow_plan(block: Block, state: SoftState, best: np.uint64, has_hard: bool) -> None:
    plan, lanes = state.plan, state.lanes
    for lane in range(LANES):
        left = plan[END, lane] - block.record[SWEEPS] - 1
        temperature = min((plan[COLD, lane] + plan[COOLING, lane] * left) * (left > 0), ONE)
        lanes[TEMPERATURE // ROW, lane] = temperature
        block.lanes[hard.JITTER // ROW, lane] = min(plan[JITTER, lane] + temperature / 2, ONE)
        pressed = block.violated[lane] == 0 or (plan[GREEDY, lane] and state.costs[lane] >= best)
        lanes[SOFT_GAIN // ROW, lane] = plan[PRESSED_SOFT_GAIN, lane] * pressed
        lanes[SOFT_GROWTH // ROW, lane] = plan[PRESSED_GROWTH, lane] * pressed
        is_feasible = block.violated[lane] == 0
        decay = FEASIBLE_HARD_DECAY if is_feasible else USUAL_HARD_DECAY
        block.lanes[hard.DECAY // ROW, lane] = plan[decay, lane]
        # Soft weights rise until a hard clause gives way, if there is one.
        is_rising = is_feasible and has_hard
        lanes[SOFT_DECAY // ROW, lane] = 0 if is_rising else plan[USUAL_SOFT_DECAY, lane]


@subroutine
def _thermal_pushes(block: Block, state: SoftState, variable: int) -> tuple[Fixed, Fixed]:
    """The usual pushes, and one toward the opposite face."""
    to_true, to_false = pushes(block, variable)
    temperature = load(state.lanes, TEMPERATURE) * exponential(load(block.lanes, hard.RANDOM))
    falsity = load(block.falsity, 2 * variable * ROW)
    return to_true + temperature * falsity, to_false + temperature * ~falsity


@subroutine
def exponential(uniform: Fixed) -> Fixed:
    """Nearly so, as the product of three uniform numbers."""
    second = times(uniform, _SCRAMBLE)
    return uniform * second * times(second, _SCRAMBLE)


@subroutine
def _weigh_soft(
    terms: Terms, soft_weights: SoftWeights, block: Block, state: SoftState, adapting: bool
) -> None:
    """Add up each point's exact cost, and move the soft weights."""
    costs, soft, (pairs, triples) = no_sums(), unsigned(0), origins(terms)
    random = load(block.lanes, hard.RANDOM)
    for kind in (LONG, PAIR, TRIPLE):
        for term in range(signed(soft_weights.first[kind]), signed(terms.first[kind + 1])):
            if kind == PAIR:
                value, all_false = pair_term(terms, block, pairs + 2 * term)
            elif kind == TRIPLE:
                value, all_false = triple_term(terms, block, triples + 3 * term)
            else:
                value, all_false = long_term(terms, block, term)
            costs = add_where(costs, all_false, soft_weights.exact[soft])
            if adapting:
                random = advance(random)
                _adapt(block, state, term, _base(soft_weights, state, soft), value * random)
            soft += unsigned(1)
    store(block.lanes, hard.RANDOM, random)
    add_to(state.costs, costs)


@subroutine
def _base(soft_weights: SoftWeights, state: SoftState, soft: int) -> Fixed:
    """A soft weight on each point's scale, where 2 to the power CEILING or more weighs PULL."""
    ceiling, exponent = load(state.lanes, CEILING), splat(soft_weights.exponents[soft])
    mantissa = maximum(splat(soft_weights.mantissas[soft]), below(ceiling, exponent))
    return (mantissa * load(state.lanes, PULL) >> minimum(ceiling - exponent, 15)) + 1


@subroutine
def _adapt(block: Block, state: SoftState, term: int, base: Fixed, value: Fixed) -> None:
    weight, lanes = load(block.weight, term * ROW), state.lanes
    gain = base * load(lanes, SOFT_GAIN) + weight * load(lanes, SOFT_GROWTH)
    weight = weight - load(lanes, SOFT_DECAY) * (weight - base) + gain * value
    store(block.weight, term * ROW, minimum(weight, HEAVIEST))


@subroutine
def _keep_bests(block: Block, state: SoftState, best: np.uint64, is_last: bool) -> None:
    """A point that only equals the best solution has most likely not left it yet."""
    better = 0
    for lane in range(block.record[POINTS]):
        violated, cost = block.violated[lane], state.costs[lane]
        is_news = violated > 0 or cost != best or is_last
        if is_news and (violated, cost) < (state.kept_violated[lane], state.kept_costs[lane]):
            state.kept_violated[lane], state.kept_costs[lane] = violated, cost
            better |= 1 << lane
    if better or is_last:
        for variable in range(unsigned(0), unsigned(len(state.kept))):
            state.latest[variable] = bits = top_bits(load(block.falsity, 2 * variable * ROW))
            state.kept[variable] ^= (state.kept[variable] ^ bits) & better


@kernel
def restart(
    terms: Terms,
    soft_weights: SoftWeights,
    block: Block,
    state: SoftState,
    values: Bools,
    moving: int,
    resetting: int,
    rescaling: int,
) -> None:
    """Points, given as bits, go to `values`, or reset their hard weights, or their soft ones."""
    for variable in range(len(values) if moving else 0):
        old = load(block.falsity, 2 * variable * ROW)
        new = select(moving, 0 if values[variable] else ONE, old)
        store(block.falsity, 2 * variable * ROW, new)
        store(block.falsity, (2 * variable + 1) * ROW, ~new)
        store(block.past, variable * ROW, select(moving, new, load(block.past, variable * ROW)))
    soft = 0
    for kind in range(KINDS):
        base = load(block.lanes, hard.BASE_WEIGHT + kind * ROW)
        for term in range(terms.first[kind], soft_weights.first[kind] if resetting else 0):
            store(block.weight, term * ROW, select(resetting, base, load(block.weight, term * ROW)))
        for term in range(soft_weights.first[kind], terms.first[kind + 1]):
            new = select(
                rescaling, _base(soft_weights, state, soft), load(block.weight, term * ROW)
            )
            store(block.weight, term * ROW, new)
            soft += 1
    _reset_native(terms.native, block, resetting)


@subroutine
def _reset_native(native: NativeTerms | None, block: Block, resetting: int) -> None:
    if native is not None:
        for term in range(native.rows.first, len(block.weight) if resetting else 0):
            kind = GROUP if term < native.xors.first else TRIPLE
            base = load(block.lanes, hard.BASE_WEIGHT + kind * ROW)
            store(block.weight, term * ROW, select(resetting, base, load(block.weight, term * ROW)))
