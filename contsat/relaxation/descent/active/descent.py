"""Single points in search of a model."""

import math
from collections.abc import Iterator

import numpy as np

from contsat.core.run import Run
from contsat.relaxation.blocks import SWEEPS, Blocks
from contsat.relaxation.descent.active.point import Point, new_point
from contsat.relaxation.descent.active.sweep import sweep_until
from contsat.relaxation.descent.constants import ActiveConstants
from contsat.relaxation.descent.terms import Terms
from contsat.runtime.arrays import (
    Longs,
    Singles,
)
from contsat.runtime.threads import ThreadPool

# The first turn starts with so many, which tell how much work a sweep is.
_FIRST_SWEEPS = 64
# The most work between two looks at the clock.
_ROUND = 10_000_000


class ActiveSetDescent(Blocks):
    """Each point is a block of its own."""

    def __init__(
        self, terms: Terms, constants: ActiveConstants, points: int, run: Run, pool: ThreadPool
    ) -> None:
        super().__init__(run, pool)
        self._terms, self._constants, self.work = terms, constants, 10_000 + terms.variables
        self.blocks: list[Point] = [
            new_point(terms, terms.variables, [run.seed, 5, index]) for index in range(points)
        ]

    def rounds_for(self, work: int) -> Iterator[None]:
        """Go on until the first point has done about so much more work."""
        first, budget = self.blocks[0], self._run.budget
        end = first.work[0] + work
        if not first.record[SWEEPS]:
            yield from self.rounds(_FIRST_SWEEPS)
        while first.work[0] < end and budget.allows(self.population):
            pace = first.record[SWEEPS] / first.work[0]
            yield from self.more_rounds(math.ceil(pace * (end - first.work[0])))

    def _advance(self, index: int, goal: Longs, end: int) -> None:
        sweep_until(self._terms, self._constants, self.blocks[index], goal, _ROUND, self._pool.halt)

    def _state(self, index: int, count: int) -> tuple[Singles, Singles]:
        point = self.blocks[index]
        return 1 - 2 * point.falsity[np.newaxis, : len(point.best)], point.weight[np.newaxis].copy()
