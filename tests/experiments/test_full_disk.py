"""A full disk, a quota and the limit on a file's size."""

import errno
import json
import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from experimenting import files_of_at_most, go, outcomes, records

from contsat import ContsatError
from contsat.cli.group import contsat

pytestmark = pytest.mark.usefixtures("folder", "in_process")

ADVICE = "once there is room, the same command resumes"


def failing(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize("size", [0, 40, 700, 2500])
def test_the_results_file_is_named_keeps_whole_lines_and_is_resumed(size):
    go("booth", "de", runs=9, out="whole.jsonl")
    with pytest.raises(ContsatError) as raised, files_of_at_most(size):
        go("booth", "de", runs=9)
    assert str(raised.value) == f"out.jsonl: {os.strerror(errno.EFBIG)}; {ADVICE}"
    assert isinstance(raised.value, OSError)
    assert raised.value.errno == errno.EFBIG
    assert all(map(json.loads, Path("out.jsonl").read_text().splitlines()))
    go("booth", "de", runs=9)
    assert outcomes() == outcomes("whole.jsonl")


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EDQUOT])
@pytest.mark.parametrize("call", ["os.fsync", "pathlib.Path.open"])
def test_the_command_says_the_same_of_opening_and_closing(monkeypatch, number, call):
    words = ["experiment", "booth", "--algo=de", "--max-evals=200", "--out=out.jsonl"]
    go("booth", "de", out="other.jsonl")  # Imports all that the command needs.
    with monkeypatch.context() as patch:
        patch.setattr(call, failing(number))
        told = CliRunner().invoke(contsat, words)
    line = f"contsat: error: out.jsonl: {os.strerror(number)}; {ADVICE}\n"
    assert (told.exit_code, told.stderr) == (2, line)
    assert "holds 1 run" in CliRunner().invoke(contsat, words).stdout


def test_no_room_for_a_temporary_file_is_no_failure_of_the_solver():
    arguments = "suite/uf100-430.cnf", "external:echo s UNKNOWN"
    go(*arguments, runs=1)
    message = r"contsat-\w+.*out\.jsonl holds the runs that ended, and the same command resumes"
    with pytest.raises(ContsatError, match=message), files_of_at_most(3000):
        go(*arguments)
    assert (records("error"), go(*arguments).new_runs) == ([], 1)
