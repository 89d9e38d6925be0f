"""Collecting what a DIMACS file says, before any decision on what it means."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from contsat.formats.dialects import (
    COUNTING_LINE,
    HARD_CLAUSE,
    WCNF,
    Header,
    parse_header,
    refuse_other_format,
    skip_log,
    with_plain_weights,
)
from contsat.formats.extensions import EXTENSION, MARK, Mark, rewritten
from contsat.formats.messages import NO_ZERO, Fault, enforce_limit, not_a_literal, not_a_weight
from contsat.formats.scanner import CLOSING_ZERO, LITERAL, NOTHING, new_state, scan
from contsat.formulas.limits import LIMITS
from contsat.runtime.arrays import Ints, Longs


class Weighing(NamedTuple):
    """The words of a WCNF file that may be weights. Each also holds a place among the literals."""

    places: Ints
    weights: Longs
    stray_zeros: int
    unclosed_line: int | None
    """The first that starts, inside a clause, with what can only be a weight."""


class InnerZeros(NamedTuple):
    """Closing zeros that a number follows on their line. Their author may mean a variable 0."""

    total: int
    doubled: int
    """How many a surplus 0 follows."""
    line: int
    """The first that has one, or 0."""
    suspect_line: int
    """The first on which one makes an empty clause or a surplus 0, or 0."""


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
    inner_zeros: InnerZeros
    empty_clause_line: int
    ends_mid_clause: bool
    log_line: int
    """Where a log before the header starts, or 0."""
    notes: list[str]
    """What was skipped after the header."""
    weighing: Weighing | None
    marks: list[Mark]


_INT_BYTES = 4
_INNER_ZEROS = "inner_zeros", "double_zeros", "inner_zero_line", "zero_literal_line"


def transcribe(
    texts: Iterator[str], takes_weights: bool = False, is_weighted: bool = False
) -> Transcript:
    """`is_weighted` holds unless a header says otherwise."""
    texts, log_line = skip_log(texts)
    parser = _Parser(takes_weights)
    state = parser.state
    state.is_weighted = is_weighted
    size = idle = 0
    is_blank = True
    for text in texts:
        before = state.literals
        parser.read(text)
        is_blank = is_blank and text.isspace()
        size += len(text)
        idle = idle + len(text) if state.literals == before else 0
        enforce_limit("literals", state.literals - parser.weights, state.line)
        enforce_limit("clauses", parser.zeros, state.line)
        enforce_limit("bytes of unpacked input", size, state.line)
        enforce_limit("characters in a row without a literal", idle, state.line)
    if is_blank and not is_weighted:
        raise Fault("the file is empty")
    ends_mid_clause = state.previous == LITERAL and not state.in_comment
    parser.read("\n")
    literals, offsets, breaks, places = (np.frombuffer(kept, np.int32) for kept in parser.kept[:4])
    weights = np.frombuffer(parser.kept[4], np.int64)
    weighing = Weighing(places, weights, int(state.stray_zeros), int(state.unclosed_line) or None)
    return Transcript(
        parser.header,
        literals,
        offsets,
        breaks,
        bool(state.shares_lines),
        InnerZeros(*(int(state[name]) for name in _INNER_ZEROS)),
        int(state.empty_clause_line),
        ends_mid_clause,
        log_line=log_line,
        notes=list(parser.notes.values()),
        weighing=weighing if state.is_weighted else None,
        marks=parser.marks,
    )


class _Parser:
    """Runs the scanner, and deals with the few lines that it stops at."""

    def __init__(self, takes_weights: bool) -> None:
        self._takes_weights = takes_weights
        self.header: Header | None = None
        self.state = new_state()
        # What `scan` fills. The allocator enlarges a bytearray without a second copy.
        self.kept = (bytearray(), bytearray(_INT_BYTES), bytearray(), bytearray(), bytearray())
        self.zeros = self.weights = 0
        self.notes: dict[str, str] = {}
        self.marks: list[Mark] = []
        self._percent_lines = self._repeated_headers = 0

    def read(self, text: str) -> None:
        self._scan(self._rewritten(text) if self.marks else text)

    def _rewritten(self, text: str) -> str:
        before, dialect = len(self.marks), self.header and self.header.dialect
        text = rewritten(text, self.marks)
        letters = {mark.letter for mark in self.marks[before:]} - {""}
        if letters and self.state.is_weighted:
            raise Fault(f"WCNF cannot have lines that start with {min(letters)!r}")
        if "k" in letters and dialect != "knf":
            raise Fault(
                "lines that start with 'k' need the header 'p knf', where they mean at least"
            )
        return text

    def _scan(self, text: str) -> None:
        # One byte a character keeps positions equal; the space ends the last word.
        encoded = np.frombuffer((text + " ").encode("ascii", "replace"), np.uint8)
        most = len(encoded) // 2 + 2
        found: list[Any] = [*np.empty((4, most), np.int32), np.empty(most, np.int64)]
        position, largest = 0, MARK if self.marks else LIMITS["variables"]
        while True:
            position, *counts = scan(encoded, position, largest, self.state, *found)
            for kept, row, count in zip(self.kept, found, [*counts, counts[3]], strict=True):
                kept += row[:count].data
            self.zeros += counts[1]
            self.weights += counts[3]
            if position == len(encoded):
                return
            end = text.find("\n", position)
            if end < 0 and text[position:] == "-":
                raise Fault("the file ends inside a number: it may be cut short", self.state.line)
            rest, line = text[position : end if end >= 0 else None], int(self.state.line)
            is_plain = self.header and not self.header.is_weighted
            if is_plain and self.state.previous == NOTHING and COUNTING_LINE.match(rest):
                note = f"skipped a model counter's weights or projection, from line {line}"
                self.notes.setdefault("counting", note)
                # There may be two for every variable, so all become comments at once.
                return self._scan(COUNTING_LINE.sub("c", text[position:]))
            extension = None if self.marks or self.state.trailer_line else EXTENSION.match(rest)
            if extension and (extension["sign"] or self.state.previous == NOTHING):
                return self._scan(self._rewritten(text[position:]))
            word, may_weigh = rest.partition(" ")[0], self.state.previous in (NOTHING, CLOSING_ZERO)
            if self.state.is_weighted and may_weigh and with_plain_weights(word) != word:
                # Rare enough to be left out of the scanner, whose compilation everyone waits for.
                return self._scan(with_plain_weights(text[position:]))
            self._interpret(rest, line)
            self.state.in_comment = 1  # Skips the rest of the line.

    def _interpret(self, rest: str, line: int) -> None:
        word = rest.split(" ", 1)[0]
        if word == "%" or (word.startswith("%") and self.state.previous != LITERAL):
            self._percent(rest, line)
        elif word in ("p", "P"):
            self._header(rest, line)
        elif end := self.state.trailer_line:
            raise Fault(f"the formula goes on after the '%' that ends it at line {end}", line)
        else:
            if self.header and self.header.dialect == "xnf" and re.match(r"[-\d]+\+\d", word):
                raise Fault("this is XNF with sums such as '-1+4', which is not supported", line)
            if self.state.previous == NOTHING:
                refuse_other_format(rest, line)
            raise Fault(self._misplaced(word, rest), line)

    def _misplaced(self, word: str, rest: str) -> str:
        state = self.state
        if state.is_weighted and state.clause_start == state.literals:
            if state.previous == CLOSING_ZERO and re.fullmatch("-[0-9]+", word):
                return f"{NO_ZERO}; if the 0 here closes a clause, {not_a_weight(word)}"
            return not_a_weight(word)
        if state.previous != NOTHING or not HARD_CLAUSE.match(rest):
            return not_a_literal(word)
        return "a hard clause in a file that began as plain CNF" if self._takes_weights else WCNF

    def _percent(self, rest: str, line: int) -> None:
        """SATLIB's end mark, unless no formula has begun: some tools start comments with it."""
        self._percent_lines += 1
        enforce_limit("lines with '%'", self._percent_lines, line)
        if self.header or self.zeros or self.state.literals:
            if re.fullmatch("[% 0-9+-]*[1-9][ 0]*", rest):
                raise Fault("the formula goes on after the '%' that ends it", line)
            self.state.trailer_line = self.state.trailer_line or line

    def _header(self, rest: str, line: int) -> None:
        header = parse_header(rest, line, self._takes_weights)
        has_clauses = self.zeros or self.state.literals
        if self.header and self.header._replace(line=line) == header and not has_clauses:
            self._repeated_headers += 1
            enforce_limit("repeats of the header", self._repeated_headers, line)
            self.notes.setdefault("header", f"the header is repeated at line {line}")
            return
        if self.header:
            cause = f"a second header, after that at line {self.header.line}"
            raise Fault(f"{cause}: a file holds one formula", line)
        if has_clauses:
            raise Fault("the header comes after clauses; it must come first", line)
        self.header = header
        self.state.is_weighted, self.state.top = header.is_weighted, header.top
