"""SAT-WAGA: a genetic algorithm whose clause weights grow while the best individual fails them."""

from dataclasses import dataclass

import numpy as np

from contsat.baselines.evolutionary.evaluator import Evaluator, breed
from contsat.core.parameters import parameter
from contsat.core.run import Run
from contsat.runtime.arrays import Bools, Doubles


@dataclass(frozen=True)
class WagaParameters:
    population: int = parameter(10, "individuals", low=1)
    parents: int = parameter(10, "how many of the best individuals may breed", low=1)
    crossover: float = parameter(0.55, "chance that a child has two parents", 0, 1)
    mutation: float = parameter(0.03, "chance that each bit of a child flips", 0, 1)
    delta: float = parameter(0.1, "share by which a violated clause's weight grows", 0, 100)


def sat_waga(parameters: WagaParameters, run: Run) -> None:
    with Evaluator(run, parameters.population, bytes_a_gene=4) as evaluator:
        rows, costs = evaluator.random_population(parameters.population)
        while True:
            rows, costs = generation(rows, costs, parameters, evaluator)


def generation(
    rows: Bools, costs: Doubles, parameters: WagaParameters, evaluator: Evaluator
) -> tuple[Bools, Doubles]:
    """The survivors and their costs. The most weight satisfied is the least weight violated."""
    population, rng = len(rows), evaluator.rng
    elite = costs.argsort(kind="stable")[: parameters.parents]
    children, child_costs = np.empty_like(rows), np.empty(population)
    for part in evaluator.batches(population):
        first, second = rows[elite[rng.integers(len(elite), size=(2, part.stop - part.start))]]
        children[part] = breed(first, second, parameters.crossover, parameters.mutation, rng)
        child_costs[part] = evaluator.evaluate(children[part])
    # Children come first, to win ties.
    ranking = np.concatenate([child_costs, costs]).argsort(kind="stable")
    survivors = np.concatenate([children, rows])[ranking[:population]]
    evaluator.raise_weights(survivors[0], factor=1 + parameters.delta)
    return survivors, evaluator.weigh(survivors)
