"""Results files of every format, as they were written and as other tools save them."""

import json
import shutil
from pathlib import Path
from typing import get_args

import pandas as pd
import pytest
from experimenting import go, outcomes, records

from contsat import ContsatError
from contsat.core.revisions import REVISIONS
from contsat.experiments import experiment
from contsat.experiments.records import Kind, read_records

pytestmark = pytest.mark.usefixtures("folder", "in_process")

VERSIONS = [Path(__file__).with_name(f"version-{n}.jsonl") for n in (1, 2, 3)]
VERSION_1, VERSION_2, VERSION_3 = VERSIONS
LINES = {"orient": "records", "lines": True}
BY_PANDAS = {
    "plainly": lambda table: table.to_json(**LINES),
    "columns sorted": lambda table: table.sort_index(axis=1).to_json(**LINES),
    "with an index": lambda table: table.reset_index().to_json(**LINES).rstrip(),
    "nullable types": lambda table: table.convert_dtypes().to_json(**LINES),
    "iso dates": lambda table: dated(table).to_json(**LINES, date_format="iso"),
    "epoch dates": lambda table: dated(table).to_json(**LINES, date_format="epoch"),
    "nanoseconds": lambda table: dated(table).to_json(**LINES, date_format="epoch", date_unit="ns"),
    "NaN": lambda table: "".join(json.dumps(row) + "\n" for row in table.to_dict("records")),
}


def dated(table):
    return table.assign(time=pd.to_datetime(table["time"]))


def through_pandas(source, save=BY_PANDAS["plainly"]):
    Path("out.jsonl").write_text(save(pd.read_json(source, lines=True)))


def assert_alike(found, wanted):
    assert type(found) is type(wanted) or (type(found), type(wanted)) == (int, float)
    if isinstance(wanted, dict):
        assert found.keys() == wanted.keys()
        found, wanted = [found[key] for key in wanted], list(wanted.values())
    if isinstance(wanted, list):
        for pair in zip(found, wanted, strict=True):
            assert_alike(*pair)
    else:
        assert found == (pytest.approx(wanted, abs=1e-9) if type(wanted) is float else wanted)


def lines_of(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def upgraded(lines):
    added = {"sat": {"cost_history": None}, "maxsat": {"objective": None, "ideal": None}}
    return [added.get(line["type"], {}) | line for line in lines]


def resume(source):
    """Asks for one run more than the file holds of an algorithm."""
    if source == VERSION_1:
        return go(["booth"], ["pso"], runs=3, seed=None)
    algorithm = "de" if source == VERSION_2 else "pso"
    return go(["booth"], [algorithm], runs=3, seed=None, max_evals=400, simplify=False)


@pytest.fixture
def as_released(monkeypatch):
    for part in list(REVISIONS):
        monkeypatch.delitem(REVISIONS, part)


def test_a_version_1_file_opens_whole_as_the_first_revision():
    added = {
        "start": {},
        "label": {},
        "sat": {"revision": 1, "generations": None, "cost_history": None},
        "function": {"revision": 1},
        "error": {"revision": None, "kind": None},
    }
    lines = lines_of(VERSION_1)
    assert {line["type"] for line in lines} == set(added)
    assert list(read_records(VERSION_1)) == [line | added[line["type"]] for line in lines]


def test_a_version_1_file_is_extended_with_the_seeds_of_the_release(as_released):
    shutil.copy(VERSION_1, "out.jsonl")
    assert go(["suite/uf20-91.cnf", "booth"], ["gbmo"], runs=3, seed=None).new_runs == 2
    assert Path("out.jsonl").read_bytes().startswith(VERSION_1.read_bytes())
    assert records("start")[-1]["format"] == 3
    go(["suite/uf20-91.cnf", "booth"], ["gbmo"], out="new.jsonl")
    seeds, old = ({k: v[0] for k, v in outcomes(f).items()} for f in ("new.jsonl", VERSION_1))
    assert seeds.items() <= old.items()


def test_a_version_2_file_opens_whole_and_is_resumed(as_released):
    lines = lines_of(VERSION_2)
    assert list(read_records(VERSION_2)) == upgraded(lines)
    assert {line["type"] for line in lines} == {"start", "label", "error", *get_args(Kind)}
    shutil.copy(VERSION_2, "out.jsonl")
    options = {"seed": None, "max_evals": 400, "simplify": False}
    assert go(["suite/uf20-91.cnf"], ["walksat,de:pure"], runs=2, **options).new_runs == 2
    assert resume(VERSION_2).new_runs == 1
    assert Path("out.jsonl").read_bytes().startswith(VERSION_2.read_bytes())
    pure = [run for run in records("sat") if run["algorithm"] == "de:pure"]
    assert [bool(run["cost_history"]) for run in pure] == [False, False, True]


def test_a_version_3_file_opens_whole_and_is_resumed(as_released):
    lines = lines_of(VERSION_3)
    assert list(read_records(VERSION_3)) == upgraded(lines)
    assert {line["type"] for line in lines} == {"start", "label", "error", *get_args(Kind)}
    assert any(line.get("cost_history") for line in lines)
    shutil.copy(VERSION_3, "out.jsonl")
    assert resume(VERSION_3).new_runs == 1
    assert Path("out.jsonl").read_bytes().startswith(VERSION_3.read_bytes())


@pytest.mark.parametrize(
    ("revision", "message"), [("null", "lacks revision"), ("[1]", "revision must be")]
)
def test_a_run_of_format_2_needs_its_revision(revision, message):
    text = VERSION_2.read_text().replace('"revision": 1', f'"revision": {revision}')
    Path("out.jsonl").write_text(text)
    with pytest.raises(ContsatError, match=message):
        list(read_records("out.jsonl"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_results_saved_by_an_editor_read_the_same(encoding):
    Path("out.jsonl").write_text(VERSION_1.read_text() + "\n", encoding, newline="\r\n")
    assert list(read_records("out.jsonl")) == list(read_records(VERSION_1))


@pytest.mark.parametrize("ending", ["\r", "\r\n"])
def test_resuming_keeps_lines_however_they_end(as_released, ending):
    Path("out.jsonl").write_text(VERSION_2.read_text(), newline=ending)
    assert resume(VERSION_2).new_runs == 1
    assert list(read_records("out.jsonl"))[:-2] == upgraded(lines_of(VERSION_2))


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("manner", BY_PANDAS)
@pytest.mark.parametrize("source", VERSIONS, ids=["1", "2", "3"])
def test_results_saved_by_pandas_read_the_same_and_are_resumed(source, manner, as_released):
    through_pandas(source, BY_PANDAS[manner])
    assert_alike(list(read_records("out.jsonl")), list(read_records(source)))
    assert resume(source).new_runs == 1


def test_both_formats_in_one_file_survive_pandas():
    shutil.copy(VERSION_1, "out.jsonl")
    resume(VERSION_1)
    before = list(read_records("out.jsonl"))
    through_pandas("out.jsonl")
    assert_alike(list(read_records("out.jsonl")), before)
    assert resume(VERSION_1).new_runs == 0


@pytest.mark.parametrize(
    "digest", ["0012345678901234", "9912345678901237", "12345678901234e5", "12345e6789012345"]
)
def test_a_digest_and_names_that_pandas_takes_for_numbers(monkeypatch, digest):
    monkeypatch.setattr(experiment, "digest_of", lambda _: digest)
    Path("2024").mkdir()
    shutil.copy("suite/uf20-91.cnf", "2024")
    go(["2024"], ["walksat"], timeout=100 / 3)
    through_pandas("out.jsonl")
    assert go(["2024"], ["walksat"], runs=3, timeout=100 / 3).new_runs == 1
    assert {record["suite"] for record in records("sat")} == {"2024"}
    (spelt,) = {record["digest"] for record in records("sat") + records("label")}
    assert type(spelt) is str
    assert spelt == digest or not digest.startswith("00")


@pytest.mark.parametrize("orient", ["records", "columns"])
def test_a_table_that_is_not_in_lines_says_how_to_save_it(orient):
    through_pandas(VERSION_2, lambda table: table.to_json(orient=orient))
    with pytest.raises(ContsatError, match="lines=True"):
        list(read_records("out.jsonl"))
