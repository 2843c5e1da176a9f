from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import radioactors as ra

pytestmark = pytest.mark.filterwarnings("ignore:.*their points are crossed")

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


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_wrong_runs_are_crossed_and_told_of():
    with pytest.warns(UserWarning, match="4 of the 16 runs in the mean of slots are wrong"):
        assert legend(ra.plot(ROWS, "p", "slots", by="algorithm"))[-1] == "includes wrong runs"
    assert len(legend(ra.plot(ROWS, "p", "slots", by="algorithm", where={"ok": True}))) == 2


@pytest.mark.parametrize("has_a_name", [False, True])
@pytest.mark.slow
def test_channels_with_other_settings_are_not_pooled(has_a_name):
    class Fading(ra.Channel):
        def __init__(self, p):
            self.chance = p

        def hear(self, round, transmitters):
            return {v: u for u in transmitters for v in self.graph[u]}

    if has_a_name:
        Fading.__str__ = lambda self: "GE"
    rows = ra.sweep("executor", "path:3", channels=[Fading(0.01), Fading(0.8)])
    apart = [ra.sweep("executor", "path:3", channel=Fading(p))[0] for p in (0.01, 0.8)]
    names = ["GE(p=0.01)", "GE(p=0.8)"] if has_a_name else ["Fading(p=0.01)", "Fading(p=0.8)"]
    assert legend(ra.plot(rows, "nodes", "rounds", by="channel")) == names
    assert legend(ra.plot(apart, "nodes", "rounds", by="channel")) == names
    assert ra.plot(rows, "p", "rounds").axes[0].lines[0].get_xdata().tolist() == [0.01, 0.8]


def test_only_runs_that_used_their_seed_get_an_interval():
    rows = ra.sweep(["executor", "decay-broadcast"], "path:4", seeds=range(10))
    deterministic, randomised = ra.plot(rows, "nodes", "ok", by="algorithm").axes[0].containers
    assert (deterministic.has_yerr, randomised.has_yerr) == (False, True)


def test_text_and_numbers_share_an_axis_in_one_order(tmp_path):
    rows = [
        {"x": x, "y": 1, "kind": kind}
        for kind, xs in (("a\x01", [10, 2]), (None, ["auto", 2]))
        for x in xs
    ]
    figure = ra.plot(rows, "x", "y", by="kind", output=tmp_path / "f.svg")
    assert [line.get_xydata()[:, 0].tolist() for line in figure.axes[0].lines] == [[1, 0], [2, 0]]
    assert legend(figure) == ["a\\x01", "no kind"]
    assert ElementTree.parse(tmp_path / "f.svg").getroot().tag.endswith("svg")


def test_a_list_is_a_curve_with_a_band():
    rows = [{"metrics": {"informed": curve}} for curve in ([1, 2, 4], [1, 4], [1, 3, 4])]
    with pytest.warns(
        UserWarning, match="1 of 3 lists have fewer than 3 items; each keeps its last"
    ):
        (axes,) = ra.plot(rows, "index", "informed").axes
    assert axes.lines[0].get_xydata().tolist() == [[0, 1], [1, 3], [2, 4]]
    band = axes.collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx(stats.t.interval(0.95, 2, 3, stats.sem([2, 4, 3]))[1])
