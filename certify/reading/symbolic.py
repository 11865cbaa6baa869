"""SymPy expressions in and out. Importing this module imports SymPy."""

import math
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

import sympy
from flint import fmpq

from ..problem import limits
from ..problem.errors import InputError, LimitError
from ..problem.polynomial import Polynomial, natural_key
from ..problem.problem import Constraint, Problem
from . import advice
from .expansion import Expansion, Value, constant_of
from .numerals import numeral_value
from .relations import constraint
from .scanning import plain_names

# The first that a symbol has implies the rest of its assumptions about sign.
_SIGNS = {"zero": "=", "positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}
_DOUBLE_BITS = 53


def to_sympy(polynomial: Polynomial) -> Any:
    """The expression in plain symbols, which have no assumptions."""
    symbols = {name: sympy.Symbol(name) for name in polynomial.variables}
    terms = [
        sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *[symbols[name] ** e for name, e in monomial])
        for monomial, c in polynomial
    ]
    return sympy.Add(*terms)


class SympyReader:
    """Reads the SymPy objects of one problem, all given at the start so that their names stay apart."""

    def __init__(self, objects: Iterable[Any]) -> None:
        symbols = {symbol for item in objects for symbol in _symbols(_expression(item))}
        ordered = sorted(symbols, key=lambda symbol: natural_key(symbol.name))
        self._names = dict(zip(ordered, plain_names([symbol.name for symbol in ordered]), strict=True))
        self._expansion = Expansion()
        self._values: dict[Any, Value] = {}

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def assumptions(self) -> list[Constraint]:
        """What the symbols' assumptions say, as constraints."""
        return [
            c for symbol, name in self._names.items() for c in _assumed(symbol, Polynomial.variable(name))
        ]

    def problem(self, item: Any) -> Problem:
        if isinstance(item, sympy.And):
            raise InputError(
                "a claim has one relation; prove each by itself, and give constraints as `where`"
            )
        if isinstance(item, sympy.Rel | sympy.logic.boolalg.BooleanAtom):
            left, relation, right = self._relation(item)
            return Problem("prove", left, (), relation, right)
        return Problem("minimize", self.polynomial(item))

    def constraints(self, item: Any) -> list[Constraint]:
        parts = sorted(item.args, key=sympy.default_sort_key) if isinstance(item, sympy.And) else [item]
        return [constraint(*self._relation(part)) for part in parts]

    def polynomial(self, item: Any) -> Polynomial:
        return self._expansion.expand(self._value(_expression(item), 0))

    def _relation(self, item: Any) -> tuple[Polynomial, Any, Polynomial]:
        if isinstance(item, sympy.logic.boolalg.BooleanAtom):
            raise InputError(
                f"SymPy has already reduced this relation to {item}; write it as text, "
                "or as in Ge(a, b, evaluate=False). Assumptions on symbols need not be repeated"
            )
        if not isinstance(item, sympy.Rel):
            raise InputError(f"expected a relation such as x >= 0 or Eq(x, y), not {type(item).__name__}")
        if item.rel_op == "!=":
            raise InputError(advice.NOT_EQUAL)
        return self.polynomial(item.lhs), item.rel_op.replace("==", "="), self.polynomial(item.rhs)

    def _value(self, node: Any, depth: int) -> Value:
        # Brackets add a sum, a product and a power to the tree.
        if depth > 3 * limits.MAX_NESTING:
            raise LimitError(
                f"the expression is nested too deeply; the limit is {limits.MAX_NESTING} brackets"
            )
        if node in self._names:
            return Polynomial.variable(self._names[node])
        if not isinstance(node, sympy.Add | sympy.Mul | sympy.Pow | sympy.UnevaluatedExpr):
            return Polynomial.of(_number(node))
        if node not in self._values:
            parts = []
            for argument in node.args:  # A comprehension would double the depth of the stack.
                parts.append(self._value(argument, depth + 1))
            self._values[node] = self._combine(node, parts)
        return self._values[node]

    def _combine(self, node: Any, parts: list[Value]) -> Value:
        if node.is_Pow:
            if parts[1].degree:
                raise InputError(advice.VARIABLE_POWER)
            return self._expansion.power(parts[0], constant_of(parts[1]))
        return reduce(self._expansion.product, parts) if node.is_Mul else self._expansion.sum(parts)


def _expression(item: Any) -> Any:
    if not isinstance(item, sympy.Basic):
        raise InputError(f"expected a SymPy expression or relation, not {type(item).__name__}")
    if not isinstance(item, sympy.Poly):
        return item
    if item.domain.characteristic():
        raise InputError("modular coefficients are not supported")
    return item.as_expr()


def _symbols(root: Any) -> Iterator[Any]:
    """Like `free_symbols`, but x[1] is one symbol, and depth or shared parts cost nothing."""
    seen, stack = set(), [root]
    while stack:
        node = stack.pop()
        if isinstance(node, sympy.Symbol | sympy.Indexed):
            yield node
        elif id(node) not in seen and isinstance(node, sympy.Basic):
            seen.add(id(node))
            stack += node.args


def _number(node: Any) -> fmpq:
    if isinstance(node, sympy.Rational):
        return fmpq(int(node.p), int(node.q))
    if isinstance(node, sympy.Float):
        is_double = node._prec == _DOUBLE_BITS and math.isfinite(node) and sympy.Float(float(node)) == node
        return numeral_value(repr(float(node)) if is_double else str(node))
    if isinstance(node, sympy.Function | sympy.Max | sympy.Min):
        raise InputError(advice.function(type(node).__name__))
    if node is sympy.I or node is sympy.E:
        raise InputError(
            f"{node} is SymPy's constant, not a rational number; for a variable, use Symbol('{node}')"
        )
    if isinstance(node, sympy.NumberSymbol):
        raise InputError(advice.irrational(str(node)))
    raise InputError(f"not a polynomial with rational coefficients: it contains {type(node).__name__}")


def _assumed(symbol: Any, variable: Polynomial) -> list[Constraint]:
    facts = symbol.assumptions0
    signs = [sign for sign in _SIGNS if facts.get(sign) or facts.get(f"extended_{sign}")]
    nonzero = facts.get("zero") is False
    stated = {signs[0]: True} if signs else {"nonzero": True} if nonzero else {"real": True}
    implied = sympy.Symbol("x", **stated).assumptions0
    if lost := sorted(fact for fact, value in facts.items() if implied.get(fact) != value):
        fact = "integer" if facts.get("integer") else lost[0]
        raise InputError(
            f"the assumption {fact}={facts[fact]} on {symbol.name} cannot be used, as variables are real; "
            "use a plain symbol and polynomial constraints"
        )
    if signs:
        return [constraint(variable, _SIGNS[signs[0]], Polynomial())]
    return [Constraint(variable**2, ">")] if nonzero else []
