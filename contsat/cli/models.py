"""`contsat solve --models`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext, suppress
from typing import TYPE_CHECKING, Any

from contsat.cli import interrupts, searching
from contsat.cli.answer import EXIT_CODES, STATUS_WORDS, names_for_json, on_assumptions, value_lines
from contsat.cli.output import say
from contsat.cli.progress import ProgressLine, announcing_compilation
from contsat.errors import ContsatError, counted

if TYPE_CHECKING:
    from contsat.formulas.instance import Instance
    from contsat.solving.models import Models

_ENDINGS = {
    "complete": "it is proved that there are no more",
    "limit": "the limit is reached, and there may be more",
    "timeout": "time ran out, and there may be more",
    "stopped": "interrupted, and there may be more",
}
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
    "trace": "--trace",
}


def list_models(file: str, most: str, variables: Iterable[int] | str | None, **options: Any) -> int:
    for name, flag in _NOT_FOR_MANY.items():
        if options[name]:
            raise ContsatError(f"{flag} does not go with --models")
    printer = _ModelPrinter(options["as_json"], options["assumptions"], variables is not None)
    interrupts.allow(0, printer.finish)
    from contsat.core.options import checked_options
    from contsat.formats.dimacs import read_projected
    from contsat.solving.models import checked_label, models, projected

    # Mistakes in the options are reported before a long read.
    label, limit = checked_label(options["algo"] or "hybrid"), _limit(most)
    checked = checked_options(options["seed"], options["threads"], options["timeout"], None, False)
    with announcing_compilation():
        formula, named = read_projected(file, relaxed=options["relaxed"])
        found = models(
            formula,
            limit,
            projected(variables, named, "--variables file"),
            checked.seed,
            checked.seconds,
            assumptions=options["assumptions"],
            algo=label,
        )
        printer.search, printer.instance = found, formula
        with found, _CountLine(label, printer) as line, suppress(KeyboardInterrupt):
            _print_all(found, printer, line)
    return printer.finish()


def _print_all(found: Iterator[list[int]], printer: _ModelPrinter, line: ProgressLine) -> None:
    """A signal breaks into the search, but never into the printing of a model."""

    def answer_now() -> int:
        line.erase()
        return printer.finish()

    lifted = line.lifted if sys.stdout and sys.stdout.isatty() else nullcontext
    while True:
        interrupts.allow(searching.SHORT_GRACE, answer_now)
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
    def __init__(self, label: str, printer: _ModelPrinter) -> None:
        super().__init__(label)
        self._printer = printer

    def _describe(self, seconds_waited: float) -> str:
        return f"{super()._describe(seconds_waited)}, {counted(self._printer.count, 'model')}"


class _ModelPrinter:
    def __init__(self, as_json: bool, assumptions: list[int], is_projected: bool) -> None:
        self._as_json, self._assumptions, self._is_projected = as_json, assumptions, is_projected
        self.search: Models | None = None
        self.instance: Instance | None = None
        self.count = 0

    def add(self, model: list[int]) -> bool:
        """False if the reader has left."""
        if self._as_json:
            lines = [("," if self.count else '{"models": [') + json.dumps(model)]
        else:
            opening = [] if self.count else [f"s {STATUS_WORDS['SAT']}"]
            values = value_lines(model, self.instance.names if self.instance else None)
            lines = [*opening, f"c model {self.count + 1}", *values]
        self.count += 1
        return say(lines)

    def finish(self) -> int:
        """Say how the search ended. Returns the exit code."""
        search = self.search
        end = (search and search.end) or "stopped"
        status = "SAT" if self.count else "UNSAT" if end == "complete" else "UNKNOWN"
        facts: dict[str, Any] = {
            name: getattr(search, name, None) for name in ("algorithm", "seed", "seconds")
        }
        if self._as_json:
            facts |= {"assumptions": self._assumptions, **names_for_json(self.instance)}
            rest = json.dumps({"status": status, "count": self.count, "end": end, **facts})
            say([("], " if self.count else '{"models": [], ') + rest.removeprefix("{")])
            return EXIT_CODES[status]
        facts["seconds"] = search and f"{search.seconds:.3f}"
        comments = [f"{name} {value}" for name, value in facts.items() if search]
        comments += on_assumptions(self._assumptions, status)
        distinct = ", distinct on the chosen variables" if self._is_projected else ""
        comments.append(f"{counted(self.count, 'model')}{distinct}: {_ENDINGS[end]}")
        verdict = [] if self.count else [f"s {STATUS_WORDS[status]}"]
        say([*(f"c {comment}" for comment in comments), *verdict])
        return EXIT_CODES[status]
