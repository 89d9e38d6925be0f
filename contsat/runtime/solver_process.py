"""A solver of python-sat's in a child process, so that it can be stopped."""

import os
import signal
import socket
import subprocess
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from io import BufferedReader, BufferedWriter
from pathlib import Path
from typing import Any, Self, cast

import numpy as np
from numpy.typing import NDArray

from contsat.errors import ContsatError
from contsat.runtime.posix import require_posix

_LAUNCHER = Path(__file__).with_name("launcher.py")

# It leaves a process about a tenth of a core that another wants too.
_NICER = 10


class SolverProcess(ABC):
    """A script that starts at once, works in the background and is killed on leaving the block.

    `_arrays`, `_listen` and then `on_end` are called on another thread.
    """

    _is_complete = False
    """Set by `_listen` once it has the whole answer."""

    def __init__(
        self, name: str, script: Path, arguments: Sequence[str], on_end: Callable[[], None]
    ) -> None:
        require_posix("running a CDCL solver")
        self._name, self._on_end = name, on_end
        self._remarks = b""
        self._error: BaseException | None = None
        self._finished = threading.Event()
        self._abandoned = False
        self._lifeline, childs_end = socket.socketpair()
        with childs_end:
            self._child = _start_child(script, arguments, childs_end.fileno())
        self._io_thread = threading.Thread(target=self._exchange, daemon=True)
        self._stderr_thread = threading.Thread(target=self._note_remarks, daemon=True)
        self._io_thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._abandoned = not self._finished.is_set()
        self._child.kill()
        # The garbage collector may leave the block, and that runs on any thread.
        if threading.current_thread() not in (self._io_thread, self._stderr_thread):
            self._finished.wait()

    @property
    def failure(self) -> ContsatError | None:
        """Why the script has ended by itself before its answer was complete, if it has."""
        return self._failure() if self._has_ended(0) and not self._is_complete else None

    @abstractmethod
    def _arrays(self) -> Iterable[NDArray[Any]]:
        """What the script receives."""

    @abstractmethod
    def _listen(self, answer: BufferedReader) -> None:
        """Read the script's answer to its end. It may `_send` more meanwhile."""

    def _lower_priority(self) -> None:
        with suppress(OSError):
            niceness = os.getpriority(os.PRIO_PROCESS, 0) + _NICER
            os.setpriority(os.PRIO_PROCESS, self._child.pid, niceness)

    def _send(self, arrays: Iterable[NDArray[Any]]) -> None:
        stream = cast(BufferedWriter, self._child.stdin)
        # A child that dies while it reads is reported by its exit code.
        with suppress(OSError):
            for numbers in arrays:
                stream.write(np.int64(len(numbers)).tobytes())
                stream.write(np.ascontiguousarray(numbers).data)
            stream.flush()

    def _has_ended(self, seconds: float) -> bool:
        """Whether the script ends by itself within `seconds`. Raises what the other thread did."""
        finished = self._finished.wait(min(max(seconds, 0), threading.TIMEOUT_MAX))
        if self._error:
            raise self._error
        return finished and not self._abandoned

    def _failure(self) -> ContsatError:
        code = self._child.returncode or 0
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        if code == -signal.SIGKILL:
            cause = "it was killed, perhaps for lack of memory"
        elif remarks := self._remarks.decode(errors="replace").strip().splitlines():
            cause = f"{cause}, after {remarks[-1].strip()!r}"
        return ContsatError(f"{self._name} ended without an answer: {cause}")

    def _exchange(self) -> None:
        child = self._child
        assert child.stdin is not None
        try:
            self._stderr_thread.start()
            with cast(BufferedReader, child.stdout) as answer:
                self._send(self._arrays())
                self._listen(answer)
            self._stderr_thread.join()
        except BaseException as error:
            self._error = error
            child.kill()
        finally:
            with suppress(OSError):
                child.stdin.close()
            child.wait()
            self._lifeline.close()
            # The child has a limit of processor time of its own, which stands for the job's.
            if child.returncode == -signal.SIGXCPU and callable(signal.getsignal(signal.SIGXCPU)):
                signal.raise_signal(signal.SIGXCPU)
            self._finished.set()
            if not self._abandoned:
                self._on_end()

    def _note_remarks(self) -> None:
        with cast(BufferedReader, self._child.stderr) as remarks:
            self._remarks = remarks.read()


def _start_child(script: Path, arguments: Sequence[str], lifeline: int) -> subprocess.Popen[bytes]:
    # The child inherits the mask, so it is deaf to Ctrl-C from its first instruction.
    usual_mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return subprocess.Popen(
            # -P keeps the script's folder and the working directory off the import path.
            [sys.executable, "-P", _LAUNCHER, str(lifeline), script, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            pass_fds=[lifeline],
        )
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual_mask)
