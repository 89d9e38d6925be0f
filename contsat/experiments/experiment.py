"""From an experiment's options to a finished results file."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from functools import partial
from itertools import count
from typing import Any, get_args

from contsat.core.options import Seed, as_seed, optional_count, optional_seconds, with_population
from contsat.core.parameters import Parameter
from contsat.errors import ContsatError
from contsat.experiments.cluster import ClusterWorkers, address_of
from contsat.experiments.failures import warn
from contsat.experiments.records import Kind, Settings
from contsat.experiments.results import Finished, Journal
from contsat.experiments.revisions import require_revisions
from contsat.experiments.runner import Plan, Runner
from contsat.experiments.specifications import Algorithms, specify
from contsat.experiments.suites import instances_in
from contsat.experiments.workers import LocalWorkers
from contsat.runtime.files import as_path, require_folder
from contsat.runtime.threads import usable_cores

_RUNS = Parameter("runs", int, low=1, high=1_000_000)


def experiment(
    suites: Any,
    algorithms: Algorithms,
    *,
    out: str | os.PathLike[str],
    runs: int = 1,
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
) -> Finished:
    """Run every algorithm `runs` times on every instance, and return all that `out` then holds.

    `suites` are names, paths, formulas or problems: one, a list, or a dict that names them.
    WCNF is run as MaxSAT, and with `maxsat` so is CNF, its clauses all soft.
    `algorithms` are labels, `Optimizer` classes or `{label: class}`. `population` and each value
    of `settings` may list several values to try. `progress` gets runs ended and runs to do.

    Each run is written as it ends, and only those that `out` lacks are made, so the same call
    goes on after Ctrl-C. Without a `seed`, a file that exists keeps its own.
    """
    require_folder(out := as_path("out", out))
    show = (lambda done, total: None) if progress is None else progress
    if not callable(show):
        raise ContsatError(f"progress must be a function of runs ended and to do, not {progress!r}")
    timeout = optional_seconds("timeout", timeout)
    max_evals = optional_count("max_evals", max_evals)
    if timeout == math.inf:
        raise ContsatError(
            "an experiment's timeout must be finite; for none, limit only evaluations"
        )
    if cluster and jobs is not None:
        raise ContsatError("jobs are for local workers; a cluster brings its own")
    instances = instances_in(suites, dim=dim, shift=bool(shift), relaxed=relaxed, maxsat=maxsat)
    kinds = sorted({instance.kind for instance in instances}, key=get_args(Kind).index)
    specs = specify(algorithms, with_population(settings, population), kinds, descent)
    label_seconds = optional_seconds("label_timeout", label_timeout) or 0
    plan = Plan(instances, specs, _RUNS.convert(runs), label_seconds, simplify)
    processes = 0 if cluster else _processes(optional_count("jobs", jobs), plan)
    chosen_seed = as_seed(seed)

    with ExitStack() as stack:
        inspection = partial(require_revisions, plan.revisions)
        # Before the file is made, so that a wrong address leaves nothing behind.
        remote = cluster and stack.enter_context(ClusterWorkers(address_of(cluster), inspection))
        journal = stack.enter_context(Journal(out))
        if seed is None and journal.settings:
            chosen_seed = journal.settings["seed"]
        journal.adopt(
            Settings(
                seed=chosen_seed, timeout=timeout, max_evals=max_evals, simplify=bool(simplify)
            )
        )
        (total, changed), ended = plan.backlog(journal), count(1)
        if changed:
            message = f"changed since their runs in {journal.path}, and run afresh beside those"
            warn(f"algorithms {message}: {', '.join(changed)}")
        show(0, total)
        runner = Runner(plan, journal, lambda: show(next(ended), total))
        runner.run(remote or stack.enter_context(LocalWorkers(min(processes, total + 1))))
        counts = runner.completed, len(journal.runs), runner.failures
        return Finished(journal.path, chosen_seed, journal.path.read_bytes(), *counts)


def _processes(jobs: int | None, plan: Plan) -> int:
    """Runs that shared a core would each seem slower than they are."""
    algos = {spec.algo for each in plan.specs.values() for spec in each}
    cores_a_run = 2 if "hybrid" in algos else 1
    most = max(1, usable_cores() // cores_a_run)
    if jobs is not None and jobs > most:
        warn(f"using {most} of {jobs} jobs, so that no two share a core")
    return min(jobs or most, most)
