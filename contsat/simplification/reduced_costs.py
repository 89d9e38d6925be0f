"""Reduced costs: the objective less multiples of the equalities, which changes no cost.

With the multipliers of the linear relaxation, what is taken off is a lower bound, and what is left
on a literal says how far from that bound it leads. The multipliers come from the primal-dual method
of Chambolle and Pock (2011). Any would be sound, and the rewriting is in exact integers.
"""

import numpy as np

from contsat.formulas.clauses import Clauses, LinearRows, Reduced
from contsat.formulas.native import equalities
from contsat.runtime.arrays import Doubles, Indices, row_sums
from contsat.runtime.budget import Budget
from contsat.runtime.jit import kernel

# In coefficients read: for one call, and in all. The steps are limited too.
_WORK_A_CALL, _MOST_WORK, _MOST_STEPS, _STEPS_A_CALL = 10**7, 2 * 10**8, 4000, 50
# Of the time that is left.
_FOR_THE_SEARCH = 0.9
_ROOM = 2.0**61


def with_reduced_costs(reduced: Reduced, budget: Budget) -> Reduced:
    """With other weights on the soft units, if that raises the constant."""
    soft, is_unit = reduced.soft, reduced.soft.lengths == 1
    if not (reduced.native and is_unit.any()) or reduced.weights.sum() > _ROOM:
        return reduced
    rows = equalities(reduced.native.rows, reduced.hard.clauses)
    if not rows.terms.size:
        return reduced
    # What each literal costs if it is true.
    costs = np.zeros(2 * soft.variables, np.int64)
    costs[soft.select(is_unit).literals ^ 1] = reduced.weights[is_unit]
    multipliers = np.rint(_multipliers(rows, costs.astype(float), budget))
    if abs(multipliers) @ row_sums(rows.coefficients, rows.terms.offsets) > _ROOM / 4:
        return reduced
    multipliers = multipliers.astype(np.int64)
    np.subtract.at(costs, rows.terms.literals, rows.coefficients * multipliers[rows.terms.owners])
    either_way = np.minimum(costs[::2], costs[1::2])
    if (gain := int(multipliers @ rows.degrees + either_way.sum())) <= 0:
        return reduced
    costs -= either_way.repeat(2)
    dear = np.flatnonzero(costs)
    offsets = np.arange(len(dear) + 1, dtype=np.uint32)
    units = Clauses(soft.variables, dear.astype(np.uint32), offsets).negated()
    return reduced._replace(
        soft=soft.select(~is_unit).followed_by(units),
        weights=np.concatenate((reduced.weights[~is_unit], costs[dear].astype(np.uint64))),
        constant=reduced.constant + gain,
    )


def _multipliers(rows: LinearRows, costs: Doubles, budget: Budget) -> Doubles:
    """Those that gave the highest bound."""
    (variables, literals, offsets), sizes = rows.terms, rows.coefficients.astype(float)
    members, coefficients = literals >> np.uint32(1), np.where(literals & 1, -sizes, sizes)
    targets = rows.degrees - row_sums(sizes * (literals & 1), offsets)
    slopes = costs[::2] - costs[1::2]
    columns, lengths = np.bincount(members, sizes, variables), row_sums(sizes, offsets)
    ratio, highest = max(float(abs(slopes[members]).mean()), 1.0), -np.inf
    (point, beyond), (multipliers, best) = np.zeros((2, variables)), np.zeros((2, len(targets)))
    state = point, beyond, slopes, multipliers
    reserved = min(_FOR_THE_SEARCH * budget.seconds_left, 1e9)
    count = min(_STEPS_A_CALL, _WORK_A_CALL // len(members) + 1)
    for _ in range(min(_MOST_STEPS, _MOST_WORK // (len(members) + variables)) // count):
        if budget.seconds_left <= reserved:
            break
        steps = 1 / (ratio * columns.clip(min=1e-9)), ratio / lengths
        _step(offsets, members, coefficients, targets, *steps, *state, count)
        if (bound := multipliers @ targets + np.minimum(slopes, 0).sum()) > highest:
            highest, best[:] = bound, multipliers
        # The steps keep in proportion to the sizes of the multipliers and of the point.
        if (dual := lengths @ multipliers**2) and (primal := columns @ point**2):
            ratio = max((ratio**2 * dual / primal) ** (1 / 4), 1 / _ROOM)
    return best


@kernel
def _step(
    offsets: Indices,
    members: Indices,
    coefficients: Doubles,
    targets: Doubles,
    primal_steps: Doubles,
    dual_steps: Doubles,
    point: Doubles,
    beyond: Doubles,
    slopes: Doubles,
    multipliers: Doubles,
    count: int,
) -> None:
    """The `slopes` are the reduced costs under the present multipliers."""
    for _ in range(count):
        for variable in range(len(point)):
            moved = min(max(point[variable] - primal_steps[variable] * slopes[variable], 0.0), 1.0)
            beyond[variable], point[variable] = 2 * moved - point[variable], moved
        for row in range(len(targets)):
            places, miss = range(offsets[row], offsets[row + 1]), targets[row]
            for place in places:
                miss -= coefficients[place] * beyond[members[place]]
            multipliers[row] += dual_steps[row] * miss
            for place in places:
                slopes[members[place]] -= coefficients[place] * (dual_steps[row] * miss)
