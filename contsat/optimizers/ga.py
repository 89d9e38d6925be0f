"""A real-coded genetic algorithm, as in section 6.2 and Table 8 of the GBMO paper."""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import by_chance, half_way, roulette, shortfall
from contsat.runtime.arrays import Doubles


class GA(Optimizer):
    """Genetic algorithm: roulette-wheel selection, crossover and Gaussian mutation.

    The paper names the operators and gives two rates. The rest is chosen here:

    - A share of the wheel is proportional to the distance from the generation's worst cost.
    - Crossover puts the child on the line through its parents, between or beyond them.
    - The mutation rate applies to each coordinate, with a spread scaled to the box.
    - If every child is worse than the best parent, that parent replaces the worst child.
    - Crossover cannot leave a bound to which all were clipped. Every second goes only half way.
    """

    name = "ga"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(80, "individuals", low=1)
        crossover: float = parameter(0.4, "chance that a child has two parents", 0, 1)
        blend: float = parameter(
            1.0, "reach beyond either parent, in distances between them", 0, 10
        )
        mutation: float = parameter(0.01, "chance that a coordinate mutates", 0, 1)
        sigma: float = parameter(0.1, "standard deviation of a mutation, in box widths", 0, 10)
        walls: str = parameter("midpoint", "what happens at a bound", choices=("midpoint", "clip"))

    parameters: Parameters

    def propose(self, progress: float) -> Doubles:
        fitness = 1 - shortfall(self.costs)
        parents = roulette(self.rng, fitness, len(fitness))
        children = np.asarray(self.points[parents])
        (crossed,) = (self.rng.random(len(parents)) < self.parameters.crossover).nonzero()
        mates = self.points[roulette(self.rng, fitness, len(crossed))]
        blend, own = self.parameters.blend, children[crossed]
        shares = self.rng.uniform(-blend, 1 + blend, len(crossed))
        children[crossed] = own + shares[:, None] * (mates - own)
        rows, columns = by_chance(self.rng, children.shape, self.parameters.mutation)
        spreads = self.parameters.sigma * self.box.width[columns]
        children[rows, columns] += spreads * self.rng.standard_normal(len(rows))
        if self.parameters.walls == "midpoint":
            odd = np.arange(1, len(parents), 2)
            children[odd] = half_way(self.box, self.points[parents[odd]], children[odd])
        return children

    def update(self, points: Doubles, costs: Doubles) -> None:
        elite, worst = self.costs.argmin(), costs.argmax()
        if self.costs[elite] < costs[costs.argmin()]:
            points[worst], costs[worst] = self.points[elite], self.costs[elite]
        self.points, self.costs = points, costs
