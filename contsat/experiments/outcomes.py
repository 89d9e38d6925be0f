"""What the line of a run keeps of its result."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from contsat.core.result import MaxSatResult, Result
from contsat.formulas.clauses import normalize
from contsat.formulas.formula import Formula
from contsat.formulas.weighted import WeightedFormula
from contsat.functions.problem import Problem
from contsat.minimization.minimum import Minimum
from contsat.relaxation.objective import UniSat
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool

_Step = tuple[int, float, float]
_LONGEST_HISTORY = 32
_DECIMALS = 6


def of_sat(formula: Formula, result: Result, time_limit: float | None) -> dict[str, Any]:
    return {
        "status": result.status,
        "unsatisfied": result.unsatisfied,
        **_effort(result, time_limit),
        "cost": _unisat_cost(formula, result),
        "variables": formula.variables,
        "clauses": len(formula),
        "history": _thinned(result.history),
    }


def of_maxsat(
    formula: WeightedFormula, result: MaxSatResult, time_limit: float | None
) -> dict[str, Any]:
    history = _thinned(_spread_over_time(result.history))
    return {
        "status": result.status,
        "cost": result.cost,
        "bound": result.bound,
        "time_to_best": history[-1][1] if history else None,
        **_effort(result, time_limit),
        "variables": formula.variables,
        "hard_clauses": len(formula.hard),
        "soft_clauses": len(formula.soft),
        "history": history,
    }


def of_function(problem: Problem, best: Minimum) -> dict[str, Any]:
    feasible = [
        step[:3] for step in best.history if math.isfinite(step.cost) and not step.violation
    ]
    return {
        "fun": finite(best.fun),
        "feasible": best.feasible,
        "maxcv": finite(best.maxcv),
        "minimum": None if problem.minimum is None else finite(float(problem.minimum)),
        "dimensions": len(best.x),
        "evaluations": best.nfev,
        "seconds": best.seconds,
        "x": best.x.tolist(),
        "history": _thinned(feasible),
    }


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _effort(result: Result | MaxSatResult, time_limit: float | None) -> dict[str, Any]:
    return {
        "answered_by": result.answered_by,
        "evaluations": result.evaluations,
        "generations": result.generations,
        "seconds": result.seconds,
        "time_limit": time_limit,
    }


def _unisat_cost(formula: Formula, result: Result) -> float | None:
    if result.status != "UNKNOWN":
        return 0.0 if result.status == "SAT" else None
    if result.cost is not None or (clauses := normalize(formula)) is None:
        return result.cost
    with ThreadPool(1, Budget()) as pool:
        return float(UniSat(clauses, pool)(np.sign(np.array([result.assignment], float))).costs[0])


def _thinned(history: Sequence[_Step]) -> list[_Step]:
    """Evenly chosen steps, the first and the last among them."""
    kept = np.linspace(0, len(history) - 1, min(len(history), _LONGEST_HISTORY)).round().astype(int)
    return [
        (spent, round(seconds, _DECIMALS), value)
        for spent, seconds, value in (history[i] for i in kept)
    ]


def _spread_over_time(history: Sequence[_Step]) -> Sequence[_Step]:
    """The best at moments an equal factor apart: most steps come early, and the late ones count."""
    if len(history) <= _LONGEST_HISTORY:
        return history
    times = np.maximum([seconds for _, seconds, _ in history], 10.0**-_DECIMALS)
    moments = np.geomspace(times[0], times[-1], _LONGEST_HISTORY)[1:-1]
    latest = np.maximum(times.searchsorted(moments, "right") - 1, 0)
    return [history[i] for i in sorted({0, *latest, len(history) - 1})]
