"""What MaxSAT shares with SAT: assumptions, a start, the descent's settings and the modes."""

import io
import shlex
from random import Random

import pytest
from weighted_formulas import SMALL, cost_of, optimum_of, random_formula

from contsat import (
    ContsatError,
    Optimizer,
    WeightedFormula,
    random_ksat,
    solve,
    solve_maxsat,
)
from contsat.solving.algorithms import labels

KINDS = ["descent", "hybrid", "rc2", "ga", "pso:pure", "gbmo:weighted"]
TIGHT = WeightedFormula.from_clauses(
    random_ksat(3000, 12_300, seed=1), [[-v] for v in range(1, 3001)]
)
MIXED = WeightedFormula.from_clauses(random_ksat(200, 500, seed=1), random_ksat(200, 2000, seed=2))
ALL_SOFT = WeightedFormula.from_clauses([], MIXED.soft)


class Jitter(Optimizer):
    def propose(self, progress):
        return self.points + self.rng.normal(size=self.points.shape)


@pytest.fixture(scope="module")
def model():
    """Of hard clauses for which the descent alone finds none."""
    return solve(TIGHT.hard, seed=1, max_evals=10**6).model


@pytest.mark.parametrize("simplify", [True, False])
@pytest.mark.parametrize("algo", KINDS)
def test_assumptions_and_any_start_agree_with_enumeration(algo, simplify):
    statuses = set()
    for seed in range(8 if algo in ("hybrid", "rc2") else 40):
        formula, random = random_formula(seed), Random(seed)
        assumed = [random.choice([-1, 1]) * random.randint(1, 8) for _ in range(2)]
        start = [random.choice([-v, v]) for v in range(1, 6)] if seed % 2 else None
        hard = [*formula.hard, *([each] for each in assumed)]
        narrowed = WeightedFormula.from_clauses(hard, formula.soft, formula.weights)
        options = {"assumptions": assumed, "start": start, "simplify": simplify}
        result = solve_maxsat(formula, algo, seed=1, max_evals=5000, **options)
        optimum = optimum_of(narrowed)
        assert result.assumptions == tuple(assumed)
        statuses.add(result.status)
        if optimum is None:
            assert (result.model, result.violated) == (None, None)
        else:
            assert result.bound <= optimum <= result.cost == cost_of(narrowed, result.model)
            assert result.cost == optimum or ":" in algo or algo == "ga"
            true = set(result.model)
            assert result.violated == [i for i, c in enumerate(formula.soft) if true.isdisjoint(c)]
    assert "OPTIMUM" in statuses


def test_the_verdict_and_an_external_solver_get_the_assumptions():
    result = solve_maxsat(io.StringIO(SMALL), max_evals=999, assumptions=[-1], certify=True)
    assert (result.cost, result.verdict, result.optimum) == (5, "OPTIMUM", 5)
    algo = "external:sh -c " + shlex.quote('grep -qx "11 -1 0" "$0" && echo v 010')
    assert solve_maxsat(io.StringIO(SMALL), algo, assumptions=[-1]).cost == 5
    with pytest.raises(ContsatError, match="cannot take a start"):
        solve_maxsat(io.StringIO(SMALL), algo, start=[1])


@pytest.mark.parametrize("algo", labels("maxsat"))
def test_a_start_that_is_a_solution_is_the_first(algo):
    result = solve_maxsat(io.StringIO(SMALL), algo, start=[2], timeout=0)
    assert (result.history[0].cost, result.history[0].evaluations) == (5, 0)
    assert result.cost <= 5
    assert (result.answered_by == "start") == (result.cost == 5)


@pytest.mark.parametrize("algo", ["descent", "ga"])
def test_a_start_that_breaks_hard_clauses_is_repaired(model, algo):
    start = [-literal if abs(literal) % 100 == 0 else literal for literal in model]
    assert cost_of(TIGHT, start) is None
    assert solve_maxsat(TIGHT, algo, seed=1, max_evals=5000).cost is None
    assert solve_maxsat(TIGHT, algo, seed=1, max_evals=5000, start=start).cost is not None


def test_the_descent_improves_on_a_start(model):
    result = solve_maxsat(TIGHT, seed=1, max_evals=20_000, start=model)
    assert (result.answered_by, result.cost < cost_of(TIGHT, model)) == ("descent", True)


@pytest.mark.parametrize("formula", [MIXED, ALL_SOFT])
@pytest.mark.parametrize("algo", ["descent", "ga+descent"])
@pytest.mark.parametrize(
    "setting",
    [
        *("step=0.5", "centering=2", "momentum=2", "noise=2"),
        *("margin=0.4", "gain=0.9", "growth=0.9", "decay=0.9"),
    ],
)
def test_every_setting_of_the_descent_changes_the_search(formula, algo, setting):
    # Both runs are on the terms, which is where a setting sends the points.
    name = setting.partition("=")[0]
    base = "margin=0" if name != "margin" else "noise=0.01"
    one, other = (
        solve_maxsat(formula, f"{algo}[{given}]", seed=1, max_evals=3000)
        for given in (base, f"{base},{setting}")
    )
    assert (one.model, one.history[-1][::2]) != (other.model, other.history[-1][::2])


def test_noise_spoils_the_search_and_sweeps_double_from_the_first():
    calm, shaken = (
        solve_maxsat(ALL_SOFT, f"descent[noise={n}]", seed=1, max_evals=9999) for n in "05"
    )
    assert calm.cost < shaken.cost
    few, many = (
        solve_maxsat(MIXED, f"ga[population=10,first_sweeps={n}]", seed=1, max_evals=141)
        for n in (2, 14)
    )
    assert (few.generations, many.generations) == (3, 1)


@pytest.mark.parametrize("search", [solve, solve_maxsat])
@pytest.mark.parametrize(
    ("mode", "label"),
    [("descent", "+descent"), ("weighted", ":weighted"), ("Pure", ":pure"), (":pure", ":pure")],
)
def test_a_class_runs_in_any_mode(search, mode, label):
    assert search([[1, 2]], Jitter, mode=mode, max_evals=99).algorithm == f"Jitter{label}"


@pytest.mark.parametrize(
    ("algo", "options", "message"),
    [
        (Jitter, {"descent": "weighted"}, "descent must be True or False.*mode='weighted'"),
        (Jitter, {"descent": "False"}, "descent must be True or False"),
        (Jitter, {"simplify": "no"}, "simplify must be True or False"),
        (Jitter, {"certify": "kissat"}, "certify must be True or False"),
        (Jitter, {"mode": "weighed"}, "unknown mode 'weighed'; choose from descent, pure"),
        (Jitter, {"mode": "descent", "descent": False}, "cannot run without the descent"),
        ("ga:pure", {"mode": "weighted"}, "the mode is given twice"),
        ("walksat", {"mode": "pure"}, "only an optimizer has modes"),
    ],
)
def test_a_word_is_never_taken_for_true(algo, options, message):
    with pytest.raises(ContsatError, match=message):
        solve([[1, 2]], algo, **options)
