"""Matrices of polynomials, and the relation >> between them: the difference is positive semidefinite."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, pairwise

from ..problem import limits
from ..problem.errors import InputError
from ..problem.polynomial import Polynomial
from ..problem.program import Matrix
from ..problem.work import metered
from .tokens import BRACKETS, CLOSING, Token

Rows = list[list[Polynomial]]
ReadEntry = Callable[[list[Token]], Polynomial]

_MAX_CONSTRAINT_ORDER = 6  # it has 2^order principal minors
_FORM = "write a matrix by rows, as in [[a, b], [b, c]] >> 0"


def symmetric(rows: Sequence[Sequence[Polynomial]]) -> Matrix:
    limits.within(len(rows), limits.MAX_MATRIX_ORDER, "the order of a matrix")
    if not rows or any(len(row) != len(rows) for row in rows):
        raise InputError("a semidefinite matrix must be square")
    entries = {}
    for i, row in enumerate(rows):
        for j, entry in enumerate(row[i:], i):
            if entry != rows[j][i]:
                raise InputError(
                    f"the matrix is not symmetric: entry ({i + 1}, {j + 1}) is {entry!s:.60}, and entry "
                    f"({j + 1}, {i + 1}) is {rows[j][i]!s:.60}; write the mean of the two in both places"
                )
            if entry:
                entries[i, j] = entry
    return Matrix(len(rows), entries)


def _outermost(tokens: list[Token], *kinds: str) -> list[int]:
    places, depth = [], 0
    for index, token in enumerate(tokens):
        depth += (token.kind in BRACKETS) - (token.kind in CLOSING)
        if not depth and token.kind in kinds:
            places.append(index)
    return places


def _split(tokens: list[Token], kind: str) -> list[list[Token]]:
    return [tokens[start + 1 : end] for start, end in pairwise([-1, *_outermost(tokens, kind), len(tokens)])]


def relation_at(tokens: list[Token]) -> int | None:
    """The place of a >> or a << outside all brackets."""
    places = [k for k in _outermost(tokens[:-1], ">", "<") if tokens[k].kind == tokens[k + 1].kind]
    return next((k for k in places if tokens[k + 1].touches(tokens[k])), None)


def _items(tokens: list[Token], place: Token) -> list[list[Token]]:
    is_list = len(tokens) > 2 and tokens[0].kind == "[" and _outermost(tokens, *CLOSING) == [len(tokens) - 1]
    if not is_list or tokens[-1].kind != "]" or not all(items := _split(tokens[1:-1], ",")):
        raise (tokens[0] if tokens else place).error(_FORM)
    return items


def _terms(side: list[Token], place: Token, read: ReadEntry) -> list[Rows]:
    """A side is 0, or a sum of matrices, each perhaps after a factor and a *."""
    if len(side) == 1 and side[0].kind == "number" and not side[0].value:
        return []
    found = []
    for start, end in pairwise(sorted({0, *_outermost(side, "+", "-"), len(side)})):
        term = side[start:end]
        factor = Polynomial.of(-1 if term[0].kind == "-" else 1)
        term = term[term[0].kind in "+-" :]
        if (stars := _outermost(term, "*")) and stars[-1]:
            factor, term = factor * read(term[: stars[-1]]), term[stars[-1] + 1 :]
        found.append([[factor * read(entry) for entry in _items(row, place)] for row in _items(term, place)])
    if not found:
        raise place.error(_FORM)
    return found


def around_matrix(tokens: list[Token], index: int) -> tuple[int, int]:
    """Where the constraint with the relation at this place begins and ends."""
    separators = [-1, *_outermost(tokens, ",", ";", "and"), len(tokens)]
    return max([k for k in separators if k < index]) + 1, min([k for k in separators if k > index])


def principal_minors(matrix: Matrix) -> list[Polynomial]:
    """The matrix is semidefinite exactly if none is negative."""
    limits.within(matrix.order, _MAX_CONSTRAINT_ORDER, "the order of a matrix in a constraint")
    rows = matrix.rows()

    @cache
    def minor(lines: tuple[int, ...], columns: tuple[int, ...]) -> Polynomial:
        terms = (
            rows[lines[0]][j] * minor(lines[1:], columns[:k] + columns[k + 1 :]) * (-1) ** k
            for k, j in enumerate(columns)
        )
        return Polynomial.sum(terms) if lines else Polynomial.of(1)

    with metered(limits.LIFT_WORK, "the work to expand the minors of this matrix"):
        chosen = (c for size in range(matrix.order) for c in combinations(range(matrix.order), size + 1))
        minors = dict.fromkeys([minor(places, places) for places in chosen])
    return [p for p in minors if p.degree or p.constant < 0]


def parse_matrix(tokens: list[Token], index: int, read: ReadEntry) -> Matrix:
    """The matrix that is semidefinite, by the relation at this place."""
    place = tokens[index]
    larger, smaller = _terms(tokens[:index], place, read), _terms(tokens[index + 2 :], place, read)
    if place.kind == "<":
        larger, smaller = smaller, larger
    terms = larger + [[[-entry for entry in row] for row in rows] for rows in smaller]
    if len({tuple(map(len, rows)) for rows in terms}) != 1:
        raise place.error("these matrices differ in size" if terms else _FORM)
    try:
        return symmetric(
            [[*map(Polynomial.sum, zip(*rows, strict=True))] for rows in zip(*terms, strict=True)]
        )
    except InputError as error:
        raise place.placed(error) from None
