"""What a command does not do as it was told, it warns of."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("run executor path:3 --seed 1 --seed=2", "--seed takes one value"),
        ("network path:3 --format a --format b", "only the last, 'b', is used"),
        ("plot absent -x n -y A --y B -o a.svg", "-y takes one value but is given 2 times"),
        ("run m-broadcast path:3 --source 0 --source 1 --json --json", None),
    ],
)
def test_a_repeated_option_that_takes_one_value(cli, arguments, warning):
    err = cli(*arguments.split()).err
    assert warning in err if warning else not err


@pytest.mark.filterwarnings("default:.*is written as")
@pytest.mark.parametrize("name", ["t.tex", "t.XLSX", "t.csv.gz", "t.csv", "t.tsv", "t.txt", "t"])
def test_csv_under_the_name_of_another_format(cli, tmp_path, name):
    rows = tmp_path / "rows"
    rows.write_text("verdict,nodes\ncorrect,3\n")
    run = ["run", "executor", "path:3"]
    for command in (["export", rows, "-o"], [*run, "--outputs"], [*run, "--save-labels"]):
        status, _, err = cli(*command, tmp_path / name)
        assert status == 0
        assert ("is written as CSV" in err) == (name in ("t.tex", "t.XLSX", "t.csv.gz"))


@pytest.mark.slow
def test_ctrl_c_during_start_up_is_one_line():
    code = """
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(event, arguments):
    if event == "import" and arguments[0] == "typer":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
runpy.run_module("radioactors", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", code, "list"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "interrupted: by Ctrl-C\n")
