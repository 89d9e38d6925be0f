"""`contsat algorithms`."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from contsat.cli import interrupts
from contsat.cli.output import printable, say
from contsat.core.labels import EXTERNAL, MODES, PURE, split_mode
from contsat.errors import ContsatError

if TYPE_CHECKING:
    from contsat.core.parameters import Parameter
    from contsat.core.run import Task

_WIDTH = 80
_COMMANDS: dict[Task, str] = {"sat": "solve", "maxsat": "maxsat"}


@click.command()
@click.argument("name", required=False)
@click.option("--maxsat", "for_maxsat", is_flag=True, help="List those of 'contsat maxsat'.")
def algorithms(name: str | None, for_maxsat: bool) -> None:
    """List the algorithms and their parameters, or only NAME's."""
    interrupts.allow(0)
    from contsat.optimizers.registry import OPTIMIZERS
    from contsat.solving.algorithms import ANY_COMMAND, names

    listed: dict[Task, list[str]]
    if name is None:
        # Programs read the plain list, and give every name and label in it to `solve`.
        task: Task = "maxsat" if for_maxsat else "sat"
        listed = {task: [*names(task), *OPTIMIZERS, ANY_COMMAND]}
    else:
        listed = _named(name)
        if for_maxsat and "maxsat" not in listed:
            advice = "'contsat algorithms --maxsat' lists those"
            raise ContsatError(f"{name} is not for MaxSAT; {advice}")
        listed = {"maxsat": listed["maxsat"]} if for_maxsat else listed
    for task, entries in listed.items():
        say(["For MaxSAT", "==========", ""] * (task == "maxsat"))
        say(line for entry in entries for line in _describe(task, entry))
    for task in listed:
        say([f"Choose with 'contsat {_COMMANDS[task]} FILE --algo NAME --set PARAMETER=VALUE'."])
    if name is None and not for_maxsat:
        say(["'contsat algorithms NAME' shows one alone, and --maxsat those for MaxSAT."])


def _named(given: str) -> dict[Task, list[str]]:
    """The bare name of anything that `--algo` takes, for each task that it does."""
    from contsat.solving.algorithms import ALGORITHMS, ANY_COMMAND, entry_for
    from contsat.solving.methods import choose

    if f"{given.lower()}:".startswith(EXTERNAL):
        return {task: [ANY_COMMAND] for task in _COMMANDS}
    known = entry_for(given)
    method = choose("maxsat" if known and not known.sat else "sat", given)
    algorithm = method.algorithm
    name = next((n for n in ALGORITHMS if ALGORITHMS[n] is algorithm), split_mode(method.label)[0])
    return {task: [name] for task in _COMMANDS if algorithm.search_for(task)}


def _describe(task: Task, name: str) -> Iterator[str]:
    from contsat.solving.algorithms import ANY_COMMAND, entry_for
    from contsat.solving.methods import choose

    if name == ANY_COMMAND:
        search = (external := entry_for(name)) and external.search_for(task)
        yield from [*_wrapped(f"{name}: {search and search.summary}", "", "    "), ""]
        return
    method = choose(task, name)
    modes = [choose(task, name + mode) for mode in MODES] if method.algorithm.optimizer else []
    yield from _wrapped(f"{name}: {method.summary}", "", "    ")
    if (labels := [each.label for each in modes or [method]]) != [name]:
        yield from _wrapped(f"labels: {', '.join(labels)}", "  ", "    ")
    own = choose(task, name + PURE).parameters if modes else method.parameters
    yield from _parameters(list(own.values()))
    for each in modes:
        if added := [p for p in each.parameters.values() if p != own.get(p.name)]:
            yield f"  with {split_mode(each.label)[1]}, these are added or have other defaults:"
            yield from _parameters(added)
    yield ""


def _parameters(parameters: list[Parameter]) -> Iterator[str]:
    defaults = [f"{p.name} = {'automatic' if p.default is None else p.default}" for p in parameters]
    width = min(max(map(len, defaults), default=0), _WIDTH // 3)
    for default, parameter in zip(defaults, parameters, strict=True):
        line = f"{default:<{width}}  {parameter.about} ({parameter.allowed})"
        yield from _wrapped(line, "  ", " " * (width + 4))


def _wrapped(text: str, first: str, later: str) -> list[str]:
    return textwrap.wrap(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
    )
