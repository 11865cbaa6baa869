"""One function for each rule of `docs/certificate-format.md`.

Hypotheses are cited by name. A step that brings in new ones has the extra key `name`, for the first of them,
and `counts` unless each of its proofs gets exactly one.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Monomial, Polynomial, Scalar, monomial_text, reading_key
from ...problem.problem import Constraint

Name = int
Row = Mapping[int, Scalar]
"""A sparse vector: position in a basis -> coefficient."""


class Lemma(NamedTuple):
    fact: Constraint
    proofs: Sequence[Json]
    name: Name | None = None
    """Within the proof of a strict fact, this names the fact's negation."""


def _named(name: Name | None) -> Json:
    return {} if name is None else {"name": name}


def encode(polynomial: Polynomial) -> Json:
    return {monomial_text(m): str(polynomial.terms[m]) for m in sorted(polynomial.terms, key=reading_key)}


def encode_map(polynomials: Mapping[str, Polynomial]) -> Json:
    return {name: encode(polynomial) for name, polynomial in polynomials.items()}


def encode_constraint(constraint: Constraint) -> Json:
    return {"polynomial": encode(constraint.polynomial), "relation": constraint.relation}


def weighted_rows(squares: Iterable[tuple[Scalar, Row]]) -> Json:
    kept = [(weight, row) for weight, row in squares if weight and any(row.values())]
    return {
        "weights": [str(weight) for weight, _ in kept],
        "rows": [{str(i): str(row[i]) for i in sorted(row) if row[i]} for _, row in kept],
    }


def gram_squares(
    basis: Sequence[Monomial], rows: Iterable[tuple[Scalar, Row]], factors: Sequence[Name] = ()
) -> Json:
    """The term: sum of weight * (row . basis)^2, times the hypotheses named in `factors`."""
    head = {"kind": "squares", "factors": list(factors), "basis": [monomial_text(m) for m in basis]}
    return head | weighted_rows(rows)


def squares(parts: Iterable[tuple[Scalar, Polynomial]], factors: Sequence[Name] = ()) -> Json:
    """The term: sum of weight * polynomial^2, times the hypotheses named in `factors`."""
    parts = list(parts)
    basis = sorted({m for _, root in parts for m in root.terms}, key=reading_key)
    position = {m: i for i, m in enumerate(basis)}
    return gram_squares(basis, [(w, {position[m]: c for m, c in root}) for w, root in parts], factors)


def multiple(weight: Scalar, factors: Sequence[Name] = ()) -> Json:
    """The term: a nonnegative number times a product of hypotheses."""
    return gram_squares([()], [(weight, {0: 1})], factors)


def circuit(
    outer: Iterable[tuple[Monomial, fmpq, int]],
    inner: tuple[Monomial, fmpq],
    factors: Sequence[Name] = (),
    nonnegative: Sequence[Name] = (),
) -> Json:
    return {
        "kind": "circuit",
        "factors": list(factors),
        "outer": [[monomial_text(m), str(coefficient), weight] for m, coefficient, weight in outer],
        "inner": [monomial_text(inner[0]), str(inner[1])],
        "nonnegative": list(nonnegative),
    }


def anchored(
    scale: Scalar = 1, power: int = 0, strict: Sequence[Name] = (), terms: Iterable[Json] = ()
) -> Json:
    """The denominator scale * goal^(2 * power) * (product of strict hypotheses) + terms."""
    return {"anchor": {"scale": str(scale), "power": power, "factors": list(strict)}, "terms": list(terms)}


def unanchored(terms: Iterable[Json]) -> Json:
    """Any nonzero sum of squares as denominator; the identity may then use no hypothesis."""
    return {"anchor": None, "terms": list(terms)}


def identity(
    terms: Iterable[Json] = (), cofactors: Mapping[Name, Polynomial] | None = None, denominator: Json = None
) -> Json:
    return {
        "rule": "identity",
        "denominator": denominator,
        "terms": [term for term in terms if term["kind"] == "circuit" or term["rows"]],
        "cofactors": [[index, encode(q)] for index, q in sorted((cofactors or {}).items()) if q],
    }


def vanishing(root: Polynomial, hypothesis: Name, others: Sequence[Polynomial] = ()) -> list[Json]:
    """The two proofs of root = 0, from the hypothesis -(root^2 + the others' squares) >= 0."""
    # x^3 = (x (x + 1) / 2)^2 - ((x - 1) / 2)^2 x^2, and -x^2 is the hypothesis plus the other squares.
    proofs = []
    for x in (root, -root):
        roots = [x * (x + 1) / 2, *((x - 1) * other / 2 for other in others)]
        terms = [squares((1, each) for each in roots), squares([(1, (x - 1) / 2)], [hypothesis])]
        proofs.append(identity(terms, denominator=anchored(power=1)))
    return proofs


def absurd(proof: Json) -> Json:
    return {"rule": "absurd", "proof": proof}


def split(polynomial: Polynomial, positive: Json, nonpositive: Json, name: Name | None = None) -> Json:
    cases = {"positive": positive, "nonpositive": nonpositive}
    return {"rule": "split", "polynomial": encode(polynomial)} | cases | _named(name)


def cases(hypothesis: Name, proofs: Sequence[Json], name: Name, counts: Sequence[int]) -> Json:
    return {"rule": "cases", "hypothesis": hypothesis, "proofs": list(proofs), "name": name, "counts": counts}


def define(definition: Json, name: Name, count: int, proof: Json) -> Json:
    return {"rule": "define", "definition": definition, "proof": proof, "name": name, "counts": [count]}


def symmetry(
    hypotheses: Sequence[Name],
    maps: Sequence[Mapping[str, Polynomial]],
    score: Polynomial,
    name: Name,
    proof: Json,
) -> Json:
    head = {"rule": "symmetry", "hypotheses": list(hypotheses), "maps": [*map(encode_map, maps)]}
    return head | {"score": encode(score), "proof": proof, "name": name, "counts": [len(maps)]}


def integer_split(
    terms: Iterable[tuple[Scalar, Sequence[Name]]], positive: Json, nonpositive: Json, name: Name
) -> Json:
    """The sum of these multiples of products of integers is at least 1, or at most 0."""
    listed = [[str(coefficient), list(factors)] for coefficient, factors in terms]
    return {
        "rule": "integer",
        "terms": listed,
        "positive": positive,
        "nonpositive": nonpositive,
        "name": name,
    }


def lemmas(facts: Sequence[Lemma], proof: Json) -> Json:
    listed = [{"fact": encode_constraint(k.fact), "proofs": list(k.proofs)} | _named(k.name) for k in facts]
    return {"rule": "lemmas", "lemmas": listed, "proof": proof} if listed else proof


def substitute(forward: Mapping[str, Polynomial], inverse: Mapping[str, Polynomial], proof: Json) -> Json:
    step = {
        "rule": "substitute",
        "forward": encode_map(forward),
        "inverse": encode_map(inverse),
        "proof": proof,
    }
    return step if forward else proof


def eliminate(pairs: Sequence[tuple[Name, str]], proof: Json) -> Json:
    later, proof = (proof["pairs"], proof["proof"]) if proof["rule"] == "eliminate" else ([], proof)
    return {"rule": "eliminate", "pairs": [*map(list, pairs), *later], "proof": proof}


def ball(
    hypotheses: Sequence[Name],
    epsilon: fmpq,
    radius: fmpq,
    evidence: Json,
    proof: Json,
    name: Name | None = None,
) -> Json:
    return {
        "rule": "ball",
        **_named(name),
        "hypotheses": list(hypotheses),
        "epsilon": str(epsilon),
        "radius": str(radius),
        "evidence": evidence,
        "proof": proof,
    }


def restrict(
    rule: str,
    level: fmpq,
    proof: Json,
    evidence: tuple[fmpq, Json] | None = None,
    normal: Polynomial | None = None,
) -> Json:
    step: Json = {"rule": rule, "level": str(level)}
    if normal is not None:
        step["normal"] = encode(normal)
    if rule != "tangency":
        step["evidence"] = evidence and {"bound": str(evidence[0]), "proof": evidence[1]}
    return step | {"proof": proof}


def weaken(proof: Json, proved: Polynomial, slack: fmpq, unused: Name) -> Json:
    """From a proof of `proved >= 0`, one of `proved + slack >= 0`."""
    if not slack or proof["rule"] == "absurd":
        return proof
    if proof["rule"] == "identity" and proof["denominator"] is None:
        return proof | {"terms": [*proof["terms"], multiple(slack)]}
    return lemmas(
        [Lemma(Constraint(proved), [proof], unused)], identity([multiple(1, [unused]), multiple(slack)])
    )
