"""Digital memcomputing, after Bearden, Pei and Di Ventra (2020).

A literal's falsity `s` is in [0, 1], and `C` is the least in its clause. A clause has a short
memory `xs` in [0, 1] and a long one `xl` of 1 or more, which is its weight.

    dx/dt  = sum over the variable's clauses of  sign * (G + R - balance)
    G      = xl * xs * (least falsity of the other literals)
    R      = (rigidity + zeta xl) (1 - xs) C  for the truest literal, and 0 for the others
    dxs/dt = beta (xs + epsilon) (C - gamma)
    dxl/dt = alpha (C - delta) - decay * xl

`constants=published` gives the paper's equations and constants. The paper adapts its Euler step,
from 2^-7 to 1000. The rule is this project's: a step is `dt` long, or shorter if a coordinate
would move further than `reach`. The memories advance by the length of the step before.

The default constants are tuned, with a fixed step and restarts, and they use four terms that the
paper lacks: `decay`; a pull of `centering` toward the centre of the box; `momentum`, the share of a
move that is added to the next; and `balance`. That one cancels a variable's drift toward its more
frequent sign, which leads away from a quietly planted model, and toward the models of most others.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.relaxation.blocks import STALE
from contsat.relaxation.flows.layout import (
    FlowBlock,
    FlowLayout,
    add_push,
    begin_pass,
    clipped,
    falsity,
    filled,
    goes_on,
    is_violated,
    largest_for_point,
    note_step,
    pad,
)
from contsat.relaxation.flows.search import (
    Dynamics,
    RestartingParameters,
    follow,
    given_or,
    has_long_clauses,
)
from contsat.runtime.arrays import Bools, Longs, Singles
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.floats import LANES, Floats, load, maximum, minimum, select, splat, store


class DmmConstants(NamedTuple):
    dt: float
    alpha: float
    beta: float
    gamma: float
    delta: float
    epsilon: float
    zeta: float
    rigidity: float = 1
    decay: float = 0
    centering: float = 0
    momentum: float = 0
    balance: float = 0
    reach: float = math.inf


DT, ALPHA, BETA, GAMMA, DELTA, EPSILON, ZETA = range(7)
RIGIDITY, DECAY, CENTERING, MOMENTUM, BALANCE, REACH = range(7, 13)
_HEAVIEST_A_CLAUSE, _SHORTEST_DT = 1e4, 2.0**-7

# Tuned by counting steps, as `scripts/tuning/dmm_constants.py` does.
# fmt: off
SPARSE = DmmConstants(dt=0.293, alpha=6.3, beta=7.8, gamma=0.4, delta=0.208, epsilon=0.031,
    zeta=0.0065, rigidity=0.062, decay=6.6e-05, centering=0.091, momentum=-0.795, balance=0.11)
DENSE = DmmConstants(dt=0.255, alpha=21.1, beta=11.6, gamma=0.382, delta=0.123, epsilon=0.0345,
    zeta=0.025, rigidity=0.151, decay=0.005, centering=0, momentum=-0.841, balance=0.08)
LONG = DmmConstants(dt=0.227, alpha=2.09, beta=160, gamma=0.114, delta=0.185, epsilon=0.0354,
    zeta=0.0996, rigidity=1.13, decay=0.0035, centering=0.0804, momentum=0.0418, balance=0)
# fmt: on
# A planted model that has not shown within so many steps seldom does later.
_RESTART = 3000


@dataclass(frozen=True)
class DmmParameters(RestartingParameters):
    constants: str = parameter("tuned", "the automatic values", choices=("tuned", "published"))
    dt: float | None = parameter(None, "length of an Euler step that is not cut short", 1e-6, 1000)
    alpha: float | None = parameter(None, "pace of the long memory", 0, 1000)
    beta: float | None = parameter(None, "pace of the short memory", 0, 1000)
    gamma: float | None = parameter(None, "falsity above which the short memory grows", 0, 1)
    delta: float | None = parameter(None, "falsity above which the long memory grows", 0, 1)
    epsilon: float | None = parameter(None, "what lets a short memory of 0 grow again", 0, 1)
    zeta: float | None = parameter(None, "share of the long memory in the rigidity", 0, 1000)
    rigidity: float | None = parameter(None, "hold of a clause on its truest literal", 0, 1000)
    decay: float | None = parameter(None, "pace at which the long memory fades", 0, 1)
    centering: float | None = parameter(None, "share of a coordinate lost in a step", 0, 1)
    momentum: float | None = parameter(None, "share of a move added to the next", -1, 1)
    balance: float | None = parameter(None, "steady pull of each literal toward false", 0, 1000)
    reach: float | None = parameter(None, "largest move to which a step is cut short", 1e-6, 1e30)


class DmmMemory(NamedTuple):
    short: Singles
    moves: Singles
    constants: Singles
    """A row for each of `DmmConstants`, with each point's own in its lanes."""
    dt: Singles
    """The length of the last step."""
    heaviest: float


def dmm(parameters: DmmParameters, run: Run) -> None:
    follow(memcomputing(parameters, run.clauses), parameters, run)


def memcomputing(parameters: DmmParameters, clauses: Clauses) -> Dynamics:
    mix, restart = _defaults(parameters, clauses)
    given = {n: v for n in DmmConstants._fields if (v := getattr(parameters, n)) is not None}
    dynamics = dynamics_of([each._replace(**given) for each in mix], clauses)
    return dynamics._replace(restart=given_or(parameters.restart, restart))


def automatic_dmm(parameters: DmmParameters, clauses: Clauses) -> dict[str, object]:
    """The values of the first point."""
    mix, _ = _defaults(parameters, clauses)
    return {name: value for name, value in mix[0]._asdict().items() if math.isfinite(value)}


def _defaults(parameters: DmmParameters, clauses: Clauses) -> tuple[list[DmmConstants], int]:
    is_tuned = parameters.constants == "tuned"
    return (tuned(clauses), _RESTART) if is_tuned else ([published(clauses)], 0)


def published(clauses: Clauses) -> DmmConstants:
    ratio = clauses.size / clauses.variables
    zeta = 0.1 if ratio >= 6 else 0.01 if ratio >= 4.9 else 0.001
    return DmmConstants(1000, 5, 20, 0.25, 0.05, 0.001, zeta, reach=2)


def tuned(clauses: Clauses) -> list[DmmConstants]:
    """Nothing tells whether a model is quietly planted, so only every other point has `balance`."""
    ratio = clauses.size / clauses.variables
    if has_long_clauses(clauses):
        return [LONG]
    if ratio < 5.5:
        return [SPARSE, SPARSE._replace(balance=0)]
    return [DENSE, published(clauses)] if ratio < 8 else [published(clauses)]


def dynamics_of(mix: list[DmmConstants], clauses: Clauses) -> Dynamics:
    """The points take the constants of `mix` in turn."""

    def memory(variables: int, tiles: int, points: range) -> DmmMemory:
        constants = filled(len(DmmConstants._fields), 0)
        constants.T[:] = [mix[points[lane % len(points)] % len(mix)] for lane in range(LANES)]
        tables = filled(tiles, 0.5), filled(variables, 0), constants, filled(1, 0)
        return DmmMemory(*tables, _HEAVIEST_A_CLAUSE * clauses.size)

    return Dynamics(_advance, memory, (1, 1))


@kernel
def _advance(
    layout: FlowLayout, block: FlowBlock, memory: DmmMemory, goal: Longs, halt: Bools
) -> None:
    while goes_on(block, goal, halt):
        if not block.record[STALE]:
            _move(layout, block, memory)
        begin_pass(layout, block.points, block.push)
        violated = splat(0)
        for clause in range(len(block.weights)):
            length = layout.bounds[clause + 1] - layout.bounds[clause]
            # With a constant for the length, the loops over the literals are unrolled.
            if length == 3:
                violated += _clause(layout, block, memory, clause, 3)
            else:
                violated += _clause(layout, block, memory, clause, length)
        note_step(layout, block, violated, goal)


@subroutine
def _clause(
    layout: FlowLayout, block: FlowBlock, memory: DmmMemory, clause: int, length: int
) -> Floats:
    """Add its pushes and move its memories. Returns whether it is violated."""
    first, k = layout.bounds[clause], memory.constants
    least = second = splat(1)
    for place in range(length):
        own = falsity(layout, block.points, first + place)
        store(block.scratch, place, own)
        least, second = minimum(least, own), minimum(second, maximum(least, own))
    short, long = load(memory.short, clause), load(block.weights, clause)
    rigidity = (load(k, RIGIDITY) + load(k, ZETA) * long) * (1 - short) * least
    on_the_truest = long * short * second - load(k, BALANCE) + rigidity
    on_the_others = long * short * least - load(k, BALANCE)
    for place in range(length):
        force = select(least < load(block.scratch, place), on_the_others, on_the_truest)
        add_push(layout, block.push, first + place, force)
    dt = load(memory.dt, 0)
    short += dt * load(k, BETA) * (short + load(k, EPSILON)) * (least - load(k, GAMMA))
    long += dt * (load(k, ALPHA) * (least - load(k, DELTA)) - load(k, DECAY) * long)
    store(memory.short, clause, clipped(short, 0, 1))
    store(block.weights, clause, clipped(long, 1, memory.heaviest))
    return is_violated(least)


@subroutine
def _move(layout: FlowLayout, block: FlowBlock, memory: DmmMemory) -> None:
    k = memory.constants
    pad(layout, block.push, 0)
    shortened = maximum(load(k, REACH) / largest_for_point(layout, block.push), _SHORTEST_DT)
    store(memory.dt, 0, minimum(shortened, load(k, DT)))
    for row in range(len(block.points)):
        old = load(block.points, row)
        move = load(memory.dt, 0) * load(block.push, row)
        move += load(k, MOMENTUM) * load(memory.moves, row)
        new = clipped(old + move - load(k, CENTERING) * old, -1, 1)
        store(block.points, row, new)
        store(memory.moves, row, new - old)
