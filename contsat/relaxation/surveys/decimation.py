"""The surveys of a formula, and the variables that have been fixed on their advice."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from contsat.core.run import Run
from contsat.core.trace import Sample
from contsat.formulas.clauses import Clauses
from contsat.relaxation.surveys.phases import in_phases
from contsat.relaxation.surveys.propagation import (
    FIXED,
    count_violated,
    fix_and_free,
    multiply,
    propagate,
    score,
)
from contsat.relaxation.tiles import Tiles, tile
from contsat.runtime.arrays import Bools, Doubles, Longs, Singles
from contsat.runtime.memory import FORMULA_TOO_LARGE, require_memory
from contsat.runtime.threads import Done, ThreadPool
from contsat.simd.lowering import aligned_rows

# Thresholds come from a sample of the scores that has about this many beyond each.
_SAMPLED = 150


class _Part(NamedTuple):
    tiles: Tiles
    surveys: Singles
    scratch: Singles


def _new_part(clauses: Clauses, chosen: Longs) -> _Part:
    tiles = tile(clauses, chosen)
    surveys = aligned_rows(len(tiles.members), np.float32)
    return _Part(tiles, surveys, aligned_rows(2 * tiles.bounds[1], np.float32))


class Decimation:
    def __init__(
        self,
        clauses: Clauses,
        pool: ThreadPool,
        rng: np.random.Generator,
        field: Singles | None = None,
    ) -> None:
        """`field` is a further factor in each literal's product."""
        self._field = field
        self._pool, self._rng, self._literals = pool, rng, len(clauses.literals)
        needed = 8 * self._literals + 32 * clauses.size + 24 * clauses.variables
        require_memory(needed, FORMULA_TOO_LARGE)
        self._phases = [
            pool.run(partial(_new_part, clauses), phase, 20 * len(phase[0]))
            for phase in in_phases(clauses)
        ]
        self._surveys = [part.surveys for phase in self._phases for part in phase]
        self._products = np.empty(2 * clauses.variables + 2, np.float32)
        self._scores = np.empty(clauses.variables, np.float32)
        self._fixings = np.zeros(clauses.variables + 1, np.int8)
        self._fixings[-1] = 1  # The variable that pads the tiles.
        self.fixings = self._fixings[:-1]
        """1 for true, -1 for false and 0 for free."""

    def start_afresh(self) -> None:
        """Free every variable, and draw the surveys at random."""
        self.fixings[:] = 0
        for surveys in self._surveys:
            self._rng.random(dtype=np.float32, out=surveys)
            surveys *= -0.5
            surveys += 1
        self.refresh()

    def mirror(self) -> None:
        """Turn every survey to the other side of their mean, so that leanings change sign."""
        for surveys in self._surveys:
            np.clip(2 * surveys.mean() - surveys, 0.01, 1, out=surveys)
        self.refresh()

    def retreat(self, share: float) -> None:
        """Free that share of the fixed variables which the surveys support least."""
        free, _ = self.weigh(1.0)
        last = int(share * (len(self.fixings) - free))
        self.fixings[self._scores <= np.partition(self._scores, last)[last]] = 0
        self.refresh()

    def refresh(self) -> None:
        """Compute the products anew: one that has underflowed cannot recover by itself."""
        self._products[0::2] = np.where(self._fixings > 0, np.float32(-1), np.float32(1))
        self._products[1::2] = np.where(self._fixings < 0, np.float32(-1), np.float32(1))
        if self._field is not None:
            self._products[:-2] *= self._field
        self._on_parts(lambda part: multiply(part.tiles, part.surveys, self._products), 1)

    def sweep(self, rho: float, damping: float = 0.0) -> float:
        """Update every survey once, and return their mean change."""

        def update(part: _Part) -> float:
            state = part.tiles, part.surveys, self._products
            return propagate(*state, rho, damping, part.scratch, self._pool.halt)

        return sum(self._on_parts(update, 4)) / self._literals

    def violated_by(self, values: Bools) -> int:
        padded = np.append(values, True)
        return sum(self._on_parts(lambda part: count_violated(part.tiles, padded), 1))

    def _on_parts(self, task: Callable[[_Part], Done], work_a_literal: int) -> list[Done]:
        return [
            done
            for phase in self._phases
            for done in self._pool.run(task, phase, work_a_literal * phase[0].surveys.size)
        ]

    def weigh(self, rho: float) -> tuple[int, float]:
        """Score the variables. Returns how many are free, and their mean bias."""
        score(self._products, self.fixings, np.float32(rho), self._scores)
        free = len(self.fixings) - np.count_nonzero(self.fixings)
        return int(free), float(self._scores.clip(0, 1).sum()) / max(int(free), 1)

    def decide(self, fixing: int, freeing: int) -> None:
        """Fix about so many of the most biased variables, and free those that fit worst."""
        stride = max(1, fixing // _SAMPLED)
        sample = self._scores[self._rng.integers(stride) :: stride]
        low, high = (
            float(np.partition(sample, place)[place])
            for place in (freeing // stride, -(fixing // stride))
        )
        fix_and_free(
            self._products, self.fixings, self._scores, min(low, float(FIXED) + 1), max(high, 0.0)
        )

    def point(self) -> Doubles:
        """How far each variable leans to true, from -1 to 1."""
        to_false, to_true = abs(self._products[:-2].astype(np.float64)).reshape(-1, 2).T
        leanings = (to_true - to_false) / (to_true + to_false + np.finfo(np.float64).tiny)
        return np.where(self.fixings == 0, leanings, self.fixings)

    def trace(self, run: Run) -> None:
        """Note a sweep, if the run is traced. Here clauses have no weights."""
        if run.tracer:
            sample = Sample(self.point()[np.newaxis], np.empty((1, 0)))
            run.tracer.add(run.reduced.hard, 1, sample)

    def values(self) -> Bools:
        """The fixed variables' values, and those to which the free ones lean."""
        leanings = abs(self._products[:-2:2]) < abs(self._products[1:-2:2])
        return np.where(self.fixings == 0, leanings, self.fixings > 0)
