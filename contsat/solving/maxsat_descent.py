"""The descent as a search for a cheap solution, alone or beside RC2."""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.relaxation.descent.search import default_population
from contsat.relaxation.descent.soft.islands import IslandModel
from contsat.runtime.threads import ThreadPool
from contsat.simplification.soft import Reduced, harden
from contsat.solving.maxsat_exact import rc2_beside
from contsat.solving.maxsat_preparation import (
    batch_bytes,
    batch_sizes,
    offer,
    offer_fallback,
    prepare,
)
from contsat.solving.maxsat_run import MaxSatRun

# The search is laid out anew once this share of the soft clauses can be made hard.
_WORTH_HARDENING = 0.2


@dataclass(frozen=True)
class DescentParameters:
    population: int | None = parameter(None, "points that descend side by side", low=1)


def descend(parameters: DescentParameters, run: MaxSatRun) -> None:
    with ThreadPool(run.threads, run.budget) as pool:
        reduced = prepare(run, run.simplifying)
        while reduced and (hardened := _search(reduced, parameters.population, run, pool)):
            reduced = prepare(run, run.simplifying, hardened)


def hybrid(parameters: DescentParameters, run: MaxSatRun) -> None:
    """The descent takes up whatever RC2 finds, and RC2's bounds can prove its solution optimal."""
    run.threads = max(1, run.threads - 1)
    with rc2_beside(run, is_needed=False) as wait:
        descend(parameters, run)
        # The descent may have run out of evaluations, which do not bind RC2.
        wait()


def _search(
    reduced: Reduced, population: int | None, run: MaxSatRun, pool: ThreadPool
) -> Reduced | None:
    """Until the run ends, or a formula with more hard clauses is worth a new start."""
    budget, (hard, soft, weights, constant) = run.budget, reduced
    population = population or default_population(batch_bytes(reduced), run.threads, budget)
    population = min(population, budget.evaluations_left)
    workers = IslandModel(reduced, batch_sizes(reduced, population), run.seed, pool)
    offer_fallback(run, reduced)
    incumbent, place = workers.incumbent, int((1 - _WORTH_HARDENING) * soft.size)
    heavy = int(np.partition(weights, place)[place]) if soft.size and run.simplifying else 0
    while budget.seconds_left > 0 and budget.evaluations_left >= population:
        if best := run.best:
            if best.cost - constant < heavy:
                return harden(reduced, best.cost)
            if (0, best.cost - constant) < incumbent.score:
                incumbent.take_from(hard.reduce(best.values))
        budget.evaluations += workers.advance(budget.evaluations_left // population)
        if not incumbent.violated:
            offer(run, reduced, incumbent.values, incumbent.cost, "descent")
    return None
