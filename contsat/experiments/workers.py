"""Local worker processes. One that dies takes only its own task with it, and is replaced."""

import gc
import importlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, Protocol, Self

from contsat.experiments.failures import CpuLimitError, WorkerDiedError, attempt, result_of
from contsat.runtime.posix import STOP_SIGNALS

_PROGRAM = "from contsat.experiments.workers import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_POLL_SECONDS = 0.25
# A batch system signals every process of a job, and may come to a worker first.
_SIGNALLING_SECONDS = 2.0


class Workers(Protocol):
    def submit(self, task: Callable[[], Any]) -> Future[Any]: ...

    def slots(self) -> int:
        """How many tasks can run at once."""

    def departures(self) -> list[str]:
        """Workers that have left since the last call, and whose tasks were moved elsewhere."""

    def wait(self, futures: Collection[Future[Any]]) -> list[Future[Any]]:
        """Those that are done, as soon as one is or a moment has passed."""


class LocalWorkers:
    """Unlike a `ProcessPoolExecutor`, these survive a death and end with a killed parent."""

    def __init__(self, count: int) -> None:
        self._all = [_WorkerProcess() for _ in range(count)]
        self._idle: queue.SimpleQueue[_WorkerProcess] = queue.SimpleQueue()
        for worker in self._all:
            self._idle.put(worker)
        self._closing, self._starting = threading.Event(), threading.Lock()
        self._threads = ThreadPoolExecutor(max(1, count), "contsat")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._starting:
            self._closing.set()
        for worker in self._all:
            worker.process.kill()
        self._threads.shutdown()
        for worker in self._all:
            worker.close()

    def submit(self, task: Callable[[], Any]) -> Future[Any]:
        return self._threads.submit(self._perform, task)

    def slots(self) -> int:
        return len(self._all)

    def departures(self) -> list[str]:
        return []

    def wait(self, futures: Collection[Future[Any]]) -> list[Future[Any]]:
        return list(wait(futures, _POLL_SECONDS, FIRST_COMPLETED).done)

    def _perform(self, task: Callable[[], Any]) -> Any:
        worker = self._idle.get()
        try:
            with self._starting:  # One that started after the others were killed would live on.
                if self._closing.is_set():
                    raise CancelledError
                worker.restart_if_closed()
            return worker.perform(task)
        except WorkerDiedError:
            if -worker.process.returncode in STOP_SIGNALS:
                self._closing.wait(_SIGNALLING_SECONDS)
            raise
        finally:
            self._idle.put(worker)


class _WorkerProcess:
    def __init__(self) -> None:
        self.process = _start()

    def restart_if_closed(self) -> None:
        if self.process.stdin is None or self.process.stdin.closed:
            self.process = _start()

    def perform(self, task: Callable[[], Any]) -> Any:
        child: Any = self.process
        try:
            pickle.dump(pickle.dumps(task), child.stdin)
            child.stdin.flush()
            reply = pickle.load(child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
            code = self.process.returncode
            if code == -signal.SIGXCPU:
                raise CpuLimitError("a worker reached the limit on CPU time") from None
            cause = f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"
            raise WorkerDiedError(f"the worker {cause}") from None
        if reply[0] == "failed" and _tells_of_cpu_limit(reply[1]):
            raise CpuLimitError(reply[1])
        return result_of(reply)

    def close(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()
        self.process.wait()


def _tells_of_cpu_limit(failure: str) -> bool:
    """A solver that a worker started inherits the limit too."""
    import resource

    is_limited = resource.getrlimit(resource.RLIMIT_CPU)[0] != resource.RLIM_INFINITY
    return is_limited and str(signal.strsignal(signal.SIGXCPU)) in failure


def _start() -> subprocess.Popen[bytes]:
    # In a session of its own, Ctrl-C reaches only the parent, which then ends it.
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,
    )


def serve() -> None:
    """A worker's life: it reads pickled tasks on standard input, and writes what each returns."""
    import resource

    # Every stop signal ends it as SIGTERM does: with no traceback, and with no core file.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, resource.getrlimit(resource.RLIMIT_CORE)[1]))
    # What a user's optimizer prints must not mix with the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()
    importlib.import_module("contsat.experiments.tasks")
    # A collection that went through numba's objects would fall on some run's clock.
    gc.freeze()
    while True:
        reply = attempt(lambda: pickle.loads(tasks.get())())
        try:
            pickle.dump(reply, replies)
            replies.flush()
        except BrokenPipeError:
            os._exit(0)  # The parent died before `_listen` could notice.


def _listen(tasks: queue.SimpleQueue[bytes]) -> None:
    """The input ends when the parent does, however it died; so does this process, even mid-run."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
