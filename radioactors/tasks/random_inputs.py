"""Other messages and inputs than the default ones, with which a right algorithm is right too.

They are of the same kind as the default, since a program may rely on that: the message is five
letters, as "hello" is, and the inputs are different numbers written as text, as names are.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from random import Random
from string import ascii_lowercase
from typing import Any, Literal, TypeAlias

from radioactors.model.messages import DEFAULT_MESSAGE
from radioactors.tasks import consensus
from radioactors.tasks.task import Task

InputOption: TypeAlias = Literal["message", "inputs"] | None
MOST_WITH_ALL_INPUTS = 4
"""On up to so many nodes, a consensus is tried with all inputs of two values."""
_TWO_VALUES = "0", "1"


def random_inputs(option: InputOption, names: Sequence[Hashable], rng: Random) -> dict[str, Any]:
    """A value for that option, as a keyword argument. A lone node has nobody to tell it to."""
    if option is None or len(names) == 1:
        return {}
    if option == "message":
        return {"message": "".join(rng.choices(ascii_lowercase, k=len(DEFAULT_MESSAGE)))}
    numbers = rng.sample(range(max(1000, 2 * len(names))), len(names))
    return {"inputs": dict(zip(names, map(str, numbers), strict=True))}


def needs_equal_inputs(task: Task) -> bool:
    """In a consensus, equal inputs are as hard a case as different ones."""
    return task.check is consensus.check


def random_two_valued_inputs(names: Sequence[Hashable], rng: Random) -> dict[Hashable, str]:
    return {name: rng.choice(_TWO_VALUES) for name in names}


def all_two_valued_inputs(names: Sequence[Hashable]) -> Iterator[dict[Hashable, str]]:
    for values in product(_TWO_VALUES, repeat=len(names)):
        yield dict(zip(names, values, strict=True))
