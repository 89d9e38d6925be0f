"""The path of one point of a search, sampled so that its memory is bounded."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from os import PathLike
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.formulas.clauses import Simplified
from contsat.runtime.arrays import Doubles, Longs, Singles
from contsat.runtime.budget import Budget

_MOST_ROWS, _FEWEST_ROWS = 512, 8
_MOST_NUMBERS = 2**24
# All points of a population are sampled if that leaves room for so many rows.
_ROWS_FOR_A_CHOICE = 64


@dataclass(frozen=True, eq=False)
class Trace:
    """The path of one point of a search, with a row for each sampled step, and the last."""

    steps: Longs
    """Sweeps, generations or steps of a flow, from 0."""
    seconds: Doubles = field(repr=False)
    """The time of each row."""
    points: Doubles = field(repr=False)
    """A column for each variable of the formula."""
    cost: Doubles = field(repr=False)
    """The UniSAT cost of the formula at the point, without weights."""
    violated: Longs = field(repr=False)
    """How many clauses the point violates once it is rounded."""
    weights: Singles = field(repr=False)
    """A column for each clause that the search weighs."""

    def __repr__(self) -> str:
        return f"<Trace: {len(self.steps)} rows of {self.points.shape[1]} variables>"

    def save(self, file: str | PathLike[str] | BinaryIO) -> None:
        """As an `.npz` file, from which `numpy.load` gives each field by its name."""
        np.savez(file, **vars(self))


class Sample(NamedTuple):
    """The first points of a population, a row for each."""

    points: NDArray[np.floating]
    weights: NDArray[np.floating]
    leader: int = 0
    """The one that violates the fewest clauses."""
    population: Hashable = None
    """Tells apart a run's populations. Each is traced by the point that was its last leader."""


class _Row(NamedTuple):
    step: int
    seconds: float
    simplified: Simplified
    sample: Sample


class Tracer:
    """Keeps evenly spaced steps. When full, it drops every other one and doubles the space."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._spacing, self._step, self._largest = budget, 1, 0, 1
        self._rows: list[_Row] = []

    @property
    def steps_to_next_row(self) -> int:
        return self._spacing - self._step % self._spacing

    @staticmethod
    def room_for(population: int, numbers_a_point: int) -> int:
        """How many points to sample. Of several, the trace is of the one that ends best."""
        fits = population * numbers_a_point * _ROWS_FOR_A_CHOICE <= _MOST_NUMBERS
        return population if fits else 1

    def add(self, simplified: Simplified, steps: int, sample: Sample) -> None:
        """Note where a search is, so many steps after the last call."""
        self._step += steps
        points, weights = (np.array(each, np.float32) for each in sample[:2])
        copy = sample._replace(points=points, weights=weights)
        row = _Row(self._step, self._budget.elapsed, simplified, copy)
        self._largest = max(self._largest, points.size + weights.size)
        room = min(max(_MOST_NUMBERS // self._largest, _FEWEST_ROWS), _MOST_ROWS)
        # A new list, since another thread may be reading the old.
        is_replaced = self._rows and (self._rows[-1].step % self._spacing or not steps)
        rows = [*(self._rows[:-1] if is_replaced else self._rows), row]
        while len(rows) > room:
            self._spacing *= 2
            rows = [*(each for each in rows[:-1] if each.step % self._spacing == 0), row]
        self._rows = rows

    def trace(self, variables: int, score: Callable[[Doubles], tuple[Doubles, Longs]]) -> Trace:
        """`score` gives the costs and the violated clauses of points in the formula's variables."""
        rows = self._rows
        leaders = {row.sample.population: row.sample.leader for row in rows}
        width = max((row.sample.weights.shape[1] for row in rows), default=0)
        points = np.empty((len(rows), variables))
        weights = np.full((len(rows), width), np.nan, np.float32)
        for index, (_, _, simplified, sample) in enumerate(rows):
            leader = min(leaders[sample.population], len(sample.points) - 1)
            points[index] = simplified.restore_point(sample.points[leader])[:variables]
            weights[index, : sample.weights.shape[1]] = sample.weights[leader]
        steps = np.array([row.step for row in rows], np.int64)
        seconds = np.array([row.seconds for row in rows])
        return Trace(steps, seconds, points, *score(points), weights)
