"""The GBMO paper's Tables 4 to 6: lowest costs, and success on random 3-SAT."""

from reproduction.lab import Lab
from reproduction.layout import markdown, section, stacked
from reproduction.readings import ICA_BEST_ON_SAT, NO_PULL_ON_SAT
from reproduction.sat_runs import (
    budget,
    outcome,
    percent,
    rows_of,
    solved,
    with_costs,
    with_the_descent,
)

PAPER_RUNS = 50
OPTIMIZERS = ("ica", "pso", "ga", "gbmo")
# ICA, PSO, GA, GBMO.
TABLE_4 = {
    "uf50-218": (0, 0, 0, 0),
    "uf75-325": (0, 0, 0, 0),
    "uf100-430": (90.2, 110.4, 189.7, 100.6),
    "uf125-538": (373.4, 430.4, 461.2, 208.9),
    "uf150-645": (474.6, 216.2, 542.2, 210.0),
    "uf175-753": (479.6, 421.4, 602.6, 389.6),
    "flat175-417": (964.4, 955.3, 970.4, 954.4),
    "flat200-479": (1005.1, 1000.2, 1000.9, 967.8),
    "logistics.a": (1045.9, 1030.7, 1035.6, 986.5),
    "logistics.b": (1097.2, 1077.5, 1085.2, 1054.8),
    "logistics.c": (1134.8, 1131.6, 1109.1, 1127.6),
    "logistics.d": (1167.3, 1145.6, 1159.4, 1142.7),
    "queens-10": (540.0, 556.8, 734.4, 391.3),
    "pp-50": (2044.5, 2411.1, 2150.5, 1994.6),
    "ap-10": (991.5, 943.5, 875.2, 754.0),
    "g125.18": (2722.1, 2463.3, 2455.6, 2004.5),
    "hole-6": (261.2, 250.5, 243.8, 206.1),
    "hole-7": (367.0, 342.5, 312.2, 254.1),
}
# Percentages of ICA, PSO and GBMO (Table 5), then of CGA and CMA (Table 6, which repeats GBMO's).
TABLES_5_6 = {
    "uf100-430": (100, 100, 100, 83, 88),
    "uf200-860": (81, 95, 98, 77, 79),
    "planted-400": (66, 89, 88, 63, 73),
    "f600": (62, 80, 86, 60, 69),
    "planted-800": (50, 76, 83, 56, 58),
    "f1000": (42, 64, 75, 32, 46),
}
LARGE = {"logistics.a", "logistics.b", "logistics.c", "logistics.d", "pp-50", "g125.18"}
LARGEST = {"logistics.d", "pp-50", "g125.18"}


def runs_of(lab: Lab, standard: int) -> int:
    return lab.by_scale(quick=1, standard=standard, full=PAPER_RUNS)


def table_4(lab: Lab) -> str:
    columns = {algo.upper(): f"{algo}:pure" for algo in OPTIMIZERS}
    columns |= {"GBMO, no pull": NO_PULL_ON_SAT, "ICA, best reading": ICA_BEST_ON_SAT}
    costs, shares, successes, descent_runs = [], [], [], {}
    for name, published in rows_of(lab, TABLE_4).items():
        runs = runs_of(lab, 10 if name in LARGEST else PAPER_RUNS)
        cells = [
            lab.solve(name, algo, runs, with_costs, max_evals=budget(lab, algo))
            for algo in columns.values()
        ]
        lowest = [cell["lowest"] for cell in cells]
        costs += stacked([name], {"paper": [*map(float, published), None, None], "ours": lowest})
        shares.append([name, cells[0]["clauses"], *map(percent, cells)])
        successes.append([name, *map(solved, cells)])
        descent_runs[name] = runs_of(lab, 3 if name in LARGE else 10)
    return section(
        "GBMO Table 4: lowest UniSAT cost",
        f"Each optimizer alone, with {budget(lab):,} evaluations; GBMO has"
        f" {budget(lab, 'gbmo'):,}. A cell is the lowest cost of all runs: {PAPER_RUNS} in the"
        " paper, and for ours as many as the third table shows. The centre of the box costs as much"
        " as there are clauses. A run ends once a point rounds to a model, so even a solved run may"
        " show a cost above 0.",
        markdown(["formula", "source", *columns], costs, labels=2, form=".1f"),
        "**Clauses satisfied** by the best assignment of those runs, on average.",
        markdown(["formula", "clauses", *columns], shares),
        "**Runs solved**, of those runs.",
        markdown(["formula", *columns], successes),
        *with_the_descent(lab, descent_runs, OPTIMIZERS),
    )


def rates(lab: Lab, columns: dict[str, tuple[str, int | None]]) -> str:
    """`columns` has, for each heading, the algorithm and its place in `TABLES_5_6`."""
    rows = []
    for name, published in rows_of(lab, TABLES_5_6).items():
        cells = [
            lab.solve(name, algo, runs_of(lab, PAPER_RUNS), outcome, max_evals=budget(lab, algo))
            for algo, _ in columns.values()
        ]
        paper = [None if i is None else f"{published[i]}%" for _, i in columns.values()]
        ours = {"runs solved": map(solved, cells), "clauses satisfied": map(percent, cells)}
        rows += stacked([name], {"paper's rate": paper, **ours})
    return markdown(["formula", "figure", *columns], rows, labels=2)


def weighted(lab: Lab) -> str:
    rows = []
    # The manual's rates on uf100 are over a whole suite, and stand in its page on performance.
    for name in rows_of(lab, {n: row for n, row in TABLES_5_6.items() if n != "uf100-430"}):
        cells = [
            lab.solve(name, f"{algo}:weighted", runs_of(lab, 10), outcome, max_evals=budget(lab))
            for algo in OPTIMIZERS
        ]
        ours = {"runs solved": map(solved, cells), "clauses satisfied": map(percent, cells)}
        rows += stacked([name], ours)
    return markdown(["formula", "figure", *map(str.upper, OPTIMIZERS)], rows, labels=2)


def tables_5_6(lab: Lab) -> str:
    gbmo = {"GBMO": ("gbmo:pure", 2), "GBMO, no pull": (NO_PULL_ON_SAT, None)}
    ica = {"ICA, best reading": (ICA_BEST_ON_SAT, None)}
    descent_runs = dict.fromkeys(rows_of(lab, TABLES_5_6), runs_of(lab, 10))
    fifth = section(
        'GBMO Table 5: "rate of satisfy" on random 3-SAT',
        f"Each optimizer alone, with {budget(lab):,} evaluations; GBMO has"
        f" {budget(lab, 'gbmo'):,}. The paper has {PAPER_RUNS} runs and names no files; ours have"
        " its sizes and are satisfiable. It does not define its rate, so both meanings are shown."
        " Its times, 407 to 904 s, are left out.",
        rates(lab, {"ICA": ("ica:pure", 0), "PSO": ("pso:pure", 1), **gbmo, **ica}),
        "**With clause weights** (`NAME:weighted`), which are not in the paper. Each optimizer is"
        " still alone and sees only costs, and has the constants tuned for this mode. All four get"
        f" {budget(lab):,} evaluations.",
        weighted(lab),
        *with_the_descent(lab, descent_runs, ("ica", "pso", "gbmo")),
    )
    sixth = section(
        "GBMO Table 6: against cellular algorithms",
        "Formulas and budgets as in Table 5. CGA and CMA are `cga` and `cma-sat`, which search"
        " among truth values, with their defaults. The paper gives them no budget; here each flip"
        " of `cma-sat` counts as an evaluation.",
        rates(lab, {"CGA": ("cga", 3), "CMA": ("cma-sat", 4), **gbmo}),
    )
    return f"{fifth}\n\n{sixth}"


TABLES = {"gbmo-4": table_4, "gbmo-5-6": tables_5_6}
