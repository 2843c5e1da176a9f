"""The option `find_labels`: the strings from which labels may be chosen."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import product
from numbers import Integral
from typing import Literal, NamedTuple, TypeAlias

from radioactors.model.labels import is_bit_string
from radioactors.support.display import counted
from radioactors.support.errors import InputError

Labeling: TypeAlias = Literal["found", "none", "undecided"]

_MOST_BITS = 16
_LABELS_SHOWN = 8


class LabelSearch(NamedTuple):
    """What came of looking for labels."""

    labeling: Labeling
    labels: Sequence[str]
    """Those to choose from."""
    runs: int
    budget: int
    obstacle: Sequence[Hashable] = ()
    """If there are no labels, the names of a few nodes that no labeling can serve together."""

    def __str__(self) -> str:
        among = f"from {in_words(self.labels)}"
        runs = counted(self.runs, "run")
        if self.labeling == "found":
            return f"found {among}, in {runs}"
        if self.labeling == "none":
            return f"no labeling {among} works, as {runs} proved"
        return f"no labeling {among} was found in {runs}, but one may exist"

    @property
    def where_it_fails(self) -> str:
        """The obstacle in words, or "" if none is known."""
        names = ", ".join(map(str, self.obstacle))
        if len(self.obstacle) > 1:
            return f"no labeling serves the nodes {names} together"
        return names and f"no labeling serves node {names}"

    @property
    def advice(self) -> str:
        return (
            f"To go on, raise --label-budget above {self.budget:,}, offer fewer labels, or cut the "
            "runs short with --max-rounds or a claim on rounds."
        )


def checked(given: object) -> int | list[str]:
    """The option as a number of bits, or as a list without repeats."""
    if isinstance(given, Integral) and not isinstance(given, bool):
        if not 0 <= int(given) <= _MOST_BITS:
            raise InputError(f"find_labels takes from 0 to {_MOST_BITS} bits, not {given}")
        return int(given)
    labels = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if not labels or not all(isinstance(label, str) and is_bit_string(label) for label in labels):
        raise InputError(
            'find_labels is a number of bits, or a list of bit strings such as ["", "0", "1"], '
            f"not {given!r}"
        )
    return list(
        dict.fromkeys(map(str, sorted(labels) if isinstance(given, set | frozenset) else labels))
    )


def strings_of(option: int | Iterable[str]) -> list[str]:
    """The labels that the option stands for.

    >>> strings_of(2), strings_of(0)
    (['00', '01', '10', '11'], [''])
    """
    if isinstance(option, int):
        return list(map("".join, product("01", repeat=option)))
    return list(option)


def parse(text: str) -> int | list[str]:
    """On the command line, a number is a number of bits, and a list has a comma."""
    if text.isascii() and text.isdecimal() and (text == "0" or not text.startswith("0")):
        return int(text[:9])
    return [word.strip() for word in text.split(",")]


def spell(option: int | Sequence[str]) -> list[str]:
    """A single label is written twice, so that it cannot be taken for a number of bits."""
    if isinstance(option, int):
        return [str(option)]
    return [",".join(option if option[1:] else [*option, *option])]


def in_words(labels: Sequence[str]) -> str:
    shown = ", ".join(f'"{label}"' for label in labels[:_LABELS_SHOWN])
    more = len(labels) - _LABELS_SHOWN
    return f"{shown} and {more:,} more" if more > 0 else shown


def refusal(what: str) -> InputError:
    return InputError(
        f"labels cannot be found for a run with {what}: one run must show whether a labeling "
        "works, so nothing may be left to chance"
    )
