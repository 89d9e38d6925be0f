"""`contsat info`."""

import json

import click

from contsat.cli import interrupts
from contsat.cli.flags import json_option, relaxed_option
from contsat.cli.output import say
from contsat.cli.progress import announcing_compilation


@click.command()
@click.argument("file")
@relaxed_option
@json_option
def info(file: str, relaxed: bool, as_json: bool) -> None:
    """Describe a formula, in any format that solve or maxsat reads.

    FILE may be compressed, or - for standard input.
    """
    interrupts.allow(0)
    from contsat.formats.dimacs import read_formula
    from contsat.formulas.summary import facts_about

    with announcing_compilation():
        facts = facts_about(read_formula(file, relaxed, "either"))
    if as_json:
        say([json.dumps(facts)])
        return
    lengths = facts.pop("clause_lengths", {})
    rows = {name.replace("_", " "): value for name, value in facts.items() if value is not None}
    rows |= {f"clauses of length {length}": count for length, count in lengths.items()}
    width = max(map(len, rows))
    rows |= {name: round(value, 3) for name, value in rows.items() if isinstance(value, float)}
    say(f"{name:<{width}}  {value}" for name, value in rows.items())
