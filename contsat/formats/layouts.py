"""Finding the rows that hold assignments among a solver's tables and statistics."""

import re
from itertools import groupby

from contsat.formats.assignments import words_of
from contsat.formats.logs import Kind, Statement
from contsat.formats.messages import Fault, not_a_literal
from contsat.formulas.check import Status

Rows = list[Statement]

_OPENERS = (Kind.VERDICT, Kind.HEADING, Kind.LABELLED)
_STATISTIC = re.compile(r"[A-Za-z][\w ]*[:=] *\S+( [A-Za-z]+)?")
_UNSIGNED = re.compile(r"(?:[0-9. %]|e[+-]?\d)*+")


def marked_blocks(said: Rows, marker: Kind) -> list[Rows]:
    """Marked rows and the bare rows that they run on into, split at each verdict or label."""
    blocks: list[Rows] = [[]]
    runs_on = False
    for row in said:
        if row.kind in _OPENERS:
            blocks.append([])
        if row.kind is marker or (runs_on and row.kind is Kind.NUMBERS and not _is_table([row])):
            blocks[-1].append(row)
            runs_on = not _is_closed(row)
        else:
            runs_on = False
    return list(filter(None, blocks))


def bare_blocks(said: Rows, claim: Status | None) -> list[Rows]:
    """The numbers that follow each heading or verdict, or else all that the file has."""
    paragraphs = _without_tables(_paragraphs(said))
    blocks: list[Rows] = [[]]
    is_announced = any_announced = False
    for rows in paragraphs:
        if rows[0].kind in _OPENERS:
            blocks.append([])
            is_announced = True
        elif rows[0].kind is Kind.PROSE:
            is_announced = False
        elif is_announced or _is_signed(rows):
            blocks[-1] += rows
            any_announced |= is_announced
    if any_announced:
        return list(filter(None, blocks))
    numbers = [row for rows in paragraphs if rows[0].kind is Kind.NUMBERS for row in rows]
    is_signed = _is_signed(numbers)
    # Nothing sets the values apart, so any other line may be more of them, mistyped.
    for row in [] if claim else said:
        if row.kind is Kind.PROSE and not (is_signed and _STATISTIC.fullmatch(row.text)):
            raise Fault(not_a_literal(words_of(row).strip(" ").split(" ")[0]), row.line)
    return [numbers] if numbers and (is_signed or claim in (None, "SAT")) else []


def _paragraphs(said: Rows) -> list[Rows]:
    """Runs of adjacent lines of one kind."""
    runs = groupby(enumerate(said), lambda at: (at[1].kind, at[1].line - at[0]))
    return [[row for _, row in run] for _, run in runs]


def _without_tables(paragraphs: list[Rows]) -> list[Rows]:
    """Tables are kept if they are all the numbers there are, which may be mistyped values."""
    if sum(rows[0].kind is Kind.NUMBERS for rows in paragraphs) < 2:
        return paragraphs
    kept = [
        rows
        for above, rows in zip([[], *paragraphs], paragraphs, strict=False)
        if rows[0].kind is not Kind.NUMBERS or not _is_table(rows, above)
    ]
    return kept if any(rows[0].kind is Kind.NUMBERS for rows in kept) else paragraphs


def _is_table(rows: Rows, above: Rows | None = None) -> bool:
    """Whether numbers, none negative, cannot be literals or have a title for each column."""
    if not all(_UNSIGNED.fullmatch(row.text) for row in rows):
        return False
    table = [row.text.split() for row in rows]
    titles = above[-1].text.split() if above and above[-1].kind is Kind.PROSE else []
    if len(titles) > 1 and all(len(cells) == len(titles) for cells in table):
        return True
    return any(
        "." in row.text or "0" in cells[:-1] or len(set(cells)) < len(cells)
        for row, cells in zip(rows, table, strict=True)
    )


def _is_signed(rows: Rows) -> bool:
    """Whether these are whole numbers with a negative among them, as statistics seldom are."""
    text = " ".join(row.text for row in rows)
    return bool(re.fullmatch(r"[][() ,0-9+-]*+", text) and re.search(r"-(?<!\d-)\d", text))


def _is_closed(row: Statement) -> bool:
    return row.text == "0" or row.text.endswith((" 0", "]", ")"))
