import shlex
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_formulas import all_models, clause_lists, count_violated

from contsat import InputError, random_ksat, solve
from contsat.solving import algorithms

LABELS = algorithms.labels("sat")
HOPELESS = random_ksat(60, 600, seed=3)


@settings(max_examples=120)
@given(
    clause_lists(variables=5, most=8),
    st.lists(st.integers(-6, 6).filter(bool), max_size=4),
    st.sampled_from(["auto", "walksat", "cga", "pso:weighted"]),
    st.booleans(),
)
def test_answers_agree_with_brute_force(clauses, assumptions, label, simplify):
    result = solve(
        clauses, label, assumptions=assumptions, simplify=simplify, seed=1, max_evals=999
    )
    exists = any(set(assumptions) <= set(model) for model in all_models(clauses, 6))
    assert result.status in ({"SAT"} if exists else {"UNSAT", "UNKNOWN"})
    assert result.assumptions == tuple(assumptions)
    if result.status != "UNSAT":
        assert set(assumptions) <= set(result.assignment)
        assert result.unsatisfied == count_violated(clauses, result.assignment)


@pytest.mark.parametrize("label", [label for label in LABELS if label not in ("cdcl", "hybrid")])
def test_every_best_assignment_keeps_the_assumptions(label):
    assumptions = [1, -7, 30, 62]
    result = solve(HOPELESS, label, assumptions=assumptions, seed=1, max_evals=200, simplify=False)
    assert set(assumptions) <= set(result.assignment)
    assert len(result.assignment) == 62
    assert result.unsatisfied == count_violated(HOPELESS, result.assignment)
    assert result.unsatisfied == result.history[-1].unsatisfied


@pytest.mark.parametrize("label", ["cdcl", "hybrid"])
def test_cdcl_proves_unsat_under_assumptions_alone(label):
    guarded = [[*clause, 61] for clause in HOPELESS]
    refuted = solve(guarded, label, assumptions=[-61], certify=True)
    assert (refuted.status, refuted.verdict, refuted.assumptions) == ("UNSAT", "UNSAT", (-61,))
    assert {61, -2} <= set(solve(guarded, label, assumptions=[-2]).model)


def test_an_external_solver_gets_them_as_unit_clauses():
    label = f"external:{shlex.quote(sys.executable)} -c " + shlex.quote(
        "import sys; assert open(sys.argv[1]).read().split()[-2:] == ['-1', '0'];"
        " print('s SATISFIABLE'); print('v -1 2 -3 0')"
    )
    assert solve([[1, 2, 3]], label, assumptions=[-1]).model == [-1, 2, -3]


@pytest.mark.parametrize(
    "given", [np.array([-1, 3], np.int8), [np.int64(-1), 3], iter([-1, 3]), {-1, 3}, (-1, 3, 3)]
)
def test_any_collection_of_integers_will_do(given):
    assert solve([[1, 2]], assumptions=given).model == [-1, 2, 3]


@pytest.mark.parametrize(
    ("given", "cause"),
    [([0], "holds 0"), ([1.5], "integers"), ("1", "list"), (1, "list"), ([2**40], "limit")],
)
def test_bad_assumptions(given, cause):
    with pytest.raises(InputError, match=f"assumptions.*{cause}"):
        solve([[1, 2]], assumptions=given)


def test_a_generator_gives_a_seed_that_repeats_the_run():
    first = solve(HOPELESS, seed=np.random.default_rng(5), max_evals=200)
    for seed in (first.seed, np.random.default_rng(5)):
        assert solve(HOPELESS, seed=seed, max_evals=200).assignment == first.assignment
