"""The letter e is a variable. Where it more likely means Euler's number, the text must declare it."""

from ..problem.expression import Node, Statement, postorder
from ..problem.polynomial import Polynomial

_E = Polynomial.variable("e")


def may_mean_euler(statement: Statement) -> bool:
    """As in `e^-1` or `exp(x) >= e*x`. Not beside d, as in a, ..., e, nor if a number bounds it."""
    if "e" not in statement.variables or "d" in statement.variables or "e" in statement.integers:
        return False
    if any(map(_bounds_e, postorder(statement.constraints))):
        return False
    return any(map(_suggests_euler, statement.nodes))


def _bounds_e(node: Node) -> bool:
    varying = [side for side in node.operands if not side.is_constant]
    return node.is_formula and len(varying) == 1 and varying[0].polynomial == _E


def _suggests_euler(node: Node) -> bool:
    if node.operator == "/":
        return node.operands[0].is_constant and node.operands[1].polynomial == _E
    if node.operator == "^":
        return node.operands[0].polynomial == _E or not node.operands[1].is_constant
    return node.operator in ("exp", "log", "pi")
