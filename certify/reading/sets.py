"""The sets after `in`: intervals, finite sets, the reals and the integers, and unions."""

from collections.abc import Callable

from ..problem.expression import Node, leaf
from .scope import Scope
from .sums import SumParser
from .tokens import Token

Members = Callable[[Node], list[Node]]
"""The formulas that put a term in the set."""


def all_of(formulas: list[Node]) -> Node:
    return formulas[0] if len(formulas) == 1 else Node("and", *formulas)


class SetParser(SumParser):
    def __init__(self, tokens: list[Token], scope: Scope) -> None:
        super().__init__(tokens, scope)
        self.integers: list[Token] = []
        """Each has a variable's name as its value, and the place that declares it."""

    def _declare_integers(self, place: Token, subjects: list[Node]) -> None:
        self.integers += [place.recast("name", self.variable_name(subject, place)) for subject in subjects]

    def _union(self) -> Members:
        first, parts = self.token, [self._set()]
        while self.accept("union"):
            parts.append(self._set())

        def members(subject: Node) -> list[Node]:
            declared = len(self.integers)
            formula = Node("or", *[all_of(part(subject)) for part in parts])
            if len(self.integers) > declared:
                raise first.error("the integers cannot be part of a union")
            return [formula]

        return members if len(parts) > 1 else parts[0]

    def _set(self) -> Members:
        opening = self.token
        if self.accept("reals"):
            return lambda _: []
        if self.accept("numbers"):
            return lambda subject: self._among_numbers(subject, opening)
        if self.accept("{"):
            members = [self.expression()]
            if self.accept(".."):
                ends = [(">=", members[0]), ("<=", self.expression())]
                self.expect("}", "'}'")
                return lambda subject: self._among_integers(subject, ends, opening)
            while self.accept(","):
                members.append(self.expression())
            self.expect("}", "'}'")
            return lambda subject: [Node("=", self._vanishing(subject, members), leaf(0))]
        if not (self.accept("[") or self.accept("(")):
            raise self.unexpected("an interval such as [0, 1], a set such as {0, 1}, or Z")
        low = self._endpoint(["-"])
        self.expect(",", "',' between the ends of the interval")
        high = self._endpoint(["+", ""])
        closing = self.token
        if not (self.accept("]") or self.accept(")")):
            raise self.unexpected("']' or ')'")
        sides = [(">=" if opening.kind == "[" else ">", low), ("<=" if closing.kind == "]" else "<", high)]
        return lambda subject: [Node(relation, subject, end) for relation, end in sides if end is not None]

    def _among_numbers(self, subject: Node, numbers: Token) -> list[Node]:
        is_whole, relation = numbers.value
        self._declare_integers(numbers, [subject] * is_whole)
        return [Node(relation, subject, leaf(0))] if relation else []

    def _among_integers(self, subject: Node, ends: list[tuple[str, Node]], place: Token) -> list[Node]:
        for _, end in ends:
            self._whole(place, self._simplest(end))
        self._declare_integers(place, [subject])
        return [Node(relation, subject, end) for relation, end in ends]

    def _endpoint(self, infinite_signs: list[str]) -> Node | None:
        sign = self.token.kind if self.token.kind in ("+", "-") else ""
        if sign not in infinite_signs or self.peek(len(sign)).kind != "infinity":
            return self.expression()
        self.accept(sign)
        self.advance()
        return None

    def _dimension(self) -> int:
        is_braced = self.accept("{")
        token = self.expect("number", "the number of variables")
        if token.value.q != 1 or token.value < 1:
            raise token.error("the power of a set must be the number of its variables")
        if is_braced:
            self.expect("}", "'}'")
        return int(token.value.p)

    def _vanishing(self, subject: Node, members: list[Node]) -> Node:
        terms = self.terms
        gaps = [subject if terms.number(m) == 0 else terms.sum([subject, terms.negative(m)]) for m in members]
        return terms.product(gaps)
