"""Values for some of a formula's variables: a start for a search, or its assumptions."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from contsat.errors import InputError
from contsat.formulas.formula import Formula, as_literals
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

    def mapped(self, reduce: Callable[[Bools], Bools]) -> "Partial":
        """In other variables, of which those are known that do not depend on the unknown ones."""
        one, other = reduce(self.values), reduce(self.values | ~self.known)
        return Partial(one & other, one == other)


def assuming(formula: Formula, assumptions: Iterable[int] | None) -> tuple[Formula, Ints]:
    """The formula with a unit clause for each assumption, and the assumptions as an array."""
    given = () if assumptions is None else assumptions
    units, largest = as_literals(given, "the list of assumptions")
    if not len(units):
        return formula, units
    literals = np.concatenate((formula.literals, units))
    offsets = np.append(formula.offsets, formula.offsets[-1] + np.arange(1, len(units) + 1))
    return Formula(max(formula.variables, largest), literals, offsets), units


def as_start(given: Iterable[int], assumptions: Ints, variables: int) -> Partial:
    """The start that signed integers stand for. Where they disagree, the assumptions win."""
    literals, _ = as_literals(given, "the start")
    if len(both := literals[np.isin(literals, -literals)]):
        raise InputError(f"variable {abs(both[0])} has both signs in the start")
    start, assumed = Partial.of(literals, variables), Partial.of(assumptions, variables)
    return Partial(assumed.onto(start.values), start.known | assumed.known)
