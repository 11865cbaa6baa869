"""Fractions, functions, sums, logic and integers: each spelling against the plainest one."""

import re
from dataclasses import replace

import pytest

from certify.problem.errors import InputError
from certify.problem.expression import Node, Statement, leaf
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem
from certify.reading.printing import pop_text
from certify.reading.sources import read_problem
from certify.reading.text import parse_problem

x, y = map(Polynomial.variable, "xy")


def shown(text):
    """On one line, without the keywords that all share."""
    lines = pop_text(parse_problem(text), as_written=True).replace("\nsubject to", "").split("\n")
    return "; ".join(line.strip() for line in lines).removeprefix("minimize ").removeprefix("prove ")


def test_a_statement_is_kept_as_written():
    claim = Node(">=", Node("/", leaf(x), leaf(x)), Node("sqrt", leaf(y)))
    constraints = Node("<", leaf(0), leaf(y)), Node("<=", leaf(y), leaf(1))
    expected = Problem.of(Statement("prove", claim, constraints, ("n1", "n2", "n10")))
    assert parse_problem("x/x >= sqrt(y) s.t. 0 < y <= 1; integer n10, n2, n1") == expected


def test_polynomial_relations_are_expanded_whatever_their_spelling():
    problem = parse_problem("let f = x + y\nminimize sum(f^i for i in 1..2) s.t. (x >= 0 and y > 1); x in Z")
    constraints = Constraint(x), Constraint(y - 1, ">")
    assert problem == Problem("minimize", x + y + (x + y) ** 2, constraints).with_integers("x")
    assert pop_text(problem).startswith("minimize x^2 + 2*x*y")
    assert pop_text(problem, as_written=True).startswith("minimize x + y + (x + y)^2")


def test_a_changed_problem_is_not_shown_as_it_was_written():
    problem = replace(parse_problem("(x + 1)^2 s.t. x >= 0"), constraints=())
    assert pop_text(problem, as_written=True) == "minimize x^2 + 2*x + 1"
    assert read_problem(problem, "1/x >= y").same_as(parse_problem("(x + 1)^2 s.t. 1/x >= y"))


@pytest.mark.parametrize("problem", ["x^2", "1/x", "x s.t. y in Z"])
@pytest.mark.parametrize("where", ["x >= y", "sqrt(x) >= y or x < 0", "binary x"])
def test_constraints_are_added_to_either_kind(problem, where):
    expected = parse_problem(f"{problem} s.t. {where}")
    assert read_problem(problem, where) == expected
    assert read_problem(parse_problem(problem), where) == expected


READ = {
    "-(x + 1)/y - x/y*z + 2*(x + 1)/3": "-(x + 1)/y - x/y*z + 2*(x + 1)/3",
    "x^-1 + x^(2/3) + 2^x + x^-y + x^sqrt(2)": "x^(-1) + x^(2/3) + 2^x + x^(-y) + x^sqrt(2)",
    "0*sqrt(x) + (1/y)^0": "0*sqrt(x) + (1/y)^0",
    r"\frac{a}{b + c} + \frac1a + \frac ab": "a/(b + c) + 1/a + a/b",
    r"\sqrt{x} + \sqrt2 + \sqrt[3]{x} + \sqrt[4]{x}": "sqrt(x) + sqrt(2) + cbrt(x) + x^(1/4)",
    "√x + √(x + 1) + ∛2 + 2πx": "sqrt(x) + sqrt(x + 1) + cbrt(2) + 2*pi*x",
    "||x| - |y|| + 2|x||y|": "abs(abs(x) - abs(y)) + 2*abs(x)*abs(y)",
    r"\left|2\left|x\right| - 1\right| + \lvert y \rvert": "abs(2*abs(x) - 1) + abs(y)",
    r"\sin^2 x + \sin 2x \cos x + \sin x^2": "sin(x)^2 + sin(2*x)*cos(x) + sin(x^2)",
    r"\tan x / \cosh\frac{x}{y} + \arctan{x}": "tan(x)/cosh(x/y) + atan(x)",
    r"\ln|x| + \log_2 x + \log_{y}(x)": "log(abs(x)) + log(x)/log(2) + log(x)/log(y)",
    "log10(x) + log_3(x) + log(x, 5)": "log(x)/log(10) + log(x)/log(3) + log(x)/log(5)",
    "cot(x) + sec(x) + Exp(x)": "cos(x)/sin(x) + 1/cos(x) + exp(x)",
    r"max(0,1,x) + \min\{x, y\}": "max(0, 1, x) + min(x, y)",
    "x s.t.\nmax(x, y) <= 1": "x; max(x, y) <= 1",
    "sqrt(4)*x + 0^(1/2)": "2*x + 0",
    "variables e, x; e^x": "variables e, x; minimize e^x",
    r"variables a, b, s; \abs(a)/b": "abs(a)/b",
    "0 <= x^2 < 1": "0 <= x^2 and x^2 < 1",
    "not x > 0 and y > 0 or x != y": "not (x > 0) and y > 0 or x != y",
    "x > 0 implies y > 0 implies x > y": "x > 0 implies (y > 0 implies x > y)",
    "not -x > 0 implies -x <= 0": "not (-x > 0) implies -x <= 0",
    r"\neg (x \ne 0 \lor (x + 1) < 2) \Rightarrow x \in [0, 1)": (
        "not (x != 0 or x + 1 < 2) implies x >= 0 and x < 1"
    ),
    "x s.t. x > 1\n or -x > 1, y in (0, 1) ∪ {2}": "x; x > 1 or -x > 1; y > 0 and y < 1 or y - 2 = 0",
    "x s.t. r <= b, s <= b": "x; r <= b; s <= b",
    "x s.t. 0 <= x, x <= 1": "x; 0 <= x; x <= 1",
    "a/b > 0 for all a, b > 0 with a*b = 1": "a/b > 0; a > 0; b > 0; a*b = 1",
    "a/b > 0 for all positive real numbers a, b with a*b = 1": "a/b > 0; a > 0; b > 0; a*b = 1",
    "for all nonzero integers n: n^2 >= 1": "n^2 >= 1; n != 0; integer n",
    "x^2 - x subject to x >= 0 integer": "x^2 - x; x >= 0; integer x",
    "x s.t. x >= 0; y >= 0 integer": "x; x >= 0; y >= 0; integer y",
    "x s.t. x >= 0 integer, y >= 0 integer": "x; x >= 0; y >= 0; integer x, y",
    "x s.t. x + y <= 3, y >= 0 integer": "x; x + y <= 3; y >= 0; integer y",
    "x s.t. x >= 0, y in Z": "x; x >= 0; integer y",
    "x s.t. x in N, y <= 2 integer": "x; x >= 0; y <= 2; integer x, y",
    "x s.t. integer x >= 0, x <= 3; y >= 0": "x; x >= 0; x <= 3; y >= 0; integer x",
    "x s.t. integer x >= 0, integer y >= 0": "x; x >= 0; y >= 0; integer x, y",
    "1/d + 1/e": "1/d + 1/e",
    "e*log(e) s.t. e > 0": "e*log(e); e > 0",
    "variables e; log(e)": "variables e; minimize log(e)",
    "x s.t. x, y >= 0, integer": "x; x >= 0; y >= 0; integer x, y",
    "x s.t. binary x\ninteger y,\n z": "x; x >= 0; x <= 1; integer x, y, z",
    "integer n\nprove n^2 >= n": "n^2 >= n; integer n",
    "prove n^2 >= n\ninteger n": "n^2 >= n; integer n",
    "m*n >= 0 for all integers m, n >= 0": "m*n >= 0; m >= 0; n >= 0; integer m, n",
    r"x s.t. x in Z, y \in \mathbb{N}, z ∈ ℤ^+": "x; y >= 0; z > 0; integer x, y, z",
    r"x s.t. x in {1..3}, y \in \mathbb{R}_{>0}": "x; x >= 1; x <= 3; y > 0; integer x",
    "let s = a + b,\n p = a*b\n  + 1\nminimize s/p": "(a + b)/(a*b + 1)",
    "sum(abs(x_i - i/2) for i in 1..2)": "abs(x_1 - 1/2) + abs(x_2 - 1)",
    "sum(x[i]*y[j + 1] for i in 1..2 for j in i..2 if i != j)": "x_1*y_3",
    "prod(1 + i*x for i in 1..2)": "(1 + x)*(1 + 2*x)",
    r"let n = 3; \sum_{i=1}^{n-1} x_i x_{i+1} + x_n": "x_1*x_2 + x_2*x_3 + x_3",
    r"\sum_{1 \le i < j \le 3} a_{ij}": "a_1_2 + a_1_3 + a_2_3",
    "sum_cyc(a/(b + c)) >= 3/2 for all a, b, c": "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2",
    "sum_cyc(x2/x10) s.t. x1 > 0": "x2/x10 + x10/x1 + x1/x2; x1 > 0",
    "sum_cyc(a/b, a, b) + c": "a/b + b/a + c",
    "sum_cyc(1/x_1) >= sum(x_i for i in 1..2)": "1/x_1 + 1/x_2 >= x_1 + x_2",
    "let s = a/b; sum_cyc(s)^2": "(a/b + b/a)^2",
    r"\sum_{\text{cyc}} (a/b)^2 \ge \prod_{cyc} (a + 1)": "(a/b)^2 + (b/a)^2 >= (a + 1)*(b + 1)",
    "sum_sym(a) >= b + c": "a + a + b + b + c + c >= b + c",
}


@pytest.mark.parametrize("text", READ)
def test_reading(text):
    assert shown(text) == READ[text]


UNCHANGED = {
    "x^1/2": "1/2*x",
    "e^2": "e^2",
    "max(x - x^2)": "maximize x - x^2",
    "minimize find^2 + integer^2": "variables find, integer; minimize find^2 + integer^2",
    "not*implies - or*let + sum": "variables implies, let, not, or, sum; minimize implies*not - let*or + sum",
    "variables pi; pi": "variables pi; minimize pi",
    "variables x, integer; x integer": "variables integer, x; minimize integer*x",
    "variables a, b, s; abs(a - b)": "a*b*s*(a - b)",
}


@pytest.mark.parametrize("text", UNCHANGED)
def test_keywords_take_nothing_from_polynomial_text(text):
    assert shown(text) == UNCHANGED[text]


REFUSED = {
    "x + x/(1 - 1)": "column 7: division by zero",
    "x/(pi - pi)": "division by zero",
    "x + sqrt(-1)": "column 5: the root of a negative number",
    "sqrt(1 - sqrt(2))": "the root of a negative number",
    "(-8)^(1/3)": "write cbrt",
    "log(0)": "not positive",
    "log(x, 1)": "cannot be 1",
    "asin(2)": "between -1 and 1",
    "e^x": "write exp(x)",
    r"\log_e x": "e is a variable",
    "e^{-1} <= 1/2": "exp(1) for Euler's number",
    "e^(1/2) < 2": "e is a variable",
    "x*log(x) >= -1/e": "column 16: e is a variable",
    "exp(x) >= x*e": "column 13: e is a variable",
    "log(x) >= 1 for x >= e": "e is a variable",
    "x s.t. x >= 0, y >= 0 integer": "apply to x too",
    "x s.t. x >= 0, y >= 0, integer": "apply to x too",
    "x s.t. x in [0, 1] and y <= 3, y >= 0 binary": "apply to x too",
    "x s.t. integer x >= 0, y >= 0": "apply to y too",
    "x*y >= 0 for all integers x >= 0, y >= 0": "apply to y too",
    "x*y >= z for all integers x, y >= 0, x <= 3, z <= 0": "apply to z too",
    "if x > 1 then x^2 > 1": "'A implies B'",
    "x^2 > 0 iff x != 0": "(B implies A)",
    "exists x: x^2 = 2": "refute 'not A'",
    "pow(x, 2)": "as a^b",
    "np.exp(x)": "without its module",
    "sin(30°)": "radians",
    "n! >= n": "factorials",
    "(-1)^n": "positive base",
    "x^(sqrt(2)^2)": "may be an integer",
    "2^xy + x + y": "a^bc is ambiguous",
    "1/x y": "a/bc is ambiguous",
    "√2x": "where this root ends",
    "|2|x|-1|": "paired in two ways",
    "|x": "never closed",
    r"\sin x/2": "where the argument",
    r"\sin^{-1} x": "an inverse or a power",
    "sin + 1": "needs an argument",
    "sqrt(x, y)": "takes one argument",
    "1 + max(x)": "two or more arguments",
    "min(x, y) x^2": "a function or a keyword",
    "floor(x)": "new integer variable",
    "variables a, b, s; abs(a)/b": "also a product",
    "x != y != z": "join the relations",
    "x s.t. a <= b, c <= d": "on both sides or on one",
    "minimize 2 integer": "'subject to' before constraints",
    "x s.t. x + y >= 1 integer": "variables only",
    "x s.t. x <= y integer": "name the variables",
    "x s.t. integer n, x >= 0": "the last variable or to all",
    "x s.t. x in Z or x > 1": "never in a claim",
    r"x s.t. x \in \mathbb{R}^+": "whether this set holds 0",
    "let f = f + 1; f": "before its 'let'",
    "let f = 1, f = 2; f": "a 'let' of its own",
    "let f(x) = x; f(2)": "without arguments",
    r"\sum_{i=1}^\infty x^i": "has no end",
    r"\sum_i x_i": "has no end",
    "sum(x_i for i in 1..)": "has no end",
    "sum(x_i for i in 1..n)": "must be whole numbers",
    r"\sum_{i=1}^3 x_i + y_i": "outside its sum",
    "sum(xi for i in 1..3)": "write x_i",
    "sum(x_{i-1} for i in 0..3)": "cannot be negative",
    "sum(x_i for i in 1..3) + x1": "one variable or two",
    "variables x_1; sum(x_i for i in 1..2)": "'x_2' is not on the 'variables' line",
    r"\prod_{cyc} (a + b)/8": "where this product ends",
    "sum_cyc(a, a, a)": "listed twice",
    "let a = 2; prove a >= 1 for all a": "no variable for 'for all'",
    "let a = 2; prove a*b >= b for all positive b, a": "no variable for 'for all'",
    "sum(x_{ij} for i in 1..2 for j in 1..2) - x_{12}": "may be 'x_1_2'",
    "prove always sin(x) <= 1": "unexpected word 'always'",
    "compute √2": "unexpected word 'compute'",
    "find pi such that pi >= 4": "unexpected word 'find'",
}


@pytest.mark.parametrize("text", REFUSED)
def test_refusal_names_the_cause_and_the_place(text):
    with pytest.raises(InputError, match=rf"^line 1, (?=column).*{re.escape(REFUSED[text])}"):
        parse_problem(text)
