"""The GBMO paper's Table 7: success on structured formulas, beside discrete algorithms."""

from reproduction.lab import Lab
from reproduction.layout import markdown, section, stacked
from reproduction.readings import ICA_BEST_ON_SAT, NO_PULL_ON_SAT
from reproduction.sat_runs import budget, outcome, rows_of, solved, with_the_descent
from reproduction.store import Cell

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
    "12pipe": (0, 0, 0, 0, 0, 0, 5),
    "hole-6": (20, 20, 20, 20, 20, 20, 20),
    "hole-7": (20, 20, 20, 20, 20, 20, 20),
    "hole-8": (5, 8, 1, 1, 10, 9, 20),
}
SMALL = {"queens-10", "queens-20", "ap-10", "ap-20", "magic-10", "hole-6", "hole-7", "hole-8"}
MEDIUM = {"pp-50", "ap-30", "ap-40", "magic-15", "g125.17", "g125.18"}
SLOWEST = {"g250.29", "12pipe"}
COLUMNS = {
    "SAT-WAGA": "sat-waga",
    "GASAT": "gasat",
    "GASAT (CS)": "gasat-cs",
    "PSO-SAT": "bpso",
    "PSO": "pso:pure",
    "ICA": "ica:pure",
    "GBMO": "gbmo:pure",
    "GBMO, no pull": NO_PULL_ON_SAT,
    "ICA, best reading": ICA_BEST_ON_SAT,
}


def runs_of(lab: Lab, name: str, small: int, medium: int, large: int) -> int:
    standard = small if name in SMALL else medium if name in MEDIUM else large
    return lab.by_scale(quick=1, standard=standard, full=PAPER_RUNS)


def alone(lab: Lab, name: str, algo: str) -> Cell:
    runs = runs_of(lab, name, PAPER_RUNS, 5 if ":pure" in algo else 1, 1)
    evaluations = budget(lab, algo) // (10 if name == "12pipe" and lab.scale == "standard" else 1)
    return lab.solve(name, algo, runs, outcome, max_evals=evaluations)


def table_7(lab: Lab) -> str:
    successes, violations, descent_runs = [], [], {}
    for name, published in rows_of(lab, TABLE_7).items():
        cells = [alone(lab, name, algo) for algo in COLUMNS.values()]
        paper = [f"{count} of {PAPER_RUNS}" for count in published]
        successes += stacked([name], {"paper": [*paper, None, None], "ours": map(solved, cells)})
        fewest = [cell["fewest"] for cell in cells]
        violations.append([name, cells[0]["clauses"], *fewest])
        descent_runs[name] = runs_of(lab, name, 10, 2, 1)
    reduced = lab.scale == "standard"
    cut = ", on which the algorithms alone get a tenth of those evaluations" * reduced
    return section(
        "GBMO Table 7: successes on structured formulas",
        f"Runs solved by each algorithm alone, with {budget(lab):,} evaluations; GBMO has"
        f" {budget(lab, 'gbmo'):,}. The paper states no limit for this table, so its Table 8's"
        " stands in. The first four are the discrete baselines `sat-waga`, `gasat`, `gasat-cs` and"
        " `bpso`; for GASAT a flip is an evaluation. The paper has three 12pipe files: its row here"
        " is the first, and it has no success on the other two. Ours is one planted 3-SAT formula"
        f" of their size{cut}.",
        markdown(["formula", "source", *COLUMNS], successes, labels=2),
        "**Fewest clauses left violated** in those runs.",
        markdown(["formula", "clauses", *COLUMNS], violations),
        *with_the_descent(lab, descent_runs, ("pso", "ica", "gbmo"), SLOWEST if reduced else ()),
    )


TABLES = {"gbmo-7": table_7}
