"""What every optimizer has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.box import Box
from contsat.runtime.arrays import Bools, Doubles

POPULATION_COPIES = 10
"""An optimizer's state and temporaries, at most, in arrays the size of its population."""


class Optimizer(ABC):
    """Proposes points with `ask` and learns their costs with `tell`.

    An algorithm writes `propose`, and `start` and `update` if it keeps more than the last
    generation. The first line of its docstring is its summary in listings. It draws only from
    `self.rng`, and leaves bounds and NaN to the driver; costs may still be infinite.
    """

    name: ClassVar[str]

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(80, "points in a generation", low=1)

    points: Doubles
    """The population, one point a row. Set before `start`."""
    costs: Doubles

    def __init__(self, box: Box, parameters: Any, rng: np.random.Generator) -> None:
        self.box = box
        self.parameters = parameters
        self.rng = rng
        self._started = False

    def ask(self, progress: float) -> Doubles:
        """The next points to evaluate. `progress` runs from 0 to 1 and drives schedules."""
        if not self._started:
            return self.box.sample(self.rng, self.parameters.population)
        return self.propose(progress)

    def tell(self, points: Doubles, costs: Doubles) -> None:
        """Learn from the last batch, row for row. Its points may have been moved since `ask`."""
        # Copied, so that an algorithm may keep and change what it is told.
        points = np.array(points, dtype=np.float64, order="C")
        costs = np.array(costs, dtype=np.float64)
        if self._started:
            self.update(points, costs)
        else:
            self.points, self.costs, self._started = points, costs, True
            self.start()

    def kept_costs(self) -> list[Doubles]:
        """Costs of earlier points, which constraints update: the arrays named `...costs`."""
        named = [value for name, value in vars(self).items() if name.endswith("costs")]
        return list({id(each): each for each in named if isinstance(each, np.ndarray)}.values())

    def start(self) -> None:  # noqa: B027 (optional hook)
        """Set up state, once the random first generation is in `points` and `costs`."""

    @abstractmethod
    def propose(self, progress: float) -> Doubles:
        """From one to `population` new points, in or out of the box."""

    def update(self, points: Doubles, costs: Doubles) -> None:
        """Take in the evaluated proposals. Unless overridden, they become the population."""
        self.points, self.costs = points, costs


def starting_at(algorithm: type[Optimizer], x0: Doubles, known: Bools) -> type[Optimizer]:
    """The algorithm with the `known` coordinates of `x0` in the very first point that it proposes.

    A later instance, as after a restart, begins at random.
    """
    is_first = True

    def ask(self: Optimizer, progress: float) -> Doubles:
        nonlocal is_first
        points = algorithm.ask(self, progress)
        if is_first and np.shape(points)[1:] == x0.shape:
            points = np.array(points, np.float64)
            points[:1, known] = x0[known]
        is_first = False
        return points

    return type(algorithm.__name__, (algorithm,), {"ask": ask})
