"""Finding the assignments among a solver's tables and statistics, and reading their values."""

import re
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from contsat.formats.logs import LineKind, Statement
from contsat.formats.messages import Fault, not_a_literal
from contsat.formulas.check import Status, signed_literals
from contsat.formulas.formula import as_literals
from contsat.runtime.arrays import Ints, Longs

Statements = list[Statement]

_OPENERS = (LineKind.VERDICT, LineKind.COST, LineKind.HEADING, LineKind.LABELLED)
_STATISTIC = re.compile(r"[A-Za-z][\w ]*[:=] *\S+( [A-Za-z]+)?")
_UNSIGNED = re.compile(r"(?:[0-9. %]|e[+-]?\d)*+")
_LONGEST_COST = 20  # In digits.
_BITS = "these look like truth values, such as 0 and 1; give signed literals, as in '1 -2 3 0'"
_PUNCTUATION = str.maketrans("[(,)", "   ]")
_NOT_A_NUMBER = re.compile(r"(?<![^ ])(?!(?:0|[+-]?[1-9][0-9]{0,17})(?![^ ]))[^ ]+")


def marked_blocks(said: Statements, marker: LineKind) -> list[Statements]:
    """Marked rows and the bare rows that they run on into, split at each verdict or label."""
    blocks: list[Statements] = [[]]
    runs_on = False
    for row in said:
        if row.kind in _OPENERS:
            blocks.append([])
        if row.kind is marker or (
            runs_on and row.kind is LineKind.NUMBERS and not _is_table([row])
        ):
            blocks[-1].append(row)
            runs_on = not _is_closed(row)
        else:
            runs_on = False
    return list(filter(None, blocks))


def bare_blocks(said: Statements, claim: Status | None, variables: int | None) -> list[Statements]:
    """The numbers that follow each heading, cost or verdict, or else all that the file has."""
    paragraphs = _without_tables(_paragraphs(said))
    blocks: list[Statements] = [[]]
    is_announced = any_announced = False
    for rows in paragraphs:
        if rows[0].kind in _OPENERS:
            blocks.append([])
            is_announced = True
        elif rows[0].kind is LineKind.PROSE:
            is_announced = False
        elif is_announced or is_evident(rows):
            blocks[-1] += rows
            any_announced |= is_announced
    prose = [row for row in said if row.kind is LineKind.PROSE]
    if any_announced:
        return [rows for rows in blocks if rows and not _is_count(rows, bool(prose), variables)]
    numbers = [row for rows in paragraphs if rows[0].kind is LineKind.NUMBERS for row in rows]
    are_evident = is_evident(numbers)
    # Nothing sets the values apart, so any other line may be more of them, mistyped.
    for row in [] if claim else prose:
        if not (are_evident and _STATISTIC.fullmatch(row.text)):
            raise Fault(not_a_literal(words_of(row).strip(" ").split(" ")[0]), row.line)
    if not numbers or (len(said) > 1 and _is_count(numbers, bool(prose), variables)):
        return []
    if claim in (None, "SAT") and (not prose or _is_whole(numbers, variables)):
        return [numbers]
    return [numbers] if are_evident else []


def _is_count(rows: Statements, has_prose: bool, variables: int | None) -> bool:
    """Whether this is one number that is more likely a cost or a count than an assignment."""
    word = rows[0].text
    if len(rows) > 1 or not re.fullmatch("[0-9.]+", word):
        return False
    if word.strip("01"):
        return True
    if variables is None:
        return has_prose and len(word) == 1
    return len(word) != max(variables, 1)


def _is_whole(rows: Statements, variables: int | None) -> bool:
    """Whether numbers that are not negative are closed by 0, or give every variable in turn."""
    words = " ".join(row.text for row in rows).split()
    if variables and len(bits := "".join(words)) == variables and not bits.strip("01"):
        return variables > _LONGEST_COST or len(words) > 1
    is_counting = words == [str(i) for i in range(1, len(words) + 1)]
    return len(words) > 1 and (is_counting or words[-1] == "0")


def _paragraphs(said: Statements) -> list[Statements]:
    """Runs of adjacent lines of one kind."""
    runs = groupby(enumerate(said), lambda at: (at[1].kind, at[1].line - at[0]))
    return [[row for _, row in run] for _, run in runs]


def _without_tables(paragraphs: list[Statements]) -> list[Statements]:
    """Tables are kept if they are all the numbers there are, which may be mistyped values."""
    if sum(rows[0].kind is LineKind.NUMBERS for rows in paragraphs) < 2:
        return paragraphs
    kept = [
        rows
        for above, rows in zip([[], *paragraphs], paragraphs, strict=False)
        if rows[0].kind is not LineKind.NUMBERS or not _is_table(rows, above)
    ]
    return kept if any(rows[0].kind is LineKind.NUMBERS for rows in kept) else paragraphs


def _is_table(rows: Statements, above: Statements | None = None) -> bool:
    """Whether numbers, none negative, cannot be literals or have a title for each column."""
    if not all(_UNSIGNED.fullmatch(row.text) for row in rows):
        return False
    table = [row.text.split() for row in rows]
    titles = above[-1].text.split() if above and above[-1].kind is LineKind.PROSE else []
    if len(titles) > 1 and all(len(cells) == len(titles) for cells in table):
        return True
    return any(
        "." in row.text or "0" in cells[:-1] or len(set(cells)) < len(cells)
        for row, cells in zip(rows, table, strict=True)
    )


def is_evident(rows: Statements) -> bool:
    """Whether these are whole numbers in a list or with a negative, as statistics seldom are."""
    text = " ".join(row.text for row in rows)
    if not re.fullmatch(r"[][() ,0-9+-]*+", text):
        return False
    return bool(re.search(r"-(?<!\d-)\d", text) or re.match(r"[\[ ]*\[ *\d+[ ,]+\d", text))


def _is_closed(row: Statement) -> bool:
    return row.text == "0" or row.text.endswith((" 0", "]", ")"))


def assignments(rows: Sequence[Statement]) -> list[Ints]:
    if len(rows) == 1 and re.fullmatch(" *[01]{2,}", rows[0].text):
        raise Fault(_BITS, rows[0].line)
    plain = [words_of(row) for row in rows]
    for row, words in zip(rows, plain, strict=True):
        if wrong := _NOT_A_NUMBER.search(words):
            raise Fault(not_a_literal(wrong[0]), row.line)
    numbers = np.fromstring(" ".join(plain).strip(), np.int64, sep=" ")
    trimmed = np.trim_zeros(numbers, "b")
    if _are_truth_values(numbers, len(rows)):
        raise Fault(_BITS, rows[0].line)
    if trimmed.all():
        pieces = [trimmed] if len(trimmed) < len(numbers) else _repetitions(trimmed, len(rows))
    elif numbers[-1]:
        closed = (row for row, words in zip(rows, plain, strict=True) if "0" in words.split())
        raise Fault("literals follow the 0 that ends the assignment", next(closed).line)
    else:
        pieces = _between_zeros(trimmed)
    return [as_literals(piece, "the assignment")[0] for piece in pieces]


def bits_or_assignments(rows: Sequence[Statement], variables: int) -> list[Ints]:
    """As `assignments`, for MaxSAT solvers, which since 2020 print a 0 or a 1 for each variable."""
    text = " ".join(row.text for row in rows)
    if re.fullmatch(r"\[[01 ,]*+\]", text) and len(re.findall("[01]", text)) == variables:
        text = re.sub("[^01]", "", text)
        rows = [rows[0]._replace(text=text)]
    if not re.fullmatch("[01 ]*+", text):
        return assignments(rows)
    words = text.split()
    # Literals such as 1 and 10 have the same digits, but share a line with their closing 0.
    if rows[-1].text.endswith(" 0") and len(rows[-1].text.split()) > 1 and len(words) != variables:
        return assignments(rows)
    are_whole = len(words) == len(rows) and all(len(word) == variables for word in words)
    strings = words if are_whole else ["".join(words)]
    return [signed_literals(np.frombuffer(each.encode(), np.uint8) == ord("1")) for each in strings]


def words_of(row: Statement) -> str:
    """The row without punctuation. The end of a list closes an assignment, as a 0 does."""
    return row.text.translate(_PUNCTUATION).replace("]", " 0 ")


def _are_truth_values(numbers: Longs, rows: int) -> bool:
    """As 0 and 1 or -1 and 1 are, and a column of them beside the variables."""
    trimmed = np.trim_zeros(numbers, "b")
    if len(trimmed) > 1 and abs(trimmed).max() == 1:
        # Once with each sign is a contradiction, or else both models of one variable.
        return bool(trimmed.min() >= 0) or sorted(trimmed[trimmed != 0][:3]) != [-1, 1]
    variables, values = numbers[::2], numbers[1::2]
    if len(numbers) % 2 or len(values) < 2 or rows not in (1, len(values)):
        return False
    is_counting = variables[0] in (0, 1) and (np.diff(variables) == 1).all()
    return bool(is_counting and set(values.tolist()) in ({1}, {-1}, {0, 1}, {-1, 1}))


def _repetitions(literals: Longs, rows: int) -> list[Longs]:
    """With no zeros, rows that go through the same variables again start another assignment."""
    variables = abs(literals)
    count = int(np.count_nonzero(variables == variables[:1]))
    if 1 < count < len(literals) and rows % count == len(literals) % count == 0:
        table = variables.reshape(count, -1)
        if (table == table[0]).all():
            return list(literals.reshape(count, -1))
    return [literals]


def _between_zeros(numbers: Longs) -> list[Longs]:
    """Unit clauses, and parts that share no variable, add up to one assignment."""
    literals = numbers[numbers != 0]
    variables = len(np.unique(abs(literals)))
    are_units = not np.logical_and(numbers[1:], numbers[:-1]).any()
    if variables == len(literals) or (are_units and variables > 1):
        return [literals]
    pieces = np.split(numbers, np.flatnonzero(numbers == 0))
    return [piece[piece != 0] for piece in pieces if piece.any()]
