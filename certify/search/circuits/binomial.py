"""Circuits written out as sums of squares of binomials."""

from math import lcm, prod

from flint import fmpq, fmpq_mat

from ...kernel import Json, data
from ...problem.errors import InputError
from ...problem.polynomial import Monomial, Polynomial, monomial_text
from ...rationals import log2, shortest_decimal
from ..proofs import steps
from .circuit import Circuit, expand, half, is_nonnegative
from .mediation import Mediation, Point, mediate
from .numbers import exact_root


def as_squares(certificate: Json) -> Json:
    """Replace the circuits of a valid certificate by binomial squares; an InputError says why not."""
    if isinstance(certificate, list):
        return [as_squares(entry) for entry in certificate]
    if not isinstance(certificate, dict):
        return certificate
    if certificate.get("kind") != "circuit":
        return {key: as_squares(value) for key, value in certificate.items()}
    outer = [(data.monomial(m), data.number(c), weight) for m, c, weight in certificate["outer"]]
    monomial, coefficient = certificate["inner"]
    circuit = Circuit(outer, (data.monomial(monomial), data.number(coefficient)))
    try:
        squares = _binomials(circuit)
    except InputError as error:
        place = monomial_text(circuit.inner[0])
        raise InputError(f"the circuit for {place} cannot be written as binomial squares: {error}") from None
    rest = Polynomial.sum([expand([circuit]), *(root * root * -weight for weight, root in squares)])
    return steps.squares(
        [*squares, *((c, Polynomial.term(half(m))) for m, c in rest)], certificate["factors"]
    )


def _binomials(circuit: Circuit) -> list[tuple[fmpq, Polynomial]]:
    """Squares that leave only squares of monomials.

    A walk from the inner exponent steps to either end of its pair until it meets a vertex. With v the
    monomials' values at the circuit's zero, each visit to u = (p + q) / 2 adds
    (x^p / v_p + x^q / v_q) / 2 - x^u / v_u, and the sum telescopes to the circuit.
    """
    inner, b = circuit.inner
    if not all(is_nonnegative(monomial, {}) for monomial, _, _ in circuit.outer):
        raise InputError("it relies on the signs of variables")
    if is_nonnegative(inner, {}) and expand([circuit]).coefficient(inner) >= 0:
        return []
    names = [name for name, _ in inner]

    def point(monomial: Monomial) -> Point:
        return tuple(dict(monomial).get(name, 0) for name in names)

    def root(even: Point) -> Monomial:
        return tuple((name, e // 2) for name, e in zip(names, even, strict=True) if e)

    vertices, centre = [point(monomial) for monomial, _, _ in circuit.outer], point(inner)
    mediation = mediate(vertices, centre)
    total = sum(weight for _, _, weight in circuit.outer)
    values = {point(m): abs(b) * weight / (total * c) for m, c, weight in circuit.outer}
    visits = (
        fmpq_mat([[2 * (u == v) - mediation[u].count(v) for v in mediation] for u in mediation]).inv() * 2
    )
    values |= _values(mediation, visits, values, circuit.shortfall(), total)
    squares = []
    for k, (u, (p, q)) in enumerate(mediation.items()):
        ratio = values[p] / values[u] * (1 if u == centre and b > 0 else -1)
        weight = visits[0, k] * values[centre] * abs(b) / (2 * values[p])
        squares.append((weight, Polynomial({root(p): fmpq(1), root(q): ratio})))
    return squares


def _values(
    mediation: Mediation, visits: fmpq_mat, known: dict[Point, fmpq], shortfall: fmpq, total: int
) -> dict[Point, fmpq]:
    """Rationals with v_u^2 >= v_p v_q, and v <= 1 at the centre: the geometric means, or a little more."""
    exits = visits * fmpq_mat([[fmpq(pair.count(v), 2) for v in known] for pair in mediation.values()])
    powers = []
    for row in exits.tolist():
        degree = lcm(*(int(share.q) for share in row))
        factors = (value ** int(share * degree) for value, share in zip(known.values(), row, strict=True))
        powers.append((prod(factors, start=fmpq(1)), degree))
    roots = [root for power, degree in powers if (root := exact_root(power, degree))]
    if len(roots) == len(powers):
        return dict(zip(mediation, roots, strict=True))
    if shortfall == 1:
        raise InputError("it has no slack, and the squares found for it have irrational coefficients")
    # The expected length of the walk falls by 1 with each step, which makes room for rounding.
    lengths = [sum(row) for row in visits.tolist()]
    room = (1 - shortfall) / (4 * total * max(lengths) ** 2)
    values = {}
    for u, length, (power, degree) in zip(mediation, lengths, powers, strict=True):
        unit = fmpq(2) ** (log2(power) // degree + log2(room) - 8)
        raised = (power / unit**degree).floor().root(degree) * unit * (1 + room * length)
        values[u] = shortest_decimal(raised, raised * (1 + room / 4))
    return values
