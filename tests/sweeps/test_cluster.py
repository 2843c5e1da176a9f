"""A real scheduler and two worker processes, on loopback."""

import json
import shutil
import subprocess
from typing import NamedTuple

import psutil
import pytest
from distributed import Client

import radioactors as ra
from radioactors.workers.pool import Batch, Pool
from radioactors.workers.processes import WorkerConfig
from tests.sweeps.conftest import wait_until

pytestmark = pytest.mark.slow

SIZES = list(range(2, 14))


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: list


def saved(path):
    return ra.read_sweep(path) if path.exists() else []


@pytest.fixture
def cluster(start, tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "2s")
    (tmp_path / "elsewhere").mkdir()
    quiet = {
        "cwd": tmp_path / "elsewhere",
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
    }
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    file = tmp_path / "scheduler.json"
    scheduler = start(
        "-m", "dask", "scheduler", *local, "--port", 0, "--scheduler-file", file, **quiet
    )
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    worker = ["-m", "dask", "worker", address, *local, "--nthreads", 1, "--no-nanny"]
    workers = [start(*worker, **quiet) for _ in range(2)]
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
    return Cluster(address, scheduler, workers)


@pytest.fixture
def launch(start, cluster, own, tmp_path):
    """Start a slow sweep as a client process, and return once it has saved some rows."""
    own.write(delay=0.25)

    def client(*networks):
        options = ["--sizes", "2-13", "--scheduler", cluster.address, "-o", tmp_path / "rows"]
        process = start("-m", "radioactors", "sweep", own.reference, "path", *networks, *options)
        wait_until(lambda: len(saved(tmp_path / "rows")) >= 2)
        return process

    return client


def assert_equal_to_local(path, expected):
    assert sorted(saved(path), key=str) == sorted(expected, key=str)
    assert all(row["ok"] for row in expected)


def test_killing_a_worker_loses_no_row_and_workers_need_no_files(launch, cluster, own, tmp_path):
    edges = tmp_path / "edges.txt"
    edges.write_text("a b\nb c\n")
    client = launch(edges)
    hidden = shutil.move(own.folder, tmp_path / "hidden"), shutil.move(edges, tmp_path / "gone")
    cluster.workers[0].kill()
    assert len(saved(tmp_path / "rows")) < len(SIZES)
    assert client.wait(timeout=90) == 0
    for moved, place in zip(hidden, (own.folder, edges), strict=True):
        shutil.move(moved, place)
    expected = ra.sweep(own.reference, ["path", edges], sizes=SIZES, workers=4)
    assert_equal_to_local(tmp_path / "rows", expected)


def test_killing_the_client_loses_and_doubles_no_row(launch, cluster, own, tmp_path):
    client = launch()
    client.kill()
    client.wait()
    before = saved(tmp_path / "rows")
    assert len(before) < len(SIZES)
    with Client(cluster.address, set_as_default=False) as own_client:
        ra.sweep(own.reference, "path", sizes=SIZES, output=tmp_path / "rows", client=own_client)
        assert own_client.status == "running"
    assert [own.runs().count(row["nodes"]) for row in before] == [1] * len(before)
    assert_equal_to_local(
        tmp_path / "rows", ra.sweep(own.reference, "path", sizes=SIZES, workers=4)
    )


def test_losing_the_scheduler_ends_the_sweep_and_records_no_false_failure(
    launch, cluster, tmp_path
):
    client = launch()
    cluster.scheduler.kill()
    assert client.wait(timeout=90) == 2
    (line,) = [line for line in client.stderr.read().splitlines() if not line.startswith("[")]
    assert "start again" in line
    assert all(row["ok"] for row in saved(tmp_path / "rows"))


@pytest.mark.usefixtures("few_perturbations", "few_repeats")
def test_a_search_on_a_cluster_is_the_search_at_home(cluster, own):
    own.write(extra="assert len(graph) != 4")
    there, here = (
        ra.search(own.reference, progress=False, **where)
        for where in ({"client": cluster.address}, {})
    )
    assert len(there.counterexample.graph) == 4
    assert there.to_dict() == here.to_dict()


def test_abandoned_work_stops_and_a_killed_client_leaves_no_process(cluster, own, start, tmp_path):
    log = tmp_path / "started"
    log.touch()
    endless = f"import time\nwith open({str(log)!r}, 'a') as log: log.write('x')\ntime.sleep(600)"

    def batches():
        yield from [Batch((), exec, [endless])] * 2
        wait_until(lambda: log.read_text() == "xx")  # both of the cluster's threads are taken
        raise KeyError

    with Pool(WorkerConfig(), cluster=cluster.address, seconds=60) as pool:
        with pytest.raises(KeyError):
            next(pool.outcomes(batches()))
        assert list(pool.outcomes([Batch((), abs, [-1])])) == [(-1, 1)]

    own.write(delay=600)
    options = ["--scheduler", cluster.address, "-o", tmp_path / "rows"]
    client = start("-m", "radioactors", "sweep", own.reference, "path:3", *options)
    wait_until(own.runs)
    workers = [psutil.Process(worker.pid) for worker in cluster.workers]
    assert any(worker.children() for worker in workers)
    client.kill()
    wait_until(lambda: not any(worker.children() for worker in workers))
