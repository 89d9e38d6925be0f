"""One run of an algorithm: what it is given, and what it has found and proved so far."""

import sys
import threading
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from contsat.core.result import CostProgress, Progress, UniSatProgress
from contsat.core.trace import Tracer
from contsat.formulas.clauses import Clauses, Reduced, Simplified, no_clauses
from contsat.formulas.constraints import ConstraintKind
from contsat.formulas.instance import Check, Instance
from contsat.formulas.normal_form import NormalForm, normal_form
from contsat.formulas.partial import Partial, corner, resized
from contsat.runtime.arrays import Bools, Doubles
from contsat.runtime.budget import Budget

Task = Literal["sat", "maxsat", "models"]
"""When a run is over: at a model, at a cost that meets the bound, or when its caller says so."""

SIMPLIFICATION, START, FALLBACK = "simplification", "start", "the fallback assignment"
"""What gets the credit for an assignment that no search found."""

_SECONDS_BETWEEN_REPORTS = 0.1
_UNPREPARED = Reduced.of(Simplified(no_clauses(0)))


class Assignment(NamedTuple):
    values: Bools
    score: Check
    found_by: str | None
    """None stands for the algorithm as a whole."""
    reduced: Reduced | None = None
    """What `values` and `score` refer to, until they are checked against the instance."""

    def restored(self) -> Bools:
        """The values as they were before simplification."""
        return self.values if self.reduced is None else self.reduced.hard.restore(self.values)


class HistoryEntry(NamedTuple):
    evaluations: int
    seconds: float
    violated: int
    cost: int = 0


@dataclass
class Run:
    """Algorithms leave their findings here, where a time-out or Ctrl-C cannot lose them.

    A search calls `offer` from the run's own thread. `submit`, `prove` and `refute` are safe from
    any thread. Each stops the budget once the task is done.
    """

    instance: Instance
    budget: Budget
    seed: int = 0
    threads: int = 1
    task: Task = "sat"
    simplifying: bool = False
    native_kinds: Collection[ConstraintKind] = ()
    """The kinds of constraint, beside clauses, that the algorithm takes as they are."""
    cdcl_may: Literal["refute", "decide"] | None = None
    """What CDCL may do once it has joined the default search. None keeps it out."""
    given_start: Partial | None = None
    """Where to begin, in the variables of the instance."""
    given_point: Doubles | None = None
    """The real point that `given_start` is the rounding of, if there is one."""
    tracer: Tracer | None = None
    on_progress: Callable[[Progress], None] | None = None
    """Called up to ten times a second."""
    on_solution: Callable[[CostProgress], None] | None = None
    """Called with each cheaper solution, on any thread but never on two at once."""

    reduced: Reduced = _UNPREPARED
    """What the search works on, set before it starts, as is the next."""
    start: Partial | None = None

    incumbent: Assignment | None = None
    """It violates the fewest hard constraints and, of those, costs least."""
    history: list[HistoryEntry] = field(default_factory=list)
    bound: int = 0
    """No solution costs less. Raised only by a proof."""
    refuted: bool = False
    """Set only on a proof that the hard constraints have no model."""
    refuted_by: str | None = None
    credit: str | None = None
    """The part of the algorithm that is searching now, unless it is the whole."""
    label: str | None = None
    """What ran, where the algorithm chose that."""
    generations: int = 0
    """How often an optimizer has proposed points."""
    unisat_history: list[UniSatProgress] = field(default_factory=list)
    """Where an optimizer runs alone."""

    _next_report: float = _SECONDS_BETWEEN_REPORTS
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def form(self) -> NormalForm:
        """The instance as the algorithm takes it, before simplification."""
        return normal_form(self.instance, self.native_kinds, self.budget)

    @property
    def clauses(self) -> Clauses:
        """The hard clauses that the search works on."""
        return self.reduced.hard.clauses

    @property
    def violated(self) -> int:
        return sys.maxsize if self.incumbent is None else self.incumbent.score.violated

    @property
    def cost(self) -> int | None:
        """None until there is a solution."""
        best = self.incumbent
        return None if best is None or best.score.violated else best.score.cost

    @property
    def unisat_cost(self) -> float:
        return self.unisat_history[-1].cost if self.unisat_history else np.inf

    @property
    def is_optimal(self) -> bool:
        return (cost := self.cost) is not None and cost <= self.bound

    @property
    def is_settled(self) -> bool:
        return self.refuted or (self.task != "models" and self.is_optimal)

    def on_part(self, hard: Simplified, seed: int, budget: Budget) -> "Run":
        """A search for a model of other clauses, which leaves this run as it is."""
        return Run(self.instance, budget, seed, self.threads, reduced=Reduced.of(hard))

    def starting(self, drawn: Bools) -> Bools:
        """A search's first assignment: the start, and its own `drawn` values for the rest."""
        return drawn if self.start is None else self.start.onto(drawn)

    def starting_point(self) -> Doubles:
        """The start, in the box. What it leaves open is at the centre."""
        assert self.start is not None
        if self.given_point is None:
            return corner(self.start.values) * self.start.known
        helpers = self.form.hard.variables - len(self.given_point)
        return self.reduced.hard.reduce_point(np.pad(self.given_point, (0, helpers)))

    def offer(
        self, values: Bools, violated: int, evaluations: int | None = None, cost: int | None = None
    ) -> None:
        """Keep values for `reduced`, found after `evaluations` or now, if they are the best yet.

        A solution to MaxSAT is checked at once, unless its `cost` in `reduced` shows that it is no
        gain. Any other check waits for the result, since improvements come by the thousand.
        """
        if violated or self.task != "maxsat":
            if violated < self.violated:
                found = Assignment(values.copy(), Check(violated), self.credit, self.reduced)
                self.keep(found, evaluations)
        elif cost is None or self.is_gain(cost):
            checked = self.submit(self.reduced.hard.restore(values), self.credit)
            if (
                cost is not None
                and self.reduced.unit == 1
                and checked > cost + self.reduced.constant
            ):
                raise RuntimeError(f"the search understated a solution's cost, which is {checked}")
        self.report()

    def is_gain(self, cost: float) -> bool:
        """Whether a solution that costs so much in `reduced` may be the best yet."""
        best, reduced = self.cost, self.reduced
        return best is None or cost < -(-best // reduced.unit) - reduced.constant

    def submit(self, values: Bools, found_by: str | None = None) -> int:
        """Check and keep a solution in the variables of the instance. Returns its cost."""
        found = self.check(values, found_by)
        if found.score.violated:
            raise false_model(found_by or "the search", found)
        self.keep(found)
        return found.score.cost

    def check(self, values: Bools, found_by: str | None = None) -> Assignment:
        """Against the instance as read. Assumptions hold, and missing values are false."""
        instance = self.instance
        values = resized(values, max(len(values), instance.variables))
        if len(instance.assumptions):
            values = Partial.of(instance.assumptions, len(values)).onto(values)
        return Assignment(values.copy(), instance.check(values), found_by)

    def keep(
        self, found: Assignment, evaluations: int | None = None, seconds: float | None = None
    ) -> None:
        """Make it the incumbent, if it is better."""
        violated, cost, _ = found.score
        with self._lock:
            if self.incumbent is None or (violated, cost) < self.incumbent.score[:2]:
                spent = self.budget.evaluations if evaluations is None else evaluations
                now = self.budget.elapsed if seconds is None else seconds
                # In this order, so that the incumbent is in the history wherever Ctrl-C falls.
                self.history.append(HistoryEntry(spent, now, violated, cost))
                self.incumbent = found
                if self.on_solution and not violated:
                    self._tell(self.on_solution, CostProgress(spent, now, cost))
        if not violated:
            self._stop_if_settled()

    def prove(self, bound: int) -> None:
        """Record a proof that no solution costs less than `bound`."""
        with self._lock:
            self.bound = max(self.bound, bound)
        self._stop_if_settled()

    def refute(self, refuted_by: str | None = None) -> None:
        """Record a proof that the hard constraints have no model."""
        self.refuted_by, self.refuted = refuted_by, True
        self.budget.stop()

    def best_values(self) -> Bools:
        """The incumbent as it was before simplification. With none, all that is open is false."""
        if self.incumbent is None:
            return self.reduced.hard.restore(np.zeros(self.clauses.variables, np.bool_))
        return self.incumbent.restored()

    def lead_up(self, evaluations: Iterable[int], counts: list[int]) -> None:
        """Add to the history the violated clauses of points that led up to the next offer."""
        with self._lock:
            fewest, now = self.violated, self.budget.elapsed
            for spent, violated in zip(evaluations, counts, strict=False):
                if violated < fewest:
                    fewest = violated
                    self.history.append(HistoryEntry(spent, now, violated))

    def note_unisat_cost(self, cost: float, evaluations: int) -> None:
        if cost < self.unisat_cost:
            self.unisat_history.append(UniSatProgress(evaluations, self.budget.elapsed, cost))

    def report(self) -> None:
        """Tell `on_progress` how the search stands, unless it has just been told."""
        if self.on_progress and self.history and (now := self.budget.elapsed) >= self._next_report:
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            self.on_progress(Progress(self.budget.evaluations, now, self.violated))

    def _stop_if_settled(self) -> None:
        if self.is_settled:
            self.budget.stop()

    def _tell(self, listener: Callable[[CostProgress], None], news: CostProgress) -> None:
        try:
            listener(news)
        except BaseException:
            # On another thread, the error is heard only once the search returns.
            self.budget.stop()
            raise


def false_model(finder: str, found: Assignment) -> RuntimeError:
    return RuntimeError(f"{finder} gave a model that violates {found.score.violated} clauses")
