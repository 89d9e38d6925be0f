"""A single point's kernel. Every clause is a term of its own, the product of its falsities.

Where a large formula is nearly satisfied, few coordinates can move, and the rest are skipped.
"""

import numpy as np

from contsat.relaxation.blocks import STALE, SWEEPS, note_sweep
from contsat.relaxation.descent.active.point import ADDED, HARD, PULL, SOFT, Point
from contsat.relaxation.descent.constants import ActiveConstants
from contsat.relaxation.descent.terms import KINDS, LONG, PAIR, TRIPLE, Terms, origins
from contsat.runtime.arrays import Bools, Longs, signed, single, unsigned
from contsat.runtime.draws import GOLDEN_GAMMA, scramble
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.fixed import ROW
from contsat.simd.floats import LANES, load_entries, maximum, splat

# Coordinates are multiples of this, so that rounding errors in a slope move nothing.
_GRAIN = 1 / 16
# They bound the hard weights, and the pull.
_LIGHTEST, _HEAVIEST = 1e-6, 1e4
# The work of reading an entry of the terms.
_ENTRY = 2
_NO_LITERAL = -1


@kernel
def sweep_until(
    terms: Terms, constants: ActiveConstants, point: Point, goal: Longs, work: int, halt: Bools
) -> None:
    """Sweep up to number `goal[0]`, or for so much work. A model of no cost lowers the goal."""
    record, numbers, most_work = point.record, point.numbers, point.work[0] + work
    while record[SWEEPS] < goal[0] and point.work[0] < most_work and not halt[0]:
        point.work[0] += 200 + len(point.falsity) // 4
        if numbers[ADDED] > constants.surplus * len(point.weight):
            _normalize(terms, point)
        if record[STALE]:
            _sum_slopes(terms, point)
        is_noisy = record[SWEEPS] % constants.period == 0
        _move_all(terms, point, constants.step, constants.noise * is_noisy, halt)
        point.violated[0] = violated = _reweigh(terms, constants, point)
        cost = unsigned(0) if violated else _cost(terms, point)
        is_cheaper = violated == 0 and cost < point.best_cost[0]
        if note_sweep(record, point.trail, violated) or is_cheaper:
            point.best_cost[0] = cost
            for variable in range(unsigned(0), unsigned(len(point.best))):
                point.best[variable] = point.falsity[variable] <= 0.5
        if violated == 0 and cost == 0:
            goal[0] = min(goal[0], record[SWEEPS])
        pull = numbers[PULL] * (1 - constants.fall if violated else 1 + constants.rise)
        numbers[PULL] = min(max(pull, _LIGHTEST), _HEAVIEST)


@kernel
def move_to(terms: Terms, point: Point, values: Bools) -> None:
    """To a corner, with the weights that the point has."""
    for variable in range(len(values)):
        if point.record[STALE]:
            point.falsity[variable] = not values[variable]
        else:
            _set(terms, point, variable, single(not values[variable]))


@subroutine
def _move_all(terms: Terms, point: Point, step: float, noise: float, halt: Bools) -> None:
    falsity, slopes, pull = point.falsity, point.slopes, single(point.numbers[PULL])
    reach = single(noise - _GRAIN / 2 / step)
    for row in range(len(falsity) // LANES):
        variable = row * LANES
        active = _active_in(point, row, pull, reach)
        while active and variable < len(point.best) and not halt[0]:
            if active & 1:
                force = slopes[variable] + pull * slopes[len(falsity) + variable]
                force += noise * (2 * _uniform(point) - 1)
                new = min(max(falsity[variable] - step * force, 0), 1)
                _set(terms, point, variable, single(np.rint(new / _GRAIN) * _GRAIN))
                active = _active_in(point, row, pull, reach) >> variable % LANES
            active, variable = active >> 1, variable + 1


@subroutine
def _active_in(point: Point, row: int, pull: float, reach: float) -> int:
    """A bit for each variable of a vector that its slope, and a force of `reach`, can move."""
    old, soft = load_entries(point.falsity, row), len(point.falsity) // LANES + row
    slope = load_entries(point.slopes, row) + pull * load_entries(point.slopes, soft)
    return signed(splat(0) < maximum((slope + reach) * old, (slope - reach) * (old - 1)))


@subroutine
def _set(terms: Terms, point: Point, variable: int, new: float) -> None:
    old, point.falsity[variable] = point.falsity[variable], new
    for sign in range(2 if new != old else 0):
        was, now = abs(old - single(sign)), abs(new - single(sign))
        _shift_slopes(terms, point, 2 * variable + sign, was, now)


_1, _2, _3, _ROW = unsigned(1), unsigned(2), unsigned(3), unsigned(ROW)


@subroutine
def _shift_slopes(terms: Terms, point: Point, literal: int, old: float, new: float) -> None:
    """Those of the literals that share a term with one whose falsity has changed."""
    uses, ends, lists = terms.uses, terms.use_bounds, literal * KINDS
    use, first_soft = unsigned(ends[lists]), point.first_soft
    point.work[0] += _ENTRY * signed(ends[lists + KINDS] - use + _3)
    while use < ends[lists + LONG + 1]:
        term = uses[use] // _ROW
        others, tier = point.true_literals[term] - (old == 0), term >= first_soft[LONG]
        point.true_literals[term] = others + (new == 0)
        if others < 2:
            _add_slopes(terms, point, signed(term), point.weight[term] * (new - old), literal)
        if others == 0:
            _list(point, tier, term)
        use += _1
    while use < ends[lists + PAIR + 1]:
        term, other = uses[use] // _ROW, uses[use + _1] // _ROW
        tier = term >= first_soft[PAIR]
        _push(point, tier, other, point.weight[term] * (new - old))
        if old == 0 and _falsity(point, other):
            _list(point, tier, term)
        use += _2
    while use < ends[lists + TRIPLE + 1]:
        term, a, b = uses[use] // _ROW, uses[use + _1] // _ROW, uses[use + _2] // _ROW
        tier, change = term >= first_soft[TRIPLE], point.weight[term] * (new - old)
        _push(point, tier, a, change * _falsity(point, b))
        _push(point, tier, b, change * _falsity(point, a))
        if old == 0 and _falsity(point, a) * _falsity(point, b):
            _list(point, tier, term)
        use += _3


@subroutine
def _add_slopes(terms: Terms, point: Point, term: int, factor: float, skipped: int) -> None:
    """Those of so many times the product of the term's literals, but for one."""
    (start, end, tier), critical = _span(terms, point, term), _NO_LITERAL
    point.work[0] += 3 * _ENTRY * signed(end - start)
    for member in range(start, end):
        literal = signed(terms.members[member] // _ROW)
        if literal != skipped:
            if _falsity(point, literal):
                factor *= _falsity(point, literal)
            elif critical == _NO_LITERAL:
                critical = literal
            else:
                return
    if critical != _NO_LITERAL:
        _push(point, tier, critical, factor)
        return
    for member in range(start, end):
        literal = signed(terms.members[member] // _ROW)
        if literal != skipped:
            _push(point, tier, literal, factor / _falsity(point, literal))


@subroutine
def _reweigh(terms: Terms, constants: ActiveConstants, point: Point) -> int:
    """Raise the hard terms that are not 0. Returns how many the rounded point violates."""
    violated = 0
    for index in range(_prune(terms, point, HARD)):
        term = signed(point.listed[HARD, index])
        value, is_violated = _evaluate(terms, point, term)
        violated += is_violated
        added = (constants.gain + constants.growth * point.weight[term]) * value
        added *= point.weight[term] < _HEAVIEST
        point.numbers[ADDED] += added
        donor = _donor(terms, point, term)
        taken = (constants.transfer + constants.share * point.weight[donor]) * value
        taken = min(taken, point.weight[donor])
        for each, change in ((donor, single(-taken)), (term, single(taken + added))):
            point.weight[each] += change
            _add_slopes(terms, point, each, change, _NO_LITERAL)
    return violated


@subroutine
def _donor(terms: Terms, point: Point, term: int) -> int:
    """The heaviest hard term that is 0 and shares a random literal with this one, or else this."""
    start, end, _ = _span(terms, point, term)
    member = start + unsigned(_uniform(point) * (end - start))
    lists, donor, heaviest = signed(terms.members[member] // _ROW) * KINDS, term, single(0)
    for kind in range(LONG, KINDS):
        first, last = signed(terms.use_bounds[lists + kind]), terms.use_bounds[lists + kind + 1]
        point.work[0] += _ENTRY * (last - first + 3) // 2
        # Each use of a kind takes as many entries as the kind's number.
        for use in range(first, last, kind):
            other = terms.uses[unsigned(use)] // _ROW
            weight = point.weight[other]
            if weight > heaviest and other < point.first_soft[kind] and not point.is_listed[other]:
                donor, heaviest = signed(other), weight
    return donor


@subroutine
def _cost(terms: Terms, point: Point) -> int:
    cost = unsigned(0)
    for index in range(_prune(terms, point, SOFT)):
        term = signed(point.listed[SOFT, index])
        if _evaluate(terms, point, term)[1]:
            cost += point.costs[term]
    return cost


@subroutine
def _normalize(terms: Terms, point: Point) -> None:
    """Scale the hard weights back to a mean of 1, so that what they learnt long ago fades."""
    hard = 0
    for kind in range(KINDS):
        hard += signed(point.first_soft[kind]) - signed(terms.first[kind])
    factor = hard / (hard + point.numbers[ADDED])
    for kind in range(KINDS):
        for term in range(terms.first[kind], point.first_soft[kind]):
            point.weight[term] = max(factor * point.weight[term], _LIGHTEST)
    point.numbers[PULL] *= factor
    point.numbers[ADDED], point.record[STALE] = 0, True


@subroutine
def _sum_slopes(terms: Terms, point: Point) -> None:
    """Afresh, and the lists and counts with them."""
    for index in range(len(point.slopes)):
        point.slopes[index] = 0
    for term in range(len(point.weight)):
        _add_slopes(terms, point, term, point.weight[term], _NO_LITERAL)
        true_literals = _true_literals(terms, point, term)
        if term < len(point.true_literals):
            point.true_literals[term] = true_literals
        if not true_literals:
            _list(point, _span(terms, point, term)[2], unsigned(term))
    point.record[STALE] = False


@subroutine
def _list(point: Point, is_soft: bool, term: int) -> None:
    if not point.is_listed[term]:
        tier = unsigned(is_soft)
        point.is_listed[term], point.listed[tier, point.lengths[tier]] = True, term
        point.lengths[tier] += 1


@subroutine
def _prune(terms: Terms, point: Point, tier: int) -> int:
    """Take the terms that are 0 off a list. Returns how many remain."""
    kept = 0
    point.work[0] += 4 * _ENTRY * point.lengths[tier]
    for index in range(point.lengths[tier]):
        point.listed[tier, kept] = term = point.listed[tier, index]
        point.is_listed[term] = stays = _true_literals(terms, point, signed(term)) == 0
        kept += stays
    point.lengths[tier] = kept
    return kept


@subroutine
def _true_literals(terms: Terms, point: Point, term: int) -> int:
    (start, end, _), true_literals = _span(terms, point, term), 0
    for member in range(start, end):
        true_literals += _falsity(point, terms.members[member] // _ROW) == 0
    return true_literals


@subroutine
def _evaluate(terms: Terms, point: Point, term: int) -> tuple[float, bool]:
    """The term's value, and whether the rounded point violates its clause."""
    (start, end, _), value, is_violated = _span(terms, point, term), single(1), True
    for member in range(start, end):
        literal = terms.members[member] // _ROW
        value *= _falsity(point, literal)
        is_violated &= (point.falsity[literal >> _1] > 0.5) != bool(literal & _1)
    return value, is_violated


@subroutine
def _span(terms: Terms, point: Point, term: int) -> tuple[int, int, bool]:
    """Where the term's literals start and end in `members`, and whether it is soft."""
    kind = LONG + (term >= terms.first[PAIR]) + (term >= terms.first[TRIPLE])
    is_soft = term >= point.first_soft[kind]
    if kind == LONG:
        return unsigned(terms.bounds[term]), unsigned(terms.bounds[term + 1]), is_soft
    pairs, triples = origins(terms)
    start = (pairs if kind == PAIR else triples) + kind * term
    return unsigned(start), unsigned(start + kind), is_soft


@subroutine
def _falsity(point: Point, literal: int) -> float:
    return abs(single(point.falsity[unsigned(literal) >> _1]) - single(signed(literal) & 1))


@subroutine
def _push(point: Point, is_soft: bool, literal: int, slope: float) -> None:
    """Add to the slope in a literal's falsity."""
    index = unsigned(is_soft * len(point.falsity)) + (unsigned(literal) >> _1)
    point.slopes[index] += slope * single(1 - 2 * (signed(literal) & 1))


@subroutine
def _uniform(point: Point) -> float:
    point.random[0] += GOLDEN_GAMMA
    return signed(scramble(point.random[0]) >> unsigned(11)) * 2.0**-53
