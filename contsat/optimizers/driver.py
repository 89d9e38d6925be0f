"""What runs every optimizer: budget, bounds, NaN, constraints, the best point and its history."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from contsat.errors import ContsatError
from contsat.optimizers.base import Optimizer
from contsat.optimizers.constraints import FeasibilityFirst
from contsat.optimizers.kept import warn_of_stale_costs
from contsat.runtime.arrays import Doubles
from contsat.runtime.budget import Budget

# The length of the papers' runs, over which schedules play when evaluations are not limited.
SCHEDULED_GENERATIONS = 1000

Evaluated = tuple[Doubles, Doubles] | tuple[Doubles, Doubles, Doubles]
"""Points, their costs and, under constraints, how far each point breaks each of them."""


class ConstraintHandling(Protocol):
    """Makes one cost of a point's value and violations."""

    @property
    def is_advancing(self) -> bool:
        """Whether the search is on its way to a gain that the best point cannot show yet."""

    def next_costs(
        self, values: Doubles, violations: Doubles, kept: list[Doubles], progress: float
    ) -> Doubles:
        """A new generation's costs. The earlier costs in `kept` are brought up to date in place."""


class Improvement(NamedTuple):
    """A new best point, and what had been spent by the end of its generation."""

    evaluations: int
    seconds: float
    cost: float
    violation: float = 0.0


@dataclass
class Outcome:
    """How a search stands. A generation is one evaluated batch; a NaN cost shows as infinity.

    The best point breaks the constraints least and, of those, costs least. No penalty is included.
    """

    point: Doubles = field(default_factory=lambda: np.empty(0))
    cost: float = np.inf
    violation: float = 0.0
    generations: int = 0
    improved_in: int = 0
    """The last generation that gave a better point, or in which the handling was advancing."""
    history: list[Improvement] = field(default_factory=list)


class Driver:
    """Stands between an optimizer and whoever evaluates its points.

    `x0` takes the place of the first point that the optimizer proposes.
    """

    def __init__(
        self,
        optimizer: Optimizer,
        budget: Budget,
        handling: ConstraintHandling | None = None,
        x0: Doubles | None = None,
    ) -> None:
        if budget.evaluations_left < 1:
            raise ContsatError("the budget must allow at least one evaluation")
        self.optimizer, self.budget, self.outcome = optimizer, budget, Outcome()
        self._handling = handling or FeasibilityFirst()
        self._x0 = x0
        self._asked = self._paid = 0

    def ask(self, hold: float | None = None) -> Doubles:
        """Points inside the box, as many as the budget allows, and already charged to it.

        `hold` keeps the optimizer's schedules at that progress.
        """
        progress = self._progress() if hold is None else hold
        points = _repaired(self.optimizer.ask(progress), self.optimizer)
        if self._x0 is not None:
            points[0], self._x0 = self._x0, None
        self._asked, self._paid = len(points), min(len(points), self.budget.evaluations_left)
        self.budget.evaluations += self._paid
        return points[: self._paid]

    def ask_within(self, population: int) -> Doubles:
        """`ask`, for a caller that has room for only so many points."""
        if len(points := self.ask()) > population:
            name = type(self.optimizer).__name__
            raise ContsatError(f"{name} proposed more points than its population")
        return points

    def tell(self, points: Doubles, costs: Doubles, violations: Doubles | None = None) -> None:
        """Take the points back, moved or not. Only a run's last batch may come back short."""
        self.budget.evaluations -= self._paid - len(costs)
        costs = np.fmin(costs, np.inf)  # NaN becomes the worst cost.
        self._record(points, costs, violations)
        if len(costs) == self._asked:
            if violations is not None:
                kept = self.optimizer.kept_costs()
                warn_of_stale_costs(self.optimizer, kept)
                costs = self._handling.next_costs(costs, violations, kept, self._progress())
                if self._handling.is_advancing:
                    self.outcome.improved_in = self.outcome.generations
            self.optimizer.tell(points, costs)

    def _progress(self) -> float:
        budget = self.budget
        return progress_after(budget.evaluations, budget.max_evaluations, self.outcome.generations)

    def _record(self, points: Doubles, costs: Doubles, violations: Doubles | None) -> None:
        outcome, best, violation = self.outcome, costs.argmin(), 0.0
        if violations is not None:
            worst = violations.max(axis=1, initial=0)
            best = np.lexsort((costs, worst, costs == np.inf))[0]
            violation = float(worst[best])
        cost = float(costs[best])
        outcome.generations += 1
        if _rank(cost, violation) < _rank(outcome.cost, outcome.violation) or not outcome.history:
            outcome.point = points[best].astype(np.float64)
            outcome.cost, outcome.violation = cost, violation
            outcome.improved_in = outcome.generations
            spent = self.budget.evaluations, self.budget.elapsed
            outcome.history.append(Improvement(*spent, cost, violation))


def drive(
    optimizer: Optimizer,
    evaluate: Callable[[Doubles], Evaluated],
    budget: Budget,
    callback: Callable[[Outcome], object] | None = None,
    handling: ConstraintHandling | None = None,
    x0: Doubles | None = None,
) -> Outcome:
    """Run `optimizer` until `budget` is exhausted, and for one generation at least.

    `evaluate` may charge the budget more, or stop it. `callback` sees the outcome after each
    generation, and ends the run by returning a true value.
    """
    driver = Driver(optimizer, budget, handling, x0)
    while True:
        driver.tell(*evaluate(driver.ask()))
        if (callback is not None and callback(driver.outcome)) or budget.exhausted:
            return driver.outcome


def progress_after(evaluations: int, limit: float | None, generations: int) -> float:
    """Never read from the clock, so that a seed decides the whole search."""
    return evaluations / limit if limit else min(1.0, generations / SCHEDULED_GENERATIONS)


def _rank(cost: float, violation: float) -> tuple[bool, float, float]:
    return cost == np.inf, violation, cost


def _repaired(points: Doubles, optimizer: Optimizer) -> Doubles:
    """A copy of `points` inside the box."""
    box, shape = optimizer.box, np.shape(points)
    if shape[1:] != (box.dimensions,) or shape[0] == 0:
        raise ContsatError(
            f"{type(optimizer).__name__} must propose one or more rows of"
            f" {box.dimensions} coordinates, not an array of shape {shape}"
        )
    inside = box.clip(points)
    if math.isnan(np.minimum.reduce(inside, axis=None, initial=0)):
        # Drawn afresh: any fixed value would favour the problems whose minimum lies there.
        return box.clip(np.where(np.isnan(inside), box.sample(optimizer.rng, len(inside)), inside))
    return inside
