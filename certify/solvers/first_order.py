"""An interior solution of a feasibility program by eigendecompositions alone, with no Schur complement.

For a margin t, the least X >= 0 with A(X + t I) = rhs is the positive part of A^T y, where y minimizes
|(A^T y)_+|^2 / 2 - (rhs - t A(I)) . y. That is smooth and convex, so L-BFGS applies. A few digits suffice,
since the margin absorbs the rest. It is fast only if the margin is wide and the rows are orthogonal.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .program import Array, Program

History = deque[tuple[Array, Array, float]]
"""Steps, the changes of the gradient over them, and their inner products."""

_MEMORY = 80  # steps kept: cheap beside an eigendecomposition
_FIRST_MARGIN = 2.5e-4  # relative to a typical diagonal entry
_FIRST_PATIENCE = 450  # evaluations before the margin is narrowed
_CHECK_EVERY = 4  # a check costs a Cholesky factorization
_REPORTS = (250, 500, 1000, 2000)  # evaluations after which the dual is shown, to look for better points
_ARMIJO = 1e-4  # the share of the promised decrease that a step must give


class _Operator:
    """A, with rows of unit length."""

    def __init__(self, program: Program) -> None:
        self._blocks, self._rows = program.blocks, program.rows
        self._counts = [np.where(block.i == block.j, 1, 2) for block in program.blocks]
        self.lengths = np.sqrt(self._totals([block.value**2 for block in program.blocks]))

    def _totals(self, entries: list[Array]) -> Array:
        parts = zip(self._blocks, entries, self._counts, strict=True)
        return np.sum([np.bincount(b.row, entry * count, self._rows) for b, entry, count in parts], axis=0)

    def apply(self, matrices: list[Array]) -> Array:
        entries = [b.value * x[b.i, b.j] for b, x in zip(self._blocks, matrices, strict=True)]
        return self._totals(entries) / self.lengths

    def adjoint(self, y: Array) -> list[Array]:
        """Only the lower triangles."""
        y = y / self.lengths
        return [
            np.bincount(b.j * b.size + b.i, b.value * y[b.row], b.size**2).reshape(b.size, b.size)
            for b in self._blocks
        ]


@dataclass(frozen=True)
class _Point:
    y: Array
    matrices: list[Array]
    spectrum: Array
    image: Array

    def value(self, target: Array) -> float:
        return float(self.spectrum @ self.spectrum / 2 - target @ self.y)

    def refutes(self, target: Array) -> bool:
        """Whether any solution would need a far larger trace than the present matrices have."""
        return bool(target @ self.y > 2 * self.spectrum.max(initial=0) * self.spectrum.sum())


def _point(operator: _Operator, y: Array) -> _Point:
    spectra, matrices = [], []
    for values, vectors in map(np.linalg.eigh, operator.adjoint(y)):
        spectra.append(values[values > 0])
        factor = vectors[:, values > 0] * np.sqrt(spectra[-1])
        matrices.append(factor @ factor.T)
    return _Point(y, matrices, np.concatenate(spectra), operator.apply(matrices))


def _direction(gradient: Array, history: History) -> Array:
    direction, amounts = -gradient, []
    for step, change, curvature in reversed(history):
        amounts.append(step @ direction / curvature)
        direction -= amounts[-1] * change
    if history:
        _, change, curvature = history[-1]
        direction *= curvature / (change @ change)
    for (step, change, curvature), amount in zip(history, reversed(amounts), strict=True):
        direction += (amount - change @ direction / curvature) * step
    return direction


def _completed(operator: _Operator, now: _Point, residual: Array, margin: float) -> list[Array] | None:
    """The matrices projected onto the equations, if that leaves a good part of the margin."""
    lowers = [np.tril(x) + change for x, change in zip(now.matrices, operator.adjoint(residual), strict=True)]
    try:
        for lower in lowers:
            np.linalg.cholesky(lower + 0.7 * margin * np.eye(len(lower)))
    except np.linalg.LinAlgError:
        return None
    return [lower + np.tril(lower, -1).T + margin * np.eye(len(lower)) for lower in lowers]


@dataclass(frozen=True)
class Progress:
    matrices: list[Array] | None
    """An interior solution, once there is one."""
    dual: Array
    """If there is none, this grows along a functional that shows why."""


def approach(program: Program, evaluations: int) -> Iterator[Progress]:
    """For a program with no free variables and no faces, in which each matrix entry touches one row."""
    operator = _Operator(program)
    rhs = program.rhs / operator.lengths
    identity = operator.apply([np.eye(block.size) for block in program.blocks])
    margin = _FIRST_MARGIN * float(np.abs(identity) @ np.abs(rhs) / (identity @ identity))
    now, history = _point(operator, rhs), History(maxlen=_MEMORY)
    direction, length, patience = None, 1.0, _FIRST_PATIENCE
    for count in range(evaluations):
        target = rhs - margin * identity
        gradient = now.image - target
        if count % _CHECK_EVERY == 0 and (found := _completed(operator, now, -gradient, margin)):
            yield Progress(found, now.y / operator.lengths)
            return
        if count in _REPORTS:
            yield Progress(None, now.y / operator.lengths)
        if direction is None:
            direction, length = _direction(gradient, history), 1.0
        trial = _point(operator, now.y + length * direction)
        if not trial.value(target) <= now.value(target) + _ARMIJO * length * (gradient @ direction):
            length /= 2
            continue
        step, change = trial.y - now.y, trial.image - now.image
        if (curvature := float(step @ change)) > 0:
            history.append((step, change, curvature))
        now, direction = trial, None
        if now.refutes(rhs):
            break
        if count > patience:
            # A narrower margin is likelier to exist, but needs more digits.
            margin, patience = margin / 5, 2 * patience
    yield Progress(None, now.y / operator.lengths)
