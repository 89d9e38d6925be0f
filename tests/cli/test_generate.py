import gzip
import re
import shlex

import pytest

import contsat
from contsat.runtime import memory

SMALL = ["generate", "random", "--variables", 12, "--clauses", 70]


def stated_command(text):
    return shlex.split(re.search("^c Made by: contsat (.*)", text, re.M)[1])


@pytest.mark.parametrize(
    ("name", "status"), [("uf20-91", "SAT"), ("uf100-430", "SAT"), ("uuf50-218", "UNSAT")]
)
def test_each_instance_is_what_it_says(run, instances, name, status):
    path = instances / f"{name}.cnf"
    formula = contsat.read_dimacs(path)
    assert run(*stated_command(path.read_text())).stdout == path.read_text()
    assert "not a SATLIB file" in path.read_text()
    assert name.endswith(f"uf{formula.variables}-{len(formula)}")
    assert contsat.solve(formula, "cdcl").status == status


def test_barthel_states_the_command_that_makes_it_again(run):
    text = run("generate", "barthel", "--variables=30", "--clauses=150", "--p0=0.1").stdout
    assert "p cnf 30 150" in text
    assert run(*stated_command(text)).stdout == text


def test_a_drawn_seed_is_stated(run):
    first, second = run(*SMALL).stdout, run(*SMALL).stdout
    assert first != second
    assert run(*stated_command(first)).stdout == first


def test_satisfiable_filters_where_most_draws_are_not(run):
    def statuses(*flags):
        texts = [run(*SMALL, "--seed", seed, *flags).stdout for seed in range(4)]
        assert len({text.partition("p cnf")[2] for text in texts}) == 4
        return {run("solve", "-", "--algo=cdcl", input=text).exit_code for text in texts}

    assert 20 in statuses()
    assert statuses("--satisfiable") == {10}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--variables 100 --clauses 900 --satisfiable", "one in a million"),
        ("--variables 2000 --clauses 10000 --satisfiable --timeout 0.1", "within 0.1 s"),
        ("--variables 5 --clauses 5 --satisfiable --timeout nan", "timeout"),
        ("--variables 5 --clauses 5 --satisfiable --seed -1", "seed"),
        ("--variables 2 --clauses 5", "variables"),
        ("--variables 5 --clauses -1", "clauses"),
        ("--variables 5", "--clauses"),
        ("--variables 5 --clauses 5 --k 0 --satisfiable", "k must be"),
        ("--variables 5 --clauses 5 --k 6", "6 distinct variables"),
        ("--variables 5 --clauses 5 --planted --satisfiable", "not both"),
    ],
)
def test_a_refusal_leaves_the_old_file(refusal, folder, flags, cause):
    before = (folder / "plain.cnf").read_text()
    assert cause in refusal("generate", "random", *flags.split(), "-o", "plain.cnf")
    assert [path.read_text() for path in folder.iterdir()] == [before]


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("", "empty"),
        (".", "Is a directory"),
        ("new/", "Is a directory"),
        ("missing/a.cnf", "missing/a.cnf: No such file"),
        ("plain.cnf/a.cnf", "Not a directory"),
    ],
)
def test_bad_places(refusal, output, cause):
    assert cause in refusal(*SMALL, "-o", output)


def test_the_suffix_compresses(run, folder):
    run(*SMALL, "--seed=1", "-o", "a.cnf.gz")
    text = gzip.decompress((folder / "a.cnf.gz").read_bytes()).decode()
    assert text == run(*SMALL, "--seed=1").stdout


def test_replacing_a_file_keeps_its_link_and_mode(run, folder):
    (folder / "link.cnf").symlink_to("plain.cnf")
    (folder / "plain.cnf").chmod(0o640)
    assert run(*SMALL, "--seed=1", "-o", "link.cnf").stdout == ""
    assert (folder / "plain.cnf").read_text() == run(*SMALL, "--seed=1").stdout
    assert (folder / "plain.cnf").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("command", "header", "exit_code"),
    [
        ("random --variables 9 --clauses 900 --k 4 --planted", "9 900", 10),
        ("random --variables 12 --clauses 130 --k 4 --satisfiable --seed 1", "12 130", 10),
        ("flat --vertices 50 --edges 115", "150 545", 10),
        ("flat --vertices 10 --edges 20 --colors 4", "40 150", 10),
        ("flat --vertices 1 --edges 0", "3 4", 10),
        ("queens 10", "100 1480", 10),
        ("queens --size 1", "1 1", 10),
        ("latin --size 3", "27 63", 10),
        ("pigeonhole 6", "42 133", 20),
        ("permutation 4", "16 52", 10),
        ("increasing 10", "100 1315", 10),
    ],
)
def test_each_family_states_the_command_that_remakes_it(run, folder, command, header, exit_code):
    assert run("generate", *command.split(), "-o", "new.cnf").stdout == ""
    text = (folder / "new.cnf").read_text()
    assert f"\np cnf {header}\n" in text
    assert run(*stated_command(text)).stdout == text
    assert ("counts differ" in text) == command.startswith(("permutation", "increasing"))
    assert run("solve", "new.cnf", "--algo=cdcl").exit_code == exit_code


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("queens", "size once"),
        ("queens 4 --size 5", "size once"),
        ("latin 0", "size must be"),
        ("pigeonhole --size 0", "size must be"),
        ("increasing 1000", "limit of 50,000,000 clauses"),
        ("permutation 4 -o .", "Is a directory"),
        ("flat --vertices 6 --edges 13", "at most 12"),
        ("flat --vertices 6 --edges 1 -o .", "Is a directory"),
    ],
)
def test_refused_families(refusal, command, cause):
    assert cause in refusal("generate", *command.split())


@pytest.mark.parametrize(
    "command",
    ["queens 200", "flat --vertices 9999 --edges 999999", "random --variables 9 --clauses 9999999"],
)
def test_a_formula_too_large_for_memory_is_refused(refusal, monkeypatch, command):
    monkeypatch.setattr(memory, "available_memory", lambda: 10**8)
    assert "GB of memory" in refusal("generate", *command.split())


# The fewest clauses at which 2^10 (1 - 2^-k)^m is below one in a million.
@pytest.mark.parametrize(("k", "clauses"), [(1, 30), (2, 73), (3, 156), (5, 654)])
def test_the_hopeless_density_depends_on_k(refusal, k, clauses):
    command = f"generate random --variables 10 --k {k} --satisfiable --seed 1 --timeout 0".split()
    assert "one in a million" in refusal(*command, "--clauses", clauses)
    assert "within 0 s" in refusal(*command, "--clauses", clauses - 1)
