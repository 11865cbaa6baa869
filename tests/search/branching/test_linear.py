import random

import pytest
from flint import fmpq
from scipy.optimize import linprog
from tree_models import ends

from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_scipy_however_it_is_scaled(seed):
    chance, size = random.Random(seed), 2 + seed % 5
    cost, *rows = ([chance.randint(-5, 5) for _ in range(size)] for _ in range(1 + 2 * size))
    limits = [chance.randint(-2, 9) for _ in rows]
    expected = linprog(cost, rows, limits, bounds=(None, None), options={"presolve": False})

    def scale():
        return fmpq(10) ** chance.randint(-16, 16)

    variables = [Polynomial.variable(f"x{k}") * scale() for k in range(size)]
    objective, *sums = (Polynomial.sum(map(Polynomial.__mul__, variables, row)) for row in [cost, *rows])
    constraints = [Constraint((limit - total) * scale()) for limit, total in zip(limits, sums, strict=True)]
    found = ends(Problem("minimize", objective, tuple(constraints)))
    if expected.status:
        assert found == {2: "infeasible", 3: "unbounded"}[expected.status]
    else:
        assert found[0] == found[1] and float(found[0]) == pytest.approx(expected.fun)


@pytest.mark.parametrize(
    ("text", "least"),
    [
        ("minimize -x - (1 + 1e-30)*y subject to x + y <= 1, x >= 0, y >= 0", -1 - fmpq(1, 10**30)),
        ("minimize x + y subject to x + y >= 1, x + 2*y >= 1 + 1e-25, x >= 0, 0 <= y <= 1", 1),
        ("minimize x subject to 1/3 <= x <= 2", fmpq(1, 3)),
        ("minimize x^2 + x*y + y^2 + z subject to x + 3*y >= 7, z = x - 1, y <= 5", fmpq(24, 7)),
        ("minimize (x - y)^2 + x subject to y >= 1", fmpq(3, 4)),
    ],
)
def test_exact_from_both_ends(text, least):
    assert ends(text) == (least, least)


def test_infeasible_by_less_than_any_float_shows():
    assert ends("minimize x subject to x + y >= 1, x + y <= 1 - 1e-40, x >= 0") == "infeasible"
