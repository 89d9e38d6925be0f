"""Incremental CaDiCaL, which finds one model after another by forbidding those that are known."""

import queue
import threading
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto
from io import BufferedReader
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contsat.exact.cdcl import CHILD, child_arguments, hard_arrays
from contsat.formulas.normal_form import NormalForm
from contsat.runtime.arrays import Bools, Ints
from contsat.runtime.budget import Budget
from contsat.runtime.solver_process import SolverProcess

_MOST_MODELS, _MOST_VALUES = 256, 2**22


class _End(Enum):
    OF_TURN = auto()
    OF_CHILD = auto()


class BlockingCdcl(SolverProcess):
    """Works only when it is given a turn. Its models differ on the variables `chosen`, from 1."""

    def __init__(self, form: NormalForm, chosen: Ints, seed: int) -> None:
        self._formula, self._native, self._chosen = form.hard, form.native, chosen
        self._turns: queue.SimpleQueue[list[NDArray[Any]] | None] = queue.SimpleQueue()
        self._models: queue.SimpleQueue[bytes | _End] = queue.SimpleQueue()
        self.has_proved = False
        """That there is no model but those that it gave or was told of."""
        arguments = [*child_arguments("cadical", seed), "enumerate"]
        super().__init__("cadical", CHILD, arguments, lambda: self._models.put(_End.OF_CHILD))

    def __exit__(self, *_: object) -> None:
        self._turns.put(None)
        super().__exit__()

    def turn(self, known: bytes, conflicts: int, budget: Budget) -> Iterator[Bools]:
        """Batches of models, not yet checked, that take about so many conflicts to find.

        `known` has the chosen variables of further models to forbid, each packed into whole bytes.
        """
        self._turns.put([np.array([conflicts], np.int64), np.frombuffer(known, np.uint8)])
        end = None
        while end is None and budget.seconds_left > 0:
            rows, end = self._arrivals(budget.seconds_left)
            if rows:
                values = np.frombuffer(b"".join(rows), np.bool_)
                yield values.reshape(len(rows), self._formula.variables)
        if end is _End.OF_CHILD:
            self.has_proved = self._has_ended(0) and self._child.returncode == 20
            if not self.has_proved:
                raise self._failure()

    def _arrivals(self, seconds: float) -> tuple[list[bytes], _End | None]:
        """The models that have come, waiting for the first, and the end that follows them."""
        rows: list[bytes] = []
        with suppress(queue.Empty):
            while len(rows) < _MOST_MODELS and len(rows) * self._formula.variables < _MOST_VALUES:
                row = self._models.get(not rows, min(seconds, threading.TIMEOUT_MAX))
                if isinstance(row, _End):
                    return rows, row
                rows.append(row)
        return rows, None

    def _arrays(self) -> Iterator[NDArray[Any]]:
        yield np.array([self._formula.variables], np.int64)
        yield from hard_arrays(self._formula, self._native)
        yield self._chosen

    def _listen(self, answer: BufferedReader) -> None:
        size = self._formula.variables
        while arrays := self._turns.get():
            self._send(arrays)
            while (letter := answer.read(1)) == b"v" and len(row := answer.read(size)) == size:
                self._models.put(row)
            if letter != b"e":
                return
            self._models.put(_End.OF_TURN)
