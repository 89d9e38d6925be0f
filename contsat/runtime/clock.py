"""A run's clock, which leaves out the run's own compilation."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import perf_counter
from typing import Self

import numpy.ma  # noqa: F401  # `np.unique` would import it on the first run's clock.
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock


class _Stopwatch:
    """How far `clock` has moved while any thread was between `start` and `stop`."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        # One value, so that reading needs no lock: starts not yet stopped, total, reading at start.
        self._state = 0, 0.0, 0.0

    def __call__(self) -> float:
        starts, total, since = self._state
        return total + (self._clock() - since) if starts else total

    def start(self) -> None:
        self._count(1)

    def stop(self) -> None:
        self._count(-1)

    def _count(self, change: int) -> None:
        with self._lock:
            starts, total, since = self._state
            now = self._clock()
            self._state = starts + change, total + (now - since) if starts else total, now


def _now() -> float:
    return perf_counter()


# Runs while the compiler works on a kernel, or on anything else that a run calls.
_compiling = _Stopwatch(_now)
# The lost time of each run that this thread works for. `ThreadPool` hands it on to its threads.
_losses: ContextVar[tuple[_Stopwatch, ...]] = ContextVar("losses", default=())


class RunClock:
    """Seconds, without the compilation that the code inside the block needs.

    numba compiles one function at a time. A wait for another run's kernels is left out too, since
    runs share them. A wait for the rest of the program's code is not.
    """

    def __init__(self) -> None:
        self._lost = _Stopwatch(_compiling)

    def __enter__(self) -> Self:
        self._outside = _losses.set((*_losses.get(), self._lost))
        return self

    def __exit__(self, *_: object) -> None:
        _losses.reset(self._outside)

    def __call__(self) -> float:
        return perf_counter() - self._lost()


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Take the compiler, at no cost to this run or to those that wait for it."""
    with global_compiler_lock:
        _compiling.start()
        try:
            yield
        finally:
            _compiling.stop()


class _Timekeeper(event.Listener):  # type: ignore[misc]
    """Runs stopwatches during an event, which numba reports on the thread that causes it."""

    def __init__(self, stopwatches: Callable[[], tuple[_Stopwatch, ...]]) -> None:
        self._stopwatches = stopwatches

    def on_start(self, _: object) -> None:
        for stopwatch in self._stopwatches():
            stopwatch.start()

    def on_end(self, _: object) -> None:
        for stopwatch in self._stopwatches():
            stopwatch.stop()


# The first event includes the wait for the lock; the second comes with the lock held.
event.register("numba:compiler_lock", _Timekeeper(_losses.get))
event.register("numba:compile", _Timekeeper(lambda: (_compiling,) if _losses.get() else ()))
