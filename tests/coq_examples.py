"""Certificates built by hand, one for each rule and witness that the Coq export has to handle."""

import random

from flint import fmpq, fmpq_mat

from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem
from certify.search.proofs import certificates, steps
from certify.search.proofs.steps import Lemma

x, y, z, t, s = map(Polynomial.variable, "xyzts")
ONE = Polynomial.of(1)
MOTZKIN = x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1


def monomial(polynomial):
    return next(iter(polynomial.terms))


def sos(*roots, factors=()):
    return steps.squares([(1, root) for root in roots], factors)


def equation(polynomial):
    return Constraint(polynomial, "=")


def circuit(outer, inner, **options):
    corners = [(monomial(term), term.terms[monomial(term)], weight) for term, weight in outer]
    return steps.circuit(corners, (monomial(inner), inner.terms[monomial(inner)]), **options)


def at_least(objective, floor, proof, *constraints):
    return certificates.bounds(Problem("minimize", objective, constraints), fmpq(floor), proof)


def reaching(problem, ceiling, witness):
    return certificates.bounds(problem, ceiling=fmpq(ceiling), witness=witness)


def parabola():
    proof = steps.identity([sos(x - fmpq(1, 2))])
    point = certificates.point({"x": fmpq(1, 2)})
    return certificates.bounds(Problem("minimize", x**2 - x), fmpq(-1, 4), proof, fmpq(-1, 4), point)


def maximum_on_interval():
    problem = Problem("maximize", x**2, (Constraint(1 - x), Constraint(x + 1)))
    proof = steps.identity([steps.multiple(1, [0, 1])])
    return certificates.bounds(problem, fmpq(-1), proof, fmpq(-1), certificates.point({"x": fmpq(1)}))


def constant():
    proof = steps.identity([steps.multiple(1)])
    return certificates.bounds(Problem("minimize", 3 * ONE), fmpq(2), proof, fmpq(3), certificates.point({}))


def motzkin_by_continuity():
    norm = x**2 + y**2
    roots = [x * y * (norm - 2) * factor for factor in (x, y, ONE)]
    denominator = steps.unanchored([sos(norm)])
    return at_least(MOTZKIN, 0, steps.identity([sos(*roots, x**2 - y**2)], denominator=denominator))


def denominator_with_roots_at_small_integers():
    root = (x - 1) * (x - 2) * (y - 1)
    return at_least(x**2, 0, steps.identity([sos(root * x)], denominator=steps.unanchored([sos(root)])))


def anchored_denominator():
    proof = steps.identity([steps.multiple(1, [0])], denominator=steps.anchored(power=1))
    return at_least(x, 0, proof, Constraint(x**3))


def strict_anchor():
    denominator = steps.anchored(fmpq(2, 3), strict=[0], terms=[steps.multiple(fmpq(1, 3), [0])])
    proof = steps.identity([steps.multiple(1, [1])], denominator=denominator)
    return at_least(y, 0, proof, Constraint(x, ">"), Constraint(x * y))


def degree_forty():
    outer = [(x**40, 1), (y**40, 1), (z**40, 1), (ONE * fmpq(686, 1000), 37)]
    proof = steps.identity([circuit(outer, -x * y * z)])
    return at_least(x**40 + y**40 + z**40 - x * y * z, fmpq(-686, 1000), proof)


def circuit_with_odd_powers():
    term = circuit([(x**3, 1), (2 * ONE, 2)], -3 * x, nonnegative=[0], factors=[1])
    return at_least((x**3 - 3 * x + 2) * y, 0, steps.identity([term]), Constraint(5 * x), Constraint(y))


def strict_claim():
    problem = Problem("prove", 2 * x, (), "<", x**2 + 2)
    return certificates.holds(problem, steps.identity([sos(x - 1), steps.multiple(1, [0])]))


def equation_claim():
    problem = Problem("prove", x**2, (equation(-x - y),), "=", y**2)
    return certificates.holds(problem, *(steps.identity([], {0: sign * (y - x)}) for sign in (1, -1)))


def empty_set():
    problem = Problem("minimize", y, (equation(x**2 + 1),))
    return certificates.infeasible(problem, steps.identity([sos(x)], {0: -ONE}))


def split_and_absurd():
    negative = steps.absurd(steps.identity([sos(x, factors=[1]), steps.multiple(1, [0])]))
    return at_least(
        x, 0, steps.split(x, steps.identity([steps.multiple(1, [1])]), negative), Constraint(x**3 - 1)
    )


def lemmas_with_a_foreign_variable():
    facts = [
        (Constraint(z**2), [steps.identity([sos(z)])]),
        (equation(x - y), [steps.identity([steps.multiple(1, [i])]) for i in (0, 1)]),
    ]
    proof = steps.lemmas([Lemma(*fact) for fact in facts], steps.identity([sos(y)], {3: y}))
    return at_least(x * y, 0, proof, Constraint(x - y), Constraint(y - x))


def substitution():
    inner = steps.identity([sos(y), steps.multiple(2, [0])])
    proof = steps.substitute({"x": y + 1, "y": x / 2}, {"x": 2 * y, "y": x - 1}, inner)
    return at_least((x - 1) ** 2 + 2 * y, 0, proof, Constraint(y))


def elimination():
    proof = steps.eliminate([(0, "x"), (1, "y")], steps.identity([sos(z**2 * fmpq(1, 2), z**2 * fmpq(1, 2))]))
    return at_least(x, 0, proof, equation(2 * x - y**2), equation(z**2 - y))


def ball():
    # The leading forms are x^3 and -x^2 - y^2, and only the second matters.
    evidence = steps.identity([steps.multiple(2, [2])], {0: 2 * ONE})
    inside = steps.identity([sos(y), steps.multiple(1, [2])])
    proof = steps.ball([0, 1], fmpq(1, 2), fmpq(6), evidence, inside)
    return at_least(-(x**2), -36, proof, Constraint(x**3 - y + 1, ">"), Constraint(2 + x - x**2 - y**2))


def tangency():
    return at_least(x**2 + y**2, 0, steps.restrict("tangency", fmpq(1), steps.identity([sos(x, y)])))


def gradient(evidence=True):
    bounded = (fmpq(1), steps.identity([steps.multiple(1, [0])])) if evidence else None
    return at_least(y**2, 0, steps.restrict("gradient", fmpq(1), steps.identity([], {1: y / 2}), bounded))


def conditional_gradient():
    return gradient(evidence=False)


def two_restrictions():
    critical = steps.restrict(
        "tentacle", fmpq(0), steps.identity([sos(y)]), (fmpq(0), steps.identity([sos(y)]))
    )
    polar = steps.restrict("polar", fmpq(0), steps.identity([sos(y)]), normal=z + y)
    return at_least(y**2, 0, steps.split(x, critical, polar), Constraint(x + 1))


def square_root_point(name="t"):
    """sqrt(2) = 7/5 + t/10 for a root t in [-1, 1] of the polynomial."""
    root = fmpq(7, 5) + Polynomial.variable(name) / 10
    return root, (root**2 - 2) * fmpq(25, 7)


def algebraic_point():
    root, system = square_root_point()
    problem = Problem(
        "minimize", x**2 - x, (equation(x**2 - 2), Constraint(x - 1, ">"), Constraint(3 - x**3 / 2))
    )
    multiple = {"t": ONE * fmpq(7, 25)}
    point = certificates.point({"x": root}, {"t": system}, {"0": multiple, "objective": multiple})
    return reaching(problem, fmpq(7, 10), point)


def triangular_point():
    root, system = square_root_point("x")
    problem = Problem("maximize", y, (equation(x**2 - 2), equation(y - x), Constraint(z + 1)))
    coordinates = {"x": root, "y": fmpq(7, 5) + s, "z": t}
    cofactors = {"0": {"x": ONE * fmpq(7, 25)}, "1": {"s": ONE}}
    point = certificates.point(coordinates, {"s": s - x / 10, "x": system}, cofactors)
    return reaching(problem, fmpq(-2, 5), point)


def coupled_witness():
    problem = Problem("minimize", x**2, (equation(x - y / 2), equation(y - x / 2)))
    cofactors = {"0": {"s": ONE}, "1": {"t": ONE}}
    return problem, certificates.point({"x": s, "y": t}, {"s": s - t / 2, "t": t - s / 2}, cofactors)


def coupled_point():
    problem, point = coupled_witness()
    return certificates.bounds(problem, fmpq(0), steps.identity([sos(x)]), fmpq(1), point)


def refuted_strict_claim():
    return certificates.fails(Problem("prove", x**2, (), ">"), certificates.point({"x": fmpq(0)}))


def refuted_equation():
    problem = Problem("prove", x**2, (Constraint(x, ">"),), "=", x)
    return certificates.fails(problem, certificates.point({"x": fmpq(2)}), "above")


def refuted_along_a_curve():
    problem = Problem("prove", x, (equation(x * y - 1),), "<=", 1000 * ONE)
    return certificates.fails(problem, certificates.curve({"x": (t - 1) ** 2, "y": ONE}, t - 1))


def unbounded_below():
    problem = Problem("minimize", 50 * x - y / 1000, (Constraint(x - 7, ">"), Constraint(y - x**2)))
    return certificates.unbounded(problem, certificates.curve({"x": t, "y": t**2}, ONE))


def unbounded_above():
    m = Polynomial.variable("M")
    problem = Problem("maximize", m, (equation(m * Polynomial.variable("u") - 1),))
    return certificates.unbounded(problem, certificates.curve({"M": -((t - 3) ** 2), "u": -ONE}, 3 - t))


def infimum_not_attained():
    problem = Problem("minimize", (1 - x * y) ** 2 + y**2)
    curve = certificates.curve({"x": t**2, "y": ONE}, t)
    return certificates.bounds(problem, fmpq(0), steps.identity([sos(1 - x * y, y)]), fmpq(0), curve)


def supremum_along_a_curve():
    problem = Problem("maximize", 2 - 90 * x, (Constraint(x, ">"),))
    return reaching(problem, -2, certificates.curve({"x": ONE}, t - 5))


AWKWARD_NAMES = """R I S O PI Z N Q e o d exp sin mod fun forall exists as at in if then else let Type Set
Prop IF _ __ _1 λ Π Σ α Ω Var Squares entails shows by_identity terms_1 lower_bound upper_bound env proved r
Hr nat positive Checker Certificate apply_checked True False nil next_fact eval point Eval Lemma Proof Qed
End is of pair Some Ge Num x1 xH Z0 E0 tt left lra apply intros"""


def awkward_names():
    names = AWKWARD_NAMES.split()
    variables = list(map(Polynomial.variable, names))
    problem = Problem("minimize", Polynomial.squared_norm(names), (Constraint(variables[0]),))
    origin = certificates.point(dict.fromkeys(names, fmpq(0)))
    return certificates.bounds(problem, fmpq(0), steps.identity([sos(*variables)]), fmpq(0), origin)


def long_sum():
    roots = [x**i * y**j for i in range(15) for j in range(15)]
    return at_least(Polynomial.sum(root**2 for root in roots), 0, steps.identity([sos(*roots)]))


def long_squares():
    """An exact factorization of a singular Gram matrix with short entries."""
    rng = random.Random(0)
    basis = [x**i * y**j + z for i in range(4) for j in range(4)]
    factor = fmpq_mat([[rng.randint(-999, 999) for _ in basis] for _ in basis])
    gram, squares = factor * factor.transpose(), []
    for k in range(len(basis)):
        row = fmpq_mat([gram.tolist()[k]]) / gram[k, k]
        squares.append((gram[k, k], Polynomial.sum(map(Polynomial.__mul__, basis, row.entries()))))
        gram -= row.transpose() * row * gram[k, k]
    objective = Polynomial.sum(weight * root**2 for weight, root in squares)
    return at_least(objective, 0, steps.identity([steps.squares(squares)]))


def chain_of_eliminations():
    """Substituting without simplifying would make a Fibonacci number of terms."""
    chain = [Polynomial.variable(f"x{i}") for i in range(42)]
    equations = [equation(chain[i] - chain[i + 1] - chain[i + 2]) for i in range(40)]
    inner = steps.identity([sos(165580141 * chain[40] + 102334155 * chain[41])])
    return at_least(chain[0] ** 2, 0, steps.eliminate([(i, f"x{i}") for i in range(40)], inner), *equations)


EXAMPLES = [
    parabola,
    maximum_on_interval,
    constant,
    motzkin_by_continuity,
    denominator_with_roots_at_small_integers,
    anchored_denominator,
    strict_anchor,
    degree_forty,
    circuit_with_odd_powers,
    strict_claim,
    equation_claim,
    empty_set,
    split_and_absurd,
    lemmas_with_a_foreign_variable,
    substitution,
    elimination,
    chain_of_eliminations,
    ball,
    tangency,
    gradient,
    conditional_gradient,
    two_restrictions,
    algebraic_point,
    triangular_point,
    coupled_point,
    refuted_strict_claim,
    refuted_equation,
    refuted_along_a_curve,
    unbounded_below,
    unbounded_above,
    infimum_not_attained,
    supremum_along_a_curve,
    awkward_names,
    long_sum,
    long_squares,
]
