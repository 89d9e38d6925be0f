import pytest
from sample_formulas import count_violated, pigeonhole

from contsat import solve
from contsat.generation.ksat import random_ksat


@pytest.mark.parametrize("solver", ["kissat", "cadical"])
def test_cdcl_proves_what_the_descent_cannot(solver):
    result = solve(pigeonhole(6), "hybrid", settings={"solver": solver})
    assert (result.status, result.algorithm, result.answered_by) == ("UNSAT", "hybrid", "cdcl")


@pytest.mark.parametrize(
    ("formula", "search"),
    [
        (random_ksat(650, 2700, seed=1), "descent"),
        (random_ksat(3000, 12_300, seed=1), "survey+descent"),
    ],
)
def test_the_search_that_suits_the_shape_solves_what_cdcl_cannot(formula, search):
    result = solve(formula, "hybrid", seed=1)
    assert (result.status, result.algorithm, result.answered_by) == ("SAT", "hybrid", search)


def test_a_model_from_cdcl_is_not_mapped_back_through_the_simplification():
    clauses = [*random_ksat(150, 640, seed=1, planted=True), [151], [-151, 152]]
    result = solve(clauses, "hybrid", seed=1, max_evals=1)
    assert (result.answered_by, count_violated(clauses, result.model)) == ("cdcl", 0)


def test_the_time_limit_holds_for_both_sides(within):
    def check(limit):
        result = solve(pigeonhole(14), "hybrid", timeout=limit)
        assert (result.status, result.answered_by, result.unsatisfied) == ("UNKNOWN", None, 1)

    within(0.3, check)
