"""Refusing what only a POSIX system can do."""

import os
import signal

from contsat.errors import ContsatError

STOP_SIGNALS = tuple(
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU", "SIGUSR1", "SIGUSR2", "SIGALRM")
    if hasattr(signal, name)
)
"""What users, terminals and batch systems send to end a job."""


def is_posix() -> bool:
    return os.name == "posix" and hasattr(signal, "pthread_sigmask")


def require_posix(activity: str) -> None:
    if not is_posix():
        raise ContsatError(f"{activity} needs Linux, macOS or another POSIX system")
