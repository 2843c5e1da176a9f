"""Getting a node program into a clean process, without what an oracle has left in it."""

import pickle
import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from radioactors.algorithms.user_files import import_file
from radioactors.model.radio import NodeProgram
from radioactors.support.errors import InputError


class Imported(NamedTuple):
    """A program that its module defines, by itself or as the `node` of an algorithm."""

    module: str
    file: str
    attribute: str
    in_algorithm: bool

    def load(self) -> NodeProgram:
        try:
            module = import_module(self.module)
        except ModuleNotFoundError:
            module = import_file(Path(self.file), self.module)
        found = getattr(module, self.attribute)
        program: NodeProgram = found.node if self.in_algorithm else found
        return program


class Copied(NamedTuple):
    """A program from a notebook, a script or the inside of a function, with all that it uses."""

    pickled: bytes

    def load(self) -> NodeProgram:
        program: NodeProgram = pickle.loads(self.pickled)
        return program


def find_import(program: NodeProgram, algorithm_type: type) -> Imported | None:
    """Where a new interpreter would find `program`, looking first in its own module."""
    home = getattr(program, "__module__", None)
    for name, module in sorted(sys.modules.copy().items(), key=lambda item: item[0] != home):
        members = dict(getattr(module, "__dict__", {}))
        if name in ("__main__", "__mp_main__") or not members.get("__file__"):
            continue
        for attribute, value in members.items():
            if value is program:
                return Imported(name, members["__file__"], attribute, in_algorithm=False)
            if type(value) is algorithm_type and vars(value)["node"] is program:
                return Imported(name, members["__file__"], attribute, in_algorithm=True)
    return None


def copy(program: NodeProgram) -> Copied:
    import cloudpickle

    try:
        return Copied(cloudpickle.dumps(program))
    except Exception as error:
        raise InputError(
            f"the node program cannot be copied to another process ({error}); "
            "define it at the top level of a file that can be imported"
        ) from None
