"""Measure the speed of the objective and of the reader.

Run it on an idle machine, with CONTSAT_SATLIB naming a folder of SATLIB families.
"""

import re
import tempfile
import tracemalloc
from pathlib import Path

import numba
import numpy as np
from helpers.families import read_all, satlib
from helpers.promises import Findings, fastest, report
from pysat.formula import CNF

import contsat
from contsat.formats.writing import write_dimacs
from contsat.formulas.clauses import normalize
from contsat.generation.ksat import random_ksat
from contsat.relaxation import objective
from contsat.relaxation.descent import sweep
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool

PACKED = r"\bv?(?:(?:mul|add|fn?m(?:add|sub)\d+)ps|pmulhuw|paddusw)\b|\b(?:fmul|uqadd)\s+v\d+\."


def objective_speed() -> Findings:
    [formula] = read_all(satlib("uf250-1065/*"), 1)
    points = np.random.default_rng(1).uniform(-1, 1, (80, formula.variables))
    literals = formula.literals.reshape(-1, 3)
    variables, signs = abs(literals) - 1, np.sign(literals).astype(float)

    def with_numpy() -> np.ndarray:
        return np.abs(points[:, variables] - signs).prod(axis=2).sum(axis=1)

    ours = objective.UniSat(normalize(formula), ThreadPool(1, Budget()))
    np.testing.assert_allclose(ours(points).costs, with_numpy(), rtol=1e-5)
    ratio = fastest(with_numpy, 300) / fastest(lambda: ours(points), 300)
    yield (
        ratio >= 20,
        f"the objective and rounding check run {ratio:.0f} times as fast as NumPy's objective",
    )

    contsat.solve(formula, max_evals=100)
    for kernel in (objective.evaluate_points, sweep.sweep_until):
        # A kernel from the cache has no assembly to show.
        fresh = numba.njit(kernel.signatures, _nrt=False)(kernel.py_func)
        assembly = fresh.inspect_asm(kernel.signatures[0])
        packed = len(re.findall(PACKED, assembly))
        yield packed > 0, f"{kernel.__name__} holds {packed} packed additions and multiplications"


def reader_speed() -> Findings:
    seconds, peaks = [], []
    with tempfile.TemporaryDirectory() as folder:
        for clauses in (470_000, 4_700_000):
            path = Path(folder, f"{clauses}.cnf")
            with path.open("wb") as file:
                write_dimacs(random_ksat(99_999, clauses, seed=1), file)
            seconds.append(fastest(lambda path=path: contsat.read_dimacs(path), 5))
            tracemalloc.start()
            contsat.read_dimacs(path)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        small = Path(folder, "470000.cnf")
        ratio = fastest(lambda: CNF(from_file=str(small)), 3) / seconds[0]
        yield (
            ratio >= 3,
            f"{small.stat().st_size / 1e6:.0f} MB are read {ratio:.0f} times as fast as by pysat",
        )
    time, memory = seconds[1] / seconds[0], peaks[1] / peaks[0]
    yield (
        max(time, memory) < 13,
        f"ten times the file takes {time:.1f} times the time and {memory:.1f} times the memory",
    )


if __name__ == "__main__":
    report(objective_speed, reader_speed)
