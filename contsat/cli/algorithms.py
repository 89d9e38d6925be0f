"""`contsat algorithms`."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from contsat.cli import interrupts
from contsat.cli.output import printable, say
from contsat.core.labels import EXTERNAL, MODES, WEIGHTED, split_mode
from contsat.errors import ContsatError

if TYPE_CHECKING:
    from contsat.solving.modes import Entry

_WIDTH = 80


@click.command()
@click.argument("name", required=False)
@click.option("--maxsat", "for_maxsat", is_flag=True, help="List those of 'contsat maxsat'.")
def algorithms(name: str | None, for_maxsat: bool) -> None:
    """List the algorithms and their parameters, or only NAME's."""
    interrupts.allow(0)
    from contsat.solving import algorithms as sat
    from contsat.solving import maxsat_algorithms as maxsat

    of_sat, of_maxsat = sat.catalogue(), maxsat.catalogue()
    if name is not None:
        of_sat, of_maxsat = _named(name, of_sat, of_maxsat)
    if for_maxsat:
        if name is not None and not of_maxsat:
            raise ContsatError(
                f"{name} is not for MaxSAT; 'contsat algorithms --maxsat' lists those"
            )
        of_sat = []
    elif name is None:
        # Programs read the plain list, and give every name and label in it to `solve`.
        of_maxsat = []
    say(line for entry in of_sat for line in _describe(entry))
    if of_maxsat:
        say(["For MaxSAT", "==========", ""])
        say(line for entry in _with_optimizers_as_one(of_maxsat) for line in _describe(entry))
    for command, entries in (("solve", of_sat), ("maxsat", of_maxsat)):
        if entries:
            say([f"Choose with 'contsat {command} FILE --algo NAME --set PARAMETER=VALUE'."])
    say(
        ["'contsat algorithms NAME' shows one alone, and --maxsat those for MaxSAT."]
        * (name is None and not for_maxsat)
    )


def _named(name: str, *catalogues: list[Entry]) -> list[list[Entry]]:
    """The entries, for SAT and for MaxSAT, of anything that `--algo` takes."""
    from contsat.solving.algorithms import choose
    from contsat.solving.modes import Entry

    of_sat, of_maxsat = catalogues
    if f"{name.lower()}:".startswith(EXTERNAL):
        return [[e for e in entries if e.name.startswith(EXTERNAL)] for entries in catalogues]
    if found := _labelled(name.lower(), of_maxsat):
        return [_labelled(name.lower(), of_sat), found]
    method = choose(name, True, {})
    if found := _labelled(method.label, of_sat):
        return [found, _labelled(method.label, of_maxsat)]
    own = split_mode(method.label)[0]
    summary = (method.optimizer.__doc__ or "").strip().partition("\n")[0]
    entry = Entry(own, summary, dict(method.parameters), tuple(own + mode for mode in MODES))
    # What the modes add is the same for every optimizer.
    return [[entry], _labelled(f"random{WEIGHTED}", of_maxsat)]


def _labelled(label: str, entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if label in entry.labels]


def _with_optimizers_as_one(entries: list[Entry]) -> list[Entry]:
    """Their own parameters are those for SAT, and what the modes add is the same for all."""
    from contsat.core.parameters import declared
    from contsat.optimizers.registry import OPTIMIZERS
    from contsat.solving.modes import Entry

    merged = {}
    for entry in entries:
        if entry.name in OPTIMIZERS:
            own = declared(OPTIMIZERS[entry.name].Parameters)
            added = {name: each for name, each in entry.parameters.items() if name not in own}
            summary = "Any optimizer, with its own parameters as for SAT, and these for its modes."
            entry = Entry("NAME", summary, added, tuple(f"NAME{mode}" for mode in MODES))
        merged[entry.name] = entry
    return list(merged.values())


def _describe(entry: Entry) -> Iterator[str]:
    from contsat.relaxation.weighted_constants import TUNED

    yield from _wrapped(f"{entry.name}: {entry.summary}", "", "    ")
    if set(entry.labels) - {entry.name}:
        yield from _wrapped(f"labels: {', '.join(entry.labels)}", "  ", "    ")
    defaults = [
        f"{name} = {'automatic' if parameter.default is None else parameter.default}"
        for name, parameter in entry.parameters.items()
    ]
    width = min(max(map(len, defaults), default=0), _WIDTH // 3)
    for default, parameter in zip(defaults, entry.parameters.values(), strict=True):
        line = f"{default:<{width}}  {parameter.about} ({parameter.allowed})"
        yield from _wrapped(line, "  ", " " * (width + 4))
    if tuned := TUNED.get(entry.name):
        settings = ", ".join(f"{name}={value}" for name, value in tuned.items())
        yield from _wrapped(f"defaults under {WEIGHTED}: {settings}", "  ", "    ")
    yield ""


def _wrapped(text: str, first: str, later: str) -> list[str]:
    return textwrap.wrap(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
    )
