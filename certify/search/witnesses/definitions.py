"""The values of defined variables: at one point precisely, or at many in doubles, with derivatives."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count, groupby

import numpy as np
from flint import arb, ctx, fmpq

from ...kernel import functions
from ...problem.definitions import Definition
from ...problem.polynomial import Polynomial
from ...rationals import exact
from .batches import Array, Batch

Point = dict[str, fmpq]

NEEDS_NONNEGATIVE = ("root", "power", "log")
_LARGEST_LOGARITHM = 20_000  # a longer number makes no usable witness


def ordered(definitions: Sequence[Definition]) -> list[Definition]:
    """Those that can be evaluated in turn. A change of variables may have made others circular."""
    waiting, kept = {d.variable for d in definitions}, []
    for definition in definitions:
        if all(waiting.isdisjoint(argument.variables) for argument in definition.arguments):
            kept.append(definition)
        waiting.discard(definition.variable)
    return kept


def needed(definitions: Sequence[Definition], names: Collection[str]) -> list[Definition]:
    wanted, kept = set(names), []
    for definition in reversed(definitions):
        if definition.variable in wanted:
            kept.append(definition)
            wanted.update(name for argument in definition.arguments for name in argument.variables)
    return kept[::-1]


def rational_value(function: str, argument: fmpq, exponent: fmpq | None = None) -> fmpq | None:
    """For a function of `Applied`, if it is defined there and its value is rational."""
    if function in NEEDS_NONNEGATIVE and argument <= 0:
        return fmpq(0) if argument == 0 and (exponent or 0) > 0 else None
    if exponent is None and argument not in (0, 1):
        return None
    if exponent and abs(exponent) * argument.height_bits() > _LARGEST_LOGARITHM:
        return None
    low, high = functions.value(functions.Function(function, exponent), argument, functions.MIN_PRECISION)
    return low if low == high else None


def _precise(definition: Definition, arguments: list[fmpq]) -> fmpq:
    function, exponent, a = definition.function, definition.exponent, arguments[0]
    match function:
        case "value" | "max":
            return max(arguments)
        case "min":
            return min(arguments)
        case "abs":
            return abs(a)
        case "step":
            return fmpq(int(a > 0))
        case "inverse":
            return 1 / a if a else a
        case "cbrt":
            root = _precise(replace(definition, function="root", exponent=fmpq(1, 3)), [abs(a)])
            return root if a > 0 else -root
    if (known := rational_value(function if exponent is None else "power", a, exponent)) is not None:
        return known
    if function in NEEDS_NONNEGATIVE and a <= 0:
        return fmpq(0)
    if exponent is None and function != "exp":
        ball = getattr(arb(a), function)()
        return exact(ball) if ball.is_finite() else fmpq(0)
    logarithm = arb(a) if exponent is None else arb(a).log() * arb(exponent)
    return exact(logarithm.exp()) if abs(logarithm) < _LARGEST_LOGARITHM else fmpq(0)


def completed(definitions: Sequence[Definition], point: Mapping[str, fmpq], bits: int) -> Point:
    """The point with the defined variables, good to about `bits`. One that has no value gets 0."""
    values = dict(point)
    with ctx.workprec(bits):
        for definition in definitions:
            value = _precise(definition, [argument.evaluate(values) for argument in definition.arguments])
            values[definition.variable] = value if value.height_bits() < 4 * bits else exact(arb(value))
    return values


def _softened_abs(a: Array, softness: Array) -> tuple[Array, Array, Array]:
    size = np.hypot(a, softness) + 1e-300
    return size, a / size, (softness / size) ** 2 / size


def jets(function: str, a: Array, exponent: Array, softness: Array | None) -> tuple[Array, Array, Array]:
    """The value and two derivatives. `softness` rounds off kinks, and extends a function's domain."""
    if softness is not None and function in NEEDS_NONNEGATIVE:
        size, _, bend = _softened_abs(a, softness)
        positive = np.where(a > 0, a + size, softness**2 / (size - a)) / 2 + 1e-150
        value, first, second = jets(function, positive, exponent, None)
        return value, first * positive / size, second * (positive / size) ** 2 + first * bend / 2
    match function:
        case "abs":
            return _softened_abs(a, 0 * a if softness is None else softness)
        case "inverse":
            value = 1 / a
            return value, -value * value, 2 * value * value * value
        case "root" | "power" | "cbrt":
            value, exponent = (np.cbrt(a), np.array(1 / 3)) if function == "cbrt" else (a**exponent, exponent)
            first = exponent * value / a
            return value, first, (exponent - 1) * first / a
        case "exp":
            return (value := np.exp(a)), value, value
        case "log":
            return np.log(a), 1 / a, -1 / (a * a)
        case "sin":
            return (value := np.sin(a)), np.cos(a), -value
        case "cos":
            return (value := np.cos(a)), -np.sin(a), -value
        case "atan":
            return np.arctan(a), (first := 1 / (1 + a * a)), -2 * a * first * first
        case "step":
            return (a > 0) * 1.0, 0 * a, 0 * a
    return a, np.ones_like(a), 0 * a


def _unary(definitions: Sequence[Definition]) -> list[Definition]:
    """With max(a, b) = (a + b + |a - b|) / 2. No variable of a problem can have a helper's name."""
    found, helpers = list[Definition](), (f"#{k}" for k in count())

    def named(function: str, argument: Polynomial) -> Polynomial:
        found.append(Definition(next(helpers), function, (argument,)))
        return Polynomial.variable(found[-1].variable)

    def extreme(sign: int, options: Sequence[Polynomial]) -> Polynomial:
        if len(options) == 1:
            return options[0]
        a, b = extreme(sign, options[::2]), extreme(sign, options[1::2])
        return (a + b + sign * named("abs", a - b)) / 2

    for d in definitions:
        if d.function in ("max", "min"):
            d = Definition(d.variable, "value", (extreme(1 if d.function == "max" else -1, d.arguments),))
        found.append(d)
    return found


class Graph:
    """Definitions in layers, each of which needs only the layers before. Points are the rows of arrays."""

    def __init__(self, free: Sequence[str], definitions: Sequence[Definition]) -> None:
        depth, unary = dict.fromkeys(free, 0), _unary(definitions)
        for d in unary:
            depth[d.variable] = 1 + max([depth[name] for name in d.arguments[0].variables], default=0)
        self.definitions = sorted(unary, key=lambda d: (depth[d.variable], d.function))
        self.n, self.names = len(free), [*free, *(d.variable for d in self.definitions)]
        self.arguments = [d.arguments[0] for d in self.definitions]
        self._exponents = np.array([float(d.exponent or 0) for d in self.definitions])
        self.layers: list[slice] = []
        self._steps: list[tuple[Batch, Array, list[tuple[str, slice]]]] = []
        end = 0
        for _, layer in groupby(self.definitions, key=lambda d: depth[d.variable]):
            start, runs = end, []
            for function, run in groupby(layer, key=lambda d: d.function):
                runs.append((function, slice(end, end := end + len([*run]))))
            self.layers.append(slice(start, end))
            batch = Batch(self.arguments[start:end], self.names)
            self._steps.append((batch, batch.float_scales, runs))

    def at(self, x: Array, softness: Array | None = None) -> tuple[Array, Array, Array]:
        """All variables, and two derivatives of each definition's function. Undefined is not finite."""
        arguments, first, second = np.zeros((3, len(x), len(self.definitions)))
        z = np.hstack([x, arguments])
        defined = z[:, self.n :]
        for layer, (batch, scales, runs) in zip(self.layers, self._steps, strict=True):
            arguments[:, layer] = batch.finite_totals(z) * scales
            for function, run in runs:
                soft = None if softness is None else softness[:, run]
                defined[:, run], first[:, run], second[:, run] = jets(
                    function, arguments[:, run], self._exponents[run], soft
                )
        return z, first, second
