"""From an experiment's options to a finished results file."""

import math
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from copy import copy
from functools import partial
from itertools import count, islice
from typing import Any, NamedTuple, TypeVar, get_args

from contsat.core.options import Seed, as_seed, optional_count, optional_seconds, with_population
from contsat.core.parameters import Parameter
from contsat.errors import ContsatError, checked_flag
from contsat.experiments.cluster import ClusterWorkers, address_of
from contsat.experiments.failures import (
    CodeDiffersError,
    ErrorWarnings,
    LimitError,
    WorkerDiedError,
    describe,
    warn,
)
from contsat.experiments.instances import AnyInstance, FormulaInstance, digest_of
from contsat.experiments.modes import descent_caveat
from contsat.experiments.records import Kind, Revision, Settings
from contsat.experiments.results import Finished, Journal
from contsat.experiments.revisions import Expected, ProblemType, require_revisions, revision
from contsat.experiments.specifications import Algorithms, AlgorithmSpec, specify
from contsat.experiments.suites import instances_in
from contsat.experiments.tasks import AnyTask, LabelTask, LoadedInstance, RunTask
from contsat.experiments.workers import LocalWorkers, Workers
from contsat.runtime.files import as_path, require_folder
from contsat.runtime.threads import usable_cores
from contsat.solving.algorithms import entry_for

_RUNS = Parameter("runs", int, low=1, high=1_000_000)
# A worker that ends a task finds the next one read and waiting.
_TASKS_A_SLOT = 2

_Journal = TypeVar("_Journal", bound=Journal)
_Place = tuple[str, str, Kind | None]
"""Suite, instance and kind."""


def experiment(
    suites: Any,
    algorithms: Algorithms,
    *,
    out: str | os.PathLike[str],
    runs: int = 1,
    limit: int | None = None,
    seed: Seed = None,
    timeout: float | None = None,
    max_evals: int | None = None,
    population: int | Iterable[int] | None = None,
    settings: Mapping[str, object] | None = None,
    descent: bool = True,
    simplify: bool = True,
    dim: int | None = None,
    shift: bool = False,
    relaxed: bool = False,
    maxsat: bool = False,
    label_timeout: float = 10.0,
    jobs: int | None = None,
    cluster: Any = None,
    progress: Callable[[int, int], object] | None = None,
    advise: Callable[[str], object] | None = None,
) -> Finished:
    """Run every algorithm on every instance of some suites, and return all that `out` then holds.

    Each run is written as it ends, and only those that `out` lacks are made, so the same call
    goes on after Ctrl-C. Keywords that are not listed here are as for `solve`, or as the options
    of `contsat experiment`.

    Parameters
    ----------
    suites
        Names, paths, formulas or problems: one, a list, or a dict that names them.
    algorithms
        Labels, `Optimizer` or `Flow` classes, or `{label: class}`: one or a list.
    out
        The results file, to write or to continue.
    runs
        Runs of each algorithm on each instance.
    limit
        Takes only so many instances from the start of each suite.
    seed
        Decides the seed of every run. Without one, a file that exists keeps its own.
    population
        A size, or several to try.
    settings
        For each parameter a value, or several to try.
    maxsat
        Runs CNF as MaxSAT, with every clause soft. WCNF always is MaxSAT.
    progress
        Gets the runs that have ended and the runs to do.
    advise
        Gets, before the first run, any note on what the comparison can show.
    """
    setup = Setup.checked(out, seed, timeout, max_evals, simplify, jobs, cluster)
    show = checked_progress(progress)
    if not (advise is None or callable(advise)):
        raise ContsatError(f"advise must be a function of one text, not {advise!r}")
    descent = checked_flag("descent", descent, "; give a mode as in {'mine:weighted': Mine}")
    shift = checked_flag("shift", shift)
    relaxed, maxsat = checked_flag("relaxed", relaxed), checked_flag("maxsat", maxsat)
    instances = instances_in(
        suites, limit=limit, dim=dim, shift=shift, relaxed=relaxed, maxsat=maxsat
    )
    kinds = sorted({instance.kind for instance in instances}, key=get_args(Kind).index)
    specs = specify(algorithms, with_population(settings, population), kinds, descent)
    label_seconds = optional_seconds("label_timeout", label_timeout) or 0
    plan = Plan(instances, specs, _RUNS.convert(runs), label_seconds, setup.settings["simplify"])

    with setup.opened(plan, Journal) as (journal, workers_for):
        (total, changed), ended = plan.backlog(journal), count(1)
        if changed:
            message = f"changed since their runs in {journal.path}, and run afresh beside those"
            warn(f"algorithms {message}: {', '.join(changed)}")
        if advise and (caveat := descent_caveat(s.label for each in specs.values() for s in each)):
            advise(caveat)
        show(0, total)
        runner = Runner(plan, journal, lambda: show(next(ended), total))
        runner.run(workers_for(total + 1))
        counts = runner.completed, len(journal.runs), runner.failures
        return Finished(journal.path, journal.seed, journal.path.read_bytes(), *counts)


def checked_progress(progress: Any) -> Callable[[int, int], object]:
    show = (lambda done, total: None) if progress is None else progress
    if not callable(show):
        raise ContsatError(f"progress must be a function of runs ended and to do, not {progress!r}")
    return show


class Setup(NamedTuple):
    """Where runs are made and written, and under which settings."""

    out: str | os.PathLike[str]
    settings: Settings
    keeps_seed: bool
    """Whether a file that exists keeps its own seed."""
    jobs: int | None
    cluster: Any

    @classmethod
    def checked(
        cls,
        out: Any,
        seed: Seed,
        timeout: Any,
        max_evals: Any,
        simplify: Any,
        jobs: Any,
        cluster: Any,
    ) -> "Setup":
        require_folder(out := as_path("out", out))
        settings = Settings(
            seed=as_seed(seed),
            timeout=optional_seconds("timeout", timeout),
            max_evals=optional_count("max_evals", max_evals),
            simplify=checked_flag("simplify", simplify),
        )
        if settings["timeout"] == math.inf:
            raise ContsatError(
                "an experiment's timeout must be finite; for none, limit only evaluations"
            )
        if cluster and jobs is not None:
            raise ContsatError("jobs are for local workers; a cluster brings its own")
        return cls(out, settings, seed is None, optional_count("jobs", jobs), cluster)

    @contextmanager
    def opened(
        self, plan: "Plan", kind: type[_Journal]
    ) -> Iterator[tuple[_Journal, Callable[[int], Workers]]]:
        """The results file, and a function that gives workers for so many tasks."""
        processes = 0 if self.cluster else _processes(self.jobs, plan)
        with ExitStack() as stack:
            inspection, remote = partial(require_revisions, plan.revisions), None
            # Before the file is made, so that a wrong address leaves nothing behind.
            if self.cluster:
                remote = stack.enter_context(ClusterWorkers(address_of(self.cluster), inspection))
            journal, settings = kind(self.out), self.settings.copy()
            stack.enter_context(journal)
            if self.keeps_seed and journal.settings:
                settings["seed"] = journal.seed
            journal.adopt(settings)

            def workers_for(tasks: int) -> Workers:
                return remote or stack.enter_context(LocalWorkers(min(processes, tasks)))

            yield journal, workers_for


class Backlog(NamedTuple):
    runs: int
    changed: list[str]
    """The labels with runs to do that the file holds under another revision."""


class Plan:
    """Fixes the revisions when it is made, so that a later edit shows.

    Without `label_seconds`, formulas get no label.
    """

    def __init__(
        self,
        instances: Sequence[AnyInstance],
        specs: Mapping[Kind, Sequence[AlgorithmSpec]],
        runs: int,
        label_seconds: float | None,
        simplify: bool,
    ) -> None:
        self.instances = [instance for instance in instances if specs[instance.kind]]
        self.specs, self.label_seconds = specs, label_seconds
        self._simplify = simplify
        self._runs: Callable[[AnyInstance], Iterable[int]] = lambda _: range(runs)
        self._expected = {
            (algo, problem_type): Expected(
                algo, pickled, problem_type, revision(algo, problem_type, pickled)
            )
            for problem_type, instance in {
                self.type_of(each): each for each in self.instances
            }.items()
            for algo, _, pickled in specs[instance.kind]
        }

    @property
    def revisions(self) -> list[Expected]:
        return list(self._expected.values())

    def type_of(self, instance: AnyInstance) -> ProblemType:
        if instance.kind == "maxsat":
            return ProblemType.SIMPLIFIED_MAXSAT if self._simplify else ProblemType.MAXSAT
        if isinstance(instance, FormulaInstance):
            return ProblemType.SIMPLIFIED_FORMULA if self._simplify else ProblemType.FORMULA
        return ProblemType.CONSTRAINED_FUNCTION if instance.is_constrained else ProblemType.FUNCTION

    def runs_of(self, instance: AnyInstance) -> Iterator[tuple[AlgorithmSpec, Revision, int]]:
        for run in self._runs(instance):
            for spec in self.specs[instance.kind]:
                yield spec, self.revision_of(spec, instance), run

    def revision_of(self, spec: AlgorithmSpec, instance: AnyInstance) -> Revision:
        return self._expected[spec.algo, self.type_of(instance)].revision

    def only(
        self, specs: Sequence[AlgorithmSpec], runs: Sequence[tuple[AnyInstance, int]]
    ) -> "Plan":
        """Just these runs, of its algorithms under other settings, and at the same revisions."""
        part = copy(self)
        part.instances = list({id(instance): instance for instance, _ in runs}.values())
        part.specs = dict.fromkeys(self.specs, specs)
        part._runs = lambda instance: [run for each, run in runs if each is instance]
        return part

    def backlog(self, journal: Journal) -> Backlog:
        """Judged by names, since no file has been read yet."""
        held: dict[tuple[str, str, str, int], list[Revision]] = defaultdict(list)
        for kind, name, _, label, made_by, run in journal.runs:
            held[kind, name, label, run].append(made_by)
        runs, changed = 0, set()
        for instance in self.instances:
            for spec, wanted, run in self.runs_of(instance):
                found = held.get((instance.kind, instance.name, spec.label, run), [])
                runs += wanted not in found
                if found and wanted not in found:
                    changed.add(spec.label)
        return Backlog(runs, sorted(changed))


class Runner:
    def __init__(self, plan: Plan, journal: Journal, on_run: Callable[[], object]) -> None:
        self._plan, self._journal, self._on_run = plan, journal, on_run
        self._warnings = ErrorWarnings()
        self._edited: set[str] = set()
        self._pending: dict[Future[Any], tuple[AnyTask, bool]] = {}
        """The tasks that are out, and whether each is a second attempt."""
        self.completed = self.failures = self._found_done = 0

    def run(self, workers: Workers) -> None:
        try:
            self._work(workers)
        except KeyboardInterrupt:
            self._save_what_has_ended()
            raise
        except LimitError as error:
            self._save_what_has_ended()
            held = f"{self._journal.path} holds the runs that ended"
            raise type(error)(f"{error}; {held}, and the same command resumes") from None
        finally:
            self._warnings.tell_counts()
        if self._edited:
            raise ContsatError(
                f"the code of {', '.join(sorted(self._edited))} changed during the experiment, so"
                " its remaining runs were left out; the same command runs the new revision"
            )
        if self.failures and not self.completed and not self._found_done:
            raise ContsatError(f"every run failed; {self._journal.path} holds the errors")

    def _work(self, workers: Workers) -> None:
        tasks, pending = self._tasks(), self._pending
        while True:
            room = _TASKS_A_SLOT * max(1, workers.slots()) - len(pending)
            for task in islice(tasks, max(0, room)):
                pending[workers.submit(task)] = task, False
            for worker in workers.departures():
                self._record_error(
                    ("", f"worker {worker}", None), "it left the cluster; its runs were moved"
                )
            if not pending:
                return
            for future in workers.wait(pending):
                task, is_retry = pending.pop(future)
                error = future.exception()
                if isinstance(error, LimitError):
                    raise error
                if isinstance(error, CodeDiffersError) and isinstance(task, RunTask):
                    self._edited.add(task.spec.algo)
                    continue
                if error is None:
                    self._journal.write(future.result())
                else:
                    self._record_failure(task, error)
                if isinstance(error, WorkerDiedError) and not is_retry:
                    pending[workers.submit(task)] = task, True
                elif isinstance(task, RunTask):
                    self.completed += error is None
                    self.failures += error is not None
                    self._on_run()

    def _save_what_has_ended(self) -> None:
        for future in self._pending:
            if future.done() and future.exception() is None:
                self._journal.write(future.result())

    def _tasks(self) -> Iterator[AnyTask]:
        plan, journal = self._plan, self._journal
        assert journal.settings is not None
        seen: set[tuple[str, str]] = set()
        labelled = set(journal.labelled)
        for instance in plan.instances:
            loaded = self._read(instance)
            if loaded is None or (loaded.name, loaded.digest) in seen:
                continue
            seen.add((loaded.name, loaded.digest))
            digest = journal.spelling(loaded.digest, loaded.name)
            problem_type = plan.type_of(instance)
            is_unlabelled = isinstance(instance, FormulaInstance) and digest not in labelled
            if is_unlabelled and plan.label_seconds is not None:
                labelled.add(digest)
                yield LabelTask(loaded, plan.label_seconds)
            for spec, made_by, run in plan.runs_of(instance):
                key = loaded.kind, loaded.name, digest, spec.label, made_by, run
                if key in journal.runs:
                    self._found_done += 1
                elif spec.algo not in self._edited:
                    yield RunTask(loaded, spec, run, journal.settings, problem_type, made_by)

    def _read(self, instance: AnyInstance) -> LoadedInstance | None:
        place = instance.suite, instance.name, instance.kind
        try:
            content = instance.read() if isinstance(instance, FormulaInstance) else instance
        except (ContsatError, OSError, MemoryError) as error:
            self._record_error(place, str(error) or "out of memory")
            self.failures += 1
            return None
        return LoadedInstance(*place, digest_of(content), content)

    def _record_failure(self, task: AnyTask, error: BaseException) -> None:
        place = task.instance[:3]
        if isinstance(task, RunTask):
            self._record_error(place, describe(error), task)
        else:
            self._record_error(place, f"labelling failed: {describe(error)}")

    def _record_error(self, place: _Place, cause: str, task: RunTask | None = None) -> None:
        suite, name, kind = place
        self._journal.write(
            {
                "type": "error",
                "suite": suite,
                "instance": name,
                "kind": kind,
                "algorithm": task.spec.label if task else None,
                "revision": task.revision if task else None,
                "failed_run": task.run if task else None,
                "error": cause,
            }
        )
        where = f"{name}, {task.spec.label}, run {task.run}" if task else name
        self._warnings.add(where, cause)


def _processes(jobs: int | None, plan: Plan) -> int:
    """Runs that shared a core would each seem slower than they are."""
    entries = (entry_for(spec.algo) for each in plan.specs.values() for spec in each)
    cores_a_run = max((entry.cores for entry in entries if entry), default=1)
    most = max(1, usable_cores() // cores_a_run)
    if jobs is not None and jobs > most:
        warn(f"using {most} of {jobs} jobs, so that no two share a core")
    return min(jobs or most, most)
