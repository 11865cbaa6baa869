"""Random statements mean what Python makes of the same text, and are shown as text that reads back."""

import ast
import math
import operator
import random
import re
from fractions import Fraction

import pytest
import sympy

from certify.problem import expression
from certify.problem.errors import InputError
from certify.problem.expression import Node
from certify.problem.polynomial import Polynomial
from certify.reading.assembly import assemble, statement_of
from certify.reading.printing import pop_text
from certify.reading.sources import read_problem
from certify.reading.terms import Terms
from certify.reading.text import parse_problem

FUNCTIONS = {name: getattr(math, name, abs) for name in expression.FUNCTIONS} | {"min": min, "max": max}
COMPARE = {
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
    "=": operator.eq,
    "!=": operator.ne,
}
PYTHON = {
    ast.Add: "+",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "^",
    ast.USub: "-",
    ast.Not: "not",
    ast.And: "and",
    ast.Or: "or",
    ast.GtE: ">=",
    ast.Gt: ">",
    ast.LtE: "<=",
    ast.Lt: "<",
    ast.Eq: "=",
    ast.NotEq: "!=",
}
AWKWARD = "e E pi π p i a b s sin max or not and implies integer let part1 in Z x2 x _1 sum"


def random_term(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(["x", "y", "z", "x", "y", "z", "2", "3", "0.5", "pi"])
    a, b = random_term(rng, depth - 1), random_term(rng, depth - 1)
    name = rng.choice([*FUNCTIONS])
    exponent = rng.choice(["2", "3", "0", "-1", "(1/2)", "(-2/3)", "y", "-z"])
    call = f"{name}({a}, {b})" if name in ("min", "max") else f"{name}({a})"
    plain = [f"{a} + {b}", f"{a} - {b}", f"{a}*{b}", f"{a}/{b}", f"-{a}", f"({a})*({b})", f"{a}/({b})"]
    return rng.choice([*plain, f"({a})^{exponent}", f"x^{exponent}*{b}", call, call])


def random_formula(rng, depth):
    if not depth or rng.random() < 0.3:
        last = f" <= {random_term(rng, 1)}" * (rng.random() < 0.2)
        return f"{random_term(rng, 2)} {rng.choice([*COMPARE])} {random_term(rng, 1)}{last}"
    a, b = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    return rng.choice([f"{a} and {b}", f"{a} or {b}", f"not {a}", f"not ({a})", f"({a}) and ({b})"])


def apply(name, values):
    """None is undefined, and the logic is Kleene's."""
    if name in ("and", "or"):
        decisive = name == "or"
        return decisive if decisive in values else None if None in values else not decisive
    if None in values:
        return None
    arithmetic = {
        "+": lambda *v: sum(v),
        "*": lambda *v: math.prod(v),
        "-": operator.neg,
        "/": operator.truediv,
    }
    others = {"^": math.pow, "not": operator.not_, "pi": lambda: math.pi}
    if name in COMPARE and math.isclose(*values, abs_tol=1e-9):
        values = [0, 0]
    try:
        return (arithmetic | others | COMPARE | FUNCTIONS)[name](*values)
    except (ValueError, ZeroDivisionError):
        return None


def by_python(tree, point):
    def of(*parts):
        return [by_python(part, point) for part in parts]

    match tree:
        case ast.Constant(value):
            return value
        case ast.Name(name):
            return point.get(name, math.pi)
        case ast.Call(function, arguments):
            return apply(function.id, of(*arguments))
        case ast.UnaryOp(sign, operand):
            return apply(PYTHON[type(sign)], of(operand))
        case ast.BinOp(left, ast.Sub(), right):
            return apply("+", [*of(left), apply("-", of(right))])
        case ast.BinOp(left, sign, right):
            return apply(PYTHON[type(sign)], of(left, right))
        case ast.BoolOp(sign, parts):
            return apply(PYTHON[type(sign)], of(*parts))
    sides = of(tree.left, *tree.comparators)
    return apply("and", [apply(PYTHON[type(sign)], sides[k : k + 2]) for k, sign in enumerate(tree.ops)])


def by_graph(node, point):
    if node.operator != "polynomial":
        return apply(node.operator, [by_graph(operand, point) for operand in node.operands])
    return sum(float(c) * math.prod(point[name] ** e for name, e in m) for m, c in node.polynomial)


def python_tree(text):
    return ast.parse(text.replace("^", "**").replace(" = ", " == "), mode="eval").body


def readable(make, count):
    """Texts and their problems. Few are refused, all for a constant that has no value."""
    found = []
    for seed in range(count):
        text = make(random.Random(seed))
        try:
            found.append((text, parse_problem(text)))
        except InputError as error:
            assert re.search("not real|by zero|real only|positive base", str(error)), text
    assert len(found) > 0.8 * count
    return found


def assert_agree(text, problem):
    rng, tree, head = random.Random(text), python_tree(text), statement_of(problem).head
    for _ in range(4):
        point = {name: rng.uniform(-1, 2) for name in "xyz"}
        expected = by_python(tree, point)
        assert by_graph(head, point) == (expected and pytest.approx(expected, abs=1e-9)), (text, point)


def test_terms_agree_with_python():
    for text, problem in readable(lambda rng: f"0 + {random_term(rng, 3)}", 300):
        assert_agree(text, problem)


def test_formulas_agree_with_python():
    for text, problem in readable(lambda rng: random_formula(rng, 2), 150):
        assert_agree(text, problem)


def test_unevaluated_sympy_agrees_with_python():
    def build(tree):
        match tree:
            case ast.Constant(value):
                return sympy.Rational(Fraction(value))
            case ast.Name(name):
                return sympy.pi if name == "pi" else sympy.Symbol(name)
            case ast.Call(function, arguments):
                name = function.id.title() if function.id in ("abs", "min", "max") else function.id
                return getattr(sympy, name)(*map(build, arguments), evaluate=False)
            case ast.UnaryOp(_, operand):
                return sympy.Mul(-1, build(operand), evaluate=False)
        left, right = build(tree.left), build(tree.right)
        if isinstance(tree.op, ast.Sub | ast.Div):
            right = (sympy.Mul if isinstance(tree.op, ast.Sub) else sympy.Pow)(right, -1, evaluate=False)
        kind = {ast.Add: sympy.Add, ast.Sub: sympy.Add, ast.Pow: sympy.Pow}.get(type(tree.op), sympy.Mul)
        return kind(left, right, evaluate=False)

    for text, _ in readable(lambda rng: f"0 + {random_term(rng, 3)}", 120):
        if "cbrt" not in text:  # SymPy's is the principal root.
            assert_agree(text, read_problem(build(python_tree(text))))


def test_what_is_shown_reads_back_whatever_the_names():
    def whole(rng):
        claim = f"{random_formula(rng, 1)} implies {random_formula(rng, 0)}"
        head = rng.choice([f"prove {claim}", f"maximize {random_term(rng, 3)}", "minimize (x + y)^2"])
        return f"{head} s.t. {rng.choice([random_formula(rng, 1), 'z > 0'])}" + "; integer y" * rng.randint(
            0, 1
        )

    for text, problem in readable(whole, 200):
        renamed = _renamed(problem, random.Random(text).sample(AWKWARD.split(), 3))
        for original in (problem, renamed):
            for as_written in (False, True):
                assert parse_problem(pop_text(original, as_written)).same_as(original), text


def _renamed(problem, names):
    images = {old: Polynomial.variable(new) for old, new in zip("xyz", names, strict=True)}
    terms, statement = Terms(), statement_of(problem)

    def moved(node):
        return (
            Node(node.operator, *map(moved, node.operands))
            if node.is_formula
            else terms.substitute(node, images)
        )

    integers = [images[name].variables[0] for name in statement.integers]
    return assemble(
        terms, statement.sense, moved(statement.head), map(moved, statement.constraints), integers
    )
