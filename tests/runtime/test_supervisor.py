import math
import signal
import sys

import pytest

from contsat import ContsatError
from contsat.runtime.supervisor import Supervisor

PATIENCE = 30
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def run_command(*arguments, **options):
    with Supervisor() as supervisor:
        return supervisor.run(*arguments, **options)


def python(script, *arguments):
    return [sys.executable, "-S", "-c", f"import os, sys, time\n{script}", *arguments]


def test_both_streams_the_exit_code_and_the_time_come_back():
    script = "print(sys.argv[1:], repr(sys.stdin.read())); os.write(2, b'a\\n\\x1b\\xff\\n\\n')"
    outcome = run_command(python(f"{script}; time.sleep(0.1); sys.exit(7)", "$HOME *"), math.inf)
    assert (outcome.output, outcome.code) == ("['$HOME *'] ''\n", 7)
    assert outcome.ending == "exit code 7, after '\\x1b\ufffd'"
    assert outcome.seconds >= 0.1


def test_the_command_gets_the_environment_and_ordinary_signals(monkeypatch):
    monkeypatch.setenv("GREETING", "hello")
    outcome = run_command(["sh", "-c", "echo $GREETING; kill -PIPE $$"], PATIENCE)
    assert (outcome.output, outcome.code) == ("hello\n", -signal.SIGPIPE)


def test_a_command_that_cannot_start_is_an_error(tmp_path):
    with pytest.raises(ContsatError, match=r"cannot run '.*absent': No such file"):
        run_command([tmp_path / "absent"], PATIENCE)


def test_long_output_keeps_whole_lines_of_its_start_and_end():
    script = "print('\\n'.join(map(str, range(10**6, 2 * 10**6))))"
    outcome = run_command(python(script), PATIENCE, keep=999)
    lines = outcome.output.split()
    assert (lines[0], lines[-1], set(map(len, lines))) == ("1000000", "1999999", {7})
    assert len(outcome.output) < 100_000


def test_endless_output_on_both_streams_ends_at_the_time_limit(within):
    def check(limit):
        outcome = run_command(["sh", "-c", "yes & yes >&2"], limit, keep=1000)
        assert (outcome.code, outcome.ending) == (None, "out of time, after 'y'")
        assert outcome.seconds >= limit
        assert len(outcome.output) + len(outcome.errors) < 200_000

    within(0.3, check)


FAMILY = """
import signal
signal.signal(signal.SIGTERM, signal.SIG_IGN)
held = os.open(sys.argv[1], os.O_WRONLY)
ready, born = os.pipe()
if os.fork() == 0:
    {child}
    os.fork()
    os.write(born, b"!")
    time.sleep(60)
    os._exit(0)
os.read(ready, 1)
os.write(held, b"!")
{parent}
"""


@pytest.mark.parametrize(
    ("child", "parent", "code"),
    [
        ("pass", "time.sleep(60)", None),
        ("pass", "pass", 0),
        pytest.param("os.setsid()", "time.sleep(60)", None, marks=linux_only),
        pytest.param("os.setsid()", "pass", 0, marks=linux_only),
    ],
)
def test_no_descendant_is_left(fifo, within, child, parent, code):
    command = python(FAMILY.format(child=child, parent=parent), fifo.path)

    def check(limit):
        assert run_command(command, limit if code is None else PATIENCE).code == code
        assert fifo.read() == b"!"

    within(1, check)
    assert fifo.read() == b""


@pytest.mark.parametrize(
    "ending", ["SIGTERM", "SIGUSR1", pytest.param("SIGKILL", marks=linux_only)]
)
def test_the_command_ends_with_its_supervisor(fifo, ending):
    parent = f"time.sleep(0.2); os.kill(os.getppid(), signal.{ending}); time.sleep(60)"
    with (
        Supervisor() as supervisor,
        pytest.raises(ContsatError, match=r"the supervisor of .* ended"),
    ):
        supervisor.run(python(FAMILY.format(child="pass", parent=parent), fifo.path), PATIENCE)
    assert (fifo.read(), fifo.read(), supervisor.folder.exists()) == (b"!", b"", False)


def test_the_folder_is_private_and_goes_even_if_nothing_is_run():
    with Supervisor() as supervisor:
        (supervisor.folder / "file").touch()
        assert supervisor.folder.stat().st_mode & 0o777 == 0o700
    assert not supervisor.folder.exists()
