"""One run of a SAT algorithm: what it is given, and what it has found so far."""

import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from contsat.core.result import Progress
from contsat.formulas.clauses import Clauses
from contsat.formulas.formula import Formula
from contsat.formulas.partial import Partial
from contsat.runtime.arrays import Bools
from contsat.runtime.budget import Budget

_SECONDS_BETWEEN_REPORTS = 0.1


@dataclass
class Run:
    """Algorithms leave their findings here, where a time-out or Ctrl-C cannot lose them."""

    formula: Formula
    budget: Budget
    seed: int = 0
    threads: int = 1
    watcher: Callable[[Progress], None] | None = None
    simplifying: bool = False
    assumed: Partial | None = None
    """The assumptions, which are also the last clauses of `formula`."""
    given_start: Partial | None = None
    """Where to begin, in the variables of `formula`."""

    clauses: Clauses = field(init=False)
    """What the search works on, set before it starts."""
    restore: Callable[[Bools], Bools] | None = None
    """Maps values for `clauses` to values for `formula`, if their variables differ."""
    reduce: Callable[[Bools], Bools] | None = None
    """Maps them the other way."""
    best: Bools | None = None
    unsatisfied: int = sys.maxsize
    history: list[Progress] = field(default_factory=list)
    lowest_cost: float = math.inf
    """Of UniSAT, where an optimizer runs alone."""
    generations: int = 0
    """How often an optimizer has proposed points."""
    refuted: bool = False
    """Set only on a proof that no model exists."""
    label: str | None = None
    """What ran, where the formula's shape chose that."""
    answered_by: str | None = None
    """The part that settled the formula, where that is not the algorithm as a whole."""

    _next_report: float = _SECONDS_BETWEEN_REPORTS

    @cached_property
    def start(self) -> Partial | None:
        """Where to begin, in the variables of `clauses`."""
        if self.given_start is None or self.reduce is None:
            return self.given_start
        return self.given_start.mapped(self.reduce)

    def starting(self, drawn: Bools) -> Bools:
        """A search's first assignment: the start, and its own `drawn` values for the rest."""
        return drawn if self.start is None else self.start.onto(drawn)

    def offer(self, values: Bools, unsatisfied: int, evaluations: int | None = None) -> None:
        """Keep `values`, found after `evaluations` or now, if they are the best yet."""
        if unsatisfied < self.unsatisfied:
            spent = self.budget.evaluations if evaluations is None else evaluations
            self.best, self.unsatisfied = values.copy(), unsatisfied
            self.history.append(Progress(spent, self.budget.elapsed, unsatisfied))
        if unsatisfied == 0:
            self.budget.stop()
        self.report()

    def best_values(self) -> Bools:
        """The best assignment in the formula's own variables; false where nothing is known."""
        variables = self.formula.variables if self.restore is None else self.clauses.variables
        values = np.zeros(variables, np.bool_) if self.best is None else self.best
        values = values if self.restore is None else self.restore(values)
        return values if self.assumed is None else self.assumed.onto(values)

    def trace(self, evaluations: Iterable[int], counts: list[int]) -> None:
        """Add to the history the violated clauses of points that led up to the next offer."""
        fewest, now = self.unsatisfied, self.budget.elapsed
        for spent, unsatisfied in zip(evaluations, counts, strict=False):
            if unsatisfied < fewest:
                fewest = unsatisfied
                self.history.append(Progress(spent, now, unsatisfied))

    def report(self) -> None:
        """Tell the watcher how the search stands, unless it has just been told."""
        if self.watcher and self.history and (now := self.budget.elapsed) >= self._next_report:
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            self.watcher(Progress(self.budget.evaluations, now, self.unsatisfied))
