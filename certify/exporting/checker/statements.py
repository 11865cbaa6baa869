"""The problem that a statement means, and the conditions under which it is defined."""

from __future__ import annotations

from .arithmetic import Json, constant, need, variable
from .claims import LATER_PROBLEMS, feasible_set, holds
from .graphs import CONNECTIVES, Graph, chosen_rows
from .hypotheses import Constraint, Hypotheses, Problem
from .lift import Lift
from .reading import fields, integers_from, names_from, one_of, sized, typed
from .steps import Steps


def lifted(
    graph: Graph, sense: str, head: int, constraints: list[int], integers: list[str]
) -> tuple[Problem, Lift]:
    names = {*graph.variables([head, *constraints]), *integers}
    lift, operator, relation = Lift(graph, names), graph.operators[head], ">="
    found: Hypotheses = [Constraint(variable(x), "integer") for x in integers]
    for constraint in constraints:
        found += lift.hypotheses(constraint, True)
    is_denial = operator in ("!=", *CONNECTIVES)
    if is_denial:
        found += lift.hypotheses(head, False)
        target = constant(-1)
    elif sense == "prove":
        found += lift.defined(graph.operands[head])
        relation, (left, right) = operator, (lift.values[k] for k in graph.operands[head])
        target = right - left if "<" in relation else left - right
    else:
        found += lift.defined([head])
        target = -lift.values[head] if sense == "maximize" else lift.values[head]
    found.sort(key=lambda h: h.relation not in (">=", ">", "="))  # otherwise in the same order
    variables = sorted([*names, *lift.facts])
    return Problem(sense, variables, found, target, relation, "", "", is_denial=is_denial), lift


def open_domain(data: Json, lift: Lift, head: int, constraints: list[int], integers: list[str]) -> list[int]:
    """The conditions that are not proved from those constraints that are defined everywhere."""
    graph, partial = lift.graph, set()
    nodes = graph.visit([head, *constraints])
    domain = list(dict.fromkeys(formula for node in nodes for formula in lift.domains[node]))
    for node in nodes:
        if lift.domains[node] or any(k in partial for k in graph.operands[node]):
            partial.add(node)
    entries = sized(data.get("domain", [None] * len(domain)), len(domain))
    for formula, proofs in zip(domain, entries, strict=True):
        if proofs is not None:
            side, _ = lifted(graph, "prove", formula, [k for k in constraints if k not in partial], integers)
            steps = Steps(data["version"])
            holds({"kind": "holds"}, {"proofs": proofs}, side, steps)
            need(not steps.assumptions, "the proof of a domain may assume nothing")
    return [formula for formula, proofs in zip(domain, entries, strict=True) if proofs is None]


def statement_from(data: Json, steps: Steps) -> Problem:
    keys = "sense variables integers graph head constraints"
    sense, listed, integers, rows, head, constraints = fields(data["problem"], keys)
    sense, integers, graph = one_of(sense, "minimize", "maximize", "prove"), integers_from(integers), Graph()
    head, *constraints = chosen_rows([head, *typed(constraints, list)], graph.read(rows))
    need(graph.is_formula(head) == (sense == "prove"), "the head is of the wrong sort")
    need(all(map(graph.is_formula, constraints)), "a constraint is no formula")
    names = sorted({*graph.variables([head, *constraints]), *integers})
    need(sorted(names_from(listed)) == names, "wrong list of variables")
    problem, lift = lifted(graph, sense, head, constraints, integers)
    domain = open_domain(data, lift, head, constraints, integers)

    pi = "(4*atan(1))" if "pi" in names or "pi" in data.get("unknowns", ()) else "pi"
    lines, (text, *rest) = graph.texts([head, *constraints, *domain], pi)
    conditions = rest[: len(constraints)] + ["f is defined"] * bool(domain and sense != "prove")
    lines += [f"Consider the claim: {text}" if sense == "prove" else f"Let f = {text}"]
    lines += [feasible_set(names, integers, conditions)]
    if domain:
        lines += [
            "A relation is neither true nor false where one of its sides is undefined (Kleene's logic)."
        ]
        lines += ["To be defined, the operations need these conditions, which are NOT shown to hold:"]
        lines += [f"    {condition}" for condition in rest[len(constraints) :]]
    proviso = " where the claim is defined" * bool(domain and sense == "prove")
    return problem._replace(setting="\n".join(lines), proviso=proviso)


LATER_PROBLEMS.update(graph=statement_from)
