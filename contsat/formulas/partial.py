"""Values for some of a formula's variables: a start for a search, or its assumptions."""

from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from contsat.errors import InputError
from contsat.formulas.formula import as_literals, items_of
from contsat.formulas.limits import LIMITS
from contsat.runtime.arrays import Bools, Doubles, Ints


class Partial(NamedTuple):
    values: Bools
    """False where nothing is known."""
    known: Bools

    @classmethod
    def of(cls, literals: Ints, variables: int) -> "Partial":
        """Literals past `variables` are dropped."""
        literals = literals[abs(literals) <= variables]
        values, known = np.zeros((2, variables), np.bool_)
        values[literals[literals > 0] - 1] = known[abs(literals) - 1] = True
        return cls(values, known)

    def onto(self, others: Bools) -> Bools:
        """The known values, and `others` for the rest."""
        return np.where(self.known, self.values, others)

    def resized(self, variables: int) -> "Partial":
        return Partial(resized(self.values, variables), resized(self.known, variables))

    def mapped(self, reduce: Callable[[Bools], Bools]) -> "Partial":
        """In other variables, of which those are known that do not depend on the unknown ones."""
        one, other = reduce(self.values), reduce(self.values | ~self.known)
        return Partial(one & other, one == other)


def resized(values: Bools, variables: int) -> Bools:
    """Cut short, or filled up with false."""
    missing = variables - len(values)
    return np.append(values, np.zeros(missing, np.bool_)) if missing > 0 else values[:variables]


def corner(values: Bools) -> Doubles:
    """The corner of the box that stands for an assignment."""
    return np.where(values, 1.0, -1.0)


def as_start(
    given: Iterable[float], assumptions: Ints, variables: int
) -> tuple[Partial, Doubles | None]:
    """The start that signed integers stand for, or a real point with its rounding.

    Where the assumptions disagree with either, they win.
    """
    assumed = Partial.of(assumptions, variables)
    if not isinstance(given, np.ndarray):
        rule = "the literals of the start must be a list of integers"
        given = list(items_of(given, rule, LIMITS["literals"]))
    if _is_real(given):
        point = np.where(assumed.known, corner(assumed.values), _as_point(given, variables))
        return Partial(point > 0, np.ones(variables, np.bool_)), point
    literals, _ = as_literals(given, "the start")
    if len(both := literals[np.isin(literals, -literals)]):
        raise InputError(f"variable {abs(both[0])} has both signs in the start")
    start = Partial.of(literals, variables)
    return Partial(assumed.onto(start.values), start.known | assumed.known), None


def _is_real(given: Any) -> bool:
    if isinstance(given, np.ndarray):
        return given.dtype.kind == "f" and given.size > 0
    kinds = set(map(type, given))
    are_numbers = bool not in kinds and all(issubclass(kind, Real) for kind in kinds)
    return are_numbers and not all(issubclass(kind, Integral) for kind in kinds)


def _as_point(given: Any, variables: int) -> Doubles:
    rule = "the start must be integers, as literals, or a real point"
    if (shape := np.shape(given)) != (variables,):
        found = f"{shape[0]}" if len(shape) == 1 else f"an array of shape {shape}"
        raise InputError(f"{rule} of {variables} coordinates, not {found}")
    for variable, coordinate in enumerate(given, 1):
        if not -1 <= coordinate <= 1:
            raise InputError(f"{rule} within [-1, 1], but variable {variable} is at {coordinate}")
    return np.array(given, np.float64)
