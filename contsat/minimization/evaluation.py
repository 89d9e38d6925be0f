"""Calling a user's objective and constraints, and making numbers of whatever they return.

Constraints come in SciPy's forms. A masked value becomes NaN, and exceptions pass through.
"""

import math
import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contsat.errors import ContsatError
from contsat.optimizers.driver import Evaluated
from contsat.runtime.arrays import Doubles
from contsat.runtime.budget import Budget

_FORMS = "{'type': 'ineq' or 'eq', 'fun': f}, a NonlinearConstraint or a LinearConstraint"


class Constraint(NamedTuple):
    """`lower <= function(x) <= upper`, for each of the function's values."""

    function: Callable[[Doubles], Any]
    lower: Any
    upper: Any
    keep_feasible: Any = False

    def violations(self, x: Doubles, tolerance: float) -> Doubles:
        """`[points, values]`, for one point or rows of them.

        Equalities hold within `tolerance`. True holds, False breaks by 1, and NaN without limit.
        """
        given, points = self.function(x.copy()), len(x) if x.ndim == 2 else 1
        values = as_numbers(given, "a constraint")
        if x.ndim == 2 and values.shape[:1] != (points,):
            raise ContsatError(
                f"a vectorized constraint must give a row for each of {points} points"
            )
        values = values.reshape(points, -1)
        lower, upper = (_spread(end, values, "limits do") for end in (self.lower, self.upper))
        with np.errstate(invalid="ignore", over="ignore"):
            # fmax passes over the NaN of an infinite value at an infinite limit.
            beyond = np.fmax(lower - values, values - upper) - tolerance * (lower == upper)
        np.copyto(beyond, values == 0, where=_booleans_in(given).reshape(values.shape))
        return np.where(np.isnan(values), np.inf, np.fmax(beyond, 0))

    def bars(self, violations: Doubles) -> Any:
        """For each point, whether the objective must not be called there."""
        kept = _spread(self.keep_feasible, violations, "keep_feasible does")
        return np.logical_and(violations, kept).any(axis=1)


@dataclass(frozen=True)
class FunctionEvaluator:
    """Every function gets a copy of the points, which it may keep or change."""

    objective: Callable[[Doubles], Any]
    constraints: list[Constraint]
    tolerance: float
    target: float | None
    budget: Budget

    def at_once(self, points: Doubles) -> Evaluated:
        if not self.constraints:
            return points, self._costs(points)
        return points, *self._constrained(points, self._costs)

    def one_by_one(self, points: Doubles) -> Evaluated:
        """Stops in mid-batch at the target or the time limit, since one call may take long."""
        objective, target, is_timed = self.objective, self.target, self.budget.seconds < math.inf
        if not (self.constraints or is_timed or target is not None):
            return points, np.array([_one_cost(objective(x)) for x in points.copy()])
        costs, violations = [], []
        for point in points.copy():
            if self.constraints:
                (cost,), (broken,) = self._constrained(point, self._cost)
                violations.append(broken)
            else:
                cost = _one_cost(objective(point))
            costs.append(cost)
            at_target = target is not None and cost <= target and not np.any(violations[-1:])
            if at_target or (is_timed and self.budget.seconds_left <= 0):
                break
        if not self.constraints:
            return points[: len(costs)], np.array(costs)
        if len(set(map(len, violations))) > 1:
            raise ContsatError("a constraint must give as many values at every point")
        return points[: len(costs)], np.array(costs), np.array(violations)

    @cached_property
    def _guards_and_others(self) -> tuple[list[Constraint], list[Constraint]]:
        guards = [each for each in self.constraints if np.any(each.keep_feasible)]
        return guards, [each for each in self.constraints if not np.any(each.keep_feasible)]

    def _constrained(
        self, x: Doubles, costs_at: Callable[[Doubles], Doubles]
    ) -> tuple[Doubles, Doubles]:
        """For one point or rows. Only guards precede the objective, whose work others may use."""
        guards, others = self._guards_and_others
        violations = [each.violations(x, self.tolerance) for each in guards]
        if guards:
            allowed = ~np.any([c.bars(v) for c, v in zip(guards, violations, strict=True)], axis=0)
            costs = np.full(len(allowed), np.nan)
            if allowed.any():
                costs[allowed] = costs_at(x if allowed.all() else x[allowed])
        else:
            costs = costs_at(x)
        violations += [each.violations(x, self.tolerance) for each in others]
        return costs, np.hstack(violations)

    def _costs(self, points: Doubles) -> Doubles:
        return as_costs(self.objective(points.copy()), len(points), "a vectorized objective")

    def _cost(self, point: Doubles) -> Doubles:
        return np.array([_one_cost(self.objective(point.copy()))])


def as_constraints(given: Any) -> list[Constraint]:
    if given is None:
        return []
    is_several = isinstance(given, Iterable) and not isinstance(given, Mapping)
    return [_as_constraint(each) for each in (given if is_several else [given])]


def _as_constraint(given: Any) -> Constraint:
    if isinstance(given, Mapping):
        kind, function, args = given.get("type"), given.get("fun"), given.get("args", ())
        if str(kind).lower() in ("ineq", "eq") and callable(function):
            upper = 0 if str(kind).lower() == "eq" else np.inf
            return Constraint(lambda x: function(x, *args), 0, upper, given.get("keep_feasible"))
    elif hasattr(given, "lb") and hasattr(given, "ub"):
        terms = given.lb, given.ub, getattr(given, "keep_feasible", False)
        if hasattr(given, "fun"):
            return Constraint(given.fun, *terms)
        if hasattr(given, "A"):
            return Constraint(partial(_product, given.A), *terms)
        return Constraint(lambda x: x, *terms)
    raise ContsatError(f"a constraint must be {_FORMS}, not {given!r}")


def _product(matrix: Any, x: Doubles) -> Any:
    if (columns := np.shape(matrix)[-1]) != x.shape[-1]:
        raise ContsatError(
            f"a LinearConstraint has {columns} columns, but there are {x.shape[-1]} coordinates"
        )
    return (matrix @ x.T).T


def _spread(setting: Any, values: Doubles, subject: str) -> Any:
    try:
        return np.broadcast_to(setting, values.shape)
    except ValueError:
        raise ContsatError(
            f"a constraint gives {values.shape[1]} values, which its {subject} not match"
        ) from None


def as_costs(given: Any, points: int, source: str) -> Doubles:
    costs = as_numbers(given, source)
    if costs.size != points or (points > 1 and points not in costs.shape):
        raise ContsatError(
            f"{source} must give one cost for each of {points} rows, not shape {costs.shape}"
        )
    return costs.ravel()


def _one_cost(given: Any) -> float:
    if isinstance(given, float):
        return given
    number = as_numbers(given, "the objective")
    if number.size != 1:
        raise ContsatError(f"the objective must give one number for a point, not {number.size}")
    return float(number.item())


def as_numbers(given: Any, source: str) -> Doubles:
    try:
        return np.asarray(_real(given), np.float64)
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise ContsatError(f"{source} must give real numbers, not {reprlib.repr(given)}") from None


def _booleans_in(given: Any) -> NDArray[np.bool_]:
    """Which of `as_numbers(given)` were booleans. One list may hold both kinds."""
    if isinstance(given, list | tuple):
        return np.array([_booleans_in(item) for item in given], bool)
    array = np.asarray(given)
    if array.dtype.kind == "O":
        found = [isinstance(item, bool | np.bool_) for item in array.flat]
        return np.array(found, bool).reshape(array.shape)
    return np.full(array.shape, array.dtype.kind == "b")


def _real(given: Any) -> Any:
    """NumPy alone would make NaN of None, a number of text, and drop masks and imaginary parts."""
    if isinstance(given, float):
        return given
    if isinstance(given, list | tuple):
        return [_real(item) for item in given]
    if isinstance(given, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(given), np.nan, _real(given.filled(0)))
    array = np.asarray(given)
    if array.dtype.kind == "O":
        items = [np.nan if item is np.ma.masked else float(item) for item in array.flat]
        return np.reshape(items, array.shape)
    if array.dtype.kind not in "biuf":
        raise TypeError
    return array.astype(np.float64)
