import io
import itertools
import random

import numpy as np
import pytest

import contsat
from contsat.formulas.normal_form import normal_form
from contsat.runtime.budget import Budget
from contsat.simplification.reduced_costs import with_reduced_costs
from contsat.simplification.soft import normalize_weighted
from contsat.solving import preparation


def opb(costs, equalities):
    """Each equality is its pairs of a coefficient and a literal, and its sum."""

    def spelt(terms):
        return " ".join(f"{a:+} {'~' * (literal < 0)}x{abs(literal)}" for a, literal in terms)

    rows = [f"{spelt(terms)} = {total} ;" for terms, total in equalities]
    objective = f"min: {spelt(zip(costs, itertools.count(1)))} ;"
    return contsat.read_dimacs(io.StringIO("\n".join([objective, *rows])))


def cost_in(reduced, values):
    soft = reduced.soft.as_formula()
    is_false = [not any(values[abs(each) - 1] == (each > 0) for each in clause) for clause in soft]
    return reduced.constant + int(reduced.weights[np.array(is_false, bool)].sum())


def test_every_solution_keeps_its_cost():
    corners, raised = [np.array(each) for each in itertools.product([False, True], repeat=8)], 0
    for seed in range(60):
        rng, equalities = random.Random(seed), []
        hidden = {rng.choice([v, -v]) for v in range(1, 9)}
        for _ in range(rng.randint(1, 3)):
            chosen = rng.sample(range(1, 9), rng.randint(3, 7))
            terms = [(rng.randint(1, seed % 4 + 1), rng.choice([v, v, -v])) for v in chosen]
            equalities.append((terms, sum(a for a, literal in terms if literal in hidden)))
        instance = opb([rng.randint(-5, 10 ** (seed % 9)) for _ in range(8)], equalities)
        form = normal_form(instance)
        before = normalize_weighted(form.weighted())._replace(native=form.native)
        after = with_reduced_costs(before, Budget())
        raised += after.constant > before.constant
        for values in corners:
            violated, cost, _ = instance.check(values)
            assert violated or cost == cost_in(after, values)
    assert raised > 20


@pytest.mark.parametrize(("is_on", "status"), [(True, "OPTIMUM"), (False, "SAT")])
def test_the_bound_proves_an_assignment_optimal(is_on, status, monkeypatch):
    if not is_on:
        monkeypatch.setattr(preparation, "with_reduced_costs", lambda reduced, _: reduced)
    # Every assignment costs the same, but for a reward on the diagonal.
    costs = [10 * row + 30 * column + 50 * (row != column) for row, column in np.ndindex(6, 6)]
    cells = np.arange(1, 37).reshape(6, 6)
    instance = opb(costs, [([(1, v) for v in line.tolist()], 1) for line in (*cells, *cells.T)])
    result = contsat.solve_maxsat(instance, "descent", seed=1, max_evals=20_000)
    assert (result.status, result.cost) == (status, 600)
