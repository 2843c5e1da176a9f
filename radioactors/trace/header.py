"""The first line of a trace, which makes it self-contained."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from radioactors.experiments.experiment import Experiment
from radioactors.support.display import encodable
from radioactors.trace.events import FORMAT


def header(experiment: Experiment, encode: Callable[[object], Any]) -> dict[str, Any]:
    """It leaves out the runtime and the time, so that equal runs give equal bytes."""
    setup, names = experiment.setup, experiment.network.texts
    algorithm = experiment.problem and experiment.problem.algorithm
    name = algorithm.name if algorithm else getattr(setup.program, "__name__", "node")
    return {
        "format": FORMAT,
        "algorithm": encodable(name),
        "task": algorithm and algorithm.task,
        "seed": encode(experiment.seed),
        "channel": {
            "collision_detection": setup.channel.collision_detection,
            "loss": setup.channel.loss,
            "crashes": {names[node]: round for node, round in setup.channel.crashes.items()},
        },
        "max_rounds": encode(setup.max_rounds),
        "labels": dict(zip(names, setup.labels, strict=True)),
        "label_fields": {
            bits: {encodable(key): encode(value) for key, value in fields.items()}
            for bits in dict.fromkeys(setup.labels)
            if algorithm and algorithm.decode and (fields := _decoded(algorithm.decode, bits))
        },
        "inputs": {names[node]: encode(value) for node, value in sorted(setup.inputs.items())},
        "edges": [(names[u], names[v]) for u, v in experiment.network.edges()],
        "positions": {
            name: position
            for name, (_, attributes) in zip(names, experiment.graph.nodes(data=True), strict=True)
            if attributes and (position := _position(attributes))
        },
    }


def _decoded(decode: Callable[[str], object], bits: str) -> dict[str, object]:
    try:
        return _flattened(decode(bits), prefix="")
    except Exception as error:  # a label that cannot be shown is no reason to lose the trace
        return {"undecodable": repr(error)}


def _flattened(value: Any, prefix: str) -> dict[str, object]:
    """Nested records as one level of dotted names. A `variant` shows which class it is."""
    fields = value._asdict() if hasattr(value, "_asdict") else value
    if not isinstance(fields, Mapping):
        return {prefix.rstrip(".") or "value": value}
    flat: dict[str, object] = {}
    for key, item in fields.items():
        if key == "variant" and hasattr(item, "_asdict"):
            flat |= {f"{prefix}variant": type(item).__name__, **_flattened(item, prefix)}
        else:
            flat |= _flattened(item, f"{prefix}{key}.")
    return flat


def _position(attributes: Mapping[str, Any]) -> list[float] | None:
    try:
        given = attributes["pos"] if "pos" in attributes else (attributes["x"], attributes["y"])
        position = list(map(float, given))
    except (KeyError, TypeError, ValueError):
        return None
    return position if len(position) >= 2 and all(map(math.isfinite, position)) else None
