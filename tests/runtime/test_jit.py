import os
import subprocess
import sys

CALLER = """
from contsat.runtime.jit import kernel, on_first_compilation
from callee import value

@kernel
def answer():
    return value()

with on_first_compilation(lambda: print("compiling")):
    print(answer())
"""
CALLEE = "from contsat.runtime.jit import subroutine\n@subroutine\ndef value():\n    return {}\n"


def run(folder, value, caller=CALLER, **environment):
    (folder / "caller.py").write_text(caller)
    (folder / "callee.py").write_text(CALLEE.format(value))
    return subprocess.check_output(
        [sys.executable, "-B", folder / "caller.py"],
        env=os.environ | {"NUMBA_CACHE_DIR": ""} | environment,
        text=True,
    ).split()


def test_the_cache_is_used_until_a_callee_in_another_file_changes(tmp_path):
    assert run(tmp_path, 1) == ["compiling", "1"]
    assert run(tmp_path, 1) == ["1"]
    assert run(tmp_path, 2) == ["compiling", "2"]


INTERRUPTED = """
import signal
from contsat.runtime.jit import kernel, on_first_compilation

@kernel
def answer():
    return 1

try:
    with on_first_compilation(lambda: signal.raise_signal(signal.SIGINT)):
        answer()
except KeyboardInterrupt:
    print(len(answer.signatures), signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""


def test_ctrl_c_is_raised_once_the_compiler_has_finished(tmp_path):
    assert run(tmp_path, 1, INTERRUPTED) == ["1", "True"]


def test_kernels_run_with_nowhere_to_cache_them(tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.write_text("A file in the way stops root too.")
    assert run(tmp_path, 1, XDG_CACHE_HOME=str(blocked)) == ["compiling", "1"]


def test_a_users_own_compilation_is_not_announced(tmp_path):
    own = CALLER.replace("@kernel", "@__import__('numba').njit")
    assert run(tmp_path, 1, own) == ["1"]
