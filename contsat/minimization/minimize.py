"""Minimising a function of real variables within bounds."""

import math
from collections.abc import Callable, Mapping
from typing import Any, cast

import numpy as np

from contsat.core.options import Seed, as_seed, optional_count, optional_seconds, with_population
from contsat.core.parameters import Parameter
from contsat.errors import ContsatError
from contsat.functions.problem import Problem
from contsat.minimization.building import Algorithm, build
from contsat.minimization.constraints import Constraint, as_constraints
from contsat.minimization.evaluation import Evaluator
from contsat.minimization.minimum import Minimum
from contsat.optimizers.driver import ConstraintHandling, Evaluated, Outcome, drive
from contsat.optimizers.feasibility import FeasibilityFirst
from contsat.optimizers.penalty import DynamicPenalty
from contsat.runtime.arrays import Doubles
from contsat.runtime.budget import Budget

DEFAULT_EVALUATIONS = 80_000
_HANDLINGS: dict[str, Callable[[], ConstraintHandling]] = {
    "feasibility": FeasibilityFirst,
    "penalty": DynamicPenalty,
}
_HANDLING = Parameter("constraint_handling", str, choices=tuple(_HANDLINGS))


def minimize(
    fun: Callable[..., Any] | Problem,
    bounds: Any = None,
    algo: Algorithm = "de",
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
    """Minimise `fun(x, *args)` within `bounds`, a `(low, high)` pair for each dimension.

    `x0` joins the first generation. `integrality` is true where a coordinate must be an integer.
    With `vectorized`, `fun` and the constraints take `[points, dimensions]`, one point a row.
    `constraints` are SciPy's: an `"ineq"` function must not be negative. A `Problem` brings its own
    bounds and constraints. Points are compared by `"feasibility"` first, unless
    `constraint_handling` is `"penalty"`, the HGSLF paper's.

    The search ends after `max_evals` evaluations (80,000 if there is no `timeout` either), after
    `timeout` seconds, at a feasible value of `target` or less, after `stagnation` generations
    without improvement, or when `callback` returns a true value or raises StopIteration.

    >>> best = minimize(lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [(-5, 5)] * 2, seed=1, target=1e-9)
    >>> round(float(best.x[0]), 3), best.message
    (1.0, 'reached the target')
    """
    rules = as_constraints(constraints)
    if isinstance(fun, Problem):
        own = [(fun.inequalities, -np.inf), (fun.equalities, 0)]
        # The user's constraints decide whether rows or single points are passed.
        vectorized = vectorized or not rules
        rules += [Constraint(_on_rows(function), lower, 0) for function, lower in own if function]
        bounds = fun.bounds if bounds is None else bounds
    if not callable(fun):
        raise ContsatError(f"fun must be a function or a contsat.problem(...), not {fun!r}")
    seed, settings = as_seed(seed), with_population(settings, population)
    label, optimizer, space = build(algo, bounds, integrality, x0, settings, seed)
    max_evals = optional_count("max_evals", max_evals)
    timeout = optional_seconds("timeout", timeout)
    stagnation = optional_count("stagnation", stagnation)
    target = None if target is None else Parameter("target", float).convert(target)
    tolerance = Parameter("equality_tolerance", float, low=0).convert(equality_tolerance)
    budget = Budget(timeout, DEFAULT_EVALUATIONS if max_evals is timeout is None else max_evals)
    args = args if isinstance(args, tuple) else (args,)
    objective = (lambda x: fun(x, *args)) if args else fun
    evaluator = Evaluator(objective, rules, tolerance, target, budget)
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


def _on_rows(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda x: function(np.atleast_2d(x))


def _asks_to_stop(callback: Callable[[Minimum], object], so_far: Minimum) -> bool:
    try:
        return bool(callback(so_far))
    except StopIteration:
        return True
