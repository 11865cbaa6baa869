"""The terms of an identity, as the library's `Squares` and `Circuit`."""

from itertools import count

from flint import fmpq

from ...kernel import Json, data
from ...kernel.identity import Hypotheses, hypothesis
from ...kernel.squares import sum_of_squares
from ...problem.polynomial import Polynomial
from .squares import cheap_squares
from .syntax import Notation, added, listed


def term_text(term: Json, hypotheses: Hypotheses, notation: Notation) -> str:
    if term["kind"] == "circuit":
        return f"Circuit {notation.indices(term['factors'])} {_circuit(term, hypotheses, notation)}"
    squares = [_square(weight, root, notation) for weight, root in cheap_squares(term)]
    return f"Squares {notation.indices(term['factors'])} ({added(squares)})"


def positive_point(terms: Json) -> dict[str, Polynomial]:
    """A point where terms without factors have a positive sum, found one coordinate at a time."""
    rest, point = Polynomial.sum(map(_body, terms)), {}
    for name in rest.variables:
        point[name] = next(value for value in map(Polynomial.of, count(1)) if rest.substitute({name: value}))
        rest = rest.substitute({name: point[name]})
    return point


def _body(term: Json) -> Polynomial:
    if term["kind"] == "squares":
        return sum_of_squares(term["basis"], term["weights"], term["rows"])
    entries = [*term["outer"], term["inner"]]
    return Polynomial.sum(
        Polynomial.term(data.monomial(entry[0]), data.number(entry[1])) for entry in entries
    )


def _square(weight: fmpq, root: Polynomial, notation: Notation) -> str:
    if not root.degree:
        return str(weight)
    return f"{weight}*" * (weight != 1) + f"{notation.argument(root)}^2"


def _circuit(term: Json, hypotheses: Hypotheses, notation: Notation) -> str:
    signs = {hypothesis(hypotheses, i, ">=", ">").variables[0]: i for i in term["nonnegative"]}
    corners = []
    for text, coefficient, copies in term["outer"]:
        monomial = data.monomial(text)
        odd = [signs[name] for name, power in monomial if power % 2]
        # An odd power takes its last factor from a hypothesis, which may carry a positive number too.
        excess = Polynomial.product(hypothesis(hypotheses, i, ">=", ">") for i in odd)
        even = Polynomial.term(
            tuple((name, power - power % 2) for name, power in monomial if power > 1),
            1 / sum(excess.terms.values(), fmpq(0)),
        )
        share = data.number(coefficient) / copies
        corners.append(f"Corner {copies} ({share}) {notation.argument(even)} {notation.indices(odd)}")
    middle = data.number(term["inner"][1]) / sum(copies for _, _, copies in term["outer"])
    inner = Polynomial.term(data.monomial(term["inner"][0]), -1 if middle < 0 else 1)
    return f"{listed(corners)} ({abs(middle)}) {notation.argument(inner)}"
