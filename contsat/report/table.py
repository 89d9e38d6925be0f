"""A report's content, apart from how it is written out."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from contsat.report.statistics import Estimate


class Number(NamedTuple):
    text: str
    value: float | None
    is_lower_bound: bool | None = None
    """None for a quantity that is never censored."""
    is_starred: bool = False
    """Whether `STAR` holds of it."""

    def __str__(self) -> str:
        return self.text + "*" * self.is_starred


TableRow = dict[str, str | Number]
"""Cells by heading."""

STAR = "* mostly the descent's work: the optimizer had not yet proposed a point"
MISSING = Number("-", None)
_RARE = ("errors", "simplified", "unknown")


@dataclass
class Table:
    title: str
    rows: list[TableRow]
    notes: list[str] = field(default_factory=list)
    """How to read it. A report gives each note once, at its end."""
    legend: str = ""
    """What must stand with it wherever it goes."""
    is_grid: bool = False
    """Whether the headings are names from the results."""
    is_per_instance: bool = False
    released_title: str = ""
    """An earlier title, which scripts know from file names and the CSV."""
    released_headings: dict[str, str] = field(default_factory=dict)
    """The earlier name of a column, which the CSV has as well."""

    @property
    def key(self) -> str:
        return self.released_title or self.title

    @property
    def is_numeric(self) -> dict[str, bool]:
        """For each heading."""
        return {heading: isinstance(cell, Number) for heading, cell in self.rows[0].items()}

    @property
    def shown(self) -> dict[str, bool]:
        """As `is_numeric`, less the counts of rare things of which there is none."""
        return {
            heading: is_numeric
            for heading, is_numeric in self.is_numeric.items()
            if self.is_grid
            or heading not in _RARE
            or any(r[heading] != count(0) for r in self.rows)
        }


@dataclass
class Section:
    title: str
    remarks: list[str]
    tables: list[Table] = field(default_factory=list)
    suite: str | None = None
    findings: list[str] = field(default_factory=list)
    """What follows the tables, as the remarks come before them."""
    budget: str = ""
    caveat: str = ""
    """The remark or finding that must go with a table which is written on its own."""


def count(value: int | None) -> Number:
    return MISSING if value is None else Number(f"{value:,}", value)


def real(value: float | None, digits: int = 3) -> Number:
    if value is None:
        return MISSING
    is_long = 10**digits - 0.5 <= abs(value) < 1e9
    return Number(f"{value:,.0f}" if is_long else f"{value:,.{digits}g}", value)


def percent(share: float | None, decimals: int = 1) -> Number:
    """Never rounded to all or to nothing."""
    if share is None:
        return MISSING
    return Number(f"{_inside(share, decimals + 2):.{decimals}%}", share)


def proportion(share: float | Fraction) -> Number:
    """As `percent`, but from 0 to 1."""
    return Number(f"{_inside(share, 4):.4f}", float(share))


def _inside(share: float | Fraction, decimals: int) -> float:
    step = 10**-decimals
    return float(min(max(share, step), 1 - step) if 0 < share < 1 else share)


def censored(estimate: Estimate) -> Number:
    return Number("> " * estimate.is_lower_bound + real(estimate.value).text, *estimate)


def listed(names: list[str], most: int = 3) -> str:
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def unused_heading(heading: str, taken: Container[str]) -> str:
    """A grid's other headings are the user's names, and may be any word."""
    while heading in taken:
        heading += "_"
    return heading


def stems(titles: Iterable[tuple[str, str]]) -> list[str]:
    """Distinct names that any file system and LaTeX accept, from what each shows and of what."""
    names: dict[str, None] = {}
    for what, subject in titles:
        stem = "-".join(
            re.findall("[a-z0-9]+", f"{what} {subject[-80:]}".lower().replace("'s", "s"))
        )
        names[f"{stem}--{len(names) + 1}" if stem in names else stem] = None
    return list(names)
