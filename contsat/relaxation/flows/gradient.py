"""Projected gradient descent with restarts, after FourierSAT (Kyrillidis and others, 2020).

The Fourier expansion of a clause is, up to a constant and a factor, the product of its literals'
falsities. `F` is the weighted sum of those products, which is multilinear:

    x <- clip(x - eta * gradient of F)

A point restarts at random when it has stopped moving, or after `iterations` steps. The weights of
the clauses that it then violates are multiplied by `growth`, and after `tries` restarts all are 1
again. With `growth=1` nothing is learnt, and on 3-SAT `growth=3,tries=10000000` is the rule of the
authors' code; the defaults are tuned. That code hands each descent to SciPy's SLSQP, and this is
the projected gradient that the paper analyses. A step that raises `F` is taken back and `eta`
halved; any other lengthens `eta`. A first step would move no coordinate further than `step`.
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
    begin_pass,
    clipped,
    drawn,
    filled,
    goes_on,
    is_violated,
    largest_for_point,
    magnitude,
    maximum_for_point,
    multiply_out,
    note_step,
    pad,
    push_by_the_others,
    sum_for_point,
)
from contsat.relaxation.flows.search import Dynamics, FlowParameters, follow
from contsat.runtime.arrays import Bools, Longs, Singles
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.floats import Floats, load, maximum, minimum, select, splat, store

_LENGTHENING = 1.5
# Single precision must hold the weights, and `eta` times the gradient.
_HEAVIEST, _LONGEST = 1e15, 1e15
# Rows of `GradientMemory.lanes`. `_KEPT_COST` is infinite just after a restart.
_COST, _KEPT_COST, _ETA, _STEPS, _TRIES = range(5)


@dataclass(frozen=True)
class GradientParameters(FlowParameters):
    step: float = parameter(4.0, "largest move in the first step from a random point", 1e-6, 100)
    tolerance: float = parameter(0.1, "largest move at which a point has stopped", 0, 2)
    iterations: int = parameter(100, "most steps between two restarts", 1, 10**7)
    growth: float = parameter(1.1, "factor on a clause that is violated at a restart", 1, 1000)
    tries: int = parameter(300, "restarts after which the weights are 1 again", 1, 10**7)


class GradientMemory(NamedTuple):
    kept: Singles
    """The last point that did not raise `F`."""
    kept_push: Singles
    lanes: Singles
    step: float
    tolerance: float
    iterations: int
    growth: float
    tries: int


def gradient(parameters: GradientParameters, run: Run) -> None:
    constants = [getattr(parameters, name) for name in GradientMemory._fields[3:]]

    def memory(rows: int, *_: object) -> GradientMemory:
        lanes = filled(5, 0)
        lanes[_KEPT_COST] = np.inf
        return GradientMemory(filled(rows, 0), filled(rows, 0), lanes, *constants)

    follow(Dynamics(_advance, memory, (2, 0)), parameters, run)


@kernel
def _advance(
    layout: FlowLayout, block: FlowBlock, memory: GradientMemory, goal: Longs, halt: Bools
) -> None:
    while goes_on(block, goal, halt):
        if not block.record[STALE]:
            _accept_or_backtrack(layout, block, memory)
            stopped = _move(layout, block, memory)
            if stopped:
                _restart(layout, block, memory, stopped)
        note_step(layout, block, _evaluate(layout, block, memory), goal)


@subroutine
def _evaluate(layout: FlowLayout, block: FlowBlock, memory: GradientMemory) -> Floats:
    """Note `F`, and leave minus its gradient in the pushes. Returns the violated clauses."""
    begin_pass(layout, block.points, block.push)
    cost = violated = splat(0)
    for clause in range(len(block.weights)):
        product, least = multiply_out(layout, block.points, block.scratch, clause)
        weight = load(block.weights, clause)
        push_by_the_others(layout, block.push, block.scratch, clause, 0.5 * weight)
        cost, violated = cost + weight * product, violated + is_violated(least)
    pad(layout, block.push, 0)
    store(memory.lanes, _COST, sum_for_point(layout, cost))
    return violated


@subroutine
def _accept_or_backtrack(layout: FlowLayout, block: FlowBlock, memory: GradientMemory) -> None:
    """Keep the last step or take it back, and adapt `eta`."""
    lanes = memory.lanes
    cost, kept_cost = load(lanes, _COST), load(lanes, _KEPT_COST)
    is_worse = kept_cost < cost
    for row in range(len(block.points)):
        push = select(is_worse, load(memory.kept_push, row), load(block.push, row))
        store(memory.kept, row, select(is_worse, load(memory.kept, row), load(block.points, row)))
        store(memory.kept_push, row, push)
    eta = load(lanes, _ETA) * select(is_worse, 0.5, _LENGTHENING)
    eta = select(kept_cost < np.inf, eta, memory.step / largest_for_point(layout, block.push))
    store(lanes, _ETA, minimum(eta, _LONGEST))
    store(lanes, _KEPT_COST, minimum(cost, kept_cost))


@subroutine
def _move(layout: FlowLayout, block: FlowBlock, memory: GradientMemory) -> int:
    """Returns the lanes of the points that are to restart."""
    lanes, largest = memory.lanes, splat(0)
    for row in range(len(block.points)):
        old = load(memory.kept, row)
        new = clipped(old + load(lanes, _ETA) * load(memory.kept_push, row), -1, 1)
        store(block.points, row, new)
        largest = maximum(largest, magnitude(new - old))
    store(lanes, _STEPS, load(lanes, _STEPS) + 1)
    has_stopped = maximum_for_point(layout, largest) < memory.tolerance
    return int(has_stopped | (splat(memory.iterations) < load(lanes, _STEPS)))


@subroutine
def _restart(layout: FlowLayout, block: FlowBlock, memory: GradientMemory, stopped: int) -> None:
    lanes = memory.lanes
    tries = load(lanes, _TRIES) + select(stopped, 1, 0)
    has_tries_left = tries < memory.tries
    growth = select(stopped, memory.growth - 1, 0)
    for clause in range(len(block.weights)):
        _, least = multiply_out(layout, memory.kept, block.scratch, clause)
        weight = load(block.weights, clause) * (1 + growth * is_violated(least))
        store(block.weights, clause, select(has_tries_left, minimum(weight, _HEAVIEST), 1))
    for row in range(len(block.points)):
        store(block.points, row, select(stopped, drawn(block), load(block.points, row)))
    store(lanes, _TRIES, select(has_tries_left, tries, 0))
    store(lanes, _STEPS, select(stopped, 0, load(lanes, _STEPS)))
    store(lanes, _KEPT_COST, select(stopped, np.inf, load(lanes, _KEPT_COST)))
