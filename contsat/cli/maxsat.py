"""`contsat maxsat`."""

from typing import Any

import click

from contsat.cli import searching


@click.command()
@click.argument("file")
@click.option(
    "--algo",
    metavar="NAME",
    help="descent, hybrid, rc2 or an optimizer.  [default: hybrid; with --max-evals, descent]",
)
@searching.shared_options
def maxsat(file: str, **options: Any) -> int:
    """Search for the solution of least cost.

    In WCNF the cost is the weight of the violated soft clauses, and in OPB the objective. In any
    other format every constraint is soft. FILE may be compressed, or - for standard input. Exits 30
    for a proved optimum, 10 for any other solution, 20 for UNSAT, 0 for UNKNOWN and 2 for bad
    input.
    """
    return searching.search("maxsat", file, **options)
