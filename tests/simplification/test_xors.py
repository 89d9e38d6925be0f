import itertools
import random

import numpy as np
import pytest

import contsat
from contsat import Formula
from contsat.formulas.clauses import normalize
from contsat.formulas.encoding import _odd
from contsat.simplification import gauss
from contsat.simplification.xors import _count_repeats, find_xors


def as_clauses(xors, rng):
    clauses = [rng.sample(clause, len(clause)) for xor in xors for clause in _odd(xor)]
    return rng.sample(clauses, len(clauses))


def random_xors(rng, variables, count, lengths=(3,)):
    chosen = (rng.sample(range(1, variables + 1), rng.choice(lengths)) for _ in range(count))
    return [[rng.choice([v, -v]) for v in each] for each in chosen]


def planted(xors):
    """All true is a model."""
    return [xor if sum(each > 0 for each in xor) % 2 else [-xor[0], *xor[1:]] for xor in xors]


@pytest.mark.parametrize("count", [20, 3000])
def test_xors_are_found_in_any_order_and_only_if_whole(count):
    rng = random.Random(count)
    clauses = as_clauses(random_xors(rng, 10_000, count, (3, 4, 6)), rng)
    partial = _odd([1, 2, 3])[:3] * 2
    xors, others = find_xors(normalize(Formula.from_clauses(clauses + partial)))
    assert list(others.as_formula()) == partial
    found = [clause for xor in xors.as_formula() for clause in _odd(xor)]
    assert sorted(map(sorted, found)) == sorted(map(sorted, clauses))


def test_a_few_gates_stay_clauses():
    assert (
        find_xors(normalize(Formula.from_clauses([*contsat.queens(8), *_odd([1, 2, 3])]))) is None
    )


def test_xors_stay_clauses_where_there_are_costs():
    clauses = as_clauses(random_xors(rng := random.Random(1), 500, 600), rng)
    soft = [[v] for v in range(1, 501)]
    result = contsat.solve_maxsat(
        contsat.WeightedFormula.from_clauses(clauses, soft), "descent", max_evals=64
    )
    assert (result.status, contsat.solve(clauses, "descent").status) == ("UNKNOWN", "UNSAT")


def test_elimination_decides_a_system_that_no_flips_would():
    rng = random.Random(1)
    xors = random_xors(rng, 500, 520)
    for system, status in ((planted(xors), "SAT"), (xors, "UNSAT")):
        result = contsat.solve(as_clauses(system, rng), "descent", max_evals=640)
        assert (result.status, result.answered_by) == (status, "simplification")


@pytest.mark.parametrize("limit", [None, "_LARGEST_MATRIX", "_MOST_WORK", "_SMALL"])
def test_xors_among_clauses_keep_all_their_models(limit, monkeypatch):
    if limit:
        monkeypatch.setattr(gauss, limit, 0)
        monkeypatch.setattr(gauss, "_MOST_GROWTH", 0)
    everything = [np.array(each) for each in itertools.product(*([-v, v] for v in range(1, 9)))]
    for seed in range(40):
        rng = random.Random(seed)
        clauses = as_clauses(random_xors(rng, 8, rng.randint(2, 7), (3, 4)), rng)
        formula = Formula.from_clauses(clauses + random_xors(rng, 8, 4, (1, 2, 3)), 8)
        models = [each.tolist() for each in everything if contsat.verify(formula, each)]
        result = contsat.solve(formula, "descent", seed=1, max_evals=20_000)
        assert result.model in (models or [None])
        if halves := {tuple(model[:4]) for model in models}:
            found = contsat.models(formula, len(halves), [1, 2, 3, 4], algo="descent", timeout=None)
            assert {tuple(model[:4]) for model in found} == halves


def test_par16_needs_few_sweeps(satlib):
    result = contsat.solve(satlib / "parity" / "par16-1-c.cnf", "descent", seed=1, max_evals=10**5)
    assert result.status == "SAT"


def test_long_clauses_on_few_variables_are_not_taken_for_repeats():
    _, literals, offsets = normalize(contsat.random_ksat(70, 4000, k=7, seed=1))
    sampled, repeated = _count_repeats(literals, offsets, 0, np.zeros(8001, np.uint32))
    assert (sampled, repeated < 5) == (4000, True)
