"""SATLIB's suites: where the site keeps them, where this user does, and their download."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, IncompleteRead
from pathlib import Path
from typing import BinaryIO
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from contsat import __version__
from contsat.errors import ContsatError

SITE = "https://www.cs.ubc.ca/~hoos/SATLIB/Benchmarks/SAT"

_UNIFORM = "50-218 75-325 100-430 125-538 150-645 175-753 200-860 225-960 250-1065"
_FLAT = "30-60 50-115 75-180 100-239 125-301 150-360 175-417 200-479"
_BACKBONES = [
    f"CBS_k3_n100_m{clauses}_b{backbone}"
    for clauses in (403, 411, 418, 423, 429, 435, 441, 449)
    for backbone in (10, 30, 50, 70, 90)
]
_MORPHED = [f"sw100-8-{ratio}-c5" for ratio in [*(f"lp{power}" for power in range(9)), "p0"]]

# Names are in lower case, and are looked up so.
PATHS = {
    **{f"uf{size}": f"RND3SAT/uf{size}.tar.gz" for size in ["20-91", *_UNIFORM.split()]},
    **{f"uuf{size}": f"RND3SAT/uuf{size}.tar.gz" for size in _UNIFORM.split()},
    **{f"flat{size}": f"GCP/flat{size}.tar.gz" for size in _FLAT.split()},
    **{name: f"SW-GCP/{name}.tar.gz" for name in _MORPHED},
    **{name.lower(): f"BMS/{name}.tar.gz" for name in ["RTI_k3_n100_m429", "BMS_k3_n100_m429"]},
    **{name.lower(): f"CBS/{name}.tar.gz" for name in _BACKBONES},
    "blocksworld": "PLANNING/BlocksWorld/blocksworld.tar.gz",
    "logistics": "PLANNING/Logistics/logistics.tar.gz",
    "ais": "AIS/ais.tar.gz",
    "bmc": "BMC/bmc.tar.gz",
    "qg": "QG/QG.tar.gz",
    "beijing": "Bejing/Bejing.tar.gz",  # The site's spelling.
    "aim": "DIMACS/AIM/aim.tar.gz",
    "bf": "DIMACS/BF/bf.tar.gz",
    "dubois": "DIMACS/DUBOIS/dubois.tar.gz",
    "gcp": "DIMACS/GCP/gcp-large.tar.gz",
    "hanoi": "DIMACS/HANOI/hanoi.tar.gz",
    "ii": "DIMACS/II/inductive-inference.tar.gz",
    "jnh": "DIMACS/JNH/jnh.tar.gz",
    "lran": "DIMACS/LRAN/f.tar.gz",
    "parity": "DIMACS/PARITY/parity.tar.gz",
    "phole": "DIMACS/PHOLE/pigeon-hole.tar.gz",
    "pret": "DIMACS/PRET/pret.tar.gz",
    "ssa": "DIMACS/SSA/ssa.tar.gz",
}


def cached(name: str) -> Path:
    """Where the archive of a suite is once it has been fetched."""
    return _cache() / "satlib" / f"{name}.tar.gz"


def listed(name: str) -> str:
    """A row of `contsat fetch --list`."""
    state = "fetched" if cached(name).is_file() else "-"
    width = max(map(len, PATHS)) + 2
    return f"{name:<{width}}{state:<9}{PATHS[name]}"


def _cache() -> Path:
    if chosen := os.environ.get("CONTSAT_CACHE"):
        return Path(os.path.expanduser(chosen)).absolute()
    variable, usual = {
        "win32": ("LOCALAPPDATA", "~/AppData/Local"),
        "darwin": ("XDG_CACHE_HOME", "~/Library/Caches"),
    }.get(sys.platform, ("XDG_CACHE_HOME", "~/.cache"))
    base = os.environ.get(variable, "")
    return Path(base if os.path.isabs(base) else os.path.expanduser(usual), "contsat")


MOST_BYTES = 500_000_000
_LONGEST_SILENCE = 30.0
_CHUNK_BYTES = 1 << 16


def addresses(name: str, mirror: str | None) -> list[str]:
    """Where to look for a suite, in order."""
    path = PATHS[name]
    if mirror is None:
        return [f"{SITE}/{path}"]
    with _diagnosing(mirror):
        parts = urlsplit(mirror)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ContsatError(f"a mirror is an address that starts with http(s)://, not {mirror!r}")
    endings = dict.fromkeys([path, path.rpartition("/")[2], cached(name).name])
    return [f"{mirror.rstrip('/')}/{ending}" for ending in endings]


def download(
    urls: list[str], target: BinaryIO, timeout: float, report: Callable[[int, int | None], None]
) -> str:
    """Copy the first of `urls` that exists, and return it. `report` gets bytes done and due."""
    deadline = time.monotonic() + timeout
    url, response = _first_found(urls, min(timeout, _LONGEST_SILENCE))
    with response:
        done, due = 0, response.length
        while max(done, due or 0) <= MOST_BYTES:
            with _diagnosing(url):
                chunk = response.read1(_CHUNK_BYTES)
                if not chunk and done < (due or 0):
                    raise IncompleteRead(b"")
                if not chunk:
                    return url
                if time.monotonic() > deadline:
                    raise ContsatError(f"{url}: timed out after {timeout:g} s; raise --timeout")
            done += target.write(chunk)
            report(done, due)
    raise ContsatError(f"{url}: the download is past the limit of {MOST_BYTES:,} bytes")


def _first_found(urls: list[str], timeout: float) -> tuple[str, HTTPResponse]:
    for url in urls:
        with _diagnosing(url):
            request = Request(url, headers={"User-Agent": f"contsat/{__version__}"})
            try:
                return url, urlopen(request, timeout=timeout)
            except HTTPError as error:
                error.close()
                if error.code != HTTPStatus.NOT_FOUND:
                    raise
    raise ContsatError(f"{' and '.join(urls)}: not found (HTTP 404)")


@contextmanager
def _diagnosing(url: str) -> Iterator[None]:
    try:
        yield
    except ContsatError:
        raise
    except (OSError, HTTPException, ValueError, OverflowError) as error:
        raise ContsatError(f"{url}: {_cause(error)}") from None


def _cause(error: object) -> str:
    match error:
        case HTTPError():
            return f"the server answered HTTP {error.code}"
        case URLError():
            return _cause(error.reason)
        case TimeoutError():
            return "timed out waiting for the server"
        case IncompleteRead():
            return "the download was cut short"
    return str(getattr(error, "strerror", None) or error).strip()
