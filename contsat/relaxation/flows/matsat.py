"""MatSat, after Sato and Kojima (2021): a piecewise linear cost, and Newton's step toward its 0.

With `u = (x + 1) / 2`, and `C` the sum of the truth of a clause's literals:

    J  = sum over clauses of max(0, 1 - C)  +  penalty * sum over variables of (u (1 - u))^2
    Ja = -(the signs of a variable in the clauses with C < 1)  +  penalty * u (1 - u) (1 - 2 u)
    u <- u - J / |Ja|^2 * Ja

After `iterations` steps, `u <- (1 - perturbation) u + perturbation * (uniform in [0, 1])`.
Nothing keeps a point in the box. These are the equations of the authors' code, in which `Ja` holds
half the slope of the penalty. There are three departures from it: clauses have any length; every
step is rounded at 1/2, where it tries many thresholds once `J` is below 2; and its `perturbation`
is 0.5.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.relaxation.blocks import STALE
from contsat.relaxation.flows.layout import (
    FlowBlock,
    FlowLayout,
    add_push,
    begin_pass,
    clipped,
    drawn,
    falsity,
    filled,
    goes_on,
    is_violated,
    note_step,
    pad,
    sum_for_point,
)
from contsat.relaxation.flows.search import Dynamics, FlowParameters, follow
from contsat.runtime.arrays import Bools, Longs, Singles
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.floats import Floats, load, maximum, minimum, select, splat, store

# A step that all but divides by 0 must not overflow the penalty.
_FARTHEST = 1e4


@dataclass(frozen=True)
class MatsatParameters(FlowParameters):
    iterations: int = parameter(300, "steps between two perturbations", 1, 10**12)
    perturbation: float = parameter(0.8, "share of a random point that is mixed in", 0, 1)
    penalty: float = parameter(1.0, "weight of the pull toward the corners", 0, 1000)


class MatsatMemory(NamedTuple):
    stride: Singles
    """`J / |Ja|^2`."""
    steps: Longs
    iterations: int
    perturbation: float
    penalty: float


def matsat(parameters: MatsatParameters, run: Run) -> None:
    constants = parameters.iterations, parameters.perturbation, parameters.penalty

    def memory(*_: object) -> MatsatMemory:
        return MatsatMemory(filled(1, 0), np.zeros(1, np.int64), *constants)

    follow(Dynamics(_advance, memory, (0, 0)), parameters, run)


@kernel
def _advance(
    layout: FlowLayout, block: FlowBlock, memory: MatsatMemory, goal: Longs, halt: Bools
) -> None:
    while goes_on(block, goal, halt):
        if not block.record[STALE]:
            _move(block, memory)
        note_step(layout, block, _evaluate(layout, block, memory), goal)


@subroutine
def _evaluate(layout: FlowLayout, block: FlowBlock, memory: MatsatMemory) -> Floats:
    """Leave `-Ja` in the pushes. Returns the violated clauses."""
    begin_pass(layout, block.points, block.push)
    cost = norm = violated = splat(0)
    for clause in range(len(layout.bounds) - 1):
        rows = range(layout.bounds[clause], layout.bounds[clause + 1])
        lack, least = splat(1), splat(1)
        for row in rows:
            own = falsity(layout, block.points, row)
            lack, least = lack - (1 - own), minimum(least, own)
        cost, violated = cost + maximum(lack, 0), violated + is_violated(least)
        force = select(splat(0) < lack, 1, 0)
        for row in rows:
            add_push(layout, block.push, row, force)
    pad(layout, block.push, 0)
    for row in range(len(block.points)):
        x = load(block.points, row)
        spread = 0.25 - 0.25 * x * x  # u (1 - u)
        push = load(block.push, row) + memory.penalty * spread * x
        store(block.push, row, push)
        cost, norm = cost + memory.penalty * spread * spread, norm + push * push
    store(memory.stride, 0, sum_for_point(layout, cost) / (sum_for_point(layout, norm) + 1e-20))
    return violated


@subroutine
def _move(block: FlowBlock, memory: MatsatMemory) -> None:
    is_over = memory.steps[0] == memory.iterations
    memory.steps[0] = 0 if is_over else memory.steps[0] + 1
    for row in range(len(block.points)):
        x = load(block.points, row)
        if is_over:
            x += memory.perturbation * (drawn(block) - x)
        else:
            x += 2 * load(memory.stride, 0) * load(block.push, row)
        store(block.points, row, clipped(x, -_FARTHEST, _FARTHEST))
