"""The condition in ``P(condition)``: comparisons and `failure`, with `and`, `or` and `not`."""

import ast
import math
import operator
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from radioactors.claims.formulas import Formula, Measures, Source, UndefinedError

FAILURE = "failure"
ROUNDING = 1e-12  # sqrt(n)**2 may come out a hair below n

SIGNS = {ast.LtE: "<=", ast.GtE: ">=", ast.Eq: "==", ast.Lt: "<", ast.Gt: ">", ast.NotEq: "!="}
_OPERATORS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "!=": operator.ne,
}
_Test: TypeAlias = Callable[[Measures, bool], bool | None]


def compare(left: float, sign: str, right: float) -> bool:
    """Compare two sides, which count as equal if only rounding tells them apart."""
    is_a_tie = math.isclose(left, right, rel_tol=ROUNDING)
    return bool(_OPERATORS[sign](right if is_a_tie else left, right))


class Condition:
    """A condition that has been read.

    >>> source = Source("failure or rounds > 2*n", "claim")
    >>> Condition(source, source.tree()).holds({"rounds": 9, "n": 4}.get, has_failed=False)
    True
    """

    def __init__(self, source: Source, tree: ast.expr) -> None:
        self.formulas: list[Formula] = []
        self.mentions_failure = False
        self._source = source
        self._test = self._test_of(tree)

    def holds(self, measures: Measures, has_failed: bool) -> bool | None:
        """Whether it is true of a run, or `None` if that hangs on a formula without a value."""
        return self._test(measures, has_failed)

    def _test_of(self, node: ast.expr) -> _Test:
        match node:
            case ast.Name(name) if name == FAILURE:
                self.mentions_failure = True
                return lambda _, has_failed: has_failed
            case ast.UnaryOp(ast.Not(), operand):
                return partial(_negated, self._test_of(operand))
            case ast.BoolOp(word, operands):
                return partial(
                    _joined, isinstance(word, ast.Or), list(map(self._test_of, operands))
                )
            case ast.Compare(first, signs, others) if all(type(s) in SIGNS for s in signs):
                sides = pairwise(map(self._formula_of, [first, *others]))
                tests: list[_Test] = [
                    partial(_compared, left, SIGNS[type(sign)], right)
                    for sign, (left, right) in zip(signs, sides, strict=True)
                ]
                return partial(_joined, False, tests)
        problem = (
            "a condition has comparisons, failure, and, or and not, as in failure or rounds > n"
        )
        raise self._source.fault(node, problem)

    def _formula_of(self, node: ast.expr) -> Formula:
        formula = Formula(self._source, node)
        if FAILURE in formula.names:
            raise formula.fault(FAILURE, "failure is true or false, and no number")
        self.formulas.append(formula)
        return formula


def _compared(left: Formula, sign: str, right: Formula, measures: Measures, _: bool) -> bool | None:
    try:
        return compare(left.value(measures), sign, right.value(measures))
    except UndefinedError:
        return None


def _negated(test: _Test, measures: Measures, has_failed: bool) -> bool | None:
    answer = test(measures, has_failed)
    return None if answer is None else not answer


def _joined(
    deciding: bool, tests: Iterable[_Test], measures: Measures, has_failed: bool
) -> bool | None:
    """One true part decides an `or`, and one false part an `and`, even if others have no value."""
    answers = [test(measures, has_failed) for test in tests]
    if deciding in answers:
        return deciding
    return None if None in answers else not deciding
