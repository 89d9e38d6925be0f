"""What a run solves: variables, hard constraints, and soft ones with weights."""

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from contsat.errors import InputError, counted
from contsat.formulas.check import signed_literals
from contsat.formulas.constraints import ClauseBlock, Constraints, Exact, known_values
from contsat.formulas.formula import Formula, as_literals, unit_clauses
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.arrays import Bools, Ints, Longs, row_sums

_NO_LITERALS, _NO_WEIGHTS = np.empty(0, np.int32), np.empty(0, np.uint64)


class Check(NamedTuple):
    """How an assignment fares. Soft constraints are looked at only if no hard one is violated."""

    violated: int
    cost: int = 0
    violated_soft: Longs = np.empty(0, np.int64)


class Objective(NamedTuple):
    """How a cost, which is never negative, reads in the terms of a file's own objective."""

    ideal: int = 0
    """Its value if every term could be at its best."""
    is_maximised: bool = False

    @property
    def sense(self) -> Literal["min", "max"]:
        return "max" if self.is_maximised else "min"

    def value(self, cost: int) -> int:
        return self.ideal - cost if self.is_maximised else self.ideal + cost

    def cost(self, value: int) -> int:
        return self.ideal - value if self.is_maximised else value - self.ideal


class Names(NamedTuple):
    """A variable is called by the prefix and its number, unless it is among the others."""

    prefix: str = "x"
    others: Mapping[int, str] = {}

    def of(self, literal: int, negation: str = "-") -> str:
        name = self.others.get(abs(literal)) or f"{self.prefix}{abs(literal)}"
        return name if literal > 0 else negation + name


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """SAT is the case with nothing soft."""

    variables: int
    hard: tuple[Constraints, ...]
    soft: tuple[Constraints, ...] = ()
    weights: Exact = field(default_factory=_NO_WEIGHTS.view)
    """One for each soft constraint, block after block. Their sum fits in their type."""
    assumptions: Ints = field(default_factory=_NO_LITERALS.view)
    """They are also the last hard block, as unit clauses."""
    products: Formula | None = None
    """Each list of literals stands for one more variable, which is true if all of them are."""
    objective: Objective | None = None
    names: Names | None = None

    @classmethod
    def of(cls, formula: "AnyFormula", assumptions: Iterable[int] | None = None) -> "Instance":
        if isinstance(formula, Instance):
            instance = formula
        elif isinstance(formula, Formula):
            instance = cls(formula.variables, (ClauseBlock(formula),))
        else:
            hard, soft = ClauseBlock(formula.hard), ClauseBlock(formula.soft)
            instance = cls(formula.variables, (hard,), (soft,), formula.weights)
        return instance if assumptions is None else instance.assuming(assumptions)

    def __repr__(self) -> str:
        soft = len(self.weights)
        facts = f"{counted(self.variables, 'variable')}, {counted(self.size, 'constraint')}"
        rest = " and an objective" if self.objective else f" and {soft} soft" if soft else ""
        return f"<Instance: {facts}{rest}>"

    @property
    def size(self) -> int:
        """The number of hard constraints."""
        return sum(len(block.formula) for block in self.hard)

    @functools.cached_property
    def has_only_clauses(self) -> bool:
        return all(block.kind == "clause" for block in (*self.hard, *self.soft))

    def assuming(self, assumptions: Iterable[int]) -> "Instance":
        literals, largest = as_literals(assumptions, "the list of assumptions")
        if not len(literals):
            return self
        if self.names and largest > self.variables:
            raise InputError(f"cannot assume {largest}: the variables are 1 to {self.variables}")
        hard = (*self.hard, ClauseBlock(unit_clauses(literals, largest)))
        return replace(
            self, variables=max(self.variables, largest), hard=hard, assumptions=literals
        )

    def without_assumptions(self) -> "Instance":
        hard = self.hard[:-1] if len(self.assumptions) else self.hard
        return replace(self, hard=hard, assumptions=_NO_LITERALS)

    def without_soft(self) -> "Instance":
        return replace(self, soft=(), weights=_NO_WEIGHTS, objective=None) if self.soft else self

    def check(self, values: Bools) -> Check:
        """Against the constraints as read. Helper variables at the end are left out."""
        return self.check_literals(signed_literals(values[: self.variables]))

    def check_literals(self, assignment: Ints) -> Check:
        assignment = self.with_products(assignment)
        violated = sum(len(block.violated(assignment)) for block in self.hard)
        if violated or not self.soft:
            return Check(violated)
        first, parts = 0, []
        for block in self.soft:
            parts.append(first + block.violated(assignment))
            first += len(block.formula)
        indices = np.concatenate(parts)
        return Check(0, int(self.weights[indices].sum()), indices)

    def with_products(self, assignment: Ints) -> Ints:
        """With a literal for each product whose value it settles."""
        if self.products is None:
            return assignment
        assignment = assignment[abs(assignment) <= self.variables]
        true, false = known_values(self.products, assignment)
        is_true, is_false = (row_sums(each, self.products.offsets) for each in (~true, false))
        numbers = np.arange(len(self.products), dtype=np.int32) + self.variables + 1
        return np.concatenate((assignment, numbers[is_true == 0], -numbers[is_false > 0]))


AnyFormula: TypeAlias = Formula | WeightedFormula | Instance
