import math
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.stats
import sympy

from certify import kernel
from certify.densities import Density, chebyshev_expansion, error_bound, jackson_density
from certify.densities.hierarchy import certificate
from certify.problem.errors import InputError
from certify.reading.text import parse_problem
from certify.search.proofs import certificates

PROBLEM = parse_problem("minimize (x2 - 1)^2 + x2*x10\nsubject to\n0 <= x2 <= 3\n-1 <= x10 <= 0")


def quadrature(measure, low, high):
    rule = np.polynomial.chebyshev.chebgauss if measure == "chebyshev" else np.polynomial.legendre.leggauss
    nodes, weights = rule(20)
    return low + (nodes + 1) / 2 * (high - low), weights / weights.sum()


def test_expansion_of_a_product_of_chebyshev_polynomials():
    x, y = sympy.symbols("x y")
    polynomial = sympy.chebyshevt(7, x) * sympy.chebyshevt(4, y) / 3 - 2 * y + 5
    assert chebyshev_expansion(polynomial) == {(0, 0): 5, (0, 1): -2, (7, 4): Fraction(1, 3)}


def test_expansion_centres_the_box():
    assert chebyshev_expansion("x^2", where=["0 <= x <= 2"]) == {(0,): 1.5, (1,): 2, (2,): 0.5}


def test_error_bound_is_the_theorems_rounded_up():
    # The sum of the coefficients is 3, and C_2 = 4 * (1 + 2 * 2).
    expected = 3 * 20 * math.pi**2 / 2 * 8 / 11**2
    assert expected <= error_bound("x^2 + 2*x*y", 10) <= expected * (1 + 2e-9)
    with pytest.raises(InputError, match=r"n\(d \+ 2\) = 8"):
        error_bound("x^2 + 2*x*y", 7)


@pytest.mark.parametrize("measure", ["chebyshev", "lebesgue"])
def test_the_optimal_density_and_its_samples_have_the_certified_mean(measure):
    made = certificate(PROBLEM, measure, 10)
    density, bound = Density.from_certificate(SimpleNamespace(certificate=made)), kernel.check(made).ceiling
    (u, wu), (v, wv) = (quadrature(measure, *density.box[name]) for name in ("x2", "x10"))
    masses = density(u[:, None], v) * np.outer(wu, wv)
    assert masses.sum() == pytest.approx(1)
    assert (masses * ((u[:, None] - 1) ** 2 + np.outer(u, v))).sum() == pytest.approx(float(bound))
    a, b = density.sample(8000, seed=1).T
    assert ((a >= 0) & (a <= 3) & (b >= -1) & (b <= 0)).all()
    values = (a - 1) ** 2 + a * b
    assert abs(values.mean() - float(bound)) < 4 * values.std() / len(values) ** 0.5
    assert density(4, 0) == 0


def test_samples_follow_the_distribution_and_the_seed():
    density = jackson_density("x", {"x": 1}, 1)
    drawn = density.sample(4000, seed=2)
    assert scipy.stats.kstest(np.arccos(drawn[:, 0]), lambda t: (t + np.sin(t)) / np.pi).pvalue > 0.01
    assert (drawn == density.sample(4000, seed=2)).all() and (drawn != density.sample(4000, seed=3)).any()


def test_jackson_density_has_the_damped_mean():
    density = jackson_density("x*y", {"x": "1/2", "y": -0.25}, {"x": 8, "y": 14})
    nodes, weights = quadrature("chebyshev", -1, 1)
    masses = density(nodes[:, None], nodes) * np.outer(weights, weights)
    assert masses.sum() == pytest.approx(1)
    assert nodes @ masses @ nodes == pytest.approx(-math.cos(math.pi / 10) * math.cos(math.pi / 16) / 8)


@pytest.mark.parametrize(
    ("point", "message"), [({"x": 2}, "outside"), ({}, "exactly x"), ({"x": "a"}, "number")]
)
def test_jackson_density_checks_its_point(point, message):
    with pytest.raises(InputError, match=message):
        jackson_density("x", point, 4)


@pytest.mark.parametrize("side", ["0 <= y <= 1", "y = 0"])
def test_a_one_point_side_is_sampled_at_its_point(side):
    stated = parse_problem(f"minimize x*y\nsubject to\nx = 2\n{side}")
    density = Density.from_certificate(certificate(stated, "lebesgue", 4))
    assert (density.sample(5)[:, 0] == 2).all() and density(2, 0) > 0


def test_a_certificate_without_a_density_is_refused():
    stated = parse_problem("minimize 1")
    made = certificates.bounds(stated, None, None, stated.objective.constant, certificates.point({}))
    with pytest.raises(InputError, match="no density"):
        Density.from_certificate(made)
