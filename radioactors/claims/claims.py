"""A claim is a text such as ``rounds <= 3*ecc``. This file reads one, and judges it in a run.

These rules hold:

- A claim says nothing of a run in which one of its formulas has no value, as ``rounds / ecc`` has
  none on a single node. Such a run neither breaks the claim nor counts in its favour.
- But a right run must have every measure on the left, or a metric could keep any claim.
- ``mean(formula) <= bound`` and ``P(condition) <= bound`` are *statistical*: they are about a
  network over all its seeds, so no single run can break them. ``failure`` is ``P(failure)``.
"""

import ast
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple, Self

from radioactors.claims.conditions import FAILURE, SIGNS, Condition, compare
from radioactors.claims.formulas import Formula, FormulaError, Measures, Source, UndefinedError
from radioactors.support.errors import InputError

_OPPOSITES = {"<=": ">", ">=": "<", "==": "!="}
_FORMS = "write measure <= formula, or >= or =="


class Comparison(NamedTuple):
    """The two sides of a claim in one run."""

    claim: str
    left: float | None = None
    right: float | None = None
    holds: bool | None = None
    """`None` if the claim says nothing of this run."""
    why: str = ""
    """Why a side has no value."""
    sign: str = "<="

    @property
    def closeness(self) -> float | None:
        """The smaller side as a fraction of the greater. It is 1 where a claim is tight."""
        smaller, greater = (self.right, self.left) if self.sign == ">=" else (self.left, self.right)
        if smaller is None or greater is None or self.sign == "==" or not 0 < greater < math.inf:
            return None
        return smaller / greater

    @property
    def sides(self) -> str:
        if self.why:
            return self.why
        sign = self.sign if self.holds else _OPPOSITES[self.sign]
        return f"{number(self.left)} {sign} {number(self.right)}"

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
    """A claim that has been read."""

    text: str
    left: Formula | Condition
    """What is compared in each run, what a mean is taken of, or the condition of a probability."""
    right: Formula
    sign: str = "<="
    is_a_mean: bool = False

    @property
    def is_statistical(self) -> bool:
        return self.is_a_mean or isinstance(self.left, Condition)

    @property
    def allows_failures(self) -> bool:
        """Whether it bounds the chance of runs that are wrong or stuck, and so allows some."""
        return isinstance(self.left, Condition) and self.left.mentions_failure

    @property
    def subject(self) -> str:
        """What it bounds from above, such as "rounds", "mean(rounds)" or "failure", or else ""."""
        if isinstance(self.left, Condition):
            return "" if self.left.formulas else FAILURE
        if self.is_a_mean:
            return f"mean({self.left.text})"
        return "" if self.sign == ">=" else self.left.text

    @property
    def formulas(self) -> list[Formula]:
        left = self.left.formulas if isinstance(self.left, Condition) else [self.left]
        return [*left, self.right]

    def compare(self, measures: Measures, is_right: bool) -> Comparison:
        """Evaluate both sides in one run. `is_right` says that its outputs are right."""
        if self.is_a_mean or isinstance(self.left, Condition):
            what = "mean" if self.is_a_mean else "chance"
            return Comparison(self.text, why=f"a {what} is judged over many seeds, by `search`")
        try:
            right = self.right.value(measures)
        except UndefinedError as error:
            return Comparison(self.text, why=str(error))
        try:
            left = self.left.value(measures)
        except UndefinedError as error:
            is_withheld = is_right and self._lacks_a_measure(measures)
            return Comparison(self.text, None, right, False if is_withheld else None, str(error))
        return Comparison(self.text, left, right, compare(left, self.sign, right), "", self.sign)

    def observe(self, measures: Measures, is_right: bool) -> float | None:
        """What one run adds to a statistical claim's mean, or `None` if it says nothing of it.

        A measure that is missing counts against the claim: it makes a condition true, and in a
        right run it makes the value infinite.
        """
        if isinstance(self.left, Condition):
            holds = self.left.holds(measures, has_failed=not is_right)
            if holds is None:
                return 1 if self._lacks_a_measure(measures) else None
            return float(holds)
        try:
            value = self.left.value(measures)
        except UndefinedError:
            return math.inf if is_right and self._lacks_a_measure(measures) else None
        if value < 0:
            raise FormulaError(
                f"the claim {self.text} cannot be judged, since {self.left.text} was "
                f"{number(value)} in a run; the test needs values that are never negative, so add "
                "a constant to both sides"
            )
        return value

    def _lacks_a_measure(self, measures: Measures) -> bool:
        return any(measures(name) is None for each in self.formulas[:-1] for name in each.names)


@lru_cache(1000)
def read_claim(text: str) -> Claim:
    """Parse the text of a claim.

    >>> print(read_claim("rounds <= 2*n").compare({"rounds": 9, "n": 4}.get, is_right=True))
    rounds <= 2*n is BROKEN: 9 > 8
    """
    source = Source(text.strip(), "claim")
    tree = source.tree()
    if not isinstance(tree, ast.Compare):
        _left_side(source, tree)  # A fault inside it is the more useful one to point at.
        raise source.fault(len(source.text), f"it compares nothing; {_FORMS}")
    if len(tree.ops) > 1:
        raise source.fault(tree.comparators[1], "a claim makes one comparison; write two claims")
    left, is_a_mean = _left_side(source, tree.left)
    right = Formula(source, tree.comparators[0])
    claim = Claim(str(text), left, right, SIGNS.get(type(tree.ops[0]), ""), is_a_mean)
    if problem := _objection_to_the_sign(claim):
        after_the_left = len(source.text.encode()[: tree.left.end_col_offset].decode())
        rest = source.text[after_the_left:]
        raise source.fault(after_the_left + len(rest) - len(rest.lstrip(" )")), problem)
    if not claim.allows_failures and not any(each.names for each in claim.formulas):
        raise source.fault(0, f"it names no measure; {_FORMS}")
    for formula in claim.formulas:
        if FAILURE in formula.names:
            raise formula.fault(FAILURE, "write failure alone on the left, as in failure <= 1/n")
    return claim


def _left_side(source: Source, node: ast.expr) -> tuple[Formula | Condition, bool]:
    """The left side, and whether it is a mean."""
    match node:
        case ast.Name(name) if name == FAILURE:
            return Condition(source, node), False
        case ast.Call(ast.Name("P"), [condition], []):
            return Condition(source, condition), False
        case ast.Call(ast.Name("mean"), [formula], []):
            return Formula(source, formula), True
    return Formula(source, node), False


def _objection_to_the_sign(claim: Claim) -> str:
    if claim.is_a_mean and claim.sign != "<=":
        return "a mean can only be bounded from above, since no sample rules out a rare huge value"
    if claim.is_statistical and claim.sign != "<=":
        return "a chance can only be bounded from above; for P(c) >= q write P(not (c)) <= 1 - q"
    if claim.sign not in _OPPOSITES:
        return f"a claim is an upper bound, a lower bound or an equation; {_FORMS}"
    return ""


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
