"""Keeping python-sat from setting its own handler of Ctrl-C.

On the main thread it sets one that jumps out of C++, even out of `malloc`, after which the process
may hang. So it is told that this is another thread.
"""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def pysat_uninterrupted() -> Iterator[None]:
    """Inside, Ctrl-C waits until a call of python-sat has returned."""
    from pysat.solvers import MainThread

    if not MainThread.check():
        yield
        return
    check = vars(MainThread)["check"]
    try:
        MainThread.check = staticmethod(lambda: False)
        yield
    finally:
        MainThread.check = check
