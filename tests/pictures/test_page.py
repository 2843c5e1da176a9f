import networkx as nx
import pytest
from playwright.sync_api import expect

import radioactors as ra
from tests.browser import BROWSER, chromium

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome is on PATH"),
]


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page offline. No script error, dialog or request may follow."""
    context = browser.new_context(offline=True, viewport={"width": 1200, "height": 750})
    page, surprises = context.new_page(), []
    page.on("pageerror", surprises.append)
    page.on("dialog", surprises.append)
    page.on("request", lambda request: request.url.startswith("file:") or surprises.append(request))

    def open_page(html):
        (tmp_path / "page.html").write_text(html, "utf-8")
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_page
    context.close()
    assert surprises == []


def view(*arguments, **options):
    return ra.run(*arguments, runtime="lockstep", **options).view().html


def place_of(page, node):
    """Where a node is drawn on the stage, after the next frame."""
    page.evaluate("new Promise(requestAnimationFrame)")
    return page.evaluate("node => ({x: places.x[node], y: places.y[node]})", node)


def color_at(page, node):
    script = "({x, y}) => [...byId('network').getContext('2d').getImageData(x, y, 1, 1).data]"
    return "#{:02x}{:02x}{:02x}".format(*page.evaluate(script, place_of(page, node)))


def test_the_drawing_shows_who_transmits_hears_collides_and_has_finished(visit):
    async def node(radio, label):
        await (radio.transmit(1) if label == "1" else radio.listen())
        await radio.sleep(4)

    labels = {0: "1", 1: "0", 2: "1", 3: "0", 4: "0"}
    page = visit(ra.emulate("grid:1x5", node, labels).view().html)
    page.click("#forward")
    expect(page.locator("#status")).to_contain_text("2 transmit, 1 hear, 1 collision, 0 finished")
    page.uncheck("#words")
    colors = [color_at(page, node) for node in range(5)]
    assert colors == ["#e69f00", "#d55e00", "#e69f00", "#005a9c", "#c3c9cf"]
    page.fill("#scrubber", "2")
    expect(page.locator("#legend")).to_contain_text("asleep")
    page.keyboard.press("End")
    assert {color_at(page, node) for node in range(5)} == {"#009e73"}
    expect(page.locator("#legend li")).to_have_count(6)


def test_a_counterexample_opens_where_it_went_wrong_and_says_why(visit):
    async def flood(radio, label):
        message = await radio.receive() if radio.input is None else radio.input
        await radio.transmit(message)
        await radio.sleep(9)
        return message

    algorithm = ra.Algorithm("<i>flood", "broadcast", None, flood)
    case = ra.search(algorithm, "cycle:4", progress=False).counterexample
    page = visit(case.result.view().html)
    expect(page.locator("#status")).to_contain_text("Round 2 of 8")
    expect(page.locator("#node h2").first).to_have_text("Node 2")
    expect(page.locator("#details")).to_contain_text("<i>flood: FAILED")
    expect(page.locator("#caption")).to_contain_text("in round 2 its neighbours 1, 3 collided")


def test_a_broken_claim_shows_with_both_sides(visit):
    page = visit(view("n-in-label", "path:16", claims="label_bits <= 4"))
    expect(page.locator("#verdict")).to_contain_text("label_bits <= 4 is BROKEN: 5 > 4")


def test_it_plays_to_the_end(visit):
    page = visit(view("fast-sd", "grid:8x8"))
    page.select_option("#speed", "300")
    page.click("#play")
    expect(page.locator("#status")).to_contain_text("64 finished")
    expect(page.locator("#play")).to_have_text("Play")


def test_stepping_skips_silent_rounds_unless_told_not_to(visit):
    page = visit(view("broadcast-bfs", nx.lollipop_graph(9, 2)))
    for key, round in [
        ("ArrowRight", 1),
        ("ArrowRight", 10),
        ("ArrowLeft", 1),
        ("s", 1),
        ("ArrowRight", 2),
        ("Home", 0),
    ]:
        page.keyboard.press(key)
        expect(page.locator("#status")).to_contain_text(f"Round {round} of")


def test_the_scrubber_is_marked_with_the_procedures(visit):
    page = visit(view("fast-sd", "path:40"))
    expect(page.locator("#procedures button")).to_have_text(["phase-1", "phase-2", "stage-2"])
    page.click("#procedures >> text=phase-2")
    expect(page.locator("#status")).to_contain_text("Round 6 of")
    page.fill("#scrubber", "20")
    expect(page.locator("#status")).to_contain_text("Round 20 of")


def test_a_node_shows_only_what_it_knows_at_this_round(visit):
    page = visit(view("fast-sd", "grid:7x7"))
    page.click("#network", position=place_of(page, 8))
    panel = page.locator("#node")

    def visible():
        place_of(page, 0)
        return panel.inner_text()

    assert "cover\tTrue" in visible()
    assert ("output" in visible(), "hears" in visible()) == (False, False)
    page.keyboard.press("End")
    assert "output\t49" in visible()
    assert ("hears Spelling(procedure='phase-1'" in visible(), " from " in visible()) == (
        True,
        False,
    )
    page.check("#omniscient")
    assert " from " in visible()


def test_a_large_value_opens_and_a_map_is_drawn(visit):
    page = visit(view("toprec", "grid:3x4"))
    page.fill("#find", "5")
    expect(page.locator("#map")).to_be_hidden()
    page.fill("#scrubber", page.get_attribute("#scrubber", "max"))
    expect(page.locator("#map")).to_be_visible()
    assert page.evaluate("run.maps.map(map => [map.names.length, map.edges.length])") == [[12, 34]]
    page.locator("#node summary").first.click()
    page.click("summary:text-is('neighborhoods: 12 items')")
    expect(page.locator("summary:has-text(': Neighborhood')")).to_have_count(12)


def test_members_of_a_set_differ_and_a_label_shows_before_the_run(visit):
    result = ra.run("beeping-mis", "grid:4x4")
    page = visit(result.view(round=result.rounds).html)
    colors = {color_at(page, node): member for node, member in result.outputs.items()}
    assert sorted(colors.values()) == [False, True]
    page = visit(view("fast-sd", "path:12"))
    page.select_option("#color", "label.on_path")
    expect(page.locator("#classes li")).to_have_text(["label.on_path", "False", "True"])
    assert color_at(page, 1) != color_at(page, 7)


def test_the_page_has_the_states_and_the_chain_of_the_figures(visit, tmp_path):
    ra.run("exec-ack", "geometric:30", wake={4: 3}, jam=0.05, trace=tmp_path / "t")
    trace = ra.read_trace(tmp_path / "t")
    picture = trace.view(why=29)
    page, scene = visit(picture.html), picture._view.scene
    for round in range(scene.last_round + 1):
        drawn = page.evaluate("round => run.states.map(spans => valueAt(spans, round))", round)
        assert drawn == scene.states_at(round)
    for node in (9, 29):
        chain = [[int(link["node"]), int(link["heard_by"])] for link in trace.why(node)["chain"]]
        assert page.evaluate("node => chainTo(node, Infinity).reverse()", node) == chain
        assert [[h.sender, h.node] for h in scene.chain(node, scene.last_round)] == chain


def test_the_timeline_folds_silence_and_leads_to_a_round_and_a_node(visit):
    page = visit(ra.run("broadcast-bfs", nx.lollipop_graph(9, 2)).view(timeline=True).html)
    place_of(page, 0)
    assert page.evaluate("run.columns")[:3] == [[1, 1], [2, 9], [10, 10]]
    at = page.evaluate("({x: grid.left + 2.5 * grid.across, y: 9.5 * grid.down})")
    page.click("#cells", position=at)
    expect(page.locator("#status")).to_contain_text("Round 10 of")
    expect(page.locator("#node h2").first).to_have_text("Node 9")


@pytest.mark.parametrize("screen", [(1366, 768), (390, 700)])
def test_no_control_covers_a_node_and_a_history_can_be_read(visit, screen):
    page = visit(ra.run("toprec", "grid:3x4").view(why=0, round=30).html)
    page.set_viewport_size(dict(zip(("width", "height"), screen, strict=True)))
    place_of(page, 0)
    box = page.locator("#network").bounding_box()
    for node in range(12):
        at = place_of(page, node)
        on_top = "([x, y]) => document.elementFromPoint(x, y).id"
        assert page.evaluate(on_top, [box["x"] + at["x"], box["y"] + at["y"]]) == "network"
    assert page.locator("#history").bounding_box()["width"] > 280
    assert page.evaluate("document.documentElement.scrollWidth") == screen[0]


def test_one_way_links_jamming_and_late_nodes_show(visit):
    graph = nx.DiGraph([(0, 1), (1, 0), (1, 2)])
    page = visit(view("round-robin", graph, channel="directed", jam=1, wake={2: 3}))
    for words in ("one-way link", "jammed round", "not yet awake"):
        expect(page.locator("#legend")).to_contain_text(words)
    assert page.evaluate("run.oneWay") == [[1, 2]]


def test_nodes_lie_at_their_true_positions_and_follow_pan_and_zoom(visit):
    page = visit(view("fast-sd", "grid:3x5"))

    def extent():
        first, last = place_of(page, 0), place_of(page, 14)
        return first["x"], last["x"] - first["x"], last["y"] - first["y"]

    left, width, height = extent()
    assert width == pytest.approx(2 * height)
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(350, 300)
    page.mouse.up()
    assert extent() == pytest.approx((left + 50, width, height))
    page.keyboard.press("+")
    assert extent()[1] == pytest.approx(1.5 * width)
    page.keyboard.press("0")
    assert extent() == pytest.approx((left, width, height))


def test_names_and_messages_stay_text(visit):
    nasty = "</script><img src=x onerror=alert(1)><!--@@SCRIPT@@"
    page = visit(view("executor", nx.path_graph([nasty, "__proto__"]), message=nasty))
    page.fill("#find", "__proto__")
    page.check("#omniscient")
    expect(page.locator("#history")).to_contain_text(f"from {nasty}")
    expect(page.locator("img")).to_have_count(0)


def test_an_imperfect_channel_shows(visit):
    page = visit(view("fast-sd", "grid:7x7", loss=0.1, crashes={48: 2}))
    expect(page.locator("#verdict")).to_contain_text("Failed")
    expect(page.locator("#legend")).to_contain_text("loses a message")
    page.fill("#find", "48")
    page.fill("#scrubber", "2")
    expect(page.locator("#history")).to_contain_text("crashes")


@pytest.mark.parametrize(
    "spec", ["path:1", "path:2", "path:200", "star:50", "ba:1500", "complete:1001"]
)
def test_networks_without_positions_are_laid_out(visit, spec):
    page = visit(view("fast-sd", spec))
    place = place_of(page, 0)
    assert 0 < place["x"] < 870
    assert 0 < place["y"] < 700
    expect(page.locator("#verdict")).to_contain_text("Correct")


def test_the_page_works_inside_a_notebook(visit):
    page = visit("<meta charset=utf-8>" + ra.run("fast-sd", "grid:4x4").view()._repr_html_())
    frame = page.frame_locator("iframe")
    frame.locator("#forward").click()
    expect(frame.locator("#status")).to_contain_text("Round 1 of")


def test_a_run_that_raises_still_gets_its_page(visit, cli, tmp_path):
    assert cli("run", "toprec", "path:9", "--max-rounds", "5", "--view", tmp_path / "v").status == 1
    page = visit((tmp_path / "v").read_text("utf-8"))
    expect(page.locator("#verdict")).to_contain_text("Incomplete: node 0")


def test_the_page_marks_crashes_jammed_rounds_and_late_starts(visit):
    async def doze(radio, label):
        await radio.sleep(100)

    faults = {"crashes": {0: 20}, "jammed": [40, 500], "wake": {1: 60}}
    page = visit(ra.emulate("path:3", doze, dict.fromkeys(range(3), ""), **faults).view().html)
    expect(page.locator("#disturbances")).to_have_text(
        "Crashes: node 0 in round 20. Jammed: rounds 40, 500. Late starts: node 1 in round 60."
    )
    for words in ("crashed", "jammed round", "not yet awake"):
        expect(page.locator("#legend")).to_contain_text(words)
    # The whole run is silent, and yet no fault is folded away on the timeline.
    assert page.evaluate("run.columns.filter(([a, b]) => a === b)") == [
        [20, 20],
        [40, 40],
        [60, 60],
    ]
    # Under a colouring, a state has only its shape to be known by.
    shapes = page.evaluate("[STATE.crashed, STATE.finished].map((s) => run.outlined[s].corners)")
    assert shapes[0] != shapes[1]
    expect(visit(view("executor", "path:2")).locator("#disturbances")).to_be_hidden()
