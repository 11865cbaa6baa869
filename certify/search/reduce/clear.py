"""Clear denominators. A factor of unknown sign is cleared by its square."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from .claims import Product, Prove, factored, quotient, restate, rewrite, show
from .lifted import Lifted, beneath, lifted_variables, outermost, stated_hypotheses


@dataclass(frozen=True)
class _Cleared:
    """multiplier * polynomial = numerator + cofactors * equations."""

    numerator: Polynomial
    cofactors: dict[Name, Polynomial]
    multiplier: list[Name]


def _positive(draft: Draft, factor: Polynomial, inverse: Lifted, prove: Prove) -> tuple[Name, int]:
    """A strict hypothesis that is +-factor or its square, and which power it is."""
    choices = [factor, -factor, factor * factor]
    for name, known in draft.hypotheses.items():
        if known.relation == ">" and known.polynomial in choices[:2]:
            return name, 1
    weak: list[Name] = []
    for signed in choices[:2]:
        with suppress(GiveUp):
            weak = [show(draft, Constraint(signed), prove)]
            break
    # With t * b = 1, the factor is not zero: -1 = -(t * b)^2 + (t * b + 1) * (t * b - 1).
    one = Polynomial.variable(inverse.variable) * inverse.argument
    square = steps.squares([(1, quotient(one, factor))], [*weak, draft.unused])
    fact = Constraint(draft[weak[0]] if weak else choices[2], ">")
    return draft.learn(fact, [steps.identity([square], {inverse.equation: one + 1})]), 2 - len(weak)


def _cleared(draft: Draft, polynomial: Polynomial, inverses: Sequence[Lifted], prove: Prove) -> _Cleared:
    by_name = {inverse.variable: inverse for inverse in inverses}
    factors = {name: factored(inverse.argument)[1] for name, inverse in by_name.items()}
    parts: dict[Monomial, dict[Monomial, fmpq]] = {}
    for monomial, coefficient in polynomial:
        inside = tuple([pair for pair in monomial if pair[0] in by_name])
        parts.setdefault(inside, {})[tuple([pair for pair in monomial if pair[0] not in by_name])] = (
            coefficient
        )
    needed, sources = Counter[Polynomial](), {f: by_name[name] for name in by_name for f, _ in factors[name]}
    for inside in parts:
        needed |= sum((Counter({f: k * e for f, k in factors[name]}) for name, e in inside), Counter())
    multiplier = []
    for factor, power in needed.items():
        name, step = _positive(draft, factor, sources[factor], prove)
        multiplier += [name] * -(-power // step)
    common = Polynomial.product(draft[name] for name in multiplier)
    pieces, cofactors = [], {inverse.equation: list[Polynomial]() for inverse in inverses}
    for inside, rest in parts.items():
        chain = [by_name[name] for name, e in inside for _ in range(e)]
        piece = Polynomial(rest) * common
        piece *= Polynomial.term(inside)
        # Each t * b in turn becomes 1.
        for inverse in chain:
            piece = quotient(piece, Polynomial.variable(inverse.variable) * inverse.argument)
            cofactors[inverse.equation].append(piece)
        pieces.append(piece)
    return _Cleared(Polynomial.sum(pieces), {h: Polynomial.sum(q) for h, q in cofactors.items()}, multiplier)


def clear_goal(draft: Draft, inverses: Sequence[Lifted], prove: Prove) -> None:
    """For a claim. `prove` is asked for the signs of denominators."""
    found = _cleared(draft, draft.objective, inverses, prove)
    restate(draft, found.numerator, Product(), found.cofactors, found.multiplier)


def _mentioned(model: Model) -> set[str]:
    stated = [model.hypotheses[name].polynomial for name in stated_hypotheses(model)]
    return {x for p in [model.objective, *stated] for x in p.variables}


def with_cleared_hypotheses(prove: Prove, model: Model) -> Model:
    """Also learns the signs of all denominators, once for all the cases to come."""
    draft, lifted = Draft(model), lifted_variables(model)
    mentioned = _mentioned(model)
    for name, inverse in lifted.items():
        if inverse.index < 0 and (name in mentioned or name in beneath(mentioned, lifted)):
            for factor, _ in factored(inverse.argument)[1]:
                _positive(draft, factor, inverse, prove)
    for hypothesis in stated_hypotheses(model):
        # The sign of a reciprocal that is a variable of the problem is of more use as it stands.
        while len(draft[hypothesis]) > 1 and (
            inverses := [each for each in outermost(draft[hypothesis], lifted) if each.index < 0]
        ):
            found = _cleared(draft, draft[hypothesis], inverses, prove)
            opposite = {name: -q for name, q in found.cofactors.items()}
            hypothesis = rewrite(draft, hypothesis, found.numerator, opposite, found.multiplier)
    return draft.model()


def without_denominators(prove: Prove, model: Model) -> Model:
    """For a claim: a model without its reciprocals, but for those under a root."""
    draft, lifted = Draft(with_cleared_hypotheses(prove, model)), lifted_variables(model)
    while inverses := [each for each in outermost(draft.objective, lifted) if each.index < 0]:
        clear_goal(draft, inverses, prove)
    return without_idle_definitions(draft.model())


def without_idle_definitions(model: Model, keeps_hypotheses: bool = False) -> Model:
    """Forget the reciprocals and roots that the objective does not need, and all that mentions them.

    With `keeps_hypotheses`, those that a stated hypothesis needs stay too.
    """
    lifted, draft = lifted_variables(model), Draft(model)
    needed = _mentioned(model) if keeps_hypotheses else set(model.objective.variables)
    idle = lifted.keys() - needed - beneath(needed, lifted)
    draft.forget(name for name, h in model.hypotheses.items() if not idle.isdisjoint(h.polynomial.variables))
    draft.definitions = tuple(d for d in model.definitions if d.variable not in idle)
    return draft.model()
