"""An instance in the input format of NuPBO, and a peer's run on a file."""

import os
import shlex
import signal
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from contsat.formulas.instance import Instance
from contsat.formulas.native import listed_rows
from contsat.formulas.normal_form import normal_form


def write_wecnf(instance: Instance, file: Path) -> None:
    """Normalised, which spares the peer that work. Its costs count from the objective's least."""
    hard, soft, weights, native = normal_form(instance)
    assert not (native and native.xors.size), "the format has no XORs"
    top = int(weights.sum()) + 1
    rows = [(top, clause, [1] * len(clause), 1) for clause in hard]
    rows += [(top, *row) for row in (listed_rows(native.rows) if native else ())]
    rows += [(w, unit, [1], 1) for unit, w in zip(soft, weights.tolist(), strict=True) if w]
    lines = [
        f"{weight} {degree} {' '.join(map('{} {}'.format, coefficients, literals))} 0\n"
        for weight, literals, coefficients, degree in rows
    ]
    file.write_text("".join([f"p wcnf {hard.variables} {len(lines)} {top}\n", *lines]))


def output_of(command: str, limit: float, **places: object) -> Iterator[tuple[float, str]]:
    """Each line with the seconds at which it came. The peer is told to stop at the limit."""
    argv, start = shlex.split(command.format(**places)), time.perf_counter()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(argv, **pipes, text=True, start_new_session=True) as peer:

        def stop() -> None:
            with suppress(ProcessLookupError):
                os.killpg(peer.pid, signal.SIGTERM)  # With any workers that it has.

        (timer := threading.Timer(limit, stop)).start()
        try:
            for line in peer.stdout:
                yield time.perf_counter() - start, line
        finally:
            timer.cancel()
            stop()
