import pytest

from skcli import UsageError
from skcli.runtime import resources
from skcli.runtime.simd import VectorLevel, vector_level


@pytest.fixture
def cgroup(tmp_path, monkeypatch):
    def make(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        monkeypatch.setattr(resources, "CGROUP_ROOT", tmp_path)
        monkeypatch.setattr(resources, "CGROUP_MEMBERSHIP", tmp_path / "membership")
        monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)

    for name in ("CPUS_PER_TASK", "CPUS_ON_NODE", "MEM_PER_NODE", "MEM_PER_CPU"):
        monkeypatch.delenv(f"SLURM_{name}", raising=False)
    return make


def test_limits_of_a_parent_group_count(cgroup):
    limits = {"job/cpu.max": "250000 100000", "job/memory.max": "1048576"}
    cgroup("0::/job/step\n", limits | {"job/step/cpu.max": "max 100000"})
    assert (resources.thread_count(None), resources.memory_bytes(None)) == (3, 524288)


def test_limits_of_version_1_groups(cgroup):
    cgroup(
        "3:cpu,cpuacct:/job\n2:memory:/job\n",
        {
            "cpu,cpuacct/job/cpu.cfs_quota_us": "400000",
            "cpu,cpuacct/job/cpu.cfs_period_us": "100000",
            "cpu,cpuacct/cpu.cfs_quota_us": "-1",
            "cpu,cpuacct/cpu.cfs_period_us": "100000",
            "memory/job/memory.limit_in_bytes": "4096",
        },
    )
    assert (resources.usable_cpus(), resources.usable_memory()) == (4, 4096)


def test_the_limit_at_which_a_group_is_throttled_counts(cgroup):
    cgroup("0::/job\n", {"job/memory.max": "max", "job/memory.high": "8192"})
    assert resources.usable_memory() == 8192


@pytest.mark.parametrize(
    ("variables", "cpus", "megabytes"),
    [
        ({"CPUS_PER_TASK": "3", "CPUS_ON_NODE": "6", "MEM_PER_NODE": "50"}, 3, 50),
        ({"CPUS_ON_NODE": "6", "MEM_PER_CPU": "10", "MEM_PER_NODE": "0"}, 6, 60),
        ({"CPUS_PER_TASK": "100", "MEM_PER_NODE": "4000"}, 64, 100),
        ({"CPUS_PER_TASK": "", "MEM_PER_NODE": "all"}, 64, 100),
    ],
)
def test_what_slurm_grants_counts(cgroup, monkeypatch, variables, cpus, megabytes):
    cgroup("0::/\n", {"memory.max": str(100 << 20)})
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert (resources.usable_cpus(), resources.usable_memory()) == (cpus, megabytes << 20)


def test_without_a_quota_the_affinity_counts(cgroup):
    cgroup("0::/\n", {})
    assert resources.usable_cpus() == 64


def test_sizes():
    sizes = ["2G", "2 GiB", "2048mb", "2147483648", 2**31]
    assert {resources.memory_bytes(size) for size in sizes} == {2**31}
    assert resources.memory_bytes("1.5k") == 1536
    for size in ["lots", "2", "-1G", "", "1e999"]:
        with pytest.raises(UsageError, match="--memory"):
            resources.memory_bytes(size)


def test_a_vector_level_that_the_cpu_lacks_is_an_error(monkeypatch):
    monkeypatch.setattr("skcli.runtime.simd.has_level", lambda level: level <= 1)
    monkeypatch.delenv("SKCLI_SIMD", raising=False)
    assert vector_level() == VectorLevel.AVX2
    for forced, message in [("avx512", "only scalar, avx2"), ("sse", "not a vector level")]:
        monkeypatch.setenv("SKCLI_SIMD", forced)
        with pytest.raises(UsageError, match=message):
            vector_level()
