"""A compiled flow as a search for a model."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.relaxation.blocks import STALE, Blocks, default_blocks
from contsat.relaxation.flows.layout import (
    FlowBlock,
    arrange,
    by_point,
    new_flow_block,
    places_in_tiles,
    rows_of,
)
from contsat.runtime.arrays import Bools, Doubles, Longs, Singles
from contsat.runtime.memory import SMALLER_POPULATION, require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd.floats import LANES
from contsat.simd.lowering import ROW_BYTES

# On a larger formula points differ less in the steps that they need, so a thread gets one.
_VARIABLES_FOR_ONE_POINT = 2500
# More points than these are quicker side by side than each on its own.
_MOST_TILED = 3
# The default population stops growing with the threads where its blocks would take more than this.
_DEFAULT_MEMORY = 300_000_000
_PATIENCE_GROWTH = 1.1


@dataclass(frozen=True)
class FlowParameters:
    population: int | None = parameter(None, "points that move side by side", low=1)


@dataclass(frozen=True)
class RestartingParameters(FlowParameters):
    restart: int | None = parameter(None, "steps before the first restart; 0 for none", 0, 10**12)


class Dynamics(NamedTuple):
    """A flow, with its constants."""

    advance: Callable[..., None]
    """The kernel. It takes the layout, a block, that block's memory, the goal and the halt flag."""
    memory: Callable[[int, int, range], Any]
    """A block's other state, from the rows for variables and clauses, and its points' numbers."""
    tables: tuple[int, int]
    """How many tables that memory has for the variables, and for the clauses."""
    restart: int = 0
    """The steps before the first restart, or 0 for none."""


def given_or(given: Any, automatic: Any) -> Any:
    return automatic if given is None else given


def has_long_clauses(clauses: Clauses) -> bool:
    return len(clauses.literals) > 3.5 * clauses.size


def follow(dynamics: Dynamics, parameters: FlowParameters, run: Run) -> None:
    with ThreadPool(run.threads, run.budget) as pool:
        flowing = Flowing(dynamics, parameters.population, run, pool)
        if run.start is not None:
            flowing.place(run.starting_point(), run.start.known)
        for _ in flowing.rounds_with_restarts():
            pass


class Flowing(Blocks):
    """Points that follow a flow, with memories that last from call to call."""

    def __init__(
        self, dynamics: Dynamics, population: int | None, run: Run, pool: ThreadPool
    ) -> None:
        super().__init__(run, pool)
        clauses, self._dynamics = run.clauses, dynamics
        is_large = clauses.variables > _VARIABLES_FOR_ONE_POINT
        is_tiled = is_large if population is None else population <= _MOST_TILED
        width, rows = 1 if is_tiled else LANES, rows_of(clauses, is_tiled)
        tables = dynamics.tables[0] + 2, dynamics.tables[1] + 1
        bytes_a_block = ROW_BYTES * int(np.dot(rows, tables)) + 2000
        blocks = default_blocks(_DEFAULT_MEMORY // bytes_a_block, run.threads, run.budget)
        population = min(population or width * blocks, run.budget.evaluations_left)
        needed = bytes_a_block * math.ceil(population / width)
        require_memory(needed + 14 * len(clauses.literals) + 32 * clauses.size, SMALLER_POPULATION)
        self._layout = arrange(clauses, is_tiled)
        self.work = (2 if is_tiled else 6) * len(clauses.literals) * (1 + sum(tables) // 8) + 100
        self._rng, self._numbers = np.random.default_rng([run.seed, 4]), range(population)
        self.blocks: list[FlowBlock] = []
        self._memories: list[Any] = []
        self._start_afresh()

    def rounds_with_restarts(self) -> Iterator[None]:
        """Until the run ends. The points get new numbers each time, and with them new constants."""
        budget, patience = self._run.budget, float(self._dynamics.restart)
        yield from self.rounds(self._dynamics.restart or None)
        while patience and budget.allows(self.population):
            patience *= _PATIENCE_GROWTH
            self._numbers = range(self._numbers.stop, self._numbers.stop + len(self._numbers))
            self._start_afresh()
            yield from self.rounds(math.ceil(patience))

    def _start_afresh(self) -> None:
        clauses, is_tiled = self._run.clauses, self._layout.is_tiled
        width, rows = 1 if is_tiled else LANES, rows_of(clauses, is_tiled)
        self.blocks, self._memories = [], []
        for first in self._in_time(range(0, len(self._numbers), width)):
            share, seed = self._numbers[first : first + width], int(self._rng.integers(2**63))
            self.blocks.append(new_flow_block(clauses, is_tiled, len(share), seed))
            self._memories.append(self._dynamics.memory(*rows, share))

    def place(self, point: Doubles, known: Bools | bool = True) -> None:
        """Move the `known` coordinates of the first point. Equal points would never part."""
        block = self.blocks[0]
        first = by_point(self._layout, block.points)[0, : len(point)]
        first[:], block.record[STALE] = np.where(known, point, first), True

    def _advance(self, index: int, goal: Longs, end: int) -> None:
        state = self._layout, self.blocks[index], self._memories[index]
        self._dynamics.advance(*state, goal, self._pool.halt)

    def _state(self, index: int, count: int) -> tuple[Singles, Singles]:
        layout, block = self._layout, self.blocks[index]
        points = by_point(layout, block.points)[:count, : layout.variables]
        weights = by_point(layout, block.weights)[:count]
        return points, weights[:, self._columns] if layout.is_tiled else weights

    @cached_property
    def _columns(self) -> Longs:
        return places_in_tiles(self._run.clauses)
