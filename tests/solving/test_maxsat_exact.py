import csv
import time

import numpy as np
import pytest
from weighted_formulas import real_files, too_hard

from contsat import ContsatError
from contsat.core.run import Run
from contsat.exact import rc2
from contsat.exact.search import prover_beside
from contsat.formulas.instance import Instance
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.budget import Budget
from contsat.solving.solve import solve_maxsat

PATIENCE = 30


def test_a_solution_and_a_bound_arrive_while_rc2_is_still_at_work():
    hard = too_hard()
    # The heavy pair is the first stratum, and the pigeons the second.
    soft, weights = [*hard.soft, [211], [-211]], [*hard.weights, 100, 100]
    run = Run(
        Instance.of(WeightedFormula.from_clauses(hard.hard, soft, weights)),
        Budget(PATIENCE),
        task="maxsat",
    )
    with prover_beside(run) as wait:
        while run.bound < 107 and run.budget.seconds_left:
            wait(0.01)
        assert (run.is_optimal, run.bound, run.incumbent.found_by) == (False, 107, "rc2")
    assert run.budget.on_stop == []


@pytest.fixture
def child(tmp_path, monkeypatch):
    def child(script):
        header = "import struct, time\ndef main(receive, answer):\n    "
        (tmp_path / "child.py").write_text(header + script)
        monkeypatch.setattr(rc2, "_CHILD", tmp_path / "child.py")

    return child


def test_another_search_that_meets_the_bound_has_the_optimum(child):
    child("answer.write(struct.pack('=cQ', b'b', 2)); answer.flush(); time.sleep(60)")
    run = Run(
        Instance.of(WeightedFormula.from_clauses([], [[1], [-1]], [3, 2])),
        Budget(PATIENCE),
        task="maxsat",
    )
    with prover_beside(run):
        run.submit(np.ones(1, bool), "descent")
        while not run.budget.exhausted:
            time.sleep(0.01)
    assert (run.is_optimal, run.incumbent.found_by) == (True, "descent")


def test_the_death_of_rc2_loses_no_solution(child):
    formula = WeightedFormula.from_clauses([], [[1], [-1]])
    child("raise MemoryError")
    with pytest.raises(ContsatError, match=r"rc2 ended without an answer.*MemoryError"):
        solve_maxsat(formula, "rc2")
    child("answer.write(struct.pack('=cQ?', b'v', 1, True)); answer.flush(); raise MemoryError")
    with pytest.warns(UserWarning, match="rc2 ended without an answer"):
        result = solve_maxsat(formula, "rc2")
    assert (result.status, result.model) == ("SAT", [1])


def test_an_error_in_the_watcher_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve_maxsat(too_hard(), "rc2", progress=lambda _: 1 / 0)


@pytest.mark.parametrize("family", ["planning/driverlog01c", "format-2022/driverlog"])
def test_published_optima(family):
    with (real_files() / "best-costs.csv").open() as table:
        row = next((row for row in csv.DictReader(table) if row["file"].startswith(family)), None)
    if row is None:
        pytest.skip(f"there is no best cost for {family}")
    result = solve_maxsat(real_files() / row["file"], "rc2")
    assert (result.status, result.cost) == ("OPTIMUM", int(row["best_cost"]))
