"""The leaf of every lower bound: D * goal = visibly nonnegative terms + a combination of equations."""

from collections.abc import Sequence
from typing import TypeVar

from flint import fmpq

from ..problem import limits
from ..problem.hypotheses import Constraint, Hypothesis
from ..problem.polynomial import Monomial, Polynomial, monomial_text, reading_key
from ..problem.work import spend
from . import data
from .data import CertificateError, Json, array, at, each, fields, integer, require
from .squares import sum_of_squares

Hypotheses = Sequence[Hypothesis]
Kind = TypeVar("Kind")


def cited(hypotheses: Hypotheses, index: Json, kind: type[Kind]) -> Kind:
    chosen = hypotheses[integer(index, 0, len(hypotheses) - 1)]
    if not isinstance(chosen, kind):
        raise CertificateError(f"hypothesis {index} is of another kind than this rule needs")
    return chosen


def hypothesis(hypotheses: Hypotheses, index: Json, *relations: str) -> Polynomial:
    chosen = cited(hypotheses, index, Constraint)
    if chosen.relation not in relations:
        raise CertificateError(f"hypothesis {index} has the relation {chosen.relation}, not {relations[0]}")
    return chosen.polynomial


def _product(hypotheses: Hypotheses, indices: Json, *relations: str) -> Polynomial:
    return Polynomial.product(each(indices, "factors", lambda i: hypothesis(hypotheses, i, *relations)))


def _circuit(term: Json, hypotheses: Hypotheses) -> Polynomial:
    """Outer terms that outweigh one inner term, by the weighted AM-GM inequality."""
    _, _, outer, inner, signs = fields(term, "kind", "factors", "outer", "inner", "nonnegative")
    signed = set()
    for index in array(signs):
        known = hypothesis(hypotheses, index, ">=", ">")
        require(len(known) == known.degree == 1 and min(known.terms.values()) > 0, "expected x >= 0")
        signed.add(known.variables[0])
    centre, middle = data.monomial(array(inner, 2)[0]), data.number(inner[1])
    corners = [
        (data.monomial(array(entry, 3)[0]), data.positive(entry[1]), integer(entry[2], 1, 2**53))
        for entry in array(outer)
    ]
    total = sum([weight for _, _, weight in corners])
    require(total > 0, "a circuit needs an outer term")
    bits = sum([(c.height_bits() + total.bit_length()) * weight for _, c, weight in corners])
    bits += middle.height_bits() * total
    limits.within(bits, limits.MAX_NUMBER_BITS, "the bits in a circuit's test")
    spend(len(corners), bits // 8)
    terms: dict[Monomial, fmpq] = {centre: middle}
    barycentre: dict[str, int] = {}
    # The two sides of AM-GM with denominators cleared, as reducing such long fractions is slow.
    mean, needed = middle.q**total, abs(middle.p) ** total
    for corner, coefficient, weight in corners:
        for name, exponent in corner:
            require(exponent % 2 == 0 or name in signed, "an outer term may be negative")
            barycentre[name] = barycentre.get(name, 0) + weight * exponent
        share = coefficient * total / weight
        mean, needed = mean * share.p**weight, needed * share.q**weight
        terms[corner] = terms[corner] + coefficient if corner in terms else coefficient
    expected = {name: exponent * total for name, exponent in centre}
    require(barycentre == expected, "the inner exponent is not the weighted mean of the outer ones")
    require(mean >= needed, "the inner coefficient is too large for the AM-GM inequality")
    return Polynomial(terms)


def _term(term: Json, hypotheses: Hypotheses) -> Polynomial:
    if data.choice(data.mapping(term).get("kind"), ("squares", "circuit")) == "circuit":
        body = _circuit(term, hypotheses)
    else:
        body = sum_of_squares(*fields(term, "kind", "factors", "basis", "weights", "rows")[2:])
    return body * _product(hypotheses, term["factors"], ">=", ">")


def _nonnegative_sum(terms: Json, hypotheses: Hypotheses) -> Polynomial:
    return Polynomial.sum(each(terms, "terms", lambda term: _term(term, hypotheses)))


def _anchor(anchor: Json, goal: Polynomial, hypotheses: Hypotheses) -> Polynomial:
    """A polynomial that is positive wherever the hypotheses hold and the goal is negative."""
    scale, power, factors = fields(anchor, "scale", "power", "factors")
    even_power = goal ** (2 * integer(power, 0, limits.MAX_DEGREE))
    return even_power * _product(hypotheses, factors, ">") * data.positive(scale)


def check_identity(step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    _, denominator, terms, cofactors = fields(step, "rule", "denominator", "terms", "cofactors")
    left = goal
    if denominator is not None:
        with at("denominator"):
            anchor, parts = fields(denominator, "anchor", "terms")
            if anchor is None:
                # The argument by continuity needs an identity that holds on the whole space.
                hypotheses = ()
                factor = _nonnegative_sum(parts, hypotheses)
                require(factor, "the denominator is zero")
            else:
                factor = _anchor(anchor, goal, hypotheses) + _nonnegative_sum(parts, hypotheses)
            left = factor * goal

    def multiple(entry: Json) -> Polynomial:
        index, cofactor = array(entry, 2)
        return hypothesis(hypotheses, index, "=") * data.polynomial(cofactor)

    right = Polynomial.sum([_nonnegative_sum(terms, hypotheses), *each(cofactors, "cofactors", multiple)])
    if left != right:
        first = min((left - right).terms, key=reading_key)
        raise CertificateError(f"the identity fails at the coefficient of {monomial_text(first)}")
