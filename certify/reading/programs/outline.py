"""The parts of a program's text: its unknowns, its objective, and each requirement with its `for all`."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import combinations_with_replacement, pairwise
from math import comb

from flint import fmpq

from ...problem import limits
from ...problem.errors import InputError
from ...problem.polynomial import Polynomial
from ...problem.program import MAX_UNKNOWNS
from ..cursor import Cursor
from ..outline import Statement, outline_constraints
from ..phrases import take_quantifier
from ..tokens import Token
from .terms import Shape

SENSES = {"minimize": "minimize", "minimise": "minimize", "maximize": "maximize", "maximise": "maximize"}
_NAMES = ("word", "name")
_NO_NAMES = frozenset(["real", "reals", "number", "numbers", "integer", "integers", "binary", "in", "and"])
_ENDS_LIST = ("with", "where")


@dataclass
class Unknowns:
    places: dict[str, Token] = field(default_factory=dict)
    """Of each name that the user gave."""
    shapes: dict[str, Shape] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)


@dataclass
class Quantified:
    claim: Statement
    listed: list[Token]
    """What stands between `for all` and `with`."""
    conditions: list[Statement]


def _add_shape(found: Unknowns, name: Token, variables: tuple[str, ...], degree: int) -> None:
    """The coefficient of x^2*y in V(x, y) is called V_2_1."""
    try:
        limits.within(degree, limits.MAX_DEGREE, "the degree")
        count = len(found.numbers) + comb(len(variables) + degree, degree)
        limits.within(count, MAX_UNKNOWNS, "the number of unknowns")
    except InputError as error:
        raise name.placed(error) from None
    terms = {}
    for factors in (f for k in range(degree + 1) for f in combinations_with_replacement(variables, k)):
        found.numbers.append("_".join([name.value, *(str(factors.count(x)) for x in variables)]))
        terms[tuple(sorted([(found.numbers[-1], 1), *((x, factors.count(x)) for x in set(factors))]))] = fmpq(
            1
        )
    found.shapes[name.value] = Shape(variables, Polynomial(terms))


def _name(cursor: Cursor, wanted: str) -> Token:
    if cursor.token.kind not in _NAMES:
        raise cursor.unexpected(wanted)
    return cursor.advance()


def _declare(cursor: Cursor, found: Unknowns) -> None:
    """One list after `find`. A degree applies to the polynomials before it that have none."""
    waiting: list[tuple[Token, tuple[str, ...]]] = []
    while True:
        name = _name(cursor, "the name of an unknown")
        if found.places.setdefault(name.value, name) is not name:
            raise name.error(f"{name.quoted} is listed twice")
        if cursor.accept("("):
            variables = [_name(cursor, "a variable").value]
            while cursor.accept(","):
                variables.append(_name(cursor, "a variable").value)
            cursor.expect(")", "')'")
            if len(set(variables)) < len(variables):
                raise name.error("a variable of this polynomial is listed twice")
            waiting.append((name, tuple(variables)))
        else:
            found.numbers.append(name.value)
        if waiting and (cursor.token.keyword(()), cursor.peek(1).keyword(())) == ("of", "degree"):
            cursor.advance(), cursor.advance()
            if (degree := cursor.expect("number", "the degree")).value.q != 1:
                raise degree.error("a degree is a whole number")
            for place, names in waiting:
                _add_shape(found, place, names, int(degree.value.p))
            waiting.clear()
        if not cursor.accept(",") and not (cursor.token.keyword(()) == "and" and cursor.advance()):
            break
        cursor.accept("\n")
    if waiting:
        raise waiting[0][0].error("this polynomial needs a degree, as in 'find V(x, y) of degree 4'")


def take_unknowns(tokens: list[Token]) -> tuple[Unknowns, list[Token]]:
    """The `find` lines, and the other tokens."""
    found, rest, cursor = Unknowns(), list[Token](), Cursor(tokens)
    while cursor.token.kind != "end":
        if cursor.token.keyword(()) == "find" and (not rest or rest[-1].kind in "\n;"):
            cursor.advance()
            _declare(cursor, found)
            is_over = cursor.token.kind in ("\n", ";", "end", "subject") or cursor.token.keyword(()) in SENSES
            if cursor.token.keyword(()) == "of":
                raise cursor.token.error("a polynomial needs its variables, as in 'find V(x, y) of degree 4'")
            if not is_over:
                raise cursor.unexpected("',', 'minimize', 'maximize' or 'such that'")
        else:
            rest.append(cursor.advance())
    return found, rest


def bound_words(tokens: list[Token]) -> Iterator[str]:
    """The names that are listed right after a `for all`."""
    for start in [index for index, token in enumerate(tokens) if token.kind == "forall"]:
        for index in range(start + 1, len(tokens), 2):
            if tokens[index].kind not in _NAMES or tokens[index].keyword(()) in _NO_NAMES:
                break
            yield tokens[index].value
            if index + 1 == len(tokens) or tokens[index + 1].kind != ",":
                break


def take_objective(tokens: list[Token]) -> tuple[Token | None, Statement, list[Token]]:
    """The keyword, the objective, and the tokens of the requirements."""
    end = next((index for index, token in enumerate(tokens) if token.kind == "subject"), len(tokens))
    head = [token for token in tokens[:end] if token.kind not in "\n;"]
    if head and head[0].keyword(()) not in SENSES:
        raise head[0].error("expected 'minimize', 'maximize' or 'such that'")
    if len(head) == 1:
        raise head[0].error(f"nothing follows {head[0].quoted}")
    for last, token in pairwise(tokens[:end]):
        is_new_line = last.kind in "\n;" and token.kind in (*_NAMES, "number") and token in head[2:]
        if is_new_line and head[head.index(token) - 1].kind not in ("+", "-", "*", "/", "("):
            raise token.error("'such that' is missing before the requirements")
    return head[0] if head else None, head[1:], tokens[end + 1 :]


def _statements(tokens: list[Token], names: Collection[str]) -> Iterator[Statement]:
    """`for all` and `with` pass as operators, so that a line may break before or after them."""
    hidden, is_quantified = [], False
    for token in tokens:
        is_quantified = token.kind == "forall" or (is_quantified and token.kind not in "\n;")
        if token.keyword(names) in _ENDS_LIST or (token.kind == "subject" and is_quantified):
            token = token.recast("union", token.recast("word", "with"))
        hidden.append(token.recast("union", token) if token.kind == "forall" else token)
    for line in outline_constraints(hidden, names):
        statement = list[Token]()
        for token in [*line, line[-1].recast(";")]:
            if token.kind != ";":
                statement.append(token.value if isinstance(token.value, Token) else token)
            elif statement:
                yield statement[: -1 if statement[-1].kind == "," and len(statement) > 1 else None]
                statement = []


def outline_requirements(tokens: list[Token], names: Collection[str]) -> Iterator[Quantified]:
    for statement in _statements(tokens, names):
        start = next((index for index, token in enumerate(statement) if token.kind == "forall"), None)
        words = [index for index, token in enumerate(statement) if token.keyword(names) in _ENDS_LIST]
        if words and (start is None or words[0] < start):
            raise statement[words[0]].error("'with' follows 'for all', as in 'p >= 0 for all x with x >= 1'")
        if start is None:
            yield Quantified(statement, [], [])
            continue
        if not start or any(token.kind in (":", "forall") for token in statement[start + 1 :]):
            raise statement[start].error(
                "put one 'for all' after its requirement, as in 'p >= 0 for all x, y'"
            )
        taken = take_quantifier(statement, len(statement), names)
        assert taken
        listed = [
            t for t in statement[start + 1 : [*words, len(statement)][0]] if t.keyword(names) not in _NO_NAMES
        ]
        yield Quantified(taken[0], listed, outline_constraints(taken[1], names))
