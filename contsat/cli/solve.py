"""`contsat solve`."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from contsat.cli import interrupts, searching
from contsat.cli.answer import EXIT_CODES, HYBRID_HINT, print_nothing_found, print_result
from contsat.cli.literals import assume_option, parse_variables, read_start
from contsat.cli.many_models import list_models
from contsat.cli.progress import ProgressLine, announcing_compilation
from contsat.errors import ContsatError

if TYPE_CHECKING:
    from contsat.core.result import Progress


@click.command()
@click.argument("file")
@click.option(
    "--algo",
    default="auto",
    show_default=True,
    metavar="NAME",
    help="A name or label from 'contsat algorithms'; auto is the descent, or surveys.",
)
@click.option("--no-descent", is_flag=True, help="Run the algorithm alone, as in its paper.")
@assume_option
@click.option("--start", metavar="FILE", help="Begin from the assignment in a solution file.")
@click.option("--models", metavar="N|all", help="Print distinct models as they are found.")
@click.option(
    "--variables",
    metavar="LIST",
    callback=parse_variables,
    help="With --models: those on which models must differ, as in '1 2 5-9'.",
)
@searching.shared_options
def solve(file: str, models: str | None, variables: list[range] | None, **options: Any) -> int:
    """Search for a model of a DIMACS formula.

    FILE may be compressed, or - for standard input. Exits 10 for SAT, 20 for UNSAT, 0 for UNKNOWN
    and 2 for bad input.
    """
    if models is not None:
        return list_models(file, models, variables, **options)
    if variables is not None:
        raise ContsatError("--variables needs --models")
    if file == options["start"] == "-":
        raise ContsatError("only one of FILE and --start can be standard input")
    return _find_one(file, **options)


def _find_one(
    file: str,
    start: str | None,
    no_descent: bool,
    no_simplify: bool,
    relaxed: bool,
    as_json: bool,
    plot: str | None,
    **options: Any,
) -> int:
    def give_up() -> int:
        print_nothing_found(as_json)
        return EXIT_CODES["UNKNOWN"]

    interrupts.allow(0, give_up)
    from contsat.formats.dimacs import read_dimacs
    from contsat.solving import solve as solver
    from contsat.solving.algorithms import choose

    def last_words() -> int:
        line.erase()
        return give_up()

    def on_progress(progress: Progress) -> None:
        line.latest = progress
        interrupts.allow(searching.LONG_GRACE, last_words)
        interrupts.check()

    # Mistakes in the options are reported before a long read.
    label = choose(options["algo"], not no_descent, options["settings"]).label
    picture = searching.Plot(plot)
    line = ProgressLine(label, None if label in ("hybrid", "cdcl") else HYBRID_HINT)
    options |= {"descent": not no_descent, "simplify": not no_simplify, "progress": on_progress}
    with announcing_compilation():
        formula = read_dimacs(file, relaxed=relaxed)
        begin = None if start is None else read_start(start, formula.variables)
        search = partial(solver.solve, formula, start=begin, **options)
        result, interrupted = searching.watch(search, line, last_words)
    if result is None:
        return give_up()
    print_result(result, as_json, interrupted)
    picture.save(result, interrupted, EXIT_CODES[result.status])
    return EXIT_CODES[result.status]
