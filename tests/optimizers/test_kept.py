import runpy
from collections import deque
from pathlib import Path
from types import SimpleNamespace
from typing import ClassVar

import numpy as np
import pytest

import contsat
from contsat.optimizers.box import Box
from contsat.optimizers.kept import kept_points
from contsat.optimizers.registry import OPTIMIZERS

pytestmark = pytest.mark.filterwarnings("error")
EXAMPLE = runpy.run_path(Path(__file__).parents[2] / "examples" / "cross_entropy.py")
FORMULA = contsat.pigeonhole(4)
HOLDERS = {
    "float": (float, lambda held: held),
    "float64": (np.float64, lambda held: held),
    "list": (lambda value: [value], lambda held: held[0]),
    "tuple": (lambda value: (value,), lambda held: held[0]),
    "deque": (lambda value: deque([value]), lambda held: held[0]),
    "dict": (lambda value: {"key": value}, lambda held: held["key"]),
    "array": (lambda value: np.array([value]), lambda held: held[0]),
    "array of no dimension": (np.array, float),
}
NESTED = {
    "pair": (lambda value: [(value, np.zeros(2))], lambda held: held[0][0]),
    "object": (lambda value: SimpleNamespace(value=value), lambda held: held.value),
}


def climber(name, holder, declared=False):
    """A hill climber that keeps its best cost under `name`, in the given kind of holder."""
    wrap, unwrap = (HOLDERS | NESTED)[holder]

    class Climber(contsat.Optimizer):
        rescored = {name: "best"} if declared else {}

        def start(self):
            self.keep(self.points, self.costs)

        def propose(self, progress):
            best = self.best["key"] if holder == "dict" else self.best
            return self.rng.normal(best, 0.2 * self.box.width, self.points.shape)

        def update(self, points, costs):
            if costs.min() < unwrap(getattr(self, name)):
                self.keep(points, costs)

        def keep(self, points, costs):
            best = points[costs.argmin()]
            self.best = {"other": 0 * best, "key": best} if holder == "dict" else best
            setattr(self, name, wrap(costs.min()))

    return Climber


def weighted(algorithm):
    """Every point that the algorithm is told of in a run with clause weights and restarts."""
    seen = []

    class Watched(algorithm):
        def tell(self, points, costs):
            seen.append(points.tolist())
            super().tell(points, costs)

    globals()["Watched"] = Watched
    contsat.solve(FORMULA, f"{__name__}:Watched:weighted[restart=1]", seed=1, max_evals=8000)
    return seen


def constrained(algorithm, handling="penalty", fun=lambda x: 1e3 * (x**2).sum(axis=1)):
    seen, rule = [], {"type": "ineq", "fun": lambda x: seen.append(x.tolist()) or x[:, 0] - 4}
    options = {"constraints": rule, "constraint_handling": handling, "vectorized": True}
    contsat.minimize(fun, [(-5, 5)] * 2, algorithm, seed=1, max_evals=3000, **options)
    return seen


def by_feasibility(algorithm):
    return constrained(algorithm, "feasibility")


every_change = pytest.mark.parametrize("run", [weighted, constrained, by_feasibility])


@every_change
@pytest.mark.parametrize("holder", HOLDERS)
def test_a_declared_cost_searches_as_one_under_the_naming_rule(run, holder):
    assert run(climber("lowest", holder, declared=True)) == run(climber("best_costs", "array"))


@pytest.mark.parametrize("run", [weighted, constrained])
def test_an_undeclared_cost_searches_otherwise(run):
    with pytest.warns(UserWarning, match="go stale"):
        stale = run(climber("lowest", "float"))
    assert stale != run(climber("lowest", "float", declared=True))


@every_change
@pytest.mark.parametrize(
    ("name", "holder"),
    [("best_cost", "float"), ("best_costs", "list"), *(("f", each) for each in HOLDERS | NESTED)],
)
def test_an_undeclared_cost_warns_once(run, name, holder):
    with pytest.warns(UserWarning, match=f"keep costs in {name},.*rescored = ") as caught:
        run(climber(name, holder))
    assert len(caught) == 1


def test_the_name_tells_where_costs_are_round_numbers():
    with pytest.warns(UserWarning, match="best_cost"):
        constrained(climber("best_cost", "float"), "feasibility", lambda x: np.ones(len(x)))


def test_costs_that_never_change_need_no_declaration():
    algorithm = climber("best_cost", "float")
    assert contsat.minimize(sum, [(0, 1)], algorithm, seed=1, max_evals=800).fun == 0
    assert contsat.solve(FORMULA, algorithm, descent=False, max_evals=800).generations == 9


class Innocent(contsat.Optimizer):
    rescored: ClassVar = {"log": None, "worst_cost": None}

    def start(self):
        self.log, self.cost_scale, self.seen_costs, self.wall = [], 1.5, 0, 5.0

    def propose(self, progress):
        return self.rng.normal(self.points, self.box.width)

    def update(self, points, costs):
        super().update(points, costs)
        self.log.append(costs.min())
        self.worst_cost, self.values, self.leader = costs.max(), costs[:9], points[costs.argmin()]


@pytest.mark.parametrize("algorithm", [*OPTIMIZERS.values(), EXAMPLE["CrossEntropy"], Innocent])
def test_no_false_warning(algorithm):
    assert weighted(algorithm)
    assert constrained(algorithm)
    assert constrained(algorithm, "feasibility", lambda x: x[:, 0])


def keeping(declared, **state):
    optimizer = Innocent(Box.cube(1, 3), None, None)
    vars(optimizer).update(rescored=declared, **state)
    return optimizer


def test_a_part_of_the_costs_is_renewed_in_the_same_list():
    values = [1.5, 2.5]
    ((points, costs),) = kept_points(keeping({"f": "x"}, f=values, x=[[1, 2, 3], [4, 5, 6]]))
    costs[:1] = points[:1].sum(axis=1)
    assert values == [6, 2.5]


@pytest.mark.parametrize("state", [{}, {"f": None}, {"f": np.inf, "x": None}, {"f": [], "x": []}])
def test_nothing_is_renewed_before_there_is_a_point(state):
    assert kept_points(keeping({"f": "x"}, **state)) == []


@pytest.mark.parametrize(
    ("declared", "state", "message"),
    [
        (["f"], {}, "must be a dict"),
        ({"f": "x"}, {"f": [(1.0, 2.0)]}, "names f, which must be a number"),
        ({"f": "x"}, {"f": 1.0}, "pairs f with x"),
        ({"f": "x"}, {"f": [1.0, 2.0], "x": np.zeros(3)}, "3 coordinates for each of its 2"),
        ({"f": "x"}, {"f": {"a": 1.0}, "x": {"b": np.zeros(3)}}, "pairs f with x"),
    ],
)
def test_a_wrong_declaration_is_named(declared, state, message):
    with pytest.raises(contsat.ContsatError, match=message):
        kept_points(keeping(declared, **state))
