"""A run from its options to its checked result, for SAT and MaxSAT alike."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from contsat.core.options import RunOptions, Seed, checked_options, with_population
from contsat.core.result import (
    CostProgress,
    Interrupted,
    MaxSatResult,
    MaxSatStatus,
    Progress,
    Result,
)
from contsat.core.run import FALLBACK, SIMPLIFICATION, START, Assignment, Run, Task, false_model
from contsat.core.trace import Trace, Tracer
from contsat.errors import ContsatError, checked_flag
from contsat.exact.cdcl import CDCL
from contsat.exact.search import prover_beside
from contsat.formulas.check import signed_literals
from contsat.formulas.instance import Instance, Objective
from contsat.formulas.partial import as_start
from contsat.relaxation.unisat import Relaxation, violated_at
from contsat.runtime.arrays import Doubles, Longs
from contsat.runtime.budget import Budget
from contsat.runtime.clock import RunClock
from contsat.runtime.posix import is_posix
from contsat.solving.cores import narrowed_core
from contsat.solving.methods import Method, OwnClass, choose
from contsat.solving.preparation import settle_trivially

# Narrowing a core may take these seconds, and this multiple of the search's, within the time limit.
_CORE_SECONDS, _CORE_FACTOR = 2.0, 4


class Request(NamedTuple):
    """All that can be checked before the formula is read."""

    task: Task
    method: Method
    options: RunOptions
    simplify: bool
    certify: bool
    cdcl_may: Literal["refute", "decide"] | None
    trace: bool = False


def checked_request(
    task: Task,
    algo: str | OwnClass | None,
    *,
    seed: Seed,
    timeout: object,
    max_evals: object,
    population: object,
    threads: object,
    settings: Mapping[str, object] | None,
    simplify: object,
    certify: object,
    descent: object = True,
    mode: str | None = None,
    trace: object = False,
) -> Request:
    descends = checked_flag("descent", descent, "; choose a mode as in mode='weighted'")
    if algo is None and task == "maxsat":
        # An evaluation budget asks for a run that ends with it and can be repeated: RC2's cannot.
        algo = "hybrid" if max_evals is None and is_posix() else "descent"
    settings = with_population(settings, population)
    method = choose(task, "auto" if algo is None else algo, settings, descends, mode)
    counts = method.algorithm.counts_evaluations
    options = checked_options(seed, threads, timeout, max_evals, counts)
    flags = checked_flag("simplify", simplify), checked_flag("certify", certify)
    if (traced := checked_flag("trace", trace)) and not method.algorithm.traces:
        raise ContsatError(
            f"{method.label} has no trace: only the flows, the optimizers and the descent do"
        )
    has_limit = max_evals is not None or (timeout is not None and options.seconds != math.inf)
    if algo is not None or has_limit or not is_posix():
        return Request(task, method, options, *flags, None, traced)
    # Which of two models comes first is a race, and a seed must decide the model.
    return Request(task, method, options, *flags, "decide" if seed is None else "refute", traced)


class Attempt:
    """A run whose clock has started. Any thread may ask for its result so far."""

    def __init__(
        self,
        request: Request,
        instance: Instance,
        start: Iterable[float] | None = None,
        progress: Callable[[Any], None] | None = None,
    ) -> None:
        self._request, self._clock, self._progress = request, RunClock(), progress
        self._value = (instance.objective or Objective()).value
        task, method, options, simplify, _, cdcl_may, trace = request
        algorithm = method.algorithm
        if start is not None and not algorithm.takes_start:
            raise ContsatError(
                f"{method.label} cannot take a start: a DIMACS file has no place for one"
            )
        begin = point = None
        if start is not None:
            begin, point = as_start(start, instance.assumptions, instance.variables)
        budget = options.budget(self._clock)
        self.run = Run(
            instance,
            budget,
            options.seed,
            options.threads,
            task,
            simplifying=simplify and algorithm.takes_simplified,
            native_kinds=algorithm.native,
            cdcl_may=cdcl_may,
            given_start=begin,
            given_point=point,
            tracer=Tracer(budget) if trace else None,
            on_progress=None if task == "maxsat" else progress,
            on_solution=self._tell_value if progress and task == "maxsat" else None,
            label=algorithm.first_label,
        )
        self._start: Assignment | None = None

    def finish(self) -> Result | MaxSatResult:
        try:
            with self._clock:
                result = self._certified_search() if self._request.certify else self._search()
            return self._with_core(result) if result.core else result
        except KeyboardInterrupt:
            raise Interrupted(self.result()) from None

    def result(self) -> Result | MaxSatResult:
        """The status follows from the constraints as read, whatever the search believes."""
        run, method = self.run, self._request.method
        best = self._checked_best()
        cost = None if best is None or best.score.violated else best.score.cost
        _require_agreement(cost, run, f"{method.label} contradicts itself")
        status = _status(cost, run)
        finder = best.found_by if best and cost is not None else run.refuted_by
        signed = best and signed_literals(best.values[: run.instance.variables]).tolist()
        assumptions = tuple(run.instance.assumptions.tolist())
        facts: dict[str, Any] = {
            "status": status,
            "model": None if cost is None else signed,
            "algorithm": "hybrid" if run.cdcl_may and finder == CDCL else run.label or method.label,
            "answered_by": None if status == "UNKNOWN" else finder or method.label,
            "seed": run.seed,
            "evaluations": run.budget.evaluations,
            "generations": run.generations if method.algorithm.optimizer else None,
            "assumptions": assumptions,
            "core": assumptions if assumptions and status == "UNSAT" else None,
        }
        if run.task == "maxsat":
            # Other threads may have added cheaper solutions since `best` was taken.
            steps = [e for e in run.history if cost is not None and not e.violated]
            return MaxSatResult(
                **facts,
                cost=None if cost is None else self._value(cost),
                bound=self._value(run.bound),
                violated=None
                if best is None or cost is None
                else best.score.violated_soft.tolist(),
                history=tuple(
                    CostProgress(n, s, self._value(c)) for n, s, _, c in steps if c >= (cost or 0)
                ),
                seconds=run.budget.elapsed,
            )
        costs = tuple(run.unisat_history)
        return Result(
            **facts,
            assignment=signed,
            unsatisfied=best and best.score.violated,
            cost=costs[-1].cost if costs else None,
            cost_history=costs,
            history=()
            if finder == SIMPLIFICATION
            else tuple(Progress(*e[:3]) for e in run.history),
            seconds=run.budget.elapsed,
            trace=self._trace(run.tracer) if run.tracer else None,
        )

    def _with_core(self, result: Result | MaxSatResult) -> Result | MaxSatResult:
        budget = self.run.budget
        seconds = _CORE_SECONDS + _CORE_FACTOR * result.seconds
        seconds = min(seconds, budget.seconds - budget.elapsed)
        return replace(result, core=narrowed_core(self.run.instance, seconds))

    def _tell_value(self, news: CostProgress) -> None:
        assert self._progress is not None
        self._progress(news._replace(cost=self._value(news.cost)))

    def _trace(self, tracer: Tracer) -> Trace:
        formula = self.run.instance

        def score(points: Doubles) -> tuple[Doubles, Longs]:
            relaxation = Relaxation(formula)
            return relaxation(points), violated_at(relaxation, points)

        return tracer.trace(formula.variables, score)

    def _checked_best(self) -> Assignment | None:
        run, best = self.run, self.run.incumbent
        if run.task == "maxsat":
            return best
        # Programs read the default's best assignment, also where CDCL has cut its search short.
        is_cut_short = run.cdcl_may and run.refuted_by != SIMPLIFICATION
        if run.refuted and run.cost is None and not is_cut_short:
            return None
        if best is None:
            best = run.check(run.best_values(), FALLBACK)
        elif best.reduced is not None:
            claimed, best = best.score.violated, run.check(best.restored(), best.found_by)
            if best.score.violated and not claimed:
                raise false_model(self._request.method.label, best)
        start = self._start
        return start if start and 0 < start.score.violated <= best.score.violated else best

    def _search(self) -> Result | MaxSatResult:
        run = self.run
        if run.task == "maxsat":
            settle_trivially(run)
        if run.given_start is not None and not run.refuted:
            self._start = run.check(run.given_start.values, START)
            if not self._start.score.violated:
                run.keep(self._start)
        if not run.is_settled:
            self._request.method.search(run)
        return self.result()

    def _certified_search(self) -> Result | MaxSatResult:
        """The certifier has a run of its own, so that the search gets no help from it."""
        run, certifier = self.run, Run(self.run.instance, Budget(), task=self.run.task)
        with prover_beside(certifier) as wait:
            result = self._search()
            wait(self._request.options.wait_for_verdict(run.budget))
        message = f"python-sat and {result.algorithm} contradict each other"
        _require_agreement(run.cost, certifier, message)
        _require_agreement(certifier.cost, run, message)
        verdict: Any = _status(certifier.cost, certifier)
        if isinstance(result, Result):
            return replace(result, verdict=verdict)
        optimum = self._value(certifier.cost or 0) if certifier.is_optimal else None
        return replace(result, verdict=verdict, optimum=optimum)


def _status(cost: int | None, run: Run) -> MaxSatStatus:
    if cost is None:
        return "UNSAT" if run.refuted else "UNKNOWN"
    return "OPTIMUM" if run.task == "maxsat" and cost <= run.bound else "SAT"


def _require_agreement(cost: int | None, prover: Run, message: str) -> None:
    if cost is not None and (prover.refuted or cost < prover.bound):
        proof = "that there is none" if prover.refuted else f"of the bound {prover.bound}"
        raise RuntimeError(f"{message}: a solution of cost {cost}, and a proof {proof}")
