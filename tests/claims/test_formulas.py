import math

import pytest

import radioactors as ra
from radioactors.claims.claims import read_claim
from radioactors.claims.formulas import Formula, UndefinedError

FIGURES = {"n": 8, "ecc": 0, "huge": 10**400, "missing": None}.get


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3*n + 1", 25),
        ("-n + +2", -6),
        ("n / 16", 0.5),
        ("n // 3 + n % 3", 4),
        ("log2(n)**2", 9),
        ("2**-3", 0.125),
        ("sqrt(2*n)", 4),
        ("ceil(n / 3)", 3),
        ("ceil(0.1 * 30)", 3),
        ("min(n, 3, 5) + max(1, n)", 11),
        ("n**n**n**n", math.inf),
        ("huge", math.inf),
    ],
)
def test_a_formula_has_the_value_that_arithmetic_gives(text, value):
    assert Formula.read(text).value(FIGURES) == value


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("n / ecc", "divides by zero"),
        ("n % ecc", "divides by zero"),
        ("log2(ecc)", r"log2\(0\)"),
        ("sqrt(-n)", r"sqrt\(-8\)"),
        ("(-n)**0.5", "to the power"),
        ("ecc**-1", "to the power"),
        ("huge - huge", "not a number"),
        ("min(1, huge - huge)", "not a number"),
        ("missing + 1", "no value for missing"),
    ],
)
def test_a_formula_without_a_value_says_why(text, why):
    with pytest.raises(UndefinedError, match=why):
        Formula.read(text).value(FIGURES)


@pytest.mark.parametrize(
    ("text", "column", "problem"),
    [
        ("rounds", 7, "compares nothing"),
        ("", 1, "not arithmetic"),
        ("rounds <=", 10, "not arithmetic"),
        ("rounds < 3", 8, "upper bound"),
        ("rounds > 3", 8, "upper bound"),
        ("rounds != 3", 8, "upper bound"),
        ("1 <= rounds <= 3", 16, "one comparison"),
        ("1 <= 2", 1, "names no measure"),
        ("rounds <= 9**9**9**9", 14, "too large"),
        ("rounds <= 1e999", 11, "too large"),
        ("rounds <= 1/0", 11, "divides by zero"),
        ("rounds <= 3n", 11, "write a product"),
        ("rounds <= n^2", 12, "write ** for ^"),
        ("rounds ≤ n", 8, "write <= for ≤"),
        ("rounds <= exp(n)", 11, "exp cannot be called"),
        ("rounds <= log2", 11, "log2 is a function"),
        ("rounds <= log2(n, 2)", 11, "one argument"),
        ("rounds <= min(n)", 11, "two arguments"),
        ("rounds <= n.real", 11, "only numbers"),
        ("rounds <= 'n'", 11, "only numbers"),
        ("rounds <= True", 11, "only numbers"),
        ("rounds <= [n][0]", 11, "only numbers"),
        ("rounds <= (lambda: 1)()", 11, "only numbers"),
        ("rounds <= 3 # or so", 13, "no meaning"),
        ("rounds <= 3\0", 12, "no meaning"),
        ("2*failure <= 1", 3, "alone on the left"),
        ("rounds <= failure", 11, "alone on the left"),
        ("rounds <= " + "-" * 400 + "n", 301, "longer than"),
    ],
)
def test_a_bad_claim_is_refused_with_a_pointer(text, column, problem):
    with pytest.raises(ra.InputError) as refusal:
        read_claim(text)
    assert f"at column {column}:" in str(refusal.value)
    assert problem in str(refusal.value)


def test_nothing_in_a_claim_is_executed(tmp_path):
    with pytest.raises(ra.InputError, match="open cannot be called"):
        read_claim(f"rounds <= open({str(tmp_path / 'x')!r}, 'w')")
    assert list(tmp_path.iterdir()) == []


def test_rounding_does_not_break_a_tight_claim():
    assert read_claim("n <= sqrt(n)**2").compare({"n": 3}.get, is_right=True).holds
    assert not read_claim("n <= 2.999999").compare({"n": 3}.get, is_right=True).holds
