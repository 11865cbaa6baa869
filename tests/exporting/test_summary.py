"""How the terminal shows the path of a witness."""

import pytest

import certify


@pytest.mark.parametrize(
    ("problem", "path"),
    [("log(x)", "x = 1/exp(t), as"), ("tan(x) subject to 0 <= x <= 2", "x tends to 1.5707")],
)
def test_a_path_is_shown_plainly(problem, path):
    assert path in str(certify.bound(problem))
