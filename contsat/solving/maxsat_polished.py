"""An optimizer on MaxSAT whose every proposal the descent polishes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.box import Box
from contsat.optimizers.driver import Driver
from contsat.relaxation.descent.soft.batch import UNSCORED, Score
from contsat.relaxation.descent.soft.configurations import Sampler
from contsat.relaxation.descent.soft.representations import Representation, representations
from contsat.relaxation.scoring import require_room_for
from contsat.runtime.arrays import Bools, Doubles
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES
from contsat.solving.maxsat_preparation import batch_sizes, offer, offer_fallback, prepare
from contsat.solving.maxsat_run import MaxSatRun

_FIRST_SWEEPS = 4
# The share of a generation whose configs are handed down.
_ELITE = 0.1


@dataclass(frozen=True)
class PolishParameters:
    sweeps: int = parameter(128, "sweeps of the descent on each proposed point", low=1)
    heat: float | None = parameter(None, "temperature from which each polishing cools", 0, 100)


def optimize_polished(
    algorithm: type[Optimizer], parameters: Any, polish: PolishParameters, run: MaxSatRun
) -> None:
    """Which points survive, and what they share, is the optimizer's business."""
    budget = run.budget
    with ThreadPool(run.threads, budget) as pool:
        reduced = prepare(run, run.simplifying)
        if reduced is None:
            return
        variables, sizes = reduced.soft.variables, batch_sizes(reduced, parameters.population)
        require_room_for(parameters.population, variables, run.threads)
        offer_fallback(run, reduced)
        representation, soft_weights = (
            representations(reduced, pool)[0](),
            reduced.weights.astype(np.float64),
        )
        sampler = Sampler(representation.ranges, soft_weights, [run.seed, 4])
        polisher = _Polisher(representation, sampler, sizes, polish.heat, run.seed, pool)
        optimizer = algorithm(Box.cube(1, variables), parameters, np.random.default_rng(run.seed))
        driver, sweeps = Driver(optimizer, budget), min(_FIRST_SWEEPS, polish.sweeps)
        penalty = soft_weights.sum() + 1
        while not budget.exhausted and not pool.halt[0]:
            run.generations, points = (
                driver.outcome.generations,
                driver.ask_within(parameters.population),
            )
            # The first sweep is paid for by the proposal.
            paid = min(sweeps - 1, budget.evaluations_left // len(points))
            budget.evaluations += paid * len(points)
            values, scores = polisher(points, paid + 1)
            violated, cost = best = min(scores)
            if not violated:
                finder = None if run.generations else "descent"
                offer(run, reduced, values[scores.index(best)], cost, finder)
            costs = np.array([penalty * violated + cost for violated, cost in scores])
            if not budget.exhausted:
                driver.tell(np.where(values, 1.0, -1.0), costs)
            sweeps = min(2 * sweeps, polish.sweeps)


class _Polisher:
    def __init__(
        self,
        representation: Representation,
        sampler: Sampler,
        sizes: list[int],
        temperature: float | None,
        seed: int,
        pool: ThreadPool,
    ) -> None:
        self._work, self._sampler, self._temperature, self._pool = (
            representation.work,
            sampler,
            temperature,
            pool,
        )
        self._batches = [
            representation.new_batch(size, [seed, 4, index]) for index, size in enumerate(sizes)
        ]

    def __call__(self, points: Doubles, sweeps: int) -> tuple[Bools, list[Score]]:
        """The best rounded point that each reaches, and its score."""
        configs = [self._sampler.draw_polish(sweeps, self._temperature) for _ in points]
        values, scores = points > 0, [UNSCORED] * len(points)

        def polish(first: int) -> None:
            batch, part = self._batches[first // LANES], slice(first, first + LANES)
            batch.place(points[part])
            batch.restart(dict(enumerate(configs[part])), np.empty(0, np.bool_))
            batch.sweep(sweeps, None, self._pool.halt)
            for score, lane, falsities in batch.candidates():
                if score < scores[first + lane]:
                    values[first + lane], scores[first + lane] = falsities & 1 << lane == 0, score

        self._pool.run(polish, range(0, len(points), LANES), sweeps * self._work)
        ranking = sorted(range(len(points)), key=scores.__getitem__)
        for index in ranking[: 1 + int(_ELITE * len(points))]:
            self._sampler.reward(configs[index])
        return values, scores
