"""The `contsat` command, and how its errors and warnings reach the user."""

import os
import sys
import warnings
from typing import Any, NoReturn

import click

from contsat import ContsatError, InputWarning, __version__
from contsat.cli.algorithms import algorithms
from contsat.cli.experiment import experiment
from contsat.cli.fetch import fetch
from contsat.cli.functions import functions
from contsat.cli.generate import generate
from contsat.cli.info import info
from contsat.cli.maxsat import maxsat
from contsat.cli.minimize import minimize
from contsat.cli.output import remark
from contsat.cli.report import report
from contsat.cli.solve import solve
from contsat.cli.tune import tune
from contsat.cli.verify import verify
from contsat.cli.warmup import warmup


class _Group(click.Group):
    """Gives every error and warning one line on standard error."""

    def main(self, *args: Any, **options: Any) -> NoReturn:
        options["standalone_mode"] = False
        try:
            with warnings.catch_warnings(action="always", category=InputWarning):
                warnings.showwarning = lambda message, *_: remark(f"warning: {message}")
                sys.exit(super().main(*args, **options))
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
        except (click.UsageError, ContsatError, OSError, MemoryError) as error:
            remark(f"error: {_cause(error)}")
        sys.exit(2)


def _cause(error: Exception) -> str:
    if isinstance(error, click.UsageError):
        return error.format_message() + (_advice(error.ctx) if error.ctx else "")
    if isinstance(error, OSError) and isinstance(error.filename, str | bytes | os.PathLike):
        return f"{os.fsdecode(error.filename)}: {error.strerror}"
    return "out of memory" if isinstance(error, MemoryError) else str(error)


def _advice(context: click.Context) -> str:
    if isinstance(context.command, click.Group):
        return f" Choose from {', '.join(context.command.commands)}."
    return f" See '{context.command_path} --help'."


@click.group(
    cls=_Group,
    commands=[
        solve,
        verify,
        info,
        maxsat,
        algorithms,
        generate,
        minimize,
        functions,
        fetch,
        experiment,
        report,
        tune,
        warmup,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="contsat", message="%(prog)s %(version)s")
def contsat() -> None:
    """Solve SAT and MaxSAT by minimising a continuous relaxation."""
