"""Running any command under a time limit, and leaving nothing of it behind."""

import marshal
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from contsat.errors import ContsatError
from contsat.runtime.posix import require_posix

KEPT_BYTES = 4 * 2**20

_CHILD = Path(__file__).with_name("supervisor_child.py")


class Execution(NamedTuple):
    output: str
    errors: str
    code: int | None
    """The exit code, minus the signal that ended the command, or None if its time ran out."""
    seconds: float
    """Wall time from the command's start to its end, with none of the supervisor's own."""
    last_cost: tuple[int, float] | None = None
    """The cost in a MaxSAT solver's last `o` line, and the seconds until it first printed that."""

    @property
    def ending(self) -> str:
        """How the command ended, in one printable line."""
        if self.code is None:
            cause = "out of time"
        else:
            cause = str(signal.strsignal(-self.code)) if self.code < 0 else f"exit code {self.code}"
        remark = self.errors.rstrip().rpartition("\n")[2].strip()
        return f"{cause}, after {remark[:200]!r}" if remark else cause


class Stopped(KeyboardInterrupt):
    """Ctrl-C ended a command, which had its grace to print."""

    def __init__(self, outcome: Execution) -> None:
        self.outcome = outcome


class Supervisor:
    """A private `folder` and one command, both gone after the block.

    A process of its own does the clearing up, so it is done even if this one is killed.
    """

    def __enter__(self) -> Self:
        require_posix("running another program")
        self.folder = Path(tempfile.gettempdir(), f"contsat-{secrets.token_hex(12)}")
        self._lifeline, childs_end = socket.socketpair()
        self._lifeline.settimeout(None)
        with childs_end:
            childs_end.settimeout(None)
            self._child = subprocess.Popen(
                [sys.executable, "-I", "-S", _CHILD, self.folder],
                stdin=childs_end.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        try:
            # Made only now that there is a process to remove it.
            self.folder.mkdir(mode=0o700)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        # Closing alone would go unnoticed while a forked process holds a copy.
        with self._lifeline, suppress(OSError):
            self._lifeline.shutdown(socket.SHUT_RDWR)
        with self._child:
            self._child.wait()
        shutil.rmtree(self.folder, ignore_errors=True)

    def run(
        self, argv: Sequence[str | Path], seconds: float, keep: int = KEPT_BYTES, grace: float = 0
    ) -> Execution:
        """Run the command with no input. Each stream keeps its first and last `keep` bytes.

        With a `grace`, SIGTERM comes so many seconds before the kill. Ctrl-C then does the same,
        and raises `Stopped`.
        """
        fields = [*map(os.fsencode, argv)], dict(os.environb), float(seconds), keep, grace
        request = marshal.dumps(fields)
        with suppress(ConnectionError):
            self._lifeline.sendall(len(request).to_bytes(8) + request)
        try:
            # Peeking leaves the reply whole if Ctrl-C comes.
            with suppress(ConnectionError):
                self._lifeline.recv(1, socket.MSG_PEEK)
        except KeyboardInterrupt:
            if not grace:
                raise
            with suppress(ConnectionError):
                self._lifeline.sendall(b"!")
            raise Stopped(self._outcome(argv)) from None
        return self._outcome(argv)

    def _outcome(self, argv: Sequence[str | Path]) -> Execution:
        try:
            with self._lifeline.makefile("rb") as stream:
                reply = marshal.load(stream)
        except (ConnectionError, EOFError):
            remarks = self._child.communicate()[1].decode(errors="replace")
            ending = Execution("", remarks, self._child.returncode, 0).ending
            raise ContsatError(f"the supervisor of {str(argv[0])!r} ended: {ending}") from None
        if isinstance(reply, str):
            raise ContsatError(f"cannot run {str(argv[0])!r}: {reply}")
        output, errors, *others = reply
        return Execution(output.decode(errors="replace"), errors.decode(errors="replace"), *others)
