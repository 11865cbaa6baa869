"""A problem as text that reads back as itself."""

from collections.abc import Collection

from ..problem.expression import FUNCTIONS, Statement
from ..problem.notation import statement_text
from ..problem.problem import Problem
from .assembly import statement_of, written_form
from .euler import may_mean_euler
from .names import products_of, read_as_themselves

_SYMBOLS = {"and": "∧", "or": "∨", "not": "¬", "implies": "⇒", "integer": "∈ ℤ"}


def pop_text(problem: Problem, as_written: bool = False) -> str:
    """`str(problem)`, after a `variables` line if the names need one to read back as they are.

    With `as_written`, a polynomial problem is not expanded either.
    """
    statement = problem.statement or (written_form(problem) if as_written else None)
    names = statement.variables if statement else problem.variables
    if read_as_themselves(names) and not (statement and _needs_e_declared(statement)):
        return statement_text(statement) if statement else str(problem)
    if statement or (problem.integers and "integer" in names):
        text = statement_text(statement or statement_of(problem), _other_spellings(set(names)))
    else:
        text = str(problem)
    return f"variables {', '.join(names)}\n{text}"


def _needs_e_declared(statement: Statement) -> bool:
    bases = [node.operands[0] for node in statement.nodes if node.operator == "^"]
    return may_mean_euler(statement) or any(base.polynomial.variables in (("e",), ("E",)) for base in bases)


def _other_spellings(names: Collection[str]) -> dict[str, str]:
    """For the words that would be read as variables, or as their products."""
    spellings = {word: symbol for word, symbol in _SYMBOLS.items() if word in names}
    spellings |= {word: f"\\{word}" for word in [*FUNCTIONS, "min", "max"] if products_of(word, names)}
    if products_of("pi", names):
        spellings["pi"] = "(4*\\atan(1))" if "π" in names else "π"
    return spellings
