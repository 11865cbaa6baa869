"""Problems and polynomials written as text."""

import re

from flint import fmpq, fmpz

from .errors import InputError
from .model import Constraint, Problem
from .polynomial import Polynomial

_TOKEN = re.compile(r"\d+\.?\d*(?:[eE][-+]?\d+)?|\w+|\*\*|\S")
_RELATION = re.compile(r"(>=|<=|==|=|<|>)")


def parse_polynomial(text: str) -> Polynomial:
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def total() -> Polynomial:
        terms = [product()]
        while tokens[-1] in ("+", "-"):
            terms.append(product())
        return Polynomial.sum(terms)

    def product() -> Polynomial:
        result = factor()
        while tokens[-1] in ("*", "/"):
            result = result * factor() if tokens.pop() == "*" else result / constant()
        return result

    def constant() -> fmpq:
        value = factor()
        if value.degree:
            raise InputError("not a polynomial")
        return value.constant

    def factor() -> Polynomial:
        token = tokens.pop()
        if token in ("+", "-"):
            return factor() * (1 if token == "+" else -1)
        if token == "(":
            base = total()
            tokens.pop()
        elif token[:1].isdigit():
            mantissa, _, exponent = token.lower().partition("e")
            whole, _, decimals = mantissa.partition(".")
            base = Polynomial.of(fmpz(whole + decimals) * fmpq(10) ** (int(exponent or 0) - len(decimals)))
        elif token.isidentifier():
            base = Polynomial.variable(token)
        else:
            raise InputError(f"unexpected {token!r}")
        if tokens[-1] in ("^", "**"):
            tokens.pop()
            return base ** int(constant().p)
        return base

    result = total()
    if tokens != [""]:
        raise InputError(f"unexpected {tokens[-1]!r}")
    return result


def parse_problem(text: str) -> Problem:
    head, _, rest = re.sub(r"#.*", "", text).strip().partition("subject to")
    constraints = []
    for line in filter(str.strip, re.split(r"[\n,;]", rest)):
        parts = _RELATION.split(line)
        for left, relation, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
            difference = (parse_polynomial(left) - parse_polynomial(right)) * (-1 if "<" in relation else 1)
            constraints.append(Constraint(difference, relation.replace("<", ">").replace("==", "=")))
    parts = _RELATION.split(re.sub(r"^(minimize|maximize|prove)\b", "", head))
    objective = parse_polynomial(parts[0])
    if len(parts) > 1:
        relation = parts[1].replace("==", "=")
        return Problem("prove", objective, tuple(constraints), relation, parse_polynomial(parts[2]))
    return Problem("maximize" if head.startswith("maximize") else "minimize", objective, tuple(constraints))
