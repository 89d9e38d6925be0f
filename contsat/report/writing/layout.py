"""Fitting text and tables to a width, with nothing cut off."""

import re
from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from contsat.report.table import MISSING, Number, Table

Cell = str | Number
# Between words if that will do, then between the parts of a label or a path, then anywhere.
_BREAKS = (r"(?<= )", r"(?=\[)|(?<=[,/])", r"(?<=[-_:=.])|(?=\+)", r"")
# Names are wrapped only beyond this share of the width. Until then numbers move to another block.
_FOR_NAMES = 0.55
_WIDEST_HEADING = 18


class TablePart(NamedTuple):
    """A table's columns of text, with as many of its columns of numbers as fit beside them."""

    widths: list[float]
    is_numeric: list[bool]
    headings: list[list[Cell]]
    """Lines, each with a cell for every column."""
    rows: list[list[list[Cell]]]
    """The lines of each row."""


class Layout(NamedTuple):
    width: float
    gap: float
    measure: Callable[[Cell], float]

    def wrapped(self, text: str, width: float) -> list[str]:
        lines = [""]
        for piece in self._pieces(text, width, _BREAKS):
            if lines[-1] and self.measure((lines[-1] + piece).rstrip()) > width:
                lines.append("")
            lines[-1] += piece
        return [line.rstrip() for line in lines]

    def blocks(self, table: Table) -> list[TablePart]:
        is_numeric = table.shown
        widths = {heading: self._natural_width(table, heading) for heading in is_numeric}
        numbers = [heading for heading in widths if is_numeric[heading]]
        names = [heading for heading in widths if not is_numeric[heading]]
        room = max(self.width - self._span(widths, numbers) - self.gap, _FOR_NAMES * self.width)
        room = min(room, self.width - self.gap - max(widths[heading] for heading in numbers))
        while self._span(widths, names) > room:
            widths[max(names, key=widths.__getitem__)] -= 1
        groups = self._grouped(numbers, lambda group: self._span(widths, [*names, *group]))
        return [
            self._block(table, {h: w for h, w in widths.items() if h in names or h in group})
            for group in groups
        ]

    def _grouped(self, columns: list[str], span: Callable[[list[str]], float]) -> list[list[str]]:
        """The fewest blocks that fit, with their columns shared evenly if that takes no more."""
        filled: list[list[str]] = [columns[:1]]
        for column in columns[1:]:
            if span([*filled[-1], column]) > self.width:
                filled.append([])
            filled[-1].append(column)
        size = -(-len(columns) // len(filled))
        even = [columns[at : at + size] for at in range(0, len(columns), size)]
        return even if max(map(span, even)) <= self.width else filled

    def _pieces(self, text: str, width: float, breaks: tuple[str, ...]) -> Iterator[str]:
        if not breaks or self.measure(text.rstrip()) <= width:
            yield text
        else:
            for piece in re.split(breaks[0], text):
                yield from self._pieces(piece, width, breaks[1:])

    def _natural_width(self, table: Table, heading: str) -> float:
        lines = self.wrapped(heading, _WIDEST_HEADING)
        words = lines if table.is_grid and len(lines) > 1 else " ".join(lines).split()
        cells: list[Cell] = [*words, *(row[heading] for row in table.rows)]
        return min(max(map(self.measure, cells)), self.width)

    def _span(self, widths: dict[str, float], headings: list[str]) -> float:
        return sum(widths[heading] + self.gap for heading in headings) - self.gap

    def _block(self, table: Table, widths: dict[str, float]) -> TablePart:
        def lines(cell: Cell, width: float) -> list[Cell]:
            return [cell] if isinstance(cell, Number) else [*self.wrapped(cell, width)]

        upwards = _side_by_side([lines(heading, width)[::-1] for heading, width in widths.items()])
        is_numeric = [table.is_numeric[heading] for heading in widths]
        rows = [
            _side_by_side([lines(row[heading], width) for heading, width in widths.items()])
            for row in table.rows
            if not table.is_grid or any(row[each] != MISSING for each in list(widths)[1:])
        ]
        return TablePart([*widths.values()], is_numeric, upwards[::-1], rows)


def _side_by_side(columns: list[list[Cell]]) -> list[list[Cell]]:
    return [list(line) for line in zip_longest(*columns, fillvalue="")]
