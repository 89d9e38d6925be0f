"""The workers of a Dask distributed scheduler."""

import hashlib
import logging
import math
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from contsat import __version__
from contsat.errors import ContsatError, how_to_install
from contsat.experiments.failures import Reply, attempt, settle, warn


def _source_digest() -> str:
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    names = (file.relative_to(root).as_posix() for file in root.rglob("[!.]*.py"))
    for name in sorted(names):
        digest.update(b"\n".join([name.encode(), *(root / name).read_bytes().splitlines(), b""]))
    return digest.hexdigest()


# Taken on import, since a worker keeps the code that it has loaded when its files are replaced.
_SOURCE = _source_digest()


def _serialized(task: Callable[[], Any]) -> bytes:
    """Bytes that `pickle.loads` turns into the task's `Reply`, by running it.

    Dask thus handles only bytes and a standard function, and a failed import is an ordinary error.
    """
    return pickle.dumps(_CheckedTask(pickle.dumps(task)))


class _CheckedTask:
    def __init__(self, task: bytes) -> None:
        self._task = task

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_if_same_code, (__version__, _SOURCE, self._task)


def _run_if_same_code(version: str, source: str, task: bytes) -> Reply:
    if version != __version__:
        return "differs", f"it has contsat {__version__}, not {version}"
    if source != _SOURCE:
        return "differs", f"its contsat {version} has other source code"
    return attempt(lambda: pickle.loads(task)())


_CONNECT_SECONDS, _ANSWER_SECONDS, _CLOSE_SECONDS = 10, 60, 2
_CHATTY = ("distributed", "distributed.client", "tornado", "asyncio")


def address_of(cluster: Any) -> str:
    """From an address, a Dask cluster or its client."""
    found = getattr(cluster, "scheduler_address", None)
    found = found or getattr(getattr(cluster, "scheduler", None), "address", cluster)
    if not isinstance(found, str):
        raise ContsatError(f"cluster must be an address, a Dask cluster or a client, not {found!r}")
    return found


class Scheduler:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise ContsatError(f"a cluster needs Dask: {how_to_install('cluster')}") from None
        with ExitStack() as stack:
            for logger in map(logging.getLogger, _CHATTY):
                stack.callback(logger.setLevel, logger.level)
                logger.setLevel(logging.CRITICAL)
            try:
                self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError) as error:
                raise ContsatError(f"no Dask scheduler at {address}: {error}") from None
            self.address, self._silence = address, stack.pop_all()

    def close(self) -> None:
        with self._silence, suppress(OSError):
            self._client.close(timeout=_CLOSE_SECONDS)

    def threads(self) -> dict[str, int]:
        """Of each worker, by its address."""
        with self._asking():
            return dict(self._client.nthreads(callback_timeout=_ANSWER_SECONDS))

    def send(self, task: Callable[[], Any], worker: str) -> Future[Reply]:
        """To this worker and no other. A formula travels inside, so that no death can lose it."""
        payload = _serialized(task)
        with self._asking(), warnings.catch_warnings(action="ignore", category=UserWarning):
            executor = self._client.get_executor(pure=False, workers=[worker])
            future: Future[Reply] = executor.submit(pickle.loads, payload)
        return future

    @contextmanager
    def _asking(self) -> Iterator[None]:
        if self._client.status != "running":
            raise self._lost()
        try:
            yield
        except Exception:  # Which one Dask raises depends on the moment of the loss.
            raise self._lost() from None

    def _lost(self) -> ContsatError:
        self._silence.pop_all()  # For good: the client logs tracebacks even after it is closed.
        return ContsatError(f"lost the scheduler at {self.address}; the same command resumes")


_POLL_SECONDS = 0.5
# For the first workers to be inspected, so that even a short experiment names those refused.
_OPENING_SECONDS = 10
# For a nanny to replace the last worker.
_RESTART_SECONDS = 20
_MOST_FATAL_INSPECTIONS = 3


@dataclass
class _Job:
    task: Callable[[], Any]
    future: Future[Any] = field(default_factory=Future)
    is_suspect: bool = False
    """A worker died under it, so it runs alone, where a second death is its own."""


@dataclass
class _RemoteWorker:
    threads: int
    jobs: dict[Future[Reply], _Job] = field(default_factory=dict)
    is_inspected: bool = False

    def has_room_for(self, job: _Job) -> bool:
        is_exclusive = job.is_suspect or any(each.is_suspect for each in self.jobs.values())
        return self.is_inspected and len(self.jobs) < (1 if is_exclusive else self.threads)


class ClusterWorkers:
    """Places each task itself: Dask would use any worker, and blame a death on a whole queue.

    A worker gets tasks once `inspection` has run on it without an error.
    """

    def __init__(self, address: str, inspection: Callable[[], None]) -> None:
        self._scheduler, self._inspection = Scheduler(address), inspection
        self._workers: dict[str, _RemoteWorker] = {}
        self._refused: set[str] = set()
        self._waiting: deque[_Job] = deque()
        self._departed: list[str] = []
        self._fatal_inspections = 0
        self._last_departure = -math.inf
        self._next_poll = 0.0
        self._opening_ends = time.monotonic() + _OPENING_SECONDS

    def __enter__(self) -> Self:
        self._poll_workers()
        if not self._workers:
            message = f"{self._scheduler.address} has no workers yet; waiting for one"
            warn(message)
        return self

    def __exit__(self, *_: object) -> None:
        self._scheduler.close()

    def submit(self, task: Callable[[], Any]) -> Future[Any]:
        self._waiting.append(job := _Job(task))
        return job.future

    def slots(self) -> int:
        return sum(worker.threads for worker in self._workers.values())

    def departures(self) -> list[str]:
        if not self._workers:
            return []  # Until another comes, since the error for the last one names it.
        departed, self._departed = self._departed, []
        return departed

    def wait(self, futures: Collection[Future[Any]]) -> list[Future[Any]]:
        self._dispatch()
        if sent := [reply for worker in self._workers.values() for reply in worker.jobs]:
            wait(sent, _POLL_SECONDS, FIRST_COMPLETED)
        else:
            time.sleep(_POLL_SECONDS)
        for address in list(self._workers):
            self._collect(address)
        if time.monotonic() >= self._next_poll:
            self._poll_workers()
        return [future for future in futures if future.done()]

    def _dispatch(self) -> None:
        workers = self._workers
        is_opening = time.monotonic() < self._opening_ends
        if is_opening and not all(worker.is_inspected for worker in workers.values()):
            return
        while self._waiting:
            free = [name for name in workers if workers[name].has_room_for(self._waiting[0])]
            if not free:
                return
            self._send(self._waiting.popleft(), min(free, key=lambda name: len(workers[name].jobs)))

    def _send(self, job: _Job, address: str) -> None:
        self._workers[address].jobs[self._scheduler.send(job.task, address)] = job

    def _collect(self, address: str) -> None:
        worker = self._workers[address]
        for sent in [each for each in worker.jobs if each.done()]:
            if sent.cancelled():
                self._scheduler.threads()  # A lost scheduler is the likely cause, and says so.
                raise ContsatError("the cluster dropped a run; the same command resumes")
            if error := sent.exception():
                # Only a worker that comes back at its old address is seen to die in this way.
                if type(error).__name__ == "KilledWorker":
                    return self._handle_death(address)
                return self._refuse(address, _why_not_loaded(error))
            outcome, value = reply = sent.result()
            if worker.is_inspected:
                # An edit that shows here too is not this worker's fault.
                if outcome == "differs" and attempt(self._inspection)[0] == "done":
                    return self._refuse(address, value)
                settle(worker.jobs.pop(sent).future, reply)
            elif outcome == "done":
                worker.jobs, worker.is_inspected, self._fatal_inspections = {}, True, 0
            else:
                return self._refuse(address, value)

    def _poll_workers(self) -> None:
        threads = self._scheduler.threads()
        self._next_poll = time.monotonic() + _POLL_SECONDS
        self._refused &= threads.keys()
        for address in threads.keys() - self._workers.keys() - self._refused:
            self._workers[address] = _RemoteWorker(threads[address])
            self._send(_Job(self._inspection), address)
        for address in self._workers.keys() - threads.keys():
            self._handle_death(address)
        if self._departed and self._has_no_worker_left():
            raise ContsatError(
                f"the cluster lost its last worker, {self._departed[-1]}, and no other came in"
                f" {_RESTART_SECONDS} s; the same command resumes"
            )

    def _handle_death(self, address: str) -> None:
        self._departed.append(address)
        self._last_departure = time.monotonic()
        self._fatal_inspections += not self._workers[address].is_inspected
        for job in self._remove(address):
            if job.is_suspect:
                settle(job.future, ("failed", "two workers in a row died while running it"))
            else:
                job.is_suspect = True
                self._waiting.appendleft(job)
        if self._fatal_inspections >= _MOST_FATAL_INSPECTIONS and not self._workers:
            raise ContsatError(f"worker {address}, like others, died while loading the algorithms")

    def _refuse(self, address: str, reason: str) -> None:
        self._refused.add(address)
        self._waiting.extendleft(self._remove(address))
        line = f"refused worker {address}: {reason}"
        if self._has_no_worker_left():
            raise ContsatError(f"{line}; no other worker is left")
        warn(line)

    def _remove(self, address: str) -> list[_Job]:
        worker = self._workers.pop(address)
        for sent in worker.jobs:
            sent.cancel()
        return list(worker.jobs.values()) if worker.is_inspected else []

    def _has_no_worker_left(self) -> bool:
        return not self._workers and time.monotonic() - self._last_departure >= _RESTART_SECONDS


def _why_not_loaded(error: BaseException) -> str:
    return f"it has no contsat, or another than this one ({type(error).__name__}: {error})"
