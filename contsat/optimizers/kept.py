"""The costs that an optimizer keeps: the points to score again, and a warning of those missed."""

import warnings
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from contsat.errors import ContsatError
from contsat.optimizers.base import Optimizer, costs_by_name
from contsat.optimizers.box import Box
from contsat.runtime.arrays import Doubles

# The number of a run's next change of costs, or 0 once it has warned. Its box outlasts restarts.
_NEXT_CHANGE: WeakKeyDictionary[Box, int] = WeakKeyDictionary()
# How far an attribute is searched for costs.
_ITEMS, _DEPTH = 20, 3


def kept_points(optimizer: Optimizer) -> list[tuple[Doubles, Doubles]]:
    """Points, one a row, with their costs, which the caller may renew by `costs[:count] = ...`."""
    named, pairs = costs_by_name(optimizer), {}
    for name, costs in named.items():
        if not costs.size:
            continue
        if partner := optimizer.rescored.get(name):
            points = _declared_points(optimizer, name, partner, costs)
        else:
            points = vars(optimizer)[_partner(optimizer, name)]
        if points is not None:
            pairs[id(costs)] = points.reshape(-1, optimizer.box.dimensions), np.atleast_1d(costs)
    warn_of_stale_costs(optimizer, named.values())
    return list(pairs.values())


def warn_of_stale_costs(optimizer: Optimizer, kept: Collection[Doubles]) -> None:
    """Called whenever costs change. It looks the 1st, 2nd, 4th, ... time, and warns once a run."""
    if not (change := _NEXT_CHANGE.get(optimizer.box, 1)):
        return
    _NEXT_CHANGE[optimizer.box] = change + 1
    if change.bit_count() == 1 and (stale := list(_stale(optimizer, kept))):
        _NEXT_CHANGE[optimizer.box] = 0
        warnings.warn(
            f"{type(optimizer).__name__} seems to keep costs in {', '.join(stale)}, which go stale"
            " as clause weights or constraints change them; name the attribute that holds their"
            f" points, as in rescored = {{{stale[0]!r}: 'best'}}, or None for a mere record",
            stacklevel=2,
        )


def _stale(optimizer: Optimizer, kept: Collection[Doubles]) -> Iterator[str]:
    """Attributes that nothing renews, and that are named as costs or hold one that was told."""
    told = np.concatenate([[], *optimizer._told])
    for name, value in vars(optimizer).items():
        if name not in {"box", "parameters", "rng", "points", "_told", *optimizer.rescored}:
            is_named = name.lower().endswith(("cost", "costs"))
            if any(
                np.isfinite(numbers).any() if is_named else _are_told(numbers, told, optimizer.box)
                for numbers in _floats(value, _DEPTH)
                if not any(np.may_share_memory(numbers, each) for each in kept)
            ):
                yield name


def _are_told(numbers: Doubles, told: Doubles, box: Box) -> bool:
    # The cost of a point may be one of its coordinates.
    if numbers.shape[-1:] == (box.dimensions,) and np.array_equal(box.clip(numbers), numbers):
        return False
    first = numbers.flat[: _ITEMS**2]
    # A number of few digits may be a constant that a cost meets by chance.
    return any(float(f"{each:.4g}") != each for each in first[np.isin(first, told)])


def _floats(value: Any, depth: int) -> Iterator[Doubles]:
    """The floats and the arrays of them in a value, and in the first of its items or fields."""
    if isinstance(value, float | np.floating | np.ndarray):
        if (numbers := np.asarray(value)).dtype.kind == "f":
            yield numbers
    elif depth:
        if not isinstance(value, list | tuple | set | deque):
            value = (value if isinstance(value, dict) else getattr(value, "__dict__", {})).values()
        for item in islice(value, _ITEMS):
            yield from _floats(item, depth - 1)


def _declared_points(
    optimizer: Optimizer, name: str, partner: str, costs: Doubles
) -> Doubles | None:
    """None while the costs stand for no point yet."""
    held, points = getattr(optimizer, name), getattr(optimizer, partner, None)
    if points is None and not np.isfinite(costs).any():
        return None
    dimensions = optimizer.box.dimensions
    with suppress(TypeError, ValueError, LookupError):
        if points is not None and costs.ndim <= 1:
            rows = [points[key] for key in held] if isinstance(held, dict) else points
            return np.asarray(rows, np.float64).reshape(costs.size, dimensions)
    raise ContsatError(
        f"{type(optimizer).__name__}.rescored pairs {name} with {partner}, which must hold a point"
        f" of {dimensions} coordinates for each of its {costs.size} costs"
    )


def _partner(optimizer: Optimizer, name: str) -> str:
    """For `best_costs`: `best_points`, `bests` or `best`, or else the only array that fits."""
    state, stem = vars(optimizer), name.removesuffix("costs")
    costs, dimensions = state[name], optimizer.box.dimensions

    def fits(other: str) -> bool:
        shape = getattr(state.get(other), "shape", ())
        is_lone = costs.size == 1 and shape == (dimensions,) and other != name
        return costs.ndim <= 1 and (is_lone or shape == (costs.size, dimensions))

    for other in (f"{stem}points", f"{stem.rstrip('_')}s", stem.rstrip("_")):
        if fits(other):
            return other
    others = [other for other in state if other != "points" and fits(other)]
    if len(others) != 1:
        raise ContsatError(
            f"{type(optimizer).__name__} keeps {name}, which new weights must score again:"
            f" keep a point for each in an array named {stem}points, or name theirs in `rescored`"
        )
    return others[0]
