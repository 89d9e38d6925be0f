"""From a suite and an effort to a label with tuned settings.

Every run goes to a results file, and the search is decided by its seed and by those runs. So the
same call replays what the file holds, and goes on from there.
"""

import math
import os
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from contsat.core.options import Seed
from contsat.core.parameters import Parameter, declared, require_known
from contsat.errors import ContsatError, checked_flag
from contsat.experiments.experiment import Plan, Runner, Setup, checked_progress
from contsat.experiments.instances import AnyInstance, FormulaInstance, digest_of
from contsat.experiments.revisions import loaded
from contsat.experiments.specifications import Algorithms, AlgorithmSpec, specify
from contsat.experiments.suites import instances_in
from contsat.experiments.tuning.scores import FAILED, RunScore, ScoringJournal, Standing, rank_sums
from contsat.experiments.tuning.space import Dimension, Evolution, dimensions_of
from contsat.experiments.workers import Workers
from contsat.formulas.clauses import normalize
from contsat.formulas.instance import Instance
from contsat.formulas.normal_form import normal_form
from contsat.optimizers.lookup import find_optimizer
from contsat.solving.methods import choose

CANDIDATES = 12
_EFFORT = Parameter("effort", int, low=2 * CANDIDATES, high=10**8)
_HELD_OUT = Parameter("held_out", float, low=0.01, high=0.99)
# More effort goes equally into generations and into runs for each candidate, which fill more cores.
_GENERATIONS_A_RUN = 20
# Of the effort, what each of the two labels gets on the held-out instances.
_SHARE_FOR_VALIDATION = 0.04


@dataclass(frozen=True)
class Tuning:
    """What `tune` found, and how that did on the instances which it held out."""

    label: str
    settings: dict[str, object]
    """Those of the label: the ones that were set, and the tuned ones."""
    before: Standing
    after: Standing
    measure: str
    """What the medians are of: `evaluations`, `seconds` or `cost`."""
    tuned_on: list[str]
    held_out: list[str]
    runs: int
    """Those of the search, without the ones on held-out instances."""
    path: Path
    seed: int


def tune(
    suites: Any,
    algorithm: Algorithms,
    *,
    out: str | os.PathLike[str],
    effort: int = 1000,
    only: str | Sequence[str] | None = None,
    start: Mapping[str, object] | None = None,
    held_out: float = 0.25,
    limit: int | None = None,
    seed: Seed = None,
    timeout: float | None = None,
    max_evals: int | None = None,
    settings: Mapping[str, object] | None = None,
    simplify: bool = True,
    dim: int | None = None,
    shift: bool = False,
    relaxed: bool = False,
    maxsat: bool = False,
    jobs: int | None = None,
    cluster: Any = None,
    progress: Callable[[int, int], object] | None = None,
) -> Tuning:
    """Search for the best settings of one algorithm on suites of instances, by CMA-ES.

    Keywords that are not listed here are as for `experiment`.

    Parameters
    ----------
    algorithm
        What to tune. A parameter that its label or `settings` gives is left as it is.
    effort
        The most runs that the search makes.
    only
        The parameters to tune. The default is all that can be tuned.
    start
        Values to begin from, in place of the defaults.
    held_out
        The share of the instances that only judges the result.
    """
    setup = Setup.checked(out, seed, timeout, max_evals, simplify, jobs, cluster)
    show, effort = checked_progress(progress), _EFFORT.convert(effort)
    if timeout is None and max_evals is None:
        raise ContsatError("tuning needs a budget for each run: give max_evals or a timeout")
    flags = {"shift": shift, "relaxed": relaxed, "maxsat": maxsat}
    flags = {name: checked_flag(name, value) for name, value in flags.items()}
    cases = _distinct(instances_in(suites, limit=limit, dim=dim, **flags))
    spec = _one_algorithm(algorithm, settings or {}, cases[0].instance)
    dimensions = _dimensions(spec, cases[0].instance, start or {}, only)
    held = min(max(1, round(_HELD_OUT.convert(held_out) * len(cases))), len(cases) - 1)
    each = max(1, math.isqrt(effort // (CANDIDATES * _GENERATIONS_A_RUN)))
    generations = effort // (CANDIDATES * each)
    repeats = math.ceil(_SHARE_FOR_VALIDATION * effort / held)
    total = generations * CANDIDATES * each + 2 * held * repeats
    plan = Plan([case.instance for case in cases], {cases[0].kind: [spec]}, 1, None, simplify)

    with setup.opened(plan, ScoringJournal) as (journal, workers_for):
        rng = np.random.default_rng(journal.seed)
        order = [cases[index] for index in rng.permutation(len(cases))]
        validation, tuning = order[:held], order[held:]
        trials = _Trials(plan, journal, workers_for(total), lambda done: show(done, total))
        evolution, turns = Evolution(dimensions, CANDIDATES, rng), _in_turn(tuning)
        for _ in range(generations):
            candidates = [_with(spec, asked) for asked in evolution.ask()]
            evolution.tell(rank_sums(trials.run(candidates, [*islice(turns, each)])))
        best = _with(spec, evolution.settled())
        scores = trials.run([spec, best], [(c, run) for c in validation for run in range(repeats)])
        old, new = (
            [row[at : at + repeats] for at in range(0, len(row), repeats)] for row in scores
        )
        return Tuning(
            best.label,
            best.settings,
            Standing.of(spec.label, old, new),
            Standing.of(best.label, new, old),
            journal.unit if cases[0].kind == "sat" else "cost",
            sorted(case.instance.name for case in tuning),
            sorted(case.instance.name for case in validation),
            generations * CANDIDATES * each,
            journal.path,
            journal.seed,
        )


class _Case(NamedTuple):
    instance: AnyInstance
    digest: str

    @property
    def kind(self) -> Any:
        return self.instance.kind


def _distinct(instances: Sequence[AnyInstance]) -> list[_Case]:
    """A file that stands twice could be both tuned on and held out."""
    if len(kinds := sorted({instance.kind for instance in instances})) > 1:
        raise ContsatError(f"tuning takes one kind of instance, not {' and '.join(kinds)}")
    found: dict[str, AnyInstance] = {}
    for each in instances:
        found.setdefault(
            digest_of(each.read() if isinstance(each, FormulaInstance) else each), each
        )
    if len(found) < 2:
        raise ContsatError("tuning needs two different instances or more, to hold one out")
    return [_Case(instance, digest) for digest, instance in found.items()]


def _one_algorithm(
    algorithm: Algorithms, settings: Mapping[str, object], instance: AnyInstance
) -> AlgorithmSpec:
    specs = specify(algorithm, settings, [instance.kind], descent=True)[instance.kind]
    if len(specs) > 1:
        labels = ", ".join(spec.label for spec in specs)
        raise ContsatError(f"tune one algorithm at a time, not {labels}")
    return specs[0]


def _dimensions(
    spec: AlgorithmSpec, instance: AnyInstance, start: Any, only: Any
) -> list[Dimension]:
    """An automatic parameter starts where it would be on this instance."""
    if not isinstance(start, Mapping):
        raise ContsatError(f"start must map parameters to values, not {reprlib.repr(start)}")
    automatic: Mapping[str, object] = {}
    with loaded(spec.algo, spec.pickled):
        if isinstance(instance, FormulaInstance):
            method, formula = choose(instance.kind, spec.algo, spec.settings), instance.read()
            parameters = method.parameters
            clauses = normalize(normal_form(Instance.of(formula)).hard)
            if clauses is not None and clauses.variables:
                automatic = method.automatic(clauses)
        else:
            found = find_optimizer(spec.algo)
            assert found is not None
            parameters = declared(found[1].Parameters)
    starts = {name: automatic.get(name, each.default) for name, each in parameters.items()}
    require_known(start, parameters)
    for name, value in start.items():
        starts[name] = parameters[name].convert(value)
    names = [name.strip() for name in only.split(",")] if isinstance(only, str) else only
    dimensions = dimensions_of(parameters, starts, spec.settings, names)
    if idle := sorted(start.keys() - {dimension.name for dimension in dimensions}):
        raise ContsatError(f"{idle[0]} has a start, but is not tuned")
    return dimensions


def _with(spec: AlgorithmSpec, settings: Mapping[str, object]) -> AlgorithmSpec:
    return spec._replace(settings={**spec.settings, **settings})


def _in_turn(cases: Sequence[_Case]) -> Iterator[tuple[_Case, int]]:
    """Each instance with the number of its run."""
    return ((case, run) for run in count() for case in cases)


class _Trials:
    def __init__(
        self, plan: Plan, journal: ScoringJournal, workers: Workers, show: Callable[[int], object]
    ) -> None:
        self._plan, self._journal, self._workers, self._show = plan, journal, workers, show
        self._done = 0

    def run(
        self, specs: Sequence[AlgorithmSpec], turns: Sequence[tuple[_Case, int]]
    ) -> list[list[RunScore]]:
        """Each one's score in each turn. Only what the file lacks is run."""
        journal, ended = self._journal, count(self._done + 1)
        distinct = list({spec.label: spec for spec in specs}.values())
        plan = self._plan.only(distinct, [(case.instance, run) for case, run in turns])
        self._show(self._done)
        Runner(plan, journal, lambda: self._show(next(ended))).run(self._workers)
        self._done += len(specs) * len(turns)
        self._show(self._done)

        def score(spec: AlgorithmSpec, case: _Case, run: int) -> RunScore:
            name, made_by = case.instance.name, plan.revision_of(spec, case.instance)
            key = case.kind, name, journal.spelling(case.digest, name), spec.label, made_by, run
            return journal.scores.get(key, FAILED)

        return [[score(spec, *turn) for turn in turns] for spec in specs]
