"""What a run solves: variables, hard constraints, and soft ones with weights."""

import functools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from contsat.formulas.check import signed_literals, violated_clauses
from contsat.formulas.formula import Formula, as_literals
from contsat.formulas.weighted import WeightedFormula, Weights
from contsat.runtime.arrays import Bools, Ints, Longs

_NO_LITERALS, _NO_WEIGHTS = np.empty(0, np.int32), np.empty(0, np.uint64)


class Encoding(NamedTuple):
    clauses: Formula
    """One for each constraint, which can be satisfied just if the constraint is."""
    definitions: Formula | None = None
    """Of the helper variables. They rule out no values of the others."""


class Constraints(Protocol):
    """A block of constraints of one kind."""

    kind: ClassVar[str]

    def __len__(self) -> int: ...

    def violated(self, assignment: Ints) -> Longs:
        """Their indices, found in plain code that shares nothing with the kernels."""

    def as_clauses(self, variables: int) -> Encoding:
        """Helper variables come after the first `variables`."""


@dataclass(frozen=True)
class ClauseBlock:
    kind: ClassVar[str] = "clauses"
    formula: Formula

    def __len__(self) -> int:
        return len(self.formula)

    def violated(self, assignment: Ints) -> Longs:
        return violated_clauses(self.formula, assignment)

    def as_clauses(self, variables: int) -> Encoding:
        return Encoding(self.formula)


class Check(NamedTuple):
    """How an assignment fares. Soft constraints are looked at only if no hard one is violated."""

    violated: int
    cost: int = 0
    violated_soft: Longs = np.empty(0, np.int64)


class Encoded(NamedTuple):
    """An instance as clauses, but for the hard blocks that an algorithm takes as they are."""

    hard: Formula
    soft: Formula
    weights: Weights
    native: tuple[Constraints, ...] = ()

    @property
    def unavoidable_cost(self) -> int:
        """The weight of the empty soft clauses."""
        return int(self.weights[np.diff(self.soft.offsets) == 0].sum())

    def weighted(self) -> WeightedFormula:
        return WeightedFormula(self.hard, self.soft, self.weights)


@dataclass(frozen=True, eq=False)
class Instance:
    """SAT is the case with nothing soft."""

    variables: int
    hard: tuple[Constraints, ...]
    soft: tuple[Constraints, ...] = ()
    weights: Weights = field(default_factory=_NO_WEIGHTS.view)
    """One for each soft constraint, block after block."""
    assumptions: Ints = field(default_factory=_NO_LITERALS.view)
    """They are also the last hard block, as unit clauses."""

    @classmethod
    def of(
        cls, formula: Formula | WeightedFormula, assumptions: Iterable[int] | None = None
    ) -> "Instance":
        if isinstance(formula, Formula):
            instance = cls(formula.variables, (ClauseBlock(formula),))
        else:
            hard, soft = ClauseBlock(formula.hard), ClauseBlock(formula.soft)
            instance = cls(formula.variables, (hard,), (soft,), formula.weights)
        return instance if assumptions is None else instance.assuming(assumptions)

    def assuming(self, assumptions: Iterable[int]) -> "Instance":
        literals, largest = as_literals(assumptions, "the list of assumptions")
        if not len(literals):
            return self
        units = Formula(largest, literals, np.arange(len(literals) + 1, dtype=np.int32))
        variables, hard = max(self.variables, largest), (*self.hard, ClauseBlock(units))
        return replace(self, variables=variables, hard=hard, assumptions=literals)

    def check(self, values: Bools) -> Check:
        """Against the constraints as read. Helper variables at the end are left out."""
        assignment = signed_literals(values[: self.variables])
        violated = sum(len(block.violated(assignment)) for block in self.hard)
        if violated or not self.soft:
            return Check(violated)
        first, parts = 0, []
        for block in self.soft:
            parts.append(first + block.violated(assignment))
            first += len(block)
        indices = np.concatenate(parts)
        return Check(0, int(self.weights[indices].sum()), indices)

    def encoded(self, native: Collection[str]) -> Encoded:
        """For an algorithm that takes hard constraints of the `native` kinds, beside clauses."""
        kept = tuple(block for block in self.hard if block.kind in native)
        return self._encode(kept) if kept else self.cnf

    @functools.cached_property
    def cnf(self) -> Encoded:
        """All as clauses, for the solvers that prove."""
        return self._encode(())

    def _encode(self, native: tuple[Constraints, ...]) -> Encoded:
        variables, hard, soft = self.variables, list[Formula](), list[Formula]()
        others = [block for block in self.hard if all(block is not each for each in native)]
        for blocks, encoded in ((others, hard), (self.soft, soft)):
            for block in blocks:
                clauses, definitions = block.as_clauses(variables)
                encoded.append(clauses)
                if definitions is not None:
                    hard.append(definitions)
                    variables = max(variables, definitions.variables)
        return Encoded(_joined(hard, variables), _joined(soft, variables), self.weights, native)


def _joined(parts: Sequence[Formula], variables: int) -> Formula:
    if not parts:
        return _no_clauses(variables)
    if len(parts) == 1 and parts[0].variables == variables:
        return parts[0]
    lengths = np.concatenate([[0], *(np.diff(part.offsets) for part in parts)])
    return Formula(variables, np.concatenate([part.literals for part in parts]), lengths.cumsum())


@functools.lru_cache(maxsize=1)
def _no_clauses(variables: int) -> Formula:
    return Formula.from_clauses([], variables)
