"""The GBMO paper's Tables 9 to 12 and 14: test functions and clusters of atoms."""

from functools import partial
from statistics import fmean, median

import contsat
from reproduction.lab import SOURCES, Lab, of_values
from reproduction.layout import markdown, section, stacked
from reproduction.readings import ICA_BEST, ICA_CODE, NO_PULL
from reproduction.sat_runs import POPULATION, budget
from reproduction.store import Cell

PAPER_RUNS = 30
FEWER_RUNS = {"gbmo": 10, "gbmo-literal": 5, ICA_CODE: 10, ICA_BEST: 10}
FUNCTIONS = {
    "Sphere": "gbmo:f1",
    "Rastrigin": "gbmo:f2",
    "Rosenbrock": "gbmo:f3",
    "Griewank as printed": "griewank-misprint",
    "Griewank": "gbmo:f4",
    "Ackley": "gbmo:f5",
    "Booth": "gbmo:f6",
    "Zakharov": "gbmo:f7",
}

COLUMNS = {
    "GA": "ga",
    "PSO": "pso",
    "ICA": "ica",
    "GSA": "gsa",
    "GBMO": "gbmo",
    "GBMO, no pull": NO_PULL,
    "GBMO, as printed": "gbmo-literal",
    "ICA, best reading": ICA_BEST,
    "ICA, public code": ICA_CODE,
}
UNPUBLISHED = ()
# By dimension, the published means of the first five of those.
MEANS = {
    10: {
        "Sphere": (0.2499, 1.1405e-17, 6.2799e-11, 3.7280e-5, 4e-9),
        "Rastrigin": (1.0993e-11, 0, 0, 1.2076e-7, 7.9357e-9),
        "Rosenbrock": (48.9673, 0.0020, 0.4466, 0.9531, 8.0096),
        "Griewank as printed": (-0.0972, -0.0987, -0.0987, -0.0987, -0.0987),
        "Griewank": UNPUBLISHED,
        "Ackley": (0.1016, 0.0298, 1.9386e-7, 4.9386e-8, 1.7e-11),
    },
    20: {
        "Sphere": (3.2958, 0.0143, 0.0732, 0.0194, 8e-9),
        "Rastrigin": (0.6609, 5.4021e-4, 8.4028e-4, 4.2267e-5, 1.5871e-9),
        "Rosenbrock": (1.3182e3, 19.5173, 1.9191e3, 23.6711, 18.3735),
        "Griewank as printed": (-0.3373, -0.7114, -0.7206, -0.7117, -0.7225),
        "Griewank": UNPUBLISHED,
        "Ackley": (2.1664, 0.2105, 0.1205, 6.8330e-3, 2.5602e-11),
    },
    30: {
        "Sphere": (18.8398, 9.0371, 28.7678, 0.2e-8, 1.2e-9),
        "Rastrigin": (6.3023, 0.0015, 0.4128, 0.5041, 2.3807e-8),
        "Rosenbrock": (9.8512e3, 28.7533, 1.0179e6, 65.6541, 28.0826),
        "Griewank as printed": (-0.3702, -0.3687, -0.8319, -0.4550, -2.3712),
        "Griewank": UNPUBLISHED,
        "Ackley": (3.0695, 1.0289, 19.9587, 1.1e-2, 2.5602e-5),
    },
    2: {
        "Booth": (2.2516e-9, 0, 7.8886e-6, 0.0192, 0.0085),
        "Zakharov": (1.6432e-10, 3.9162e-51, 1.7e-11, 8e-19, 0),
    },
}

CLUSTER_COLUMNS = {algo.upper(): algo for algo in ("gbmo", "ga", "pso", "de", "ica")}
CLUSTER_COLUMNS |= {"GBMO, no pull": NO_PULL, "ICA, best reading": ICA_BEST}
ENERGIES = {
    ("tersoff-b", 9): (-7.0706, -4.9371, -6.5103, -2.1482, -7.0659),
    ("tersoff-b", 21): (-19.2707, -7.3005, -12.2625, -4.9904, -18.7940),
    ("tersoff-b", 30): (-21.8210, -12.8502, -18.5633, -8.4939, -21.1570),
    ("tersoff-c", 9): (-7.8548, -4.1499, -6.8046, -2.1107, -7.9240),
    ("tersoff-c", 21): (-17.6284, -6.9519, -11.7322, -4.4186, -18.3333),
    ("tersoff-c", 30): (-21.2945, -12.4219, -18.4613, -8.0400, -21.2741),
    ("lennard-jones", 9): (-2.7129, -1.0006, -2.6033, -0.7294, -2.9614),
    ("lennard-jones", 21): (-14.2806, -5.2422, -10.0791, -1.7015, -15.4406),
    ("lennard-jones", 30): (-19.6809, -8.5100, -17.0019, -2.9371, -19.2087),
}


def runs_of(lab: Lab, algo: str) -> int:
    return lab.by_scale(quick=1, standard=FEWER_RUNS.get(algo, PAPER_RUNS), full=PAPER_RUNS)


def measure(lab: Lab, function: str, algo: str, dim: int, shift: bool = False) -> Cell:
    options = {"population": POPULATION, "max_evals": budget(lab, algo)}
    summary = of_values(mean=fmean, median=median)
    return lab.minimize(function, algo, runs_of(lab, algo), summary, dim, shift, **options)


def effort(lab: Lab, algorithms: list[str]) -> list[list[object]]:
    """The last two rows of a table with three columns of labels."""
    return [
        ["runs", None, "ours", *(runs_of(lab, algo) for algo in algorithms)],
        ["evaluations", None, "ours", *(f"{budget(lab, algo):,}" for algo in algorithms)],
    ]


def functions(number: int, dim: int, lab: Lab) -> str:
    rows = []
    for name, published in MEANS[dim].items():
        function = FUNCTIONS[name]
        versions = {"paper": [*map(float, published), *[None] * 5]} if published else {}
        for source, shift in SOURCES.items():
            cells = [measure(lab, function, algo, dim, shift) for algo in COLUMNS.values()]
            versions[source] = [*(cell["mean"] for cell in cells), cells[-1]["median"]]
        rows += stacked([name, contsat.problem(function, dim).minimum], versions)
    rows += effort(lab, [*COLUMNS.values(), ICA_CODE])
    return section(
        f"GBMO Table {number}: functions in {dim} dimensions",
        f"The mean of the runs' best values; the paper has {PAPER_RUNS} runs. The last column is"
        " the median of the runs to its left, whose mean a few bad ones can decide.",
        markdown(["function", "minimum", "source", *COLUMNS, "its median"], rows, labels=3),
    )


def clusters(lab: Lab) -> str:
    rows = []
    for (function, dim), published in ENERGIES.items():
        ours = [measure(lab, function, algo, dim)["mean"] for algo in CLUSTER_COLUMNS.values()]
        labels = [f"{function}, {dim // 3} atoms", contsat.problem(function, dim).minimum]
        rows += stacked(labels, {"paper": [*published, None, None], "ours": ours})
    rows += effort(lab, [*CLUSTER_COLUMNS.values()])
    return section(
        "GBMO Table 14: clusters of atoms",
        "The mean of the runs' lowest energies. The paper gives no settings for this table, so"
        " those of its functions stand in, and DE has contsat's defaults. Dimensions 9, 21 and 30"
        " are read as 3, 7 and 10 atoms. The Tersoff potentials are the physical ones, the"
        " Lennard-Jones box is contsat's, and clusters take no shift.",
        markdown(["cluster", "lowest known", "source", *CLUSTER_COLUMNS], rows, 3, ".2f"),
    )


TABLES = {
    "gbmo-9": partial(functions, 9, 10),
    "gbmo-10": partial(functions, 10, 20),
    "gbmo-11": partial(functions, 11, 30),
    "gbmo-12": partial(functions, 12, 2),
    "gbmo-14": clusters,
}
