"""A results file: as a program reads it, and as an experiment appends to it."""

import json
import math
import os
import platform
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from contsat import __version__
from contsat.errors import ContsatError, InputError
from contsat.experiments.failures import advising_if_full
from contsat.experiments.records import (
    FORMAT,
    Record,
    Revision,
    Settings,
    as_line,
    digest_from,
    is_run,
    read_records,
    records_in,
)
from contsat.experiments.verdicts import Verdicts
from contsat.runtime.files import as_path
from contsat.runtime.posix import require_posix
from contsat.runtime.threads import usable_cores

_IDENTITY = ("suite", "instance", "digest", "algorithm", "revision", "run", "seed")


@dataclass(frozen=True)
class Results:
    """What a results file held when it was read."""

    path: Path
    seed: int | None
    """The experiment's, from which each run's own is made. None if the file is empty."""
    # As text, which takes a fraction of the memory of rows.
    _content: bytes = field(repr=False)

    def rows(self) -> list[dict[str, Any]]:
        """A new dict for each run, with the keys of its line. Lists become tuples.

        A run that stands twice, as in files that were joined, comes once.
        """
        rows: dict[tuple[object, ...], dict[str, Any]] = {}
        for record in filter(is_run, self._records()):
            row = {key: _hashable(value) for key, value in record.items()}
            rows.setdefault(tuple(repr(row[key]) for key in _IDENTITY), row)
        return list(rows.values())

    def errors(self) -> list[dict[str, Any]]:
        """A dict for each `error` line, also where a later attempt succeeded."""
        return [dict(record) for record in self._records() if record["type"] == "error"]

    def _records(self) -> Iterator[Record]:
        return records_in(self._content, self.path)


@dataclass(frozen=True)
class Finished(Results):
    """The whole file, and what one call of `experiment` did to it."""

    new_runs: int
    all_runs: int
    failures: int


def read_results(path: str | os.PathLike[str]) -> Results:
    """Read what `experiment` wrote or is still writing. A damaged file raises `InputError`."""
    file = Path(as_path("path", path))
    try:
        content = file.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {str(error.strerror).lower()}") from None
    seeds, verdicts = [], Verdicts(file)
    for record in records_in(content, file):
        verdicts.absorb(record)
        if record["type"] == "start" and isinstance(record["settings"], dict):
            seeds.append(record["settings"].get("seed"))
    return Results(file, seeds[0] if seeds else None, content)


def _hashable(value: Any) -> Any:
    """pandas cannot group or drop duplicates by a column of lists."""
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


RunKey = tuple[str, str, str, str, Revision, int]
"""Kind, instance, digest, algorithm, revision and run."""

_CHUNK = 1 << 16


class Journal:
    """Locks the file for as long as the block lasts, and knows what it holds."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.settings: Settings | None = None
        self.runs: set[RunKey] = set()
        self.labelled: set[str] = set()
        self._digests: set[str] = set()
        self._verdicts = Verdicts(path)
        self._has_started = False

    def __enter__(self) -> Self:
        require_posix("running an experiment")
        import fcntl

        with self._writing(), ExitStack() as stack:
            self._file = stack.enter_context(self.path.open("a+b", buffering=0))
            if not stat.S_ISREG(os.fstat(self._file.fileno()).st_mode):
                raise ContsatError(f"{self.path}: results need an ordinary file")
            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise ContsatError(f"{self.path}: another experiment is writing to it") from None
            if b"\0" in os.pread(self._file.fileno(), 4, 0):
                raise ContsatError(f"{self.path}: only a file in UTF-8 can be continued")
            for record in read_records(self.path):
                self._absorb(record)
            stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        with self._writing(), self._file:
            os.fsync(self._file.fileno())

    @property
    def seed(self) -> int:
        assert self.settings is not None
        return self.settings["seed"]

    def adopt(self, settings: Settings) -> None:
        """Go on under `settings`, which must be the file's own if it has any."""
        for name, value in (self.settings or {}).items():
            if not _agree(value, given := dict(settings).get(name)):
                raise ContsatError(
                    f"{self.path} holds runs with {name} {_shown(value)}, not {_shown(given)};"
                    " give the same settings, or another file"
                )
        self.settings = settings

    def spelling(self, digest: str, name: str) -> str:
        """An instance's digest as the file has it, where pandas may have made a number of it."""
        with suppress(ValueError):
            if (rounded := digest_from(float(digest), name)) in self._digests:
                return rounded
        return digest

    def write(self, record: Record) -> None:
        """Append a record. One that contradicts another is kept too, and then raises."""
        if record["type"] == "label":
            record["digest"] = self.spelling(record["digest"], record["name"])
        elif is_run(record):
            record["digest"] = self.spelling(record["digest"], record["instance"])
        with self._writing():
            if not self._has_started:
                self._start()
            self._append(as_line(record))
        self._absorb(record)

    def _writing(self) -> AbstractContextManager[None]:
        return advising_if_full(self.path, "once there is room, the same command resumes")

    def _start(self) -> None:
        assert self.settings is not None
        self._repair_last_line()
        machine = {
            "system": platform.platform(),
            "processor": _processor(),
            "cores": usable_cores(),
        }
        start: Record = {
            "type": "start",
            "format": FORMAT,
            "contsat": __version__,
            "settings": self.settings,
            "machine": machine | {"python": platform.python_version()},
            "time": datetime.now(UTC).isoformat(timespec="seconds"),
        }
        self._append(as_line(start))
        self._has_started = True

    def _repair_last_line(self) -> None:
        """End a last line that is whole, and drop one that is torn."""
        descriptor, tail = self._file.fileno(), b""
        start = os.fstat(descriptor).st_size
        while start and b"\n" not in tail:
            start, end = max(0, start - _CHUNK), start
            tail = os.pread(descriptor, end - start, start).replace(b"\r", b"\n") + tail
        whole, newline, last = tail.rpartition(b"\n")
        try:
            json.loads(last.decode("utf-8-sig", "replace"))
        except (ValueError, RecursionError):
            self._file.truncate(start + len(whole) + len(newline))
        else:
            self._append(b"\n")

    def _append(self, data: bytes) -> None:
        size = os.fstat(self._file.fileno()).st_size
        try:
            while data:
                data = data[self._file.write(data) :]
        except BaseException:
            # Half a line would spoil the next, and the file for other programs.
            with suppress(OSError):
                self._file.truncate(size)
            raise

    def _absorb(self, record: Record) -> None:
        self._verdicts.absorb(record)
        if record["type"] == "start":
            self.settings = self.settings or record["settings"]
        elif record["type"] == "label":
            self.labelled.add(record["digest"])
            self._digests.add(record["digest"])
        elif is_run(record):
            # Interned, because 100,000 runs repeat a few names.
            names = (record["type"], record["instance"], record["digest"], record["algorithm"])
            kind, instance, digest, algorithm = (sys.intern(str(name)) for name in names)
            self.runs.add((kind, instance, digest, algorithm, record["revision"], record["run"]))
            self._digests.add(digest)


def _agree(held: object, given: object) -> bool:
    if isinstance(held, float) and isinstance(given, float):
        return math.isclose(held, given, abs_tol=1e-10)  # pandas keeps ten decimals.
    return held == given


def _shown(setting: object) -> str:
    return "unset" if setting is None else str(setting)


def _processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text(errors="replace").splitlines()
    except OSError:
        lines = []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, None) or platform.processor() or platform.machine()
