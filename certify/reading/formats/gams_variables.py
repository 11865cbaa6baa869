"""The variables of a GAMS model, and the elimination of the one that only holds the objective."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from flint import fmpq

from ...problem.expression import Node, leaf, postorder
from ...problem.polynomial import Polynomial
from ..terms import Terms, variable
from .model import ONE, ZERO, Column

DEFAULT_BOUNDS: dict[str, dict[str, fmpq | None]] = {
    "free": {},
    **{kind: {"lo": ZERO} for kind in ("positive", "nonnegative", "integer")},
    "negative": {"up": ZERO},
    "binary": {"lo": ZERO, "up": ONE},
    **{kind: {"lo": ONE} for kind in ("semicont", "semiint")},
}


@dataclass
class Variable:
    name: str
    kind: str = "free"
    bounds: dict[str, fmpq | None] = field(default_factory=dict)
    is_relaxed: bool = False

    @property
    def is_discrete(self) -> bool:
        return self.kind in ("binary", "integer", "semicont", "semiint") and not self.is_relaxed

    def column(self) -> Column:
        bounds = DEFAULT_BOUNDS[self.kind] | self.bounds
        column = Column(self.name, bounds.get("lo"), bounds.get("up"))
        column.is_integer = self.is_discrete and self.kind != "semicont"
        column.is_semicontinuous = self.is_discrete and self.kind.startswith("semi")
        if self.kind.startswith("semi") and self.is_relaxed:
            column.low = column.low and min(column.low, ZERO)
        if self.kind == "binary" and self.is_discrete:
            column.make_binary()
        return column

    def polynomial_formulas(self) -> list[Node]:
        """For a polynomial model with no other discrete variables, a binary is a root of b^2 - b."""
        if not self.is_discrete:
            return self.column().formulas()
        x, stated = (
            Polynomial.variable(self.name),
            Column(self.name, self.bounds.get("lo"), self.bounds.get("up")),
        )
        return [Node("=", leaf(x * x - x), leaf(0)), *stated.formulas()]


def names_in(roots: Iterable[Node]) -> set[str]:
    return {name for node in postorder(roots) for name in node.polynomial.variables}


def solved_for(goal: str, equation: Node, terms: Terms) -> Node | None:
    """If the equation has the variable in a linear term of its own, and nowhere else."""
    if equation.operator != "=":
        return None
    left, right = (side.operands if side.operator == "+" else (side,) for side in equation.operands)
    holding, others = list[Polynomial](), list[Node]()
    for part in [*left, *map(terms.negative, right)]:
        if goal not in names_in([part]):
            others += [part] * (part is not leaf(0))
        elif terms.is_polynomial(part):
            holding.append(terms.polynomial(part))
        else:
            return None
    slope = (linear := Polynomial.sum(holding)).coefficient(((goal, 1),))
    rest = linear - variable(goal).polynomial * slope
    if not slope or goal in rest.variables:
        return None
    parts = [*others, *[leaf(rest)] * bool(rest)]
    total = terms.sum([terms.negative(part) for part in parts] if slope > 0 else parts)
    solved = total if abs(slope) == 1 else terms.apply("/", total, leaf(abs(slope)))
    return leaf(terms.polynomial(solved)) if terms.is_polynomial(solved) else solved
