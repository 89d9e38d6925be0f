"""`contsat solve --models`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from itertools import chain
from typing import Any

from contsat.cli import interrupts, searching
from contsat.cli.models_answer import Printer
from contsat.cli.progress import ProgressLine, announcing_compilation
from contsat.errors import ContsatError, counted

# The options that concern the search for one model, by their names in `solve`.
_NOT_FOR_MANY = {
    "start": "--start",
    "no_descent": "--no-descent",
    "no_simplify": "--no-simplify",
    "max_evals": "--max-evals",
    "population": "--population",
    "settings": "--set",
    "certify": "--certify",
    "plot": "--plot",
}


def list_models(file: str, most: str, variables: list[range] | None, **options: Any) -> int:
    for name, flag in _NOT_FOR_MANY.items():
        if options[name]:
            raise ContsatError(f"{flag} does not go with --models")
    printer = Printer(options["as_json"], options["assumptions"], variables is not None)
    interrupts.allow(0, printer.finish)
    from contsat.core.options import checked_options
    from contsat.formats.dimacs import read_dimacs
    from contsat.solving.models import checked_label, models

    # Mistakes in the options are reported before a long read.
    label, limit = checked_label(options["algo"]), _limit(most)
    checked = checked_options(options["seed"], options["threads"], options["timeout"], None, False)
    with announcing_compilation():
        found = models(
            read_dimacs(file, relaxed=options["relaxed"]),
            limit,
            None if variables is None else chain.from_iterable(variables),
            checked.seed,
            checked.seconds,
            assumptions=options["assumptions"],
            algo=label,
        )
        printer.search = found
        with found, _CountLine(label, printer) as line, suppress(KeyboardInterrupt):
            _print_all(found, printer, line)
    return printer.finish()


def _print_all(found: Iterator[list[int]], printer: Printer, line: ProgressLine) -> None:
    """A signal breaks into the search, but never into the printing of a model."""

    def last_words() -> int:
        line.erase()
        return printer.finish()

    lifted = line.lifted if sys.stdout and sys.stdout.isatty() else nullcontext
    while True:
        interrupts.allow(searching.SHORT_GRACE, last_words)
        try:
            with interrupts.raising():
                interrupts.check()
                model = next(found, None)
        finally:
            interrupts.allow(searching.LONG_GRACE)
        with lifted():
            if model is None or not printer.add(model):
                return


def _limit(given: str) -> int | None:
    from contsat.core.options import optional_count

    try:
        return None if given.lower() == "all" else optional_count("--models", given)
    except ContsatError:
        raise ContsatError(f"--models takes 'all' or a number from 1, not {given!r}") from None


class _CountLine(ProgressLine):
    def __init__(self, label: str, printer: Printer) -> None:
        super().__init__(label)
        self._printer = printer

    def _describe(self, seconds_waited: float) -> str:
        return f"{super()._describe(seconds_waited)}, {counted(self._printer.count, 'model')}"
