"""`contsat maxsat`."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from contsat.cli import interrupts, searching
from contsat.cli.maxsat_answer import Printer
from contsat.cli.progress import ProgressLine, announcing_compilation

if TYPE_CHECKING:
    from contsat.core.result import Improvement, MaxSatResult
    from contsat.solving.maxsat_run import MaxSatRun


@click.command()
@click.argument("file")
@click.option(
    "--algo",
    metavar="NAME",
    help="descent, hybrid, rc2 or an optimizer.  [default: hybrid; with --max-evals, descent]",
)
@searching.shared_options
def maxsat(file: str, algo: str | None, as_json: bool, plot: str | None, **options: Any) -> int:
    """Minimise the weight of the violated soft clauses of a WCNF formula.

    FILE may be compressed, or - for standard input; in plain CNF every clause is soft. Exits 30 for
    a proved optimum, 10 for any other solution, 20 for UNSAT, 0 for UNKNOWN and 2 for bad input.
    """
    printer = Printer(as_json)
    interrupts.allow(0, lambda: printer.finish(None, interrupted=True))
    from contsat.core.options import checked_options, with_population
    from contsat.formats.dimacs import read_wcnf
    from contsat.solving.maxsat_algorithms import choose, default_algorithm
    from contsat.solving.maxsat_solver import Attempt

    def on_improvement(improvement: Improvement) -> None:
        with line.lifted():
            is_read = printer.improve(improvement.cost)
        if not is_read and plot is None:
            attempt.run.budget.stop()

    def last_words(interrupted: bool = True) -> int:
        line.erase()
        return printer.finish(attempt.result(), interrupted)

    def is_late() -> bool:
        """A generation cannot be cut short, and takes seconds on a large formula."""
        run = attempt.run
        can_leave = method.optimizer and run.best and not (plot or options["certify"])
        return bool(can_leave) and run.budget.elapsed > run.budget.seconds + searching.SHORT_GRACE

    def search() -> MaxSatResult:
        with interrupts.ending_once(is_late, partial(last_words, False)):
            return attempt.finish(options["certify"])

    # Mistakes in the options are reported before a long read.
    settings = with_population(options["settings"], options["population"])
    method = choose(default_algorithm(options["max_evals"]) if algo is None else algo, settings)
    limits = {name: options[name] for name in ("seed", "threads", "timeout", "max_evals")}
    checked = checked_options(**limits, counts_evaluations=method.counts_evaluations)
    picture = searching.Plot(plot)
    with announcing_compilation():
        formula = read_wcnf(file, relaxed=options["relaxed"])
        attempt = Attempt(formula, method, checked, not options["no_simplify"], on_improvement)
        line = _CostLine(method.label, attempt.run)
        result, interrupted = searching.watch(search, line, last_words)
    result = attempt.result() if result is None else result
    exit_code = printer.finish(result, interrupted)
    picture.save(result, interrupted, exit_code)
    return exit_code


class _CostLine(ProgressLine):
    def __init__(self, label: str, run: MaxSatRun) -> None:
        super().__init__(label)
        self._run = run

    def _describe(self, seconds_waited: float) -> str:
        run = self._run
        facts = [super()._describe(run.budget.elapsed)]
        if run.budget.evaluations:
            facts.append(f"{run.budget.evaluations:,} evaluations")
        facts.append(f"cost {run.best.cost:,}" if run.best else "no solution yet")
        if run.bound:
            facts.append(f"lower bound {run.bound:,}")
        return ", ".join(facts)
