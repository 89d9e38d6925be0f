"""An optimizer alone on UniSAT with clause weights. It sees nothing but costs."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.optimizers.base import Optimizer
from contsat.optimizers.box import Box
from contsat.optimizers.driver import Driver
from contsat.optimizers.kept import kept_points
from contsat.relaxation.scoring import Scorer
from contsat.runtime.arrays import Doubles, Indices, Singles
from contsat.runtime.budget import Budget
from contsat.runtime.draws import BulkGenerator
from contsat.runtime.jit import kernel
from contsat.runtime.threads import ThreadPool

# However few variables there are, an optimizer gets as long as for so many.
_FEWEST_COUNTED = 10


@dataclass(frozen=True)
class Weighting:
    wall: float = parameter(2.0, "half the width of the optimizer's box", 1, 1000)
    every: int = parameter(4, "generations between two moves of the weights", low=1)
    gain: float = parameter(0.3, "weight added to a clause that the best point violates", 0, 1000)
    decay: float = parameter(0.003, "share of its gained weight that a clause loses", 0, 1)
    restart: int = parameter(50, "generations for each variable before all starts afresh", low=1)
    hold: float = parameter(0.0, "where the optimizer's schedules are held", 0, 1)


class Score(Protocol):
    """The costs of points, with a factor on each clause that the caller may change in place."""

    clauses: Clauses
    weights: Singles

    def __call__(self, points: Doubles) -> Doubles: ...


class Account(Protocol):
    """What a run of SAT and one of MaxSAT have in common."""

    budget: Budget
    seed: int
    generations: int


def optimize_weighted(
    algorithm: type[Optimizer], parameters: Any, weighting: Weighting, run: Run
) -> None:
    with ThreadPool(run.threads, run.budget) as pool:
        score = Scorer(run, pool, parameters.population)
        search_with_weights(algorithm, parameters, weighting, score, run)


def search_with_weights(
    algorithm: type[Optimizer], parameters: Any, weighting: Weighting, score: Score, run: Account
) -> None:
    box, rng = Box.cube(weighting.wall, score.clauses.variables), BulkGenerator(run.seed)
    while not run.budget.exhausted:
        score.weights[:] = 1
        _attempt(algorithm(box, parameters, rng), weighting, score, run)


def _attempt(optimizer: Optimizer, weighting: Weighting, score: Score, run: Account) -> None:
    driver, (variables, literals, offsets) = Driver(optimizer, run.budget), score.clauses
    for generation in range(weighting.restart * max(variables, _FEWEST_COUNTED) + 1):
        points = driver.ask(weighting.hold)
        run.generations += generation > 0
        costs = score(points)
        driver.tell(points, costs)
        if generation % weighting.every == weighting.every - 1 and not run.budget.exhausted:
            kept = kept_points(optimizer)
            leader = _leader([*kept, (points, costs)])
            _reweigh(literals, offsets, leader, score.weights, weighting.gain, weighting.decay)
            _rescore(kept, score, run)
        if run.budget.exhausted:
            return


def _leader(batches: list[tuple[Doubles, Doubles]]) -> Doubles:
    """The cheapest point. The last generation counts too, as an optimizer may keep none."""
    bests = [(costs[best := costs.argmin()], points[best]) for points, costs in batches]
    return np.array(min(bests, key=lambda pair: pair[0])[1], np.float64)


def _rescore(kept: list[tuple[Doubles, Doubles]], score: Score, run: Account) -> None:
    """Costs under the old weights would not compare with those of new points."""
    for points, costs in kept:
        if not run.budget.exhausted:
            paid = min(len(points), run.budget.evaluations_left)
            run.budget.evaluations += paid
            costs[:paid] = score(points[:paid])


@kernel
def _reweigh(
    literals: Indices, offsets: Indices, point: Doubles, weights: Singles, gain: float, decay: float
) -> None:
    for clause in range(len(weights)):
        violated = True
        for position in range(offsets[clause], offsets[clause + 1]):
            literal = literals[position]
            violated &= (np.float32(point[literal >> 1]) > 0) == (literal & 1)
        weights[clause] += gain * violated - decay * (weights[clause] - 1)
