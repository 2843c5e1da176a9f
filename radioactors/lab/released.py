"""The digest that release 0.1.0 gave an `Algorithm` object, so that its sweeps still resume.

That was a digest of the object's pickle, which names its class and lists its fields.
"""

import re
import sys
from collections.abc import Callable
from types import ModuleType

from radioactors.isolation.digests import digest_of_bytes
from radioactors.tasks.algorithm import Algorithm

_HOME = "radioactors.algorithm"
_FIELDS = ("name", "task", "label", "node", "summary", "decode", "collision_detection")
# cloudpickle gives each class that it copies a random id.
_CLASS_ID = re.compile(rb"[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}")


def released_digest(algorithm: Algorithm, pickled: Callable[[object], bytes]) -> str | None:
    """`None` for an algorithm that the release could not have had."""
    if any(value for name, value in vars(algorithm).items() if name not in _FIELDS):
        return None
    home, old_class = ModuleType(_HOME), type("Algorithm", (), {"__module__": _HOME})
    vars(home)["Algorithm"] = old_class
    old = old_class()
    for name in _FIELDS:
        setattr(old, name, getattr(algorithm, name))
    sys.modules[_HOME] = home
    try:
        return digest_of_bytes(_CLASS_ID.sub(b"", pickled(old)))
    finally:
        del sys.modules[_HOME]
