"""Writing a formula as DIMACS CNF, as WCNF or as OPB."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from importlib import import_module
from typing import IO, Any, TypeVar

import numpy as np

from contsat.errors import ContsatError, InputError
from contsat.formats.dimacs import FormulaLike, WeightedLike, as_formula, as_weighted, is_weighted
from contsat.formats.sources import Source
from contsat.formulas.constraints import NOT_ALL_EQUAL, LinearBlock
from contsat.formulas.formula import Formula, blocks
from contsat.formulas.instance import Instance, Names
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.arrays import Ints
from contsat.runtime.files import as_path, replacing, require_writable

Write = Callable[[str], object]
Clausal = TypeVar("Clausal", Formula, WeightedFormula)
_RELATIONS = ">=", "<=", "=", "!=", "not all equal"


def write_dimacs(formula: FormulaLike, path: Source, comments: Iterable[str] = ()) -> None:
    """Write the comments, the header and one clause a line to a path, an open file or "-".

    A path is replaced only once it is complete. `.gz`, `.bz2`, `.xz` or `.lzma` compresses it.
    """
    if is_weighted(formula):
        raise InputError("DIMACS CNF has no place for weights; use write_wcnf")
    with writing_to(path) as write:
        formula = _of_clauses(as_formula(formula))
        _write_comments(comments, write)
        write(f"p cnf {formula.variables} {len(formula)}\n")
        for _, text in _texts(formula):
            write(text)


def write_wcnf(
    formula: WeightedLike, path: Source, comments: Iterable[str] = (), *, header: bool = False
) -> None:
    """Write a MaxSAT formula as WCNF, with the hard clauses first, as `write_dimacs` writes CNF.

    `header` gives the format from before 2022, in which a hard clause weighs TOP. Only that one
    records variables past the last in use.
    """
    with writing_to(path) as write:
        formula = _of_clauses(as_weighted(formula))
        _write_comments(comments, write)
        hard = str(formula.total_weight + 1) if header else "h"
        if header:
            write(f"p wcnf {formula.variables} {len(formula.hard) + len(formula.soft)} {hard}\n")
        for _, text in _texts(formula.hard):
            write(f"{hard} " + f"{hard} ".join(text.splitlines(keepends=True)))
        for first, text in _texts(formula.soft):
            lines = text.splitlines(keepends=True)
            weights = formula.weights[first : first + len(lines)].tolist()
            write("".join(map("{} {}".format, weights, lines)))


def write_opb(instance: Instance, path: Source, comments: Iterable[str] = ()) -> None:
    """As `write_dimacs`, for rows alone."""
    (block,) = instance.hard
    assert isinstance(block, LinearBlock)
    with writing_to(path) as write:
        write(f"* #variable= {instance.variables} #constraint= {len(block.formula)}\n")
        _write_comments(comments, write, "*")
        for index in range(len(block.formula)):
            write(f"{spelt_row(block, index, Names().of)} ;\n")


def spelt_row(
    block: LinearBlock, index: int, name: Callable[[int, str], str], most: int | None = None
) -> str:
    """As in OPB, with `most` terms and a count of the others."""
    (start, end), relation = block.formula.offsets[index : index + 2], block.relations[index]
    terms = [*zip(block.coefficients[start:end].tolist(), block.formula.clause(index), strict=True)]
    words = [f"{coefficient:+} {name(literal, '~')}" for coefficient, literal in terms[:most]]
    words += [f"and {len(terms) - len(words)} more"] * (len(words) < len(terms))
    bound = "" if relation == NOT_ALL_EQUAL else f" {block.bounds[index]}"
    return " ".join([*words, _RELATIONS[relation] + bound])


def _of_clauses(formula: Clausal | Instance) -> Clausal:
    if isinstance(formula, Instance):
        raise InputError("CNF and WCNF have no place for linear or XOR constraints")
    return formula


def _write_comments(comments: Iterable[str], write: Write, mark: str = "c") -> None:
    for comment in [comments] if isinstance(comments, str) else comments:
        for line in str(comment).splitlines() or [""]:
            write(f"{mark} {line}".rstrip() + "\n")


def _texts(formula: Formula) -> Iterator[tuple[int, str]]:
    """Blocks of clauses, a line each, with the index of their first."""
    for first, literals, offsets in blocks(formula):
        yield first, _spell(np.insert(literals, offsets[1:], 0))


def _spell(numbers: Ints) -> str:
    """Each number in decimal, followed by a line end if it is 0 and otherwise by a space."""
    rest = np.abs(numbers)
    digits = len(str(rest.max()))
    # A row a number: sign, digits, separator. Zero bytes are padding, dropped at the end.
    rows = np.empty((len(numbers), digits + 2), np.uint8)
    rows[:, 0] = (numbers < 0) * np.uint8(ord("-"))
    rows[:, -1] = np.where(numbers, np.uint8(ord(" ")), np.uint8(ord("\n")))
    for column in range(digits, 0, -1):
        higher = rest // 10
        rows[:, column] = (rest - 10 * higher + ord("0")) * ((rest > 0) | (column == digits))
        rest = higher
    return rows.tobytes().translate(None, b"\0").decode()


# With no name or time in gzip's header, one formula always gives the same bytes.
_COMPRESSORS: dict[str, tuple[str, Callable[[Any, IO[bytes]], Any]]] = {
    ".gz": ("gzip", lambda gzip, file: gzip.GzipFile("", "wb", 6, file, mtime=0)),
    ".bz2": ("bz2", lambda bz2, file: bz2.open(file, "wb")),
    ".xz": ("lzma", lambda lzma, file: lzma.open(file, "wb")),
    ".lzma": ("lzma", lambda lzma, file: lzma.open(file, "wb", format=lzma.FORMAT_ALONE)),
}


@contextmanager
def writing_to(path: Source) -> Iterator[Write]:
    """A path is replaced only if the block ends well."""
    destination: Any = sys.stdout if path == "-" else path
    if hasattr(destination, "write"):
        yield _writer(destination)
        return
    require_writable(name := as_path("path", destination))
    with replacing(name) as file, compressing(file, name) as stream:
        yield _writer(stream)


def compressing(file: IO[bytes], name: str) -> AbstractContextManager[IO[bytes]]:
    """A stream into `file` that compresses as the suffix of `name` asks."""
    suffix = os.path.splitext(name)[1].lower()
    if suffix not in _COMPRESSORS:
        return nullcontext(file)
    module, wrap = _COMPRESSORS[suffix]
    try:
        stream: IO[bytes] = wrap(import_module(module), file)
    except ImportError:
        raise ContsatError(f"{name}: this Python was built without {module}") from None
    return stream


def _writer(stream: IO[Any]) -> Write:
    try:
        stream.write("")
    except TypeError:
        return lambda text: stream.write(text.encode(errors="backslashreplace"))
    return stream.write
