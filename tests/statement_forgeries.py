"""Certificates that each break one condition of statements, cases, definitions, symmetry or integers."""

from flint import fmpq
from forgeries import (
    HALF,
    IDENTITY_FAILS,
    ONE,
    Forgery,
    by,
    edited,
    hierarchy,
    minimize,
    nonnegative,
    positive,
    reaches,
    relaxation_floor,
    squares,
    t,
    x,
    y,
    zero,
)
from forgeries import density as unit_density
from golden_files import golden

from certify.problem.expression import Node, Statement, leaf
from certify.problem.problem import Problem
from certify.search.proofs import certificates, steps
from certify.search.proofs.certificates import curve, fails, holds, point
from certify.search.proofs.steps import absurd, encode, encode_map, identity, multiple

ANOTHER_KIND = "is of another kind"


def node(tree):
    """From nested tuples of an operator and its operands."""
    return Node(tree[0], *map(node, tree[1:])) if isinstance(tree, tuple) else leaf(tree)


def stated(sense, head, *constraints, integers=()):
    return Problem.of(Statement(sense, node(head), tuple(map(node, constraints)), tuple(integers)))


def claim(head, *constraints):
    return stated("prove", head, *constraints)


def cases(index, *proofs):
    return {"rule": "cases", "hypothesis": index, "proofs": list(proofs)}


def define(name, function, argument, proof, **more):
    argument = argument if isinstance(argument, int) else encode(argument)
    definition = {"variable": name, "function": function, "argument": argument} | more
    return {"rule": "define", "definition": definition, "proof": proof}


def symmetry(kept, images, score, proof):
    head = {"rule": "symmetry", "hypotheses": kept, "maps": [encode_map(images)]}
    return head | {"score": encode(score), "proof": proof}


def integer(terms, above, below):
    return {"rule": "integer", "terms": terms, "positive": above, "nonpositive": below}


def whole(problem):
    return problem.with_integers("x")


def weighted(*pairs):
    return identity([multiple(weight, factors) for weight, factors in pairs])


def chosen(witness, *choices):
    return witness | {"cases": list(choices)}


def in_version(version, certificate):
    return certificate | {"version": version}


def strictly_between(integrality, equation, count):
    """From 2x - 1 = 0 and a split on the hypothesis that x is whole, to -1 >= 0."""
    above = identity([multiple(2, [count])], {equation: -ONE})
    below = identity([multiple(2, [count])], {equation: ONE})
    return absurd(integer([["1", [integrality]]], above, below))


def on_the_critical_point(integrality):
    """(2x - 1)^2 >= 2 is false at the integer 0, and the only critical point is no integer."""
    level, evidence = (
        fmpq(0),
        (fmpq(4), identity([multiple(HALF, [0]), squares(x - 1), multiple(fmpq(5, 2))])),
    )
    above = identity([multiple(2, [2])], {1: -ONE / 4})
    below = identity([multiple(2, [2])], {1: ONE / 4})
    split = absurd(integer([["1", [integrality]]], above, below))
    return nonnegative(
        whole(minimize((2 * x - 1) ** 2 - 2)), steps.restrict("gradient", level, split, evidence)
    )


def after_doubling(terms):
    """With 2x put for x, the integer 1 is at x = 1/2, and a split on the new x would lose it."""
    split = integer(terms, identity([multiple(2, [2])], {0: -ONE}), identity([multiple(2, [2])], {0: ONE}))
    doubled = steps.substitute({"x": 2 * x}, {"x": x / 2}, absurd(split))
    return nonnegative(whole(minimize(-x, zero(x - 1))), doubled)


INTEGERS = {
    "split on a real variable": Forgery(
        ANOTHER_KIND, nonnegative(minimize(-x, zero(2 * x - 1), x), strictly_between(1, 0, 2))
    ),
    "split on a critical point": Forgery(ANOTHER_KIND, on_the_critical_point(0)),
    "split on what follows a critical set": Forgery("expected an integer", on_the_critical_point(2)),
    "split on the new variable of a substitution": Forgery(IDENTITY_FAILS, after_doubling([["1", [1]]])),
    "split on half an integer": Forgery("expected a whole number", after_doubling([["1/2", [1]]])),
    "integrality as a sign": Forgery(ANOTHER_KIND, nonnegative(whole(minimize(x)), by(0))),
    "fraction for an integer": Forgery(
        "the point is not shown", reaches(whole(minimize(x * x - x)), fmpq(-1, 4), point({"x": HALF}))
    ),
    "interval for an integer": Forgery(
        "the point is not shown",
        reaches(
            whole(minimize(x, zero(2 * x - 1))), 1, point({"x": t}, {"t": t - HALF}, {"0": {"t": 2 * ONE}})
        ),
    ),
    "curve through fractions": Forgery(
        "the curve leaves", reaches(whole(minimize(x, positive(x))), 0, curve({"x": ONE}, t))
    ),
    "curve with a fractional coefficient": Forgery(
        "the curve leaves", reaches(whole(minimize(x * x - x)), fmpq(-1, 4), curve({"x": ONE / 2}, ONE))
    ),
    "density on integers": Forgery(
        "a density is for polynomials",
        reaches(whole(minimize(x * x - x)), fmpq(-1, 6), unit_density(ONE, side=("0", "1"))),
    ),
    "relaxation on integers": Forgery(
        "a relaxation is for polynomials",
        relaxation_floor(whole(minimize(x * x)), [2], identity([squares(x)])),
        harmless=True,
    ),
    "density hierarchy on integers": Forgery(
        "a density is for polynomials",
        in_version(2, hierarchy("lebesgue", 0, "0", [steps.weighted_rows([])]))
        | {"problem": certificates.encode_problem(whole(minimize(x)))},
        harmless=True,
    ),
}

SWAP = {"x": y, "y": x}
LOGIC = {
    "case left out": Forgery("expected 2 entries", holds(claim((">=", x, 0), ("!=", x, 0)), cases(0, by(1)))),
    "fact of the other case": Forgery(
        IDENTITY_FAILS, holds(claim((">=", x, 0), ("!=", x, 0)), cases(0, by(1), by(1)))
    ),
    "cases of an inequality": Forgery(ANOTHER_KIND, nonnegative(minimize(-x, x), cases(0))),
    "disjunction as a factor": Forgery(ANOTHER_KIND, holds(claim((">=", x, 0), ("!=", x, 0)), by(0))),
    "definition of the goal's variable": Forgery(
        "the variable ",
        nonnegative(minimize(x), define("x", "value", y * y, identity([squares(y)], {0: ONE}))),
    ),
    "definition in terms of itself": Forgery(
        "the variable ", nonnegative(minimize(x), define("t", "value", t + 1, absurd(identity([], {0: ONE}))))
    ),
    "definition of a variable in a case": Forgery(
        "the variable ",
        holds(
            claim((">=", x, 0), ("or", ("=", y, 1))),
            define("y", "value", 0 * y, cases(0, absurd(identity([], {1: -ONE, 2: ONE})))),
        ),
    ),
    "inverse of what may vanish": Forgery(
        "has the relation >=",
        nonnegative(minimize(x - 1, x, -x), define("t", "inverse", 0, absurd(identity()))),
    ),
    "logarithm of what may vanish": Forgery(
        "has the relation >=", holds(claim((">", x, 0), (">=", x, 0)), define("t", "log", 0, by(0)))
    ),
    "root of any polynomial": Forgery(
        "expected an integer", nonnegative(minimize(x), define("t", "root", x, by(2), index=2))
    ),
    "root of index zero": Forgery(
        "expected an integer", nonnegative(minimize(x - 1, x), define("t", "root", 0, by(0), index=0))
    ),
    "symmetry that shifts": Forgery(
        "a map must permute", nonnegative(minimize(-ONE), symmetry([], {"x": x + 1}, x, by(0)))
    ),
    "symmetry that merges variables": Forgery(
        "a map must permute",
        nonnegative(minimize(x, x), symmetry([0], {"y": x}, y, by(0))),
        harmless=True,
    ),
    "symmetry of the hypotheses alone": Forgery(
        "a map changes the goal", nonnegative(minimize(x - y), symmetry([], SWAP, x, by(0)))
    ),
    "symmetry of the goal alone": Forgery(
        "a map changes the hypotheses",
        nonnegative(minimize(-ONE, y - x - 1), symmetry([0], SWAP, x, by(0, 1))),
    ),
    "hypothesis that a symmetry dropped": Forgery(
        IDENTITY_FAILS, nonnegative(minimize(-ONE, y - x - 1), symmetry([], SWAP, x, by(0, 1)))
    ),
    "symmetry of an integer and a real": Forgery(
        "a map changes the hypotheses",
        nonnegative(whole(minimize(x * x + y * y)), symmetry([0], SWAP, x, identity([squares(x, y)]))),
        harmless=True,
    ),
}

INVERSE, ROOT = ("/", 1, x), ("sqrt", x)
EITHER = claim((">=", x, 0), ("or", (">=", x, 1), ("<=", x, -1)))

MEANINGS = {
    "counterexample at a pole": Forgery(
        "the point is not shown", fails(claim(("=", ("/", x, x), 1)), point({"x": 0, "_1": 0}))
    ),
    "counterexample at a pole that cancels": Forgery(
        "the point is not shown",
        fails(claim((">", ("+", ("*", 0, INVERSE), x * x), 0)), point({"x": 0, "_1": 0})),
    ),
    "counterexample with a power zero of nothing": Forgery(
        "the point is not shown",
        fails(claim((">", ("*", ("^", INVERSE, 0), x * x), 0)), point({"x": 0, "_1": 0})),
    ),
    "negative square root": Forgery(
        "the point is not shown", fails(claim((">=", ROOT, 0)), point({"x": 1, "_1": -1}))
    ),
    "odd root of a negative number": Forgery(
        "the point is not shown", fails(claim((">=", ("^", x, fmpq(1, 3)), 0)), point({"x": -1, "_1": -1}))
    ),
    "negation of an undefined relation": Forgery(
        "the point is not shown",
        fails(claim((">", x * x, 0), ("not", (">", INVERSE, 0))), point({"x": 0, "_1": 0})),
    ),
    "negation that stays weak": Forgery(
        "the point is not shown", fails(claim((">", -x, 0), ("not", (">=", x, 0))), point({"x": 0}))
    ),
    "negation that becomes strict": Forgery(
        "has the relation >=",
        holds(
            claim((">=", y, 0), ("not", ("<", x, 0)), (">=", x * y, 0)),
            identity([multiple(1, [1])], None, steps.anchored(1, 0, [0])),
        ),
    ),
    "implication read as its converse": Forgery(
        "the point is not shown",
        fails(claim(("implies", (">", x, 1), (">", x, 0))), point({"x": HALF})),
    ),
    "definition of one branch used outside": Forgery(
        ANOTHER_KIND, holds(claim((">=", x, 0), ("or", (">", ROOT, 1), ("=", x, -1))), by(0))
    ),
    "definition of one branch used in the next": Forgery(
        "expected an integer",
        holds(claim((">=", x, 0), ("or", (">", ROOT, 1), ("=", x, -1))), cases(0, by(3), by(3))),
    ),
    "second branch without the definition of the first": Forgery(
        "the point is not shown",
        fails(
            claim((">=", x, 0), ("or", (">", ROOT, 1), ("<", ROOT, 1))),
            chosen(point({"x": -1, "_1": 0}), 1),
        ),
    ),
    "absolute value that is too large": Forgery(
        "the point is not shown",
        fails(claim(("<=", ("abs", x), x * x + 1)), chosen(point({"x": 0, "_1": 2}), 0)),
    ),
    "any value for a function": Forgery(
        "the point is not shown", fails(claim((">=", ("sin", x), -1)), point({"x": 0, "_1": -2}))
    ),
    "any curve for a function": Forgery(
        "the curve leaves", fails(claim((">=", ("sin", x), -1)), curve({"x": t, "_1": -t}, ONE))
    ),
    "witness in no case": Forgery(
        "each disjunction needs its case", fails(claim((">", x * x, 0), ("!=", x, 0)), point({"x": 0}))
    ),
    "witness in the wrong case": Forgery(
        "the point is not shown", fails(EITHER, chosen(point({"x": -HALF}), 1))
    ),
    "witness in a case that is not there": Forgery(
        "expected an integer", fails(EITHER, chosen(point({"x": -HALF}), 2))
    ),
    "case of no disjunction": Forgery(
        "expected 1 entries", fails(EITHER, chosen(point({"x": -1}), 1, 0)), harmless=True
    ),
    "true claim taken for an empty set": Forgery(
        "the hypotheses of such a claim",
        certificates.infeasible(
            claim(("not", ("<", x * x + 1, 0))), identity([multiple(1, [0]), squares(x)])
        ),
    ),
}

DOMAINS = {
    "domain proved from itself": Forgery(
        "expected an integer",
        holds(claim((">=", ROOT, 0), (">=", ROOT, 0)), by(1)) | {"domain": [[by(2)]]},
    ),
    "domain left out": Forgery("expected 1 entries", holds(claim((">=", ROOT, 0)), by(1)) | {"domain": []}),
    "domain under an assumption": Forgery(
        "such a proof may assume nothing",
        holds(claim((">=", ROOT, 0)), by(1))
        | {"domain": [[steps.restrict("gradient", fmpq(0), absurd(identity([], {1: -ONE})))]]},
    ),
    "domain of a polynomial": Forgery(
        "only a statement has a domain", in_version(2, golden("bounds_point")) | {"domain": []}, harmless=True
    ),
}

VERSIONS = {
    f"{name} in version 1": Forgery("version 1 has no ", in_version(1, golden(name)), harmless=True)
    for name in ["statement_fraction", "rule_integer", "rule_define", "rule_symmetry", "fails_integer"]
} | {
    "cases in version 1": Forgery(
        "version 1 has no ", edited("bounds_point", "proof/witness/cases", []), harmless=True
    )
}


def regraphed(path, value):
    return edited("statement_fraction", f"problem/{path}", value)


def with_row(row):
    return regraphed("graph", [*golden("statement_fraction")["problem"]["graph"], row])


GRAPHS = {
    name: Forgery(reason, certificate, harmless=True)
    for name, (reason, certificate) in {
        "row that names itself": ("expected an integer", with_row(["-", 8])),
        "empty row": ("expected an operator", with_row([])),
        "unknown operator": ("expected one of", with_row(["floor", 0])),
        "quotient of three": ("wrong number of operands", with_row(["/", 0, 1, 1])),
        "sum of formulas": ("a term and a formula are mixed up", with_row(["+", 5, 5])),
        "claim that is a term": ("a claim must be a formula", regraphed("head", 3)),
        "constraint that is a term": ("a constraint must be a formula", regraphed("constraints", [7, 1])),
        "defined variable listed": ("`variables` must list", regraphed("variables", ["x", "_1"])),
    }.items()
}

FORGERIES = INTEGERS | LOGIC | MEANINGS | DOMAINS | VERSIONS | GRAPHS
