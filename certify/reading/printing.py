"""A problem as text that reads back as itself."""

from ..problem.problem import Problem
from .names import read_as_themselves


def pop_text(problem: Problem) -> str:
    """`str(problem)`, after a `variables` line if the names need one to read back as they are."""
    if read_as_themselves(problem.stated_variables):
        return str(problem)
    return f"variables {', '.join(problem.stated_variables)}\n{problem}"
