"""A population in blocks, which threads advance in rounds: what the descent and the flows share."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol, TypeVar

import numpy as np

from contsat.core.run import Run
from contsat.core.trace import Sample, Tracer
from contsat.runtime.arrays import Bools, Longs, Singles
from contsat.runtime.budget import Budget
from contsat.runtime.jit import subroutine
from contsat.runtime.threads import ThreadPool

# Entries of a block's record. A stale block has been changed from outside since its last sweep.
SWEEPS, FEWEST, FEWEST_AT, POINTS, STALE = range(5)
TRAIL = 64

# In rows read: a round is worth its overhead, yet ends within a few hundredths of a second.
_LEAST_WORK, _MOST_WORK = 400_000, 60_000_000

Plan = TypeVar("Plan")
Turn = Callable[[int], Iterator[None]]
"""Another search's turn, given the sweeps that have been made since its last."""


def default_blocks(most: int, threads: int, budget: Budget) -> int:
    # Under an evaluation budget the result must not depend on the thread count.
    return max(1, min(threads if budget.max_evaluations is None else 2, most))


@subroutine
def note_sweep(record: Longs, trail: Longs, fewest: int) -> bool:
    """Count a sweep whose best point violates so many clauses. Returns whether that is a record."""
    is_record: bool = fewest < record[FEWEST]
    if record[SWEEPS] < len(trail):
        trail[record[SWEEPS]] = min(fewest, record[FEWEST])
    record[SWEEPS] += 1
    if is_record:
        record[FEWEST], record[FEWEST_AT] = fewest, record[SWEEPS]
    return is_record


class Recorded(Protocol):
    @property
    def violated(self) -> Longs:
        """The clauses that each rounded point violates."""

    @property
    def best(self) -> Bools:
        """The rounded point that violated `record[FEWEST]` clauses."""

    @property
    def trail(self) -> Longs:
        """What `record[FEWEST]` was after each of the first sweeps, in which it falls fastest."""

    @property
    def record(self) -> Longs: ...


class Blocks(ABC):
    """A sweep, or a step of a flow, moves every point once and costs an evaluation for each."""

    blocks: Sequence[Recorded]
    work: int
    """The rows that one sweep of a block reads."""

    def __init__(self, run: Run, pool: ThreadPool) -> None:
        self._run, self._pool = run, pool
        self._key_in_trace = object()  # Not `self`, whose tables a trace would keep alive.

    @property
    def population(self) -> int:
        return sum(int(block.record[POINTS]) for block in self.blocks)

    def rounds(self, sweeps: int | None = None) -> Iterator[None]:
        """Sweep every point that often, a round at a time, unless the run ends first."""
        for block in self.blocks:
            block.record[:POINTS] = 0, self._run.violated, 0
        yield from self.more_rounds(sweeps)

    def more_rounds(self, sweeps: int | None = None) -> Iterator[None]:
        """Go on as if the last call had asked for so many sweeps more.

        The model that counts is that of the earliest sweep, so threads never change which it is.
        """
        run, budget, blocks = self._run, self._run.budget, self.blocks
        if budget.seconds_left <= 0:
            return
        done, population = [int(block.record[SWEEPS]) for block in blocks], self.population
        end = done[0] + min(sweeps or sys.maxsize // 2, budget.evaluations_left // population)
        before = budget.evaluations - done[0] * population
        if run.tracer:
            self._sample(run.tracer, 0)
        while budget.seconds_left > 0 and (start := min(done)) < end:
            self._round(max(done), end)
            done = [int(block.record[SWEEPS]) for block in blocks]
            leader = min(blocks, key=lambda block: block.record[FEWEST:POINTS].tolist())
            if leader.record[FEWEST] == 0:
                end = int(leader.record[FEWEST_AT])
            shares = zip(done, blocks, strict=True)
            budget.evaluations = before + sum(
                min(n, end) * int(b.record[POINTS]) for n, b in shares
            )
            if run.tracer and not self._pool.halt[0]:
                self._sample(run.tracer, min(done) - start)
            if leader.record[FEWEST] > 0 or min(done) >= end or budget.seconds_left <= 0:
                self._offer(leader, before)
            yield

    def rounds_in_turns(self, sweeps: int, other: Turn | None) -> Iterator[None]:
        """For good, but with a turn for `other` after so many sweeps, and at doubling intervals."""
        yield from self.rounds(sweeps if other else None)
        while other and self._run.budget.allows(self.population):
            yield from other(sweeps)
            sweeps *= 2
            yield from self.more_rounds(sweeps)

    @abstractmethod
    def _advance(self, index: int, goal: Longs, end: int) -> None:
        """Sweep a block up to number `goal[0]`, which a model lowers for all blocks."""

    @abstractmethod
    def _state(self, index: int, count: int) -> tuple[Singles, Singles]:
        """A block's first points and their clause weights, a row for each."""

    def _in_time(self, plans: Iterable[Plan]) -> Iterator[Plan]:
        """One for each block that there is time to make. A population always has the first."""
        for index, plan in enumerate(plans):
            if index and self._run.budget.seconds_left <= 0:
                return
            yield plan

    def _round(self, start: int, end: int) -> None:
        # Blocks that share a thread take turns, so early rounds are short.
        work = min(max(start * self.work // 2, _LEAST_WORK), _MOST_WORK)
        goal = np.array([min(start + math.ceil(work / self.work), end)], np.int64)
        # Cores differ in pace. Where each block has its own, the first to arrive ends the round.
        racing = self._pool.has_a_thread_each(len(self.blocks), work) and goal[0] < end
        racing &= self._run.budget.max_evaluations is None
        if tracer := self._run.tracer:
            goal[0], racing = min(goal[0], start + tracer.steps_to_next_row), False

        def advance(index: int) -> None:
            self._advance(index, goal, end)
            if racing:
                goal[0] = 0

        self._pool.run(advance, range(len(self.blocks)), work)

    def _offer(self, leader: Recorded, evaluations_before: int) -> None:
        run, (_, fewest, fewest_at) = self._run, leader.record[:POINTS].tolist()
        population = self.population
        if fewest < run.violated:
            sweeps = range(evaluations_before + population, sys.maxsize, population)
            run.lead_up(sweeps, leader.trail[: fewest_at - 1].tolist())
        found_after = min(evaluations_before + fewest_at * population, run.budget.evaluations)
        if fewest_at:
            run.offer(leader.best, fewest, found_after)
        else:
            run.report()

    def _sample(self, tracer: Tracer, sweeps: int) -> None:
        states, leader = [self._state(0, 1)], 0
        if tracer.room_for(self.population, sum(each.size for each in states[0])) > 1:
            violated = [block.violated[: block.record[POINTS]] for block in self.blocks]
            states = [self._state(index, len(each)) for index, each in enumerate(violated)]
            leader = int(np.concatenate(violated).argmin())
        points, weights = map(np.vstack, zip(*states, strict=True))
        sample = Sample(points, weights, leader, self._key_in_trace)
        tracer.add(self._run.reduced.hard, sweeps, sample)
