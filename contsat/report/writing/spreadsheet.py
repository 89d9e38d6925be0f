"""Tables and runs as CSV, with numbers unrounded."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from contsat.experiments.naming import natural
from contsat.report.loading import MergedResults
from contsat.report.table import Number, Section, Table, TableRow, unused_heading

# Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
_BEFORE_FORMULA = re.compile(r'(^|;)(?=[\s"]*[=+\-@])')
_RUN = ("type", "suite", "instance", "digest", "algorithm", "revision", "run", "seed")
_LISTS = ("x", "history", "cost_history")


def as_csv(sections: list[Section]) -> str:
    """A line for each row of each table, under the headings of them all."""
    rows = [
        _fields(
            {"table": table.key, "suite": section.suite or "", **_as_released(table, row), **row}
        )
        for section in sections
        for table in section.tables
        for row in table.rows
    ]
    headings = dict.fromkeys(["table", "suite", *(heading for row in rows for heading in row)])
    return _written(headings, rows)


def _as_released(table: Table, row: TableRow) -> TableRow:
    return {table.released_headings.get(heading, heading): cell for heading, cell in row.items()}


def table_as_csv(section: Section, table: Table) -> str:
    if not table.is_grid:
        return as_csv([replace(section, tables=[table])])
    rows = [
        {name: cell.value if isinstance(cell, Number) else cell for name, cell in row.items()}
        for row in table.rows
    ]
    if section.caveat:
        heading = unused_heading("note", table.is_numeric)
        rows = [row | {heading: section.caveat} for row in rows]
    return _written(rows[0], rows)


def runs_as_csv(results: MergedResults) -> str:
    """A line for each run, finished or failed, with the keys of its line and of its settings."""
    rows = [
        {"run": entry.line.get("failed_run"), **entry.line, **entry.budget._asdict()}
        for entry in results.entries
        if entry.run
    ]
    rows.sort(key=_place)
    keys = dict.fromkeys([*_RUN, *(key for row in rows for key in row)])
    for row in rows:
        row |= {key: results.spell(value) for key, value in row.items() if isinstance(value, str)}
        row |= {key: json.dumps(value) for key, value in row.items() if isinstance(value, list)}
    return _written(sorted(keys, key=lambda key: key in _LISTS), rows)


def _place(run: Mapping[str, Any]) -> tuple[Any, ...]:
    return *(natural(run[key]) for key in ("suite", "instance", "algorithm")), run["run"] or 0


def _written(headings: Iterable[str], rows: Iterable[Mapping[str, object]]) -> str:
    text, names = io.StringIO(), list(headings)
    writer = csv.writer(text)
    for line in (names, *(map(row.get, names) for row in rows)):
        writer.writerow(
            _BEFORE_FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell for cell in line
        )
    return text.getvalue()


@cache
def _key(heading: str) -> str:
    return re.sub("[ -]", "_", heading.lower().replace("95%", "success").replace("-2", "2"))


def _fields(row: TableRow) -> dict[str, object]:
    fields: dict[str, object] = {}
    for heading, cell in row.items():
        name = _key(heading)
        if isinstance(cell, Number):
            fields[name] = cell.value
            if cell.is_lower_bound is not None:
                fields[f"{name}_is_lower_bound"] = cell.is_lower_bound
        else:
            fields[name] = cell
    return fields
