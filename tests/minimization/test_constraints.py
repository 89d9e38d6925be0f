import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import contsat
from contsat import ContsatError, minimize
from contsat.optimizers.registry import OPTIMIZERS

SQUARE = [(-5, 5)] * 2
both_ways = pytest.mark.parametrize("vectorized", [False, True])


def bowl(x):
    return ((x - 1) ** 2).sum(axis=-1)


def run(fun=bowl, bounds=SQUARE, **options):
    return minimize(fun, bounds, **{"seed": 1, "max_evals": 1500, "population": 20} | options)


pytestmark = pytest.mark.filterwarnings("ignore:Climber seems to keep costs")


class Climber(contsat.Optimizer):
    """Keeps its best cost where nothing can update it."""

    def start(self):
        self.lowest = np.inf
        self.update(self.points, self.costs)

    def propose(self, progress):
        sizes = 10 ** self.rng.uniform(-5, 0, (len(self.points), 1)) * self.box.width
        return self.best + sizes * self.rng.standard_normal(self.points.shape)

    def update(self, points, costs):
        if costs.min() < self.lowest:
            self.best, self.lowest = points[costs.argmin()], costs.min()


def profit(scale, unit, **options):
    limit = {"type": "ineq", "fun": lambda x: unit * (8 - x.sum(axis=1))}
    options = {"constraints": limit, "vectorized": True} | options
    return run(lambda x: -scale * (x @ [3, 2]), [(0, 10)] * 2, **options)


@pytest.mark.parametrize("algo", [*sorted(set(OPTIMIZERS) - {"random", "gbmo-literal"}), Climber])
def test_every_optimizer_solves_a_badly_scaled_problem(algo):
    # Some settle too early in a part of their runs, and rounding decides in which.
    options = {"population": 10 if algo == "hill-climber" else None, "max_evals": 20_000}
    runs = (profit(1e6, 1e-3, algo=algo, seed=seed, **options) for seed in range(12))
    assert any(best.success and best.x == pytest.approx([8, 0], abs=0.05) for best in runs)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e6, 1e200])
@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_no_scale_matters(scale, unit):
    assert profit(scale, unit, max_evals=3000).x == pytest.approx([8, 0], abs=1e-4)


def test_one_constraints_scale_does_not_drown_anothers():
    def search(units):
        corner = {"type": "ineq", "fun": lambda x: (x - 4.9) * units}
        return run(constraints=corner, vectorized=True).x.tolist()

    assert search([2.0**-80, 2.0**80]) == search([1, 1]) == pytest.approx([4.9, 4.9], abs=0.01)


@pytest.mark.parametrize("algo", ["de", "pso", Climber])
def test_an_equality_under_a_steep_objective(algo):
    line = {"type": "eq", "fun": lambda x: x.sum(axis=1)}
    best = run(
        lambda x: 1e9 * bowl(x), algo=algo, constraints=line, vectorized=True, max_evals=10_000
    )
    assert best.success
    assert best.fun == pytest.approx(2e9, rel=0.01)


@pytest.mark.parametrize("number", range(1, 9))
def test_de_solves_the_catalogue(number):
    task = contsat.problem(f"g{number}")
    best = minimize(task, seed=number, target=task.minimum + 1e-6 * abs(task.minimum))
    assert best.message == "reached the target"
    assert best.fun == pytest.approx(task.minimum, rel=1e-3)


@pytest.mark.parametrize("seed", [3, 7, 15, 19])
def test_de_does_not_collapse_in_a_thin_crescent(seed):
    assert (
        minimize(contsat.problem("g7"), seed=seed, target=-6961.8).message == "reached the target"
    )


@pytest.mark.parametrize("limits", [{"timeout": 3600}, {"max_evals": 10**12}])
def test_the_slack_closes_without_a_schedule_and_is_no_stagnation(limits):
    best = minimize(contsat.problem("g6"), seed=1, stagnation=10, **limits)
    assert best.success
    assert best.fun == pytest.approx(5126.497, abs=0.01)


def test_an_impossible_equality_stagnates():
    never = {"type": "eq", "fun": lambda x: x[:, 0] - 7}
    best = run(constraints=never, vectorized=True, stagnation=5, max_evals=10**12)
    assert (best.message, best.success) == ("no improvement in 5 generations", False)


def test_the_papers_penalty_is_an_option():
    best = minimize(contsat.problem("g3"), seed=1, max_evals=20_000, constraint_handling="penalty")
    assert best.fun == pytest.approx(10_561.1, abs=0.1)
    with pytest.raises(ContsatError, match="constraint_handling must be feasibility or penalty"):
        run(constraint_handling="death")


def left(x):
    return x[..., 0] <= 0


@both_ways
@pytest.mark.parametrize(
    "constraint",
    [
        {"type": "ineq", "fun": left},
        {"type": "eq", "fun": left},
        {"type": "ineq", "fun": lambda x: left(x).tolist()},
        {"type": "ineq", "fun": lambda x: np.array(left(x), object)},
        {"type": "ineq", "fun": lambda x: x <= [0, 5]},
        {"type": "ineq", "fun": lambda x: np.ma.array(x[..., 0] < 9, mask=~left(x))},
        {"type": "ineq", "fun": lambda x: np.ma.sqrt(-x[..., 0])},
        NonlinearConstraint(left, -np.inf, 0),
        NonlinearConstraint(left, 0, 1),
    ],
)
def test_true_holds_and_false_or_masked_does_not(constraint, vectorized):
    best = run(constraints=constraint, vectorized=vectorized, max_evals=1000)
    assert best.success
    assert best.x[0] <= 0
    assert best.fun == pytest.approx(1, abs=0.01)


def test_the_objective_does_not_pull_the_search_away_from_a_small_true_region():
    spot = {"type": "ineq", "fun": lambda x: (abs(x + 3) < 0.25).all(axis=1)}
    best = run(constraints=spot, vectorized=True, max_evals=20_000, population=80)
    assert best.x == pytest.approx([-2.75, -2.75], abs=0.01)


def test_a_list_may_mix_booleans_and_numbers():
    best = run(constraints={"type": "ineq", "fun": lambda x: [left(x), -x[1]]})
    assert best.x == pytest.approx([0, 0], abs=0.01)
    never = run(constraints={"type": "eq", "fun": lambda x: False}, equality_tolerance=5)
    assert (never.success, never.maxcv) == (False, 1)


@both_ways
@pytest.mark.parametrize(
    "constraint",
    [
        NonlinearConstraint(lambda x: x, 4.8, np.inf, keep_feasible=True),
        LinearConstraint(np.eye(2), 4.8, np.inf, keep_feasible=True),
        Bounds(4.8, 9, keep_feasible=True),
        {"type": "ineq", "fun": lambda x: x - 4.8, "keep_feasible": True},
    ],
)
def test_keep_feasible_finds_a_small_region_without_the_objective(constraint, vectorized):
    def guarded(x):
        assert x.size
        assert (x >= 4.8).all()
        return bowl(x)

    best = run(guarded, constraints=constraint, vectorized=vectorized)
    assert (best.success, best.nfev) == (True, 1500)
    assert best.x == pytest.approx([4.8, 4.8], abs=0.01)


@both_ways
@pytest.mark.parametrize("handling", ["feasibility", "penalty"])
@pytest.mark.parametrize(
    "constraints",
    [
        NonlinearConstraint(lambda x: x, -np.inf, 0, keep_feasible=[False, True]),
        [LinearConstraint([1, 0], ub=0), LinearConstraint([0, 1], ub=0, keep_feasible=True)],
    ],
)
def test_keep_feasible_guards_only_what_it_names(constraints, handling, vectorized):
    seen = []
    options = {"constraints": constraints, "constraint_handling": handling, "max_evals": 200}
    run(lambda x: seen.append(x) or bowl(x), vectorized=vectorized, **options)
    first, second = np.vstack(seen).max(axis=0)
    assert first > 0 >= second


def test_keep_feasible_with_nothing_feasible_or_the_wrong_length():
    best = run(lambda x: 1 / 0, constraints=Bounds(7, 9, keep_feasible=True))
    assert (best.success, best.fun, best.maxcv) == (False, np.inf, 2)
    with pytest.raises(ContsatError, match="2 values, which its keep_feasible does not match"):
        run(constraints=NonlinearConstraint(lambda x: x, 0, 1, keep_feasible=[True] * 3))
