"""Other messages and inputs than the default ones, with which a right algorithm is right too.

They are of the same kind as the default, since a program may rely on that: the message is five
letters, as "hello" is, and the inputs are different numbers written as text, as names are.
"""

from collections.abc import Hashable, Sequence
from random import Random
from string import ascii_lowercase
from typing import Any, Literal, TypeAlias

from radioactors.model.messages import DEFAULT_MESSAGE

InputOption: TypeAlias = Literal["message", "inputs"] | None


def random_inputs(option: InputOption, names: Sequence[Hashable], rng: Random) -> dict[str, Any]:
    """A value for that option, as a keyword argument. A lone node has nobody to tell it to."""
    if option is None or len(names) == 1:
        return {}
    if option == "message":
        return {"message": "".join(rng.choices(ascii_lowercase, k=len(DEFAULT_MESSAGE)))}
    numbers = rng.sample(range(max(1000, 2 * len(names))), len(names))
    return {"inputs": dict(zip(names, map(str, numbers), strict=True))}
