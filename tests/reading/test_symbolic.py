import re

import pytest
import sympy
from sympy import Eq, Float, Poly, Rational, Symbol, symbols

from certify.problem.errors import InputError
from certify.reading.sources import read_problem
from certify.reading.symbolic import to_sympy
from certify.reading.text import parse_problem

x, y, i, j = symbols("x y i j")
a = sympy.IndexedBase("a")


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
        (x / y - 2 / (3 * x**2), (), "x/y - 2/3/x^2"),
        (sympy.sqrt(x) + y ** Rational(-2, 3) + 2**x, (), "sqrt(x) + 1/y^(2/3) + 2^x"),
        (sympy.E * sympy.sin(sympy.pi * x) + sympy.exp(y), (), "exp(1)*sin(pi*x) + exp(y)"),
        (sympy.log(x, 2, evaluate=False) + sympy.cot(y), (), "log(x)/log(2) + cos(y)/sin(y)"),
        (abs(x) + sympy.Max(x, y), (), "abs(x) + max(x, y)"),
        (sympy.Mul(x, sympy.Pow(x, -1), evaluate=False), (), "x/x"),
        (sympy.Pow(sympy.sqrt(x), 2, evaluate=False), (), "sqrt(x)^2"),
        (sympy.Implies(x > 0, sympy.Ne(y, 0)), (x > 1) | (y > 1), "x > 0 implies y != 0 s.t. x > 1 or y > 1"),
        (~((x > 0) & (y > 0)), (), "not (x > 0 and y > 0)"),
        (Symbol("n", integer=True) ** 2, (), "n^2 s.t. integer n"),
        (1 / Symbol("n", integer=True, positive=True), "n < 5", "1/n s.t. n < 5; n > 0; integer n"),
        (Symbol("e") ** x + Symbol("pi"), (), "variables e, pi, x; e^x + pi"),
        (sympy.Sum(a[i + 1] / i, (i, 1, 3)), (), "a_2 + a_3/2 + a_4/3"),
        (sympy.Sum(a[i] * a[j], (j, i, 2), (i, 1, 2)), (), "a_1^2 + a_1*a_2 + a_2^2"),
        (sympy.Product(x + i, (i, 0, 1)), (), "x*(x + 1)"),
        (x**2, "sqrt(x) >= y", "x^2 s.t. sqrt(x) >= y"),
        ("1/x", [x >= 1, "x in Z"], "1/x s.t. x >= 1; integer x"),
        ("(x + 1)^2", 1 / x >= 1, "(x + 1)^2 s.t. 1/x >= 1"),
        ("x", Symbol("x", nonnegative=True) <= 1, "x s.t. 0 <= x <= 1"),
    ],
)
def test_reading(source, where, expected):
    assert read_problem(source, where).same_as(parse_problem(expected))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (sympy.I * x, "Symbol('I')"),
        (sympy.floor(x), "floor is not supported"),
        (sympy.Sum(x**i, (i, 0, sympy.oo)), "ends of a sum"),
        (sympy.Sum(x * i, (i, 0, 10**9)), "the limit is"),
        ((-1) ** x, "positive base"),
        (sympy.Xor(x > 0, y > 0), "Xor"),
        (Symbol("n", even=True), "cannot be used"),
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
