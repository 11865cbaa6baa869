"""Claims `objective >= 0` and `objective > 0`, and the steps from which reductions of them are built."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import comb, prod

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..findings import Bound, Empty, GiveUp, Hint
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from .presolve import direction

ONE = Polynomial.of(1)
Prove = Callable[[Model], Json]
"""The proof of a claim, or `GiveUp`."""
Cofactors = Mapping[Name, Polynomial]


class Negative(GiveUp):
    """The claim fails without the hypotheses that were set aside, and `hint` tells where."""

    def __init__(self, reason: str, hint: Hint | None = None) -> None:
        super().__init__(reason)
        self.hint = hint or Hint(())


@dataclass(frozen=True)
class Product:
    """A positive weight, times a square, times inequalities among the hypotheses."""

    factors: Sequence[Name] = ()
    weight: fmpq = field(default_factory=lambda: fmpq(1))
    root: Polynomial = ONE

    def term(self, *more: Name) -> Json:
        return steps.squares([(self.weight, self.root)], [*self.factors, *more])


def as_claim(model: Model) -> Model:
    """The model, which must have a goal, with that goal moved into the objective. Proofs are the same."""
    assert model.goal is not None
    upper = None if model.upper is None else model.upper - model.goal
    return replace(model, objective=model.objective - model.goal, goal=fmpq(0), lower=None, upper=upper)


def from_identity(
    denial: Name | None,
    lead: Product,
    terms: Iterable[Json] = (),
    cofactors: Cofactors | None = None,
    multiplier: Sequence[Name] = (),
) -> Json:
    """A claim's proof, from multiplier * objective = lead + terms + cofactors * equations.

    The multiplier is a product of strict hypotheses, and for a strict claim so is `lead`.
    """
    if denial is None:
        denominator = steps.anchored(strict=multiplier) if multiplier else None
        return steps.identity([lead.term(), *terms], cofactors, denominator)
    denied = steps.multiple(1, [denial, *multiplier])
    return steps.identity([denied, *terms], cofactors, steps.anchored(lead.weight, strict=lead.factors))


def from_emptiness(model: Model, proof: Json) -> Json:
    return steps.absurd(proof) if model.denial is None else proof


def proof_of(model: Model, finding: Bound | Empty) -> Json:
    return from_emptiness(model, finding.proof) if isinstance(finding, Empty) else finding.proof


def proved_as(reduced: Model, model: Model, prove: Prove) -> Json:
    """The proof of `model`, from that of a model that it was reduced to."""
    try:
        return reduced.restore(Bound(fmpq(0), prove(reduced)), model).proof
    except Negative as failure:
        failure.hint = reduced.restore(failure.hint, model)
        raise


def restate(
    draft: Draft, objective: Polynomial, rest: Product, cofactors: Cofactors, multiplier: Sequence[Name] = ()
) -> None:
    """Aim at `objective`, where multiplier * old objective = rest * objective + cofactors * equations."""
    denial = draft.denial

    def conclusion(name: Name) -> Json:
        return from_identity(denial, replace(rest, factors=[name, *rest.factors]), (), cofactors, multiplier)

    draft.aim_at(objective, conclusion)


def rewrite(
    draft: Draft, name: Name, new: Polynomial, cofactors: Cofactors, multiplier: Sequence[Name] = ()
) -> Name:
    """Replace a hypothesis by `new` = multiplier * hypothesis + cofactors * equations."""
    relation = draft.hypotheses[name].relation
    if relation == "=":
        cofactors = {name: Polynomial.product(draft[factor] for factor in multiplier), **cofactors}
        proofs = [steps.identity([], {h: q * sign for h, q in cofactors.items()}) for sign in (1, -1)]
    else:
        denial = draft.unused if relation == ">" else None
        proofs = [from_identity(denial, Product([name, *multiplier]), (), cofactors)]
    draft.forget([name])
    return draft.learn(Constraint(new, relation), proofs)


def show(draft: Draft, fact: Constraint, prove: Prove) -> Name:
    """The name of an inequality: of a hypothesis that says as much, or else of a lemma."""
    for name, known in draft.hypotheses.items():
        if known.relation in (fact.relation, ">") and known.polynomial == fact.polynomial:
            return name
    side = replace(
        draft.model(),
        objective=fact.polynomial,
        goal=fmpq(0),
        denial=draft.unused if fact.relation == ">" else None,
        unused=draft.unused + 1,
        upper=None,
        lower=None,
    )
    return draft.learn(fact, [prove(side)])


def by_powers(
    greater: Name, gap: Polynomial, power: int, difference: Name, cofactors: Cofactors, denial: Name | None
) -> Json:
    """A proof of gap = A - B >= 0, from A >= 0 and A^power - B^power - cofactors * equations >= 0.

    With a `denial`, the second of these and the claim are strict.
    """
    excess = max(greater, difference, *cofactors) + 1 if denial is None else denial
    # B = A + excess, so B^power - A^power is a sum of products of the two.
    terms = [
        steps.multiple(comb(power, k), [excess] * k + [greater] * (power - k))
        for k in range(1, power + (denial is not None))
    ]
    if denial is not None:
        return steps.identity(terms, cofactors, steps.anchored(strict=[difference]))
    clash = steps.identity(
        [steps.multiple(1, [difference]), *terms], cofactors, steps.anchored(strict=[excess] * power)
    )
    return steps.split(-gap, steps.absurd(clash), steps.identity([steps.multiple(1, [excess])]), excess)


def _signed_variables(hypotheses: Mapping[Name, Constraint]) -> dict[str, tuple[Name, fmpq]]:
    """Those that a hypothesis calls nonnegative, by a strict one if there is one."""
    found: dict[str, tuple[Name, fmpq]] = {}
    for name, h in hypotheses.items():
        g = h.polynomial
        is_sign = h.relation != "=" and len(g) == g.degree == 1 and (slope := min(g.terms.values())) > 0
        if is_sign and (h.relation == ">" or g.variables[0] not in found):
            found[g.variables[0]] = name, slope
    return found


def monomial_squares(
    parts: Iterable[tuple[fmpq, Monomial, Polynomial]], signs: Mapping[str, tuple[Name, fmpq]]
) -> list[Json]:
    """The sum of weight * monomial * root^2. Each hypothesis in `signs` is a slope times a variable."""
    groups: dict[tuple[str, ...], list[tuple[fmpq, Polynomial]]] = {}
    for weight, monomial, root in parts:
        half = Polynomial.term(tuple([(x, e // 2) for x, e in monomial if e > 1]))
        odd = tuple([x for x, e in monomial if e % 2])
        groups.setdefault(odd, []).append((weight / prod([signs[x][1] for x in odd]), half * root))
    return [steps.squares(squares, [signs[x][0] for x in odd]) for odd, squares in groups.items()]


def evident(model: Model) -> Json:
    """For a multiple of a hypothesis, or a sum of terms that are each nonnegative."""
    p, hypotheses, is_strict = model.objective, model.hypotheses, model.denial is not None
    for name, h in hypotheses.items() if p else ():
        fits = h.relation == ">" or (h.relation == ">=" and not is_strict)
        if fits and h.polynomial.terms.keys() == p.terms.keys():
            (form, size), (other, length) = direction(p), direction(h.polynomial)
            if form == other:
                return from_identity(model.denial, Product([name], size / length))
    signs = _signed_variables(hypotheses)
    if all(c > 0 and all(e % 2 == 0 or x in signs for x, e in m) for m, c in p):
        if not is_strict:
            return steps.identity(monomial_squares([(c, m, ONE) for m, c in p], signs))
        for lead, size in p:
            if all(x in signs and hypotheses[signs[x][0]].relation == ">" for x, _ in lead):
                factors = [signs[x] for x, e in lead for _ in range(e)]
                product = Product([name for name, _ in factors], size / prod([slope for _, slope in factors]))
                rest = monomial_squares([(c, m, ONE) for m, c in p if m != lead], signs)
                return from_identity(model.denial, product, rest)
    raise GiveUp("the claim is not evident")


def factored(polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    names = polynomial.variables
    unit, factors = polynomial.to_flint(names).factor()
    return unit, [(Polynomial.from_flint(factor, names), int(power)) for factor, power in factors]


def quotient(dividend: Polynomial, divisor: Polynomial) -> Polynomial:
    """The division must be exact."""
    names = sorted({*dividend.variables, *divisor.variables})
    return Polynomial.from_flint(dividend.to_flint(names) / divisor.to_flint(names), names)
