"""The pieces of work that go to workers. Each carries all that it needs, and returns a record."""

import math
import signal
import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from contsat.core.options import seconds_allowed
from contsat.core.result import MaxSatResult, Result
from contsat.exact.cdcl import decide
from contsat.experiments.failures import TaskFailedError, describe
from contsat.experiments.histories import thinned
from contsat.experiments.instances import FormulaTask, Function, short_hash
from contsat.experiments.records import (
    Kind,
    LabelRecord,
    Revision,
    RunIdentity,
    RunRecord,
    Settings,
)
from contsat.experiments.revisions import Expected, ProblemType, loaded, require_revisions
from contsat.experiments.specifications import AlgorithmSpec
from contsat.formulas.clauses import normalize
from contsat.formulas.formula import Formula
from contsat.formulas.instance import AnyFormula, Instance
from contsat.formulas.normal_form import normal_form
from contsat.functions.problem import Problem
from contsat.minimization.minimize import minimize
from contsat.minimization.minimum import Minimum
from contsat.relaxation.objective import UniSat
from contsat.relaxation.unisat import Relaxation
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool
from contsat.solving.methods import choose
from contsat.solving.solve import solve, solve_maxsat

_WARM_UP = {"max_evals": 200, "timeout": 0.2}
_warm: set[tuple[Kind, str]] = set()


class LoadedInstance(NamedTuple):
    """An instance that has been read."""

    suite: str
    name: str
    kind: Kind
    digest: str
    content: AnyFormula | Function


@dataclass(frozen=True)
class LabelTask:
    instance: LoadedInstance
    seconds: float

    def __call__(self) -> LabelRecord:
        content = self.instance.content
        assert isinstance(content, AnyFormula)
        instance = Instance.of(content).without_soft()
        verdict = (
            decide(instance, self.seconds) if normal_form(instance).is_encodable else "UNKNOWN"
        )
        return LabelRecord(
            type="label",
            digest=self.instance.digest,
            name=self.instance.name,
            label="undecided" if verdict == "UNKNOWN" else verdict,
            time_limit=_finite(self.seconds),
        )


@dataclass(frozen=True)
class RunTask:
    instance: LoadedInstance
    spec: AlgorithmSpec
    run: int
    settings: Settings
    problem_type: ProblemType
    revision: Revision

    def __call__(self) -> RunRecord:
        algo, _, pickled = self.spec
        expected, own = [Expected(algo, pickled, self.problem_type, self.revision)], None
        if pickled:
            pickled.load()  # If this fails, that is an error to tell, and not an edit.
        require_revisions(expected)
        # A run whose solver met the limit on CPU time lacked its budget, and must not be stored.
        cut_short = f".*{signal.strsignal(signal.SIGXCPU)}"
        warnings.filterwarnings("error", cut_short, module=r"contsat\.(baselines|exact)\.")
        try:
            with loaded(algo, pickled) as own:
                return self._record()
        except Exception as error:
            # A bad proposal is found only after the user's code has returned it.
            raise TaskFailedError(
                describe(error, getattr(own, "propose", getattr(own, "step", None)))
            ) from None
        finally:
            # A run may import a module, or start a program, that was edited since it began.
            require_revisions(expected)

    def _record(self) -> RunRecord:
        (suite, name, kind, digest, content), settings = self.instance, self.settings
        seed = _seed(settings["seed"], digest, self.spec.label, self.run)
        identity = RunIdentity(
            suite=suite,
            instance=name,
            digest=digest,
            algorithm=self.spec.label,
            revision=self.revision,
            run=self.run,
            seed=seed,
        )
        options: Any = {"algo": self.spec.algo, "settings": self.spec.settings}
        options |= {
            "seed": seed,
            "timeout": settings["timeout"],
            "max_evals": settings["max_evals"],
        }
        if isinstance(content, AnyFormula) and kind == "sat":
            outcome = sat_fields(content, *self._search("sat", solve, options))
        elif isinstance(content, AnyFormula):
            outcome = maxsat_fields(content, *self._search("maxsat", solve_maxsat, options))
        else:
            # Within a run, every algorithm meets the same shift.
            problem = content.build(_seed(settings["seed"], digest, self.run))
            outcome = function_fields(problem, minimize(problem, **options))
        return cast(RunRecord, {"type": kind, **identity, **outcome})

    def _search(self, kind: FormulaTask, solver: Any, options: Any) -> tuple[Any, float | None]:
        """The result, and the time limit that held."""
        formula, algo = self.instance.content, self.spec.algo
        search = partial(solver, formula, threads=1, simplify=self.settings["simplify"])
        algorithm = choose(kind, algo).algorithm
        if (kind, self.spec.label) not in _warm:
            # An algorithm's first run in a process also pays for lazy imports.
            if algorithm.counts_evaluations:
                search(**options | _WARM_UP)
            elif algorithm.descends:  # Its exact half would go on while the kernels load.
                search("descent", seed=options["seed"], **_WARM_UP)
            _warm.add((kind, self.spec.label))
        limit = seconds_allowed(
            options["timeout"], options["max_evals"], algorithm.counts_evaluations
        )
        return search(**options), limit


AnyTask = LabelTask | RunTask


def _seed(*parts: object) -> int:
    """Within 31 bits, which every external solver takes."""
    return int(short_hash(*parts), 16) % 2**31


def sat_fields(formula: AnyFormula, result: Result, time_limit: float | None) -> dict[str, Any]:
    costs = [step for step in result.cost_history if math.isfinite(step.cost)]
    return {
        "status": result.status,
        "unsatisfied": result.unsatisfied,
        **_effort(result, time_limit),
        "cost": _finite(_unisat_cost(formula, result)),
        "variables": formula.variables,
        "clauses": Instance.of(formula).size,
        "history": thinned(result.history),
        "cost_history": thinned(costs) or None,
    }


def maxsat_fields(
    formula: AnyFormula, result: MaxSatResult, time_limit: float | None
) -> dict[str, Any]:
    instance, history = Instance.of(formula), thinned(result.history, is_timed=True)
    return {
        "status": result.status,
        "cost": result.cost,
        "bound": result.bound,
        "time_to_best": history[-1][1] if history else None,
        **_effort(result, time_limit),
        "variables": formula.variables,
        "hard_clauses": instance.size,
        "soft_clauses": len(instance.weights),
        "objective": instance.objective and instance.objective.sense,
        "ideal": instance.objective and instance.objective.ideal,
        "history": history,
    }


def function_fields(problem: Problem, best: Minimum) -> dict[str, Any]:
    feasible = [
        step[:3] for step in best.history if math.isfinite(step.cost) and not step.violation
    ]
    return {
        "fun": _finite(best.fun),
        "feasible": best.feasible,
        "maxcv": _finite(best.maxcv),
        "minimum": None if problem.minimum is None else _finite(float(problem.minimum)),
        "dimensions": len(best.x),
        "evaluations": best.nfev,
        "seconds": best.seconds,
        "x": best.x.tolist(),
        "history": thinned(feasible),
    }


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _effort(result: Result | MaxSatResult, time_limit: float | None) -> dict[str, Any]:
    return {
        "answered_by": result.answered_by,
        "evaluations": result.evaluations,
        "generations": result.generations,
        "seconds": result.seconds,
        "time_limit": time_limit,
    }


def _unisat_cost(formula: AnyFormula, result: Result) -> float | None:
    if result.status != "UNKNOWN":
        return 0.0 if result.status == "SAT" else None
    if result.cost is not None:
        return result.cost
    if not isinstance(formula, Formula):
        return float(Relaxation(Instance.of(formula))(np.sign(result.assignment or [])))
    if (clauses := normalize(formula)) is None:
        return None
    with ThreadPool(1, Budget()) as pool:
        return float(UniSat(clauses, pool)(np.sign(np.array([result.assignment], float))).costs[0])
