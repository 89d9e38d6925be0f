"""The continuous-time dynamical system of Ercsey-Ravasz and Toroczkai (2011), the analog solver.

`K` is the product of a clause's falsities, and `a` its weight, which starts at 1. The point
descends on the sum of `a K^2` while the weights grow:

    dx/dt = sum over the variable's clauses of  sign * a * K * (product of the other falsities)
    da/dt = a * K

`integrator=cash-karp` is the paper's adaptive Runge-Kutta method of order five, here in single
precision. A step takes six passes over the clauses, and counts as one evaluation even if it is
rejected. Both integrators clip to the box, which the exact solution never leaves.

The default, `scaled`, departs from the paper, and is quicker to a model. It is an Euler step whose
largest move is `step`, with `a <- a (1 + growth K)`, and it restarts. With many long clauses the
centre of the box traps a point, so there a step also adds `outward * x`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.clauses import Clauses
from contsat.relaxation.blocks import STALE
from contsat.relaxation.flows.layout import (
    FlowBlock,
    FlowLayout,
    begin_pass,
    clipped,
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
from contsat.simd.floats import LANES, Floats, load, maximum, select, splat, square_root, store

# Only the ratios of the weights matter to a scaled step, so all shrink before one overflows.
_HEAVIEST, _SHRINKING = 1e24, 1e-8
# After so many scaled steps a few weights dwarf the rest, and little moves.
_RESTART = 500
# `growth` and `outward`.
_FOR_SHORT, _FOR_LONG = (0.05, 0.0), (0.3, 0.2)

# Cash and Karp (1990): a row for each stage after the first, for the solution, and for its error.
_FIFTH = np.array([37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771])
_FOURTH = np.array([2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 1 / 4])
_TABLEAU = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [3 / 10, -9 / 10, 6 / 5, 0, 0, 0],
        [-11 / 54, 5 / 2, -70 / 27, 35 / 27, 0, 0],
        [1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096, 0],
        _FIFTH,
        _FIFTH - _FOURTH,
    ],
    np.float32,
)
_STAGES, _FIRST_DT, _LONGEST_DT = 6, 0.1, 1e6


@dataclass(frozen=True)
class CtdsParameters(RestartingParameters):
    integrator: str = parameter("scaled", "how a step is made", choices=("scaled", "cash-karp"))
    step: float = parameter(1.5, "largest move in a scaled step", 1e-6, 2)
    growth: float | None = parameter(None, "pace of the weights in a scaled step", 0, 100)
    outward: float | None = parameter(None, "share added to a coordinate in a scaled step", 0, 10)
    tolerance: float = parameter(1e-3, "error of a Cash-Karp step, relative for weights", 1e-7, 1)


class CtdsMemory(NamedTuple):
    rates: Singles
    """For each stage `dx/dt` and then `da/dt`, and for Cash-Karp last the state that is tried."""
    dt: Singles
    time: Singles
    step: float
    growth: float
    outward: float
    tolerance: float


def ctds(parameters: CtdsParameters, run: Run) -> None:
    follow(analog_dynamics(parameters, run.clauses), parameters, run)


def automatic_ctds(_: CtdsParameters, clauses: Clauses) -> dict[str, object]:
    growth, outward = _FOR_LONG if has_long_clauses(clauses) else _FOR_SHORT
    return {"growth": growth, "outward": outward}


def analog_dynamics(parameters: CtdsParameters, clauses: Clauses) -> Dynamics:
    tables, restart = (1, _RESTART) if parameters.integrator == "scaled" else (_STAGES + 1, 0)
    tuned = automatic_ctds(parameters, clauses).values()
    given = parameters.growth, parameters.outward, parameters.restart
    growth, outward, restart = map(given_or, given, (*tuned, restart))
    constants = parameters.step, growth, outward, parameters.tolerance

    def memory(variables: int, tiles: int, _: range) -> CtdsMemory:
        rates = filled(tables * (variables + tiles), 0).reshape(tables, -1, LANES)
        return CtdsMemory(rates, filled(1, _FIRST_DT), filled(1, 0), *constants)

    return Dynamics(_advance, memory, (tables, tables), restart)


@kernel
def _advance(
    layout: FlowLayout, block: FlowBlock, memory: CtdsMemory, goal: Longs, halt: Bools
) -> None:
    while goes_on(block, goal, halt):
        if block.record[STALE]:
            pass
        elif len(memory.rates) == 1:
            _scaled_step(layout, block, memory)
        else:
            _cash_karp_step(layout, block, memory)
        violated = _rates(layout, block.points, block.weights, block.scratch, memory.rates[0])
        note_step(layout, block, violated, goal)


@subroutine
def _rates(
    layout: FlowLayout, points: Singles, weights: Singles, scratch: Singles, rates: Singles
) -> Floats:
    """The two equations. Returns the violated clauses."""
    push, violated = rates[: len(points)], splat(0)
    begin_pass(layout, points, push)
    for clause in range(len(weights)):
        product, least = multiply_out(layout, points, scratch, clause)
        rate = load(weights, clause) * product
        push_by_the_others(layout, push, scratch, clause, rate)
        store(rates, len(points) + clause, rate)
        violated += is_violated(least)
    pad(layout, push, 0)
    return violated


@subroutine
def _scaled_step(layout: FlowLayout, block: FlowBlock, memory: CtdsMemory) -> None:
    points, weights, rates = block.points, block.weights, memory.rates[0]
    dt = memory.step / largest_for_point(layout, rates[: len(points)])
    for row in range(len(points)):
        x = (1 + memory.outward) * load(points, row) + dt * load(rates, row)
        store(points, row, clipped(x, -1, 1))
    for row in range(len(weights)):
        store(weights, row, load(weights, row) + memory.growth * load(rates, len(points) + row))
    is_light = largest_for_point(layout, weights) < _HEAVIEST
    if is_light != 2**LANES - 1:
        for row in range(len(weights)):
            store(weights, row, maximum(load(weights, row) * select(is_light, 1, _SHRINKING), 1))


@subroutine
def _cash_karp_step(layout: FlowLayout, block: FlowBlock, memory: CtdsMemory) -> None:
    rates, dt, variables = memory.rates, load(memory.dt, 0), len(block.points)
    trial = rates[_STAGES]
    for stage in range(1, _STAGES + 1):
        for row in range(len(trial)):
            table, place = _home(block, row)
            store(trial, row, load(table, place) + dt * _combined(rates, stage - 1, stage, row))
        if stage < _STAGES:
            _rates(layout, trial[:variables], trial[variables:], block.scratch, rates[stage])
    error = splat(1e-30)
    for row in range(len(trial)):
        table, place = _home(block, row)
        own = dt * _combined(rates, _STAGES, _STAGES, row) / maximum(load(table, place), 1)
        error = maximum(error, select(magnitude(own) < 1e9, magnitude(own), 1e9))  # NaN too
    allowance = memory.tolerance / maximum_for_point(layout, error)
    is_rejected = allowance < 1
    for row in range(len(trial)):
        table, place = _home(block, row)
        new = clipped(load(trial, row), -1, 1 if row < variables else _HEAVIEST)
        store(table, place, select(is_rejected, load(table, place), new))
    store(memory.time, 0, load(memory.time, 0) + select(is_rejected, 0, dt))
    change = clipped(0.9 * square_root(square_root(allowance)), 0.1, 5)
    store(memory.dt, 0, clipped(dt * change, 1e-30, _LONGEST_DT))


@subroutine
def _combined(rates: Singles, line: int, stages: int, row: int) -> Floats:
    total = splat(0)
    for stage in range(stages):
        total += _TABLEAU[line, stage] * load(rates[stage], row)
    return total


@subroutine
def _home(block: FlowBlock, row: int) -> tuple[Singles, int]:
    """The table and the row of the state that a row of rates belongs to."""
    variables = len(block.points)
    return (block.points, row) if row < variables else (block.weights, row - variables)
