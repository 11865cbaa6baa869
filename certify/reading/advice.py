"""What to tell someone whose input is not read."""

SUM = "write a sum as in sum(x_i^2 for i in 1..3), \\sum_{i=1}^{3} x_i^2 or sum_cyc(a*b)"

_INTEGER_PART = "use a new integer variable n, with constraints such as n <= x < n + 1"
UNREAD_FUNCTIONS = {
    **dict.fromkeys(["floor", "ceil"], _INTEGER_PART),
    "sign": "where x is not 0, it is x/abs(x)",
}
UNREAD_SIGNS = {
    "%": "a comment begins with #; for a remainder r, write x = m*q + r with an integer q",
    "!": "a comment begins with #, 'not equal' is !=, and factorials are not supported",
    '"': "a comment begins with #",
    "°": "angles are in radians, so write 30° as 30*pi/180",
}
UNREAD_WORDS = {
    **dict.fromkeys(["if", "then"], "write 'if A then B' as 'A implies B'"),
    "iff": "write 'A iff B' as '(A implies B) and (B implies A)'",
    "exists": "'exists' is not supported; for an example of A, refute 'not A', or use `find`",
    "pow": "write pow(a, b) as a^b",
    "mod": "for a remainder r, write x = m*q + r with an integer q",
}
"""Said only of a word that is refused anyway: each of them can be a variable."""


def function(name: str) -> str:
    hint = UNREAD_FUNCTIONS.get(name.lower(), "write it with sqrt, abs, min, max, exp, log, sin and the like")
    return f"the function {name} is not supported; {hint}"


def word(name: str, otherwise: str) -> str:
    hint = UNREAD_WORDS.get(name.lower())
    return f"{hint}. If {name} is a variable, list it on a 'variables' line" if hint else otherwise


def euler(name: str) -> str:
    return (
        f"{name} is a variable; write exp(x) for the exponential and exp(1) for Euler's number, "
        f"or list {name} on a 'variables' line"
    )
