import json
from dataclasses import dataclass

import numpy as np
import pytest
from click.testing import CliRunner

import contsat
from contsat import ContsatError
from contsat.cli.group import contsat as command
from contsat.core.parameters import Parameter
from contsat.experiments import experiment
from contsat.experiments.tuning.scores import FAILED, RunScore, Standing, rank_sums
from contsat.experiments.tuning.space import Dimension
from contsat.experiments.workers import LocalWorkers

pytestmark = pytest.mark.usefixtures("folder", "in_process")

FORMULAS = [contsat.random_ksat(20, 70, seed=seed, planted=True) for seed in range(8)]
SPHERES = [contsat.problem("sphere", dim) for dim in (2, 3, 4, 5)]


class Dial(contsat.Optimizer):
    """It is at the minimum of a sphere with size 3, offset -2 and the right side."""

    name = "dial"

    @dataclass(frozen=True)
    class Parameters:
        population: int = contsat.parameter(1, "points", 1, 1)
        size: float = contsat.parameter(0.5, "a positive number", 0, 50)
        offset: float = contsat.parameter(0.0, "any number", -9, 9)
        side: str = contsat.parameter("left", "a choice", choices=("left", "right"))

    def ask(self, progress):
        own = self.parameters
        if own.size > 6:
            raise ZeroDivisionError
        error = np.hypot(own.size - 3, own.offset + 2) + (own.side == "left")
        return np.full((1, self.box.dimensions), error)

    propose = ask


def tune(suite=FORMULAS, algo="ga:pure", **options):
    defaults = {"out": "t.jsonl", "effort": 48, "max_evals": 300, "seed": 1}
    return contsat.tune(suite, algo, **defaults | options)


def rows():
    return contsat.read_results("t.jsonl").rows()


@pytest.mark.filterwarnings("ignore:.*(ZeroDivisionError|more time)")
def test_it_finds_the_best_settings_of_a_users_class_past_runs_that_fail():
    found = tune(SPHERES, Dial, effort=480, max_evals=1)
    best = {"size": pytest.approx(3, abs=0.1), "offset": pytest.approx(-2, abs=0.1)}
    assert found.settings == best | {"side": "right"}
    assert (found.after.wins, found.before.wins, found.measure) == (1, 0, "cost")
    assert found.after.median < found.before.median / 100
    assert contsat.read_results("t.jsonl").errors()


def test_held_out_formulas_only_judge_and_the_effort_is_kept():
    found = tune([*FORMULAS, *FORMULAS], effort=59, held_out=0.4)
    assert (len(found.tuned_on), len(found.held_out), found.runs) == (5, 3, 48)
    judged = [row for row in rows() if row["instance"] in found.held_out]
    assert {row["algorithm"] for row in judged} == {"ga:pure", found.label}
    assert len(rows()) - len(judged) == 48
    solved = [r for r in judged if r["algorithm"] == found.label and r["status"] == "SAT"]
    assert (found.after.runs, found.after.successes) == (3, len(solved))


def test_what_is_set_stays_and_only_what_is_named_moves():
    found = tune(algo="ga:pure[blend=0.5]", settings={"population": 10}, only="sigma")
    assert found.settings == {"blend": 0.5, "population": 10, "sigma": found.settings["sigma"]}
    assert contsat.solve(FORMULAS[0], found.label, max_evals=20).evaluations <= 20


def test_the_search_begins_at_the_start():
    found = tune(only=["sigma"], start={"sigma": 1e-6}, effort=24)
    assert found.settings["sigma"] < 1e-4


def test_it_resumes_to_the_same_label_and_repeats_no_run():
    def interrupt(done, total):
        if done > 20:
            raise KeyboardInterrupt

    whole, shown = tune(out="whole.jsonl"), []
    with pytest.raises(KeyboardInterrupt):
        tune(progress=interrupt)
    assert 20 < len(rows()) < 40
    assert tune(seed=None, progress=lambda *pair: shown.append(pair)).label == whole.label
    with open("t.jsonl") as file:
        assert sum(json.loads(line)["type"] == "sat" for line in file) == shown[-1][1] == 52
    assert shown == sorted(shown)
    assert shown[-1] == (52, 52)


@pytest.mark.parametrize(
    ("algo", "tuned"),
    [("dmm", "alpha"), ("ctds", "growth"), ("gbmo:weighted", "gain"), ("pso", "first_sweeps")],
)
def test_flows_and_modes_are_tuned_from_their_automatic_values(algo, tuned):
    assert tuned in tune(algo=algo, effort=24).settings


def test_maxsat_is_tuned_by_cost_and_a_timeout_alone_by_seconds():
    assert tune(algo="pso:pure", maxsat=True, effort=24).measure == "cost"
    timed = tune(algo="dmm", out="s.jsonl", max_evals=None, timeout=0.05, effort=24, only="dt")
    assert timed.measure == "seconds"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_evals": None}, "give max_evals or a timeout"),
        ({"effort": 5}, "effort must be a whole number from 24"),
        ({"held_out": 1}, "held_out must be"),
        ({"suite": [FORMULAS[0]] * 2}, "two different instances"),
        ({"suite": [FORMULAS[0], SPHERES[0]]}, "one kind of instance"),
        ({"algo": "ga,pso"}, "one algorithm at a time"),
        ({"algo": "belief"}, "no parameter to tune"),
        ({"algo": "descent", "only": "step"}, "step cannot be tuned: it is automatic"),
        ({"algo": "ga:pure[sigma=1]", "only": "sigma"}, "sigma cannot be tuned: it is set"),
        ({"only": "sigmas"}, "unknown parameter"),
        ({"start": {"sigma": -1}}, "sigma must be"),
        ({"start": {"sigma": 1}, "only": "blend"}, "sigma has a start, but is not tuned"),
    ],
)
def test_a_bad_request_is_refused_before_a_file_is_made(options, cause, folder):
    with pytest.raises(ContsatError, match=cause):
        tune(**options)
    assert not (folder / "t.jsonl").exists()


@pytest.mark.parametrize(
    ("parameter", "start"),
    [
        (Parameter("a", float, low=0, high=1), 1.0),
        (Parameter("b", float, low=-0.99, high=100), -0.5),
        (Parameter("c", int, low=0), 0),
        (Parameter("d", int, low=2), 80),
        (Parameter("e", float), 0.0),
        (Parameter("f", str, choices=("x", "y", "z")), "z"),
    ],
)
def test_a_dimension_starts_at_the_start_and_gives_only_allowed_values(parameter, start):
    dimension = Dimension(parameter, start)
    values = [dimension.value_at(at) for at in np.linspace(*dimension.bounds, 50)]
    assert dimension.value_at(0) == start
    assert len(set(values)) > 2
    assert [parameter.convert(value) for value in values] == values


def test_runs_are_ranked_within_an_instance():
    quick, slow, near, far = RunScore(0, 10), RunScore(0, 900), RunScore(1, 5), RunScore(4, 5)
    sums = rank_sums([[quick, far], [slow, near], [FAILED, near]])
    assert sums.tolist() == [0.5 + 2.5, 1.5 + 1, 2.5 + 1]
    standing = Standing.of("a", [[quick, slow], [far, slow]], [[slow, slow], [quick, near]])
    assert standing == ("a", 4, 3, 900, 1)


def test_the_command_ends_in_a_label(monkeypatch):
    monkeypatch.setattr(experiment, "LocalWorkers", LocalWorkers)
    for index, formula in enumerate(FORMULAS):
        contsat.write_dimacs(formula, f"{index}.cnf")
    words = "tune ?.cnf --algo ga:pure --only sigma --start sigma=2 --effort 24 --max-evals 300"
    result = CliRunner().invoke(command, [*words.split(), "--seed", "1", "--out", "t.jsonl"])
    first, second, given, *_, label = result.stdout.splitlines()
    assert first == "tuned in 24 runs on 6 instances, with seed 1; t.jsonl holds them"
    assert second == "on 2 held-out instances:"
    assert given.startswith("  as given  solved in ")
    assert label.startswith("ga:pure[sigma=")
