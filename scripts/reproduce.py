"""Rerun the papers' experiments, and print the published figures beside ours as Markdown.

Name some tables, or none for all. Measurements are kept in --out, so the same command resumes and a
larger scale builds on a smaller. CONTSAT_SATLIB names the folder of SATLIB's families.
"""

from pathlib import Path

import click
from reproduction import (
    atomic,
    gbmo_functions,
    gbmo_sat,
    gbmo_scaling,
    gbmo_structured,
    hgslf,
    kgmo,
    qgsa,
)
from reproduction.lab import Lab, Scale

PAPERS = (gbmo_sat, gbmo_structured, gbmo_scaling, gbmo_functions, kgmo, hgslf, qgsa, atomic)
TABLES = {name: table for paper in PAPERS for name, table in paper.TABLES.items()}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(TABLES)))
@click.option("--quick", "scale", flag_value="quick", help="Tiny budgets: only shows that it runs.")
@click.option(
    "--standard",
    "scale",
    flag_value="standard",
    default=True,
    help="Fewer runs on large formulas (default).",
)
@click.option("--full", "scale", flag_value="full", help="The papers' runs on every formula.")
@click.option("--out", type=Path, default="reproduction-results", show_default=True)
def main(names: list[str], scale: Scale, out: Path) -> None:
    for name in names or TABLES:
        print(TABLES[name](Lab(out / f"{name}.jsonl", scale)), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
