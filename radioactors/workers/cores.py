"""How many cores this process may use, which is the default number of workers."""

import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def usable_cores() -> int:
    """Count the cores. SLURM or taskset may allow only some, and a container may have a quota."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return max(1, math.ceil(min(cores, cpu_quota())))


def cpu_quota(root: Path = Path("/")) -> float:
    """Return how many cores' worth of time Linux's control groups allow, which may be infinite."""
    return min(map(_quota_of, _groups(root)), default=math.inf)


def _groups(root: Path) -> Iterator[Path]:
    """Yield the folders of this process's groups, and of their parents, whose quotas bind too.

    A container may see its own group at the top of the hierarchy, under the host's longer name.
    Then only the last of these folders exists.
    """
    try:
        lines = os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, name = line.partition(":")[2].partition(":")
        if not controllers:  # version 2
            mounts = [""]
        elif "cpu" in controllers.split(","):
            mounts = [controllers, "cpu"]
        else:
            continue
        group = PurePosixPath(name.lstrip("/"))
        for mount in mounts:
            yield from (root / "sys/fs/cgroup" / mount / each for each in (group, *group.parents))


def _quota_of(group: Path) -> float:
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((group / f).read_text() for f in files).split())
        except (OSError, ValueError):  # version 2 writes "max" for no quota
            continue
        if quota > 0 and period > 0:  # and version 1 writes -1
            return quota / period
    return math.inf
