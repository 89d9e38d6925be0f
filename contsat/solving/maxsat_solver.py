"""From a weighted formula and options to a checked result."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from contsat.core.options import RunOptions, Seed, checked_options, with_population
from contsat.core.result import Improvement, Interrupted, MaxSatResult
from contsat.formats.dimacs import WeightedLike, as_weighted
from contsat.formulas.check import signed_literals
from contsat.formulas.weighted import WeightedFormula
from contsat.optimizers.base import Optimizer
from contsat.runtime.budget import Budget
from contsat.runtime.clock import RunClock
from contsat.solving.maxsat_algorithms import choose, default_algorithm
from contsat.solving.maxsat_exact import rc2_beside
from contsat.solving.maxsat_run import MaxSatRun
from contsat.solving.maxsat_trivial import settle_trivially
from contsat.solving.modes import Method


def solve_maxsat(
    formula: WeightedLike,
    algo: str | type[Optimizer] | None = None,
    *,
    seed: Seed = None,
    timeout: float | None = None,
    max_evals: int | None = None,
    population: int | None = None,
    simplify: bool = True,
    threads: int | None = None,
    settings: Mapping[str, object] | None = None,
    certify: bool = False,
    progress: Callable[[Improvement], None] | None = None,
) -> MaxSatResult:
    """Satisfy the hard clauses, and violate as little weight of the soft ones as possible.

    `formula` is a `WeightedFormula`, a WCNF path, a python-sat `WCNF`, or anything that `solve`
    takes, whose clauses are then all soft. The search ends at a proof, after `timeout` seconds or
    after `max_evals` evaluations; with neither limit, after 60 s. `certify` adds RC2's verdict.
    The default `algo` is `hybrid`, or `descent` if there is a `max_evals`.
    `progress` is called with each better solution, on any thread but never on two at once.
    Ctrl-C raises `Interrupted`, which holds the result.

    >>> best = solve_maxsat(WeightedFormula.from_clauses([[1, 2]], [[-1], [-2]], [3, 5]), "rc2")
    >>> best.status, best.cost, best.model
    ('OPTIMUM', 3, [1, -2])
    """
    algo = default_algorithm(max_evals) if algo is None else algo
    method = choose(algo, with_population(settings, population))
    options = checked_options(seed, threads, timeout, max_evals, method.counts_evaluations)
    return Attempt(as_weighted(formula), method, options, simplify, progress).finish(certify)


class Attempt:
    """A run whose clock has started. Any thread may ask for its result so far."""

    def __init__(
        self,
        formula: WeightedFormula,
        method: Method,
        options: RunOptions,
        simplify: bool,
        progress: Callable[[Improvement], None] | None,
    ) -> None:
        self._method, self._options, self._clock = method, options, RunClock()
        budget = options.budget(self._clock)
        self.run = MaxSatRun(formula, budget, options.seed, options.threads, progress, simplify)

    def finish(self, certify: bool) -> MaxSatResult:
        try:
            with self._clock:
                return self._certified_search() if certify else self._search()
        except KeyboardInterrupt:
            raise Interrupted(self.result()) from None

    def result(self) -> MaxSatResult:
        """Every cost in the run was computed from the clauses as read."""
        label = self._method.label
        run = replace(self.run)  # Other threads may still be adding to the run itself.
        _require_agreement(run, run, f"{label} contradicts itself")
        best, finder = run.best, run.best.found_by if run.best else run.refuted_by
        return MaxSatResult(
            status=run.status,
            cost=best.cost if best else None,
            model=signed_literals(best.values).tolist() if best else None,
            bound=run.bound,
            algorithm=label,
            answered_by=None if run.status == "UNKNOWN" else finder or label,
            seed=run.seed,
            evaluations=run.budget.evaluations,
            seconds=run.budget.elapsed,
            generations=run.generations if self._method.optimizer else None,
            history=tuple(step for step in run.history if best and step.cost >= best.cost),
        )

    def _search(self) -> MaxSatResult:
        if not settle_trivially(self.run):
            self._method.search(self.run)
        return self.result()

    def _certified_search(self) -> MaxSatResult:
        """The referee has a run of its own, so that the search gets no help from it."""
        referee = MaxSatRun(self.run.formula, Budget())
        with rc2_beside(referee, is_needed=False) as wait:
            result = self._search()
            wait(self._options.wait_for_verdict(self.run.budget))
        for pair in ((self.run, referee), (referee, self.run)):
            _require_agreement(*pair, f"python-sat and {result.algorithm} contradict each other")
        optimum = referee.bound if referee.is_optimal else None
        return replace(result, verdict=referee.status, optimum=optimum)


def _require_agreement(finder: MaxSatRun, prover: MaxSatRun, message: str) -> None:
    if finder.best and (prover.refuted or finder.best.cost < prover.bound):
        proof = "that there is none" if prover.refuted else f"of the bound {prover.bound}"
        raise RuntimeError(f"{message}: a solution of cost {finder.best.cost}, and a proof {proof}")
