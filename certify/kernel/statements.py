"""Strict reading of a certificate's problem: expanded polynomials, or a graph that the kernel lifts."""

from ..problem import limits
from ..problem.expression import CONNECTIVES, OPERANDS, Node, Statement, leaf
from ..problem.polynomial import natural_key
from ..problem.problem import Problem
from . import data
from .data import Json, array, choice, each, fields, integer, mapping, require

_SENSES = ("minimize", "maximize", "prove")


def _graph(rows: Json) -> list[Node]:
    nodes: list[Node] = []

    def read(row: Json) -> Node:
        if isinstance(row, dict):
            return leaf(data.polynomial(row))
        require(array(row), "expected an operator and its operands")
        operator, operands = choice(row[0], OPERANDS), [nodes[integer(i, 0, len(nodes) - 1)] for i in row[1:]]
        least, most = OPERANDS[operator]
        require(
            least <= len(operands) and (most is None or len(operands) <= most), "wrong number of operands"
        )
        takes_formulas = operator in CONNECTIVES
        require(all(o.is_formula == takes_formulas for o in operands), "a term and a formula are mixed up")
        return Node(operator, *operands)

    limits.within(len(array(rows)), limits.MAX_NODES, "the number of nodes in a statement")
    for node in each(rows, "graph", read):
        nodes.append(node)
    return nodes


def _stated(given: Json, integers: list[str]) -> Problem:
    sense, _, rows, head, constraints, _ = fields(
        given, "sense", "variables", "graph", "head", "constraints", "integers"
    )
    nodes = _graph(rows)
    root, *formulas = [nodes[integer(i, 0, len(nodes) - 1)] for i in [head, *array(constraints)]]
    require(root.is_formula == (sense == "prove"), "a claim must be a formula, and an objective a term")
    require(all(formula.is_formula for formula in formulas), "a constraint must be a formula")
    return Problem.of(Statement(sense, root, tuple(formulas), tuple(sorted(set(integers), key=natural_key))))


def _expanded(given: Json, integers: list[str]) -> Problem:
    extra = ["relation", "right"] * (given["sense"] == "prove") + ["integers"] * bool(integers)
    fields(given, "sense", "variables", "objective", "constraints", *extra)
    return Problem(
        given["sense"],
        data.polynomial(given["objective"]),
        tuple(each(given["constraints"], "constraints", data.constraint)),
        choice(given.get("relation", ">="), (">=", ">", "=", "<=", "<")),
        data.polynomial(given.get("right", {})),
    ).with_integers(integers)


def read_problem(given: Json) -> Problem:
    choice(mapping(given).get("sense"), _SENSES)
    integers = list(each(given.get("integers", []), "integers", data.name))
    problem = (_stated if "graph" in given else _expanded)(given, integers)
    listed = sorted(each(given["variables"], "variables", data.name))
    require(
        listed == sorted(problem.stated_variables), "`variables` must list exactly the variables that occur"
    )
    return problem
