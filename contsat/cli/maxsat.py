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
    """Minimise the violated soft weight of a WCNF file, or the objective of an OPB file.

    FILE may be compressed, or - for standard input; in any other format all is soft. Exits 30 for
    a proved optimum, 10 for any other solution, 20 for UNSAT, 0 for UNKNOWN and 2 for bad input.
    """
    return searching.search("maxsat", file, **options)
