"""A variable that stands for a function's value, and the facts that say so."""

from dataclasses import dataclass

from flint import fmpq

from .hypotheses import Applied, Constraint, Either, Hypothesis
from .polynomial import Polynomial


@dataclass(frozen=True)
class Definition:
    variable: str
    function: str
    arguments: tuple[Polynomial, ...]
    exponent: fmpq | None = None
    """1/q for `root`, and any rational but an integer for `power`."""

    def facts(self) -> tuple[Hypothesis, ...]:
        """They hold exactly where the function is defined and the variable has its value."""
        t, a = Polynomial.variable(self.variable), self.arguments[0]
        applied = Applied(self.function, a, t, self.exponent)
        match self.function:
            case "value":
                return (Constraint(t - a, "="),)
            case "inverse":
                return (Constraint(t * a - 1, "="),)
            case "cbrt":
                return (Constraint(t**3 - a, "="),)
            case "root":
                assert self.exponent is not None
                return Constraint(t ** int(self.exponent.q) - a, "="), Constraint(t), Constraint(a)
            case "abs" | "max" | "min":
                options = (a, -a) if self.function == "abs" else self.arguments
                gaps = [b - t if self.function == "min" else t - b for b in options]
                return *map(Constraint, gaps), Either(tuple([(Constraint(gap, "="),) for gap in gaps]))
            case "step":
                # For a^r with a constant r: 1 where a > 0, and 0 where a = 0 and r > 0.
                zero = Constraint(a, "="), Constraint(self.arguments[1], ">"), Constraint(t, "=")
                return (Either(((Constraint(a, ">"), Constraint(t - 1, "=")), zero)),)
            case "power":
                assert self.exponent is not None
                if self.exponent < 0:
                    return applied, Constraint(t, ">"), Constraint(a, ">")
                return applied, Constraint(t), Constraint(a)
            case "exp":
                return applied, Constraint(t, ">")
            case "log":
                return applied, Constraint(a, ">")
        assert self.function in ("sin", "cos", "atan")
        return (applied,)
