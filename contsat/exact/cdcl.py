"""python-sat's CDCL solvers, in a child process so that they can be stopped."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from contsat.core.parameters import parameter
from contsat.errors import ContsatError, how_to_install, unknown_choice
from contsat.exact.incremental import has_cryptominisat
from contsat.formulas.check import Status
from contsat.formulas.formula import Formula
from contsat.formulas.instance import AnyFormula, Instance
from contsat.runtime.arrays import Bools, Ints
from contsat.runtime.solver_process import SolverProcess

if TYPE_CHECKING:
    from contsat.formulas.clauses import Native

CDCL = "cdcl"
"""What its answers are credited to."""
_PYSAT_NAMES = {"kissat": "kissat404", "cadical": "cadical195", "cryptominisat": "cryptominisat"}
CHILD = Path(__file__).with_name("cdcl_child.py")
# CaDiCaL's seed goes no higher.
_SEEDS = 2_000_000_000


@dataclass(frozen=True)
class CdclParameters:
    solver: str | None = parameter(None, "the python-sat solver", choices=tuple(_PYSAT_NAMES))

    def __post_init__(self) -> None:
        if self.solver == "cryptominisat" and not has_cryptominisat():
            raise ContsatError(f"CryptoMiniSat is missing; {how_to_install('xor')}")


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

    Unless it is named, it is Kissat, or for XORs CryptoMiniSat if that is installed.
    `phases` are the values to try first. Only CaDiCaL uses `seed`: python-sat passes no options to
    Kissat, whose search is therefore the same under every seed. `on_end` is called on another
    thread once `wait` would return at once. If it `is_nice`, it gives way on a busy core.
    """

    def __init__(
        self,
        formula: Formula,
        solver: str | None = None,
        *,
        native: Native | None = None,
        seed: int | None = None,
        phases: Bools | None = None,
        listener: Listener | None = None,
        is_nice: bool = False,
        on_end: Callable[[], None] = lambda: None,
    ) -> None:
        if solver is None:
            solver = (
                "cryptominisat" if native and native.xors.size and has_cryptominisat() else "kissat"
            )
        if solver not in _PYSAT_NAMES:
            raise unknown_choice("solver", solver, _PYSAT_NAMES)
        if phases is not None and len(phases) != formula.variables:
            raise ContsatError(f"{len(phases)} phases for {formula.variables} variables")
        self._formula, self._native, self._listener = formula, native, listener
        self._answer: Answer | None = None
        # Kissat and CaDiCaL try true first, so negating a variable sets its phase. Kissat has no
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
        yield np.array([self._formula.variables], np.int64)
        yield from hard_arrays(self._formula, self._native, self._signed)

    def _signed(self, literals: Ints) -> Ints:
        if not self._negated.any():
            return literals
        return np.where(self._negated[abs(literals) - 1], -literals, literals)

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


def hard_arrays(
    clauses: Formula, native: Native | None, renamed: Callable[[Ints], Ints] = lambda same: same
) -> Iterator[NDArray[Any]]:
    """What `received.HardConstraints` reads."""
    none = Formula.from_clauses([])
    others = (native.rows.terms.as_formula(), native.xors.as_formula()) if native else (none, none)
    for lists in (clauses, *others):
        yield from (lists.offsets, renamed(lists.literals))
    yield from native.rows[1:] if native else (none.literals, none.literals)


def decide(formula: AnyFormula, seconds: float, solver: str | None = None) -> Status:
    """The solver's checked verdict on the hard constraints: UNKNOWN if it has none in time."""
    instance = Instance.of(formula).without_soft()
    if isinstance(formula, Formula):
        clauses, native = formula, None
    else:
        from contsat.formulas.normal_form import normal_form  # It loads numba.

        clauses, _, _, native = form = normal_form(instance)
        form.require_encodable()
    with Cdcl(clauses, solver, native=native) as cdcl:
        answer = cdcl.wait(seconds)
    if answer is None:
        return "UNKNOWN"
    if answer.values is not None and instance.check(answer.values).violated:
        raise RuntimeError("python-sat gave a model that does not hold")
    return "SAT" if answer.satisfiable else "UNSAT"
