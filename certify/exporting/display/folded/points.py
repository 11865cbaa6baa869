"""Points that a reader can try: where a claim is an equality, and what its sides are where it fails."""

from collections.abc import Iterator, Mapping
from itertools import chain, product

from flint import fmpq

from ....decimals import interval
from ....kernel import Verdict
from ....problem.definitions import Definition
from ....problem.hypotheses import Constraint, Either, Hypothesis, Integer
from ....problem.polynomial import Polynomial
from ....problem.problem import Problem

_DIAGONAL = [fmpq(1), *(fmpq(k) ** sign for k in (2, 3, 4) for sign in (1, -1)), fmpq(2, 3), fmpq(-1)]
_GRID = [fmpq(1), fmpq(0), fmpq(2), fmpq(1, 2), fmpq(3), fmpq(3, 2), fmpq(-1)]
_MOST_ON_GRID = 3
_MOST_TERMS = 400
_MOST_BITS = 70

Point = Mapping[str, fmpq]


def _value(definition: Definition, point: Point) -> fmpq | None:
    """None if it is undefined or may be irrational."""
    first, *_ = values = [argument.evaluate(point) for argument in definition.arguments]
    if definition.function in ("root", "cbrt") and first >= 0:
        index = int(definition.exponent.q) if definition.exponent else 3
        root = fmpq(first.p.root(index), first.q.root(index))
        return root if root**index == first else None
    if definition.function == "inverse":
        return 1 / first if first else None
    return {"value": first, "abs": abs(first), "max": max(values), "min": min(values)}.get(
        definition.function
    )


def _holds(hypothesis: Hypothesis, point: Point) -> bool:
    if isinstance(hypothesis, Either):
        return any(all(_holds(h, point) for h in case) for case in hypothesis.cases)
    if isinstance(hypothesis, Constraint):
        value = hypothesis.polynomial.evaluate(point)
        return {">=": value >= 0, ">": value > 0, "=": value == 0}[hypothesis.relation]
    return isinstance(hypothesis, Integer) and hypothesis.polynomial.evaluate(point).q == 1


def _candidates(size: int) -> Iterator[tuple[fmpq, ...]]:
    grid = product(_GRID, repeat=size) if size <= _MOST_ON_GRID else ()
    return chain([(x,) * size for x in _DIAGONAL], filter(any, grid), [(fmpq(0),) * size])


def equality(problem: Problem) -> Point | None:
    """A simple feasible point at which the two sides are equal, checked exactly."""
    names = problem.stated_variables
    if (
        problem.relation not in (">=", "<=")
        or problem.is_denial
        or not 0 < len(problem.target) <= _MOST_TERMS
    ):
        return None
    for values in _candidates(len(names)):
        point = dict(zip(names, values, strict=True))
        for definition in problem.definitions:
            if (value := _value(definition, point)) is None:
                break
            point[definition.variable] = value
        else:
            if not problem.target.evaluate(point) and all(_holds(h, point) for h in problem.hypotheses):
                return {name: point[name] for name in names}
    return None


def _enclosed(polynomial: Polynomial, box: Mapping[str, tuple[fmpq, fmpq]]) -> str:
    sizes = Polynomial({m: abs(c) for m, c in polynomial})
    near, far = ({x: abs(centre) + k * radius for x, (centre, radius) in box.items()} for k in (0, 1))
    value = polynomial.evaluate({x: centre for x, (centre, _) in box.items()})
    error = sizes.evaluate(far) - sizes.evaluate(near)
    if error or value.height_bits() > _MOST_BITS:
        return f"in {interval(value - error, value + error)}"
    return str(value)


def sides(verdict: Verdict) -> str | None:
    """The values of both sides at a counterexample, in words."""
    problem, box = verdict.problem, verdict.reach and verdict.reach.point
    if verdict.kind != "fails" or problem.is_denial or not box:
        return None
    if not box.keys() >= {*problem.objective.variables, *problem.right.variables}:
        return None
    left, right = _enclosed(problem.objective, box), _enclosed(problem.right, box)
    return f"the left side is {left} and the right side is {right}"
