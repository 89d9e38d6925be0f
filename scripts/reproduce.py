"""Print the papers' published figures beside ours, as Markdown.

Name some tables, or none for all. A cell comes from the repository's measurements, unless it is
missing there or its algorithm has a new revision. It is then measured, and its runs are kept in
--out, so the same command resumes and a larger scale builds on a smaller. CONTSAT_SATLIB names the
folder of SATLIB's families, which only measuring needs.
"""

from pathlib import Path

import click
from reproduction import (
    atomic,
    gbmo_budget,
    gbmo_functions,
    gbmo_sat,
    gbmo_scaling,
    gbmo_structured,
    gbmo_times,
    hgslf,
    kgmo,
    pages,
    qgsa,
)
from reproduction.journal import Journal
from reproduction.lab import Lab, Scale
from reproduction.store import Store

from contsat.solving.algorithms import labels
from contsat.solving.methods import choose

GBMO = (gbmo_budget, gbmo_sat, gbmo_structured, gbmo_scaling, gbmo_functions, gbmo_times)
TABLES = {
    name: table
    for paper in (*GBMO, kgmo, hgslf, qgsa, atomic)
    for name, table in paper.TABLES.items()
}
LABELS = labels("sat")
PARTS = sorted({"constraints"}.union(*(choose("sat", label).parts for label in LABELS)))
MEASURED = Path(__file__).parent / "reproduction" / "measured"


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(TABLES)))
@click.option("--quick", "scale", flag_value="quick", help="Tiny budgets: only shows that it runs.")
@click.option(
    "--standard",
    "scale",
    flag_value="standard",
    default=True,
    help="The manual's runs, in places fewer than the papers' (default).",
)
@click.option("--full", "scale", flag_value="full", help="The papers' runs on every formula.")
@click.option("--out", type=Path, default="reproduction-results", show_default=True)
@click.option(
    "--force",
    multiple=True,
    type=click.Choice([*TABLES, "times", *PARTS]),
    metavar="NAME",
    help="Measure again every cell of a table, of the tables of `times`, or of an algorithm or"
    " another part in contsat/core/revisions.py, such as `weighted`. May be repeated.",
)
@click.option("--write", is_flag=True, help="Update the repository's measurements and the manual.")
@click.option("--check", is_flag=True, help="Measure nothing; fail if the manual is out of date.")
def main(
    names: list[str], scale: Scale, out: Path, force: list[str], write: bool, check: bool
) -> None:
    if (write or check) and scale != "standard":
        raise click.UsageError(f"the manual is made at the standard scale, not with --{scale}")
    if check and (write or force):
        raise click.UsageError("--check changes nothing, so it goes without --write and --force")
    for name in names or TABLES:
        store = Store(MEASURED / f"{name}.json")
        journal = None if check else Journal(out / f"{name}.jsonl")
        whole = name in force or ("times" in force and name in gbmo_times.TABLES)
        text = TABLES[name](Lab(scale, store, journal, forced=PARTS if whole else force))
        if check:
            pages.require(name, text)
        elif write:
            store.save()
            pages.write(name, text)
            click.echo(f"{name}: {store.renewed} cells measured")
        else:
            print(text, end="\n\n", flush=True)


if __name__ == "__main__":
    main()
