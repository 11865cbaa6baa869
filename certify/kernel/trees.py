"""Branch and bound: the goal's negation is refuted in every cell of a tree, whose steps are in preorder."""

from collections.abc import Callable, Sequence
from functools import partial

from ..problem.hypotheses import Applied, Constraint, Either, Hypothesis, Integer
from ..problem.polynomial import Polynomial
from ..problem.work import spend
from . import data, functions
from .cells import ONE, Cell, Terms, fact
from .data import CertificateError, Json, array, at, each, fields, integer, require
from .goal import Goal
from .identity import cited

_LENGTHS = {">=": 3, "<=": 3, "split": 2, "cases": 2, "times": 3, "sum": 2, "envelope": 9, "leaf": 2}


class Tree:
    def __init__(self, hypotheses: Sequence[Hypothesis]) -> None:
        self.cell = Cell()
        for hypothesis in hypotheses:
            self.cell.assume(hypothesis)
        self.is_closed = False
        self._waiting: list[tuple[tuple[int, int, bool], Callable[[], None]]] = []
        """The branches still to come: where each starts, and what it assumes."""
        self._taken = {name for h in hypotheses for p in h.polynomials() for name in p.variables}
        self._integers = {h.polynomial for h in hypotheses if isinstance(h, Integer)}
        self._whole = {name for name in self._taken if Polynomial.variable(name) in self._integers}
        self._meanings: dict[Polynomial, Polynomial] = {}

    def _is_whole(self, terms: Terms) -> bool:
        spend(sum([len(self.cell.monomials[m]) for m in terms]))
        return all(
            c.q == 1 and all(name in self._whole for name, _ in self.cell.monomials[m])
            for m, c in terms.items()
        )

    def name(self, entry: Json) -> None:
        name, value = data.name(array(entry, 2)[0]), data.polynomial(entry[1])
        self._taken.update(value.variables)
        require(name not in self._taken, f"the variable {name} is in use")
        self._taken.add(name)
        if value in self._integers or self._is_whole(self.cell.terms(value)):
            self._whole.add(name)
        self._meanings[variable := Polynomial.variable(name)] = value
        self.cell.assume(Constraint(variable - value, "="))

    def _split(self, terms: Terms) -> None:
        """First p < 0, which for a whole number is p <= -1. Then p >= 0."""
        self._waiting.append((self.cell.mark(), partial(self.cell.push, fact(terms, ">="))))
        opposite = {m: -c for m, c in terms.items()}
        if self._is_whole(terms):
            self.cell.push(fact(opposite | {0: opposite.get(0, 0) - ONE}, ">="))
        else:
            self.cell.push(fact(opposite, ">"))

    def _case(self, case: Sequence[Hypothesis]) -> None:
        for hypothesis in case:
            self.cell.assume(hypothesis)

    def _next_branch(self) -> None:
        self.is_closed = not self._waiting
        if self._waiting:
            mark, enter = self._waiting.pop()
            self.cell.return_to(mark)
            enter()

    def _leaf(self, entries: Json) -> None:
        total = self.cell.combination(entries)
        most = self.cell.greatest(total.terms)
        is_false = most is not None and (most < 0 or (most == 0 and total.relation == ">"))
        require(is_false or self.cell.is_empty, "the leaf's sum is not negative throughout its cell")
        self._next_branch()

    def _envelope(self, index: Json, body: Json, side: Json, *numbers: Json) -> None:
        applied, argument = cited(self.cell.facts, index, Applied), data.polynomial(body)  # type: ignore[arg-type]
        is_argument = applied.argument in (argument, self._meanings.get(argument))
        require(is_argument, "this is not the function's argument")
        sign = 1 if data.choice(side, ("below", "above")) == "below" else -1
        low, high = (None if end is None else data.number(end) for end in numbers[:2])
        for turn, end in ((-1, low), (1, high)):
            most = self.cell.greatest(self.cell.terms(argument * turn))
            is_inside = end is None or self.cell.is_empty or (most is not None and most <= turn * end)
            require(is_inside, "the argument may leave the envelope's interval")
        centre, terms = data.number(numbers[2]), [*map(data.number, array(numbers[3]))]
        precision = integer(numbers[4], functions.MIN_PRECISION, functions.MAX_PRECISION)
        function = functions.Function(applied.function, applied.exponent)
        gap = functions.least_gap(function, sign, centre, terms, low, high, precision)
        require(gap is not None and gap >= 0, "the envelope may cross the function")
        envelope = Polynomial.sum((argument - centre) ** k * c for k, c in enumerate(terms))
        self.cell.assume(Constraint((applied.value - envelope) * sign))

    def take(self, step: Json) -> None:
        require(not self.is_closed, "a step follows the last leaf")
        require(array(step), "a step needs a kind")
        kind, cell = data.choice(step[0], _LENGTHS), self.cell
        array(step, _LENGTHS[kind])
        if kind == "leaf":
            self._leaf(step[1])
        elif kind in (">=", "<="):
            monomial, value = cell.read(step[1]), data.number(step[2])
            require(monomial, "a bound needs a variable")
            self._split({monomial: ONE, 0: -value} if kind == ">=" else {monomial: -ONE, 0: value})
        elif kind == "split":
            self._split(cell.terms(data.polynomial(step[1])))
        elif kind == "times":
            cell.multiply_ranges(cell.read(step[1]), cell.read(step[2]))
        elif kind == "sum":
            cell.push(cell.combination(step[1]))
        elif kind == "cases":
            cases = cited(cell.facts, step[1], Either).cases  # type: ignore[arg-type]
            spend(len(cases))
            self._waiting += [(cell.mark(), partial(self._case, case)) for case in reversed(cases)]
            self._next_branch()
        else:
            self._envelope(*step[1:])


def _tree(step: Json, goal: Goal) -> None:
    _, indices, names, steps = fields(step, "rule", "hypotheses", "names", "steps")
    kept = [goal.hypotheses[integer(index, 0, len(goal.hypotheses) - 1)] for index in array(indices)]
    tree = Tree([*kept, Constraint(-goal.polynomial, ">")])
    list(each(names, "names", tree.name))
    position = 0
    try:
        with at():
            for entry in array(steps):
                tree.take(entry)
                position += 1
    except CertificateError as error:
        raise CertificateError(error.reason, ("steps", position, *error.place), error.is_limit) from None
    require(tree.is_closed, "a branch has no leaf")


RULES = {"tree": _tree}
