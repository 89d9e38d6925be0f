"""The size of a formula that is yet to be built."""

from typing import NamedTuple

from contsat.errors import ContsatError
from contsat.formulas.limits import LIMITS, past_limit
from contsat.runtime.memory import require_memory


class Counts(NamedTuple):
    variables: int
    clauses: int
    literals: int

    def require_room(self, bytes_per_literal: int, other_bytes: int = 0) -> None:
        """Refuse a formula that could not be read back, or built in the memory at hand."""
        for things, count in self._asdict().items():
            if count > LIMITS[things]:
                raise ContsatError(f"a formula of {count:,} {things} is {past_limit(things)}")
        require_memory(bytes_per_literal * self.literals + other_bytes, "ask for a smaller formula")
