"""Undoing compression, which is told by the first bytes and never by the file's name."""

import re
from collections.abc import Iterator
from importlib import import_module
from itertools import chain

from contsat.formats.messages import Fault, enforce_limit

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
