"""Sweeps, each from a cold start in a new process."""

from tempfile import TemporaryDirectory

from benchmarks.measuring import cost, median_costs, report, report_ratio

SETUP = "import radioactors as ra, tempfile; folder = tempfile.TemporaryDirectory()"
POOL = f"""{SETUP}
import multiprocessing
def one(seed):
    return ra.run("fast-sd", "grid:10x10", seed=seed, runtime="lockstep").to_dict()
"""


def sweep(runs, more="", output="folder.name + '/rows'", network="grid:10x10"):
    options = f"seeds=range({runs}), output={output}, progress=False, {more}"
    return f"assert all(row['ok'] for row in ra.sweep('fast-sd', {network!r}, {options}))"


def long_runs():
    one, two = (cost(sweep(16, f"workers={n}", network="grid:260x260"), SETUP) for n in (1, 2))
    report_ratio("16 runs, one worker / two, with start-up", one.seconds, two.seconds, at_least=1.7)


def short_runs():
    pool = "with multiprocessing.Pool() as pool: rows = pool.map(one, range(5000))"
    client = "Client(n_workers=2, threads_per_worker=1, dashboard_address=None)"
    cluster = f"{SETUP}; from distributed import Client; client = {client}"
    jobs = (pool, POOL), (sweep(5000), SETUP), (sweep(5000, "client=client"), cluster)
    bare, local, dask = median_costs(*jobs)
    report_ratio(
        "5,000 runs, sweep / multiprocessing.Pool", local.seconds, bare.seconds, at_most=1.5
    )
    report_ratio("the same on a Dask cluster that is up", dask.seconds, bare.seconds, at_most=1.5)


OWN = f"""{SETUP}
async def elect(radio, label):
    while True:
        if radio.random.random() < 1 / 8:
            if await radio.transmit("me") is None:
                return True
        elif await radio.listen() == "me":
            return False
MINE = ra.Algorithm("mine", "leader", None, elect, channel="radio:sender=true")
"""


def own_runs():
    loop = "rows = [ra.run(MINE, 'complete:8', seed=s, runtime='lockstep') for s in range(10_000)]"
    options = "seeds=range(10_000), workers=1, output=folder.name + '/rows', progress=False"
    own = f"assert all(row['ok'] for row in ra.sweep(MINE, 'complete:8', {options}))"
    looped, swept = median_costs((loop, OWN), (own, OWN))
    what = "10,000 tiny runs of a user's code, sweep / loop over run"
    report_ratio(what, swept.seconds, looped.seconds, at_most=2.5)


def many_runs():
    with TemporaryDirectory() as folder:
        works = [
            sweep(n, output=repr(f"{folder}/{n}"), network="grid:5x5") for n in (10_000, 100_000)
        ]
        less, more, again = (cost(work, SETUP) for work in (*works, works[1]))
    report_ratio("100,000 / 10,000 runs, time", more.seconds, less.seconds, at_most=11)
    report_ratio("the same, memory", more.added_megabytes, less.added_megabytes, "MB", at_most=11)
    report("resuming the finished sweep of 100,000, seconds", again.seconds, at_most=10)
