"""The runs of one family. Solvers take turns, so that a slow spell of the machine falls on all."""

import math
import random
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

import contsat
from contsat.formulas.instance import Instance
from helpers.families import Family, Member
from helpers.solvers import AnySolver, Task

KISSAT = "Kissat"
# No time is known more closely than this, once that of starting a process is taken off.
_SHORTEST = 1e-4
_TRIVIAL_CNF = "p cnf 3 1\n1 2 3 0\n"
_TRIVIAL_OPB = "* #variable= 3 #constraint= 1\n+1 x1 +1 x2 +1 x3 >= 1 ;\n"


class SolverSet(NamedTuple):
    """The solvers of one family. The first of `own` is compared with all the others."""

    own: dict[str, AnySolver]
    peers: dict[str, AnySolver]
    kissat: AnySolver | None


Results = dict[str, np.ndarray]
"""For each solver its seconds or its scores, as `[files, seeds]`."""


def task_of(member: Member, family: Family, folder: Path) -> Task:
    content, suffix = member.content(), family.format.replace("xor", "cnf")
    file = Path(tempfile.mkdtemp(dir=folder), f"formula.{suffix}")
    if isinstance(content, str):
        file.write_text(content)
        content = contsat.read_dimacs(file)
    elif family.is_optimization:
        contsat.write_wcnf(content, file, header=True)  # Some peers misread the newer format.
    else:
        contsat.write_dimacs(content, file)
    optimum = member.best_cost if member.is_optimal else None
    return Task(file, Instance.of(content), family.limit, family.is_optimization, optimum)


def times(
    family: Family, solver_set: SolverSet, runs: int, folder: Path, note: Callable[..., None]
) -> Results:
    members, limit = family.members(), family.limit
    solvers = (
        solver_set.own
        | solver_set.peers
        | ({KISSAT: solver_set.kissat} if solver_set.kissat else {})
    )
    text = _TRIVIAL_OPB if family.format == "opb" else _TRIVIAL_CNF
    trivial = task_of(Member("trivial", lambda: text), family, folder)
    rows: dict[str, list[list[float]]] = {name: [] for name in solvers}

    def start_up(solver: AnySolver) -> float:
        return min(solver.run(trivial, 1).seconds for _ in range(3))

    def seconds(name: str, task: Task, seed: int) -> float:
        # Before every run, since it drifts by more than an easy formula takes.
        start = 0 if name in solver_set.own else start_up(solvers[name])
        outcome = solvers[name].run(task._replace(limit=limit + start), seed)
        taken = max(outcome.seconds - start, _SHORTEST)
        return math.inf if outcome.cost is None or taken > limit else taken

    def measure(member: Member, seeds: range) -> dict[str, list[float]]:
        with tempfile.TemporaryDirectory(dir=folder) as inner:
            task, row = task_of(member, family, Path(inner)), {name: [] for name in solvers}
            for seed in seeds:
                # A run is slower after another program's, so no order is kept.
                for name, taken in random.sample([*row.items()], len(row)):
                    # python-sat cannot seed Kissat, so one run stands for all.
                    is_known = name == KISSAT and taken
                    taken.append(taken[0] if is_known else seconds(name, task, seed))
        note(member.name, row)
        return row

    kept, seeds = [], range(1, 1 + math.ceil(runs / len(members)))
    for member in members:
        if np.isfinite([*(row := measure(member, seeds)).values()]).any():
            kept.append(member)
            for name, taken in row.items():
                rows[name].append(taken)
    # Further seeds make up for the files that were left out.
    more = range(seeds.stop, 1 + math.ceil(runs / max(1, len(kept))))
    for index, member in enumerate(kept if more else ()):
        for name, taken in measure(member, more).items():
            rows[name][index] += taken
    return {name: np.array(each) for name, each in rows.items()}


def scores(
    family: Family, solver_set: SolverSet, runs: int, folder: Path, note: Callable[..., None]
) -> Results:
    members, solvers = family.members(), solver_set.own | solver_set.peers
    seeds, rows = range(1, 1 + math.ceil(runs / len(members))), []
    for member in members:
        with tempfile.TemporaryDirectory(dir=folder) as inner:
            task = task_of(member, family, Path(inner))
            costs = {
                n: [each.run(task, seed).cost for seed in seeds] for n, each in solvers.items()
            }
        known, objective = member.best_cost, task.instance.objective
        known = objective.cost(known) if objective and known is not None else known
        note(member.name, costs | {"known": [known]})
        table = np.array([*costs.values()], float)
        best = np.fmin.reduce(table, axis=None, initial=math.inf if known is None else known)
        rows.append(np.nan_to_num((1 + best) / (1 + table)))
    return dict(zip(solvers, np.array(rows).swapaxes(0, 1), strict=True))
