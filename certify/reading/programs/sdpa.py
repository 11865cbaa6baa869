"""SDPA's sparse format: minimize c . x, with the sum of x_k F_k, less F_0, positive semidefinite."""

import re
from collections import defaultdict
from collections.abc import Iterator

from flint import fmpq

from ...problem import limits
from ...problem.errors import InputError
from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import Problem
from ...problem.program import MAX_UNKNOWNS, Matrix, Program, Requirement
from ..numerals import NUMERAL, numeral_value
from ..tokens import quote

_NUMBER = re.compile(f"[-+]?{NUMERAL}")
_PUNCTUATION = str.maketrans("{}(),=", "      ")
_MAX_BLOCKS = 100_000
_MAX_NUMBER = 1000
"""Characters in a number, and the size of its exponent: the format is for floats."""


class _Lines:
    def __init__(self, text: str, label: str) -> None:
        self._lines, self._label, self.row = enumerate(text.split("\n"), 1), label, 0

    def error(self, cause: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self._label or 'the text'}, line {self.row}: {cause}")

    def __iter__(self) -> Iterator[list[str]]:
        for row, line in self._lines:
            self.row = row
            if words := re.split('["*#]', line)[0].translate(_PUNCTUATION).split():
                yield words

    def number(self, word: str) -> fmpq:
        spelled = word.lower().replace("d", "e")
        if not _NUMBER.fullmatch(spelled):
            raise self.error(f"expected a number, found {quote(word)}")
        if len(word) > _MAX_NUMBER or abs(int(spelled.partition("e")[2] or 0)) > _MAX_NUMBER:
            raise self.error(f"the number {quote(word)} is too long or too large")
        return numeral_value(spelled.removeprefix("+"))

    def whole(self, word: str, least: int, most: int, what: str) -> int:
        if not re.fullmatch("[-+]?[0-9]{1,18}", word) or not least <= int(word) <= most:
            raise self.error(f"{what} must be a whole number from {least:,} to {most:,}, not {quote(word)}")
        return int(word)

    def header(self, count: int, what: str) -> list[str]:
        """Numbers that may run over several lines. Words after the last are a comment."""
        found: list[str] = []
        for words in self:
            found += words
            if len(found) > count and _NUMBER.fullmatch(found[count]):
                raise self.error(f"there are too many numbers for {what}: expected {count:,}")
            if len(found) >= count:
                return found[:count]
        raise self.error(f"the file ends before {what}")


def parse_sdpa(text: str, label: str = "") -> Program:
    lines = _Lines(text, label)
    count = lines.whole(
        lines.header(1, "the number of unknowns")[0], 1, MAX_UNKNOWNS, "the number of unknowns"
    )
    blocks = lines.whole(lines.header(1, "the number of blocks")[0], 1, _MAX_BLOCKS, "the number of blocks")
    sizes = [
        lines.whole(word, -_MAX_BLOCKS, limits.MAX_MATRIX_ORDER, "the size of a block")
        for word in lines.header(blocks, "the sizes of the blocks")
    ]
    if not all(sizes):
        raise lines.error("the size of a block cannot be 0")
    names = [f"x{k}" for k in range(1, count + 1)]
    monomials: list[Monomial] = [(), *[((name, 1),) for name in names]]
    costs = map(lines.number, lines.header(count, "the objective"))
    objective = Polynomial(dict(zip(monomials[1:], costs, strict=True)))
    entries: list[dict[tuple[int, int], dict[Monomial, fmpq]]] = [defaultdict(dict) for _ in sizes]
    for words in lines:
        if len(words) < 5 or (len(words) > 5 and _NUMBER.fullmatch(words[5])):
            raise lines.error("an entry has five numbers: matrix, block, row, column and value")
        k, block = (
            lines.whole(words[0], 0, count, "the matrix"),
            lines.whole(words[1], 1, blocks, "the block") - 1,
        )
        i, j = sorted([lines.whole(word, 1, abs(sizes[block]), "a row or column") - 1 for word in words[2:4]])
        if sizes[block] < 0 and i != j:
            raise lines.error("this entry is off the diagonal of a diagonal block")
        if monomials[k] in entries[block][i, j]:
            raise lines.error(
                "this entry, or its mirror image, was given before; solvers differ on what that means"
            )
        entries[block][i, j][monomials[k]] = lines.number(words[4]) * (1 if k else -1)
    requirements: list[Requirement] = []
    for size, given in zip(sizes, entries, strict=True):
        forms = {place: form for place in sorted(given) if (form := Polynomial(given[place]))}
        requirements += (
            [Matrix(size, forms)] if size > 0 else [Problem("prove", form) for form in forms.values()]
        )
    unknowns = f"x1 to x{count}" if count > 1 else "x1"
    shown = f"a semidefinite program in {unknowns}, with blocks of order up to {max(1, *sizes):,}"
    return Program(
        tuple(names), tuple(requirements), "minimize", objective, {}, f"{label}: {shown}" if label else shown
    )
