"""What `solve` and `maxsat` share: options, a search that a signal can end, and its plot."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from contsat.cli import interrupts
from contsat.cli.flags import json_option, relaxed_option, seed_option, settings_option
from contsat.cli.progress import ProgressLine

Found = TypeVar("Found")

# Seconds from a signal to a forced end: short while nothing can be lost, then long enough to check
# and print the best assignment of the largest formula.
SHORT_GRACE = 0.6
LONG_GRACE = 10.0

_OPTIONS = [
    seed_option,
    click.option(
        "--timeout",
        type=float,
        metavar="S",
        help="Seconds of search, or inf.  [default: 60, unless --max-evals is given]",
    ),
    click.option(
        "--max-evals", metavar="N", help="Evaluations to spend; a sweep of a point is one."
    ),
    click.option("--population", metavar="N", help="Points searched at once."),
    click.option("--no-simplify", is_flag=True, help="Search the formula as it is."),
    click.option("--threads", metavar="N", help="Threads to use.  [default: all usable cores]"),
    settings_option,
    click.option("--certify", is_flag=True, help="Add python-sat's verdict on the formula."),
    relaxed_option,
    json_option,
    click.option("--plot", metavar="FILE", help="Draw the convergence as .png, .svg or .pdf."),
]


def shared_options(command: Callable[..., int]) -> Callable[..., int]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def watch(
    search: Callable[[], Found], line: ProgressLine, last_words: Callable[[], int]
) -> tuple[Found | None, bool]:
    """Search with progress shown. Returns the result, if any, and whether a signal cut it short.

    If the search does not heed a signal soon, `last_words` ends the command from another thread.
    """
    from contsat.core.result import Interrupted

    with line:
        interrupts.allow(SHORT_GRACE, last_words)
        try:
            with interrupts.raising():
                return search(), False
        except Interrupted as interruption:
            return interruption.result, True
        except KeyboardInterrupt:
            return None, True
        finally:
            interrupts.allow(LONG_GRACE)


class Plot:
    """The picture that `--plot` asks for, if any. Whatever would stop it is refused now."""

    def __init__(self, path: str | None) -> None:
        self._path = path
        if path is not None:
            from contsat.cli.files import require_writable
            from contsat.report.run_plot import image_format

            self._kind = image_format(path)
            require_writable(path)

    def save(self, result: Any, interrupted: bool, exit_code: int) -> None:
        if self._path is None:
            return
        from contsat.cli.files import replacing
        from contsat.report.run_plot import convergence

        # A run that was interrupted still gets its picture; a signal now gives the picture up.
        interrupts.allow(LONG_GRACE if interrupted else 0, lambda: exit_code)
        with replacing(self._path) as stream:
            convergence(result).savefig(stream, format=self._kind)
