"""Many models as SAT-competition output or as one JSON object, printed as they come."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from contsat.cli.answer import EXIT_CODES, STATUS_WORDS, on_assumptions, value_lines
from contsat.cli.output import say
from contsat.errors import counted

if TYPE_CHECKING:
    from contsat.solving.models import Models

_ENDINGS = {
    "complete": "it is proved that there are no more",
    "limit": "the limit is reached, and there may be more",
    "timeout": "time ran out, and there may be more",
    "stopped": "interrupted, and there may be more",
}


class Printer:
    def __init__(self, as_json: bool, assumptions: list[int], is_projected: bool) -> None:
        self._as_json, self._assumptions, self._is_projected = as_json, assumptions, is_projected
        self.search: Models | None = None
        self.count = 0

    def add(self, model: list[int]) -> bool:
        """False if the reader has left."""
        if self._as_json:
            lines = [("," if self.count else '{"models": [') + json.dumps(model)]
        else:
            opening = [] if self.count else [f"s {STATUS_WORDS['SAT']}"]
            lines = [*opening, f"c model {self.count + 1}", *value_lines(model)]
        self.count += 1
        return say(lines)

    def finish(self) -> int:
        """Say how the search ended. Returns the exit code."""
        search = self.search
        end = (search and search.end) or "stopped"
        status = "SAT" if self.count else "UNSAT" if end == "complete" else "UNKNOWN"
        facts: dict[str, Any] = {
            name: getattr(search, name, None) for name in ("algorithm", "seed", "seconds")
        }
        if self._as_json:
            facts |= {"assumptions": self._assumptions}
            rest = json.dumps({"status": status, "count": self.count, "end": end, **facts})
            say([("], " if self.count else '{"models": [], ') + rest.removeprefix("{")])
            return EXIT_CODES[status]
        facts["seconds"] = search and f"{search.seconds:.3f}"
        comments = [f"{name} {value}" for name, value in facts.items() if search]
        comments += on_assumptions(self._assumptions, status)
        distinct = ", distinct on the chosen variables" if self._is_projected else ""
        comments.append(f"{counted(self.count, 'model')}{distinct}: {_ENDINGS[end]}")
        verdict = [] if self.count else [f"s {STATUS_WORDS[status]}"]
        say([*(f"c {comment}" for comment in comments), *verdict])
        return EXIT_CODES[status]
