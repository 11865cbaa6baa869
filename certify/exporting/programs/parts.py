"""The requirements of a solved program as ordinary theorems, which every export already knows."""

from flint import fmpq

from ... import kernel
from ...kernel import Json, Verdict, data
from ...kernel.programs import ProgramVerdict
from ...kernel.squares import gram_matrix
from ...problem.polynomial import Polynomial
from ...problem.program import Matrix
from ...search.finding.claims import with_values
from ...search.proofs import certificates, steps


def _as_identity(matrix: Matrix, names: list[str], values: dict[str, fmpq], evidence: Json) -> Json:
    """z^T M z as the given squares, and binomial ones for the diagonally dominant remainder."""
    from ...search.squares.rounding.decomposition import dominant_squares

    gram = gram_matrix(evidence["weights"], evidence["rows"], matrix.order)
    places = sorted({*gram, *matrix.entries})
    rest = dominant_squares(
        {at: matrix.entries.get(at, Polynomial()).evaluate(values) - gram[at] for at in places}
    )
    rows = [{int(i): data.number(x) for i, x in row.items()} for row in evidence["rows"]]
    squares = [*zip(map(data.number, evidence["weights"]), rows, strict=True), *(rest or ())]
    return steps.identity([steps.gram_squares([((name, 1),) for name in names], squares)])


def requirement_verdict(verdict: ProgramVerdict, position: int) -> Verdict:
    """That this requirement holds, with the values put in."""
    assert verdict.values is not None
    program, values = verdict.problem, {name: x.constant for name, x in verdict.values.items()}
    proofs, requirement = (
        verdict.certificate["proof"]["solution"]["proofs"][position],
        program.requirements[position],
    )
    if isinstance(requirement, Matrix) and isinstance(proofs, dict):
        proofs = [_as_identity(requirement, requirement.vector(program.names), values, proofs)]
    return kernel.check(certificates.holds(with_values(program.claim(position), values), *proofs))
