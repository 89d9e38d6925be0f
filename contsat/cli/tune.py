"""`contsat tune`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import click

from contsat.cli.experiment import options_of_runs, resumably
from contsat.cli.flags import parse_settings
from contsat.cli.output import printable
from contsat.errors import counted

if TYPE_CHECKING:
    from contsat.experiments.tuning.tune import Tuning


@click.command()
@click.argument("suites", nargs=-1, required=True, metavar="SUITE...")
@click.option("--algo", "algorithm", required=True, metavar="LABEL", help="What to tune.")
@click.option("--effort", default="1000", metavar="N", help="Runs to spend.  [default: 1000]")
@click.option("--only", metavar="A,B", help="Parameters to tune.  [default: all that are not set]")
@click.option(
    "--start",
    multiple=True,
    metavar="NAME=VALUE",
    callback=parse_settings,
    help="Begin there, not at the default; may be repeated.",
)
@click.option(
    "--held-out",
    default="0.25",
    metavar="SHARE",
    help="Share of the instances that only judges the result.  [default: 0.25]",
)
@options_of_runs
def tune(no_simplify: bool, **options: Any) -> int:
    """Tune an algorithm's parameters on suites of instances.

    SUITE is as for experiment. Each run needs --max-evals or --timeout. What the label or --set
    gives is left as it is. The last line is a label for --algo, and the same command resumes.
    """

    def work(show: Callable[[int, int], None]) -> Iterator[str]:
        from contsat.experiments.tuning.tune import tune

        return _lines(tune(progress=show, simplify=not no_simplify, **options))

    return resumably(work)


def _lines(found: Tuning) -> Iterator[str]:
    spent = f"{counted(found.runs, 'run')} on {counted(len(found.tuned_on), 'instance')}"
    yield f"tuned in {spent}, with seed {found.seed}; {printable(str(found.path))} holds them"
    yield f"on {counted(len(found.held_out), 'held-out instance')}:"
    success = "feasible" if found.measure == "cost" else "solved"
    for name, each in (("as given", found.before), ("tuned", found.after)):
        median = f"{each.median:.4g}" if math.isfinite(each.median) else "not reached"
        if found.measure == "evaluations" and math.isfinite(each.median):
            median = f"{each.median:,.0f}"
        yield (
            f"  {name:8}  {success} in {each.successes} of {counted(each.runs, 'run')},"
            f" median {found.measure} {median}, better on {counted(each.wins, 'instance')}"
        )
    if found.after.wins <= found.before.wins:
        yield "the tuned settings did no better there"
    yield printable(found.label)
