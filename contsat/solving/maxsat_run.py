"""One run of a MaxSAT algorithm: what it is given, and the best solution so far."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from contsat.core.result import Improvement, MaxSatStatus
from contsat.formulas.check import signed_literals
from contsat.formulas.weighted import WeightedFormula, checked_cost
from contsat.runtime.arrays import Bools
from contsat.runtime.budget import Budget


class Solution(NamedTuple):
    values: Bools
    cost: int
    found_by: str | None


@dataclass
class MaxSatRun:
    """Algorithms leave their findings here, where a time-out or Ctrl-C cannot lose them."""

    formula: WeightedFormula
    budget: Budget
    seed: int = 0
    threads: int = 1
    watcher: Callable[[Improvement], None] | None = None
    simplifying: bool = True

    best: Solution | None = None
    history: list[Improvement] = field(default_factory=list)
    bound: int = 0
    """No solution costs less. Raised only by a proof."""
    refuted: bool = False
    """Set only on a proof that the hard clauses have no model."""
    refuted_by: str | None = None
    generations: int = 0
    """How often an optimizer has proposed points."""

    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def is_optimal(self) -> bool:
        return self.best is not None and self.best.cost <= self.bound

    @property
    def status(self) -> MaxSatStatus:
        if self.best is None:
            return "UNSAT" if self.refuted else "UNKNOWN"
        return "OPTIMUM" if self.is_optimal else "SAT"

    def offer(
        self, values: Bools, found_by: str | None = None, seconds: float | None = None
    ) -> int | None:
        """Keep `values`, found at `seconds` or now, if they are the best yet. Safe from any thread.

        Returns their cost by the clauses as read, or None if they violate a hard one.
        """
        cost = checked_cost(self.formula, signed_literals(values))
        with self._lock:
            if cost is not None and (self.best is None or cost < self.best.cost):
                now = self.budget.elapsed if seconds is None else seconds
                # In this order, so that the best is in the history wherever Ctrl-C falls.
                self.history.append(Improvement(self.budget.evaluations, now, cost))
                self.best = Solution(values.copy(), cost, found_by)
                self._tell_watcher()
        if self.is_optimal:
            self.budget.stop()
        return cost

    def prove(self, bound: int) -> None:
        """Record a proof that no solution costs less than `bound`."""
        with self._lock:
            self.bound = max(self.bound, bound)
        if self.is_optimal:
            self.budget.stop()

    def refute(self, refuted_by: str | None = None) -> None:
        """Record a proof that the hard clauses have no model."""
        self.refuted_by, self.refuted = refuted_by, True
        self.budget.stop()

    def _tell_watcher(self) -> None:
        try:
            if self.watcher:
                self.watcher(self.history[-1])
        except BaseException:
            # On another thread, the error is heard only once the search returns.
            self.budget.stop()
            raise
