"""Coordinate descent on UniSAT with clause weights that grow while a clause is violated."""

import math

import numpy as np

from contsat.core.run import Run
from contsat.relaxation.blocks import FEWEST, POINTS, STALE, SWEEPS, Blocks
from contsat.relaxation.descent.block import Block, new_block, place, recentre
from contsat.relaxation.descent.constants import Strategy
from contsat.relaxation.descent.sweep import sweep_until
from contsat.relaxation.descent.terms import Terms
from contsat.runtime.arrays import Doubles, Longs, Singles, unsigned
from contsat.runtime.jit import kernel
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES, ONE, FixedTable


class Descent(Blocks):
    """Points in blocks, with weights and momentum that last from call to call."""

    def __init__(
        self, terms: Terms, strategy: Strategy, population: int, run: Run, pool: ThreadPool
    ) -> None:
        super().__init__(run, pool)
        self._terms, self._mix = terms, strategy.mix
        self.work = terms.work
        seeds = np.random.PCG64([run.seed, 1]).random_raw((math.ceil(population / LANES), LANES))
        self._all_blocks = [new_block(terms, strategy.mix, row) for row in self._in_time(seeds)]
        self._cullers = [Culler(block, terms) for block in self._all_blocks if strategy.culling]
        self._use(population)

    @property
    def has_simplices(self) -> bool:
        return len(self._terms.simplices.corners) > 0

    def place(self, points: Doubles) -> None:
        """Continue from `[points, variables]` in the box [-1, 1]."""
        self._use(len(points))
        for index, block in enumerate(self.blocks):
            place(block, points[index * LANES : (index + 1) * LANES])

    def start_from(self, point: Doubles) -> None:
        """Put every point there, and reset the weights."""
        falsity = ((1 - point) * (ONE / 2)).astype(np.uint16)[:, np.newaxis]
        for block in self.blocks:
            recentre(block, self._terms)
            block.falsity[0::2] = block.past[:] = falsity
            np.invert(block.past, out=block.falsity[1::2])
            block.record[STALE] = True
        self._cullers = [Culler(block, self._terms) for block in self.blocks if self._cullers]

    def points(self) -> Doubles:
        falsity = np.vstack([block.falsity[0::2].T for block in self.blocks])[: self.population]
        return _coordinates(falsity)

    def _use(self, points: int) -> None:
        self.blocks: list[Block] = self._all_blocks[: math.ceil(points / LANES)]
        for index, block in enumerate(self.blocks):
            block.record[POINTS] = min(LANES, points - index * LANES)

    def _advance(self, index: int, goal: Longs, end: int) -> None:
        block, culler = self.blocks[index], self._cullers[index] if self._cullers else None
        while block.record[SWEEPS] < goal[0] and not self._pool.halt[0]:
            pause = culler.next_cull if culler else end
            sweep_until(self._terms, block, pause, goal, self._pool.halt)
            if block.record[FEWEST] == 0:
                break
            if culler and block.record[SWEEPS] == pause:
                culler.cull()

    def _state(self, index: int, count: int) -> tuple[Singles, Singles]:
        block = self.blocks[index]
        points = _coordinates(block.falsity[0::2, :count].T).astype(np.float32)
        units = np.resize(np.array([each.unit for each in self._mix], np.float32), (count, 1))
        return points, block.weight[:, :count].T.astype(np.float32) / units


def _coordinates(falsity: FixedTable) -> Doubles:
    return 1 - falsity / (ONE / 2)


_SWEEPS_BETWEEN_CULLS = 100
# Culls without progress after which a block starts afresh, and how that number then grows.
_PATIENCE, _PATIENCE_GROWTH = 10, 1.2


class Culler:
    """Culling soon leaves one family of points, so it restarts a block that has got stuck."""

    def __init__(self, block: Block, terms: Terms) -> None:
        self._block, self._terms = block, terms
        self.next_cull = _SWEEPS_BETWEEN_CULLS
        self._patience: float = _PATIENCE
        self._lightest, self._culls, self._last_progress = math.inf, 0, 0

    def cull(self) -> None:
        """The worst quarter takes the positions and weights of the best; noise parts them again."""
        block = self._block
        ranking = np.argsort(block.violated_sum[: block.record[POINTS]], kind="stable")
        self._culls += 1
        self.next_cull += _SWEEPS_BETWEEN_CULLS
        if block.violated_sum[ranking[0]] < self._lightest:
            self._lightest, self._last_progress = block.violated_sum[ranking[0]], self._culls
        if self._culls - self._last_progress > max(self._patience, self._last_progress / 2):
            recentre(block, self._terms)
            self._patience *= _PATIENCE_GROWTH
            self._lightest, self._culls = math.inf, 0
        else:
            quarter = len(ranking) // 4
            copy_points(block, ranking[:quarter], ranking[len(ranking) - quarter :])
        block.violated_sum[:] = 0
        block.record[STALE] = True


def copy_points(block: Block, sources: Longs, targets: Longs) -> None:
    """With their weights."""
    for table in (block.falsity, block.past, block.weight):
        _copy_lanes(table, sources, targets)
    block.record[STALE] = True


@kernel
def _copy_lanes(table: FixedTable, sources: Longs, targets: Longs) -> None:
    for row in range(len(table)):
        for index in range(len(sources)):
            table[row, unsigned(targets[index])] = table[row, unsigned(sources[index])]
