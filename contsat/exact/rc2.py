"""RC2, python-sat's exact MaxSAT solver, reporting from a child process as it goes.

Ignatiev, Morgado and Marques-Silva (2019), "RC2: an Efficient MaxSAT Solver".
"""

import struct
import time
from collections.abc import Callable, Iterator
from io import BufferedReader
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contsat.exact.cdcl import Listener, hard_arrays
from contsat.formulas.constraints import Exact
from contsat.formulas.normal_form import NormalForm
from contsat.formulas.partial import Partial, corner
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.arrays import Costs, Doubles, Ints
from contsat.runtime.solver_process import SolverProcess

_CHILD = Path(__file__).with_name("rc2_child.py")
# As in the child: a letter and a number.
_MESSAGE = struct.Struct("=cQ")
_SECONDS_BETWEEN_BOUNDS = 0.02
_LARGEST_READ = 1 << 20


class Rc2(SolverProcess):
    """Starts at once, works in the background and is killed on leaving the block.

    `listener` is called on another thread, and never after the block. So is `on_end`, once `wait`
    would return at once. The search is the same on every run; which solutions it reports is not.
    The first solution is sought from `start`.
    """

    def __init__(
        self,
        formula: NormalForm,
        listener: Listener,
        on_end: Callable[[], None] = lambda: None,
        start: Partial | None = None,
    ) -> None:
        self._formula, self._listener, self._start = formula, listener, start
        # The child numbers only the variables in use, since it pays for every one up to the last.
        self._is_used = np.zeros(formula.hard.variables + 1, np.bool_)
        super().__init__("rc2", _CHILD, [], on_end)

    def wait(self, seconds: float) -> bool:
        """Whether RC2 ends within `seconds`. Raises what the listener raised."""
        return self._has_ended(seconds)

    def _arrays(self) -> Iterator[NDArray[Any]]:
        hard, soft, weights, native = self._formula
        self._is_used[abs(hard.literals)] = self._is_used[abs(soft.literals)] = True
        for lists in (native.rows.terms, native.xors) if native else ():
            self._is_used[1:][lists.literals >> 1] = True
        numbers = self._is_used.cumsum(dtype=np.int32)
        phases = _phases(self._formula.weighted())
        if start := self._start:
            phases[1:][start.known] = corner(start.values[start.known])
        yield np.sign(phases[self._is_used]).astype(np.int8)

        def renumbered(literals: Ints) -> Ints:
            return np.where(literals > 0, numbers[abs(literals)], -numbers[abs(literals)])

        yield from hard_arrays(hard, native, renumbered)
        yield from (soft.offsets, renumbered(soft.literals), _in_words(weights))

    def _listen(self, answer: BufferedReader) -> None:
        unread = bytearray()
        while more := answer.read1(_LARGEST_READ):
            unread += more
            if bound := self._deliver(unread):
                self._listener.prove(bound)
                # Bounds may come by the thousand, and the child cannot hold one back: it may never
                # return from its next call. So they queue in the pipe, and the highest is taken.
                if not (unread or self._is_complete):
                    time.sleep(_SECONDS_BETWEEN_BOUNDS)

    def _deliver(self, unread: bytearray) -> int:
        """Take the whole messages off `unread`. Returns the highest bound among them, or 0."""
        bound = 0
        while len(unread) >= _MESSAGE.size:
            letter, number = _MESSAGE.unpack_from(unread)
            end = _MESSAGE.size + (number if letter in b"vl" else 0)
            if len(unread) < end:
                break
            self._is_complete |= letter in b"ou"
            if letter == b"v":
                values = np.zeros_like(self._is_used)
                values[self._is_used] = np.frombuffer(unread[_MESSAGE.size : end], np.bool_)
                self._listener.submit(values[1:], "rc2")
            elif letter == b"u":
                self._listener.refute("rc2")
            elif letter == b"l":
                bound = int.from_bytes(unread[_MESSAGE.size : end])
            else:
                bound = max(bound, number)
            del unread[:end]
        return bound


def _in_words(weights: Exact) -> Costs:
    if weights.dtype != object:
        return weights
    width = 8 * (int(weights.max()).bit_length() // 64 + 1)
    return np.frombuffer(b"".join(each.to_bytes(width, "little") for each in weights), np.uint64)


def _phases(formula: WeightedFormula) -> Doubles:
    """How much the soft clauses want each variable true, from index 1. Short ones count most."""
    literals, lengths = formula.soft.literals, np.diff(formula.soft.offsets)
    shares = (formula.weights / lengths.clip(min=1)).repeat(lengths)
    votes = np.bincount(abs(literals), np.copysign(shares, literals), formula.variables + 1)
    return votes.astype(np.float64)
