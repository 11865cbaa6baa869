"""The checker's series against MPFR, and its test of envelopes against the kernel's."""

import random
from fractions import Fraction

import gmpy2
import pytest
from flint import fmpq
from joined_checker import checker

from certify.kernel import functions

EXPONENTS = [Fraction(1, 13), Fraction(-5, 2), Fraction(47, 20)]
FUNCTIONS = [
    *((name, None) for name in ("exp", "log", "sin", "cos", "atan")),
    *(("power", r) for r in EXPONENTS),
]


@pytest.fixture(params=["fractions", "fastest"], autouse=True)
def arithmetic(request, monkeypatch):
    if request.param == "fractions":
        monkeypatch.setattr(checker, "Rational", Fraction)
    checker.Work.done, checker.Work.limit = 0, checker.MAX_WORK
    yield
    checker.function_bounds.cache_clear()
    checker.quarter_pi.cache_clear()


def theirs(value):
    return None if value is None else checker.number(str(value))


def exactly(value):
    return Fraction(str(value))


def by_mpfr(name, exponent, point, bits):
    """The point is dyadic, so that only the function rounds."""
    ends = []
    for direction in (gmpy2.RoundDown, gmpy2.RoundUp):
        with gmpy2.context(precision=bits, round=direction):
            x = gmpy2.mpfr(gmpy2.mpq(point))
            if exponent is None:
                value = getattr(gmpy2, name)(x)
            else:
                value = gmpy2.rootn(x if exponent > 0 else 1 / x, exponent.denominator) ** abs(
                    exponent.numerator
                )
            ends.append(exactly(gmpy2.mpq(value)))
    return ends


@pytest.mark.parametrize(("name", "exponent"), FUNCTIONS, ids=str)
def test_a_series_holds_the_value_and_lies_within_the_kernels_enclosure(name, exponent):
    generator = random.Random(name)
    scales = [-80, -30, -21, -20, -19, -18, -10] + [200] * (name != "exp")
    for _ in range(40):
        point = generator.randrange(1, 2**20) * Fraction(2) ** generator.choice(scales)
        point *= 1 if name in ("log", "power") else generator.choice([-1, 1])
        precision = generator.choice([8, 53, 300])
        low, high = map(exactly, checker.function_bounds(name, theirs(exponent), theirs(point), precision))
        below, above = by_mpfr(name, exponent, point, precision + 900)
        function = functions.Function(name, exponent and fmpq(str(exponent)))
        least, most = map(exactly, functions.value(function, fmpq(str(point)), precision))
        assert least <= low <= below <= above <= high <= most, point


@pytest.mark.parametrize(
    ("name", "exponent", "point", "value"),
    [("exp", None, 0, 1), ("log", None, 1, 0), ("cos", None, 0, 1), ("power", "-3/2", "4/9", "27/8")],
)
def test_a_rational_value_is_exact(name, exponent, point, value):
    assert checker.function_bounds(name, theirs(exponent), theirs(point), 8) == (theirs(value),) * 2


@pytest.mark.parametrize(("name", "exponent"), FUNCTIONS, ids=str)
def test_both_accept_the_same_envelopes(name, exponent):
    generator, answers = random.Random(name), []
    function = functions.Function(name, exponent and fmpq(str(exponent)))
    for _ in range(120):
        centre = fmpq(generator.randrange(1 if function.needs_positive else -12, 12), 4)
        low, high = (generator.choice([None, centre, centre + way, centre + fmpq(way, 8)]) for way in (-1, 1))
        sign, count = generator.choice([-1, 1]), generator.choice([1, 2, 2, 3, 4, 6])
        terms = [functions.coefficient(function, k, centre, 30)[sign < 0] for k in range(count)]
        terms[generator.choice([0, -1])] -= sign * fmpq(generator.choice([0, 1, 1, 30, -1]), 50)
        gap = functions.least_gap(function, sign, centre, terms, low, high, 60)
        twin = checker.Gap(
            checker.Taylor(name, theirs(exponent), 60), sign, theirs(centre), [*map(theirs, terms)]
        )
        answers.append(twin.is_nonnegative_on(theirs(low), theirs(high)))
        assert answers[-1] == (gap is not None and gap >= 0), (sign, centre, terms, low, high)
    assert 10 < sum(answers) < 110
