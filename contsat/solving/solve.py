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
    """Search for a model of a formula, and check any that is found.

    The search ends at a model or at a limit, and with no limit after 60 s. Ctrl-C raises
    `Interrupted`, which holds the result so far.

    Parameters
    ----------
    formula
        A path, an open file, lists of signed integers, a `Formula` or a python-sat `CNF`.
    algo
        A name, a label, or an `Optimizer` or `Flow` class. The default is `auto`, which CDCL
        joins after a second unless there is a limit. Given a seed, CDCL may only refute.
    assumptions
        Literals that must be true. UNSAT then means that no model has them all.
    start
        An assignment to begin from, as signed integers, which may be partial. Floats are a point
        in the box instead, with a coordinate in [-1, 1] for each variable.
    seed
        Repeats a run. By default one is drawn.
    timeout
        Seconds of search. Reading and compiling do not count.
    max_evals
        Evaluations to spend.
    population
        Points searched at once.
    descent
        False is the same as `mode="pure"`.
    mode
        An optimizer's mode: "pure", "weighted" or "descent".
    simplify
        False leaves out the deductions before the search.
    threads
        Threads to use. The default is all usable cores.
    settings
        The algorithm's parameters, by name.
    certify
        Adds python-sat's verdict, which tells a miss from an unsatisfiable formula.
    progress
        Called up to ten times a second with the evaluations, seconds and violated clauses.
    trace
        Keeps the path of one point in the result.

    Examples
    --------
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

    Examples
    --------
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
