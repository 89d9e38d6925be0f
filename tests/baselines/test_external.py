import json
import math
import shlex
import signal
import subprocess
import sys
import tempfile
import time

import pytest
from sample_formulas import pigeonhole

from contsat import ContsatError, solve
from contsat.baselines import external
from contsat.solving.methods import choose

CLAUSES = [[1, -2], [2, 3], [-1, -3], [1, 3, 3]]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files, which every test must leave empty."""
    folder = tmp_path / "Scratch {seed} space"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    yield folder
    assert not list(folder.iterdir())


@pytest.fixture
def mock(tmp_path):
    """The algorithm's name for a solver written in Python."""

    def mock(script, arguments=""):
        path = tmp_path / "My Solver.py"
        path.write_text(f"import json, os, sys, time\n{script}")
        return f"external:{shlex.join([sys.executable, '-S', str(path)])} {arguments}".strip()

    return mock


def saying(output, code=0):
    return f"print({output!r}); print('first\\nlast words', file=sys.stderr); sys.exit({code})"


@pytest.mark.parametrize(
    ("script", "model"),
    [
        (saying("c hi\ns SATISFIABLE\nv 1 2\nv -3 0\nc bye", 10), [1, 2, -3]),
        (saying("s SATISFIABLE\r\nv 3 0"), [-1, -2, 3]),
        (saying("s SATISFIABLE\nv 1 2 -3 4 -9 0", 10), [1, 2, -3]),
        (saying("v 1 2 -3 0", 10), [1, 2, -3]),
        (saying("1 1 0 7 7\n# Solution found for -target 0\n 1 2 -3\nSteps = 7"), [1, 2, -3]),
        ("print('c log line\\n' * 10**6); " + saying("s SATISFIABLE\nv 3 0", 10), [-1, -2, 3]),
        ("print('s SATISFIABLE\\nv 3 0'); print('c log line\\n' * 10**6)", [-1, -2, 3]),
    ],
)
def test_a_model_is_completed_and_credited(mock, script, model):
    result = solve(CLAUSES, algo := mock(script), descent=False)
    assert (result.model, result.algorithm, result.answered_by) == (model, algo, algo)


def test_the_solver_gets_the_formula_as_read_and_its_placeholders(mock, tmp_path):
    script = "json.dump([sys.argv[2:], open(sys.argv[-1]).read()], open(sys.argv[1], 'w'))"
    seen = tmp_path / "seen.json"
    arguments = f"{shlex.quote(str(seen))} --Seed={{seed}} {{timeout}} '{{x}} {{}} $HOME; {{'"
    solve(CLAUSES, mock(f"{script}; print('s UNKNOWN')", arguments), seed=12, timeout=math.inf)
    words, text = json.loads(seen.read_text())
    assert words[:-1] == ["--Seed=12", "1000000000", "{x} {} $HOME; {"]
    assert text == "p cnf 3 4\n1 -2 0\n2 3 0\n-1 -3 0\n1 3 3 0\n"


@pytest.mark.parametrize(("seconds", "timeout"), [(0, "1"), (0.2, "1"), (59.9, "60")])
def test_a_placed_file_is_not_appended_and_the_timeout_is_whole(seconds, timeout):
    template = external.read_template("EXTERNAL:sh --in={file} {timeout}")
    assert template.fill("f", 1, seconds) == ["sh", "--in=f", timeout]


@pytest.mark.parametrize(
    ("script", "unsatisfied"),
    [
        (saying("s UNKNOWN"), 2),
        (saying("s UNKNOWN\nv 1 0", 1), 1),
        (saying("c gave up"), 2),
        (saying("s CURRENT BEST\nv 1 -2 -3 0"), 1),
        (saying("s UNKNOWN best(1) (0.1 sec)", 255), 2),
        (saying("s UNKNOWN\nv 1 -", 1), 2),
        (saying("s GAVE UP"), 2),
        ("sys.exit()", 2),
        (saying("Sorry.\nMemory usage: 3 MB\nerror: 0.5"), 2),
        (saying("# runs\n 1 0 1 9 600\n# No Solution found for -target 0\nSteps = 600"), 2),
        (saying("ASSIGNMENT NOT FOUND", 1), 2),
        (saying("c searching", 124), 2),
        # Taken for literals, each of these would satisfy the formula.
        (saying("c fewest violated clauses\n3"), 2),
        (saying("c run flips\n3 600 0"), 2),
        (saying("s UNKNOWN\n3"), 2),
        (saying("Best solution = 3"), 2),
        ("print('s SATISFIABLE\\nv 1', flush=True); time.sleep(60)", 2),
        ("while True: print('v 1' * 999)", 2),
    ],
)
@pytest.mark.filterwarnings("ignore:.*not understood")
def test_giving_up_or_running_out_of_time_is_unknown(mock, script, unsatisfied):
    result = solve(CLAUSES, mock(script), timeout=30 if "exit" in script else 0.3)
    assert (result.status, result.unsatisfied) == ("UNKNOWN", unsatisfied)


def test_the_solver_is_not_started_if_time_ends_while_the_formula_is_written(mock, monkeypatch):
    monkeypatch.delattr(external.Supervisor, "run")
    assert solve(CLAUSES, mock("pass"), timeout=0).status == "UNKNOWN"


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (saying("s SATISFIABLE\nv 1 2 3 0", 10), "gave a false model, which violates 1 clause$"),
        (saying("s SATISFIABLE\nv 1 -1 0", 10), "no readable answer.*both signs"),
        (saying("s SATISFIABLE", 10), "printed no model: exit code 10, after 'last words'"),
        (saying("c solved", 10), "printed no model"),
        (saying("c reading", 1), "without an answer: exit code 1, after 'last words'"),
        (saying("usage: solver FILE", 1), "no readable answer.*exit code 1, after 'last words'"),
        ("sys.exit(3)", "without an answer: exit code 3$"),
        (saying("Usage of solver:\n--flips N: give up after N"), "no readable answer"),
        ("print('solver: unrecognized option -x', file=sys.stderr)", "exit code 0, after 'solver"),
        (saying("c Error: cannot open the file"), "without an answer"),
        (saying("c no solution yet", 139), "without an answer: exit code 139"),
        ("print('c no solution yet'); 1 / 0", "without an answer.*ZeroDivisionError"),
        (saying("s SATISFIABLE\nv 1 2 -3 0\nv 1 2 3 0", 10), "gave a false model"),
        ("os.write(2, b'oops\\n'); os.kill(os.getpid(), 9)", "crashed: Killed.*after 'oops'"),
        (saying("s UNSATISFIABLE", 20), "said UNSAT, but python-sat finds the formula satisfiable"),
    ],
)
def test_a_wrong_answer_or_a_failure_names_the_solver(mock, script, message):
    with pytest.raises(ContsatError, match=message) as caught:
        solve(CLAUSES, algo := mock(script))
    assert str(caught.value).startswith(algo)
    assert str(caught.value).isprintable()


def test_unsat_is_reported_once_python_sat_agrees(mock):
    result = solve(pigeonhole(3), algo := mock(saying("s UNSATISFIABLE", 20)))
    assert (result.status, result.answered_by) == ("UNSAT", f"{algo}, confirmed by python-sat")


def test_unconfirmed_unsat_is_unknown(mock, within):
    def check(limit):
        with pytest.warns(UserWarning, match="said UNSAT, which python-sat could not confirm"):
            result = solve(pigeonhole(14), mock(saying("s UNSATISFIABLE", 20)), timeout=limit)
        assert (result.status, result.answered_by) == ("UNKNOWN", None)

    within(1.5, check)


@pytest.mark.parametrize(
    ("algo", "settings", "message"),
    [
        ("external: ", {}, "needs a command"),
        ("external:sh 'open", {}, "no closing quotation"),
        ("external:sh\ns SATISFIABLE", {}, "cannot be printed"),
        ("external:No-Such-Solver", {}, "cannot run 'No-Such-Solver': there is no such program"),
        ("external:./plain", {}, "not executable"),
        ("external:runnable", {}, r"not on the PATH; write \./runnable"),
        ("external:sh", {"noise": 1}, "unknown parameter 'noise'"),
        ("external", {}, "unknown algorithm.*external:COMMAND"),
    ],
)
def test_a_bad_command_is_refused_before_any_work(tmp_path, monkeypatch, algo, settings, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plain").touch()
    (tmp_path / "runnable").touch(0o755)
    with pytest.raises(ContsatError, match=message):
        choose("sat", algo, settings)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_contsat(mock, fifo, scratch, instances, ending):
    script = "held = os.open(sys.argv[1], os.O_WRONLY)\nos.fork() or os.write(held, b'!')"
    algo = mock(f"{script}\ntime.sleep(60)", shlex.quote(str(fifo.path)))
    command = [sys.executable, "-m", "contsat", "solve", instances / "uf20-91.cnf", "--algo", algo]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as contsat:
        assert fifo.read() == b"!"
        assert list(scratch.iterdir())
        contsat.send_signal(ending)
        assert ending == signal.SIGKILL or "s UNKNOWN" in contsat.stdout.read()
    assert fifo.read() == b""
    deadline = time.monotonic() + 30
    while list(scratch.iterdir()) and time.monotonic() < deadline:
        time.sleep(0.01)
