"""Particle swarm optimization, as in section 4.1 and Table 8 of the GBMO paper."""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import keep_better
from contsat.runtime.arrays import Doubles

REBOUND = -0.5


class PSO(Optimizer):
    """Particle swarm: each particle is drawn to its own best point and to the swarm's.

    Where the paper is silent or of two minds:

    - Section 6.2 lowers the inertia linearly, Table 8 along a Sugeno curve that is not printed.
      Both are here, between the same ends; the curve is Sugeno's complement (1 - t) / (1 + s t).
    - Particles start at rest, and no velocity exceeds the width of the box.
    - A particle that hits a wall rebounds at half its speed, or the swarm would stick there.
    - Eq. 24's random factors are drawn anew for every coordinate.
    """

    name = "pso"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(80, "particles", low=1)
        c1: float = parameter(1.5, "pull of a particle's own best point", 0, 100)
        c2: float = parameter(1.5, "pull of the swarm's best point", 0, 100)
        inertia: str = parameter("sugeno", "how the inertia falls", choices=("linear", "sugeno"))
        inertia_start: float = parameter(0.9, "inertia at the start", 0, 2)
        inertia_end: float = parameter(0.2, "inertia at the end", 0, 2)
        s: float = parameter(-0.5, "bend of the Sugeno curve; below 0 it falls late", -0.99, 100)

    parameters: Parameters

    def start(self) -> None:
        self.velocities = np.zeros_like(self.points)
        # One number where it serves, since NumPy clips to that three times as fast.
        self.top_speed = self.box.width[0] if self.box.is_cube else self.box.width
        self.bests, self.best_costs = self.points.copy(), self.costs.copy()

    def propose(self, progress: float) -> Doubles:
        velocities, leader = self.velocities, self.bests[self.best_costs.argmin()]
        pulled = (  # Eq. 24
            self._inertia(progress) * velocities
            + self.parameters.c1 * self.rng.random(velocities.shape) * (self.bests - self.points)
            + self.parameters.c2 * self.rng.random(velocities.shape) * (leader - self.points)
        )
        velocities[...] = np.clip(pulled, -self.top_speed, self.top_speed)
        # An array, so that compiled code works it out before the rebound.
        points = np.asarray(self.points + velocities)  # Eq. 23
        velocities[...] = np.where(
            points != self.box.clip(points), REBOUND * velocities, velocities
        )
        return points

    def update(self, points: Doubles, costs: Doubles) -> None:
        self.points, self.costs = points, costs
        keep_better(self.bests, self.best_costs, points, costs)

    def _inertia(self, progress: float) -> float:
        s = self.parameters.s if self.parameters.inertia == "sugeno" else 0
        first, last = self.parameters.inertia_start, self.parameters.inertia_end
        return last + (first - last) * (1 - progress) / (1 + s * progress)
