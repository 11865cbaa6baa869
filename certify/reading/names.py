"""Which words are variables and which are products: `alpha` against `xy`. See docs/problem-formats.md."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise

from . import advice
from .spellings import FUNCTIONS, GREEK, LETTER, VARIANT_LETTERS
from .tokens import BRACKETS, Token, quote

_PIECE = re.compile(f"[{LETTER}](?:(?>(?:_[0-9]++)+)|[0-9]++|_[{LETTER}])?")
_SPELLED_LETTER = re.compile(f"({'|'.join([*GREEK, *VARIANT_LETTERS.values()])})(_.*|[0-9]*)")
_WORDLIKE = re.compile("(?=[a-z]{4})[a-z]{0,3}[aeiou]|[aeiou][a-z]{3}|_[a-z]{2,}+(?!_)", re.IGNORECASE)
_FUNCTIONS = {*FUNCTIONS, *advice.UNREAD_FUNCTIONS}
_APPLIED = re.compile(
    f"[xyz]?((?i:{'|'.join(sorted(_FUNCTIONS - {'min', 'max'}, key=len, reverse=True))}))_?"
    f"([0-9]+|[0-9]*(?:{'|'.join(GREEK)}|[{LETTER}]|[xyz]{{2,3}})(?:_?[0-9]+)?)"
)
_PLAIN_WORDS = frozenset(["cost", "expr", "logs", "sect", "signs", "sine", "sink", "tank"])
_BIG_OPERATOR = re.compile("(?:Σ|Π|sum|prod)(?:_[a-z]?)?")
_FLATTENED_POWER = re.compile(f"[{LETTER}][2-9]")
_ALPHABET_RUNS = [frozenset(run) for run in ("abcdef", "pqrs", "rst", "uvw", "wxyz")]
_INFINITIES = frozenset(["inf", "infinity", "oo"])
_ENDS_OPERAND = frozenset(["number", "word", "name", "pi", ")", "]"])
_AFTER_PROSE = frozenset(["word", "name", "number", "pi", "function", "radical", "sum", "prod"])
_MAX_PRODUCT_LENGTH = 200


def settle_names(
    statements: list[list[Token]],
    declared: Collection[str] | None,
    given: Collection[str],
    local: Collection[str] = (),
) -> list[list[Token]]:
    """Replace each word by the names that it stands for.

    `declared` are all the variables there are. `given` are variables for certain, but others may occur.
    `local` are the names of lets and indices.
    """
    text = _Evidence(statements, declared, given, local)
    readings = {word: text.read(word) for word in text.places}
    if declared is None:
        text.check_distinct(readings)
    text.check_exponent_notation({*given, *(name for names in readings.values() for name in names)})
    settled, pi = [], None if "π" in text.certain else "π"
    for statement in statements:
        tokens: list[Token] = []
        for index, token in enumerate(statement):
            if token.kind not in ("word", "name"):
                tokens.append(token)
            elif names := readings[token.value]:
                if len(names) == 1:
                    text.check_neighbours(statement, index)
                tokens += [token.recast("pi" if name == pi else "name", name) for name in names]
            else:
                tokens.append(token.recast("infinity"))
        settled.append(tokens)
    return settled


def products_of(word: str, names: Collection[str]) -> list[list[str]]:
    """Up to two ways to write the word as a product of these names."""
    if len(word) > _MAX_PRODUCT_LENGTH:
        return []
    splits: list[list[list[str]]] = [[[]]]
    for end in range(1, len(word) + 1):
        starts = [start for start in range(end) if splits[start] and word[start:end] in names]
        splits.append([[*split, word[start:end]] for start in starts for split in splits[start]][:2])
    return splits[-1]


def check_twins(places: Mapping[str, Token], certain: Collection[str]) -> None:
    if places and (twins := _twins([*sorted(certain), *places], certain)):
        raise places[twins[1]].error(
            f"{quote(twins[0])} and {quote(twins[1])} may be one variable or two; "
            "spell them alike, or list both on a 'variables' line"
        )


def read_as_themselves(names: Collection[str]) -> bool:
    """Whether these names are safe in any text without a `variables` line."""
    plain = all(_PIECE.fullmatch(name) and name != "π" for name in names)
    return plain and not _twins(names, ()) and not _flattened_power(names)


class _Evidence:
    """What the whole text says about its words."""

    def __init__(
        self,
        statements: list[list[Token]],
        declared: Collection[str] | None,
        given: Collection[str],
        local: Collection[str],
    ) -> None:
        self.closed = declared is not None
        self.certain = {*given, *(declared or ()), *local}
        self.local = local
        self.tokens = [token for statement in statements for token in statement]
        self.places: dict[str, Token] = {}
        powers: set[tuple[str, int]] = set()
        for token in self.tokens:
            if token.kind in ("word", "name"):
                self.places.setdefault(token.value, token)
            elif token.kind == "monomial" and not powers.issuperset(token.value):
                powers.update(token.value)
                self.places |= {name: token for name, _ in token.value if name not in self.places}
        self.whole = {
            t.value for t in self.tokens if t.kind == "name" or (t.kind == "word" and t.text[0] == "\\")
        }
        self.alone = self.certain | self.whole | {word for word in self.places if _PIECE.fullmatch(word)}
        self.uses = Counter(piece for word in self.places for piece in set(_pieces(word)))
        self.starred = any(t.kind in "*^" and "*" in t.text for t in self.tokens) and not any(
            right.kind in ("word", "name", "(", "function", "radical", "pi") and left.kind in _ENDS_OPERAND
            for statement in statements
            for left, right in pairwise(statement)
        )
        """Products are written with * throughout, as programs write them."""

    def read(self, word: str) -> list[str]:
        """The factors of a word; none for infinity."""
        place = self.places[word]
        if word in self.certain:
            return [word]
        if self.closed and (factors := self._declared_factors(word)):
            return factors
        if word.lower() in _INFINITIES:
            return []
        if word.lower() in ("min", "max"):
            raise place.error(f"{quote(word)} is a function of two or more arguments, as in max(x, y)")
        if word.lower() in _FUNCTIONS:
            raise place.error(advice.function(word))
        if word.lower() == "nan":
            raise place.error(f"{word} is not a number; if it is a variable, list it on a 'variables' line")
        if self.closed and not self.local:  # With indices, it is checked once they have their values.
            raise place.error(f"{quote(word)} is not on the 'variables' line")
        if function := self._function_in(word):
            raise place.error(
                f"{quote(word)} may be a function without its brackets; write {function}(...). "
                "If it is a variable, list it on a 'variables' line"
            )
        pieces = _pieces(word)
        if len(pieces) < 2 or word in self.whole:
            return [word]
        is_product = self._is_product(word, pieces)
        if is_product is None and word == "sum":
            raise place.error(f"{advice.SUM}; if it is a variable, list it on a 'variables' line")
        if is_product is None:
            cause = (
                f"{quote(word)} may be one variable or the product {quote('*'.join(pieces))}; "
                "write the * signs, or name all variables on a first line such as 'variables x, y, speed'"
            )
            raise place.error(advice.word(word, cause))
        return pieces if is_product else [word]

    def _function_in(self, word: str) -> str | None:
        """As in `sqrt2` and `sinx`. In `cost` only if there is a t."""
        if "sqrt" in word.lower():
            return "sqrt"
        match = _APPLIED.fullmatch(word)
        is_plain = match and word.lower().rstrip("_0123456789") in _PLAIN_WORDS and match[2] not in self.alone
        return match[1] if match and not is_plain else None

    def _is_product(self, word: str, pieces: list[str]) -> bool | None:
        """None where the text leaves it open."""
        known = sum(piece in self.alone for piece in pieces)
        if pieces[0] == "π" and not self.starred and self.alone.issuperset(pieces[1:]):
            return True
        letters = {piece[0].lower() for piece in pieces}
        indexed = all(len(piece) > 1 for piece in pieces)
        customary = indexed or any(letters <= run for run in _ALPHABET_RUNS)
        distinct = len(set(pieces)) == len(pieces)
        if _SPELLED_LETTER.fullmatch(word):
            return None if known == len(pieces) else False
        if self.starred:
            return None if known == len(pieces) or (known and customary) else False
        if known == len(pieces):
            return distinct or None
        if _WORDLIKE.search(word) and not customary:
            return None if 2 * known >= len(pieces) or self._joins_two_words(word) else False
        shared = known or indexed or any(self.uses[piece] > 1 for piece in pieces)
        return True if customary and distinct and shared else None

    def _joins_two_words(self, word: str) -> bool:
        """As `alphax` and `sinx` do."""

        def is_word(part: str) -> bool:
            return part in self.places or part in self.certain or bool(_SPELLED_LETTER.fullmatch(part))

        cuts = range(1, min(len(word), _MAX_PRODUCT_LENGTH))
        return any((is_word(word[:i]) or word[:i] in _FUNCTIONS) and is_word(word[i:]) for i in cuts)

    def _declared_factors(self, word: str) -> list[str] | None:
        splits = [] if word in self.whole else products_of(word, self.certain)
        if len(splits) > 1:
            options = " or ".join(quote("*".join(split)) for split in splits)
            raise self.places[word].error(f"{quote(word)} may be {options}; write the * signs")
        return splits[0] if splits else None

    def check_distinct(self, readings: dict[str, list[str]]) -> None:
        places = {name: self.places[word] for word, names in reversed(readings.items()) for name in names}
        check_twins(places, self.certain)
        if not self.starred and not any(token.kind in ("^", "monomial") for token in self.tokens):
            name = _flattened_power([*places, *sorted(self.certain)])
            if name and name not in self.certain:
                raise places[name].error(
                    f"{quote(name)} may be a variable or a power that lost its superscript; "
                    f"write {name[0]}^{name[1]}, or name all variables on a 'variables' line"
                )

    def check_exponent_notation(self, names: Collection[str]) -> None:
        if self.starred or not any(name[0] in "eE" for name in names):
            return
        for token in self.tokens:
            match = token.kind == "number" and re.search("([eE])[0-9]*", token.text)
            if match and (match[0] in names or match[1] in names):
                raise token.error(
                    f"{token.quoted} may be a number or involve the variable {match[1]}; "
                    "write the number in full, or put * before the variable"
                )

    def check_neighbours(self, statement: list[Token], index: int) -> None:
        """Refuse what would pass for a product but is more likely a call, an index or prose."""
        token = statement[index]
        name = token.value
        before = statement[index - 1].kind if index else ""
        after = statement[index + 1].kind if index + 1 < len(statement) else ""
        if after == "subscript" or (name in self.certain and after not in ("(", "[")):
            return
        if before == "^" and name in self.local:
            return  # The end of a sum, before its term.
        if name not in self.certain and _BIG_OPERATOR.fullmatch(name) and after in ("word", "name", "("):
            raise token.error(f"{advice.SUM}; if it is a variable, put * after it")
        if name[-1] == "_" or (name[0] == "_" and (before in _ENDS_OPERAND or before == "}")):
            raise token.error("a subscript holds only letters, digits and commas, and follows a letter")
        is_prose = name not in self.certain and name not in self.alone and not _SPELLED_LETTER.fullmatch(name)
        if is_prose and after == "(":
            cause = f"{advice.function(name)}; if it is a variable, put * after it"
            raise token.error(advice.word(name, cause))
        if is_prose and (before in ("word", "name", "pi", ")") or after in _AFTER_PROSE):
            cause = f"unexpected word {token.quoted}; if it is a variable, write * beside it"
            raise token.error(advice.word(name, cause))
        if after in ("(", "["):
            inside = [t.kind for t in statement[index + 2 : index + 4]]
            lone = len(inside) == 2 and inside[0] not in "+-" and inside[1] in (",", BRACKETS[after])
            customary = after == "[" or (
                name in ("f", "g", "h") and (name not in self.certain or name in self.local)
            )
            if lone or (customary and statement[index + 1].touches(token)):
                raise token.error(
                    f"{token.quoted} with this bracket may be a function, an index or a product; "
                    "write the expression itself, an index as in x[1], or a *"
                )


def _pieces(word: str) -> list[str]:
    """The word as a product of letters with their indices; nothing if it cannot be one."""
    pieces = _PIECE.findall(word)
    return pieces if sum(map(len, pieces)) == len(word) else []


def _twins(names: Iterable[str], certain: Collection[str]) -> tuple[str, str] | None:
    """Two spellings, such as x1 and x_1, or alpha and α, that are easily meant as one."""
    seen: dict[str, str] = {}
    for name in names:
        spelled = _SPELLED_LETTER.fullmatch(name)
        plain = GREEK.get(spelled[1], spelled[1]) + spelled[2] if spelled else name
        first = seen.setdefault(re.sub("(?<![0-9])_(?=[0-9])", "", plain), name)
        if first != name and name not in certain:
            return first, name
    return None


def _flattened_power(names: Collection[str]) -> str | None:
    """A name like x2 that is no part of a numbering: it stands beside x, or beside y2 but no x1."""
    present = set(names)
    suspects = [
        name
        for name in names
        if _FLATTENED_POWER.fullmatch(name) and not present & {name[0] + "0", name[0] + "1"}
    ]
    numbered = any(name[1:] in ("0", "1") for name in names)
    several = len({name[0] for name in suspects}) > 1 and not numbered
    return next((name for name in suspects if several or name[0] in present), None)
