"""Large blocks under constraints with few entries, as for cuts and theta numbers.

The direction of Helmberg, Kojima and Monteiro needs no eigenvalues, so an iteration costs a few products
of dense matrices. The Schur complement is read off X and the inverse of S, entry by entry.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from .interior_point import Enough
from .program import Array, Iterate, Program, Solution, Status
from .schur_matrix import stacked_operator

_LARGE_ORDER = 60  # with smaller blocks, the scaled method costs little and reaches further
_MOST_ENTRIES = 6000  # in one block's constraints; the Schur complement takes their square
_MOST_BLOCKS = 20
_MAX_ITERATIONS = 60
_STEP_TOLERANCE = 1e-2  # of Lanczos's estimate of the longest step
_BACKTRACKS = 10
_KEPT_ITERATES = 3  # they are large


def applies(program: Program) -> bool:
    """The last row must be the objective's, with the only free variable."""
    blocks = [block for block in program.blocks if block.size > 1]
    entries = [int(np.where(b.i == b.j, 1, 2)[b.row < program.rows - 1].sum()) for b in blocks]
    is_plain = program.free[0].tolist() == [program.rows - 1] and all(b.face is None for b in program.blocks)
    is_large = 0 < len(blocks) <= _MOST_BLOCKS and max(block.size for block in blocks) >= _LARGE_ORDER
    by_rows = program.rows * sum([block.size**2 for block in blocks])
    return is_plain and is_large and max(entries) <= _MOST_ENTRIES and sum([e * e for e in entries]) < by_rows


def _step_length(factor: Array, step: Array) -> float:
    """To the boundary of the cone, from the matrix with this Cholesky factor."""

    def scaled(vector: Array) -> Array:
        inner = linalg.solve_triangular(factor, vector, lower=True, trans="T", check_finite=False)
        return linalg.solve_triangular(factor, step @ inner, lower=True, check_finite=False)

    if len(factor) < _LARGE_ORDER:
        return -1 / min(np.linalg.eigvalsh(scaled(np.eye(len(factor))))[0], -1e-3)
    shifted = LinearOperator(factor.shape, lambda vector: scaled(vector) - vector, dtype=float)
    start = np.random.default_rng(0).normal(size=len(factor))
    return -1 / min(1 + eigsh(shifted, 1, which="SA", v0=start, tol=_STEP_TOLERANCE, ncv=12)[0][0], -1e-3)


class _Block:
    """X and S of one block, with S = C + sum y_r A_r less a residual."""

    def __init__(self, operator: sparse.csr_array, order: int, start: float) -> None:
        self.order, self.operator, self.cost = (
            order,
            operator[:-1],
            operator[[-1]].reshape(order, order).tocsr(),
        )
        places = np.unique(self.operator.indices)
        self._i, self._j = np.divmod(places, order)
        self._entries = self.operator[:, places]
        self.x, self.s = start * np.eye(order), start * sparse.eye_array(order, format="csr")
        self.dx, self.ds = 0 * self.x, 0 * self.s
        self._factors = [start**0.5 * np.eye(order)] * 2

    def combination(self, y: Array) -> sparse.csr_array:
        return sparse.csr_array((y @ self._entries, (self._i, self._j)), shape=self.x.shape)

    def rows(self, matrix: Array) -> Array:
        return self._entries @ matrix[self._i, self._j]

    def factor(self, y: Array) -> Array:
        """This block's share of the Schur complement."""
        self.residual = self.cost + self.combination(y) - self.s
        half = np.tril(linalg.lapack.dpotri(self._factors[1], lower=True)[0])
        self.inverse = half + np.tril(half, -1).T
        products = self.x[np.ix_(self._i, self._i)] * self.inverse[np.ix_(self._j, self._j)]
        return self._entries @ (self._entries @ products).T

    def aim(self, target: float, is_corrector: bool) -> Array:
        """The rows of X + dX, if y stays."""
        self._known = target * np.eye(self.order) - (self.ds @ self.dx if is_corrector else 0)
        left = self._known - self.residual @ self.x
        return self._entries @ np.einsum("ek,ek->e", self.inverse[self._i], left.T[self._j])

    def direction(self, dy: Array) -> tuple[float, float]:
        self.ds = self.residual + self.combination(dy)
        whole = self.inverse @ (self._known - self.ds @ self.x)
        self.dx = (whole + whole.T) / 2 - self.x
        return _step_length(self._factors[0], self.dx), _step_length(self._factors[1], self.ds)

    def admits(self, primal: float, dual: float) -> bool:
        """Whether these steps stay inside the cone. Lanczos's estimate can be too long."""
        moved = self.x + primal * self.dx, (self.s + dual * self.ds).toarray()
        try:
            self._factors = [linalg.cholesky(matrix, lower=True, check_finite=False) for matrix in moved]
        except linalg.LinAlgError:
            return False
        return True

    def product(self, primal: float, dual: float) -> float:
        s = (self.s + dual * self.ds if dual else self.s).tocoo()
        return float(s.data @ (self.x[s.row, s.col] + (primal * self.dx[s.row, s.col] if primal else 0)))

    def value(self) -> float:
        return float(self.cost.multiply(self.x).sum())


class _Diagonal:
    """All blocks of order 1, with the same methods."""

    def __init__(self, operator: sparse.csr_array, start: float) -> None:
        self.order, self.operator, self.cost = operator.shape[1], operator[:-1], operator[[-1]].toarray()[0]
        self.x, self.s = np.full(self.order, start), np.full(self.order, start)
        self.dx = self.ds = np.zeros(self.order)

    def rows(self, vector: Array) -> Array:
        return self.operator @ vector

    def factor(self, y: Array) -> Array:
        self.residual = self.cost + y @ self.operator - self.s
        return (self.operator.multiply(self.x / self.s) @ self.operator.T).toarray()

    def aim(self, target: float, is_corrector: bool) -> Array:
        self._known = target - self.ds * self.dx * is_corrector
        return self.rows((self._known - self.residual * self.x) / self.s)

    def direction(self, dy: Array) -> tuple[float, float]:
        self.ds = self.residual + dy @ self.operator
        self.dx = (self._known - self.ds * self.x) / self.s - self.x
        return -1 / min((self.dx / self.x).min(), -1e-3), -1 / min((self.ds / self.s).min(), -1e-3)

    def product(self, primal: float, dual: float) -> float:
        return float((self.x + primal * self.dx) @ (self.s + dual * self.ds))

    def value(self) -> float:
        return float(self.cost @ self.x)


def solve(program: Program, enough: Enough) -> Solution:
    """For a program that `applies` accepts."""
    rhs, weight, start = program.rhs[:-1], float(program.free[2][0]), 10.0
    large = [b for b, block in enumerate(program.blocks) if block.size > 1]
    small = [b for b, block in enumerate(program.blocks) if block.size == 1]
    parts: list[_Block | _Diagonal] = [
        _Block(stacked_operator([program.blocks[b]], program.rows), program.blocks[b].size, start)
        for b in large
    ]
    parts += (
        [_Diagonal(stacked_operator([program.blocks[b] for b in small], program.rows), start)]
        if small
        else []
    )
    y, order, path = np.zeros(len(rhs)), sum(part.order for part in parts), list[Iterate]()
    dual_error = start * order
    for _ in range(_MAX_ITERATIONS):
        gap = sum(part.product(0, 0) for part in parts)
        try:
            schur = linalg.cho_factor(sum(part.factor(y) for part in parts), check_finite=False)
            target = 0.0
            for is_corrector in (False, True):
                dy = linalg.cho_solve(schur, sum(part.aim(target, is_corrector) for part in parts) - rhs)
                lengths = np.min([part.direction(dy) for part in parts], axis=0)
                primal, dual = np.minimum(1, lengths * (0.93 if is_corrector else 1))
                reached = max(0.0, sum(part.product(primal, dual) for part in parts))
                target = gap / order * min(1, max(0.03, (reached / gap) ** 2))
        except (linalg.LinAlgError, ArpackNoConvergence, ValueError):
            break
        for _ in range(_BACKTRACKS):
            if all(part.admits(primal, dual) for part in parts if isinstance(part, _Block)):
                break
            primal, dual = 0.75 * primal, 0.75 * dual
        else:
            break
        for part in parts:
            part.x, part.s = part.x + primal * part.dx, part.s + dual * part.ds
        y, dual_error = y + dual * dy, dual_error * (1 - dual)
        matrices = dict(zip(large, [part.x for part in parts], strict=False))
        matrices |= dict(zip(small, parts[-1].x.reshape(-1, 1, 1), strict=False)) if small else {}
        last = -sum(part.value() for part in parts) / weight
        now = Iterate(
            [matrices[b] for b in range(len(matrices))],
            np.array([last]),
            -np.append(y, 1) / weight,
            gap=sum(part.product(0, 0) for part in parts) / weight,
            primal_error=float(np.linalg.norm(sum(part.rows(part.x) for part in parts) - rhs)),
            dual_error=dual_error,
            objective=-last,
            dual_objective=-float(rhs @ y) / weight,
        )
        path = [*path[1 - _KEPT_ITERATES :], now]
        if enough(now):
            return Solution(Status.SOLVED, path)
    return Solution(Status.STALLED, path)
