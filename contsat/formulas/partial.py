"""Values for some of a formula's variables: a start for a search, or its assumptions."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from contsat.errors import InputError
from contsat.formulas.formula import as_literals
from contsat.runtime.arrays import Bools, Ints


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


def as_start(given: Iterable[int], assumptions: Ints, variables: int) -> Partial:
    """The start that signed integers stand for. Where they disagree, the assumptions win."""
    literals, _ = as_literals(given, "the start")
    if len(both := literals[np.isin(literals, -literals)]):
        raise InputError(f"variable {abs(both[0])} has both signs in the start")
    start, assumed = Partial.of(literals, variables), Partial.of(assumptions, variables)
    return Partial(assumed.onto(start.values), start.known | assumed.known)
