"""Constraint handling: it makes one cost of a point's value and violations.

Feasibility first is Deb's order, with a shrinking slack after Takahama and Sakai's ε-constrained
method. The dynamic penalty is that of Ali (2015), Eqs. 17 and 18.
"""

import math
from typing import NamedTuple

import numpy as np

from contsat.runtime.arrays import Doubles

# Until a point has a value, costs are violations in this unit: above any usual value to follow.
_FAR = 1e100
# The shares of a generation that the slack admits at first, and at most. Where it admits more, the
# population collapses on an infeasible point.
_SHARE, _LARGEST_SHARE = 1 / 5, 1 / 3
# It shrinks after each generation that reaches the first share, and slowly while the lead stands.
_SHRINK, _SHRINK_IN_STALL = 0.9, 0.997
# However the search fares, the slack stays under a power curve that ends at this progress.
_CLOSED_AT, _POWER = 0.7, 5
# Eq. 18.
_THRESHOLDS, _FACTORS = (0.001, 0.1, 1), np.array([10.0, 20.0, 100.0, 300.0])


class _Point(NamedTuple):
    value: float
    violation: float


_WORST = _Point(math.inf, math.inf)


class FeasibilityFirst:
    """Costs that put admitted points first, by value, and the others behind them, by violation.

    Feasible points are admitted. Where they are rare, as under an equality, a shrinking slack
    admits the nearly feasible too. An admitted point costs its value, less an offset that keeps the
    lowest cost from rising: an optimizer may hold that one where no update reaches.
    """

    def __init__(self) -> None:
        self.is_advancing = False
        self._slack = math.inf
        self._first_slack = self._offset = 0.0
        self._units: Doubles = np.zeros(1)
        self._points: dict[float, _Point] = {}
        """What stands behind each cost that is still in use, from the lowest."""

    def next_costs(
        self, values: Doubles, violations: Doubles, kept: list[Doubles], progress: float
    ) -> Doubles:
        totals = self._totals(violations)
        self._tighten(totals, progress)
        new = list(map(_Point, values.tolist(), totals.tolist()))
        held = [[self._points.get(cost) for cost in costs.ravel().tolist()] for costs in kept]
        lowest, old_leader = next(iter(self._points.items()), (math.inf, _WORST))
        cost_of = self._costs({old_leader, *new, *(p for row in held for p in row if p)}, lowest)
        self._points = {cost: point for point, cost in cost_of.items() if cost < math.inf}
        for costs, row in zip(kept, held, strict=True):
            _fill(costs, [cost_of[p] if p else c for p, c in zip(row, costs.flat, strict=True)])
        leader = next(iter(cost_of))
        if leader == old_leader:
            self._slack *= _SHRINK_IN_STALL
        self.is_advancing = 0 < leader.violation <= self._slack < math.inf
        return np.array([cost_of[point] for point in new])

    def _totals(self, violations: Doubles) -> Doubles:
        """Each constraint counts in a unit of its own: its largest violation when first broken."""
        largest = violations.max(axis=0, where=violations < np.inf, initial=0)
        self._units = np.where(self._units, self._units, largest)
        with np.errstate(over="ignore"):
            shares = violations / np.where(self._units, self._units, 1)
            # A violation too small to be divided is still one.
            totals: Doubles = np.maximum(shares.sum(axis=1), violations.any(axis=1) * math.ulp(0))
        return totals

    def _tighten(self, totals: Doubles, progress: float) -> None:
        if self._slack == 0:
            return
        places = [int(share * len(totals)) for share in (_SHARE, _LARGEST_SHARE)]
        needed, widest = np.sort(totals)[places].tolist()
        if self._slack == math.inf:
            self._slack = self._first_slack = needed
        elif needed <= self._slack:
            self._slack = min(self._slack * _SHRINK, widest)
        left = max(0, 1 - progress / _CLOSED_AT) ** _POWER
        self._slack = min(self._slack, self._first_slack * left) if left else 0

    def _costs(self, points: set[_Point], lowest: float) -> dict[_Point, float]:
        """Best first. Points that may change places get different costs, to be known by."""
        valued = [p for p in points if p.value < math.inf and p.violation < math.inf]
        admitted = sorted(p for p in valued if p.violation <= self._slack)
        if valued and not admitted:  # The lowest cost would have to leap.
            admitted = [min(valued, key=lambda p: (p.violation, p.value))]
        others = sorted(points.difference(admitted), key=lambda p: p.violation or math.inf)
        levels = sorted({p.violation for p in others} - {0, math.inf})
        if admitted:
            if admitted[0].value - self._offset > lowest > -math.inf:
                self._offset = admitted[0].value - lowest
            costs = [p.value - self._offset for p in admitted]
            costs += _above(costs, len(levels))
        else:
            costs = [_FAR * level for level in levels]
        for index in range(1, len(costs)):
            if costs[index] <= costs[index - 1]:
                costs[index] = math.nextafter(costs[index - 1], math.inf)
        by_level = dict(zip(levels, costs[len(admitted) :], strict=True))
        behind = {p: by_level.get(p.violation, math.inf) for p in others}
        return dict(zip(admitted, costs, strict=False)) | behind


def _above(costs: list[float], count: int) -> list[float]:
    """Even steps over a range as wide as that of the sorted `costs`, so as not to dwarf it."""
    finite = [cost for cost in costs if cost > -math.inf] or [0.0]
    width = finite[-1] - finite[0] or abs(finite[-1]) or 1
    return [finite[-1] + width * (step / count) for step in range(1, count + 1)]


def penalty_factor(violations: Doubles) -> Doubles:
    """Eq. 18's H for each row of amounts by which constraints are broken."""
    theta = _FACTORS[np.searchsorted(_THRESHOLDS, violations, side="right")]
    with np.errstate(over="ignore"):
        factors: Doubles = (theta * violations * np.maximum(violations, 1)).sum(axis=1)
    return factors


class DynamicPenalty:
    """The penalty grows with each generation, for the points an optimizer has kept as well.

    Otherwise an infeasible point from the lenient start would beat the optimum for ever.
    """

    is_advancing = False

    def __init__(self) -> None:
        self._generation = 0
        self._parts: dict[float, tuple[float, float]] = {}
        """The objective and H behind each penalised cost that is still in use."""

    def next_costs(
        self, values: Doubles, violations: Doubles, kept: list[Doubles], progress: float = 0
    ) -> Doubles:
        """A new generation's costs. The earlier costs in `kept` are brought up to date in place."""
        self._generation += 1
        earlier, self._parts = self._parts, {}
        for costs in kept:
            _fill(costs, [self._cost(*earlier.get(cost, (cost, 0))) for cost in costs.flat])
        factors = penalty_factor(violations).tolist()
        return np.array(
            [self._cost(*parts) for parts in zip(values.tolist(), factors, strict=True)]
        )

    def _cost(self, value: float, factor: float) -> float:
        if factor == 0:
            return value
        cost = value + self._generation**1.5 * factor if factor < np.inf else factor  # Eq. 17
        self._parts[cost] = value, factor
        return float(cost)


def _fill(costs: Doubles, values: list[float]) -> None:
    # Not through `flat`, which would not reach a cost that is kept outside an array.
    costs[...] = np.array(values).reshape(costs.shape)
