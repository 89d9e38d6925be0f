import gc
import subprocess
import sys
import threading
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_formulas import all_models, clause_lists, count_violated, pigeonhole

import contsat
from contsat import ContsatError, Formula, models, random_ksat
from contsat.formulas.instance import Instance
from contsat.runtime import clock
from contsat.runtime import solver_process as supervised
from contsat.solving import enumeration as descending
from contsat.solving.enumeration import Collection, are_models

ELEVEN = [[1, 2, 3], [2, 4]]


@pytest.fixture
def children(monkeypatch):
    started, start = [], supervised._start_child

    def recording(*arguments):
        started.append(start(*arguments))
        return started[-1]

    monkeypatch.setattr(supervised, "_start_child", recording)
    return started


@settings(max_examples=30)
@given(
    clause_lists(variables=7, most=12, shortest=2),
    st.none() | st.lists(st.integers(1, 8)),
    st.lists(st.integers(-8, 8).filter(bool), max_size=2),
    st.sampled_from(["hybrid", "hybrid", "cdcl"]),
)
def test_the_models_are_those_of_brute_force(clauses, variables, assumptions, algo):
    def image(model):
        return tuple(model if variables is None else (model[v - 1] for v in variables))

    formula = Formula.from_clauses(clauses, 8)
    search = models(formula, variables=variables, assumptions=assumptions, algo=algo, timeout=60)
    found, expected = list(search), all_models([*clauses, *([a] for a in assumptions)], 8)
    assert all(model in expected for model in found)
    assert sorted(map(image, found)) == sorted(set(map(image, expected)))
    assert (search.end, search.count) == ("complete", len(found))


@pytest.mark.parametrize(
    ("formula", "count"),
    [
        (ELEVEN, 11),
        ([], 1),
        ([[]], 0),
        ([[1], [-1, 2]], 1),
        (Formula.from_clauses([], 5), 32),
        (Formula.from_clauses([[1, -1], [2, 2]], 3), 4),
        (pigeonhole(4), 0),
        (contsat.queens(8), 92),
    ],
)
def test_known_counts(formula, count):
    search = models(formula)
    found = list(search)
    assert (len(found), len(set(map(tuple, found))), search.end) == (count, count, "complete")
    assert all(count_violated(formula, model) == 0 for model in found)


def test_cdcl_goes_on_over_many_turns(monkeypatch):
    monkeypatch.setattr("contsat.solving.enumeration._FIRST_CONFLICTS", 1)
    monkeypatch.setattr("contsat.solving.enumeration._MOST_CONFLICTS", 8)
    clauses = [list(range(1, 10))]
    first, again = list(models(clauses)), list(models(clauses))
    assert sorted(first) == all_models(clauses, 9)
    assert first == again


@pytest.mark.parametrize(
    "formula",
    [
        random_ksat(200, 820, seed=1),
        contsat.flat_colouring(100, 230, seed=1),
        random_ksat(5000, 20_750, seed=1),
    ],
)
def test_the_descent_alone_finds_many(formula, children):
    found = list(models(formula, 300, timeout=60))
    assert len(set(map(tuple, found))) == 300
    assert all(contsat.verify(formula, model) for model in found[::30])
    assert not children


def test_the_seed_decides_the_sequence_whatever_the_limit():
    formula = random_ksat(100, 380, seed=1)
    first = list(models(formula, 500, seed=2))
    assert list(models(formula, 50, seed=2)) == first[:50] != list(models(formula, 50, seed=3))
    search = models(formula, 5, seed=np.random.default_rng(1))
    assert list(search) == list(models(formula, 5, seed=search.seed))


def test_each_end_has_its_name():
    limited, closed = models(ELEVEN, 3), models(ELEVEN)
    assert (len(list(islice(limited, 3))), limited.end) == (3, "limit")
    with closed:
        assert (len(next(closed)), closed.end) == (4, None)
    assert (list(closed), closed.end) == ([], "stopped")
    for formula, algo in (
        (pigeonhole(14), "cdcl"),
        (pigeonhole(14), "hybrid"),
        (ELEVEN, "descent"),
    ):
        search = models(formula, timeout=0.1, algo=algo)
        assert len(list(search)) == search.count
        assert search.end == "timeout"


def test_the_callers_time_does_not_count(monkeypatch):
    real, hours = clock.perf_counter, []
    monkeypatch.setattr(clock, "perf_counter", lambda: real() + 3600 * len(hours))
    search = models(ELEVEN, timeout=600)
    for model in search:
        hours.append(model)
    assert (search.count, search.end) == (11, "complete")
    assert 0 < search.seconds < 600


def test_a_dropped_iterator_leaves_no_child_or_thread(children):
    before = set(threading.enumerate())
    search = models([list(range(1, 40))], algo="cdcl")
    next(search)
    threads = set(threading.enumerate()) - before
    gc.disable()
    try:
        del search
    finally:
        gc.enable()
    assert [child.returncode for child in children] == [-9]
    for thread in threads:
        thread.join(30)
    assert set(threading.enumerate()) <= before


def test_a_program_may_end_with_an_iterator_open():
    program = "import contsat; m = contsat.models([range(1, 40)], algo='cdcl'); next(m)"
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_a_killed_child_is_an_error_and_no_proof(children):
    search = models([list(range(1, 40))], algo="cdcl")
    next(search)
    children[0].kill()
    with pytest.raises(ContsatError, match="cadical ended without an answer"):
        list(search)
    assert search.end == "stopped"


def test_a_false_model_never_comes_out(monkeypatch):
    monkeypatch.setattr(descending.ModelSampler, "sample", lambda *_: (np.zeros((1, 4), bool), 1))
    with pytest.raises(RuntimeError, match="violates a clause"):
        next(models(ELEVEN))


@given(clause_lists(variables=4, most=4, shortest=0), st.integers(1, 130), st.integers(0, 999))
def test_the_batch_check_finds_one_false_row_among_models(clauses, count, seed):
    formula, good = Formula.from_clauses(clauses, 4), all_models(clauses, 4)
    rng = np.random.default_rng(seed)
    rows = rng.choice(good or [[1, 2, 3, 4]], count)
    rows[seed % count] = rng.choice([-1, 1], 4) * [1, 2, 3, 4]
    assert are_models(formula, rows > 0) == all(row in good for row in rows.tolist())


def test_twins_within_a_batch_count_once():
    found = Collection(Instance(2, ()), np.array([2], np.int32))
    assert found.admit(np.array([[0, 1], [1, 1], [1, 0]], bool)).tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limit": 0}, "limit must be"),
        ({"timeout": -1}, "timeout must be"),
        ({"variables": [5]}, "no variable 5: the formula's are 1 to 4"),
        ({"variables": [-1]}, "no variable -1"),
        ({"variables": 3}, "must be a list"),
        ({"assumptions": [0]}, "holds 0"),
        ({"algo": "gbmo"}, "choose from descent, hybrid, cdcl"),
    ],
)
def test_mistakes_are_refused_at_the_call(options, message):
    with pytest.raises(ContsatError, match=message):
        models(ELEVEN, **options)


def test_the_projection_of_a_file(tmp_path):
    (file := tmp_path / "f.cnf").write_text("c ind 1 2 0\np cnf 4 1\n1 2 0\n")
    assert len(list(models(file, variables="file"))) == 3
    with pytest.warns(contsat.InputWarning, match='2 variables.*variables="file"') as caught:
        assert len(list(models(file))) == 12
    assert caught[0].filename == __file__
    with pytest.raises(ContsatError, match="needs a file"):
        models(ELEVEN, variables="file")
