"""Coordinate descent on UniSAT with clause weights that grow while a clause is violated."""

import math
import sys
from collections.abc import Iterator

import numpy as np

from contsat.core.run import Run
from contsat.relaxation.descent.block import (
    FEWEST,
    FEWEST_AT,
    POINTS,
    STALE,
    SWEEPS,
    Block,
    new_block,
    place,
    recentre,
)
from contsat.relaxation.descent.constants import Strategy
from contsat.relaxation.descent.sweep import sweep_until
from contsat.relaxation.descent.terms import Terms
from contsat.runtime.arrays import Bools, Doubles, Longs, unsigned
from contsat.runtime.jit import kernel
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES, ONE, Table

# In rows read: a round is worth its overhead, yet ends within a few hundredths of a second.
_LEAST_WORK, _MOST_WORK = 400_000, 60_000_000


class Descent:
    """Points in blocks, with weights and momentum that last from call to call."""

    def __init__(
        self, terms: Terms, strategy: Strategy, population: int, run: Run, pool: ThreadPool
    ) -> None:
        self._terms, self._run, self._pool = terms, run, pool
        self.work = len(terms.uses) + 2 * len(terms.members) + 30 * terms.variables + 100
        """The rows that one sweep of a block reads."""
        seeds = np.random.PCG64([run.seed, 1]).random_raw((math.ceil(population / LANES), LANES))
        self._all_blocks = [
            new_block(terms, strategy.mix, row) for row in seeds if run.budget.seconds_left > 0
        ]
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

    def start_from(self, values: Bools, known: Bools | bool = True) -> None:
        """Put every point on the corner that stands for an assignment, and reset the weights.

        A variable that is not `known` starts midway.
        """
        corner = np.where(values, 0, ONE)
        falsity = np.where(known, corner, ONE // 2).astype(np.uint16)[:, np.newaxis]
        for block in self.blocks:
            recentre(block, self._terms)
            block.falsity[0::2] = block.past[:] = falsity
            np.invert(block.past, out=block.falsity[1::2])
            block.record[STALE] = True
        self._cullers = [Culler(block, self._terms) for block in self.blocks if self._cullers]

    def points(self) -> Doubles:
        falsity = np.vstack([block.falsity[0::2].T for block in self.blocks])[: self._points]
        return 1 - falsity / (ONE / 2)

    def rounds(self, sweeps: int | None = None) -> Iterator[None]:
        """Sweep every point that often, a round at a time, unless the run ends first.

        The model that counts is that of the earliest sweep, so threads never change which it is.
        """
        run, budget, blocks = self._run, self._run.budget, self.blocks
        end = min(sweeps or sys.maxsize, budget.evaluations_left // self._points)
        before, done = budget.evaluations, [0] * len(blocks)
        for block in blocks:
            block.record[:POINTS] = 0, run.violated, 0
        while budget.seconds_left > 0 and min(done) < end:
            self._round(max(done), end)
            done = [int(block.record[SWEEPS]) for block in blocks]
            leader = min(blocks, key=lambda block: block.record[FEWEST:POINTS].tolist())
            if leader.record[FEWEST] == 0:
                end = int(leader.record[FEWEST_AT])
            shares = zip(done, blocks, strict=True)
            budget.evaluations = before + sum(
                min(n, end) * int(b.record[POINTS]) for n, b in shares
            )
            if leader.record[FEWEST] > 0 or min(done) >= end or budget.seconds_left <= 0:
                self._offer(leader, before)
            yield

    def _use(self, points: int) -> None:
        self._points = points
        self.blocks: list[Block] = self._all_blocks[: math.ceil(points / LANES)]
        for index, block in enumerate(self.blocks):
            block.record[POINTS] = min(LANES, points - index * LANES)

    def _round(self, start: int, end: int) -> None:
        # Blocks that share a thread take turns, so early rounds are short.
        work = min(max(start * self.work // 2, _LEAST_WORK), _MOST_WORK)
        goal = np.array([min(start + math.ceil(work / self.work), end)], np.int64)
        # Cores differ in pace. Where each block has its own, the first to arrive ends the round.
        racing = self._pool.has_a_thread_each(len(self.blocks), work) and goal[0] < end
        racing &= self._run.budget.max_evaluations is None

        def advance(index: int) -> None:
            block, culler = self.blocks[index], self._cullers[index] if self._cullers else None
            while block.record[SWEEPS] < goal[0] and not self._pool.halt[0]:
                pause = culler.next_cull if culler else end
                sweep_until(self._terms, block, pause, goal, self._pool.halt)
                if block.record[FEWEST] == 0:
                    break
                if culler and block.record[SWEEPS] == pause:
                    culler.cull()
            if racing:
                goal[0] = 0

        self._pool.run(advance, range(len(self.blocks)), work)

    def _offer(self, leader: Block, evaluations_before: int) -> None:
        run, (_, fewest, fewest_at) = self._run, leader.record[:POINTS].tolist()
        if fewest < run.violated:
            sweeps = range(evaluations_before + self._points, sys.maxsize, self._points)
            run.trace(sweeps, leader.trail[: fewest_at - 1].tolist())
        found_after = min(evaluations_before + fewest_at * self._points, run.budget.evaluations)
        if fewest_at:
            run.offer(leader.best, fewest, found_after)
        else:
            run.report()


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
        ranking = np.argsort(block.burden[: block.record[POINTS]], kind="stable")
        self._culls += 1
        self.next_cull += _SWEEPS_BETWEEN_CULLS
        if block.burden[ranking[0]] < self._lightest:
            self._lightest, self._last_progress = block.burden[ranking[0]], self._culls
        if self._culls - self._last_progress > max(self._patience, self._last_progress / 2):
            recentre(block, self._terms)
            self._patience *= _PATIENCE_GROWTH
            self._lightest, self._culls = math.inf, 0
        else:
            quarter = len(ranking) // 4
            copy_points(block, ranking[:quarter], ranking[len(ranking) - quarter :])
        block.burden[:] = 0
        block.record[STALE] = True


def copy_points(block: Block, sources: Longs, targets: Longs) -> None:
    """With their weights."""
    for table in (block.falsity, block.past, block.weight):
        _copy_lanes(table, sources, targets)
    block.record[STALE] = True


@kernel
def _copy_lanes(table: Table, sources: Longs, targets: Longs) -> None:
    for row in range(len(table)):
        for index in range(len(sources)):
            table[row, unsigned(targets[index])] = table[row, unsigned(sources[index])]
