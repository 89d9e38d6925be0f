"""The best known costs of MaxSAT files: a user's table, the results, and where these disagree."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from contsat.experiments.naming import uncompressed
from contsat.experiments.verdicts import Verdicts
from contsat.formats.messages import Fault, blaming, quote
from contsat.formats.sources import decode, name_of
from contsat.report.runs import Instance
from contsat.report.table import listed

_FILE, _COST, _STATUS = "file", "best_cost", "status"
_LARGEST_FILE = 100_000_000
# Beyond this, a cost with a decimal point has been through a float, and may have lost digits.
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
    """Line, file, cost and status, less the rows whose cost is blank."""
    header = re.match(r"\s*([^\r\n]*)", text)
    delimiter = max(",;\t", key=(header[1] if header else "").count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = ([cell.strip() for cell in row] for row in reader if "".join(row).strip())
        columns = [heading.lower().replace(" ", "_") for heading in next(rows, [])]
        if not {_FILE, _COST} <= set(columns):
            found = quote(delimiter.join(columns))
            raise Fault(f"the first line must name the columns {_FILE} and {_COST}, not {found}")
        for row in rows:
            line, cells = reader.line_num, defaultdict(str, zip(columns, row, strict=False))
            if any(row[len(columns) :]):
                raise Fault(f"this line has {len(row)} cells, for {len(columns)} columns", line)
            if cells[_COST] and not cells[_FILE]:
                raise Fault("this line has a cost and no file", line)
            if cells[_COST]:
                yield line, cells[_FILE], _cost(cells[_COST], line), cells[_STATUS]
    except csv.Error as error:
        raise Fault(f"this is not a CSV file: {error}", reader.line_num) from None


def _cost(text: str, line: int) -> int:
    number = re.fullmatch(r"([0-9]{1,20})(\.0{1,2})?", text)
    if not number or (number[2] and int(number[1]) >= _EXACT):
        wanted = "blank or a whole number from 0, with all its digits and nothing else"
        raise Fault(f"{_COST} must be {wanted}, not {quote(text)}", line)
    return int(number[1])


class BestKnown(NamedTuple):
    found: int | None
    """The lowest cost of any run."""
    bound: int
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
    instance: Instance, suite: str, verdicts: Verdicts, table: BestCosts | None
) -> BestKnown:
    known = BestKnown(verdicts.lowest_cost(instance.digest), verdicts.bound(instance.digest))
    rows = table.of(suite, instance.name) if table else []
    if len(rows) != 1:
        return known._replace(fault="several folders give it different costs" if rows else "")
    if verdicts.of(instance.digest) == "UNSAT":
        return known._replace(fault="its hard clauses are proved unsatisfiable")
    if rows[0].cost < known.bound:
        return known._replace(fault=f"{rows[0].cost} is below the proved bound {known.bound}")
    return known._replace(row=rows[0])


def about(every: Mapping[Instance, BestKnown], table: BestCosts | None) -> Iterator[str]:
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
            yield (
                f"Warning: {name} has a checked solution of cost {known.cost}, below the"
                f" {known.row.cost} listed as optimal, so the row may be of another file."
                " The lower cost is used."
            )
        elif known.beats_the_table:
            beaten.append(name)
        if known.row and digest:
            digests[uncompressed(name), known.row].add(digest)
    if beaten:
        yield f"A run beat the listed cost of {listed(beaten)}, and the lower cost is used."
    if shared := [name for (name, _), each in digests.items() if len(each) > 1]:
        yield f"Warning: different formulas share one listed cost by their name: {listed(shared)}."
