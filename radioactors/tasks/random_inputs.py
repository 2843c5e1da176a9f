"""Other messages and inputs than the default ones, with which a right algorithm is right too.

They are of the same kind as the default, since a program may rely on that: the message is five
letters, as "hello" is, and the inputs are different numbers written as text, as names are.
"""

from collections.abc import Hashable, Sequence
from random import Random
from string import ascii_lowercase
from typing import Any, Literal, TypeAlias

from radioactors.model.messages import DEFAULT_MESSAGE
from radioactors.runs.options import RunOptions
from radioactors.runs.problem import Callbacks
from radioactors.tasks.gather import own_names

InputOption: TypeAlias = Literal["message", "inputs"] | None


def drawable(functions: Callbacks, options: RunOptions) -> InputOption:
    """The option that may be drawn afresh, if the task has one and the user has not given it."""
    if options.message is not None or options.inputs:
        return None
    if functions.task_asks("message"):
        # A message that no node gets as its input is in the labels, which are then made for it.
        is_in_given_labels = not options.asks_the_oracle and functions.inputs is None
        return None if is_in_given_labels else "message"
    return "inputs" if functions.task.inputs is own_names else None


def drawn(option: InputOption, names: Sequence[Hashable], rng: Random) -> dict[str, Any]:
    """A value for that option, as a keyword argument. A lone node has nobody to tell it to."""
    if option is None or len(names) == 1:
        return {}
    if option == "message":
        return {"message": "".join(rng.choices(ascii_lowercase, k=len(DEFAULT_MESSAGE)))}
    numbers = rng.sample(range(max(1000, 2 * len(names))), len(names))
    return {"inputs": dict(zip(names, map(str, numbers), strict=True))}
