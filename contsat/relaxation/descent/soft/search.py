"""The descent as a search for a cheap solution: alone, or from an optimizer's points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Reduced, Simplified
from contsat.formulas.partial import corner
from contsat.relaxation.descent.search import (
    DescentParameters,
    Polish,
    PolishParameters,
    default_population,
    new_descent,
)
from contsat.relaxation.descent.soft.batch import UNSCORED
from contsat.relaxation.descent.soft.configurations import Sampler
from contsat.relaxation.descent.soft.islands import IslandModel, representations
from contsat.relaxation.scoring import offer_fallback, require_room_for
from contsat.runtime.arrays import Doubles
from contsat.runtime.memory import SMALLER_POPULATION, require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES
from contsat.simd.lowering import ROW_BYTES
from contsat.simplification.soft import harden

# The search is laid out anew once this share of the soft clauses can be made hard.
_WORTH_HARDENING = 0.2
# The share of a generation whose configurations are handed down.
_ELITE = 0.1


@dataclass(frozen=True)
class SoftPolishParameters(PolishParameters):
    sweeps: int = parameter(128, "sweeps of the descent on each proposed point", low=1)
    first_sweeps: int = parameter(4, "sweeps in the first generation; they then double", low=1)
    heat: float | None = parameter(None, "temperature at which each descent starts", 0, 100)


def descend_until_hardened(
    parameters: DescentParameters, run: Run, pool: ThreadPool
) -> Reduced | None:
    """Search until the run ends, or a formula with more hard clauses is worth a new start."""
    budget, reduced = run.budget, run.reduced
    hard, soft, weights, constant = reduced[:4]
    population = parameters.population or default_population(
        _batch_bytes(reduced), run.threads, budget
    )
    population = min(population, budget.evaluations_left)
    sizes = _batch_sizes(reduced, population)
    islands = IslandModel(reduced, parameters.fixed(), sizes, run.seed, pool)
    offer_fallback(run)
    incumbent, place = islands.incumbent, int((1 - _WORTH_HARDENING) * soft.size)
    heavy = int(np.partition(weights, place)[place]) if soft.size and run.simplifying else 0
    if run.start is not None:
        repaired = run.incumbent
        incumbent.take_from(repaired.values if repaired and repaired.reduced else run.start.values)
    run.credit = "descent"
    turns = _turns_without_costs(replace(parameters, population=population), run, pool)
    while budget.allows(population):
        if (cost := run.cost) is not None:
            own = cost // reduced.unit - constant
            if own < heavy:
                return harden(reduced, cost)
            if (0, own) < incumbent.score:
                incumbent.take_from(hard.reduce(run.best_values()))
        budget.evaluations += islands.advance(budget.evaluations_left // population)
        if not incumbent.violated:
            run.offer(incumbent.values, 0, cost=incumbent.cost)
        elif reduced.native and run.cost is None:
            next(turns, None)
    return None


def _turns_without_costs(
    parameters: DescentParameters, run: Run, pool: ThreadPool
) -> Iterator[None]:
    """The descent of `solve` meets hard rows sooner. It gets as many evaluations as the rest."""
    budget, hard = run.budget, Reduced.of(Simplified(run.clauses), run.reduced.native)
    # Under this task, its model does not stop the budget.
    part, own = Run(run.instance, budget, run.seed, run.threads, "models", reduced=hard), 0
    if descent := new_descent(parameters, part, pool):
        for turn in count():
            sweeps = max(1, (budget.evaluations - 2 * own) // descent.population)
            own += sweeps * descent.population
            for _ in descent.more_rounds(sweeps) if turn else descent.rounds(sweeps):
                pass
            if not part.violated:
                break
            yield
        run.offer(part.best_values(), 0)


def soft_polisher(
    parameters: SoftPolishParameters, population: int, run: Run, pool: ThreadPool
) -> Polish:
    """Each point goes to the best corner that it reaches. There is no crossover."""
    budget, reduced = run.budget, run.reduced
    sizes = _batch_sizes(reduced, population)
    require_room_for(population, run.clauses.variables, run.threads)
    offer_fallback(run)
    new_batch, ranges, work = representations(reduced, parameters.fixed(), pool)[0]()
    batches = [new_batch(size, [run.seed, 4, index]) for index, size in enumerate(sizes)]
    weights = reduced.weights.astype(np.float64)
    sampler, penalty = Sampler(ranges, weights, [run.seed, 4]), weights.sum() + 1

    def polish(points: Doubles, sweeps: int) -> tuple[Doubles, Doubles] | None:
        # The first sweep is paid for by the proposal.
        sweeps = 1 + min(sweeps - 1, budget.evaluations_left // len(points))
        budget.evaluations += (sweeps - 1) * len(points)
        configs = [sampler.draw_polish(sweeps, parameters.heat) for _ in points]
        values, scores = points > 0, [UNSCORED] * len(points)

        def advance(first: int) -> None:
            batch, part = batches[first // LANES], slice(first, first + LANES)
            batch.place(points[part])
            batch.restart(dict(enumerate(configs[part])), np.empty(0, np.bool_))
            batch.sweep(sweeps, None, pool.halt)
            for score, lane, falsities in batch.candidates():
                if score < scores[first + lane]:
                    values[first + lane], scores[first + lane] = falsities & 1 << lane == 0, score

        pool.run(advance, range(0, len(points), LANES), sweeps * work)
        ranking = sorted(range(len(points)), key=scores.__getitem__)
        for index in ranking[: 1 + int(_ELITE * len(points))]:
            sampler.reward(configs[index])
        violated, cost = scores[ranking[0]]
        if not violated:
            run.offer(values[ranking[0]], 0, cost=cost)
        costs = np.array([penalty * violated + cost for violated, cost in scores])
        return None if budget.exhausted else (corner(values), costs)

    return polish


def _batch_bytes(reduced: Reduced) -> int:
    """At most, since groups make terms of many clauses."""
    hard, soft = reduced.hard.clauses, reduced.soft
    terms = hard.size + soft.size + sum(np.count_nonzero(each.lengths > 3) for each in (hard, soft))
    if native := reduced.native:
        terms = 2 * (terms + native.rows.terms.size + native.xors.size)
    return int(ROW_BYTES * (5 * hard.variables + 1.1 * terms)) + 4000


def _batch_sizes(reduced: Reduced, population: int) -> list[int]:
    require_memory(_batch_bytes(reduced) * math.ceil(population / LANES), SMALLER_POPULATION)
    return [min(LANES, population - first) for first in range(0, population, LANES)]
