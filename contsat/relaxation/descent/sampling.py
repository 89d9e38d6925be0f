"""The descent as a source of many models: it goes on after each, and keeps those of every point."""

import numpy as np

from contsat.core.run import Run
from contsat.relaxation.blocks import FEWEST, STALE, SWEEPS
from contsat.relaxation.descent.block import Block
from contsat.relaxation.descent.constants import Strategy
from contsat.relaxation.descent.descent import Descent
from contsat.relaxation.descent.sweep import sweep_until
from contsat.relaxation.descent.terms import Terms
from contsat.runtime.arrays import Bools, Longs, signed, unsigned
from contsat.runtime.draws import GOLDEN_GAMMA, scramble
from contsat.runtime.jit import kernel, subroutine
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES, ONE

# A call ends after about a millisecond, or with a batch of so many models or values.
_WORK_A_CALL = 5_000_000
_MOST_MODELS, _MOST_VALUES = 256, 2**22
# With a smaller share of new models the kicks grow, and with a greater one they shrink.
_STALE_SHARE, _FRESH_SHARE = 0.5, 0.9


class ModelSampler(Descent):
    """One block of points. Left on a model a point would soon go in circles, so it is kicked."""

    def __init__(self, terms: Terms, strategy: Strategy, run: Run, pool: ThreadPool) -> None:
        super().__init__(terms, strategy._replace(culling=False), LANES, run, pool)
        room = min(_MOST_MODELS, _MOST_VALUES // (terms.variables + 1))
        self._found = np.empty((max(room, LANES), terms.variables), np.bool_)
        self._rng = np.random.default_rng([run.seed, 3])
        self._kicks = 0

    def sample(self, most_sweeps: int) -> tuple[Bools, int]:
        """The models of the next few sweeps, one a row and not yet checked, and the sweeps made."""
        (block,), sweeps = self.blocks, min(most_sweeps, _WORK_A_CALL // self.work + 1)
        before, goal = int(block.record[SWEEPS]), np.empty(1, np.int64)
        draws = int(self._rng.integers(2**63))
        arguments = before + sweeps, self._kicks, draws, self._found, goal, self._pool.halt
        [count] = self._pool.run(
            lambda each: _sample(self._terms, each, *arguments), [block], sweeps * self.work
        )
        return self._found[:count], int(block.record[SWEEPS]) - before

    def adapt(self, new: int, sampled: int) -> None:
        """Learn how many of the last models were new."""
        if new < _STALE_SHARE * sampled:
            self._kicks = min(2 * self._kicks + 1, self._terms.variables)
        elif new > _FRESH_SHARE * sampled:
            self._kicks = 3 * self._kicks // 4


@kernel
def _sample(
    terms: Terms,
    block: Block,
    pause: int,
    kicks: int,
    draws: int,
    found: Bools,
    goal: Longs,
    halt: Bools,
) -> int:
    """Sweep up to number `pause`, or until `found` is full. Returns the rows filled."""
    count = 0
    while block.record[SWEEPS] < pause and count + LANES <= len(found):
        goal[0], block.record[FEWEST] = pause, 1
        sweep_until(terms, block, pause, goal, halt)
        if block.record[FEWEST]:
            break
        for lane in range(LANES):
            if block.violated[lane] == 0:
                for variable in range(terms.variables):
                    found[count, variable] = block.falsity[2 * variable, lane] <= ONE // 2
                _kick(block, lane, draws + count * kicks, kicks)
                count += 1
    return count


@subroutine
def _kick(block: Block, lane: int, first_draw: int, kicks: int) -> None:
    """Flip so many variables of one point, chosen at random."""
    falsity, variables = block.falsity, unsigned(len(block.past))
    for draw in range(kicks):
        word = scramble(np.uint64(first_draw + draw) * GOLDEN_GAMMA)
        literal = 2 * signed(word % variables)
        falsity[literal, lane] = falsity[literal + 1, lane]
        falsity[literal + 1, lane] = ONE - falsity[literal, lane]
        block.record[STALE] = len(block.total) > 0
