"""Kinetic Gas Molecule Optimization.

Moein and Logeswaran (2014), "KGMO: A swarm optimization algorithm based on the kinetic energy of
gas molecules", sections 3 and 5.2.
"""

import math
from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import keep_better
from contsat.runtime.arrays import Doubles

HOTTEST, COLDEST = 0.95, 0.1  # Section 5.2


class KGMO(Optimizer):
    """Kinetic gas molecules: a particle swarm that is shaken and slowed as it cools.

    - Eq. 19 takes the root of a change in energy that is negative, has no direction, and vanishes
      with the physical constant. It takes the size of the change, a random sign for each
      coordinate, and a Boltzmann constant scaled to the box.
    - Eq. 11 would pass 0.1 in 44 generations, while section 5.2 cools from 0.95 to 0.1 in runs of
      150. The temperature falls exponentially between those ends over the run.
    - The velocity limit is not given. It is the width of the box.
    - Eq. 10 has one symbol for both random factors of a molecule. They are drawn separately.
    """

    name = "kgmo"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(50, "molecules", low=1)
        c1: float = parameter(1.0, "pull of the swarm's best point", 0, 100)
        c2: float = parameter(3.0, "pull of a molecule's own best point", 0, 100)
        inertia_start: float = parameter(0.85, "inertia at the start", 0, 2)
        inertia_end: float = parameter(0.2, "inertia at the end", 0, 2)
        boltzmann: float = parameter(1e-6, "Boltzmann constant, in squared box widths", 0, 1)

    parameters: Parameters

    def start(self) -> None:
        self.velocities = self.rng.uniform(-1, 1, self.points.shape) * self.box.width
        self.bests, self.best_costs = self.points.copy(), self.costs.copy()
        self.mass = 1 - self.rng.random()
        self.temperature = HOTTEST

    def propose(self, progress: float) -> Doubles:
        before = self.temperature
        self.temperature = HOTTEST * (COLDEST / HOTTEST) ** progress  # for Eq. 11
        self._steer(progress)
        points = self.points + self.velocities
        if self.temperature < before:
            points += self._kicks(before - self.temperature)  # Eq. 19
        return points

    def update(self, points: Doubles, costs: Doubles) -> None:
        keep_better(self.bests, self.best_costs, points, costs)  # Eq. 20
        super().update(points, costs)

    def _steer(self, progress: float) -> None:
        """Eq. 10."""
        first, last = self.parameters.inertia_start, self.parameters.inertia_end
        self.velocities *= self.temperature * (first + (last - first) * progress)
        leader = self.bests[self.best_costs.argmin()]
        for strength, targets in (self.parameters.c1, leader), (self.parameters.c2, self.bests):
            shares = strength * self.rng.random((len(self.points), 1))
            self.velocities += shares * (targets - self.points)
        np.clip(self.velocities, -self.box.width, self.box.width, out=self.velocities)

    def _kicks(self, drop: float) -> Doubles:
        energy = 1.5 * len(self.points) * self.parameters.boltzmann * drop  # Eq. 9
        size = math.sqrt(2 * energy / self.mass) * self.box.width  # Eq. 17
        return np.where(self.rng.random(self.points.shape) < 0.5, -size, size)
