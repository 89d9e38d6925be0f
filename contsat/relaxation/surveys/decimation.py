"""The surveys of a formula, and the variables that have been fixed on their advice."""

import sys
from itertools import pairwise

import numpy as np

from contsat.core.run import Run
from contsat.core.trace import Sample
from contsat.formulas.clauses import Clauses
from contsat.relaxation.blocks import default_blocks
from contsat.relaxation.surveys.propagation import (
    FIXED,
    fix_and_free,
    merge,
    multiply,
    propagate,
    score,
)
from contsat.relaxation.tiles import tile
from contsat.runtime.arrays import Bools, Doubles, Singles
from contsat.runtime.memory import require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd.lowering import aligned_rows

# Thresholds come from a sample of the scores that has about this many beyond each.
_SAMPLED = 150
_LITERALS_A_SLICE = 100_000


def new_decimation(
    run: Run, pool: ThreadPool, rng: np.random.Generator, field: Singles | None = None
) -> "Decimation":
    threads = default_blocks(sys.maxsize, run.threads, run.budget)
    return Decimation(run.clauses, threads, pool, rng, field)


class Decimation:
    """Each slice of the clauses can have a thread, and sees the others' news after every sweep."""

    def __init__(
        self,
        clauses: Clauses,
        threads: int,
        pool: ThreadPool,
        rng: np.random.Generator,
        field: Singles | None = None,
    ) -> None:
        """`field` is a further factor in each literal's product."""
        self._field = field
        self._pool, self._rng, self._literals = pool, rng, len(clauses.literals)
        slices = max(1, min(threads, self._literals // _LITERALS_A_SLICE, clauses.size))
        needed = 8 * self._literals + 32 * clauses.size + (16 + 8 * slices) * clauses.variables
        require_memory(needed, "the formula is too large for this machine")
        ends = np.linspace(0, clauses.size, slices + 1).astype(int).tolist()
        self._tiles = [tile(clauses, first, last) for first, last in pairwise(ends)]
        self._surveys = [aligned_rows(len(each.members), np.float32) for each in self._tiles]
        self._scratch = [aligned_rows(2 * each.bounds[1], np.float32) for each in self._tiles]
        self._views = np.empty((slices, 2 * clauses.variables + 2), np.float32)
        """The products as each slice sees them. Between sweeps, only the first is current."""
        self._products, self._before = self._views[0], np.empty_like(self._views[0])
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
        for tiles, surveys in zip(self._tiles, self._surveys, strict=True):
            multiply(tiles, surveys, self._products)

    def sweep(self, rho: float, damping: float = 0.0) -> float:
        """Update every survey once, and return their mean change."""
        slices = len(self._tiles)

        def update(index: int) -> float:
            state = self._tiles[index], self._surveys[index], self._views[index]
            return propagate(*state, rho, damping, self._scratch[index], self._pool.halt)

        if slices > 1:
            self._before[:] = self._views[1:] = self._products
        changes = self._pool.run(update, range(slices), 3 * self._literals // slices)
        for view in self._views[1:]:
            merge(self._products, view, self._before)
        return sum(changes) / self._literals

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
