"""The gravitational search algorithm of Rashedi, Nezamabadi-pour and Saryazdi.

As restated by Ali (2015), "A Hybrid Gravitational Search with Lévy Flight for Global Numerical
Optimization", section 3, whose equation numbers these are.
"""

import math
from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import Pairs, half_way, inverses, kbest, shortfall
from contsat.runtime.arrays import Doubles


class GSA(Optimizer):
    """Gravitational search: agents attract each other, and the better ones are heavier.

    - Eq. 9 repeats Eq. 8. The new position is the old one plus the velocity.
    - G is a length, so G0 = 100 presumes a size of box. It is measured in box widths here, as
      are distances, and equals the paper's on a box 50 wide.
    - Eq. 10's epsilon is not given. Agents that coincide exert no force on each other.
    - Eq. 12 is 0 / 0 when all costs are equal. All masses are equal then.
    - Agents start at rest. Eq. 11's random factor is drawn for each pair of agents, and Eq. 8's
      for each coordinate: with one for each agent, the search stalls even on a sphere.
    - No force leads off a bound to which all agents were clipped. Every tenth goes only half way.
    """

    name = "gsa"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(50, "agents", low=1)
        gravity: float = parameter(2.0, "G at the start, in box widths", 0, 1000)
        alpha: float = parameter(20.0, "G falls by a factor of exp(alpha) over the run", 0, 1000)
        walls: str = parameter("midpoint", "what happens at a bound", choices=("midpoint", "clip"))

    parameters: Parameters

    def start(self) -> None:
        self.velocities = np.zeros_like(self.points)  # In box widths.

    def propose(self, progress: float) -> Doubles:
        self.velocities *= self.rng.random(self.points.shape)  # Eq. 8
        self._accelerate(progress)
        points = self.points + self.velocities * self.box.width  # Eq. 9
        if self.parameters.walls == "midpoint":
            points[::10] = half_way(self.box, self.points[::10], points[::10])
        return points

    def _accelerate(self, progress: float) -> None:
        gravity = self.parameters.gravity * math.exp(-self.parameters.alpha * progress)  # Eq. 3
        masses = 1 - shortfall(self.costs)  # Eq. 12
        masses /= masses.sum()  # Eq. 13
        heaviest = kbest(self.costs, progress)
        pairs = Pairs(self.box, self.points, heaviest)
        for rows, distances in pairs.distances():
            # Eq. 14 divides by the agent's own mass, so Eq. 10 leaves it out.
            weights = gravity * masses[heaviest] * inverses(distances)
            weights *= self.rng.random(weights.shape)  # Eq. 11
            self.velocities[rows] += pairs.pull(rows, weights)  # Eq. 8
