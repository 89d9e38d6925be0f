"""Opening a path, standard input or an open file as plain text."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from typing import IO, Any, TypeAlias

from contsat.errors import InputError
from contsat.formats import unpacking
from contsat.formats.decoding import decode, plain_lines
from contsat.formats.messages import Fault, blaming, quote

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNKS_TO_A_CHECKSUM = 64


def is_source(given: object) -> bool:
    return isinstance(given, str | os.PathLike) or hasattr(given, "read")


def name_of(source: Source) -> str:
    """What messages call the source."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if source == "-":
        return "<stdin>"
    if not isinstance(name, str | os.PathLike):
        return "<input>"
    name = os.fsdecode(name)
    return name if name and name.isprintable() else quote(name)


@contextmanager
def open_text(source: Source) -> Iterator[Iterator[str]]:
    """The source as `plain_lines` gives it. A `Fault` inside the block gets the source's name."""
    with blaming(name_of(source)), ExitStack() as opened:
        chunks = _chunks(_stream(source, opened))
        first = next(chunks, b"")
        chunks = chain([first], chunks)
        if isinstance(first, str):
            yield plain_lines(chunks)
            return
        chunks, compressed = unpacking.unpack(chunks)
        try:
            yield plain_lines(decode(chunks))
        except Fault:
            # Damaged data unpacks to nonsense before its checksum fails: name the real cause.
            for _ in islice(chunks, _CHUNKS_TO_A_CHECKSUM if compressed else 0):
                pass
            raise


def _stream(source: Source, opened: ExitStack) -> IO[Any]:
    if source == "-":
        if sys.stdin is None:
            raise Fault("standard input is closed")
        return getattr(sys.stdin, "buffer", sys.stdin)
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise InputError(f"expected a path or an open file, not {type(source).__name__}")
        return source
    try:
        return opened.enter_context(open(source, "rb"))
    except (OSError, ValueError) as error:
        if os.path.isdir(source):
            raise Fault("this is a folder, not a file") from None
        if "\n" in str(source):
            raise Fault("a string is taken as a path; wrap text in io.StringIO") from None
        raise Fault(_reason(error)) from None


def _chunks(stream: IO[Any]) -> Iterator[Any]:
    # With `read`, a terminal would need Ctrl-D twice.
    read = getattr(stream, "read1", stream.read)
    try:
        while chunk := read(unpacking.CHUNK_BYTES):
            yield chunk
    except UnicodeError as error:
        raise Fault(f"{error}; open the file in binary mode, or pass its path") from None
    except (OSError, ValueError, EOFError) as error:
        raise Fault(f"the file cannot be read: {_reason(error)}") from None


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
