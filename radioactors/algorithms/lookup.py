"""Finding an algorithm by its name, or as ``file.py:OBJECT``."""

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.support.errors import InputError, unknown
from radioactors.support.user_files import object_in_file, split_reference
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
    algorithm: Algorithm = object_in_file(*reference, Algorithm)
    return algorithm
