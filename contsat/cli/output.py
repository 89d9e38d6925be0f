"""Writing to the standard streams."""

import os
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

import click

from contsat.runtime.posix import STOP_SIGNALS

MOST_LISTED = 20


def say(lines: Iterable[str]) -> bool:
    """Print lines on standard output. False if this finds that the reader has left."""
    text = "".join(f"{line}\n" for line in lines)
    with guarding_stdout(), _signals_elsewhere():
        try:
            click.echo(text, nl=False)
        except UnicodeEncodeError:
            # On Windows, a file or a pipe gets a code page that lacks most characters.
            encoding = sys.stdout.encoding
            click.echo(text.encode(encoding, "backslashreplace").decode(encoding), nl=False)
        return True
    return False


def remark(message: str) -> None:
    """Print one line on standard error, whatever characters the message holds."""
    with suppress(OSError):
        click.echo(f"contsat: {printable(message)}", err=True)


def listed(numbers: list[int]) -> str:
    shown = " ".join(map(str, numbers[:MOST_LISTED]))
    hidden = len(numbers) - MOST_LISTED
    return f"{shown} and {hidden} more" if hidden > 0 else shown


def printable(text: str) -> str:
    """The text with control characters and undecodable bytes spelt out."""
    return "".join(char if char.isprintable() else _escaped(char) for char in text)


@contextmanager
def guarding_stdout() -> Iterator[None]:
    """A reader that has left, as `head` does, ends the block quietly."""
    if sys.stdout is None:
        raise OSError("standard output is closed")
    try:
        yield
    except OSError as error:
        # What is still buffered would fail again when Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise OSError(error.errno, error.strerror, "standard output") from None


@contextmanager
def _signals_elsewhere() -> Iterator[None]:
    """A signal cuts a write to a full pipe short, and unbuffered Python then drops the rest."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    usual_mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual_mask)


def _escaped(char: str) -> str:
    undecodable_byte = "\udc80" <= char <= "\udcff"
    return f"\\x{ord(char) & 0xFF:02x}" if undecodable_byte else ascii(char)[1:-1]
