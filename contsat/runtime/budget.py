"""What a run may spend, and what it has spent."""

import math
import sys
import time
from collections.abc import Callable


class OutOfTimeError(Exception):
    """The budget ran out in the middle of a job."""


class Budget:
    """A time limit and an evaluation limit, either of which may be absent. Time starts now."""

    def __init__(
        self,
        seconds: float | None = None,
        max_evaluations: int | None = None,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.max_evaluations = max_evaluations
        self.evaluations = 0
        self._clock = clock
        self._start = clock()
        self._stopped = False
        self.on_stop: list[Callable[[], None]] = []

    @property
    def elapsed(self) -> float:
        return self._clock() - self._start

    @property
    def seconds_left(self) -> float:
        return 0.0 if self._stopped else max(0.0, self.seconds - self.elapsed)

    @property
    def evaluations_left(self) -> int:
        if self.max_evaluations is None:
            return sys.maxsize
        return self.max_evaluations - self.evaluations

    @property
    def exhausted(self) -> bool:
        return not self.allows(1)

    def allows(self, evaluations: int) -> bool:
        """Whether there is time left, and room for so many evaluations."""
        return self.evaluations_left >= evaluations and self.seconds_left > 0

    def stop(self) -> None:
        """End the run early. Safe from any thread."""
        self._stopped = True
        for callback in tuple(self.on_stop):
            callback()
