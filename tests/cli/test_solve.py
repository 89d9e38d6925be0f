import json
import re
import sys

import numpy as np
import pytest

import contsat
from contsat.report.run_plot import convergence


def values(output):
    *literals, end = (int(w) for line in re.findall("^v (.*)", output, re.M) for w in line.split())
    assert end == 0
    return literals


def violated(path, literals):
    return sum(set(literals).isdisjoint(clause) for clause in contsat.read_dimacs(path))


@pytest.mark.parametrize(
    ("algo", "label"), [("descent", "descent"), ("gbmo", "gbmo+descent"), ("cdcl", "cdcl")]
)
def test_a_model_in_competition_format(run, satisfiable, algo, label):
    outcome = run("solve", satisfiable, "--algo", algo, "--seed", 1)
    lines = outcome.stdout.splitlines()
    assert outcome.exit_code == 10
    assert re.fullmatch("c+sv+", "".join(line[0] for line in lines))
    assert {"s SATISFIABLE", "c seed 1", f"c algorithm {label}"} <= set(lines)
    assert list(map(abs, values(outcome.stdout))) == list(range(1, 101))
    assert violated(satisfiable, values(outcome.stdout)) == 0
    assert run("verify", satisfiable, "-", input=outcome.stdout).exit_code == 0


def test_the_empty_formula_from_standard_input(run):
    assert run("solve", "-", input="p cnf 0 0\n").stdout.endswith("s SATISFIABLE\nv 0\n")


def test_unsat_has_no_values(run, unsatisfiable):
    outcome = run("solve", unsatisfiable, "--algo", "cdcl", "--set", "solver=cadical")
    assert outcome.exit_code == 20
    assert outcome.stdout.endswith("c answered by cdcl\ns UNSATISFIABLE\n")


def test_a_bare_call_refutes_and_still_shows_its_best_assignment(run, unsatisfiable):
    outcome = run("solve", unsatisfiable)
    count = violated(unsatisfiable, values(outcome.stdout))
    assert outcome.exit_code == 20
    assert re.search(f"by cdcl\nc .* violates {count} clauses?\ns UNSATISFIABLE\n", outcome.stdout)
    assert "UNSAT holds" in run("verify", unsatisfiable, "-", input=outcome.stdout).stdout


def test_unknown_gives_the_best_assignment_and_the_verdict(run, unsatisfiable):
    outcome = run("solve", unsatisfiable, "--max-evals", "1e3", "--certify")
    count = violated(unsatisfiable, values(outcome.stdout))
    assert outcome.exit_code == 0
    assert re.search(f"violates {count} clauses?\ns UNKNOWN\n", outcome.stdout)
    assert "verdict: unsatisfiable" in outcome.stdout
    assert "descent was off" not in outcome.stdout


@pytest.mark.parametrize("choice", [["--algo=pso", "--no-descent"], ["--algo=pso:pure"]])
def test_a_pure_run_says_that_the_descent_was_off(run, satisfiable, choice):
    output = run("solve", satisfiable, *choice, "--max-evals", 200, "--seed", 1).stdout
    assert "c algorithm pso:pure\n" in output
    assert "c the descent was off: pso alone rarely solves anything\n" in output


def test_json_is_the_result_of_the_same_call_in_python(run, unsatisfiable):
    flags = ["--algo=pso", "--population=12", "--set=sweeps=3", "--max-evals=500", "--threads=1"]
    printed = json.loads(run("solve", unsatisfiable, *flags, "--json").stdout)
    options = {"population": 12, "settings": {"sweeps": 3}, "max_evals": 500, "threads": 1}
    result = contsat.solve(unsatisfiable, "pso", seed=printed["seed"], **options)
    assert printed.pop("seconds") > 0
    assert printed.pop("assumptions") == []
    keys = "status model assignment unsatisfied algorithm answered_by seed evaluations verdict"
    assert printed == {key: getattr(result, key) for key in [*keys.split(), "generations", "core"]}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--algo", "gmbo"], "gbmo"),
        (["--set", "solver"], "NAME=VALUE"),
        (["--set", "a=1", "--set", "a=2"], "twice"),
        (["--algo", "cdcl", "--set", "solver=z3"], "kissat or cadical"),
        (["--timeout", "-1"], "timeout"),
        (["--timeout", "nan"], "timeout"),
        (["--timeout", "soon"], "--timeout"),
        (["--seed", "-1"], "seed"),
        (["--max-evals", "1.5"], "whole number"),
        (["--threads", "0"], "threads"),
        (["--algos", "ga"], "--algo"),
        (["--trace", "a.csv"], "must end in .npz"),
        (["--trace", "missing/a.npz"], "missing/a.npz: No such file"),
        (["--trace", "a.npz", "--algo", "cdcl"], "cdcl has no trace"),
        (["--plot", "a.bmp"], ".png, .svg, .pdf"),
        (["--plot", "missing/a.png"], "missing/a.png: No such file"),
    ],
)
def test_bad_options(refusal, flags, cause):
    assert cause in refusal("solve", "plain.cnf", *flags)


def test_a_plot_without_matplotlib_is_refused(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "'report' extra" in refusal("solve", "plain.cnf", "--plot", "a.png")


@pytest.mark.parametrize(
    ("algo", "name", "opening"),
    [("ga", "a.png", b"\x89PNG"), ("descent", "a.PDF", b"%PDF"), ("cdcl", "a.svg", b"<?xml")],
)
def test_plots(run, folder, satisfiable, algo, name, opening):
    assert run("solve", satisfiable, "--algo", algo, "--seed=1", "--plot", name).exit_code == 10
    assert (folder / name).read_bytes().startswith(opening)
    assert {path.name for path in folder.iterdir()} == {name, "plain.cnf"}


def test_the_plot_shows_the_history_to_the_end_of_the_run(unsatisfiable):
    result = contsat.solve(unsatisfiable, "ga:pure", seed=1, max_evals=2000)
    (axes,) = convergence(result).axes
    steps = [[step.evaluations, step.unsatisfied] for step in result.history]
    assert axes.lines[0].get_xydata().tolist() == [*steps, [result.evaluations, result.unsatisfied]]
    assert "ga:pure" in axes.get_title()


def test_the_plot_of_a_trace_has_cost_violated_clauses_coordinates_and_weights(unsatisfiable):
    result = contsat.solve(unsatisfiable, "dmm", seed=1, max_evals=2000, trace=True)
    cost, violated, coordinates, weights = convergence(result).axes
    trace = result.trace
    assert cost.lines[0].get_ydata().tolist() == trace.cost.tolist()
    assert violated.lines[0].get_ydata().tolist() == trace.violated.tolist()
    assert violated.lines[1].get_ydata()[-1] == result.unsatisfied
    assert coordinates.lines[-1].get_ydata().tolist() == trace.points[:, -1].tolist()
    assert weights.lines[0].get_ydata() == pytest.approx(np.median(trace.weights, axis=1))


@pytest.mark.parametrize("algo", ["auto", "belief", "matsat", "pso:weighted"])
def test_a_trace_is_saved_and_drawn(run, folder, unsatisfiable, algo):
    options = "--seed=1", "--max-evals=300", "--trace=a.npz", "--plot=a.svg"
    assert run("solve", unsatisfiable, "--algo", algo, *options).exit_code == 0
    trace = contsat.solve(unsatisfiable, algo, seed=1, max_evals=300, trace=True).trace
    with np.load("a.npz") as saved:
        assert set(saved) == {"steps", "seconds", "points", "cost", "violated", "weights"}
        assert saved["points"].tolist() == trace.points.tolist()
    assert "clause weights" in (folder / "a.svg").read_text()


def test_a_plot_that_fails_loses_neither_the_answer_nor_the_old_file(run, folder, monkeypatch):
    def fill_the_disk(_figure, stream, format):
        stream.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fill_the_disk)
    (folder / "a.png").write_text("old")
    outcome = run("solve", "plain.cnf", "--plot", "a.png")
    assert "s SATISFIABLE" in outcome.stdout
    assert outcome.stderr.endswith("a.png: No space left on device\n")
    assert (folder / "a.png").read_text() == "old"
    assert len(list(folder.iterdir())) == 2


def test_the_descents_work_is_called_so(run, satisfiable):
    output = run("solve", satisfiable, "--algo=gbmo[first_sweeps=128]", "--seed=1").stdout
    assert "c generations 0\n" in output
    assert "c answered by descent\nc gbmo never moved a point" in output
    assert "--algo gbmo:weighted" in output
    assert (
        "never moved"
        not in run("solve", satisfiable, "--algo=ga[first_sweeps=1]", "--seed=1").stdout
    )
