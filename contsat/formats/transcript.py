"""What a file says, before any decision on what it means."""

from typing import NamedTuple

from contsat.formats.dialects import Header
from contsat.runtime.arrays import Ints, Longs


class Weighing(NamedTuple):
    """The words of a WCNF file that may be weights. Each also holds a place among the literals."""

    places: Ints
    weights: Longs
    unclosed_line: int | None
    """The first that starts, inside a clause, with what can only be a weight."""


class Transcript(NamedTuple):
    """A file's header and literals, and where its zeros and line ends fall among the literals."""

    header: Header | None
    literals: Ints
    offsets: Ints
    """0, then the count of literals before each closing 0."""
    breaks: Ints
    """The count of literals before each line end that directly follows a literal."""
    shares_lines: bool
    """Whether a clause starts on the line where another ends."""
    empty_clause_line: int
    ends_mid_clause: bool
    log_line: int
    """Where a log before the header starts, or 0."""
    notes: list[str]
    """What was skipped after the header."""
    weighing: Weighing | None
