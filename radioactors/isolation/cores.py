"""How many processes are worth running at once."""

import os


def usable_cores() -> int:
    """Those that this process may use, which under SLURM or taskset are fewer than there are."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
