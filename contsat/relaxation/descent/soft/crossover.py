"""Partition crossover (Tinos, Whitley and Chicano, 2015): the best point between two points.

The variables in which two points differ fall into blocks that no clause joins, unless a literal of
both points satisfies it. The objective is a sum over those blocks, so each can come from the point
in which it is cheaper. Gains that different points make in different places thereby add up.
"""

from typing import Any, NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses, Native, no_clauses, no_rows
from contsat.runtime.arrays import Bools, Costs, Indices, Longs, signed, unsigned
from contsat.runtime.jit import kernel, subroutine


class Incidence(NamedTuple):
    """Rows, XORs, hard clauses and soft ones, and for each variable those that hold it."""

    clauses: Clauses
    weights: Costs
    starts: Indices
    occurrences: Indices
    coefficients: Longs
    degrees: Longs
    first_clause: int


def new_incidence(
    hard: Clauses, soft: Clauses, weights: Costs, native: Native | None = None
) -> Incidence:
    rows, xors = native or (no_rows(hard.variables), no_clauses(hard.variables))
    clauses = rows.terms.followed_by(xors).followed_by(hard) if native else hard
    clauses, numbers = clauses.followed_by(soft), (*rows[1:], rows.terms.size + xors.size)
    starts = np.zeros(clauses.variables + 1, np.uint32)
    incidence = Incidence(clauses, weights, starts, np.empty_like(clauses.literals), *numbers)
    _list_occurrences(incidence)
    return incidence


class Incumbent:
    """The best point so far: it violates the fewest hard clauses and, of those, costs least."""

    def __init__(self, incidence: Incidence, values: Bools) -> None:
        self._incidence, self.values = incidence, values.copy()
        self.violated, self.cost = _score(incidence, values, np.zeros(len(values), np.uint32))
        self._seen = np.zeros(incidence.clauses.size, np.uint32)
        self._queue, self._queued = np.zeros((2, len(values)), np.uint32)
        self._mark = 0

    @property
    def score(self) -> tuple[int, int]:
        return self.violated, self.cost

    def become(self, other: "Incumbent") -> None:
        self.values[:], self.violated, self.cost = other.values, other.violated, other.cost

    def take_from(self, values: Bools) -> None:
        self.cross((~values).astype(np.uint32), 0)

    def cross(self, falsities: Indices, lane: int) -> int:
        """Take what is no worse from the point whose false variables have bit `lane`.

        Returns the work that it took.
        """
        self._mark = self._mark % (2**32 - 1) + 1
        state = (
            self._seen,
            self._queued,
            self._queue,
            self._mark,
            self.violated,
            np.uint64(self.cost),
        )
        self.violated, self.cost, work = _cross(
            self._incidence, self.values, falsities, lane, *state
        )
        return work


@kernel
def _list_occurrences(incidence: Incidence) -> None:
    (_, literals, offsets), _, starts, occurrences, _, _, _ = incidence
    for literal in literals:
        starts[literal >> 1] += 1
    for variable in range(1, len(starts)):
        starts[variable] += starts[variable - 1]
    for clause in range(len(offsets) - 1):
        for position in range(offsets[clause], offsets[clause + 1]):
            starts[literals[position] >> 1] -= 1
            occurrences[starts[literals[position] >> 1]] = clause


@kernel
def _score(incidence: Incidence, values: Bools, others: Indices) -> tuple[int, int]:
    offsets, weights = incidence.clauses.offsets, incidence.weights
    violated, cost, first_soft = 0, unsigned(0), len(offsets) - 1 - len(weights)
    for clause in range(len(offsets) - 1):
        is_violated = not _truth(incidence, clause, values, others, signed(0))[0]
        if clause < first_soft:
            violated += is_violated
        elif is_violated:
            cost += weights[clause - first_soft]
    return violated, cost


@kernel
def _cross(
    incidence: Incidence,
    values: Bools,
    falsities: Indices,
    lane: int,
    seen: Indices,
    queued: Indices,
    queue: Indices,
    mark: int,
    violated: int,
    cost: Any,
) -> tuple[int, int, int]:
    (_, literals, offsets), weights, starts, occurrences, _, _, _ = incidence
    first_soft, work = len(seen) - len(weights), len(values)
    for root in range(unsigned(0), unsigned(len(values))):
        if values[root] != falsities[root] >> lane & 1 or queued[root] == mark:
            continue
        queue[0], queued[root], head, tail = root, mark, 0, 1
        new_violated, new_cost = violated, cost
        while head < tail:
            variable = queue[unsigned(head)]
            head += 1
            for place in range(starts[variable], starts[variable + 1]):
                clause = occurrences[place]
                work += 4
                if seen[clause] == mark:
                    continue
                seen[clause] = mark
                here, there, shared = _truth(incidence, clause, values, falsities, lane)
                work += 3 * (signed(offsets[clause + 1]) - signed(offsets[clause]))
                if shared:
                    continue
                if clause < first_soft:
                    new_violated += here - there
                else:
                    new_cost += weights[unsigned(clause - first_soft)] * unsigned(here - there)
                for position in range(offsets[clause], offsets[clause + 1]):
                    other = unsigned(literals[position] >> 1)
                    if values[other] == falsities[other] >> lane & 1 and queued[other] != mark:
                        queue[unsigned(tail)], queued[other] = other, mark
                        tail += 1
        if (new_violated, new_cost) <= (violated, cost):
            violated, cost = new_violated, new_cost
            for index in range(tail):
                values[queue[index]] = not values[queue[index]]
    return violated, cost, work


@subroutine
def _truth(
    incidence: Incidence, clause: int, values: Bools, falsities: Indices, lane: int
) -> tuple[int, int, int]:
    """Whether the clause holds in the incumbent, in the other point, and by one literal in both."""
    _, literals, offsets = incidence.clauses
    here = there = shared = 0
    if clause < incidence.first_clause:
        return _native_truth(incidence, clause, values, falsities, lane)
    for position in range(offsets[clause], offsets[clause + 1]):
        variable, sign = unsigned(literals[position] >> 1), signed(literals[position] & 1)
        mine = signed(values[variable]) ^ sign
        theirs = ~signed(falsities[variable]) >> lane & 1 ^ sign
        here, there, shared = here | mine, there | theirs, shared | mine & theirs
    return here, there, shared


@subroutine
def _native_truth(
    incidence: Incidence, number: int, values: Bools, falsities: Indices, lane: int
) -> tuple[int, int, int]:
    """As `_truth`, for a row or a XOR. No common literals settle the latter."""
    (_, literals, offsets), is_row = incidence.clauses, number < len(incidence.degrees)
    here = there = shared = 0
    for position in range(offsets[number], offsets[number + 1]):
        variable, sign = unsigned(literals[position] >> 1), signed(literals[position] & 1)
        coefficient = incidence.coefficients[position] if is_row else 1
        mine = coefficient * (signed(values[variable]) ^ sign)
        theirs = coefficient * (~signed(falsities[variable]) >> lane & 1 ^ sign)
        here, there, shared = here + mine, there + theirs, shared + (mine & theirs)
    if not is_row:
        return here & 1, there & 1, 0
    degree = incidence.degrees[number]
    return int(here >= degree), int(there >= degree), int(shared >= degree)
