"""Optimizers whose `propose` and `update` run compiled, on a cube and with finite costs."""

from functools import cache
from typing import Any, ClassVar

import numpy as np

from contsat.optimizers.base import Optimizer
from contsat.optimizers.ga import GA
from contsat.optimizers.gbmo import GBMO
from contsat.optimizers.hill_climber import HillClimber
from contsat.optimizers.ica import ICA
from contsat.optimizers.pso import PSO
from contsat.optimizers.random_search import RandomSearch
from contsat.relaxation.compiled.mirror import Mirror, padded_rows
from contsat.relaxation.compiled.rows import table
from contsat.relaxation.compiled.stand_ins import Cube, Draws
from contsat.runtime.arrays import Doubles, Singles
from contsat.runtime.jit import allocating_kernel

COMPILED: tuple[type[Optimizer], ...] = (GBMO, PSO, ICA, GA, RandomSearch, HillClimber)
"""A subclass of one of these may hold any Python, and so is not among them."""

# Compiled selection compares all pairs, and beyond this many points NumPy's sorting is faster.
LARGEST_POPULATION = 2048


class Compiled(Optimizer):
    """It starts in NumPy. From then on its numbers are in `mirror`, which shares its arrays."""

    statement: ClassVar[type[Optimizer]]

    def start(self) -> None:
        super().start()
        self._proposals = padded_rows(*self.points.shape)
        self._mirror = Mirror(self, self.statement, box=Cube(self.box), rng=Draws(self.rng))

    def propose(self, progress: float) -> Doubles:
        count = propose(self._mirror, float(progress), self._proposals)
        return self._proposals[:count, : self.box.dimensions].astype(np.float64)

    def update(self, points: Doubles, costs: Doubles) -> None:
        self._proposals[: len(points), : self.box.dimensions] = points
        update(self._mirror, self._proposals[: len(points)], costs)


def compiled(algorithm: type[Optimizer], parameters: Any, variables: int) -> type[Optimizer]:
    """The algorithm in compiled form, if it has one that suits."""
    suits = algorithm in COMPILED and variables > 0 and parameters.population <= LARGEST_POPULATION
    return _compiled_class(algorithm) if suits else algorithm


@cache
def _compiled_class(algorithm: type[Optimizer]) -> type[Optimizer]:
    return type(algorithm.__name__, (Compiled, algorithm), {"statement": algorithm})


@allocating_kernel
def propose(optimizer: Any, progress: float, proposals: Singles) -> int:
    """Fill the first rows with points of the box, and return how many."""
    points = optimizer.box.clip(optimizer.propose(progress))
    table(proposals[: len(points)], optimizer.box.dimensions)[...] = points
    return len(points)


@allocating_kernel
def update(optimizer: Any, points: Singles, costs: Doubles) -> None:
    optimizer.update(table(points, optimizer.box.dimensions), costs)
