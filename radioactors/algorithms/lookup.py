"""Finding an algorithm by its name, or as ``file.py:OBJECT``."""

from pathlib import Path

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.algorithms.user_files import import_file
from radioactors.support.errors import InputError, unknown
from radioactors.tasks.algorithm import Algorithm


def get_algorithm(name: str | Algorithm) -> Algorithm:
    """A built-in algorithm, or for ``file.py:OBJECT`` the `Algorithm` of that name in that file.

    ``file.py`` alone will do if the file defines just one. The file is run afresh at each call.

    >>> get_algorithm("fast-sd").task
    'size'
    """
    if isinstance(name, Algorithm):
        return name
    if not isinstance(name, str):
        raise InputError(f"an algorithm is a name or an ra.Algorithm, not a {type(name).__name__}")
    reference = split_reference(name)
    if reference is None:
        if name not in ALGORITHMS:
            raise unknown("algorithm", name, ALGORITHMS)
        return ALGORITHMS[name]
    path, wanted = reference
    members = vars(import_file(path))
    found = {key: value for key, value in members.items() if isinstance(value, Algorithm)}
    if not found and wanted not in members:
        raise InputError(f"{path} defines no ra.Algorithm")
    if not wanted and len(found) > 1:
        raise InputError(f"{path} has several algorithms; write {path}:{next(iter(found))}")
    if wanted in members and wanted not in found:
        raise InputError(f"{name} is a {type(members[wanted]).__name__}, not an ra.Algorithm")
    if wanted and wanted not in found:
        raise unknown(f"algorithm in {path}:", wanted, found)
    return found[wanted or next(iter(found))]


def split_reference(name: str) -> tuple[Path, str] | None:
    """The file and the object of ``file.py:OBJECT``, or `None` for a plain name."""
    if name.endswith(".py"):
        return Path(name), ""
    file, _, wanted = name.rpartition(":")
    return (Path(file), wanted) if file.endswith(".py") else None


def source_file(algorithm: object) -> Path | None:
    """The file that an algorithm is named by, if it is."""
    reference = split_reference(algorithm) if isinstance(algorithm, str) else None
    return reference[0] if reference else None
