"""RC2, as `launcher.py` runs it. It imports neither NumPy nor numba.

It receives a phase for each variable, the hard constraints, the soft clauses and the weights, of
one or more words each. It answers with messages of a letter and a number:

    v  so many bytes follow, a solution's values      o  the optimum; the last message
    b  a lower bound                                  u  no solution; the only message
    l  so many bytes follow, a bound past 64 bits

RC2's `cost` rises only by the weight of a core that the SAT solver has proved. A stratum leaves
soft clauses out, which can only lower the optimum, and hardening drops only solutions that cost
more than one already seen. So `cost` is a lower bound on the whole formula at every moment.
"""

import os
import struct
from collections.abc import Callable
from contextlib import suppress
from time import perf_counter
from typing import Any, BinaryIO, NoReturn

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF
from pysat.solvers import Solver

from contsat.exact.received import ClauseLists, HardConstraints

MESSAGE = struct.Struct("=cQ")
# Glucose seeks the first solution up to a restart after so many. Kissat takes no phases.
CONFLICTS_BEFORE_KISSAT = 2_000
# Solutions met in passing are looked at for a tenth of the time at most.
PAUSE_FACTOR = 9
# Setting RC2 up takes a second for so many, far longer than for as many hard ones.
MANY_SOFT_CLAUSES = 100_000


class Exchange:
    """The formula as it was received, and the pipe for the answers."""

    def __init__(self, receive: Callable[[str], Any], answer: BinaryIO) -> None:
        self.answer = answer
        self.phases = receive("b")
        hard, soft = HardConstraints(receive, len(self.phases)), ClauseLists(receive)
        weights, encoded = receive("Q"), list(hard.encoded())
        self.hard: Any = [*hard.clauses, *encoded] if encoded else hard.clauses
        self.top = hard.encoder.top
        if len(weights) > len(soft):
            width = len(weights) // len(soft)
            starts = range(0, len(weights), width)
            weights = [
                int.from_bytes(weights[at : at + width].tobytes(), "little") for at in starts
            ]
        if len(soft) >= max(MANY_SOFT_CLAUSES, len(self.hard) // 4):
            self.tell_early_solution()
        weighted = list(zip(soft, weights, strict=True))
        # RC2 cannot take an empty soft clause.
        self.unavoidable: int = sum(weight for clause, weight in weighted if not clause)
        self.soft = [(clause, weight) for clause, weight in weighted if clause and weight]
        self.best: int | None = None

    def wcnf(self) -> WCNF:
        formula = WCNF()
        formula.nv, formula.hard = self.top, self.hard
        formula.soft = [clause.copy() for clause, _ in self.soft]  # RC2 adds to them.
        formula.wght = [weight for _, weight in self.soft]
        return formula

    def optimum(self, bound: int) -> tuple[bytes, int]:
        """Whether the bounds are sound or not, only a solution that meets one is an optimum."""
        if self.best != bound:
            raise RuntimeError(f"its bound is {bound} and its solution costs {self.best}")
        return b"o", self.unavoidable + bound

    def preferred(self) -> list[int]:
        return [sign * variable for variable, sign in enumerate(self.phases, 1) if sign]

    def tell_early_solution(self) -> None:
        """Of the hard clauses alone, if that is easy. RC2 learns nothing from it."""
        with Solver(name="g3", bootstrap_with=self.hard) as solver:
            solver.set_phases(self.preferred())
            solver.conf_budget(CONFLICTS_BEFORE_KISSAT)
            if solver.solve_limited():
                self.tell_values(solver.get_model())

    def tell_solution(self, model: list[int]) -> None:
        """The model stops at the highest variable that the solver has seen. The rest are false."""
        variables = len(self.phases)
        model = model[:variables] + list(range(-len(model) - 1, -variables - 1, -1))
        is_violated = set(model).isdisjoint
        cost = sum(weight for clause, weight in self.soft if is_violated(clause))
        if self.best is None or cost < self.best:
            self.best = cost
            self.tell_values(model)

    def tell_values(self, model: list[int]) -> None:
        variables = len(self.phases)
        values = bytes([literal > 0 for literal in model[:variables]])
        self.tell(b"v", variables, values.ljust(variables, b"\0"))

    def tell(self, letter: bytes, number: int, values: bytes = b"") -> None:
        if number >> 64:
            digits, number = number.to_bytes(number.bit_length() // 8 + 1), 0
            self.tell(b"l", len(digits), digits)
        self.answer.write(MESSAGE.pack(letter, number) + values)
        self.answer.flush()


class ReportingRC2(RC2Stratified):  # type: ignore[misc]
    """RC2 with its options of the MaxSAT Evaluation, telling what it finds on the way."""

    def __init__(self, exchange: Exchange) -> None:
        self.exchange, self.told_cost, self.next_look = exchange, -1, 0.0
        super().__init__(exchange.wcnf(), solver="g3", adapt=True, exhaust=True, minz=True)

    def run(self) -> tuple[bytes, int]:
        """The last message."""
        if (model := self.first_model()) is None:
            return b"u", 0
        self.exchange.tell_solution(model)
        if self.exchange.best:
            self.compute()
        return self.exchange.optimum(self.cost)

    def first_model(self) -> list[int] | None:
        self.oracle.set_phases([*self.s2cl, *self.exchange.preferred()])
        self.oracle.conf_budget(CONFLICTS_BEFORE_KISSAT)
        solver, satisfiable = self.oracle, self.oracle.solve_limited()
        self.oracle.conf_budget(-1)
        if satisfiable is None:
            solver = Solver(name="kissat404", bootstrap_with=self.exchange.hard)
            if satisfiable := solver.solve():
                self.oracle.set_phases(solver.get_model())
        return solver.get_model() if satisfiable else None

    def compute_(self) -> bool:
        """One stratum."""
        if is_solved := bool(super().compute_()):
            self.exchange.tell_solution(self.oracle.get_model())
        return is_solved

    def _call_oracle(self, *arguments: Any, **options: Any) -> Any:
        if self.cost > self.told_cost:
            self.told_cost = self.cost
            self.exchange.tell(b"b", self.exchange.unavoidable + self.cost)
        satisfiable = super()._call_oracle(*arguments, **options)
        if satisfiable and (start := perf_counter()) >= self.next_look:
            self.exchange.tell_solution(self.oracle.get_model())
            self.next_look = (end := perf_counter()) + PAUSE_FACTOR * (end - start)
        return satisfiable

    def next_level(self) -> None:
        """RC2's own rule for where a stratum ends, in time linear in the weights, not quadratic."""
        level: int = self.levl  # type: ignore[has-type]
        lighter = self.blop[level + 1 :]
        count = sum(len(self.wstr[weight]) for weight in lighter)
        total = sum(weight * len(self.wstr[weight]) for weight in lighter)
        for left, weight in zip(range(len(lighter), 0, -1), lighter, strict=True):
            if self.blop[level] > total or count / left > self.sdiv:
                break
            count, total = count - len(self.wstr[weight]), total - weight * len(self.wstr[weight])
            level += 1
        self.levl = level if level < len(self.blop) else None


def solve(exchange: Exchange) -> tuple[bytes, int]:
    """The last message. The subclass uses insides of RC2 that a later python-sat may change."""
    with suppress(AttributeError, TypeError):
        return ReportingRC2(exchange).run()
    with RC2(exchange.wcnf()) as rc2:
        if (model := rc2.compute()) is None:
            return b"u", 0
        true = set(model)
        exchange.tell_solution([v if v in true else -v for v in range(1, len(exchange.phases) + 1)])
        return exchange.optimum(rc2.cost)


def main(receive: Callable[[str], Any], answer: BinaryIO) -> NoReturn:
    exchange = Exchange(receive, answer)
    exchange.tell(*solve(exchange))
    os._exit(0)
