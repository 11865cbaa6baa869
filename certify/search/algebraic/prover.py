"""Claims with fractions, roots and cases: reduce them to forms on cones, and settle those."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Monomial, Polynomial, monomial_degree
from ...problem.problem import Constraint
from ..cones.subdivision import Subdivision
from ..draft import Draft
from ..findings import Bound, GiveUp
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from ..reduce.cases import by_cases
from ..reduce.claims import (
    Negative,
    Product,
    Prove,
    evident,
    from_emptiness,
    from_identity,
    proved_as,
    restate,
    show,
)
from ..reduce.clear import clear_goal, with_cleared_hypotheses, without_idle_definitions
from ..reduce.factors import without_known_factors
from ..reduce.homogenize import homogenized, scale_of
from ..reduce.lifted import is_irrational, lifted_variables, outermost, stated_hypotheses, with_low_powers
from ..reduce.presolve import contradiction
from ..reduce.squaring import Grading, raised, sides
from .effort import SIGN_BY_COEFFICIENTS, SIGN_BY_SQUARES, Effort
from .leaves import by_squares, relevant
from .roots import without_a_root
from .samples import Samples
from .tangents import by_tangents

_DENIED = 4
"""Hypotheses, from the last, that are tried as the one that the others contradict."""


def _exponent(name: str, monomial: Monomial) -> int:
    return dict(monomial).get(name, 0)


class Prover:
    def __init__(self, effort: Effort) -> None:
        self._effort = effort
        squares = partial(by_squares, effort.seconds)
        self._cones = (
            Subdivision(effort.work, squares, effort.patience) if effort.seconds else Subdivision(effort.work)
        )

    def prove(self, model: Model) -> Json:
        """The model must be a claim with goal 0."""
        if empty := contradiction(model):
            return from_emptiness(model, empty.proof)
        if parts := by_cases(model):
            with suppress(GiveUp):
                return evident(model)
            return parts.join([Bound(fmpq(0), self.prove(part)) for part in parts.models]).proof
        return proved_as(with_cleared_hypotheses(sign_proof, model), model, self._or_emptiness)

    def _or_emptiness(self, model: Model) -> Json:
        if model.objective.degree:
            return self._by_tangents(model) if self._effort.tangents else self.claim(model)
        with suppress(GiveUp):
            return evident(model)
        for name in [*dict.fromkeys([*stated_hypotheses(model)[::-1], *reversed([*model.hypotheses])])][
            :_DENIED
        ]:
            for sign in (1, -1) if model.hypotheses[name].relation == "=" else (1,):
                with suppress(GiveUp):
                    return _contradicting(model, name, sign, self.claim)
        if not self._effort.seconds:
            raise GiveUp("no hypothesis contradicts the others")
        return by_squares(self._effort.seconds, model)

    def _by_tangents(self, model: Model) -> Json:
        """The bounds have denominators, so faces where a variable vanishes are split off."""
        lifted = lifted_variables(model)
        for x in [Polynomial.variable(x) for x in model.variables if x not in lifted][::-1]:
            if _can_show(model, Constraint(x)) and not _can_show(model, Constraint(x, ">")):
                return self._beside(x, model, self._by_tangents)
        return proved_as(by_tangents(self.claim, model), model, self.claim)

    def _beside(self, polynomial: Polynomial, model: Model, prove: Prove) -> Json:
        """For a nonnegative polynomial: `prove` where it is positive, and the usual way where it is zero."""
        face, name = model.assuming(Constraint(-polynomial))
        draft = Draft(face)
        sides = show(draft, Constraint(polynomial), quick_sign_proof), name
        zero = draft.learn(
            Constraint(polynomial, "="), [steps.identity([steps.multiple(1, [h])]) for h in sides]
        )
        if polynomial.degree == 1:
            draft.eliminate(zero, polynomial.variables[-1])
        inside = prove(model.assuming(Constraint(polynomial, ">"))[0])
        return steps.split(polynomial, inside, proved_as(draft.model(), face, self.claim), name)

    def claim(self, model: Model, samples: Samples | None = None, cuts: int = 0) -> Json:
        """Like `prove`, with no regard for disjunctions."""
        with suppress(GiveUp):
            return evident(model)
        if empty := contradiction(model):
            return from_emptiness(model, empty.proof)
        if len(model.objective) > self._effort.terms or model.seconds_left < 0:
            raise GiveUp("the polynomials grow too long")
        draft, lifted = Draft(model), lifted_variables(model)
        again = partial(self.claim, samples=samples, cuts=cuts)
        outer = outermost(model.objective, lifted)
        roots = [each for each in outer if each.index > 0 and not self._effort.keeps_roots]
        # Other reciprocals wait for the roots: their powers are short, and a common denominator is not.
        hiding = [each for each in outer if each.index < 0 and (not roots or is_irrational(each, lifted))]
        reduced, cofactors = with_low_powers(model.objective, lifted)
        if cofactors:
            restate(draft, reduced, Product(), cofactors)
            return proved_as(draft.model(), model, again)
        if hiding:
            clear_goal(draft, hiding, sign_proof)
            return proved_as(draft.model(), model, again)
        scale = None if roots else scale_of(model)
        # A difference of squares would fall into its factors again, unless the equation is used first.
        divided = model if scale else without_known_factors(quick_sign_proof, model)
        if divided.objective.degree < model.objective.degree:
            return proved_as(divided, model, again)
        gradings: list[Grading] = [(partial(_exponent, root.variable), root.index) for root in roots]
        if scale and not scale.fits(model.objective) and self._effort.work:
            gradings = [(monomial_degree, scale.gap)]
        if options := list(sides(model.objective, gradings)):
            # Constants wait, since rationals on both sides of them may do in the end.
            varying = [g for g, root in zip(gradings, roots, strict=False) if root.argument.degree]
            early = list(sides(model.objective, varying))
            options = early + [replace(way, is_late=True) for way in options if way not in early]
            return without_a_root(self.claim, model, options, samples or Samples(model), cuts)
        if len(model.objective) == 1 and roots and model.denial is not None:
            return proved_as(raised(model.objective, roots[0].index, again, model), model, again)
        bare = relevant(without_idle_definitions(model, self._effort.keeps_roots))
        return proved_as(bare, model, self._polynomial)

    def _polynomial(self, model: Model) -> Json:
        effort, scale = self._effort, scale_of(model)
        if scale and scale.low.degree == 1 and effort.work > SIGN_BY_COEFFICIENTS.work:
            positive = Constraint(scale.low, ">")
            if positive not in model.constraints and _can_show(model, Constraint(scale.low)):
                return self._beside(scale.low, model, self._polynomial)
        if not effort.work:
            with suppress(GiveUp):
                return proved_as(
                    homogenized(quick_sign_proof, model), model, Subdivision(SIGN_BY_COEFFICIENTS.work).prove
                )
            return by_squares(effort.seconds, model)
        return proved_as(homogenized(quick_sign_proof, model), model, self._on_cone)

    def _on_cone(self, model: Model) -> Json:
        return proved_as(without_known_factors(quick_sign_proof, model), model, self._cones.prove)


def _contradicting(model: Model, name: Name, sign: int, prove: Prove) -> Json:
    """Show the opposite of sign * hypothesis >= 0, or > 0, from the other hypotheses."""
    draft, h = Draft(model), model.hypotheses[name]
    denied = draft.inequality(name, sign)
    draft.forget({name, denied})
    fact = show(draft, Constraint(-h.polynomial * sign, ">=" if h.relation == ">" else ">"), prove)
    strict, weak = (denied, fact) if h.relation == ">" else (fact, denied)
    return draft.restore(Bound(fmpq(0), from_emptiness(model, from_identity(weak, Product([strict]))))).proof


def _can_show(model: Model, fact: Constraint) -> bool:
    with suppress(GiveUp):
        show(Draft(model), fact, quick_sign_proof)
        return True
    return False


def quick_sign_proof(model: Model) -> Json:
    return Prover(SIGN_BY_COEFFICIENTS).claim(model)


def sign_proof(model: Model) -> Json:
    try:
        return quick_sign_proof(model)
    except Negative:
        if all(h.polynomial.degree < 2 for h in relevant(without_idle_definitions(model)).constraints):
            raise
    except GiveUp:
        pass
    return Prover(SIGN_BY_SQUARES).claim(model)
