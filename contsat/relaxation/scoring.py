"""Costs for an optimizer's points, and the best assignment among them for the run."""

import numpy as np

from contsat.core.run import FALLBACK, SIMPLIFICATION, Run
from contsat.formulas.partial import corner
from contsat.optimizers.base import POPULATION_COPIES
from contsat.relaxation.objective import UniSat, rounded
from contsat.runtime.arrays import Doubles
from contsat.runtime.memory import keep_on_the_heap, require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd.lowering import ROW_BYTES

SMALLER_POPULATION = "a smaller population needs less"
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
    if not run.clauses.size and not run.native:
        run.credit = FALLBACK if run.reduced.soft.size else SIMPLIFICATION
        run.offer(np.zeros(run.clauses.variables, np.bool_), 0)
        run.credit = None


class Scorer:
    """UniSAT, with a factor on each of `clauses` that the caller may change in `weights`."""

    def __init__(self, run: Run, pool: ThreadPool, population: int) -> None:
        self.bytes = require_room_for(population, run.clauses.variables, run.threads)
        self._run, self.halt, self.hard = run, pool.halt, UniSat(run.clauses, pool)
        self.clauses, self.weights = run.clauses, self.hard.weights
        self.leader = 0
        """Which of the last points violates the fewest clauses."""

    def __call__(self, points: Doubles) -> Doubles:
        costs, violated = self.hard(points)
        best = self.leader = int(violated.argmin())
        if violated[best] < self._run.violated and not self.halt[0]:
            self._run.offer(rounded(points[best]), int(violated[best]))
        else:
            self._run.report()
        return costs


class SoftScorer(Scorer):
    """A corner costs its violated soft weight, and more than all soft weight for a hard clause."""

    def __init__(self, run: Run, pool: ThreadPool, population: int) -> None:
        super().__init__(run, pool, population)
        offer_fallback(run)
        (hard, _), soft, weights, _ = run.reduced
        self.clauses = hard.followed_by(soft)
        self.weights = np.ones(self.clauses.size, np.float32)
        at_corners = np.concatenate((np.full(hard.size, weights.sum() + 1.0), weights))
        self._scales = at_corners * 0.5 ** self.clauses.lengths.clip(max=_MOST_HALVINGS)
        self._soft, self._corner = UniSat(soft, pool), UniSat(soft, pool)
        self._corner.weights[:] = self._scales[hard.size :]

    def __call__(self, points: Doubles) -> Doubles:
        run, weights, first_soft = self._run, self._scales * self.weights, len(self.hard.weights)
        self.hard.weights[:], self._soft.weights[:] = weights[:first_soft], weights[first_soft:]
        costs, violated = self.hard(points)
        if len(solutions := rounded(points[violated == 0])):
            estimates = self._corner(corner(solutions)).costs
            best, cheapest = run.cost, estimates.argmin()
            is_gain = best is None or estimates[cheapest] < best - run.reduced.constant
            if is_gain and not self.halt[0]:
                run.offer(solutions[cheapest], 0)
        total: Doubles = costs + self._soft(points).costs
        return total
