"""SymPy expressions in and out. Importing this module imports SymPy."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import sympy
from flint import fmpq

from ..problem import limits
from ..problem.errors import InputError, LimitError
from ..problem.expression import Node, leaf
from ..problem.polynomial import Polynomial, natural_key
from ..problem.problem import Problem
from . import advice
from .assembly import assemble
from .numerals import numeral_value
from .scanning import plain_names
from .scope import MAX_REPEATED, MAX_SUM_TERMS
from .spellings import FUNCTIONS
from .terms import Terms, variable

# The first that a symbol has implies the rest of its assumptions about sign.
_SIGNS = {"zero": "=", "positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}
_DOUBLE_BITS = 53
_SYMPY_COST = 4
"""SymPy takes about this many times as long over a symbol as the reader of text does."""
_CONNECTIVES = {sympy.And: "and", sympy.Or: "or", sympy.Not: "not", sympy.Implies: "implies"}
_FUNCTIONS = {getattr(sympy, name): name for name in {*FUNCTIONS.values()} if hasattr(sympy, name)}
_FUNCTIONS |= {sympy.Abs: "abs", sympy.Min: "min", sympy.Max: "max"}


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
        self._written_out: dict[Any, Any] = {}
        self._repeated = 0
        symbols = {symbol for item in objects for symbol in self._symbols(_expression(item))}
        ordered = sorted(symbols, key=lambda symbol: natural_key(symbol.name))
        self._names = dict(zip(ordered, plain_names([symbol.name for symbol in ordered]), strict=True))
        self._terms = Terms()
        self._nodes: dict[Any, Node] = {symbol: variable(name) for symbol, name in self._names.items()}

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def problem(self, item: Any) -> Problem:
        if isinstance(item, sympy.logic.boolalg.Boolean) and not isinstance(item, sympy.Symbol):
            return assemble(self._terms, "prove", self._formula(item, 0))
        return assemble(self._terms, "minimize", self._term(_expression(item), 0))

    def constraints(self, items: Iterable[Any]) -> Problem:
        """These, and what the assumptions on all symbols say. The objective is 0."""
        formulas = [self._formula(item, 0) for item in items]
        formulas += [formula for symbol in self._names for formula in _assumed(symbol, self._nodes[symbol])]
        integers = [name for symbol, name in self._names.items() if _is_integer(symbol)]
        return assemble(self._terms, "minimize", leaf(0), formulas, integers)

    def polynomial(self, item: Any) -> Polynomial:
        term = self._term(_expression(item), 0)
        if not self._terms.is_polynomial(term):
            raise InputError("expected a rational number, or a polynomial with rational coefficients")
        return self._terms.polynomial(term)

    def _formula(self, item: Any, depth: int) -> Node:
        limits.within(depth, limits.MAX_NESTING, "the depth of a formula")
        if isinstance(item, sympy.logic.boolalg.BooleanAtom):
            raise InputError(
                f"SymPy has already reduced this relation to {item}; write it as text, "
                "or as in Ge(a, b, evaluate=False). Assumptions on symbols need not be repeated"
            )
        if isinstance(item, sympy.Rel):
            return Node(
                item.rel_op.replace("==", "="), self._term(item.lhs, depth), self._term(item.rhs, depth)
            )
        if type(item) not in _CONNECTIVES:
            raise InputError(f"expected a relation such as x >= 0 or Eq(x, y), not {type(item).__name__}")
        parts = (
            item.args if isinstance(item, sympy.Implies) else sorted(item.args, key=sympy.default_sort_key)
        )
        return Node(_CONNECTIVES[type(item)], *[self._formula(part, depth + 1) for part in parts])

    def _term(self, item: Any, depth: int) -> Node:
        # Brackets add a sum, a product and a power to the tree.
        if depth > 3 * limits.MAX_NESTING:
            raise LimitError(
                f"the expression is nested too deeply; the limit is {limits.MAX_NESTING} brackets"
            )
        item = self._written_out.get(item, item)
        if item in self._nodes:
            return self._nodes[item]
        if item is sympy.pi or item is sympy.E:
            return self._terms.apply("pi") if item is sympy.pi else self._terms.apply("exp", leaf(1))
        is_arithmetic = isinstance(item, sympy.Add | sympy.Mul | sympy.Pow | sympy.UnevaluatedExpr)
        if not is_arithmetic and type(item) not in _FUNCTIONS:
            return leaf(_number(item))
        parts = []
        for argument in item.args:  # A comprehension would double the depth of the stack.
            parts.append(self._term(argument, depth + 1))
        self._nodes[item] = self._combine(item, parts)
        return self._nodes[item]

    def _combine(self, item: Any, parts: list[Node]) -> Node:
        terms = self._terms
        if type(item) in _FUNCTIONS:
            is_idle = len(parts) == 1 and isinstance(item, sympy.Min | sympy.Max)
            return parts[0] if is_idle else terms.function(_FUNCTIONS[type(item)], *parts)
        if item.is_Mul:
            above = [part for part in parts if part.operator != "/" or part.operands[0] is not leaf(1)]
            below = [
                part.operands[1] for part in parts if part.operator == "/" and part.operands[0] is leaf(1)
            ]
            return (
                terms.apply("/", self._product(above), self._product(below))
                if below
                else self._product(above)
            )
        if not item.is_Pow:
            return terms.sum(terms.loose(parts[::-1]))
        base, exponent = parts[0], terms.number(parts[1])
        if item.base is sympy.E:
            return terms.apply("exp", parts[1])
        if exponent is None or exponent >= 0 or terms.number(base) is not None:
            return self._power(base, parts[1])
        return terms.apply("/", leaf(1), self._power(base, leaf(-exponent)))

    def _power(self, base: Node, exponent: Node) -> Node:
        number = self._terms.number(exponent)
        if number == fmpq(1, 2):
            return self._terms.apply("sqrt", base)
        return base if number == 1 else self._terms.folded(self._terms.apply("^", base, exponent))

    def _product(self, factors: list[Node]) -> Node:
        plain = self._terms.folded(self._terms.product([f for f in factors if f.operator == "polynomial"]))
        others = [factor for factor in factors if factor.operator != "polynomial"]
        if others and plain.polynomial == -1:
            return self._terms.negative(self._terms.product(others))
        return self._terms.product(others if plain is leaf(1) else [plain, *others])

    def _symbols(self, root: Any) -> Iterator[Any]:
        """Like `free_symbols`, but x[1] is one symbol, and depth or shared parts cost nothing."""
        seen, stack = set(), [root]
        while stack:
            item = stack.pop()
            if isinstance(item, sympy.Symbol | sympy.Indexed):
                yield item
            elif isinstance(item, sympy.Sum | sympy.Product):
                if item not in self._written_out:
                    self._written_out[item] = self._write_out(item)
                    stack.append(self._written_out[item])
            elif id(item) not in seen and isinstance(item, sympy.Basic):
                seen.add(id(item))
                stack += item.args

    def _write_out(self, item: Any) -> Any:
        """The outermost index of a Sum or a Product, with nothing cancelled."""
        index, low, high = item.limits[-1]
        low, high = low.doit(), high.doit()
        if not (low.is_Integer and high.is_Integer and low <= high + 1):
            raise InputError("the ends of a sum must be whole numbers, in rising order")
        limits.within(int(high - low) + 1, MAX_SUM_TERMS, "the number of terms in a sum")
        body = item.func(item.function, *item.limits[:-1]) if len(item.limits) > 1 else item.function
        self._repeated += int(high - low + 1) * _SYMPY_COST * sum(1 for _ in sympy.preorder_traversal(body))
        limits.within(self._repeated, MAX_REPEATED, "the number of symbols from writing out sums")
        parts = [_with_value(body, index, sympy.Integer(value)) for value in range(low, high + 1)]
        operation = sympy.Add if isinstance(item, sympy.Sum) else sympy.Mul
        return operation(*parts, evaluate=False)


def _with_value(item: Any, index: Any, value: Any) -> Any:
    if item == index:
        return value
    if isinstance(item, sympy.Indexed) or not item.has(index):
        return item.xreplace({index: value})
    if isinstance(item, sympy.Sum | sympy.Product):
        ranges = [(k, low.subs(index, value), high.subs(index, value)) for k, low, high in item.limits]
        if index in item.variables:
            raise InputError(f"two sums, one inside the other, have the index {index}")
        return item.func(_with_value(item.function, index, value), *ranges)
    if not isinstance(item, sympy.Add | sympy.Mul | sympy.Pow) and type(item) not in _FUNCTIONS:
        raise InputError(f"{type(item).__name__} is not supported in a sum")
    return item.func(*[_with_value(part, index, value) for part in item.args], evaluate=False)


def _expression(item: Any) -> Any:
    if not isinstance(item, sympy.Basic):
        raise InputError(f"expected a SymPy expression or relation, not {type(item).__name__}")
    if not isinstance(item, sympy.Poly):
        return item
    if item.domain.characteristic():
        raise InputError("modular coefficients are not supported")
    return item.as_expr()


def _number(node: Any) -> fmpq:
    if isinstance(node, sympy.Rational):
        return fmpq(int(node.p), int(node.q))
    if isinstance(node, sympy.Float):
        is_double = node._prec == _DOUBLE_BITS and math.isfinite(node) and sympy.Float(float(node)) == node
        return numeral_value(repr(float(node)) if is_double else str(node))
    if isinstance(node, sympy.Function):
        raise InputError(advice.function(type(node).__name__))
    if node is sympy.I:
        raise InputError("I is SymPy's imaginary unit; for a variable, use Symbol('I')")
    raise InputError(f"{type(node).__name__} is not supported in an expression")


def _is_integer(symbol: Any) -> bool:
    return bool(symbol.assumptions0.get("integer") and not symbol.assumptions0.get("zero"))


def _assumed(symbol: Any, term: Node) -> list[Node]:
    facts = symbol.assumptions0
    signs = [sign for sign in _SIGNS if facts.get(sign) or facts.get(f"extended_{sign}")]
    nonzero = facts.get("zero") is False
    stated = {signs[0]: True} if signs else {"nonzero": True} if nonzero else {"real": True}
    implied = sympy.Symbol("x", **stated, **({"integer": True} if _is_integer(symbol) else {})).assumptions0
    if lost := sorted(fact for fact, value in facts.items() if implied.get(fact) != value):
        raise InputError(
            f"the assumption {lost[0]}={facts[lost[0]]} on {symbol.name} cannot be used, as variables are "
            "real or integer; use a plain symbol and constraints"
        )
    if signs:
        return [Node(_SIGNS[signs[0]], term, leaf(0))]
    return [Node(">", leaf(term.polynomial**2), leaf(0))] if nonzero else []
