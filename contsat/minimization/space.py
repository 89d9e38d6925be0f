"""Where a search may go and where it starts, from a user's bounds, integrality and x0."""

import warnings
from contextlib import suppress
from operator import length_hint
from typing import Any

import numpy as np

from contsat.errors import ContsatError, shown
from contsat.optimizers.box import Box
from contsat.runtime.arrays import Doubles

_ADVICE = "for (lows, highs), pass list(zip(lows, highs))"


class Space:
    """As in SciPy, an optimizer moves real numbers, and only the user sees them rounded.

    Were they rounded for the optimizer too, no sum of small steps would reach the next integer.
    """

    def __init__(self, bounds: Box, integrality: Any, x0: Any) -> None:
        integrality = False if integrality is None else integrality
        self.whole = _for_each_coordinate("integrality", integrality, bounds.dimensions, flags=True)
        lower = np.where(self.whole, np.ceil(bounds.lower), bounds.lower)
        upper = np.where(self.whole, np.floor(bounds.upper), bounds.upper)
        if (empty := lower > upper).any():
            first = empty.argmax()
            raise ContsatError(
                f"coordinate {first} must be an integer, but there is none from"
                f" {bounds.lower[first]} to {bounds.upper[first]}"
            )
        self.allowed = Box(lower, upper)
        # So that the integers at the ends are as likely as the others.
        margin = 0.5 * (self.whole & (lower < upper))
        self.box = Box(lower - margin, upper + margin) if self.whole.any() else bounds
        """What the optimizer searches."""
        self.x0 = None if x0 is None else self._start(x0, bounds)

    def shown(self, points: Doubles) -> Doubles:
        """The optimizer's points as the user sees them."""
        if not self.whole.any():
            return points
        # Adding 0 makes 0 of -0.
        return np.where(self.whole, self.allowed.clip(np.rint(points)) + 0.0, points)

    def _start(self, x0: Any, bounds: Box) -> Doubles:
        point = _for_each_coordinate("x0", x0, bounds.dimensions)
        is_inside = (bounds.clip(point) == point) | (self.box.clip(point) == point)
        if not is_inside.all():
            first = is_inside.argmin()
            raise ContsatError(
                f"x0 must lie within the bounds, but coordinate {first} is {point[first]},"
                f" not from {bounds.lower[first]} to {bounds.upper[first]}"
            )
        return self.shown(point)


def as_box(bounds: Any, *per_coordinate: Any) -> Box:
    """A box from `(low, high)` pairs, or from an object with `lb` and `ub` such as SciPy's.

    As in SciPy, a lone pair holds for each coordinate of the longest of `per_coordinate`.
    """
    has_named_ends = hasattr(bounds, "lb") and hasattr(bounds, "ub")
    try:
        if has_named_ends:
            pairs = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub)).astype(np.float64)
        else:
            pairs = np.array(rows := list(bounds), np.float64)
    except (TypeError, ValueError, OverflowError):
        pairs = np.empty(0)
    may_be_ends = not has_named_ends and _reads_as_lows_and_highs(pairs)
    advice = f"; {_ADVICE}" if may_be_ends else ""
    if pairs.ndim != 2 or pairs.shape[1] != 2 or len(pairs) == 0:
        raise ContsatError(
            "bounds must be a (low, high) pair for each dimension, as in [(-5, 5), (0, 1)],"
            f" not {shown(bounds)}{advice}"
        )
    if len(pairs) == 1:
        pairs = pairs.repeat(max([1, *map(length_hint, per_coordinate)]), axis=0)
    if not (finite := np.isfinite(pairs).all(axis=1)).all():
        raise ContsatError(
            f"bounds must be finite numbers, but coordinate {finite.argmin()}'s are not"
        )
    try:
        box = Box(pairs[:, 0], pairs[:, 1])
    except ContsatError as error:
        raise ContsatError(f"{error}{advice}") from None
    if may_be_ends:
        _warn_if_ends_are_likely(pairs, [isinstance(bounds, tuple), not isinstance(rows[0], tuple)])
    return box


def _reads_as_lows_and_highs(rows: Doubles) -> bool:
    if rows.ndim != 2 or len(rows) != 2:
        return False
    lows, highs = rows
    # In two dimensions, pairs with an end in common are too usual to be doubted.
    return bool((lows < highs).all() if len(lows) == 2 else (lows <= highs).all())


def _warn_if_ends_are_likely(pairs: Doubles, unusual_brackets: list[bool]) -> None:
    """Both readings are valid, so it takes two signs: fixed coordinates or unusual brackets."""
    fixed = int((pairs[:, 0] == pairs[:, 1]).sum())
    if fixed + sum(unusual_brackets) >= 2:
        effect = ("", ", so one coordinate is fixed", ", so every coordinate is fixed")[fixed]
        warnings.warn(
            f"bounds {pairs.tolist()} are read as a (low, high) pair for each dimension{effect};"
            f" {_ADVICE}",
            stacklevel=5,
        )


def _for_each_coordinate(name: str, given: Any, dimensions: int, flags: bool = False) -> Any:
    with suppress(ValueError):
        values = np.broadcast_to(given, dimensions)
        # Flags other than 0 and 1 are most likely a list of the coordinates' indices.
        if values.dtype.kind in "biuf" and (not flags or np.isin(values, (0, 1)).all()):
            return values.astype(bool if flags else np.float64)
    kind = "True or False" if flags else "a number"
    raise ContsatError(
        f"{name} must be {kind} for each of {dimensions} coordinates, not {shown(given)}"
    )
