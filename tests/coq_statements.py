"""Certificates about statements. Their algebra is trivial, so that they test the way to and from the lift."""

from flint import fmpq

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


def as_version_2(certificate):
    """The same proof, under a rule of version 2 that changes nothing."""
    count = len(certificate["problem"]["constraints"])
    wrapped = steps.symmetry(range(count), [], Polynomial(), 0, certificate["proof"]["bound"])
    step = {key: value for key, value in wrapped.items() if key not in ("name", "counts")}
    return certificate | {"version": 2, "proof": certificate["proof"] | {"bound": step}}


def refuted(text, cases=None, **values):
    """The claim fails where the variables, and those of the lift, have these rational values."""
    witness = certificates.point({name: fmpq(value) for name, value in values.items()})
    return certificates.fails(read(text), witness | ({} if cases is None else {"cases": cases}))


def enclosed(text, value, system, unknowns, **coordinates):
    """The objective is below the value where the unknowns, near these numbers, solve the cited hypotheses."""
    problem = read(text)
    images = {name: Polynomial.variable(name) for name in problem.variables}
    images |= {name: Polynomial.of(number) for name, number in coordinates.items()}
    witness = {
        "kind": "box",
        "coordinates": steps.encode_map(images),
        "scales": [],
        "unknowns": {name: [str(fmpq(round(x * 10**6), 10**6)), "1/10000"] for name, x in unknowns.items()},
        "system": system,
        "cofactors": {},
        "precision": 64,
        "value": str(value),
    }
    return certificates.bounds(problem, ceiling=fmpq(value), witness=witness)


WITNESSES = {
    "inequation": lambda: refuted("prove 1/x != x", x=1, _1=1),
    "one_branch": lambda: refuted("prove 1/x > 0 and (y = 1 or sqrt(y) > 3)", [1, 0], x=0, y=4, _1=7, _2=2),
    "negative_power": lambda: refuted("prove x^(-3/2) + cbrt(-2*x) >= 0", x=4, _1=2, _2="1/2", _3=-2),
    "closed_terms": lambda: enclosed(
        "minimize cbrt(-x) + sin(y)^(1/13) + log(z)\nsubject to\nx*y = 3\ny^2 = 2",
        1,
        [0, 1, 2, 6, 7],
        {"x": 2.121320, "y": 1.414214, "_1": -1.284898, "_2": 0.987766, "_3": 0.999054},
        z=1,
        _4=0,
    ),
}
