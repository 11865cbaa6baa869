from math import sqrt

import pytest
import sympy
from flint import fmpq, fmpq_poly

from certify.critical.algebraic import real_roots
from certify.problem.errors import InputError

T = fmpq_poly([0, 1])


def test_roots_are_distinct_ordered_and_exact():
    roots = real_roots((T**2 - 2) ** 2 * (3 * T - 1) * (T**2 + 1) * T)
    assert [root.to_sympy() for root in roots] == [-sympy.sqrt(2), 0, sympy.Rational(1, 3), sympy.sqrt(2)]
    assert list(map(float, roots)) == [-sqrt(2), 0, 1 / 3, sqrt(2)]
    assert [root.rational for root in roots] == [None, 0, fmpq(1, 3), None]


def test_comparisons_are_exact():
    root, near = real_roots(T**2 - 2)[1], real_roots(T**2 - 2 - fmpq(1, 10**80))[1]
    assert root < root.separator(near) < near
    assert 1 < root < fmpq(3, 2)
    assert not root < root.refined(1e-9)
    assert len({root, root.refined(1e-9), near}) == 2
    assert real_roots(T - 2)[0] in {2}


def test_refinement():
    low, high = real_roots(T**3 - 2)[0].refined(fmpq(1, 10**500)).interval
    assert low**3 < 2 < high**3
    assert high - low <= fmpq(1, 10**500)


@pytest.mark.parametrize("width", [0, -1.0, float("nan"), float("inf")])
def test_bad_width(width):
    with pytest.raises(InputError, match="width"):
        real_roots(T**3 - 2)[0].refined(width)


def test_sympy_picks_the_same_root():
    for root in real_roots((T**5 - 4 * T + 1) * (T**4 - 3) * (T**2 - T - 1) * (T**3 + 2)):
        assert float(root.to_sympy()) == pytest.approx(float(root), rel=1e-14)


def test_display():
    [root] = real_roots(T**3 + 4 * T**2 - 68 * T + 200)
    assert str(root) == "-11.4580630759... (a root of t^3 + 4*t^2 - 68*t + 200)"
    assert (
        root._repr_latex_()
        == r"$-11.4580630759\ldots \text{ (a root of } t^{3} + 4 t^{2} - 68 t + 200 \text{)}$"
    )
    assert real_roots(T**2 - 2)[1]._repr_latex_() == r"$\sqrt{2}$"
    [huge] = real_roots(T**3 - 2 * 10**300)
    assert str(huge) == "1.25992104989...e100 (algebraic of degree 3)"
    assert huge.latex() == r"1.25992104989\ldots \cdot 10^{100} \text{ (algebraic of degree 3)}"
