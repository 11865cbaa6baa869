"""The kernel's bounds on functions, against MPFR with directed rounding."""

import random
from itertools import pairwise
from math import factorial

import gmpy2
import pytest
from flint import fmpq

from certify.kernel.functions import Function, coefficient, coefficient_range, least_gap, value
from certify.problem.errors import LimitError

EXP, LOG, SIN, COS, ATAN = map(Function, ["exp", "log", "sin", "cos", "atan"])
POWERS = [Function("power", fmpq(*r)) for r in [(1, 13), (37, 20), (-3, 14), (53, 16)]]
FUNCTIONS = [EXP, LOG, SIN, COS, ATAN, *POWERS]
BITS = 600
NOISE = fmpq(1, 2**400)


def mpfr(function, point, rounding=gmpy2.RoundToNearest):
    """At a dyadic point, which MPFR holds exactly."""
    with gmpy2.context(precision=4 * BITS):
        x = gmpy2.mpfr(gmpy2.mpq(int(point.p), int(point.q)))
        if function.exponent is not None:
            x **= int(function.exponent.p)
    with gmpy2.context(precision=BITS, round=rounding):
        y = (
            gmpy2.rootn(x, int(function.exponent.q))
            if function.exponent
            else getattr(gmpy2, function.name)(x)
        )
    return fmpq(*map(int, y.as_integer_ratio()))


def sample(rng, function):
    point = fmpq(rng.randint(-256, 256), 2 ** rng.choice([4, 6, 8, 14]))
    return abs(point) + fmpq(1, 2**14) if function.needs_positive else point


def interval(rng, function):
    """Its ends, some infinite, and points in it."""
    low, high = sorted([sample(rng, function), sample(rng, function)])
    points = [low + (high - low) * fmpq(k, 8) for k in range(9)]
    if rng.random() < 0.25:
        points, high = [*points, high + 1, high + 5, high + 300], None
    if rng.random() < 0.25:
        far = [low / 2, low / 2**30] if function.needs_positive else [low - 1, low - 5, low - 300]
        points, low = points + far, None
    return low, high, points


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_values_hold_mpfr_with_room_to_spare(function):
    rng = random.Random(1)
    for _ in range(40):
        point, precision = sample(rng, function) * rng.choice([1, 1, 512]), rng.choice([8, 53, 300])
        low, high = value(function, point, precision)
        down, up = mpfr(function, point, gmpy2.RoundDown), mpfr(function, point, gmpy2.RoundUp)
        unit = (up if function.name in ("exp", "power") else 1) * fmpq(1, 2**precision)
        assert low <= down <= up <= high <= low + 9 * unit
        assert low == high or ((low <= down - unit or low == -1) and (up + unit <= high or high == 1))


def test_rational_values_are_exact():
    assert coefficient(EXP, 5, fmpq(0), 8) == (fmpq(1, 120),) * 2
    assert coefficient(ATAN, 3, fmpq(0), 8) == (fmpq(-1, 3),) * 2
    assert coefficient(LOG, 2, fmpq(3), 8) == (fmpq(-1, 18),) * 2
    assert value(Function("power", fmpq(-2, 13)), fmpq(2**13, 3**13), 8) == (fmpq(9, 4),) * 2


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_coefficients_agree_with_finite_differences(function):
    rng, step = random.Random(2), fmpq(1, 2**70)
    for order in range(1, 7):
        point = sample(rng, function)
        column = [mpfr(function, point + k * step) for k in range(order + 1)]
        for _ in range(order):
            column = [(b - a) / step for a, b in pairwise(column)]
        for bound in coefficient(function, order, point, 100):
            assert abs(bound - column[0] / factorial(order)) < (1 + abs(bound)) / 2**40


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_ranges_hold_the_coefficients(function):
    rng = random.Random(3)
    for _ in range(100):
        order, (low, high, points) = rng.randrange(7), interval(rng, function)
        least, most = coefficient_range(function, order, low, high, 30)
        for point in points:
            down, up = coefficient(function, order, point, 200)
            assert (least is None or least <= up) and (most is None or down <= most)


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_the_gap_is_never_overstated(function):
    rng, bounded = random.Random(4), 0
    for _ in range(150):
        low, high, points = interval(rng, function)
        centre, sign = rng.choice([*points[:9], sample(rng, function)]), rng.choice([1, -1])
        terms = [coefficient(function, k, centre, 20)[0] for k in range(rng.choice([1, 2, 2, 2, 3, 4, 6]))]
        terms[rng.randrange(len(terms))] += fmpq(rng.randint(-2, 2), 8)
        gap = least_gap(function, sign, centre, terms, low, high, 40)
        if gap is not None:
            bounded += 1
            for x in points:
                polynomial = sum(c * (x - centre) ** k for k, c in enumerate(terms))
                assert sign * (mpfr(function, x) - polynomial) >= gap - NOISE
    assert bounded > 60


@pytest.mark.parametrize(
    ("function", "sign", "centre", "terms", "low", "high"),
    [
        (EXP, 1, 0, [1, 1], None, None),
        (EXP, -1, 0, [1, 1, fmpq(1, 2)], None, fmpq(0)),
        (LOG, -1, 1, [0, 1], None, None),
        (LOG, 1, 1, [0, 1, fmpq(-1, 2)], fmpq(1), None),
        (SIN, -1, 0, [0, 1], fmpq(0), None),
        (COS, 1, 0, [1, 0, fmpq(-1, 2)], None, None),
        (ATAN, 1, 0, [0, 1, 0, fmpq(-1, 3)], fmpq(0), None),
        (POWERS[0], 1, 0, [0, 1], fmpq(0), fmpq(1)),
    ],
)
def test_tight_envelopes_have_no_gap(function, sign, centre, terms, low, high):
    assert least_gap(function, sign, fmpq(centre), [*map(fmpq, terms)], low, high, 8) == 0


def test_a_rounded_tangent_holds_on_the_whole_line():
    slope = fmpq(2718281828, 10**9)
    assert -fmpq(1, 10**8) < least_gap(EXP, 1, fmpq(1), [slope, slope], None, None, 60) <= fmpq(1, 10**9)
    assert least_gap(EXP, 1, fmpq(-5), [fmpq(-9), fmpq(-1, 1000)], None, None, 60) is None


def test_towers_are_refused():
    with pytest.raises(LimitError, match="above exp"):
        value(EXP, fmpq(10**40), 53)
    assert value(EXP, fmpq(-(10**40)), 53)[0] == 0
    assert coefficient_range(EXP, 0, fmpq(0), fmpq(10**40), 53) == (1, None)
