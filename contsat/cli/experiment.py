"""`contsat experiment`."""

import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from contsat.cli import interrupts
from contsat.cli.flags import relaxed_option, seed_option, settings_option, together
from contsat.cli.output import printable, remark, say
from contsat.errors import counted

# Seconds from a signal to a forced end, in which workers are stopped.
_GRACE = 3.0


options_of_runs = together(
    click.option(
        "--out", required=True, metavar="FILE.jsonl", help="The results file, to write or continue."
    ),
    click.option("--limit", metavar="N", help="Only the first N instances of each suite."),
    seed_option,
    click.option("--timeout", type=float, metavar="S", help="Seconds for each run."),
    click.option("--max-evals", metavar="N", help="Evaluations for each run."),
    settings_option,
    click.option("--no-simplify", is_flag=True, help="Search the formulas as they are."),
    click.option("--dim", type=int, metavar="N", help="Dimensions of functions that scale."),
    click.option("--shift", is_flag=True, help="Move the minimum of functions."),
    relaxed_option,
    click.option(
        "--maxsat", is_flag=True, help="Take CNF files as MaxSAT, with every clause soft."
    ),
    click.option("--jobs", metavar="N", help="Local processes.  [default: all usable cores]"),
    click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler to run on."),
)


@click.command()
@click.argument("suites", nargs=-1, required=True, metavar="SUITE...")
@click.option(
    "--algo",
    "algorithms",
    multiple=True,
    required=True,
    metavar="A,B",
    help="Names or labels, as in 'descent,pso:weighted[c1=2]'; may be repeated.",
)
@click.option("--runs", default="1", metavar="N", help="Runs on each instance.  [default: 1]")
@click.option("--population", metavar="N,M", help="Population sizes to try.")
@click.option("--no-descent", is_flag=True, help="Run optimizers alone, as NAME:pure does.")
@click.option(
    "--label-timeout",
    default=10.0,
    metavar="S",
    help="Seconds in which python-sat labels a formula.  [default: 10]",
)
@options_of_runs
def experiment(
    settings: dict[str, str],
    population: str | None,
    no_descent: bool,
    no_simplify: bool,
    **options: Any,
) -> int:
    """Run algorithms over suites of instances.

    A SUITE is a file, a folder, a glob, a tarball, a fetched SATLIB name or a set of functions.
    Files that end in .wcnf are run as MaxSAT. --set takes values to try, as in c1=1,2. The same
    command resumes an unfinished file.
    """
    options |= {"settings": {name: values.split(",") for name, values in settings.items()}}
    options |= {"population": None if population is None else population.split(",")}
    options |= {"descent": not no_descent, "simplify": not no_simplify}

    def work(show: Callable[[int, int], None]) -> Iterable[str]:
        from contsat.experiments.experiment import experiment

        summary = experiment(progress=show, advise=lambda it: remark(f"note: {it}"), **options)
        failures = f", {counted(summary.failures, 'failure')}" if summary.failures else ""
        held = f"{printable(options['out'])} holds {counted(summary.all_runs, 'run')}"
        return [
            f"{counted(summary.new_runs, 'new run')}{failures}; {held} with seed {summary.seed}"
        ]

    return resumably(work)


def resumably(work: Callable[[Callable[[int, int], None]], Iterable[str]]) -> int:
    """Do work that shows its progress and that a signal may end, and print its lines."""
    interrupts.allow(0)
    import contsat.experiments.tuning.tune  # noqa: F401 (Ctrl-C must not raise inside an import)
    from contsat.cli.progress import announcing_compilation
    from contsat.experiments.failures import CpuLimitError

    interrupts.allow(_GRACE)
    try:
        with announcing_compilation(), _progress_bar() as show, interrupts.raising():
            lines = work(show)
    except KeyboardInterrupt:
        remark("interrupted; the same command resumes")
        return interrupts.exit_code()
    except CpuLimitError as error:
        remark(f"interrupted: {error}")
        return 128 + signal.SIGXCPU
    say(lines)
    return 0


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), "runs,")
    clocks = (progress.TimeElapsedColumn(), "gone,", progress.TimeRemainingColumn(), "left")
    console = Console(file=sys.stderr)
    # Runs may take minutes each, so the pace is judged over the last hour.
    with progress.Progress(
        *columns,
        *clocks,
        console=console,
        transient=True,
        speed_estimate_period=3600,
        refresh_per_second=2,
    ) as bar:
        console.show_cursor()
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=max(done, total))
