"""Claims and constraints: chains, lists of variables, sets, integers, and the connectives between them."""

from functools import cached_property
from itertools import cycle, pairwise
from typing import NamedTuple

from ..problem.errors import InputError
from ..problem.expression import Node, leaf, postorder
from ..problem.polynomial import Polynomial
from .expressions import node_of
from .scope import Scope
from .sets import Members, SetParser, all_of
from .tokens import BRACKETS, CLOSING, RELATIONS, Token

_SEPARATORS = frozenset([",", ";", "and"])
_DISCRETE = ("integer", "binary")
_RELATES = RELATIONS | {"in", *_DISCRETE}


class _Chain(NamedTuple):
    subjects: list[Node]
    """The first side, or each variable of a list."""
    sides: list[Node]
    relations: list[str]
    end: int


class FormulaParser(SetParser):
    """A list of formulas stands for their conjunction."""

    def __init__(self, tokens: list[Token], scope: Scope) -> None:
        check_decimal_commas(tokens)
        super().__init__(tokens, scope)
        self._last: _Chain | None = None
        self._listed: list[Node] = []
        """The variables of the latest run of bounds, as in `x >= 0, y >= 0`."""
        self._whole_names, self._counted = set[str](), 0
        """The names in the first `_counted` of `integers`."""
        self._leading: Token | None = None
        """The keyword before that run, as in `integer x >= 0, y >= 0`."""

    def constraints(self) -> list[Node]:
        """All of the statement. What it declares integer is in `integers`."""
        found: list[Node] = []
        while True:
            while self.token.kind in _SEPARATORS:
                self.advance()
            if self.token.kind == "end":
                return found
            found += self.formula()
            if self.token.kind not in _SEPARATORS and self.token.kind != "end":
                raise self.unexpected("the end of the constraint")

    def claim(self) -> Node:
        claim = all_of(self.formula())
        self._refuse_integers(0)
        return claim

    def formula(self) -> list[Node]:
        declared = len(self.integers)
        cases = [self._conjunction()]
        while self.accept("or"):
            cases.append(self._conjunction())
        if len(cases) == 1 and self.token.kind != "implies":
            return cases[0]
        formula = Node("or", *map(all_of, cases)) if len(cases) > 1 else all_of(cases[0])
        if self.accept("implies"):
            self._descend()
            formula = Node("implies", formula, all_of(self.formula()))
            self._depth -= 1
        self._refuse_integers(declared)
        return [formula]

    def _conjunction(self) -> list[Node]:
        parts = self._negation()
        while self.token.kind == "and" and self.peek(1).kind not in (*_SEPARATORS, "end"):
            self.advance()
            parts += self._negation()
        return parts

    def _negation(self) -> list[Node]:
        token, declared = self.token, len(self.integers)
        if token.kind != "not" and not (token.kind in BRACKETS and self._index in self._round_formulas):
            return self._atom()
        self._descend()
        self.advance()
        if token.kind == "not":
            parts = [Node("not", all_of(self._negation()))]
            self._refuse_integers(declared)
        else:
            parts = self.formula()
            while self.accept(","):
                parts += self.formula()
            self._close(token)
        self._depth -= 1
        return parts

    @cached_property
    def _round_formulas(self) -> set[int]:
        """The places of the brackets that hold a relation."""
        found, opened = set(), []
        for index, token in enumerate(self._tokens):
            if token.kind in BRACKETS:
                opened.append(index)
            elif opened and token.kind in _RELATES:
                found.add(opened[-1])
            elif opened and token.kind in CLOSING and opened.pop() in found:
                found.update(opened[-1:])
        return found

    def _refuse_integers(self, allowed: int) -> None:
        if len(self.integers) > allowed:
            raise self.integers[allowed].error(
                "integers are declared among the constraints, and never in a claim or under 'or' and 'not'"
            )

    def _atom(self) -> list[Node]:
        start, declared = self._index, len(self.integers)
        if not start or self._tokens[start - 1].kind not in (",", "and"):
            self._listed = []
        if not start or self._tokens[start - 1].kind != ",":
            self._leading = None
        keyword = self.advance() if self.token.kind in _DISCRETE else None
        if keyword and self._follows_chain(start) and self.token.kind in (";", "end"):
            return self._trailing(keyword, self._bounded(keyword))
        if keyword:
            self.accept(":")
        subjects = self._subjects()
        is_doubtful = keyword and len(subjects) > 1 and self.token.kind in _RELATES and self._real(subjects)
        found = self._discrete(keyword, subjects) if keyword else []
        if is_doubtful:
            raise self.token.error("this may apply to the last variable or to all; put a ';' after the list")
        if self.accept("in"):
            found += self._membership(subjects)
        elif self.token.kind in RELATIONS:
            found += self._chain(subjects, start)
            subjects = self._bounded(self.token) if self.token.kind in _DISCRETE else subjects
        elif not keyword and self.token.kind not in _DISCRETE:
            raise self.unexpected("a relation (>=, <=, =, >, <, !=) or 'in'")
        if self.token.kind in _DISCRETE:
            self._listed = self._listed if found else []
            return found + self._trailing(self.advance(), subjects)
        if len(self.integers) == declared and (bounded := _bounded_variables(found)):
            self._listed += bounded
            if self._leading:
                self._refuse_real(self._leading, bounded)
        else:
            self._listed, self._leading = [], keyword
        return found

    def _trailing(self, keyword: Token, subjects: list[Node]) -> list[Node]:
        """A keyword after a run of bounds may be meant for all their variables."""
        found = self._discrete(keyword, subjects)
        self._refuse_real(keyword, self._listed)
        self._listed, self._leading = [], None
        return found

    def _real(self, variables: list[Node]) -> list[str]:
        """The names of those that are not declared integer so far."""
        self._whole_names.update(token.value for token in self.integers[self._counted :])
        self._counted = len(self.integers)
        return [name for x in variables for name in x.polynomial.variables if name not in self._whole_names]

    def _refuse_real(self, keyword: Token, variables: list[Node]) -> None:
        if names := self._real(variables):
            raise keyword.error(
                f"{keyword.quoted} may or may not apply to {names[0]} too; list its variables together, "
                f"as in 'x, y >= 0 {keyword.kind}', or separate the constraints with ';'"
            )

    def _discrete(self, keyword: Token, subjects: list[Node]) -> list[Node]:
        self._declare_integers(keyword, subjects)
        bounded = subjects if keyword.kind == "binary" else []
        return [bound for x in bounded for bound in (Node(">=", x, leaf(0)), Node("<=", x, leaf(1)))]

    def _bounded(self, keyword: Token) -> list[Node]:
        """The variables that the last chain bounds by numbers, as in `0 <= x <= 5 integer`."""
        assert self._last
        subjects, sides = self._last.subjects, self._last.sides
        varying = [side for side in sides if not side.is_constant]
        if len(varying) != 1:
            raise keyword.error(f"name the variables, as in '{keyword.kind} x, y'")
        return subjects if varying[0] is subjects[-1] else varying

    def _subjects(self) -> list[Node]:
        """The first side of a constraint, or each variable of a list like `x, y, z` or `(x, y, z)`."""
        subjects = []
        is_tuple = self.token.kind == "(" and [self.peek(i).kind for i in (1, 2, 3)] == ["name", ",", "name"]
        if is_tuple:
            self.advance()
        while self.token.kind == "name" and self.peek(1).kind == "," and self.peek(2).kind == "name":
            subjects.append(node_of(self._name()))
            self.advance()
        if not subjects:
            return [self.expression()]
        subjects.append(node_of(self._name()))
        self.spaced_product = None
        if is_tuple:
            self.expect(")", "')' after the variables")
        return subjects

    def _chain(self, subjects: list[Node], start: int) -> list[Node]:
        sides, relations = [subjects[-1]], list[str]()
        starts_with_name = self.peek(-1).kind == "name" and self._index - start == 2 * len(subjects) - 1
        while self.token.kind in RELATIONS:
            if relations and self.spaced_product and not self._is_range(sides[0], relations):
                raise self.spaced_product.error(
                    "this space may end a constraint or mean a product; write , or *"
                )
            if self.token.kind == "!=" and "!=" in relations:
                raise self.token.error(
                    "a != b != c may or may not say that a != c; join the relations by 'and'"
                )
            relations.append(self.advance().kind)
            sides.append(self.expression())
        chain = _Chain(subjects, sides, relations, self._index)
        if starts_with_name and self._last and self._follows_chain(start):
            ends_with_name = (
                self._tokens[start - 2].kind == "name" and self._tokens[start - 3].kind in RELATIONS
            )
            if ends_with_name and _may_be_one_box(self._last, chain):
                raise self._tokens[start].error(
                    "'a <= x, y <= b' may bound each variable on both sides or on one; "
                    "write 'x, y in [a, b]', or separate the constraints with ';'"
                )
        self._last = chain
        found = [Node(relations[0], subject, sides[1]) for subject in subjects[:-1]]
        return found + [
            Node(relation, *pair) for relation, pair in zip(relations, pairwise(sides), strict=True)
        ]

    def _is_range(self, first: Node, relations: list[str]) -> bool:
        """Whether the relation ahead is the second of a chain like `0 <= 2 x <= 1`."""
        is_polynomial = self.terms.is_polynomial(first)
        is_constant = not self.terms.polynomial(first).degree if is_polynomial else first.is_constant
        return len(relations) == 1 and is_constant and relations[0][0] == self.token.kind[0]

    def _follows_chain(self, start: int) -> bool:
        return self._last is not None and self._last.end + 1 == start and self._tokens[start - 1].kind == ","

    def _membership(self, subjects: list[Node]) -> list[Node]:
        """One set for all the subjects, or a Cartesian product with a factor for each."""
        first, factors, is_product = self.token, list[Members](), False
        while True:
            factor, count = self._union(), 1
            if self.accept("^"):
                count, is_product = self._dimension(), True
            factors += [factor] * min(count, len(subjects) + 1)
            if not self.accept("*"):
                break
            is_product = True
        if is_product and len(factors) != len(subjects):
            raise first.error("this product needs one variable for each factor, as in (x, y) in [0, 1]^2")
        try:
            return [formula for x, factor in zip(subjects, cycle(factors)) for formula in factor(x)]
        except InputError as error:
            raise first.placed(error) from None


def check_decimal_commas(statement: list[Token]) -> None:
    """A comma between digits is a separator only inside an interval, a set, a subscript, min or max."""
    depth, in_list = 0, False
    for left, token, right in zip(statement, statement[1:], statement[2:], strict=False):
        kind = left.kind
        if (
            in_list
            or kind in ("in", "union", "subscript")
            or (kind == "*" and token.kind == "[")
            or (kind == "function" and left.value in ("min", "max"))
        ):
            depth += (token.kind in BRACKETS) - (token.kind in CLOSING)
            in_list = depth > 0
        elif token.kind == "," and kind == right.kind == "number" and right.start == left.end + 1:
            raise token.error(
                "a comma between digits is ambiguous; write numbers like 1234.5, "
                "and put a space after a comma that separates constraints"
            )


def _bounded_variables(formulas: list[Node]) -> list[Node]:
    """The variables that these relations compare with constants; none if they say anything else."""
    varying = [[side for side in formula.operands if not side.is_constant] for formula in formulas]
    if all(len(sides) == 1 and _is_variable(sides[0].polynomial) for sides in varying):
        return [sides[0] for sides in varying]
    return []


def _is_variable(p: Polynomial) -> bool:
    return len(p) == 1 and p.degree == 1 and p == Polynomial.variable(p.variables[0])


def _may_be_one_box(first: _Chain, second: _Chain) -> bool:
    """Not if a variable would then be listed twice, or be bounded by itself, as in `r <= b, s <= b`."""
    directions = {relation[0] for relation in first.relations + second.relations}
    if not len(first.sides) == len(second.sides) == 2 or directions not in ({"<"}, {">"}):
        return False
    left, right = first.sides[1], second.subjects

    def holds(bound: Node, listed: list[Node]) -> bool:
        nodes = set(postorder([bound]))
        names = {name for node in nodes for name in node.polynomial.variables}
        return any(
            x in nodes or not names.isdisjoint(x.polynomial.variables) for x in listed if not x.is_constant
        )

    return not (left in right or holds(second.sides[1], [left]) or holds(first.sides[0], right))
