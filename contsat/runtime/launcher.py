"""The start of each child that runs python-sat. It imports only what the script does.

Its arguments are the lifeline's descriptor, a script, and that script's own arguments. The script
has `main(receive, answer, *arguments)`, and ends the process itself with `os._exit`, since freeing
a large solver takes seconds.
"""

import ctypes
import fcntl
import importlib.util
import os
import select
import signal
import sys
from array import array
from types import ModuleType


def receive(typecode: str) -> "array[int]":
    """The next array that the parent sends, which follows its length."""
    (count,) = _read("q", 1)
    return _read(typecode, count)


def _read(typecode: str, count: int) -> "array[int]":
    numbers = array(typecode, [0]) * count
    if sys.stdin.buffer.readinto(numbers) < count * numbers.itemsize:  # type: ignore[union-attr]
        sys.exit("the formula was cut short")
    return numbers


def end_with_parent(lifeline: int) -> None:
    """Exit when the parent's end of this socket closes, however the parent died.

    The solvers hold the GIL, so no thread or Python handler would run. libc's `_exit` does.
    """
    libc = ctypes.CDLL(None)
    libc.signal(signal.SIGIO, libc._exit)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGIO])
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    # The descriptor keeps the number it has in the parent, which may be too high for `select`.
    watch = select.poll()
    watch.register(lifeline, select.POLLIN)
    if watch.poll(0):
        sys.exit("the parent has gone")


def main(lifeline: str, script: str, *arguments: str) -> None:
    end_with_parent(int(lifeline))
    # The solvers print remarks of their own, which must not mix with the answer.
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # The parent's own package, which need not be on the path.
    _load("contsat", os.path.join(os.path.dirname(os.path.dirname(__file__)), "__init__.py"))
    _load("solver", script).main(receive, answer, *arguments)


def _load(name: str, file: str) -> ModuleType:
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec is not None
    assert spec.loader is not None
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if __name__ == "__main__":
    main(*sys.argv[1:])
