"""The best known costs of MaxSAT files: a user's table, the results, and where these disagree."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from contsat.experiments.naming import uncompressed
from contsat.experiments.verdicts import Verdicts
from contsat.formats.messages import Fault, blaming, quote
from contsat.formats.sources import decode, name_of
from contsat.formulas.instance import Objective
from contsat.report.runs import InstanceKey
from contsat.report.table import listed

_DELIMITERS = ",;\t|"
# Patterns for a heading in lower case and without punctuation. An earlier one takes precedence.
_FILE = "file", "file(name|path)|path", "(instance|benchmark|wcnf)(file)?(name)?", "name|problem"
_COST = (
    "bestcost",
    "((best|lowest)(known)?|known(best)?)(sol|solution)?"
    "(cost|value|weight|objective|ub|upperbound)?",
    "bks|bkv|opt|(optimum|optimal)(cost|value)?|ub|upperbound",
    "cost",
)
_UNKNOWN = re.compile(
    r"(?i)|[-\u2010-\u2015\u2212?.]+|[#<]?n[/.]?a[.>]?|[+-]?nan|null|none|nil|\\N|\+?inf(inity)?|∞"
    r"|unknown|missing|tbd|not (known|available)"
)
_LINES_BEFORE_THE_HEADER = 1000
_LARGEST_FILE = 100_000_000
# Beyond this, a cost with a point or an exponent may have lost digits as a float.
_EXACT = 2**53
_OWN_BEST = (
    "The best known cost of an instance is the best in these results, so scores compare only "
    "within this report. --best-costs FILE.csv gives others."
)


class Listed(NamedTuple):
    cost: int
    is_optimal: bool
    folder: str


class BestCosts:
    def __init__(self, path: str, spell: Callable[[str], str]) -> None:
        self.name = name_of(path)
        self._by_name: dict[str, list[Listed]] = defaultdict(list)
        first: dict[str, tuple[int, int]] = {}
        with blaming(self.name):
            for line, file, cost, status in _rows(_text(path)):
                earlier, earlier_line = first.setdefault(uncompressed(file), (cost, line))
                if earlier != cost:
                    raise Fault(f"{quote(file)} has another cost on line {earlier_line}", line)
                *_, folder, name = map(spell, ["", *re.split(r"[/\\]", uncompressed(file))])
                self._by_name[name].append(Listed(cost, status.lower().startswith("optim"), folder))

    def of(self, suite: str, instance: str) -> list[Listed]:
        """One for each cost. Where files of one name differ, a folder named as the suite wins."""
        every = self._by_name.get(uncompressed(instance), [])
        chosen = [each for each in every if each.folder == suite] or every
        return list({each.cost: each for each in sorted(chosen)}.values())


def _text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise Fault(str(error.strerror).lower()) from None
    if len(content) > _LARGEST_FILE:
        raise Fault(f"the file is past the limit of {_LARGEST_FILE:,} bytes")
    return "".join(decode(iter([content]))).removeprefix("\ufeff")


def _rows(text: str) -> Iterator[tuple[int, str, int, str]]:
    """Line, file, cost and status, less the rows with no known cost."""
    lines = list(io.StringIO(text, newline=""))
    start, delimiter, columns = _header(lines)
    file_at, cost_at = (_only(columns, each, start) for each in (_FILE, _COST))
    for line, row in _cells(lines, start, delimiter):
        if any(row[len(columns) :]):
            raise Fault(f"this line has {len(row)} cells, for {len(columns)} columns", line)
        row += [""] * len(columns)
        is_header = _plain(row[cost_at]) == columns[cost_at]
        if is_header or _UNKNOWN.fullmatch(row[cost_at]):
            continue
        if not row[file_at]:
            raise Fault("this line has a cost and no file", line)
        status = row[columns.index("status")] if "status" in columns else ""
        yield line, row[file_at], _cost(row[cost_at], delimiter, line), status


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """Its line, delimiter and headings. Titles, comments and Excel's `sep=,` may precede it."""
    opening = list(enumerate(lines[:_LINES_BEFORE_THE_HEADER], 1))
    # NumPy writes the header itself as a comment.
    for number, line in sorted(opening, key=lambda each: _is_comment(each[1])):
        for delimiter in _DELIMITERS:
            with suppress(Fault):
                for _, row in _cells([line.lstrip("# ")], 0, delimiter):
                    columns = [*map(_plain, row)]
                    if _matching(columns, _FILE) and _matching(columns, _COST):
                        return number, delimiter, columns
    content = (line.strip() for line in lines if not _is_comment(line) and "sep=" not in line)
    found = quote(next(filter(None, content), ""))
    raise Fault(f"the header must name the columns file and best_cost, not {found}")


def _cells(lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows after line `start`. Comments are never parsed, since they may hold a lone quote."""
    numbered = enumerate(lines[start:], start + 1)
    for number, line in numbered:
        if _is_comment(line):
            continue
        # Only a quoted cell reads beyond its line, and only an unclosed one to the end.
        source = chain([line], (later for _, later in numbered), _unclosed(number))
        try:
            row = next(csv.reader(source, delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise Fault(f"this is not a CSV file: {error}", number) from None
        yield number, [cell.strip() for cell in row]


def _unclosed(line: int) -> Iterator[str]:
    yield from ()
    raise Fault("a quote on this line is never closed", line)


def _is_comment(line: str) -> bool:
    return line.lstrip(' \t"').startswith("#")


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def _matching(columns: list[str], patterns: tuple[str, ...]) -> list[int]:
    every = ([at for at, name in enumerate(columns) if re.fullmatch(p, name)] for p in patterns)
    return next(filter(None, every), [])


def _only(columns: list[str], patterns: tuple[str, ...], line: int) -> int:
    first, *others = _matching(columns, patterns)
    if others:
        both = f"columns {first + 1} and {others[0] + 1} seem to hold the same thing"
        raise Fault(f"{both}; name just one column file, and one best_cost", line)
    return first


def _cost(text: str, delimiter: str, line: int) -> int:
    """`1.000` and `1.14E+14` are refused: one is ambiguous, and the other has lost digits."""
    if re.match("-[0-9]", text):  # An OPB file's objective may be negative.
        with suppress(Fault):
            return -_cost(text[1:], delimiter, line)
    # Where commas do not part the cells, they may be decimal ones.
    mark = "[ \xa0\u202f_,]" if delimiter == "," else "[ \xa0\u202f_]"
    if re.fullmatch(rf"[0-9]{{1,300}}|[1-9][0-9]{{0,2}}({mark}[0-9]{{3}}){{1,6}}", text):
        return int(re.sub(mark, "", text))
    if re.fullmatch(r"[0-9]{1,20}[.,]0{1,2}|[0-9]([.,][0-9]+)?[eE]\+?[0-9]{1,2}", text):
        value = Decimal(text.replace(",", "."))
        if value == int(value) < _EXACT and int(value.as_tuple().exponent) <= 0:
            return int(value)
    wanted = "blank or a whole number, with all its digits and nothing else"
    raise Fault(f"best_cost must be {wanted}, not {quote(text)}", line)


class BestKnown(NamedTuple):
    found: int | None
    """The lowest cost of any run."""
    bound: int
    objective: Objective
    """All costs here are counted from its ideal."""
    row: Listed | None = None
    fault: str = ""
    """Why the table's row is not used."""

    @property
    def cost(self) -> int | None:
        costs = (self.found, self.row.cost if self.row else None)
        return min((cost for cost in costs if cost is not None), default=None)

    @property
    def beats_the_table(self) -> bool:
        return self.row is not None and self.cost != self.row.cost

    @property
    def standing(self) -> str:
        if self.found == self.bound:
            return "proved optimal"
        if self.row and not self.beats_the_table:
            return "listed as optimal" if self.row.is_optimal else "listed"
        return "no solution" if self.cost is None else "best found"


def best_known(
    instance: InstanceKey, suite: str, verdicts: Verdicts, table: BestCosts | None
) -> BestKnown:
    digest = instance.digest
    known = BestKnown(
        verdicts.lowest_cost(digest), verdicts.bound(digest), verdicts.objective(digest)
    )
    rows = table.of(suite, instance.name) if table else []
    if len(rows) != 1:
        return known._replace(fault="several folders give it different costs" if rows else "")
    if verdicts.of(instance.digest) == "UNSAT":
        return known._replace(fault="its hard clauses are proved unsatisfiable")
    if (cost := known.objective.cost(rows[0].cost)) < known.bound:
        side, bound = (
            "above" if known.objective.is_maximised else "below",
            known.objective.value(known.bound),
        )
        return known._replace(fault=f"{rows[0].cost} is {side} the proved bound {bound}")
    return known._replace(row=rows[0]._replace(cost=cost))


def about(every: Mapping[InstanceKey, BestKnown], table: BestCosts | None) -> Iterator[str]:
    """Where the best known costs come from, and what is doubtful in the table."""
    if table is None:
        yield _OWN_BEST
        return
    lacking = [instance.name for instance, known in every.items() if known.row is None]
    others = f" For {listed(lacking)} it is the best in these results." if lacking else ""
    share = f"{len(every) - len(lacking):,} of {len(every):,}"
    yield f"Instances whose best known cost is in {table.name}: {share}.{others}"
    beaten: list[str] = []
    digests: dict[tuple[str, Listed], set[str]] = defaultdict(set)
    for (name, digest), known in every.items():
        if known.fault:
            yield f"Warning: the listed cost of {name} is not used: {known.fault}."
        elif known.row and known.beats_the_table and known.row.is_optimal:
            found, given = map(known.objective.value, (known.cost or 0, known.row.cost))
            yield (
                f"Warning: {name} has a checked solution of cost {found},"
                f" {'below' if found < given else 'above'} the {given} listed as optimal,"
                " so the row may be of another file. The better cost is used."
            )
        elif known.beats_the_table:
            beaten.append(name)
        if known.row and digest:
            digests[uncompressed(name), known.row].add(digest)
    if beaten:
        yield f"A run beat the listed cost of {listed(beaten)}, and the better cost is used."
    if shared := [name for (name, _), each in digests.items() if len(each) > 1]:
        yield f"Warning: different formulas share one listed cost by their name: {listed(shared)}."
