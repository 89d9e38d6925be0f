"""How the descent scales on rotas, and `Solver` beside PySAT, on an idle machine."""

import math
import os
import time
import tracemalloc
from functools import partial
from statistics import median

import click
import numpy as np
import pysat.solvers
from helpers.promises import fastest
from helpers.tables import header, line

import contsat
from contsat.formulas.constraints import AT_LEAST, EQUAL, LinearBlock
from contsat.formulas.instance import Instance
from contsat.formulas.native import listed_rows
from contsat.formulas.normal_form import normal_form


@click.group(help=__doc__)
def main() -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


@main.command()
@click.argument("sizes", nargs=-1, type=int, required=True)
def scaling(sizes: list[int]) -> None:
    """The memory of a run, and the time of a sweep, on rotas of so many staff."""
    header("staff", "rows", "MB", "ms a sweep")
    for staff in sizes:
        rota = contsat.rota(staff, seed=7000)
        # Noise drowns the forces, so that no model ends the run.
        run = partial(contsat.solve, rota, "descent[noise=5,gain=0,growth=0]", threads=1, seed=1)
        assert run(max_evals=32 * 120).status == "UNKNOWN"
        few, many = (fastest(partial(run, max_evals=32 * sweeps), 5) for sweeps in (20, 120))
        tracemalloc.start()
        contsat.solve(contsat.rota(staff, seed=7000), "descent", threads=1, max_evals=64)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        line(staff, rota.size, f"{peak / 1e6:.3g}", f"{10 * (many - few):.3g}")


@main.command("what-if")
@click.argument("sizes", nargs=-1, type=int, required=True)
@click.option("--count", default=5, help="Rotas of each size.")
@click.option("--limit", default=30.0, help="Seconds for each solver on a rota.")
@click.option("--loose", is_flag=True, help="Ask for at least 3/4 of each cover and workload.")
def what_if(sizes: list[int], count: int, limit: float, loose: bool) -> None:
    """Median seconds to a first rota, and to ten answers on whether a shift can be given away.

    Each solver gets `add_atmost`. Where a cell says "clauses", it gets python-sat's encoding.
    """
    header("staff", "solver", "first rota", "ten questions")
    entrants = {
        "contsat": (contsat.Solver, "", False),
        "MiniCard": (pysat.solvers.Solver, "minicard", False),
        "contsat, clauses": (contsat.Solver, "", True),
        "CaDiCaL, clauses": (pysat.solvers.Solver, "cadical195", True),
    }
    contsat.solve(contsat.rota(8, seed=1), "descent")
    for staff in sizes:
        rotas = [contsat.rota(staff, seed=7000 + index) for index in range(count)]
        rotas = [*map(loosened, rotas)] if loose else rotas
        for label, (new, name, as_clauses) in entrants.items():
            times = [questioned(new(name), rota, as_clauses, limit) for rota in rotas]
            line(staff, label, *(f"{median(each):.3g}" for each in zip(*times, strict=True)))


def loosened(rota: Instance) -> Instance:
    [rows] = rota.hard
    bounds = np.where(rows.relations == EQUAL, 3 * rows.bounds // 4, rows.bounds)
    block = LinearBlock.of(rows.formula, rows.coefficients, [AT_LEAST] * len(bounds), bounds)
    return Instance(rota.variables, (block,))


def questioned(solver, rota: Instance, as_clauses: bool, limit: float) -> tuple[float, float]:
    """Each question takes a shift of the last rota from whoever has it."""
    hard, _, _, native = normal_form(rota, ()) if as_clauses else normal_form(rota)
    rng, times = np.random.default_rng(1), [math.inf, math.inf]
    with solver:
        solver.append_formula(list(hard))
        for literals, _, degree in listed_rows(native.rows) if native else ():
            solver.add_atmost([-each for each in literals], len(literals) - degree)
        start, assumptions, model = time.perf_counter(), [], []
        for question in range(11):
            status = None
            while status is None and time.perf_counter() - start < limit:
                solver.conf_budget(20_000)
                status = solver.solve_limited(assumptions)
            if status is None:
                return times[0], math.inf
            times[question > 0] = time.perf_counter() - start - (question and times[0])
            model = solver.get_model() or model
            assumptions = [-int(rng.choice([v for v in model[: rota.variables] if v > 0]))]
    return times[0], times[1]


if __name__ == "__main__":
    main()
