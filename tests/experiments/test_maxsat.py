"""Experiments on weighted formulas."""

import gzip
import json
import shutil
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from experimenting import counts, go, records
from pysat.formula import WCNF
from weighted_formulas import SMALL

import contsat
from contsat import ContsatError, WeightedFormula
from contsat.cli.group import contsat as command_line
from contsat.core.result import CostProgress, MaxSatResult
from contsat.core.revisions import REVISIONS
from contsat.experiments import tasks
from contsat.experiments.records import as_line

pytestmark = pytest.mark.usefixtures("weighted", "in_process")

HEAVY = 2**63 + 1
HEAVY_TEXT = f"h 1 0\n{2**62} -1 0\n{2**62 + 1} -1 0\n"


@pytest.fixture
def weighted(folder):
    Path("w").mkdir()
    Path("w/small.wcnf").write_text(SMALL)


class Halving(contsat.Optimizer):
    def propose(self, progress):
        return self.points * 0.5


def test_every_way_to_give_a_formula_is_the_same_instance():
    Path("w/packed.WCNF.gz").write_bytes(gzip.compress(SMALL.encode()))
    Path("w/old.wcnf").write_text("p wcnf 3 4 99\n" + SMALL.replace("h", "99"))
    with tarfile.open("w.tgz", "w:gz") as archive:
        archive.add("w/small.wcnf", "inner.wcnf")
    with open("w/small.wcnf") as file:
        objects = {"a": contsat.read_wcnf("w/old.wcnf"), "b": WCNF(from_string=SMALL), "c": file}
        rows = go(["w", "w.tgz", objects], "descent", runs=1).rows()
    names = ["old.wcnf", "packed.WCNF.gz", "small.wcnf", "inner.wcnf", "a", "b", "c"]
    assert [row["instance"] for row in rows] == names
    assert len({(row["digest"], row["seed"]) for row in rows}) == 1
    assert {(row["type"], row["cost"], row["soft_clauses"]) for row in rows} == {("maxsat", 3, 3)}


def test_weights_and_hardness_tell_instances_apart():
    parts = [([[1]], [[2]], [1]), ([[1]], [[2]], [2]), ([[2]], [[1]], [1]), ([], [[1], [2]], None)]
    rows = go([WeightedFormula.from_clauses(*each) for each in parts], "de:pure", runs=1).rows()
    assert (len(rows), rows[0]["suite"]) == (4, "maxsat")


def test_every_algorithm_runs_and_is_resumed():
    algorithms = ["rc2,hybrid,descent,gbmo,gbmo:pure,gbmo:weighted", Halving]
    rows = go("w", algorithms, runs=1, simplify=False).rows()
    assert [row["status"] for row in rows[:2]] == ["OPTIMUM"] * 2
    assert {(row["cost"], row["history"][-1][2]) for row in rows} == {(3, 3)}
    assert [row["time_limit"] for row in rows] == [60, 60, *[None] * 5]
    assert counts(go("w", algorithms, runs=1, simplify=False)) == (1, 0, 7, 0)


def test_the_recorded_seed_repeats_a_run():
    file = "suite/uuf50-218.cnf"
    (row,) = go(file, "pso", runs=1, maxsat=True, descent=False).rows()
    again = contsat.solve_maxsat(file, "pso:pure", seed=row["seed"], max_evals=2000, threads=1)
    assert (row["algorithm"], row["cost"]) == ("pso:pure", again.cost)
    with pytest.raises(ContsatError, match="cannot run without the descent"):
        go("w", "hybrid", descent=False)


def test_one_file_is_run_as_sat_and_as_maxsat(recwarn):
    go("suite/uuf50-218.cnf", "descent", runs=1)
    totals = []
    go("suite/uuf*", "descent", runs=1, maxsat=True, progress=lambda _, total: totals.append(total))
    assert (totals, list(recwarn)) == ([1, 1], [])
    assert [record["label"] for record in records("label")] == ["UNSAT", "SAT"]
    words = "experiment suite/uuf50-218.cnf --algo descent --max-evals 2000 --out out.jsonl"
    said = CliRunner().invoke(command_line, [*words.split(), "--maxsat", "--runs=2"]).output
    assert said.startswith("1 new run; out.jsonl holds 3 runs")
    assert min(record["cost"] for record in records("maxsat")) >= 1


def test_in_a_mixed_folder_an_algorithm_runs_where_it_can():
    shutil.copy("suite/uf20-91.cnf", "w")
    with pytest.warns(UserWarning, match="walksat is not for the MaxSAT formulas"):
        assert counts(go("w", "walksat,descent", runs=1)) == (1, 3, 3, 0)
    with pytest.raises(ContsatError, match="unknown algorithm 'wlaksat'"):
        go("w", "wlaksat")
    with pytest.raises(ContsatError, match="unknown MaxSAT algorithm 'walksat'"):
        go("w", "walksat", maxsat=True)


def test_failures_are_recorded_with_their_kind():
    class Broken(Halving):
        def propose(self, progress):
            raise ValueError

    Path("w/misnamed.cnf").write_text(SMALL)
    with pytest.warns(UserWarning, match="give --maxsat|ValueError") as told:
        assert counts(go("w", ["descent", Broken], runs=1, simplify=False)) == (1, 1, 1, 2)
    assert len(told) == 2
    assert [record["kind"] for record in records("error")] == ["sat", "maxsat"]


@pytest.mark.parametrize(
    ("part", "changed"),
    [("descent", 0), ("maxsat-descent", 2), ("maxsat-polish", 1), ("maxsat-simplification", 2)],
)
def test_a_new_revision_of_a_part_runs_afresh(monkeypatch, recwarn, part, changed):
    go("w", "descent,de,de:pure", runs=1)
    monkeypatch.setitem(REVISIONS, part, 99)
    assert go("w", "descent,de,de:pure", runs=1).new_runs == changed
    assert len(recwarn) == bool(changed)


@pytest.mark.parametrize(
    ("forged", "message"),
    [
        (
            {"status": "OPTIMUM", "cost": 4},
            "no solution cheaper than 4 by run 0 .* cost 3 by run 1",
        ),
        ({"status": "SAT", "cost": 9, "bound": 5}, "no solution cheaper than 5"),
        ({"status": "UNSAT", "cost": None}, "is UNSAT by run 0 of descent but SAT by"),
        ({"cost": "3"}, "cost must be a whole number"),
        ({"status": "UNKNOWN"}, "cannot have a cost"),
    ],
)
def test_contradictions_stop_the_experiment(forged, message):
    go("w", "descent", runs=1)
    start, run = records("start")[0], records("maxsat")[0]
    Path("out.jsonl").write_bytes(as_line(start) + as_line(run | forged))
    for attempt in (lambda: go("w", "descent"), lambda: contsat.read_results("out.jsonl")):
        with pytest.raises(ContsatError, match=message):
            attempt()


def test_costs_stay_exact_and_come_back_from_pandas():
    Path("w/small.wcnf").write_text(HEAVY_TEXT)
    rows = go("w", "descent", runs=1).rows()
    assert f'"cost": {HEAVY}, "bound": {HEAVY},' in Path("out.jsonl").read_text()
    assert pd.DataFrame(rows)["cost"].tolist() == [HEAVY]
    lacking = [*rows, rows[0] | {"cost": None}]
    assert int(pd.DataFrame(lacking)["cost"][0]) != HEAVY
    assert pd.DataFrame(lacking, dtype=object)["cost"][0] == HEAVY

    pd.read_json("out.jsonl", lines=True).to_json("out.jsonl", orient="records", lines=True)
    assert json.loads(Path("out.jsonl").read_text().splitlines()[-1])["cost"] != HEAVY
    assert [(row["cost"], row["bound"]) for row in go("w", "descent").rows()] == [(HEAVY,) * 2] * 2


def test_a_long_history_keeps_its_ends_and_its_late_steps():
    times = [*(1e-3 + step * 1e-6 for step in range(5000)), 0.5, 2.0, 9.0]
    history = tuple(CostProgress(n, seconds, HEAVY - n) for n, seconds in enumerate(times))
    facts = {"algorithm": "x", "answered_by": "x", "seed": 1, "evaluations": 6000, "seconds": 10}
    result = MaxSatResult(
        status="SAT", cost=HEAVY - 5002, model=[], bound=0, history=history, **facts
    )
    line = tasks.maxsat_fields(WeightedFormula.from_clauses(), result, 10)
    assert len(line["history"]) < 100
    assert (line["history"][0], *line["history"][-3:]) == (history[0], *history[-3:])
    assert line["time_to_best"] == 9.0
