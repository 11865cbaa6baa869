"""A curve witness, in a new parameter for which every sign shows in the coefficients.

The curve's t becomes K (1 + M), or K (1 + 1/eps). Once K is large enough, each fact's numerator has no
negative coefficient, so it holds for every positive value of the parameter.
"""

from collections import defaultdict
from collections.abc import Sequence

from flint import fmpq

from ...kernel import Json, data
from ...kernel.goal import Goal
from ...kernel.rules import RULES
from ...problem.polynomial import Monomial, Polynomial, monomial_degree
from ...problem.problem import Constraint
from ...search.proofs import certificates, steps
from .prover import Prover, checked
from .syntax import Script, braced

_RECIPROCAL = "u"
"""The variable for 1 / denominator. The problem may have one of this name: the coordinates replace it."""
_U = Polynomial.variable(_RECIPROCAL)


def far_point(witness: Json, facts: Sequence[Constraint]) -> Json:
    """A rational point of the curve that meets facts which hold for all large t."""
    numerators, denominator = (
        data.polynomial_map(witness["coordinates"]),
        data.polynomial(witness["denominator"]),
    )
    t = fmpq(1)
    while True:
        if below := denominator.evaluate({"t": t}):
            point = {name: above.evaluate({"t": t}) / below for name, above in numerators.items()}
            if all(_evident(Polynomial.of(f.polynomial.evaluate(point)), f.relation) for f in facts):
                return certificates.point(point)
        t *= 2


def curve_script(
    prover: Prover, witness: Json, facts: Sequence[Constraint], parameter: str, small: bool
) -> Script:
    """The facts can be met for each positive `parameter`. With `small`, the hard values are those near 0."""
    images, denominator = _far_enough(witness, facts, parameter, small)
    cleared = [_cleared(fact.polynomial.substitute(images), denominator) for fact in facts]
    notation = prover.notation
    start = Goal(Polynomial(), (Constraint(Polynomial.variable(parameter), ">"),), RULES)
    goal = start.given(Constraint(_U, ">"), Constraint(_U * denominator - 1, "="))
    obligations = [
        (f, _by_coefficients(goal, f.relation, *parts)) for f, parts in zip(facts, cleared, strict=True)
    ]
    sign = _by_coefficients(start, ">", denominator, 0, Polynomial())
    arguments = f"{notation.argument(_U)} {notation.argument(denominator)} {notation.substitution(images)}"
    return [
        checked(f"by_curve {arguments}"),
        *braced(prover.establish(start, Constraint(denominator, ">"), sign)),
        *prover.establish_all(goal, obligations, images),
    ]


def polynomial_coordinates(
    witness: Json, facts: Sequence[Constraint], parameter: str
) -> dict[str, Polynomial]:
    """The coordinates that `curve_script` takes for large parameters, if the denominator is 1."""
    images, _ = _far_enough(witness, facts, parameter, small=False)
    return {name: image.substitute({_RECIPROCAL: Polynomial.of(1)}) for name, image in images.items()}


def _far_enough(
    witness: Json, facts: Sequence[Constraint], parameter: str, small: bool
) -> tuple[dict[str, Polynomial], Polynomial]:
    size = 1
    while True:
        images, denominator = _reparametrized(witness, parameter, size, small)
        if _evident(denominator, ">") and all(
            _evident(_cleared(f.polynomial.substitute(images), denominator)[0], f.relation) for f in facts
        ):
            return images, denominator
        size *= 2


def _evident(polynomial: Polynomial, relation: str) -> bool:
    if relation == "=":
        return not polynomial
    return all(c > 0 for _, c in polynomial) and (relation == ">=" or bool(polynomial))


def _reparametrized(
    witness: Json, parameter: str, size: int, small: bool
) -> tuple[dict[str, Polynomial], Polynomial]:
    """The coordinates, as polynomials in the parameter and the reciprocal, and their denominator."""
    numerators, denominator = (
        data.polynomial_map(witness["coordinates"]),
        data.polynomial(witness["denominator"]),
    )
    degree = max(p.degree for p in [denominator, *numerators.values()])
    sign = 1 if _evident(denominator.leading_form(), ">") else -1
    s = Polynomial.variable(parameter)

    def moved(polynomial: Polynomial) -> Polynomial:
        powers = ((dict(monomial).get("t", 0), c * sign) for monomial, c in polynomial)
        return Polynomial.sum((size * (1 + s)) ** k * s ** ((degree - k) * small) * c for k, c in powers)

    return {name: moved(above) * _U for name, above in numerators.items()}, moved(denominator)


def _cleared(polynomial: Polynomial, denominator: Polynomial) -> tuple[Polynomial, int, Polynomial]:
    """(N, k, q) with polynomial = N u^k + q (u denominator - 1), where N is free of the reciprocal u."""
    layers: dict[int, dict[Monomial, fmpq]] = defaultdict(dict)
    for monomial, coefficient in polynomial:
        rest = dict(monomial)
        power = rest.pop(_RECIPROCAL, 0)
        layers[power][tuple(rest.items())] = coefficient
    highest = max(layers, default=0)
    numerator, cofactor = Polynomial(layers[0]), Polynomial()
    for power in range(highest):
        cofactor -= numerator * _U**power
        numerator = numerator * denominator + Polynomial(layers[power + 1])
    return numerator, highest, cofactor


def _by_coefficients(
    goal: Goal, relation: str, numerator: Polynomial, power: int, cofactor: Polynomial
) -> list[Json]:
    """Hypotheses 0, 1 and 2 say: the parameter is positive, so is u, and u denominator = 1."""
    if relation == "=":
        return [steps.identity([], {2: cofactor * sign}) for sign in (1, -1)]
    products = [(c, [0] * monomial_degree(monomial) + [1] * power) for monomial, c in numerator]
    terms = [steps.multiple(c, factors) for c, factors in products]
    if relation == ">=":
        return [steps.identity(terms, {2: cofactor})]
    scale, factors = products[0]
    negated = steps.multiple(1, [len(goal.hypotheses)])
    return [steps.identity([*terms[1:], negated], {2: cofactor}, steps.anchored(scale, 0, factors))]
