"""What only a real process shows: imports, signals, pipes and terminals."""

import json
import os
import pty
import re
import select
import signal
import time

import pytest
from import_times import IMPORT_TIMES, imported

PATIENCE = 120
SIGNALS = [signal.SIGINT, signal.SIGTERM]
TINY = ["generate", "random", "--variables=9", "--clauses=9"]


def read_until(descriptor, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([descriptor], [], [], PATIENCE)[0], seen
        seen += (more := os.read(descriptor, 4096))
        assert more, seen
    return seen


@pytest.fixture
def on_terminal(start):
    """Start a command whose standard error is a terminal, and wait until that shows some text."""
    screen, terminal = pty.openpty()

    def on_terminal(*arguments, until):
        environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
        process = start(*arguments, stderr=terminal, env=environment, start_new_session=True)
        read_until(screen, until)
        return process, screen

    yield on_terminal
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize("words", ["--help", "--version", "solve -h", "generate random -h"])
def test_help_imports_nothing_heavy(start, words):
    modules = imported(start(*words.split(), python=IMPORT_TIMES), PATIENCE)
    assert "click" in modules
    assert not modules & {"numpy", "numba", "rich"}


def test_a_run_without_a_terminal_imports_no_extras(start, unsatisfiable):
    modules = imported(
        start("solve", unsatisfiable, "--timeout=0.7", python=IMPORT_TIMES), PATIENCE
    )
    assert "numba" in modules
    assert not modules & {"rich", "matplotlib", "pysat"}


@pytest.mark.parametrize("number", SIGNALS)
@pytest.mark.parametrize("module", [b"click", b"numpy", b"numba"])
def test_a_signal_during_imports(start, number, module):
    process = start("solve", "-", python=IMPORT_TIMES)
    read_until(process.stderr.fileno(), module)
    process.send_signal(number)
    errors = process.stderr.read()
    assert process.wait(PATIENCE) == 0
    assert process.stdout.read().endswith(b"\ns UNKNOWN\n")
    assert b"Traceback" not in errors


@pytest.mark.parametrize(("command", "code"), [("solve", 0), ("info", 130)])
def test_a_signal_while_reading(start, command, code):
    process = start(command, "-", "--json")
    # More than a pipe holds, so the write returns only once the command is reading.
    process.stdin.write(b"c padding\n" * 100_000)
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == code
    output, errors = process.communicate()
    assert b"Traceback" not in errors
    assert json.loads(output)["status"] == "UNKNOWN" if command == "solve" else not output


def test_a_signal_while_compiling(start, unsatisfiable, folder):
    process = start("solve", unsatisfiable, env=os.environ | {"NUMBA_CACHE_DIR": str(folder)})
    read_until(process.stderr.fileno(), b"compiles all of it\n")
    process.send_signal(signal.SIGINT)
    output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (0, b"")
    assert output.count(b"\ns UNKNOWN\n") == 1


COMPILER = """
import signal, time
from contsat.cli import interrupts

interrupts.watch()
interrupts.allow(60)
compiling = "signal.raise_signal(signal.SIGINT); time.sleep(0.1); print('compiled')"
try:
    with interrupts.raising():
        exec(compiling, {"__name__": "llvmlite.binding", "signal": signal, "time": time})
        time.sleep(60)
except KeyboardInterrupt:
    print("interrupted")
"""


def test_the_interrupt_is_raised_after_the_compiler_and_never_in_it(start):
    output, _ = start(python=("-c", COMPILER)).communicate(timeout=PATIENCE)
    assert output.split() == [b"compiled", b"interrupted"]


@pytest.mark.parametrize("number", SIGNALS)
def test_a_signal_in_the_search_keeps_the_best_assignment(on_terminal, unsatisfiable, number):
    process, screen = on_terminal("solve", unsatisfiable, "--timeout=600", until=b", at best")
    process.send_signal(number)
    read_until(screen, b"\x1b[1A\x1b[2K")  # The progress line is erased.
    output = process.communicate(timeout=PATIENCE)[0].decode()
    assert process.returncode == 0
    assert re.search(
        r"c interrupted\nc --algo hybrid .*\nc .* violates \d+ clauses?\ns UNKNOWN\nv -?1 ", output
    )
    assert "\x1b" not in output


@pytest.mark.parametrize("number", SIGNALS)
def test_a_signal_to_the_whole_job_leaves_no_child(on_terminal, too_hard, number):
    process, _ = on_terminal("solve", too_hard, "--algo=cdcl", "--json", until=b"cdcl: 1.")
    os.killpg(process.pid, number)
    assert json.loads(process.communicate(timeout=PATIENCE)[0])["status"] == "UNKNOWN"
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_a_signal_while_writing_leaves_no_file(start, folder):
    process = start("generate", "random", "--variables=1000", "--clauses=3000000", "-o", "a.cnf")

    def half_written():
        try:
            return any(draft.stat().st_size for draft in folder.glob(".contsat-*"))
        except FileNotFoundError:
            return False

    while process.poll() is None and not half_written():
        time.sleep(0.002)
    process.terminate()
    assert process.wait(PATIENCE) == 143
    assert [path.name for path in folder.iterdir()] == ["plain.cnf"]


@pytest.mark.parametrize(
    ("words", "code"),
    [("solve plain.cnf", 10), ("generate random --variables 99 --clauses 99999", 0)],
)
def test_a_closed_pipe_is_quiet(start, words, code):
    process = start(*words.split())
    process.stdout.close()
    assert process.wait(PATIENCE) == code
    assert all(b"compiling" in line for line in process.stderr)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_an_error(start):
    with open("/dev/full", "wb") as full:
        process = start(*TINY, stdout=full)
    errors = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 2
    assert errors == b"contsat: error: standard output: No space left on device\n"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_device_is_named(refusal):
    assert refusal(*TINY, "-o", "/dev/full").endswith("/dev/full: No space left on device")


def test_a_closed_standard_output_is_an_error(start):
    process = start(*TINY, preexec_fn=lambda: os.close(1))
    assert process.communicate(timeout=PATIENCE)[1].endswith(b"standard output is closed\n")


def test_a_descriptor_as_output_is_not_replaced(start, folder):
    with open("plain.cnf", "ab") as log:
        assert start(*TINY, "-o", "/dev/stdout", stdout=log).wait(PATIENCE) == 0
    assert (folder / "plain.cnf").read_text().count("p cnf") == 2


def test_odd_file_names_under_an_ascii_locale(start):
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    process = start("info", os.fsdecode(b"caf\xc3\xa9\xff.cnf"), env=plain)
    (line,) = process.communicate(timeout=PATIENCE)[1].splitlines()
    assert process.returncode == 2
    assert re.fullmatch(rb"contsat: error: .?caf.+no such file or directory", line)


def test_a_long_run_on_a_terminal_mentions_the_hybrid_while_it_runs(on_terminal, unsatisfiable):
    process, _ = on_terminal("solve", unsatisfiable, "--algo=auto", until=b"--algo hybrid")
    assert process.poll() is None


@pytest.mark.parametrize(("command", "code"), [("solve", 10), ("maxsat", 30)])
def test_a_signal_leaves_an_answer_whole(start, folder, command, code):
    (folder / "wide.cnf").write_text("p cnf 100000 0\n")
    process = start(command, "wide.cnf", "--json", python=("-u", "-m", "contsat"), bufsize=0)
    # The answer is more than a pipe holds, so the command is still writing it.
    first = process.stdout.read(1)
    process.terminate()
    record = json.loads(first + process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, len(record["model"])) == (code, 100_000)
