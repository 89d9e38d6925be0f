"""Simplifying a MaxSAT formula in ways that keep its optimum."""

import numpy as np

from contsat.formulas.clauses import Clauses, Reduced, Simplified, no_clauses, normalize
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.arrays import Bools, Costs, Indices
from contsat.runtime.jit import kernel
from contsat.simplification.elimination import Extension
from contsat.simplification.substitution import FALSE, FIRST_LITERAL, TRUE, Substitution, keeping


def normalize_weighted(formula: WeightedFormula) -> Reduced | None:
    """None if the hard clauses are plainly contradictory."""
    if (hard := normalize(formula.hard)) is None:
        return None
    reduced = Reduced(Simplified(hard), Clauses.of(formula.soft), formula.weights)
    return with_soft_substituted(reduced, keeping(np.ones(formula.variables, np.bool_)))


def harden(reduced: Reduced, cost: int) -> Reduced:
    """Make hard the clauses that no solution of this cost or less can violate."""
    heavy = reduced.weights > cost // reduced.unit - reduced.constant
    clauses = reduced.hard.clauses.followed_by(reduced.soft.select(heavy))
    return _keeping(reduced._replace(hard=reduced.hard._replace(clauses=clauses)), ~heavy)


def fold(reduced: Reduced) -> Reduced:
    """Where a soft unit is the selector of one hard clause, that clause becomes the soft one."""
    (hard, steps), soft, weights = reduced[:3]
    in_hard = np.bincount(hard.literals, minlength=2 * hard.variables)
    in_soft = np.bincount(soft.literals >> 1, minlength=hard.variables)
    if native := reduced.native:
        in_soft[native.rows.terms.literals >> 1] = in_soft[native.xors.literals >> 1] = 0
    soft_units = soft.literals[soft.offsets[:-1]]
    is_lone = (
        (in_soft[soft_units >> 1] == 1)
        & (in_hard[soft_units] == 0)
        & (in_hard[soft_units ^ 1] == 1)
    )
    unit_of = np.full(2 * hard.variables, -1, np.int32)
    (units,) = (is_lone & (soft.lengths == 1)).nonzero()
    unit_of[soft_units[units] ^ 1] = units
    (places,) = (unit_of[hard.literals] >= 0).nonzero()
    relaxed, firsts = np.unique(hard.offsets.searchsorted(places, "right") - 1, return_index=True)
    places, relaxed = (each[hard.lengths[relaxed] > 1] for each in (places[firsts], relaxed))
    if not len(relaxed):
        return reduced
    selectors: Indices = hard.literals[places]
    numbers = np.arange(len(relaxed) + 1, dtype=np.uint32)
    is_relaxed, stays = np.zeros(hard.size, np.bool_), np.ones(soft.size, np.bool_)
    is_relaxed[relaxed], stays[unit_of[selectors]] = True, False
    folded = hard.select(is_relaxed)
    # Reconstruction satisfies every such unit, and then gives up those whose clauses need it.
    satisfied = soft_units[unit_of[selectors]]
    both = folded.followed_by(Clauses(hard.variables, satisfied, numbers))
    order, pivots = np.arange(both.size, dtype=np.uint32), np.append(selectors, satisfied)
    literals = folded.literals[folded.literals != selectors.repeat(folded.lengths)]
    extension = Extension(*both[1:], order, pivots)
    folded = Clauses(hard.variables, literals, folded.offsets - numbers)
    return reduced._replace(
        hard=Simplified(hard.select(~is_relaxed), (*steps, extension)),
        soft=soft.select(stays).followed_by(folded),
        weights=np.concatenate((weights[stays], weights[unit_of[selectors]])),
    )


def _keeping(reduced: Reduced, kept: Bools) -> Reduced:
    return reduced._replace(soft=reduced.soft.select(kept), weights=reduced.weights[kept])


def with_soft_substituted(reduced: Reduced, step: Substitution) -> Reduced:
    """With the soft clauses in the step's variables."""
    if not reduced.soft.size:
        return reduced._replace(soft=no_clauses(step.variables))
    old, weights = reduced.soft, reduced.weights.copy()
    soft = Clauses(step.variables, np.empty_like(old.literals), np.zeros_like(old.offsets))
    last_seen = np.zeros(FIRST_LITERAL + 2 * step.variables, np.uint32)
    _rewrite(old, step.images, soft, weights, last_seen)
    soft = soft._replace(literals=soft.literals[: soft.offsets[-1]])
    is_unit, lengths = soft.lengths == 1, soft.lengths
    soft_units = np.zeros(2 * step.variables, np.uint64)
    np.add.at(soft_units, soft.literals[soft.offsets[:-1][is_unit]], weights[is_unit])
    either_way = np.minimum(soft_units[::2], soft_units[1::2])
    soft_units -= either_way.repeat(2)
    units = np.flatnonzero(soft_units).astype(np.uint32)
    longer = (lengths > 1) & (weights > 0)
    return reduced._replace(
        soft=soft.select(longer).followed_by(
            Clauses(step.variables, units, np.arange(len(units) + 1, dtype=np.uint32))
        ),
        weights=np.concatenate((weights[longer], soft_units[units])),
        constant=reduced.constant + int(weights[lengths == 0].sum()) + int(either_way.sum()),
    )


@kernel
def _rewrite(
    old: Clauses, images: Indices, new: Clauses, weights: Costs, last_seen: Indices
) -> None:
    """Clause for clause. One that always holds loses its weight."""
    end = 0
    for clause in range(len(weights)):
        for position in range(old.offsets[clause], old.offsets[clause + 1]):
            image = images[old.literals[position] >> 1] ^ (old.literals[position] & 1)
            if image == TRUE or last_seen[image ^ 1] == clause + 1:
                weights[clause] = 0
            elif image != FALSE and last_seen[image] != clause + 1:
                last_seen[image] = clause + 1
                new.literals[end] = image - FIRST_LITERAL
                end += 1
        new.offsets[clause + 1] = end
