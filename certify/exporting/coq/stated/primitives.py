"""The functions that the kernel's definitions use: each as a real term, and the lemma about its facts."""

from collections.abc import Sequence

from flint import fmpq

from ..syntax import listed
from .formulas import function_text

REAL_NAMES = {"abs": "Rabs", "min": "Rmin", "max": "Rmax", "log": "ln", "inverse": "/", "value": ""}
"""Where Coq's name differs."""


def real_function(function: str, exponent: fmpq | None, arguments: Sequence[str]) -> str:
    """The arguments are atoms, or in brackets."""
    name = REAL_NAMES.get(function, function)
    if function in ("min", "max"):
        text = f"{name} {arguments[-2]} {arguments[-1]}"
        for argument in arguments[-3::-1]:
            text = f"{name} {argument} ({text})"
        return text
    if exponent is not None:
        return f"sqrt {arguments[0]}" if exponent * 2 == 1 else f"power {arguments[0]} ({exponent})"
    return f"{name} {arguments[0]}".strip()


def characterization(
    function: str, exponent: fmpq | None, arguments: Sequence[str], value: str, env: str = "_"
) -> str:
    """A proof that the facts of the definition hold exactly where `value` is the function's."""
    if function in ("min", "max"):
        return f"the_{function} {env} {arguments[0]} {listed(arguments[1:])} {value}"
    if function == "root":
        assert exponent is not None
        lemma = "the_sqrt" if exponent.q == 2 else f"the_root {exponent.q - 1}"
    elif function in ("value", "inverse", "cbrt", "abs", "step"):
        lemma = f"the_{function}"
    else:
        lemma = f"the_function {function_text(function, exponent)}"
    return f"{lemma} {env} {' '.join(arguments)} {value}"
