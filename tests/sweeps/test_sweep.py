import csv
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import radioactors as ra
from radioactors.sweeps.store import open_store

pytestmark = pytest.mark.slow


def serial(*arguments, **options):
    return ra.sweep(*arguments, workers=0, **options)


def test_several_workers_give_the_rows_of_a_serial_sweep(tmp_path):
    arguments = (["fast-sd", "toprec"], ["gnp", "cycle:9", nx.petersen_graph()])
    options = {"sizes": np.array([10, 30]), "seeds": range(2)}
    rows = ra.sweep(*arguments, **options, output=tmp_path / "rows.jsonl")
    assert rows == serial(*arguments, **options)
    assert len(rows) == 2 * 4 * 2
    assert (
        rows[0].items()
        >= {k: v for k, v in ra.run("fast-sd", "gnp:10").to_dict().items() if k in rows[0]}.items()
    )
    frame = pd.read_json(tmp_path / "rows.jsonl", lines=True)
    assert (len(frame), set(frame["format"]), frame["ok"].all()) == (16, {1}, True)


def test_a_local_sweep_opens_no_port_and_leaves_no_process(own):
    own.write(
        extra="import psutil; me = psutil.Process(); "
        "assert not any(p.net_connections() for p in [me, *me.parents()[:3]])"
    )
    code = (
        f"import radioactors as ra, sys; (row,) = ra.sweep({own.reference!r}, 'path:3'); "
        "import psutil; print(row['ok'], 'distributed' in sys.modules, psutil.Process().children())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True False []\n"


def test_a_rows_command_repeats_its_run(cli, tmp_path):
    (tmp_path / "my field.csv").write_text("id,x,y\na,0,0\nb,1,0\nc,2,0\nd,2,1\n")
    options = {"sources": ["a", "d"], "message": "it's", "oracle": "decay", "crashes": {"b": 2}}
    (row,) = serial(
        "m-broadcast",
        tmp_path / "my field.csv",
        seeds=[3],
        losses=[0.5],
        reading={"range": 1.5},
        **options,
    )
    repeated = json.loads(cli(*shlex.split(row["command"])[1:], "--json").out)
    assert all(row[key] == value for key, value in repeated.items() if key in row)
    assert (repeated["seed"], repeated["crashed"]) == (3, 1)


def test_only_what_is_missing_is_done(own, tmp_path):
    output = tmp_path / "rows.jsonl"
    first = serial(own.reference, "path", sizes=[3, 4, 4], output=output)
    again = serial(own.reference, "path", sizes=[3, 4, 5], output=output)
    assert own.runs() == [3, 4, 5]
    assert again[:2] == first
    assert ra.read_sweep(output) == again


@pytest.mark.parametrize("changed", ["own/mine.py", "own/helper.py", "edges.txt"])
def test_a_changed_file_is_not_mistaken_for_done(own, tmp_path, changed):
    output, edges = tmp_path / "rows.jsonl", tmp_path / "edges.txt"
    edges.write_text("a b\n")
    (old,) = serial(own.reference, edges, output=output)
    with (tmp_path / changed).open("a") as file:
        file.write("b c\n" if changed == "edges.txt" else "CHANGE = 1\n")
    (new,) = serial(own.reference, edges, output=output)
    assert len(own.runs()) == 2
    assert ra.read_sweep(output) == [old, new]


SCRIPT = """
import sys
from typing import NamedTuple
import radioactors as ra

WORDS = {"in", "any", "order"}

class Size(NamedTuple):
    value: int

async def node(radio, label):
    assert label[0] in {"0", "1", "a set", "of strings"} | WORDS
    return Size(int(label, 2)).value

def oracle(graph):
    return dict.fromkeys(graph, format(len(graph), "b"))

(row,) = ra.sweep(ra.Algorithm("mine", "size", oracle, node), "path:4", output=sys.argv[1])
print(row["verdict"])
"""


def test_a_script_without_a_main_guard_sweeps_its_own_algorithm_and_resumes(start, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    for seed, reused in (("1", False), ("2", True), ("3", True)):
        (tmp_path / "script.py").write_text("\n" * int(seed) + SCRIPT)
        environment = os.environ | {"PYTHONHASHSEED": seed}
        out, err = start(tmp_path / "script.py", tmp_path / "rows", env=environment).communicate()
        assert (out, err.startswith("1 of 1 run reused")) == ("correct\n", reused)
    assert len(ra.read_sweep(tmp_path / "rows")) == 1


def test_runs_that_fail_become_rows_and_the_rest_go_on(own, tmp_path):
    own.write(
        extra="{3: lambda: 1 / 0, 4: lambda: time.sleep(600), 5: os.abort}.get(len(graph), int)()"
    )
    options = {"sizes": [3, 4, 5, 6], "output": tmp_path / "rows", "time_limit": 1.5}
    rows = ra.sweep(own.reference, "path", **options)
    assert [row["verdict"] for row in rows] == ["error", "timeout", "error", "correct"]
    assert "ZeroDivisionError" in rows[0]["error"]

    assert serial(own.reference, "path", **options) == rows
    serial(own.reference, "path", **options | {"sizes": [3, 6]}, retry_failed=True)
    serial(own.reference, "path", **options | {"time_limit": 1.6})
    assert own.runs()[4:] == [3, 4]
    assert len(ra.read_sweep(tmp_path / "rows")) == 4


def test_a_torn_last_row_is_done_again(tmp_path):
    output = tmp_path / "rows"
    rows = serial("fast-sd", "path", sizes=[3, 4], output=output)
    output.write_bytes(output.read_bytes()[:-50])
    assert ra.read_sweep(output) == rows[:1]
    serial("fast-sd", "path", sizes=[3, 4], output=output)
    assert ra.read_sweep(output) == rows


@pytest.mark.parametrize(
    ("content", "message"),
    [("my notes", "not a row"), ('{"a": 1}\n', "not a row"), ('{"format": 2}\n', "newer")],
)
def test_a_foreign_file_is_left_alone(tmp_path, content, message):
    (tmp_path / "rows").write_text(content)
    with pytest.raises(ra.InputError, match=message):
        serial("fast-sd", "path:3", output=tmp_path / "rows")
    assert (tmp_path / "rows").read_text() == content


def test_two_sweeps_cannot_share_a_file(tmp_path):
    with open_store(tmp_path / "rows"), pytest.raises(ra.InputError, match="another sweep"):
        serial("fast-sd", "path:3", output=tmp_path / "rows")


def test_stored_results_of_format_1_still_open_and_count_as_done(tmp_path):
    stored = Path(__file__).with_name("format-1.jsonl")
    (tmp_path / "rows").write_bytes(stored.read_bytes())
    rows = serial("fast-sd", "cycle", sizes=[2, 20], losses=[0, 0.5], output=tmp_path / "rows")
    assert [row["verdict"] for row in rows] == ["error", "error", "correct", "wrong"]
    assert rows == ra.read_sweep(stored) == ra.read_sweep(tmp_path / "rows")


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", "@x", "-2", "007", "1e5", "3-4", "MARCH1", "TRUE", "grid:3x3", 'é,"x"']
    ra.export_csv([{"network": name, "rounds": 5} for name in names], tmp_path / "rows.csv")
    with (tmp_path / "rows.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [row["network"] for row in csv.DictReader(file)]
    assert cells == [f"'{name}" for name in names[:-2]] + names[-2:]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fastsd", "path:3"], "did you mean"),
        (["fast-sd", "path"], "has no size"),
        (["fast-sd", "path:3", "--sizes", "5"], "bare family"),
        (["fast-sd", "path", "--sizes", "x"], "--sizes takes"),
        (["fast-sd", "absent.txt"], "cannot be read"),
        (["fast-sd", "path:3", "--losses", "2"], "probability"),
        (["fast-sd", "path:3", "--time-limit", "0"], "time limit"),
    ],
)
def test_bad_input_is_refused_before_any_run(cli, tmp_path, arguments, message):
    status, _, err = cli("sweep", *arguments, "-o", tmp_path / "rows")
    assert (status, (tmp_path / "rows").exists()) == (2, False)
    assert message in err


def test_the_commands_print_save_and_export(cli, tmp_path):
    rows, table = tmp_path / "rows", tmp_path / "rows.csv"
    status, out, err = cli(
        "sweep", "fast-sd,toprec", "grid", "--sizes", "9,16", "--seeds", "0-1", "-o", rows
    )
    assert (status, out.count("correct")) == (0, 8)
    assert "8 of 8 runs done" in err
    assert cli("export", rows, "-o", table).status == 0
    assert sorted(pd.read_csv(table)["nodes"]) == [9] * 4 + [16] * 4
