import shutil
import subprocess
from itertools import pairwise
from xml.etree import ElementTree

import networkx as nx
import pytest
from matplotlib.figure import Figure
from PIL import Image

import radioactors as ra
from radioactors.pictures.colorings import _RAMP, _SCALE
from radioactors.pictures.layout import place_all, spacing_of
from radioactors.pictures.network_sketch import CHAIN
from radioactors.pictures.states import MARKS, State

NAMES = ["</text>", r"\input{x}", "$a_1$", "50% #&~^", "é中\x07"]


@pytest.fixture(scope="module")
def result():
    return ra.run("executor", nx.path_graph(NAMES), message="$<b>")


@pytest.mark.slow
@pytest.mark.parametrize("timeline", [False, True])
@pytest.mark.parametrize(
    ("name", "start"),
    [("f.svg", b"<?xml"), ("f.pdf", b"%PDF"), ("f.PNG", b"\x89PNG"), ("f.html", b"<!doctype")],
)
def test_the_extension_chooses_the_format(cli, tmp_path, name, start, timeline):
    flags = ["--round", 4, "--color", "join", "--tree", "broadcast", *["--timeline"] * timeline]
    run = ("run", "executor", "grid:3x3", "--trace", tmp_path / "t", "--view", tmp_path / name)
    assert cli(*run, *flags).status == 0
    assert cli("view", tmp_path / "t", "-o", tmp_path / f"same-{name}", *flags).status == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    assert (tmp_path / name).read_bytes() == (tmp_path / f"same-{name}").read_bytes()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--view", "f.jpg"], "must end in one of .html, .svg"),
        (["--view", "f.gif", "--timeline"], "all rounds at once"),
        (["--view", "f.svg", "--round", 99], "the last is 5"),
        (["--view", "f.svg", "--color", "label.jion"], "did you mean 'label.join'"),
        (["--view", "f.svg", "--tree", "brodcast"], "did you mean 'broadcast'"),
        (["--round", 1], "name its file with --view"),
    ],
)
def test_a_picture_that_cannot_be_is_refused(cli, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    status, _, err = cli("run", "executor", "path:3", *flags)
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("timeline", [False, True])
def test_names_stay_text_in_svg(result, tmp_path, timeline):
    result.view(round=1, timeline=timeline).save(tmp_path / "f.svg")
    texts = {text.text for text in ElementTree.parse(tmp_path / "f.svg").iterfind(".//{*}text")}
    assert texts >= {*NAMES[:4], *["$<b>"] * (not timeline)}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex is on PATH")
def test_tikz_compiles_alone_and_inside_a_paper(result, tmp_path):
    result.view(round=1, color="label", tree="all").save(tmp_path / "one.tex")
    result.view(timeline=True).save(tmp_path / "two.tex")
    paper = r"\documentclass{article}\usepackage{tikz}\begin{document}\input{one}\input{two}"
    (tmp_path / "paper.tex").write_text(paper + r"The end\end{document}")
    for name in ("one", "paper"):
        command = ["pdflatex", "-halt-on-error", "-no-shell-escape", name]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, input=b"")
        assert (tmp_path / f"{name}.pdf").exists()


def test_names_stay_text_in_tex(result, tmp_path):
    result.view().save(tmp_path / "f.tex")
    text = (tmp_path / "f.tex").read_text("utf-8")
    assert (r"\input" in text, r"{\$a\_1\$}" in text, r"50\% \#\&" in text) == (False, True, True)


def test_a_gif_has_a_frame_for_each_round_with_silence_folded(tmp_path):
    ra.run("broadcast-bfs", nx.lollipop_graph(9, 2)).view().save(tmp_path / "f.gif")
    with Image.open(tmp_path / "f.gif") as gif:
        assert gif.n_frames == len([0, 1, 2, 10, 11, 19])


def test_it_draws_on_the_users_axes():
    left, right = Figure().subplots(1, 2)
    assert ra.run("fast-sd", "path:5").view(round=2).draw(right) is right
    assert "fast-sd, round 2 of" in right.texts[0].get_text()
    assert not left.collections


def test_the_tree_is_the_broadcast_tree_and_not_what_was_overheard():
    result = ra.run("exec-ack", "needs-go:7")
    tree = result.view(tree="broadcast")._view.tree
    levels = {node: output.level for node, output in result.outputs.items()}
    assert {heard.node: (heard.round, levels[heard.sender]) for heard in tree} == {
        node: (output.level, output.parent_level) for node, output in result.outputs.items() if node
    }


def test_a_program_sets_its_own_colours_by_notes():
    async def node(radio, label):
        radio.note("start", color="red")
        await radio.sleep(3)
        radio.note("later", color="#0000ff", phase=2)
        await radio.listen()

    emulation = ra.emulate("path:2", node)
    _, legend, spans = emulation.view()._view.coloring
    assert [(round, legend[shade][1]) for round, shade in spans[0][1:]] == [
        (1, "#ff0000"),
        (3, "#0000ff"),
    ]
    assert emulation.view(color="phase")._view.coloring.name == "note.phase"
    states = [emulation.view()._view.scene.states_at(round)[0] for round in range(4)]
    assert states == [State.IDLE, State.ASLEEP, State.ASLEEP, State.FINISHED]


def test_many_numbers_are_put_in_ranges():
    _, legend, _ = ra.run("timed-broadcast", "path:17").view(color="reached")._view.coloring
    assert [text for text, _ in legend] == [f"{k} to {k + 1}" for k in range(1, 17, 2)]


def test_it_reads_in_greyscale():
    greys = [Image.new("RGB", (1, 1), color).convert("L").getpixel((0, 0)) for color in _RAMP]
    assert all(one - other > 9 for one, other in pairwise(greys))
    outlines = {(tuple(mark.corners), mark.hollow, mark.scale < 0.8) for mark in MARKS.values()}
    assert len(outlines) == len(MARKS)


def test_ordered_values_get_one_ordered_scale():
    coloring = ra.run("executor", "path:30").view(color="reached")._view.coloring
    assert [color for _, color in coloring.legend] == list(_SCALE)
    greys = [Image.new("RGB", (1, 1), color).convert("L").getpixel((0, 0)) for color in _SCALE]
    assert greys == sorted(set(greys), reverse=True)


def test_nodes_shrink_to_fit_a_dense_cluster():
    cluster = [(3.0 * x, 3.0 * y) for x in range(8) for y in range(8)]
    assert spacing_of([*cluster, *cluster, (400.0, 300.0)]) == 3


def words_in(page):
    return [text.get_text() for text in page.draw().texts]


def test_a_figure_draws_the_chain_of_causes():
    result = ra.run("executor", "path:4")
    parts = result.view(why=3)._sketch().parts
    chain = next(part for part in parts if getattr(part, "color", None) == CHAIN)
    assert len(chain.segments) == 3 * 3  # three hops, each a shaft and two barbs
    with pytest.raises(ra.InputError, match="unknown node"):
        result.view(why=9)


def test_figures_show_jamming_and_frequencies():
    async def node(radio, label):
        radio.tune(radio.frequencies - 1)
        await radio.listen()

    one, eight = (ra.emulate("path:2", node, jam=1.0, frequencies=count) for count in (1, 8))
    assert words_in(one.view())[0].endswith("round 1 of 1, jammed")
    assert words_in(eight.view())[0].endswith("jammed on frequency 7")
    timeline = words_in(eight.view(timeline=True))
    assert (timeline.count("7"), "jammed" in timeline) == (2, True)


def test_a_node_without_a_position_is_drawn_near_its_neighbours():
    known = {node: (float(node), 0.0) for node in range(9) if node != 6}
    points = place_all(9, list(pairwise(range(9))), known)
    assert all(points[node] == known[node] for node in known)
    assert points[6] == pytest.approx((6, 0), abs=0.9)


def test_a_timeline_marks_an_action_in_each_round_that_repeats_it(tmp_path, monkeypatch):
    async def node(radio, label):
        for _ in range(3):
            await radio.transmit(1)

    counts = {}
    monkeypatch.setattr(
        "radioactors.pictures.sketches.Sketch.marks",
        lambda _, centers, mark, size: counts.setdefault(mark.name, len(centers)),
    )
    ra.emulate("path:1", node, {0: ""}).view(timeline=True).save(tmp_path / "t.tex")
    assert counts == {"transmits": 3, "finished": 1}
