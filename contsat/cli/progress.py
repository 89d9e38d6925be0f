"""What standard error shows while the user waits."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Self

from contsat.cli.output import remark

if TYPE_CHECKING:
    from rich.live import Live


# Most runs are over sooner, and never import rich.
_QUIET_SECONDS = 0.5
_SECONDS_BEFORE_A_HINT = 3


def announcing_compilation() -> AbstractContextManager[None]:
    from contsat.runtime.jit import on_first_compilation

    notice = "compiling code that is not in the cache; 'contsat warmup' compiles all of it"
    return on_first_compilation(lambda: remark(notice))


class ProgressLine:
    """On a terminal, shows the time, and what a subclass adds, for as long as the block lasts."""

    def __init__(self, label: str, hint: str | None = None) -> None:
        self._label, self._hint = label, hint
        self._over = threading.Event()
        self._live: Live | None = None
        self._painting = threading.Lock()
        self._painter = threading.Thread(target=self._paint, daemon=True)

    def __enter__(self) -> Self:
        if sys.stderr is not None and sys.stderr.isatty():
            self._painter.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.erase()

    def erase(self) -> None:
        self._over.set()
        if self._painter.is_alive():
            self._painter.join()

    @contextmanager
    def lifted(self) -> Iterator[None]:
        """Clear the line for output that may go to the same terminal. It comes back below that."""
        with self._painting:
            if self._live:
                self._live.update("", refresh=True)
            yield

    def _paint(self) -> None:
        start = time.monotonic()
        if self._over.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        console = Console(file=sys.stderr)
        with Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False
        ) as live:
            # A process that is killed could not bring the cursor back.
            console.show_cursor()
            while not self._over.wait(0.1):
                waited = time.monotonic() - start
                hints = [self._hint] if self._hint and waited > _SECONDS_BEFORE_A_HINT else []
                with self._painting:
                    self._live = live
                    live.update(Text("\n".join([self._describe(waited), *hints])), refresh=True)
            with self._painting:
                self._live = None

    def _describe(self, seconds_waited: float) -> str:
        return f"{self._label}: {seconds_waited:.1f} s"
