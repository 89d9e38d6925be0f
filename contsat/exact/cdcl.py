"""Kissat and CaDiCaL through python-sat, in a child process so that they can be stopped."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from contsat.core.parameters import parameter
from contsat.errors import ContsatError, unknown_choice
from contsat.formulas.check import Status, signed_literals, violated_clauses
from contsat.formulas.formula import Formula
from contsat.runtime.arrays import Bools
from contsat.runtime.solver_process import SolverProcess

CDCL = "cdcl"
"""What its answers are credited to."""
_PYSAT_NAMES = {"kissat": "kissat404", "cadical": "cadical195"}
CHILD = Path(__file__).with_name("cdcl_child.py")
# CaDiCaL's seed goes no higher.
_SEEDS = 2_000_000_000


@dataclass(frozen=True)
class CdclParameters:
    solver: str = parameter("kissat", "the python-sat solver", choices=tuple(_PYSAT_NAMES))


class Answer(NamedTuple):
    """What the solver says. `values` has an entry for every variable, and is not yet checked."""

    satisfiable: bool
    values: Bools | None


class Listener(Protocol):
    """What hears of a prover's findings, on another thread."""

    def submit(self, values: Bools, found_by: str, /) -> object:
        """A solution, not yet checked."""

    def prove(self, bound: int, /) -> None:
        """No solution costs less. The last bound of a finished search is the optimum."""

    def refute(self, refuted_by: str, /) -> None:
        """The hard clauses have no model."""


class Cdcl(SolverProcess):
    """A solver that starts at once, works in the background and is killed on leaving the block.

    `phases` are the values to try first. Only CaDiCaL uses `seed`: python-sat passes no options to
    Kissat, whose search is therefore the same under every seed. `on_end` is called on another
    thread once `wait` would return at once. If it `is_nice`, it gives way on a busy core.
    """

    def __init__(
        self,
        formula: Formula,
        solver: str = "kissat",
        *,
        seed: int | None = None,
        phases: Bools | None = None,
        listener: Listener | None = None,
        is_nice: bool = False,
        on_end: Callable[[], None] = lambda: None,
    ) -> None:
        if solver not in _PYSAT_NAMES:
            raise unknown_choice("solver", solver, _PYSAT_NAMES)
        if phases is not None and len(phases) != formula.variables:
            raise ContsatError(f"{len(phases)} phases for {formula.variables} variables")
        self._formula, self._listener = formula, listener
        self._answer: Answer | None = None
        # Both solvers try true first, so negating a variable sets its first phase. Kissat has no
        # other way, and CaDiCaL's own would force the phase for the whole search.
        self._negated = np.zeros(formula.variables, np.bool_) if phases is None else ~phases
        super().__init__(solver, CHILD, child_arguments(solver, seed or 0), on_end)
        if is_nice:
            self._lower_priority()

    def wait(self, seconds: float) -> Answer | None:
        """The answer, or None if there is none within `seconds`. Any thread may call it."""
        if not self._has_ended(seconds):
            return None
        if failure := self.failure:
            raise failure
        return self._answer

    def _arrays(self) -> Iterator[NDArray[Any]]:
        literals = self._formula.literals
        if self._negated.any():
            literals = np.where(self._negated[abs(literals) - 1], -literals, literals)
        yield from (np.array([self._formula.variables], np.int64), self._formula.offsets, literals)

    def _listen(self, answer: BufferedReader) -> None:
        output, code = answer.read(), self._child.wait()
        if code == 20:
            self._answer, self._is_complete = Answer(False, None), True
            if self._listener:
                self._listener.refute(CDCL)
        elif code == 10 and len(output) == self._formula.variables:
            values = np.frombuffer(output, np.bool_) ^ self._negated
            self._answer, self._is_complete = Answer(True, values), True
            if self._listener:
                self._listener.submit(values, CDCL)


def child_arguments(solver: str, seed: int) -> list[str]:
    return [_PYSAT_NAMES[solver], str(seed % _SEEDS)]


def decide(formula: Formula, seconds: float, solver: str = "kissat") -> Status:
    """The solver's checked verdict: UNKNOWN if it has none within `seconds`."""
    with Cdcl(formula, solver) as cdcl:
        return checked_verdict(formula, cdcl.wait(seconds))


def checked_verdict(formula: Formula, answer: Answer | None) -> Status:
    """What python-sat says, once its model is checked."""
    if answer is None:
        return "UNKNOWN"
    if answer.values is not None and len(violated_clauses(formula, signed_literals(answer.values))):
        raise RuntimeError("python-sat gave a model that does not hold")
    return "SAT" if answer.satisfiable else "UNSAT"
