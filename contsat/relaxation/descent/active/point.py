"""The state of a single point, with slopes that are kept up to date."""

import math
from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.relaxation.blocks import FEWEST, TRAIL
from contsat.relaxation.descent.terms import PAIR, Terms, terms_bytes
from contsat.runtime.arrays import (
    Bools,
    Costs,
    Doubles,
    Indices,
    Longs,
    Singles,
)
from contsat.runtime.memory import fits_in_memory
from contsat.simd.floats import LANES

HARD, SOFT = range(2)
# Entries of `Point.numbers`: the factor on the soft terms, and the weight added beyond a mean of 1.
PULL, ADDED = range(2)
_FIRST_PULL = 0.01


class Point(NamedTuple):
    """`Recorded` says what the fields without a description hold."""

    falsity: Singles
    """Of each variable's positive literal."""
    slopes: Singles
    """In that falsity, of the hard terms and then of the soft ones."""
    weight: Singles
    costs: Costs
    """Of each term, and 0 for a hard one."""
    first_soft: Indices
    """Of each kind."""
    true_literals: Indices
    """The wholly true literals of each long clause."""
    listed: Indices
    """A row each for hard and soft terms, with all that have no such literal, and some others."""
    lengths: Longs
    """Of those rows."""
    is_listed: Bools
    numbers: Doubles
    work: Longs
    """So far, in the time that a block takes to read a row."""
    random: Costs
    best_cost: Costs
    violated: Longs
    best: Bools
    trail: Longs
    record: Longs


def has_room_for(points: int, *parts: Clauses) -> bool:
    """With their terms."""
    each = sum(21 * part.size + len(part.literals) + 13 * part.variables for part in parts)
    return fits_in_memory(points * each + sum(terms_bytes(part, None) for part in parts))


def new_point(
    terms: Terms,
    variables: int,
    seed: list[int],
    first_soft: Indices | None = None,
    soft_costs: Costs | None = None,
) -> Point:
    """At the centre. `terms` have no group or simplex, and further variables stay false."""
    falsity = np.ones(math.ceil(terms.variables / LANES) * LANES, np.float32)
    falsity[:variables] = 0.5
    weight, costs = np.ones(terms.size, np.float32), np.zeros(terms.size, np.uint64)
    first_soft = terms.first[1:] if first_soft is None else first_soft
    if soft_costs is not None:
        soft = np.concatenate([*map(np.arange, first_soft, terms.first[1:])])
        weight[soft], costs[soft] = soft_costs / soft_costs.mean(), soft_costs
    return Point(
        falsity,
        np.empty(2 * len(falsity), np.float32),
        weight,
        costs,
        first_soft,
        true_literals=np.empty(terms.first[PAIR], np.uint32),
        listed=np.empty((2, terms.size), np.uint32),
        lengths=np.zeros(2, np.int64),
        is_listed=np.zeros(terms.size, np.bool_),
        numbers=np.array([_FIRST_PULL, 0]),
        work=np.zeros(1, np.int64),
        random=np.random.PCG64(seed).random_raw(1),
        best_cost=np.zeros(1, np.uint64),
        violated=np.zeros(1, np.int64),
        best=np.zeros(variables, np.bool_),
        trail=np.empty(TRAIL, np.int64),
        record=np.array([0, 0, 0, 1, True], np.int64),
    )


def best_score(point: Point) -> tuple[int, int]:
    """The hard clauses that `best` violates, and if there are none, its cost."""
    return int(point.record[FEWEST]), int(point.best_cost[0])
