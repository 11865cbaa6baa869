"""Claims with no slack. Each has a false twin, stronger by 1e-12, that must be refuted."""

from fractions import Fraction

import pytest
from classics import BERG, CHOI_LAM, MOTZKIN, ROBINSON, SCHEIDERER, UNATTAINED

import certify

ORTHANT = ["a >= 0", "b >= 0", "c >= 0"]
CLAIMS = {
    "square": ("(x - 2*y + 1/3)^2", "0", []),
    "motzkin": (MOTZKIN, "0", []),
    "robinson": (ROBINSON, "0", []),
    "berg": (BERG, "-1/27", []),
    "choi-lam": (CHOI_LAM, "0", []),
    "scheiderer": (SCHEIDERER, "0", []),
    "unattained": (UNATTAINED, "0", []),
    "irrational zeros": ("(x^2 - 2)^2 + (y - x)^2*(1 + x^2)", "0", []),
    "complex conjugate zeros": ("(x^3 - 2)^2 + (y - x^2)^2 + (x*y - 2)^2", "0", []),
    "schur": ("a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b)", "0", ORTHANT),
    "am-gm on a simplex": ("-a*b*c", "-1", [*ORTHANT, "a + b + c = 3"]),
    "horn": ("(a + b + c + d + f)^2 - 4*(a*b + b*c + c*d + d*f + f*a)", "0", [*ORTHANT, "d >= 0", "f >= 0"]),
    "circle": ("3*x + 4*y", "-5", ["x^2 + y^2 = 1"]),
    "cusp": ("x", "0", ["x^3 - y^2 >= 0"]),
    "repeated factor": ("x*y^2", "0", ["x^3*(1 - x)^3 >= 0"]),
    "not archimedean": ("-x^2 - y^2", "-17/4", ["x >= 1/2", "y >= 1/2", "x*y <= 1"]),
    "shifted and rescaled": (CHOI_LAM.replace("x", "(3*x - 7)").replace("w", "(w/10 + 1/3)"), "0", []),
    "shifted repeated factors": ("(3*x + 1)*(y + 1)*(y + 2)", "0", ["(3*x + 1)^3 >= 0", "(y + 1)^3 >= 0"]),
    "higher anchor": ("x", "0", ["x^5 + x*y^2 >= y^4"]),
    "far from the origin": ("(x - 1000)^4 + (x - y + 7)^2", "0", []),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_claim_is_proved_and_its_twin_refuted(name):
    left, right, where = CLAIMS[name]
    proved = certify.prove(f"{left} >= {right}", where, time_limit=30)
    assert proved.status == "proved", "\n".join(map(str, proved.attempts))
    assert certify.verify(proved.certificate, f"{left} >= {right}", where).status == "proved"
    assert certify.prove(f"{left} >= {right} + 1e-12", where).status == "refuted"


@pytest.mark.parametrize(
    ("problem", "minimum"),
    [(BERG, Fraction(-1, 27)), ("x^2 + x*y + y^2 + x + 9", Fraction(26, 3)), (MOTZKIN, 0), (UNATTAINED, 0)],
)
def test_rational_infima_are_exact(problem, minimum):
    result = certify.bound(problem)
    assert (result.lower, result.upper) == (minimum, minimum)
    assert f"{'infimum' if problem == UNATTAINED else 'minimum'} = {minimum}" in str(result)


def test_an_irrational_minimum_is_enclosed_to_any_tolerance():
    result = certify.bound("(x^2 + 1)^2 + (y^2 + 1)^2 - 2*(x + y + 1)^2", tolerance="1e-45")
    low, high = (t**3 + 4 * t**2 - 68 * t + 200 for t in (result.lower, result.upper))
    assert low < 0 < high
    assert result.upper - result.lower <= Fraction(1, 10**45)
    assert result.candidate_minimal_polynomial == "t^3 + 4*t^2 - 68*t + 200"


def test_a_margin_below_double_precision():
    assert certify.prove("x + y >= -1.41421356237309504881", "x^2 + y^2 <= 1").status == "proved"
    assert certify.prove("x + y >= -1.41421356237309504880", "x^2 + y^2 <= 1").status == "refuted"


@pytest.mark.parametrize("scale", ["1e-30", "7/3", "1e30"])
def test_names_and_scaling_change_nothing_but_the_weights(scale):
    def rows(claim):
        step = certify.prove(claim).certificate["proof"]["proofs"][0]
        return [term["rows"] for term in step["terms"]]

    form = "(2*{0}^2 - {0}*{1} - 1)^2 + ({1} - {0})^2*(1 + 3*{1}^2)"
    assert rows(f"{scale}*({form.format('q', 'a')}) >= 0") == rows(f"{form.format('x', 'y')} >= 0")


@pytest.mark.parametrize(
    ("claim", "where", "status"),
    [
        ("x^2 + y^2 + 1 > x*y", [], "proved"),
        (f"{UNATTAINED} > 0", [], "proved"),
        ("x^2 + y^2 > 0", [], "refuted"),
        ("x^3*y + x > 0", ["x > 0", "y >= 0"], "proved"),
        ("x^3*y + x > 0", ["x >= 0", "y >= 0"], "refuted"),
        ("y >= 0", ["x > 0", "x*y >= 0"], "proved"),
        ("y >= 0", ["x >= 0", "x*y >= 0"], "refuted"),
        ("x^3 > 0", ["x > 0"], "proved"),
        ("(x^2 - 2)^2 > 0", [], "refuted"),
        ("(x + y)^2 = x^2 + 2*x*y + y^2", [], "proved"),
        ("x^4 - y^4 = x^2 - y^2", ["x^2 + y^2 = 1"], "proved"),
        ("x^4 + y^4 = 1", ["x^2 + y^2 = 1"], "refuted"),
        ("x^2 + y^2 = 0", [], "refuted"),
        ("1 >= 0", [], "proved"),
        ("0 > 0", [], "refuted"),
        ("1 <= 0", [], "refuted"),
    ],
)
def test_strict_claims_equations_and_constants(claim, where, status):
    assert certify.prove(claim, where).status == status


def test_small_proofs_have_short_numbers():
    step = certify.prove("x^4 + y^4 + 1 >= 2*x*y").certificate["proof"]["proofs"][0]
    assert max(len(weight) for term in step["terms"] for weight in term["weights"]) <= 7


@pytest.mark.parametrize(
    ("claim", "where"),
    [("x^2 + y^2 + 1 >= x*y + x + y", []), ("(x - 7)*(y + 3) + (x - 7)^2 >= 0", ["x >= 7", "y >= -3"])],
)
def test_a_small_proof_stays_in_the_given_variables(claim, where):
    assert certify.prove(claim, where).certificate["proof"]["proofs"][0]["rule"] != "substitute"


@pytest.mark.parametrize(
    "claim",
    ["x + y >= y", "x^2 + y^2 + z >= 3*x*y + z", "x + 1 > x + 1", "(x + y)^2 = x^2 + y^2 + 2*x*y + 1"],
)
def test_a_variable_that_cancels_does_not_block_a_refutation(claim):
    assert certify.verify(certify.prove(claim).certificate, claim).status == "refuted"


def test_a_claim_that_needs_none_of_its_inequalities():
    squares, where = "(2*y)^2 + (3 + 3*y*z)^2 + (1/2 - y + w)^2", ["-2 < w <= 3", "y > 0"]
    assert certify.prove(f"{squares} >= 0", where).status == "proved"
    assert certify.prove(f"{squares} >= 1/1000", where).status == "refuted"
