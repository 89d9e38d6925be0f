"""Thirty-two points that descend on a MaxSAT formula, each with a configuration of its own."""

import math
import sys
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from contsat.relaxation.blocks import POINTS, STALE, SWEEPS
from contsat.relaxation.descent.block import (
    STEP,
    in_fixed_point,
    new_block,
    place,
)
from contsat.relaxation.descent.descent import copy_points
from contsat.relaxation.descent.soft.configurations import UNWEIGHTED, Configuration
from contsat.relaxation.descent.soft.layout import SoftLayout
from contsat.relaxation.descent.soft.sweep import PUSH_OF_A_DEGREE, new_state, restart, sweep_until
from contsat.runtime.arrays import Bools, Doubles, Indices
from contsat.simd.fixed import LANES, ONE, ROW

ViolatedAndCost = tuple[int, int]
"""The hard clauses that a point violates, and its cost."""

UNSCORED: ViolatedAndCost = sys.maxsize, 0

# In fixed point. Both leave room for weights to grow.
_HEAVIEST_SOFT_WEIGHT, _STRONGEST_FORCE = 16_000, 45_000


class Candidate(NamedTuple):
    """A rounded point, whose false variables have the bit `lane`."""

    score: ViolatedAndCost
    lane: int
    falsities: Indices


class Batch:
    def __init__(
        self, layout: SoftLayout, fixed: Mapping[str, float], points: int, seed: list[int]
    ) -> None:
        self._layout, self.points, self.work = layout, points, layout.work
        self.block = new_block(layout.terms, (UNWEIGHTED,), np.random.PCG64(seed).random_raw(LANES))
        self.block.falsity[-2], self.block.falsity[-1] = ONE, 0
        self.block.record[POINTS] = points
        self.state = new_state(layout.variables)
        self.configs: dict[int, Configuration] = {}
        self._fixed, self._adapting = fixed, [False] * LANES

    @property
    def sweeps(self) -> int:
        return int(self.block.record[SWEEPS])

    def place(self, points: Doubles) -> None:
        self.points = len(points)
        place(self.block, points)

    def restart(self, configs: dict[int, Configuration], incumbent: Bools) -> None:
        """Give some points a new configuration, which may send them to the incumbent."""
        moving = resetting = restarted = 0
        for lane, config in configs.items():
            self._install(lane, config.overridden(self._fixed) if self._fixed else config)
            moving |= config.from_incumbent << lane
            resetting |= (config.resets_weights or lane not in self.configs) << lane
            restarted |= 1 << lane
        self.configs |= configs
        if restarted:
            layout, block = self._layout, self.block
            restart(
                layout.terms,
                layout.soft_weights,
                block,
                self.state,
                incumbent,
                moving,
                resetting,
                restarted,
            )
            block.record[STALE] |= moving > 0

    def clone(self, sources: dict[int, int]) -> None:
        """Each point that is a key becomes a copy of another."""
        if sources:
            copy_points(self.block, np.array([*sources.values()]), np.array([*sources]))

    def sweep(self, sweeps: int, best: int | None, halt: Bools) -> None:
        """`best` is the cost of the best solution, if there is one."""
        layout, state = self._layout, self.state
        state.kept_violated[:], state.kept_costs[:] = UNSCORED
        adapting = any(self._adapting)
        limits = self.sweeps + sweeps, np.uint64(2**64 - 1 if best is None else best)
        sweep_until(layout.terms, layout.soft_weights, self.block, state, *limits, adapting, halt)

    def kept_scores(self) -> list[ViolatedAndCost]:
        """The best that each point has been in the last call of `sweep`."""
        violated = self.state.kept_violated[: self.points].tolist()
        return list(zip(violated, self.state.kept_costs.tolist(), strict=False))

    def latest_scores(self) -> list[ViolatedAndCost]:
        return list(zip(self.block.violated.tolist(), self.state.costs.tolist(), strict=True))

    def candidates(self) -> list[Candidate]:
        """Each point's best and its latest state."""
        candidates, latest = [], self.latest_scores()
        for lane, score in enumerate(self.kept_scores()):
            if score != UNSCORED:
                candidates.append(Candidate(score, lane, self.state.kept))
                candidates += [Candidate(latest[lane], lane, self.state.latest)] * (
                    latest[lane] != score
                )
        return candidates

    def _install(self, lane: int, config: Configuration) -> None:
        """Scale a configuration to fixed point, so that no force of the soft clauses saturates."""
        self._adapting[lane] = bool(config.gain or config.growth)
        soft_weight = min(max(config.soft_weight, 1), 2.0**64)
        force, spread = self._layout.forces(soft_weight)
        wanted = config.pull * config.hard.unit / soft_weight
        scale = min(wanted, _STRONGEST_FORCE / force, _HEAVIEST_SOFT_WEIGHT / soft_weight / 2)
        hard = config.hard._replace(unit=config.hard.unit * scale / wanted)
        self.block.lanes[STEP // ROW :, lane] = in_fixed_point(hard)[STEP // ROW :]
        ceiling = math.floor(math.log2(min(_HEAVIEST_SOFT_WEIGHT / scale, 2.0**100)))
        self.state.lanes[:, lane] = 0, scale * 2.0**ceiling, ceiling, 0, 0, 0
        hot = PUSH_OF_A_DEGREE * config.temperature * spread * scale
        cold = hot * min(config.cooling, 1)
        cooling = cold, (hot - cold) / config.interval, self.sweeps + config.interval
        rates = (config.gain, config.growth, config.feasible_decay, hard.decay, config.decay)
        shares = [ONE * min(rate, 1) for rate in rates]
        self.state.plan[:, lane] = *cooling, hard.unit * hard.jitter, config.greedy, *shares
