"""Runs on the GBMO paper's formulas, and how its tables sum them up."""

from functools import partial
from typing import Any

import contsat
from reproduction.lab import Lab
from reproduction.sat_instances import instance

Runs = list[dict[str, Any]]
POPULATION = 80
_QUICK_FORMULAS = ("queens-10", "hole-6", "planted-400")


def solve(lab: Lab, name: str, algo: str, runs: int, **options: Any) -> Runs:
    """Runs on one thread and without simplification, whose seeds count from 0."""

    def measure(seed: int) -> dict[str, Any]:
        formula = instance(name)
        result = contsat.solve(formula, algo, seed=seed, simplify=False, threads=1, **options)
        fields = ("status", "unsatisfied", "cost", "evaluations", "seconds")
        return {"clauses": len(formula)} | {field: getattr(result, field) for field in fields}

    return [lab.remember([name, algo, options, s], partial(measure, s)) for s in range(runs)]


def solved(runs: Runs) -> int:
    return sum(run["status"] == "SAT" for run in runs)


def outcome(runs: Runs) -> str:
    """Runs solved, and the mean share of clauses satisfied, rounded down: 100% means models."""
    clauses = sum(run["clauses"] for run in runs)
    satisfied = clauses - sum(run["unsatisfied"] for run in runs)
    return f"{solved(runs)} ({1000 * satisfied // clauses / 10:g}%)"


def cell(*parts: object) -> str:
    return " / ".join(map(str, parts))


def rows_of(lab: Lab, published: dict[str, tuple]) -> dict[str, tuple]:
    """The quick scale keeps to small formulas that need no file."""
    kept = lab.by_scale(quick=_QUICK_FORMULAS, standard=published)
    return {name: figures for name, figures in published.items() if name in kept}


def generations(lab: Lab) -> int:
    return lab.by_scale(quick=5, standard=1000)


def section(heading: str, *parts: str) -> str:
    return "\n\n".join([f"### GBMO, {heading}", *parts])
