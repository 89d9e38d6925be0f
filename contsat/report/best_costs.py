"""A user's table of the best costs that are known for MaxSAT files."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from contsat.experiments.naming import uncompressed
from contsat.formats.messages import Fault, blaming, quote
from contsat.formats.sources import decode, name_of

_FILE, _COST, _STATUS = "file", "best_cost", "status"
_LARGEST_FILE = 100_000_000
# Beyond this, a cost with a decimal point has been through a float, and may have lost digits.
_EXACT = 2**53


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
