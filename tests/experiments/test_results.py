"""What a Python program gives to an experiment, and what it gets back."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from experimenting import go, outcomes, records
from pysat.formula import CNF

import contsat
from contsat import ContsatError, InputError

pytestmark = pytest.mark.usefixtures("folder", "in_process")

CLAUSES = [[1, -2], [2]]


def names(suites):
    rows = go(suites, "de", runs=1, max_evals=100).rows()
    return [(row["suite"], row["instance"]) for row in rows]


@pytest.mark.parametrize(
    "given",
    [
        lambda: "suite/uf20-91.cnf",
        lambda: Path("suite/uf20-91.cnf"),
        lambda: Path("suite").glob("uf2*"),
        lambda: [[Path("suite/uf20-91.cnf")], {"suite/uf2*"}],
    ],
)
def test_paths_in_any_form(given):
    assert names(given()) == [("suite", "uf20-91.cnf")]


def test_a_formula_in_memory_is_known_by_its_content():
    forms = [CLAUSES, np.array([[1, 2]]), CNF(from_clauses=CLAUSES), contsat.queens(4)]
    found = names(forms)
    assert [suite for suite, _ in found] == ["formulas"] * 3
    assert names(reversed(forms)) == names(CLAUSES) == found


def test_keys_name_suites_and_instances():
    suites = {"queens": {4: contsat.queens(4)}, "one": CLAUSES, "mixed": ["suite/uf2*", "booth"]}
    assert names(suites) == [
        *(("queens", "4"), ("one", "one"), ("mixed", "uf20-91.cnf"), ("mixed", "booth-2d")),
    ]


def test_problems_are_known_by_what_they_compute():
    def problems(height):
        own = contsat.Problem("flat", lambda x: np.full(len(x), height), np.array([[0, 1]]))
        return [own, contsat.problem("g7"), contsat.problem("f7", 3, shift=True)]

    assert names(problems(3.0))[:2] == [("functions", "flat-1d"), ("functions", "g7-2d")]
    assert len(names(problems(3.0))) == 3
    assert len(names(problems(4.0))) == 4
    assert [r["fun"] for r in records("function") if r["instance"] == "flat-1d"] == [3, 4]


def test_an_objective_may_declare_its_revision():
    def problem(height, revision):
        def objective(x):
            return np.full(len(x), height)

        objective.revision = revision
        return contsat.Problem("flat", objective, np.array([[0, 1]]))

    assert [len(names(problem(*each))) for each in [(3, 1), (4, 1), (4, 2)]] == [1, 1, 2]


def test_numpy_values_as_options():
    options = {"dim": np.int64(2), "shift": np.True_, "population": np.array([5, 6])}
    first, again = (
        go("sphere", "de", 1, out, seed=np.random.default_rng(1), max_evals=50, **options)
        for out in ("a.jsonl", Path("b.jsonl"))
    )
    assert first.seed == again.seed == contsat.read_results("a.jsonl").seed
    assert [row["algorithm"] for row in first.rows()] == ["de[population=5]", "de[population=6]"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"suites": []}, "no suite"),
        ({"suites": {"a": []}}, "no suite"),
        ({"suites": 7}, "a suite must be"),
        ({"suites": [[1, 0]]}, "holds 0"),
        *(
            ({flag: "no"}, f"{flag} must be True or False")
            for flag in ("descent", "simplify", "shift", "relaxed", "maxsat")
        ),
        ({"out": 1}, "out must be the name of a file"),
        ({"progress": True}, "progress must be"),
        ({"population": []}, "at least one value"),
        ({"cluster": 8786}, "cluster must be"),
    ],
)
def test_mistakes_are_refused_before_a_file_is_made(options, message):
    with pytest.raises(ContsatError, match=message):
        go(**options)
    assert not Path("out.jsonl").exists()


@pytest.mark.parametrize("version", [1, 2])
def test_rows_are_the_runs_of_a_file_and_keep_their_seeds_in_pandas(version):
    text = Path(__file__).with_name(f"version-{version}.jsonl").read_text()
    lines = [line for line in map(json.loads, text.splitlines()) if "run" in line]
    Path("joined.jsonl").write_text(text * 2)
    results = contsat.read_results("joined.jsonl")
    Path("joined.jsonl").unlink()
    for row, line in zip(json.loads(json.dumps(results.rows())), lines, strict=True):
        assert row.items() >= line.items()
    table = pd.DataFrame(results.rows()).drop_duplicates()
    assert set(table["type"]) == {line["type"] for line in lines} >= {"sat", "function"}
    assert (table["seed"].dtype, list(table["seed"])) == (np.int64, [x["seed"] for x in lines])


def test_a_seed_too_large_for_a_float_is_kept():
    go("booth", "de", seed=2**80 + 1)
    assert contsat.read_results("out.jsonl").seed == 2**80 + 1


def test_what_is_no_results_file_is_refused_and_an_empty_one_has_no_rows():
    for path, message in [("absent", "no such file"), ("suite/uf20-91.cnf", "not a file of")]:
        with pytest.raises(InputError, match=message):
            contsat.read_results(path)
    Path("out.jsonl").touch()
    assert contsat.read_results("out.jsonl").rows() == []


def test_ctrl_c_keeps_every_run_that_has_ended(capsys):
    def interrupt(done, _):
        if done == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        go("booth", "de", runs=9, progress=interrupt)
    assert len(contsat.read_results("out.jsonl").rows()) == 6  # All that the workers had.
    assert go("booth", "de", runs=9).new_runs == 3
    go("booth", "de", runs=9, out="whole.jsonl")
    assert outcomes() == outcomes("whole.jsonl")
    assert capsys.readouterr() == ("", "")
