"""A short identity for a polynomial claim: as it stands, made homogeneous, or times a simple multiplier."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from math import comb
from typing import NamedTuple

from flint import fmpq

from ...kernel import Json
from ...problem.hypotheses import Constraint
from ...problem.polynomial import Polynomial
from ..algebraic.leaves import relevant
from ..algebraic.prover import quick_sign_proof
from ..draft import Draft
from ..findings import Bound, GiveUp
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from ..reduce.claims import Product, evident, from_identity, show
from ..reduce.factors import without_known_factors
from ..reduce.homogenize import homogenized, scale_of
from .dictionary import Term
from .selection import Choice, shortest
from .space import Point, Space

MOST_VARIABLES, _MOST_HYPOTHESES = 8, 18
_MOST_MONOMIALS = 1400
_MOST_EQUATIONS = 170
"""In the linear program. A vertex may have as many terms, and few claims have far fewer."""
_SHORT_ENOUGH = 70
"""A multiplier or a higher degree seldom improves on so few characters."""


class _Found(NamedTuple):
    length: int
    proof: Json


def _parts(space: Space, choice: Choice, model: Model) -> tuple[list[Product], dict[Name, Polynomial]]:
    """The whole orbit of each part."""
    names = {(h.polynomial, h.relation == "="): name for name, h in model.hypotheses.items()}
    weights: dict[tuple[tuple[Name, ...], Polynomial], fmpq] = {}
    cofactors: dict[Name, Polynomial] = {}
    for images in space.images():
        moved = {name: h.polynomial.substitute(images) for name, h in model.hypotheses.items()}
        for whole, entry in choice.parts:
            weight = whole / len(space.group)
            if isinstance(entry, Term):
                factors = sorted(names[moved[s.name], False] for s in entry.signs if s.name is not None)
                root = space.polynomial(entry.root).substitute(images)
                key = (*factors,), -root if ((*factors,), -root) in weights else root
                weights[key] = weight + weights.get(key, 0)
            else:
                sign = 1 if (moved[entry.equation], True) in names else -1
                name = names[moved[entry.equation] * sign, True]
                cofactor = space.polynomial(entry.cofactor).substitute(images) * weight * sign
                cofactors[name] = cofactor + cofactors.get(name, 0)
    return [Product(factors, weight, root) for (factors, root), weight in weights.items()], cofactors


def _positive(part: Product, model: Model) -> Product | None:
    """The part as a product of strict hypotheses, if it is one."""
    strict = {h.polynomial: name for name, h in model.hypotheses.items() if h.relation == ">"}
    (monomial, size), *others = part.root
    needed = [model.hypotheses[name].polynomial for name in part.factors]
    needed += [Polynomial.variable(x) for x, power in monomial for _ in range(2 * power)]
    if others or not all(p in strict for p in needed):
        return None
    return Product([strict[p] for p in needed], part.weight * size**2)


def _solved(
    model: Model, multiplier: Polynomial, rise: int, points: Sequence[Point]
) -> tuple[int, list[Product], dict[Name, Polynomial]]:
    distinct = {(h.polynomial, h.relation == "="): name for name, h in model.hypotheses.items()}
    kept = {name: model.hypotheses[name] for (p, _), name in distinct.items() if p.degree}
    kept = {name: h if h.relation == "=" else Constraint(h.polynomial) for name, h in kept.items()}
    target, size = model.objective * multiplier, len(model.variables)
    degree = target.degree + rise
    if (
        size > MOST_VARIABLES
        or len(kept) > _MOST_HYPOTHESES
        or comb(size + degree - 1, degree) > _MOST_MONOMIALS
    ):
        raise GiveUp("the claim is too large for a dictionary")
    if (space := Space(target, kept, degree, points)).height > _MOST_EQUATIONS:
        raise GiveUp("the claim has too many coefficients for a short identity")
    choice = shortest(space)
    return choice.length + len(str(multiplier)), *_parts(space, choice, model)


def _identity(
    model: Model, parent: Model, points: Sequence[Point], rise: int, multiplier: Sequence[Name]
) -> _Found:
    """`multiplier` names strict hypotheses of the model, which was reduced from `parent`."""
    if not model.objective.degree:
        return _Found(0, model.restore(Bound(fmpq(0), evident(model)), parent).proof)
    factor = Polynomial.product(model.hypotheses[name].polynomial for name in multiplier)
    length, parts, cofactors = _solved(relevant(model), factor, rise, points)
    leads = [(k, part if model.denial is None else _positive(part, model)) for k, part in enumerate(parts)]
    for position, lead in leads or [(0, Product(weight=fmpq(0)) if model.denial is None else None)]:
        if lead:
            others = [part.term() for k, part in enumerate(parts) if k != position]
            proof = from_identity(model.denial, lead, others, cofactors, multiplier)
            return _Found(length, model.restore(Bound(fmpq(0), proof), parent).proof)
    raise GiveUp("no term is positive")


def _with_differences(model: Model) -> Model:
    """From a >= b and b >= c also a >= c, which is shorter than their sum."""
    draft = Draft(model)
    for _ in model.variables:
        known = {h.polynomial: name for name, h in draft.hypotheses.items() if h.relation != "="}
        pairs = combinations([p for p in known if p.degree == 1 and len(p) == 2], 2)
        for total, (p, q) in {p + q: (p, q) for p, q in pairs}.items():
            if len(total) == 2 and total.degree and total not in known and {*total.terms.values()} == {1, -1}:
                draft.add(total, [steps.multiple(1, [known[each]]) for each in (p, q)])
    return draft.model()


def _times_sum(model: Model, parent: Model, points: Sequence[Point]) -> _Found:
    """Times the sum of the variables where that is positive, or of their squares if nothing is assumed."""
    variables = [*map(Polynomial.variable, model.objective.variables)]
    if model.hypotheses or model.denial is not None:
        draft = Draft(model)
        name = show(draft, Constraint(Polynomial.sum(variables), ">"), quick_sign_proof)
        return _identity(draft.model(), parent, points, 0, [name])
    length, parts, _ = _solved(model, Polynomial.squared_norm(model.objective.variables), 0, points)
    below = steps.unanchored([steps.squares((1, x) for x in variables)])
    proof = steps.identity([part.term() for part in parts], denominator=below)
    return _Found(length, model.restore(Bound(fmpq(0), proof), parent).proof)


def _forms(model: Model) -> Iterator[Model]:
    scale = scale_of(model)
    if scale and scale.fits(model.objective):
        with suppress(GiveUp):
            yield without_known_factors(quick_sign_proof, homogenized(quick_sign_proof, model))
    yield without_known_factors(quick_sign_proof, model)


def short_proof(points: Sequence[Point], model: Model) -> Json:
    """`points` may be zeros of the claim."""
    found: list[_Found] = []
    forms = [_with_differences(form) for form in _forms(model)]
    for form in forms:
        with suppress(GiveUp):
            found.append(_identity(form, model, points, 0, ()))
    if min([each.length for each in found], default=_SHORT_ENOUGH) >= _SHORT_ENOUGH:
        with suppress(GiveUp):
            found.append(_times_sum(forms[0], model, points))
    is_homogeneous = all(p == p.leading_form() for p in model.polynomials)
    for rise in () if is_homogeneous else (1, 2):
        with suppress(GiveUp):
            found = found or [_identity(forms[-1], model, points, rise, ())]
    if not found:
        raise GiveUp("no short identity was found")
    return min(found, key=lambda each: each.length).proof
