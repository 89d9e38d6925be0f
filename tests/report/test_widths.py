import pytest
from rich.cells import cell_len

LONG = ["pso:weighted[" + ",".join(f"p{n}=0.125" for n in range(14)) + "]", "語" * 70, "Q" * 200]


@pytest.mark.parametrize("columns", [40, 80])
def test_a_report_fits_the_terminal(journal, report, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    for name in LONG:
        for suite in (name, "s"):
            journal.sat(name, "UNKNOWN", algorithm=name, suite=suite, seconds=1.234e-7)
            journal.function(name, -1.23456e-100, algorithm=name, suite=suite)
        journal.error(name, name, 0, name, suite=name)
    text = report("--details", "--instances")
    assert max(map(cell_len, text.splitlines())) <= columns


def test_a_narrow_terminal_cuts_nothing(journal, report, monkeypatch):
    journal.sat(algorithm="Q" * 200)
    monkeypatch.setenv("COLUMNS", "1000")
    wide = report("--details")
    monkeypatch.setenv("COLUMNS", "20")
    narrow = report("--details")
    assert narrow.count("Q") % 200 == 0 < narrow.count("Q")
    assert {word for word in wide.split() if word[0] not in "Q-"} <= set(narrow.split())
