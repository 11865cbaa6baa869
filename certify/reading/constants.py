"""Constants such as sqrt(2), enclosed in balls so that those without a usable value are refused."""

from collections.abc import Sequence
from functools import reduce
from math import prod

from flint import arb, ctx, fmpq

from ..problem import limits
from ..problem.errors import InputError, LimitError
from ..problem.expression import Node, leaf
from ..problem.lift import Lift
from ..problem.work import metered

Constant = fmpq | arb
"""A comparison with a ball is true only if it holds on all of it."""

_BITS = 256
_MAY_BE_RATIONAL = frozenset(["^", "sqrt", "cbrt", "abs", "min", "max"])
_TOO_LONG = "this constant is too large or too small; the limit is {:,} bits before or after the point"


def check_domain(operator: str, operands: Sequence[Constant | None]) -> None:
    """Refuse an operation that is surely undefined. None stands for an operand with variables."""
    a, b = operands[0], operands[-1]
    if operator == "/" and b is not None and b == 0:
        raise InputError("division by zero")
    if a is None:
        return
    if operator == "sqrt" and a < 0:
        raise InputError("the root of a negative number is not real")
    if operator == "log" and a <= 0:
        raise InputError("the logarithm of a number that is not positive is not real")
    if operator in ("asin", "acos") and (a < -1 or a > 1):
        raise InputError(f"{operator} is real only between -1 and 1")
    if operator != "^":
        return
    if b is None:
        if a <= 0:
            raise InputError(
                "a variable power needs a positive base; for (-1)^n with an integer n, write cos(pi*n)"
            )
    elif a == 0 and b < 0:
        raise InputError("division by zero")
    elif a < 0 and not (isinstance(b, fmpq) and b.q == 1):
        raise InputError("the root of a negative number is not real; for the real cube root, write cbrt")


def evaluate(operator: str, operands: Sequence[Constant]) -> Constant:
    """A rational only where the kernel also finds one."""
    with ctx.workprec(_BITS):
        ball = _ball(operator, operands)
        largest = arb(2) ** limits.MAX_NUMBER_BITS
        if abs(ball) > largest or 0 < abs(ball) < 1 / largest:
            raise LimitError(_TOO_LONG.format(limits.MAX_NUMBER_BITS))
    rationals = [leaf(operand) for operand in operands if isinstance(operand, fmpq)]
    if operator in _MAY_BE_RATIONAL and len(rationals) == len(operands):
        value = lifted_rational(Node(operator, *rationals))
        return ball if value is None else value
    return ball


def lifted_rational(constant: Node) -> fmpq | None:
    """Its value, if the kernel sees that it is rational, as it does for pi/2 - pi/2."""
    with metered(limits.LIFT_WORK, "the work to expand a constant"):
        value = Lift(()).value(constant)
    return None if value.degree else value.constant


def _ball(operator: str, operands: Sequence[Constant]) -> arb:
    if operator == "pi":
        return arb.pi()
    balls = [arb(operand) for operand in operands]
    a, b = balls[0], balls[-1]
    match operator:
        case "+":
            return sum(balls, arb(0))
        case "*":
            return prod(balls, start=arb(1))
        case "-":
            return -a
        case "/":
            return a / b
        case "^":
            _check_logarithm(b * abs(a).log())
            return a**b
        case "abs":
            return abs(a)
        case "min" | "max":
            return reduce(getattr(arb, operator), balls)
        case "cbrt":
            return a.sgn() * abs(a).root(3)
        case "exp" | "sinh" | "cosh":
            _check_logarithm(a)
    result: arb = getattr(a, operator)()
    return result


def _check_logarithm(logarithm: arb) -> None:
    if abs(logarithm) > limits.MAX_NUMBER_BITS:
        raise LimitError(_TOO_LONG.format(limits.MAX_NUMBER_BITS))
