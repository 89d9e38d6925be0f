"""The GBMO paper's Figure 7: what more molecules gain."""

from reproduction.lab import Lab, Summary
from reproduction.layout import markdown, section
from reproduction.readings import NO_PULL_ON_SAT
from reproduction.sat_runs import budget, percent, solved, with_costs
from reproduction.store import Cell

POPULATIONS = (10, 20, 40, 80, 160)


def formula(lab: Lab) -> str:
    return lab.by_scale(quick="planted-100", standard="uf100-430")


def by_population(lab: Lab, algo: str, runs: int, summary: Summary) -> list[Cell]:
    """Equally many iterations for each population."""
    return [
        lab.solve(formula(lab), algo, runs, summary, population=n, max_evals=budget(lab, algo, n))
        for n in POPULATIONS
    ]


def figure_7(lab: Lab) -> str:
    runs, rows = lab.by_scale(quick=1, standard=50), []
    for name, algo in (("GBMO", "gbmo:pure"), ("GBMO, no pull", NO_PULL_ON_SAT)):
        for n, cell in zip(POPULATIONS, by_population(lab, algo, runs, with_costs), strict=True):
            rows.append([name, n, cell["mean"], percent(cell), solved(cell)])
    header = ["reading", "molecules", "mean lowest cost", "clauses satisfied", "runs solved"]
    return section(
        "GBMO Figure 7: molecules and quality",
        f"The paper: more molecules give better solutions. Ours: GBMO alone on {formula(lab)}, with"
        f" {budget(lab, 'gbmo', 1)} evaluations a molecule, or {budget(lab, population=1)} with no"
        " pull. The figure's own values are not compared.",
        markdown(header, rows, labels=2),
    )


TABLES = {"gbmo-figure-7": figure_7}
