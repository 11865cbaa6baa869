"""Random terms with poles and ends of domains, against the functions of `math`."""

import math
import random
from contextlib import suppress

from analytic_claims import proved
from joined_checker import by_checker

from certify import InputError

NAMES = ["exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"]
RANGES = [(0, 1), (-1, 1), (1, 3), (-2, 0), (0, None)]


def term(rng, depth):
    if not depth:
        return rng.choice(["x", "x", "x", "2", "pi"])
    inner, choice = term(rng, depth - 1), rng.random()
    if choice < 0.55:
        return f"{rng.choice(NAMES)}({inner})"
    if choice < 0.65:
        return f"({inner})^{rng.choice(['2', '0.37', '(-0.21)'])}"
    return f"({inner} {rng.choice('+-*/')} {term(rng, depth - 1)})"


def values(text, low, high):
    shares = [k / 200 for k in range(201)] + [1e-9, 1 - 1e-9]
    for x in [low + share * ((high if high is not None else 20) - low) for share in shares]:
        with suppress(ArithmeticError, ValueError, TypeError):
            yield float(eval(text.replace("^", "**"), vars(math).copy(), {"x": x}))


def test_true_floors_are_mostly_proved_and_false_ones_never():
    rng, outcomes = random.Random(0), []
    while len(outcomes) < 14:
        text, (low, high) = f"{rng.choice('+-')}sin(x)*{term(rng, 2)}", rng.choice(RANGES)
        if not abs(least := min(values(text, low, high), default=math.inf)) < 5:
            continue
        claim = f"{text} >= {{:.9f}} subject to x >= {low}" + (f", x <= {high}" if high is not None else "")
        with suppress(InputError):
            assert proved(claim.format(least + 1e-6)) is None, claim
            outcomes.append(verdict := proved(claim.format(least - 0.05)))
            assert verdict is None or by_checker(verdict.certificate) == "proved"
    assert sum(map(bool, outcomes)) >= 10
