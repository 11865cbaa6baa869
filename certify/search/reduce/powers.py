"""Substitutions: x = u^q removes roots of monomials, and a*b*c = 1 makes c a reciprocal."""

from math import lcm

from flint import fmpq

from ...problem.definitions import Definition
from ...problem.lift import exact_root
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from .claims import Prove, by_powers, evident, show
from .homogenize import scale_of
from .lifted import lifted_variables


def _root_of(term: Polynomial, index: int) -> Polynomial | None:
    """Of one positive term."""
    ((monomial, coefficient),) = term
    root = exact_root(coefficient, index) if coefficient > 0 else None
    if root is None or any(e % index for _, e in monomial):
        return None
    return Polynomial.term(tuple((x, e // index) for x, e in monomial), root)


def _take_roots(draft: Draft, name: Name, index: int) -> Name | None:
    """Replace a hypothesis A^index - B^index, for nonnegative terms A and B, by A - B."""
    g, relation = draft[name], draft.hypotheses[name].relation
    if len(g) != 2:
        return None
    size = abs(g.terms[max(g.terms)])
    terms = [Polynomial.term(m, abs(c) / size) for m, c in sorted(g, key=lambda term: -term[1])]
    roots = [_root_of(term, index) for term in terms]
    if roots[0] is None or roots[1] is None or (terms[0] - terms[1]) * size != g:
        return None
    gap, signs = roots[0] - roots[1], (1, -1) if relation == "=" else (1,)
    greater = [show(draft, Constraint(root), evident) for root in [roots[0], roots[1]][: len(signs)]]
    scaled = []
    for sign in signs:
        draft.inequality(name, sign)
        scaled.append(show(draft, Constraint(g * sign / size, ">" if relation == ">" else ">="), evident))
    denial = draft.unused if relation == ">" else None
    proofs = [
        by_powers(a, gap * sign, index, d, {}, denial)
        for a, d, sign in zip(greater, scaled, signs, strict=True)
    ]
    draft.forget({name, *(n for n in draft.hypotheses if draft[n].terms.keys() == g.terms.keys())})
    return draft.learn(Constraint(gap, relation), proofs)


def substitution(model: Model) -> tuple[int, list[str]]:
    """The q and the variables for which x = u^q removes roots of monomials, or lets a product homogenize."""
    defined = {d.variable for d in model.definitions}
    found = [
        (root.index, root.argument.variables)
        for root in lifted_variables(model).values()
        if root.index > 0
        and len(root.argument) == 1
        and root.argument.degree
        and defined.isdisjoint(root.argument.variables)
    ]
    if (scale := scale_of(model)) and len(scale.high) == len(scale.low) == 1:
        found.append((scale.gap, (*scale.high.variables, *scale.low.variables)))
    return lcm(*(index for index, _ in found)), [
        x for x in model.variables if any(x in names for _, names in found)
    ]


def in_powers(prove: Prove, model: Model) -> Model:
    """`prove` must show the variables to be nonnegative."""
    draft, (power, names), defined = (
        Draft(model),
        substitution(model),
        {d.variable for d in model.definitions},
    )
    for x in names:
        sign = show(draft, Constraint(Polynomial.variable(x)), prove)
        root, equation = draft.define("root", sign, power)
        draft.definitions = draft.definitions[:-1]
        if draft.hypotheses[sign].relation == ">":
            is_positive = by_powers(
                equation + 1,
                Polynomial.variable(root),
                power,
                sign,
                {equation: Polynomial.of(1)},
                draft.unused,
            )
            draft.learn(Constraint(Polynomial.variable(root), ">"), [is_positive])
        draft.forget([equation + 2, sign])
        draft.eliminate(equation, x)
    equations = {each.equation: each for each in lifted_variables(draft).values()}
    for name in list(draft.hypotheses):
        if name in draft.hypotheses and name not in equations and defined.isdisjoint(draft[name].variables):
            _take_roots(draft, name, power)
    for name, each in equations.items():
        is_plain = each.argument.degree and defined.isdisjoint(each.argument.variables)
        is_root = (
            each.index > 0 and Constraint(Polynomial.variable(each.variable)) in draft.hypotheses.values()
        )
        if is_plain and is_root and (linear := _take_roots(draft, name, each.index)) is not None:
            draft.eliminate(linear, each.variable)
    draft.points = ()
    return draft.model()


def with_reciprocal(model: Model) -> Model:
    """For an equation monomial = constant: its last variable of degree 1 is defined by the others."""
    draft, scale = Draft(model), scale_of(model)
    if not scale or scale.low.degree or len(scale.high) > 1 or scale.gap < 2:
        return model
    for x, _ in [pair for pair in next(iter(scale.high.terms)) if pair[1] == 1][-1:]:
        definition = Definition(x, "inverse", (scale.high.derivative(x),))
        factor: fmpq = -1 / draft[scale.equation].constant
        proofs = [steps.identity([], {scale.equation: Polynomial.of(factor * sign)}) for sign in (1, -1)]
        draft.learn(Constraint(scale.high - 1, "="), proofs)
        draft.forget([scale.equation])
        draft.definitions = (definition, *draft.definitions)
    return draft.model()
