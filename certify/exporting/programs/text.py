"""A result of `find` as a theorem and proof in plain text."""

from collections.abc import Iterator

from ...kernel.programs import ProgramVerdict
from ...problem.program import Matrix
from ..text.document import proof_lines, stated
from ..text.plain import PlainNotation, plain
from . import latex
from .parts import requirement_verdict

_MOST_REQUIREMENTS = 40
"""Each is checked again as a theorem of its own."""


def _requirements(verdict: ProgramVerdict) -> Iterator[str]:
    requirements = verdict.problem.requirements
    for position, requirement in enumerate(requirements[:_MOST_REQUIREMENTS]):
        part = requirement_verdict(verdict, position)
        form = ", as a quadratic form" * isinstance(requirement, Matrix)
        yield f"Requirement {position + 1} with the values put in{form}:"
        yield from stated(part.problem)
        yield from proof_lines(part)
    if requirements[_MOST_REQUIREMENTS:]:
        yield "The certificate proves the other requirements in the same way."


def render(verdict: ProgramVerdict) -> str:
    program, notation = verdict.problem, PlainNotation(verdict.problem.names)
    values = program.shown_values(verdict.values).items() if verdict.values is not None else ()
    lines = ["Theorem. Consider the program", *(f"    {line}" for line in str(program).splitlines())]
    lines += ["and the values"] * bool(values) + [f"    {name} = {value}" for name, value in values]
    lines += [f"Then {verdict.conclusion()}.", "", "Proof."]
    lines += _requirements(verdict) if verdict.values is not None else []
    lines += [plain(notation.own_letters(paragraph)) for paragraph in latex.other_end(verdict, notation)]
    return "\n".join([*lines, ""])
