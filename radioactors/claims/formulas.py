"""Formulas such as ``3*ecc + log2(n)**2``, which claims, worst cases and plots all use.

A formula stays text. Python's parser makes a tree of it, and nothing in that tree is executed:
each part is either one of the few that this file knows, or it is refused. All arithmetic is in
floating point, so no formula can take long or fill the memory, as a tower of integer powers would.
"""

import ast
import math
import operator
import warnings
from collections.abc import Callable, Collection
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from radioactors.support.display import printable, shorten
from radioactors.support.errors import InputError, unknown

Measures: TypeAlias = Callable[[str], float | None]
"""From a name to its value in one run, or to `None` if that run has no such measure."""
_Term: TypeAlias = Callable[[Measures], float]

_MOST_CHARACTERS = 300  # which also keeps a tree too shallow to exhaust the stack
_PREFIXES = ("metrics", "params")


class UndefinedError(ArithmeticError):
    """A formula has no value in this run, as with a division by zero. The message says why."""


class FormulaError(InputError):
    """A formula cannot be read, or names what the run does not have."""


class Formula:
    """A formula that has been read.

    >>> Formula.read("3*ecc + log2(n)**2").value({"ecc": 2, "n": 8}.get)
    15.0
    """

    def __init__(self, source: "Source", tree: ast.expr) -> None:
        self.text = ast.get_source_segment(source.text, tree) or source.text
        self.names: dict[str, ast.expr] = {}
        """The measures that it uses, each with the place where it first stands."""
        self._source = source
        self._term = self._term_of(tree)
        # A search meets the same few values of n and ecc in thousands of runs.
        self._value_at = lru_cache(1000)(self._evaluate)

    @staticmethod
    def read(text: str) -> "Formula":
        source = Source(text.strip(), "formula")
        return Formula(source, source.tree())

    def value(self, measures: Measures) -> float:
        """Evaluate the formula. Overflow gives infinity, and no value raises `UndefinedError`."""
        return self._value_at(*map(measures, self.names))

    def _evaluate(self, *values: float | None) -> float:
        value = self._term(dict(zip(self.names, values, strict=True)).get)
        if math.isnan(value):
            raise UndefinedError("it is not a number")
        return value

    def require_among(self, known: Collection[str]) -> None:
        for name in self.names:
            if name not in known:
                plain = [each for each in known if "." in name or "." not in each]
                raise self.fault(name, str(unknown("name", name, plain)))

    def fault(self, name: str, problem: str) -> FormulaError:
        return self._source.fault(self.names[name], problem)

    def _term_of(self, node: ast.expr) -> _Term:
        match node:
            case ast.Constant(int() | float() as number) if not isinstance(number, bool):
                return self._checked(node, lambda _: _as_float(number))
            case ast.Name(name) if name not in _FUNCTIONS:
                return self._measure_term(name, node)
            case ast.Attribute(ast.Name(prefix), name) if prefix in _PREFIXES:
                return self._measure_term(f"{prefix}.{name}", node)
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return self._applied(node, _OPERATORS[type(sign)], [operand])
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return self._applied(node, _OPERATORS[type(sign)], [left, right])
            case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS:
                takes_several = name in ("min", "max")
                if not arguments or takes_several != (len(arguments) > 1):
                    wanted = "two arguments or more" if takes_several else "one argument"
                    raise self._source.fault(node, f"{name} takes {wanted}")
                return self._applied(node, _FUNCTIONS[name], arguments)
        raise self._source.fault(node, _objection_to(node))

    def _measure_term(self, name: str, node: ast.expr) -> _Term:
        self.names.setdefault(name, node)

        def look_up(measures: Measures) -> float:
            if (value := measures(name)) is None:
                raise UndefinedError(f"there is no value for {name}")
            return _as_float(value)

        return look_up

    def _applied(
        self, node: ast.expr, function: Callable[..., float], arguments: list[ast.expr]
    ) -> _Term:
        terms = [self._term_of(argument) for argument in arguments]

        def apply(measures: Measures) -> float:
            values = [term(measures) for term in terms]
            if any(map(math.isnan, values)):  # `min` and `max` would hide it
                raise UndefinedError("it is not a number")
            return function(*values)

        names = (each.id for each in ast.walk(node) if isinstance(each, ast.Name))
        return self._checked(node, apply) if set(names) <= _FUNCTIONS.keys() else apply

    def _checked(self, node: ast.expr, constant: _Term) -> _Term:
        """Check a part that uses no measure now, since it is the same in every run."""
        try:
            value = constant(lambda _: None)
        except UndefinedError as error:
            raise self._source.fault(node, f"this has no value, since {error}") from None
        if not math.isfinite(value):
            raise self._source.fault(node, "this number is too large")
        return lambda _: value


class Source(NamedTuple):
    """The text of a formula or a claim, for errors to point into."""

    text: str
    what: str

    def tree(self) -> ast.expr:
        if len(self.text) > _MOST_CHARACTERS:
            raise self.fault(_MOST_CHARACTERS, f"it is longer than {_MOST_CHARACTERS} characters")
        for place, character in enumerate(self.text):
            # Python would take what follows a # for a comment, and join lines at a backslash.
            if character in "#\\" or not character.isprintable() or character in _SPELLINGS:
                spelling = _SPELLINGS.get(character)
                problem = f"write {spelling} for {character}" if spelling else ""
                raise self.fault(place, problem or f"{character!r} has no meaning here")
        try:
            with warnings.catch_warnings(action="ignore"):  # Python warns of `3in`, say
                return ast.parse(self.text, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            place = (getattr(error, "offset", 0) or len(self.text) + 1) - 1
            is_product = "decimal literal" in str(error)
            problem = "write a product with *, as 3*n" if is_product else "this is not arithmetic"
        raise self.fault(place, problem)

    def fault(self, where: ast.expr | int, problem: str) -> FormulaError:
        # Python counts a node's place in bytes.
        place = where if isinstance(where, int) else self._characters_in(where.col_offset)
        subject = f"the {self.what} {shorten(self.text, 80)!r}"
        error = FormulaError(f"cannot read {subject} at column {place + 1}: {problem}")
        if len(self.text) <= _MOST_CHARACTERS:
            indent = len(printable(self.text[:place]))
            error.add_note(f"  {printable(self.text)}\n  {' ' * indent}^")
        return error

    def _characters_in(self, first_bytes: int) -> int:
        return len(self.text.encode()[:first_bytes].decode())


def _objection_to(node: ast.expr) -> str:
    match node:
        case ast.Call(ast.Name("mean" | "P" as name)):
            return f"{name}(...) takes one argument, and stands alone on the left side of a claim"
        case ast.Call(ast.Name(name)) if name not in _FUNCTIONS:
            return f"{name} cannot be called; the functions are {', '.join(_FUNCTIONS)}"
        case ast.Name(name):
            return f"{name} is a function; write {name}(...)"
        case ast.Compare():
            return "a comparison cannot stand here"
    return f"a formula has only numbers, names, + - * / // % ** and {', '.join(_FUNCTIONS)}"


def _as_float(number: float) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _dividing(divide: Callable[[float, float], float]) -> Callable[[float, float], float]:
    def checked(dividend: float, divisor: float) -> float:
        if divisor == 0:
            raise UndefinedError("it divides by zero")
        return divide(dividend, divisor)

    return checked


def _power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 == 1 else math.inf
    except ValueError:
        raise UndefinedError(f"it raises {base:g} to the power {exponent:g}") from None


def _log2(number: float) -> float:
    if number <= 0:
        raise UndefinedError(f"it takes log2({number:g})")
    return math.log2(number)


def _sqrt(number: float) -> float:
    if number < 0:
        raise UndefinedError(f"it takes sqrt({number:g})")
    return math.sqrt(number)


def _ceil(number: float) -> float:
    # In floating point 0.1 * 30 is a hair above 3, and must not be rounded up to 4 for that.
    if not math.isfinite(number):
        return number
    nearest = round(number)
    return float(nearest if math.isclose(number, nearest, rel_tol=1e-12) else math.ceil(number))


_OPERATORS: dict[type, Callable[..., float]] = {
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: _dividing(operator.truediv),
    ast.FloorDiv: _dividing(operator.floordiv),
    ast.Mod: _dividing(operator.mod),
    ast.Pow: _power,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "log2": _log2,
    "sqrt": _sqrt,
    "ceil": _ceil,
    "min": min,
    "max": max,
}
_SPELLINGS = {"^": "**", "≤": "<=", "·": "*", "×": "*", "−": "-", "²": "**2", "Δ": "max_degree"}
