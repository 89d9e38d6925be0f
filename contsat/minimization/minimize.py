"""Minimising a function of real variables within bounds: in one call, or by ask and tell."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, cast

import numpy as np

from contsat.core.labels import PURE, split_label
from contsat.core.options import Seed, as_seed, optional_count, optional_seconds, with_population
from contsat.core.parameters import Parameter, configure
from contsat.errors import ContsatError, checked_flag, unknown_choice
from contsat.functions.problem import Problem
from contsat.minimization.evaluation import (
    Constraint,
    FunctionEvaluator,
    as_constraints,
    as_costs,
    as_numbers,
)
from contsat.minimization.minimum import Minimum
from contsat.minimization.space import Space, as_box
from contsat.optimizers.base import POPULATION_COPIES, Optimizer
from contsat.optimizers.constraints import DynamicPenalty, FeasibilityFirst
from contsat.optimizers.driver import ConstraintHandling, Driver, Evaluated, Outcome, drive
from contsat.optimizers.lookup import OWN_OPTIMIZER, find_optimizer
from contsat.optimizers.registry import OPTIMIZERS
from contsat.runtime.arrays import Doubles
from contsat.runtime.budget import Budget
from contsat.runtime.memory import SMALLER_POPULATION, require_memory

NameOrClass: TypeAlias = str | type[Optimizer]
DEFAULT_EVALUATIONS = 80_000
_HANDLINGS: dict[str, Callable[[], ConstraintHandling]] = {
    "feasibility": FeasibilityFirst,
    "penalty": DynamicPenalty,
}
_HANDLING = Parameter("constraint_handling", str, choices=tuple(_HANDLINGS))


def minimize(
    fun: Callable[..., Any] | Problem,
    bounds: Any = None,
    algo: NameOrClass = "de",
    *,
    args: tuple[Any, ...] = (),
    x0: Any = None,
    integrality: Any = None,
    vectorized: bool = False,
    constraints: Any = (),
    equality_tolerance: float = 1e-4,
    constraint_handling: str = "feasibility",
    seed: Seed = None,
    max_evals: int | None = None,
    timeout: float | None = None,
    target: float | None = None,
    stagnation: int | None = None,
    population: int | None = None,
    settings: Mapping[str, object] | None = None,
    callback: Callable[[Minimum], object] | None = None,
) -> Minimum:
    """Minimise a function of real variables within bounds.

    Parameters
    ----------
    fun
        Called as `fun(x, *args)`. A `Problem` brings its own bounds and constraints.
    bounds
        A `(low, high)` pair for each dimension, or SciPy's `Bounds`.
    algo
        An optimizer's name, or an `Optimizer` class.
    x0
        A point that joins the first generation.
    integrality
        True for each coordinate that must be an integer.
    vectorized
        Whether `fun` and the constraints take `[points, dimensions]`, one point a row.
    constraints
        As for SciPy: an `"ineq"` function must not be negative, and an `"eq"` one must be 0.
    equality_tolerance
        How nearly an equality must hold.
    constraint_handling
        `"feasibility"` puts feasible points first, and `"penalty"` is the HGSLF paper's penalty.
    seed
        Repeats a run. By default one is drawn.
    max_evals
        Evaluations to spend. The default is 80,000, unless there is a `timeout`.
    timeout
        Seconds of search.
    target
        Stops the search at a feasible value this low.
    stagnation
        Stops it after so many generations without improvement.
    population
        Points in a generation.
    settings
        The optimizer's parameters, by name.
    callback
        Gets the result so far after each generation. A true value or StopIteration stops it.

    Examples
    --------
    >>> best = minimize(lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [(-5, 5)] * 2, seed=1, target=1e-9)
    >>> round(float(best.x[0]), 3), best.message
    (1.0, 'reached the target')
    """
    rules, own_bounds = as_constraints(constraints), None
    vectorized = checked_flag("vectorized", vectorized)
    if isinstance(fun, Problem):
        own = [(fun.inequalities, -np.inf), (fun.equalities, 0)]
        # The user's constraints decide whether rows or single points are passed.
        vectorized = vectorized or not rules
        rules += [Constraint(_on_rows(function), lower, 0) for function, lower in own if function]
        bounds, own_bounds = fun.bounds if bounds is None else bounds, fun.bounds
    if not callable(fun):
        raise ContsatError(f"fun must be a function or a contsat.problem(...), not {fun!r}")
    seed, settings = as_seed(seed), with_population(settings, population)
    label, optimizer, space = _build(algo, bounds, integrality, x0, settings, seed, own_bounds)
    max_evals = optional_count("max_evals", max_evals)
    timeout = optional_seconds("timeout", timeout)
    stagnation = optional_count("stagnation", stagnation)
    target = None if target is None else Parameter("target", float).convert(target)
    tolerance = Parameter("equality_tolerance", float, low=0).convert(equality_tolerance)
    budget = Budget(timeout, DEFAULT_EVALUATIONS if max_evals is timeout is None else max_evals)
    args = args if isinstance(args, tuple) else (args,)
    objective = (lambda x: fun(x, *args)) if args else fun
    evaluator = FunctionEvaluator(objective, rules, tolerance, target, budget)
    handling = _HANDLINGS[_HANDLING.convert(constraint_handling)]()
    ending = None

    def should_end(outcome: Outcome) -> bool:
        nonlocal ending
        if callback is not None and _asks_to_stop(callback, as_minimum(outcome, "searching")):
            ending = "stopped by the callback"
        if stagnation and outcome.generations - outcome.improved_in >= stagnation:
            ending = f"no improvement in {stagnation} generations"
        if target is not None and outcome.cost <= target and outcome.violation == 0:
            ending = "reached the target"
        return ending is not None

    def as_minimum(outcome: Outcome, message: str) -> Minimum:
        feasible = outcome.violation == 0
        return Minimum(
            x=space.shown(outcome.point).copy(),
            fun=outcome.cost,
            nfev=budget.evaluations,
            nit=outcome.generations,
            success=feasible and outcome.cost < math.inf,
            message=message,
            feasible=feasible,
            maxcv=outcome.violation,
            algorithm=label,
            seed=seed,
            seconds=budget.elapsed,
            history=tuple(outcome.history),
        )

    def evaluate(points: Doubles) -> Evaluated:
        found = (evaluator.at_once if vectorized else evaluator.one_by_one)(space.shown(points))
        # The optimizer gets its own points back, unrounded.
        return cast(Evaluated, (points[: len(found[0])], *found[1:]))

    outcome = drive(optimizer, evaluate, budget, should_end, handling, space.x0)
    spent = "used up the time" if budget.evaluations_left else "used up the evaluations"
    return as_minimum(outcome, ending or spent)


class AskTell:
    """Hands out points inside the bounds, and is told their costs.

    `max_evals` paces the algorithm's schedules, which otherwise run over 1000 generations.

    Examples
    --------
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
        algo: NameOrClass = "de",
        *,
        x0: Any = None,
        integrality: Any = None,
        seed: Seed = None,
        max_evals: int | None = None,
        population: int | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> None:
        self.seed, settings = as_seed(seed), with_population(settings, population)
        _, optimizer, self._space = _build(algo, bounds, integrality, x0, settings, self.seed)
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
        """Whether `max_evals` is used up."""
        return self._pending is None and self._driver.budget.exhausted

    @property
    def x(self) -> Doubles | None:
        """The best point told, if there is one."""
        return self._space.shown(self._driver.outcome.point).copy() if self.nfev else None

    @property
    def fun(self) -> float:
        """The cost of `x`."""
        return self._driver.outcome.cost

    @property
    def nfev(self) -> int:
        """How many costs have been told."""
        return self._driver.budget.evaluations - (
            0 if self._pending is None else len(self._pending)
        )


def _build(
    algo: NameOrClass,
    bounds: Any,
    integrality: Any,
    x0: Any,
    settings: Mapping[str, object],
    seed: int,
    own_bounds: Any = None,
) -> tuple[str, Optimizer, Space]:
    """The algorithm's label, the optimizer ready to start, and what it searches."""
    if isinstance(algo, str):
        algo, settings = split_label(algo, settings)
        algo = algo.removesuffix(PURE)
    found = find_optimizer(algo)
    if found is None:
        raise unknown_choice("algorithm", algo, [*OPTIMIZERS, OWN_OPTIMIZER])
    label, algorithm = found
    space = Space(as_box(bounds, x0, integrality, own_bounds), integrality, x0)
    parameters = configure(algorithm.Parameters, settings)
    needed = 8 * POPULATION_COPIES * parameters.population * space.box.dimensions
    require_memory(needed, SMALLER_POPULATION)
    return label, algorithm(space.box, parameters, np.random.default_rng(seed)), space


def _on_rows(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda x: function(np.atleast_2d(x))


def _asks_to_stop(callback: Callable[[Minimum], object], so_far: Minimum) -> bool:
    try:
        return bool(callback(so_far))
    except StopIteration:
        return True
