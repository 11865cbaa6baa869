"""What the names of a text stand for: variables, expressions named by `let`, and the indices of sums."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from ..problem import limits
from ..problem.expression import Node
from .terms import Terms
from .tokens import Token, quote

MAX_SUM_TERMS = 50_000
MAX_REPEATED = 200_000
"""Tokens and nodes that all the sums of a text may repeat; reading them takes about a second."""


@dataclass
class Scope:
    terms: Terms
    certain: Collection[str] = ()
    """Names that are known to be variables."""
    is_closed: bool = False
    """Whether there are no other variables."""
    named: Collection[str] = ()
    """All the names that a `let` defines."""
    indices: Collection[str] = ()
    """All the names that a sum runs over."""
    cyclic: tuple[str, ...] = ()
    """What a cyclic sum permutes, unless it has a list of its own."""
    lets: dict[str, Node] = field(default_factory=dict)
    bound: dict[str, int] = field(default_factory=dict)
    variables: dict[str, Token] = field(default_factory=dict)
    """Those met so far in a text with a `let` or a sum, each with its first place."""
    run_together: dict[str, str] = field(default_factory=dict)
    """x_12 to x_1_2, once x_{ij} has stood for the latter."""
    repeated: int = 0

    def repeat(self, size: int) -> None:
        self.repeated += size
        limits.within(self.repeated, MAX_REPEATED, "the number of symbols from writing out sums")

    def with_indices(self, name: str, place: Token) -> str:
        """x_i as x_3, while i is 3."""
        base, *parts = name.split("_")
        if len(base) == 2 and base[1] in self.bound and name not in self.certain and name not in self.lets:
            raise place.error(f"{quote(name)} may hold the index {base[1]}; write {base[0]}_{base[1]}")
        if not parts or name in self.certain or name in self.named:
            return name
        subscripts = [self._subscript(part, place) for part in parts]
        if any("_" in subscript for subscript in subscripts):
            joined = "_".join([base, *[subscript.replace("_", "") for subscript in subscripts]])
            self.run_together[joined] = "_".join([base, *subscripts])
        return "_".join([base, *subscripts])

    def check_run_together(self) -> None:
        for joined, name in self.run_together.items():
            if joined in self.variables and joined not in self.certain:
                raise self.variables[joined].error(
                    f"{quote(joined)} may be {quote(name)} or another variable; "
                    "separate the indices by commas, as in x_{1,2}, or list both on a 'variables' line"
                )

    def check_variable(self, name: str, place: Token) -> None:
        if name in self.named:
            raise place.error(f"{quote(name)} is used before its 'let' has defined it")
        if name in self.indices and name not in self.certain:
            raise place.error(_outside(name))
        if self.is_closed and name not in self.certain:
            raise place.error(f"{quote(name)} is not on the 'variables' line")
        self.variables.setdefault(name, place)

    def _subscript(self, part: str, place: Token) -> str:
        if (value := self._integer(part)) is not None:
            return subscript_text(value, place)
        if part in self.indices:
            raise place.error(_outside(part))
        if part and all(letter in self.bound for letter in part):
            return "_".join([subscript_text(self.bound[letter], place) for letter in part])
        multiple = re.fullmatch("([0-9]{1,9})([^0-9])", part)
        if multiple and (value := self._integer(multiple[2])) is not None:
            return subscript_text(int(multiple[1]) * value, place)
        if len(part) == 2 and any(letter in self.indices for letter in part):
            raise place.error(f"the subscript {quote(part)} is not clear; write x_{{i,j}}, or the * signs")
        return part

    def _integer(self, name: str) -> int | None:
        if name in self.bound:
            return self.bound[name]
        number = self.terms.number(self.lets[name]) if name in self.lets else None
        return int(number.p) if number is not None and number.q == 1 else None


def subscript_text(value: int, place: Token) -> str:
    if not 0 <= value < 10**18:
        raise place.error("a subscript cannot be negative, or have over 18 digits")
    return str(value)


def _outside(index: str) -> str:
    return f"the index {index} is used outside its sum; put brackets round all that is summed"
