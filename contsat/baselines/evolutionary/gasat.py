"""GASAT (Lardeux, Saubion and Hao, 2006): a clause-aware crossover, then tabu search.

In continuous space the same algorithm runs on points of [-1, 1]^n, judged by UniSAT.
"""

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from contsat.baselines.evolutionary.climber import Climber, MoveRule
from contsat.baselines.evolutionary.evaluator import Evaluator, correct
from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.runtime.arrays import Doubles, Longs

_VARIABLES_A_TABU_MOVE = 20


@dataclass(frozen=True)
class GasatParameters:
    population: int = parameter(30, "individuals", low=1)
    parents: int = parameter(15, "how many of the best individuals may breed", low=1)
    distance: int = parameter(1, "least Hamming distance between two parents", low=0)
    tenure: int | None = parameter(None, "moves for which a variable stays tabu", low=0)
    flips: int = parameter(1000, "moves of the tabu search on each individual", low=0)


def gasat(parameters: GasatParameters, run: Run, continuous: bool = False) -> None:
    variables, population = run.clauses.variables, parameters.population
    rule = MoveRule(tenure=tabu_tenure(parameters.tenure, variables))
    with Evaluator(run, population, bytes_a_gene=8) as evaluator:
        climber = Climber(evaluator, continuous)
        points, costs = np.empty((population, variables)), np.empty(population)
        for index in range(population):
            start = climber.opposite(evaluator.rng.choice([-1.0, 1.0], variables))
            if index == 0 and run.start is not None:
                start = np.where(run.starting(start > 0), 1.0, -1.0)
            points[index], costs[index] = climber.improve(start, rule, parameters.flips)
        oldest = cycle(range(population))
        while True:
            elite = costs.argsort(kind="stable")[: parameters.parents]
            first, second = choose_parents(points, elite, parameters.distance, evaluator)
            child = cross(points[first], points[second], climber)
            child, cost = climber.improve(child, rule, parameters.flips)
            if cost < costs[elite[-1]]:
                index = next(oldest)
                points[index], costs[index] = child, cost


def tabu_tenure(wanted: int | None, variables: int) -> int:
    """One variable at least must stay free to move."""
    tenure = max(1, variables // _VARIABLES_A_TABU_MOVE) if wanted is None else wanted
    return min(tenure, variables - 1)


def choose_parents(
    points: Doubles, elite: Longs, distance: int, evaluator: Evaluator
) -> tuple[int, int]:
    """Two of the elite, `distance` apart if the first has such a partner."""
    first, *others = evaluator.rng.permutation(elite).tolist()
    second = first
    for second in others:
        evaluator.proceed()
        if np.count_nonzero((points[first] > 0) != (points[second] > 0)) >= distance:
            break
    return first, second


def cross(first: Doubles, second: Doubles, climber: Climber) -> Doubles:
    """Uniform crossover, corrected to satisfy every clause that both parents violate."""
    state = climber.state
    climber.place(second)
    gains, violated = state.gains.copy(), climber.violated.copy()
    climber.place(first)
    shared = np.sort(violated[state.support[violated] == 0])
    corrected = np.zeros(len(first), np.bool_)
    correct(state.literals, state.offsets, shared, gains + state.gains, corrected)
    mixed = np.where(climber.evaluator.rng.random(len(first)) < 0.5, first, second)
    return np.where(corrected, state.targets, mixed)
