"""The hard constraints as a child process receives them. It needs neither NumPy nor numba."""

from collections.abc import Callable, Iterator
from itertools import chain, pairwise
from typing import Any

from contsat.formulas.encoding import Clause, Encoder, Row

Receive = Callable[[str], Any]


class ClauseLists:
    """Lists of literals that are made as they are needed, which saves most of the memory."""

    def __init__(self, receive: Receive) -> None:
        self.offsets, self.literals = receive("i"), receive("i")

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Clause]:
        return (self.literals[start:end].tolist() for start, end in pairwise(self.offsets))


class HardConstraints:
    """Encoding may take long, so it is done here, where a time limit can end it."""

    def __init__(self, receive: Receive, variables: int) -> None:
        self.clauses, self._terms, self.xors = (ClauseLists(receive) for _ in range(3))
        self._coefficients, self._degrees = receive("q"), receive("q")
        self.encoder = Encoder(variables)

    def encoded(self, with_xors: bool = True) -> Iterator[Clause]:
        """The clauses of the rows, and of the XORs."""
        parts = (self._coefficients[start:end] for start, end in pairwise(self._terms.offsets))
        rows = map(Row, self._terms, parts, self._degrees)
        return chain.from_iterable(self.encoder.clauses(rows, self.xors if with_xors else ()))
