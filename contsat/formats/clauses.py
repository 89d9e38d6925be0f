"""Deciding where clauses end. The header's count is the evidence for any irregular reading."""

import numpy as np

from contsat.errors import InputError, counted
from contsat.formats.extensions import as_blocks, without_marks
from contsat.formats.messages import NO_ZERO, RELAXED, Fault
from contsat.formats.parsing import Transcript, Weighing
from contsat.formats.scanner import HARD
from contsat.formulas.constraints import ClauseBlock
from contsat.formulas.formula import Formula, chosen_clauses
from contsat.formulas.instance import AnyFormula, Instance
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.arrays import Ints, Longs

_LAST_OPEN = "the last clause has no closing 0"
_BY_LINES = "closing zeros are missing: read one clause a line"


def reconcile(file: Transcript, relaxed: bool) -> tuple[AnyFormula, list[str]]:
    """The formula that the file means, and a note on each irregularity."""
    if not file.header and not len(file.literals):
        if file.weighing:
            return WeightedFormula.from_clauses(), ["the file has no clauses"]
        raise Fault("the file has neither a 'p cnf' header nor a clause")
    file = _recounted(file)
    confirmed = _confirmed_reading(file)
    doubts = _doubt_zeros(file, is_confirmed=confirmed is not None)
    offsets, notes = confirmed or _unconfirmed_reading(file, relaxed)
    literals = file.literals[: offsets[-1]]
    if file.weighing:
        literals, offsets, weights = _take_weights(file, file.weighing, offsets)
    if file.marks:
        literals, offsets, numbers = without_marks(literals, offsets, file.marks)
    largest = int(max(literals.max(initial=0), -literals.min(initial=0)))
    declared = file.header.variables if file.header else largest
    if largest > declared:
        notes.append(f"the header declares {counted(declared, 'variable')} but {largest} is used")
    if file.log_line:
        if not relaxed and (not confirmed or largest > declared):
            misfit = notes[-1] if confirmed else notes[0]
            cause = f"cannot tell whether the text before the header is a log, as {misfit}"
            raise Fault(cause + RELAXED, file.log_line)
        notes.append(f"skipped the text before the header as a log, from line {file.log_line}")
    formula = Formula(max(declared, largest), literals, offsets)
    if file.weighing and (strays := file.weighing.stray_zeros):
        notes.append(_ignored(file, strays))
    notes = file.notes + notes + doubts
    if file.marks:
        return _with_constraints(formula, numbers, file, weights if file.weighing else None), notes
    return _split_by_weight(formula, weights) if file.weighing else formula, notes


def _recounted(file: Transcript) -> Transcript:
    """Writers of XORs may count only the clauses, and FourierSAT's counts are often off by one."""
    letters = {mark.letter for mark in file.marks} - {"", "k"}
    if not (file.header and letters) or file.empty_clause_line:
        return file
    found = len(_by_zeros(file)[0]) - 1
    counts = found - len(file.marks), found - 1, found + (letters != {"x"})
    if file.header.clauses not in counts:
        return file
    return file._replace(header=file.header._replace(clauses=found))


def _with_constraints(
    lists: Formula, numbers: Longs, file: Transcript, weights: Longs | None
) -> Instance:
    is_hard = np.ones(len(lists), np.bool_) if weights is None else weights == HARD
    hard, _ = as_blocks(lists, numbers, file.marks, is_hard)
    if weights is None:
        return Instance(lists.variables, hard)
    soft, order = as_blocks(lists, numbers, file.marks, ~is_hard)
    checked = _split_by_weight(lists, weights)
    soft = soft or (ClauseBlock(checked.soft),)
    return Instance(lists.variables, hard, soft, weights[order].view(np.uint64))


def _doubt_zeros(file: Transcript, is_confirmed: bool) -> list[str]:
    """Refuse a file that seems to count its variables from 0, and note one that may."""
    zeros, closed = file.inner_zeros, len(file.offsets) - 1
    if not zeros.line:
        return []
    declared = file.header.clauses if file.header else None
    is_closed = file.offsets[-1] == len(file.literals)
    # A weighted file's surplus zeros close no clause.
    surplus = zeros.doubled if file.weighing else 0
    if closed == declared and is_closed and not surplus:
        return []
    filled = np.count_nonzero(np.diff(file.offsets) > bool(file.weighing))
    if is_confirmed and zeros.total == zeros.doubled == filled == declared != 1:
        return []  # The writer closes every clause twice.
    if zeros.suspect_line or closed + surplus - zeros.total == declared:
        raise Fault(NO_ZERO, zeros.suspect_line or zeros.line)
    return [] if is_confirmed else [f"read line {zeros.line} as several clauses: {NO_ZERO}"]


def _take_weights(file: Transcript, weighing: Weighing, offsets: Ints) -> tuple[Ints, Ints, Longs]:
    """Literals and offsets without the first word of each clause, and those words as weights."""
    starts = offsets[:-1]
    if offsets[-1] > file.offsets[-1] and offsets[-1] - starts[-1] == 1:
        raise Fault("the file ends after a weight: it may be cut short")
    literals = np.delete(file.literals[: offsets[-1]], starts)
    if not literals.all():
        cause = "expected a literal, or the 0 that closes the clause before"
        raise Fault(cause, weighing.unclosed_line)
    weights = _weights_at(starts, weighing.places, weighing.weights)
    return literals, np.subtract(offsets, np.arange(len(offsets)), dtype=np.int32), weights


def _confirmed_reading(file: Transcript) -> tuple[Ints, list[str]] | None:
    """Offsets that give just as many clauses as the header declares."""
    if not file.header:
        return None
    declared = file.header.clauses
    offsets, notes = _by_zeros(file)
    if len(offsets) - 1 < declared and not file.shares_lines:
        offsets, notes = _by_lines(file, offsets), [_BY_LINES + ", as the header's count confirms"]
    surplus = len(offsets) - 1 - declared
    if surplus <= 0:
        return (offsets, notes) if surplus == 0 else None
    notes.append(_ignored(file, surplus, " that the header does not count"))
    if offsets[declared] == offsets[-1]:
        return offsets[: declared + 1], notes
    offsets = offsets[np.diff(offsets, prepend=-1) > 0]
    return (offsets, notes) if len(offsets) - 1 == declared else None


def _unconfirmed_reading(file: Transcript, relaxed: bool) -> tuple[Ints, list[str]]:
    """Offsets for a file whose header is missing or wrong, if they can be told without it."""
    offsets, notes = _by_zeros(file)
    lines = _by_lines(file, offsets)
    if len(lines) > len(offsets) and not file.shares_lines:
        if len(file.offsets) > 1:
            cause = "cannot tell whether lines with no 0 are whole clauses or run on"
            cause += f": {_counts(file, offsets)}, or {len(lines) - 1} at one a line"
            raise Fault(cause, file.weighing.unclosed_line if file.weighing else None)
        if not relaxed:
            raise Fault(f"{_counts(file, lines)} at one a line, none closed by 0{RELAXED}")
        offsets, notes = lines, [_BY_LINES]

    counts = _counts(file, offsets)
    is_short = file.header is not None and len(offsets) - 1 < file.header.clauses
    if is_short and not relaxed:
        raise Fault(f"{counts}: it may be cut short{RELAXED}")
    if file.empty_clause_line:
        cause = f"cannot tell whether this 0 is an empty clause or a stray: {counts}"
        raise Fault(cause, file.empty_clause_line)
    if is_short and file.ends_mid_clause:
        # Part of a clause forbids more than the whole, and could make the formula unsatisfiable.
        return offsets[:-1], [counts, "left out the last clause, which may be cut off"]
    # The newer WCNF has no header.
    return offsets, notes if file.weighing and not file.header else [counts, *notes]


def _ignored(file: Transcript, zeros: int, reason: str = "") -> str:
    hint = f": {NO_ZERO}" if file.inner_zeros.doubled else ""
    return f"ignored {counted(zeros, 'surplus 0')}{reason}{hint}"


def _by_zeros(file: Transcript) -> tuple[Ints, list[str]]:
    offsets = file.offsets
    if offsets[-1] == len(file.literals):
        return offsets, []
    return np.append(offsets, np.int32(len(file.literals))), [_LAST_OPEN]


def _by_lines(file: Transcript, offsets: Ints) -> Ints:
    """`offsets`, with every line end inside a clause ending it as well."""
    places = offsets.searchsorted(file.breaks)
    is_inside = offsets[places] != file.breaks
    return np.insert(offsets, places[is_inside], file.breaks[is_inside])


def _counts(file: Transcript, offsets: Ints) -> str:
    found = len(offsets) - 1
    if file.header:
        declared = counted(file.header.clauses, "clause")
        return f"the header declares {declared} but the file has {found}"
    header = "header" if file.weighing else "'p cnf' header"
    return f"there is no {header} to confirm the {counted(found, 'clause')} found"


def _weights_at(starts: Ints, places: Ints, weights: Longs) -> Longs:
    """Of the words at `places`, which were scanned as `weights`, those that start a clause."""
    if np.array_equal(starts, places):
        return weights
    found = places.searchsorted(starts).clip(max=len(places) - 1)
    if (places[found] != starts).any():
        raise Fault("closing zeros are missing, and a line does not start with a weight")
    return weights.take(found)


def _split_by_weight(clauses: Formula, weights: Longs) -> WeightedFormula:
    is_hard = weights == HARD
    try:
        hard, soft = chosen_clauses(clauses, is_hard), chosen_clauses(clauses, ~is_hard)
        return WeightedFormula(hard, soft, weights[~is_hard].view(np.uint64))
    except InputError as error:
        raise Fault(str(error)) from None
