"""Claims. Each function checks one kind, and returns the theorem in words."""

from __future__ import annotations

from collections.abc import Callable

from .arithmetic import Json, Number, constant, need, shown, variable, variables_in
from .hierarchies import check_degrees, check_density_floor, functional_value
from .hypotheses import Constraint, Problem
from .reading import (
    constraint_from,
    fields,
    integer,
    integers_from,
    names_from,
    number,
    one_of,
    polynomial_from,
    sized,
    typed,
)
from .steps import Steps
from .witnesses import box_from, centred, check_ceiling, reached


def feasible_set(names: list[str], integers: list[str], conditions: list[str]) -> str:
    conditions = conditions + [f"{', '.join(integers)} in the integers"] * bool(integers)
    text = f"and let S be the set of all real ({', '.join(names)})"
    return "\n    ".join([f"{text} with", *conditions]) if conditions else f"{text}."


def problem_from(value: Json, steps: Steps) -> Problem:
    """A polynomial problem."""
    sense = one_of(typed(value, dict).get("sense"), "minimize", "maximize", "prove")
    integers = integers_from(value.get("integers", []))
    need(steps.version > 1 or not integers, "version 1 has no integers")
    more = " relation right" * (sense == "prove") + " integers" * bool(integers)
    fields(value, f"sense variables objective constraints{more}")
    objective, right = polynomial_from(value["objective"]), polynomial_from(value.get("right", {}))
    relation = one_of(value.get("relation", ">="), ">=", ">", "=", "<=", "<")
    constraints = [constraint_from(constraint) for constraint in typed(value["constraints"], list)]
    hypotheses = constraints + [Constraint(variable(x), "integer") for x in integers]
    names = variables_in([objective, right, *(g for g, _ in hypotheses)])
    need(sorted(names_from(value["variables"])) == names, "wrong list of variables")
    target = right - objective if sense == "maximize" or "<" in relation else objective - right
    setting = f"Let f = {objective}\n" + feasible_set(names, integers, [f"{g} {r} 0" for g, r in constraints])
    # The left side is written out where a variable called f would be taken for it.
    claim = f"{objective if 'f' in names else 'f'} {relation} {right}"
    return Problem(sense, names, hypotheses, target, relation, setting, claim, is_plain=not integers)


def ends(claim: Json, problem: Problem, floor_proof: Json, ceiling_proof: Json) -> list[Number | None]:
    """The claim's bounds, as a floor and a ceiling for the target."""
    bounds = [None if claim[key] is None else number(claim[key]) for key in ("lower", "upper")]
    need(bounds != [None, None], "the claim has no bound")
    if problem.sense == "maximize":
        bounds = [None if bound is None else -bound for bound in reversed(bounds)]
    need(
        [b is None for b in bounds] == [floor_proof is None, ceiling_proof is None], "a proof for each bound"
    )
    return bounds


def between(claim: Json, middle: str) -> str:
    lower, upper = (claim[key] and shown(number(claim[key])) for key in ("lower", "upper"))
    return " <= ".join(part for part in (lower, middle, upper) if part)


def bounds(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind lower upper")
    step, witness = fields(proof, "bound witness")
    floor, ceiling = ends(claim, problem, step, witness)
    if floor is not None:
        steps.prove(step, problem.target - constant(floor), problem.hypotheses)
    if ceiling is not None:
        check_ceiling(witness, problem, ceiling, steps)
    return between(claim, "inf f" if problem.sense == "minimize" else "sup f") + " on S."


def unbounded(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind")
    (witness,) = fields(proof, "witness")
    need(reached(witness, problem, problem.target, steps)[0] is None, "the witness stays bounded")
    return f"f is unbounded {'below' if problem.sense == 'minimize' else 'above'} on S."


def infeasible(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind")
    need(not problem.is_denial, "these hypotheses say more than the constraints")
    steps.contradict(fields(proof, "bound")[0], problem.hypotheses)
    return f"S has no point{problem.proviso}." if problem.proviso else "S is empty."


def holds(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind")
    fact = Constraint(problem.target, problem.relation.replace("<", ">"))
    steps.establish(fields(proof, "proofs")[0], fact, problem.hypotheses)
    return f"{problem.claim or 'the claim holds'} at every point of S{problem.proviso}."


def fails(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    fields(claim, "kind")
    witness, side = fields(proof, "witness side")
    need(side == "below" or (side == "above" and problem.relation == "="), "wrong side")
    value, is_attained = reached(
        witness, problem, problem.target if side == "below" else -problem.target, steps
    )
    zero_refutes = problem.relation in (">", "<") and is_attained
    need(value is None or value < 0 or (value == 0 and zero_refutes), "the witness is no counterexample")
    return f"{problem.claim or 'the claim'} is FALSE at some point of S."


def relaxation(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    need(problem.is_plain, "a relaxation is for polynomials in real variables")
    degrees = sized(fields(claim, "kind degrees lower upper")[1], len(problem.hypotheses) + 1)
    degrees = [integer(degree, -1) for degree in degrees]
    step, functional = fields(proof, "identity functional")
    floor, ceiling = ends(claim, problem, step, functional)
    if floor is not None:
        steps.prove(step, problem.target - constant(floor), problem.hypotheses)
        check_degrees(step, degrees)
    if ceiling is not None:
        need(functional_value(functional, problem, degrees) <= ceiling, "the functional exceeds the bound")
    return (
        f"{between(claim, 'v')}, where v is the value of the sum-of-squares relaxation of "
        f"'{problem.sense} f on S' with multipliers of degrees at most {degrees}."
    )


def density_hierarchy(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    need(problem.is_plain, "a density is for polynomials in real variables")
    _, measure, degree, box, _, _ = fields(claim, "kind measure degree box lower upper")
    measure, degree, box = (
        one_of(measure, "lebesgue", "chebyshev"),
        integer(degree, 0),
        box_from(box, problem),
    )
    squares, witness = fields(proof, "squares witness")
    floor, ceiling = ends(claim, problem, squares, witness)
    if floor is not None:
        check_density_floor(
            squares, centred(problem.target - constant(floor), box), list(box), measure, degree
        )
    if ceiling is not None:
        check_ceiling(witness, problem, ceiling, steps)
        need(witness["kind"] == "density" and witness["measure"] == measure, "expected the claim's measure")
        need(box_from(witness["box"], problem) == box, "expected the claim's box")
        weighted = witness["weighted"]
        need(len(weighted) == (len(set(weighted)) if measure == "chebyshev" else 0), "wrong weights")
        need(
            2 * (polynomial_from(witness["root"]).degree + len(weighted)) <= degree, "the degree is too high"
        )
    sides = ", ".join(f"{shown(a)} <= {x} <= {shown(b)}" for x, (a, b) in box.items())
    best = "least" if problem.sense == "minimize" else "greatest"
    return (
        f"{between(claim, 'v')}, where v is the {best} mean of f on the box {sides} "
        f"in the {measure.title()} density hierarchy at degree {degree}."
    )


def conclusion(claim: Json, proof: Json, problem: Problem, steps: Steps) -> str:
    allowed = (
        [holds, fails] if problem.sense == "prove" else [bounds, unbounded, relaxation, density_hierarchy]
    )
    checks = {function.__name__: function for function in [infeasible, *allowed]}
    return checks[one_of(typed(claim, dict).get("kind"), *checks)](claim, proof, problem, steps)


# The part for statements adds its reader here. It takes the whole certificate.
LATER_PROBLEMS: dict[str, Callable[[Json, Steps], Problem]] = {}
# The part for programs adds its check here. It returns the theorem.
LATER_VERBS: dict[str, Callable[[Json, Steps], str]] = {}
