"""The opening of a report: suites against algorithms, and who leads."""

from collections import defaultdict

from contsat.errors import counted
from contsat.experiments.modes import descent_caveat
from contsat.report.kinds.kind import Headline
from contsat.report.loading import KINDS, MergedResults, Suite, of_kind
from contsat.report.runs import by_mode, is_uneven
from contsat.report.table import MISSING, STAR, Section, Table, TableRow, listed, unused_heading

_SIGNIFICANT = (
    "A lead is significant if Wilcoxon's test of that measure favours the leader with a Holm p "
    "below 0.05."
)
# Suites are columns, unless they are more than this and more than the algorithms.
_COLUMNS = 5


def summary(results: MergedResults, suites: list[Suite], with_tests: bool) -> Section:
    kinds = [kind for suite in suites for kind in suite.kinds]
    headlines = [headline for kind in kinds for headline in kind.headlines()]
    leads = [
        f"Suite {kind.suite}{f', {kind.title}' * (len(suite.kinds) > 1)}: {kind.lead(with_tests)}"
        for suite in suites
        for kind in suite.kinds
    ]
    findings = leads or ["There is no run yet."]
    alike = {each: parts for each in KINDS.values() if (parts := of_kind(each, suites))}
    findings += [caution for each, parts in alike.items() for caution in each.cautions(parts)]
    findings += _cautions(results, suites)
    algorithms = dict.fromkeys(
        algorithm
        for parts in alike.values()
        for algorithm in sorted({name for part in parts for name in part.runs}, key=by_mode)
    )
    note = " ".join([*(each.who_leads for each in alike), _SIGNIFICANT])
    tables = [_table(headlines, list(algorithms), _budgets(suites), note)] if headlines else []
    caveat = descent_caveat(algorithms)
    return Section(
        "Summary", [], tables, findings=[*filter(None, [caveat]), *findings], caveat=caveat
    )


def _table(headlines: list[Headline], algorithms: list[str], budgets: str, note: str) -> Table:
    meanings = {each.measure: each.meaning for each in headlines}
    is_mixed = len(meanings) > 1
    columns = {each.subject + f" ({each.measure})" * is_mixed: each.cells for each in headlines}
    lines = {
        algorithm: {name: cells.get(algorithm, MISSING) for name, cells in columns.items()}
        for algorithm in algorithms
    }
    corner, headings = "algorithm", list(columns)
    if len(columns) > max(len(algorithms), _COLUMNS):
        lines = {name: {each: lines[each][name] for each in algorithms} for name in columns}
        corner, headings = "suite", algorithms
    corner = unused_heading(corner, headings)
    rows: list[TableRow] = [{corner: name, **cells} for name, cells in lines.items()]
    legend = [
        *(
            f"{word.capitalize() if is_mixed else 'Each cell'} is {it}"
            for word, it in meanings.items()
        ),
        budgets,
        *[STAR] * any(cell.is_starred for each in headlines for cell in each.cells.values()),
    ]
    return Table("Summary", rows, [note], legend=". ".join(legend) + ".", is_grid=True)


def _budgets(suites: list[Suite]) -> str:
    names: dict[str, list[str]] = defaultdict(list)
    for suite in suites:
        names[str(suite.budget)].append(suite.name)
    if len(names) == 1:
        return f"A run had {next(iter(names))}"
    unnamed = {
        budget: [name for name in each if not name.endswith(f" ({budget})")]
        for budget, each in names.items()
    }
    told = [f"on {listed(each, len(each))} a run had {it}" for it, each in unnamed.items() if each]
    return "; ".join(["Budgets differ, and runs are compared only under the same one", *told])


def _cautions(results: MergedResults, suites: list[Suite]) -> list[str]:
    cautions = []
    if uneven := [each.name for each in suites if any(is_uneven(k.runs) for k in each.kinds)]:
        cautions.append(
            f"On {listed(uneven)}, not every algorithm has as many runs on every instance: "
            "compare with care."
        )
    errors = results.errors
    if failed := sum(entry.run is not None for entry in errors):
        cautions.append(f"Runs that failed, which count as misses: {failed:,}.")
    if unread := len({(entry.suite, entry.instance) for entry in errors if entry.run is None}):
        cautions.append(f"Instances that could not be read, and that no rate includes: {unread:,}.")
    if results.best_costs and not any(entry.kind == "maxsat" for entry in results.entries):
        cautions.append(f"There is no MaxSAT run, so {results.best_costs.name} is not used.")
    processors = {str(start["machine"].get("processor")) for start in results.starts}
    if len(processors) > 1:
        cautions.append(
            f"Runs were made on {len(processors)} kinds of processor: their times may not compare."
        )
    if results.repeats:
        cautions.append(f"Left out for repeating a run: {counted(results.repeats, 'line')}.")
    return cautions
