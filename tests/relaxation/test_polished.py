import pytest

import contsat


class Mute(contsat.Optimizer):
    def propose(self, progress):
        raise ZeroDivisionError


def test_a_model_found_before_any_proposal_is_the_descents(instances):
    file = instances / "uf100-430.cnf"
    result = contsat.solve(file, Mute, seed=1, settings={"first_sweeps": 128})
    assert (result.status, result.answered_by, result.generations) == ("SAT", "descent", 0)
    with pytest.raises(ZeroDivisionError):
        contsat.solve(file, Mute, seed=1, settings={"first_sweeps": 1})


def test_an_optimizer_that_moved_shares_the_credit(instances):
    result = contsat.solve(instances / "uf100-430.cnf", "ga[first_sweeps=1]", seed=1)
    assert (result.answered_by, result.generations > 0) == ("ga+descent", True)


@pytest.mark.parametrize(
    ("evaluations", "generations"), [(50, 0), (51, 1), (140, 1), (141, 2), (251, 3)]
)
def test_sweeps_double_up_to_their_limit(instances, evaluations, generations):
    label = "pso[population=10,sweeps=10]"  # Generations cost 10 * (1 + 4, 8, 10, 10, ...).
    result = contsat.solve(
        instances / "uuf50-218.cnf", label, max_evals=evaluations, simplify=False
    )
    assert result.generations == generations


@pytest.mark.parametrize(("variables", "sweeps"), [(50, 4), (200, 20), (400, 32)])
def test_a_larger_formula_gets_a_longer_first_generation_of_one_block(variables, sweeps):
    formula, first = contsat.random_ksat(variables, 7 * variables, seed=1), 32 * (1 + sweeps)
    runs = [contsat.solve(formula, "pso", max_evals=n, simplify=False) for n in (first, first + 1)]
    assert [run.generations for run in runs] == [0, 1]


def test_only_an_optimizer_has_generations():
    assert contsat.solve([[1, 2]], simplify=False).generations is None
