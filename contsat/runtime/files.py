"""Output files that are either complete or untouched."""

import errno
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from contsat.errors import ContsatError

Cleanup = Callable[[Path], AbstractContextManager[None]]
"""Sees to it that a file is gone after the block."""


@contextmanager
def _removing(draft: Path) -> Iterator[None]:
    try:
        yield
    finally:
        with suppress(OSError):
            draft.unlink()


def require_writable(path: str, cleanup: Cleanup = _removing) -> None:
    """Raise the error that writing would, before any time is spent on the content."""
    if not path:
        raise ContsatError("the name of the output file is empty")
    target = Path(os.path.realpath(path))
    if path.endswith(os.sep) or target.is_dir():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), path)
    if not _is_stream(path):
        with _draft_of(path, cleanup):
            pass


def require_folder(path: str) -> None:
    """Name the folder that `path` lacks, where the system would blame the file."""
    for folder in (os.path.dirname(path.rstrip(os.sep)), os.path.dirname(os.path.realpath(path))):
        try:
            os.stat(folder or os.curdir)
        except FileNotFoundError as error:
            cause = f"{error.strerror}; the folder '{folder}' does not exist"
            raise FileNotFoundError(error.errno, cause, path) from None
        except OSError:
            pass  # Writing meets this too, and names the file.


@contextmanager
def replacing(path: str, cleanup: Cleanup = _removing) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` if the block succeeds."""
    if _is_stream(path):
        with _naming(path), open(path, "ab") as stream:
            yield stream
        return
    with _draft_of(path, cleanup) as draft:
        with draft.open("wb") as stream:
            yield stream
        if os.path.exists(path):
            shutil.copymode(path, draft)
        draft.replace(os.path.realpath(path))


def as_path(name: str, given: object) -> str:
    """`open` would take a number for a descriptor."""
    if not isinstance(given, str | os.PathLike):
        raise ContsatError(f"{name} must be the name of a file, not {type(given).__name__}")
    return os.fsdecode(given)


def _is_stream(path: str) -> bool:
    """Whether `path` is a device, a pipe or a descriptor, none of which may be replaced."""
    is_descriptor = path.startswith(("/dev/std", "/dev/fd/"))
    return os.path.exists(path) and (is_descriptor or not os.path.isfile(path))


@contextmanager
def _draft_of(path: str, cleanup: Cleanup) -> Iterator[Path]:
    """An empty file beside `path`, gone after the block even on Ctrl-C. Errors name `path`."""
    require_folder(path)
    draft = Path(os.path.realpath(path)).with_name(f".contsat-{os.urandom(6).hex()}")
    with _naming(path), cleanup(draft):
        draft.touch(exist_ok=False)
        yield draft


@contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), path) from None
