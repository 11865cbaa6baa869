"""Certificates for the density hierarchies of Lasserre, and of de Klerk, Hess and Laurent."""

import numpy as np
from flint import fmpq

from ..kernel import Json
from ..kernel.measures import integral
from ..problem import limits
from ..problem.errors import InputError
from ..problem.polynomial import Polynomial
from ..problem.problem import Problem
from ..rationals import shortest_decimal
from ..search.proofs import certificates, steps
from .bases import from_orthogonal
from .boxes import box_of, inside
from .density import weighted_square
from .eigenproblems import Eigenproblem, Hierarchy

_ROUNDING_LOSS = fmpq(1, 10**10)
_ENCLOSURE = fmpq(5, 10**8)
"""Both are relative to the hierarchy's value, or to the objective's variation if that is smaller."""
_FLOAT_LOSS = fmpq(1, 10**15)
_FLOAT_ENCLOSURE = fmpq(2, 10**11)
"""What doubles allow, relative to the objective's variation on the box."""


def certificate(problem: Problem, measure: str, degree: int, enclose: bool = False) -> Json:
    """The best density of this degree; with `enclose`, also a proof that none is much better."""
    _require_objective(problem)
    box = box_of(problem)
    hierarchy = Hierarchy(problem.target, box, measure, degree)
    if enclose:
        table = (degree // 2 + 1) ** 2
        limits.within(table, limits.MAX_TERMS // 10, f"to enclose at degree {degree}, a table of integrals")
    best = min(hierarchy.eigenproblems(degree), key=lambda eigenproblem: eigenproblem.value)
    value = hierarchy.unscaled(best.value)
    size = min(abs(value), hierarchy.scale)
    loss = max(size * _ROUNDING_LOSS, hierarchy.scale * _FLOAT_LOSS)
    root = _rounded_root(hierarchy, best, float(loss / hierarchy.scale))
    density = weighted_square(root, best.weighted)
    mean = integral(density, hierarchy.centred, measure) / integral(density, Polynomial.of(1), measure)
    ceiling = mean if mean.height_bits() <= 32 else -shortest_decimal(-mean - loss, -mean)
    floor, squares = None, None
    if enclose:
        from .factors import squares_above

        gap = max(size * _ENCLOSURE, hierarchy.scale * _FLOAT_ENCLOSURE)
        floor = shortest_decimal(value - gap, value - gap / 2)
        level = float((floor - hierarchy.offset) / hierarchy.scale)
        squares = [squares_above(each, level, hierarchy.scale) for each in hierarchy.eigenproblems(degree)]
    sides = {name: [str(low), str(high)] for name, (low, high) in box.sides.items()}
    witness = {
        "kind": "density",
        "box": sides,
        "inside": inside(problem, box),
        "measure": measure,
        "root": steps.encode(root),
        "weighted": list(best.weighted),
    }
    claim = {"kind": "density_hierarchy", "measure": measure, "degree": degree, "box": sides}
    claim |= certificates.ends(problem, floor, ceiling)
    return certificates.certificate(problem, claim, {"squares": squares, "witness": witness})


def approximate_values(problem: Problem, measure: str, degree: int) -> list[tuple[int, float]]:
    """(r, the hierarchy's value) for each even r up to `degree`. Floats, for plots: nothing is proved."""
    _require_objective(problem)
    hierarchy = Hierarchy(problem.target, box_of(problem), measure, degree)
    sign = -1 if problem.sense == "maximize" else 1
    least = {r: min(each.value for each in hierarchy.eigenproblems(r)) for r in range(0, degree + 1, 2)}
    try:
        return [(r, sign * float(hierarchy.unscaled(value))) for r, value in least.items()]
    except OverflowError:
        raise InputError("the objective's values are too large for floating point") from None


def _require_objective(problem: Problem) -> None:
    if problem.sense == "prove":
        raise InputError("density bounds need a polynomial to minimize or maximize, not a claim to prove")


def _rounded_root(hierarchy: Hierarchy, best: Eigenproblem, loss: float) -> Polynomial:
    """The eigenvector with the fewest bits that costs at most `loss`, in monomials."""
    coefficients = best.vector / best.norms
    coefficients /= coefficients[np.argmax(abs(coefficients))]
    for bits in range(53):
        whole = np.rint(coefficients * 2.0**bits)
        vector = whole * best.norms
        if vector @ best.matrix @ vector <= (best.value + loss) * (vector @ vector):
            break
    expansion = {
        tuple((name, k) for name, k in zip(hierarchy.names, degrees, strict=True) if k): fmpq(int(c))
        for degrees, c in zip(best.basis.tolist(), whole, strict=True)
    }
    return from_orthogonal(Polynomial(expansion), hierarchy.measure, best.weighted)
