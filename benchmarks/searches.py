"""The search, from a cold start in a new process."""

import pickle
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import radioactors as ra
from benchmarks.measuring import median_costs, report, report_ratio
from radioactors.networks.graph import as_graph
from radioactors.searches.runner import Runner

SEARCH = "assert ra.search('executor', progress=False).ok"
POOL_SETUP = """
import multiprocessing, pickle, radioactors as ra
ra.run
runs = pickle.loads(open({path!r}, "rb").read())
def one(index):
    graph, options = runs[index]
    return ra.run("executor", graph, runtime="lockstep", **options).ok
"""
NO_FORK = "import os; del os.fork; import radioactors as ra; ra.run"
POOL = "with multiprocessing.Pool() as pool: assert all(pool.map(one, range(len(runs)), 50))"


def runs_of_the_default_search():
    """The graph and the options of each run, noted as the search makes them."""
    runs = []
    findings = Runner.run_each

    def noting(*arguments, **keywords):
        for spec, finding in findings(*arguments, **keywords):
            runs.append((as_graph(spec.opened()[1]).copy(), spec.keywords))
            yield spec, finding

    with mock.patch.object(Runner, "run_each", noting):
        made = ra.search("executor", progress=False).runs
    assert made == len(runs)
    return runs


def default_search():
    """The pool is handed its networks ready-made, while the search has to make its own."""
    runs = runs_of_the_default_search()
    with TemporaryDirectory() as folder:
        path = Path(folder, "runs")
        path.write_bytes(pickle.dumps(runs))
        jobs = (SEARCH,), (POOL, POOL_SETUP.format(path=str(path))), (SEARCH, NO_FORK)
        search, pool, without_fork = median_costs(*jobs, repeats=5)
    report(
        f"the default search of executor, {len(runs):,} runs, seconds", search.seconds, at_most=10
    )
    what = "the search / multiprocessing.Pool over the same runs"
    report_ratio(what, search.seconds, pool.seconds, at_most=1.3)
    report_ratio(
        "the search without fork / with", without_fork.seconds, search.seconds, at_most=1.5
    )
