"""The checker's series against MPFR, and its envelopes, laws and models against the kernel's."""

import random
from contextlib import suppress
from fractions import Fraction
from itertools import product

import gmpy2
import pytest
from flint import fmpq
from joined_checker import checker, twin

from certify.kernel import CertificateError, envelopes, functions
from certify.kernel.bisection import Evaluator, Link, halves
from certify.kernel.expansions import is_negative
from certify.problem.hypotheses import Applied
from certify.problem.polynomial import Polynomial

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


@pytest.mark.parametrize("law", envelopes.LAWS)
def test_both_state_each_law_alike(law):
    assert len(checker.LAW_FUNCTIONS[law].split()) == len(envelopes.LAWS[law])
    for names, exponent, turns in product(product(*envelopes.LAWS[law]), (fmpq(1, 3), fmpq(-1, 3)), range(4)):
        applied = [
            Applied(
                f,
                Polynomial.variable(f"a{k}"),
                Polynomial.variable(f"t{k}"),
                exponent if f == "power" else None,
            )
            for k, f in enumerate(names)
        ]
        with suppress(CertificateError):
            expected = [[*map(twin, part)] for part in envelopes.instance(law, applied, fmpq(turns))]
            assert [
                *checker.law_instance({"law": law, "turns": str(turns)}, [*map(twin, applied)])
            ] == expected


@pytest.mark.parametrize(("name", "exponent"), FUNCTIONS[:6], ids=str)
def test_both_make_the_same_models(name, exponent):
    """So the checker's hold the true values as the kernel's do, and are as tight."""
    generator, (x, y, t), answers = random.Random(name), map(Polynomial.variable, "xyt"), set()
    link = Link(
        "t", functions.Function(name, exponent and fmpq(str(exponent))), x * y + x + 2, y - 3 + 6 * x * x
    )
    box, target = {"x": (fmpq(1), fmpq(3)), "y": (fmpq(0), fmpq(2))}, t * t * x - t * y**3
    for order in [1, 2, 3, 5] * 3:
        box = generator.choice(halves(box, generator.choice("xy")))
        evaluator, chain = (
            Evaluator("xy", [link], order, 64),
            checker.Chain([*"xy"], checker.Models(order, 64)),
        )
        evaluator.enter(box)
        chain.add("t", checker.Link(name, theirs(exponent), twin(link.numerator), twin(link.denominator)))
        chain.sides, chain.labels = [tuple(map(theirs, side)) for side in box.values()], [0, 0]
        ours, model = evaluator.expand(target), chain.of_polynomial(twin(target))
        assert (ours is None) == (model is None)
        if ours is not None:
            for size in ("centre", "radius", "error"):
                expected = int(getattr(ours, size)) / 2**64
                assert getattr(model, size) / chain.models.one == pytest.approx(expected, rel=1e-6, abs=1e-12)
            for share in range(1, 12):
                shifted = target - fmpq(ours.centre + ours.radius * share // 10, 2**64) - fmpq(1, 10**9)
                answers.add(answer := is_negative(evaluator.expand(shifted)))
                assert checker.is_negative_on_cube(chain.of_polynomial(twin(shifted))) == answer
    assert answers == {True, False}
