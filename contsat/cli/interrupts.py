"""Ending promptly and cleanly on Ctrl-C, SIGTERM and the signals of batch systems.

An exception is not enough: an import may swallow it, native code delays it, and inside the compiler
it can crash LLVM. So it is raised only where asked for, and otherwise a thread ends the process.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import NoReturn

from contsat.runtime.posix import STOP_SIGNALS

# Long enough for a command to start and say how it wants to end.
_grace = 0.5
_answer_now: Callable[[], int] | None = None
_watching = False
_raising = False
_received = 0
_drafts: set[os.PathLike[str]] = set()
_deciding = threading.Lock()


def watch() -> None:
    """Take over the signals for the rest of the process."""
    global _watching
    _watching = True
    # Windows takes only a socket here.
    alarm, trigger = socket.socketpair()
    trigger.setblocking(False)
    signal.set_wakeup_fd(trigger.detach(), warn_on_full_buffer=False)
    for number in STOP_SIGNALS:
        # `nohup` and its kind ask for a signal to be ignored.
        if number in (signal.SIGINT, signal.SIGTERM) or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _on_signal)
    sys.unraisablehook = lambda lost: None if _received else sys.__unraisablehook__(lost)
    arguments = (alarm, threading.get_ident())
    threading.Thread(target=_end_after_signal, args=arguments, daemon=True).start()


def allow(grace: float, answer_now: Callable[[], int] | None = None) -> None:
    """From now on, end the process `grace` seconds after a signal.

    `answer_now` then runs on another thread and returns the exit code.
    """
    global _grace, _answer_now
    with _deciding:
        _grace, _answer_now = grace, answer_now


@contextmanager
def raising() -> Iterator[None]:
    """Inside the block, a signal also raises KeyboardInterrupt, once and outside the compiler."""
    global _raising
    _raising = True
    try:
        yield
    except Exception:
        # Whatever failed after a signal failed because of it.
        check()
        raise
    finally:
        _raising = False


@contextmanager
def ending_once(is_late: Callable[[], bool], answer_now: Callable[[], int]) -> Iterator[None]:
    """End the process as after a signal if the block is still running when it `is_late`."""
    over = threading.Event()

    def keep_watch() -> None:
        while not over.wait(0.05):
            with _deciding:
                if is_late() and not over.is_set():
                    _end(answer_now, 2)

    # A process that only calls a command, and is not one, must live on.
    if _watching:
        threading.Thread(target=keep_watch, daemon=True).start()
    try:
        yield
    finally:
        with _deciding:
            over.set()


@contextmanager
def removing(draft: os.PathLike[str]) -> Iterator[None]:
    """Remove a file after the block, or when a signal ends the process inside it."""
    _drafts.add(draft)
    try:
        yield
    finally:
        _remove(draft)


def check() -> None:
    """Raise KeyboardInterrupt if a signal has come, even if it was raised once and swallowed."""
    if _received:
        raise KeyboardInterrupt


def exit_code() -> int:
    """128 plus the number of the first signal, as shells report it. Ctrl-C's if none has come."""
    return 128 + (_received or signal.SIGINT)


def _remove(draft: os.PathLike[str]) -> None:
    with suppress(OSError):
        os.unlink(draft)
    _drafts.discard(draft)


def _on_signal(number: int, frame: FrameType | None) -> None:
    global _received, _raising
    _received = _received or number
    if _raising and not _is_compiling(frame):
        _raising = False
        raise KeyboardInterrupt


def _is_compiling(frame: FrameType | None) -> bool:
    """The guard in `runtime.jit` cannot serve here, nor this one there.

    That one knows only kernels, while a user's optimizer may compile code of its own, in a command
    that never loads them. This one needs a lasting handler and a thread, which a library may not
    force on a program.
    """
    while frame and not frame.f_globals.get("__name__", "").startswith(("numba.", "llvmlite.")):
        frame = frame.f_back
    return frame is not None


def _end_after_signal(alarm: socket.socket, main_thread: int) -> None:
    # A user's optimizer may have signals and handlers of its own.
    while signal.getsignal(number := alarm.recv(1)[0]) is not _on_signal:
        pass
    code, start = 128 + number, time.monotonic()
    while True:
        with _deciding:
            if time.monotonic() - start >= _grace:
                _end(_answer_now, code)
        time.sleep(0.01)
        if _raising:
            # The compiler was at work; it may have finished.
            _interrupt(main_thread)


def _end(answer_now: Callable[[], int] | None, code: int) -> NoReturn:
    try:
        for draft in list(_drafts):
            _remove(draft)
        code = answer_now() if answer_now else code
    finally:
        os._exit(code)


def _interrupt(main_thread: int) -> None:
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(main_thread, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)
