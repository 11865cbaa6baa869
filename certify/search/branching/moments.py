"""Shor's semidefinite relaxation of a node. Its multipliers become cuts for the linear program."""

import itertools

import numpy as np
from flint import fmpq, fmpz_mat

from ...problem.polynomial import monomial_degree, monomial_product
from ...solvers.program import Array, Block, Iterate, Program
from .facts import CONSTANT, Row, summed
from .form import Form
from .leaves import Dual
from .propagation import by_factors
from .relaxation import Relaxation

_MAX_COLUMNS = 3500
_BITS = 36
_ACCURACY = 2e-8
_NEGLIGIBLE = 1e-12
"""Of the largest eigenvalue."""
_DENSE_CUT = 15
"""A cut with more columns is left out: it came from here, and would make the program dense."""
_SPLIT_UP_TO = 10
"""Variables in a clique, for which each eigenvector is a cut too. Those last longer as the box shrinks."""


def complete_cliques(form: Form) -> list[list[int]]:
    """Cliques of variables whose products all become columns. None where squares are rare, as in pooling."""
    from ..squares.relaxation.sparsity import chordal_cliques

    quadratic = [m for m in form.monomials if monomial_degree(m) == 2]
    names = sorted({name for m in quadratic if len(m) == 2 for name, _ in m})
    index, neighbours = {name: k for k, name in enumerate(names)}, [set[int]() for _ in names]
    if 4 * sum([((name, 2),) in form.columns for name in names]) <= len(names):
        return []
    for a, b in ([index[name] for name, _ in m] for m in quadratic if len(m) == 2):
        neighbours[a].add(b)
        neighbours[b].add(a)
    groups = chordal_cliques(neighbours)
    if len(names) > _SPLIT_UP_TO and 2 * max(map(len, groups)) > len(names):
        groups = [[*range(len(names))]]
    cliques = [[((names[k], 1),) for k in group] for group in groups]
    if sum([len(clique) ** 2 for clique in cliques]) // 2 > _MAX_COLUMNS:
        return []
    for clique in cliques:
        for pair in itertools.combinations_with_replacement(clique, 2):
            form.column(monomial_product(*pair))
        form.capped.update([form.column(monomial_product(a, a)) for a in clique])
    return [[*map(form.column, clique)] for clique in cliques]


def _square_cut(columns: Array, roots: Array) -> tuple[Row, float]:
    """The sum of the squares of these linear forms in `columns[0]`, as a row and its multiplier."""
    unit = 2.0 ** (_BITS - np.frexp(np.abs(roots).max())[1])
    whole = np.rint(roots * unit).astype(np.int64).tolist()
    matrix, weight = fmpz_mat(whole), fmpq(1, 4**_BITS)
    gram, listed = (matrix.transpose() * matrix).tolist(), columns.tolist()
    terms = {
        j: gram[a][b] * weight * (1 + (a != b))
        for a, line in enumerate(listed)
        for b, j in enumerate(line[: a + 1])
    }
    proof = summed([weight, dict(zip(listed[0], root, strict=True))] for root in whole)
    return Row(terms, ">=", 0, proof), (2.0**_BITS / unit) ** 2


class Moments:
    def __init__(self, form: Form, cliques: list[list[int]]) -> None:
        self.is_useful, inside = bool(cliques), {j for clique in cliques for j in clique}
        lone = [[a] for _, a, b in form.products if a == b and a not in inside]
        self._matrices = [
            np.array([[form.product(a, b) for b in [CONSTANT, *clique]] for a in [CONSTANT, *clique]])
            for clique in (cliques + lone if cliques else [])
        ]

    def _program(self, relaxation: Relaxation, sizes: Array) -> tuple[Program, list[tuple[int, float]]]:
        """The unknowns are the columns over their sizes. The last one stands for 1.

        With it come the row and the scale of each inequality, and then of each equation.
        """
        matrix, box, last = relaxation.matrix, relaxation.box, relaxation.size
        rows: list[tuple[int, Array, Array, bool]] = [(-1, np.array([last]), np.ones(1), True)]
        for row, (start, stop) in enumerate(itertools.pairwise(matrix.starts.tolist())):
            if row < relaxation.fixed or stop - start <= _DENSE_CUT:
                entries = np.append(matrix.values[start:stop], matrix.constants[row])
                rows.append(
                    (row, np.append(matrix.columns[start:stop], last), entries, matrix.is_equation[row])
                )
        for slot, end in enumerate(box.ends):
            is_fixed, sign = box.values[slot] == box.values[slot ^ 1], -1.0 if slot & 1 else 1.0
            if end and not (end.proof and end.proof[0] is by_factors) and not (is_fixed and slot & 1):
                rows.append((-1, np.array([slot >> 1, last]), np.array([sign, -sign * end.value]), is_fixed))
        blocks, equations, origins = [], list[tuple[Array, ...]](), list[tuple[int, float]]()
        for columns in self._matrices:
            i, j = np.triu_indices(len(columns))
            scales = sizes[columns[0]]
            blocks.append(
                Block(
                    len(columns),
                    columns[i, j] % (last + 1),
                    i,
                    j,
                    -sizes[columns[i, j]] / scales[i] / scales[j],
                )
            )
        for row, columns, values, is_equation in sorted(rows, key=lambda entry: entry[3]):
            if not (size := np.abs(scaled := values * sizes[columns]).max()):
                continue
            origins.append((row, -1 / size if is_equation else 1 / size))
            if is_equation:
                equations.append((columns, np.full(len(columns), len(equations)), scaled / size))
            else:
                blocks.append(Block(1, columns, 0 * columns, 0 * columns, -scaled / size))
        gain = -relaxation.cost * sizes
        free = tuple(map(np.concatenate, zip(*equations, strict=True)))
        return Program(blocks, gain / np.abs(gain).max(), free, np.eye(1, len(equations))[0]), origins  # type: ignore[arg-type]

    def cut(self, relaxation: Relaxation) -> Dual | None:
        """Add the cuts. Returns the semidefinite program's own multipliers."""
        from ...solvers import choice

        def is_enough(iterate: Iterate) -> bool:
            return iterate.error < _ACCURACY * max(1.0, abs(iterate.objective))

        sizes = np.append(np.maximum(np.abs(relaxation.low), np.abs(relaxation.high)), 1.0)
        sizes = np.where(np.isinf(sizes) | (sizes < 1e-6), 1.0, sizes)
        program, origins = self._program(relaxation, sizes)
        is_dense = max(map(len, self._matrices)) > 16
        if not (path := choice.solve(program, "schur" if is_dense else "clarabel", is_enough).path):
            return None
        spectra = [
            np.linalg.eigh(np.nan_to_num(matrix)) for matrix in path[-1].matrices[: len(self._matrices)]
        ]
        least = _NEGLIGIBLE * max([values[-1] for values, _ in spectra])
        cuts: list[tuple[Row, float]] = []
        for columns, (values, vectors) in zip(self._matrices, spectra, strict=True):
            roots = (vectors[:, values > least] * np.sqrt(values[values > least])).T / sizes[columns[0]]
            if len(roots):
                cuts.append(_square_cut(columns, roots))
            if len(roots) > 1 and len(self._matrices) <= _SPLIT_UP_TO >= len(columns) - 1:
                cuts += [(_square_cut(columns, root[None])[0], 0.0) for root in roots[-2:]]
        weights = np.zeros(len(relaxation.matrix.constants) + 1)
        found = [*(matrix[0, 0] for matrix in path[-1].matrices[len(self._matrices) :]), *path[-1].free]
        for (row, scale), value in zip(origins, found, strict=True):
            weights[row] = scale * value
        relaxation.add([row for row, _ in cuts])
        weights = (
            np.append(weights[:-1], [weight for _, weight in cuts]) * np.abs(relaxation.cost * sizes).max()
        )
        return Dual(
            relaxation.matrix, np.nan_to_num(weights), relaxation.cost, relaxation.low, relaxation.high
        )
