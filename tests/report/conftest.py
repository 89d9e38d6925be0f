import csv
import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from contsat.cli.group import contsat
from contsat.cli.output import printable
from contsat.report.loading import MergedResults, suites_of
from contsat.report.report import charts as charts_of

SETTINGS = {"seed": 7, "timeout": 10.0, "max_evals": None, "simplify": True}


class Journal:
    """A file of results, written by hand."""

    def __init__(self, path, **settings):
        self.path = path
        self.start(**settings)

    def another(self, name, **settings):
        return Journal(self.path.with_name(name), **settings)

    def add(self, **record):
        with self.path.open("a") as file:
            file.write(json.dumps(record) + "\n")

    def start(self, version="0.1.0", host="one", **settings):
        facts = {"settings": SETTINGS | settings, "machine": {"host": host}, "time": "noon"}
        self.add(type="start", format=1, contsat=version, **facts)

    def label(self, name, label):
        self.add(type="label", digest=name, name=name, label=label, time_limit=1)

    def error(self, instance, algorithm=None, run=None, error="broken", **fields):
        where = {"suite": "s", "instance": instance, "algorithm": algorithm}
        self.add(type="error", **where | fields, failed_run=run, error=error)

    def sat(self, name="a", status="SAT", **fields):
        violated = {"SAT": 0, "UNKNOWN": 2}.get(status)
        outcome = {"status": status, "unsatisfied": violated, "cost": violated, "answered_by": None}
        self._run("sat", name, outcome | {"variables": 5, "clauses": 10, "time_limit": 10} | fields)

    def maxsat(self, name="a.wcnf", cost=9, at=0.5, **fields):
        steps = [] if cost is None else [[1, at / 2, min(2 * cost + 1, 2**64 - 2)], [9, at, cost]]
        outcome = {"status": "SAT" if steps else "UNKNOWN", "cost": cost, "bound": 0}
        outcome |= {"history": steps, "time_to_best": at if steps else None, "time_limit": 10}
        sizes = {"variables": 5, "hard_clauses": 1, "soft_clauses": 9}
        credit = {"answered_by": None, "generations": None}
        self._run("maxsat", name, outcome | sizes | credit | fields)

    def function(self, name="f", fun=1.0, **fields):
        point = {"x": [0], "feasible": True, "maxcv": 0, "minimum": 0, "dimensions": 1}
        self._run("function", name, {"fun": fun} | point | fields)

    def _run(self, kind, name, fields):
        fresh = self.path.stat().st_size
        who = {"suite": "s", "instance": name, "digest": name, "algorithm": "x", "run": fresh}
        effort = {"seed": 1, "evaluations": 100, "seconds": 1.0, "history": [[1, 0, 4], [9, 1, 2]]}
        self.add(type=kind, **who | effort | fields)


@pytest.fixture
def journal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Journal(tmp_path / "results.jsonl")


@pytest.fixture
def report(journal):
    def report(*options, code=0):
        words = ["report", journal.path.name, *options]
        outcome = CliRunner().invoke(contsat, words, catch_exceptions=False)
        assert outcome.exit_code == code, outcome.output
        return outcome.stderr if code else outcome.output

    return report


@pytest.fixture
def prose(report):
    """The report with its lines joined."""
    return lambda *options: " ".join(report(*options).split())


@pytest.fixture
def read_csv():
    def read_csv(path):
        with open(path, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    return read_csv


@pytest.fixture
def rows(report, read_csv):
    """The rows of one table, as the CSV files have them, or only some of their cells."""

    def rows(table, *columns, options=()):
        shutil.rmtree("tables", ignore_errors=True)
        report(*options, "--tables", "tables")
        every = [row for path in sorted(Path("tables").glob("*.csv")) for row in read_csv(path)]
        found = [row for row in every if row.get("table") == table]
        return [tuple(row[name] for name in columns) for row in found] if columns else found

    return rows


@pytest.fixture
def charts(journal):
    """By kind, the last of each."""

    def charts(*others):
        results = MergedResults([str(journal.path), *others], printable)
        return {chart.kind: chart for chart in charts_of(suites_of(results))}

    return charts
