import json
import random

import pytest
from circuit_checks import on_blocks, random_polynomial, stated, verdict

from certify import kernel
from certify.problem.errors import InputError
from certify.search.circuits import gp, sonc, trivial
from certify.search.circuits.binomial import as_squares


def assert_binomial(checked):
    assert '"circuit"' in json.dumps(checked.certificate)
    rewritten = as_squares(checked.certificate)
    assert kernel.check(rewritten).floor == checked.floor
    lengths = []
    text = json.dumps(rewritten)
    json.loads(text, object_hook=lambda part: lengths.extend(map(len, part.get("rows", []))) or part)
    assert '"circuit"' not in text
    assert max(lengths) == 2


@pytest.mark.parametrize(
    "problem",
    [
        ["x^4 + y^4 + z^4 + w^4 + 4*x*y*z*w"],
        ["x^6 + y^6 + z^6 - 3*x^2*y^2*z^2"],
        ["x^40 + y^40 + z^40 - x*y*z"],
        ["x^5*y - x", "x^4 + y^4 <= 2"],
        ["x^3*y", "1 <= x <= 2", "-3 <= y <= 0"],
    ],
)
def test_circuits_become_binomial_squares(problem):
    assert_binomial(verdict(gp, stated(*problem)))


@pytest.mark.parametrize("method", [gp, trivial])
@pytest.mark.parametrize("seed", range(5))
def test_theorem_2_1(method, seed):
    f = random_polynomial(random.Random(seed), "xyz", 8, 8)
    assert_binomial(verdict(method, on_blocks(f, ["xy", "z"], 8)))


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (["x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"], "not a sum of squares"),
        (["x^80 + y^80 + z^80 - x*y*z"], "degree is too large"),
        (["x^3 - 3*x", "x >= 0"], "signs of variables"),
    ],
)
def test_refusals(problem, reason):
    with pytest.raises(InputError, match=reason):
        as_squares(verdict(sonc, stated(*problem)).certificate)
