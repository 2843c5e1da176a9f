"""Getting a node program, or a whole algorithm, into a clean process."""

import pickle
import sys
from importlib import import_module
from typing import Any, NamedTuple

from radioactors.isolation.user_code import copy_of


class Imported(NamedTuple):
    """Something that a module defines, by itself or as the `node` of an algorithm."""

    module: str
    attribute: str
    in_algorithm: bool

    def load(self) -> Any:
        found = getattr(import_module(self.module), self.attribute)
        return found.node if self.in_algorithm else found


class Copied(NamedTuple):
    """Something from a notebook, a script or the inside of a function, with all that it uses."""

    pickled: bytes

    def load(self) -> Any:
        return pickle.loads(self.pickled)


def source_of(wanted: object, algorithm_type: type) -> Imported | Copied:
    """How a new interpreter can get `wanted`: by importing it if possible, or else as a copy.

    Making a copy runs the user's pickling code, so it may raise anything.
    """
    home = getattr(wanted, "__module__", None)
    for name, module in sorted(sys.modules.copy().items(), key=lambda item: item[0] != home):
        members = dict(getattr(module, "__dict__", {}))
        if name in ("__main__", "__mp_main__") or not members.get("__file__"):
            continue
        for attribute, value in members.items():
            if value is wanted:
                return Imported(name, attribute, in_algorithm=False)
            if type(value) is algorithm_type and vars(value)["node"] is wanted:
                return Imported(name, attribute, in_algorithm=True)
    return Copied(copy_of(wanted))
