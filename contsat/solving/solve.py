"""`solve` and `solve_maxsat`."""

from collections.abc import Callable, Iterable, Mapping
from typing import cast

from contsat.core.options import Seed
from contsat.core.result import CostProgress, MaxSatResult, Progress, Result
from contsat.formats.dimacs import FormulaLike, WeightedLike, as_formula, as_weighted
from contsat.formulas.instance import Instance
from contsat.optimizers.base import Optimizer
from contsat.solving.attempt import Attempt, checked_request
from contsat.solving.methods import OwnClass


def solve(
    formula: FormulaLike,
    algo: str | OwnClass | None = None,
    *,
    assumptions: Iterable[int] | None = None,
    start: Iterable[float] | None = None,
    seed: Seed = None,
    timeout: float | None = None,
    max_evals: int | None = None,
    population: int | None = None,
    descent: bool = True,
    mode: str | None = None,
    simplify: bool = True,
    threads: int | None = None,
    settings: Mapping[str, object] | None = None,
    certify: bool = False,
    progress: Callable[[Progress], None] | None = None,
    trace: bool = False,
) -> Result:
    """Search for a model of a `Formula`, a DIMACS path, clause lists or a python-sat `CNF`.

    The default `algo` is `auto`. If no limit is set either, CDCL joins it after a second; given
    a seed, only to refute.
    `assumptions` are literals that must be true; UNSAT then means that no model has them all.
    `start` is an assignment to begin from, as signed integers, and may be partial. Floats are a
    point in the box [-1, 1] instead, with a coordinate for each variable.
    The search ends at a model, after `timeout` seconds or after `max_evals` evaluations; with
    neither limit, after 60 s. An optimizer's `mode` is "descent", "weighted" or "pure", which is
    as its paper has it and the same as `descent=False`.
    `simplify=False` leaves out the deductions before the search. `settings` holds the algorithm's
    parameters. `certify` adds python-sat's verdict. `progress` is called up to ten times a second.
    `trace` keeps the path of one point in the result. Ctrl-C raises `Interrupted`, which holds the
    result.

    >>> result = solve([[1, 2], [-1, 2], [-2, 1]], algo="gbmo", seed=1)
    >>> result.status, result.model, result.algorithm
    ('SAT', [1, 2], 'gbmo+descent')
    >>> solve([[1, 2]], assumptions=[-1]).model
    [-1, 2]
    """
    request = checked_request(
        "sat",
        algo,
        seed=seed,
        timeout=timeout,
        max_evals=max_evals,
        population=population,
        threads=threads,
        settings=settings,
        simplify=simplify,
        certify=certify,
        descent=descent,
        mode=mode,
        trace=trace,
    )
    instance = Instance.of(as_formula(formula), assumptions)
    return cast(Result, Attempt(request, instance, start, progress).finish())


def solve_maxsat(
    formula: WeightedLike,
    algo: str | type[Optimizer] | None = None,
    *,
    assumptions: Iterable[int] | None = None,
    start: Iterable[float] | None = None,
    seed: Seed = None,
    timeout: float | None = None,
    max_evals: int | None = None,
    population: int | None = None,
    mode: str | None = None,
    simplify: bool = True,
    threads: int | None = None,
    settings: Mapping[str, object] | None = None,
    certify: bool = False,
    progress: Callable[[CostProgress], None] | None = None,
) -> MaxSatResult:
    """Satisfy the hard clauses, and violate as little weight of the soft ones as possible.

    `formula` is a `WeightedFormula`, a WCNF path, a python-sat `WCNF`, or anything that `solve`
    takes, whose clauses are then all soft. The keywords are those of `solve`. The search ends at a
    proof or at its limit. The default `algo` is `hybrid`, or `descent` if there is a `max_evals`.
    `progress` is called with each better solution, on any thread but never on two at once.
    Ctrl-C raises `Interrupted`, which holds the result.

    >>> from contsat import WeightedFormula
    >>> best = solve_maxsat(WeightedFormula.from_clauses([[1, 2]], [[-1], [-2]], [3, 5]), "rc2")
    >>> best.status, best.cost, best.model, best.violated
    ('OPTIMUM', 3, [1, -2], [0])
    """
    request = checked_request(
        "maxsat",
        algo,
        seed=seed,
        timeout=timeout,
        max_evals=max_evals,
        population=population,
        threads=threads,
        settings=settings,
        simplify=simplify,
        certify=certify,
        mode=mode,
    )
    instance = Instance.of(as_weighted(formula), assumptions)
    return cast(MaxSatResult, Attempt(request, instance, start, progress).finish())
