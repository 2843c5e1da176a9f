import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import radioactors as ra

ROWS = [
    {
        "algorithm": name,
        "params": {"p": p},
        "seed": seed,
        "metrics": {"slots": base + seed**2},
        "ok": seed > 0,
    }
    for name, base in (("a$b$", 10), ("_c", 20))
    for p in (0.3, 0.1)
    for seed in range(4)
]


def bars(figure, line=0):
    points, _, (segments,) = figure.axes[0].containers[line]
    return points.get_xydata().tolist(), [
        segment[:, 1].tolist() for segment in segments.get_segments()
    ]


def test_means_and_intervals_over_the_seeds():
    points, intervals = bars(ra.plot(ROWS, "p", "slots", by="algorithm"), line=1)
    values = [20, 21, 24, 29]
    assert points == [[0.1, 23.5], [0.3, 23.5]]
    assert intervals[0] == pytest.approx(stats.t.interval(0.95, 3, 23.5, stats.sem(values)))
    points, intervals = bars(
        ra.plot(ROWS, "params.p", "ok", where={"algorithm": "_c"}, confidence=0.9)
    )
    assert points[0] == [0.1, 0.75]
    assert intervals[0] == pytest.approx(stats.binomtest(3, 4).proportion_ci(0.9, "wilson"))


def test_names_stay_text_and_axes_may_be_given(tmp_path):
    axes = Figure().add_subplot()
    ra.plot(
        ROWS,
        "p",
        "slots",
        by="algorithm",
        logx=True,
        logy=True,
        axes=axes,
        output=tmp_path / "f.svg",
    )
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert all(f">{name}<" in (tmp_path / "f.svg").read_text() for name in ("a$b$", "_c"))


def test_mixed_points_and_runs_left_out_are_told_of():
    with pytest.warns(UserWarning, match="differ in algorithm"):
        ra.plot(ROWS, "p", "slots")
    broken = ROWS[0] | {"verdict": "error", "metrics": {"slots": 999}}
    with pytest.warns(UserWarning, match="1 of 17 runs are left out"):
        figure = ra.plot([*ROWS, broken], "algorithm", "slots", panels="p")
    assert np.max(figure.axes[0].lines[0].get_ydata()) == 23.5


def test_the_command(cli, tmp_path):
    rows = tmp_path / "rows"
    ra.sweep(["fast-sd", "short-sd"], "ba", sizes=[20, 40], seeds=range(3), output=rows)
    for name, start in (("f.pdf", b"%PDF"), ("f.png", b"\x89PNG")):
        assert cli(
            "plot", rows, "-x", "nodes", "-y", "rounds", "--by", "algorithm", "-o", tmp_path / name
        ) == (0, "", "")
        assert (tmp_path / name).read_bytes().startswith(start)
    for arguments, words in [
        (["-y", "round", "-o", tmp_path / "g.pdf"], "did you mean 'rounds'"),
        (["-y", "verdict", "-o", tmp_path / "g.pdf"], "not a number"),
        (["-y", "rounds", "-o", tmp_path / "g.doc"], "must end in"),
        (["-y", "rounds", "-o", tmp_path / "g.pdf", "--where", "seed=9"], "no finished run"),
    ]:
        status, _, err = cli("plot", rows, "-x", "nodes", *arguments)
        assert (status, words in err) == (2, True)
