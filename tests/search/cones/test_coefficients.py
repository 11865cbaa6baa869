import random

from flint import fmpq

from certify.search.cones.coefficients import decomposition


def test_a_decomposition_adds_up_to_the_form():
    rng, found = random.Random(0), 0
    for _ in range(200):
        terms = {
            (i, j, 6 - i - j): fmpq(rng.randint(-3, 20) or 1, rng.randint(1, 9))
            for i in range(7)
            for j in range(7 - i)
        }
        if result := decomposition(terms):
            binomials, total = result
            assert min(total.values()) > 0
            for weight, a, b, ratio in binomials:
                middle = tuple((i + j) // 2 for i, j in zip(a, b, strict=True))
                for exponents, factor in ((a, 1), (b, ratio**2), (middle, -2 * ratio)):
                    total[exponents] = total.get(exponents, 0) + weight * factor
            assert total == terms
            found += bool(binomials)
    assert found > 20


def test_a_positive_term_is_not_spent_twice():
    terms = {(4, 0): fmpq(1), (2, 2): fmpq(1), (0, 4): fmpq(1)}
    assert decomposition(terms | {(3, 1): fmpq(-1), (1, 3): fmpq(-1)})
    assert decomposition(terms | {(3, 1): fmpq(-8, 5), (1, 3): fmpq(-8, 5)}) is None
