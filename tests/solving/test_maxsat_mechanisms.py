"""Each mechanism of the MaxSAT descent earns its place: without it, the same runs end worse.

The budgets are in evaluations, so the outcomes depend on neither the clock nor the threads.
"""

import math

import numpy as np
import pytest

from contsat import WeightedFormula, random_ksat, solve_maxsat
from contsat.relaxation.descent.soft import configurations, crossover, islands


def edges(vertices, count, seed):
    return [[abs(a), abs(b)] for a, b in random_ksat(vertices, count, k=2, seed=seed)]


def max_cut(seed):
    soft = [clause for a, b in edges(2000, 20_000, seed) for clause in ([a, b], [-a, -b])]
    return WeightedFormula.from_clauses([], soft)


def vertex_cover(seed):
    weights = np.random.default_rng(seed).integers(1, 101, 2000)
    return WeightedFormula.from_clauses(edges(2000, 5000, seed), all_false(2000), weights)


def min_ones(variables, ratio, seed):
    hard = random_ksat(variables, round(ratio * variables), seed=seed)
    return WeightedFormula.from_clauses(hard, all_false(variables))


def all_false(variables):
    return [[-variable] for variable in range(1, variables + 1)]


@pytest.fixture
def margin(monkeypatch):
    """On how many more formulas the search wins than loses against itself with a part replaced."""

    def costs(formulas, algo, max_evals):
        options = {"max_evals": max_evals, "threads": 1}
        results = (solve_maxsat(f, algo, seed=seed, **options) for seed, f in enumerate(formulas))
        return np.array([math.inf if each.cost is None else each.cost for each in results])

    def margin(formulas, algo, max_evals, *replacement):
        whole = costs(formulas, algo, max_evals)
        monkeypatch.setattr(*replacement)
        without = costs(formulas, algo, max_evals)
        return (whole < without).sum() - (whole > without).sum()

    return margin


def test_annealing_on_the_polynomial_finds_better_cuts(margin):
    formulas = [max_cut(seed) for seed in range(6)]
    assert margin(formulas, "descent", 10_000, islands, "can_expand", lambda _: False) >= 4


def test_partition_crossover_adds_up_gains_on_a_sparse_graph(margin):
    def take_all_or_nothing(self, falsities, lane):
        other = crossover.Incumbent(self._incidence, falsities >> lane & 1 == 0)
        if other.score <= self.score:
            self.become(other)
        return 0

    formulas = [vertex_cover(seed) for seed in range(6)]
    without = crossover.Incumbent, "cross", take_all_or_nothing
    assert margin(formulas, "descent", 10_000, *without) >= 4


def test_inherited_configurations_help_where_few_of_them_work(margin):
    formulas = [min_ones(1000, 3.5, seed) for seed in range(6)]
    without = configurations, "_INHERITED", 0
    assert margin(formulas, "random+descent[sweeps=16]", 100_000, *without) >= 3


def test_the_search_for_feasibility_solves_hard_clauses_near_the_threshold(margin):
    formulas = [min_ones(2000, 4.0, seed) for seed in range(8)]
    without = islands.IslandWorker, "_seek_feasibility", lambda self, batch, configs: configs
    assert margin(formulas, "descent", 60_000, *without) >= 3
