"""A MaxSAT formula, and the exact cost of an assignment."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from contsat.errors import InputError, counted, shown
from contsat.formulas.formula import Formula, items_of
from contsat.formulas.limits import LIMITS, past_limit

Weights = NDArray[np.uint64]


@dataclass(frozen=True, eq=False, repr=False)
class WeightedFormula:
    """Hard clauses, and soft ones with a weight each. Both get the larger count of variables.

    A weight is a whole number below 2**63, and their sum is below 2**64 - 1, so no cost overflows.

    Examples
    --------
    >>> WeightedFormula.from_clauses(hard=[[1, 2]], soft=[[-1], [-2]], weights=[3, 5])
    <WeightedFormula: 2 variables, 1 hard and 2 soft clauses, total weight 8>
    """

    hard: Formula
    soft: Formula
    weights: Weights

    def __post_init__(self) -> None:
        parts = {"hard": self.hard, "soft": self.soft}
        for name, part in parts.items():
            if not isinstance(part, Formula):
                advice = "WeightedFormula.from_clauses takes lists"
                raise InputError(f"{name} must be a Formula, not {shown(part)}; {advice}")
        variables = max(self.hard.variables, self.soft.variables)
        for name, part in parts.items():
            if part.variables < variables:
                object.__setattr__(self, name, replace(part, variables=variables))
        object.__setattr__(self, "weights", _as_weights(self.weights, len(self.soft)))
        if len(self.hard) + len(self.soft) > LIMITS["clauses"]:
            raise InputError(f"the formula is {past_limit('clauses')}")
        if len(self.hard.literals) + len(self.soft.literals) > LIMITS["literals"]:
            raise InputError(f"the formula is {past_limit('literals')}")

    @classmethod
    def from_clauses(
        cls,
        hard: Iterable[Iterable[int]] = (),
        soft: Iterable[Iterable[int]] = (),
        weights: Iterable[int] | None = None,
        variables: int | None = None,
    ) -> "WeightedFormula":
        """Build from lists of signed integers. Without `weights`, each soft clause weighs 1."""
        soft_part = Formula.from_clauses(soft, variables)
        given: Any = np.ones(len(soft_part), np.uint64) if weights is None else weights
        return cls(Formula.from_clauses(hard, variables), soft_part, given)

    @property
    def variables(self) -> int:
        return self.hard.variables

    @property
    def total_weight(self) -> int:
        return int(self.weights.sum())

    def __reduce__(self) -> tuple[type["WeightedFormula"], tuple[Formula, Formula, Weights]]:
        return WeightedFormula, (self.hard, self.soft, self.weights)

    def __repr__(self) -> str:
        clauses = f"{len(self.hard)} hard and {len(self.soft)} soft clauses"
        weight = f"total weight {self.total_weight}"
        return f"<WeightedFormula: {self.variables} variables, {clauses}, {weight}>"


def all_soft(formula: Formula) -> WeightedFormula:
    return WeightedFormula(Formula.from_clauses([]), formula, np.ones(len(formula), np.uint64))


def _as_weights(given: Any, clauses: int) -> Weights:
    if not (type(given) is np.ndarray and given.ndim == 1 and given.dtype.kind in "iu"):
        items = items_of(given, "weights must be a list of whole numbers", clauses)
        given = np.array([item if type(item) is int else _whole(item) for item in items], object)
    if len(given) != clauses:
        count = "more weights" if len(given) > clauses else counted(len(given), "weight")
        raise InputError(f"each soft clause needs one weight: {count} for {clauses} of them")
    if (lightest := int(given.min(initial=0))) < 0:
        raise InputError(f"weights must be 0 or more, not {shown(lightest)}")
    if int(given.max(initial=0)) > LIMITS["for one weight"]:
        raise InputError(f"a weight is {past_limit('for one weight')}")
    weights: Weights = np.require(given, np.uint64, ["C", "W", "A"])
    # The sum of either half of the bits cannot wrap round.
    total = (int((weights >> 32).sum()) << 32) + int((weights & 0xFFFFFFFF).sum())
    if total > LIMITS["for all weights together"]:
        raise InputError(
            f"the weights add up to {total:,}, {past_limit('for all weights together')}"
        )
    return weights


def _whole(weight: Any) -> int:
    """python-sat reads a weight such as `2.0` as a Decimal."""
    if isinstance(weight, Real | Decimal) and not isinstance(weight, bool):
        with suppress(ArithmeticError, ValueError):
            if (whole := int(weight)) == weight:  # type: ignore[arg-type]
                return whole
    raise InputError(f"weights must be whole numbers, not {shown(weight)}")
