"""The GBMO paper's Tables 9 to 14: test functions, run time and clusters of atoms."""

from functools import partial
from statistics import fmean

import contsat
from reproduction.lab import Lab, markdown

POPULATION = 80
PAPER_RUNS = 30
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

ALGORITHMS = ("ga", "pso", "ica", "gsa", "gbmo", "gbmo-literal")
UNPUBLISHED = (None,) * 5
# By dimension, the published means of all those algorithms but the last.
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
GRIEWANK_NOTE = (
    "The published F4 is set beside the printed formula, as the true Griewank is never negative."
)
LABEL_NOTE = "The paper's rows F7 and F8 are read as its F6 (Booth) and F7 (Zakharov)."

SECONDS = {"ga": 408.0434, "pso": 304.2455, "ica": 430.5336, "gsa": 585.0367, "gbmo": 310.0761}

CLUSTER_ALGORITHMS = ("gbmo", "ga", "pso", "de", "ica")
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


def budget(lab: Lab) -> dict[str, int]:
    generations = lab.by_scale(quick=3, standard=1000)
    return {"population": POPULATION, "max_evals": POPULATION * generations}


def describe_budget(lab: Lab) -> str:
    return (
        f"Population {POPULATION}, {budget(lab)['max_evals']:,} evaluations "
        "(the paper: 1000 iterations)"
    )


def cell(*values: float | None, form: str = ".3g") -> str:
    return " / ".join("-" if value is None else format(value, form) for value in values)


def functions(number: int, dim: int, note: str, lab: Lab) -> str:
    runs = lab.by_scale(quick=1, standard=PAPER_RUNS)

    def mean(function: str, algo: str, shift: bool) -> float:
        results = lab.minimize(function, algo, runs, dim, shift, **budget(lab))
        return fmean(result["fun"] for result in results)

    rows = []
    for name, published in MEANS[dim].items():
        function = FUNCTIONS[name]
        cells = [
            cell(paper, mean(function, algo, False), mean(function, algo, True))
            for algo, paper in zip(ALGORITHMS, (*published, None), strict=True)
        ]
        rows.append([name, contsat.problem(function, dim).minimum, *cells])
    return (
        f"### GBMO Table {number}: functions in {dim} dimensions\n\n"
        f"Mean best value of {runs} runs (the paper: {PAPER_RUNS}), as paper / ours / ours "
        f"shifted. {describe_budget(lab)}, and Table 8's parameters. It gives none for GSA, which "
        f"has contsat's defaults. {note}\n\n" + markdown(["function", "minimum", *ALGORITHMS], rows)
    )


def run_time(lab: Lab) -> str:
    runs = lab.by_scale(quick=1, standard=PAPER_RUNS)
    seconds = dict.fromkeys(SECONDS, 0.0)
    # Untimed, so that no algorithm pays for loading code.
    for algo in seconds:
        contsat.minimize(contsat.problem("gbmo:f1"), algo=algo, seed=0, max_evals=3 * POPULATION)
    for number in range(1, 6):
        for algo in seconds:
            results = lab.minimize(f"gbmo:f{number}", algo, runs, 30, **budget(lab))
            seconds[algo] += fmean(result["seconds"] for result in results)
    rows = [
        [algo, paper, seconds[algo], paper / SECONDS["gbmo"], seconds[algo] / seconds["gbmo"]]
        for algo, paper in SECONDS.items()
    ]
    header = ["algorithm", "paper, s", "ours, s", "paper, relative to GBMO", "ours, relative"]
    return (
        "### GBMO Table 13: run time\n\n"
        "The paper does not say what was timed, so only the ratios compare. Ours is the wall time "
        f"of one run on each of F1 to F5 in 30 dimensions, summed; the mean of {runs} repeats. "
        f"{describe_budget(lab)}.\n\n" + markdown(header, rows)
    )


def clusters(lab: Lab) -> str:
    runs = lab.by_scale(quick=1, standard=PAPER_RUNS)
    rows = []
    for (function, dim), published in ENERGIES.items():
        energies = [
            [result["fun"] for result in lab.minimize(function, algo, runs, dim, **budget(lab))]
            for algo in CLUSTER_ALGORITHMS
        ]
        limits = (contsat.problem(function, dim).minimum, min(map(min, energies)))
        pairs = zip(published, map(fmean, energies), strict=True)
        rows.append([function, dim // 3, *(cell(*pair, form=".2f") for pair in (limits, *pairs))])
    header = ["potential", "atoms", "lowest known / our best run", *CLUSTER_ALGORITHMS]
    return (
        "### GBMO Table 14: clusters of atoms\n\n"
        f"Energy as paper / ours, the mean best of {runs} runs. The paper gives no settings for "
        f"this table, so those of its functions stand in. {describe_budget(lab)}; DE has contsat's "
        "defaults. Dimensions 9, 21 and 30 are read as 3, 7 and 10 atoms. The Tersoff potentials "
        "are the physical ones, the Lennard-Jones box is contsat's, and clusters take no shift.\n\n"
        + markdown(header, rows)
    )


TABLES = {
    "gbmo-9": partial(functions, 9, 10, GRIEWANK_NOTE),
    "gbmo-10": partial(functions, 10, 20, GRIEWANK_NOTE),
    "gbmo-11": partial(functions, 11, 30, GRIEWANK_NOTE),
    "gbmo-12": partial(functions, 12, 2, LABEL_NOTE),
    "gbmo-13": run_time,
    "gbmo-14": clusters,
}
