"""The process that runs one command for `Supervisor`, times it and clears up after it.

It is started by path, with the folder to remove as its argument, and imports nothing of contsat.
Standard input is a socket: a request comes in and an outcome goes back. A byte after the request
ends the command's time. If the socket closes first, the caller has given up or died, and everything
ends at once.
"""

import ctypes
import fcntl
import marshal
import os
import re
import select
import shutil
import signal
import sys
import time
from contextlib import suppress

LIFELINE = 0
IS_LINUX = sys.platform == "linux"
PR_SET_CHILD_SUBREAPER = 36
LARGEST_PIPE = 1 << 20
COST_LINE = re.compile(rb"\no[ \t]+(\d{1,20})(?=\s)")
LONGEST_COST_LINE = 64


class Capture:
    """A pipe, and the first and last `keep` bytes that came through it."""

    def __init__(self, keep: int) -> None:
        self.source, self.sink = os.pipe()
        os.set_blocking(self.source, False)
        self.keep, self.head, self.tail, self.is_cut = keep, bytearray(), bytearray(), False
        self.start, self.recent = time.perf_counter(), b"\n"
        self.last_cost: tuple[int, float] | None = None

    def read(self, size: int) -> None:
        with suppress(BlockingIOError):
            more = os.read(self.source, size)
            (self.head if len(self.head) < self.keep else self.tail).extend(more)
            self.note_cost(more)
        self.is_cut |= len(self.tail) > self.keep
        del self.tail[: -self.keep]

    def note_cost(self, more: bytes) -> None:
        costs = COST_LINE.findall(recent := self.recent + more)
        self.recent = recent[-LONGEST_COST_LINE:]
        if costs and (self.last_cost is None or self.last_cost[0] != int(costs[-1])):
            self.last_cost = int(costs[-1]), time.perf_counter() - self.start

    def text(self) -> bytes:
        if not self.is_cut:
            return bytes(self.head + self.tail)
        # Half a line could pass for something else.
        return bytes(self.head[: self.head.rfind(b"\n") + 1] + self.tail.partition(b"\n")[2])


def watch_signals() -> int:
    """A pipe that receives the number of each signal, so that one `select` waits for everything."""
    alarm, trigger = os.pipe()
    os.set_blocking(trigger, False)
    signal.set_wakeup_fd(trigger, warn_on_full_buffer=False)
    # A batch system signals every process of a job, and the solver must still be ended in order.
    for name in ("CHLD", "INT", "TERM", "HUP", "XCPU", "USR1", "USR2", "ALRM"):
        signal.signal(signal.Signals[f"SIG{name}"], lambda *_: None)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    return alarm


def spawn(argv: list[bytes], environment: dict[bytes, bytes], output: int, errors: int) -> int:
    # On Linux, the group is killed when this process's end of the pipe closes, even by kill -9.
    tripwire, _ = os.pipe()
    os.set_inheritable(tripwire, IS_LINUX)
    child = os.posix_spawnp(
        argv[0],
        argv,
        environment,
        file_actions=[
            (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
            (os.POSIX_SPAWN_DUP2, output, 1),
            (os.POSIX_SPAWN_DUP2, errors, 2),
        ],
        setsid=True,
        setsigdef=[signal.SIGPIPE, signal.SIGXFSZ],
    )
    if IS_LINUX:
        with suppress(OSError):
            fcntl.fcntl(tripwire, fcntl.F_SETOWN, -child)
            fcntl.fcntl(tripwire, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(tripwire, fcntl.F_SETFL, os.O_ASYNC)
    return child


def wait(child: int, deadline: float, captures: list[Capture], alarm: int) -> int | None:
    """The child's exit code, or None at the deadline or when the caller asks."""
    # This process inherits only the standard streams, so all are low enough for `select`.
    sources = [LIFELINE, alarm, *(capture.source for capture in captures)]
    while (left := deadline - time.perf_counter()) > 0:
        # The kernel lets a wait run over by a thousandth of its length.
        ready = select.select(sources, [], [], min(left, 1))[0]
        if LIFELINE in ready and os.read(LIFELINE, 1):
            return None
        if LIFELINE in ready or (alarm in ready and set(os.read(alarm, 64)) != {signal.SIGCHLD}):
            sys.exit("it was told to stop")
        ended, status = os.waitpid(child, os.WNOHANG)
        if ended:
            return os.waitstatus_to_exitcode(status)
        for capture in captures:
            if capture.source in ready:
                capture.read(1 << 16)
    return None


def kill_descendants(child: int) -> None:
    """The group first. Those that left it become this process's children as their parents die."""
    with suppress(OSError):
        os.killpg(child, signal.SIGKILL)
    # Ends when no child is left, or at one that may not be killed.
    with suppress(OSError):
        while True:
            os.waitpid(-1, os.WNOHANG)
            if not (orphans := children()):
                return
            for orphan in orphans:
                os.kill(orphan, signal.SIGKILL)
                os.waitpid(orphan, 0)


def children() -> list[int]:
    found = []
    for name in filter(str.isdecimal, os.listdir("/proc")):
        with suppress(OSError, IndexError), open(f"/proc/{name}/stat", "rb") as stat:
            if int(stat.read().rpartition(b")")[2].split()[1]) == os.getpid():
                found.append(int(name))
    return found


def receive(size: int) -> bytes:
    """No more than `size` bytes, since a buffer could swallow the byte that follows a request."""
    message = b""
    while len(message) < size and (more := os.read(LIFELINE, size - len(message))):
        message += more
    return message


def serve() -> tuple[bytes, bytes, int | None, float, tuple[int, float] | None] | str:
    """The fields of an `Execution`, or why the command could not start."""
    alarm = watch_signals()
    if IS_LINUX:
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    argv, environment, seconds, keep, grace = marshal.loads(receive(int.from_bytes(receive(8))))
    output, errors = captures = [Capture(keep), Capture(keep)]
    start = time.perf_counter()
    try:
        child = spawn(argv, environment, output.sink, errors.sink)
    except OSError as error:
        return str(error.strerror)
    try:
        code = wait(child, start + seconds, captures, alarm)
        elapsed = time.perf_counter() - start
        if code is None and grace:
            with suppress(OSError):
                os.killpg(child, signal.SIGTERM)
            wait(child, time.perf_counter() + grace, captures, alarm)
    finally:
        kill_descendants(child)
    for capture in captures:
        capture.read(LARGEST_PIPE)
    return output.text(), errors.text(), code, elapsed, output.last_cost


if __name__ == "__main__":
    try:
        with open(LIFELINE, "wb", closefd=False) as reply:
            marshal.dump(serve(), reply)
    finally:
        shutil.rmtree(sys.argv[1], ignore_errors=True)
