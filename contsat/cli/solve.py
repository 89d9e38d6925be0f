"""`contsat solve`."""

from collections.abc import Iterable
from typing import Any

import click

from contsat.cli import searching
from contsat.cli.flags import parse_variables
from contsat.cli.models import list_models
from contsat.errors import ContsatError


@click.command()
@click.argument("file")
@click.option(
    "--algo",
    metavar="NAME",
    help="A name or label from 'contsat algorithms'.  [default: auto, which CDCL joins after a"
    " second unless there is a limit]",
)
@click.option("--no-descent", is_flag=True, help="Run an optimizer alone, as NAME:pure does.")
@click.option("--models", metavar="N|all", help="Print distinct models as they are found.")
@click.option(
    "--variables",
    metavar="LIST",
    callback=parse_variables,
    help="With --models: those on which models must differ, as in '1 2 5-9', or 'file' for its own"
    " 'c p show' or 'c ind' lines.",
)
@click.option(
    "--trace", metavar="FILE.npz", help="Save the trace, the path of one point, for NumPy."
)
@searching.shared_options
def solve(
    file: str, models: str | None, variables: Iterable[int] | str | None, **options: Any
) -> int:
    """Search for a model of a formula.

    FILE is DIMACS CNF, OPB, KNF or cnf+, and may have XORs. It may be compressed, or - for standard
    input. Exits 10 for SAT, 20 for UNSAT, 0 for UNKNOWN and 2 for bad input.
    """
    if models is not None:
        return list_models(file, models, variables, **options)
    if variables is not None:
        raise ContsatError("--variables needs --models")
    return searching.search("sat", file, **options)
