"""The pages as a person uses them: with real keys and clicks, on a laptop and on a phone."""

import networkx as nx
import pytest

import radioactors as ra
from tests.marking.classes import FLOOD, solution, write
from tests.tabs import BROWSERS, PHONE, SMALL, WIDE, tab_in

pytestmark = pytest.mark.slow
on_both_screens = pytest.mark.parametrize("size", [WIDE, PHONE], ids=["wide", "phone"])


@pytest.fixture(scope="module", params=BROWSERS)
def browser_tab(request, tmp_path_factory):
    with tab_in(request.param, tmp_path_factory.mktemp("profile")) as tab:
        yield tab


@pytest.fixture
def tab(browser_tab):
    yield browser_tab
    assert browser_tab.read("errors") == []


async def flood(radio, label):
    message = await radio.receive() if radio.input is None else radio.input
    await radio.transmit(message)
    return message


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    algorithm = ra.Algorithm("flood", "broadcast", None, flood)
    write(folder, {"flood.py": solution(*FLOOD)})
    report = ra.search(str(folder / "flood.py"), "cycle:4", runs=1, progress=False, workers=1)
    report.counterexample.result.view().save(folder / "counterexample.html")
    ra.run(algorithm, "cycle:4", find_labels=["0"]).view().save(folder / "obstacle.html")
    ra.run("fast-sd", "grid:4x5", runtime="lockstep").view().save(folder / "grid.html")
    ra.run("toprec", nx.wheel_graph(12), runtime="lockstep").view().save(folder / "long.html")
    return folder


def find(tab, name):
    tab.click("#find")
    tab.press(*name)


def is_on_top(tab, element):
    """Whether the middle of an element is in the window, with nothing drawn over it."""
    middle = "(({x, y, width, height}) => [x + width / 2, y + height / 2])"
    hit = f"document.elementFromPoint(...{middle}({element}.getBoundingClientRect()))"
    return tab.read(f"{element}.contains({hit})")


@on_both_screens
def test_a_counterexample_leads_with_one_sentence_and_the_command(tab, pages, size):
    tab.open(pages / "counterexample.html", size)
    assert tab.read("[...byId('caption').children].map((each) => each.tagName)") == ["H2", "PRE"]
    assert tab.text("#caption h2").startswith("Node 2 ")
    assert "neighbours 1, 3 collided" in tab.text("#caption h2")
    assert tab.text("#caption pre").startswith("radioactors run ")
    assert "FAILED" not in tab.text("#details")
    tab.click("#details summary")
    assert "mine: FAILED" in tab.text("#details")
    assert tab.read("document.documentElement.scrollWidth") <= size[0]


def test_a_small_window_leaves_half_its_height_to_the_picture(tab, pages):
    tab.open(pages / "counterexample.html", SMALL)
    assert tab.box("#stage")["height"] >= SMALL[1] / 2


def test_the_nodes_that_no_labeling_serves_are_marked(tab, pages):
    tab.open(pages / "obstacle.html")
    assert "no labeling serves this node" in tab.text("#legend")
    assert tab.read("run.obstacle.nodes") == [2]
    # The mark is filled, and reaches beyond the node.
    beside = "places.x[{0}] - 1.6 * nodeRadius(), places.y[{0}], 1, 1"
    pixel = "[...byId('network').getContext('2d').getImageData({}).data]"
    assert tab.read(pixel.format(beside.format(2))) == [0xF7, 0xF2, 0xB3, 255]
    assert tab.read(pixel.format(beside.format(1))) != [0xF7, 0xF2, 0xB3, 255]


@on_both_screens
def test_find_shows_no_other_node_than_the_one_that_was_named(tab, pages, size):
    tab.open(pages / "grid.html", size)
    find(tab, "2")
    assert tab.text("#node h2") == "Node 2"
    tab.press("4")
    assert tab.read("player.selected") is None
    assert tab.text("#not-found") == "There is no node “24”."


@on_both_screens
def test_find_brings_a_node_into_view_and_zooming_keeps_it_there(tab, pages, size):
    tab.open(pages / "grid.html", size)
    tab.press(*"++++")
    assert tab.read("placeInView(19)") is None
    find(tab, "19")
    tab.press("Enter", "Shift+ArrowRight")
    place, zoom = tab.read("[placeInView(19), camera.zoom]")
    assert place is not None
    tab.press(*"++")
    assert tab.read("camera.zoom") == pytest.approx(zoom * 1.5**2)
    assert tab.read("placeInView(19)") == pytest.approx(place, abs=1)


def test_a_resize_keeps_a_chosen_view_and_refits_any_other(tab, pages):
    tab.open(pages / "grid.html")
    fitted = tab.read("camera.zoom")
    tab.resize(PHONE)
    tab.wait_until(f"camera.zoom < {fitted}")
    tab.press("+", "Shift+ArrowRight")
    view = "[camera.x, camera.y, camera.zoom]"
    chosen, fitted = tab.read(f"[{view}, camera.fitZoom]")
    tab.resize(WIDE)
    tab.wait_until(f"camera.fitZoom > {fitted}")
    assert tab.read(view) == chosen


@on_both_screens
def test_space_presses_the_focused_button_and_otherwise_plays(tab, pages, size):
    tab.open(pages / "long.html", size)
    tab.of("#forward", "focus()")
    tab.press(" ")
    assert tab.read("[player.playing, player.round]") == [False, 1]
    tab.of("#forward", "blur()")
    tab.press(" ")
    assert tab.read("player.playing")


@on_both_screens
def test_the_arrows_scroll_and_leave_the_speed_alone(tab, pages, size):
    tab.open(pages / "long.html", size)
    tab.read("(select(0), goTo(run.lastRound))")
    scrolled = "scrollY + document.querySelector('aside').scrollTop"
    assert tab.read(scrolled) == 0
    tab.press("ArrowDown", "ArrowDown")
    tab.wait_until(f"{scrolled} > 0")
    assert tab.of("#speed", "value") == "5"


def test_the_focus_never_hides_under_the_footer(tab, pages):
    tab.open(pages / "long.html", PHONE)
    tab.read("(select(0), goTo(run.lastRound))")
    tab.of("#find", "focus()")
    for _ in range(12):
        tab.press("Tab")
        assert is_on_top(tab, "document.activeElement"), tab.read(
            "document.activeElement.outerHTML"
        )


@on_both_screens
def test_the_history_comes_before_the_fields_and_works_from_the_keyboard(tab, pages, size):
    tab.open(pages / "grid.html", size)
    tab.read("(select(7), goTo(run.lastRound))")
    headings = tab.read("[...document.querySelectorAll('#node h2')].map((h) => h.textContent)")
    assert headings == ["Node 7", "History", "The label's fields"]
    tab.of("#history button", "focus()")
    round = int(tab.read("document.activeElement.textContent"))
    assert round < tab.read("player.round")
    tab.press("Enter")
    assert tab.read("player.round") == round


def test_the_round_in_the_address_works_with_and_without_a_fresh_load(tab, pages):
    tab.open(pages / "grid.html", fragment="#round=4")
    assert tab.text("#status").startswith("Round 4 of")
    tab.read("location.hash = '#round=9'")
    tab.wait_until("player.round === 9")


@pytest.fixture(scope="module")
def marks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("marking")
    write(folder / "class", {"right.py": solution(), "wrong.py": solution(*FLOOD)})
    claims = ["label_bits <= 1", "rounds <= 100*n*n"]
    options = {"nodes": 4, "runs": 0, "network": "path:4", "progress": False}
    ra.mark(folder / "class", output=folder / "marks", task="broadcast", claims=claims, **options)
    return folder / "marks"


@on_both_screens
def test_the_class_page_explains_its_cells_and_marks_what_is_broken(tab, marks, size):
    tab.open(marks / "marking.html", size)
    assert "1 means that it holds and 0 that it is broken. An empty" in tab.text("body")
    rows = tab.read("[...document.querySelectorAll('tr')].map((r) => r.innerText.split('\\t'))")
    _, right, wrong = (dict(zip(rows[0], row, strict=True)) for row in rows)
    assert (right["correct"], right["label_bits <= 1"]) == ("1", "0 ✗")
    assert (wrong["correct"], wrong["rounds <= 100*n*n"]) == ("0 ✗", "")


def test_the_names_stay_in_sight_while_the_marks_scroll(tab, marks):
    tab.open(marks / "marking.html", PHONE)
    assert tab.of(".scrolling", "scrollLeft = 10000")
    assert tab.of(".scrolling", "scrollLeft") > PHONE[0] / 2
    assert is_on_top(tab, "document.querySelector('td a')")
    assert tab.read("document.documentElement.scrollWidth") <= PHONE[0]
