"""The GBMO paper's Tables 4 to 6: lowest costs, and success on random 3-SAT."""

from functools import partial

from reproduction.lab import Lab, markdown
from reproduction.sat_runs import POPULATION, cell, generations, outcome, rows_of, section, solve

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


def table_4(lab: Lab) -> str:
    few, many = lab.by_scale(quick=(1, 1), standard=(10, 50), full=(50, 50))
    budget = POPULATION * generations(lab)
    algos = ("ica", "pso", "ga", "gbmo")
    costs, outcomes = [], []
    for name, published in rows_of(lab, TABLE_4).items():
        runs = few if name in LARGE else many
        run = partial(solve, lab, name, runs=runs, max_evals=budget)
        alone = [run(f"{algo}:pure") for algo in algos]
        lowest = [f"{min(each['cost'] for each in ours):.1f}" for ours in alone]
        costs.append([name, runs, alone[0][0]["clauses"], *map(cell, published, lowest)])
        helped = [run(f"{algo}+descent") for algo in algos]
        pairs = map(cell, map(outcome, alone), map(outcome, helped))
        outcomes.append([name, runs, *pairs, outcome(run("descent"))])
    names = [algo.upper() for algo in algos]
    return section(
        "Table 4: lowest UniSAT cost",
        f"Each algorithm alone, {POPULATION} points, {budget:,} evaluations (Table 8's 1000"
        " generations are 80,000). A cell is paper / ours, the lowest of all runs; the paper has 50"
        " runs. uf and flat are the first file of each SATLIB set, and SATLIB's logistics.d is"
        " smaller than the paper's. The pp and ap encodings are ours. The centre of the box costs"
        " as much as there are clauses. A run ends once a point rounds to a model, so even a solved"
        " run may show a cost above 0.",
        markdown(["formula", "runs", "clauses", *names], costs),
        "Runs solved (mean share of clauses satisfied), alone / with the descent, on the same"
        " budget. Nothing is simplified. The hole formulas have no model.",
        markdown(["formula", "runs", *names, "descent alone"], outcomes),
    )


def tables_5_6(lab: Lab) -> str:
    runs = lab.by_scale(quick=1, standard=50)
    budget = POPULATION * generations(lab)
    fifth, sixth = [], []
    for name, published in rows_of(lab, TABLES_5_6).items():
        ica, pso, gbmo, cga, cma = (f"{percent}%" for percent in published)
        run = partial(solve, lab, name, runs=runs, max_evals=budget)
        cells = [
            cell(paper, outcome(run(f"{algo}:pure")), outcome(run(f"{algo}+descent")))
            for algo, paper in {"ica": ica, "pso": pso, "gbmo": gbmo}.items()
        ]
        descent = outcome(run("descent"))
        fifth.append([name, *cells, descent])
        cellular = cell(cga, outcome(run("cga"))), cell(cma, outcome(run("cma-sat")))
        sixth.append([name, *cellular, cells[-1], descent])
    return "\n\n".join(
        [
            section(
                'Table 5: "rate of satisfy" on random 3-SAT',
                f"{runs} runs (paper: 50) of {budget:,} evaluations, {POPULATION} points, nothing"
                " simplified. The paper names no files: ours have its sizes and are satisfiable,"
                " from SATLIB or with a planted model, which is often easier. It does not define"
                " its rate, so ours is runs solved (mean share of clauses satisfied). A cell is"
                " paper / alone / with the descent. The paper's times, 407 to 904 s, are left out.",
                markdown(["formula", "ICA", "PSO", "GBMO", "descent alone"], fifth),
            ),
            section(
                "Table 6: against cellular algorithms",
                "Formulas, runs, budget and cells as in Table 5. `cga` and `cma-sat` have their"
                " defaults and never use the descent. The paper gives them no budget; here each"
                " flip of `cma-sat` counts as an evaluation.",
                markdown(["formula", "CGA", "CMA", "GBMO", "descent alone"], sixth),
            ),
        ]
    )


TABLES = {"gbmo-4": table_4, "gbmo-5-6": tables_5_6}
