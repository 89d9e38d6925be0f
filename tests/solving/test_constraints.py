"""Every kind of constraint, hard and soft, against brute force."""

import pytest
from constrained_formulas import random_extended_dimacs, random_opb

import contsat

KINDS = pytest.mark.parametrize("draw", [random_opb, random_extended_dimacs])
EFFORT = {"max_evals": 60_000, "threads": 1}


@KINDS
def test_the_checker_agrees_on_every_assignment(draw):
    for sample in map(draw, range(150)):
        formula = contsat.read_dimacs(sample.file())
        accepted = [each for each in sample.assignments() if contsat.verify(formula, each)]
        assert accepted == sample.models(), sample.text


@KINDS
@pytest.mark.parametrize("simplify", [True, False])
@pytest.mark.parametrize("algo", ["descent", "walksat"])
def test_a_search_finds_a_model_if_there_is_one(draw, algo, simplify):
    for seed in range(300):
        sample = draw(seed)
        result = contsat.solve(sample.file(), algo, seed=seed, simplify=simplify, **EFFORT)
        models = sample.models()
        if result.status == "SAT":
            assert result.model in models, sample.text
        else:  # Local search may lose its way among the carries of huge coefficients.
            assert not models or (result.status == "UNKNOWN" and is_huge(sample)), sample.text
        assert result.assignment is None or len(result.assignment) == sample.variables


def is_huge(sample):
    return any(len(word) > 18 for word in sample.text.split())


@pytest.mark.parametrize("simplify", [True, False])
def test_the_descent_reaches_the_optimum_of_an_objective(simplify):
    for seed in range(300):
        sample = random_opb(seed)
        result = contsat.solve_maxsat(sample.file(), "descent", seed=1, simplify=simplify, **EFFORT)
        if result.model is not None:
            assert result.model in sample.models()
            assert result.cost == sample.objective(set(result.model)) == result.history[-1].cost
        if not is_huge(sample) or result.status in ("OPTIMUM", "UNSAT"):
            assert result.cost == sample.optimum(), sample.text


@pytest.mark.parametrize("simplify", [True, False])
def test_the_descent_violates_the_fewest_soft_constraints(simplify):
    for sample in map(random_extended_dimacs, range(200)):
        result = contsat.solve_maxsat(sample.file(), "descent", seed=1, simplify=simplify, **EFFORT)
        fewest = min(map(sample.violated, sample.assignments()))
        assert result.bound <= result.cost == fewest == sample.violated(result.model), sample.text
