from dataclasses import dataclass

import numpy as np
import pytest
from click.testing import CliRunner
from experimenting import go, outcomes, records
from sample_formulas import count_violated, pigeonhole

import contsat
from contsat import ContsatError, Flow, random_ksat, solve
from contsat.cli.group import contsat as command_line

EASY = random_ksat(40, 160, seed=1, planted=True)
FILE = """
import contsat

class Mine(contsat.Flow):
    def step(self, points):
        self.relaxation.weights += self.relaxation.terms(points).mean(axis=0)
        return points - 0.1 * self.relaxation.gradient(points)

class Broken(contsat.Flow):
    def step(self, points):
        return points.sideways
"""


class Noisy(Flow):
    """Downhill, with noise."""

    @dataclass(frozen=True)
    class Parameters(Flow.Parameters):
        noise: float = contsat.parameter(0.3, "of a step", low=0)

    def step(self, points):
        noise = self.rng.normal(0, self.parameters.noise, points.shape)
        return points - 0.3 * self.relaxation.gradient(points) + noise


def returning(function):
    return type("Mine", (Flow,), {"step": lambda _, points: function(points)})


def test_it_solves_under_its_own_name_and_a_seed_repeats_it():
    first, again, other = (solve(EASY, Noisy, seed=seed) for seed in (1, 1, 2))
    assert (first.status, first.algorithm, first.answered_by) == ("SAT", "Noisy", "Noisy")
    assert count_violated(EASY, first.model) == 0
    assert first.model == again.model != other.model


def test_settings_and_the_budget_hold():
    options = {"population": 7, "max_evals": 100, "settings": {"noise": 0}, "trace": True}
    result = solve(pigeonhole(4), Noisy, seed=1, **options)
    assert (result.status, result.evaluations, len(result.trace.steps)) == ("UNKNOWN", 98, 15)
    before, after = result.trace.points[:2]
    expected = before - 0.3 * contsat.Relaxation(pigeonhole(4)).gradient(before)
    assert after == pytest.approx(expected.clip(-1, 1), abs=1e-6)
    assert solve(pigeonhole(4), Noisy, timeout=0.05).unsatisfied > 0


def test_it_sees_the_formula_as_read_with_the_start_and_the_assumptions():
    seen = []

    class Watching(Flow):
        def start(self, points):
            seen.append(points)

        def step(self, points):
            seen.append(points.copy())
            self.relaxation.weights[0] += 1
            return points * np.inf

    formula, start = [[1, -1], *pigeonhole(2)], [0.5, -0.5, 0.25, 0.5, 0.5, 0.5]
    options = {"population": 1, "max_evals": 2, "trace": True}
    trace = solve(formula, Watching, start=start, assumptions=[-4], **options).trace
    first = [[0.5, -0.5, 0.25, -1, 0.5, 0.5]]
    assert [points.tolist() for points in seen] == [first, first, [[1, -1, 1, -1, 1, 1]]]
    assert trace.weights[:, 0].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("flow", "cause"),
    [
        (returning(lambda _: None), r"Mine.step must return .* shape \(16, 6\), not None"),
        (returning(lambda points: points[0]), r"not one of shape \(6,\)"),
        (returning(lambda points: points > 0), "not booleans"),
        (returning(lambda _: [[1], [1, 2]]), "not rows of unequal length"),
        (returning(lambda p: p * [1, np.nan, 1, 1, 1, 1]), "NaN for variable 2 in step 1"),
        (type("Mine", (Flow,), {}), "Mine needs a step method"),
        (type("Mine", (Noisy,), {"__init__": lambda self: None}), "must take relaxation, param"),
    ],
)
def test_a_mistake_names_its_cause(flow, cause):
    with pytest.raises(ContsatError, match=cause):
        solve(pigeonhole(2), flow, max_evals=1000)


def test_an_exception_in_it_reaches_the_caller_as_it_is():
    with pytest.raises(ZeroDivisionError):
        solve(pigeonhole(2), returning(lambda _: 1 / 0))


def test_it_is_no_optimizer():
    with pytest.raises(ContsatError, match="Noisy is a flow"):
        solve(EASY, Noisy, mode="weighted")
    with pytest.raises(ContsatError, match="not for MaxSAT"):
        contsat.solve_maxsat(EASY, Noisy)
    with pytest.raises(ContsatError, match=r"not a subclass of contsat\.Optimizer$"):
        contsat.minimize(sum, [(0, 1)], algo=Noisy)


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(FILE)


@pytest.mark.usefixtures("mine")
def test_from_a_file_or_a_notebook_it_runs_in_experiments_beside_the_others():
    cell = {"__name__": "__main__"}
    exec(FILE, cell)
    go([EASY], ["dmm,ctds,matsat,gradient", "mine.py:Mine", cell["Mine"]], max_evals=50_000)
    labels = {label for _, label, _ in outcomes()}
    assert labels == {"dmm", "ctds", "matsat", "gradient", "mine.py:Mine", "Mine"}
    assert {record["status"] for record in records("sat")} == {"SAT"}
    assert "mine.py:Mine" in CliRunner().invoke(command_line, ["report", "out.jsonl"]).stdout


@pytest.mark.usefixtures("mine")
def test_in_an_experiment_an_error_names_its_line():
    with pytest.warns(UserWarning, match=r"no attribute 'sideways' \(mine.py:11\)"):
        assert go([EASY], ["mine.py:Broken", "dmm"], runs=1).failures == 1
