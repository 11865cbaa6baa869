import pytest
from flint import fmpq
from witness_checks import task_of

from certify.search.witnesses.polish import polish


@pytest.mark.parametrize("bits", [60, 1000])
@pytest.mark.parametrize(
    ("objective", "constraints", "start"),
    [
        ("(x^2 - 2)^2 + (y - x)^2", "", {"x": 1.414, "y": 1.414}),
        ("(x^2 - 2)^4 + (y - x)^2", "", {"x": 1.414, "y": 1.414}),
        ("(x^2 - 2)^4 + (y^2 - 2)^6", "", {"x": 1.414, "y": 1.414}),
        ("(x^2 + y^2 - 4)^2", "", {"x": 1.2, "y": 1.6001}),
        ("-x - y", "x^2 + y^2 <= 4; x >= 0", {"x": 1.41421356, "y": 1.41421356}),
        ("y - x", "x^2 + y^2 = 4; y >= 1", {"x": 1.732, "y": 1.0}),
    ],
)
def test_minimisers_on_a_circle_reach_it_at_any_precision(objective, constraints, start, bits):
    point = polish(task_of(objective, constraints), start, bits)
    assert abs(point["x"] ** 2 + point["y"] ** 2 - 4) < fmpq(16, 2**bits)
    assert all(abs(float(point[name]) - start[name]) < 1e-3 for name in start)


@pytest.mark.parametrize("n", [60, 450])
def test_many_variables(n):
    model = task_of(" + ".join(f"(x{i}^2 - 2)^2 + (x{i} - x{(i + 1) % n})^2" for i in range(n)))
    point = polish(model, dict.fromkeys(model.variables, 1.41421356), 128)
    assert all(abs(c**2 - 2) < fmpq(1, 2**120) for c in point.values())


@pytest.mark.parametrize("x", [1.0, float("inf")])
def test_no_critical_point_gives_none(x):
    assert polish(task_of("x^3 + x"), {"x": x}, 100) is None
