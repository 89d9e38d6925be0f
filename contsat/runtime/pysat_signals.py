"""Keeping python-sat and CryptoMiniSat from setting their own handlers of Ctrl-C.

On the main thread python-sat sets one that jumps out of C++, even out of `malloc`, after which the
process may hang. So it is told that this is another thread.
"""

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_GET = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)
_SET = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)
_RECLAIMING_SECONDS = 0.002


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


@contextmanager
def cryptominisat_uninterrupted() -> Iterator[None]:
    """As `pysat_uninterrupted`. CryptoMiniSat's handler ends its call, and tells Python nothing.

    It has no switch, so a thread puts Python's back, through the C API that any thread may use.
    """
    handler = _GET(("PyOS_getsig", ctypes.pythonapi))(signal.SIGINT)
    install, ended = _SET(("PyOS_setsig", ctypes.pythonapi)), threading.Event()

    def reclaim() -> None:
        while not ended.wait(_RECLAIMING_SECONDS):
            install(signal.SIGINT, handler)
        # CryptoMiniSat leaves the handler so that Ctrl-C no longer ends a wait.
        install(signal.SIGINT, handler)

    thread = threading.Thread(target=reclaim, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
