import os

import pytest

from contsat.runtime import cgroups
from contsat.runtime.memory import available_memory
from contsat.runtime.threads import usable_cores

V2 = "0::/job/step\n", "/ {} rw shared:9 - cgroup2 cgroup2 rw"
V1 = (
    "5:cpuset:/other\n4:memory:/job/step\n3:cpu,cpuacct:/job/step\n0::/\n",
    "/ {} rw - cgroup cgroup rw,cpu,cpuacct,memory",
)
DOCKER_V1 = "3:cpu,cpuacct:/docker/a:b\n", "/docker/a:b {} ro - cgroup cgroup rw,cpu,cpuacct"
MOVED = "0::/elsewhere\n", "/docker/a {} ro - cgroup2 none rw"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Sets up 64 cores and the files of some control groups."""

    def machine(layout, files):
        groups = tmp_path / "control groups"
        mount = layout[1].format(str(groups).replace(" ", r"\040"))
        (tmp_path / "cgroup").write_text(layout[0])
        (tmp_path / "mountinfo").write_text(f"1 0 8:1 / / rw - ext4 disk rw\n2 1 0:9 {mount}\n")
        for name, content in files.items():
            (groups / name).parent.mkdir(parents=True, exist_ok=True)
            (groups / name).write_text(f"{content}\n")

    monkeypatch.setattr(cgroups, "_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    cgroups.cpu_quota.cache_clear()
    yield machine
    cgroups.cpu_quota.cache_clear()


def quota(group, microseconds):
    return {f"{group}/cpu.cfs_quota_us": microseconds, f"{group}/cpu.cfs_period_us": 1000}


@pytest.mark.parametrize(
    ("layout", "files", "cores"),
    [
        (V2, {"job/step/cpu.max": "max 1000"}, 64),
        (V2, {"job/step/cpu.max": "2500 1000"}, 3),
        (V2, {"job/step/cpu.max": "10 1000"}, 1),
        (V2, {"job/step/cpu.max": "99000 1000"}, 64),
        (V2, {"job/step/cpu.max": "8000 1000", "job/cpu.max": "4000 1000"}, 4),
        (V2, {"job/step/cpu.max": "nonsense", "job/cpu.max": "1 0", "cpu.max": "5000 1000"}, 5),
        (V2, {"job/other/cpu.max": "1000 1000"}, 64),
        (V1, quota("job/step", -1) | quota("job", 6000) | quota("other", 1000), 6),
        (DOCKER_V1, quota(".", 2000), 2),
        (MOVED, {"cpu.max": "2000 1000"}, 2),
    ],
)
def test_the_tightest_cpu_quota_bounds_the_cores(machine, layout, files, cores):
    machine(layout, files)
    assert usable_cores() == cores


def test_without_control_groups_every_core_counts_and_they_are_sought_once(machine):
    assert usable_cores() == 64
    machine(V2, {"cpu.max": "1000 1000"})
    assert usable_cores() == 64


@pytest.mark.parametrize(
    ("layout", "files", "left"),
    [
        (V2, {"job/step/memory.max": 900, "job/step/memory.current": 200}, 700),
        (V2, {"job/step/memory.max": "max", "job/memory.max": 500, "job/other/memory.max": 1}, 500),
        (V2, {"job/step/memory.max": 500, "memory.max": 900, "memory.current": 800}, 100),
        (V2, {"memory.max": 900, "memory.current": 950}, 0),
        (
            V2,
            {
                "memory.max": 900,
                "memory.current": 900,
                "memory.stat": "anon 300\nactive_file 200\ninactive_file 400",
            },
            600,
        ),
        (
            V1,
            {
                "job/step/memory.limit_in_bytes": 2**63 - 4096,
                "job/memory.limit_in_bytes": 900,
                "job/memory.usage_in_bytes": 500,
                "job/memory.stat": "inactive_file 1\ntotal_inactive_file 300",
            },
            700,
        ),
        (V1, {"memory.limit_in_bytes": 2**62, "memory.stat": "hierarchical_memory_limit 80"}, 80),
    ],
)
def test_the_memory_left_in_the_fullest_group_is_available(machine, layout, files, left):
    machine(layout, files)
    assert available_memory() == left
