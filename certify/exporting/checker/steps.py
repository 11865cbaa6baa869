"""Proof steps. Each shows goal >= 0 at every real point where the hypotheses hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations
from math import comb, prod
from typing import Any

from .arithmetic import (
    MAX_NUMBER_BITS,
    MAX_TERMS,
    Json,
    Polynomial,
    Work,
    at_most,
    bit_size,
    constant,
    multiplied,
    need,
    squared_length,
    times,
    total,
    variable,
    variables_in,
)
from .hypotheses import Constraint, Hypotheses
from .reading import (
    NAME,
    cited,
    constraint_from,
    fields,
    gram_matrix,
    images_from,
    integer,
    monomial_from,
    number,
    one_of,
    polynomial_from,
    sized,
    spelled,
    typed,
)


def squares_body(term: Json) -> Polynomial:
    """m^T G m for a vector m of monomials: a sum of squares."""
    _, _, basis, weights, rows = fields(term, "kind factors basis weights rows")
    m = [monomial_from(monomial) for monomial in typed(basis, list)]
    gram = gram_matrix(weights, rows, len(m))
    return Polynomial((times(m[i], m[j]), g if i == j else 2 * g) for (i, j), g in gram.items())


def circuit_body(term: Json, hypotheses: Hypotheses) -> Polynomial:
    """Nonnegative outer terms that outweigh one inner term, by the weighted AM-GM inequality."""
    _, _, outer, inner, nonnegative = fields(term, "kind factors outer inner nonnegative")
    signed = set()
    for g in cited(nonnegative, hypotheses, ">=", ">"):
        need(len(g) == 1 == g.degree and min(g.terms.values()) > 0, "a hypothesis does not say x >= 0")
        signed.update(variables_in([g]))
    triples = [sized(triple, 3) for triple in typed(outer, list)]
    corners = [(monomial_from(m), number(c), integer(w, 1)) for m, c, w in triples]
    beta, b = monomial_from(sized(inner, 2)[0]), number(inner[1])
    need(corners, "a circuit has no outer term")
    weight = sum(w for _, _, w in corners)
    centre: dict[str, int] = defaultdict(int)
    for alpha, c, w in corners:
        need(c > 0 and all(e % 2 == 0 or x in signed for x, e in alpha), "an outer term may be negative")
        for x, e in alpha:
            centre[x] += w * e
    need(centre == {x: weight * e for x, e in beta}, "the inner exponent is not the outer ones' mean")
    if b:
        ratios = [(c * weight / w / abs(b), w) for _, c, w in corners]
        bits = sum(w * bit_size(ratio) for ratio, w in ratios)
        at_most(bits, 2 * MAX_NUMBER_BITS, "a power's length")
        Work.spend(len(ratios) + 2, bits)
        above = prod(ratio.numerator**w for ratio, w in ratios)
        need(above >= prod(ratio.denominator**w for ratio, w in ratios), "the inner term is too large")
    return Polynomial([(beta, b), *((alpha, c) for alpha, c, _ in corners)])


def nonnegative_sum(terms: Json, hypotheses: Hypotheses) -> Polynomial:
    parts = []
    for term in typed(terms, list):
        kind = one_of(typed(term, dict).get("kind"), "squares", "circuit")
        body = squares_body(term) if kind == "squares" else circuit_body(term, hypotheses)
        parts.append(multiplied(body, cited(term["factors"], hypotheses, ">=", ">")))
    return total(parts)


# The parts for version 2 add their rules here. A copy of this program has only those that it needs.
LATER_RULES: dict[str, Callable[[Steps, Json, Polynomial, Hypotheses], None]] = {}


class Steps:
    """One method for each rule of version 1. `assumptions` collects the side conditions left unproved."""

    def __init__(self, version: int) -> None:
        self.version = version
        self.assumptions: list[str] = []

    def later(self, parts: dict[str, Any], name: Json) -> Any:
        """The part of this program that checks something that is not in version 1."""
        need(self.version > 1, f"version 1 has no {typed(name, str)[:40]!a}")
        need(name in parts, f"{name[:40]!a} is unknown to this copy; export the certificate to get its own")
        return parts[name]

    def prove(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        rules = {
            "identity": self.identity,
            "absurd": self.absurd,
            "split": self.split,
            "lemmas": self.lemmas,
            "substitute": self.substitute,
            "eliminate": self.eliminate,
            "ball": self.ball,
            "tangency": self.tangency,
            "gradient": self.gradient,
            "tentacle": self.tentacle,
            "polar": self.polar,
        }
        name = typed(typed(step, dict).get("rule"), str)
        Work.spend(len(hypotheses) // 50)
        if name in rules:
            rules[name](step, goal, hypotheses)
        else:
            self.later(LATER_RULES, name)(self, step, goal, hypotheses)

    def contradict(self, step: Json, hypotheses: Hypotheses) -> None:
        self.prove(step, constant(-1), hypotheses)

    def establish(self, steps: Json, fact: Constraint, hypotheses: Hypotheses) -> None:
        q = fact.polynomial
        if fact.relation == ">":
            self.contradict(sized(steps, 1)[0], [*hypotheses, Constraint(-q)])
        else:
            goals = [q, -q] if fact.relation == "=" else [q]
            for step, goal in zip(sized(steps, len(goals)), goals, strict=True):
                self.prove(step, goal, hypotheses)

    def identity(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        """D * goal = (visibly nonnegative terms) + (multiples of equations)."""
        _, denominator, terms, cofactors = fields(step, "rule denominator terms cofactors")
        left = goal
        if denominator is not None:
            anchor, extra = fields(denominator, "anchor terms")
            if anchor is None:
                # A nonzero D is positive on a dense set. That suffices on the whole space only.
                hypotheses = []
                multiplier = nonnegative_sum(extra, hypotheses)
                need(multiplier, "the denominator is zero")
            else:
                # This D is positive wherever the goal is negative.
                scale, power, factors = fields(anchor, "scale power factors")
                need(number(scale) > 0, "the anchor's scale is not positive")
                multiplier = (goal ** (2 * integer(power, 0))).scaled(number(scale))
                multiplier = multiplied(multiplier, cited(factors, hypotheses, ">"))
                multiplier += nonnegative_sum(extra, hypotheses)
            left = multiplier * goal
        right = [nonnegative_sum(terms, hypotheses)]
        for index, q in (sized(pair, 2) for pair in typed(cofactors, list)):
            right.append(multiplied(polynomial_from(q), cited([index], hypotheses, "=")))
        need(left == total(right), "the two sides of an identity differ")

    def absurd(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        self.contradict(fields(step, "rule proof")[1], hypotheses)

    def split(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        _, polynomial, positive, nonpositive = fields(step, "rule polynomial positive nonpositive")
        q = polynomial_from(polynomial)
        self.prove(positive, goal, [*hypotheses, Constraint(q, ">")])
        self.prove(nonpositive, goal, [*hypotheses, Constraint(-q)])

    def lemmas(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        _, lemmas, proof = fields(step, "rule lemmas proof")
        known = list(hypotheses)
        for lemma in typed(lemmas, list):
            fact, proofs = fields(lemma, "fact proofs")
            self.establish(proofs, constraint_from(fact), known)
            known.append(constraint_from(fact))
        self.prove(proof, goal, known)

    def substitute(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        """A change of variables with a right inverse reaches every point."""
        _, forward, inverse, proof = fields(step, "rule forward inverse proof")
        forward, inverse = images_from(forward), images_from(inverse)
        need(set(forward) == set(inverse), "a substitution and its inverse map different names")
        need(all(forward[x].at(inverse) == variable(x) for x in forward), "the inverse is wrong")
        self.prove(proof, goal.at(forward), [h.at(forward) for h in hypotheses])

    def eliminate(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        """Where h = 0, putting x - h/a for x changes no value."""
        _, pairs, proof = fields(step, "rule pairs proof")
        for index, x in (sized(pair, 2) for pair in typed(pairs, list)):
            (h,) = cited([index], hypotheses, "=")
            slope = h.derivative(spelled(x, NAME, "a name"))
            need(slope and slope.degree == 0, "an equation cannot be solved for its variable")
            image = {x: variable(x) - h.scaled(1 / slope.constant_term)}
            goal, hypotheses = goal.at(image), [g.at(image) for g in hypotheses]
        self.prove(proof, goal, hypotheses)

    def ball(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        """In each direction some leading form is below -epsilon, and past the radius it decides the sign."""
        _, used, epsilon, radius, evidence, proof = fields(
            step, "rule hypotheses epsilon radius evidence proof"
        )
        inequalities, epsilon, radius = cited(used, hypotheses, ">=", ">"), number(epsilon), number(radius)
        need(epsilon > 0 and radius >= 1, "a ball needs epsilon > 0 and radius >= 1")
        need(
            all((g - g.leading_form()).norm() <= radius * epsilon for g in inequalities),
            "a ball is too small",
        )
        length = squared_length(variables_in(inequalities))
        forms = [Constraint(g.leading_form() + constant(epsilon)) for g in inequalities]
        self.contradict(evidence, [Constraint(length - constant(1), "="), *forms])
        self.prove(proof, goal, [*hypotheses, Constraint(constant(radius**2) - length)])

    # The four rules below drop all hypotheses. If p were negative somewhere, it would also be negative
    # at a point of the critical set, where it is then below the level too.

    def on_critical_set(self, step: Json, p: Polynomial, critical: Hypotheses) -> None:
        need(number(step["level"]) >= 0, "the level is negative")
        self.prove(step["proof"], p, [Constraint(constant(number(step["level"])) - p), *critical])

    def evidence(self, step: Json, assumption: str, p: Polynomial) -> tuple[Polynomial, Json] | None:
        if step["evidence"] is None:
            self.assumptions.append(f"{p} {assumption}, ignoring the constraints")
            return None
        bound, proof = fields(step["evidence"], "bound proof")
        return constant(number(bound)), proof

    def tangency(self, step: Json, p: Polynomial, _: Hypotheses) -> None:
        """Where p is least on a sphere, its gradient is parallel to x."""
        fields(step, "rule level proof")
        pairs = [(variable(x), p.derivative(x)) for x in variables_in([p])]
        at_most(comb(len(pairs), 2), MAX_TERMS, "the number of equations")
        minors = [xj * pi - xi * pj for (xi, pi), (xj, pj) in combinations(pairs, 2)]
        self.on_critical_set(step, p, [Constraint(minor, "=") for minor in minors])

    def gradient(self, step: Json, p: Polynomial, _: Hypotheses) -> None:
        """If the set p <= level is bounded and not empty, p has a minimum: a critical point."""
        level, names = number(fields(step, "rule level evidence proof")[1]), variables_in([p])
        if evidence := self.evidence(step, "attains its infimum over all real points", p):
            bound, proof = evidence
            self.prove(proof, bound - squared_length(names), [Constraint(constant(level) - p)])
        self.on_critical_set(step, p, [Constraint(p.derivative(x), "=") for x in names])

    def tentacle(self, step: Json, p: Polynomial, _: Hypotheses) -> None:
        """If p is bounded below, p + d/2 log(1 + |x|^2) has a minimum, where |x| |grad p| <= d <= 1."""
        fields(step, "rule level evidence proof")
        names = variables_in([p])
        if evidence := self.evidence(step, "is bounded below over all real points", p):
            bound, proof = evidence
            self.prove(proof, p - bound, [])
        steepness = total(p.derivative(x) ** 2 for x in names)
        self.on_critical_set(step, p, [Constraint(constant(1) - squared_length(names) * steepness)])

    def polar(self, step: Json, p: Polynomial, _: Hypotheses) -> None:
        """If p grows along each slice normal = constant, it has a minimum there, with grad p normal to it."""
        normal = polynomial_from(fields(step, "rule level normal evidence proof")[2])
        need(normal.degree == 1 and not normal.constant_term, "the normal is not a nonzero linear form")
        names, k = variables_in([p, normal]), variables_in([normal])[0]
        variety = f"its polar variety for {normal}, where their gradients are parallel,"
        assumption = f"has the same infimum on {variety} as on the whole space"
        if evidence := self.evidence(step, assumption, p):
            bound, proof = evidence
            need(bound.constant_term > 0, "the leading form's bound is not positive")
            directions = [Constraint(squared_length(names) - constant(1), "="), Constraint(normal, "=")]
            self.prove(proof, p.leading_form() - bound, directions)
        lk, pk = normal.derivative(k), p.derivative(k)
        minors = [lk * p.derivative(x) - normal.derivative(x) * pk for x in names if x != k]
        self.on_critical_set(step, p, [Constraint(minor, "=") for minor in minors])
