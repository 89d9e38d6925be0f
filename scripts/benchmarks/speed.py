"""Compare contsat with other solvers and with its own earlier commits, on an idle machine.

NAMES are families or groups of them; the default is every group. The solvers take turns on one
core, file by file. Reading the file counts, and starting a process does not. A file that no solver
finishes may have no model, and is left out.

The first table is of times to a model. A solver's cell is its runs solved and its PAR-2 in
milliseconds. A ratio is the others' time over contsat's, with its 95% interval, so above 1 contsat
is faster. The second is of anytime scores, (1 + best known cost) / (1 + cost), and of contsat's
lead over the others.

A peer's COMMAND names {file}, or {wecnf} for NuPBO's format, and may name {seed}.
"""

import json
import os
import platform
import re
import tempfile
import warnings
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import IO

import click
import numpy as np
from helpers.families import FAMILIES, FORMATS, GROUPS
from helpers.intervals import Interval, geometric_ratio, lead, par2_ratio, penalised
from helpers.rounds import KISSAT, Results, SolverSet, scores, times
from helpers.solvers import CORES, Contsat, Peer, export
from helpers.tables import header, line, significant
from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

import contsat


def time_cells(results: Results, solver_set: SolverSet, limit: float) -> dict[str, str]:
    def ratios(own: str, others: list[str]) -> list[str]:
        seconds = np.array([results[name] for name in (own, *others)])
        return [spelt(ratio(seconds, limit)) for ratio in (par2_ratio, geometric_ratio)]

    first, *variants = solver_set.own
    if not results[first].size:
        return {first: "no solver finished any file"}
    cells = {
        name: f"{np.isfinite(each).sum()}/{each.size}, "
        + significant(1000 * penalised(each, limit).mean())
        for name, each in results.items()
    }
    cells["files"] = str(len(results[first]))
    if solver_set.peers:
        cells["by PAR-2"], cells["by geometric mean"] = ratios(first, [*solver_set.peers])
    return cells | {f"over {name}": ratios(first, [name])[1] for name in variants}


def score_cells(results: Results, solver_set: SolverSet) -> dict[str, str]:
    def leading(others: list[str]) -> str:
        interval = lead(np.array([results[name] for name in (first, *others)]))
        return spelt(interval, "{:+.3f}".format)

    first, *variants = solver_set.own
    cells = {name: f"{each.mean():.3f}" for name, each in results.items()}
    cells["files"] = str(len(results[first]))
    cells |= {"lead": leading([*solver_set.peers])} if solver_set.peers else {}
    return cells | {f"over {name}": leading([name]) for name in variants}


def spelt(interval: Interval, spell: Callable[[float], str] = significant) -> str:
    return "{} ({} to {})".format(*map(spell, interval))


def processor() -> str:
    name = platform.processor()
    with suppress(OSError, TypeError):
        name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[1]
    features = get_host_cpu_features()
    vectors = next((each for each in ("avx512bw", "avx2", "neon") if features.get(each)), "none")
    return f"Processor: {name} ({get_host_cpu_name()}), {len(CORES)} cores; vectors: {vectors}."


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice([*GROUPS, *FAMILIES]), metavar="[NAMES]...")
@click.option(
    "--peer",
    "peers",
    multiple=True,
    type=(click.Choice(FORMATS), str, str),
    metavar="FORMAT NAME COMMAND",
    help=f"A solver for the families of that format: {', '.join(FORMATS)}.",
)
@click.option("--commit", "commits", multiple=True, help="Also run this commit of contsat.")
@click.option("--algo", "algos", multiple=True, help="Not the default. LABEL@2 has two cores.")
@click.option("--avx2", is_flag=True, help="Also run contsat compiled without AVX-512.")
@click.option("--kissat/--no-kissat", default=True, help="It stays out of the ratios.")
@click.option("--runs", default=30, type=click.IntRange(1), help="The fewest in a family.")
@click.option("--limit", type=float, help="Seconds for a run, in place of each family's own.")
@click.option("--out", type=click.File("a"), help="Keep every run here, as lines of JSON.")
def main(
    names: list[str],
    peers: list[tuple[str, str, str]],
    commits: list[str],
    algos: list[str],
    avx2: bool,
    kissat: bool,
    runs: int,
    limit: float | None,
    out: IO[str] | None,
) -> None:
    warnings.simplefilter("ignore", contsat.InputWarning)
    if avx2 and not get_host_cpu_features().get("avx512bw"):
        raise click.UsageError("this processor has no AVX-512 to do without")
    try:
        commands = [(format, name, Peer(command)) for format, name, command in peers]
    except contsat.ContsatError as error:
        raise click.UsageError(str(error)) from None
    print(processor())
    with ExitStack() as stack:
        stack.callback(os.sched_setaffinity, 0, CORES)
        os.sched_setaffinity(0, CORES[-1:])
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))

        def started(label: str | None, **options: object) -> Contsat:
            algo, _, threads = (label or "").partition("@")
            solver = Contsat(algo or None, threads=int(threads or 1), **options)
            return stack.enter_context(closing(solver))

        first = algos[0] if algos else None
        own = {algo or "contsat": started(algo) for algo in algos or [None]}
        own |= {"AVX2": started(first, avx2=True)} if avx2 else {}
        own |= {each: started(first, top=export(each, folder / each)) for each in commits}
        cdcl, columns = started("cdcl") if kissat else None, []
        for name in [each for given in names or GROUPS for each in GROUPS.get(given, [given])]:
            family = FAMILIES[name]._replace(limit=limit or FAMILIES[name].limit)
            its_peers = {peer: each for format, peer, each in commands if format == family.format}
            solver_set = SolverSet(own, its_peers, cdcl if family.format == "cnf" else None)

            def note(file: str, row: dict[str, list[float]], name: str = name) -> None:
                if out:
                    print(json.dumps({"family": name, "file": file, **row}), file=out, flush=True)

            if family.is_optimization:
                cells = score_cells(scores(family, solver_set, runs, folder, note), solver_set)
                comparisons = ["lead"]
            else:
                cells = time_cells(
                    times(family, solver_set, runs, folder, note), solver_set, family.limit
                )
                comparisons = ["by PAR-2", "by geometric mean"]
            wanted = ["files", *own, *its_peers, *[KISSAT] * bool(solver_set.kissat)]
            wanted += [*comparisons * bool(its_peers), *(f"over {each}" for each in [*own][1:])]
            if wanted != columns:
                print()
                header("family (limit)", *(columns := wanted))
            line(f"{name} ({family.limit:g} s)", *(cells.get(each, "") for each in columns))


if __name__ == "__main__":
    main()
