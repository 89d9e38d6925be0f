"""How a task can fail, how that travels back from a worker, and how the user is told."""

import errno
import os
import re
import sys
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from types import FunctionType
from typing import Any, Literal

from contsat.errors import ContsatError
from contsat.experiments.sources import is_library

Reply = tuple[Literal["done", "failed", "differs", "no room"], Any]

_NO_ROOM = errno.ENOSPC, errno.EDQUOT, errno.EFBIG
_LOCATED = re.compile(r"(\w+): .*( \([^()]+:\d+\))", re.DOTALL)


class WorkerDiedError(Exception):
    pass


class TaskFailedError(Exception):
    pass


class CodeDiffersError(Exception):
    """A worker's code is not that with which the experiment began."""


class LimitError(ContsatError):
    """A worker ran out of something. That is no fault of an algorithm, and ends the experiment."""


class CpuLimitError(LimitError):
    pass


class NoRoomError(OSError, ContsatError):
    """A full disk, a quota or the limit on a file's size."""

    def __str__(self) -> str:
        return f"{self.filename}: {self.strerror}"


@contextmanager
def advising_if_full(path: str | os.PathLike[str], advice: str) -> Iterator[None]:
    """Also names the file in any other error of writing, which the system does not."""
    try:
        yield
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise NoRoomError(error.errno, f"{error.strerror}; {advice}", str(path)) from None
        error.filename = error.filename or str(path)
        raise


def attempt(task: Callable[[], Any]) -> Reply:
    try:
        return "done", task()
    except CodeDiffersError as error:
        return "differs", str(error)
    except (Exception, SystemExit) as error:
        cause: BaseException | None = error
        while cause and not (isinstance(cause, OSError) and cause.errno in _NO_ROOM):
            cause = cause.__context__
        return "no room" if cause else "failed", describe(error)


def result_of(reply: Reply) -> Any:
    outcome, value = reply
    if outcome == "done":
        return value
    if outcome == "no room":
        raise LimitError(value)
    raise TaskFailedError(value) if outcome == "failed" else CodeDiffersError(value)


def settle(future: Future[Any], reply: Reply) -> None:
    try:
        future.set_result(result_of(reply))
    except (TaskFailedError, CodeDiffersError, LimitError) as error:
        future.set_exception(error)


def describe(error: BaseException, suspect: object = None) -> str:
    """With the last line of the user's code that led to it, or else the start of `suspect`."""
    if isinstance(error, WorkerDiedError | TaskFailedError):
        return str(error)
    places = [(f.f_code, f.f_globals, line) for f, line in traceback.walk_tb(error.__traceback__)]
    if isinstance(suspect, FunctionType):
        places.insert(0, (suspect.__code__, suspect.__globals__, suspect.__code__.co_firstlineno))
    cause = f"{type(error).__name__}: {error}"
    for code, names, line in reversed(places):
        file = Path(code.co_filename).resolve()
        if not file.is_file() and names.get("__name__") == "__main__":  # A cell or a prompt.
            return f"{cause} ({code.co_qualname}:{line})"
        # An optimizer may be installed as a package, which then is no library.
        is_suspect = names is getattr(suspect, "__globals__", None)
        is_ours = names.get("__name__", "").startswith("contsat.")
        if file.is_file() and not is_ours and (is_suspect or not is_library(file)):
            shown = file.relative_to(Path.cwd()) if Path.cwd() in file.parents else file
            return f"{cause} ({shown}:{line})"
    return cause


def warn(message: str) -> None:
    """From the line of the user's that started the experiment."""
    callers = (
        frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe())
    )
    ours = takewhile(lambda name: name.startswith(("contsat.", "contextlib")), callers)
    warnings.warn(message, stacklevel=1 + len(list(ours)))


class ErrorWarnings:
    """Tells an error when it first comes, and at the end how often it came."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._first: dict[str, str] = {}

    def add(self, where: str, cause: str) -> None:
        # One kind of exception from one line is one error, whatever values its message quotes.
        located = _LOCATED.fullmatch(cause)
        key = located[1] + located[2] if located else cause
        self._counts[key] += 1
        if key not in self._first:
            self._first[key] = where
            warn(cause if where in cause else f"{where}: {cause}")

    def tell_counts(self) -> None:
        for key, count in self._counts.items():
            if count > 1:
                message = f"the error first told for {self._first[key]} came {count} times"
                warn(message)
