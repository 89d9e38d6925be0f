"""What all the algorithms promise, and the bookkeeping that they share."""

import numpy as np
import pytest
from sample_formulas import count_violated, pigeonhole

from contsat import ContsatError, solve
from contsat.baselines.evolutionary import climber as climbing
from contsat.baselines.evolutionary import climber as moves
from contsat.baselines.evolutionary import evaluator as trials
from contsat.baselines.evolutionary.climber import MoveRule
from contsat.formulas.check import signed_literals, violated_clauses
from contsat.generation.ksat import random_ksat
from contsat.relaxation.objective import UniSat
from contsat.runtime.threads import ThreadPool

NAMES = ["gasat", "gasat-cs", "sat-waga", "bpso", "cga", "cma-sat"]
HOPELESS = random_ksat(40, 400, seed=1)


@pytest.mark.parametrize("population", [1, 2, None])
@pytest.mark.parametrize("clauses", [[[1]], [[-1]], [[1], [-1, 2], [-3]], [[5, -2], [2]]])
@pytest.mark.parametrize("name", NAMES)
def test_tiny_formulas_are_solved_by_the_algorithm_itself(name, clauses, population):
    result = solve(clauses, name, seed=2, population=population, max_evals=5000)
    assert (result.status, result.answered_by) == ("SAT", name)
    assert result.history[-1].evaluations == result.evaluations


@pytest.mark.parametrize("work", [50, trials.WORK])
@pytest.mark.parametrize("max_evals", [1, 2, 11, 145, 1003])
@pytest.mark.parametrize("name", NAMES)
def test_the_budget_is_exact_however_the_work_is_cut(monkeypatch, name, max_evals, work):
    monkeypatch.setattr(trials, "WORK", work)
    monkeypatch.setattr(climbing, "WORK", work)
    settings = {"population": 3, "flips": 30} if "gasat" in name else {}
    result = solve(HOPELESS, name, seed=1, max_evals=max_evals, settings=settings)
    assert result.evaluations == max_evals
    assert result.history[-1].unsatisfied == count_violated(HOPELESS, result.assignment)


@pytest.mark.parametrize("name", NAMES)
def test_a_time_limit_ends_the_search(name):
    assert solve(pigeonhole(6), name, timeout=0.05).status == "UNKNOWN"


@pytest.mark.parametrize("name", NAMES)
def test_a_population_that_cannot_fit_is_refused(name):
    with pytest.raises(ContsatError, match="GB of memory"):
        solve(HOPELESS, name, population=10**12)


@pytest.mark.parametrize("count", [1, 15, 16, 17, 50])
def test_every_row_gets_the_weight_that_it_violates(evaluator_on, count):
    evaluator = evaluator_on(list(HOPELESS))
    evaluator.weights = evaluator.rng.random(len(HOPELESS))
    rows = evaluator.rng.random((count, 40)) < 0.5
    violated = (violated_clauses(HOPELESS, signed_literals(row)) for row in rows)
    assert evaluator.weigh(rows) == pytest.approx(
        [evaluator.weights[each].sum() for each in violated]
    )


def test_weights_stay_finite_and_positive(evaluator_on):
    evaluator = evaluator_on([[1], [2]])
    for _ in range(500):
        evaluator.raise_weights(np.array([True, False]), factor=100)
    assert 0 < evaluator.weights[0] < evaluator.weights[1] < np.inf


@pytest.mark.parametrize(
    ("continuous", "rule"),
    [
        (False, MoveRule(tenure=3)),
        (True, MoveRule(tenure=3)),
        (False, MoveRule(walks=True, noise=0.5)),
    ],
)
def test_costs_and_gains_stay_true_over_many_moves(evaluator_on, continuous, rule):
    evaluator = evaluator_on([*HOPELESS, [1], [-2, 3], list(range(1, 11))])
    climber = climbing.Climber(evaluator, continuous)
    best, lowest = climber.improve(climber.opposite(np.ones(40)), rule, 1500)
    state = climber.state
    points = np.vstack([best, state.point, np.where(np.eye(40), state.targets, state.point)])
    with ThreadPool(1, evaluator.run.budget) as pool:
        unisat, violated = UniSat(evaluator.run.clauses, pool)(points)
    costs = unisat if continuous else violated
    assert [lowest, state.record[moves.COST]] == pytest.approx(costs[:2], abs=1e-3)
    assert lowest == state.record[moves.LOWEST]
    assert state.gains == pytest.approx(costs[1] - costs[2:], abs=1e-3)
    assert sorted(climber.violated) == np.flatnonzero(state.support == 0).tolist()
    assert len(climber.violated) == violated[1]


def test_a_clause_too_long_for_its_product_leaves_the_gains_finite(evaluator_on):
    climber = climbing.Climber(
        evaluator_on([list(range(1, 3001)), *pigeonhole(2)]), continuous=True
    )
    climber.improve(np.full(3000, -1.0), MoveRule(tenure=5), 20)
    assert np.isfinite(climber.state.gains).all()
