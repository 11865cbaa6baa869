"""Classical polynomials, and problem families, that several tests use."""

import random
from itertools import combinations_with_replacement

MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"
ROBINSON = "x^6 + y^6 + 1 - (x^4*y^2 + x^2*y^4 + x^4 + x^2 + y^4 + y^2) + 3*x^2*y^2"
BERG = "x^2*y^2*(x^2 + y^2 - 1)"
CHOI_LAM = "w^4 + x^2*y^2 + y^2*z^2 + z^2*x^2 - 4*x*y*z*w"
SCHEIDERER = "x^4 + x*y^3 + y^4 - 3*x^2*y*z - 4*x*y^2*z + 2*x^2*z^2 + x*z^3 + y*z^3 + z^4"
UNATTAINED = "(1 - x*y)^2 + y^2"
IRRATIONAL = "(x^2 + 1)^2 + (y^2 + 1)^2 - 2*(x + y + 1)^2"


def dense_quartic(count, seed=0):
    rng, names = random.Random(seed), [f"x{i}" for i in range(1, count + 1)]
    lower = (m for degree in range(4) for m in combinations_with_replacement(names, degree))
    terms = [f"10*{name}^4" for name in names] + ["*".join([f"({rng.randint(-10, 10)})", *m]) for m in lower]
    return " + ".join(terms)


def rosenbrock(count):
    return " + ".join(f"100*(x{i + 1} - x{i}^2)^2 + (1 - x{i})^2" for i in range(1, count))
