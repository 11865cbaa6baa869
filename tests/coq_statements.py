"""Certificates about statements. Their algebra is trivial, so that they test the way to and from the lift."""

from certify import api
from certify.problem.hypotheses import Constraint
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Problem
from certify.search.proofs import certificates, steps

CLAIMS = {
    "quotients": "x/(y + z) - -x/(z + y)*(y/2)/(1/3) + 1/(1 + 1/x) >= x^-2 - (x - y)^-1 + (-2)^3/x^0",
    "roots": "sqrt(sqrt(x) + 4)/sqrt(4) + sqrt(2) > x^(1/2) - cbrt(y)*cbrt(-8) + abs(-3)",
    "rational_powers": "x^(5/3) + y^(-3/4) + 8^(2/3) + (1/4)^(-1/2) = x^(1/13) - y^(-2/17) + x^(3/2)",
    "extremes": "max(x, 2*y, 1/x) - min(x, y) <= abs(abs(x) - y) + max(1, 2) + min(1, x, y, x)",
    "functions": "exp(x)*log(y) + sin(x)^2 - cos(pi*x) < atan(x/y) + tan(x + 1) + log(1)",
    "derived": "asin(x) + acos(y/2) + asin(3/5) + acos(1) >= sinh(x) - cosh(x*y) + tanh(1/x)",
    "real_powers": "x^y + 2^x + 2^pi + (x + 1)^sqrt(2) >= y^pi",
    "disjunction": "x = 0 or 1/x > 0 or (sqrt(y) != x and 1/y < 1)",
    "negation": "not (1/x >= 1 and not (sqrt(x) < y or y/x = 2))",
    "implication": "(1/x > 0 implies sqrt(x) > 0) implies (0 <= 1/y <= 1 implies y != 1/x)",
    "inequation": "1/x != 1/y",
}
CONSTRAINTS = ["x != y", "1/(x - y) > 0 or not (sqrt(y) > 1 and (x > 1 or 1/y > 2))", "abs(x) >= 1 or y > x"]
"""They bring facts into the scope of some cases only."""


def read(text):
    return api._read(text, ())


def _contradiction(problem):
    """From the constraint 0 >= 1."""
    proof = steps.absurd(
        steps.identity([steps.multiple(1, [problem.hypotheses.index(Constraint(Polynomial.of(-1)))])])
    )
    return [proof] * (2 if problem.relation == "=" else 1)


def vacuous(claim, constraints=(), proved=lambda position: False):
    """The claim holds, as do the `proved` conditions of its domain, since a constraint is false."""
    problem = read("\n".join([f"prove {claim}", "subject to", *constraints, "0 >= 1"]))
    certificate = certificates.holds(problem, *_contradiction(problem))
    sides = map(Problem.of, problem.domain_claims())
    domain = [_contradiction(side) if proved(k) else None for k, side in enumerate(sides)]
    return certificate | {"domain": domain} if any(domain) else certificate
