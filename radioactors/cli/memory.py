"""Ending in one line when memory runs out.

At the hard limit CPython and the event loops need memory to report the lack of it, and then they
hang or print pages. So under a limit such as ``ulimit -v``, a command stops just short of it.
Batch systems set such limits, and there a job that hangs burns its whole allocation and says
nothing. That is why this timer is worth having. It runs only in the command, and only under a
limit.
"""

import atexit
import os
import signal
import sys
from pathlib import Path

OUT_OF_MEMORY = "out of memory; use a smaller network, or allow the process more"

_MARGIN = 24 * 2**20
_POLL_SECONDS = 0.005
# How a lack of memory looks where a library is loaded or a thread is started.
_OUT_OF_MEMORY_SYMPTOMS = (
    "failed to map segment",
    "Cannot allocate memory",
    "can't start new thread",
)


def is_out_of_memory(error: BaseException | None) -> bool:
    if isinstance(error, BaseExceptionGroup):
        return any(map(is_out_of_memory, error.exceptions))
    if isinstance(error, ImportError | OSError | RuntimeError) and any(
        words in str(error) for words in _OUT_OF_MEMORY_SYMPTOMS
    ):
        return True
    return isinstance(error, MemoryError) or (
        error is not None and is_out_of_memory(error.__cause__)
    )


def stop_short_of_the_limit(status: int) -> None:
    """Watch this process from now on, if it has a limit. Only Linux enforces one."""
    if sys.platform != "linux":
        return
    import resource

    # By the column of /proc/self/statm that each applies to.
    limits = {
        0: resource.getrlimit(resource.RLIMIT_AS),
        5: resource.getrlimit(resource.RLIMIT_DATA),
    }
    most_pages = {
        column: (soft - _MARGIN) // resource.getpagesize()
        for column, (soft, _) in limits.items()
        if soft != resource.RLIM_INFINITY
    }
    if not most_pages or not Path("/proc/self/statm").exists():
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its buffers take a limit's worth
    usage = os.open("/proc/self/statm", os.O_RDONLY)

    def check(*_: object) -> None:
        pages = os.pread(usage, 200, 0).split()
        if any(int(pages[column]) > most for column, most in most_pages.items()):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)  # so that this is said only once
            os.write(2, f"error: {OUT_OF_MEMORY}\n".encode())
            os._exit(status)

    signal.signal(signal.SIGVTALRM, check)
    signal.setitimer(signal.ITIMER_VIRTUAL, _POLL_SECONDS, _POLL_SECONDS)
    atexit.register(signal.setitimer, signal.ITIMER_VIRTUAL, 0)
