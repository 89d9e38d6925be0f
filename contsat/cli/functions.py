"""`contsat functions`."""

import click

from contsat.cli import interrupts
from contsat.cli.output import say


@click.command()
def functions() -> None:
    """List the test problems that minimize takes."""
    interrupts.allow(0)
    from contsat.functions.catalogue import listing

    for each in listing():
        sizes = f" ({each.allowed})" if each.sizes else ""
        say([f"{each.name}: {each.summary}", f"  dimensions: {each.dimensions}{sizes}"])
        if each.aliases:
            say([f"  also {', '.join(each.aliases)}"])
