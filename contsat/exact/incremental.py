"""One of python-sat's solvers in this process, which keeps what it has learnt between questions."""

import functools
from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec

import numpy as np

from contsat.formulas.encoding import Clause, Encoder, Row, normal_row, xor_of_variables
from contsat.runtime.arrays import Bools
from contsat.runtime.pysat_signals import cryptominisat_uninterrupted, pysat_uninterrupted

CADICAL, MINICARD, CRYPTOMINISAT = "cadical195", "minicard", "cryptominisat"
_FOR_EVER = 1e9


@functools.cache
def has_cryptominisat() -> bool:
    return find_spec("pycryptosat") is not None


def engine_for(has_rows: bool, has_xors: bool) -> str:
    """MiniCard counts, and CryptoMiniSat eliminates, with no encoding."""
    return CRYPTOMINISAT if has_xors and has_cryptominisat() else MINICARD if has_rows else CADICAL


class IncrementalCdcl:
    """What the engine does not take is encoded. The caller never sees the helper variables.

    Its variables keep their numbers up to the first helper. Later ones get the next that is free.
    """

    def __init__(self, engine: str) -> None:
        from pysat.solvers import Solver

        self.engine, self._solver = engine, Solver(name=engine)
        self._encoder, self._moved = Encoder(0), dict[int, int]()
        self._kept: int | None = None

    def close(self) -> None:
        self._solver.delete()

    def add_clauses(self, clauses: Iterable[Sequence[int]], variables: int) -> bool:
        """`variables` is at least the highest of them. False if a contradiction is plain."""
        if self._kept is None:
            self._encoder.top = max(self._encoder.top, variables)
        return self._add(clauses if self._kept is None else map(self._inner, clauses))

    def add_row(self, row: Row) -> bool:
        row = normal_row(row._replace(literals=self._inner(row.literals)))
        spare = len(row.literals) - row.degree
        if self.engine == MINICARD and max(row.coefficients, default=0) == 1 and spare >= 0:
            false = [-each for each in row.literals]
            return self._solver.add_atmost(false, spare, no_return=False) is not False
        return self._add(self._encoded(lambda: self._encoder.row(row)))

    def add_xor(self, literals: Sequence[int]) -> bool:
        inner = self._inner(literals)
        if self.engine != CRYPTOMINISAT:
            return self._add(self._encoded(lambda: self._encoder.xor(inner)))
        self._solver.add_xor_clause(*xor_of_variables(inner))
        return True

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """None if so many conflicts do not decide."""
        inner, is_cryptominisat = self._inner(assumptions), self.engine == CRYPTOMINISAT
        if is_cryptominisat and inner:  # It refuses a variable that it has not met.
            self._solver.add_clause([top := max(map(abs, inner)), -top])
        if is_cryptominisat:  # python-sat passes it None where no time is given.
            self._solver.solver.time_budget(_FOR_EVER)
        self._solver.conf_budget(conflicts)
        with cryptominisat_uninterrupted() if is_cryptominisat else pysat_uninterrupted():
            status: bool | None = self._solver.solve_limited(inner)
        return status

    def values(self, variables: int) -> Bools:
        """Of the last model, not yet checked. What the engine has not met is false."""
        model = self._solver.get_model() or []
        inner = np.zeros(max(len(model), self._encoder.top, variables), np.bool_)
        inner[: len(model)] = np.fromiter(model, np.int32, len(model)) > 0
        values = inner[:variables].copy()
        if self._kept is not None:
            values[self._kept :] = False
            outer, moved = np.array([*self._moved.items()], int).reshape(-1, 2).T - 1
            values[outer[outer < variables]] = inner[moved[outer < variables]]
        return values

    def core(self, assumptions: Sequence[int]) -> list[int]:
        """Those of the last assumptions that the refutation needed."""
        needed = set(self._solver.get_core() or ())
        pairs = zip(assumptions, self._inner(assumptions), strict=True)
        return list(dict.fromkeys(outer for outer, inner in pairs if inner in needed))

    def propagate(self, assumptions: Sequence[int], phase_saving: int) -> tuple[bool, list[int]]:
        if self.engine == CRYPTOMINISAT:
            raise NotImplementedError("contsat.Solver does not support propagate beside XORs")
        inner = self._inner(assumptions)
        with pysat_uninterrupted():
            holds, implied = self._solver.propagate(inner, phase_saving)
        if self._kept is not None:
            outer = {s * moved: s * own for own, moved in self._moved.items() for s in (1, -1)}
            implied = [outer.get(n, n) for n in implied if abs(n) <= self._kept or n in outer]
        return holds, implied

    def set_phases(self, literals: Sequence[int]) -> None:
        if self.engine != CRYPTOMINISAT:
            self._solver.set_phases(self._inner(literals))

    def statistics(self) -> dict[str, int]:
        """CryptoMiniSat keeps none."""
        return {} if self.engine == CRYPTOMINISAT else dict(self._solver.accum_stats())

    def _add(self, clauses: Iterable[Sequence[int]]) -> bool:
        add = self._solver.solver.add_clause
        return False not in {add(clause, False) for clause in clauses}

    def _encoded(self, encode: Callable[[], list[Clause]]) -> list[Clause]:
        before, clauses = self._encoder.top, encode()
        if self._kept is None and self._encoder.top > before:
            self._kept = before
        return clauses

    def _inner(self, literals: Sequence[int]) -> list[int]:
        encoder, kept, moved = self._encoder, self._kept, self._moved
        if kept is None:
            encoder.top = max(encoder.top, max(map(abs, literals), default=0))
            return list(literals)
        for variable in map(abs, literals):
            if variable > kept and variable not in moved:
                moved[variable] = encoder.top = encoder.top + 1
        return [
            moved.get(each, each) if each > 0 else -moved.get(-each, -each) for each in literals
        ]
