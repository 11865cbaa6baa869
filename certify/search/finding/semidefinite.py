"""A program without variables: one solve gives both the values and the dual matrices."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from flint import fmpq, fmpq_mat

from ...kernel import Json
from ...kernel.squares import gram_matrix
from ...problem.polynomial import Monomial, Polynomial
from ...problem.program import Matrix, Program, relation_of
from ...rationals import exact, log2, on_grid, shortest_decimal
from ...solvers import multiprecision, sparse_rows
from ...solvers.choice import solve
from ...solvers.program import Iterate, Status
from ..findings import GiveUp
from ..proofs import steps
from ..squares.relaxation.formulation import ExactSolution, Squares
from ..squares.relaxation.gram import Gram, Role, Vector
from ..squares.relaxation.relaxation import Relaxation
from ..squares.rounding.elimination import ColumnSpan
from ..squares.rounding.optimum import best_solution
from ..squares.rounding.precision import Effort
from ..squares.rounding.rationalization import rationalize
from .certificates import Solution, Stages, fact_at
from .duals import by_low_rank, evident_face, polished
from .factors import dominant_factor
from .optima import Enclosure, simple_values
from .simple import feasible

_SPARSE = "sparse rows"
_REACH = 1e32  # data that are dependent but for a double's error can need values nearly this large
_ROOM = 100  # a residual this much below the least eigenvalue is removed in any metric
_EXACT_ORDER = 200
_RETREATS = 3  # iterates to round before giving up
_CHEAP = 0.3  # estimated seconds: such a program is worth a try at its exact optimum

Entries = Mapping[tuple[int, int], Polynomial]


@dataclass(frozen=True)
class _Block(Role):
    """A part of a matrix that no entry joins to the rest."""

    position: int = 0
    places: tuple[int, ...] = ()


def is_semidefinite(program: Program) -> bool:
    def fits(position: int) -> bool:
        if isinstance(requirement := program.requirements[position], Matrix):
            return not requirement.constraints
        return not (requirement.hypotheses or requirement.strict)

    is_constant = not any(map(program.bound_variables, program.requirements))
    return is_constant and all(map(fits, range(len(program.requirements))))


def _components(entries: Entries) -> Iterator[tuple[tuple[int, ...], Entries]]:
    """Each with its rows, and its entries as numbered within it."""
    members = {i: [i] for place in entries for i in place}
    for i, j in entries:
        if members[i] is not members[j]:
            small, large = sorted([members[i], members[j]], key=len)
            large += small
            members.update(dict.fromkeys(small, large))
    groups = {id(group): tuple(sorted(group)) for group in {id(g): g for g in members.values()}.values()}
    local = {i: k for group in groups.values() for k, i in enumerate(group)}
    parts: dict[int, dict[tuple[int, int], Polynomial]] = defaultdict(dict)
    for (i, j), form in entries.items():
        parts[id(members[i])][local[i], local[j]] = form
    return ((groups[key], part) for key, part in parts.items())


def on_equations(equations: Mapping[int, Polynomial], values: dict[str, fmpq]) -> dict[str, fmpq] | None:
    columns: dict[str, Vector] = defaultdict(dict)
    for position, form in equations.items():
        for name in form.variables:
            columns[name][position] = form.coefficient(((name, 1),))
    residual = {k: -error for k, form in equations.items() if (error := form.evaluate(values))}
    changes = ColumnSpan(sorted(columns.items(), key=lambda item: len(item[1]))).solve(residual)
    return None if changes is None else {name: x + changes.get(name, 0) for name, x in values.items()}


class Semidefinite:
    """The relaxation's matrices are the dual ones. It has a row for each unknown, and one for constants."""

    def __init__(self, program: Program) -> None:
        self.program, self._last = program, len(program.unknowns)
        self._rows: dict[Monomial, int] = {((name, 1),): k for k, name in enumerate(program.unknowns)}
        self._rows[()] = self._last
        self._blocks: list[tuple[_Block, Entries]] = []
        self._equations: dict[int, Polynomial] = {}
        for position, requirement in enumerate(program.requirements):
            if not isinstance(requirement, Matrix) and relation_of(requirement) == "=":
                self._equations[position] = requirement.target
                continue
            entries = requirement.entries if isinstance(requirement, Matrix) else {(0, 0): requirement.target}
            self._blocks += [
                (_Block((), fmpq(1), False, position, at), part) for at, part in _components(entries)
            ]
        forms = [*self._equations.values(), *(form for _, part in self._blocks for form in part.values())]
        self._size = _unit([form.constant for form in forms])
        costs = program.target - program.target.constant
        self._weight = _unit([c for _, c in costs])
        self._costs = {self._rows[m]: c / self._weight for m, c in costs}
        self.relaxation = self._relaxation(with_constants=True)

    def _vector(self, form: Polynomial, with_constants: bool) -> Vector:
        return {self._rows[m]: c if m else c / self._size for m, c in form if m or with_constants}

    def _relaxation(self, with_constants: bool) -> Relaxation:
        grams = []
        for block, entries in self._blocks:
            table = np.zeros((len(block.places),) * 2, dtype=int)
            for k, (i, j) in enumerate(entries, 1):
                table[i, j] = table[j, i] = k
            images = [{}, *(self._vector(form, with_constants) for form in entries.values())]
            grams.append(Gram(block, [((f"z_{i + 1}", 1),) for i in block.places], table, images))
        free = [self._vector(form, with_constants) for form in self._equations.values()]
        return Relaxation(
            list(self._rows), grams, free + [{self._last: fmpq(1)}] * with_constants, self._costs
        )

    def _target(self, last: fmpq) -> fmpq:
        return self.program.target.constant + last * self._size * self._weight

    def _stages(self, found: ExactSolution, scale: fmpq, slack: fmpq | None = None) -> Stages:
        """With no slack, they show that there is no solution."""
        squares: dict[int, Squares] = defaultdict(list)
        for gram, own in zip(found.relaxation.grams, found.squares, strict=True):
            block = gram.role
            assert isinstance(block, _Block)
            squares[block.position] += [(w, {block.places[i]: x for i, x in row.items()}) for w, row in own]
        pairs = zip(self._equations.items(), found.free, strict=False)
        weighted = [(position, form, weight) for (position, form), weight in pairs if weight]
        facts, total = [], fmpq(0)
        for position, own in squares.items():
            requirement = self.program.requirements[position]
            if not isinstance(requirement, Matrix):
                weight = sum([w * row.get(0, 0) ** 2 for w, row in own], fmpq(0))
                weighted += [(position, requirement.target, weight)] * bool(weight)
                continue
            facts.append({"requirement": position, "weight": str(scale), "matrix": steps.weighted_rows(own)})
            total += _inner_product(requirement, own)
        facts += [fact_at(position, weight * scale, {}) for position, _, weight in weighted]
        total += sum([form.constant * weight for _, form, weight in weighted])
        if slack is None:
            return Stages([facts], None)
        floor = self.program.target.constant - total * scale
        return Stages([facts], shortest_decimal(floor - slack, floor) if floor.height_bits() > 24 else floor)

    def proved(self, given: dict[str, fmpq]) -> Solution | None:
        """The solution with these values, moved onto the equations."""
        if (values := on_equations(self._equations, given)) is None:
            return None
        squares: dict[int, Squares] = defaultdict(list)
        for block, entries in self._blocks:
            own = dominant_factor(
                {at: form.evaluate(values) for at, form in entries.items()}, len(block.places)
            )
            if own is None:
                return None
            squares[block.position] += [(w, {block.places[i]: x for i, x in row.items()}) for w, row in own]
        proofs: list[Json] = []
        for position, requirement in enumerate(self.program.requirements):
            if isinstance(requirement, Matrix):
                proofs.append(steps.weighted_rows(squares[position]))
            else:
                identity = steps.identity([steps.multiple(requirement.target.evaluate(values))])
                proofs.append([identity] * (1 + (position in self._equations)))
        return Solution(values, proofs)

    def _values_from(self, now: Iterate) -> Solution | None:
        is_precise = now.dual.dtype == object
        moments = {} if is_precise else self.relaxation.moments(now.dual)
        values = {
            name: (-now.dual[k] if is_precise else exact(moments.get(((name, 1),), 0.0))) * self._size
            for k, name in enumerate(self.program.unknowns)
        }
        room = min(now.gap, 1e-3) * float(self._size) / self.relaxation.total_order
        needed = int(np.clip(-np.log10(room), 0, 40)) + 2
        grids = [10 ** (needed + more) for more in ((0, 10, 40) if is_precise else (0, 6))]
        tries = ({name: on_grid(x, grid) for name, x in values.items()} for grid in grids)
        return next(filter(None, map(self.proved, tries)), None)

    def _allowed(self, known: Enclosure, now: Iterate) -> float:
        return float(known.allowed(self._target(exact(-now.dual_objective))) / self._size / self._weight)

    def _dual_from(self, plain: Relaxation, now: Iterate, margin: float | None = None) -> Stages | None:
        matrices, free, found = now.matrices, now.free[:-1], None
        if margin is None and not (found := by_low_rank(plain, matrices, free, now.gap)):
            least = min([np.linalg.eigvalsh(matrix)[0] for matrix in matrices])
            if now.primal_error > least / _ROOM:
                matrices, free = polished(plain, matrices, free)
        found = found or rationalize(plain, matrices, free, margin=margin)
        return (
            None
            if found is None
            else self._stages(found, self._weight, exact(now.gap) * self._size * self._weight / 50)
        )

    def _paths(self, relaxation: Relaxation, known: Enclosure, effort: Effort) -> Iterator[list[Iterate]]:
        """From ever more careful solvers in doubles; the last iterate comes first."""

        def enough(now: Iterate) -> bool:
            error = max(now.primal_error, abs(now.objective - now.dual_objective - now.gap))
            gap = self._allowed(known, now)
            return now.gap < gap / 4 and (error < now.gap / 10 or now.gap < gap / 100)

        program = relaxation.program(maximize_last=True)
        solvers = [effort.solver or _SPARSE] * bool(effort.solver or sparse_rows.applies(program)) + ["schur"]
        for solver in solvers + ["orthogonal"] * (relaxation.shape.orthogonal_seconds() < _CHEAP):
            found = (
                sparse_rows.solve(program, enough)
                if solver == _SPARSE
                else solve(program, solver, enough, 1e-9)
            )
            if found.status in (Status.INFEASIBLE, Status.UNBOUNDED):
                return
            yield [now for now in found.path[::-1] if now.gap > 0][:_RETREATS]

    def both_ends(self, known: Enclosure, effort: Effort) -> Iterator[Solution | Stages]:
        """From one path of the interior-point method, and one more if the dual matrices lie on a face."""
        if self.relaxation.unreachable() is not None:
            raise GiveUp("the objective has an unknown that no requirement limits")
        plain, faces = self._relaxation(with_constants=False), evident_face(self.relaxation)
        for path in self._paths(self.relaxation, known, effort):
            yield from _first(map(self._values_from, path))
            yield from _first(self._dual_from(plain, now) for now in path if not faces and _is_feasible(now))
            if faces and known.ceiling is not None:
                break
            if known.is_narrow:
                return
        if faces and (smaller := _on_faces(self.relaxation, faces)).grams and smaller.unreachable() is None:
            for path in islice(self._paths(smaller, known, effort), 1):
                plain = _on_faces(plain, faces)
                yield from _first(self._dual_from(plain, now) for now in path if _is_feasible(now))

    def precisely(self, known: Enclosure, seconds: float) -> Iterator[Solution | Stages]:
        """Near-dependence in the data can make the best values astronomical, and doubles then stop short."""
        shape = self.relaxation.shape
        if (cost := multiprecision.seconds(shape)) > seconds:
            raise GiveUp(f"it would take about {cost:.0f} s")

        def enough(now: Iterate) -> bool:
            is_near = replace(known, ceiling=self._target(exact(now.gap - now.dual_objective))).is_narrow
            return now.dual_error < 0.1 and (is_near or now.gap < self._allowed(known, now) / 20)

        found = multiprecision.solve(self.relaxation.exact_program(), enough, _REACH)
        yield from _first(
            self._values_from(now) for now in found.path[::-1][:_RETREATS] if now.dual_error < 1
        )
        if (
            found.status is Status.SOLVED
            and not known.is_narrow
            and (now := found.path[-1]).primal_error < 0.5
        ):
            margin = now.gap / (1e4 * shape.unknowns * float(max(1, *np.abs(now.dual))))
            yield from _first([self._dual_from(self._relaxation(with_constants=False), now, margin)])

    def floors(self, known: Enclosure, effort: Effort) -> Iterator[Stages]:
        """With faces and high precision, for dual matrices that have no interior."""
        aim = known.aim(self._target, self._size * self._weight, share=8)
        for optimum in best_solution(self.relaxation, aim, effort):
            if optimum.exact:
                slack = known.allowed(self._target(optimum.exact.free[-1])) / 50
                yield self._stages(optimum.exact, self._weight, slack)

    def exact_floors(self, known: Enclosure, effort: Effort) -> Iterator[Stages]:
        if known.ceiling is None or self.relaxation.shape.seconds() > _CHEAP:
            return
        for value in simple_values(known.ceiling):
            last = (value - self.program.target.constant) / self._size / self._weight
            with suppress(GiveUp):
                found = self._stages(self._with_constants(self._costs, -last, effort), self._weight, fmpq(1))
                yield replace(found, floor=value)

    def _with_constants(self, costs: Vector, total: fmpq, effort: Effort) -> ExactSolution:
        rhs = costs | ({self._last: total} if total else {})
        return feasible(replace(self.relaxation, free=self.relaxation.free[:-1], rhs=rhs), effort)

    def infeasibility(self, effort: Effort) -> Stages:
        return self._stages(self._with_constants({}, fmpq(-1), effort), 1 / self._size)

    def equations_alone(self) -> Iterator[Solution | Stages]:
        """For a program with no inequality."""
        yield from filter(None, [self.proved(dict.fromkeys(self.program.unknowns, fmpq(0)))])
        with suppress(GiveUp):
            found = feasible(self._relaxation(with_constants=False), Effort())
            yield self._stages(found, self._weight, fmpq(1, 10**40))


def _first(found: Iterable[Solution | Stages | None]) -> Iterator[Solution | Stages]:
    return islice(filter(None, found), 1)


def _inner_product(matrix: Matrix, squares: Squares) -> fmpq:
    """With the matrix's constant part. For a large one floats do, as the bound is rounded down anyway."""
    constants = {
        (i, j): p.constant * (1 if i == j else 2) for (i, j), p in matrix.entries.items() if p.constant
    }
    if matrix.order <= _EXACT_ORDER:
        dual = gram_matrix(**steps.weighted_rows(squares), order=matrix.order)
        return sum([c * dual[place] for place, c in constants.items()], fmpq(0))
    rows = np.zeros((len(squares), matrix.order))
    for line, (weight, row) in zip(rows, squares, strict=True):
        line[list(row)] = np.array([*map(float, row.values())]) * float(weight) ** 0.5
    product = rows.T @ rows
    terms = np.array([float(c) * product[place] for place, c in constants.items()])
    return exact(terms.sum() + 1e-13 * np.abs(terms).sum())


def _is_feasible(now: Iterate) -> bool:
    return now.primal_error < max(now.gap, 1e-9)


def _on_faces(relaxation: Relaxation, faces: list[list[Vector] | None]) -> Relaxation:
    """Without the rows that vanish there."""
    grams = []
    for gram, face in zip(relaxation.grams, faces, strict=True):
        if face:
            gram = gram.restricted(face)
            probe = gram.apply(
                fmpq_mat(
                    [[1 + (i * j) % 101 + 7 * (i == j) for j in range(gram.order)] for i in range(gram.order)]
                )
            )
            images = [{row: x for row, x in image.items() if row in probe} for image in gram.images]
            gram = replace(gram, images=images)
        grams += [gram] * (face != [])
    return relaxation.with_grams(grams)


def _unit(values: list[fmpq]) -> fmpq:
    return fmpq(2) ** max([log2(value) for value in values if value], default=0)
