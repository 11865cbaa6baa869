"""A statement's terms and formulas in floats, on a grid. What is undefined is NaN."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from math import prod

import numpy as np

from ...problem.expression import RELATIONS, Node, postorder
from ...problem.polynomial import Polynomial

Grid = Mapping[str, np.ndarray]

_UNDEFINED = 0.5
"""Between false, 0, and true, 1. Then Kleene's `and` is the minimum, and `or` the maximum."""
_FUNCTIONS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "-": "negative", "/": "divide"}
_FOLDS: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add,
    "*": np.multiply,
    "min": np.minimum,
    "max": np.maximum,
}


def values_on(polynomial: Polynomial, grid: Grid) -> np.ndarray:
    zero = np.zeros(next(iter(grid.values())).shape)
    return zero + sum(float(c) * prod(grid[name] ** e for name, e in m) for m, c in polynomial)


def crosses_zero(values: np.ndarray) -> np.ndarray:
    """An equation counts as met where its sign changes between neighbours."""
    if not values.ndim or min(values.shape) < 2:
        return values == 0
    signs = np.where(np.isnan(values), np.nan, values >= 0)
    slopes = [np.nan_to_num(np.gradient(signs, axis=axis)) for axis in range(values.ndim)]
    return np.any(slopes, axis=0) | (values == 0)


def evaluated(roots: Sequence[Node], grid: Grid) -> dict[Node, np.ndarray]:
    """The value of each node that the roots reach. That of a formula is 0, 1/2 or 1."""
    values: dict[Node, np.ndarray] = {}
    zero = values_on(Polynomial(), grid)
    for node in postorder(roots):
        operands = [values[operand] for operand in node.operands]
        if node.is_formula:
            values[node] = _truth(node.operator, operands, zero)
        else:
            value = _term(node, operands, grid)
            values[node] = np.where(np.isfinite(sum(operands, value)), value, np.nan)
    return values


def _term(node: Node, operands: list[np.ndarray], grid: Grid) -> np.ndarray:
    operator = node.operator
    if operator in ("polynomial", "pi"):
        return values_on(node.polynomial, grid) + np.pi * (operator == "pi")
    if operator in _FOLDS:
        return reduce(_FOLDS[operator], operands)
    if operator == "^":
        base, exponent = operands
        return np.where(node.operands[1].is_constant | (base > 0), base**exponent, np.nan)
    return getattr(np, _FUNCTIONS.get(operator, operator))(*operands)


def _truth(operator: str, operands: list[np.ndarray], zero: np.ndarray) -> np.ndarray:
    if operator in RELATIONS:
        gap = operands[0] - operands[1]
        options = {">=": gap >= 0, ">": gap > 0, "<=": gap <= 0, "<": gap < 0, "!=": gap != 0}
        return np.where(
            np.isnan(gap), _UNDEFINED, crosses_zero(gap) if operator == "=" else options[operator]
        )
    if operator == "and":
        return reduce(np.minimum, operands, zero + 1)
    if operator == "or":
        return reduce(np.maximum, operands, zero)
    return reduce(np.maximum, operands[1:], 1 - operands[0])
