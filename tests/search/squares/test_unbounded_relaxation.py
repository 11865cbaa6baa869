import pytest

import certify


@pytest.mark.parametrize("objective", ["x^3*y - x*y^2 + x", "1000*x^3*y + 10^7", "maximize x^4 - y"])
def test_a_relaxation_that_falls_along_a_ray_gets_a_functional(objective):
    result = certify.relax(objective, "x in [-1,2], y in [0,1]", order=2)
    assert result.status == "proved"
    assert result.verdict.floor is None and result.verdict.ceiling < 0
