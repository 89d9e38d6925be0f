import numpy as np
import pytest

import contsat
from contsat.optimizers.box import Box
from contsat.optimizers.kept import kept_points
from contsat.optimizers.registry import OPTIMIZERS
from contsat.relaxation.tuned import TUNED, tuned_for
from contsat.solving.methods import choose

# With x2 and x3 false, exactly one of the first two clauses is violated.
TORN = [[1, 2], [-1, 3], [-2, -3], [-2, 3], [2, -3]]


class Statue(contsat.Optimizer):
    """Proposes the corner in which all is false, and notes what it is told and what it keeps."""

    def start(self):
        Statue.told, Statue.kept, Statue.progress = [], [], set()
        self.points[:], self.costs[:] = self.box.lower, 0

    def propose(self, progress):
        Statue.kept.append(self.costs[0])
        Statue.progress.add(progress)
        return self.points

    def update(self, points, costs):
        assert (points == self.box.lower).all()
        Statue.told.append(costs[0])
        self.costs = costs


def test_weights_worked_by_hand_move_costs_and_never_a_point():
    settings = {"every": 2, "gain": 1, "decay": 0.5, "wall": 3, "hold": 0.25, "population": 1}
    result = contsat.solve(TORN, f"{__name__}:Statue:weighted", max_evals=10, settings=settings)
    # The first clause costs 4, and its weight goes from 1 to 2, 2.5 and 2.75.
    assert Statue.told == [4, 8, 8, 10, 10, 11]
    assert Statue.kept[1:] == Statue.told[1:]
    assert (result.evaluations, result.generations, Statue.progress) == (10, 6, {0.25})


@pytest.mark.parametrize("name", ["gbmo", "pso", "ica", "ga"])
def test_an_optimizer_solves_what_it_cannot_without_weights(name, instances):
    formula = contsat.read_dimacs(instances / "uf100-430.cnf")
    result = contsat.solve(formula, f"{name}:weighted", seed=1, max_evals=5_000_000)
    assert (result.status, result.answered_by) == ("SAT", f"{name}:weighted")
    assert result.generations > 10


def test_random_sampling_gains_nothing_from_weights(instances):
    result = contsat.solve(
        instances / "uf100-430.cnf", "random:weighted", seed=1, max_evals=100_000
    )
    assert result.unsatisfied > 15


@pytest.mark.parametrize("name", OPTIMIZERS)
@pytest.mark.parametrize("budget", [1, 170, 2001])
def test_every_scored_point_is_charged(name, budget, monkeypatch):
    from contsat.relaxation.objective import UniSat

    # The compiled loop is shown elsewhere to run the same generations.
    monkeypatch.setattr("contsat.solving.modes._is_plain", lambda run: False)
    scored, score = [], UniSat.__call__
    monkeypatch.setattr(UniSat, "__call__", lambda u, p: scored.append(len(p)) or score(u, p))
    result = contsat.solve(TORN, f"{name}:weighted[every=1,restart=1]", max_evals=budget)
    assert sum(scored) == result.evaluations == budget


def test_the_constants_follow_the_size_of_the_formula(monkeypatch):
    rows = {50: {"gain": 1.0, "every": 2, "walls": "clip"}, 200: {"gain": 9.0, "every": 8}}
    monkeypatch.setitem(TUNED, "ga", rows)
    assert tuned_for("ga", 100) == {"gain": 3.0, "every": 4, "walls": "clip"}
    assert [tuned_for("ga", size)["gain"] for size in (0, 50, 200, 10**6)] == [1, 1, 9, 9]

    def course(label):
        formula = contsat.random_ksat(100, 600, seed=1)
        return [step[::2] for step in contsat.solve(formula, label, seed=1, max_evals=9000).history]

    assert course("ga:weighted") == course("ga:weighted[gain=3,every=4]")
    assert course("ga:weighted") != course("ga:weighted[gain=1,every=2]")
    assert course("ga:weighted[constants=published]") == course("ga:weighted[gain=0.3,every=4]")


@pytest.mark.parametrize("name", ["gbmo", "pso", "ica", "ga"])
def test_a_large_formula_gains_from_constants_of_its_own(name):
    formula, small = contsat.random_ksat(1000, 4000, seed=99), tuned_for(name, 200)
    assert (tuned_for(name, 400), tuned_for(name, 401)) == (small, TUNED[name][1000])
    own, borrowed = (
        contsat.solve(formula, f"{name}:weighted", settings=each, seed=1, max_evals=250_000)
        for each in ({}, small)
    )
    assert 2 * own.unsatisfied < borrowed.unsatisfied


@pytest.mark.parametrize("name", TUNED)
def test_every_tuned_value_is_allowed(name):
    for size in (1, 70, 150, 10**6):
        assert choose("sat", f"{name}:weighted", tuned_for(name, size)).label == f"{name}:weighted"


def test_published_schedules_play_over_the_papers_run_and_begin_again():
    settings = {"constants": "published", "population": 1, "every": 10**6, "restart": 1000}
    contsat.solve(TORN, Statue, mode="weighted", max_evals=1500, settings=settings)
    assert Statue.progress == {generation / 1000 for generation in range(1000)}


def keeping(**state):
    optimizer = Statue(Box.cube(1, 3), None, None)
    vars(optimizer).update(points=np.zeros((2, 3)), costs=np.zeros(2), **state)
    return optimizer


@pytest.mark.parametrize("name", ["own_points", "owns", "own", "memory"])
def test_kept_costs_find_their_points(name):
    points, costs = np.ones((2, 3)), np.ones(2)
    _, (found_points, found_costs) = kept_points(keeping(own_costs=costs, **{name: points}))
    assert np.shares_memory(found_points, points)
    assert found_costs is costs


def test_costs_whose_points_cannot_be_told_are_refused():
    optimizer = keeping(own_costs=np.ones(2), a=np.ones((2, 3)), b=np.ones((2, 3)))
    with pytest.raises(contsat.ContsatError, match="an array named own_points"):
        kept_points(optimizer)
