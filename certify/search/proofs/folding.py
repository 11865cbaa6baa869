"""Write a small identity in the user's own variables, where a change of variables only lengthens it."""

import json
from collections.abc import Mapping

from ...kernel import Json, data
from ...problem.polynomial import Polynomial
from . import steps

_SMALL = 1500


def _moved_term(term: Json, inverse: Mapping[str, Polynomial]) -> Json:
    basis = [data.polynomial({text: "1"}).substitute(inverse) for text in term["basis"]]
    roots = [Polynomial.sum(basis[int(i)] * data.number(c) for i, c in row.items()) for row in term["rows"]]
    return steps.squares(zip(map(data.number, term["weights"]), roots, strict=True), term["factors"])


def substitute(forward: Mapping[str, Polynomial], inverse: Mapping[str, Polynomial], proof: Json) -> Json:
    """The rule `substitute` for an affine map, or the identity moved back if that is no longer."""
    step = steps.substitute(forward, inverse, proof)
    if not forward or proof["rule"] != "identity" or sum(len(t.get("rows", ())) for t in proof["terms"]) > 30:
        return step
    denominator = proof["denominator"]
    below = denominator["terms"] if denominator else []
    if len(json.dumps(proof)) > _SMALL or any(t["kind"] != "squares" for t in [*proof["terms"], *below]):
        return step
    moved = steps.identity(
        [_moved_term(term, inverse) for term in proof["terms"]],
        {index: data.polynomial(q).substitute(inverse) for index, q in proof["cofactors"]},
        denominator and denominator | {"terms": [_moved_term(term, inverse) for term in below]},
    )
    return min(moved, step, key=lambda option: len(json.dumps(option)))
