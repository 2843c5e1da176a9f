"""Finding labels for the node "relay once, after the delay in your label, or never"."""

import time

import radioactors as ra
from benchmarks.measuring import report
from radioactors.runs.results import record_of
from tests.runs.labelings.programs import HARD, PATIENT, RELAY

DELAYS = ["", "0", "1"]


def _timed(work, *arguments, **options):
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def find_labels():
    for network in ("grid:12x12", "geometric:150"):
        found = [_timed(ra.run, RELAY, network, find_labels=DELAYS, seed=k) for k in range(20)]
        assert all(result.labeling == "found" for result, _ in found)
        runs = f"and at most {max(record_of(result).label_search.runs for result, _ in found)} runs"
        slowest = max(seconds for _, seconds in found)
        report(f"{network}, the slowest of 20 seeds, seconds", slowest, runs, at_most=5)
    search, seconds = _timed(ra.search, RELAY, find_labels=DELAYS, progress=False)
    assert search.ok
    report(f"all {search.tested:,} rooted networks of up to 7 nodes, seconds", seconds, at_most=60)


def no_labels():
    now_or_never = ["", "0"]
    needs_go = ["needs-go:6", "needs-go:8", "needs-go:12"]
    cases = [
        ("three delays", RELAY, DELAYS, [HARD]),
        ("now or never", RELAY, now_or_never, [*needs_go, "layered:40", "layered:80"]),
        ("now, or on an echo", PATIENT, 1, needs_go),
    ]
    for title, algorithm, labels, networks in cases:
        for network in networks:
            result, seconds = _timed(ra.run, algorithm, network, root=0, find_labels=labels)
            assert result.labeling == "none"
            name = "15 nodes" if network == HARD else network
            runs = f"in {record_of(result).label_search.runs} runs"
            report(f"{title}, {name}, seconds", seconds, runs, at_most=5)


def eight_nodes():
    search, seconds = _timed(ra.search, RELAY, find_labels=DELAYS, exhaust=8, progress=False)
    assert search.ok
    report(f"all {search.tested:,} rooted networks of up to 8 nodes, seconds", seconds, at_most=100)
