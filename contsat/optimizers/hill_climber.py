"""The second control: the simplest search that learns anything."""

from dataclasses import dataclass

import numpy as np

from contsat.core.parameters import parameter
from contsat.optimizers.base import Optimizer
from contsat.optimizers.population import keep_better
from contsat.runtime.arrays import Doubles


class HillClimber(Optimizer):
    """A (1+1) search, which changes one coordinate and keeps what is no worse: a control.

    A `flip` takes the coordinate to the farther of its bounds, which is the move for a formula.
    """

    name = "hill-climber"

    @dataclass(frozen=True)
    class Parameters:
        population: int = parameter(1, "climbers, which know nothing of each other", low=1)
        step: str = parameter("normal", "how a coordinate changes", choices=("normal", "flip"))
        sigma: float = parameter(0.1, "standard deviation of a normal step, in box widths", 0, 10)

    parameters: Parameters

    def propose(self, progress: float) -> Doubles:
        box, climbers = self.box, np.arange(len(self.points))
        columns = (self.rng.random(len(climbers)) * box.dimensions).astype(np.int64)
        points, old = np.asarray(self.points[climbers]), self.points[climbers, columns]
        low, width = box.lower[columns], box.width[columns]
        if self.parameters.step == "flip":
            points[climbers, columns] = low + width * (old < low + width / 2)
        else:
            steps = self.parameters.sigma * width * self.rng.standard_normal(len(climbers))
            points[climbers, columns] = old + steps
        return points

    def update(self, points: Doubles, costs: Doubles) -> None:
        keep_better(self.points, self.costs, points, costs)
