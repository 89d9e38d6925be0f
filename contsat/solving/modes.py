"""The three modes in which an optimizer runs on a formula."""

import sys
from typing import Any

import numpy as np

from contsat.core.parameters import NoParameters
from contsat.core.run import Run
from contsat.core.trace import Sample
from contsat.optimizers.base import Optimizer
from contsat.optimizers.box import Box
from contsat.optimizers.driver import Driver
from contsat.optimizers.kept import kept_points
from contsat.relaxation.compiled.generations import Generations
from contsat.relaxation.compiled.optimizer import Compiled
from contsat.relaxation.descent.search import Polish, PolishParameters, automatic_polish, polisher
from contsat.relaxation.descent.soft.search import SoftPolishParameters, soft_polisher
from contsat.relaxation.scoring import Scorer, SoftScorer
from contsat.relaxation.weighting import Weighting, scheduled
from contsat.runtime.arrays import Doubles
from contsat.runtime.draws import BulkGenerator
from contsat.runtime.threads import ThreadPool

# However few variables there are, an optimizer gets as long as for so many.
_FEWEST_COUNTED = 10


def optimize_purely(algorithm: type[Optimizer], parameters: Any, _: NoParameters, run: Run) -> None:
    """`:pure`: alone on UniSAT, as the GBMO paper has it."""
    with ThreadPool(run.threads, run.budget) as pool:
        score = _scorer(run, pool, parameters.population)
        box = Box.cube(1, run.clauses.variables)
        _run_alone(algorithm(box, parameters, BulkGenerator(run.seed)), None, score, run)


def optimize_weighted(
    algorithm: type[Optimizer], parameters: Any, weighting: Weighting, run: Run
) -> None:
    """`:weighted`: alone on UniSAT with clause weights. It sees nothing but costs."""
    with ThreadPool(run.threads, run.budget) as pool:
        score = _scorer(run, pool, parameters.population)
        box, rng = Box.cube(weighting.wall, run.clauses.variables), BulkGenerator(run.seed)
        while not run.budget.exhausted:
            score.weights[:] = 1
            _run_alone(algorithm(box, parameters, rng), weighting, score, run)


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
        box = Box.cube(1, run.clauses.variables)
        driver = Driver(algorithm(box, parameters, BulkGenerator(run.seed)), budget)
        sweeps = min(automatic_polish(polishing, run.clauses)["first_sweeps"], polishing.sweeps)
        while polish and not budget.exhausted:
            run.generations, points = driver.outcome.generations, driver.ask_within(population)
            run.credit = None if run.generations else "descent"
            if polished := polish(points, sweeps):
                driver.tell(*polished)
            sweeps = min(2 * sweeps, polishing.sweeps)


def _scorer(run: Run, pool: ThreadPool, population: int) -> Scorer:
    return (SoftScorer if run.task == "maxsat" else Scorer)(run, pool, population)


def _run_alone(optimizer: Optimizer, weighting: Weighting | None, score: Scorer, run: Run) -> None:
    """Until the budget ends, or it is time for a restart."""
    driver, last = Driver(optimizer, run.budget), sys.maxsize
    if weighting:
        last = weighting.restart * max(score.clauses.variables, _FEWEST_COUNTED) + 1
    outcome, compiled = driver.outcome, None
    while outcome.generations < last and not run.budget.exhausted:
        if outcome.generations == 1 and isinstance(optimizer, Compiled) and _is_plain(run):
            compiled = Generations(driver, score, weighting, run)
        if not (compiled and compiled.advance(last - outcome.generations)):
            _generation(driver, weighting, score, run)


def _is_plain(run: Run) -> bool:
    return run.task != "maxsat" and not run.tracer and not run.reduced.native


def _generation(driver: Driver, weighting: Weighting | None, score: Scorer, run: Run) -> None:
    points = driver.ask(
        scheduled(weighting.held_at, driver.outcome.generations) if weighting else None
    )
    run.generations += driver.outcome.generations > 0
    costs = score(points)
    _trace(points, costs, score, run)
    driver.tell(points, costs)
    if not weighting:
        if not score.halt[0] or run.violated == 0:
            run.note_unisat_cost(driver.outcome.cost, run.budget.evaluations)
    elif driver.outcome.generations % weighting.every == 0 and not run.budget.exhausted:
        kept = kept_points(driver.optimizer)
        score.reweigh(_leader([*kept, (points, costs)]), weighting.gain, weighting.decay)
        _rescore(kept, score, run)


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
