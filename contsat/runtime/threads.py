"""Threads that run kernels on blocks of points, and stop them when the budget ends."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Self, TypeVar

import numpy as np

from contsat.runtime.budget import Budget
from contsat.runtime.cgroups import cpu_quota

Job = TypeVar("Job")
Done = TypeVar("Done")

# Work is counted in rows read, a nanosecond or a few each.
_WORTH_A_THREAD = 200_000
_TOO_LONG_TO_WAIT = 30_000_000
_POLL_SECONDS = 0.02


def usable_cores() -> int:
    """The cores that this process may run on, or its CPU quota rounded up if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, cpu_quota()))


class ThreadPool:
    """Up to `threads` threads, started when first needed and gone when the block is left."""

    def __init__(self, threads: int, budget: Budget) -> None:
        self.threads = threads
        self.halt = np.zeros(1, np.bool_)
        """Kernels read this as they go, and drop their work once it is set."""
        self._budget = budget
        self._executor: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        self._budget.on_stop.append(self._halt)
        return self

    def __exit__(self, *_: object) -> None:
        self._halt()
        self._budget.on_stop.remove(self._halt)
        if self._executor:
            self._executor.shutdown(cancel_futures=True)

    def _halt(self) -> None:
        self.halt[0] = True

    def has_a_thread_each(self, jobs: int, work_each: int) -> bool:
        return 1 < jobs <= self.threads and work_each >= _WORTH_A_THREAD

    def run(self, task: Callable[[Job], Done], jobs: Sequence[Job], work_each: int) -> list[Done]:
        """Do `task` for every job. Long work leaves this thread free for the clock and Ctrl-C."""
        shared = min(self.threads, len(jobs)) > 1 and work_each >= _WORTH_A_THREAD
        if not shared and work_each * len(jobs) < _TOO_LONG_TO_WAIT:
            return [task(job) for job in jobs]
        self._executor = self._executor or ThreadPoolExecutor(self.threads, "contsat")
        # A thread that only waited would often see two short jobs wake on one core.
        own = int(len(jobs) <= self.threads and work_each < _TOO_LONG_TO_WAIT)
        # The context tells whose clock stops if a job has to compile.
        futures = [self._executor.submit(copy_context().run, task, job) for job in jobs[own:]]
        done = [task(job) for job in jobs[:own]]
        while wait(futures, _POLL_SECONDS).not_done:
            if self._budget.seconds_left <= 0:
                self._halt()
        return done + [future.result() for future in futures]
