"""Constraints that stand outside `subject to`, as after 'for all' or under a min: moved there, or refused."""

from collections.abc import Collection, Iterator

from flint import fmpq

from .tokens import BRACKETS, RELATIONS, STARTS_OPERAND, Token

_UNREAD = ("on", "over")
_ENDS_PHRASE = frozenset(["number", "word", "name", "monomial", "reals", ")", "]", "}", ",", ";", "\n"])
_STARTS_PHRASE = frozenset(["number", "word", "name", "reals", "frac", "\n", *BRACKETS])
_SIGN_WORDS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_REAL_WORDS = frozenset(["real", "reals", "number", "numbers"])
_IN_LIST = (",", "integer", "binary")
_AS_RELATION = "state the sign as a relation, as in 'for all a, b > 0'"
_CLAIM_ONLY = (
    "'for all' goes once, before or after a claim, as in 'for all x >= 0: x^3 >= 0'; "
    "it cannot apply to an objective or to one constraint"
)


def check_wording(tokens: list[Token], names: Collection[str]) -> None:
    """Refuse words that would otherwise pass for variables or products."""
    for index, token in enumerate(tokens[:-1]):
        if token.kind == "word" and index and token.keyword(names) in _UNREAD:
            after = tokens[index + 1]
            if tokens[index - 1].kind in _ENDS_PHRASE and after.kind in _STARTS_PHRASE:
                raise token.error(
                    "give the domain as constraints on named variables, as in 'subject to x in [-1, 2]'"
                )


def refuse_quantifier(tokens: list[Token]) -> None:
    for token in tokens:
        if token.kind == "forall":
            raise token.error(_CLAIM_ONLY)


def quantified(tokens: list[Token]) -> Iterator[Token]:
    """The words that follow a 'for all', up to the first relation, set or 'with'."""
    is_listed = False
    for token in tokens:
        is_word = token.kind in ("word", "name") and token.keyword(()) not in ("in", "with", "where")
        if is_listed and is_word:
            yield token
        is_listed = token.kind == "forall" or (is_listed and (is_word or token.kind in _IN_LIST))


def take_subscript(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """The constraints in a leading `_{...}`, and the other tokens."""
    if len(tokens) < 2 or (tokens[0].value, tokens[1].kind) != ("_", "{"):
        return [], tokens
    depth = 0
    for index, token in enumerate(tokens[1:], 1):
        depth += (token.kind == "{") - (token.kind == "}")
        if not depth:
            return tokens[2:index], tokens[index + 1 :]
    raise tokens[1].error("'{' is never closed")


def take_quantifier(
    tokens: list[Token], end: int, names: Collection[str]
) -> tuple[list[Token], list[Token]] | None:
    """The claim and its constraints, if 'for all' comes before `end`, where other constraints would begin."""
    start = next((i for i, token in enumerate(tokens[:end]) if token.kind == "forall"), None)
    if start is None:
        return None
    if start:
        claim, domain = tokens[:start], tokens[start + 1 :]
    else:
        colon = next((i for i, token in enumerate(tokens) if token.kind == ":"), None)
        if colon is None:
            raise tokens[0].error("put a ':' before the claim, as in 'for all x >= 0: x^3 >= 0'")
        claim, domain = tokens[colon + 1 :], tokens[1:colon]
    if (
        not any(token.kind in (*RELATIONS, "in") or token.keyword(names) == "in" for token in claim)
        or not domain
    ):
        raise tokens[start].error(_CLAIM_ONLY)
    refuse_quantifier(claim)
    return claim, _as_constraints(domain, claim, names)


def _without_with(domain: list[Token], names: Collection[str]) -> list[Token]:
    """In `a, b > 0 with a + b = 1`, the word separates constraints."""
    marked = list(domain)
    for index, (before, token, after) in enumerate(zip(domain, domain[1:], domain[2:], strict=False), 1):
        is_between = before.kind in _ENDS_PHRASE | {"numbers", "pi"} and after.kind in (
            "word",
            *STARTS_OPERAND,
        )
        if is_between and token.keyword(names) in ("with", "where"):
            marked[index] = token.recast(";")
    return marked


def _as_constraints(domain: list[Token], claim: list[Token], names: Collection[str]) -> list[Token]:
    """A bare list `a, b` becomes `a, b in R`, which still shows that `ab` is a product."""
    sign = domain[0] if len(domain) > 1 and domain[0].keyword(names) in _SIGN_WORDS else None
    domain = domain[bool(sign) :]
    while len(domain) > 1 and domain[0].keyword(names) in _REAL_WORDS:
        domain = domain[1:]
    keyword = domain[0] if len(domain) > 1 and domain[0].kind in ("integer", "binary") else None
    domain = _without_with(domain[bool(keyword) :], names)
    if domain[0].keyword(names) in (*_SIGN_WORDS, "non"):
        raise domain[0].error(_AS_RELATION)
    end = 1
    while end + 1 < len(domain) and domain[end].kind == "," and domain[end + 1].kind in ("word", "name"):
        end += 2
    rest = domain[end:]
    if rest and rest[0].keyword(names) in ("with", "where"):
        rest = [rest[0].recast(";"), *rest[1:]]
    is_bare = not rest or rest[0].kind in ("subject", ";", "\n")
    if sign:
        if not is_bare:
            raise sign.error(_AS_RELATION)
        zero = Token("number", fmpq(0), sign.end, sign.end, sign.source)
        domain, is_bare = [*domain[:end], sign.recast(_SIGN_WORDS[sign.value.lower()]), zero, *rest], False
    if keyword:
        # Said again before the bounds, so that the parser sees if it may reach further variables.
        bounds = rest if is_bare else [keyword.recast("integer"), *domain]
        return [keyword, *domain[:end], keyword.recast(";"), *bounds]
    if not is_bare:
        return domain
    for token in domain[:end]:
        word = token.keyword(names)
        if word[2:].isalpha() and word not in _REAL_WORDS and all(token.value != t.value for t in claim):
            raise token.error(f"{token.quoted} is no variable of the claim; write, say, 'for all integers n'")
    return [*domain[:end], domain[end - 1].recast("in"), domain[end - 1].recast("reals"), *rest]
