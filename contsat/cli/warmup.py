"""`contsat warmup`."""

import io

import click

from contsat.cli import interrupts
from contsat.cli.output import say
from contsat.cli.progress import ProgressLine
from contsat.errors import ContsatError, counted

# A chain of equivalences with a unit at its end, and a pure literal: work for each simplifier.
_TO_SIMPLIFY = "p cnf 6 7\n1 -2 0\n2 -1 0\n2 -3 0\n3 -2 0\n4 0\n-4 5 3 0\n6 -5 1 0\n"
_WITH_ROWS = "min: +1 x1 +2 x2 ;\n+1 x1 +1 x2 +1 x3 +1 x4 = 2 ;\n"


@click.command()
def warmup() -> None:
    """Compile everything now, so that no later run waits for it."""
    interrupts.allow(0)
    from contsat.runtime.cache import is_stored
    from contsat.runtime.jit import KERNELS

    with ProgressLine("compiling"):
        _call_every_kernel()
    own = [each for each in KERNELS if each.__module__.startswith("contsat.")]
    if not all(map(is_stored, own)):
        raise ContsatError(
            "the compiled code cannot be kept: set NUMBA_CACHE_DIR to a writable folder with room"
        )
    compiled = sum(bool(each.stats.cache_misses) for each in own)
    say([f"compiled {counted(compiled, 'kernel')}; all {len(own)} are in the cache"])


def _call_every_kernel() -> None:
    """Small runs, so that each kernel gets just the types that real ones give it."""
    import contsat
    from contsat.relaxation.compiled.optimizer import COMPILED
    from contsat.relaxation.tiles import CACHED_VARIABLES
    from contsat.solving.algorithms import ALGORITHMS

    contsat.solve(contsat.read_dimacs(io.StringIO(_TO_SIMPLIFY)), "descent")
    hard = contsat.random_ksat(100, 900, seed=1)
    # Variables can be eliminated from a sparse mix of pairs and triples.
    pairs = contsat.random_ksat(100, 80, k=2, seed=2)
    triples = contsat.random_ksat(100, 150, seed=2)
    contsat.solve([*pairs, *triples], "descent", seed=1, max_evals=1)
    in_process = [name for name, each in ALGORITHMS.items() if each.counts_evaluations]
    optimizers = [each.name + mode for each in COMPILED for mode in ("+descent", ":weighted")]
    in_numpy = "de:weighted"  # Its points are in double precision.
    for algo in (*in_process, *optimizers, in_numpy):
        contsat.solve(hard, algo, seed=1, max_evals=50_000)
    contsat.solve(hard, "descent", seed=1, max_evals=256, population=256)
    large = contsat.random_ksat(CACHED_VARIABLES + 1, 330_000, seed=1)
    contsat.solve(large, "survey", seed=1, max_evals=2, simplify=False)
    contsat.solve(contsat.random_ksat(1000, 4200, seed=1), "survey", seed=1, max_evals=10_000)
    next(contsat.models(contsat.queens(8), algo="descent", timeout=None))
    relaxation = contsat.Relaxation(hard)
    for method in (relaxation.gradient, relaxation.terms):
        method([0] * hard.variables)
    contsat.solve(hard, "dmm", seed=1, max_evals=1, trace=True)
    weighted = contsat.WeightedFormula.from_clauses
    for formula in (hard, weighted(hard, [[1]]), weighted(triples, hard)):
        contsat.solve_maxsat(formula, "descent", seed=1, max_evals=100_000)
    with_rows = contsat.read_dimacs(io.StringIO(_WITH_ROWS))
    contsat.solve(contsat.rota(8, 8, seed=1), "descent", seed=1, max_evals=64)
    next(contsat.models(with_rows, algo="descent", timeout=None))
    contsat.solve_maxsat(with_rows, "descent", seed=1, max_evals=5000)
