"""Costs for an optimizer's points, and the best assignment among them for the run."""

import numpy as np

from contsat.core.run import FALLBACK, SIMPLIFICATION, Run
from contsat.formulas.clauses import Clauses
from contsat.formulas.partial import corner
from contsat.optimizers.base import POPULATION_COPIES
from contsat.relaxation.constraint_terms import ConstraintTerms
from contsat.relaxation.objective import Evaluation, UniSat, rounded
from contsat.relaxation.weighting import reweigh_at
from contsat.runtime.arrays import Doubles, Singles
from contsat.runtime.memory import SMALLER_POPULATION, keep_on_the_heap, require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd.lowering import ROW_BYTES

# Halving more often would leave single precision.
_MOST_HALVINGS = 100


def require_room_for(population: int, variables: int, threads: int) -> int:
    """The memory that an optimizer and its scoring need."""
    needed = variables * (8 * POPULATION_COPIES * population + 2 * ROW_BYTES * threads)
    require_memory(needed, SMALLER_POPULATION)
    keep_on_the_heap(needed)
    return needed


def offer_fallback(run: Run) -> None:
    """With no hard clause, any point is a solution. Offer one once the run cannot be refused."""
    if run.reduced.is_unconstrained:
        run.credit = FALLBACK if run.reduced.soft.size else SIMPLIFICATION
        run.offer(np.zeros(run.clauses.variables, np.bool_), 0)
        run.credit = None


class Scorer:
    """UniSAT, with a factor on each of `clauses`, and then on each row and XOR, in `weights`."""

    def __init__(self, run: Run, pool: ThreadPool, population: int) -> None:
        self.bytes = require_room_for(population, run.clauses.variables, run.threads)
        self._run, self.halt, self.hard = run, pool.halt, UniSat(run.clauses, pool)
        self._others = ConstraintTerms.of(run.reduced.native)
        self.clauses, self.weights = run.clauses, self._new_weights(run.clauses)
        self.hard.weights = self.weights[: run.clauses.size]
        self.leader = 0
        """Which of the last points violates the fewest constraints."""

    def __call__(self, points: Doubles) -> Doubles:
        costs, violated = self._evaluate_hard(points, 1)
        best = self.leader = int(violated.argmin())
        if violated[best] < self._run.violated and not self.halt[0]:
            self._run.offer(rounded(points[best]), int(violated[best]))
        else:
            self._run.report()
        return costs

    def reweigh(self, point: Doubles, gain: float, decay: float) -> None:
        """What the rounded point violates gains weight, and all lose a share of their gain."""
        (_, literals, offsets), size = self.clauses, self.clauses.size
        reweigh_at(literals, offsets, point, self.weights[:size], gain, decay)
        if len(weights := self.weights[size:]):
            violated = self._others.violated(rounded(point)[:, np.newaxis]).ravel()
            weights += gain * violated - decay * (weights - 1)

    def _new_weights(self, clauses: Clauses) -> Singles:
        return np.ones(clauses.size + self._others.size, np.float32)

    def _evaluate_hard(self, points: Doubles, scale: float) -> Evaluation:
        """`scale` is a factor on the terms of the rows and XORs."""
        evaluation, step = self.hard(points), self._others.points_at_once
        weights = self.weights[self.clauses.size :]
        for first in range(0, len(points) if len(weights) else 0, step):
            part = slice(first, first + step)
            columns = np.ascontiguousarray(points[part].T).clip(-1, 1)
            evaluation.costs[part] += scale * (weights @ self._others.values(columns))
            evaluation.violated[part] += self._others.violated(rounded(columns)).sum(axis=0)
        return evaluation


class SoftScorer(Scorer):
    """A corner costs its violated soft weight, and more than all soft weight for a hard clause."""

    def __init__(self, run: Run, pool: ThreadPool, population: int) -> None:
        super().__init__(run, pool, population)
        offer_fallback(run)
        (hard, _), soft, weights = run.reduced[:3]
        self.clauses, self._penalty = hard.followed_by(soft), float(weights.sum()) + 1
        self.weights = self._new_weights(self.clauses)
        at_corners = np.concatenate((np.full(hard.size, self._penalty), weights))
        self._scales = at_corners * 0.5 ** self.clauses.lengths.clip(max=_MOST_HALVINGS)
        self._soft, self._corner = UniSat(soft, pool), UniSat(soft, pool)
        self._corner.weights[:] = self._scales[hard.size :]

    def __call__(self, points: Doubles) -> Doubles:
        weights, first_soft = (
            self._scales * self.weights[: self.clauses.size],
            len(self.hard.weights),
        )
        self.hard.weights[:], self._soft.weights[:] = weights[:first_soft], weights[first_soft:]
        costs, violated = self._evaluate_hard(points, self._penalty)
        if len(solutions := rounded(points[violated == 0])):
            estimates = self._corner(corner(solutions)).costs
            if self._run.is_gain(estimates.min()) and not self.halt[0]:
                self._run.offer(solutions[estimates.argmin()], 0)
        total: Doubles = costs + self._soft(points).costs
        return total
