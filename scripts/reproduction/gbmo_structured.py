"""The GBMO paper's Table 7: success on structured formulas, beside discrete algorithms."""

from functools import partial

from reproduction.lab import Lab, markdown
from reproduction.sat_runs import (
    POPULATION,
    Runs,
    cell,
    generations,
    rows_of,
    section,
    solve,
    solved,
)

PAPER_RUNS = 20
# Successes in 20 runs of SAT-WAGA, GASAT, continuous GASAT, PSO-SAT, PSO, ICA and GBMO.
TABLE_7 = {
    "queens-10": (20, 20, 20, 20, 20, 20, 20),
    "queens-20": (18, 20, 20, 20, 20, 20, 20),
    "queens-50": (0, 20, 20, 20, 20, 20, 20),
    "queens-100": (0, 0, 1, 0, 20, 19, 20),
    "pp-50": (0, 20, 20, 20, 20, 20, 20),
    "pp-60": (0, 0, 0, 0, 1, 0, 10),
    "pp-70": (0, 0, 0, 0, 0, 0, 2),
    "pp-80": (0, 0, 0, 0, 0, 0, 0),
    "pp-90": (0, 0, 0, 0, 0, 0, 0),
    "pp-100": (0, 0, 0, 0, 0, 0, 0),
    "ap-10": (0, 10, 11, 3, 20, 15, 20),
    "ap-20": (0, 0, 5, 0, 10, 10, 20),
    "ap-30": (0, 0, 0, 0, 0, 0, 3),
    "ap-40": (0, 0, 0, 0, 0, 0, 0),
    "magic-10": (0, 0, 1, 0, 5, 4, 10),
    "magic-15": (0, 3, 3, 3, 3, 3, 3),
    "magic-20": (0, 3, 3, 3, 12, 12, 20),
    "magic-25": (0, 0, 0, 0, 0, 0, 4),
    "magic-30": (0, 0, 0, 0, 0, 0, 0),
    "magic-35": (0, 0, 0, 0, 0, 0, 0),
    "g125.18": (0, 20, 20, 20, 20, 20, 20),
    "g250.15": (0, 20, 20, 20, 20, 20, 20),
    "g125.17": (0, 20, 20, 20, 20, 20, 20),
    "g250.29": (0, 0, 0, 0, 0, 0, 0),
    "12pipe-1": (0, 0, 0, 0, 0, 0, 5),
    "12pipe-2": (0, 0, 0, 0, 0, 0, 0),
    "12pipe-3": (0, 0, 0, 0, 0, 0, 0),
    "hole-6": (20, 20, 20, 20, 20, 20, 20),
    "hole-7": (20, 20, 20, 20, 20, 20, 20),
    "hole-8": (5, 8, 1, 1, 10, 9, 20),
}
SMALL = {"queens-10", "queens-20", "ap-10", "ap-20", "magic-10", "hole-6", "hole-7", "hole-8"}
SLOWEST = {"g250.29", "12pipe"}
NAMES = ["SAT-WAGA", "GASAT", "GASAT (CS)", "PSO-SAT", "PSO", "ICA", "GBMO", "descent alone"]


def columns_of(lab: Lab, name: str) -> list[list[Runs]]:
    """For each of `NAMES`, its runs alone and, if it can have it, with the descent."""
    name = "12pipe" if name.startswith("12pipe") else name
    few, many = lab.by_scale(quick=(1, 1), standard=(1, PAPER_RUNS), full=(PAPER_RUNS, PAPER_RUNS))
    budget = POPULATION * generations(lab)
    cut = budget // 10 if name == "12pipe" and lab.scale == "standard" else budget
    alone = partial(solve, lab, name, runs=many if name in SMALL else few, max_evals=cut)
    helped = partial(solve, lab, name, runs=few if name in SLOWEST else many, max_evals=budget)
    return [
        *([alone(algo)] for algo in ("sat-waga", "gasat", "gasat-cs", "bpso")),
        *([alone(f"{algo}:pure"), helped(f"{algo}+descent")] for algo in ("pso", "ica", "gbmo")),
        [helped("descent")],
    ]


def fewest_violated(runs: Runs) -> int:
    return min(run["unsatisfied"] for run in runs)


def table_7(lab: Lab) -> str:
    successes, violations = [], []
    for name, published in rows_of(lab, TABLE_7).items():
        columns = columns_of(lab, name)
        first, last = columns[0][0], columns[-1][0]
        counts = [cell(*map(solved, column)) for column in columns]
        runs = cell(len(first), len(last))
        successes.append([name, runs, *map(cell, published, counts), counts[-1]])
        fewest = [cell(*map(fewest_violated, column)) for column in columns]
        violations.append([name, first[0]["clauses"], *fewest])
    cut = ", on which the algorithms alone get a tenth of the budget" * (lab.scale == "standard")
    return section(
        "Table 7: successes on structured formulas",
        f"{POPULATION * generations(lab):,} evaluations a run, nothing simplified. The paper states"
        " no limit for this table, so Table 8's stands in; for GASAT a flip is an evaluation. A"
        f" cell is the paper's successes in {PAPER_RUNS} runs / ours, and for PSO, ICA and GBMO"
        " paper / alone / with the descent. Our runs are given as alone / with the descent. PSO-SAT"
        " is `bpso`. The pp and ap encodings are ours. The hole formulas have no model. One planted"
        f" 3-SAT formula of their size stands in for the three 12pipe files{cut}.",
        markdown(["formula", "runs", *NAMES], successes),
        "Fewest clauses left violated in those runs (alone / with the descent).",
        markdown(["formula", "clauses", *NAMES], violations),
    )


TABLES = {"gbmo-7": table_7}
