"""Certificates that each break one condition. The statement is false unless marked `harmless`."""

from typing import NamedTuple

from flint import fmpq
from golden_files import golden

from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem
from certify.search.proofs import certificates, steps
from certify.search.proofs.certificates import curve, point
from certify.search.proofs.steps import Lemma, circuit, identity, multiple, restrict

x, y, z, t = map(Polynomial.variable, "xyzt")
ZERO, ONE, HALF = Polynomial(), Polynomial.of(1), fmpq(1, 2)
X, X2, X3, X4 = ((("x", exponent),) for exponent in (1, 2, 3, 4))
NO_SQUARES = steps.weighted_rows([])


class Forgery(NamedTuple):
    reason: str
    certificate: dict
    harmless: bool = False


def minimize(objective, *constraints):
    """A bare polynomial among the constraints is nonnegative."""
    return Problem(
        "minimize", objective, tuple(Constraint(c) if isinstance(c, Polynomial) else c for c in constraints)
    )


def prove(left, relation, *constraints):
    return Problem("prove", left, minimize(left, *constraints).constraints, relation)


def zero(polynomial):
    return Constraint(polynomial, "=")


def positive(polynomial):
    return Constraint(polynomial, ">")


def squares(*roots):
    return steps.squares([(1, root) for root in roots])


def by(*indices):
    """The goal is the sum of these hypotheses."""
    return identity([multiple(1, [index]) for index in indices])


def nonnegative(problem, proof):
    return certificates.bounds(problem, fmpq(0), proof)


def reaches(problem, value, witness):
    return certificates.bounds(problem, ceiling=fmpq(value), witness=witness)


def edited(name, path, value):
    """A golden certificate with the value at a path such as `proof/bound/level` replaced."""
    certificate = holder = golden(name)
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    for key in parents:
        holder = holder[key]
    holder[last] = value
    return certificate


def density(root, measure="lebesgue", weighted=(), side=("-1", "1"), inside=()):
    box = {"kind": "density", "box": {"x": list(side)}, "inside": list(inside), "measure": measure}
    return box | {"root": steps.encode(root), "weighted": list(weighted)}


def relaxation_floor(problem, degrees, proof):
    claim = {"kind": "relaxation", "degrees": degrees, "lower": "0", "upper": None}
    return certificates.certificate(problem, claim, {"identity": proof, "functional": None})


def relaxation_ceiling(problem, degrees, upper, moments, evidence):
    claim = {"kind": "relaxation", "degrees": degrees, "lower": None, "upper": upper}
    functional = {"moments": steps.encode(moments), "squares": evidence}
    return certificates.certificate(problem, claim, {"identity": None, "functional": functional})


def hierarchy(measure, degree, lower=None, evidence=None, upper=None, witness=None):
    """About x on [-1, 1]."""
    claim = {"kind": "density_hierarchy", "measure": measure, "degree": degree, "box": {"x": ["-1", "1"]}}
    proof = {"squares": evidence, "witness": witness}
    return certificates.certificate(minimize(x), claim | {"lower": lower, "upper": upper}, proof)


MOTZKIN = golden("denominator_unanchored")
MOTZKIN_POLYNOMIAL = x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1
# Its infimum -1 is not attained, and it is zero at its only critical point.
VALLEY = (1 - x * y) ** 2 + y * y - 1
ON_CRITICAL_POINTS = golden("conditional_gradient")["proof"]["bound"]["proof"]
ON_POLAR_VARIETY = golden("conditional_polar")["proof"]["bound"]["proof"]
VALLEY_IS_BOUNDED = (fmpq(-1), identity([squares(1 - x * y, y)]))
NO_CRITICAL_POINT = steps.absurd(identity([], {1: -ONE}))
IDENTITY_FAILS = "the identity fails"

IDENTITIES = {
    "wrong coefficient": Forgery(IDENTITY_FAILS, edited("bounds_point", "claim/lower", "-249/1000")),
    "negative weight": Forgery(
        "must not be negative", nonnegative(minimize(-x * x), identity([steps.squares([(-1, x)])]))
    ),
    "cofactor of an inequality": Forgery(
        "has the relation >=", nonnegative(minimize(-x, x), identity([], {0: -ONE}))
    ),
    "index from the end": Forgery("expected an integer", nonnegative(minimize(x, x), by(-1)), harmless=True),
    "zero denominator": Forgery(
        "the denominator is zero", nonnegative(minimize(x), identity([], None, steps.unanchored([])))
    ),
    "denominator that hides the origin": Forgery(
        "expected an integer",
        nonnegative(
            minimize(x - 1, x * x * (x - 1)),
            identity([multiple(1, [0])], None, steps.unanchored([squares(x)])),
        ),
    ),
    "anchor of scale zero": Forgery(
        "must be positive",
        nonnegative(
            minimize(x - 1, x * x * (x - 1)),
            identity([multiple(1, [0])], None, steps.anchored(0, terms=[squares(x)])),
        ),
    ),
    "anchor that may vanish": Forgery(
        "has the relation >=",
        nonnegative(minimize(y, x, x * y), identity([multiple(1, [1])], None, steps.anchored(1, 0, [0]))),
    ),
    "odd outer term": Forgery(
        "an outer term may be negative",
        nonnegative(minimize(x**3 - 3 * x + 2), identity([circuit([(X3, 1, 1), ((), 2, 2)], (X, -3))])),
    ),
    "sign from a nonpositive variable": Forgery(
        "expected x >= 0",
        nonnegative(
            minimize(x**3 - 3 * x + 2, -x), identity([circuit([(X3, 1, 1), ((), 2, 2)], (X, -3), [], [0])])
        ),
    ),
    "sign from a shifted variable": Forgery(
        "expected x >= 0",
        nonnegative(
            minimize(x**3 - 3 * x + 2, x + 9), identity([circuit([(X3, 1, 1), ((), 2, 2)], (X, -3), [], [0])])
        ),
    ),
    "negative outer terms": Forgery(
        "must be positive",
        nonnegative(minimize(-x * x - 1), identity([circuit([(X2, -1, 1), ((), -1, 1)], (X, 0))])),
    ),
    "no outer term": Forgery(
        "a circuit needs an outer term", nonnegative(minimize(-ONE), identity([circuit([], ((), -1))]))
    ),
    "inner term off centre": Forgery(
        "the inner exponent is not the weighted mean",
        nonnegative(minimize(x**4 - 2 * x + 1), identity([circuit([(X4, 1, 1), ((), 1, 1)], (X, -2))])),
    ),
    "inner term too heavy": Forgery(
        "the inner coefficient is too large",
        nonnegative(minimize(x * x - 3 * x + 1), identity([circuit([(X2, 1, 1), ((), 1, 1)], (X, -3))])),
    ),
}

BALL_EVIDENCE = identity([multiple(2, [1])], {0: 2 * ONE})
STEPS = {
    "one case used twice": Forgery(IDENTITY_FAILS, nonnegative(minimize(x), steps.split(x, by(0), by(0)))),
    "lemma that proves itself": Forgery(
        "expected an integer", nonnegative(minimize(x), steps.lemmas([Lemma(Constraint(x), [by(0)])], by(0)))
    ),
    "half of an equation": Forgery(
        "expected 2 entries", certificates.holds(prove(x * x, "="), identity([squares(x)]))
    ),
    "weak proof of a strict claim": Forgery(
        IDENTITY_FAILS, certificates.holds(prove(x * x, ">"), identity([squares(x)]))
    ),
    "substitution that is not onto": Forgery(
        "the maps do not cancel",
        nonnegative(minimize(x), steps.substitute({"x": x * x}, {"x": x}, identity([squares(x)]))),
    ),
    "inverse that moves another variable": Forgery(
        "both maps must name the same variables",
        nonnegative(minimize(x - y), steps.substitute({"x": y}, {"y": x}, identity())),
    ),
    "elimination by an inequality": Forgery(
        "has the relation >=", nonnegative(minimize(-x, x), steps.eliminate([(0, "x")], identity()))
    ),
    "elimination by a nonlinear equation": Forgery(
        "the equation cannot be solved for",
        nonnegative(minimize(x, zero(x - x * x * y)), steps.eliminate([(0, "x")], identity([], {0: ONE}))),
    ),
    "ball too small": Forgery(
        "the radius is too small",
        nonnegative(minimize(1 - x * x, 4 - x * x), steps.ball([0], HALF, fmpq(1), BALL_EVIDENCE, by(1))),
    ),
    "ball of radius below 1": Forgery(
        "the radius is too small",
        nonnegative(
            minimize(fmpq(1, 64) - x * x, fmpq(1, 16) - x * x),
            steps.ball([0], HALF, fmpq(1, 8), BALL_EVIDENCE, by(1)),
        ),
    ),
    "ball around an unbounded set": Forgery(
        IDENTITY_FAILS,
        nonnegative(minimize(1 - x * x, x * x), steps.ball([0], HALF, fmpq(1), BALL_EVIDENCE, by(1))),
    ),
    "negative level": Forgery(
        "must not be negative",
        nonnegative(
            minimize(x * x - 1),
            restrict("tangency", fmpq(-2), steps.absurd(identity([squares(x), multiple(1, [0])]))),
        ),
    ),
    "restriction that keeps a hypothesis": Forgery(
        IDENTITY_FAILS,
        nonnegative(minimize(x, x), restrict("tangency", fmpq(0), by(0))),
        harmless=True,
    ),
    "gradient with the tentacle's evidence": Forgery(
        IDENTITY_FAILS,
        nonnegative(minimize(VALLEY), restrict("gradient", fmpq(0), ON_CRITICAL_POINTS, VALLEY_IS_BOUNDED)),
    ),
    "gradient with its evidence left out": Forgery(
        "expected exactly the keys",
        nonnegative(minimize(VALLEY), {"rule": "gradient", "level": "0", "proof": ON_CRITICAL_POINTS}),
    ),
    "gradient passed off as tangency": Forgery(
        "expected an integer",
        nonnegative(minimize(VALLEY), restrict("tangency", fmpq(0), ON_CRITICAL_POINTS)),
    ),
    "evidence that uses the critical set": Forgery(
        "expected an integer",
        nonnegative(
            minimize(x), restrict("gradient", fmpq(0), NO_CRITICAL_POINT, (fmpq(1), NO_CRITICAL_POINT))
        ),
    ),
    "tentacle of an unbounded polynomial": Forgery(
        IDENTITY_FAILS,
        nonnegative(
            minimize(x + 1),
            restrict(
                "tentacle",
                fmpq(0),
                identity([steps.squares([(HALF, x + 1)]), multiple(HALF, [1])]),
                (fmpq(0), identity()),
            ),
        ),
    ),
    "polar in coordinates that are not generic": Forgery(
        "must be positive",
        nonnegative(
            minimize(VALLEY + z * z),
            restrict("polar", fmpq(0), ON_POLAR_VARIETY, (fmpq(0), identity([squares(x * y)])), z),
        ),
    ),
    "polar with the tentacle's evidence": Forgery(
        "must be positive",
        nonnegative(
            minimize(VALLEY + z * z), restrict("polar", fmpq(0), ON_POLAR_VARIETY, VALLEY_IS_BOUNDED, z)
        ),
    ),
    "polar with an affine normal": Forgery(
        "the normal must be a nonzero linear form",
        nonnegative(
            minimize(x),
            restrict(
                "polar",
                fmpq(0),
                NO_CRITICAL_POINT,
                (
                    fmpq(1),
                    steps.absurd(
                        identity([steps.squares([(fmpq(1, 3), x)])], {0: ONE * fmpq(-1, 3), 1: (z - 2) / 3})
                    ),
                ),
                z + 2,
            ),
        ),
    ),
}

WITNESSES = {
    "point above the bound": Forgery(
        "the witness does not reach the claimed bound", reaches(minimize(x * x), -1, point({"x": ZERO}))
    ),
    "infeasible point": Forgery(
        "the point is not shown to satisfy constraint", reaches(minimize(x, x), -1, point({"x": -ONE}))
    ),
    "point off an equation": Forgery(
        "the point is not shown to satisfy constraint", reaches(minimize(-x, zero(x)), -1, point({"x": ONE}))
    ),
    "point on an open boundary": Forgery(
        "the point is not shown to satisfy constraint",
        certificates.fails(prove(x, ">", positive(x)), point({"x": ZERO})),
    ),
    "system without a real zero": Forgery(
        "the equation for t may have no solution",
        reaches(minimize(x, zero(x * x + 1)), 1, point({"x": t}, {"t": t * t + 1}, {"0": {"t": ONE}})),
    ),
    "cofactor of no constraint": Forgery(
        "cofactors are given for an unknown constraint",
        reaches(minimize(x), 0, point({"x": ZERO}, {}, {"0": {}})),
        harmless=True,
    ),
    "cofactor of no equation": Forgery(
        "a cofactor names no equation of the system",
        reaches(minimize(x * x), -1, point({"x": ZERO}, {}, {"objective": {"t": ONE}})),
    ),
    "missing coordinate": Forgery("expected exactly the keys", reaches(minimize(x, x - 5), 1, point({}))),
    "curve in two parameters": Forgery(
        "the parameter is t",
        certificates.fails(prove((x - y) ** 2, ">"), curve({"x": t, "y": z}, ONE)),
        harmless=True,
    ),
    "curve with a zero denominator": Forgery(
        "the denominator is zero", certificates.unbounded(minimize(x, x), curve({"x": -t}, ZERO))
    ),
    "infeasible curve": Forgery(
        "the curve leaves constraint", certificates.unbounded(minimize(x, x), curve({"x": -t}, ONE))
    ),
    "curve that only tends to the set": Forgery(
        "the curve leaves constraint", reaches(minimize(x, -x * x, positive(x)), 0, curve({"x": ONE}, t))
    ),
    "rising curve": Forgery(
        "the objective grows along the curve", certificates.unbounded(minimize(x * x), curve({"x": t}, ONE))
    ),
    "bounded curve": Forgery(
        "the witness stays bounded", certificates.unbounded(minimize(x * x), curve({"x": ONE}, t))
    ),
    "limit taken for a value": Forgery(
        "the witness does not violate the claim",
        certificates.fails(prove(x, ">", positive(x)), curve({"x": ONE}, t)),
    ),
    "equality taken for a violation": Forgery(
        "the witness does not violate the claim", certificates.fails(prove(x * x, ">="), point({"x": ZERO}))
    ),
    "violation on the wrong side": Forgery(
        "expected one of below", certificates.fails(prove(x * x, ">="), point({"x": ONE}), "above")
    ),
    "empty box": Forgery(
        "a side of the box is empty",
        reaches(minimize(x, x - 1, -1 - x), 0, density(ONE, side=("1", "-1"), inside=[[by(0)], [by(1)]])),
    ),
    "box outside the set": Forgery("expected 1 entries", reaches(minimize(x, x - 5), 0, density(ONE))),
    "box justified by the constraint itself": Forgery(
        IDENTITY_FAILS, reaches(minimize(x, x - 5), 0, density(ONE, inside=[[by(0)]]))
    ),
    "density in another variable": Forgery(
        "the density has an unknown variable", reaches(minimize(x), 0, density(y)), harmless=True
    ),
    "zero density": Forgery("the density is zero", reaches(minimize(x * x), -1, density(ZERO))),
}

MOTZKIN_CIRCUIT = golden("circuit")["proof"]["bound"]
HIERARCHIES = {
    "denominator in a relaxation": Forgery(
        "expected a plain identity",
        relaxation_floor(minimize(MOTZKIN_POLYNOMIAL), [10], MOTZKIN["proof"]["proofs"][0]),
    ),
    "circuit in a relaxation": Forgery(
        "expected squares times a constraint",
        relaxation_floor(minimize(MOTZKIN_POLYNOMIAL), [6], MOTZKIN_CIRCUIT),
    ),
    "product in a relaxation": Forgery(
        "expected squares times a constraint",
        relaxation_floor(minimize(x * y, x, y), [2, 0, 0], identity([multiple(1, [0, 1])])),
    ),
    "squares past their degree": Forgery(
        "a multiplier's degree is too high", relaxation_floor(minimize(x**4), [2], identity([squares(x * x)]))
    ),
    "cofactor past its degree": Forgery(
        "a cofactor's degree is too high",
        relaxation_floor(minimize(x * y, zero(x)), [2, 0], identity([], {0: y})),
    ),
    "functional above the bound": Forgery(
        "its value exceeds the claim", relaxation_ceiling(minimize(x * x), [2], "-1", ONE, [NO_SQUARES])
    ),
    "zero functional": Forgery(
        "the functional must send 1 to 1",
        relaxation_ceiling(minimize(x * x + 1), [2], "0", ZERO, [NO_SQUARES]),
    ),
    "functional negative on a square": Forgery(
        "not diagonally dominant", relaxation_ceiling(minimize(x * x), [2], "-1", 1 - x * x, [NO_SQUARES])
    ),
    "functional that ignores an equation": Forgery(
        "the functional does not vanish on an equation",
        relaxation_ceiling(minimize(x, zero(x - 1)), [2, 0], "0", ONE, [NO_SQUARES, None]),
    ),
    "squares for an equation": Forgery(
        "an equation takes no squares",
        relaxation_ceiling(minimize(x, zero(x)), [2, 0], "0", ONE, [NO_SQUARES] * 2),
        harmless=True,
    ),
    "density floor too high": Forgery(
        "not diagonally dominant", edited("density_hierarchy_lebesgue", "claim/lower", "-577/1000")
    ),
    "matrix left out": Forgery("each set of weights needs its squares", hierarchy("chebyshev", 2, "0", [])),
    "density of another measure": Forgery(
        "expected a density for this measure and box",
        hierarchy("lebesgue", 2, upper="-2/3", witness=density(1 - x, "chebyshev")),
    ),
    "density on another box": Forgery(
        "expected a density for this measure and box",
        hierarchy("lebesgue", 0, upper="-2", witness=density(ONE, side=("-3", "-1"))),
    ),
    "density past the degree": Forgery(
        "the density is not in the hierarchy", hierarchy("lebesgue", 0, upper="-1/2", witness=density(1 - x))
    ),
}

READING = {
    "another format": Forgery(
        "this is not a certificate", edited("bounds_point", "format", "other"), harmless=True
    ),
    "a later version": Forgery(
        "format versions 1 to 2 only", edited("bounds_point", "version", 3), harmless=True
    ),
    "claim without a bound": Forgery(
        "the claim states no bound", certificates.bounds(minimize(x)), harmless=True
    ),
    "bound without a proof": Forgery("each bound needs one proof", certificates.bounds(minimize(x), fmpq(0))),
    "proof without a bound": Forgery(
        "each bound needs one proof", edited("bounds_point", "claim/upper", None), harmless=True
    ),
    "claim of another sense": Forgery(
        "expected one of", certificates.holds(minimize(x * x), identity([squares(x)])), harmless=True
    ),
    "unlisted variable": Forgery(
        "must list exactly the variables", edited("bounds_point", "problem/variables", []), harmless=True
    ),
    "monomial in two spellings": Forgery(
        "a monomial is listed twice",
        edited("bounds_point", "problem/objective", {"x^1": "-9", "x^2": "1", "x": "-1"}),
    ),
    "variable twice in a monomial": Forgery(
        "a monomial repeats a variable",
        edited("bounds_point", "problem/objective", {"x*x^2": "1", "x": "-1"}),
    ),
    "position outside the basis": Forgery(
        "a row names a position outside the basis",
        edited("bounds_point", "proof/bound/terms/0/rows/0", {"0": "1", "-1": "-1/2"}),
        harmless=True,
    ),
    "float for a number": Forgery(
        "expected a rational", edited("bounds_point", "claim/lower", -0.25), harmless=True
    ),
    "array for an object": Forgery("expected an object", edited("bounds_point", "proof", []), harmless=True),
    "object for an array": Forgery(
        "expected an array", edited("bounds_point", "problem/constraints", {}), harmless=True
    ),
    "number for a name": Forgery(
        "expected the name of a variable", edited("bounds_point", "problem/variables", ["2"]), harmless=True
    ),
    "number for a monomial": Forgery(
        "expected a monomial in a string",
        edited("bounds_point", "proof/bound/terms/0/basis/1", 1),
        harmless=True,
    ),
}

FORGERIES = IDENTITIES | STEPS | WITNESSES | HIERARCHIES | READING

OVERSIZED = {
    "exponent": edited("bounds_point", "problem/objective", {"x^999999999999": "1"}),
    "power of the goal": nonnegative(
        minimize(x + y + z + t + 1), identity([], None, steps.anchored(1, 2000))
    ),
    "power of a number": nonnegative(minimize(ONE * 10**4000), identity([], None, steps.anchored(1, 4000))),
    "circuit weights": nonnegative(
        minimize(x * x - x + 1), identity([circuit([(X2, 1, 10**15), ((), 1, 10**15)], (X, -1))])
    ),
    "substitution": reaches(minimize(x**9000), 0, point({"x": x + y + z + t})),
    "moment matrix": relaxation_ceiling(minimize(x * y * z), [9000], "0", ONE, [NO_SQUARES]),
    "density degree": hierarchy("lebesgue", 5000, "0", [NO_SQUARES]),
}


def nested(depth, wrap, proof):
    for _ in range(depth):
        proof = wrap(proof)
    return proof


MANY = [Polynomial.variable(f"x{i}") for i in range(40)]
LONG = fmpq(10**400 + 1, 7**470)
SMOOTH = Polynomial.sum(t**i / prime**20 for i, prime in enumerate([3, 5, 7, 11, 13, 17, 19, 23, 29, 31]))
HEAVY_CIRCUIT = circuit([(X2, fmpq(1009, 1013), 150_000), ((), fmpq(1019, 1021), 150_000)], (X, -1))
MANY_SQUARES = minimize(Polynomial.product(MANY) ** 2)
WIDE_ROW = {"weights": ["1"], "rows": [{str(i): "1" for i in range(16)}]}


def unit_box_floor(problem, degree, evidence):
    claim = {
        "kind": "density_hierarchy",
        "measure": "lebesgue",
        "degree": degree,
        "lower": "0",
        "upper": None,
    }
    box = {name: ["-1", "1"] for name in problem.variables}
    return certificates.certificate(problem, claim | {"box": box}, {"squares": [evidence], "witness": None})


# Each polynomial and number here is within the size limits; only the work is not.
LABORIOUS = {
    "dense power": nonnegative(minimize(x + y + z + t + 1), identity([], None, steps.anchored(1, 30))),
    "long product": nonnegative(minimize(x, x + y + z + t + 1), identity([multiple(1, [0] * 200)])),
    "product of many variables": nonnegative(
        minimize(x, Polynomial.sum(MANY)), identity([multiple(1, [0] * 5)])
    ),
    "product of long numbers": nonnegative(
        minimize(x, x * LONG + 1 / (LONG + 1)), identity([multiple(1, [0] * 300)])
    ),
    "many powers": reaches(
        minimize(Polynomial.sum(x**e for e in range(9980, 10_000))), -1, point({"x": t / 3 + HALF})
    ),
    "many values": reaches(
        minimize(Polynomial.sum(x**e for e in range(9980, 10_000))), -1, point({"x": LONG})
    ),
    "unrelated denominators": reaches(minimize(x**200), -1, point({"x": SMOOTH})),
    "unrelated values": reaches(
        minimize(Polynomial.sum(v**10_000 for v in MANY)),
        -1,
        point({f"x{i}": fmpq(1, 10**20 + i) for i in range(40)}),
    ),
    "steep curve": certificates.unbounded(
        minimize(x**6000 + y**5999 + 1), curve({"x": t + 1, "y": t}, t + 3)
    ),
    "repeated substitution": nonnegative(
        minimize(x * y * z),
        nested(
            8,
            lambda proof: steps.substitute(
                {"x": y + (x + z + 1) ** 2, "y": z, "z": x},
                {"x": z, "y": x - (y + z + 1) ** 2, "z": y},
                proof,
            ),
            identity(),
        ),
    ),
    "repeated tentacle": nonnegative(
        minimize(x**40),
        steps.substitute(
            {"x": x + y + z},
            {"x": x - y - z},
            nested(20, lambda proof: restrict("tentacle", fmpq(0), proof), identity()),
        ),
    ),
    "repeated tangency": nonnegative(
        minimize(Polynomial.sum(MANY)),
        nested(60, lambda proof: restrict("tangency", fmpq(0), proof), identity()),
    ),
    "many circuits": nonnegative(minimize(x), identity([HEAVY_CIRCUIT] * 15)),
    "many moment matrices": relaxation_ceiling(
        minimize(x, *[ZERO] * 20), [0, *[2700] * 20], "-1", ONE, [NO_SQUARES] * 21
    ),
    "density of a high power": reaches(minimize(x**9000), -1, density(ONE, "chebyshev", side=("0", "1/3"))),
    "density with many weights": reaches(minimize(x * x), -1, density(x**4000, "chebyshev", ["x"] * 900)),
    "density form in many variables": unit_box_floor(MANY_SQUARES, 4, NO_SQUARES),
    "density form of high degree": unit_box_floor(
        minimize(Polynomial.sum(x**e for e in range(9980, 10_000))), 600, NO_SQUARES
    ),
    "wide matrix": unit_box_floor(minimize(x * y * z * t), 26, WIDE_ROW),
}
