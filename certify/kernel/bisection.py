"""Halve a box until, on each part, Taylor models show that the hypotheses and goal < 0 cannot all hold."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from ..problem import limits
from ..problem.hypotheses import Applied, Constraint, Hypothesis
from ..problem.polynomial import Monomial, Polynomial
from ..problem.work import spend
from . import data
from .data import Json, array, at, each, fields, integer, require
from .expansions import Arithmetic, Expansion, is_negative
from .functions import MAX_PRECISION, MIN_PRECISION, Enclosure, Function
from .goal import Goal
from .identity import cited, hypothesis

MAX_DIMENSION, MAX_EXPANSION_ORDER = 24, 40
_MAX_WIDTH, _MAX_SHARED = 32, 10_000
_ONE = fmpq(1)


class Link(NamedTuple):
    """variable = function(numerator / denominator), with None for the identity. A constant below is 1."""

    variable: str
    function: Function | None
    numerator: Polynomial
    denominator: Polynomial
    is_odd: bool = False
    """For a root: whether it takes negative arguments too."""


def link(variable: str, source: Hypothesis, sign: Polynomial | None) -> Link:
    """What a hypothesis says of the variable. `sign` is known to be nonnegative."""
    t = Polynomial.variable(variable)
    if isinstance(source, Applied):
        require(source.value == t, "the function's value is not the variable")
        return Link(variable, Function(source.function, source.exponent), source.argument, Polynomial.of(1))
    require(isinstance(source, Constraint) and source.relation == "=", "expected an equation or a function")
    equation = next(source.polynomials())
    powers = {dict(monomial).get(variable, 0) for monomial in equation.terms} - {0}
    require(len(powers) == 1, "the equation must hold one power of the variable")
    index, rest = min(powers), equation.substitute({variable: Polynomial()})
    factor = (equation - rest).substitute({variable: Polynomial.of(1)})
    is_signed = sign is not None and sign.terms.keys() == t.terms.keys() and min(sign.terms.values()) > 0
    require(is_signed or index % 2, "an even root needs its sign")
    root = Function("power", fmpq(1, index)) if index > 1 else None
    above, below = (-rest, factor) if factor.degree else (-rest / factor.constant, Polynomial.of(1))
    return Link(variable, root, above, below, not is_signed)


class Evaluator:
    """Taylor models of polynomials in the variables of a box and of a chain, on one box after another."""

    def __init__(self, names: Sequence[str], chain: Sequence[Link], order: int, precision: int) -> None:
        self.arithmetic, self._chain = Arithmetic(len(names), order, precision), chain
        self._inputs = {name: {axis} for axis, name in enumerate(names)}
        for entry in chain:
            operands = entry.numerator.variables + entry.denominator.variables
            require(entry.variable not in self._inputs, "the chain defines a variable twice")
            require(all(name in self._inputs for name in operands), "the chain is out of order")
            self._inputs[entry.variable] = {axis for name in operands for axis in self._inputs[name]}
        self._places = {entry.variable: place for place, entry in enumerate(chain)}
        self._axes: dict[Monomial, list[int]] = {}
        self._shared: dict[object, Expansion | None] = {}
        """Most terms depend on few sides, which many boxes have in common."""

    def enter(self, box: Mapping[str, Enclosure]) -> None:
        spend(20 * (len(box) + len(self._chain)))
        self._sides = [str(ends) for ends in box.values()]
        self._known: dict[Monomial, Expansion | None] = {(): self.arithmetic.between(_ONE, _ONE)}
        for axis, (name, (low, high)) in enumerate(box.items()):
            self._compute(((name, 1),), self.arithmetic.between, low, high, axis)
        for entry in self._chain:
            self._compute(((entry.variable, 1),), self._linked, entry)

    def expand(self, polynomial: Polynomial) -> Expansion | None:
        """None if one of its variables has no bound here."""
        if any(name not in self._inputs for name in polynomial.variables):
            return None
        # Each power of a link multiplies its whole cofactor, so that terms cancel before errors grow.
        terms, cofactors = list[tuple[fmpq, Expansion | None]](), dict[Monomial, dict[Monomial, fmpq]]()
        for monomial, c in polynomial:
            limits.within(len(monomial), _MAX_WIDTH, "the number of variables in a term")
            if linked := [pair for pair in monomial if pair[0] in self._places]:
                last = max(linked, key=lambda pair: self._places[pair[0]])
                cofactors.setdefault((last,), {})[tuple([pair for pair in monomial if pair != last])] = c
            else:
                terms.append((c, self._monomial(monomial)))
        for power, rest in cofactors.items():
            if rest.keys() == {()}:
                terms.append((rest[()], self._monomial(power)))
            else:
                a, b = self.expand(Polynomial(rest)), self._monomial(power)
                terms.append((_ONE, a and b and self.arithmetic.product(a, b)))
        known = [(c, term) for c, term in terms if term is not None]
        return self.arithmetic.combination(known) if len(known) == len(terms) else None

    def _compute(self, monomial: Monomial, make: Callable[..., Expansion | None], *operands: object) -> None:
        if monomial not in self._axes:
            self._axes[monomial] = sorted({axis for name, _ in monomial for axis in self._inputs[name]})
        key = monomial, *[self._sides[axis] for axis in self._axes[monomial]]
        self._known[monomial] = self._shared[key] if key in self._shared else make(*operands)
        if len(self._shared) > _MAX_SHARED:
            self._shared.clear()
        if len(self._axes[monomial]) < len(self._sides):
            self._shared[key] = self._known[monomial]

    def _monomial(self, monomial: Monomial) -> Expansion | None:
        if monomial not in self._known:
            self._compute(monomial, self._product, monomial)
        return self._known[monomial]

    def _product(self, monomial: Monomial) -> Expansion | None:
        name, power = monomial[0]
        factors = ((name, power // 2),), ((name, power - power // 2),)
        a, b = map(self._monomial, (monomial[:-1], monomial[-1:]) if len(monomial) > 1 else factors)
        return a and b and self.arithmetic.product(a, b)

    def _odd(self, function: Function, a: Expansion) -> Expansion | None:
        """For a power that is continued to negative numbers as an odd function."""
        result = self.arithmetic.applied(function, a if a.centre >= 0 else -a)
        if result is None or abs(a.centre) > a.radius:
            return result and (result if a.centre >= 0 else -result)
        size = fmpq(abs(result.centre) + result.radius, self.arithmetic.one)
        return self.arithmetic.between(-size, size)

    def _linked(self, entry: Link) -> Expansion | None:
        if entry.denominator.degree:
            above, below = self.expand(entry.numerator), self.expand(entry.denominator)
            inverse = below and self._odd(Function("power", -_ONE), below)
            is_plain = entry.numerator == 1
            argument = inverse if is_plain else above and inverse and self.arithmetic.product(above, inverse)
        else:
            argument = self.expand(entry.numerator)
        if argument is None or entry.function is None:
            return argument
        return (self._odd if entry.is_odd else self.arithmetic.applied)(entry.function, argument)


def halves(box: Mapping[str, Enclosure], name: str) -> list[dict[str, Enclosure]]:
    low, high = box[name]
    return [{**box, name: ends} for ends in ((low, (low + high) / 2), ((low + high) / 2, high))]


def _side(entry: Json, known: Sequence[Hypothesis]) -> tuple[str, Enclosure]:
    name, ends = data.name(array(entry, 3)[0]), []
    for way, position in zip((1, -1), entry[1:], strict=True):
        bound = hypothesis(known, position, ">=", ">")
        slope = bound.coefficient(((name, 1),))
        require(
            bound.variables == (name,) and bound.degree == 1 and way * slope > 0, "expected an end of a range"
        )
        ends.append(-bound.constant / slope)
    return name, (min(ends), max(ends))


def _bisection(step: Json, goal: Goal) -> None:
    _, indices, sides, links, degree, bits, nodes = fields(
        step, "rule", "hypotheses", "box", "chain", "order", "precision", "nodes"
    )
    known = [goal.hypotheses[integer(index, 0, len(goal.hypotheses) - 1)] for index in array(indices)]
    order, precision = integer(degree, 1, MAX_EXPANSION_ORDER), integer(bits, MIN_PRECISION, MAX_PRECISION)

    def read_link(entry: Json) -> Link:
        name, position, sign = array(entry, 3)
        source = known[integer(position, 0, len(known) - 1)]
        return link(data.name(name), source, None if sign is None else hypothesis(known, sign, ">=", ">"))

    def weighted(entry: Json) -> Polynomial:
        position, weight = array(entry, 2)
        if position is None:
            return -goal.polynomial * data.nonnegative(weight)
        constraint = cited(known, position, Constraint)
        read: Callable[[Json], fmpq] = data.number if constraint.relation == "=" else data.nonnegative
        return constraint.polynomial * read(weight)

    whole, chain = (
        dict(each(sides, "box", lambda entry: _side(entry, known))),
        list(each(links, "chain", read_link)),
    )
    limits.within(len(whole), MAX_DIMENSION, "the number of sides of a box")
    pending, evaluator = [whole], Evaluator(list(whole), chain, order, precision)
    for position, node in enumerate(array(nodes)):
        with at("nodes", position):
            require(pending, "the tree has ended before this node")
            box = pending.pop()
            if isinstance(node, str):
                pending += halves(box, data.choice(node, box))[::-1]
                continue
            evaluator.enter(box)
            total = evaluator.expand(Polynomial.sum(each(fields(node, "weights")[0], "weights", weighted)))
            require(
                total is not None and is_negative(total), "the sum is not shown to be negative on this box"
            )
    require(not pending, "a part of the box has no leaf")


RULES = {"bisection": _bisection}
