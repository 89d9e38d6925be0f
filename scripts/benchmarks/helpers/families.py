"""The benchmark's families: SATLIB and competition files, and formulas generated on the spot."""

import os
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import contsat
from contsat.generation.ksat import barthel, random_ksat, satisfiable_ksat, scrambled
from contsat.generation.puzzles import latin_square, queens

Formulas = Callable[[], list[contsat.Formula]]


class Family(NamedTuple):
    formulas: Formulas
    seconds: float
    runs: int
    """Seeds for each formula."""


def files_of(variable: str, *patterns: str) -> list[Path]:
    """The files in the folder that an environment variable names."""
    root = os.environ.get(variable) or sys.exit(f"set {variable} to a folder of families")
    files = [file for pattern in patterns for file in sorted(Path(root).glob(pattern))]
    return files or sys.exit(f"{root} has no {' or '.join(patterns)}")


def stored(variable: str, *patterns: str) -> Formulas:
    def read() -> list[contsat.Formula]:
        with warnings.catch_warnings(action="ignore", category=contsat.InputWarning):
            return [contsat.read_dimacs(file) for file in files_of(variable, *patterns)]

    return read


satlib, hard = partial(stored, "CONTSAT_SATLIB"), partial(stored, "CONTSAT_HARD")


def uniform(k: int, variables: int, ratio: float, count: int) -> Formulas:
    """No tuning has seen these seeds."""
    clauses = round(variables * ratio)
    return lambda: [random_ksat(variables, clauses, k=k, seed=7000 + n) for n in range(count)]


def planted(variables: int, ratio: float, count: int) -> Formulas:
    clauses = round(variables * ratio)
    return lambda: [barthel(variables, clauses, seed=7000 + n) for n in range(count)]


LARGE = {
    "3-sat-20000-4.2": Family(uniform(3, 20_000, 4.2, 3), 15, 1),
    "3-sat-100000-4.2": Family(uniform(3, 100_000, 4.2, 1), 45, 1),
    "4-sat-10000-9.5": Family(uniform(4, 10_000, 9.5, 2), 10, 1),
    "5-sat-10000-19.5": Family(uniform(5, 10_000, 19.5, 2), 10, 1),
    "3-sat-1000-4.2": Family(uniform(3, 1000, 4.2, 10), 1, 1),
    "3-sat-5000-4.2": Family(uniform(3, 5000, 4.2, 6), 3, 1),
    "3-sat-20000-4.1": Family(uniform(3, 20_000, 4.1, 3), 4, 1),
}
PLANTED = {
    "barthel-1000-4.3": Family(planted(1000, 4.3, 20), 2, 1),
    "barthel-3000-4.5": Family(planted(3000, 4.5, 8), 3, 1),
    "barthel-10000-5": Family(planted(10_000, 5, 5), 5, 1),
    "barthel-20000-6": Family(planted(20_000, 6, 3), 5, 1),
    "barthel-100000-7": Family(planted(100_000, 7, 3), 5, 1),
}
# Small enough for every flow, and for their public implementations.
SMALL = {
    "uf50": Family(lambda: satlib("uf50-218/*")()[:20], 5, 1),
    "uf100": Family(lambda: satlib("uf100-430/*")()[:50], 1, 1),
    "5-sat-70": Family(
        lambda: [satisfiable_ksat(70, 1365, k=5, seed=7000 + n) for n in range(20)], 1, 1
    ),
}
HARD = {
    "random-k3": Family(hard("random-k3/*"), 3, 1),
    "random-k5": Family(hard("random-k5/*"), 3, 1),
    "random-k7": Family(hard("random-k7/*"), 3, 1),
    "fla": Family(hard("fla/*"), 3, 1),
    "pythagorean": Family(hard("pythagorean/*"), 3, 1),
    "frb": Family(hard("frb/*"), 3, 1),
    "structured": Family(hard("structured/*"), 3, 1),
    "van-der-waerden": Family(hard("van-der-waerden/*"), 3, 1),
}
QUICK = {
    "uf200": Family(satlib("uf200-860/*"), 1, 2),
    "uf225": Family(satlib("uf225-960/*"), 1, 2),
    "uf250": Family(satlib("uf250-1065/*"), 1, 2),
    "flat150": Family(satlib("flat150-360/*"), 1, 1),
    "flat175": Family(satlib("flat175-417/*"), 1, 1),
    "flat200": Family(satlib("flat200-479/*"), 1, 1),
    "ais": Family(satlib("ais/*"), 1, 4),
    "logistics": Family(satlib("logistics/*"), 1, 5),
    "blocksworld": Family(satlib("blocksworld/*"), 1, 8),
    "f600-f2000": Family(satlib("lran/*"), 2, 10),
    "gcp": Family(satlib("gcp/*"), 3, 2),
    "ii": Family(satlib("ii/*"), 1, 5),
    "fla-small": Family(satlib("competition/fla*"), 2, 2),
    "queens100": Family(lambda: [queens(100)], 4, 3),
    "queens100-scrambled": Family(lambda: [scrambled(queens(100), 1)], 4, 3),
    "latin35": Family(lambda: [latin_square(35)], 4, 3),
    "latin35-scrambled": Family(lambda: [scrambled(latin_square(35), 1)], 4, 3),
    "bmc-ssa-qg": Family(satlib("bmc/*", "ssa/*", "qg/*"), 1, 2),
    "parity-aim": Family(satlib("parity/*", "aim/*yes*"), 1, 2),
    "5-sat": Family(lambda: [random_ksat(250, 5000, k=5, seed=n) for n in range(6)], 1, 2),
}
GROUPS = {"large": LARGE, "planted": PLANTED, "hard": HARD, "quick": QUICK}
FAMILIES = LARGE | PLANTED | HARD | QUICK | SMALL
