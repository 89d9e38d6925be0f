"""One report, in each form that can be asked for. Nothing is computed until a form needs it."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from contsat.experiments.modes import descent_caveat
from contsat.report.chart import Chart
from contsat.report.loading import KINDS, MergedResults, Suite, of_kind, suites_of
from contsat.report.runs import is_uneven
from contsat.report.summary import summary
from contsat.report.table import Section, Table, TableRow, count, stems
from contsat.report.writing.latex import as_latex, captioned, joined
from contsat.report.writing.page import as_html
from contsat.report.writing.spreadsheet import as_csv, runs_as_csv, table_as_csv
from contsat.report.writing.terminal import Terminal

_MORE = "More with --details, --instances or --html FILE."
# What `--csv` and `--latex` hold, since scripts rely on it.
_RELEASED_TABLES = re.compile(
    "Success|Effort|Unsatisfiable instances|Answers by .*|Functions|Errors that .*"
    "|Anytime score|MaxSAT cost by instance|Best known costs|Unsatisfiable hard clauses"
    "|(Ranks by|Friedman's test of|Wilcoxon tests of) "
    "(PAR-2( in evaluations)?|median value|anytime score)"
)
_LATER_COLUMNS = ("errors", "violated clauses")


class Report:
    def __init__(self, results: MergedResults, with_tests: bool) -> None:
        self._results, self._with_tests = results, with_tests
        self._suites = suites_of(results)
        self._summary = summary(results, self._suites, with_tests)

    def text(self, terminal: Terminal, with_details: bool, with_instances: bool) -> list[str]:
        if not (with_details or with_instances):
            return [*terminal.lines([self._summary]), "", *terminal.paragraph(_MORE)]
        shown = [self._summary]
        for section in self._details:
            tables = [
                table
                for table in section.tables
                if (with_details and not table.is_per_instance)
                or (with_instances and section.suite is not None and "instance" in table.rows[0])
            ]
            if with_details or tables:
                shown.append(replace(section, tables=tables))
        return list(terminal.lines(_with_notes(shown)))

    def page(self) -> str:
        sections = _with_notes([self._summary, *self._details])
        return as_html(sections, self._charts, partial(self._drawn, image_format="svg"))

    def csv(self) -> str:
        return as_csv(self._released)

    def latex(self) -> str:
        return as_latex(self._released)

    def runs_csv(self) -> str:
        return runs_as_csv(self._results)

    def tables(self) -> dict[str, bytes]:
        """The content of files, by name."""
        every = [(each, table) for each in (self._summary, *self._details) for table in each.tables]
        names = stems((table.key, section.suite or "") for section, table in every)
        latex, csv = {}, {}
        for stem, (section, table) in zip(names, every, strict=True):
            latex[f"{stem}.tex"] = captioned(section, table, stem)
            csv[f"{stem}.csv"] = table_as_csv(section, table)
        files = latex | csv | {"all.tex": joined(list(latex.values()))}
        return {name: text.encode() for name, text in files.items()}

    def figures(self, image_format: str) -> dict[str, bytes]:
        names = stems((chart.kind, chart.title) for chart in self._charts)
        return {
            f"{stem}.{image_format}": self._drawn(chart, image_format)
            for stem, chart in zip(names, self._charts, strict=True)
        }

    def _drawn(self, chart: Chart, image_format: str) -> bytes:
        from contsat.report.writing.figures import drawn

        return drawn(chart, image_format, self._results.looks_like())

    @cached_property
    def _details(self) -> list[Section]:
        return _details(self._results, self._suites, self._with_tests)

    @cached_property
    def _released(self) -> list[Section]:
        return _released_sections(self._results, self._with_tests)

    @cached_property
    def _charts(self) -> list[Chart]:
        return charts(self._suites)


def _details(results: MergedResults, suites: list[Suite], with_tests: bool) -> list[Section]:
    return [
        *(_suite(suite, with_tests) for suite in suites),
        *_errors(results),
        Section("Experiment", _provenance(results)),
    ]


def _with_notes(sections: list[Section]) -> list[Section]:
    notes = [note for section in sections for table in section.tables for note in table.notes]
    return [*sections, Section("Notes", list(dict.fromkeys(notes)))] if notes else sections


def charts(suites: list[Suite]) -> list[Chart]:
    parts = [part for suite in suites for part in suite.kinds]
    overviews = [kind.overview(of_kind(kind, suites)) for kind in KINDS.values()]
    return [chart for each in [*overviews, *(part.charts() for part in parts)] for chart in each]


def _suite(suite: Suite, with_tests: bool) -> Section:
    tables = [table for kind in suite.kinds for table in kind.tables()]
    if with_tests:
        comparisons = [each for kind in suite.kinds for each in kind.comparisons()]
        tables += [table for comparison in comparisons for table in comparison.tables()]
    filled = sorted((each for each in tables if each.rows), key=lambda each: each.is_per_instance)
    remarks = [remark for kind in suite.kinds for remark in kind.remarks()]
    if caveat := descent_caveat(name for kind in suite.kinds for name in kind.runs):
        remarks.append(caveat)
    if suite.unread:
        remarks.append(
            f"Instances that could not be run, and that no rate includes: {suite.unread:,}."
        )
    if any(is_uneven(kind.runs) for kind in suite.kinds):
        remarks.append("Not every algorithm has as many runs on every instance: compare with care.")
    title = f"Suite {suite.name}"
    return Section(title, remarks, filled, suite.name, budget=str(suite.budget), caveat=caveat)


def _errors(results: MergedResults) -> list[Section]:
    failures = Counter(
        (
            entry.suite,
            entry.instance.name,
            results.name_of(entry.variant) if entry.variant else "(all)",
            results.spell(entry.line["error"]),
        )
        for entry in results.errors
    )
    rows: list[TableRow] = []
    for (suite, instance, algorithm, message), times in sorted(failures.items()):
        where: TableRow = {"suite": suite, "instance": instance, "algorithm": algorithm}
        rows.append({**where, "times": count(times), "error": message})
    table = Table("Errors that no later run made good", rows)
    return [Section("Errors", [], [table])] if rows else []


def _provenance(results: MergedResults) -> list[str]:
    starts, errors = results.starts, results.errors
    times = [start["time"] for start in starts]
    lines = [
        *(f"File: {path}" for path in results.paths),
        f"Runs: {len(results.entries) - len(errors):,}",
        f"Started: {min(times)}",
        *[f"Last resumed: {max(times)}"] * (len(starts) > len(results.paths)),
        *(f"Settings: {_listed(start['settings'])}" for start in starts),
        *(f"Version: contsat {start['contsat']}" for start in starts),
        *(f"Machine: {_listed(start['machine'])}" for start in starts),
    ]
    if any(start["settings"] != starts[0]["settings"] for start in starts):
        lines.append("Runs with different seeds are pooled; any other setting keeps them apart.")
    if results.repeats:
        lines.append(f"Lines left out because they repeat a run: {results.repeats:,}")
    lines += (
        f"{label} has runs of {len(revisions)} revisions, kept apart: each row names its own."
        for label, revisions in results.revisions.kept_apart().items()
    )
    if errors:
        failed = sum(entry.run is not None for entry in errors)
        lines.append(
            f"Errors: {len(errors):,}. Failed runs among them, which count as misses: {failed:,}."
        )
    return [results.spell(line) for line in dict.fromkeys(lines)]


def _listed(facts: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={value}" for key, value in facts.items() if value is not None)


def _released_sections(results: MergedResults, with_tests: bool) -> list[Section]:
    suites = sorted(suites_of(results, algorithm_order=str), key=lambda suite: suite.name)
    *rest, experiment = _details(results, suites, with_tests)
    for section in rest:
        section.tables = [
            _narrowed(t) for t in section.tables if _RELEASED_TABLES.fullmatch(t.title)
        ]
    return _with_notes([experiment, *rest])


def _narrowed(table: Table) -> Table:
    rows = [{k: cell for k, cell in row.items() if k not in _LATER_COLUMNS} for row in table.rows]
    if table.title == "Functions":
        rows.sort(key=lambda row: str(row["instance"]))
    return replace(table, rows=rows)
