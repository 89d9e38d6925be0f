"""Count the satisfiable files that optimizers with the descent solve, and any false SAT.

Run it on an idle machine, with CONTSAT_SATLIB naming a folder of SATLIB families.
"""

from helpers.families import read_all, satlib
from helpers.promises import Findings, report

import contsat

ALGORITHMS = ("gbmo", "pso", "ica", "ga")


def solving() -> Findings:
    for family, seconds, needed in (
        ("uf100-430", 1, 50),
        ("uf250-1065", 10, 48),
        ("flat100-239", 10, 48),
    ):
        formulas = read_all(satlib(f"{family}/*"), 50)
        for algo in ALGORITHMS:
            results = [contsat.solve(f, algo, seed=1, timeout=seconds, threads=1) for f in formulas]
            solved = sum(result.status == "SAT" for result in results)
            slowest = max(result.seconds for result in results)
            yield (
                solved >= needed,
                f"{algo}+descent solves {solved}/{len(results)} {family}, slowest {slowest:.3f} s",
            )


def soundness() -> Findings:
    formulas = read_all(satlib("uuf*/*", "phole/*", "dubois/*", "pret/*"))
    labels = ["descent", *ALGORITHMS, *(f"{algo}:pure" for algo in ALGORITHMS)]
    runs = [contsat.solve(f, label, seed=1, timeout=0.05) for f in formulas for label in labels]
    wrong = sum(result.status == "SAT" for result in runs)
    yield wrong == 0, f"{wrong} of {len(runs)} runs on unsatisfiable files say SAT"


if __name__ == "__main__":
    report(solving, soundness)
