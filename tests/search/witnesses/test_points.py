import math
import random
from functools import partial

import pytest
from flint import fmpq
from witness_checks import search, task_of

from certify.search.witnesses.search import near, quick, thorough

MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"
ROBINSON = "x^6 + y^6 + z^6 - x^4*(y^2+z^2) - y^4*(x^2+z^2) - z^4*(x^2+y^2) + 3*x^2*y^2*z^2"


@pytest.mark.parametrize(
    ("objective", "constraints", "minimum"),
    [
        ("7", "", "7"),
        (MOTZKIN, "", "0"),
        (f"({MOTZKIN}) * 10^400", "", "0"),
        (f"({MOTZKIN}) / 10^50", "", "0"),
        (MOTZKIN.replace("x", "(x-1000)").replace("y", "(y+500)"), "", "0"),
        (MOTZKIN.replace("x", "(x/10^6)").replace("y", "(y*10^5)"), "", "0"),
        ("(123457*x - 98765)^2 + (y - x^2)^2 + 1/7", "", "1/7"),
        ("(x - 10^6)^2 + (y - 2/10^6)^2 + (x*y - 2)^2", "", "0"),
        ("x + y", "x = 1/3; 2 <= y <= 2", "7/3"),
        ("x", "(x - 5/7)^3 >= (y - 3)^2", "5/7"),
        ("x", "(x - 1)^3 = (y - 2)^2", "1"),
        ("-x", "y <= (1 - x)^3; y >= 0; x >= 0", "-1"),
        ("x + y", "(x - 1/3)^2 + (y - 7)^4 <= 0", "22/3"),
        ("x", "(x - 17/3)^2 * (x - 9) >= 0", "17/3"),
        ("y", "x^2 + y^2 <= 1; (x - 2)^2 + y^2 <= 1", "0"),
        ("(x - 1)^2 + (y - 2)^2", "x*y = 0; x >= 0; y >= 0", "1"),
        ("a*b + b*c + c*a", "a^2 = 1; b^2 = 1; c^2 = 1", "-1"),
        ("a^2 + b^2 + c^2 - a - b - c", "a*b*c = 1; a > 0; b > 0; c > 0", "0"),
    ],
)
def test_rational_minimisers_are_hit_exactly(objective, constraints, minimum):
    found = search(objective, constraints)
    assert (found.value, found.kind) == (fmpq(minimum), "rational")


@pytest.mark.parametrize(
    ("objective", "constraints", "minimum"),
    [
        ("x^2*y^2*(x^2 + y^2 - 1)", "", "-1/27"),
        ("(x^3 - 2)^2 + (y^2 - x)^2", "", "0"),
        ("(x^2 - 2)^4 + (y - x)^2", "", "0"),
        ("(x^2 + y^2 - 3)^2", "", "0"),
        (ROBINSON, "x^2 + y^2 + z^2 = 1", "0"),
        ("x^4 + y^4 + z^4", "x^2 + y^2 + z^2 <= 1; x^2 + y^2 + z^2 >= 1", "1/3"),
    ],
)
def test_rational_minima_at_irrational_points_are_exact(objective, constraints, minimum):
    found = search(objective, constraints)
    assert (found.value, found.kind) == (fmpq(minimum), "implicit")


@pytest.mark.parametrize("digits", [7, 30, 100])
@pytest.mark.parametrize(
    ("objective", "constraints", "square", "kind"),
    [
        ("x^3 - 6*x", "x >= 0", 32, "rational"),
        ("x + y", "x^2 + y^2 <= 3", 6, "rational"),
        ("x + y + z", "x^2 + y^2 + z^2 = 1", 3, "rational"),
        ("-x - y", "x*y = 2; x^2 <= 3; y^2 <= 3; x >= 0", fmpq(25, 3), "rational"),
        ("x + y", "x^2 + y^2 = 3", 6, "implicit"),
        ("x + 2*y + z", "x^2 + y^2 = 1; y^2 + z^2 = 1; x^2 = z^2", 8, "implicit"),
    ],
)
def test_irrational_minima_are_met_within_the_tolerance(objective, constraints, square, kind, digits):
    tolerance = fmpq(1, 10**digits)
    found = search(objective, constraints, tolerance=tolerance)
    assert found.value < 0 and found.value**2 <= square <= (found.value - tolerance / 1000) ** 2
    assert found.kind == kind


def test_a_badly_scaled_design_problem():
    constraints = (
        "100 <= a <= 10000; 1000 <= b <= 10000; 1000 <= c <= 10000; 10 <= d <= 1000; 10 <= e <= 1000;"
        "a*(400 - d) >= 833.33252*d + 100*a - 83333.333; b*(400 + d - e) >= 1250*(e - d) + b*d;"
        "c*100 >= 1250000 - 2500*e"
    )
    assert abs(float(search("a + b + c", constraints).value) - 7049.24802) < 1e-4


def test_hints_list_every_minimiser_to_full_precision():
    points = search("x^2*y^2*(x^2 + y^2 - 1)").points
    assert sorted((p["x"] > 0, p["y"] > 0) for p in points) == [(a, b) for a in (0, 1) for b in (0, 1)]
    assert all(abs(abs(c) - math.sqrt(1 / 3)) < 1e-14 for point in points for c in point.values())


def test_hints_for_a_form_include_its_zeros_away_from_the_origin():
    points = {tuple(point.values()) for point in search(ROBINSON).points}
    lines = {max(p, tuple(-c for c in p)) for p in points if any(p)}
    assert len(lines) == 10 and all(c in (-1, 0, 1) for line in lines for c in line)


def test_an_empty_set_yields_nothing():
    found = search("x", "x^2 + y^2 <= 1; x*y >= 1")
    assert not found.witnesses and not found.points


def test_only_improvements_are_reported():
    assert not search(MOTZKIN, upper=fmpq(0)).witnesses
    assert search(MOTZKIN, upper=fmpq(1, 10**20)).value == 0


def test_a_distant_well_is_found_thoroughly_or_from_a_start():
    well = "(x^2 + y^2 + 1/100) * ((x - 300)^2 + (y - 200)^2)"
    assert search(well, by=thorough).value == 0
    assert search(well, by=partial(near, starts=[{"x": math.nan}, {"x": 280.0, "y": 190.0}])).value == 0


def test_many_variables():
    chain = " + ".join(f"100*(x{i + 1} - x{i}^2)^2 + (1 - x{i})^2" for i in range(300))
    assert search(chain).value == 0
    total, ball = (" + ".join(f"x{i}{power}" for i in range(200)) for power in ("", "^2"))
    for relation in ("<=", "="):
        assert 0 < float(search(total, f"{ball} {relation} 3").value) + math.sqrt(600) < 1e-6


def test_the_search_is_reproducible():
    model = task_of("x^4 + y^4 - x*y + x", "x^3 + y^2 = 2")
    assert list(quick(model)) == list(quick(model))


@pytest.mark.parametrize("seed", range(12))
def test_random_problems_do_at_least_as_well_as_a_planted_point(seed):
    draw = random.Random(seed)
    a, b, c = (fmpq(draw.randint(-20, 20), draw.randint(1, 9)) for _ in range(3))

    def vanishing(degree):
        shifts = [f"(x - ({a}))", f"(y - ({b}))", f"(z - ({c}))"]
        terms = ["*".join(draw.choices(shifts, k=draw.randint(1, degree))) for _ in range(3)]
        return " + ".join(f"{draw.randint(1, 9)}*{term}" for term in terms)

    constraints = f"{vanishing(2)} = 0; {vanishing(2)} >= 0; -25 <= x <= 25; -25 <= y <= 25; -25 <= z <= 25"
    assert search(vanishing(3), constraints).value <= 0
