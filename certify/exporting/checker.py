"""Check a certificate about real polynomials in exact arithmetic, and print the theorem it proves.

    python THIS_FILE              checks the certificate at the end of this file
    python THIS_FILE CERT.json    checks another one

Exit status: 0 proved; 1 not proved; 2 wrong usage; 3 proved under an assumption, which is printed.

Only the standard library is needed; gmpy2 is used for speed if it is there. The parts, in order:
limits, polynomials, reading, proof steps, witnesses, hierarchies, claims, the certificate.
"""

from __future__ import annotations

import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache, reduce
from itertools import combinations, product
from math import comb, isqrt, lcm, prod
from typing import Any, NamedTuple

try:
    from gmpy2 import mpq as Rational
except ImportError:
    from fractions import Fraction as Rational

Json = Any
Number = Any  # an int or a Rational, never a float
Monomial = tuple[tuple[str, int], ...]  # (variable, exponent) pairs, sorted
Matrix = dict[tuple[int, int], Number]  # the entries (i, j), i <= j, of a symmetric matrix


class Refused(Exception):
    """The certificate does not prove its claim."""


def need(condition: object, reason: str) -> None:
    if not condition:
        raise Refused(reason)


# ---- Limits. Refusing is always sound, so nothing in this part needs to be trusted.

MAX_DEGREE = 10_000
MAX_TERMS = 1_000_000
MAX_NUMBER_BITS = 2**24
MAX_POLYNOMIAL_BITS = 2**30
MAX_MATRIX_ORDER = 3_000
MAX_WORK = 10**10
LEAST_WORK = 7 * 10**6  # a certificate other than this file's gets this, plus half its length squared


class Work:
    """Multiplications of short integers so far, counted before they are done."""

    done, limit = 0, MAX_WORK

    @classmethod
    def spend(cls, products: int, bits: int = 0) -> None:
        cls.done += products * (1 + (bits >> 8) * isqrt(bits >> 8))
        at_most(cls.done, cls.limit, "the work (see LEAST_WORK and MAX_WORK)")

    @classmethod
    def reduce(cls, fractions: int, bits: int) -> None:
        """Python's greatest common divisor takes quadratic time."""
        cls.spend(fractions * (20 + (bits >> 5) + (bits >> 10) ** 2 * 8))


def at_most(size: int, limit: int, what: str) -> None:
    need(size <= limit, f"{what} is past the limit of {limit:,}")


def bit_size(value: Number) -> int:
    """About log2 of the numerator or denominator; 0 for 1 and -1, whose powers do not grow."""
    return int(max(abs(value.numerator), value.denominator) - 1).bit_length()


# ---- Polynomials with rational coefficients.


def times(left: Monomial, right: Monomial) -> Monomial:
    exponents = dict(left)
    for variable, exponent in right:
        exponents[variable] = exponents.get(variable, 0) + exponent
    return tuple(sorted(exponents.items()))


def degree_of(monomial: Monomial) -> int:
    return sum(exponent for _, exponent in monomial)


def cleared(values: Iterable[Number]) -> tuple[list[int], int]:
    """Integers, and the common denominator over which they equal the values."""
    values, denominator = list(values), 1
    for other in {value.denominator for value in values}:
        Work.reduce(1, min(denominator, other).bit_length())
        denominator = lcm(denominator, other)
        Work.spend(1, denominator.bit_length())
        at_most(denominator.bit_length(), MAX_NUMBER_BITS, "a common denominator's length")
    Work.spend(len(values), denominator.bit_length())
    return [value.numerator * (denominator // value.denominator) for value in values], denominator


def plus(left: Number, right: Number) -> Number:
    Work.reduce(1, (left.denominator.bit_length() + right.denominator.bit_length()) // 2)
    return left + right


def added(values: Iterable[Number]) -> Number:
    return reduce(plus, values, 0)


def longest(integers: Iterable[int]) -> int:
    return max((integer.bit_length() for integer in integers), default=0)


class Polynomial:
    """`terms` maps monomials to nonzero coefficients."""

    def __init__(self, terms: Iterable[tuple[Monomial, Number]] = ()) -> None:
        sums: dict[Monomial, Number] = {}
        for monomial, coefficient in terms:
            sums[monomial] = plus(sums[monomial], coefficient) if monomial in sums else coefficient
        self.terms = {monomial: c for monomial, c in sums.items() if c}
        Work.spend(100 + sum(15 + 3 * len(m) + (c.numerator.bit_length() >> 7) for m, c in sums.items()))

    def __iter__(self) -> Iterator[tuple[Monomial, Number]]:
        return iter(self.terms.items())

    def __len__(self) -> int:
        return len(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __add__(self, other: Polynomial) -> Polynomial:
        return total([self, other])

    def __neg__(self) -> Polynomial:
        return self.scaled(-1)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def scaled(self, factor: Number) -> Polynomial:
        return Polynomial((monomial, c * factor) for monomial, c in self)

    def __mul__(self, other: Polynomial) -> Polynomial:
        radix = self.degree + other.degree + 1
        at_most(radix - 1, MAX_DEGREE, "a degree")
        left, left_denominator = cleared(self.terms.values())
        right, right_denominator = cleared(other.terms.values())
        denominator = left_denominator * right_denominator
        bits = max(longest(left) + longest(right), denominator.bit_length())
        at_most(bits, MAX_NUMBER_BITS, "a number's length")
        Work.spend(2 * len(self) * len(other), bits)
        Work.spend(20 * (len(self) + len(other)))
        if min(len(self), len(other)) <= 2:
            Work.reduce(2 * len(self) * len(other), denominator.bit_length() // 2)
            return Polynomial((times(m, n), a * b) for m, a in self for n, b in other)
        # With its exponents as the digits of one integer, a monomial is multiplied by adding.
        place = {x: radix**i for i, x in enumerate(variables_in([self, other]))}
        codes = [sum(e * place[x] for x, e in n) for n in other.terms]
        sums: dict[int, int] = {}
        monomials: dict[int, Monomial] = {}
        for m, a in zip(self.terms, left, strict=True):
            offset, before = sum(e * place[x] for x, e in m), len(sums)
            for n, b, code in zip(other.terms, right, codes, strict=True):
                code += offset
                if code in sums:
                    sums[code] += a * b
                else:
                    sums[code], monomials[code] = a * b, times(m, n)
            at_most(len(sums), MAX_TERMS, "the number of terms")
            Work.reduce(len(sums) - before, denominator.bit_length())
        return Polynomial((monomials[code], Rational(c, denominator)) for code, c in sums.items())

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent <= 1:
            return self if exponent else constant(1)
        degree, count = self.degree * exponent, len(variables_in([self]))
        at_most(max(degree, exponent), MAX_DEGREE, "a degree")
        terms = min(comb(len(self) + exponent - 1, exponent), comb(count + degree, degree))
        bits = exponent * (max(map(bit_size, self.terms.values()), default=0) + len(self).bit_length())
        at_most(terms * bits, MAX_POLYNOMIAL_BITS, "the size of a power")
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    @property
    def degree(self) -> int:
        return max(map(degree_of, self.terms), default=0)

    @property
    def constant_term(self) -> Number:
        return self.terms.get((), Rational(0))

    def leading_form(self) -> Polynomial:
        degree = self.degree
        return Polynomial((monomial, c) for monomial, c in self if degree_of(monomial) == degree)

    def norm(self) -> Number:
        """The sum of the absolute coefficients."""
        return added(abs(c) for _, c in self)

    def derivative(self, x: str) -> Polynomial:
        Work.spend(5 * len(self))
        return Polynomial(
            (tuple((y, e - (y == x)) for y, e in monomial if (y, e) != (x, 1)), c * exponent)
            for monomial, c in self
            if (exponent := dict(monomial).get(x))
        )

    def at(self, images: dict[str, Polynomial]) -> Polynomial:
        """Put each image for its variable, all at once."""
        power = cache(lambda x, exponent: images[x] ** exponent)

        def image(monomial: Monomial, coefficient: Number) -> Polynomial:
            kept = Polynomial([(tuple((x, e) for x, e in monomial if x not in images), coefficient)])
            return multiplied(kept, (power(x, e) for x, e in monomial if x in images))

        return total(image(monomial, c) for monomial, c in self)

    def __str__(self) -> str:
        text = ""
        for monomial in sorted(self.terms, key=lambda m: (-degree_of(m), [(x, -e) for x, e in m])):
            c, factors = self.terms[monomial], [x if e == 1 else f"{x}^{e}" for x, e in monomial]
            text += " - " if c < 0 else " + "
            text += "*".join(factors if factors and abs(c) == 1 else [shown(abs(c)), *factors])
        return "-" * text.startswith(" -") + text[3:] or "0"


def constant(value: Number) -> Polynomial:
    return Polynomial([((), Rational(value))])


def variable(x: str) -> Polynomial:
    return Polynomial([(((x, 1),), Rational(1))])


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    return Polynomial(term for polynomial in polynomials for term in polynomial)


def multiplied(result: Polynomial, factors: Iterable[Polynomial]) -> Polynomial:
    for factor in factors:
        result = result * factor
    return result


def variables_in(polynomials: Iterable[Polynomial]) -> list[str]:
    return sorted({x for polynomial in polynomials for monomial, _ in polynomial for x, _ in monomial})


def squared_length(names: Iterable[str]) -> Polynomial:
    return Polynomial((((x, 2),), Rational(1)) for x in names)


def shown(value: Number) -> str:
    """Python's own `str` refuses integers of over 4,300 digits; `Decimal` prints them exactly."""
    Work.reduce(3, bit_size(value))
    numerator, denominator = Decimal(int(value.numerator)), Decimal(int(value.denominator))
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


class Constraint(NamedTuple):
    polynomial: Polynomial
    relation: str = ">="  # or ">" or "=", each against zero

    def allows(self, low: Number, high: Number) -> bool:
        """Whether every value from low to high stands in this relation to zero."""
        return {">=": low >= 0, ">": low > 0, "=": low == 0 == high}[self.relation]


Hypotheses = list[Constraint]

# ---- Reading. Every value must have exactly the expected type and spelling.

NAME = "[A-Za-z_Α-ΡΣ-Ωα-ω][A-Za-z0-9_Α-ΡΣ-Ωα-ω]*"


def typed(value: Json, kind: type) -> Json:
    if type(value) is not kind:
        raise Refused(f"expected {kind.__name__}, found {type(value).__name__}")
    return value


def fields(value: Json, keys: str) -> list[Json]:
    need(set(typed(value, dict)) == set(keys.split()), f"expected exactly the keys: {keys}")
    return [value[key] for key in keys.split()]


def sized(value: Json, length: int) -> list[Json]:
    need(len(typed(value, list)) == length, f"expected a list of length {length}")
    return value


def one_of(value: Json, *choices: str) -> str:
    need(value in choices, f"expected one of: {' '.join(choices)}")
    return value


def spelled(value: Json, pattern: str, what: str) -> str:
    if not re.fullmatch(pattern, typed(value, str)):
        raise Refused(f"{value[:40]!a} is not {what}")
    return value


def integer(value: Json, least: int) -> int:
    need(typed(value, int) >= least, f"expected an integer >= {least}")
    return value


def whole(digits: str) -> int:
    """Like `int`, but for any length."""
    half = len(digits) // 2
    return int(digits) if half < 300 else whole(digits[:-half]) * 10**half + whole(digits[-half:])


def number(value: Json) -> Number:
    top, _, bottom = spelled(value, "-?[0-9]+(/[1-9][0-9]*)?", "a number").lstrip("-").partition("/")
    at_most(3 * max(len(top), len(bottom)), MAX_NUMBER_BITS, "a number's length")
    return Rational(-whole(top) if value[0] == "-" else whole(top), whole(bottom or "1"))


def position(value: Json, size: int) -> int:
    index = int(spelled(value, "0|[1-9][0-9]{0,17}", "a position"))
    need(index < size, "a position is out of range")
    return index


def monomial_from(value: Json) -> Monomial:
    if typed(value, str) == "1":
        return ()
    factors = [
        spelled(f, NAME + r"(\^[1-9][0-9]{0,17})?", "a power").partition("^") for f in value.split("*")
    ]
    exponents = {x: int(exponent or 1) for x, _, exponent in factors}
    need(len(exponents) == len(factors), "a monomial names a variable twice")
    at_most(sum(exponents.values()), MAX_DEGREE, "a degree")
    return tuple(sorted(exponents.items()))


def polynomial_from(value: Json) -> Polynomial:
    terms = {monomial_from(key): number(c) for key, c in typed(value, dict).items()}
    need(len(terms) == len(value), "a polynomial lists a monomial twice")
    return Polynomial(terms.items())


def images_from(value: Json) -> dict[str, Polynomial]:
    return {spelled(x, NAME, "a name"): polynomial_from(image) for x, image in typed(value, dict).items()}


def constraint_from(value: Json) -> Constraint:
    polynomial, relation = fields(value, "polynomial relation")
    return Constraint(polynomial_from(polynomial), one_of(relation, ">=", ">", "="))


def cited(indices: Json, hypotheses: Hypotheses, *relations: str) -> list[Polynomial]:
    for index in typed(indices, list):
        need(integer(index, 0) < len(hypotheses), "there is no such hypothesis")
        need(hypotheses[index].relation in relations, f"hypothesis {index} is not {' or '.join(relations)}")
    return [hypotheses[index].polynomial for index in indices]


def gram_matrix(weights: Json, rows: Json, size: int) -> Matrix:
    """G = sum of weight * row * row^T. It is positive semidefinite, since no weight is negative."""
    # Integers add much faster than fractions, so rows are summed in batches with a common denominator.
    batches: list[list[tuple[Number, list[tuple[int, int]]]]] = []
    common = 1
    for weight, row in zip(map(number, typed(weights, list)), sized(rows, len(weights)), strict=True):
        need(weight >= 0, "a square has a negative weight")
        entries, denominator = cleared(map(number, typed(row, dict).values()))
        weight /= denominator**2
        common = lcm(common, weight.denominator)
        if not batches or common.bit_length() > 2 * weight.denominator.bit_length() + 1000:
            batches.append([])
            common = weight.denominator
        Work.spend(len(row) ** 2 // 2, 2 * longest(entries))
        batches[-1].append((weight, sorted(zip((position(i, size) for i in row), entries, strict=True))))
    matrix: Matrix = defaultdict(int)
    for batch in batches:
        scales, common = cleared(weight for weight, _ in batch)
        lines: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for scale, (_, row) in zip(scales, batch, strict=True):
            for start, (i, a) in enumerate(row):
                line, multiple = lines[i], scale * a
                for j, b in row[start:]:
                    line[j] += multiple * b
        for i, line in lines.items():
            for j, entry in line.items():
                matrix[i, j] += Rational(entry, common)
    return matrix


# ---- Proof steps. Each shows goal >= 0 at every real point where the hypotheses hold.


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


class Steps:
    """One method for each rule. `assumptions` collects the side conditions left unproved."""

    def __init__(self) -> None:
        self.assumptions: list[str] = []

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
        rules[one_of(typed(step, dict).get("rule"), *rules)](step, goal, hypotheses)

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
        self.prove(proof, goal.at(forward), [Constraint(g.at(forward), r) for g, r in hypotheses])

    def eliminate(self, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
        """Where h = 0, putting x - h/a for x changes no value."""
        _, pairs, proof = fields(step, "rule pairs proof")
        for index, x in (sized(pair, 2) for pair in typed(pairs, list)):
            (h,) = cited([index], hypotheses, "=")
            slope = h.derivative(spelled(x, NAME, "a name"))
            need(slope and slope.degree == 0, "an equation cannot be solved for its variable")
            image = {x: variable(x) - h.scaled(1 / slope.constant_term)}
            goal, hypotheses = goal.at(image), [Constraint(g.at(image), r) for g, r in hypotheses]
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


# ---- Witnesses. Each shows that the infimum of a target on the feasible set is at most some value.


class Problem(NamedTuple):
    sense: str
    variables: list[str]  # sorted
    objective: Polynomial
    relation: str
    right: Polynomial
    constraints: Hypotheses
    target: Polynomial  # to be minimized, or shown nonnegative


Box = dict[str, tuple[Number, Number]]


def coordinates_from(value: Json, problem: Problem) -> dict[str, Polynomial]:
    need(sorted(typed(value, dict)) == problem.variables, "the coordinates are not the problem's variables")
    return images_from(value)


def enclosure(q: Polynomial) -> tuple[Number, Number]:
    """Bounds for q where every variable is in [-1, 1]."""
    spread = q.norm() - abs(q.constant_term)
    return q.constant_term - spread, q.constant_term + spread


def point_value(witness: Json, problem: Problem, target: Polynomial) -> Number:
    """By Brouwer's theorem t - F has a fixed point in the unit box; there the system F vanishes."""
    _, coordinates, system, cofactors = fields(witness, "kind coordinates system cofactors")
    coordinates, system = coordinates_from(coordinates, problem), images_from(system)
    need(all((variable(t) - f).norm() <= 1 for t, f in system.items()), "the system may have no zero")
    for key in typed(cofactors, dict).keys() - {"objective"}:
        position(key, len(problem.constraints))

    def values(g: Polynomial, key: str) -> tuple[Number, Number]:
        multiples = images_from(cofactors.get(key, {}))
        need(multiples.keys() <= system.keys(), "a cofactor has no equation in the system")
        return enclosure(g.at(coordinates) - total(c * system[t] for t, c in multiples.items()))

    for index, g in enumerate(problem.constraints):
        need(g.allows(*values(g.polynomial, str(index))), f"the point may violate constraint {index}")
    return values(target, "objective")[1]


def curve_value(witness: Json, problem: Problem, target: Polynomial) -> Number | None:
    """The target's limit along a rational curve that is feasible for large t; None for minus infinity."""
    _, coordinates, denominator = fields(witness, "kind coordinates denominator")
    coordinates, denominator = coordinates_from(coordinates, problem), polynomial_from(denominator)
    need(variables_in([denominator, *coordinates.values()]) in ([], ["t"]), "a curve's variable must be t")
    need(denominator, "a curve's denominator is zero")

    def growth(g: Polynomial) -> tuple[Number, int]:
        """The c and k with g = c t^k + lower order."""
        d = g.degree
        # The variable "/" stands for the denominator; no name is spelled so.
        homogeneous = Polynomial((times(m, (("/", d - degree_of(m)),)), c) for m, c in g)
        numerator = homogeneous.at({**coordinates, "/": denominator})
        if not numerator:
            return 0, 0
        ((_, top),), ((_, bottom),) = numerator.leading_form(), (denominator.leading_form() ** d)
        return top / bottom, numerator.degree - d * denominator.degree

    for index, g in enumerate(problem.constraints):
        c, _ = growth(g.polynomial)
        need(g.allows(c, c), f"the curve violates constraint {index}")
    c, k = growth(target)
    need(k <= 0 or c < 0, "the objective grows along the curve")
    return None if k > 0 else c if k == 0 else 0


def box_from(value: Json, problem: Problem) -> Box:
    need(sorted(typed(value, dict)) == problem.variables, "the box is not in the problem's variables")
    box = {x: (number(sized(value[x], 2)[0]), number(value[x][1])) for x in problem.variables}
    need(all(a <= b for a, b in box.values()), "the box is empty")
    return box


def centred(p: Polynomial, box: Box) -> Polynomial:
    return p.at({x: variable(x).scaled((b - a) / 2) + constant((a + b) / 2) for x, (a, b) in box.items()})


@cache
def moment(measure: str, e: int) -> Number:
    if e % 2:
        return Rational(0)
    return Rational(1, e + 1) if measure == "lebesgue" else Rational(comb(e, e // 2), 2**e)


def integral(p: Polynomial, measure: str) -> Number:
    even = [(m, c) for m, c in p if not any(e % 2 for _, e in m)]
    if measure == "chebyshev":
        Work.spend(sum(e * e // 4000 for e in {e for m, _ in even for _, e in m}))
    return added(c * prod(moment(measure, e) for _, e in m) for m, c in even)


def density_value(witness: Json, problem: Problem, target: Polynomial, steps: Steps) -> Number:
    """A mean of the target over a feasible box; some point of the box is not above the mean."""
    _, box, inside, measure, root, weighted = fields(witness, "kind box inside measure root weighted")
    box, measure, root = (
        box_from(box, problem),
        one_of(measure, "lebesgue", "chebyshev"),
        polynomial_from(root),
    )
    sides = [
        Constraint(side)
        for x, (a, b) in box.items()
        for side in (variable(x) - constant(a), constant(b) - variable(x))
    ]
    for proofs, constraint in zip(sized(inside, len(problem.constraints)), problem.constraints, strict=True):
        steps.establish(proofs, constraint, sides)
    names = [*variables_in([root]), *(typed(x, str) for x in typed(weighted, list))]
    need(box.keys() >= set(names), "the density is not in the problem's variables")
    density = multiplied(root * root, (constant(1) - squared_length([x]) for x in weighted))
    mass = integral(density, measure)
    need(mass > 0, "the density has no mass")
    return integral(density * centred(target, box), measure) / mass


def reached(witness: Json, problem: Problem, target: Polynomial, steps: Steps) -> Number | None:
    kind = one_of(typed(witness, dict).get("kind"), "point", "curve", "density")
    if kind == "density":
        return density_value(witness, problem, target, steps)
    return (point_value if kind == "point" else curve_value)(witness, problem, target)


def check_ceiling(witness: Json, problem: Problem, ceiling: Number, steps: Steps) -> None:
    value = reached(witness, problem, problem.target, steps)
    need(value is None or value <= ceiling, "the witness does not reach the claimed bound")


# ---- Values of hierarchies.


def show_semidefinite(matrix: Matrix, size: int, squares: Json) -> None:
    """The matrix is a Gram matrix plus a diagonally dominant one."""
    weights, rows = fields(squares, "weights rows")
    gram = gram_matrix(weights, rows, size)
    margins = [0] * size
    for i, j in matrix.keys() | gram.keys():
        rest = matrix.get((i, j), 0) - gram.get((i, j), 0)
        if i == j:
            margins[i] += rest
        else:
            margins[i] -= abs(rest)
            margins[j] -= abs(rest)
    need(all(margin >= 0 for margin in margins), "a matrix is not shown to be semidefinite")


def exponent_vectors(count: int, degree: int, limit: int = MAX_MATRIX_ORDER) -> list[tuple[int, ...]]:
    """All with sum at most `degree`, in lexicographic order."""
    if degree < 0:
        return []
    at_most(degree, MAX_DEGREE, "a degree")
    at_most(comb(count + degree, degree), limit, "the size of a basis")
    vectors: list[tuple[int, ...]] = [()]
    for _ in range(count):
        Work.spend(len(vectors) * (10 + count // 4))
        vectors = [(*vector, e) for vector in vectors for e in range(degree - sum(vector) + 1)]
    return vectors


def check_degrees(step: Json, degrees: list[int]) -> None:
    """An identity that has been checked is one of those that the relaxation ranges over."""
    need(step["rule"] == "identity" and step["denominator"] is None, "expected a plain identity")
    for term in step["terms"]:
        need(term["kind"] == "squares" and len(term["factors"]) <= 1, "a term is outside the relaxation")
        allowed = degrees[term["factors"][0] + 1 if term["factors"] else 0]
        need(squares_body(term).degree <= allowed, "a sum of squares exceeds its degree")
    for index, q in step["cofactors"]:
        need(polynomial_from(q).degree <= degrees[index + 1], "a cofactor exceeds its degree")


def functional_value(functional: Json, problem: Problem, degrees: list[int]) -> Number:
    """L(target), for a linear L with L(1) = 1 that is nonnegative on all that the relaxation allows."""
    moments, squares = fields(functional, "moments squares")
    moments = polynomial_from(moments).terms
    need(moments.get(()) == 1, "the functional is not 1 on 1")

    def apply(g: Polynomial, m: Monomial) -> Number:
        return added(c * moments.get(times(m, n), 0) for n, c in g)

    def basis(degree: int, limit: int) -> list[Monomial]:
        vectors = exponent_vectors(len(problem.variables), degree, limit)
        return [tuple((x, e) for x, e in zip(problem.variables, v, strict=True) if e) for v in vectors]

    constraints = [Constraint(constant(1)), *problem.constraints]
    for (g, relation), degree, shown_by in zip(
        constraints, degrees, sized(squares, len(degrees)), strict=True
    ):
        if relation == "=":
            need(shown_by is None, "an equation takes no squares")
            need(not any(apply(g, m) for m in basis(degree, MAX_TERMS)), "the functional ignores an equation")
        else:
            m = basis(degree // 2, MAX_MATRIX_ORDER)
            Work.spend(10 * len(m) ** 2 * (len(g) + 1))
            matrix = {(i, j): apply(g, times(m[i], m[j])) for j in range(len(m)) for i in range(j + 1)}
            show_semidefinite(matrix, len(m), shown_by)
    return apply(problem.target, ())


@cache
def orthogonal(family: str, n: int) -> Polynomial:
    """Legendre's P or Chebyshev's T or U in the variable x, by the three-term recurrence."""
    x = variable("x")
    if n < 2:
        return x.scaled(2 if family == "U" else 1) ** n
    a, b = (Rational(2 * n - 1, n), Rational(n - 1, n)) if family == "P" else (2, 1)
    return (x * orthogonal(family, n - 1)).scaled(a) - orthogonal(family, n - 2).scaled(b)


@cache
def overlaps(family: str, a: int, e: int, top: int) -> list[tuple[int, Number]]:
    """Each b <= top with the integral of x^e P_a P_b: zero unless |a - b| <= e and a + b + e is even."""
    left = orthogonal(family, a) * variable("x") ** e
    if family == "U":
        left *= constant(1) - squared_length("x")
    measure = "lebesgue" if family == "P" else "chebyshev"
    near = range(a - e, min(a + e, top) + 1, 2)
    return [(b, integral(left * orthogonal(family, b), measure)) for b in near if b >= 0]


def check_density_floor(squares: Json, p: Polynomial, names: list[str], measure: str, degree: int) -> None:
    """No density of this degree gives p a negative mean on [-1, 1]^n."""
    sizes = range(min(degree // 2, len(names)) + 1 if measure == "chebyshev" else 1)
    sized(squares, sum(comb(len(names), size) for size in sizes))
    subsets = (subset for size in sizes for subset in combinations(names, size))
    terms = [([dict(m).get(x, 0) for x in names], c) for m, c in p]
    for subset, shown_by in zip(subsets, squares, strict=True):
        families = ["P" if measure == "lebesgue" else "U" if x in subset else "T" for x in names]
        place = {alpha: i for i, alpha in enumerate(exponent_vectors(len(names), degree // 2 - len(subset)))}
        matrix: Matrix = defaultdict(int)
        for (alpha, i), (powers, c) in product(place.items(), terms):
            lines = [overlaps(*each, degree // 2) for each in zip(families, alpha, powers, strict=True)]
            Work.reduce((1 + prod(map(len, lines))) * (1 + len(names)), bit_size(c) + sum(powers))
            for choice in product(*lines):
                j = place.get(tuple(b for b, _ in choice), -1)
                if i <= j:
                    matrix[i, j] += c * prod(value for _, value in choice)
        show_semidefinite(matrix, len(place), shown_by)


# ---- Claims. Each function checks one kind, and returns the theorem in words.


def problem_from(value: Json) -> Problem:
    sense = one_of(typed(value, dict).get("sense"), "minimize", "maximize", "prove")
    fields(value, "sense variables objective constraints" + " relation right" * (sense == "prove"))
    objective, right = polynomial_from(value["objective"]), polynomial_from(value.get("right", {}))
    relation = one_of(value.get("relation", ">="), ">=", ">", "=", "<=", "<")
    constraints = [constraint_from(constraint) for constraint in typed(value["constraints"], list)]
    names = variables_in([objective, right, *(g for g, _ in constraints)])
    need(sorted(typed(x, str) for x in typed(value["variables"], list)) == names, "wrong list of variables")
    target = right - objective if sense == "maximize" or "<" in relation else objective - right
    return Problem(sense, names, objective, relation, right, constraints, target)


def ends(claim: Json, problem: Problem, floor_proof: Json, ceiling_proof: Json) -> list[Number | None]:
    """The claim's bounds, as a floor and a ceiling for the target."""
    bounds = [None if claim[key] is None else number(claim[key]) for key in ("lower", "upper")]
    need(bounds != [None, None], "the claim has no bound")
    if problem.sense == "maximize":
        bounds = [None if bound is None else -bound for bound in reversed(bounds)]
    need(
        [b is None for b in bounds] == [floor_proof is None, ceiling_proof is None], "a proof for each bound"
    )
    return bounds


def between(claim: Json, middle: str) -> str:
    lower, upper = (claim[key] and shown(number(claim[key])) for key in ("lower", "upper"))
    return " <= ".join(part for part in (lower, middle, upper) if part)


def bounds(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind lower upper")
    step, witness = fields(proof, "bound witness")
    floor, ceiling = ends(claim, problem, step, witness)
    if floor is not None:
        steps.prove(step, problem.target - constant(floor), problem.constraints)
    if ceiling is not None:
        check_ceiling(witness, problem, ceiling, steps)
    return between(claim, "inf f" if problem.sense == "minimize" else "sup f") + " on S."


def unbounded(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind")
    (witness,) = fields(proof, "witness")
    need(reached(witness, problem, problem.target, steps) is None, "the witness stays bounded")
    return f"f is unbounded {'below' if problem.sense == 'minimize' else 'above'} on S."


def infeasible(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind")
    steps.contradict(fields(proof, "bound")[0], problem.constraints)
    return "S is empty."


def statement(problem: Problem) -> str:
    """The left side is written out where a variable called f would be taken for it."""
    left = problem.objective if "f" in problem.variables else "f"
    return f"{left} {problem.relation} {problem.right}"


def holds(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind")
    fact = Constraint(problem.target, problem.relation.replace("<", ">"))
    steps.establish(fields(proof, "proofs")[0], fact, problem.constraints)
    return f"{statement(problem)} at every point of S."


def fails(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind")
    witness, side = fields(proof, "witness side")
    need(side == "below" or (side == "above" and problem.relation == "="), "wrong side")
    value = reached(witness, problem, problem.target if side == "below" else -problem.target, steps)
    zero_refutes = problem.relation in (">", "<") and witness["kind"] != "curve"
    need(value is None or value < 0 or (value == 0 and zero_refutes), "the witness is no counterexample")
    return f"{statement(problem)} is FALSE at some point of S."


def relaxation(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    degrees = sized(fields(claim, "kind degrees lower upper")[1], len(problem.constraints) + 1)
    degrees = [integer(degree, -1) for degree in degrees]
    step, functional = fields(proof, "identity functional")
    floor, ceiling = ends(claim, problem, step, functional)
    if floor is not None:
        steps.prove(step, problem.target - constant(floor), problem.constraints)
        check_degrees(step, degrees)
    if ceiling is not None:
        need(functional_value(functional, problem, degrees) <= ceiling, "the functional exceeds the bound")
    return (
        f"{between(claim, 'v')}, where v is the value of the sum-of-squares relaxation of "
        f"'{problem.sense} f on S' with multipliers of degrees at most {degrees}."
    )


def density_hierarchy(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    _, measure, degree, box, _, _ = fields(claim, "kind measure degree box lower upper")
    measure, degree, box = (
        one_of(measure, "lebesgue", "chebyshev"),
        integer(degree, 0),
        box_from(box, problem),
    )
    squares, witness = fields(proof, "squares witness")
    floor, ceiling = ends(claim, problem, squares, witness)
    if floor is not None:
        check_density_floor(
            squares, centred(problem.target - constant(floor), box), list(box), measure, degree
        )
    if ceiling is not None:
        check_ceiling(witness, problem, ceiling, steps)
        need(witness["kind"] == "density" and witness["measure"] == measure, "expected the claim's measure")
        need(box_from(witness["box"], problem) == box, "expected the claim's box")
        weighted = witness["weighted"]
        need(len(weighted) == (len(set(weighted)) if measure == "chebyshev" else 0), "wrong weights")
        need(
            2 * (polynomial_from(witness["root"]).degree + len(weighted)) <= degree, "the degree is too high"
        )
    sides = ", ".join(f"{shown(a)} <= {x} <= {shown(b)}" for x, (a, b) in box.items())
    best = "least" if problem.sense == "minimize" else "greatest"
    return (
        f"{between(claim, 'v')}, where v is the {best} mean of f on the box {sides} "
        f"in the {measure.title()} density hierarchy at degree {degree}."
    )


def without_repeats(pairs: list[tuple[str, Json]]) -> Json:
    need(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def check(text: str) -> tuple[str, list[str]]:
    """The theorem that a certificate proves, and the assumptions it rests on. Raises Refused otherwise."""
    is_own = "".join(text.split()) == "".join(CERTIFICATE.split())
    Work.done, Work.limit = 0, MAX_WORK if is_own else min(MAX_WORK, LEAST_WORK + len(text) ** 2 // 2)
    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except ValueError as error:
        raise Refused(f"not JSON: {error}") from None
    name, version, problem, claim, proof = fields(data, "format version problem claim proof")
    need(name == "certify-certificate" and typed(version, int) == 1, "unknown format or version")
    problem, steps = problem_from(problem), Steps()
    allowed = (
        [holds, fails] if problem.sense == "prove" else [bounds, unbounded, relaxation, density_hierarchy]
    )
    checks = {function.__name__: function for function in [infeasible, *allowed]}
    conclusion = checks[one_of(typed(claim, dict).get("kind"), *checks)](claim, proof, problem, steps)
    lines = [
        f"Let f = {problem.objective}",
        f"and let S be the set of all real ({', '.join(problem.variables)})"
        + (" with" if problem.constraints else "."),
        *(f"    {g} {relation} 0" for g, relation in problem.constraints),
        f"Then {conclusion}",
    ]
    return "\n".join(lines), steps.assumptions


def main(arguments: Sequence[str]) -> int:
    if len(arguments) > 1 or any(argument.startswith("-") for argument in arguments):
        print("usage: python THIS_FILE [CERT.json]    (by default, the certificate in this file)")
        print("Nothing was checked. Exit status: 0 proved, 1 not proved, 2 usage, 3 conditional.")
        return 2
    try:
        if arguments:
            with open(arguments[0], encoding="utf-8") as file:
                text = file.read()
        theorem, assumptions = check(text if arguments else CERTIFICATE)
    except (Refused, OSError, UnicodeError, RecursionError, MemoryError) as error:
        print(f"NOT PROVED: {error}")
        return 1
    print(theorem)
    for assumption in assumptions:
        print(f"ASSUMING that {assumption}.")
    print("CONDITIONAL: proved only under what is assumed above." if assumptions else "PROVED.")
    return 3 if assumptions else 0


# ---- The certificate: JSON data, never run. Change the claim, and the check fails unless it still follows.

CERTIFICATE = r"""
"""

if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(main(sys.argv[1:]))
