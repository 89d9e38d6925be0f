import itertools
from collections import Counter

import pytest

from contsat import ContsatError, solve, verify
from contsat.generation.ksat import barthel, random_ksat


@pytest.mark.parametrize(
    ("variables", "clauses", "k"), [(1, 5, 1), (3, 50, 3), (100, 430, 3), (70, 9, 70), (5, 0, 3)]
)
def test_shape(variables, clauses, k):
    formula = random_ksat(variables, clauses, k=k, seed=1)
    assert (formula.variables, len(formula)) == (variables, clauses)
    assert all(len(clause) == len(set(map(abs, clause))) == k for clause in formula)


@pytest.mark.parametrize("p0", [0.02, 0.08, 0.25])
def test_barthel_has_the_stated_shares_of_false_literals_in_every_place(p0):
    formula = barthel(12, 20_000, p0=p0, seed=1)
    model = set(solve(formula, "cdcl").model)
    patterns = Counter(tuple(literal not in model for literal in clause) for clause in formula)
    chances = p0, (1 - 4 * p0) / 6, (1 + 2 * p0) / 6, 0
    for pattern in itertools.product((False, True), repeat=3):
        assert patterns[pattern] / 20_000 == pytest.approx(chances[sum(pattern)], abs=0.012)
    assert all(len(set(map(abs, clause))) == 3 for clause in formula)


def test_barthel_refuses_a_share_that_cannot_be_balanced():
    with pytest.raises(ContsatError, match=r"p0 must be a number from 0 to 0\.25"):
        barthel(10, 10, p0=0.3)


def test_the_seed_decides():
    first, again, other = (list(random_ksat(20, 50, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(("planted", "sign_patterns"), [(False, 8), (True, 7)])
def test_all_allowed_clauses_are_equally_likely(planted, sign_patterns):
    kinds = 4 * 3 * 2 * sign_patterns
    counts = Counter(map(tuple, random_ksat(4, 400 * kinds, seed=1, planted=planted)))
    assert len(counts) == kinds
    assert all(300 < count < 500 for count in counts.values())  # Five standard deviations.


@pytest.mark.parametrize("planted", [False, True])
def test_planting_makes_a_dense_formula_satisfiable(planted):
    formula = random_ksat(6, 500, seed=1, planted=planted)
    models = itertools.product(*[(v, -v) for v in range(1, 7)])
    assert any(verify(formula, model) for model in models) == planted


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"variables": 2}, "3 distinct variables"),
        ({"variables": 10**9}, "variables must be"),
        ({"clauses": -1}, "clauses must be"),
        ({"k": 0}, "k must be"),
        ({"seed": -1}, "seed must be"),
        ({"clauses": 50_000_000, "k": 5}, "limit of 200,000,000 literals"),
    ],
)
def test_refused_sizes(change, cause):
    with pytest.raises(ContsatError, match=cause):
        random_ksat(**{"variables": 10, "clauses": 10, "seed": 1} | change)
