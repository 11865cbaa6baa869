"""Make a claim and its linear hypotheses homogeneous: by an equation such as a*b + b*c + c*a = 3, or by 1."""

from contextlib import suppress
from dataclasses import dataclass

from ...problem.polynomial import Polynomial, monomial_degree
from ...problem.problem import Constraint
from ..draft import Draft, moved_point
from ..findings import FloatPoint, GiveUp
from ..model import Model
from ..proofs.steps import Name
from .claims import ONE, Product, Prove, from_identity, quotient, restate, rewrite, show


def graded(polynomial: Polynomial) -> dict[int, Polynomial]:
    degrees = sorted({monomial_degree(m) for m in polynomial.terms})
    return {k: Polynomial({m: c for m, c in polynomial if monomial_degree(m) == k}) for k in degrees}


@dataclass(frozen=True)
class Scale:
    """An equation that says high = low, for two forms of different degrees."""

    equation: Name
    high: Polynomial
    low: Polynomial

    @property
    def gap(self) -> int:
        return self.high.degree - self.low.degree

    def fits(self, polynomial: Polynomial) -> bool:
        return len({monomial_degree(m) % self.gap for m in polynomial.terms}) < 2

    def onto(self, point: FloatPoint) -> FloatPoint:
        """The multiple of a point that satisfies the equation, if there is one."""
        sizes = moved_point({"high": self.high, "low": self.low}, point)
        factor = (sizes["low"] / sizes["high"]) ** (1 / self.gap) if sizes["low"] * sizes["high"] > 0 else 1
        return {x: value * factor for x, value in point.items()}

    def form(self, polynomial: Polynomial) -> tuple[Polynomial, int]:
        """A form that equals the polynomial times this power of `low`."""
        parts = {(polynomial.degree - k) // self.gap: part for k, part in graded(polynomial).items()}
        most = max(parts, default=0)
        return Polynomial.sum(p * self.high**m * self.low ** (most - m) for m, p in parts.items()), most


def scale_of(model: Model) -> Scale | None:
    found, defined = [], {d.variable for d in model.definitions}
    for name, h in model.hypotheses.items():
        if (
            h.relation == "="
            and defined.isdisjoint(h.polynomial.variables)
            and len(parts := [*graded(h.polynomial).values()]) == 2
        ):
            size = -parts[0].terms[min(parts[0].terms)]
            found.append(Scale(name, parts[1] / size, -parts[0] / size))
    return min(found, key=lambda s: (s.low.degree, s.gap, -len(s.high)), default=None)


def _by(scale: Scale, draft: Draft, low: list[Name]) -> Model:
    equation = draft[scale.equation]

    def cofactor(polynomial: Polynomial, form: Polynomial, power: int) -> Polynomial:
        return quotient(scale.low**power * polynomial - form, equation)

    for name in [
        name for name in draft.hypotheses if name != scale.equation and len(graded(draft[name])) > 1
    ]:
        if scale.fits(g := draft[name]):
            form, power = scale.form(g)
            rewrite(draft, name, form, {scale.equation: -cofactor(g, form, power)}, low * power)
        else:
            draft.forget([name])
    if len(graded(draft.objective)) > 1:
        form, power = scale.form(draft.objective)
        restate(draft, form, Product(), {scale.equation: cofactor(draft.objective, form, power)}, low * power)
    is_positive = from_identity(
        draft.unused, Product(low), (), {scale.equation: quotient(scale.high - scale.low, equation)}
    )
    draft.learn(Constraint(scale.high, ">"), [is_positive])
    draft.forget([scale.equation])
    draft.move_points(scale.onto)
    return draft.model()


def homogenized(prove: Prove, model: Model) -> Model:
    """`prove` is asked for the sign of a form that must multiply the claim."""
    draft, scale = Draft(model), scale_of(model)
    if scale and scale.fits(model.objective):
        with suppress(GiveUp):
            # Without the equation, or that proof would ask for itself.
            aside = draft.hypotheses.pop(scale.equation)
            low = [show(draft, Constraint(scale.low, ">"), prove)] if scale.low.degree else []
            draft.hypotheses[scale.equation] = aside
            return _by(scale, draft, low)
        draft = Draft(model)
    if all(len(graded(p)) < 2 for p in model.polynomials):
        return model
    unit, equation = draft.define("value", ONE)
    draft.points = tuple(point | {unit: 1.0} for point in draft.points)
    return _by(Scale(equation, Polynomial.variable(unit), ONE), draft, [])
