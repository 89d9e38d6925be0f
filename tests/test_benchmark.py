import importlib
import itertools
import math
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numba
import numpy as np
import pytest

BENCHMARKS = Path(__file__).parent.parent / "scripts" / "benchmarks"


@pytest.fixture
def intervals(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return importlib.import_module("helpers.intervals")


def test_ratios_worked_by_hand(intervals):
    own, peer, hopeless = [[1], [2]], [[4], [math.inf]], [[math.inf], [math.inf]]
    seconds = np.array([own, hopeless, peer])
    assert intervals.par2_ratio(seconds, 8).value == pytest.approx((4 + 16) / (1 + 2))
    assert intervals.geometric_ratio(seconds, 8) == pytest.approx((4, 4, 4))
    assert intervals.lead(np.array([[[0.9]], [[0.5]], [[0.8]]])).value == pytest.approx(0.1)


def test_an_interval_mostly_holds_the_true_ratio_and_narrows_with_more_files(intervals):
    rng = np.random.default_rng(1)

    def interval(files):
        seconds = rng.lognormal(size=(files, 1)) * rng.exponential(size=(2, files, 1))
        return intervals.geometric_ratio(seconds * [[[1]], [[3]]], math.inf)

    few, many = [interval(30) for _ in range(20)], interval(600)
    assert sum(each.low < 3 < each.high for each in few) >= 17
    assert many.high / many.low < 1.5 < min(each.high / each.low for each in few)


@pytest.mark.skipif(sys.platform != "linux", reason="it pins the solvers to a core")
def test_a_peer_runs_on_every_file_and_is_credited_only_with_models_that_hold(tmp_path):
    family = tmp_path / "ais"
    family.mkdir()
    for number in range(12):
        (family / f"{number}.cnf").write_text("p cnf 3 2\n1 2 0\n-1 3 0\n")
    command = [sys.executable, BENCHMARKS / "speed.py", "ais", "--no-kissat", "--runs=2"]
    for name, model in (("honest", "1 2 3"), ("liar", "1 2 -3")):
        (script := tmp_path / name).write_text(f"echo s SATISFIABLE; echo v {model} 0\n")
        command += ["--peer", "cnf", name, f"sh {script} {{file}}"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CONTSAT_SATLIB", str(tmp_path))
        output = subprocess.check_output([*command, "--limit=600"], text=True)
    header, _, row = (line.split(" | ") for line in output.splitlines()[-3:])
    solved = {name: cell.split(",")[0] for name, cell in zip(header, row, strict=True)}
    assert [solved[name] for name in ("contsat", "honest", "liar")] == ["12/12", "12/12", "0/12"]
    assert output.startswith("Processor: ")


@pytest.mark.skipif(sys.platform != "linux", reason="the helpers look up the cores")
def test_a_peers_start_is_taken_off_even_as_it_drifts(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(BENCHMARKS)
    rounds, starts = importlib.import_module("helpers.rounds"), [3, 2, 1]

    def run(task, seed):
        is_trivial = task.instance.variables == 3
        return SimpleNamespace(seconds=starts[0] if is_trivial else starts.pop(0) + 0.5, cost=0)

    family = rounds.Family(lambda: [rounds.Member("one", lambda: "p cnf 1 1\n1 0\n")], 10)
    solver_set = rounds.SolverSet({}, {"peer": SimpleNamespace(run=run)}, None)
    seconds = rounds.times(family, solver_set, 3, tmp_path, lambda *_: None)
    assert seconds["peer"].tolist() == [[0.5, 0.5, 0.5]]


def test_a_run_that_compiles_is_made_again_and_no_other(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    child = importlib.import_module("helpers.solver_child")
    kernel, calls = numba.njit(lambda: 1), itertools.count(1)

    def solve():
        kernel()
        return next(calls)

    assert [child.without_compilation(solve, {}) for _ in range(2)] == [2, 3]
