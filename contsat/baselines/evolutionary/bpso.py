"""Binary particle swarm optimization: a velocity is the log-odds that a bit is set."""

from dataclasses import dataclass

import numpy as np

from contsat.baselines.evolutionary.evaluator import Evaluator
from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.runtime.arrays import Bools, Doubles


@dataclass(frozen=True)
class BpsoParameters:
    population: int = parameter(80, "particles", low=1)
    inertia: float = parameter(1.0, "share of its velocity that a particle keeps", 0, 1)
    c1: float = parameter(2.0, "pull toward a particle's own best", 0, 100)
    c2: float = parameter(2.0, "pull toward the swarm's best", 0, 100)
    max_velocity: float = parameter(4.0, "limit on each velocity's size", 0, 100)


def bpso(parameters: BpsoParameters, run: Run) -> None:
    with Evaluator(run, parameters.population, bytes_a_gene=10) as evaluator:
        rows, best_costs = evaluator.random_population(parameters.population)
        bests, velocities = rows.copy(), np.zeros(rows.shape)
        while True:
            leader = bests[best_costs.argmin()].copy()
            for part in evaluator.batches(len(rows)):
                draws = evaluator.rng.random((3, *rows[part].shape))
                rows[part], velocities[part] = fly(
                    rows[part], velocities[part], bests[part], leader, draws, parameters
                )
                costs = evaluator.evaluate(rows[part])
                better = costs < best_costs[part]
                bests[part][better], best_costs[part][better] = rows[part][better], costs[better]


def fly(
    rows: Bools,
    velocities: Doubles,
    bests: Bools,
    leader: Bools,
    draws: Doubles,
    parameters: BpsoParameters,
) -> tuple[Bools, Doubles]:
    """The next bits and velocities, from three uniform draws a bit."""
    bits, limit = rows.view(np.int8), parameters.max_velocity
    own = parameters.c1 * draws[0] * (bests.view(np.int8) - bits)
    social = parameters.c2 * draws[1] * (leader.view(np.int8) - bits)
    velocities = np.clip(parameters.inertia * velocities + own + social, -limit, limit)
    return draws[2] < 1 / (1 + np.exp(-velocities)), velocities
