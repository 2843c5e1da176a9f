"""Finding an algorithm by its name, or as ``file.py:OBJECT``."""

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.support.errors import InputError, unknown
from radioactors.support.user_files import object_in_file, split_reference
from radioactors.tasks.algorithm import Algorithm


def get_algorithm(name: str | Algorithm) -> Algorithm:
    """Find an algorithm by its name, or in a file.

    Args:
        name: A built-in name, or ``file.py:OBJECT``. The file alone will do if it defines just one
            algorithm, and it is run afresh at each call. An `Algorithm` is returned as it is.

    Returns:
        The `Algorithm`.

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
    algorithm: Algorithm = object_in_file(*reference, Algorithm, built_ins=ALGORITHMS.values())
    return algorithm
