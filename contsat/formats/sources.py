"""Opening a path, standard input or an open file, compressed or not, as plain text."""

import codecs
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from itertools import chain, islice
from typing import IO, Any, TypeAlias

from contsat.errors import InputError
from contsat.formats.messages import Fault, blaming, enforce_limit, quote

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
        chunks, compressed = unpack(chunks)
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
        while chunk := read(CHUNK_BYTES):
            yield chunk
    except UnicodeError as error:
        raise Fault(f"{error}; open the file in binary mode, or pass its path") from None
    except (OSError, ValueError, EOFError) as error:
        raise Fault(f"the file cannot be read: {_reason(error)}") from None


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


CHUNK_BYTES = 1 << 18
_HEAD_BYTES = 512
_MOST_LAYERS = 3

# First bytes: the format, and the module, constructor and arguments of its decompressor.
_COMPRESSIONS = {
    b"\x1f\x8b": ("gzip", "zlib", "decompressobj", (31,)),
    b"BZh": ("bzip2", "bz2", "BZ2Decompressor", ()),
    b"\xfd7zXZ": ("xz", "lzma", "LZMADecompressor", ()),
    b"]\0\0": ("lzma", "lzma", "LZMADecompressor", ()),
}
_UNSUPPORTED = {
    rb"(?s).{257}ustar(\0| +\0)": "a tar archive",
    rb"PK(\x03\x04|\x05\x06)": "a zip archive",
    rb"7z\xbc\xaf": "a 7z archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd",
    rb"\x04\x22\x4d\x18": "compressed with lz4",
    rb"\x1f\x9d": "compressed with compress (.Z)",
}


def unpack(chunks: Iterator[bytes]) -> tuple[Iterator[bytes], bool]:
    """The plain bytes, and whether they were compressed. Downloads may be compressed twice."""
    for layer in range(_MOST_LAYERS + 1):
        head, chunks = peek(_limited(chunks))
        magic = next(filter(head.startswith, _COMPRESSIONS), None)
        if magic is None:
            for pattern, kind in _UNSUPPORTED.items():
                if re.match(pattern, head):
                    raise Fault(f"this file is {kind}; unpack it first")
            return chunks, layer > 0
        chunks = _decompress(chunks, *_COMPRESSIONS[magic])
    raise Fault(f"the file is compressed more than {_MOST_LAYERS} times over; unpack it first")


def peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first bytes, and the whole stream again: a pipe cannot be rewound."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= _HEAD_BYTES:
            break
    return head, chain([head], chunks)


def _limited(chunks: Iterator[bytes]) -> Iterator[bytes]:
    size = 0
    for chunk in chunks:
        size += len(chunk)
        enforce_limit("bytes of unpacked input", size)
        yield chunk


def _decompress(
    chunks: Iterator[bytes], kind: str, module: str, constructor: str, arguments: tuple[int, ...]
) -> Iterator[bytes]:
    """Every member in turn. `bz2.open` and `lzma.open` would drop a damaged one in silence."""
    try:
        new_decompressor = getattr(import_module(module), constructor)
    except ImportError:
        raise Fault(f"this Python was built without {kind}; unpack the file first") from None
    member = None
    for packed in chunks:
        while member or (packed := packed.lstrip(b"\0\r\n")):
            member = member or new_decompressor(*arguments)
            try:
                plain = member.decompress(packed, CHUNK_BYTES)
            except MemoryError:
                raise
            except Exception:  # Each module has an error class of its own.
                raise Fault(f"the {kind} data is corrupt") from None
            yield plain
            if member.eof:
                packed, member = member.unused_data, None
            elif not (packed := getattr(member, "unconsumed_tail", b"")) and not plain:
                break
    if member:
        raise Fault(f"the {kind} data ends early: the file is cut short")


_LONGEST_WHOLE_LINE = 1 << 20

# Tab, vertical tab, form feed, and the Ctrl-Z that ends DOS files.
_ASCII_BLANKS = {" ": "\t\v\f\x1a"}
# The surrogates stand for bytes that are not UTF-8: Windows-1252's no-break space and en dash.
_LOOKALIKES = {
    " ": "\xa0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000\udca0",
    "-": "\u2010\u2011\u2012\u2013\u2212\uff0d\udc96",
    "": "\u200b\u200e\u200f\u2060\ufeff",
}


def decode(chunks: Iterator[bytes]) -> Iterator[str]:
    head, chunks = peek(chunks)
    encoding = _encoding(head)
    # Only comments can hold other characters, so a legacy code page need not be guessed.
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    return codecs.iterdecode(chunks, encoding, errors)


def _encoding(head: bytes) -> str:
    """Told by a byte-order mark, or by where the zero bytes of ASCII characters fall."""
    if head[:2] == b"\0\0":
        return "utf-32-be"
    if head[2:4] == b"\0\0":
        return "utf-32-le"
    if head[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return "utf-16"
    if 0 in head[:4]:
        return "utf-16-le" if head.index(0) % 2 else "utf-16-be"
    return "utf-8"


def plain_lines(pieces: Iterator[str]) -> Iterator[str]:
    """The text regrouped into runs of whole lines; a very long line is cut between words.

    Only the last run can end in neither a line end nor a space.
    """
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    rest = ""
    for piece in pieces:
        rest += _simplify(newlines.decode(piece))
        end = rest.rfind("\n") + 1
        if not end and len(rest) > _LONGEST_WHOLE_LINE:
            if " " not in rest:  # No number is this long, so no number is split.
                rest += " "
            end = rest.rfind(" ") + 1
        if end:
            yield rest[:end]
            rest = rest[end:]
    if rest := rest + newlines.decode("", final=True):
        yield rest


def _simplify(text: str) -> str:
    for table in [_ASCII_BLANKS] if text.isascii() else [_ASCII_BLANKS, _LOOKALIKES]:
        for plain, others in table.items():
            for other in others:
                text = text.replace(other, plain)
    return text
