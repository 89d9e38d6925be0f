"""What `solve` and `solve_maxsat` return."""

import warnings
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from contsat.core.trace import Trace
from contsat.formulas.check import Status


class Progress(NamedTuple):
    """The fewest violated clauses seen up to a moment of the search."""

    evaluations: int
    seconds: float
    unsatisfied: int


class UniSatProgress(NamedTuple):
    """The lowest UniSAT cost seen up to a moment of the search."""

    evaluations: int
    seconds: float
    cost: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """The checked outcome of `solve`."""

    status: Status
    """SAT only of a model checked against the clauses as given; UNSAT only from a proof."""
    model: list[int] | None = field(repr=False)
    """A signed integer for every variable if the status is SAT, otherwise None."""
    assignment: list[int] | None = field(repr=False)
    """The best assignment seen, which is the model if there is one.

    None if UNSAT, unless CDCL had joined the default search.
    """
    unsatisfied: int | None
    """How many clauses `assignment` violates."""
    algorithm: str
    """The label of what ran, such as `gbmo+descent`, `gbmo:pure` or `cdcl`."""
    answered_by: str | None
    """What settled the formula: the algorithm, a part of it, `simplification` or `start`."""
    seed: int
    """The seed that repeats the run."""
    evaluations: int
    """The evaluations that the run spent."""
    seconds: float
    """From the formula in memory to the checked answer, without compilation."""
    cost: float | None = None
    """The lowest UniSAT cost that a `:pure` run saw. None for other algorithms."""
    verdict: Status | None = None
    """What python-sat says of the formula, if `certify` asked."""
    history: tuple[Progress, ...] = field(default=(), repr=False)
    """Each improvement of the search."""
    generations: int | None = None
    """How often the optimizer proposed points: 0 if it never moved, None if there is none."""
    assumptions: tuple[int, ...] = ()
    """What was assumed. The status and the verdict speak of the formula together with these."""
    trace: Trace | None = field(default=None, repr=False, compare=False)
    """The path of one point, if `trace` asked."""
    cost_history: tuple[UniSatProgress, ...] = field(default=(), repr=False)
    """Each improvement of `cost`."""
    core: tuple[int, ...] | None = None
    """If UNSAT under assumptions, some that no model has together. Empty if none is to blame."""

    def __bool__(self) -> bool:
        if self.status != "SAT":
            message = f'a Result is true even when it is {self.status}; test .status == "SAT"'
            warnings.warn(message, stacklevel=2)
        return True


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended `solve` or `solve_maxsat`; `result` holds what it had found."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


MaxSatStatus = Literal["OPTIMUM", "SAT", "UNSAT", "UNKNOWN"]


class CostProgress(NamedTuple):
    """The moment at which a run first had a solution of this cost."""

    evaluations: int
    seconds: float
    cost: int


@dataclass(frozen=True, kw_only=True)
class MaxSatResult:
    """The checked outcome of `solve_maxsat`."""

    status: MaxSatStatus
    """SAT of a model of the hard clauses as given; OPTIMUM and UNSAT only from a proof."""
    cost: int | None
    """The weight of the soft clauses that `model` violates, or its value in an OPB objective.

    None with no model.
    """
    model: list[int] | None = field(repr=False)
    """A signed integer for every variable if the status is OPTIMUM or SAT, otherwise None."""
    bound: int
    """The run proved that no solution costs less, or under `max:` that none has more."""
    algorithm: str
    """The label of what ran."""
    answered_by: str | None
    """What found the model or the refutation: the algorithm, a part of it, or `simplification`."""
    seed: int
    """The seed that repeats the run."""
    evaluations: int
    """The evaluations that the run spent."""
    seconds: float
    """From the formula in memory to the checked answer, without compilation."""
    generations: int | None = None
    """How often the optimizer proposed points: 0 if it never moved, None if there is none."""
    verdict: MaxSatStatus | None = None
    """How far RC2 got on the formula, if `certify` asked."""
    optimum: int | None = None
    """The lowest cost there is, if `verdict` is OPTIMUM."""
    history: tuple[CostProgress, ...] = field(default=(), repr=False)
    """Each better solution, as the evaluations, the seconds and its cost."""
    violated: list[int] | None = field(default=None, repr=False)
    """The soft clauses that `model` violates, by their indices from 0 among the soft ones."""
    assumptions: tuple[int, ...] = ()
    """What was assumed. The status, the cost and the bound speak of the formula with these."""
    core: tuple[int, ...] | None = None
    """If UNSAT under assumptions, some that no solution has together."""

    def __bool__(self) -> bool:
        if self.model is None:
            message = f"a MaxSatResult is true even when it is {self.status}; test .status"
            warnings.warn(message, stacklevel=2)
        return True
