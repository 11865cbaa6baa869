"""The rules of real algebra. Each shows `goal >= 0` at every point where the hypotheses hold."""

from itertools import combinations

from ..problem import limits
from ..problem.polynomial import Polynomial
from ..problem.problem import Constraint, variables_of
from ..problem.work import number_sum, spend
from . import data
from .data import Json, array, at, fields, require
from .goal import FALSE, Goal
from .identity import check_identity, hypothesis


def _identity(step: Json, goal: Goal) -> None:
    check_identity(step, goal.polynomial, goal.hypotheses)


def _absurd(step: Json, goal: Goal) -> None:
    goal.asking(FALSE).prove(fields(step, "rule", "proof")[1], "proof")


def _split(step: Json, goal: Goal) -> None:
    _, body, above, below = fields(step, "rule", "polynomial", "positive", "nonpositive")
    cut = data.polynomial(body)
    goal.given(Constraint(cut, ">")).prove(above, "positive")
    goal.given(Constraint(-cut)).prove(below, "nonpositive")


def _lemmas(step: Json, goal: Goal) -> None:
    _, lemmas, proof = fields(step, "rule", "lemmas", "proof")
    for position, lemma in enumerate(array(lemmas)):
        with at("lemmas", position):
            statement, proofs = fields(lemma, "fact", "proofs")
            fact = data.constraint(statement)
            goal.establish(fact, proofs, "proofs")
        goal = goal.given(fact)
    goal.prove(proof, "proof")


def _substitute(step: Json, goal: Goal) -> None:
    _, there, back, proof = fields(step, "rule", "forward", "inverse", "proof")
    forward, inverse = data.polynomial_map(there), data.polynomial_map(back)
    require(forward.keys() == inverse.keys(), "both maps must name the same variables")
    for name, image in forward.items():
        require(image.substitute(inverse) == Polynomial.variable(name), f"the maps do not cancel at {name}")
    goal.substituted(forward).prove(proof, "proof")


def _eliminate(step: Json, goal: Goal) -> None:
    _, pairs, proof = fields(step, "rule", "pairs", "proof")
    for pair in array(pairs):
        equation, name = hypothesis(goal.hypotheses, array(pair, 2)[0], "="), data.name(pair[1])
        slope = equation.derivative(name)
        require(slope and not slope.degree, f"the equation cannot be solved for {name}")
        goal = goal.substituted({name: Polynomial.variable(name) - equation / slope.constant})
    goal.prove(proof, "proof")


def _ball(step: Json, goal: Goal) -> None:
    _, indices, margin, size, evidence, proof = fields(
        step, "rule", "hypotheses", "epsilon", "radius", "evidence", "proof"
    )
    chosen = [hypothesis(goal.hypotheses, index, ">=", ">") for index in array(indices)]
    epsilon, radius = data.positive(margin), data.number(size)
    lower_parts = [number_sum(abs(c) for _, c in g - g.leading_form()) for g in chosen]
    require(radius >= 1 and all(radius * epsilon >= part for part in lower_parts), "the radius is too small")
    norm = Polynomial.squared_norm(variables_of(chosen))
    directions = [Constraint(norm - 1, "="), *(Constraint(g.leading_form() + epsilon) for g in chosen)]
    goal.only_given(*directions).asking(FALSE).prove(evidence, "evidence")
    goal.given(Constraint(radius * radius - norm)).prove(proof, "proof")


def _restrict(step: Json, goal: Goal) -> None:
    """Pass to a critical set of the goal p. A point with p < 0 would give one in that set too."""
    p, rule = goal.polynomial, step["rule"]
    extra = {"tangency": [], "polar": ["evidence", "normal"]}.get(rule, ["evidence"])
    fields(step, "rule", "level", "proof", *extra)
    below = Constraint(data.nonnegative(step["level"]) - p)
    normal = data.polynomial(step.get("normal", {}))
    names = variables_of([p, normal])
    limits.within(
        len(names) ** 2 * len(p), limits.MAX_TERM_PRODUCTS, "the size of a critical set's equations"
    )
    norm, slope = Polynomial.squared_norm(names), {name: p.derivative(name) for name in names}

    def side_condition(assumption: str) -> bool:
        if step["evidence"] is None:
            spend(10 * len(p))
            goal.assumptions.append(f"the polynomial {p} {assumption}, ignoring the constraints")
        else:
            fields(step["evidence"], "bound", "proof")
        return step["evidence"] is not None

    def evidence(polynomial: Polynomial, *hypotheses: Constraint) -> None:
        goal.only_given(*hypotheses).asking(polynomial).prove(step["evidence"]["proof"], "evidence", "proof")

    if rule == "tangency":
        limits.within(len(names) ** 2, limits.MAX_TERMS, "the number of equations")
        x = Polynomial.variable
        critical = [
            Constraint(x(j) * slope[i] - x(i) * slope[j], "=") for i, j in combinations(sorted(names), 2)
        ]
    elif rule == "gradient":
        if side_condition("attains its infimum over all real points"):
            evidence(data.number(step["evidence"]["bound"]) - norm, below)
        critical = [Constraint(slope[name], "=") for name in sorted(names)]
    elif rule == "tentacle":
        if side_condition("is bounded below over all real points"):
            evidence(p - data.number(step["evidence"]["bound"]))
        critical = [Constraint(1 - Polynomial.sum(s * s for s in slope.values()) * norm)]
    else:
        require(normal.degree == 1 and not normal.constant, "the normal must be a nonzero linear form")
        variety = f"its polar variety for {normal}, where their gradients are parallel,"
        if side_condition(f"has the same infimum on {variety} as on the whole space"):
            top = p.leading_form() - data.positive(step["evidence"]["bound"])
            evidence(top, Constraint(norm - 1, "="), Constraint(normal, "="))
        pivot, part = min(normal.variables), normal.derivative
        others = [name for name in sorted(names) if name != pivot]
        critical = [Constraint(part(pivot) * slope[i] - part(i) * slope[pivot], "=") for i in others]
    goal.only_given(below, *critical).prove(step["proof"], "proof")


RULES = {
    "identity": _identity,
    "absurd": _absurd,
    "split": _split,
    "lemmas": _lemmas,
    "substitute": _substitute,
    "eliminate": _eliminate,
    "ball": _ball,
    **dict.fromkeys(["tangency", "gradient", "tentacle", "polar"], _restrict),
}
