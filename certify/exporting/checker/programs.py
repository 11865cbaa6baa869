"""Programs: values that meet requirements, and linear inequalities that all such values satisfy."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from .arithmetic import (
    MAX_MATRIX_ORDER,
    Json,
    Polynomial,
    at_most,
    constant,
    need,
    total,
    variable,
    variables_in,
)
from .claims import LATER_PROBLEMS, LATER_VERBS, between, problem_from
from .hierarchies import show_semidefinite
from .hypotheses import Constraint, Hypothesis, Problem
from .reading import (
    constraint_from,
    fields,
    gram_matrix,
    images_from,
    integer,
    names_from,
    number,
    one_of,
    polynomial_from,
    sized,
    typed,
)
from .steps import Steps

Images = dict[str, Polynomial]


class Requirement(NamedTuple):
    claim: Problem  # its variables are the bound ones alone; for a matrix M, it is z^T M z >= 0
    order: int = 0  # of a matrix with no variables and no constraints; otherwise 0
    entries: dict[tuple[int, int], Polynomial] = {}  # noqa: RUF012


def need_linear(p: Polynomial, unknowns: set[str]) -> None:
    need(all(sum(e for x, e in m if x in unknowns) <= 1 for m, _ in p), "the unknowns must occur linearly")


def matrix_from(value: Json, unknowns: set[str]) -> Requirement:
    order, listed, given = fields(value, "order entries constraints")
    at_most(integer(order, 1), MAX_MATRIX_ORDER, "the order of a matrix")
    entries = {}
    for i, j, entry in (sized(row, 3) for row in typed(listed, list)):
        need(integer(i, 0) <= integer(j, 0) < order and (i, j) not in entries, "a wrong place in a matrix")
        entries[i, j] = polynomial_from(entry)
        need(entries[i, j], "a listed entry is zero")
    constraints = [constraint_from(constraint) for constraint in typed(given, list)]
    names = set(variables_in([*entries.values(), *(g for g, _ in constraints)])) - unknowns
    z = [f"z_{k}" for k in range(1, order + len(names) + len(unknowns) + 1)]
    z = [x for x in z if x not in names and x not in unknowns]
    form = total(
        p * (variable(z[i]) * variable(z[j])).scaled(1 if i == j else 2) for (i, j), p in entries.items()
    )
    lines = [
        f"The symmetric matrix of order {order} with the following nonzero entries is positive semidefinite"
    ]
    lines[0] += f" for all real {', '.join(sorted(names))}" * bool(names)
    lines[0] += f" with {', '.join(f'{g} {r} 0' for g, r in constraints)}" * bool(constraints)
    lines += [f"    ({i + 1}, {j + 1}): {p}" for (i, j), p in entries.items()]
    variables = variables_in([form, *(g for g, _ in constraints)])
    claim = Problem("prove", variables, list(constraints), form, ">=", "\n".join(lines), "")
    return Requirement(claim, 0 if names or constraints else order, entries)


def requirement_from(value: Json, unknowns: set[str], steps: Steps) -> Requirement:
    if "order" in typed(value, dict):
        found = matrix_from(value, unknowns)
    else:
        is_graph = "graph" in value
        read = steps.later(LATER_PROBLEMS, "graph") if is_graph else problem_from
        claim = read({"problem": value, "version": 2, "unknowns": unknowns} if is_graph else value, steps)
        need(claim.sense == "prove", "a requirement is a claim or a matrix")
        bound = ", ".join(x for x in value["variables"] if x not in unknowns)
        words = f"{claim.claim or 'the claim'} must hold for all ({bound}) that S allows{claim.proviso}."
        found = Requirement(claim._replace(setting=f"{claim.setting}\nThen {words}"))
    around = variables_in(p for h in found.claim.hypotheses for p in h.polynomials())
    need(unknowns.isdisjoint(around), "an unknown occurs in a hypothesis")
    need_linear(found.claim.target, unknowns)
    variables = [x for x in found.claim.variables if x not in unknowns]
    return found._replace(
        claim=found.claim._replace(variables=variables, relation=found.claim.relation.replace("<", ">"))
    )


def solution_from(
    value: Json, requirements: list[Requirement], unknowns: set[str], steps: Steps, is_direction: bool
) -> Images:
    """A direction meets the requirements without their parts that hold no unknown, and not strictly."""
    given, proofs = fields(value, "values proofs")
    need(set(typed(given, dict)) == unknowns, "each unknown needs one value")
    values = {x: constant(number(c)) for x, c in given.items()}

    def valued(p: Polynomial) -> Polynomial:
        return Polynomial((m, c) for m, c in p if not is_direction or any(x in unknowns for x, _ in m)).at(
            values
        )

    for (claim, order, entries), proof in zip(requirements, sized(proofs, len(requirements)), strict=True):
        if isinstance(proof, dict):
            need(order, "such a proof is for a matrix without variables and constraints")
            show_semidefinite({place: valued(p).constant_term for place, p in entries.items()}, order, proof)
        else:
            relation = ">=" if is_direction and claim.relation == ">" else claim.relation
            steps.establish(proof, Constraint(valued(claim.target), relation), claim.hypotheses)
    need(not steps.assumptions, "the proof of a requirement may assume nothing")
    return values


def leading_along(p: Polynomial, curve: Images, known: Images) -> Polynomial:
    """The first coefficient that the known equations leave, by falling powers of t, where s = 1/t."""
    by_power = defaultdict(list)
    for monomial, c in p:
        rest = tuple((x, e) for x, e in monomial if x not in curve)
        for powers, d in Polynomial([(tuple((x, e) for x, e in monomial if x in curve), c)]).at(curve):
            by_power[dict(powers).get("t", 0) - dict(powers).get("s", 0)].append((rest, d))
    forms = (Polynomial(by_power[power]).at(known) for power in sorted(by_power, reverse=True))
    return next((form for form in forms if form), Polynomial())


def holds_far_along(h: Hypothesis, curve: Images) -> bool:
    if h.relation == "or":
        return any(all(holds_far_along(g, curve) for g in case) for case in h.cases)
    if h.relation == "function" or (h.relation == "integer" and h.polynomial.at(curve).degree):
        return False
    lead = leading_along(h.polynomial, curve, {}).constant_term
    return h.allows(lead, lead)


def linear_fact(entry: Json, requirements: list[Requirement], known: Images) -> Constraint:
    """A relation on the unknowns that every solution satisfies."""
    index, _, source = fields(
        entry, "requirement weight " + ("matrix" if "matrix" in typed(entry, dict) else "at")
    )
    need(integer(index, 0) < len(requirements), "there is no such requirement")
    claim, order, entries = requirements[index]
    if "matrix" in entry:
        need(order, "a dual matrix is for a matrix without variables and constraints")
        weights, rows = fields(source, "weights rows")
        dual = gram_matrix(weights, rows, order)
        return Constraint(
            total(p.scaled(dual[i, j] * (1 if i == j else 2)) for (i, j), p in entries.items()).at(known)
        )
    curve = images_from(source)
    need(sorted(curve) == claim.variables, "each bound variable needs one coordinate")
    need(set(variables_in(curve.values())) <= {"s", "t"}, "the parameters are t and s")
    need(all(holds_far_along(h, curve) for h in claim.hypotheses), "a point is outside its requirement's set")
    is_limit = any(p.degree for p in curve.values())
    relation = ">=" if is_limit and claim.relation == ">" else claim.relation
    return Constraint(leading_along(claim.target, curve, known), relation)


def show_by_stages(stages: Json, goal: Polynomial, requirements: list[Requirement]) -> None:
    """The linear form `goal` is nonnegative at every solution."""
    known: Images = {}
    is_absurd = False
    need(typed(stages, list), "expected a stage")
    for count, stage in enumerate(stages, 1):
        facts = [linear_fact(entry, requirements, known) for entry in typed(stage, list)]
        pairs = [(fact, number(entry["weight"])) for fact, entry in zip(facts, stage, strict=True)]
        need(all(weight > 0 or fact.relation == "=" for fact, weight in pairs), "a weight must be positive")
        weighted = total(fact.polynomial.scaled(weight) for fact, weight in pairs)
        if count == len(stages):
            rest = goal.at(known) - weighted
            need(
                is_absurd or (not rest.degree and rest.constant_term >= 0),
                "the weighted sum misses the claim",
            )
            return
        need(not weighted, "the weighted sum of an earlier stage must vanish")
        for form, relation in facts:  # Nonnegative terms with the sum 0 are all 0.
            form = form.at(known)
            is_absurd |= relation == ">" or (bool(form) and not form.degree)
            if form.degree and relation != ">":
                x = variables_in([form])[0]
                image = {x: variable(x) - form.scaled(1 / form.terms[((x, 1),)])}
                known = {y: p.at(image) for y, p in known.items()} | image


def program_theorem(data: Json, steps: Steps) -> str:
    _, _, problem, claim, proof = fields(data, "format version problem claim proof")
    _, names, named, aim, listed = fields(problem, "sense unknowns polynomials objective requirements")
    unknowns, shown = set(names_from(names)), images_from(named)
    need(len(unknowns) == len(names) and unknowns.isdisjoint(shown), "an unknown is listed twice")
    sense, written = ("minimize", {}) if aim is None else fields(aim, "sense polynomial")
    sign, objective = (
        1 if one_of(sense, "minimize", "maximize") == "minimize" else -1,
        polynomial_from(written),
    )
    need(unknowns.issuperset(variables_in([objective])), "the objective may hold only unknowns")
    for p in [objective, *shown.values()]:
        need_linear(p, unknowns)
    requirements = [requirement_from(entry, unknowns, steps) for entry in typed(listed, list)]
    lines = [f"A solution gives real values to {', '.join(names)} that meet these requirements."]
    lines += [f"{k}. {r.claim.setting}" for k, r in enumerate(requirements, 1)]
    lines += [f"The objective is {objective}."] * (aim is not None)
    target, kind = (
        objective.scaled(sign),
        one_of(typed(claim, dict).get("kind"), "found", "infeasible", "unbounded"),
    )
    fields(claim, "kind lower upper" if kind == "found" else "kind")
    if kind == "infeasible":
        show_by_stages(fields(proof, "stages")[0], constant(-1), requirements)
        return "\n".join([*lines, "There is NO solution."])
    solution, other = fields(proof, "solution stages" if kind == "found" else "solution direction")
    floor, ceiling = [None if claim.get(k) is None else sign * number(claim[k]) for k in ("lower", "upper")][
        ::sign
    ]
    need(aim is not None or (floor is None and ceiling is None), "there is no objective to bound")
    if solution is not None or floor is None or ceiling is not None:
        values = solution_from(solution, requirements, unknowns, steps, False)
        need(ceiling is None or target.at(values).constant_term <= ceiling, "the values miss the bound")
        lines += ["This is a solution:", *(f"    {x} = {values[x]}" for x in names)]
        lines += [f"    so {x} = {p.at(values)}" for x, p in shown.items()]
    if kind == "unbounded":
        direction = solution_from(other, requirements, unknowns, steps, True)
        need(target.at(direction).constant_term < target.constant_term, "the direction gains nothing")
        lines.append(f"The objective is unbounded {'below' if sign > 0 else 'above'} on the solutions.")
    elif floor is None:
        need(other is None, "stages need a bound")
    else:
        show_by_stages(other, target - constant(floor), requirements)
    if floor is not None or ceiling is not None:
        lines.append(
            f"Over all solutions, {between(claim, 'inf objective' if sign > 0 else 'sup objective')}."
        )
    return "\n".join(lines)


LATER_VERBS.update(find=program_theorem)
