"""`contsat report`."""

import os
import shutil
import sys
from collections import Counter
from importlib import import_module

import click

from contsat.cli import interrupts
from contsat.cli.output import printable, remark, say
from contsat.errors import ContsatError, how_to_install

_ADVICE = how_to_install("report")


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--details", is_flag=True, help="Print every suite's tables and tests.")
@click.option("--instances", is_flag=True, help="Print each instance's mean and deviation.")
@click.option("--suite", "suites", multiple=True, metavar="A,B", help="Only these, as in 'uf*'.")
@click.option(
    "--algo", "algos", multiple=True, metavar="A,B", help="Only these, as in 'pso,*:weighted'."
)
@click.option(
    "--best-costs", metavar="FILE.csv", help="Best known MaxSAT costs: columns file and best_cost."
)
@click.option("--html", metavar="FILE", help="Write one page with the tables and figures.")
@click.option("--tables", metavar="FOLDER", help="Write each table as captioned LaTeX and as CSV.")
@click.option("--figures", metavar="FOLDER", help="Write each figure as a file.")
@click.option(
    "--figure-format",
    type=click.Choice(["pdf", "png", "svg"], case_sensitive=False),
    help="For --figures.  [default: pdf]",
)
@click.option("--runs-csv", metavar="FILE", help="Write a row for each run.")
@click.option("--csv", metavar="FILE", help="Write the basic tables as one CSV file.")
@click.option("--latex", metavar="FILE", help="Write the basic tables as LaTeX without captions.")
def report(
    files: tuple[str, ...],
    details: bool,
    instances: bool,
    suites: tuple[str, ...],
    algos: tuple[str, ...],
    best_costs: str | None,
    html: str | None,
    tables: str | None,
    figures: str | None,
    figure_format: str | None,
    runs_csv: str | None,
    csv: str | None,
    latex: str | None,
) -> None:
    """Summarise the results of one experiment or several."""
    interrupts.allow(0)
    from contsat.cli.files import replacing
    from contsat.report.loading import MergedResults, narrow
    from contsat.report.report import Report
    from contsat.report.writing.terminal import Terminal

    forms = (
        (html, Report.page),
        (csv, Report.csv),
        (latex, Report.latex),
        (runs_csv, Report.runs_csv),
    )
    asked = [(path, form) for path, form in forms if path is not None]
    paths = [path for path, _ in asked]
    folders = [folder for folder in (tables, figures) if folder is not None]
    sources = dict.fromkeys(files, "results") | ({best_costs: "best costs"} if best_costs else {})
    _check_outputs(sources, paths, folders)
    if figure_format and figures is None:
        raise ContsatError("--figure-format needs --figures FOLDER")
    if (html is not None or figures is not None) and not _can_import("matplotlib.figure"):
        raise ContsatError(f"--html and --figures need Matplotlib: {_ADVICE}")

    results = MergedResults(
        files, printable, keeps_lines=runs_csv is not None, best_costs=best_costs
    )
    narrow(results, suites, algos)
    has_scipy = _can_import("scipy.stats")
    content = Report(results, with_tests=has_scipy)
    outputs = [(path, form(content).encode()) for path, form in asked]
    if tables is not None:
        outputs += _within(tables, content.tables())
    if figures is not None:
        outputs += (images := _within(figures, content.figures(figure_format or "pdf")))
        if not images:
            remark("no figure would show anything: there are too few runs, or all went alike")
    _check_outputs(sources, [path for path, _ in outputs], folders)
    for path, data in outputs:
        with replacing(path) as stream:
            stream.write(data)

    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    say(content.text(Terminal(shutil.get_terminal_size().columns, encoding), details, instances))
    if not has_scipy:
        remark(f"ranks and significance tests need SciPy: {_ADVICE}")


def _can_import(module: str) -> bool:
    try:
        import_module(module)
    except ImportError:
        return False
    return True


def _check_outputs(sources: dict[str, str], outputs: list[str], folders: list[str]) -> None:
    from contsat.cli.files import require_writable

    for path in outputs:
        for source, content in sources.items():
            if os.path.exists(path) and os.path.samefile(path, source):
                raise ContsatError(f"{path}: this is the file of {content}; choose another name")
        require_writable(path)
    targets = Counter(map(os.path.realpath, outputs))
    for target, times in targets.items():
        if times > 1:
            raise ContsatError(f"{target}: two outputs would go to this one file")
    for folder in folders:
        if not folder:
            raise ContsatError("the name of the folder for tables or figures is empty")
        if os.path.realpath(folder) in targets or os.path.isfile(folder):
            raise ContsatError(f"{folder}: this cannot be both a file and a folder")


def _within(folder: str, files: dict[str, bytes]) -> list[tuple[str, bytes]]:
    os.makedirs(folder, exist_ok=True)
    return [(os.path.join(folder, name), data) for name, data in files.items()]
