"""`contsat fetch`."""

from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path

import click

from contsat.cli import interrupts
from contsat.cli.output import printable, remark, say
from contsat.cli.progress import ProgressLine
from contsat.errors import ContsatError, InputError

_LIST_ADVICE = "'contsat fetch --list' shows them"
_MOST_SUGGESTED = 5


@click.command()
@click.argument("suites", nargs=-1, metavar="SUITE...")
@click.option("--list", "listing", is_flag=True, help="List the suites and download nothing.")
@click.option("--mirror", metavar="URL", help="Download from here instead of SATLIB's site.")
@click.option(
    "--timeout",
    default=600.0,
    metavar="S",
    help="Seconds that one download may take, or inf.  [default: 600]",
)
def fetch(suites: tuple[str, ...], listing: bool, mirror: str | None, timeout: float) -> None:
    """Download SATLIB suites into the user's cache."""
    interrupts.allow(0)
    from contsat.experiments import satlib

    for suite in suites:
        if suite.lower() not in satlib.PATHS:
            raise _unknown(suite, satlib.PATHS)
    names = list(dict.fromkeys(suite.lower() for suite in suites))
    if not timeout > 0:
        raise ContsatError(f"timeout must be more than 0, not {timeout}")
    if listing:
        say(map(satlib.listed, names or satlib.PATHS))
        return
    if not names:
        raise ContsatError(f"name a suite to fetch; {_LIST_ADVICE}")
    for name in names:
        if not _is_whole(satlib.cached(name)):
            _download(name, mirror, timeout)
        say([printable(str(satlib.cached(name)))])


def _unknown(suite: str, known: Collection[str]) -> ContsatError:
    given = suite.lower()
    near = [name for name in known if name.startswith(given)][:_MOST_SUGGESTED]
    near = near or get_close_matches(given, known, _MOST_SUGGESTED)
    hint = f" (nearest: {', '.join(near)})" if near else ""
    return ContsatError(f"unknown suite {suite!r}{hint}; {_LIST_ADVICE} all")


def _is_whole(archive: Path) -> bool:
    from contsat.experiments.archives import members

    try:
        return archive.is_file() and bool(members(archive))
    except InputError as error:
        remark(f"warning: {error}; fetching it again")
        return False


def _download(name: str, mirror: str | None, timeout: float) -> None:
    from contsat.cli.files import replacing
    from contsat.experiments.archives import members
    from contsat.experiments.failures import advising_if_full
    from contsat.experiments.satlib import addresses, cached, download

    urls, target = addresses(name, mirror), cached(name)
    with advising_if_full(target, "make room or set CONTSAT_CACHE, and fetch it again"):
        target.parent.mkdir(parents=True, exist_ok=True)
        with _DownloadLine(name) as line, replacing(str(target)) as draft:
            url = download(urls, draft, timeout, line.update)
            draft.flush()
            members(Path(draft.name), label=url)


class _DownloadLine(ProgressLine):
    _amount = "waiting"

    def update(self, done: int, due: int | None) -> None:
        self._amount = f"{done / 1e6:.2f}{f' of {due / 1e6:.2f}' if due else ''} MB"

    def _describe(self, seconds_waited: float) -> str:
        return f"{super()._describe(seconds_waited)}, {self._amount}"
