"""The QGSA paper's Table 2: gravitational search, classical and quantum, on seven functions."""

import numpy as np

from reproduction.lab import Lab, box_width, markdown

POPULATION = 50
PAPER_RUNS = 30
GRAVITY = 100
STATISTICS = {"mean": np.mean, "median": np.median, "SD": np.std}
PUBLISHED = {
    "f1": {"gsa": (7.3e-11, 7.1e-11, 4.4e-25), "qgsa": (0, 0, 0)},
    "f2": {"gsa": (4.03e-5, 4.07e-5, 1.38e-13), "qgsa": (0, 0, 0)},
    "f3": {"gsa": (0.16e3, 0.15e3, 1.05e4), "qgsa": (0, 0, 0)},
    "f4": {"gsa": (3.7e-6, 3.7e-6, 1.4e-4), "qgsa": (0, 0, 0)},
    "f5": {"gsa": (25.27, 25.17, 181.83), "qgsa": (1.112, 0, 33.156)},
    "f6": {"gsa": (8.3e-11, 7.7e-11, 2.41e-32), "qgsa": (1.176e-3, 0, 7.87e-3)},
    "f7": {"gsa": (0.018, 0.015, 1.02e-4), "qgsa": (0, 0, 0)},
}


def unimodal(lab: Lab) -> str:
    runs = lab.by_scale(quick=2, standard=PAPER_RUNS)
    evaluations = POPULATION * lab.by_scale(quick=3, standard=1000)

    def best_values(function: str, algo: str, shift: bool) -> list[float]:
        settings = {"gravity": GRAVITY / box_width(function)} if algo == "gsa" else {}
        options = {"population": POPULATION, "max_evals": evaluations, "settings": settings}
        return [run["fun"] for run in lab.minimize(function, algo, runs, shift=shift, **options)]

    rows = []
    for name, by_algorithm in PUBLISHED.items():
        for algo, published in by_algorithm.items():
            plain, shifted = (best_values(f"qgsa:{name}", algo, shift) for shift in (False, True))
            cells = [
                f"{paper:.3g} / {statistic(plain):.3g} / {statistic(shifted):.3g}"
                for paper, statistic in zip(published, STATISTICS.values(), strict=True)
            ]
            rows.append([name, algo, *cells])
    return (
        "### QGSA Table 2: unimodal functions in 30 dimensions\n\n"
        f"Best value of {runs} runs (the paper: {PAPER_RUNS}), as paper / ours / ours shifted. The "
        f"paper states no settings. Those of the HGSLF paper's GSA stand in: {POPULATION} agents, "
        f"{evaluations:,} evaluations, G0 = {GRAVITY} and alpha = 20. QGSA's δ is contsat's "
        "default. f6 and f7 are the standard step and weighted quartic functions.\n\n"
        + markdown(["function", "algorithm", *STATISTICS], rows)
    )


TABLES = {"qgsa-2": unimodal}
