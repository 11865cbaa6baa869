"""Change one number, sign or exponent: the kernel accepts no identity that SymPy finds false."""

import random
from math import prod

import pytest
import sympy
from golden_files import NAMES, golden, with_changed_value

from certify import kernel

RING, *GENERATORS = sympy.ring("x y z t", sympy.QQ)
VARIABLES = dict(zip("xyzt", GENERATORS, strict=True))


def number(text):
    return sympy.QQ(*map(int, text.split("/")))


def monomial(text):
    powers = [] if text == "1" else [factor.partition("^") for factor in text.split("*")]
    return prod((VARIABLES[name] ** int(exponent or 1) for name, _, exponent in powers), start=RING.one)


def polynomial(terms):
    return sum((number(c) * monomial(m) for m, c in terms.items()), RING.zero)


def total(terms, hypotheses):
    result = RING.zero
    for term in terms:
        if term["kind"] == "circuit":
            body = sum(number(c) * monomial(m) for m, c, *_ in [*term["outer"], term["inner"]])
        else:
            roots = [
                sum(number(c) * monomial(term["basis"][int(i)]) for i, c in row.items())
                for row in term["rows"]
            ]
            assert all(number(weight) >= 0 for weight in term["weights"])
            body = sum(number(weight) * root**2 for weight, root in zip(term["weights"], roots, strict=True))
        result += body * prod(hypotheses[index] for index in term["factors"])
    return result


def only_identity(certificate):
    """The step, if the claim is a bound, a weak inequality or emptiness, and rests on one identity."""
    proof = certificate["proof"]
    if certificate["version"] > 1:
        return None
    if certificate["problem"].get("relation") in (">=", "<=") and "proofs" in proof:
        step = proof["proofs"][0]
    else:
        step = proof.get("bound")
    return step if step and step["rule"] == "identity" else None


def is_true_identity(certificate):
    problem, claim, step = certificate["problem"], certificate["claim"], only_identity(certificate)
    hypotheses = [polynomial(constraint["polynomial"]) for constraint in problem["constraints"]]
    objective = polynomial(problem["objective"])
    if claim["kind"] == "infeasible":
        goal = -RING.one
    elif claim["kind"] == "holds":
        goal = (objective - polynomial(problem["right"])) * (1 if problem["relation"] == ">=" else -1)
    else:
        goal = (
            objective - number(claim["lower"])
            if problem["sense"] == "minimize"
            else number(claim["upper"]) - objective
        )
    multiplier = RING.one
    if denominator := step["denominator"]:
        multiplier = total(denominator["terms"], hypotheses)
        if anchor := denominator["anchor"]:
            power = prod([goal] * 2 * anchor["power"], start=RING.one)
            multiplier += number(anchor["scale"]) * power * prod(hypotheses[i] for i in anchor["factors"])
    right = total(step["terms"], hypotheses) + sum(
        polynomial(q) * hypotheses[i] for i, q in step["cofactors"]
    )
    return multiplier * goal == right


@pytest.mark.parametrize("name", [name for name in NAMES if only_identity(golden(name))])
def test_no_false_identity_is_accepted(name):
    certificate, generator, refused = golden(name), random.Random(name), 0
    assert is_true_identity(certificate)
    for _ in range(200):
        changed = with_changed_value(certificate, generator)
        try:
            kernel.check(changed)
        except kernel.CertificateError:
            refused += 1
        else:
            assert is_true_identity(changed), changed
    assert refused > 100
