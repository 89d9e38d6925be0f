"""An algorithm's name with its settings, as in `pso[c1=2,population=20]`."""

import re
from collections.abc import Mapping

from contsat.errors import ContsatError

EXTERNAL = "external:"
MODES = WITH_DESCENT, PURE, WEIGHTED = "+descent", ":pure", ":weighted"
"""The modes in which an optimizer runs on a formula."""

_BRACKETED = re.compile(r"\s*(.*?)\s*\[([^\[\]]*)\]\s*", re.DOTALL)


def join_label(name: str, settings: Mapping[str, object]) -> str:
    pairs = ",".join(f"{setting}={value}" for setting, value in sorted(settings.items()))
    return f"{name}[{pairs}]" if pairs else name


def split_mode(label: str) -> tuple[str, str]:
    """An optimizer's name, and its mode or nothing."""
    mode = next((each for each in MODES if label.lower().endswith(each)), "")
    return label[: len(label) - len(mode)], mode


def split_label(label: str, others: Mapping[str, object]) -> tuple[str, dict[str, object]]:
    """The bare name, and the label's settings together with `others`."""
    parts, settings = _BRACKETED.fullmatch(label), dict(others)
    # An external command may end in brackets of its own.
    if parts is None or label.lower().startswith(EXTERNAL):
        return label, settings
    for pair in filter(str.strip, parts[2].split(",")):
        setting, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise ContsatError(f"cannot read {label!r}: give settings as in pso[c1=2,c2=1]")
        if setting in settings:
            raise ContsatError(f"{setting} is given twice, once in the label {label!r}")
        settings[setting] = value
    return parts[1], settings
