"""Faces from zeros of the goal: there every square with a positive multiplier must vanish."""

from collections.abc import Mapping, Sequence
from math import prod

from flint import fmpq

from ....problem.problem import Constraint
from ....rationals import log2
from ..relaxation.gram import Gram
from ..relaxation.relaxation import Relaxation
from .elimination import orthogonal_complement
from .lattice import orthogonal_integers

Point = Mapping[str, fmpq]

_LATTICE_ORDER = 90  # lattice reduction at this precision is too slow beyond


def _values(gram: Gram, zero: Point) -> list[fmpq]:
    monomials = [prod([zero[name] ** e for name, e in m], start=fmpq(1)) for m in gram.basis]
    return [sum((monomials[i] * c for i, c in vector.items()), fmpq(0)) for vector in gram.vectors]


def through_zeros(
    relaxation: Relaxation,
    hypotheses: Mapping[int, Constraint],
    zeros: Sequence[Point],
    error: fmpq | None = None,
) -> Relaxation:
    """Restrict each matrix to the rational polynomials that vanish at the zeros.

    With an `error`, the zeros are that close to algebraic points. A rational polynomial that vanishes at
    one vanishes at all its conjugates, the complex ones too, which no numerical solution reveals.
    """
    threshold = 0 if error is None else fmpq(2) ** (log2(error) // 4)
    inactive = [
        {i for i, h in hypotheses.items() if h.polynomial.evaluate(zero) > threshold} for zero in zeros
    ]
    grams = []
    for gram in relaxation.grams:
        for zero, positive in zip(zeros, inactive, strict=True):
            if not gram.order or gram.role.in_denominator or not positive.issuperset(gram.role.factors):
                continue
            values = _values(gram, zero)
            largest = max(map(abs, values))
            if largest <= threshold:
                continue
            if error is None:
                normal = {i: value for i, value in enumerate(values) if value}
                gram = gram.restricted(orthogonal_complement([normal], gram.order))
            elif gram.order <= _LATTICE_ORDER:
                normals = [[value / largest for value in values]]
                gram = gram.restricted(orthogonal_integers(normals, error / min(largest, fmpq(1))))
        grams.append(gram)
    return relaxation.with_grams(grams)
