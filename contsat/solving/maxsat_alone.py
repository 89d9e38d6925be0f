"""An optimizer alone on weighted UniSAT, as `:pure` or as `:weighted`."""

from typing import Any

import numpy as np

from contsat.optimizers.base import Optimizer
from contsat.optimizers.box import Box
from contsat.optimizers.driver import Driver
from contsat.relaxation.objective import UniSat, rounded
from contsat.relaxation.pure import NoParameters
from contsat.relaxation.scoring import require_room_for
from contsat.relaxation.weighted import Weighting, search_with_weights
from contsat.runtime.arrays import Doubles
from contsat.runtime.threads import ThreadPool
from contsat.simplification.soft import Reduced
from contsat.solving.maxsat_preparation import offer_fallback, prepare
from contsat.solving.maxsat_run import MaxSatRun

# Halving more often would leave single precision.
_MOST_HALVINGS = 100


def optimize_purely(
    algorithm: type[Optimizer], parameters: Any, _: NoParameters, run: MaxSatRun
) -> None:
    with ThreadPool(run.threads, run.budget) as pool:
        if reduced := prepare(run, simplifying=False):
            score = _Scorer(reduced, run, pool, parameters.population)
            box, rng = Box.cube(1, score.clauses.variables), np.random.default_rng(run.seed)
            driver = Driver(algorithm(box, parameters, rng), run.budget)
            while not run.budget.exhausted:
                run.generations, points = driver.outcome.generations, driver.ask()
                driver.tell(points, score(points))


def optimize_weighted(
    algorithm: type[Optimizer], parameters: Any, weighting: Weighting, run: MaxSatRun
) -> None:
    with ThreadPool(run.threads, run.budget) as pool:
        if reduced := prepare(run, simplifying=False):
            score = _Scorer(reduced, run, pool, parameters.population)
            search_with_weights(algorithm, parameters, weighting, score, run)


class _Scorer:
    """A corner costs its violated soft weight, and more than all soft weight for a hard clause."""

    def __init__(self, reduced: Reduced, run: MaxSatRun, pool: ThreadPool, population: int) -> None:
        (hard, _), soft, weights, self._constant = reduced
        require_room_for(population, hard.variables, run.threads)
        offer_fallback(run, reduced)
        self._run, self._halt, self._first_soft = run, pool.halt, hard.size
        self.clauses = hard.followed_by(soft)
        self.weights = np.ones(self.clauses.size, np.float32)
        prices = np.concatenate((np.full(hard.size, weights.sum() + 1.0), weights))
        self._prices = prices * 0.5 ** self.clauses.lengths.clip(max=_MOST_HALVINGS)
        self._hard, self._soft, self._corner = (UniSat(each, pool) for each in (hard, soft, soft))
        self._corner.weights[:] = self._prices[hard.size :]

    def __call__(self, points: Doubles) -> Doubles:
        weights = np.split(self._prices * self.weights, [self._first_soft])
        self._hard.weights[:], self._soft.weights[:] = weights
        costs, violated = self._hard(points)
        if len(solutions := rounded(points[violated == 0])):
            self._offer(solutions)
        total: Doubles = costs + self._soft(points).costs
        return total

    def _offer(self, solutions: np.ndarray[Any, Any]) -> None:
        estimates = self._corner(np.where(solutions, 1.0, -1.0)).costs
        best, cheapest = self._run.best, estimates.argmin()
        if not self._halt[0] and (not best or estimates[cheapest] < best.cost - self._constant):
            self._run.offer(solutions[cheapest])
