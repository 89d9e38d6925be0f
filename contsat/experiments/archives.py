"""Reading formulas from a tar archive without unpacking it."""

import gzip
import io
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, NamedTuple

from contsat.errors import InputError
from contsat.experiments.instances import FormulaTask, read_as
from contsat.experiments.naming import is_clutter, is_formula
from contsat.formats.messages import Fault, blaming, enforce_limit
from contsat.formats.sources import CHUNK_BYTES, name_of
from contsat.formulas.instance import AnyFormula

_MOST_ENTRIES = 1_000_000


class Member(NamedTuple):
    """A formula in an archive, where a path alone may occur twice."""

    archive: Path
    path: str
    offset: int

    def read(self, kind: FormulaTask, relaxed: bool) -> AnyFormula:
        return read_as(kind, self.open(), relaxed)

    def open(self) -> IO[bytes]:
        name = f"{self.archive}/{self.path}"
        with blaming(name_of(name)):
            with _diagnosing():
                status = self.archive.stat()
            content = _contents(self.archive, (status.st_mtime_ns, status.st_size))
            if isinstance(content, str):
                raise Fault(content)
            if self not in content:
                raise Fault("the archive has changed since it was listed")
        stream = io.BytesIO(content[self])
        stream.name = name
        return stream


def members(archive: Path, label: str | None = None) -> list[Member]:
    """The formulas of an archive that is whole. Errors call it `label`, or else by its path."""
    with blaming(name_of(label or archive)), _diagnosing():
        found = [member for member, _ in _formulas(archive)]
    if not found:
        raise InputError(
            f"{name_of(label or archive)}: the archive holds no .cnf file and no .wcnf file,"
            " nor any other formula"
        )
    return found


@lru_cache(maxsize=2)
def _contents(archive: Path, _version: object) -> dict[Member, bytes] | str:
    """Each formula packed by itself, or the fault, which must not be sought again for each.

    A compressed archive can only be read from its start, and its order is not the suite's.
    """
    try:
        with _diagnosing():
            return {member: _packed(stream) for member, stream in _formulas(archive)}
    except Fault as fault:
        return str(fault)


def _packed(stream: IO[bytes]) -> bytes:
    chunks = iter(lambda: stream.read(CHUNK_BYTES), b"")
    return b"".join(gzip.compress(chunk, compresslevel=1) for chunk in chunks)


def _formulas(archive: Path) -> Iterator[tuple[Member, IO[bytes]]]:
    try:
        tar = tarfile.open(archive)  # noqa: SIM115
    except tarfile.ReadError:
        raise Fault("this is not a tar archive, or its start is damaged") from None
    with tar:
        size = 0
        for count, entry in enumerate(tar, 1):
            size += entry.size
            enforce_limit("bytes of unpacked input", size)
            if count > _MOST_ENTRIES:
                raise Fault(f"the archive is past the limit of {_MOST_ENTRIES:,} entries")
            if _is_wanted(entry) and (stream := tar.extractfile(entry)):
                yield Member(archive, entry.name, entry.offset), stream
        _check_end(tar)


def _is_wanted(entry: tarfile.TarInfo) -> bool:
    *folders, name = entry.name.split("/")
    return entry.isreg() and is_formula(name) and not any(map(is_clutter, folders))


def _check_end(tar: tarfile.TarFile) -> None:
    """`tarfile` takes a damaged header for the end, and stops short of the checksum."""
    assert tar.fileobj is not None
    tar.fileobj.seek(tar.offset)
    if tar.fileobj.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        raise EOFError
    size = tar.offset
    while chunk := tar.fileobj.read(CHUNK_BYTES):
        size += len(chunk)
        enforce_limit("bytes of unpacked input", size)


@contextmanager
def _diagnosing() -> Iterator[None]:
    try:
        yield
    except (Fault, MemoryError):
        raise
    except Exception as error:  # Each compression has an error class of its own.
        reason = getattr(error, "strerror", None) or "the archive is damaged or cut short"
        raise Fault(reason.lower()) from None
