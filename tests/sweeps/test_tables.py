import csv
import json
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats

import radioactors as ra

ROWS = [
    {"algorithm": name, "nodes": nodes, "seed": seed, "rounds": factor * nodes + seed, "ok": True}
    for name, factor in (("slow", 5), ("fast", 2))
    for nodes in (100, 8)
    for seed in range(4)
]
NAMES = ["a_b & 50% #1 {x} $y$", "[z]", "*", '~^\\input <|> -- "é" Δ 漢', "=1+1", "two\nlines"]
NAMED = [{"name": name, "max_degree": 1} for name in NAMES]


def test_a_line_has_the_runs_the_mean_and_its_interval():
    table = ra.table(ROWS, "nodes", "rounds", by="algorithm")
    interval = stats.t.interval(0.95, 3, 41.5, stats.sem(range(4)))
    assert (table[0]["low"], table[0]["high"]) == pytest.approx(interval)
    assert str(table).splitlines() == [
        "algorithm  nodes  runs  mean rounds    95% interval",
        "slow           8     4         41.5    39.4 to 43.6",
        "slow         100     4        501.5  499.4 to 503.6",
        "fast           8     4         17.5    15.4 to 19.6",
        "fast         100     4        201.5  199.4 to 203.6",
    ]


@pytest.mark.parametrize(
    ("stat", "percent"), [("median", 50), ("p95", 95), ("p2.5", 2.5), ("max", 100)]
)
def test_a_table_and_a_plot_give_numpys_percentile(stat, percent):
    values = [k * k % 101 for k in range(40)]
    rows = [{"x": 1, "y": value} for value in values]
    expected = pytest.approx(np.percentile(values, percent))
    assert ra.table(rows, "x", "y", stat=stat)[0][stat] == expected
    (axes,) = ra.plot(rows, "x", "y", stat=stat).axes
    assert (axes.lines[0].get_ydata()[0], axes.get_ylabel()) == (expected, f"{stat} y")


def test_a_percentile_has_an_interval_only_if_the_sample_holds_its_ends():
    def interval(count, stat):
        (line,) = ra.table([{"x": 1, "y": k + 1} for k in range(count)], "x", "y", stat=stat)
        return line["low"], line["high"]

    assert interval(100, "median") == (40, 61)
    assert interval(6, "median") == (1, 6)
    assert interval(5, "median") == interval(20, "p95") == interval(999, "max") == (None, None)


def test_shares_formulas_and_warnings_are_those_of_a_plot():
    rows = [row | {"ok": row["seed"] > 0} for row in ROWS]
    fast = {"algorithm": "fast"}
    assert [line["mean"] for line in ra.table(rows, "lg", "ok", where=fast)] == [0.75, 0.75]
    with pytest.warns(UserWarning, match="2 of the 8 runs in the max of rounds / n are wrong"):
        table = ra.table(rows, "nodes", "rounds / n", where=fast, stat="max")
    assert (table[0]["max"], table[0]["wrong_runs"]) == (19 / 8, 1)
    assert "wrong runs" in str(table)
    with pytest.warns(UserWarning, match="differ in algorithm"):
        ra.table(ROWS, "nodes", "rounds")
    with pytest.warns(UserWarning, match="1 of 2 runs are left out"):
        ra.table([{"x": 1, "y": 2}, {"x": 1, "y": float("nan")}], "x", "y")


def test_a_column_may_have_the_name_of_a_key():
    (line,) = ra.table([{"runs": 7, "y": 1}], "runs", "y")
    assert (line["runs (column)"], line["runs"]) == (7, 1)


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        ("rounds", {"stat": "p101"}, "a percentile such as p95"),
        ("ok", {"stat": "median"}, "has no median"),
        ("rounds", {"confidence": 95}, "between 0 and 1"),
        ("rounds", {"output": "table.doc"}, "must end in"),
    ],
)
@pytest.mark.parametrize("function", ["table", "plot"])
def test_bad_input_is_refused(function, y, options, words):
    with pytest.raises(ra.InputError, match=words):
        getattr(ra, function)(ROWS, "nodes", y, by="algorithm", **options)


def test_names_stay_text_in_each_format(tmp_path):
    for extension in ("csv", "md", "tex"):
        ra.table(NAMED, "name", "max_degree", output=tmp_path / f"t.{extension}")
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
        assert [line["name"] for line in csv.DictReader(file)][3:5] == [NAMES[3], "'=1+1"]
    markdown = (tmp_path / "t.md").read_text("utf-8").splitlines()
    assert [line.replace("\\|", "").count("|") for line in markdown] == [4] * 8
    assert r"a\_b \& 50\% \#1 \{x\} \$y\$" in (tmp_path / "t.tex").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(tmp_path):
    ra.table(NAMED, "name", "max_degree", output=tmp_path / "names.tex")
    ra.table(ROWS, "nodes", "rounds / n**2", by="algorithm", output=tmp_path / "means.tex")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}"
        r"\begin{document}\input{names}\par\input{means}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout


def test_a_fit_is_by_least_squares_and_has_its_constant_in_the_legend():
    rows = [{"nodes": 2, "rounds": 10}, {"nodes": 4, "rounds": 40}, {"nodes": 4, "rounds": 62}]
    figure = ra.plot(rows, "nodes", "rounds", fit="n**2", xlabel="$n$", ylabel="time")
    (axes,) = figure.axes
    constant = (4 * 10 + 16 * 51) / (4**2 + 16**2)
    assert axes.lines[-1].get_ydata() == pytest.approx([4 * constant, 16 * constant])
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["3.15·n²"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$n$", "time")
    for options, words in [({"fit": "0*n"}, "cannot be fitted"), ({"xlabel": r"$\no$"}, "mathem")]:
        with pytest.raises(ra.InputError, match=words):
            ra.plot(rows, "nodes", "rounds", **options)


@pytest.mark.slow
def test_the_commands(cli, tmp_path, monkeypatch):
    file = tmp_path / "rows.jsonl"
    sweep = ["sweep", "aloha", "complete:3", "--param", "p=0.2,0.4", "--seeds", "0-9", "-o", file]
    assert len(cli(*sweep).out.splitlines()) == 21
    monkeypatch.setattr("radioactors.cli.sweep._is_a_terminal", lambda: True)
    heading, first, _, advice = cli(*sweep).out.splitlines()
    assert ("mean rounds" in heading, "radioactors table" in advice) == (True, True)
    table = ["table", file, "-x", "p", "-y", "rounds"]
    assert cli(*table).out.splitlines()[1].split() == first.split()[2:]
    most = max(row["rounds"] for row in ra.read_sweep(file) if row["params"]["p"] == 0.4)
    printed = cli(*table, "--stat", "max", "--where", "p=0.4", "--json").out
    assert [line["max"] for line in json.loads(printed)["rows"]] == [most]
    flags = ["--stat", "p90", "--fit", "1/p", "--xlabel", "chance", "-o", tmp_path / "f.svg"]
    assert cli("plot", *table[1:], *flags).status == 0
    assert "·(1/p)" in (tmp_path / "f.svg").read_text("utf-8")
    cases = ["--case", "root=0", "--case", "root=1", "--seeds", "0-9", "-o", file]
    assert len(cli("sweep", "executor", "path:3", *cases).out.splitlines()) == 4
