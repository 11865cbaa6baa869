import random

from flint import fmpq

from certify.problem.polynomial import Polynomial


def test_linear_forms_are_substituted_all_at_once():
    """Long polynomials go to FLINT. The images may name variables that the polynomial lacks."""
    rng, names = random.Random(0), "abcdef"

    def form(variables):
        return Polynomial.sum(Polynomial.variable(x) * rng.randint(1, 5) for x in rng.sample(variables, 2))

    for _ in range(40):
        p = (form("abc") + form("abc") + 1) ** 5
        images = {x: form(names) for x in rng.sample(names, 4)}
        point = {x: fmpq(rng.randint(-9, 9), 7) for x in names}
        moved = point | {x: image.evaluate(point) for x, image in images.items()}
        assert p.substitute(images).evaluate(point) == p.evaluate(moved)
