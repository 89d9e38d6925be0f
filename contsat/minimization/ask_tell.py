"""An optimizer for those who evaluate the points themselves."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from contsat.core.options import Seed, as_seed, optional_count, with_population
from contsat.errors import ContsatError
from contsat.minimization.building import Algorithm, build
from contsat.minimization.returned import as_costs, as_numbers
from contsat.optimizers.driver import Driver
from contsat.runtime.arrays import Doubles
from contsat.runtime.budget import Budget


class AskTell:
    """Hands out points inside the bounds, and is told their costs.

    `max_evals` paces the algorithm's schedules, which otherwise run over 1000 generations.

    >>> search = AskTell([(-5, 5)] * 2, "pso", seed=1, max_evals=4000)
    >>> while not search.done:
    ...     points = search.ask()
    ...     search.tell(points, (points**2).sum(axis=1))
    >>> search.nfev, search.fun < 1e-6
    (4000, True)
    """

    def __init__(
        self,
        bounds: Any,
        algo: Algorithm = "de",
        *,
        x0: Any = None,
        integrality: Any = None,
        seed: Seed = None,
        max_evals: int | None = None,
        population: int | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> None:
        self.seed, settings = as_seed(seed), with_population(settings, population)
        _, optimizer, self._space = build(algo, bounds, integrality, x0, settings, self.seed)
        budget = Budget(None, optional_count("max_evals", max_evals))
        self._driver = Driver(optimizer, budget, x0=self._space.x0)
        self._pending: Doubles | None = None

    def ask(self) -> Doubles:
        """The next points, one a row. They stay the same until `tell`."""
        if self.done:
            raise ContsatError("all of max_evals are used up")
        if self._pending is None:
            self._pending = self._driver.ask()
        return self._space.shown(self._pending).copy()

    def tell(self, points: Any, costs: Any) -> None:
        """Give a cost for every row of `ask`, in order. The points may have been moved."""
        if self._pending is None:
            raise ContsatError("tell needs an ask before it")
        points, box = as_numbers(points, "the caller of tell"), self._space.allowed
        if points.shape != self._pending.shape:
            raise ContsatError(
                f"tell needs points of shape {self._pending.shape}, not {points.shape}"
            )
        if not ((box.lower <= points) & (points <= box.upper)).all():
            raise ContsatError("tell needs points inside the bounds")
        if (self._space.shown(points) != points).any():
            raise ContsatError("tell needs integers where integrality asks for them")
        # A coordinate that was not moved goes back as it was before rounding.
        points = np.where(points == self._space.shown(self._pending), self._pending, points)
        self._driver.tell(points, as_costs(costs, len(points), "the caller of tell"))
        self._pending = None

    @property
    def done(self) -> bool:
        return self._pending is None and self._driver.budget.exhausted

    @property
    def x(self) -> Doubles | None:
        """The best point told, if there is one."""
        return self._space.shown(self._driver.outcome.point).copy() if self.nfev else None

    @property
    def fun(self) -> float:
        return self._driver.outcome.cost

    @property
    def nfev(self) -> int:
        return self._driver.budget.evaluations - (
            0 if self._pending is None else len(self._pending)
        )
