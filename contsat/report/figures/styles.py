"""How an algorithm looks. That follows from its label alone, so it is the same in every report."""

import colorsys
import hashlib
from typing import NamedTuple

from contsat.core.labels import PURE, WEIGHTED, WITH_DESCENT
from contsat.report.runs import mode_of

# Lines differ in dashes and markers too, for print in grey and for colour-blind readers.
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^DvP*Xph<>"


class Style(NamedTuple):
    colour: str
    marker: str
    dashes: str = "-"


_OPTIMIZERS = {
    "gbmo": Style("#1673d1", "o"),
    "pso": Style("#e8590c", "s"),
    "ica": Style("#149c52", "^"),
    "ga": Style("#9b45d6", "D"),
    "de": Style("#c9a400", "v"),
    "kgmo": Style("#e0218a", "P"),
    "gsa": Style("#00b3c4", "X"),
    "hgslf": Style("#8a5a2b", "p"),
    "qgsa": Style("#7fb800", "h"),
    "ae": Style("#c4122f", "<"),
    "gbmo-literal": Style("#3a2fd0", ">"),
    "random": Style("#7a8591", "*"),
}
# The colour is mixed with this share of white, or of black if negative.
_MODES = {"": (0.06, "-"), PURE: (0.5, ":"), WEIGHTED: (0.0, "-"), WITH_DESCENT: (-0.45, "--")}
_SOLVERS = {
    "descent": Style("#000000", "X"),
    "auto": Style("#00807f", "P"),
    "survey+descent": Style("#8f9100", "h"),
    "hybrid": Style("#ff5fc8", "p"),
    "cdcl": Style("#8c8c8c", "*"),
    "rc2": Style("#b3202c", "*"),
    "probsat": Style("#f2b705", "v", "-."),
    "walksat": Style("#d4004b", "<", "-."),
    "gasat": Style("#00d0d8", ">", "-."),
    "gasat-cs": Style("#2a00ff", "P", "-."),
    "sat-waga": Style("#b08968", "X", "-."),
    "bpso": Style("#ff7f87", "p", "-."),
    "cga": Style("#7ddc1f", "h", "-."),
    "cma-sat": Style("#7a0045", "*", "-."),
}


def style_of(label: str) -> Style:
    """A built-in optimizer has a hue, and each of its modes a shade. Other labels draw lots."""
    if label in _SOLVERS:
        return _SOLVERS[label]
    mode = mode_of(label)
    if family := _OPTIMIZERS.get(label.removesuffix(mode)):
        shade, dashes = _MODES[mode]
        channels = [each / 255 for each in bytes.fromhex(family.colour[1:])]
        mixed = [each + shade * (1 - each if shade > 0 else each) for each in channels]
        return Style(_hex(*mixed), family.marker, dashes)
    lots = hashlib.sha256(label.encode()).digest()
    hue, lightness, saturation = (int.from_bytes(lots[at : at + 2]) / 2**16 for at in (0, 2, 4))
    colour = _hex(*colorsys.hls_to_rgb(hue, 0.25 + 0.35 * lightness, 0.45 + 0.5 * saturation))
    return Style(colour, _MARKERS[lots[6] % len(_MARKERS)], _DASHES[lots[7] % len(_DASHES)])


def _hex(*channels: float) -> str:
    return "#" + bytes(round(255 * each) for each in channels).hex()
