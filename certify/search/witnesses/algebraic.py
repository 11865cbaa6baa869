"""Points with algebraic coordinates, recognised by lattice reduction. They attain a minimum exactly."""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from ...rationals import log2
from ..findings import Witness
from ..model import Model
from .curves import in_t
from .exact_points import implicit_witness
from .landscape import Vector
from .snapping import recognised, rounded

_DEGREES = (2, 4, 6, 8, 12, 16)  # of the fields tried; a relation also reveals the lower degrees
_STANDS_OUT = 12  # bits by which a true relation is shorter than a chance one


def algebraic_witness(model: Model, point: Vector, bits: int, degree: int, fewest: int = 3) -> Witness | None:
    """The point, known to `bits` bits, in a number field of at most this degree, to `fewest` digits."""
    field = _field(point, bits, degree)
    if field is None:
        return None
    generator, minimal, coordinates = field
    for digits in (fewest, *(count for count in (8, 20, 50) if count > fewest)):
        radius = fmpq(10) ** (log2(generator) * 3 // 10 - digits)
        line = fmpq_poly([rounded(generator, radius / 10), radius])
        equation = minimal(line)
        if equation[1]:
            images = {name: in_t(c(line)) for name, c in zip(model.variables, coordinates, strict=True)}
            if witness := implicit_witness(model, images, {"t": in_t(equation / equation[1])}):
                return witness
    return None


def _field(point: Vector, bits: int, degree: int) -> tuple[fmpq, fmpq_poly, list[fmpq_poly]] | None:
    """A primitive element, its minimal polynomial, and the coordinates as polynomials in it."""
    generator, minimal, coordinates = fmpq(0), fmpq_poly([0, 1]), list[fmpq_poly]()
    while len(coordinates) < len(point):
        coordinate = point[len(coordinates)]
        if (expression := _expression(coordinate, generator, minimal.degree(), bits)) is not None:
            coordinates.append(expression)
            continue
        generator = 3 * generator + coordinate
        larger = _minimal_polynomial(generator, bits, minimal.degree(), degree)
        if larger is None:
            return None
        minimal, coordinates = larger, []
    return (generator, minimal, coordinates) if generator else None


def _expression(number: fmpq, generator: fmpq, degree: int, bits: int) -> fmpq_poly | None:
    if (rational := recognised(number, bits)) is not None:
        return fmpq_poly([rational])
    relation = _relation([*(generator**k for k in range(degree)), number], bits) if degree > 1 else None
    return -fmpq_poly(relation[:-1]) / relation[-1] if relation and relation[-1] else None


def _minimal_polynomial(number: fmpq, bits: int, above: int, most: int) -> fmpq_poly | None:
    for degree in (d for d in _DEGREES if above < d <= most):
        if relation := _relation([number**k for k in range(degree + 1)], bits):
            factors = [fmpq_poly(factor) for factor, _ in fmpz_poly(relation).factor()[1]]
            best = min(factors, key=lambda factor: abs(factor(number)), default=None)
            return best if best is not None and best.degree() > above else None
    return None


def _relation(numbers: Sequence[fmpq], bits: int) -> list[fmpz] | None:
    """Integers that combine the numbers to zero, if they are far smaller than chance would give."""
    scale, count = 2**bits / max(map(abs, numbers)), len(numbers)
    rows = [[int(i == j) for j in range(count)] + [(x * scale).floor()] for i, x in enumerate(numbers)]
    shortest, *others = fmpz_mat(rows).lll().tolist()
    length, longest = (max(abs(entry).bit_length() for entry in row) for row in (shortest, others[-1]))
    return shortest[:-1] if length + _STANDS_OUT < longest and length * count < 0.8 * bits else None
