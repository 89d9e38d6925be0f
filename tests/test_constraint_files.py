"""Real files with linear and XOR constraints."""

import csv
import os
from pathlib import Path

import pytest

import contsat


@pytest.fixture(scope="module")
def files():
    if not os.environ.get("CONTSAT_CONSTRAINTS"):
        pytest.skip("CONTSAT_CONSTRAINTS does not name a folder of files with constraints")
    return Path(os.environ["CONTSAT_CONSTRAINTS"])


def test_all_are_read_without_a_warning_but_wbo(files):
    found = list(files.glob("*/*"))
    assert found
    for file in found:
        if ".wbo" in file.name:
            with pytest.raises(contsat.InputError, match="this is WBO"):
                contsat.read_dimacs(file)
        else:
            assert contsat.read_dimacs(file).variables >= 0


@pytest.mark.parametrize(
    "family", ["rota", "gradsat-*", "cnf-xor*", "xor-1card", "cubic-cover", "parity-*", "fpga-sat"]
)
def test_the_descent_solves(files, family):
    results = [
        contsat.solve(file, "descent", seed=1, max_evals=10**6)
        for file in files.glob(f"{family}/*")
    ]
    assert {result.status for result in results} == {"SAT"}


@pytest.mark.parametrize("name", ["bm23", "p0040", "sentoy", "stein45", "knapPI_14"])
def test_the_descent_reaches_a_known_optimum(files, name):
    rows = csv.DictReader((files / "best-costs.csv").read_text().splitlines())
    (row,) = (each for each in rows if name in each["file"])
    result = contsat.solve_maxsat(files / row["file"], "descent", seed=1, max_evals=10**6)
    assert result.cost == int(row["best_cost"])
