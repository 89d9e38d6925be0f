import shutil

import pytest
from experimenting import InProcess

from contsat.experiments import experiment


@pytest.fixture
def folder(tmp_path, monkeypatch, instances):
    shutil.copytree(instances, tmp_path / "suite")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def in_process(monkeypatch):
    monkeypatch.setattr(experiment, "LocalWorkers", InProcess)
