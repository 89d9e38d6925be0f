"""The pieces of work that go to workers. Each carries all that it needs, and returns a record."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, cast

from contsat.core.options import DEFAULT_TIMEOUT
from contsat.exact.cdcl import decide
from contsat.experiments import outcomes
from contsat.experiments.contenders import Contender
from contsat.experiments.failures import TaskFailedError, describe
from contsat.experiments.instances import AnyFormula, FormulaKind, Function, short_hash
from contsat.experiments.methods import method_for
from contsat.experiments.record_types import (
    Kind,
    LabelRecord,
    Revision,
    RunIdentity,
    RunRecord,
    Settings,
)
from contsat.experiments.revising import Expected, Ground, loaded, require_revisions
from contsat.formulas.formula import Formula
from contsat.formulas.weighted import WeightedFormula
from contsat.minimization.minimize import minimize
from contsat.solving.maxsat_solver import solve_maxsat
from contsat.solving.solve import solve

_WARM_UP = {"max_evals": 200, "timeout": 0.2}
_warm: set[tuple[Kind, str]] = set()


class Subject(NamedTuple):
    """An instance that has been read."""

    suite: str
    name: str
    kind: Kind
    digest: str
    content: AnyFormula | Function


@dataclass(frozen=True)
class Labelling:
    subject: Subject
    seconds: float

    def __call__(self) -> LabelRecord:
        content = self.subject.content
        clauses = content.hard if isinstance(content, WeightedFormula) else content
        assert isinstance(clauses, Formula)
        verdict = decide(clauses, self.seconds)
        return LabelRecord(
            type="label",
            digest=self.subject.digest,
            name=self.subject.name,
            label="undecided" if verdict == "UNKNOWN" else verdict,
            time_limit=outcomes.finite(self.seconds),
        )


@dataclass(frozen=True)
class Trial:
    subject: Subject
    contender: Contender
    run: int
    settings: Settings
    ground: Ground
    revision: Revision

    def __call__(self) -> RunRecord:
        algo, _, packed = self.contender
        expected, own = [Expected(algo, packed, self.ground, self.revision)], None
        if packed:
            packed.unpack()  # If this fails, that is an error to tell, and not an edit.
        require_revisions(expected)
        try:
            with loaded(algo, packed) as own:
                return self._record()
        except Exception as error:
            # A bad proposal is found only after the user's code has returned it.
            raise TaskFailedError(describe(error, own and own.optimizer.propose)) from None
        finally:
            # A run may import a module, or start a program, that was edited since it began.
            require_revisions(expected)

    def _record(self) -> RunRecord:
        (suite, name, kind, digest, content), settings = self.subject, self.settings
        seed = _seed(settings["seed"], digest, self.contender.label, self.run)
        identity = RunIdentity(
            suite=suite,
            instance=name,
            digest=digest,
            algorithm=self.contender.label,
            revision=self.revision,
            run=self.run,
            seed=seed,
        )
        options: Any = {"algo": self.contender.algo, "settings": self.contender.settings}
        options |= {
            "seed": seed,
            "timeout": settings["timeout"],
            "max_evals": settings["max_evals"],
        }
        if isinstance(content, Formula):
            outcome = outcomes.of_sat(content, *self._search("sat", solve, options))
        elif isinstance(content, WeightedFormula):
            outcome = outcomes.of_maxsat(content, *self._search("maxsat", solve_maxsat, options))
        else:
            # Within a run, every algorithm meets the same shift.
            problem = content.build(_seed(settings["seed"], digest, self.run))
            outcome = outcomes.of_function(problem, minimize(problem, **options))
        return cast(RunRecord, {"type": kind, **identity, **outcome})

    def _search(self, kind: FormulaKind, solver: Any, options: Any) -> tuple[Any, float | None]:
        """The result, and the time limit that held."""
        formula, algo = self.subject.content, self.contender.algo
        search = partial(solver, formula, threads=1, simplify=self.settings["simplify"])
        counts_evaluations = method_for(kind, algo).counts_evaluations
        if (kind, self.contender.label) not in _warm:
            # An algorithm's first run in a process also pays for lazy imports.
            if counts_evaluations:
                search(**options | _WARM_UP)
            elif algo == "hybrid":  # Its exact half would go on while the kernels load.
                search("descent", seed=options["seed"], **_WARM_UP)
            _warm.add((kind, self.contender.label))
        limit, is_counted = options["timeout"], options["max_evals"] and counts_evaluations
        return search(**options), DEFAULT_TIMEOUT if limit is None and not is_counted else limit


Task = Labelling | Trial


def _seed(*parts: object) -> int:
    """Within 31 bits, which every external solver takes."""
    return int(short_hash(*parts), 16) % 2**31
