from pathlib import Path

import numpy as np
import pytest

import contsat

EXAMPLES = Path(__file__).parents[2] / "examples"
NAME = f"{EXAMPLES / 'cross_entropy.py'}:CrossEntropy"


class Jitter(contsat.Optimizer):
    def propose(self, progress):
        return self.points + self.rng.normal(size=self.points.shape)


class Greedy(contsat.Optimizer):
    def propose(self, progress):
        return np.vstack([self.points] * 2)


def test_the_example_minimises_a_function(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    sphere = contsat.problem("sphere", 5, shift=True)
    by_file, by_module = (
        contsat.minimize(sphere, algo=name, seed=1, max_evals=10_000, settings={"elite": 0.3})
        for name in (NAME, "cross_entropy:CrossEntropy")
    )
    assert by_file.fun == by_module.fun < 1e-6


@pytest.mark.parametrize(
    ("algo", "descent", "label"),
    [
        (NAME, True, f"{NAME}+descent"),
        (f"{NAME}+descent", True, f"{NAME}+descent"),
        (f"{NAME}:pure", True, f"{NAME}:pure"),
        (Jitter, True, "Jitter+descent"),
        (Jitter, False, "Jitter:pure"),
    ],
)
def test_it_runs_on_sat_with_and_without_the_descent(instances, algo, descent, label):
    result = contsat.solve(
        instances / "uf100-430.cnf", algo, descent=descent, seed=1, max_evals=50_000
    )
    assert (result.algorithm, result.status) == (
        label,
        "UNKNOWN" if "pure" in label[-4:] else "SAT",
    )


@pytest.mark.parametrize(
    ("algo", "message"),
    [
        ("missing.py:Thing", "there is no file"),
        (NAME + "Typo", "not a subclass"),
        ("no_such_module.part:Thing", "unknown algorithm"),
        ("random:puer", "unknown algorithm.*NAME:pure"),
        (contsat.Optimizer, "needs a propose method"),
        (Greedy, "more points than its population"),
    ],
)
def test_mistakes_are_named(instances, algo, message):
    with pytest.raises(contsat.ContsatError, match=message):
        contsat.solve(instances / "uuf50-218.cnf", algo, max_evals=50_000)
