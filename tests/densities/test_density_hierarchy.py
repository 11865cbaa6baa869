import math
import random
from itertools import product

import numpy as np
import pytest
import scipy.linalg
from flint import fmpq

from certify import kernel
from certify.densities.boxes import box_of
from certify.densities.hierarchy import approximate_values, certificate
from certify.kernel.measures import integral, weight_sets
from certify.problem.errors import InputError
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Problem
from certify.reading.text import parse_polynomial, parse_problem

SQUARE = ["-1 <= x <= 1", "-1 <= y <= 1"]
MOTZKIN = "minimize 64*(x^4*y^2 + x^2*y^4) - 48*x^2*y^2 + 1"


def problem(head, *constraints):
    return parse_problem("\n".join([head, *["subject to"] * bool(constraints), *constraints]))


def enclosure(stated, measure, degree):
    verdict = kernel.check(certificate(stated, measure, degree, enclose=True))
    return float(verdict.floor), float(verdict.ceiling)


@pytest.mark.parametrize("degree", [0, 1, 2, 7, 40, 200])
def test_a_linear_objective_gives_the_least_gauss_node(degree):
    stated, nodes = problem("minimize x", "x^2 <= 1"), degree // 2 + 1
    least = {
        "chebyshev": -math.cos(math.pi / 2 / nodes),
        "lebesgue": np.polynomial.legendre.leggauss(nodes)[0][0],
    }
    for measure, node in least.items():
        low, high = enclosure(stated, measure, degree)
        assert low <= node <= high + 1e-15 and high - low < 1e-7


@pytest.mark.parametrize(
    ("measure", "degree", "printed"),
    [("chebyshev", 12, 0.8098), ("chebyshev", 16, 0.6949), ("lebesgue", 16, 0.5655)],
)
def test_motzkin_matches_the_published_values(measure, degree, printed):
    assert enclosure(problem(MOTZKIN, *SQUARE), measure, degree) == pytest.approx(
        (printed, printed), abs=1e-4
    )


@pytest.mark.parametrize(("end", "shift"), [("upper", -1), ("lower", 1)])
def test_a_slightly_stronger_claim_is_refused(end, shift):
    made = certificate(problem(MOTZKIN, *SQUARE), "chebyshev", 12, enclose=True)
    made["claim"][end] = str(fmpq(made["claim"][end]) + fmpq(shift, 10**7))
    with pytest.raises(kernel.CertificateError):
        kernel.check(made)


def value_in_monomials(stated, measure, degree):
    """The generalised eigenproblems of the definition, which are well enough conditioned at low degree."""
    x, y = map(Polynomial.variable, "xy")
    centred, values = box_of(stated).centred(stated.target), []
    for weighted in weight_sets("xy", measure, degree):
        half = degree // 2 - len(weighted)
        basis = [x**i * y**j for i in range(half + 1) for j in range(half + 1 - i)]
        weight = Polynomial.product(1 - Polynomial.variable(name) ** 2 for name in weighted)
        forms = [
            [[float(integral(g * p, q, measure)) for p in basis] for q in basis]
            for g in (centred * weight, weight)
        ]
        values.append(scipy.linalg.eigh(*forms)[0][0])
    return min(values)


@pytest.mark.parametrize("seed", range(16))
def test_random_problems_agree_with_the_definition(seed):
    rng = random.Random(seed)
    objective = " + ".join(f"({rng.randint(-9, 9)})*x^{i}*y^{j}" for i, j in product(range(4), range(3)))
    sides = [f"{rng.randint(-5, 0)}/3 <= {name} <= {rng.randint(0, 4)}/2" for name in "xy"]
    stated = problem(f"{rng.choice(['minimize', 'maximize'])} {objective}", *sides)
    measure, degree = rng.choice(["chebyshev", "lebesgue"]), rng.randint(0, 7)
    expected = value_in_monomials(stated, measure, degree)
    assert enclosure(stated, measure, degree) == pytest.approx((expected, expected), rel=1e-7, abs=1e-7)
    plotted = approximate_values(stated, measure, degree)[-1][1]
    assert plotted == pytest.approx(expected if stated.sense == "minimize" else -expected)


@pytest.mark.parametrize(
    ("constraints", "side"),
    [
        (["x^2 <= 4"], ["-2", "2"]),
        (["(x - 1)*(3 - x) >= 0"], ["1", "3"]),
        (["2*x >= 1", "x > -5", "x^2 <= 50", "3*x <= 2", "1 >= 0"], ["1/2", "2/3"]),
        (["x^3 >= 0", "x^4 <= 16"], ["0", "2"]),
        (["2*x = 3"], ["3/2", "3/2"]),
        (["x^2 <= 0"], ["0", "0"]),
        (["x^2 = 1", "x >= 0"], ["1", "1"]),
    ],
)
def test_boxes_as_users_write_them(constraints, side):
    made = certificate(problem("maximize a*x + x^2", "0 <= a <= 1", *constraints), "chebyshev", 4, True)
    assert kernel.check(made).certificate["claim"]["box"] == {"a": ["0", "1"], "x": side}


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        ([], "x has no lower bound"),
        (["x >= 0"], "x has no upper bound"),
        (["x^2 + y^2 <= 1"], r"x\^2 \+ y\^2 <= 1 has more than one variable"),
        (["x^2 <= 2"], "x has an irrational end"),
        (["0 < x <= 1"], "leaves out an end"),
        (["1 <= x^2 <= 4"], "do not form one interval"),
        (["1 <= x <= 0"], "no value of x"),
        (["0 <= x <= 1", "0 >= 1"], "never holds"),
    ],
)
def test_other_sets_are_refused_by_name(constraints, message):
    with pytest.raises(InputError, match=message):
        certificate(problem("minimize x", *constraints), "lebesgue", 2)


@pytest.mark.parametrize(
    ("head", "measure", "degree", "message"),
    [
        ("minimize x*y", "gauss", 2, "the measure must be"),
        ("minimize x*y", "lebesgue", -1, "whole number"),
        ("minimize x*y", "lebesgue", 200, "5,151"),
        ("prove x*y >= -1", "lebesgue", 2, "not a claim"),
    ],
)
def test_bad_options(head, measure, degree, message):
    with pytest.raises(InputError, match=message):
        certificate(problem(head, *SQUARE), measure, degree)


def test_an_enclosure_that_the_kernel_would_refuse_is_not_attempted():
    with pytest.raises(InputError, match="to enclose at degree 700"):
        certificate(problem("minimize x", "x^2 <= 1"), "lebesgue", 700, enclose=True)


@pytest.mark.parametrize(("scale", "offset"), [("10^400", "0"), ("1/10^400", "0"), ("1", "10^400")])
def test_numbers_beyond_floats(scale, offset):
    stated = problem(f"minimize {scale}*x + {offset}", "x^2 <= 1")
    verdict = kernel.check(certificate(stated, "lebesgue", 2, enclose=True))
    for end in (verdict.floor, verdict.ceiling):
        plain = (end - parse_polynomial(offset).constant) / parse_polynomial(scale).constant
        assert float(plain) == pytest.approx(-(3**-0.5))


def test_a_constant_has_its_own_value():
    assert kernel.check(certificate(Problem("minimize", Polynomial.of(7)), "chebyshev", 4, True)).ceiling == 7


@pytest.mark.parametrize("measure", ["chebyshev", "lebesgue"])
@pytest.mark.parametrize(("objective", "degree"), [("x^20", 100), ("x^40 + x^41", 160), ("x^12*y^12", 30)])
def test_many_eigenvalues_near_the_least_are_still_enclosed(objective, degree, measure):
    low, high = enclosure(
        problem(f"minimize {objective}", *SQUARE[: 1 + ("y" in objective)]), measure, degree
    )
    assert 0 <= high - low < 1e-10
