"""Which modules a command imports, from Python's report of their times."""

import re

IMPORT_TIMES = ("-X", "importtime", "-m", "contsat")


def imported(process, timeout):
    """The modules, and their packages: the report omits those that `importlib` was asked for."""
    report = process.communicate(timeout=timeout)[1].decode()
    modules = re.findall(r"\| +([\w.]+)", report)
    return {*modules, *(module.partition(".")[0] for module in modules)}
