"""The cellular genetic algorithm: individuals sit on a torus and breed with their neighbours.

The memetic one (Alba, Dorronsoro and Alfonso, 2005) adds local search.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from contsat.baselines.evolutionary.climber import Climber, MoveRule
from contsat.baselines.evolutionary.evaluator import Evaluator, breed
from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.formulas.partial import corner
from contsat.runtime.arrays import Bools, Doubles, Longs

BYTES_A_GENE = 2

Evaluate = Callable[[Bools], Doubles]
"""Gives the costs of a batch of children, which it may improve in place."""


@dataclass(frozen=True)
class CgaParameters:
    population: int = parameter(144, "cells of the torus", low=1)
    crossover: float = parameter(1.0, "chance that a child has two parents", 0, 1)
    mutation: float | None = parameter(None, "chance that each bit of a child flips", 0, 1)
    weight_step: float = parameter(1.0, "added to a violated clause's weight", 0, 100)


def cga(parameters: CgaParameters, run: Run) -> None:
    with Evaluator(run, parameters.population, BYTES_A_GENE) as evaluator:
        evolve(parameters, evaluator, evaluator.evaluate)


def evolve(parameters: CgaParameters, evaluator: Evaluator, evaluate: Evaluate) -> None:
    rows, costs = evaluator.random_population(parameters.population)
    while True:
        rows, costs = generation(rows, costs, parameters, evaluator, evaluate)


def generation(
    rows: Bools, costs: Doubles, parameters: CgaParameters, evaluator: Evaluator, evaluate: Evaluate
) -> tuple[Bools, Doubles]:
    """Every cell breeds from the old grid, and keeps its child unless that is worse."""
    population, variables = rows.shape
    # At 1/1 every bit of a one-variable formula would flip, every time.
    mutation = 1 / max(2, variables) if parameters.mutation is None else parameters.mutation
    next_rows, next_costs = np.empty_like(rows), np.empty(population)
    for part in evaluator.batches(population):
        cells = np.arange(part.start, part.stop)
        directions = evaluator.rng.integers(5, size=(2, 2, len(cells)))
        one, other = neighbours(cells, directions, population)
        first, second = rows[np.where(costs[one] <= costs[other], one, other)]
        children = breed(first, second, parameters.crossover, mutation, evaluator.rng)
        child_costs = evaluate(children)
        next_rows[part] = np.where((child_costs <= costs[part])[:, None], children, rows[part])
        next_costs[part] = np.minimum(child_costs, costs[part])
    evaluator.raise_weights(next_rows[next_costs.argmin()], step=parameters.weight_step)
    return next_rows, evaluator.weigh(next_rows)


def neighbours(cells: Longs, directions: Longs, population: int) -> Longs:
    """The cell itself, or the one north, south, west or east of it on the squarest torus."""
    height = next(h for h in range(math.isqrt(population), 0, -1) if population % h == 0)
    width = population // height
    down, across = np.array([[0, -1, 1, 0, 0], [0, 0, 0, -1, 1]])[:, directions]
    found: Longs = (cells // width + down) % height * width + (cells + across) % width
    return found


@dataclass(frozen=True)
class MemeticParameters(CgaParameters):
    flips: int = parameter(20, "flips of WalkSAT on each child", low=0)
    noise: float = parameter(0.5, "chance that a flip is random", 0, 1)


def cma_sat(parameters: MemeticParameters, run: Run) -> None:
    with Evaluator(run, parameters.population, BYTES_A_GENE) as evaluator:
        evolve(parameters, evaluator, partial(local_search, parameters, Climber(evaluator)))


def local_search(parameters: MemeticParameters, climber: Climber, children: Bools) -> Doubles:
    """Replace each child by the best assignment of a short walk from it, and give their costs."""
    rule = MoveRule(walks=True, noise=float(parameters.noise))
    for child in children:
        point, _ = climber.improve(corner(child), rule, parameters.flips)
        child[:] = point > 0
    return climber.evaluator.weigh(children)
