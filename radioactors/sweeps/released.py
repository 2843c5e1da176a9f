"""The digests that release 0.1.0 gave algorithms and graphs, so that its sweeps still resume."""

import re
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from radioactors.isolation.digests import digest_of_bytes
from radioactors.networks.directions import MEASURED
from radioactors.tasks.algorithm import Algorithm

_HOME = "radioactors.algorithm"
_FIELDS = ("name", "task", "label", "node", "summary", "decode", "collision_detection")
# cloudpickle gives each class that it copies a random id.
_CLASS_ID = re.compile(rb"[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}")


def graph_digests(nodes: list[tuple[Any, Any]], edges: list[tuple[Any, Any, Any]]) -> list[str]:
    """From a file, the release kept no qualities, and of some positions less or nothing."""
    plain = [(u, v, {k: x for k, x in data.items() if k not in MEASURED}) for u, v, data in edges]
    variants = [(nodes, edges), *[(nodes, plain)] * any(data for *_, data in edges)]
    if any(type(data.get("pos")) is tuple for _, data in nodes):
        flat = [(v, {k: x[:2] for k, x in data.items() if type(x) is tuple}) for v, data in nodes]
        variants += [(flat, plain), ([(node, {}) for node, _ in nodes], plain)]
    return [digest_of_bytes(ascii(variant).encode()) for variant in variants]


def algorithm_digests(algorithm: Algorithm, pickled: Callable[[object], bytes]) -> tuple[str, ...]:
    """That of its pickle, which names its class and fields, if the release could have had it."""
    if any(value for name, value in vars(algorithm).items() if name not in _FIELDS):
        return ()
    home, old_class = ModuleType(_HOME), type("Algorithm", (), {"__module__": _HOME})
    vars(home)["Algorithm"] = old_class
    old = old_class()
    for name in _FIELDS:
        setattr(old, name, getattr(algorithm, name))
    sys.modules[_HOME] = home
    try:
        return (digest_of_bytes(_CLASS_ID.sub(b"", pickled(old))),)
    finally:
        del sys.modules[_HOME]
