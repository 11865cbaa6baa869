"""Sparse, short squares which show that an eigenproblem's value is above a floor."""

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from flint import fmpq

from ..kernel import Json
from ..rationals import log2
from ..search.proofs.steps import weighted_rows
from .eigenproblems import Eigenproblem

_ROUNDOFF = 1e-15


def squares_above(problem: Eigenproblem, floor: float, scale: fmpq) -> Json:
    """Squares that leave a diagonally dominant rest of scale * (matrix - floor), in the kernel's basis.

    Most of the gap to the least eigenvalue stays on the diagonal, where it absorbs the rounding of a
    Cholesky factor; so the wider the gap, the fewer the digits.
    """
    unit = fmpq(2) ** log2(scale)
    norms = problem.norms * np.sqrt(float(scale / unit))
    # Entries that are zero but for roundoff would fill the factor.
    cleaned = np.where(abs(problem.matrix) > _ROUNDOFF, problem.matrix, 0)
    form = scipy.sparse.csc_array(norms[:, None] * (cleaned - floor * np.eye(len(norms))) * norms)
    reserve = 0.8 * (problem.value - floor) * norms**2
    lowered = form - scipy.sparse.diags_array(reserve, format="csc")
    factor = _cholesky(lowered)
    rows = factor.copy()
    for bits in range(max(0, int(-np.log2(reserve.min())) - 4), 60):
        rows.data = np.rint(factor.data * 2.0**bits)
        if (abs(lowered - rows.T @ rows / 4.0**bits).sum(axis=1) <= 0.8 * reserve).all():
            break
    spans = map(slice, rows.indptr[:-1], rows.indptr[1:])
    columns, entries = rows.indices.tolist(), rows.data.astype(np.int64).tolist()
    return weighted_rows((unit / 4**bits, dict(zip(columns[s], entries[s], strict=True))) for s in spans)


def _cholesky(matrix: scipy.sparse.csc_array) -> scipy.sparse.csr_array:
    """An R with R^T R = matrix, triangular in a minimum-degree order."""
    # SuperLU gives only the order: its own factors lose their symmetry near a singular matrix.
    places = scipy.sparse.linalg.splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).perm_c
    order = np.argsort(places)
    upper = np.linalg.cholesky(matrix.toarray()[np.ix_(order, order)], upper=True)
    return scipy.sparse.csr_array(upper[:, places])
