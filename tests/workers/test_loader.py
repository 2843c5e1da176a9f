"""A file that `run` loads works wherever else an algorithm is taken."""

import shutil

import pytest

import radioactors as ra
from radioactors.runs.spec import RunSpec, pack_algorithm, worker_config_for
from radioactors.sweeps.jobs import measure_run
from radioactors.workers.pool import Batch, Pool

pytestmark = pytest.mark.slow

MINE = """
import importlib, pathlib, random
import radioactors as ra
HERE = pathlib.Path(__file__).parent
{top}
def oracle(graph):
    return dict.fromkeys(graph, format(len(graph) + {extra}, "b"))
async def node(radio, label):
    return int(label, 2)
MINE = ra.Algorithm("mine", "size", oracle, node)
"""
NEIGHBOURS = {
    "data, at import": ('K = int((HERE / "data/k.txt").read_text())', "K"),
    "data, in the run": ("", 'int((HERE / "data/k.txt").read_text())'),
    "importlib": ('helper = importlib.import_module("helper")', "helper.K"),
}


def write(folder, top="", extra="0", k=0):
    (folder / "data").mkdir(parents=True, exist_ok=True)
    (folder / "data/k.txt").write_text(str(k))
    (folder / "helper.py").write_text(f"K = {k}")
    (folder / "mine.py").write_text(MINE.format(top=top, extra=extra))
    return str(folder / "mine.py")


each = pytest.mark.parametrize("parts", NEIGHBOURS.values(), ids=NEIGHBOURS)


@each
def test_a_file_with_neighbours_works_everywhere(tmp_path, parts):
    file = write(tmp_path, *parts)
    assert ra.run(file, "path:3").ok
    assert ra.search(file, nodes=3, runs=0, progress=False).ok
    assert ra.sweep(file, "path:3")[0]["ok"]
    assert ra.audit(file, "path:3").ok


@each
def test_a_sweep_notices_that_a_neighbour_has_changed(tmp_path, parts):
    sweeps = [
        ra.sweep(write(tmp_path, *parts, k=k), "path:3", output=tmp_path / "rows")
        for k in (0, 0, 1)
    ]
    assert [rows.reused for rows in sweeps] == [0, 1, 0]
    assert [rows[0]["ok"] for rows in sweeps] == [True, True, False]


@each
def test_the_neighbours_travel_to_a_worker_that_lacks_them(tmp_path, parts):
    file = write(tmp_path / "here", *parts)
    order = RunSpec(pack_algorithm(file, ra.get_algorithm(file)), [[1], [0]], {})
    shutil.rmtree(tmp_path / "here")
    with Pool(worker_config_for([order])) as pool:
        ((_, measures),) = pool.outcomes([Batch(order.code, measure_run, [(0, order)])])
    assert measures["ok"]


def test_a_log_that_the_file_writes_does_not_keep_a_sweep_from_resuming(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = write(tmp_path, extra='0 * open("log", "a").write("run")')
    assert [ra.sweep(file, "path:3", output="rows").reused for _ in range(2)] == [0, 1]


def test_a_search_loads_a_file_once_for_each_worker(tmp_path):
    file = write(tmp_path, top=f"with open({str(tmp_path / 'log')!r}, 'a') as log: log.write('x')")
    assert ra.search(file, nodes=5, runs=0, workers=2, progress=False).ok
    assert len((tmp_path / "log").read_text()) <= 1 + 2


def test_a_failure_to_load_in_a_worker_is_an_error_and_no_counterexample(tmp_path):
    file = write(tmp_path, top="import os; assert 'RADIOACTORS_IS_LOADING' not in os.environ")
    with pytest.raises(ra.InputError, match="failed to import"):
        ra.search(file, progress=False)


def test_a_file_that_seeds_the_global_coins_gives_the_same_row_as_a_run(tmp_path):
    file = write(tmp_path, top="random.seed(5)", extra="2 ** random.randrange(999)")
    assert ra.sweep(file, "path:3")[0]["label_bits"] == ra.run(file, "path:3").label_bits
