"""What to tell someone whose input is not read."""

SUM = "write a sum as in sum(x_i^2 for i in 1..3), \\sum_{i=1}^{3} x_i^2 or sum_cyc(a*b)"

_INTEGER_PART = "use a new integer variable n, with constraints such as n <= x < n + 1"
UNREAD_FUNCTIONS = {
    **dict.fromkeys(["floor", "ceil"], _INTEGER_PART),
    "sign": "where x is not 0, it is x/abs(x)",
}


def function(name: str) -> str:
    hint = UNREAD_FUNCTIONS.get(name.lower(), "write it with sqrt, abs, min, max, exp, log, sin and the like")
    return f"the function {name} is not supported; {hint}"


def euler(name: str) -> str:
    return f"{name} is a variable; write exp(x) for the exponential, or list {name} on a 'variables' line"
