"""Gases Brownian Motion Optimization as section 3 of its paper prints it. See `gbmo` for use."""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import shortfall
from contsat.runtime.arrays import Doubles

BOLTZMANN = 1.38e-23


class LiteralGBMO(Optimizer):
    """GBMO's equations as printed, for comparison only: they do not search.

    Generations alternate between Eq. 17 and Eq. 18. Only NaN is guarded against:

    - Eq. 19 is 0 / 0 when all costs are equal. All masses are 1 then.
    - Where Eq. 16's root is not a number, as below zero temperature, it adds nothing.

    The worst molecule's speed is infinite, which puts it at the upper bounds. Where the paper is
    silent, molecules start at rest, Eq. 21 defines the worst cost, and step 7 undoes no move.
    """

    name = "gbmo-literal"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(80, "molecules", low=1)
        temperature: float = parameter(1000.0, "temperature at the start", 0, 10**9)
        a: float = parameter(0.5, "nonlinearity of the circle map", 0, 100)
        b: float = parameter(0.2, "rotation of the circle map", 0, 1)

    parameters: Parameters

    def start(self) -> None:
        self.speeds = np.zeros(len(self.points))  # Eq. 16 is the same for every coordinate.
        self.temperature = self.parameters.temperature  # Step 3
        self.rotating = False

    def propose(self, progress: float) -> Doubles:
        if self.rotating:
            a, b, x = self.parameters.a, self.parameters.b, self.points
            turned: Doubles = (x + b - a / (2 * np.pi) * np.sin(2 * np.pi * x)) % 1  # Eq. 18
            return turned
        points = self.points + self.speeds[:, None]  # Eq. 17, which takes v(t) and not v(t + 1).
        masses = 1 - shortfall(self.costs)  # Eqs. 19 to 21
        with np.errstate(all="ignore"):
            gains = np.sqrt(3 * BOLTZMANN * self.temperature / masses)
        self.speeds += np.where(np.isnan(gains), 0, gains)  # Eq. 16
        return self.box.clip(points)

    def update(self, points: Doubles, costs: Doubles) -> None:
        super().update(points, costs)
        if self.rotating:
            with np.errstate(all="ignore"):
                self.temperature -= float(1 / costs.mean())  # Eq. 22
        self.rotating = not self.rotating
