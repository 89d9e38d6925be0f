"""What every table is made with: a scale, and measurements that are kept once made."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, TypeVar

import contsat

Scale = Literal["quick", "standard", "full"]
Value = TypeVar("Value")


class Lab:
    """Appends each measurement to a file, so that an interrupted table goes on where it stopped."""

    def __init__(self, file: Path, scale: Scale) -> None:
        self.scale, self._file = scale, file
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
        text = file.read_bytes()
        whole = text[: text.rfind(b"\n") + 1]
        if whole != text:
            with file.open("r+b") as stream:
                stream.truncate(len(whole))
        self._known = dict(map(json.loads, whole.splitlines()))

    def by_scale(self, *, quick: Value, standard: Value, full: Value | None = None) -> Value:
        """`full` is needed only where the standard scale falls short of the paper."""
        if self.scale == "quick":
            return quick
        return full if self.scale == "full" and full is not None else standard

    def remember(self, key: Sequence[object], measure: Callable[[], Any]) -> Any:
        """The result of `measure`, which `key` must describe in full. Both must suit JSON."""
        name = json.dumps(key, sort_keys=True)
        if name not in self._known:
            line = json.dumps([name, measure()])
            with self._file.open("a") as stream:
                stream.write(line + "\n")
            self._known[name] = json.loads(line)[1]
        return self._known[name]

    def minimize(
        self,
        function: str,
        algo: str,
        runs: int,
        dim: int | None = None,
        shift: bool = False,
        **options: Any,
    ) -> list[dict[str, Any]]:
        """`fun`, `feasible`, `nfev` and `seconds` of runs whose seeds count from 0."""

        def measure(seed: int) -> dict[str, Any]:
            problem = contsat.problem(function, dim, shift=shift, seed=seed)
            best = contsat.minimize(problem, algo=algo, seed=seed, **options)
            return {name: best[name] for name in ("fun", "feasible", "nfev", "seconds")}

        key = [function, algo, dim, shift, options]
        return [
            self.remember([*key, seed], lambda seed=seed: measure(seed)) for seed in range(runs)
        ]


def box_width(function: str) -> float:
    """The longest side of the box. Papers give lengths in the problem's units, contsat in this."""
    return max(float(high - low) for low, high in contsat.problem(function).bounds)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table whose floats have three digits."""
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    cells = [[f"{c:.3g}" if isinstance(c, float) else str(c) for c in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
