"""The theorem, a line `Proof.`, and the proof."""

from dataclasses import replace

from ...kernel import Verdict, conclusion
from ...problem.expression import Statement
from ...problem.notation import node_text
from ...problem.problem import Problem
from ...reading.printing import pop_text
from ..display.folded.lines import bound_lines, point_lines
from ..display.outline import bound_steps
from ..latex import claims, statements, witnesses
from ..latex.steps import Narrator
from .plain import PlainNotation, plain


def stated(problem: Problem) -> list[str]:
    return [f"    {line}" for line in pop_text(problem, as_written=True).splitlines()]


def _theorem(verdict: Verdict, written: Statement | None) -> list[str]:
    problem = replace(verdict.problem, written=written)
    lines = ["Theorem. Consider the problem", *stated(problem)]
    if verdict.domain:
        lines.append(f"Its operations are defined where {', '.join(map(node_text, verdict.domain))}.")
    elif problem.domain:
        lines.append("The certificate shows that its operations are defined wherever the constraints hold.")
    lines += [f"Assume that {assumption}." for assumption in verdict.assumptions]
    return [*lines, f"Then {conclusion(verdict)}."]


def proof_lines(verdict: Verdict) -> list[str]:
    """What is more than algebra and rational points is told in the words of the LaTeX proof."""
    problem, notation = verdict.problem, PlainNotation.of(verdict)

    def told(paragraphs: list[str]) -> list[str]:
        meaning = [f"Write $@S$ for the feasible set. {_sides(verdict, notation)}"]
        return [plain(notation.own_letters(paragraph)) for paragraph in meaning + paragraphs]

    bound, point = bound_lines(verdict), point_lines(verdict)
    if bound is None and (bound_steps(verdict) or point is None):
        return told(claims.proof(verdict, None, notation))
    lines = [str(line) for line in (bound or []) + (point or [])]
    if point is None and verdict.certificate["proof"].get("witness"):
        narrator = Narrator(notation)
        lines += told(statements.opening(problem, None, notation) + witnesses.argument(verdict, narrator))
    return lines


def _sides(verdict: Verdict, notation: PlainNotation) -> str:
    return "" if verdict.problem.statement else f"Let ${statements.sides(verdict.problem, notation)}$."


def render(verdict: Verdict, written: Statement | None = None) -> str:
    return "\n".join([*_theorem(verdict, written), "", "Proof.", *proof_lines(verdict), ""])


def proof_length(verdict: Verdict) -> int:
    """In characters, spaces aside."""
    return len("".join("".join(proof_lines(verdict)).split()))
