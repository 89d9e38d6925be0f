"""How much of GBMO's result is due to the reading, and how much to its double budget."""

from reproduction.lab import MEAN, Lab
from reproduction.layout import markdown, section, stacked
from reproduction.readings import ICA_BEST, ICA_BEST_ON_SAT, NO_PULL, NO_PULL_ON_SAT
from reproduction.sat_runs import budget, with_costs

# The labels on a formula and on a function.
ALGORITHMS = {
    "GBMO": ("gbmo:pure", "gbmo"),
    "GBMO, pulled by the best": ("gbmo:pure[guide=best]", "gbmo[guide=best]"),
    "GBMO, half the pull": ("gbmo:pure[pull=1]", "gbmo[pull=1]"),
    "GBMO, no pull": (NO_PULL_ON_SAT, NO_PULL),
    "PSO": ("pso:pure", "pso"),
    "ICA": ("ica:pure", "ica"),
    "ICA, best reading": (ICA_BEST_ON_SAT, ICA_BEST),
}
FUNCTIONS = {
    "Sphere": "gbmo:f1",
    "Rastrigin": "gbmo:f2",
    "Rosenbrock": "gbmo:f3",
    "Ackley": "gbmo:f5",
}


def reading_and_budget(lab: Lab) -> str:
    runs, many = lab.by_scale(quick=(1, 1), standard=(10, 50))
    formulas = lab.by_scale(
        quick={"hole-6": runs}, standard={"uf100-430": many, "logistics.a": runs}
    )

    def means(on_sat: str, algo: str, evaluations: int) -> list[float]:
        cells = [
            lab.solve(name, on_sat, count, with_costs, max_evals=evaluations)
            for name, count in formulas.items()
        ]
        for function in FUNCTIONS.values():
            cells.append(lab.minimize(function, algo, runs, MEAN, 30, True, max_evals=evaluations))
        return [cell["mean"] for cell in cells]

    rows = []
    for name, labels in ALGORITHMS.items():
        budgets = (budget(lab), budget(lab, "gbmo"))
        rows += stacked([name], {f"{n:,}": means(*labels, n) for n in budgets})
    return section(
        "GBMO: the reading and the budget",
        f"No table of the paper. The mean lowest cost of {runs} runs ({many} on uf100), on"
        " formulas and on shifted functions in 30 dimensions.",
        markdown(["algorithm", "evaluations", *formulas, *FUNCTIONS], rows),
    )


TABLES = {"gbmo-budget": reading_and_budget}
