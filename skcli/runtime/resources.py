"""The CPUs and memory that this process may use."""

import math
import os
import re
import resource
from collections.abc import Iterator
from pathlib import Path

from skcli.errors import UsageError, quoted

CGROUP_ROOT = Path("/sys/fs/cgroup")
CGROUP_MEMBERSHIP = Path("/proc/self/cgroup")
MAX_THREADS = 4096


def usable_cpus() -> int:
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for folder in _cgroups("cpu"):
        quota = _numbers(folder / "cpu.max") or (
            _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        )
        if len(quota) == 2:
            cpus = min(cpus, math.ceil(quota[0] / quota[1]))
    return max(1, min(cpus, _slurm_cpus() or cpus))


def usable_memory() -> int:
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for folder in _cgroups("memory"):
        # Above memory.high a process is not killed, but slowed until it might as well be.
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            limits += _numbers(folder / name)
    per_cpu = _variable("SLURM_MEM_PER_CPU") * max(1, _slurm_cpus())
    if megabytes := _variable("SLURM_MEM_PER_NODE") or per_cpu:
        limits.append(megabytes << 20)
    address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
    return min(limits + ([] if address_space == resource.RLIM_INFINITY else [address_space]))


def thread_count(threads: int | None) -> int:
    """`--threads`, checked, or its default."""
    if threads is None:
        return usable_cpus()
    if not hasattr(threads, "__index__") or not 1 <= threads <= MAX_THREADS:
        raise UsageError(
            f"--threads must be a whole number from 1 to {MAX_THREADS}, not {threads}."
        )
    return int(threads)


def memory_bytes(size: str | int | None) -> int:
    """`--memory`, such as "2G" or "500 MiB", in bytes, or its default. Units are powers of 1024."""
    if size is None:
        return usable_memory() // 2
    match = re.fullmatch(r"(\d{1,18}\.?\d*|\.\d+) *(?:([kmgt])i?)?b?", str(size).strip().lower())
    count = int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " ")) if match else 0
    if count < 1024:
        raise UsageError(f"--memory must be a size such as 500M or 2G, not {quoted(str(size))}.")
    return count


def readable_size(count: float) -> str:
    for unit in ("B", "KiB", "MiB", "GiB", "TiB"):
        if count < 1000:
            return f"{count:.3g} {unit}"
        count /= 1024
    return f"{count:.3g} PiB"


def _slurm_cpus() -> int:
    """Many clusters hand out CPUs and memory without enforcing either."""
    return _variable("SLURM_CPUS_PER_TASK") or _variable("SLURM_CPUS_ON_NODE")


def _variable(name: str) -> int:
    """0 if it is not set to a number."""
    value = os.environ.get(name, "").strip()
    return int(value) if value.isdecimal() else 0


def _cgroups(controller: str) -> Iterator[Path]:
    """This process's control group and all above it, in either version: any may set a limit."""
    try:
        memberships = CGROUP_MEMBERSHIP.read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            yield from (CGROUP_ROOT / controllers / level for level in (group, *group.parents))


def _numbers(path: Path) -> list[int]:
    """The numbers in a control file, or none if it is missing or sets no limit."""
    try:
        numbers = [int(word) for word in path.read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []
