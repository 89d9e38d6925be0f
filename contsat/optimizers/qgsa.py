"""The quantum-behaved gravitational search algorithm.

Soleimanpour Moghadam, Nezamabadi-Pour and Farsangi (2012), "A Quantum Behaved Gravitational Search
Algorithm", section 3.
"""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import Pairs, inverses, kbest, keep_better
from contsat.runtime.arrays import Doubles


class QGSA(Optimizer):
    """Quantum gravitational search: agents are redrawn around their own and others' good points.

    - Eq. 25's delta is not given. It falls linearly over the run.
    - Eq. 23 divides by zero for an agent that is in kbest. Members at distance 0 are left out,
      and an agent with none left takes its own position for their mean.
    - Eqs. 5 and 6 are for maximising. Here kbest holds the lowest costs, and shrinks as in GSA.
      `kbest=bests` takes it from the agents' best points, which is looser than the text.
    - Distances are measured in box widths, and random numbers are drawn for each coordinate.
    """

    name = "qgsa"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(50, "agents", low=1)
        delta_start: float = parameter(1.5, "contraction-expansion coefficient at the start", 0, 10)
        delta_end: float = parameter(1.0, "contraction-expansion coefficient at the end", 0, 10)
        kbest: str = parameter("agents", "what kbest is taken from", choices=("agents", "bests"))

    parameters: Parameters

    def start(self) -> None:
        self.bests, self.best_costs = self.points.copy(), self.costs.copy()

    def propose(self, progress: float) -> Doubles:
        first, last = self.parameters.delta_start, self.parameters.delta_end
        centres = self._centres(self._means(progress))
        # A Laplace draw is ln(1 / rand) with a random sign.
        steps = self.rng.laplace(0, first + (last - first) * progress, centres.shape)
        steps *= np.abs(centres - self.points)
        return centres + steps  # Eq. 25

    def update(self, points: Doubles, costs: Doubles) -> None:
        self.points, self.costs = points, costs
        keep_better(self.bests, self.best_costs, points, costs)  # Step 3

    def _means(self, progress: float) -> Doubles:
        """Mbest: for each agent, the mean of kbest weighted by nearness."""
        if self.parameters.kbest == "agents":
            means, leaders = self.points.copy(), kbest(self.costs, progress)
        else:
            leaders = kbest(self.best_costs, progress)
            means = np.vstack([self.points, self.bests[leaders]])
            leaders = np.arange(len(self.points), len(means))
        pairs = Pairs(self.box, means, leaders)
        for rows, distances in pairs.distances():  # Eq. 22
            weights = inverses(distances)
            weights *= inverses(weights.sum(axis=1, keepdims=True))
            means[rows] += pairs.pull(rows, weights) * (pairs.unit * self.box.width)  # Eq. 23
        return means[: len(self.points)]

    def _centres(self, means: Doubles) -> Doubles:
        shares = 1 - self.rng.random(means.shape)  # c1, never 0.
        shares /= shares + self.rng.random(means.shape)
        return self.bests + shares * (means - self.bests)  # Eq. 24
