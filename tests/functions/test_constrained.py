import numpy as np
import pytest

from contsat.functions.catalogue import problem

minimize = pytest.importorskip("scipy.optimize").minimize
nnls = pytest.importorskip("scipy.optimize").nnls
NonlinearConstraint = pytest.importorskip("scipy.optimize").NonlinearConstraint
get_problem = pytest.importorskip("pymoo.problems").get_problem

# Table 8 of the HGSLF paper: a point, its value, and the constraints there, worked by hand.
TABLE_8 = {
    "g1": ([175.3433, 74.1198, 220], 5651.378048, [0]),
    "g2": ([150, 30, 0.5414], -147.6666667, [-0.105276]),
    "g3": ([41.755, 43.52958, 69.9999, 0.1], 157.9562, [0, -0.363848, 0]),
}


def violation(task, x):
    rows = np.array([x])
    over = task.inequalities(rows).max() if task.inequalities else 0
    return max(over, abs(task.equalities(rows)).max() if task.equalities else 0)


@pytest.mark.parametrize("name", ["g03", "g04", "g05", "g06", "g08"])
def test_standard_problems_match_pymoo(name):
    ours, theirs = problem(name), get_problem(f"g{int(name[1:])}")
    assert ours.bounds == pytest.approx(np.column_stack(theirs.bounds()), abs=1e-4)
    points = np.random.default_rng(0).uniform(*ours.bounds.T, (200, ours.dimensions))
    f, g, h = theirs.evaluate(points, return_values_of=["F", "G", "H"])
    assert ours(points) == pytest.approx(f[:, 0], rel=1e-9)
    for function, expected in [(ours.inequalities, g), (ours.equalities, h)]:
        values = function(points) if function else np.empty((len(points), 0))
        # The two list their constraints in different orders.
        assert np.sort(values) == pytest.approx(np.sort(expected), abs=1e-9)
    assert ours.minimum == pytest.approx(theirs.pareto_front().item(), rel=1e-6)


@pytest.mark.parametrize("name", TABLE_8)
def test_the_other_problems_match_their_paper(name):
    point, value, constraints = TABLE_8[name]
    task = problem(name)
    assert task.minimum == pytest.approx(value, rel=1e-7)
    assert task(point) == pytest.approx(value, abs=0.1)
    assert task.inequalities(np.array([point]))[0] == pytest.approx(constraints, abs=2e-6)


@pytest.mark.parametrize("name", [f"g{number}" for number in range(1, 9)])
def test_the_minimizer_is_feasible_and_no_feasible_point_is_lower(name):
    task = problem(name)
    low, high = task.bounds.T
    assert np.array_equal(task.minimizer, task.minimizer.clip(low, high))
    assert violation(task, task.minimizer) < 1e-10
    constraints = [
        NonlinearConstraint(lambda x, function=function: function(x[np.newaxis])[0], least, 0)
        for function, least in [(task.inequalities, -np.inf), (task.equalities, 0)]
        if function
    ]
    starts = np.random.default_rng(0).uniform(low, high, (10, len(low)))
    ends = [minimize(task, x, bounds=task.bounds, constraints=constraints).x for x in starts]
    # Where SLSQP ends depends on rounding, so nothing but this is asked of it.
    floor = task.minimum - 1e-6 * abs(task.minimum)
    assert [x for x in ends if violation(task, x) < 1e-9 and task(x) < floor] == []


@pytest.mark.parametrize("name", [f"g{number}" for number in range(1, 9)])
def test_the_minimizer_meets_the_karush_kuhn_tucker_conditions(name):
    task = problem(name)
    x, (low, high) = task.minimizer, task.bounds.T
    steps = np.diag(1e-7 * (high - low))

    def gradients(function):
        return (function(x + steps) - function(x - steps)).T / 2e-7

    normals = [np.zeros(len(x)), *np.eye(len(x))[x == high], *-np.eye(len(x))[x == low]]
    if task.inequalities:
        normals += [*gradients(task.inequalities)[task.inequalities(x[np.newaxis])[0] > -1e-8]]
    if task.equalities:
        normals += [*gradients(task.equalities), *-gradients(task.equalities)]
    _, residual = nnls(np.transpose(normals), -gradients(task.objective))
    assert residual < 1e-4 * abs(task.minimum)
