"""Hybrid Gravitational Search with Lévy Flight.

Ali (2015), "A Hybrid Gravitational Search with Lévy Flight for Global Numerical Optimization",
section 4.
"""

import math
from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.gsa import GSA
from contsat.optimizers.population import Pairs
from contsat.runtime.arrays import Doubles, Longs


class HGSLF(GSA):
    """Gravitational search in which one of two agents that meet takes a Lévy flight.

    The departures of `GSA` hold here too, and:

    - The threshold is measured in box widths, and equals the paper's on a box 50 wide.
    - Eq. 15's distribution and step size are not given. Each coordinate is drawn by Mantegna's
      method, scaled to the box, and held to one width.
    - Algorithm 2 lets any agent fly, while the text spares pairs that hold the best. The text is
      followed, with the best agent of the last generation. An agent flies once a generation.
    """

    name = "hgslf"

    @dataclass(frozen=True)
    class Parameters(GSA.Parameters):
        threshold: float = parameter(2e-5, "distance at which agents meet, in box widths", 0, 1000)
        flight: float = parameter(0.01, "scale of a flight, in box widths", 0, 10)
        exponent: float = parameter(1.5, "Lévy exponent; lower gives more long flights", 0.3, 1.99)

    parameters: Parameters

    def propose(self, progress: float) -> Doubles:
        points = self.box.clip(super().propose(progress))
        flying = self._crowded(points)
        points[flying] += self._flights(len(flying)) * self.box.width  # Eq. 15
        return points

    def _crowded(self, points: Doubles) -> Longs:
        """The first agent of each close pair (Algorithm 2, lines 18 and 19)."""
        best, agents = self.costs.argmin(), np.arange(len(points))
        order = np.roll(agents, -best)  # Distances are sharpest around the first target.
        pairs = Pairs(self.box, points, order)
        crowded = np.zeros(len(points), dtype=bool)
        for rows, distances in pairs.distances():
            close = distances * pairs.unit < self.parameters.threshold
            crowded[rows] = (close & (agents[rows, None] < order) & (order != best)).any(axis=1)
        crowded[best] = False
        return np.flatnonzero(crowded)

    def _flights(self, count: int) -> Doubles:
        """Mantegna's u / |v|^(1 / beta), for normal u and v."""
        beta, shape = self.parameters.exponent, (count, self.box.dimensions)
        above = math.gamma(1 + beta) * math.sin(math.pi * beta / 2)
        below = math.gamma((1 + beta) / 2) * beta * 2 ** ((beta - 1) / 2)
        steps = self.rng.standard_normal(shape)
        steps *= self.parameters.flight * (above / below) ** (1 / beta)
        steps /= np.abs(self.rng.standard_normal(shape)) ** (1 / beta)
        return np.clip(steps, -1, 1, out=steps)
