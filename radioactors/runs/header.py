"""The first line of a trace, which makes it self-contained."""

import math
from collections.abc import Callable, Mapping
from statistics import fmean
from typing import Any

from radioactors.medium.channels.specs import is_built_in
from radioactors.medium.setup import Setup
from radioactors.networks.graph import Network
from radioactors.runs.problem import Problem
from radioactors.support.display import encodable
from radioactors.support.positions import points_of
from radioactors.tasks.catalog import TASKS

_LARGEST_LISTED_CLIQUE = 1000  # a larger clique is only marked as one; this has 499,500 edges
_OF_FORMAT_3 = {"frequencies", "dormant", "every_round"}


def header(problem: Problem, setup: Setup, encode: Callable[[object], Any]) -> dict[str, Any]:
    """The first line of a run's trace, in the oldest format that can express the run.

    It leaves out the runtime and the time of day, so that equal runs give equal bytes.
    """
    network = problem.network
    algorithm, conditions, names = problem.algorithm, problem.conditions, network.texts
    is_large_clique = len(network) > _LARGEST_LISTED_CLIQUE and network.is_clique
    news = _new_conditions(problem)
    line = {
        "format": _oldest_format(problem, news, is_large_clique),
        "algorithm": encodable(algorithm.name),
        "task": encodable(problem.task.name) if problem.is_checked else None,
        "seed": encode(setup.seed),
        "channel": {
            "collision_detection": conditions.collision_detection,
            "loss": conditions.loss,
            "crashes": {names[node]: round for node, round in conditions.crashes.items()},
            **news,
        },
        "max_rounds": encode(setup.max_rounds),
        "labels": dict(zip(names, setup.labels, strict=True)),
        "label_fields": {
            bits: {encodable(str(key)): encode(value) for key, value in fields.items()}
            for bits in dict.fromkeys(setup.labels)
            if algorithm.decode and (fields := _decoded(algorithm.decode, bits))
        },
        "inputs": {names[node]: encode(value) for node, value in sorted(setup.inputs.items())},
        "edges": [] if is_large_clique else [(names[u], names[v]) for u, v in network.edges()],
        "positions": _positions(network),
    }
    optional = {
        "sources": problem.is_checked and [names[source] for source in problem.sources],
        "params": {name: encode(value) for name, value in problem.params.items()},
        "links": network.directed and _links(problem),
        "clique": is_large_clique,
        "own_task": problem.task.name in TASKS and problem.task is not TASKS[problem.task.name],
    }
    return line | {key: value for key, value in optional.items() if value}


def _oldest_format(problem: Problem, news: Mapping[str, Any], is_large_clique: bool) -> int:
    if problem.claims:
        return 4
    if news.keys() & _OF_FORMAT_3:
        return 3
    return 2 if news or is_large_clique else 1


def _positions(network: Network) -> dict[str, list[float]]:
    """The nodes' positions for pictures. Longitudes are scaled so that a map is not distorted."""
    located, stretch = network.locate(), 1.0
    if located and network.about.get("longitude_squeeze") == 1:
        stretch = math.cos(math.radians(fmean(at[1] for at in located.values())))
    return {network.texts[v]: [x * stretch, *map(float, rest)] for v, (x, *rest) in located.items()}


def _new_conditions(problem: Problem) -> dict[str, Any]:
    """The header's fields on the channel that format 1 lacks, or {} if the run needs none."""
    conditions, names, repeat = problem.conditions, problem.network.texts, problem.options.repeat
    channel, name = conditions.channel, encodable(str(conditions.channel))
    kind = name.partition(":")[0] if is_built_in(channel) else "own"
    newest = {
        "frequencies": conditions.frequencies > 1 and conditions.frequencies,
        "dormant": conditions.dormant,
        "every_round": bool(channel.every_round),
    }
    is_plain = (kind, name, repeat) == ("radio", "radio", 1) and not any(newest.values())
    if is_plain and not (conditions.jam or conditions.wake):
        return {}
    news = {
        "name": name,
        "kind": kind,
        "beeps": bool(channel.beeps),
        "sender_detection": conditions.sender_detection,
        "jam": conditions.jam,
        "wake": {names[node]: round for node, round in conditions.wake.items()},
        "repeat": repeat,
        **{key: value for key, value in newest.items() if value},
    }
    if kind == "sinr":
        news["settings"] = {key: getattr(channel, key) for key in ("alpha", "beta", "range")}
        if "longitude_squeeze" in channel.graph.graph:
            news["points"] = dict(zip(names, points_of(channel.graph, name), strict=True))
    return news


def _links(problem: Problem) -> list[tuple[str, str, float | None]]:
    network, channel = problem.network, problem.conditions.channel
    has_ratios = is_built_in(channel) and str(channel) == "measured"
    text_of = dict(zip(network.names, network.texts, strict=True))
    return [
        (text_of[sender], text_of[listener], float(data["prr"]) if has_ratios else None)
        for sender, listener, data in network.build().edges(data=True)
    ]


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
