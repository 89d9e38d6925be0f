"""`contsat minimize`."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from contsat.cli import interrupts
from contsat.cli.flags import json_option, seed_option, settings_option
from contsat.cli.output import printable, say
from contsat.cli.progress import ProgressLine

if TYPE_CHECKING:
    from contsat.functions.problem import Problem
    from contsat.minimization.minimum import Minimum

# Seconds from a signal to a forced end, in which the best point is printed.
_GRACE = 5.0
_INTERRUPTED = "interrupted"


@click.command()
@click.argument("function")
@click.option("--algo", default="de", show_default=True, metavar="NAME", help="An optimizer.")
@click.option("--dim", type=int, metavar="N", help="Dimensions.  [default: the function's]")
@click.option("--shift", is_flag=True, help="Move the minimum to a place that the seed decides.")
@seed_option
@click.option(
    "--max-evals",
    metavar="N",
    help="Evaluations to spend.  [default: 80000, unless --timeout is given]",
)
@click.option("--timeout", type=float, metavar="S", help="Seconds of search.")
@click.option("--target", metavar="VALUE", help="Stop at a feasible value this low.")
@click.option(
    "--stagnation", metavar="N", help="Stop after so many generations without improvement."
)
@click.option("--population", metavar="N", help="Points in a generation.")
@click.option(
    "--constraint-handling",
    default="feasibility",
    show_default=True,
    metavar="NAME",
    help="'feasibility' first, or the HGSLF paper's 'penalty'.",
)
@settings_option
@json_option
def minimize(
    function: str, dim: int | None, shift: bool, seed: int | None, as_json: bool, **options: Any
) -> None:
    """Minimise a test problem from 'contsat functions'."""
    interrupts.allow(0)
    from contsat.core.options import as_seed
    from contsat.functions.catalogue import problem

    seed = as_seed(seed)
    chosen = problem(function, dim, shift=shift, seed=seed)
    best = _search(chosen, seed=seed, **options)
    say([_as_json(chosen, best)] if as_json else _describe(chosen, best))
    if best.message == _INTERRUPTED:
        raise SystemExit(interrupts.exit_code())


def _search(problem: Problem, **options: Any) -> Minimum:
    from contsat.minimization.minimize import minimize

    latest = None

    def remember(so_far: Minimum) -> None:
        nonlocal latest
        if latest is None:
            interrupts.allow(_GRACE)
        latest = so_far

    with ProgressLine(options["algo"]), interrupts.raising():
        try:
            return minimize(problem, callback=remember, **options)
        except KeyboardInterrupt:
            if latest is None:
                raise SystemExit(interrupts.exit_code()) from None
            return replace(latest, message=_INTERRUPTED)


def _as_json(problem: Problem, best: Minimum) -> str:
    facts = {"function": problem.name, "minimum": problem.minimum, **best, "x": best.x.tolist()}
    del facts["history"]
    # JSON has no infinity.
    return json.dumps({k: None if v in (math.inf, -math.inf) else v for k, v in facts.items()})


def _describe(problem: Problem, best: Minimum) -> Iterator[str]:
    yield f"function     {problem.name} in {problem.dimensions} dimensions"
    yield f"algorithm    {printable(best.algorithm)}"
    yield f"seed         {best.seed}"
    yield f"evaluations  {best.nfev} in {best.seconds:.3f} s; {best.message}"
    known = "" if problem.minimum is None else f" (the known minimum is {problem.minimum:.10g})"
    yield f"value        {best.fun:.10g}{known}"
    if problem.inequalities or problem.equalities:
        verdict = "yes" if best.feasible else f"no: a constraint is broken by {best.maxcv:.3g}"
        yield f"feasible     {verdict}"
    yield f"x            {' '.join(f'{value:.10g}' for value in best.x)}"
