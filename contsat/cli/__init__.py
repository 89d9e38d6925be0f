"""The command line. A command imports what it needs when it runs, so that `--help` is quick."""

import gc
import sys

from contsat.cli import interrupts


def main() -> None:
    interrupts.watch()
    # Importing numba makes some 100,000 lasting objects, which the collector need not go through.
    gc.set_threshold(500_000)
    sys.set_int_max_str_digits(0)  # The readers have a limit of their own.
    from contsat.cli.group import contsat

    try:
        contsat(prog_name="contsat")
    finally:
        gc.freeze()
