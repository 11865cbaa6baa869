"""Starts for local search, from the pseudo-moments of a relaxation."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...problem.polynomial import Monomial, monomial_degree, monomial_product
from ..findings import FloatPoint
from .batches import Array

_SAMPLES = 12  # starts drawn from a continuum of minimisers
_LARGEST_BASIS = 120  # moment matrices are filled entry by entry
_DENSE_VARIABLES = 200  # with more, the full covariance is too slow to factor
_RANK_CUTS = (1e-3, 1e-7)  # the rank is uncertain, so a strict and a lenient cut are tried


def points_from_moments(moments: Mapping[Monomial, float], variables: Sequence[str]) -> list[FloatPoint]:
    """The atoms of the measure, if it seems to have few; its mean; and samples with its covariance.

    A moment that is left out counts as zero, as sign symmetry makes it.
    """
    moments = {monomial: value for monomial, value in moments.items() if np.isfinite(value)}
    random = np.random.default_rng(0)
    mean = np.array([moments.get(((name, 1),), 0.0) for name in variables])
    with np.errstate(all="ignore"):
        points = [*_atoms(moments, variables, random), mean, *_samples(moments, variables, mean, random)]
    distinct = {np.round(x, 6).tobytes(): x for x in points if np.isfinite(x).all()}
    return [dict(zip(variables, x.tolist(), strict=True)) for x in distinct.values()]


def _localised(moments: Mapping[Monomial, float], basis: Sequence[Monomial], shift: Monomial = ()) -> Array:
    rows = [monomial_product(a, shift) for a in basis]
    return np.array([[moments.get(monomial_product(a, b), 0.0) for b in basis] for a in rows])


def _basis(moments: Mapping[Monomial, float], variables: Sequence[str]) -> list[Monomial]:
    """Monomials m of low degree whose moments m^2 * x^2 are known, so that they can be multiplied by x."""
    basis: dict[Monomial, None] = {(): None}
    layer: list[Monomial] = [()]
    top = max(map(monomial_degree, moments), default=0)
    for _ in range((top - 1) // 2):
        products = dict.fromkeys(monomial_product(m, ((name, 1),)) for m in layer for name in variables)
        layer = [m for m in products if monomial_product(m, m) in moments]
        if len(basis) + len(layer) > _LARGEST_BASIS:
            break
        basis |= dict.fromkeys(layer)
    return list(basis)


def _atoms(moments: Mapping[Monomial, float], variables: Sequence[str], random: np.random.Generator) -> Array:
    """Joint eigenvalues of multiplication by the variables, on the range of the moment matrix."""
    basis = _basis(moments, variables)
    if len(basis) == 1 or len(basis) ** 2 * len(variables) > 500_000:
        return np.empty((0, len(variables)))
    sizes, axes = np.linalg.eigh(_localised(moments, basis))
    shifts = np.array([_localised(moments, basis, ((name, 1),)) for name in variables])
    atoms = [np.empty((0, len(variables)))]
    for rank in sorted({int((sizes > cut * abs(sizes[-1])).sum()) for cut in _RANK_CUTS} - {0}):
        whitening = axes[:, -rank:] / np.sqrt(sizes[-rank:])
        operators = np.nan_to_num(whitening.T @ shifts @ whitening, posinf=0, neginf=0)
        _, common = np.linalg.eigh(np.tensordot(random.normal(size=len(variables)), operators, 1))
        atoms.append(((operators @ common) * common).sum(axis=1).T)
    return np.vstack(atoms)


def _samples(
    moments: Mapping[Monomial, float], variables: Sequence[str], mean: Array, random: np.random.Generator
) -> Array:
    """Gaussian samples. Each variable is drawn given its best-correlated predecessor, if there are many."""
    n, position = len(variables), {name: i for i, name in enumerate(variables)}
    squares = np.array([moments.get(((name, 2),), 0.0) for name in variables])
    deviations = np.sqrt(np.maximum(squares - mean**2, 0))
    if not (deviations > 1e-3 * (1 + abs(mean))).any():
        return np.empty((0, n))
    correlations = {}
    for monomial, value in moments.items():
        if len(monomial) == monomial_degree(monomial) == 2 and all(name in position for name, _ in monomial):
            i, j = sorted(position[name] for name, _ in monomial)
            ratio = (value - mean[i] * mean[j]) / (deviations[i] * deviations[j])
            correlations[i, j] = float(np.clip(ratio, -1, 1)) if np.isfinite(ratio) else 0.0
    draws = random.normal(size=(_SAMPLES, n))
    if n <= _DENSE_VARIABLES and len(correlations) == n * (n - 1) // 2:
        matrix = np.eye(n)
        for (i, j), ratio in correlations.items():
            matrix[i, j] = matrix[j, i] = ratio
        sizes, axes = np.linalg.eigh(matrix)
        draws = draws * np.sqrt(np.maximum(sizes, 0)) @ axes.T
    else:
        parents = {j: (i, r) for (i, j), r in sorted(correlations.items(), key=lambda item: abs(item[1]))}
        for j, (i, ratio) in sorted(parents.items()):
            draws[:, j] = ratio * draws[:, i] + np.sqrt(1 - ratio**2) * draws[:, j]
    # Signs alone land on the atoms of a measure that is symmetric about its mean.
    draws[::2] = np.sign(draws[::2])
    return mean + draws * deviations
