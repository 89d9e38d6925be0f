"""What a file's name says about it, and the order of names."""

import re

_COMPRESSED = r"(\.(gz|bz2|xz|lzma))*"
_FORMULA = re.compile(rf"(?i)\.(w?cnf[p+]?|dimacs|[kx]nf|xcnf|o?pb){_COMPRESSED}\Z")
_WEIGHTED = re.compile(rf"(?i)\.wcnf[p+]?{_COMPRESSED}\Z")
_OPB = re.compile(rf"(?i)\.o?pb{_COMPRESSED}\Z")
_ARCHIVE = re.compile(rf"(?i)\.(tar{_COMPRESSED}|tgz|tbz2?|txz)\Z")


def is_formula(name: str) -> bool:
    return bool(_FORMULA.search(name)) and not is_clutter(name)


def is_weighted(name: str) -> bool:
    return bool(_WEIGHTED.search(name))


def is_opb(name: str) -> bool:
    return bool(_OPB.search(name))


def uncompressed(name: str) -> str:
    return re.sub(rf"(?i){_COMPRESSED}\Z", "", name)


def is_archive(name: str) -> bool:
    return bool(_ARCHIVE.search(name))


def is_clutter(name: str) -> bool:
    """Whether a file or folder is hidden, a README, or left by macOS."""
    return name not in (".", "..") and name.lower().startswith((".", "readme", "__macosx"))


def archive_stem(name: str) -> str:
    return _ARCHIVE.sub("", name) or name


def natural(name: str) -> tuple[list[str], str]:
    """A sorting key that puts uf-2 before uf-10."""
    return [part.zfill(20) if part.isdecimal() else part for part in _parts(name)], name


def _parts(name: str) -> list[str]:
    return re.split(r"([0-9]+)", name.casefold())
