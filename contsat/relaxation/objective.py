"""UniSAT (Eqs. 36 to 38 of the GBMO paper) and the rounding check, for a whole population."""

import math
from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bools, Doubles, Indices, Longs, Singles, unsigned
from contsat.runtime.jit import kernel, subroutine
from contsat.runtime.threads import ThreadPool
from contsat.simd.floats import (
    LANES,
    Floats,
    load,
    maximum,
    minimum,
    select,
    splat,
    store,
    store_columns,
)
from contsat.simd.lowering import aligned_rows, keep_rolled

LARGEST_COST = 1e300
"""A clause of k literals costs up to 2^k. Costs beyond this figure are reported as it."""

# A product of this many factors neither overflows single precision nor loses a visible term.
_SHORT_CLAUSE = 32
# Single-precision sums move to double precision this often, so that large formulas stay exact.
_BATCH = 128
# In rows read. Below it, splitting the points would take longer than scoring them.
_TOO_LITTLE_TO_SHARE = 50_000
_JUST_BELOW_ONE = 1 - 2.0**-24


class Evaluation(NamedTuple):
    costs: Doubles
    violated: Longs
    """How many clauses each point violates once it is rounded."""


def rounded(point: Doubles | Singles) -> Bools:
    """The assignment that a point stands for: a variable is true where it is positive."""
    return point.astype(np.float32) > 0


class UniSat:
    """The sum, over the clauses, of the product of each literal's distance from being true."""

    def __init__(self, clauses: Clauses, pool: ThreadPool) -> None:
        self._clauses = clauses
        self._pool = pool
        self.weights = np.ones(clauses.size, np.float32)
        """A factor on each clause's term, which the caller may change in place."""
        rows = 2 * LANES * math.ceil(clauses.variables / LANES) + 2
        self.scratch = [aligned_rows(rows, np.float32) for _ in range(pool.threads)]
        """For each thread. It has room for points that are padded to whole vectors."""

    def __call__(self, points: Doubles) -> Evaluation:
        """Evaluate `[points, variables]`, clipped to the box [-1, 1], to about six digits.

        If the pool halts meanwhile, the result means nothing.
        """
        points = np.ascontiguousarray(points, np.float64)
        costs, violated = np.zeros(len(points)), np.zeros(len(points), np.int64)
        (_, literals, offsets), halt = self._clauses, self._pool.halt
        share = self._share(len(points))
        if not self.is_worth_sharing(len(points)):
            evaluate_points(
                literals, offsets, self.weights, points, self.scratch[0], costs, violated, halt
            )
            return Evaluation(costs, violated)

        def evaluate(start: int) -> None:
            part, scratch = slice(start, start + share), self.scratch[start // share]
            results = costs[part], violated[part]
            evaluate_points(literals, offsets, self.weights, points[part], scratch, *results, halt)

        self._pool.run(evaluate, range(0, len(points), share), self.work(share))
        return Evaluation(costs, violated)

    def work(self, points: int) -> int:
        """The rows that are read to evaluate so many."""
        variables, literals, _ = self._clauses
        return math.ceil(points / LANES) * (len(literals) + LANES * variables)

    def is_worth_sharing(self, points: int) -> bool:
        return self.work(self._share(points)) >= _TOO_LITTLE_TO_SHARE

    def _share(self, points: int) -> int:
        return LANES * math.ceil(points / LANES / len(self.scratch))


@kernel
def evaluate_points(
    literals: Indices,
    offsets: Indices,
    weights: Singles,
    points: Doubles | Singles,
    distance: Singles,
    costs: Doubles,
    violated: Longs,
    halt: Bools,
) -> None:
    size = len(offsets) - 1
    sums, is_3sat = len(distance) - 2, has_only_triples(offsets)
    for first in range(0, len(points), LANES):
        lanes = min(LANES, len(points) - first)
        _measure_distances(points, first, lanes, distance)
        for lane in range(lanes):
            costs[first + lane] = violated[first + lane] = 0
        for batch in range(0, size, _BATCH):
            if halt[0]:
                return
            cost, count, has_long = splat(0), splat(0), False
            clauses = range(unsigned(batch), unsigned(min(size, batch + _BATCH)))
            for clause in clauses if is_3sat else range(unsigned(0)):
                term, nearest = _triple(literals, unsigned(3) * clause, distance)
                count += select(nearest < 1, 0, 1)
                cost += term * weights[clause]  # Eq. 36
            for clause in range(unsigned(0)) if is_3sat else clauses:
                start, end = offsets[clause], offsets[clause + unsigned(1)]
                term, nearest = _term(literals, start, end, distance)
                count += select(nearest < 1, 0, 1)
                if end - start <= _SHORT_CLAUSE:
                    cost += term * weights[clause]
                else:
                    has_long = True
            store(distance, sums, cost)
            store(distance, sums + 1, count)
            # Apart, since its calls would push the sums above out of their registers.
            for clause in clauses if has_long else range(unsigned(0)):
                start, end = offsets[clause], offsets[clause + unsigned(1)]
                for lane in range(lanes if end - start > _SHORT_CLAUSE else 0):
                    value = _long_term(literals, start, end, distance, lane)
                    costs[first + lane] += value * weights[clause]
            for lane in range(lanes):
                costs[first + lane] = min(costs[first + lane] + distance[sums, lane], LARGEST_COST)
                violated[first + lane] += int(distance[sums + 1, lane])


@subroutine
def _measure_distances(
    points: Doubles | Singles, first: int, lanes: int, distance: Singles
) -> None:
    """Eq. 38 for every literal. A distance is below 1 exactly if its literal rounds to true."""
    variables = points.shape[1]
    for tile in range(0, variables, LANES):
        end = min(tile + LANES, variables)
        if end - tile == LANES:
            store_columns(distance, 2 * tile, 2, points, first * variables + tile, variables, lanes)
        for variable in range(tile, end if end - tile < LANES else tile):
            for lane in range(LANES):
                row = unsigned(first + min(lane, lanes - 1))
                distance[2 * variable, lane] = points[row, variable]
        for variable in range(tile, end):
            y = minimum(maximum(load(distance, 2 * variable), -1), 1)
            is_true, to_true, to_false = splat(0) < y, 1 - y, y + 1
            to_true = select(is_true, minimum(to_true, _JUST_BELOW_ONE), to_true)
            to_false = select(is_true, to_false, minimum(to_false, _JUST_BELOW_ONE))
            store(distance, 2 * variable, to_true)
            store(distance, 2 * variable + 1, to_false)


@subroutine
def _term(literals: Indices, start: int, end: int, distance: Singles) -> tuple[Floats, Floats]:
    """Eq. 37, and the distance of the clause's truest literal."""
    if end - start == 3:
        return _triple(literals, unsigned(start), distance)
    product, nearest = splat(1), splat(1)
    for position in range(start, end):
        keep_rolled()
        factor = load(distance, literals[position])
        product *= factor
        nearest = minimum(nearest, factor)
    return product, nearest


@subroutine
def _triple(literals: Indices, start: int, distance: Singles) -> tuple[Floats, Floats]:
    a = load(distance, literals[start])
    b = load(distance, literals[start + unsigned(1)])
    c = load(distance, literals[start + unsigned(2)])
    return a * b * c, minimum(minimum(a, b), c)


@subroutine
def has_only_triples(offsets: Indices) -> bool:
    differences = np.uint32(0)
    for clause in range(len(offsets)):
        differences |= offsets[clause] ^ np.uint32(3 * clause)
    return bool(differences == 0)


@subroutine
def _long_term(literals: Indices, start: int, end: int, distance: Singles, lane: int) -> float:
    """Eq. 37 with the exponent kept apart, so that no partial product overflows or vanishes."""
    product, exponent = 1.0, 0
    for position in range(start, end):
        product *= distance[literals[position], lane]
        if product == 0:
            return 0.0
        if not 2.0**-500 < product < 2.0**500:
            product, shift = math.frexp(product)
            exponent += shift
    return min(math.ldexp(product, exponent), LARGEST_COST)
