"""Words that are functions, sums or connectives. Each is one only where it cannot be a variable."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

from .names import products_of
from .numerals import numeral_value
from .spellings import FUNCTIONS, LETTER
from .tokens import BRACKETS, CLOSING, RELATIONS, STARTS_OPERAND, BigSign, Token

PI = ("pi", "Pi", "PI", "π")

_DISCRETE = {"integer": "integer", "integers": "integer", "binary": "binary"}
_BIG = re.compile("(sum|prod|σ|π)(?:_(cyc|sym)(?:lic|metric)?)?")
_LOGARITHM = re.compile(f"log_([0-9]+|[{LETTER}])")
_INFIX_WORDS = frozenset(
    [
        "and",
        "or",
        "implies",
        "in",
        "st",
        "subject_to",
        "subjectto",
        "where",
        "given",
        "for",
        "if",
        "constraints",
    ]
)
_PREFIX_WORDS = _INFIX_WORDS | {
    *("minimize", "minimise", "min", "minimum", "maximize", "maximise", "max", "maximum"),
    *("prove", "show", "that", "not", "with", "real", "reals", "number", "numbers"),
}
_ENDS_OPERAND = frozenset(["number", "word", "name", "monomial", "reals", "numbers", "pi", "|", *CLOSING])


@dataclass
class Marks:
    indices: set[str] = field(default_factory=set)
    has_cyclic: bool = False
    doubtful: list[Token] = field(default_factory=list)
    """Calls of functions whose names the `variables` line makes products, as abs is with a, b and s."""
    bare_sums: list[Token] = field(default_factory=list)
    """Names such as sum_cyc that are read as variables, which is safe only among plain polynomials."""


def mark_keywords(tokens: list[Token], names: Collection[str], is_closed: bool, marks: Marks) -> None:
    """Recast the tokens in place. `names` are variables, and if `is_closed` there are no others."""
    _Marker(tokens, names, is_closed, marks).run()


def with_subscripts(tokens: list[Token], local: Collection[str]) -> list[Token]:
    """Mark the brackets of x_{i+1} and x[i]. The names in `local` may be indices."""
    closers, marked = _closers(tokens), list[Token]()
    for index, token in enumerate(tokens):
        follows_name = bool(marked) and token.touches(marked[-1]) and marked[-1].kind in ("word", "name", "]")
        if follows_name and token.value == "_" and index + 1 in closers and tokens[index + 1].kind == "{":
            token = token.recast("subscript")
        elif follows_name and token.kind == "[" and index in closers:
            inside = tokens[index + 1 : min(closers[index], index + 20)]
            names = {t.value for t in inside if t.kind in ("word", "name")}
            names |= {name for t in inside if t.kind == "monomial" for name, _ in t.value}
            if names and names <= {*local}:
                marked.append(token.recast("subscript"))
        marked.append(token)
    return marked


def _closers(tokens: list[Token]) -> dict[int, int]:
    closers, opened = {}, []
    for index, token in enumerate(tokens):
        if token.kind in BRACKETS:
            opened.append(index)
        elif token.kind in CLOSING and opened:
            closers[opened.pop()] = index
    return closers


class _Marker:
    def __init__(self, tokens: list[Token], names: Collection[str], is_closed: bool, marks: Marks) -> None:
        self._tokens, self._names, self._is_closed, self._marks = tokens, names, is_closed, marks

    def run(self) -> None:
        tokens = self._tokens
        words = {token.value for token in tokens if token.kind in ("word", "name")}
        special = {word for word in words if word not in self._names and _is_special(word)} | {"min", "max"}
        bases: dict[int, Token] = {}
        for index, token in enumerate(tokens):
            if token.kind in ("word", "name") and token.value in special:
                if base := self._mark_word(index):
                    bases[index] = base
                token = tokens[index]
            if token.kind in ("sum", "prod"):
                self._mark_sum(index)
        if bases:
            tokens[:] = [t for i, token in enumerate(tokens) for t in (token, bases.get(i)) if t]

    @cached_property
    def _closers(self) -> dict[int, int]:
        return _closers(self._tokens)

    def _at(self, index: int) -> Token:
        return self._tokens[index] if 0 <= index < len(self._tokens) else self._tokens[0].recast("end")

    def _inside(self, opening: int) -> list[int]:
        """The places in a bracket, without those in further brackets."""
        places, index = [], opening + 1
        while index < self._closers.get(opening, 0):
            places.append(index)
            index = self._closers.get(index, index) + 1
        return places

    def _mark_word(self, index: int) -> Token | None:
        """Returns the base of a logarithm, if the word holds one."""
        token, after = self._tokens[index], self._at(index + 1)
        word = token.value.lower()
        has_list = word in ("min", "max") and any(self._at(i).kind == "," for i in self._inside(index + 1))
        is_product = self._is_closed and token.text[0] != "\\" and products_of(token.value, self._names)
        kind, value, base = "", None, None
        if is_product and not has_list and word not in ("or", "not", "implies", *_DISCRETE):
            if (after.kind == "(" and word in FUNCTIONS and word not in ("min", "max")) or token.value in PI:
                self._marks.doubtful.append(token)
        elif token.value in PI:
            kind = "pi"
        elif word in ("min", "max"):
            kind, value = (
                "function" if has_list and token.text.lower().strip("\\ }").endswith(word) else "",
                word,
            )
        elif word in FUNCTIONS:
            kind, value = "function", FUNCTIONS[word]
        elif logarithm := _LOGARITHM.fullmatch(token.value):
            kind, value, name = "function", "log_", logarithm[1]
            base = (
                token.recast("number", numeral_value(name)) if name.isdigit() else token.recast("name", name)
            )
        elif big := _BIG.fullmatch(word):
            value = self._big_sign(index, big[2])
            kind = "" if not value else "sum" if big[1] in ("sum", "σ") else "prod"
        elif self._is_connective(index, word):
            kind = _DISCRETE.get(word, word)
        if kind:
            self._tokens[index] = token.recast(kind, value)
        return base

    def _big_sign(self, index: int, over: str | None) -> BigSign | None:
        token, after = self._tokens[index], self._at(index + 1)
        is_letter = token.value[0] in "ΣΠ"
        if token.value[0] in "σπ":
            return None
        if over:
            if after.kind in ("{", "frac") and token.text[0] != "\\":
                # A name before a brace or \frac is a factor, so this is a product with a variable.
                self._marks.bare_sums.append(token)
                return None
            is_call = after.kind == "(" and not is_letter
            return BigSign(over, is_call) if is_call or self._starts_operand(index + 1) else None
        if after.value == "_" and self._at(index + 2).kind == "{":
            return BigSign("index", False)
        has_loop = after.kind == "(" and any(
            self._at(i).keyword(()) == "for" for i in self._inside(index + 1)
        )
        return BigSign("index", True) if has_loop else None

    def _is_connective(self, index: int, word: str) -> bool:
        before, after, third = self._at(index - 1), self._at(index + 1), self._at(index + 2)
        follows = before.kind in _ENDS_OPERAND and before.keyword(self._names) not in _PREFIX_WORDS
        is_signed = after.kind == "-" and not after.touches(self._tokens[index]) and third.touches(after)
        precedes = self._starts_operand(index + 1)
        if word == "or":
            return (follows or before.kind in ("\n", ",", ";", *_DISCRETE)) and (
                precedes or after.kind in "-\n"
            )
        if word in ("not", "implies"):
            return precedes or is_signed or (word == "implies" and follows and after.kind in "-\n")
        is_alone = before.kind == "," and after.kind in ("end", "\n", ";")
        return word in _DISCRETE and (
            follows or precedes or is_alone or (after.kind == ":" and before.kind != "forall")
        )

    def _starts_operand(self, index: int) -> bool:
        token = self._at(index)
        return (
            token.kind in ("word", "not", *STARTS_OPERAND) and token.keyword(self._names) not in _INFIX_WORDS
        )

    def _mark_sum(self, index: int) -> None:
        """Its `for`, `in` and relations must not be taken for those of constraints."""
        tokens, sign = self._tokens, self._tokens[index].value
        if sign.over != "index":
            self._marks.has_cyclic = True
            return
        if self._at(index + 1).value == "_":
            index += 1
            tokens[index] = tokens[index].recast("skipped")
        in_clauses, places = not sign.is_call, self._inside(index + 1)
        if not sign.is_call and self._at(index + 1).kind != "{":
            return
        for place in places:
            word, kind = tokens[place].keyword(()), tokens[place].kind
            in_clauses |= word == "for"
            if in_clauses and kind in RELATIONS:
                tokens[place] = tokens[place].recast("bound", kind)
            elif in_clauses and (new := {"for": "each", "in": "from", "if": "if"}.get(word or kind)):
                tokens[place] = tokens[place].recast(new)
        for place in places:
            before, token, after = tokens[place - 1 : place + 2]
            is_listed = before.kind in "{," and (after.kind == "," or after.value == "=")
            is_index = (
                after.kind == "from" if sign.is_call else is_listed or before.kind == after.kind == "bound"
            )
            if is_index and token.kind in ("word", "name"):
                tokens[place] = token.recast("index", token.value)
                self._marks.indices.add(token.value)


def _is_special(name: str) -> bool:
    word = name.lower()
    is_listed = word in FUNCTIONS or word in _DISCRETE or word in ("or", "not", "implies") or name in PI
    return is_listed or bool(_BIG.fullmatch(word) or _LOGARITHM.fullmatch(name))
