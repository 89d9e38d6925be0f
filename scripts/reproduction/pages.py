"""Where the tables stand in the manual: each between two comments that name it."""

import re
from pathlib import Path

import click

DOCS = Path(__file__).parents[2] / "docs" / "results"


def write(name: str, table: str) -> None:
    page, text = _with_table(name, table)
    page.write_text(text, "utf-8", newline="\n")


def require(name: str, table: str) -> None:
    page, text = _with_table(name, table)
    if page.read_text("utf-8") != text:
        raise click.ClickException(f"{name} in {page} is not as measured; --write rebuilds it")


def _with_table(name: str, table: str) -> tuple[Path, str]:
    start, end = f"<!-- scripts/reproduce.py {name} -->", f"<!-- end of {name} -->"
    place = re.compile(f"{re.escape(start)}.*?{re.escape(end)}", re.DOTALL)
    for page in (DOCS / "reproduction.md", *DOCS.glob("reproduction/*.md")):
        text, found = place.subn(lambda _: f"{start}\n\n{table}\n\n{end}", page.read_text("utf-8"))
        if found:
            return page, text
    raise click.ClickException(f"no page in {DOCS} has the lines {start} and {end}")
