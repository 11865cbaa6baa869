"""What to tell someone whose input is not a polynomial problem."""

_TRIGONOMETRIC = "for sin(x) and cos(x), use new variables s and c with the constraint s^2 + c^2 = 1"
_EXPONENTIAL = "for exp(x), use a new variable t with the constraint t > 0"
_LOGARITHM = "use a new variable t for the logarithm, with polynomial constraints that enclose it"
_ROOT = "for sqrt(x) or x^(1/2), use a new variable t with the constraints t^2 = x, t >= 0"
_ABSOLUTE = "for |x|, use a new variable t with the constraints t^2 = x^2, t >= 0"
_EXTREME = "for max(x, y), use a new variable t with t >= x, t >= y, (t - x)*(t - y) = 0; for min, with <="
_OTHER = "use a new variable t in its place, with polynomial constraints that define or enclose it"

FUNCTIONS = {
    **dict.fromkeys(["sin", "cos", "tan", "cot", "sec", "csc"], _TRIGONOMETRIC),
    **dict.fromkeys(["exp", "sinh", "cosh", "tanh"], _EXPONENTIAL),
    **dict.fromkeys(["log", "ln", "log2", "log10"], _LOGARITHM),
    **dict.fromkeys(["sqrt", "cbrt"], _ROOT),
    **dict.fromkeys(["min", "max"], _EXTREME),
    **dict.fromkeys(["asin", "acos", "atan", "arcsin", "arccos", "arctan", "floor", "ceil", "sign"], _OTHER),
    "abs": _ABSOLUTE,
}

DIVISION = (
    "not a polynomial: division by a variable; for 1/x, use a new variable t with the constraint t*x = 1"
)
FRACTIONAL_POWER = f"not a polynomial: the exponent is not a whole number; {_ROOT}"
VARIABLE_POWER = f"not a polynomial: the exponent has a variable; {_EXPONENTIAL}"
NOT_EQUAL = "'not equal' is not supported; for a != b, write (a - b)^2 > 0"
ALTERNATIVES = (
    "constraints cannot be joined by 'or'; for x >= 1 or x <= -1, write the product "
    "(x - 1)*(x + 1) >= 0, or run each case by itself"
)


def function(name: str) -> str:
    return f"not a polynomial: {name} is a function; {FUNCTIONS.get(name.lower(), _OTHER)}"


def irrational(name: str) -> str:
    return f"{name} is not a rational number; use a new variable t between two decimals that enclose it"


def root(base: str, index: str) -> str:
    """For base^(1/index), and its powers."""
    shown = f"sqrt({base})" if index == "2" else f"({base})^(1/{index})"
    return (
        f"coefficients must be rational, and a root such as {shown} may be irrational; "
        f"use a new variable t for it, with the constraints t^{index} = {base}, t >= 0"
    )


def written_out(sign: str) -> str:
    return f"{sign} over an index is not read; write out every term, as in x_1^2 + x_2^2 + x_3^2"
