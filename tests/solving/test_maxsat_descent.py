"""The descent on MaxSAT: its parts against plain code, and the whole against RC2."""

from itertools import product

import numpy as np
import pytest
from sample_formulas import pigeonhole
from weighted_formulas import cost_of, optimum_of, random_formula, too_hard

from contsat import ContsatError, Optimizer, WeightedFormula, random_ksat, solve_maxsat
from contsat.core.run import Run
from contsat.exact.rc2 import Rc2
from contsat.formulas.check import signed_literals
from contsat.formulas.instance import Instance
from contsat.relaxation.descent.soft.annealer import Annealer, PolynomialLayout
from contsat.relaxation.descent.soft.batch import Batch
from contsat.relaxation.descent.soft.configurations import LEARNING, UNWEIGHTED, Configuration
from contsat.relaxation.descent.soft.crossover import Incumbent, new_incidence
from contsat.relaxation.descent.soft.layout import SoftLayout
from contsat.runtime.budget import Budget
from contsat.simplification.reduction import simplify_reduced
from contsat.simplification.soft import harden, normalize_weighted
from contsat.solving.methods import choose

GOING = np.zeros(1, bool)
FORMULAS = [random_formula(seed) for seed in range(300)]


def mixed(variables, hard, soft, seed, heaviest=1000):
    """Random hard triples, and so many soft clauses of each length from 1."""
    clauses = [c for k, n in enumerate(soft, 1) for c in random_ksat(variables, n, k=k, seed=seed)]
    weights = np.random.default_rng(seed).integers(1, heaviest + 1, len(clauses))
    hard = random_ksat(variables, hard, seed=seed + 100)
    return WeightedFormula.from_clauses(hard, clauses, weights, variables)


def score_of(reduced, values):
    """The violated hard clauses and the cost, in plain Python."""

    def violations(clauses):
        _, literals, offsets = clauses
        return [
            all(values[each >> 1] == each & 1 for each in literals[offsets[at] : offsets[at + 1]])
            for at in range(clauses.size)
        ]

    weights = reduced.weights[np.array(violations(reduced.soft), bool)]
    return sum(violations(reduced.hard.clauses)), sum(weights.tolist())


def test_simplifying_and_hardening_keep_the_optimum_and_never_understate_a_cost():
    shrunk = hardened = 0
    for formula in FORMULAS:
        optimum, reduced = optimum_of(formula), normalize_weighted(formula)
        if reduced and optimum is not None:
            before, reduced = reduced.soft.size, harden(reduced, optimum)
            hardened += reduced.soft.size < before
        reduced = reduced and simplify_reduced(reduced, Budget())
        costs = []
        for values in product([False, True], repeat=reduced.soft.variables) if reduced else ():
            violated, cost = score_of(reduced, values)
            if not violated:
                model = signed_literals(reduced.hard.restore(np.array(values, bool))).tolist()
                costs.append(cost + reduced.constant)
                assert cost_of(formula, model) <= costs[-1]
        assert min(costs, default=None) == optimum
        shrunk += bool(reduced) and reduced.soft.variables < formula.variables
    assert min(shrunk, hardened) > 30


def test_a_clause_that_a_soft_unit_excuses_becomes_soft():
    formula = WeightedFormula.from_clauses(
        [[1, 2, 4], [-1, 3, -5]], [[-4], [5], [-1, -2, -3]], [7, 9, 1]
    )
    reduced = simplify_reduced(normalize_weighted(formula), Budget())
    assert (reduced.hard.clauses.size, reduced.soft.variables) == (0, 3)
    assert reduced.weights[reduced.soft.lengths == 2].tolist() == [7, 9]
    assert reduced.hard.restore(np.zeros(3, bool)).tolist() == [False, False, False, True, True]


@pytest.mark.parametrize("seed", range(10))
def test_crossover_is_no_worse_than_either_point_and_knows_its_score(seed):
    reduced = normalize_weighted(mixed(60, 25, [20, 20, 10], seed, heaviest=2**57))
    one, other = np.random.default_rng(seed).random((2, 60)) < [[0.5], [0.3]]
    other ^= one
    incumbent = Incumbent(new_incidence(reduced.hard.clauses, reduced.soft, reduced.weights), one)
    incumbent.take_from(other)
    assert incumbent.score == score_of(reduced, incumbent.values)
    assert incumbent.score <= min(score_of(reduced, one), score_of(reduced, other))
    assert np.array_equal(incumbent.values[one == other], one[one == other])


def test_crossover_takes_each_independent_block_from_the_better_point():
    equal_pairs = [[1, -2], [-1, 2], [3, -4], [-3, 4]]
    reduced = normalize_weighted(WeightedFormula.from_clauses(equal_pairs, [[1], [-3]], [2, 5]))
    incidence = new_incidence(reduced.hard.clauses, reduced.soft, reduced.weights)
    incumbent = Incumbent(incidence, np.zeros(4, bool))
    incumbent.take_from(np.ones(4, bool))
    assert (incumbent.values.tolist(), incumbent.score) == ([True, True, False, False], (0, 0))


def test_a_batch_knows_the_exact_score_of_its_candidates():
    reduced = normalize_weighted(mixed(40, 150, [15, 30, 30, 10, 10], 1, heaviest=2**56))
    batch = Batch(
        SoftLayout(reduced.hard.clauses, reduced.soft, reduced.weights, GOING), {}, 32, [1]
    )
    config = LEARNING.high._replace(soft_weight=2.0**55, interval=5)
    batch.restart(dict.fromkeys(range(32), config), np.zeros(40, bool))
    batch.sweep(5, None, GOING)
    candidates = batch.candidates()
    assert len(candidates) > 32
    for score, lane, falsities in candidates:
        assert score == score_of(reduced, falsities >> lane & 1 == 0)


@pytest.mark.parametrize("form", ["terms", "polynomial"])
def test_cold_points_come_to_rest_where_no_flip_is_cheaper(form):
    reduced = normalize_weighted(mixed(30, 0, [20, 80, 80, 15], 2, heaviest=20))
    hard, soft, weights = reduced.hard.clauses, reduced.soft, reduced.weights
    if form == "terms":
        batch = Batch(SoftLayout(hard, soft, weights, GOING), {}, 4, [1])
    else:
        batch = Annealer(PolynomialLayout(soft, weights), 4, [1])
    batch.place(np.random.default_rng(1).choice([-1.0, 1.0], (4, 30)))
    batch.restart(
        dict.fromkeys(range(4), Configuration(UNWEIGHTED, soft_weight=10, interval=20)),
        np.zeros(30, bool),
    )
    batch.sweep(20, None, GOING)
    candidates = batch.candidates()
    assert len(candidates) >= 4
    for score, lane, falsities in candidates:
        values = falsities >> lane & 1 == 0
        assert score == score_of(reduced, values)
        assert min(score_of(reduced, values ^ flip) for flip in np.eye(30, dtype=bool)) >= score


def test_the_descent_agrees_with_enumeration():
    for formula in FORMULAS[:150]:
        assert solve_maxsat(formula, "descent", seed=1, max_evals=20_000).cost == optimum_of(
            formula
        )


@pytest.mark.parametrize(
    "formula",
    [
        mixed(60, 200, [40, 20], 1),
        mixed(40, 0, [10, 60, 60], 2),
        mixed(30, 40, [0, 30, 0, 0, 200], 3, heaviest=1),
        # Each weight outweighs all lighter ones.
        WeightedFormula.from_clauses(
            random_ksat(60, 150, seed=4), [[v] for v in range(1, 61)], [2**v for v in range(60)]
        ),
    ],
)
def test_the_descent_meets_the_optimum_that_rc2_proves(formula):
    exact = solve_maxsat(formula, "rc2")
    assert exact.status == "OPTIMUM"
    assert solve_maxsat(formula, "descent", seed=1, max_evals=1_000_000).cost == exact.cost


@pytest.mark.parametrize("label", ["descent", "ga", "gbmo:weighted", "pso:pure"])
@pytest.mark.parametrize("hard", [0, 400])
def test_seed_and_budget_decide_the_result_on_any_number_of_threads(label, hard):
    formula = mixed(400, hard, [200, 900, 900], 1)
    one, two = (solve_maxsat(formula, label, seed=1, max_evals=9001, threads=n) for n in (1, 3))
    assert (one.model, one.evaluations) == (two.model, two.evaluations)
    assert 8900 < one.evaluations <= 9001


def test_only_the_hybrid_uses_cdcl_and_it_is_the_default_without_a_budget(monkeypatch):
    impossible = WeightedFormula.from_clauses(pigeonhole(5), [[1]], [1])
    proved = solve_maxsat(impossible)
    assert (proved.status, proved.algorithm) == ("UNSAT", "hybrid")
    monkeypatch.setattr(Rc2, "__init__", None)
    searched = solve_maxsat(impossible, max_evals=5000)
    assert (searched.status, searched.algorithm) == ("UNKNOWN", "descent")


def test_the_descent_improves_on_a_start_that_it_could_not_have_found():
    # A chain of parities with one model, which only reasoning finds, and wishes beside it.
    rng, size = np.random.default_rng(1), 120
    hidden = rng.choice([-1, 1], size + 1)
    hard = [
        (triple * signs).tolist()
        for triple in (rng.choice(size, 3, replace=False) + 1 for _ in range(size + 8))
        for signs in product([-1, 1], repeat=3)
        if np.prod(signs) == np.prod(hidden[triple])
    ]
    soft = [
        [v + np.sign(v) * size for v in clause] for clause in random_ksat(100, 900, k=2, seed=1)
    ]
    formula = WeightedFormula.from_clauses(hard, soft, [1] * len(soft))
    assert solve_maxsat(formula, "descent", seed=1, max_evals=20_000, simplify=False).cost is None
    run = Run(Instance.of(formula), Budget(None, 20_000), task="maxsat")
    first = run.submit(np.append(hidden[1:] > 0, np.zeros(100, bool)), "rc2")
    choose("maxsat", "descent").search(run)
    assert run.incumbent.found_by == "descent"
    assert run.cost < 0.8 * first


def test_what_the_first_polishing_finds_is_credited_to_the_descent():
    class Idle(Optimizer):
        def propose(self, progress):
            return self.points

    result = solve_maxsat(mixed(12, 10, [10, 20], 1), Idle, seed=1, max_evals=20_000)
    assert (result.answered_by, result.generations > 0) == ("descent", True)


@pytest.mark.parametrize("label", ["descent", "gbmo", "ga:pure"])
def test_a_run_that_cannot_fit_is_refused_before_it_reports_a_solution(label):
    for formula in (too_hard(), mixed(20, 0, [0, 80], 1)):
        with pytest.raises(ContsatError, match="needs about"):
            solve_maxsat(formula, label, population=10**12, progress=pytest.fail)
