"""The three modes in which an optimizer runs on a formula."""

from typing import Any

import numpy as np

from contsat.core.parameters import NoParameters
from contsat.core.result import UniSatProgress
from contsat.core.run import Run
from contsat.core.trace import Sample
from contsat.optimizers.base import Optimizer
from contsat.optimizers.box import Box
from contsat.optimizers.driver import Driver
from contsat.optimizers.kept import kept_points
from contsat.relaxation.descent.search import Polish, PolishParameters, polisher
from contsat.relaxation.descent.soft.search import SoftPolishParameters, soft_polisher
from contsat.relaxation.scoring import Scorer, SoftScorer
from contsat.relaxation.weighting import Weighting, reweigh_at
from contsat.runtime.arrays import Doubles
from contsat.runtime.draws import BulkGenerator
from contsat.runtime.threads import ThreadPool

# However few variables there are, an optimizer gets as long as for so many.
_FEWEST_COUNTED = 10


def optimize_purely(algorithm: type[Optimizer], parameters: Any, _: NoParameters, run: Run) -> None:
    """`:pure`: alone on UniSAT, as the GBMO paper has it."""
    with ThreadPool(run.threads, run.budget) as pool:
        score = _scorer(run, pool, parameters.population)
        driver = _driver(algorithm, parameters, run)
        while not run.budget.exhausted:
            run.generations, points = driver.outcome.generations, driver.ask()
            costs = score(points)
            _trace(points, costs, score, run)
            driver.tell(points, costs)
            is_lower = driver.outcome.improved_in == driver.outcome.generations
            if is_lower and (not pool.halt[0] or run.violated == 0):
                run.unisat_history.append(UniSatProgress(*driver.outcome.history[-1][:3]))


def optimize_weighted(
    algorithm: type[Optimizer], parameters: Any, weighting: Weighting, run: Run
) -> None:
    """`:weighted`: alone on UniSAT with clause weights. It sees nothing but costs."""
    with ThreadPool(run.threads, run.budget) as pool:
        score = _scorer(run, pool, parameters.population)
        box, rng = Box.cube(weighting.wall, run.clauses.variables), BulkGenerator(run.seed)
        while not run.budget.exhausted:
            score.weights[:] = 1
            _until_restart(algorithm(box, parameters, rng), weighting, score, run)


def optimize_polished(
    algorithm: type[Optimizer], parameters: Any, polishing: PolishParameters, run: Run
) -> None:
    """`+descent`: the descent polishes every proposal."""
    population, budget = parameters.population, run.budget
    with ThreadPool(run.threads, budget) as pool:
        if isinstance(polishing, SoftPolishParameters):
            polish: Polish | None = soft_polisher(polishing, population, run, pool)
        else:
            polish = polisher(polishing, population, run, pool)
        driver = _driver(algorithm, parameters, run)
        sweeps = min(polishing.first_sweeps, polishing.sweeps)
        while polish and not budget.exhausted:
            run.generations, points = driver.outcome.generations, driver.ask_within(population)
            run.credit = None if run.generations else "descent"
            if polished := polish(points, sweeps):
                driver.tell(*polished)
            sweeps = min(2 * sweeps, polishing.sweeps)


def _scorer(run: Run, pool: ThreadPool, population: int) -> Scorer:
    return (SoftScorer if run.task == "maxsat" else Scorer)(run, pool, population)


def _driver(algorithm: type[Optimizer], parameters: Any, run: Run) -> Driver:
    box = Box.cube(1, run.clauses.variables)
    return Driver(algorithm(box, parameters, np.random.default_rng(run.seed)), run.budget)


def _until_restart(optimizer: Optimizer, weighting: Weighting, score: Scorer, run: Run) -> None:
    driver, (variables, literals, offsets) = Driver(optimizer, run.budget), score.clauses
    for generation in range(weighting.restart * max(variables, _FEWEST_COUNTED) + 1):
        points = driver.ask(weighting.hold)
        run.generations += generation > 0
        costs = score(points)
        _trace(points, costs, score, run)
        driver.tell(points, costs)
        if generation % weighting.every == weighting.every - 1 and not run.budget.exhausted:
            kept = kept_points(optimizer)
            leader = _leader([*kept, (points, costs)])
            reweigh_at(literals, offsets, leader, score.weights, weighting.gain, weighting.decay)
            _rescore(kept, score, run)
        if run.budget.exhausted:
            return


def _trace(points: Doubles, costs: Doubles, score: Scorer, run: Run) -> None:
    """Points have no lasting identity here, so it is each generation's cheapest, or its model."""
    if run.tracer:
        best = points[costs.argmin() if run.violated else score.leader]
        sample = Sample(best[np.newaxis], score.weights[np.newaxis])
        run.tracer.add(run.reduced.hard, min(run.generations, 1), sample)


def _leader(batches: list[tuple[Doubles, Doubles]]) -> Doubles:
    """The cheapest point. The last generation counts too, as an optimizer may keep none."""
    bests = [(costs[best := costs.argmin()], points[best]) for points, costs in batches]
    return np.array(min(bests, key=lambda pair: pair[0])[1], np.float64)


def _rescore(kept: list[tuple[Doubles, Doubles]], score: Scorer, run: Run) -> None:
    """Costs under the old weights would not compare with those of new points."""
    for points, costs in kept:
        if not run.budget.exhausted:
            paid = min(len(points), run.budget.evaluations_left)
            run.budget.evaluations += paid
            costs[:paid] = score(points[:paid])
