import ast
from pathlib import Path

import pytest
from flint import fmpq
from forgeries import minimize, nonnegative, positive, x, y, zero
from joined_checker import prove_by_both

from certify import kernel
from certify.kernel import cells, trees
from certify.problem.hypotheses import Applied, Constraint, Either, Integer
from certify.search.proofs import steps


def tree(count, *listed, names=()):
    return {"rule": "tree", "hypotheses": [*range(count)], "names": [*names], "steps": [*listed]}


def leaf(*terms):
    return ["leaf", [*terms]]


def prove(goal, hypotheses, *listed, names=()):
    given = [Constraint(h) if isinstance(h, type(x)) else h for h in hypotheses]
    prove_by_both(goal, given, tree(len(given), *listed, names=names))


GAP = leaf([1, 1], [1, 2, 2], [1, 2])
EXP = Applied("exp", x, y)
SIGNS = Either(((Constraint(x - 1),), (Constraint(-x - 1),)))
BEYOND_ONE = leaf([1, 1], [1, 2, 2], [2, 2])


def envelope(side, low, high, *terms, argument="x"):
    return ["envelope", 0, {argument: "1"}, side, low, high, "0", [*terms], 30]


TRUE = {
    "integer split": (x * x - x, [Integer(x)], [">=", "x", "1"], GAP, GAP),
    "cases": (x * x - 1, [SIGNS], ["cases", 0], BEYOND_ONE, BEYOND_ONE),
    "ranges": (x * y + 2, [x + 1, 1 - x, y, 2 - y], ["times", "x", "y"], leaf([1, 4])),
    "sum": (x * x - 2 * x + 1, [], ["sum", [[1, {"x": "1", "1": "-1"}]]], leaf([1, 0], [1, 1])),
    "monomial": (x * y, [x, y], leaf([1, 2], [1, "x*y"])),
    "equation": (x * y, [zero(x)], leaf([1, 1], [1, 0, "y"])),
    "tangent": (y - x - 1, [EXP], envelope("below", None, None, "1", "1"), leaf([1, 1], [1, 2])),
    "chord": (2 * x + 1 - y, [EXP, x, 1 - x], envelope("above", "0", "1", "1", "2"), leaf([1, 3], [1, 4])),
    "empty cell": (y, [x - 1, -x], leaf()),
}
OPEN = "the leaf's sum is not negative"
FALSE = {
    "missing leaf": ("a branch has no leaf", x, [], ["<=", "x", "0"], leaf([1, 0], [1, 1])),
    "no step": ("a branch has no leaf", x, []),
    "missing case": ("a branch has no leaf", x, [SIGNS], ["cases", 0], leaf([1, 1])),
    "integer split on a real": (OPEN, x * x - x, [Integer(y)], [">=", "x", "1"], GAP, GAP),
    "integer split on a multiple": (OPEN, x * x - x, [Integer(2 * x)], [">=", "x", "1"], GAP, GAP),
    "gap between branches": (OPEN, -x, [Integer(x), 1 - x], [">=", "x", "3/2"], leaf([1, 2]), leaf()),
    "bound of a sibling": (OPEN, x, [], ["<=", "x", "0"], leaf([1, 0]), leaf([1, 0])),
    "empty sibling": (OPEN, y, [x], [">=", "x", "-1"], leaf(), leaf()),
    "fact of a sibling": (
        "expected an integer",
        x,
        [y],
        [">=", "y", "-1"],
        ["sum", []],
        leaf(),
        leaf([1, 3]),
    ),
    "zero is not negative": (OPEN, y, [x, -x], leaf([1, 0], [1, 1])),
    "strict with no weight": (OPEN, y, [], leaf([0, 0])),
    "strict times weak": (OPEN, y, [x, -x, positive(y + 1)], leaf([1, 2, 0], [1, 2, 1])),
    "negative multiplier": ("a term without an equation", y, [], leaf([-1])),
    "monomial of either sign": ("a term without an equation", x * y, [x], leaf([1, 1], [1, "x*y"])),
    "product's range": (OPEN, x * y + 1, [x + 1, 1 - x, y, 2 - y], ["times", "x", "y"], leaf([1, 4])),
    "unbounded product": (OPEN, x * y, [x, y + 1], ["times", "x", "y"], leaf([1, 2])),
    "condition as a factor": ("hypothesis 0 is of another kind", x, [Integer(x)], leaf([1, 0], [1, 1])),
    "crossing envelope": ("the envelope may cross", y - 1, [EXP], envelope("below", None, None, "1")),
    "envelope too short": ("the argument may leave", y - 1, [EXP], envelope("below", "0", None, "1")),
    "other argument": (
        "this is not the function's",
        y,
        [EXP],
        envelope("below", None, None, "0", argument="y"),
    ),
    "step too many": ("a step follows the last leaf", x, [x], leaf([1, 1]), leaf([1, 1])),
    "monomial twice": ("a monomial is listed twice", x, [], leaf([1, {"x": "1", "x^1": "1"}])),
    "empty step": ("a step needs a kind", x, [], []),
    "empty term": ("a term needs a multiplier", x, [], leaf([])),
    "bound on a number": ("a bound needs a variable", x, [], [">=", "1", "2"]),
}


@pytest.mark.parametrize("name", TRUE)
def test_true_claim_is_accepted(name):
    prove(*TRUE[name])


@pytest.mark.parametrize("name", FALSE)
def test_forgery_is_refused_for_its_reason(name):
    reason, *forgery = FALSE[name]
    with pytest.raises(kernel.CertificateError, match=reason):
        prove(*forgery)


@pytest.mark.parametrize("name", [["x", {}], ["t", {"t": "1", "1": "1"}]])
def test_a_name_must_be_new(name):
    with pytest.raises(kernel.CertificateError, match="is in use"):
        prove(x, [], leaf([1, 0], [1, 1]), names=[name])


def test_a_name_is_whole_only_if_its_value_is():
    prove(2 * x, [Integer(2 * x), 4 * x + 1], [">=", "t", "0"], leaf([1, 1], [2, 3]), leaf([1, 2], [-1, 3]),
          names=[["t", {"x": "2"}]])  # fmt: skip
    with pytest.raises(kernel.CertificateError, match=OPEN):
        prove(x, [Integer(2 * x), 2 * x + 1], [">=", "t", "0"], leaf([1, 1], [2, 3]), leaf([1, 2], [-1, 3]),
              names=[["t", {"x": "1"}]])  # fmt: skip


def test_a_change_of_variables_does_not_keep_a_variable_whole():
    """With x = 2x', the tree would show x^2 - 2x >= 0."""
    problem = minimize(x * x - 2 * x).with_integers(["x"])
    gap = leaf([1, 1], [4, 2, 2], [4, 2])
    proof = steps.substitute({"x": 2 * x}, {"x": x / 2}, tree(1, [">=", "x", "1"], gap, gap))
    with pytest.raises(kernel.CertificateError, match=OPEN):
        kernel.check(nonnegative(problem, proof))


def test_a_critical_set_has_no_integers():
    problem = minimize((2 * x - 1) ** 2 - 2).with_integers(["x"])
    sides = leaf([1, 1]), leaf([-1, 1])
    proof = steps.restrict("gradient", fmpq(0), tree(2, [">=", "x", "1"], *sides))
    with pytest.raises(kernel.CertificateError, match=OPEN):
        kernel.check(nonnegative(problem, proof))


def test_every_condition_has_a_forgery():
    calls = [c for m in (cells, trees) for c in ast.walk(ast.parse(Path(m.__file__).read_text("utf-8")))]
    reasons = [c.args[1] for c in calls if isinstance(c, ast.Call) and getattr(c.func, "id", "") == "require"]
    starts = tuple(forgery[0] for forgery in FALSE.values())
    assert [r.value for r in reasons if isinstance(r, ast.Constant) and not r.value.startswith(starts)] == []
