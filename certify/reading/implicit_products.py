"""Neighbours with no operator between them that are probably not meant as a product."""

import re

from .tokens import Token

_LABEL = ["(", "number", ")"]
_LOOSE_EXPONENT = re.compile("[eEdD][-+][0-9]")


def objection(around: list[Token], operator: str) -> str | None:
    """`around` is the four tokens before the gap and the three after; `operator` led to the left factor."""
    left, right = around[3:5]
    kinds = [token.kind for token in around]
    spaced = not right.touches(left)
    if right.kind == "number":
        return f"an operator is missing before {right.quoted}: * for a product, ^ for a power"
    if operator == "/" and not spaced:
        return "a/bc is ambiguous; write a/b*c or a/(b*c)"
    if kinds[3:] == ["number", "frac", "{", "number"] and kinds[2] != "^":
        return "a number before a fraction is ambiguous; put + or * between them"
    numbers_line = kinds[:4] == ["end", *_LABEL] or (kinds[2:4] == ["end", "number"] and left.text[-1] == ".")
    if spaced and (numbers_line or kinds[4:] == _LABEL):
        return "this may be the number of a formula or a factor; delete the number, or write *"
    if left.kind == "number" and "." in left.text and _LOOSE_EXPONENT.match(right.source.text, right.start):
        return "this may be an exponent or a variable; write a number as 1.5e-3, a product with *"
    return None
