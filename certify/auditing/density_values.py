"""Ever narrower enclosures of a density hierarchy's value, which lies just below its best density's mean."""

from collections.abc import Iterator

from flint import fmpq, fmpq_mat

from .. import kernel
from ..densities.eigenproblems import Hierarchy
from ..densities.factors import squares_above
from ..densities.hierarchy import certificate
from ..kernel.measures import Box, density_form, weight_sets
from ..problem.polynomial import Polynomial
from ..rationals import shortest_decimal
from ..search.proofs import certificates, steps
from ..search.squares.rounding.decomposition import as_squares
from .questions import Question

_SHORT_BITS = 32
_NARROWINGS = (8, 64, 512)


def enclosures(question: Question) -> Iterator[kernel.Verdict]:
    problem, measure, degree, box = question.problem, question.hierarchy, question.order, question.box
    assert measure and box
    yield (first := kernel.check(certificate(problem, measure, degree, enclose=True)))
    assert first.floor is not None and first.reach and first.reach.value is not None
    mean, gap = first.reach.value, first.reach.value - first.floor

    def with_floor(floor: fmpq, squares: list[kernel.Json]) -> kernel.Verdict:
        claim = first.certificate["claim"] | certificates.ends(problem, floor, mean)
        proof = first.certificate["proof"] | {"squares": squares}
        return kernel.check(certificates.certificate(problem, claim, proof))

    if mean.height_bits() <= _SHORT_BITS:
        squares = list(_exact_squares(problem.target - mean, box, measure, degree))
        if None not in squares:
            yield with_floor(mean, squares)
            return
    hierarchy = Hierarchy(problem.target, box, measure, degree)
    for share in _NARROWINGS:
        floor = shortest_decimal(mean - gap / share, mean - gap / share * 3 / 4)
        level = float((floor - hierarchy.offset) / hierarchy.scale)
        eigenproblems = list(hierarchy.eigenproblems(degree))
        if any(each.value <= level for each in eigenproblems):
            return
        yield with_floor(floor, [squares_above(each, level, hierarchy.scale) for each in eigenproblems])


def _exact_squares(goal: Polynomial, box: Box, measure: str, degree: int) -> Iterator[kernel.Json]:
    """For each set of weights, squares that show the goal's form semidefinite, or None."""
    names, centred = list(box.sides), box.centred(goal)
    for weighted in weight_sets(names, measure, degree):
        triangle, order = density_form(centred, names, measure, weighted, degree // 2 - len(weighted))
        matrix = fmpq_mat(order, order)
        for (i, j), entry in triangle.items():
            matrix[i, j] = matrix[j, i] = entry
        squares = as_squares(matrix)
        yield None if squares is None else steps.weighted_rows(squares)
