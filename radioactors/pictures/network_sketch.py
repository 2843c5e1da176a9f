"""Sketching the network as it is in one round."""

import math
from collections import defaultdict
from statistics import median
from textwrap import wrap

from radioactors.pictures.colorings import NO_VALUE
from radioactors.pictures.scene import Reception, Scene
from radioactors.pictures.sketches import Segment, Sketch, Words, width_of
from radioactors.pictures.states import (
    FAINT,
    INK,
    MARKS,
    OBSTACLE_FILL,
    PAPER,
    ROOT,
    Point,
    State,
    outlined,
    value_at,
)
from radioactors.pictures.view import View
from radioactors.support.display import shorten
from radioactors.trace.describe import brief

FEW_NODES = 40
"""Up to this many nodes, a figure shows their names, their labels and the messages."""

CHAIN = "#c2407f"

_WIDTH = 440
_HEIGHT = 300
_MARGIN = 36
_LONGEST_LINK = 80
_LARGEST_RADIUS = 7


def network_sketch(view: View, round: int, for_all_rounds: bool = False) -> Sketch:
    """Sketch the network in one round. With `for_all_rounds`, every round has the same legend."""
    scene = view.scene
    states = view.scene.states_at(round)
    points, height, radius = _fitted(scene)
    sketch = Sketch(_WIDTH, height + 16)
    title = f"{shorten(scene.run.algorithm, 30)}, round {round:,} of {scene.last_round:,}"
    if frequencies := scene.jammed_frequencies.get(round):
        title += f", jammed on frequency {', '.join(map(str, frequencies))}"
    elif round in scene.jammed:
        title += ", jammed"
    sketch.words(Words((6, height + 6), title, 10))

    def segments(receptions: list[Reception]) -> list[Segment]:
        return [(points[heard.sender], points[heard.node]) for heard in receptions]

    heard_now = [heard for heard in scene.receptions if heard.round == round]
    # Lines get thinner as the nodes get smaller, and as the number of links grows.
    thin = min(0.8, radius / 5, 10 / math.sqrt(1 + len(scene.edges)))
    gap = 1.3 * radius
    obstacle = [points[node] for node in scene.obstacle]
    sketch.marks(obstacle, scene.obstacle_mark, max(3, radius), OBSTACLE_FILL)
    sketch.lines(((points[u], points[v]) for u, v in scene.edges), FAINT, thin)
    sketch.arrows(((points[u], points[v]) for u, v in scene.one_way), "#8a949e", thin, gap)
    sketch.arrows(segments([h for h in view.tree if h.round <= round]), INK, 1.6 * thin, gap)
    if view.why is not None:
        sketch.arrows(segments(scene.chain(view.why, round)), CHAIN, max(1.2, 3.2 * thin), gap)
    sketch.arrows(segments(heard_now), MARKS[State.TRANSMIT].color, 2.4 * thin, gap)
    _draw_nodes(sketch, view, round, points, radius)
    if len(points) <= FEW_NODES:
        _write_on(sketch, view, round, points, radius)
        for heard, (start, end) in zip(heard_now, segments(heard_now), strict=True):
            middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
            if text := brief(True if scene.run.channel.beeps else heard.sent.message):
                sketch.words(Words(middle, text, 8, "center", boxed=True))
    _add_legend(sketch, view, scene.states if for_all_rounds else sorted(set(states), reverse=True))
    return sketch


def _fitted(scene: Scene) -> tuple[list[Point], float, float]:
    """Return the nodes' places in the figure, its height, and the radius of a node."""
    xs, ys = zip(*scene.points, strict=True)
    width = max(xs) - min(xs)
    height = max(ys) - min(ys)
    lengths = [math.dist(scene.points[u], scene.points[v]) for u, v in scene.edges] or [0]
    limits = ((_WIDTH - 2 * _MARGIN, width), (_HEIGHT, height), (_LONGEST_LINK, median(lengths)))
    zoom = min((space / extent for space, extent in limits if extent), default=1)
    is_written_on = len(xs) <= FEW_NODES  # the words lie to the right of their nodes
    shift, margin = (18, 30) if is_written_on else (0, 10)
    left = (_WIDTH - width * zoom) / 2 - shift
    x0 = min(xs)
    y0 = min(ys)
    points = [(left + (x - x0) * zoom, margin + (y - y0) * zoom) for x, y in scene.points]
    smallest = 4 if is_written_on else 0.6
    radius = min(_LARGEST_RADIUS, max(smallest, 0.45 * scene.spacing * zoom))
    return points, height * zoom + 2 * margin, radius


def _draw_nodes(sketch: Sketch, view: View, round: int, points: list[Point], radius: float) -> None:
    groups: dict[tuple[State, int], list[Point]] = defaultdict(list)
    for node, state in enumerate(view.scene.states_at(round)):
        shade = value_at(view.coloring.spans[node], round) if view.coloring else NO_VALUE
        groups[state, shade].append(points[node])
    for (state, shade), at in sorted(groups.items()):
        if view.coloring is None:
            sketch.marks(at, MARKS[state], radius)
        else:
            fill = PAPER if shade == NO_VALUE else view.coloring.legend[shade][1]
            sketch.marks(at, outlined(state), radius, fill)
    sketch.rings([points[root] for root in view.scene.roots], max(4, radius * ROOT.scale))


def _write_on(sketch: Sketch, view: View, round: int, points: list[Point], radius: float) -> None:
    """Write each node's name above it, and below it the value that colours it, or
    else its label.
    """
    link_length = median(
        [math.dist(points[u], points[v]) for u, v in view.scene.edges] or [_LONGEST_LINK]
    )
    for node, (name, below) in enumerate(view.scene.run.labels.items()):
        if view.coloring:
            shade = value_at(view.coloring.spans[node], round)
            is_plain = shade == NO_VALUE or len(view.coloring.legend) <= 2
            below = "" if is_plain else view.coloring.legend[shade][0]
        (x, y) = points[node]
        lines = wrap(below, max(1, int((link_length - 12) / width_of("0", 7.5))))
        reach = radius * (0.85 * ROOT.scale if node in view.scene.roots else 1)
        texts = [(shorten(name, 24), 9.0, reach + 6)]
        texts += [(line, 7.5, -reach - 5 - 8 * k) for k, line in enumerate(lines) if len(lines) < 4]
        for text, size, rise in texts:
            left = min(x + 0.7 * radius, _WIDTH - width_of(text, size))
            sketch.words(Words((left, y + rise), text, size))


def _add_legend(sketch: Sketch, view: View, states: list[State]) -> None:
    scene = view.scene
    coloring = view.coloring
    states = [state for state in states if not coloring or state > State.REACHED]
    arrows = [
        ("one-way link", "#8a949e", bool(scene.one_way)),
        (f"first receptions: {shorten(view.options.tree or '', 20)}", INK, bool(view.tree)),
        ("chain of causes", CHAIN, view.why is not None),
    ]
    links = [(text, color) for text, color, is_drawn in arrows if is_drawn]
    texts = [MARKS[state].name for state in states] + [text for text, _ in links]
    slots = iter(sketch.legend_slots("", [*texts, ROOT.name] if scene.roots else texts))
    for state in states:
        sketch.marks(
            [next(slots)], outlined(state) if coloring else MARKS[state], 4, coloring and PAPER
        )
    for _, color in links:
        x, y = next(slots)
        sketch.arrows([((x - 6, y), (x + 7, y))], color, 1.2, 0)
    for slot in slots:
        sketch.marks([slot], MARKS[State.IDLE], 3)
        sketch.rings([slot], 5)
    if scene.obstacle:
        mark = scene.obstacle_mark
        sketch.marks(sketch.legend_slots("", [mark.name]), mark, 2.7, OBSTACLE_FILL)
    if coloring:
        heading = f"{shorten(coloring.name, 40)}:"
        texts = [text for text, _ in coloring.legend]
        for slot, (_, color) in zip(
            sketch.legend_slots(heading, texts), coloring.legend, strict=True
        ):
            sketch.marks([slot], outlined(State.IDLE), 4.5, color)
