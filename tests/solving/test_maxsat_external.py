import io
import os
import shlex
import signal
import threading

import pytest
from weighted_formulas import SMALL, too_hard

from contsat import ContsatError, Interrupted
from contsat.solving.solve import solve_maxsat

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def mock(tmp_path):
    """The algorithm's name for a shell script."""

    def mock(script):
        (tmp_path / "solver").write_text(script)
        return f"external:sh {shlex.quote(str(tmp_path / 'solver'))}"

    return mock


def saying(output, code=0):
    return f"printf {shlex.quote(output)}; exit {code}"


def until_stopped(first, last):
    return f"trap {shlex.quote(saying(last, 10))} TERM; {first}; sleep 60 & wait"


def solve(algo, **options):
    return solve_maxsat(io.StringIO(SMALL), algo, **options)


@pytest.mark.parametrize(
    ("script", "status", "cost"),
    [
        (saying("o 8\no 5\ns SATISFIABLE\nv 010\n", 10), "SAT", 5),
        (saying("o 3 0.1 7\nc verified\nv 101\n", 10), "SAT", 3),
        (saying("o 5\ns UNKNOWN\nv -1 2\n"), "SAT", 5),
        (saying("o 3\ns OPTIMUM FOUND\nv 101\n", 30), "OPTIMUM", 3),
        (saying("s UNKNOWN\n"), "UNKNOWN", None),
        (saying("s UNKNOWN\nv 000\n"), "UNKNOWN", None),
    ],
)
def test_answers(mock, script, status, cost):
    result = solve(algo := mock(script))
    assert (result.status, result.cost) == (status, cost)
    assert result.answered_by == (algo if cost else None)
    assert [step.cost for step in result.history] == [cost] * bool(cost)


def test_the_solver_gets_the_format_with_top(mock, tmp_path):
    solve(mock(f'cp "$1" {shlex.quote(str(tmp_path))}'))
    assert (tmp_path / "formula.wcnf").read_text() == "p wcnf 3 4 11\n" + SMALL.replace("h", "11")


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (saying("o 0\ns SATISFIABLE\nv 101\n", 10), "said 'o 0', but its model costs 3"),
        (saying("o 0\nv 000\n"), "false model"),
        (saying("o 5\ns OPTIMUM FOUND\nv 010\n", 30), "5 is the optimum, but .* cost 3"),
        (saying("s OPTIMUM FOUND\n", 30), "said OPTIMUM but printed no model"),
        (saying("s UNSATISFIABLE\n", 20), "said UNSAT, but"),
        ("echo o 3; kill -KILL $$", "crashed"),
    ],
)
def test_a_wrong_answer_names_the_solver(mock, script, message):
    with pytest.raises(ContsatError, match=message) as caught:
        solve(algo := mock(script))
    assert str(caught.value).startswith(algo)


def test_unsat_is_reported_once_python_sat_agrees(mock):
    formula = io.StringIO("h 1 0\nh -1 2 0\nh -2 0\n")
    result = solve_maxsat(formula, algo := mock(saying("s UNSATISFIABLE\n", 20)))
    assert (result.status, result.answered_by) == ("UNSAT", f"{algo}, confirmed by python-sat")


def test_an_unconfirmed_optimum_is_a_mere_solution(mock, within):
    seats = "".join("1" if pigeon == hole else "0" for pigeon in range(15) for hole in range(14))
    algo = mock(saying(f"o 8\ns OPTIMUM FOUND\nv {seats}\n", 30))

    def check(limit):
        with pytest.warns(UserWarning, match="said OPTIMUM, which python-sat could not confirm"):
            assert solve_maxsat(too_hard(), algo, timeout=limit).status == "SAT"

    within(0.8, check)


def test_the_model_comes_at_the_limit_and_is_dated_by_its_first_o_line(mock, within):
    def check(limit):
        result = solve(mock(until_stopped("echo o 8; echo o 3", "o 3\nv 101\n")), timeout=limit)
        assert [step.cost for step in result.history] == [result.cost] == [3]
        assert 0 < result.history[0].seconds < limit <= result.seconds

    within(0.6, check)


def test_a_solver_stopped_between_a_cost_and_its_model_keeps_the_one_before(mock, within):
    def check(limit):
        assert solve(mock("echo o 5; echo v 010; echo o 3; sleep 60"), timeout=limit).cost == 5

    within(0.5, check)


def test_a_model_that_is_cut_off_is_no_answer(mock, within):
    def check(limit):
        with pytest.warns(UserWarning, match="said 'o 3' but printed no whole model"):
            result = solve(mock("trap '' TERM; printf 'o 3\\nv 10'; sleep 60"), timeout=limit)
        assert result.status == "UNKNOWN"

    within(0.5, check)


def test_ctrl_c_asks_the_solver_for_its_best(mock, fifo):
    def interrupt():
        fifo.read()
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    ready = f"sleep 0.1; echo > {shlex.quote(os.fspath(fifo.path))}"
    threading.Thread(target=interrupt).start()
    with pytest.raises(Interrupted) as caught:
        solve(mock(until_stopped(ready, "o 3\nv 101\n")))
    assert caught.value.result.cost == 3
