"""Certificates that each break one condition of the witness `box`."""

from flint import fmpq
from forgeries import HALF, ONE, Forgery, minimize, positive, reaches, x, y, zero
from statement_forgeries import stated

from certify.problem.polynomial import Polynomial
from certify.search.proofs import certificates
from certify.search.witnesses import enclosing

u, w, T, S, E = map(Polynomial.variable, ["u", "w", "T", "S", "E"])
ONE_SCALE, TWO_SCALES = [("T", "S")], [("T", "S"), ("E", "F")]
SMALL = fmpq(1, 1000)
ROOT_2, NEAR_0, NEAR_1 = (fmpq(14142, 10000), SMALL), (fmpq(0), SMALL), (fmpq(1), SMALL)
NO_SOLUTION, OUTSIDE = "the system may have no solution", "the box is not shown to satisfy constraint"
NOT_REACHED = "the objective is not shown to reach"


def box(images, sides, system, value, cofactors=None, scales=()):
    images = {name: Polynomial.of(image) for name, image in images.items()}
    value = None if value is None else fmpq(value)
    return enclosing.box(images, sides, system, value, cofactors, scales) | {"precision": 64}


def at_most(problem, value, images, sides, system, **more):
    return reaches(problem, value, box(images, sides, system, value, **more))


def endless(problem, images, sides, system, scales=ONE_SCALE):
    return certificates.unbounded(problem, box(images, sides, system, None, scales=scales))


def on_root_2(value, *constraints, **more):
    return at_most(minimize(x, zero(x * x - 2), *constraints), value, {"x": u}, {"u": ROOT_2}, [0], **more)


EXP = stated("minimize", ("exp", x))
LOG_ABOVE_1 = stated("minimize", ("log", x), (">=", x, 1))
SINE = stated("minimize", ("sin", x))
INTEGER = minimize(x, zero(x * x - 2)).with_integers(["x"])
NO_LATTICE = minimize(-x, zero(2 * x - 2 * y - 1)).with_integers(["x", "y"])
TWO_COUNTERS = stated("minimize", -x, ("=", y, ("exp", x)), (">=", x, 1), integers=("x", "y"))

FORGERIES = {
    "box about no solution": Forgery(
        NO_SOLUTION, at_most(minimize(x, zero(x * x + 1)), 2, {"x": u}, {"u": ROOT_2}, [0])
    ),
    "box beside the solution": Forgery(
        NO_SOLUTION, at_most(minimize(x, zero(x * x - 2), x), fmpq(11, 10), {"x": u}, {"u": NEAR_1}, [0])
    ),
    "box with a singular system": Forgery(
        NO_SOLUTION, at_most(minimize(x, zero(x * x + SMALL**9)), 1, {"x": u}, {"u": NEAR_0}, [0])
    ),
    "box with more equations than unknowns": Forgery(
        "the system needs one equation for each unknown",
        at_most(minimize(x, zero(x * x - 2), zero(x - 1)), 2, {"x": u}, {"u": ROOT_2}, [0, 1]),
        harmless=True,
    ),
    "box that skips an equation": Forgery(OUTSIDE, on_root_2(2, zero(x * x - 2 - SMALL**9))),
    "box across an inequality": Forgery(OUTSIDE, on_root_2(2, ROOT_2[0] - x)),
    "box on a strict inequality": Forgery(
        OUTSIDE, at_most(minimize(x, positive(x * x - 2), 2 - x * x), 2, {"x": u}, {"u": ROOT_2}, [0])
    ),
    "box below its value": Forgery(NOT_REACHED, on_root_2(ROOT_2[0], x)),
    "box of an integer": Forgery(OUTSIDE, at_most(INTEGER, 2, {"x": u}, {"u": ROOT_2}, [0])),
    "box that solves an integer": Forgery(
        "this hypothesis is no equation", at_most(INTEGER, 2, {"x": u}, {"u": NEAR_0}, [1]), harmless=True
    ),
    "box with a cofactor of a function": Forgery(
        "a cofactor names no polynomial of the system",
        at_most(EXP, 2, {"x": 0, "_1": u}, {"u": NEAR_1}, [1], cofactors={"0": {"0": ONE}}),
        harmless=True,
    ),
    "box with cofactors of no constraint": Forgery(
        "cofactors are given for an unknown", on_root_2(2, cofactors={"1": {"0": ONE}}), harmless=True
    ),
    "box with a stray name": Forgery(
        "a name is no unknown and no scale", at_most(minimize(x), 0, {"x": w}, {}, []), harmless=True
    ),
    "box that skips a function": Forgery(OUTSIDE, at_most(SINE, -2, {"x": 1, "_1": -2}, {}, [])),
    "box with a function's rounded value": Forgery(
        OUTSIDE, at_most(stated("minimize", ("exp", 1)), fmpq(27, 10), {"_1": fmpq(27, 10)}, {}, [])
    ),
    "box outside a domain": Forgery(
        NO_SOLUTION,
        at_most(LOG_ABOVE_1, -1, {"x": u, "_1": -2}, {"u": (fmpq(0), fmpq(1))}, [2]),
        harmless=True,
    ),
    "path with a scale that is its own inverse": Forgery(
        "a name is used twice",
        endless(minimize(-x, 1 - x * x), {"x": T}, {}, [], [("T", "T")]),
        harmless=True,
    ),
    "path that stays bounded": Forgery(NOT_REACHED, endless(minimize(-x, 1 - x), {"x": 1 - S}, {}, [])),
    "path that rises": Forgery(
        NOT_REACHED, at_most(minimize(x, x - 1), 0, {"x": T}, {}, [], scales=ONE_SCALE)
    ),
    "path whose scales cancel": Forgery(NOT_REACHED, endless(minimize(-x, 1 - x), {"x": T * S}, {}, [])),
    "path that leaves on a lower term": Forgery(
        OUTSIDE, at_most(minimize(x, x, -x - SMALL), 0, {"x": S}, {}, [], scales=ONE_SCALE)
    ),
    "path with a slow scale taken for the fast one": Forgery(
        OUTSIDE, endless(minimize(-y, x - y, 1 - x), {"x": T**9, "y": E}, {}, [], TWO_SCALES)
    ),
    "path off the lattice": Forgery(OUTSIDE, endless(NO_LATTICE, {"x": T + HALF, "y": T}, {}, [])),
    "path with two scales of integers": Forgery(
        OUTSIDE,
        endless(TWO_COUNTERS, {"x": T, "y": E, "_1": E}, {"u": NEAR_0}, [u], TWO_SCALES),
        harmless=True,
    ),
    "path with a logarithm of the first scale": Forgery(
        "the first scale has no logarithm",
        at_most(
            stated("minimize", ("log", x), (">=", x, 3)),
            HALF,
            {"x": T, "_1": u},
            {"u": NEAR_0},
            [2],
            scales=ONE_SCALE,
        ),
    ),
    "path with a logarithm that falls": Forgery(
        "a function's value does not grow as it should",
        endless(LOG_ABOVE_1, {"x": u * E, "_1": -T}, {"u": NEAR_1}, [2], TWO_SCALES),
    ),
    "path with a power that is too slow": Forgery(
        "a power does not grow as it should",
        at_most(
            stated("minimize", ("^", x, fmpq(1, 13)), (">=", x, 1)),
            0,
            {"x": T, "_1": u * S},
            {"u": NEAR_1},
            [3],
            scales=ONE_SCALE,
        ),
    ),
    "path that takes a wave for a limit": Forgery(
        NO_SOLUTION,
        at_most(SINE, -2, {"x": T, "_1": u}, {"u": (fmpq(-3), HALF)}, [0], scales=ONE_SCALE),
    ),
    "path with an angle of either sign": Forgery(
        "a function may be undefined",
        at_most(
            stated("minimize", ("-", ("atan", x)), ("=", x + y, 0), (">=", y, 0)),
            -1,
            {"x": w * T, "y": T / 2, "_1": u},
            {"u": (fmpq(157, 100), fmpq(1, 100)), "w": (SMALL, fmpq(1))},
            [2, 0],
            scales=ONE_SCALE,
        ),
    ),
}
