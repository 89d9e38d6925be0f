"""The driver of `solve` and `maxsat`: options, a search that a signal can end, and its files."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO, cast

import click

from contsat.cli import interrupts
from contsat.cli.answer import HYBRID_HINT, Printer, noun_for
from contsat.cli.flags import (
    assume_option,
    json_option,
    relaxed_option,
    seed_option,
    settings_option,
    together,
)
from contsat.cli.progress import ProgressLine, announcing_compilation
from contsat.errors import ContsatError, counted

if TYPE_CHECKING:
    from contsat.core.result import CostProgress, MaxSatResult, Result
    from contsat.core.run import Run, Task
    from contsat.formulas.instance import Instance
    from contsat.runtime.arrays import Ints
    from contsat.solving.attempt import Request

# Seconds from a signal to a forced end: short while nothing can be lost, then long enough to check
# and print the best assignment of the largest formula.
SHORT_GRACE = 0.6
LONG_GRACE = 10.0

shared_options = together(
    assume_option,
    click.option("--start", metavar="FILE", help="Begin from the assignment in a solution file."),
    seed_option,
    click.option(
        "--timeout",
        type=float,
        metavar="S",
        help="Seconds of search, or inf.  [default: 60, unless --max-evals ends the search]",
    ),
    click.option(
        "--max-evals", metavar="N", help="Evaluations to spend: costs, steps, sweeps or flips."
    ),
    click.option("--population", metavar="N", help="Points searched at once."),
    click.option("--no-simplify", is_flag=True, help="Search the formula as it is."),
    click.option("--threads", metavar="N", help="Threads to use.  [default: all usable cores]"),
    settings_option,
    click.option("--certify", is_flag=True, help="Add python-sat's verdict on the formula."),
    relaxed_option,
    json_option,
    click.option(
        "--plot", metavar="FILE", help="Draw the course of the search as .png, .svg or .pdf."
    ),
)


def search(
    task: Task,
    file: str,
    *,
    assumptions: list[int],
    start: str | None,
    relaxed: bool,
    as_json: bool,
    plot: str | None,
    no_simplify: bool,
    no_descent: bool = False,
    trace: str | None = None,
    **options: Any,
) -> int:
    """Read, search and print. Returns the exit code."""
    printer = Printer(task, as_json)
    interrupts.allow(0, partial(printer.finish, None, True))
    if file == start == "-":
        raise ContsatError("only one of FILE and --start can be standard input")
    from contsat.core.result import Interrupted
    from contsat.formats.dimacs import as_formula, read_dimacs, read_wcnf
    from contsat.formulas.instance import Instance
    from contsat.solving.attempt import Attempt, checked_request

    def on_solution(news: CostProgress) -> None:
        with line.lifted():
            is_read = printer.improve(news.cost)
        if not is_read and plot is None:
            run.budget.stop()

    def so_far() -> Result | MaxSatResult | None:
        return attempt.result() if run.incumbent or run.refuted else None

    def answer_now(interrupted: bool = True) -> int:
        """From another thread, if the search does not heed a signal or its time limit soon."""
        line.erase()
        return printer.finish(so_far(), interrupted)

    def is_late() -> bool:
        """A generation cannot be cut short, and takes seconds on a large formula."""
        has_answer = run.incumbent if task == "sat" else run.cost is not None
        can_leave = request.method.algorithm.optimizer and not (plot or trace or request.certify)
        is_over = run.budget.elapsed > run.budget.seconds + SHORT_GRACE
        return bool(can_leave and has_answer and is_over)

    # Mistakes in the options are reported before a long read.
    request = checked_request(
        task, simplify=not no_simplify, descent=not no_descent, trace=trace is not None, **options
    )
    files = _Files(plot, trace)
    if plot is not None and task == "sat":
        request = request._replace(trace=request.method.algorithm.traces)
    with announcing_compilation():
        formula = (read_wcnf if task == "maxsat" else read_dimacs)(file, relaxed=relaxed)
        instance = Instance.of(formula if task == "maxsat" else as_formula(cast(Any, formula)))
        begin = None if start is None else _read_start(start, instance, task)
        printer.instance = instance = instance.assuming(assumptions)
        attempt = Attempt(request, instance, begin, on_solution if task == "maxsat" else None)
        run = attempt.run
        with _RunLine(request, run) as line:
            interrupts.allow(SHORT_GRACE, answer_now)
            result: Result | MaxSatResult | None
            try:
                with (
                    interrupts.raising(),
                    interrupts.ending_once(is_late, partial(answer_now, False)),
                ):
                    result, interrupted = attempt.finish(), False
            except Interrupted as interruption:
                result, interrupted = interruption.result, True
            except KeyboardInterrupt:
                result, interrupted = so_far(), True
            finally:
                interrupts.allow(LONG_GRACE)
    exit_code = printer.finish(result, interrupted)
    if result is not None:
        files.save(result, interrupted, exit_code)
    return exit_code


def _read_start(source: str, instance: Instance, task: Task) -> Ints:
    """The last assignment in a file that `verify` could check."""
    from contsat.formats.solution import CostClaim, cost_claim, solution_text, solution_to
    from contsat.formats.sources import name_of

    text, name = solution_text(source), name_of(source)
    is_maxsat = task == "maxsat" or cost_claim(text, name) != CostClaim()
    literals = solution_to(instance, text, name, is_maxsat).literals
    if literals is None:
        raise ContsatError(f"{name}: there is no assignment to start from")
    return literals


class _RunLine(ProgressLine):
    def __init__(self, request: Request, run: Run) -> None:
        decides = request.cdcl_may == "decide" or not request.method.algorithm.counts_evaluations
        hint = None if decides or request.task == "maxsat" else HYBRID_HINT
        super().__init__(request.method.label, hint)
        self._run = run

    def _describe(self, seconds_waited: float) -> str:
        from contsat.formulas.instance import Objective

        run = self._run
        objective = run.instance.objective or Objective()
        facts = [super()._describe(run.budget.elapsed)]
        if run.budget.evaluations:
            facts.append(f"{run.budget.evaluations:,} evaluations")
        if run.task == "maxsat":
            cost = run.cost
            facts.append("no solution yet" if cost is None else f"cost {objective.value(cost):,}")
        elif run.incumbent:
            facts.append("at best " + counted(run.violated, f"violated {noun_for(run.instance)}"))
        if run.bound:
            side = "upper" if objective.is_maximised else "lower"
            facts.append(f"{side} bound {objective.value(run.bound):,}")
        return ", ".join(facts)


class _Files:
    """What `--plot` and `--trace` ask for, if anything. Whatever would stop it is refused now."""

    def __init__(self, plot: str | None, trace: str | None) -> None:
        from contsat.cli.files import require_writable

        self._writers: dict[str, Callable[[Any, BinaryIO], None]] = {}
        if trace is not None:
            if not trace.lower().endswith(".npz"):
                raise ContsatError(f"--trace writes NumPy's format, so {trace!r} must end in .npz")
            self._writers[trace] = lambda result, stream: result.trace.save(stream)
        if plot is not None:
            from contsat.report.run_plot import convergence, image_format

            kind = image_format(plot)
            self._writers[plot] = lambda result, to: convergence(result).savefig(to, format=kind)
        for path in self._writers:
            require_writable(path)

    def save(self, result: Any, interrupted: bool, exit_code: int) -> None:
        from contsat.cli.files import replacing

        for path, write in self._writers.items():
            # A run that was interrupted still gets its files; a signal now gives them up.
            interrupts.allow(LONG_GRACE if interrupted else 0, lambda: exit_code)
            with replacing(path) as stream:
                write(result, stream)
