import re

import pytest
import sympy
from sympy import Eq, Float, Poly, Rational, Symbol, symbols

from certify.problem.errors import InputError
from certify.reading.sources import read_problem
from certify.reading.symbolic import to_sympy
from certify.reading.text import parse_problem

x, y = symbols("x y")


@pytest.mark.parametrize(
    ("source", "where", "expected"),
    [
        ((x - y / 3) ** 2, (), "(x - y/3)^2"),
        (Poly(x**2 * y - 1, x), (), "x^2*y - 1"),
        (Rational(1, 3), (), "1/3"),
        (0.1 * x + (0.1 + 0.2), (), "0.1*x + 0.30000000000000004"),
        (Float("0.12345678901234567890123") * x, (), "0.12345678901234567890123*x"),
        (x**2 > y, Eq(y, -1), "x^2 > y s.t. y = -1"),
        (x, [(x >= 0) & (y < 1), "xy <= 2"], "x s.t. x >= 0; y < 1; x*y <= 2"),
        ("xy", x + y <= 1, "x*y s.t. x + y <= 1"),
        (Symbol("xy") + x + y, "xy >= 0", "variables x, y, xy; xy + x + y s.t. xy >= 0"),
        (Symbol(r"\alpha_{1}") + sympy.IndexedBase("a")[1, 2] + Symbol("x'"), (), "α_1 + a_1_2 + x_prime"),
        (Symbol("x", positive=True), (), "x s.t. x > 0"),
        (Symbol("x", nonpositive=True), (), "x s.t. x <= 0"),
        (Symbol("x", nonzero=True), (), "x s.t. x^2 > 0"),
        (Symbol("x", real=True), (), "x"),
        ("x", Symbol("x", nonnegative=True) <= 1, "x s.t. 0 <= x <= 1"),
    ],
)
def test_reading(source, where, expected):
    assert read_problem(source, where).same_as(parse_problem(expected))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (sympy.I * x, "Symbol('I')"),
        (x + sympy.oo, "Infinity"),
        (x == 1, "use Eq"),
        (Symbol("x", real=True) ** 2 >= 0, "already reduced"),
        (Poly(x, modulus=5), "modular"),
        (sympy.Matrix([x]), "Matrix"),
        (Symbol("z", imaginary=True), "cannot be used"),
        (Symbol("A", commutative=False), "cannot be used"),
        (x + Symbol("x", positive=True), "two different variables"),
        (x + sympy.Dummy("x"), "two different variables"),
        (Symbol("x_1") + Symbol("x_{1}"), "two different variables"),
        ((x + y) ** 10**11, "the limit is"),
    ],
)
def test_refusal(source, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read_problem(source)


def test_to_sympy():
    assert to_sympy(parse_problem("x^2*y/3 - E").objective) == x**2 * y / 3 - Symbol("E")
