"""Certificates with the rules `envelope`, `law` and `tree`, for the Coq export."""

from coq_statements import read
from flint import fmpq

from certify.kernel import functions
from certify.kernel.envelopes import instance
from certify.kernel.functions import Function
from certify.problem.hypotheses import Applied, Constraint
from certify.problem.polynomial import Polynomial
from certify.search.proofs import certificates

PRECISION = 24
x = Polynomial.variable("x")


def _function(name):
    return Function("power", fmpq(name)) if "/" in name else Function(name)


def _applied(name, argument):
    return f"({argument})^({name})" if "/" in name else f"{name}({argument})"


def _places(problem, kind):
    return [index for index, h in enumerate(problem.hypotheses) if isinstance(h, kind)]


def envelope(name, sign, centre, terms, low, high):
    """The claim that the polynomial with these terms is below (1) or above (-1) the function."""
    curve = Polynomial.sum((x - centre) ** k * c for k, c in enumerate(terms))
    bounds = [f"x {relation} {end}" for relation, end in ((">=", low), ("<=", high)) if end is not None]
    claim = f"prove {_applied(name, 'x')} {'>=' if sign > 0 else '<='} {curve}"
    problem = read("\n".join([claim, *["subject to"] * bool(bounds), *bounds]))
    step = {
        "rule": "envelope",
        "hypothesis": _places(problem, Applied)[0],
        "hypotheses": [*range(len(bounds))],
        "side": "below" if sign > 0 else "above",
        "centre": str(centre),
        "terms": [*map(str, terms)],
        "precision": PRECISION,
    }
    return certificates.holds(problem, step)


def taylor(name, sign, centre, count, low, high):
    """Taylor's polynomial, moved just as far as the kernel needs. None if it finds no bound."""
    function, (centre, low, high) = (
        _function(name),
        (e if e is None else fmpq(e) for e in (centre, low, high)),
    )
    terms = [functions.coefficient(function, k, centre, PRECISION)[0] for k in range(count)]
    gap = functions.least_gap(function, sign, centre, terms, low, high, PRECISION)
    return (
        None if gap is None else envelope(name, sign, centre, [terms[0] + sign * gap, *terms[1:]], low, high)
    )


ENVELOPES = {
    "exp_tangent": (taylor, "exp", 1, 0, 2, None, None),
    "exp_rounded_tangent": (taylor, "exp", 1, "3/2", 2, None, None),
    "exp_far_left": (taylor, "exp", -1, 0, 3, None, 0),
    "log_tangent": (taylor, "log", -1, 1, 2, None, None),
    "log_from_below": (taylor, "log", 1, 2, 4, "1/2", 3),
    "sin_half_line": (taylor, "sin", 1, 0, 4, 0, None),
    "sin_range": (taylor, "sin", 1, 2, 1, 0, 3),
    "cos_whole_line": (taylor, "cos", 1, 0, 3, None, None),
    "cos_far_out": (taylor, "cos", -1, 100, 5, 99, 102),
    "atan_tangent": (taylor, "atan", -1, 0, 2, 0, None),
    "atan_range": (taylor, "atan", 1, 0, 1, None, None),
    "atan_cubic": (taylor, "atan", 1, 2, 4, 1, 5),
    "power_tangent": (taylor, "1/13", -1, 1, 2, None, None),
    "power_falling": (taylor, "-3/14", 1, 2, 2, None, None),
    "power_chord": (envelope, "1/13", 1, 0, [0, 1], 0, 1),
    "convex_chord": (envelope, "27/13", -1, 0, [0, 3], 0, 2),
    "exp_chord": (envelope, "exp", -1, 0, [1, 2], 0, 1),
    "at_one_point": (taylor, "log", 1, 3, 1, 3, 3),
}
"""How each is made, and from what."""

LAWS = [
    ("congruence", ["sin", "sin"], 0),
    ("monotone", ["-1/13", "-1/13"], 0),
    ("monotone back", ["log", "log"], 0),
    ("parity", ["cos", "cos"], 0),
    ("parity", ["atan", "atan"], 0),
    ("exp of sum", ["exp"] * 3, 0),
    ("log of product", ["log"] * 3, 0),
    ("exp of log", ["log", "exp"], 0),
    ("log of exp", ["exp", "log"], 0),
    ("power", ["2/13", "log", "exp"], 0),
    ("circle", ["sin", "cos"], 0),
    ("wave of sum", ["sin", "cos", "sin", "cos", "cos"], 0),
    ("quarter turns", ["atan", "cos", "sin"], -1),
    ("quarter turns", ["atan", "sin", "sin"], 4),
    ("tan of atan", ["atan", "sin", "cos"], 0),
    ("atan range", ["atan"] * 2, 0),
    ("atan of inverse", ["atan"] * 3, 0),
    ("atan of sum", ["atan"] * 3, 0),
]


def law(name, names, turns):
    """The last conclusion of the law, for variables that are the functions' values."""
    calls = [_applied(function, f"a{k}") for k, function in enumerate(names)]
    cited = [
        Applied(f.name, Polynomial.variable(f"a{k}"), Polynomial.variable(f"T{k}"), f.exponent)
        for k, f in enumerate(map(_function, names))
    ]
    premises, conclusions = instance(name, cited, fmpq(turns))

    def written(fact):
        text = f"{fact.polynomial} {fact.relation} 0"
        for k, call in enumerate(calls):
            text = text.replace(f"T{k}", f"({call})")
        return text

    # The first constraints bring the functions in, in order.
    constraints = [*(f"{call} >= {call}" for call in calls), *map(written, premises)]
    problem = read("\n".join([f"prove {written(conclusions[-1])}", "subject to", *constraints]))
    step = {
        "rule": "law",
        "law": name,
        "hypotheses": _places(problem, Applied) + _places(problem, Constraint),
    }
    step |= {"turns": str(turns)} if name == "quarter turns" else {}
    return certificates.holds(problem, *[step] * (2 if problem.relation == "=" else 1))


def _leaf(*terms):
    return ["leaf", [*terms]]


_GAP = _leaf([1, 1], [1, 2, 2], [1, 2])
_NAMED_GAP = _leaf([1, 2], [1, 4, 4], [1, 4], [-1, 3, "t"], [-1, 3, "x"], [-1, 3, "y"], [1, 3])
TREES = {
    "integer": ("x^2 - x >= 0", ["integer x"], [], [[">=", "x", "1"], _GAP, _GAP]),
    "whole_name": (
        "(x + y)^2 - x - y >= 0",
        ["integer x, y"],
        [["t", {"x": "1", "y": "1"}]],
        [[">=", "t", "1"], _NAMED_GAP, _NAMED_GAP],
    ),
    "corners": ("x*y >= -6", ["-1 <= x <= 3", "-2 <= y <= 1"], [], [["times", "x", "y"], _leaf([1, 4])]),
    "square": ("x^2 <= 9", ["-1 <= x <= 3"], [], [["times", "x", "x"], _leaf([1, 2])]),
    "zero_factor": ("x*y >= 0", ["x = 0"], [], [["times", "x", "y"], _leaf([1, 1])]),
    "sum": ("x^2 - 2*x + 1 >= 0", [], [], [["sum", [[1, {"x": "1", "1": "-1"}]]], _leaf([1, 0], [1, 1])]),
    "strict_sum": ("x >= 0", ["x >= 0"], [], [["sum", [[1, 0], [1, 1]]], _leaf([1, 2])]),
    "monomial": ("x^3*y >= 0", ["x >= 1", "y >= 0"], [], [_leaf([1, 2], [1, "x^3*y"])]),
    "empty_cell": ("y >= 0", ["x >= 1", "x <= 0"], [], [["<=", "y", "3"], _leaf(), _leaf()]),
    "named_argument": (
        "exp(x + y) <= 1 + 2*(x + y)",
        ["0 <= x + y <= 1"],
        [["t", {"x": "1", "y": "1"}]],
        [
            ["sum", [[1, 0], [1, 5]]],
            ["sum", [[1, 1], [-1, 5]]],
            ["envelope", 3, {"t": "1"}, "above", "0", "1", "0", ["1", "2"], PRECISION],
            _leaf([1, 4], [1, 8], [-2, 5]),
        ],
    ),
}


def tree(claim, constraints, names, listed):
    problem = read("\n".join([f"prove {claim}", *["subject to"] * bool(constraints), *constraints]))
    step = {"rule": "tree", "hypotheses": [*range(len(problem.hypotheses))], "names": names, "steps": listed}
    return certificates.holds(problem, step)
