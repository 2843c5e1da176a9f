"""Colouring the nodes by a label's field, a noted field, the output, energy or first reception."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from radioactors.networks.graph import adjacency
from radioactors.networks.refinement import Hearing, members_of, refine
from radioactors.pictures.scene import Scene, key_of
from radioactors.pictures.states import Spans
from radioactors.support.errors import InputError, unknown
from radioactors.trace import events
from radioactors.trace.describe import describe

NO_VALUE = -1
_MOST_EDGES_FOR_CLASSES = 50_000  # every page works out all its colourings, so they must be quick

# From light to dark, so that they differ in greyscale too.
_RAMP = ("#fff3b0", "#f9c74f", "#90be6d", "#e8743b", "#2a9d8f", "#c2407f", "#3d5aa8", "#2b1a4f")
# Numbers have an order, so they get one scale whose hue and lightness both change steadily.
_SCALE = ("#fde725", "#a0da39", "#4ac16d", "#1fa187", "#277f8e", "#365c8d", "#46327e", "#440154")

_Values = Iterable[tuple[int, int, Any]]
"""From a round on, a node has a value."""


class Coloring(NamedTuple):
    """A division of the nodes into coloured classes, which may change from round to round."""

    name: str
    legend: list[tuple[str, str]]
    """Each class's text and colour."""
    spans: list[Spans]
    """Each node's class, or `NO_VALUE`."""


def sources_of(scene: Scene) -> dict[str, Callable[[], _Values]]:
    """List all that this run can be coloured by."""
    number_of = scene.number_of
    run = scene.run
    labels = list(enumerate(run.labels.values()))

    def of_label(key: str) -> _Values:
        fields = ((node, run.label_fields.get(bits, {})) for node, bits in labels)
        return ((0, node, own[key]) for node, own in fields if key in own)

    noted: dict[str, list[tuple[int, int, Any]]] = defaultdict(list)
    for note in scene.all_of(events.Note):
        for key, value in [
            ("note", note.text),
            *((f"note.{k}", v) for k, v in note.fields.items()),
        ]:
            noted[key].append((note.round, number_of[note.node], value))
    keys = dict.fromkeys(key for fields in run.label_fields.values() for key in fields)
    firsts = [(node, history.first_heard) for node, history in enumerate(scene.histories)]
    at_first = [(0, node, 0) for node, _ in labels]
    tunings = [(e.round, number_of[e.node], e.frequency) for e in scene.all_of(events.Tune)]
    awake = partial(scene.energy.awake_rounds, rounds_of_run=scene.last_round)
    # A field of the user's that is called `class` keeps that name.
    is_taken = any(key.rpartition(".")[2] == "class" for key in (*keys, *noted))
    alike = (
        {"alike" if is_taken else "class": partial(_alike, scene)} if _has_classes(scene) else {}
    )
    return {
        "output": lambda: (
            (e.round, number_of[e.node], e.value) for e in scene.all_of(events.Output)
        ),
        "reached": lambda: ((round, node, round) for node, round in firsts if round),
        "energy": lambda: ((0, node, awake(name)) for name, node in number_of.items()),
        **({"frequency": lambda: at_first + tunings} if run.channel.frequencies else {}),
        "label": lambda: ((0, node, bits) for node, bits in labels),
        **{f"label.{key}": partial(of_label, key) for key in keys},
        **{key: values.copy for key, values in noted.items()},
        **alike,
    }


def _has_classes(scene: Scene) -> bool:
    """Return whether it is known which nodes are indistinguishable on this run's channel."""
    channel = scene.run.channel
    is_plain = (channel.kind or "radio") in ("radio", "beep") and not channel.loss
    return is_plain and not scene.run.clique and scene.edge_count <= _MOST_EDGES_FOR_CLASSES


def _alike(scene: Scene) -> _Values:
    """Yield each class of indistinguishable nodes, named after its first.

    A node alone has no colour.
    """
    run = scene.run
    channel = scene.run.channel
    known = [
        (bits, key_of(run.inputs.get(v)), (channel.wake or {}).get(v), channel.crashes.get(v))
        for v, bits in run.labels.items()
    ]
    hearing = Hearing(
        bool(channel.beeps), channel.collision_detection, bool(channel.sender_detection)
    )
    for members in members_of(refine(adjacency(len(known), scene.edges), known, hearing)):
        for node in members if members[1:] else ():
            yield 0, node, f"like node {scene.names[members[0]]}"


def coloring(scene: Scene, name: str) -> Coloring:
    """Return the colouring called `name`, which may omit a prefix: ``cover`` for
    ``label.cover``.
    """
    sources = sources_of(scene)
    fitting = [name] if name in sources else [key for key in sources if key.endswith(f".{name}")]
    if not fitting:
        raise unknown("colouring", name, sources)
    if fitting[1:]:
        raise InputError(f"{name} could be {' or '.join(fitting)}")
    return colored(fitting[0], sources[fitting[0]](), len(scene.names))


def usual_coloring(scene: Scene) -> str | None:
    """Return what to colour by if the user does not say.

    A `color` that the program noted comes first, then the frequency if there are several, and then
    the outputs if they fall into a few classes.
    """
    for key in sources_of(scene):
        if key in ("note.color", "note.colour"):
            return key
    if scene.run.channel.frequencies:
        return "frequency"
    outputs = {key_of(event.value) for event in scene.all_of(events.Output)}
    has_classes = 1 < len(outputs) <= len(_RAMP) and all(len(text) < 20 for text in outputs)
    return "output" if has_classes else None


def colored(name: str, given: _Values, size: int) -> Coloring:
    entries = [(round, node, key_of(value), value) for round, node, value in given]
    values = {key: value for *_, key, value in entries}
    are_numbers = all(type(value) in (int, float) for value in values.values())
    if len(values) > len(_RAMP) and are_numbers:
        texts = _ranges(values)
    else:
        texts = _classes(values, Counter(key for _, _, key, _ in entries))
    classes = {text: place for place, text in enumerate(dict.fromkeys(texts.values()))}
    spans: list[Spans] = [[(0, NO_VALUE)] for _ in range(size)]
    for round, node, key, _ in entries:
        if spans[node][-1][0] == round:
            spans[node].pop()
        spans[node].append((round, classes[texts[key]]))
    colors = _named_colors(name, list(classes)) or _spread(
        len(classes), _SCALE if are_numbers else _RAMP
    )
    return Coloring(name, list(zip(classes, colors, strict=True)), spans)


def _classes(values: dict[str, Any], counts: Counter[str]) -> dict[str, str]:
    """Return each value's text in the legend. If there are too many, the rarest are all "other"."""
    common = dict(counts.most_common(len(_RAMP) - (len(values) > len(_RAMP))))

    def order(key: str) -> tuple[bool, float, str]:
        return key not in common, values[key] if isinstance(values[key], int | float) else -1, key

    return {
        key: _text(values[key]) if key in common else "other" for key in sorted(values, key=order)
    }


def _text(value: Any) -> str:
    return describe(value, 30).strip("'") or "(empty)"


def _ranges(values: dict[str, float]) -> dict[str, str]:
    """Return the legend's text for each number.

    Every range holds about as many different numbers.
    """
    keys = sorted(values, key=values.__getitem__)
    texts = dict[str, str]()
    for place in range(len(_RAMP)):
        group = keys[place * len(keys) // len(_RAMP) : (place + 1) * len(keys) // len(_RAMP)]
        ends = dict.fromkeys(f"{values[key]:,.7g}" for key in (group[0], group[-1]))
        texts |= dict.fromkeys(group, " to ".join(ends))
    return texts


def _spread(count: int, colors: tuple[str, ...]) -> list[str]:
    if count <= 2:
        return ["#cfd5db", colors[-2]][2 - count :]
    return [colors[place * (len(colors) - 1) // (count - 1)] for place in range(count)]


def _named_colors(name: str, texts: list[str]) -> list[str] | None:
    """Use the values themselves as colours if they name some, as in ``color="red"``."""
    if not name.startswith("note."):
        return None
    from matplotlib.colors import CSS4_COLORS, is_color_like, to_hex

    are_colors = all(
        text in CSS4_COLORS or (text[0] == "#" and is_color_like(text)) for text in texts
    )
    return [to_hex(text) for text in texts] if are_colors else None
