"""What every table is made with: a scale, and cells that are measured only when they must be."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from typing import Any, Literal, TypeVar

import click

import contsat
from contsat.core.revisions import revision_of
from contsat.solving.methods import choose
from reproduction.journal import Journal, Run
from reproduction.sat_instances import instance
from reproduction.store import Cell, Store

Scale = Literal["quick", "standard", "full"]
Value = TypeVar("Value")
Summary = Callable[[list[Run]], Cell]
SOURCES = {"ours": False, "ours, shifted": True}
"""The rows of our figures on a function, and whether its minimum is moved."""


def of_values(**statistics: Callable[[list[float]], float]) -> Summary:
    """A summary of the runs' best values."""
    return lambda runs: {n: of([run["fun"] for run in runs]) for n, of in statistics.items()}


MEAN = of_values(mean=fmean)


@dataclass(frozen=True)
class Lab:
    scale: Scale
    store: Store
    journal: Journal | None
    """None forbids measuring."""
    forced: Collection[str] = ()
    """Parts whose cells are measured again, whatever is kept."""

    def by_scale(self, *, quick: Value, standard: Value, full: Value | None = None) -> Value:
        """`full` is needed only where the standard scale falls short of the paper."""
        if self.scale == "quick":
            return quick
        return full if self.scale == "full" and full is not None else standard

    def minimize(
        self,
        function: str,
        algo: str,
        runs: int,
        summary: Summary,
        dim: int | None = None,
        shift: bool = False,
        **options: Any,
    ) -> Cell:
        parts = choose("sat", algo, descent=False).parts[:1]
        if algo in ("ga", "gsa", "hgslf"):  # The midpoint rule is contsat's, not the paper's.
            options["settings"] = {**options.get("settings", {}), "walls": "clip"}
        else:
            parts += (f"minimize-{parts[0]}",)

        def run(seed: int) -> Run:
            problem = contsat.problem(function, dim, shift=shift, seed=seed)
            best = contsat.minimize(problem, algo=algo, seed=seed, **options)
            return {name: best[name] for name in ("fun", "feasible", "nfev", "seconds")}

        if "constraint_handling" in options:
            parts += ("constraints",)
        name = _describe(function, algo, {"dim": dim, "shift": shift or None, **options})
        return self._cell(name, [function, algo, dim, shift, options], parts, runs, run, summary)

    def solve(self, formula: str, algo: str, runs: int, summary: Summary, **options: Any) -> Cell:
        """On one thread and without simplification."""

        def run(seed: int) -> Run:
            clauses = instance(formula)
            result = contsat.solve(clauses, algo, seed=seed, simplify=False, threads=1, **options)
            fields = ("status", "unsatisfied", "cost", "evaluations", "seconds", "generations")
            return {"clauses": len(clauses)} | {field: getattr(result, field) for field in fields}

        name, parts = _describe(formula, algo, options), choose("sat", algo).parts
        return self._cell(name, [formula, algo, options], parts, runs, run, summary)

    def _cell(
        self,
        name: str,
        key: list[object],
        parts: tuple[str, ...],
        runs: int,
        run: Callable[[int], Run],
        summary: Summary,
    ) -> Cell:
        """`name` is the cell's in the store, `key` its runs' in the journal. Seeds count from 0."""
        revision, again = revision_of(*parts), any(part in self.forced for part in parts)
        # A run with no revision in its key is of the first, as in the journals of release 0.1.0.
        later = [revision] if revision > 1 else []

        def measure() -> Cell:
            if self.journal is None:
                raise click.ClickException(
                    f"{name} is not measured at revision {revision}; --write measures it"
                )
            remember = partial(self.journal.remember, again=again)
            return summary([remember([*key, s, *later], partial(run, s)) for s in range(runs)])

        return {"runs": runs} | self.store.cell(f"{name} runs={runs}", revision, measure, again)


def _describe(problem: str, algo: str, options: Mapping[str, Any]) -> str:
    flat = {**options, "settings": None, **options.get("settings", {})}
    pairs = (f"{name}={value}" for name, value in sorted(flat.items()) if value is not None)
    return " ".join([problem, algo, *pairs])


def box_width(function: str) -> float:
    """The longest side of the box. Papers give lengths in the problem's units, contsat in this."""
    return max(float(high - low) for low, high in contsat.problem(function).bounds)
