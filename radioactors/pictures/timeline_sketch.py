"""Sketching a timeline, with a row for each node and a column for each round."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from radioactors.pictures.scene import Scene
from radioactors.pictures.sketches import Sketch, Words, width_of
from radioactors.pictures.states import FAINT, INK, MARKS, Point, State
from radioactors.pictures.view import View
from radioactors.support.display import shorten
from radioactors.trace import events

BANDS = {State.ASLEEP: "#d9d2ee", State.DORMANT: "#8a949e"}
"""The states that are drawn as bands along a node's line."""

_WIDTH = 480
_HEIGHT = 360
_CELL = 16
_FEW_ROWS = 40


def timeline_sketch(view: View) -> Sketch:
    scene = view.scene
    names = (
        [shorten(scene.names[node], 16) for node in scene.rows]
        if len(scene.rows) <= _FEW_ROWS
        else []
    )
    left = 12 + max((width_of(name, 8) for name in names), default=0)
    across = min(1.5 * _CELL, (_WIDTH - left - 4) / (len(scene.columns) + 1))
    down = min(_CELL, _HEIGHT / len(scene.rows))
    top = 18 + down * len(scene.rows)
    sketch = Sketch(_WIDTH, top + 30)
    y_of = {node: top - down * (row + 0.5) for row, node in enumerate(scene.rows)}

    def x_of(column: float) -> float:
        return left + across * column

    _draw_rounds(sketch, scene, left, across, top)
    for name, y in zip(names, y_of.values(), strict=False):
        sketch.words(Words((left - 5, y), name, 8, "right"))
    strokes = defaultdict(list)
    marks = defaultdict[State, list[Point]](list)
    for node, state, first, stop in cells(scene):
        y = y_of[node]
        if state in BANDS or state <= State.REACHED:
            strokes[state].append(((x_of(first), y), (x_of(stop), y)))
        else:
            # An action is marked in each round in which it is repeated, and an ending only once.
            columns = range(first, stop) if state.is_action else [first]
            marks[state] += [(x_of(column + 0.5), y) for column in columns]
    for state, segments in sorted(strokes.items()):
        if state in BANDS or names:
            is_band = state is State.ASLEEP
            sketch.lines(
                segments,
                BANDS.get(state, FAINT),
                down * (0.7 if is_band else 0.25) if state in BANDS else 0.5,
            )
    if names and across > 5:
        at = {first: x_of(column + 0.5) for column, (first, _) in enumerate(scene.columns)}
        links = (
            ((at[h.round], y_of[h.sender]), (at[h.round], y_of[h.node])) for h in scene.receptions
        )
        sketch.lines(links, "#8a949e", 0.4)
    for state, centers in sorted(marks.items()):
        smallest = 3.5 if state is State.CRASHED else 0.7
        sketch.marks(centers, MARKS[state], max(smallest, 0.3 * min(across, down)))
    if scene.run.channel.frequencies and names and across > 10:
        _write_frequencies(sketch, scene, lambda column: x_of(column + 0.85), y_of)
    _add_legend(sketch, scene, [*marks, *(state for state in strokes if state in BANDS)])
    return sketch


def _write_frequencies(
    sketch: Sketch, scene: Scene, x_of: Callable[[int], float], y_of: Mapping[int, float]
) -> None:
    """Write a small number above a node's line wherever it tunes to another frequency."""
    firsts = [first for first, _ in scene.columns]
    for event in scene.all_of(events.Tune):
        x = x_of(bisect_right(firsts, event.round) - 1)
        sketch.words(
            Words((x, y_of[scene.number_of[event.node]] + 4), str(event.frequency), 6, "center")
        )


def cells(scene: Scene) -> Iterator[tuple[int, State, int, int]]:
    """Yield each node's states, with the first column of each and the one after its last."""
    firsts = [first for first, _ in scene.columns]
    for node, spans in enumerate(scene.spans):
        starts = [bisect_left(firsts, round) for round, _ in spans]
        for (_, state), first, stop in zip(spans, starts, [*starts[1:], len(firsts)], strict=True):
            if first < stop or State.FINISHED <= state <= State.FAILED:
                yield node, State(state), first, stop


def _draw_rounds(sketch: Sketch, scene: Scene, left: float, across: float, top: float) -> None:
    """Draw round numbers below, procedures above, and a shade behind folded or jammed rounds."""
    free = 0.0
    jammed = set(scene.jammed)
    for column, (first, last) in enumerate(scene.columns):
        x = left + across * (column + 0.5)
        text = f"{first:,}" if first == last else "…"
        if first < last or first in jammed:
            shade = "#e6e9ec" if first < last else "#f6cdb0"
            sketch.box(x - across / 2, 18, x + across / 2, top, shade)
        if x - width_of(text, 7) / 2 >= free and (first == last or across > 12):
            sketch.words(Words((x, 11), text, 7, "center"))
            free = x + width_of(text, 7) / 2 + 7
    firsts = [first for first, _ in scene.columns]
    lanes = [0.0, 0.0]
    for name, rounds in scene.procedures.items():
        start, stop = (left + across * bisect_left(firsts, round) for round in rounds)
        lane = next((lane for lane, end in enumerate(lanes) if end <= start), None)
        if lane is not None:
            y = top + 3 + 13 * lane
            text = shorten(name, 20)
            sketch.lines([((start + 0.5, y), (stop + across - 0.5, y))], INK, 0.8)
            sketch.words(Words((min(start, _WIDTH - width_of(text, 8)), y + 6), text, 8))
            lanes[lane] = max(stop + across - 0.01, start + width_of(text, 8))


def _add_legend(sketch: Sketch, scene: Scene, states: list[State]) -> None:
    marks = sorted(set(states) - set(BANDS), reverse=True)
    shades = {MARKS[state].name: BANDS[state] for state in states if state in BANDS}
    shades |= {"silent rounds": "#e6e9ec"} if any(a < b for a, b in scene.columns) else {}
    shades |= {"jammed": "#f6cdb0"} if scene.jammed else {}
    slots = iter(sketch.legend_slots("", [*(MARKS[state].name for state in marks), *shades]))
    for state in marks:
        sketch.marks([next(slots)], MARKS[state], 4)
    for (x, y), color in zip(slots, shades.values(), strict=True):
        sketch.box(x - 6, y - 4, x + 6, y + 4, color)
