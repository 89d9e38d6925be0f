"""Differential evolution, which Table 14 of the GBMO paper compares with but does not describe."""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import half_way, keep_better
from contsat.runtime.arrays import Doubles, Longs


class DE(Optimizer):
    """Differential evolution: each point competes with a trial built from three others.

    The classic DE/rand/1/bin with customary settings, as the paper names no variant and no values.
    All trials of a generation are built before any replaces its parent.

    Clipping finds a minimum on a bound exactly, but a population that is all on the bound has no
    differences left to leave it by. So every second trial goes only half way there.
    """

    name = "de"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(80, "individuals", low=4)
        weight: float = parameter(0.5, "F, the factor on the difference of two points", 0, 2)
        crossover: float = parameter(0.9, "CR, the chance that a coordinate is the mutant's", 0, 1)

    parameters: Parameters

    def propose(self, progress: float) -> Doubles:
        count, dimensions = self.points.shape
        base, plus, minus = self._donors()
        trials: Doubles = self.points[plus]
        trials -= self.points[minus]
        trials *= self.parameters.weight
        trials += self.points[base]
        inherited = self.rng.random(trials.shape) >= self.parameters.crossover
        if dimensions:  # One coordinate is always the mutant's.
            inherited[np.arange(count), self.rng.integers(dimensions, size=count)] = False
        np.copyto(trials, self.points, where=inherited)
        trials[1::2] = half_way(self.box, self.points[1::2], trials[1::2])
        return trials

    def update(self, points: Doubles, costs: Doubles) -> None:
        keep_better(self.points, self.costs, points, costs)

    def _donors(self) -> Longs:
        """Three rows of indices, which in each column differ from each other and from its own."""
        count = len(self.points)
        choices = [[count - 1], [count - 2], [count - 3]]
        places = (self.rng.random((3, count)) * choices).astype(np.int64)
        first, second, third = places
        # Each draw counts only the places still free, so it skips those taken before it.
        third += third >= second
        third += third >= first
        second += second >= first
        places += places >= np.arange(count)
        return places
