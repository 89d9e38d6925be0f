"""From bytes, however they were saved, to text with one kind of blank, minus and line end."""

import codecs
import io
from collections.abc import Iterator

from contsat.formats.unpacking import peek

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
