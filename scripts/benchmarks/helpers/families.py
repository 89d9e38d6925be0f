"""The benchmarks' families: public files, and formulas generated from seeds that no tuning saw."""

import csv
import io
import os
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import contsat
from contsat.formats.sources import open_text
from contsat.formats.writing import write_opb
from contsat.generation.ksat import barthel, random_ksat, satisfiable_ksat, scrambled
from contsat.generation.puzzles import latin_square, queens
from helpers import constrained, weighted

FORMATS = "cnf", "xor", "opb", "wcnf"
_FIRST_SEED = 7000


class Member(NamedTuple):
    name: str
    content: Callable[[], contsat.Formula | contsat.WeightedFormula | str]
    """Text, where it is more than clauses."""
    best_cost: int | None = None
    is_optimal: bool = False


class Family(NamedTuple):
    members: Callable[[], list[Member]]
    limit: float
    format: str = "cnf"
    is_optimization: bool = False


def files_of(variable: str, *patterns: str) -> list[Path]:
    """The files in the folder that an environment variable names."""
    root = os.environ.get(variable) or sys.exit(f"set {variable} to a folder of families")
    files = [file for pattern in patterns for file in sorted(Path(root).glob(pattern))]
    return files or sys.exit(f"{root} has no {' or '.join(patterns)}")


def stored(variable: str, *patterns: str) -> Callable[[], list[Member]]:
    def read(file: Path) -> contsat.Formula:
        with warnings.catch_warnings(action="ignore", category=contsat.InputWarning):
            return contsat.read_dimacs(file)

    return lambda: [Member(f.name, partial(read, f)) for f in files_of(variable, *patterns)]


def read_all(members: Callable[[], list[Member]], most: int | None = None) -> list[contsat.Formula]:
    return [member.content() for member in members()[:most]]


satlib, hard = partial(stored, "CONTSAT_SATLIB"), partial(stored, "CONTSAT_HARD")


def with_best_costs(variable: str, read: Callable[[Path], object]) -> list[Member]:
    """The files of a folder, with what its `best-costs.csv` knows of them."""
    [table] = files_of(variable, "best-costs.csv")
    rows = {row["file"]: row for row in csv.DictReader(table.read_text().splitlines())}
    members = []
    for file in files_of(variable, "*/*.*"):
        row = rows.get(name := f"{file.parent.name}/{file.name}", {})
        cost = int(row["best_cost"]) if row.get("best_cost") else None
        members.append(Member(name, partial(read, file), cost, row.get("status") == "optimal"))
    return members


def evaluations() -> list[Member]:
    members = with_best_costs("CONTSAT_MAXSAT", contsat.read_wcnf)
    return [each for each in members if not each.name.endswith(".csv")]


def objectives() -> list[Member]:
    def read(file: Path) -> str:
        with open_text(file) as pieces:
            return "".join(pieces)

    members = with_best_costs("CONTSAT_CONSTRAINTS", read)
    return [each for each in members if ".opb" in each.name and "\nmin:" in f"\n{each.content()}"]


def generated(make: Callable[..., object], count: int = 30) -> Callable[[], list[Member]]:
    seeds = range(_FIRST_SEED, _FIRST_SEED + count)
    return lambda: [Member(str(seed), partial(make, seed=seed)) for seed in seeds]


def uniform(k: int, variables: int, ratio: float, limit: float, count: int = 30) -> Family:
    make = partial(random_ksat, variables, round(variables * ratio), k=k)
    return Family(generated(make, count), limit)


def planted(variables: int, ratio: float, limit: float) -> Family:
    return Family(generated(partial(barthel, variables, round(variables * ratio))), limit)


def puzzle(make: Callable[[], contsat.Formula], is_scrambled: bool = False) -> Family:
    if is_scrambled:
        return Family(generated(lambda seed: scrambled(make(), seed), 10), 3)
    return Family(lambda: [Member("plain", make)], 3)


def van_der_waerden(*sizes: tuple[int, int]) -> Family:
    """Colour 1 to n with no three evenly spaced numbers in one colour, and no t in the other."""

    def make(t: int, n: int) -> contsat.Formula:
        return contsat.Formula.from_clauses(
            [sign * number for number in range(first, first + length * step, step)]
            for length, sign in ((3, -1), (t, 1))
            for step in range(1, n)
            for first in range(1, n - (length - 1) * step + 1)
        )

    return Family(lambda: [Member(f"{t}-{n}", partial(make, t, n)) for t, n in sizes], 3)


def rotas(staff: int) -> Family:
    def make(seed: int) -> str:
        write_opb(contsat.rota(staff, 56, seed=seed), text := io.StringIO())
        return text.getvalue()

    return Family(generated(make), 10, "opb")


def drawn(make: Callable[[np.random.Generator], str]) -> Family:
    is_opb = make(np.random.default_rng(0)).startswith("*")
    members = generated(lambda seed: make(np.random.default_rng(seed)))
    return Family(members, 3, "opb" if is_opb else "xor")


_COMPETITIONS = "random-k3", "random-k7", "fla", "pythagorean", "frb"
GROUPS = {
    "large": {
        "3-sat-1000-4.2": uniform(3, 1000, 4.2, 2, 35),
        "3-sat-5000-4.2": uniform(3, 5000, 4.2, 3, 35),
        "3-sat-20000-4.2": uniform(3, 20_000, 4.2, 10, 10),
        "4-sat-10000-9.5": uniform(4, 10_000, 9.5, 5, 10),
        "5-sat-10000-19.5": uniform(5, 10_000, 19.5, 10, 10),
    },
    "planted": {
        "barthel-1000-4.3": planted(1000, 4.3, 2),
        "barthel-10000-5": planted(10_000, 5, 2),
    },
    "hard": {
        "5-sat-170-20.8": uniform(5, 170, 20.8, 3, 35),
        "7-sat-70-86": uniform(7, 70, 86, 3, 35),
        **{name: Family(hard(f"{name}/*"), 3) for name in _COMPETITIONS},
        "random-k5": Family(hard("random-k5/*"), 10),
        "van-der-waerden": Family(hard("van-der-waerden/*"), 15),
        "progressions": van_der_waerden(
            *[(12, 132), (12, 133), (13, 157), (13, 158), (14, 182)],
            *[(14, 184), (15, 210), (15, 214), (16, 232), (17, 265)],
        ),
        "structured": Family(hard("structured/*"), 3),
    },
    "quick": {
        "uf225": Family(satlib("uf225-960/*"), 1),
        "flat150": Family(satlib("flat150-360/*"), 1),
        "ais": Family(satlib("ais/*"), 1),
        "logistics": Family(satlib("logistics/*"), 1),
        "blocksworld": Family(satlib("blocksworld/*"), 1),
        "f600-f2000": Family(satlib("lran/*"), 2),
        "gcp": Family(satlib("gcp/*"), 3),
        "ii": Family(satlib("ii/*"), 1),
        "bmc-ssa-qg": Family(satlib("bmc/*", "ssa/*", "qg/*"), 1),
        "parity-aim": Family(satlib("parity/*", "aim/*yes*"), 1),
    },
    "puzzles": {
        "queens100": puzzle(partial(queens, 100)),
        "queens100-scrambled": puzzle(partial(queens, 100), is_scrambled=True),
        "latin35": puzzle(partial(latin_square, 35)),
        "latin35-scrambled": puzzle(partial(latin_square, 35), is_scrambled=True),
    },
    "constraints": {
        **{f"rota-{staff}": rotas(staff) for staff in (30, 100, 300)},
        **{name: drawn(make) for name, make in constrained.FAMILIES.items()},
    },
    "maxsat": {
        "evaluations": Family(evaluations, 3, "wcnf", True),
        **{
            name: Family(generated(make, 10), 3, "wcnf", True)
            for name, make in weighted.FAMILIES.items()
        },
        "objectives": Family(objectives, 3, "opb", True),
    },
}
# These run only if named. The first are small enough for every flow, and no peer ends the last.
_OTHERS = {
    "uf50": Family(lambda: satlib("uf50-218/*")()[:30], 5),
    "uf100": Family(lambda: satlib("uf100-430/*")()[:50], 1),
    "uf250": Family(satlib("uf250-1065/*"), 1),
    "flat200": Family(satlib("flat200-479/*"), 1),
    "5-sat-70": Family(generated(partial(satisfiable_ksat, 70, 1365, k=5)), 1),
    "barthel-100000-7": planted(100_000, 7, 5),
    "3-sat-100000-4.25": uniform(3, 100_000, 4.25, 20),
    "3-sat-100000-4.26": uniform(3, 100_000, 4.26, 60),
}
FAMILIES = {name: each for group in GROUPS.values() for name, each in group.items()} | _OTHERS
