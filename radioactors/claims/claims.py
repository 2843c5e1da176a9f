"""A claim is a text, ``measure <= formula``. This file reads one, and compares its two sides.

These rules hold:

- A claim says nothing of a run in which one of its formulas has no value, as ``rounds / ecc`` has
  none on a single node. Such a run neither breaks the claim nor counts in its favour.
- A claim on `failure` is about all the seeds of a network, so no single run can break it.
"""

import ast
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple, Self

from radioactors.claims.formulas import Formula, Measures, Source, UndefinedError
from radioactors.support.errors import InputError

FAILURE = "failure"
ROUNDING = 1e-12  # sqrt(n)**2 may come out a hair below n


class Comparison(NamedTuple):
    """The two sides of a claim in one run."""

    claim: str
    left: float | None = None
    right: float | None = None
    holds: bool | None = None
    """`None` if the claim says nothing of this run."""
    why: str = ""
    """Why a side has no value."""

    @property
    def closeness(self) -> float | None:
        """The left side as a fraction of the right one. It is 1 where a claim is tight."""
        if self.left is None or self.right is None or not 0 <= self.right < math.inf:
            return None
        return self.left / self.right if self.right else None

    @property
    def sides(self) -> str:
        if self.why:
            return self.why
        return f"{number(self.left)} {'<=' if self.holds else '>'} {number(self.right)}"

    def to_dict(self) -> dict[str, Any]:
        """Return the comparison in a form fit for JSON, which has no infinity."""
        left, right = (
            side if side is None or math.isfinite(side) else None
            for side in (self.left, self.right)
        )
        sides = {"left": left, "right": right}
        return {"claim": self.claim, **sides, "holds": self.holds, "text": str(self)}

    def __str__(self) -> str:
        ending = {True: "holds", False: "is BROKEN", None: "says nothing here"}[self.holds]
        return f"{self.claim} {ending}: {self.sides}"


class Claim(NamedTuple):
    """A parsed claim, which says that its left formula is at most its right one."""

    text: str
    left: Formula
    right: Formula

    @property
    def is_on_failure(self) -> bool:
        return FAILURE in self.left.names

    def compare(self, measures: Measures, is_right: bool) -> Comparison:
        """Evaluate both sides in one run.

        `is_right` says that the outputs are right. Then every measure on the left must have a
        value.
        """
        try:
            right = self.right.value(measures)
        except UndefinedError as error:
            return Comparison(self.text, why=str(error))
        try:
            left = self.left.value(measures)
        except UndefinedError as error:
            # Otherwise a metric could keep any claim by never giving a value.
            is_withheld = is_right and any(measures(name) is None for name in self.left.names)
            return Comparison(self.text, None, right, False if is_withheld else None, str(error))
        holds = left <= right or math.isclose(left, right, rel_tol=ROUNDING)
        return Comparison(self.text, left, right, holds)


@lru_cache(1000)
def read_claim(text: str) -> Claim:
    """Parse the text of a claim.

    >>> print(read_claim("rounds <= 2*n").compare({"rounds": 9, "n": 4}.get, is_right=True))
    rounds <= 2*n is BROKEN: 9 > 8
    """
    source = Source(text.strip(), "claim")
    tree = source.tree()
    if not isinstance(tree, ast.Compare):
        Formula(source, tree)  # a fault inside it is the more useful one to point at
        raise source.fault(len(source.text), "it compares nothing; write figure <= formula")
    if len(tree.ops) > 1:
        raise source.fault(tree.comparators[1], "a claim makes one comparison; write two claims")
    if not isinstance(tree.ops[0], ast.LtE):
        signs = (place for place, character in enumerate(source.text) if character in "<>=!")
        place = next(signs, len(source.text))
        raise source.fault(place, "a claim is an upper bound; write figure <= formula")
    left = Formula(source, tree.left)
    right = Formula(source, tree.comparators[0])
    if not left.names and not right.names:
        raise source.fault(0, "it names no figure; write figure <= formula")
    for side in (left, right):
        if FAILURE in side.names and (side is right or not isinstance(tree.left, ast.Name)):
            raise side.fault(FAILURE, "write failure alone on the left, as in failure <= 1/n")
    return Claim(str(text), left, right)


def claim_texts(given: object) -> tuple[str, ...]:
    """List the claims that a user has given, parsing each so that an error shows at once."""
    if given is None:
        return ()
    texts: list[Any] = [given]
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        texts = list(given)
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f'a claim is a text, such as "rounds <= 3*ecc", not {text!r}')
        read_claim(text)
    # A set has no order of its own, and a report must not depend on the hash seed.
    return tuple(sorted(texts) if isinstance(given, set | frozenset) else texts)


class Theorem(str):
    """A claim that a built-in algorithm states, with the conditions under which it is made.

    It is shown, and a search tries to break it. But it never changes whether a run is `ok`.
    """

    basis: str
    """Why it should hold: "proved" or "measured"."""
    least_nodes: int
    oracle: str | None
    """The one choice of Executor's oracle for which it holds, if it does not hold for both."""
    subject: object = None
    """The parts of the algorithm that it is about. A copy with other parts loses the theorem."""

    def __new__(
        cls, text: str, basis: str = "proved", least_nodes: int = 1, oracle: str | None = None
    ) -> Self:
        theorem = super().__new__(cls, text)
        theorem.basis = basis
        theorem.least_nodes = least_nodes
        theorem.oracle = oracle
        return theorem

    def about(self, subject: object) -> "Theorem":
        theorem = Theorem(str(self), self.basis, self.least_nodes, self.oracle)
        theorem.subject = subject
        return theorem

    def to_dict(self) -> dict[str, Any]:
        terms = {"basis": self.basis, "least_nodes": self.least_nodes, "oracle": self.oracle}
        return {"claim": str(self), **terms}

    def covers(self, nodes: int, oracle: str | None) -> bool:
        return nodes >= self.least_nodes and self.oracle in (None, oracle or "greedy")


def number(value: float | None) -> str:
    """Format a side's value, with enough digits that two different sides seldom look equal.

    >>> number(1200.0), number(1 / 3), number(2**-20)
    ('1,200', '0.333333', '9.53674e-07')
    """
    if value is None:
        return "none"
    return f"{int(value):,}" if abs(value) < 1e15 and value == int(value) else f"{value:,.6g}"
