"""Simplify the constraints, with proof. Hypotheses keep their numbers: a spent one becomes 0 >= 0."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from flint import fmpq

from ..kernel import Json
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..rationals import exact, to_float
from ..relaxation.frame import Frame
from ..relaxation.natural_frame import natural_frame
from ..task import Bound, Empty, Finding, FloatPoint, Hint, Task
from .tightening import Lemma, tighter_bounds

SPENT = Constraint(Polynomial())

_MAX_FACTORED_TERMS = 300
_DENSE_VARIABLES = 24


@dataclass
class Presolved:
    task: Task
    _wrappers: list[Callable[[Json], Json]] = field(default_factory=list)
    _solved: list[tuple[str, Polynomial]] = field(default_factory=list)
    _frame: Frame = field(default_factory=lambda: Frame({}))

    def restore(self, finding: Finding) -> Finding:
        """A bound, an emptiness proof or a hint for the presolved task, as one for the original."""
        if isinstance(finding, Hint):
            return Hint(tuple(map(self._completed, finding.points)))
        assert isinstance(finding, Bound | Empty)
        proof = finding.proof
        for wrap in reversed(self._wrappers):
            proof = wrap(proof)
        return replace(finding, proof=proof)

    def _completed(self, point: FloatPoint) -> FloatPoint:
        for name, value in reversed(self._solved):
            point = point | {
                name: to_float(value.evaluate({v: exact(point.get(v, 0.0)) for v in value.variables}))
            }
        return self._frame.outward(point)

    def move_to_natural_frame(self) -> None:
        task = self.task
        self._frame = frame = natural_frame(task.objective, [c.polynomial for c in task.constraints])
        points = ({v: exact(point.get(v, 0.0)) for v in task.variables} for point in task.points)
        if frame.axes:
            self.task = replace(
                task,
                objective=frame.polynomial(task.objective),
                constraints=tuple(frame.constraints(task.constraints)),
                points=tuple({v: to_float(x) for v, x in frame.inward(point).items()} for point in points),
            )
            self._wrappers.append(frame.proof)

    def learn(self, lemmas: list[Lemma], spent: set[int]) -> None:
        kept = [SPENT if i in spent else c for i, c in enumerate(self.task.constraints)]
        self.task = replace(self.task, constraints=(*kept, *(fact for fact, _ in lemmas)))
        self._wrappers.append(partial(steps.lemmas, lemmas))

    def eliminate_linear_equations(self) -> None:
        objective, constraints, pairs = self.task.objective, list(self.task.constraints), []
        for index in range(len(constraints)):
            h = constraints[index].polynomial
            # A long equation would make a large sparse problem dense.
            if (
                constraints[index].relation == "="
                and h.degree == 1
                and (len(h) <= 3 or len(self.task.variables) <= _DENSE_VARIABLES)
            ):
                sizes = {name: abs(h.coefficient(((name, 1),))) for name in h.variables}
                steep = [name for name in h.variables if 10 * sizes[name] >= max(sizes.values())]
                name = min(reversed(steep), key=lambda v: v in objective.variables)
                image = {name: Polynomial.variable(name) - h / h.coefficient(((name, 1),))}
                objective = objective.substitute(image)
                constraints = [Constraint(c.polynomial.substitute(image), c.relation) for c in constraints]
                pairs.append((index, name))
                self._solved.append((name, image[name]))
        self.task = replace(self.task, objective=objective, constraints=tuple(constraints))
        self._wrappers.append(partial(steps.eliminate, pairs))


def _direction(polynomial: Polynomial) -> tuple[Polynomial, fmpq]:
    """The polynomial up to a positive factor, and that factor."""
    size = abs(polynomial.terms[max(polynomial.terms)])
    return polynomial / size, size


def _merge_parallel(state: Presolved) -> None:
    """Keep the tighter of two parallel inequalities, and turn two opposite ones into an equation."""
    constraints, spent, lemmas = state.task.constraints, set[int](), []
    tightest: dict[Polynomial, tuple[fmpq, fmpq, int]] = {}
    for index, constraint in enumerate(constraints):
        g = constraint.polynomial
        if constraint.relation == ">=" and g.degree:
            form, size = _direction(g - g.constant)
            candidates = sorted(filter(None, [tightest.get(form), (g.constant / size, size, index)]))
            tightest[form] = candidates[0]
            spent.update(loser for _, _, loser in candidates[1:])
    for form, (offset, size, index) in tightest.items():
        other = tightest.get(-form)
        if other and index < other[2] and offset + other[0] == 0:
            proofs = [steps.identity([steps.multiple(1 / s, [i])]) for s, i in ((size, index), other[1:])]
            lemmas.append((Constraint(form + offset, "="), proofs))
            spent.update((index, other[2]))
    state.learn(lemmas, spent)


def _radicals(constraints: tuple[Constraint, ...]) -> Iterator[tuple[int, Lemma]]:
    """Constraints without their repeated factors, where that leaves their meaning unchanged."""
    for index, constraint in enumerate(constraints):
        g = constraint.polynomial
        if g.degree < 2 or len(g) > _MAX_FACTORED_TERMS or len(g.variables) > _DENSE_VARIABLES:
            continue
        unit, found = g.to_flint(g.variables).factor_squarefree()
        factors = [(Polynomial.from_flint(q, g.variables), int(k)) for q, k in found]
        power = max(k for _, k in factors) // 2
        radical = Polynomial.product(q for q, _ in factors) * (1 if unit > 0 else -1)
        # In each case radical^(2 * power + 1) is a multiple of g, which Stengle's anchor turns into a proof.
        denominator = steps.anchored(abs(unit), power)
        if power and constraint.relation == "=":
            cofactor = Polynomial.product(q ** (2 * power + 1 - k) for q, k in factors)
            yield (
                index,
                (
                    Constraint(radical, "="),
                    [steps.identity([], {index: cofactor * s}, denominator) for s in (1, -1)],
                ),
            )
        elif power and constraint.relation == ">=" and all(k % 2 for _, k in factors):
            root = Polynomial.product(q ** (power - k // 2) for q, k in factors)
            yield (
                index,
                (
                    Constraint(radical),
                    [steps.identity([steps.squares([(1, root)], [index])], None, denominator)],
                ),
            )


def _opposed(strict: int, constraints: tuple[Constraint, ...]) -> Empty | None:
    g = constraints[strict].polynomial
    form, size = _direction(g)
    for index, other in reversed(list(enumerate(constraints))):
        if other.relation != "=" and other.polynomial.terms.keys() == g.terms.keys():
            direction, length = _direction(other.polynomial)
            if direction == -form:
                opposite = steps.multiple(size / length, [index])
                return Empty(steps.identity([opposite], denominator=steps.anchored(strict=[strict])))
    return None


def contradiction(constraints: tuple[Constraint, ...]) -> Empty | None:
    """From a constraint without variables that is false, or from p > 0 and -p >= 0."""
    for index, constraint in enumerate(constraints):
        value = constraint.polynomial.constant
        if constraint.polynomial.degree:
            if constraint.relation == ">" and (empty := _opposed(index, constraints)):
                return empty
            continue
        if value and constraint.relation == "=":
            return Empty(steps.identity([], {index: Polynomial.of(-1 / value)}))
        if value < 0:
            return Empty(steps.identity([steps.multiple(-1 / value, [index])]))
        if not value and constraint.relation == ">":
            return Empty(steps.identity(denominator=steps.anchored(strict=[index])))
    return None


def presolve(task: Task, recentre: bool = True) -> Presolved:
    state = Presolved(task)
    if recentre:
        state.move_to_natural_frame()
    if task.constraints:
        # An explicit order asks for the textbook relaxation, which depends on how the set is presented.
        radicals = dict(_radicals(state.task.constraints)) if task.order is None else {}
        state.learn(list(radicals.values()), set(radicals))
        _merge_parallel(state)
        state.eliminate_linear_equations()
        state.learn(tighter_bounds(state.task.constraints) if task.order is None else [], set())
        _merge_parallel(state)
    return state
