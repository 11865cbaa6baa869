"""Simpler constraints for the same set, and the reductions that always pay."""

from collections.abc import Mapping

from flint import fmpq

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..findings import Empty
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from .bounds import tightened
from .eliminate import eliminated
from .natural import in_natural_frame

_MAX_FACTORED_TERMS, _MAX_FACTORED_VARIABLES = 300, 24
"""Factoring a larger constraint costs more than it is likely to save."""


def direction(polynomial: Polynomial) -> tuple[Polynomial, fmpq]:
    """The polynomial up to a positive factor, and that factor."""
    size = abs(polynomial.terms[max(polynomial.terms)])
    return polynomial / size, size


def merged(model: Model) -> Model:
    """Keep the tighter of two parallel inequalities, and turn two opposite ones into an equation."""
    draft, tightest = Draft(model), dict[Polynomial, tuple[fmpq, fmpq, Name]]()
    for name, constraint in model.hypotheses.items():
        g = constraint.polynomial
        if constraint.relation == ">=" and g.degree:
            form, size = direction(g - g.constant)
            candidates = sorted(filter(None, [tightest.get(form), (g.constant / size, size, name)]))
            tightest[form] = candidates[0]
            draft.forget(loser for _, _, loser in candidates[1:])
    for form, (offset, size, name) in tightest.items():
        other = tightest.get(-form)
        if other and name < other[2] and offset + other[0] == 0:
            proofs = [steps.identity([steps.multiple(1 / s, [i])]) for s, i in ((size, name), other[1:])]
            draft.learn(Constraint(form + offset, "="), proofs)
            draft.forget((name, other[2]))
    return draft.model()


def without_repeated_factors(model: Model) -> Model:
    """Where dropping them leaves a constraint's meaning unchanged."""
    draft = Draft(model)
    for name, constraint in model.hypotheses.items():
        g = constraint.polynomial
        if g.degree < 2 or len(g) > _MAX_FACTORED_TERMS or len(g.variables) > _MAX_FACTORED_VARIABLES:
            continue
        unit, found = g.to_flint(g.variables).factor_squarefree()
        factors = [(Polynomial.from_flint(q, g.variables), int(k)) for q, k in found]
        power = max(k for _, k in factors) // 2
        # In each case radical^(2 * power + 1) is a multiple of g, which Stengle's anchor turns into a proof.
        denominator = steps.anchored(abs(unit), power)
        if power and constraint.relation == "=":
            cofactor = Polynomial.product(q ** (2 * power + 1 - k) for q, k in factors)
            proofs = [steps.identity([], {name: cofactor * s}, denominator) for s in (1, -1)]
        elif power and constraint.relation == ">=" and all(k % 2 for _, k in factors):
            root = Polynomial.product(q ** (power - k // 2) for q, k in factors)
            proofs = [steps.identity([steps.squares([(1, root)], [name])], None, denominator)]
        else:
            continue
        radical = Polynomial.product(q for q, _ in factors) * (1 if unit > 0 else -1)
        draft.learn(Constraint(radical, constraint.relation), proofs)
        draft.forget([name])
    return draft.model()


def _opposed(strict: Name, hypotheses: Mapping[Name, Constraint]) -> Empty | None:
    g = hypotheses[strict].polynomial
    form, size = direction(g)
    for name, other in reversed(list(hypotheses.items())):
        if other.relation != "=" and other.polynomial.terms.keys() == g.terms.keys():
            pointing, length = direction(other.polynomial)
            if pointing == -form:
                opposite = steps.multiple(size / length, [name])
                return Empty(steps.identity([opposite], denominator=steps.anchored(strict=[strict])))
    return None


def contradiction(model: Model) -> Empty | None:
    """From a constraint without variables that is false, or from p > 0 and -p >= 0."""
    for name, constraint in model.hypotheses.items():
        value = constraint.polynomial.constant
        if constraint.polynomial.degree:
            if constraint.relation == ">" and (empty := _opposed(name, model.hypotheses)):
                return empty
        elif value and constraint.relation == "=":
            return Empty(steps.identity([], {name: Polynomial.of(-1 / value)}))
        elif value < 0:
            return Empty(steps.identity([steps.multiple(-1 / value, [name])]))
        elif not value and constraint.relation == ">":
            return Empty(steps.identity(denominator=steps.anchored(strict=[name])))
    return None


def simplified(model: Model) -> Model:
    """Presolve that keeps the coordinates."""
    if not model.hypotheses:
        return model
    if model.order is not None:
        # An explicit order asks for the textbook relaxation, which depends on how the set is presented.
        return merged(eliminated(merged(model)))
    return merged(tightened(eliminated(merged(without_repeated_factors(model)))))


def presolved(model: Model) -> Model:
    return simplified(in_natural_frame(model))
