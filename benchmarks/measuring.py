"""Timing contenders in turn, measuring fresh processes, and printing figures beside targets."""

import gc
import json
import subprocess
import sys
import time
from statistics import median
from typing import NamedTuple

_WRAPPER = """
import json, sys, time
{setup}
def peak():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
before, start = peak(), time.perf_counter()
{work}
print(json.dumps([time.perf_counter() - start, peak(), peak() - before]))
"""


class Cost(NamedTuple):
    """The time and the memory that one measured piece of work took."""

    seconds: float
    peak_megabytes: float
    added_megabytes: float
    """The peak, less that after the set-up."""


def race(contenders, repeats=7, same_outputs=True):
    """Each contender's median seconds. They take turns, so that drift affects all alike."""
    times = {name: [] for name in contenders}
    outputs = {name: contender() for name, contender in contenders.items()}
    first = next(iter(outputs.values()))
    assert not same_outputs or all(output == first for output in outputs.values())
    for _ in range(repeats):
        for name, contender in contenders.items():
            gc.collect()
            start = time.perf_counter()
            contender()
            times[name].append(time.perf_counter() - start)
    return {name: median(seconds) for name, seconds in times.items()}


def cost(work, setup="import radioactors as ra; ra.run", python=sys.executable):
    """What `work` takes in a new process. Linux only."""
    code = _WRAPPER.format(setup=setup, work=work)
    return Cost(*json.loads(subprocess.check_output([python, "-P", "-c", code]).splitlines()[-1]))


def median_costs(*jobs, repeats=3):
    """The median `cost` of each job, given as its arguments. The jobs take turns."""
    samples = zip(*([cost(*job) for job in jobs] for _ in range(repeats)), strict=True)
    return [Cost(*map(median, zip(*own, strict=True))) for own in samples]


def command(*arguments):
    return lambda: subprocess.run(
        [sys.executable, *map(str, arguments)], check=True, capture_output=True
    )


def report(what, value, detail="", at_least=None, at_most=None):
    target = ""
    if at_least is not None:
        target = f"≥ {at_least:g} {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        target = f"≤ {at_most:g} {'met' if value <= at_most else 'MISSED'}"
    print(f"  {what:<62} {value:9.2f}  {target:<14} {detail}", flush=True)


def report_ratio(what, numerator, denominator, unit="s", **target):
    detail = f"{numerator:.3g} {unit} / {denominator:.3g} {unit}"
    report(what, numerator / denominator, detail, **target)
